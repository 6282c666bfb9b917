//! The dispatch rules, routing rules and formula rules of lotstream.
//! Programs should depend on `lotstream`, which re-exports them.
//!
//! The built-in rules use the same traits as yours:
//!
//! ```
//! use lotstream_engine::{Candidate, Priority};
//! use lotstream_rules::Registry;
//!
//! let mut rules = Registry::new();
//! rules.add("small-lots", "fewest pieces", |c: &Candidate| Priority::least(c.quantity()));
//!
//! assert!(rules.rule("small-lots").is_ok());
//! assert!(rules.rule("2*run_time + winq").is_ok());
//! assert!(rules.rule("twrk").err().unwrap().to_string().contains("did you mean `twkr`?"));
//! ```

mod built_in;
mod dispatch;
mod due_dates;
mod formula;
mod registry;
mod routing;

pub use formula::{Formula, FormulaError};
pub use registry::{Registry, RuleError};
