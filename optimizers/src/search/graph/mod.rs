//! Tabu search on the disjunctive graph, with a small population above it.

mod build;
mod memory;
mod moves;
mod network;
mod population;
mod sizes;
mod stretch;
mod tabu;

pub(super) use population::evolve;
