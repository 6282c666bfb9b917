//! The simulator for runs of which only the figures are wanted.

use std::sync::Arc;

use super::dispatch::Dispatcher;
use super::state::State;
use super::stream::Stream;
use super::views::rule::{Routing, Rule};
use super::{Simulator, has_given_units};
use crate::model::chance::Chance;
use crate::model::split::SplitError;
use crate::model::time::Time;
use crate::schedule::metrics::Metrics;
use crate::shop::features::Feature;
use crate::shop::splits::Splits;
use crate::shop::tables::Shop;

/// Simulates as a [`Simulator`] does, and keeps only the [`Metrics`].
///
/// Where products arrive in streams, its memory follows the work in process and not the number of arrivals.
/// Shops with resources, buffers, loads, timed pins, running work or limits on waiting are still held whole.
#[derive(Debug)]
pub struct Meter {
    /// If it does not record, it has no jobs between runs.
    simulator: Simulator,
}

impl Meter {
    /// With the scenario's own splits, planned times, and routing by earliest expected finish.
    pub fn new(shop: &Shop) -> Meter {
        if !shop.uses(Feature::Arrivals) || has_given_units(shop) {
            return Meter { simulator: Simulator::new(shop) };
        }
        Meter { simulator: Simulator::of(State { records: false, ..State::without_jobs(shop) }) }
    }

    /// Uses these splits from now on.
    ///
    /// # Errors
    /// As for [`Simulator::set_splits`].
    pub fn set_splits(&mut self, splits: &Splits) -> Result<(), SplitError> {
        self.simulator.set_splits(splits)
    }

    /// Routes by this rule from now on.
    pub fn set_routing(&mut self, routing: Arc<dyn Routing>) {
        self.simulator.set_routing(routing);
    }

    /// Draws all that is left to chance from this replication.
    pub fn set_chance(&mut self, chance: Chance) {
        self.simulator.set_chance(chance);
    }

    /// Runs the shop under a dispatch rule.
    pub fn measure(&mut self, rule: &dyn Rule) -> Metrics {
        if self.simulator.state.records {
            return self.simulator.simulate(rule).metrics();
        }
        let Simulator { state, workspace, routing, .. } = &mut self.simulator;
        // A rule may have panicked in the last run.
        state.clear_jobs();
        let mut stream = Stream::new(state);
        let mut dispatcher = Dispatcher::<false>::new(state, workspace, rule, &**routing, None);
        let mut horizon = Time::ZERO;
        while horizon < Time::NEVER {
            horizon = stream.take_in(dispatcher.state);
            dispatcher.run_until(horizon);
            stream.let_go(dispatcher.state);
        }
        state.clear_jobs();
        stream.metrics
    }
}
