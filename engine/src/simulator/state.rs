//! Everything that a run reads and changes.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::rows::{Backlog, Delivery, JobRow, Kit, Lot, Need, Sublot, Ticket, UnitState};
use crate::constraints::breakdowns::Failures;
use crate::constraints::buffers::Buffers;
use crate::constraints::drawn_routes::DrawnStep;
use crate::constraints::resources::Pools;
use crate::constraints::setups::SetupClass;
use crate::model::amount::Amount;
use crate::model::chance::Chance;
use crate::model::ids::{
    Id, Ids, JobId, KitId, LotId, MachineId, NeedId, PartId, PlacementId, StepId, SublotId, Table, UnitId,
};
use crate::model::objective::Standards;
use crate::model::operation::{OperationId, Turn};
use crate::model::time::Time;
use crate::schedule::extras::Extras;
use crate::schedule::placement::Placement;
use crate::shop::features::{Feature, Features};
use crate::shop::splits::Splits;
use crate::shop::step::{Commitment, Step};
use crate::shop::tables::Shop;

/// What the copies of simulate and replay that are compiled with `PLAIN` handle. Chance and drawn routes
/// are among them only while nothing is drawn.
const PLAIN: Features = Features::of(&[
    Feature::Setups,
    Feature::SharedSetups,
    Feature::DueDates,
    Feature::Arrivals,
    Feature::Chance,
    Feature::DrawnRoutes,
    Feature::SizeLimits,
]);

/// The jobs, lots and sublots of a shop under some splits, and the kits that join them.
#[derive(Debug, Default)]
pub struct Layout {
    /// In file order.
    pub jobs: Table<JobId, JobRow>,
    /// Job by job.
    pub lots: Table<LotId, Lot>,
    /// Lot by lot.
    pub sublots: Table<SublotId, Sublot>,
    /// One for each job, and one for each of its subassemblies.
    pub kits: Table<KitId, Kit>,
    /// Kit by kit.
    pub needs: Table<NeedId, Need>,
    pub(crate) operations: usize,
    /// The sublots that have any operation.
    pub(crate) working_sublots: usize,
}

impl Layout {
    /// The sublots of some neighbouring lots.
    #[inline]
    pub fn sublots_of(&self, lots: Ids<LotId>) -> Ids<SublotId> {
        match &self.lots[lots] {
            [] => Ids::default(),
            all @ [first, ..] => Ids::new(first.sublots.start, all[all.len() - 1].sublots.end),
        }
    }
}

/// The run time of a whole route, on the fastest machines.
#[derive(Clone, Copy)]
pub(crate) struct RouteWork {
    pub per_unit: Time,
    pub per_sublot: Time,
}

impl RouteWork {
    pub fn new(route: &[Step]) -> RouteWork {
        RouteWork {
            per_unit: route.iter().map(|step| step.least_per_unit).sum(),
            per_sublot: route.iter().map(|step| step.per_sublot).sum(),
        }
    }

    pub fn of(self, quantity: u32) -> Time {
        self.per_unit.times(quantity) + self.per_sublot
    }
}

/// A delivery to a kit, with all pieces of that component that are there by then.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stock {
    pub delivery: Delivery,
    pub pieces: u32,
}

pub(crate) struct State {
    /// Where arrivals draw their routes, this is a private copy, with further rows for their steps.
    pub shop: Shop,
    /// The shop that results refer to.
    pub given: Shop,
    pub splits: Splits,
    pub route_work: Table<PartId, RouteWork>,
    pub layout: Layout,
    pub chance: Chance,
    /// Whether times are drawn, rather than planned.
    pub drawing: bool,
    /// Whether jobs have drawn routes, rather than the listed ones.
    pub draws_routes: bool,
    pub drawn_route: Vec<DrawnStep>,
    /// Whether a simulation keeps its placements.
    pub records: bool,
    pub standards: Standards,
    pub jobs_by_release: Vec<JobId>,
    pub units: Table<UnitId, UnitState>,
    /// Empty unless times are drawn.
    pub failures: Table<UnitId, Option<Failures>>,
    pub placements: Table<PlacementId, Placement>,
    pub setup_time: Time,

    // Only a coupled shop uses these.
    pub pools: Pools,
    pub buffers: Buffers,
    /// What the sublots of each class in each queue would take of a batch machine.
    pub queued_space: FxHashMap<(MachineId, SetupClass), Amount>,
    pub extras: Extras,

    // Only a simulation uses these.
    pub now: Time,
    pub backlogs: Table<MachineId, Backlog>,
    /// The sizes of V and W, kept only off the plain path.
    pub may_start: usize,
    pub done: usize,
    /// Set once the rule has given a priority with more keys than a queue keeps.
    pub has_long_priorities: Cell<bool>,

    // Only a replay uses these.
    /// For each turn, the time before which it must not begin. Empty unless work starts late.
    pub late_begins: Vec<Time>,
    /// The turns that wait for each kit.
    pub held: Table<KitId, Vec<Turn>>,
    /// For each need, in the rows of the sublots that meet it: its deliveries in time order.
    pub stocks: Table<SublotId, Stock>,
    /// How many of each sublot's turns are running or frozen, and have yet to be passed over.
    pub turns_taken: Table<SublotId, u32>,
}

impl State {
    pub fn set_chance(&mut self, chance: Chance, draw: bool) {
        self.chance = chance;
        self.drawing = draw && self.shop.has_chance();
        self.draw_releases();
    }

    pub fn draw_releases(&mut self) {
        let shop = self.given.clone();
        for (job, release) in self.layout.jobs.ids().zip(shop.tables().releases(self.drawing.then_some(self.chance))) {
            self.release_at(job, release);
        }
        let jobs = &self.layout.jobs;
        self.jobs_by_release.clear();
        self.jobs_by_release.extend(jobs.ids());
        self.jobs_by_release.sort_unstable_by_key(|&job| (jobs[job].release, job));
    }

    #[inline]
    pub fn release_at(&mut self, id: JobId, release: Time) {
        let product = &self.shop.tables().products[self.layout.jobs[id].product];
        let due = match product.routes.and_then(|routes| routes.due_factor).filter(|_| self.draws_routes) {
            Some(factor) => Some(release + Time::from_f64(factor * self.longest_path(id).as_f64())),
            None => product.due_if_released(release),
        };
        self.layout.jobs[id].release = release;
        self.layout.jobs[id].due = due.map(|due| due - self.standards.margin);
    }

    /// The most work that any lot of a job has before it, if it is not split.
    fn longest_path(&self, job: JobId) -> Time {
        let lots = &self.layout.lots[self.layout.jobs[job].lots];
        lots.iter().map(|lot| self.work_of(lot) + lot.downstream).max().unwrap_or_default()
    }

    /// The run time of a lot's whole route, as one sublot.
    pub fn work_of(&self, lot: &Lot) -> Time {
        let shop = self.shop.tables();
        RouteWork::new(&shop.steps[self.layout.sublots[lot.sublots.start].steps]).of(shop.parts[lot.part].quantity())
    }

    /// Whether the core model is all that this run needs.
    pub fn is_plain(&self) -> bool {
        !self.drawing && self.shop.tables().features.within(PLAIN)
    }

    /// Goes back to the shop's initial state.
    pub fn reset(&mut self) {
        self.setup_time = Time::ZERO;
        self.placements.clear();
        self.extras.clear();
        self.reset_sublots(self.layout.sublots.ids_from(SublotId::default()));
        for (unit, initial) in self.units.iter_mut().zip(self.shop.tables().units.iter()) {
            *unit = UnitState::idle(initial.set_up_for);
        }
        self.failures.clear();
        if self.drawing {
            for (index, machine) in self.shop.machines().iter().enumerate() {
                let failures =
                    |unit| machine.breakdowns.map(|spec| Failures::new(self.chance.outages(spec, index, unit)));
                self.failures.extend((0..machine.count()).map(failures));
            }
        }
    }

    #[inline]
    pub fn reset_sublots(&mut self, ids: Ids<SublotId>) {
        let Layout { jobs, lots, sublots, .. } = &mut self.layout;
        let sublots = &mut sublots[ids];
        for sublot in sublots.iter_mut() {
            sublot.step = sublot.steps.start;
            sublot.ready = jobs[sublot.job].release;
            sublot.work_left = sublot.route_work;
            sublot.last = None;
            sublot.may_start = false;
        }
        if self.shop.uses(Feature::PartReleases) {
            for sublot in sublots.iter_mut() {
                sublot.ready = sublot.ready.max(self.shop.tables().parts[lots[sublot.lot].part].release);
            }
        }
    }

    /// Assembles each product from the times at which its sublots reached their kit.
    pub fn assemble(&mut self) {
        self.assemble_jobs(self.layout.jobs.ids_from(JobId::default()));
    }

    #[inline]
    pub fn assemble_jobs(&mut self, ids: Ids<JobId>) {
        let Layout { jobs, sublots, .. } = &mut self.layout;
        for job in &mut jobs[ids] {
            // A component always arrives before the subassembly that it goes into, so it may be counted too.
            job.kitted = sublots[job.sublots].iter().map(|sublot| sublot.ready).max().unwrap_or(job.release);
            job.completed = self.shop.tables().products[job.product].completed(job.kitted);
        }
    }

    #[inline(always)]
    pub fn ticket(&self, sublot: SublotId) -> Ticket {
        Ticket::new(sublot, &self.layout.sublots[sublot])
    }

    #[inline]
    pub fn operation_id(&self, sublot: SublotId, step: StepId) -> OperationId {
        let row = &self.layout.sublots[sublot];
        let lot = &self.layout.lots[row.lot];
        OperationId {
            job: lot.job_number as usize,
            part: lot.part.index(),
            sublot: sublot.since(lot.numbered_from),
            step: lot.steps_done as usize + step.since(row.steps.start),
        }
    }

    pub fn has_one_sublot_in_each_job(&self) -> bool {
        match self.layout.jobs.len() {
            0 => self.shop.products().iter().all(|product| self.splits.sublots_in_a_job(product) == 1),
            jobs => jobs == self.layout.sublots.len(),
        }
    }

    /// The lot of a part whose product does not repeat.
    pub fn lot_of(&self, part: PartId) -> LotId {
        let shop = self.shop.tables();
        let product = &shop.products[shop.parts[part].product];
        self.layout.jobs[product.jobs.start].lots.start.plus(part.since(product.parts.start))
    }

    pub fn sublot_of(&self, commitment: &Commitment) -> SublotId {
        self.layout.lots[self.lot_of(commitment.part)].sublots.start
    }

    /// What a sublot takes of a batch machine.
    pub fn space_of(&self, sublot: SublotId) -> Amount {
        let sublot = &self.layout.sublots[sublot];
        self.shop.tables().parts[self.layout.lots[sublot.lot].part].space.times(sublot.quantity)
    }

    /// For a sublot whose next run must start in time: when its step before ended, and the wait allowed.
    pub fn wait_limit(&self, sublot: SublotId) -> Option<(Time, Time)> {
        let shop = self.shop.tables();
        let sublot = &self.layout.sublots[sublot];
        let allowed = shop.terms(sublot.step).max_wait_before?;
        let since = match sublot.last {
            Some(last) => self.placements[last].end,
            None => shop.parts[self.layout.lots[sublot.lot].part].since.unwrap_or(self.shop.now()),
        };
        Some((since, allowed))
    }

    /// The turn that puts an operation where it was placed.
    #[inline]
    pub fn turn(&self, placement: &Placement) -> Turn {
        Turn::on(
            placement.sublot.index(),
            placement.choice.into(),
            self.shop.tables().units[placement.unit].number.into(),
        )
        .with_manner(placement.manner)
    }
}
