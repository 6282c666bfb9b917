//! The work of the commands, which the command line and the Python module share.
//!
//! Nothing here prints or ends the process. Notes, warnings and progress go to the caller's [`Listener`](caller::Listener).

pub mod audit;
pub mod caller;
pub mod compare;
pub mod diff;
pub mod document;
pub(crate) mod draft;
pub mod evolve;
pub mod failure;
pub mod files;
pub mod folder;
pub mod formats;
pub mod infeasible;
pub mod methods;
pub mod optimize;
pub mod promise;
pub mod reading;
pub mod replanning;
pub mod replay;
pub mod replications;
pub mod rules;
pub mod simulate;
pub mod snapshot;
pub mod span;
pub mod verify;
pub mod writing;
