//! The result of one run, from cheap figures to the whole schedule.

use super::rows::{Delivery, JobRow, Kit, Need};
use super::state::{Layout, State};
use crate::model::ids::{Id, JobId, PlacementId, Table};
use crate::model::objective::{Objective, Score};
use crate::model::operation::Turn;
use crate::model::time::Time;
use crate::schedule::extras::BrokenLimit;
use crate::schedule::metrics::Metrics;
use crate::schedule::placement::{Holdup, Placement};
use crate::schedule::record::{Job, Operation, Schedule};

/// A finished run. It borrows the simulator's buffers, and its figures cost no allocation.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub(super) state: &'a State,
}

impl<'a> Run<'a> {
    /// When the last product is complete.
    pub fn makespan(&self) -> Time {
        self.state.layout.jobs.iter().map(|job| job.completed).max().unwrap_or_default()
    }

    /// How good it is, over all products, those of the warm-up included.
    pub fn score(&self, objective: Objective) -> Score {
        let layout = &self.state.layout;
        let jobs = layout.jobs.iter().map(JobRow::completion);
        Score {
            faults: self.state.extras.faults() + self.state.standards.faults(jobs.clone()),
            value: objective.measure(jobs),
            setup: self.state.setup_time,
            sublots: layout.working_sublots,
        }
    }

    /// Whether every operation was done, as it is unless a rule ended in a deadlock.
    pub fn is_complete(&self) -> bool {
        self.state.extras.deadlock.is_none()
    }

    /// The order whose replay gives this run again.
    pub fn order(&self) -> impl ExactSizeIterator<Item = Turn> + use<'a> {
        let state = self.state;
        state.placements.iter().map(|placement| state.turn(placement))
    }

    #[doc(hidden)]
    pub fn placements(&self) -> &'a Table<PlacementId, Placement> {
        &self.state.placements
    }

    /// Their operations are indices into the placements.
    #[doc(hidden)]
    pub fn broken_limits(&self) -> &'a [BrokenLimit] {
        &self.state.extras.broken
    }

    #[doc(hidden)]
    pub fn layout(&self) -> &'a Layout {
        &self.state.layout
    }

    /// The operation that completed a job's kit, unless that was something bought.
    #[doc(hidden)]
    pub fn last_operation(&self, job: &JobRow) -> Option<PlacementId> {
        self.completion_of(&self.state.layout.kits[job.kit]).by
    }

    /// The last delivery that meets a need.
    fn last_delivery(&self, need: &Need) -> Delivery {
        let layout = &self.state.layout;
        let deliveries = layout.sublots[layout.sublots_of(need.lots)].iter().map(|sublot| sublot.delivery());
        deliveries.fold(Delivery::default(), |latest, delivery| self.state.later(latest, delivery))
    }

    fn completion_of(&self, kit: &Kit) -> Delivery {
        let deliveries = self.state.layout.needs[kit.needs].iter().map(|need| self.last_delivery(need));
        deliveries.fold(Delivery::default(), |latest, delivery| self.state.later(latest, delivery))
    }

    /// The whole schedule, which outlives the simulator.
    pub fn schedule(&self) -> Schedule {
        let state = self.state;
        let mut jobs: Table<JobId, Job> = state.layout.jobs.ids().map(|job| self.job(job)).collect();
        for &job in state.jobs_by_release.iter().take(state.shop.spec().warmup as usize) {
            jobs[job].warmup = true;
        }
        let mut schedule = Schedule {
            shop: state.given.clone(),
            splits: state.splits.clone(),
            chance: state.drawing.then_some(state.chance),
            operations: state.placements.iter().map(|placement| self.operation(placement)).collect(),
            jobs,
            last_operations: state.layout.jobs.iter().map(|job| self.last_operation(job)).collect(),
            sublots: state.layout.working_sublots,
            extras: state.extras.clone(),
            given_order: state.shop.tables().is_coupled().then(|| state.placements.ids().collect()),
        };
        schedule.sort_by_start();
        schedule
    }

    /// The figures of [`Schedule::metric`], without the cost of a schedule.
    pub(super) fn metrics(&self) -> Metrics {
        let state = self.state;
        let mut is_warmup = Table::filled(false, state.layout.jobs.len());
        state.jobs_by_release.iter().take(state.shop.spec().warmup as usize).for_each(|&job| is_warmup[job] = true);
        let mut metrics = Metrics::with_faults(&state.extras);
        for (id, job) in state.layout.jobs.entries() {
            metrics.add_job(job.completion(), self.mean_kit_wait(job), is_warmup[id]);
        }
        let is_counted = |placement: &&Placement| !is_warmup[state.layout.sublots[placement.sublot].job];
        metrics.add_setups(state.placements.iter().filter(is_counted).map(|placement| placement.setup).sum());
        metrics
    }

    fn operation(&self, placement: &Placement) -> Operation {
        let state = self.state;
        Operation {
            id: state.operation_id(placement.sublot, placement.step).into(),
            machine: state.shop.tables().units[placement.unit].machine,
            quantity: state.layout.sublots[placement.sublot].quantity,
            turn: state.turn(placement),
            joined: placement.joined,
            holdup: placement.holdup,
            held_by: self.held_by(placement),
            route_before: placement.route_before,
            arrived: placement.arrived,
            setup_start: placement.setup_start,
            start: placement.start,
            end: placement.end,
            freed: placement.freed,
            setup_time: placement.setup,
            run_time: placement.run,
        }
    }

    /// A member of a load waited for its unit behind what came before the whole load.
    fn held_by(&self, placement: &Placement) -> Option<PlacementId> {
        let mut first = placement;
        while let Some(before) = first.unit_before.filter(|_| first.joined && placement.holdup == Holdup::Unit) {
            first = &self.state.placements[before];
        }
        Placement { unit_before: first.unit_before, ..*placement }.held_by()
    }

    fn job(&self, id: JobId) -> Job {
        let layout = &self.state.layout;
        let job = &layout.jobs[id];
        let product = &self.state.shop.tables().products[job.product];
        let own_needs = &layout.needs[layout.kits[job.kit].needs];
        let last_need = own_needs.iter().find(|need| self.last_delivery(need).time == job.kitted);
        Job {
            product: job.product.index(),
            arrival: product.repeats().then(|| id.since(product.jobs.start)),
            release: job.release,
            due: job.due,
            kitted: job.kitted,
            assembly_start: product.calendar.next_open(job.kitted),
            completed: job.completed,
            waited_for: last_need.map_or(product.parts.start, |need| layout.lots[need.lots.start].part).index(),
            kit_wait: self.mean_kit_wait(job),
            warmup: false,
        }
    }

    /// Over a job's components at all depths: the time from the last piece of each until its kit is complete.
    pub(super) fn mean_kit_wait(&self, job: &JobRow) -> Time {
        let layout = &self.state.layout;
        let subassembly_kits =
            job.lots.iter().filter_map(|lot| layout.lots[lot].kit.filter(|&kit| layout.kits[kit].lots.start == lot));
        let mut total = 0_i128;
        let mut components = 0;
        for kit in subassembly_kits.chain([job.kit]).map(|kit| &layout.kits[kit]) {
            let complete = self.completion_of(kit).time;
            for need in &layout.needs[kit.needs] {
                total += i128::from((complete - self.last_delivery(need).time).ticks());
                components += 1;
            }
        }
        Time::from_ticks((total / components) as i64)
    }
}
