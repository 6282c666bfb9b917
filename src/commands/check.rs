use std::path::{Path, PathBuf};

use clap::Args;
use lotstream_report::internal::{Exact, Limits, count};
use lotstream_scenarios::internal::printable;
use serde::Serialize;

use crate::cli::failure::Failure;
use crate::cli::input::{operation_count, overloads};
use crate::cli::output::{Outputs, Versioned};
use crate::cli::{Context, terminal};
use crate::study::Study;
use crate::{Lots, LowerBound, ReadError, Shop, Splits};

/// List every problem in scenarios or studies, or sum them up
#[derive(Args)]
#[command(after_help = "\
Examples:
  lotstream check shop.ron
  lotstream check shop.xlsx --json")]
pub(crate) struct Check {
    /// The files to check
    #[arg(required = true)]
    files: Vec<PathBuf>,
}

#[derive(Serialize)]
struct Findings {
    files: Vec<Finding>,
}

#[derive(Default, Serialize)]
struct Finding {
    file: String,
    valid: bool,
    #[serde(flatten)]
    summary: Option<Summary>,
    problems: Vec<Problem>,
    notes: Vec<String>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Summary {
    Scenario {
        scenario: String,
        machines: usize,
        products: usize,
        parts: usize,
        operations: u64,
        lower_bound: Exact,
        lower_bound_as_split: Exact,
        /// Those of `lower_bound`.
        limits: Limits,
    },
    Study {
        study: String,
        runs: usize,
    },
}

#[derive(Serialize)]
struct Problem {
    place: String,
    cause: String,
    remedy: String,
}

impl Summary {
    fn of(shop: &Shop) -> Summary {
        let splits = Splits::given(shop);
        let as_split = LowerBound::for_splits(shop, &splits, None).makespan();
        Summary::Scenario {
            scenario: shop.name().to_owned(),
            machines: shop.machines().len(),
            products: shop.products().len(),
            parts: shop.parts().len(),
            operations: operation_count(shop, &splits),
            // The file's own split may be finer than any that an optimizer would choose.
            lower_bound: Exact(LowerBound::for_any_split(shop).makespan().min(as_split)),
            lower_bound_as_split: Exact(as_split),
            limits: Limits::new(shop, Lots::Variable, None),
        }
    }

    fn text(&self) -> String {
        match self {
            Summary::Scenario {
                scenario,
                machines,
                products,
                parts,
                operations,
                lower_bound,
                lower_bound_as_split,
                limits,
            } => {
                let sizes = [
                    count(*machines, "machine"),
                    count(*products, "product"),
                    count(*parts, "part"),
                    count(*operations as usize, "operation"),
                ];
                let freed = if lower_bound == lower_bound_as_split {
                    limits.on_times().phrase()
                } else {
                    format!(" as it is split, and {} if an optimizer splits it{}", lower_bound.0, limits.phrase())
                };
                format!(
                    "  {}: {}\n  Lower bound on the makespan: {}{freed}\n",
                    printable(scenario),
                    sizes.join(", "),
                    lower_bound_as_split.0
                )
            }
            Summary::Study { study, runs } => format!("  {}: {}\n", printable(study), count(*runs, "run")),
        }
    }
}

fn inspect(context: &Context, path: &Path) -> Result<(Summary, Vec<String>), ReadError> {
    if Study::is_at(path) {
        return Study::read(context, path)
            .map(|study| (Summary::Study { runs: study.run_count(), study: study.name }, Vec::new()));
    }
    let scenario = context.read(path)?;
    let warnings = overloads(&scenario.shop, &Splits::given(&scenario.shop));
    warnings.iter().for_each(|warning| terminal::warn(warning));
    Ok((Summary::of(&scenario.shop), [scenario.notes, warnings].concat()))
}

impl Check {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let outputs = Outputs::prepare(context, &["json"], &self.files)?;
        let finding = |path: &PathBuf| {
            let file = path.display().to_string();
            match inspect(context, path) {
                Ok((summary, notes)) => {
                    Finding { file, valid: true, summary: Some(summary), notes, ..Finding::default() }
                }
                Err(error) => {
                    terminal::tell(&format!(
                        "{error}\n\nerror: {} in {}",
                        count(error.flaws().len(), "problem"),
                        printable(error.file())
                    ));
                    let problem = |flaw: &crate::Flaw| Problem {
                        place: flaw.place().to_owned(),
                        cause: flaw.cause().to_owned(),
                        remedy: flaw.remedy().to_owned(),
                    };
                    Finding { file, problems: error.flaws().iter().map(problem).collect(), ..Finding::default() }
                }
            }
        };
        let findings = Findings { files: self.files.iter().map(finding).collect() };
        let text =
            |finding: &Finding| Some(format!("{}: ok\n{}", printable(&finding.file), finding.summary.as_ref()?.text()));
        outputs.deliver_json(|| findings.files.iter().filter_map(text).collect(), &Versioned::from(&findings))?;
        if findings.files.iter().all(|finding| finding.valid) { Ok(()) } else { Err(Failure::Input(String::new())) }
    }
}
