//! The way in to every output of one schedule.

use lotstream_engine::{LowerBound, Objective, Schedule, Time};
use lotstream_optimizers::{Lots, Outcome};
#[cfg(feature = "spreadsheets")]
use lotstream_scenarios::internal::{Export, delimited, workbook};
use lotstream_scenarios::{Scenario, WriteError};

use crate::changes::Changes;
use crate::page::Terminal;
use crate::result;
use crate::schedule::deadlock::NoPlan;
use crate::schedule::gain::Unsplit;
#[cfg(feature = "spreadsheets")]
use crate::schedule::sheets;
use crate::schedule::supplies::Supplies;
use crate::schedule::{Account, Optimization, text};
#[cfg(feature = "html")]
use crate::{gantt, html};

/// A schedule in every form that the command line writes.
///
/// Make one from a simulated [`Schedule`] with [`Report::new`], or from an optimizer's [`Outcome`] with `into`.
/// A schedule that ended in a [deadlock](Schedule::deadlock) is no plan, and every form of it says only that.
#[derive(Clone, Debug)]
pub struct Report {
    account: Account,
}

impl From<Outcome> for Report {
    fn from(outcome: Outcome) -> Report {
        let Outcome { schedule, objective, score, bound, curve, evaluations, elapsed, stop, .. } = outcome;
        let optimization = Optimization { objective, score, curve, evaluations, seconds: elapsed.as_secs_f64(), stop };
        Report { account: Account::new(schedule, bound, Some(optimization)) }
    }
}

impl Report {
    /// With the lower bound for the schedule's own splits.
    pub fn new(schedule: Schedule) -> Report {
        let bound = LowerBound::for_splits(schedule.shop(), schedule.splits(), schedule.chance());
        Report { account: Account::new(schedule, bound, None) }
    }

    /// With what only the schedule's scenario knows: which order got what stock, what has to be bought,
    /// the objective by which to judge a schedule that no optimizer made, and what has changed since the plan
    /// that it was carried on from.
    #[must_use]
    pub fn for_scenario(mut self, scenario: &Scenario) -> Report {
        self.account.origin.objective = scenario.objective();
        self.account.supplies = Supplies::of(scenario);
        self.account.changes = scenario.sequel().map(|sequel| Changes::of(&self.account.schedule, sequel));
        self
    }

    #[doc(hidden)]
    #[must_use]
    pub fn by_rule(mut self, rule: &str, seed: u64) -> Report {
        self.account.origin.rule = Some(rule.to_owned());
        self.account.origin.seed = Some(seed);
        self
    }

    #[doc(hidden)]
    #[must_use]
    pub fn by_method(mut self, method: &str, lots: Lots, seed: u64, unsplit: Option<Unsplit>) -> Report {
        self.account.origin.method = Some((method.to_owned(), lots));
        self.account.origin.seed = Some(seed);
        // A plan that breaks limits is no measure for one that keeps them.
        let keeps_limits = self.account.schedule.broken_limits().is_empty();
        self.account.origin.unsplit = unsplit.filter(|unsplit| unsplit.is_feasible && keeps_limits);
        self
    }

    #[doc(hidden)]
    #[must_use]
    pub fn with_aims(mut self, then: &[Objective], margin: Time) -> Report {
        self.account.origin.then = then.to_vec();
        self.account.origin.margin = margin;
        self
    }

    /// The schedule.
    pub fn schedule(&self) -> &Schedule {
        &self.account.schedule
    }

    /// The summary and a Gantt chart, as plain text for so many columns. The wording may change between releases.
    pub fn to_text(&self, columns: usize) -> String {
        self.for_terminal(Terminal { columns, colour: false })
    }

    #[doc(hidden)]
    pub fn for_terminal(&self, terminal: Terminal) -> String {
        self.no_plan().map_or_else(|| text::write(&self.account, terminal), |none| none.page().for_terminal(terminal))
    }

    /// The result format, which `lotstream verify` reads.
    pub fn to_json(&self) -> String {
        self.no_plan().map_or_else(|| result::write(&self.account), |none| none.json())
    }

    /// One page that works offline, with a Gantt chart to explore.
    #[cfg(feature = "html")]
    pub fn to_html(&self) -> String {
        self.no_plan().map_or_else(|| html::schedule(&self.account), |none| none.page().to_html())
    }

    /// The Gantt chart as a picture.
    #[cfg(feature = "html")]
    pub fn to_svg(&self) -> String {
        self.no_plan().map_or_else(|| gantt::svg(&self.account.schedule), |none| none.svg())
    }

    /// The operations, with a byte-order mark for Excel.
    #[cfg(feature = "spreadsheets")]
    pub fn to_csv(&self) -> Vec<u8> {
        self.to_delimited(b',')
    }

    #[doc(hidden)]
    #[cfg(feature = "spreadsheets")]
    pub fn to_tsv(&self) -> Vec<u8> {
        self.to_delimited(b'\t')
    }

    #[cfg(feature = "spreadsheets")]
    fn to_delimited(&self, separator: u8) -> Vec<u8> {
        match self.no_plan().map(|none| none.sheet()) {
            Some(sheet) => delimited(&sheet.columns, sheet.rows, separator),
            None => sheets::delimited(&self.account.schedule, separator),
        }
    }

    /// A workbook of the operations, the products, and a work list for each machine. Late orders,
    /// bottlenecks, the load by day, stock, and a work list for each resource follow where there are any.
    ///
    /// # Errors
    /// If there are more operations than a sheet has rows.
    #[cfg(feature = "spreadsheets")]
    pub fn to_xlsx(&self) -> Result<Vec<u8>, WriteError> {
        self.no_plan().map_or_else(|| sheets::workbook(&self.account), |none| workbook(&[none.sheet()]))
    }

    /// The sheets of that workbook, without the machines' work lists, which repeat the operations.
    #[cfg(feature = "spreadsheets")]
    #[doc(hidden)]
    pub fn tables(&self) -> Vec<Export> {
        self.no_plan().map_or_else(|| sheets::tables(&self.account), |none| vec![none.sheet()])
    }

    fn no_plan(&self) -> Option<NoPlan<'_>> {
        NoPlan::of(&self.account.schedule)
    }
}
