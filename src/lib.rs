//! How should each batch be split into sublots, and in what order should the machines run them, so
//! that products are kitted and assembled soonest? lotstream simulates an assembly job shop under
//! any dispatch rule, and searches for the best splits and order.
//!
//! ```
//! use lotstream::{Budget, Optimizer, Reader, Registry, Report, Search, Simulator, Task};
//!
//! let scenario = Reader::new().parse("pump.ron", r#"Scenario(
//!     machines: [(name: "lathe"), (name: "mill")],
//!     products: [(name: "pump", assembly: 10, parts: [
//!         (name: "shaft", quantity: 4, split: Equal(2), route: [
//!             (machine: "lathe", setup: 3, per_unit: 2),
//!             (machine: "mill", setup: 1, per_unit: 1.5),
//!         ]),
//!     ])],
//! )"#)?;
//!
//! // Simulate the file's own split under a dispatch rule.
//! let rule = Registry::new().rule("twkr")?;
//! let schedule = Simulator::new(&scenario.shop).simulate(&*rule).schedule();
//! assert_eq!(schedule.makespan().to_string(), "24");
//!
//! // Search for a better split and order.
//! let mut task = Task::new(&scenario.shop);
//! task.budget = Budget::iterations(1000);
//! let outcome = Search::default().optimize(&task)?;
//! assert_eq!(outcome.schedule.makespan().to_string(), "22.5");
//! assert!(outcome.is_optimal());
//! println!("{}", Report::from(outcome).to_text(80));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Start at |
//! |---|---|
//! | read a file, or build a shop in code | [`Reader`], [`spec`], [`generate`] |
//! | simulate, replay or trace | [`Simulator`], [`Chance`], [`Observer`] |
//! | write a rule, and give it the command line | [`Rule`], [`Routing`], [`Formula`], [`command_line`] |
//! | get only the figures of a long run | [`Meter`], [`Metrics`] |
//! | have a rule invented | [`Evolve`], [`Discovery`] |
//! | optimize | [`Task`], [`Search`], [`Hybrid`], [`Bilevel`], [`Integrated`] |
//! | plan again from a saved plan | [`Replan`], [`plan_from_json`], [`Scenario::carry_on`] |
//! | show, snapshot or check a schedule | [`Report`], [`snapshot`], [`verify_json`], [`LowerBound`] |
//!
//! # Features
//!
//! All three are on by default. A program that needs none of them builds much sooner with `default-features = false`.
//!
//! | Feature | Adds |
//! |---|---|
//! | `spreadsheets` | Reading and writing CSV, TSV, XLSX, XLS and ODS |
//! | `html` | [`Report::to_html`] and [`Report::to_svg`] |
//! | `cli` | [`command_line`] and the `lotstream` program. It needs the other two. |
//!
//! # Stability
//!
//! What is documented here keeps working in later releases. Items hidden from these pages are for
//! lotstream's own crates.

#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod command_line;
#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "cli")]
#[doc(hidden)]
mod planning;
#[cfg(feature = "cli")]
mod study;

/// For the Python module. Anything here may change in any release.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod internal {
    pub use crate::command_line::{run_command, silence_workbook_panics};
    pub use crate::planning::{
        caller, compare, diff, document, evolve, failure, files, formats, infeasible, methods, optimize, promise,
        reading, replanning, replay, replications, rules, simulate, snapshot, span, verify, writing,
    };
}

#[cfg(feature = "cli")]
pub use command_line::command_line;
/// The date library whose civil dates appear in [`spec`] and [`Clock`].
pub use jiff;
#[doc(hidden)]
pub use lotstream_engine::Replanned;
pub use lotstream_engine::{
    Alternative, Batch, Booking, Bounds, Breach, BrokenLimit, Candidate, Cause, Chance, Clock, Deadlock, Decision,
    Distribution, Event, Floor, Job, Link, Load, LowerBound, Machine, Measures, Meter, Metric, Metrics, Moment,
    Objective, Observer, Operation, OperationId, ParseTimeError, Part, Plan, Priority, Problem, Product, Ranking,
    ReplayError, Resource, ResourceLoad, Routing, Rule, Run, SavedPlan, Schedule, Score, Shop, ShopError, Simulator,
    Split, SplitError, Splits, Status, Time, TimeUnit, Turn, UnknownName, Violation, Wait, WaitReason, spec,
};
pub use lotstream_optimizers::{
    Bilevel, Budget, Evolve, Evolved, Generation, Genetics, Hybrid, Integrated, Lots, OptimizeError, Optimizer,
    Outcome, Sample, Search, Stop, Task, Tested, Unseen,
};
pub use lotstream_report::{Discovery, Gain, Report, plan_from_json, snapshot, verify_json};
pub use lotstream_rules::{Formula, FormulaError, Registry, RuleError};
pub use lotstream_scenarios::{
    Flaw, Format, NamedFormula, ReadError, Reader, Replan, Scenario, WriteError, Written, generate,
};
