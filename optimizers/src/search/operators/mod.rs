//! The makespan where operations hold operators or tools besides their machines.
//!
//! A plan is an order of operations. The [`decoder`] puts each into the first gap of the [`profile`]
//! that has all it needs, and tightens the result by passes backward and forward in time. A
//! [`population`] of such plans evolves by [`breeding`], in the [`rounds`] of the search.
//!
//! Breeding packs the pools well, but is slow to find the broad order that the machines want. So the
//! first members come from tabu search on the same shop without its pools.

mod breeding;
mod decoder;
mod fit;
mod model;
mod population;
mod profile;
mod rounds;
#[cfg(test)]
mod tests;

pub(super) use rounds::improve;
