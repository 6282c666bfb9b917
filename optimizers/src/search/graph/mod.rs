//! Tabu search on the disjunctive graph, with a small population above it.
//!
//! [`layout`] holds what no move changes, and [`network`] one schedule on it. Only [`build`] and
//! [`layout`] read the engine's tables.

mod build;
mod fit;
mod ids;
mod layout;
mod member;
mod moves;
mod network;
mod population;
mod relaxation;
mod segment;
mod sizes;
mod solution;
mod tabu;
mod tabu_list;

pub(super) use fit::Fit;
pub(super) use population::{Founders, improve};
pub(super) use relaxation::Relaxation;
