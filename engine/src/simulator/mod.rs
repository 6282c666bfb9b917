//! The simulator. It has two entries, *simulate* under a rule and *replay* of an order, which
//! share their tables, their timing and their kitting.
//!
//! Both are compiled twice from one source. With `PLAIN` set, the branches for everything beyond
//! the core model fall away, so a shop pays only for the features that it uses. Shops in which an
//! operation can depend on later ones take both entries through the event loop in `dispatch::coupled`.

mod dispatch;
mod drawn;
mod kits;
mod late;
mod layout;
pub mod meter;
pub mod replay;
pub mod rows;
pub mod run;
pub mod state;
mod stream;
mod timing;
pub mod views;

use std::sync::Arc;

use crate::model::chance::Chance;
use crate::model::objective::{Objective, Score, Standards};
use crate::model::operation::{Joining, Manner, Turn};
use crate::model::split::SplitError;
use crate::model::time::Time;
use crate::schedule::placement::Placement;
use crate::shop::features::Feature;
use crate::shop::splits::Splits;
use crate::shop::tables::Shop;
pub use dispatch::can_be_bounded;
use dispatch::coupled::{self, CoupledWorkspace};
use dispatch::{Dispatcher, Workspace};
use replay::ReplayError;
use run::Run;
use state::{Layout, State};
use views::alternative::Alternative;
use views::observer::Observer;
use views::priority::Priority;
use views::rule::{Routing, Rule};

/// Simulates one shop again and again. Once its buffers have grown, a run allocates nothing.
pub struct Simulator {
    state: State,
    workspace: Workspace,
    coupled: CoupledWorkspace,
    routing: Arc<dyn Routing>,
}

impl std::fmt::Debug for Simulator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Simulator").field("shop", &self.state.shop.name()).finish_non_exhaustive()
    }
}

/// A turn that shares the load before it or does not, whenever its sublot arrives.
fn in_same_load(turn: Turn, joined: bool) -> Turn {
    turn.with_manner(Manner { joining: if joined { Joining::Always } else { Joining::Never }, ..turn.manner() })
}

/// Whether a simulation must take the event loop of the coupled shops.
fn has_given_units(shop: &Shop) -> bool {
    shop.tables().is_coupled() || shop.uses(Feature::Commitments)
}

impl Simulator {
    /// A simulator with the scenario's own splits, planned times, and routing by earliest expected finish.
    pub fn new(shop: &Shop) -> Simulator {
        Simulator::of(State::new(shop))
    }

    fn of(state: State) -> Simulator {
        let routing = |alternative: &Alternative<'_>| Priority::least(alternative.expected_finish());
        Simulator {
            state,
            workspace: Workspace::default(),
            coupled: CoupledWorkspace::default(),
            routing: Arc::new(routing),
        }
    }

    /// The shop.
    pub fn shop(&self) -> &Shop {
        // Not the private copy.
        let State { given, .. } = &self.state;
        given
    }

    /// Uses these splits from now on.
    ///
    /// # Errors
    /// If they do not fit the parts, or make too many operations. The old splits then stay.
    pub fn set_splits(&mut self, splits: &Splits) -> Result<(), SplitError> {
        if *splits != self.state.splits {
            splits.check(&self.state.shop)?;
            self.state.splits.copy_from(splits);
            self.state.lay_out_sublots();
        }
        Ok(())
    }

    /// Routes by this rule from now on.
    pub fn set_routing(&mut self, routing: Arc<dyn Routing>) {
        self.routing = routing;
    }

    /// Seeds the `random` rule, and keeps to planned times: no variation, no breakdowns, and
    /// arrivals at their mean interval, on their listed routes.
    pub fn set_planned(&mut self, seed: u64) {
        self.draw(Chance::new(seed, 0), false);
    }

    /// Draws arrivals, routes, run times, breakdowns and the `random` rule's numbers from this replication.
    pub fn set_chance(&mut self, chance: Chance) {
        self.draw(chance, true);
    }

    fn draw(&mut self, chance: Chance, is_drawing: bool) {
        if self.state.shop.uses(Feature::DrawnRoutes) {
            self.state.chance = chance;
            self.state.draws_routes = is_drawing;
            self.state.lay_out_sublots();
        }
        self.state.set_chance(chance, is_drawing);
    }

    /// Judges runs by these standards from now on.
    #[doc(hidden)]
    pub fn set_standards(&mut self, standards: Standards) {
        self.state.standards = standards;
        self.state.draw_releases();
    }

    /// Runs the shop under a dispatch rule.
    ///
    /// A rule cannot look ahead, so it may [break a limit](crate::Schedule::broken_limits) or end in a
    /// [deadlock](crate::Schedule::deadlock). The run's score is then not feasible.
    pub fn simulate(&mut self, rule: &dyn Rule) -> Run<'_> {
        if self.state.is_plain() {
            Dispatcher::<true>::new(&mut self.state, &mut self.workspace, rule, &*self.routing, None).run();
        } else {
            self.dispatch(rule, None);
        }
        Run { state: &self.state }
    }

    /// As [`simulate`](Self::simulate), and tells the observer of every event and decision.
    pub fn observe(&mut self, rule: &dyn Rule, observer: &mut dyn Observer) -> Run<'_> {
        self.dispatch(rule, Some(observer));
        Run { state: &self.state }
    }

    fn dispatch(&mut self, rule: &dyn Rule, observer: Option<&mut dyn Observer>) {
        let has_given_units = has_given_units(&self.state.shop);
        let dispatcher = Dispatcher::<false>::new(&mut self.state, &mut self.workspace, rule, &*self.routing, observer);
        if has_given_units { coupled::simulate(dispatcher, &mut self.coupled) } else { dispatcher.run() }
    }

    /// Starts each operation as early as it can while every machine keeps to `order`.
    ///
    /// The turns of a subassembly that come before its kit are held back until the kit is complete,
    /// so that kits never make an order invalid.
    ///
    /// Running and frozen operations come first, and pinned ones at their time, wherever their turns
    /// stand. Resources are given out in the order too, and steps are held back to keep each `max_wait`.
    /// If a limit cannot be kept in this order, the run's score is not feasible.
    ///
    /// # Errors
    /// Unless each sublot has one turn for each of its steps, or if the order ends in a deadlock.
    pub fn replay(&mut self, order: &[Turn]) -> Result<Run<'_>, ReplayError> {
        self.replay_in_state::<true>(order)?;
        Ok(Run { state: &self.state })
    }

    /// As [`replay`](Self::replay), but starts each operation as late as it can, by planned times. No
    /// product is then complete after its due time less `margin`, or after its completion in the plain
    /// replay if that is later or it has no due time.
    ///
    /// Running, frozen and pinned work stays where it is, and so do sublots that wait in a limited buffer.
    /// Where limits on waiting, buffers or resources still do not allow the latest times, all work is held
    /// back less, and at worst not at all.
    ///
    /// # Errors
    /// As for `replay`.
    pub fn replay_late(&mut self, order: &[Turn], margin: Time) -> Result<Run<'_>, ReplayError> {
        /// How often the delays are halved before they are given up.
        const HALVINGS: u32 = 4;
        let faults = self.replay(order)?.score(Objective::Makespan).faults;
        let deadline = |job: &rows::JobRow| job.due.map_or(job.completed, |due| job.completed.max(due - margin));
        let deadlines: Vec<Time> = self.state.layout.jobs.iter().map(deadline).collect();
        let latest = late::latest_begins(&mut self.state, margin);
        let early = self.state.placements.clone();
        let turns: Vec<Turn> =
            early.iter().map(|placement| in_same_load(self.state.turn(placement), placement.joined)).collect();
        for halvings in 0..=HALVINGS {
            let delayed = |(placement, &latest): (&Placement, &Time)| {
                placement.setup_start + (latest - placement.setup_start).shared_by(1 << halvings)
            };
            // Resources are given out in the order, so that must follow the new times.
            let mut timed: Vec<(Time, Turn)> =
                early.iter().zip(latest.iter()).map(delayed).zip(turns.iter().copied()).collect();
            timed.sort_by_key(|&(begin, _)| begin);
            let late_order: Vec<Turn>;
            (self.state.late_begins, late_order) = timed.into_iter().unzip();
            let outcome = self.replay_by_events(&late_order);
            self.state.late_begins.clear();
            let is_in_time =
                self.state.layout.jobs.iter().zip(&deadlines).all(|(job, &deadline)| job.completed <= deadline);
            if outcome.is_ok() && is_in_time && self.state.extras.faults() <= faults {
                return Ok(Run { state: &self.state });
            }
        }
        self.replay(order)
    }

    /// The score of a [`replay`](Self::replay), without the cost of recording its operations.
    ///
    /// # Errors
    /// As for `replay`.
    pub fn evaluate(&mut self, order: &[Turn], objective: Objective) -> Result<Score, ReplayError> {
        self.replay_in_state::<false>(order)?;
        Ok(Run { state: &self.state }.score(objective))
    }

    #[inline(always)]
    fn replay_in_state<const RECORD: bool>(&mut self, order: &[Turn]) -> Result<(), ReplayError> {
        if !self.state.shop.tables().is_coupled() {
            return self.state.replay::<RECORD>(order);
        }
        self.replay_by_events(order)
    }

    fn replay_by_events(&mut self, order: &[Turn]) -> Result<(), ReplayError> {
        // This pass settles the open units and the turns that wait for a kit. Its times count for nothing.
        self.state.replay::<true>(order)?;
        coupled::replay(&mut self.state, &mut self.workspace, &mut self.coupled, order);
        self.state
            .extras
            .deadlock
            .as_ref()
            .map_or(Ok(()), |deadlock| Err(ReplayError::Deadlock { undone: deadlock.undone }))
    }

    /// It lacks its operations if it was only evaluated, unless the shop is coupled.
    #[doc(hidden)]
    pub fn last_run(&self) -> Run<'_> {
        Run { state: &self.state }
    }

    /// The times in it are those of the last run.
    #[doc(hidden)]
    pub fn layout(&self) -> &Layout {
        &self.state.layout
    }
}
