//! A schedule. Its report costs more than a simulation, and so is only made on demand.

use std::path::PathBuf;
use std::sync::Arc;

use lotstream::internal::document::Planned;
use lotstream::internal::snapshot::{self, Finding};
use lotstream::internal::verify::Verdict;
use lotstream::internal::{files, simulate};
use lotstream::{Metric, Scenario, Schedule, verify_json};
use pyo3::prelude::*;

use crate::document::Document;
use crate::errand;
use crate::error::{guarded, raise};

pub struct Simulated {
    pub scenario: Arc<Scenario>,
    pub schedule: Schedule,
    pub rule: String,
    pub seed: u64,
}

#[derive(Clone)]
enum Origin {
    Simulated(Arc<Simulated>),
    Reported(Arc<Planned>),
}

impl Origin {
    fn schedule(&self) -> &Schedule {
        match self {
            Origin::Simulated(run) => &run.schedule,
            Origin::Reported(planned) => planned.report.schedule(),
        }
    }

    fn planned(self) -> Arc<Planned> {
        match self {
            Origin::Simulated(run) => {
                Arc::new(simulate::report(&run.scenario, run.schedule.clone(), &run.rule, run.seed))
            }
            Origin::Reported(planned) => planned,
        }
    }
}

#[pyclass(frozen, module = "lotstream._native")]
pub struct Plan(Origin);

impl From<Simulated> for Plan {
    fn from(run: Simulated) -> Plan {
        Plan(Origin::Simulated(Arc::new(run)))
    }
}

impl From<Planned> for Plan {
    fn from(planned: Planned) -> Plan {
        Plan(Origin::Reported(Arc::new(planned)))
    }
}

#[pymethods]
impl Plan {
    #[getter]
    fn makespan(&self) -> f64 {
        self.0.schedule().makespan().as_f64()
    }

    #[getter]
    fn operation_count(&self) -> usize {
        self.0.schedule().operations().len()
    }

    fn metrics(&self, py: Python<'_>) -> PyResult<Vec<(&'static str, f64)>> {
        let entry = |&metric: &Metric| (metric.name(), self.0.schedule().metric(metric));
        guarded(|| Ok(Metric::ALL.iter().map(entry).collect())).map_err(|failure| raise(py, failure))
    }

    fn document(&self, py: Python<'_>) -> PyResult<Document> {
        let origin = self.0.clone();
        errand::run(py, move |_| Ok(Document::new(origin.planned())))
    }

    /// Against the shop that it was made for.
    fn verify(&self, py: Python<'_>) -> PyResult<Document> {
        let origin = self.0.clone();
        errand::run(py, move |_| {
            let planned = origin.planned();
            let name = "the plan".to_owned();
            let plan = verify_json(&planned.scenario.shop, &name, planned.report.to_json())?;
            Ok(Document::new(Arc::new(Verdict { name, scenario: Scenario::clone(&planned.scenario), plan })))
        })
    }

    /// The lines that differ, which are none if there is no such file. `None` if all is well.
    fn check_snapshot(
        &self,
        py: Python<'_>,
        path: PathBuf,
        update: bool,
        inputs: Vec<PathBuf>,
    ) -> PyResult<Option<String>> {
        let origin = self.0.clone();
        errand::run(py, move |caller| {
            if update {
                files::check_writable(&path, &inputs)?;
            }
            Ok(match snapshot::check(&*caller.listener, origin.schedule(), &path, update)? {
                Finding::Matches | Finding::Updated => None,
                Finding::Missing => Some(String::new()),
                Finding::Differs(lines) => Some(lines),
            })
        })
    }
}
