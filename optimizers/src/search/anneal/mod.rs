//! Annealing over the engine's replay. It judges every move by the engine itself, and so serves
//! every feature and objective.

mod calm;
mod cooling;
mod coupled;
mod merge;
mod reorder;
mod resplit;
mod tidy;
mod visit;
mod walker;

pub(super) use calm::{descend, restore_splits, settle};
pub(super) use cooling::improve;
pub(super) use tidy::{may_have_to_tidy, tidy};
