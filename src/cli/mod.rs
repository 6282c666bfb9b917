//! What the commands share: options, input, output, progress and failure.

pub(crate) mod audit;
mod columns;
mod context;
mod draft;
pub(crate) mod failure;
pub(crate) mod files;
pub(crate) mod folder;
pub(crate) mod infeasible;
pub(crate) mod input;
pub(crate) mod interrupt;
pub(crate) mod methods;
pub(crate) mod output;
pub(crate) mod recipes;
pub(crate) mod replanning;
pub(crate) mod replications;
pub(crate) mod span;
pub(crate) mod terminal;

pub(crate) use context::{Context, Shared};
