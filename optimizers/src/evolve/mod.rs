//! Invents a dispatch rule, by genetic programming over the formula language.
//!
//! Simulations are noisy and dear, so each is made to teach more than the worth of one formula. A formula
//! is described by what it chooses in a [`sample`] of real decisions, and a [`model`] learns from all
//! simulations which kinds of choices pay. [`breed`]ing climbs on that model, a hundred times as fast as it
//! could simulate, and only its results are simulated. Those correct the model, and decide who stays in the [`population`].
//!
//! The [`draws`] come in three sets. Training never meets a draw twice, a [`race`] on the second set picks
//! the formula and its rival, and the third is only for the report.

mod breed;
mod draws;
mod judge;
mod model;
mod outcome;
mod population;
mod race;
mod sample;
mod seeds;
mod session;
mod settings;
mod simplify;
mod survey;
mod terminals;
#[cfg(test)]
mod tests;
mod tree;

use crate::optimizer::OptimizeError;
pub use outcome::{Evolved, Generation, Tested, Unseen};
pub use settings::Evolve;

impl Evolve {
    /// Searches.
    ///
    /// # Errors
    /// Before the search, if a setting is out of range or leaves no rule better than any other.
    pub fn run(&self) -> Result<Evolved, OptimizeError> {
        self.run_watched(&mut |_| {})
    }

    /// As [`run`](Self::run), and reports each generation to `progress`.
    ///
    /// # Errors
    /// As for `run`.
    pub fn run_watched(&self, progress: &mut dyn FnMut(&Generation)) -> Result<Evolved, OptimizeError> {
        self.check()?;
        session::run(self, progress)
    }
}
