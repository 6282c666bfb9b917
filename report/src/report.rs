//! A schedule with what is known about it, ready for any output.

use lotstream_engine::{LowerBound, Objective, Schedule, Score};
use lotstream_optimizers::{Lots, Outcome, Sample, Stop};
use lotstream_scenarios::WriteError;

use crate::page::Terminal;
use crate::{gantt, html, result, sheets, summary};

/// How an optimizer came by a schedule.
#[derive(Clone, Debug)]
pub(crate) struct Optimization {
    pub objective: Objective,
    pub score: Score,
    pub curve: Vec<Sample>,
    pub evaluations: u64,
    pub seconds: f64,
    pub stop: Stop,
}

/// What the command line was asked, for results to repeat.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub rule: Option<String>,
    pub method: Option<(String, Lots)>,
    pub seed: Option<u64>,
    /// The best that was found without splitting.
    pub unsplit: Option<Score>,
}

/// A schedule in every form that the command line writes.
///
/// Make one from a simulated [`Schedule`] with [`Report::new`], or from an optimizer's [`Outcome`] with `into`.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) schedule: Schedule,
    pub(crate) bound: LowerBound,
    pub(crate) optimization: Option<Optimization>,
    pub(crate) origin: Origin,
}

impl From<Outcome> for Report {
    fn from(outcome: Outcome) -> Report {
        let Outcome { schedule, objective, score, bound, curve, evaluations, elapsed, stop, .. } = outcome;
        let optimization = Optimization { objective, score, curve, evaluations, seconds: elapsed.as_secs_f64(), stop };
        Report { schedule, bound, optimization: Some(optimization), origin: Origin::default() }
    }
}

impl Report {
    /// With the lower bound for the schedule's own splits.
    pub fn new(schedule: Schedule) -> Report {
        let bound = LowerBound::for_splits(schedule.shop(), schedule.splits(), schedule.chance());
        Report { schedule, bound, optimization: None, origin: Origin::default() }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn by_rule(self, rule: &str, seed: u64) -> Report {
        Report { origin: Origin { rule: Some(rule.to_owned()), seed: Some(seed), ..self.origin }, ..self }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn by_method(self, method: &str, lots: Lots, seed: u64, unsplit: Option<Score>) -> Report {
        Report {
            origin: Origin { method: Some((method.to_owned(), lots)), seed: Some(seed), unsplit, ..self.origin },
            ..self
        }
    }

    /// The schedule.
    pub fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    /// The summary and a Gantt chart, as plain text for so many columns. The wording may change between releases.
    pub fn to_text(&self, columns: usize) -> String {
        self.for_terminal(Terminal { columns, colour: false })
    }

    #[doc(hidden)]
    pub fn for_terminal(&self, terminal: Terminal) -> String {
        summary::text(self, terminal)
    }

    /// The result format, which `lotstream verify` reads.
    pub fn to_json(&self) -> String {
        result::write(self)
    }

    /// One page that works offline, with a Gantt chart to explore.
    pub fn to_html(&self) -> String {
        html::schedule(self)
    }

    /// The Gantt chart as a picture.
    pub fn to_svg(&self) -> String {
        gantt::svg(&self.schedule)
    }

    /// The operations, with a byte-order mark for Excel.
    pub fn to_csv(&self) -> Vec<u8> {
        sheets::delimited(&self.schedule, b',')
    }

    #[doc(hidden)]
    pub fn to_tsv(&self) -> Vec<u8> {
        sheets::delimited(&self.schedule, b'\t')
    }

    /// A workbook of the operations, the products, and a work list for each machine.
    ///
    /// # Errors
    /// If there are more operations than a sheet has rows.
    pub fn to_xlsx(&self) -> Result<Vec<u8>, WriteError> {
        sheets::workbook(&self.schedule)
    }
}
