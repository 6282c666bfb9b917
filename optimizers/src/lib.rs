//! The optimizers of lotstream: its own search, the three genetic algorithms of Zeng, Liu, Chen and Mao,
//! and the search for a dispatch rule. Programs should depend on `lotstream`, which re-exports them.
//!
//! ```
//! use lotstream_engine::Shop;
//! use lotstream_engine::spec::{MachineSpec, PartSpec, ProductSpec, ShopSpec, StepSpec};
//! use lotstream_optimizers::{Budget, Optimizer, Search, Task};
//!
//! let mut shaft = PartSpec::new("shaft", 9, vec![StepSpec::new("lathe", 0, 1), StepSpec::new("mill", 0, 2)]);
//! shaft.max_sublots = Some(2);
//! let machines = vec![MachineSpec::new("lathe"), MachineSpec::new("mill")];
//! let shop = Shop::new(ShopSpec::new("Shafts", machines, vec![ProductSpec::new("pump", vec![shaft])]))?;
//!
//! let mut task = Task::new(&shop);
//! task.budget = Budget::iterations(5000);
//! let outcome = Search::default().optimize(&task)?;
//! // The mill is twice as slow, so the second sublot should be twice as large.
//! assert_eq!(outcome.schedule.splits().of(0), [3, 6]);
//! assert_eq!(outcome.schedule.makespan(), 21.into());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cutoff;
mod evolve;
mod genetic;
mod log;
mod mend;
mod optimizer;
mod previous;
mod promise;
mod random;
mod search;
mod space;
mod task;
mod trial;
mod workers;

pub use evolve::{Evolve, Evolved, Generation, Tested, Unseen};
pub use genetic::{Bilevel, Genetics, Hybrid, Integrated};
pub use optimizer::{OptimizeError, Optimizer, Outcome, Sample, Stop};
pub use search::Search;
pub use task::{Budget, Lots, Task};

/// For the command line. Anything here may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::promise::{carried_on, fit_in};
}
