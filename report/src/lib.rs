//! The output of lotstream: tables, snapshots, JSON, spreadsheets,
//! charts and HTML pages. Programs should depend on `lotstream`, which re-exports what is stable here.
//!
//! ```
//! use lotstream_engine::{Candidate, Priority, Simulator};
//! use lotstream_report::{Report, snapshot};
//! use lotstream_scenarios::Reader;
//!
//! let table = "product,part,quantity,machine,setup,per_unit\npump,shaft,4,lathe,3,2\n";
//! let shop = Reader::new().parse("pump.csv", table)?.shop;
//! let schedule = Simulator::new(&shop).simulate(&|c: &Candidate| Priority::least(c.arrived())).schedule();
//!
//! assert!(snapshot(&schedule).contains("pump/shaft sublot 1 step 1: 4 on lathe, setup 0, run 3 to 11"));
//! assert!(Report::new(schedule).to_json().contains(r#""makespan": 11,"#));
//! # Ok::<(), lotstream_scenarios::ReadError>(())
//! ```

// The outputs share their analyses, some of which only one of the features uses.
#![cfg_attr(not(all(feature = "html", feature = "spreadsheets")), allow(dead_code, unused_imports))]

// Each group of modules uses only those above it, and its own without a cycle.

// Words and figures.
mod json;
mod statistics;
mod words;

// Things to show them with.
#[cfg(feature = "html")]
mod chart;
mod page;

// What can be read from a schedule.
mod analysis;
mod changes;
mod gantt;

// What the commands report.
#[cfg(all(feature = "html", feature = "spreadsheets"))]
mod comparison;
mod discovery;
#[cfg(feature = "html")]
mod html;
mod promise;
mod report;
mod result;
mod schedule;
#[cfg(all(feature = "html", feature = "spreadsheets"))]
mod study;
mod trace;

pub use discovery::{Discovery, Gain};
pub use report::Report;
pub use result::{plan_from_json, verify_json};
pub use schedule::snapshot::snapshot;

/// For the command line and the Python module. Anything here may change in any release.
#[cfg(all(feature = "html", feature = "spreadsheets"))]
#[doc(hidden)]
pub mod internal {
    pub use crate::analysis::part_specs;
    pub use crate::changes::Changes;
    pub use crate::comparison::{Comparison, Contender, Trial};
    pub use crate::json::{Exact, Number, to_json};
    pub use crate::page::{Page, Table, Terminal};
    pub use crate::promise::Promise;
    pub use crate::result::state_from_json;
    pub use crate::schedule::gain::Unsplit;
    pub use crate::schedule::limits::Limits;
    pub use crate::schedule::snapshot::{snapshot_difference, snapshot_format};
    pub use crate::study::{Point, RunRecord, StudyReport, SweptField, SweptValue, WarmUp};
    pub use crate::trace::{Trace, TraceFilter, TraceStyle};
    pub use crate::words::{count, limit_sentence, number};
}
