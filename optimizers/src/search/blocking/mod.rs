//! The makespan where machines have no buffer, so that a finished sublot blocks its unit.
//!
//! There nearly every exchange of two neighbours on a unit ends in a deadlock. So a move takes a few
//! whole routes out of the plan, and puts each back where it delays the plan least.
//!
//! [`model`] holds what no move changes, and [`graph`] one plan with its times. [`insertion`] finds a
//! route's best places, [`walker`] anneals over such moves, and [`rounds`] runs a walker in each lane.

mod fit;
mod graph;
mod insertion;
mod model;
mod rounds;
#[cfg(test)]
mod tests;
mod walker;

pub(super) use rounds::improve;
