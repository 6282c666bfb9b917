//! What the commands share: options, input, output and progress.

mod columns;
mod context;
pub(crate) mod files;
pub(crate) mod input;
pub(crate) mod interrupt;
pub(crate) mod output;
pub(crate) mod recipes;
pub(crate) mod replanning;
pub(crate) mod terminal;

pub(crate) use context::{Context, Shared};

pub(crate) use crate::planning::{audit, failure, methods};
