//! The tables of one run. A job is one arrival of a product, and a lot is one part of one job.
//! Jobs, lots and sublots are numbered in file order, so a smaller number wins a tie.

use std::cell::Cell;
use std::ops::Range;

use super::Turn;
use super::timing::Failures;
use crate::chance::releases;
use crate::objective::Completion;
use crate::shop::NOT_SET_UP;
use crate::{Chance, Shop, Splits};

/// No index.
#[doc(hidden)]
pub const NONE: u32 = u32::MAX;

/// At most one operation of a sublot is in V, so the sublot stands for it in queues and events.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Sublot {
    /// The first step that is not done.
    pub(crate) step: u32,
    pub end_step: u32,
    pub quantity: u32,
    pub first_step: u32,
    /// When it reached `step`, or its kit.
    pub(crate) ready: i64,
    pub(crate) work_left: i64,
    pub(crate) route_work: i64,
    pub lot: u32,
    pub job: u32,
    /// Its pieces and those of the lot's sublots before it.
    pub pieces_so_far: u32,
    pub(crate) choice: u16,
    /// Whether `step` is in V.
    pub(crate) may_start: bool,
}

#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Lot {
    pub part: u32,
    pub job: u32,
    pub parent: u32,
    pub sublots: Range<u32>,
    /// The run time of the subassemblies above it, and the assembly time.
    pub(crate) downstream: i64,
    pub(crate) pieces_done: u32,
    pub(crate) sublots_done: u32,
    pub(crate) components_missing: u32,
    /// When the last complete component arrived.
    pub(crate) kitted: i64,
    /// Under `PerSublot`: the first sublot not yet released, and the first component that it may lack.
    pub(crate) unreleased: u32,
    pub(crate) lacking: u32,
}

#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct JobRow {
    pub product: u32,
    pub lots: Range<u32>,
    pub sublots: Range<u32>,
    pub release: i64,
    pub due: Option<i64>,
    pub weight: i64,
    pub kitted: i64,
    pub completed: i64,
    pub(crate) work: i64,
    pub(crate) work_left: i64,
    pub(crate) kit_size: u32,
    pub(crate) parts_missing: u32,
    /// The longest path left and the sublot that had it. It holds until that sublot moves on.
    pub(crate) longest_path: Cell<(i64, u32)>,
}

impl JobRow {
    pub(crate) fn completion(&self) -> Completion {
        Completion { release: self.release, due: self.due, weight: self.weight, completed: self.completed }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Unit {
    pub free: i64,
    /// When it will be free by planned times, which is all that rules may know.
    pub expected_free: i64,
    /// Work that ends before this meets no gap and no chance.
    pub open_until: i64,
    pub class: u32,
    pub in_hand: u32,
    pub machine: u32,
    /// Idle and in working order, as of the decision being made.
    pub available: bool,
}

/// What waits for one machine.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Backlog {
    pub operations: u32,
    pub run: i64,
    /// The setups if the queue were served as it arrived; only routing reads these two.
    pub setup: i64,
    pub last_class: u32,
}

/// One operation as it was placed.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    pub sublot: u32,
    pub step: u32,
    /// Among the units of all machines.
    pub unit: u32,
    pub choice: u16,
    pub arrived: i64,
    pub setup_start: i64,
    pub start: i64,
    pub end: i64,
    pub setup: i64,
    pub run: i64,
}

pub(super) struct State {
    pub shop: Shop,
    pub splits: Splits,
    pub chance: Chance,
    /// Whether times are drawn, rather than planned.
    pub drawing: bool,
    pub now: i64,
    pub sublots: Vec<Sublot>,
    pub lots: Vec<Lot>,
    pub jobs: Vec<JobRow>,
    pub jobs_by_release: Vec<u32>,
    pub units: Vec<Unit>,
    pub failures: Vec<Option<Failures>>,
    pub backlogs: Vec<Backlog>,
    pub placements: Vec<Placement>,
    pub setup_time: i64,
    pub operations: usize,
    /// The sizes of V and W, kept only off the plain path.
    pub may_start: usize,
    pub done: usize,
    /// For replay: each lot's turns that wait for its kit.
    pub held: Vec<Vec<Turn>>,
    /// For replay: when each lot's finished sublots arrived, in order, with the pieces so far.
    pub deliveries: Vec<(i64, u32)>,
    /// For each part, its route's work for each piece and for each sublot.
    route_work: Vec<(i64, i64)>,
}

impl State {
    pub fn new(shop: &Shop) -> State {
        let unit = |machine| Unit {
            free: 0,
            expected_free: 0,
            open_until: 0,
            class: NOT_SET_UP,
            in_hand: NONE,
            machine,
            available: true,
        };
        let route_work = |part| {
            shop.route(part).iter().fold((0, 0), |sum, step| (sum.0 + step.least_per_unit, sum.1 + step.per_sublot))
        };
        let mut state = State {
            shop: shop.clone(),
            splits: Splits::given(shop),
            chance: Chance::new(0, 0),
            drawing: false,
            now: 0,
            sublots: Vec::new(),
            lots: Vec::new(),
            jobs: Vec::new(),
            jobs_by_release: Vec::new(),
            units: shop
                .machines()
                .iter()
                .zip(0..)
                .flat_map(|(machine, index)| machine.units().map(move |_| unit(index)))
                .collect(),
            failures: Vec::new(),
            backlogs: vec![Backlog::default(); shop.machines().len()],
            placements: Vec::new(),
            setup_time: 0,
            operations: 0,
            may_start: 0,
            done: 0,
            held: Vec::new(),
            deliveries: Vec::new(),
            route_work: shop.parts().iter().map(route_work).collect(),
        };
        state.lay_out_jobs();
        state.lay_out_sublots();
        state.draw_releases();
        state
    }

    fn work(&self, part: usize, quantity: u32) -> i64 {
        let (per_unit, per_sublot) = self.route_work[part];
        per_unit * i64::from(quantity) + per_sublot
    }

    fn lay_out_jobs(&mut self) {
        let shop = self.shop.clone();
        for (product, product_index) in shop.products().iter().zip(0..) {
            for job in product.jobs() {
                let first_lot = self.lots.len();
                for part in product.parts() {
                    let (parent, downstream) = match shop.parts()[part].parent {
                        Some(above) => {
                            let lot = first_lot + above - product.parts.start;
                            (lot as u32, self.lots[lot].downstream + self.work(above, shop.parts()[above].quantity()))
                        }
                        None => (NONE, product.assembly.0),
                    };
                    self.lots.push(Lot { part: part as u32, job: job as u32, parent, downstream, ..Lot::default() });
                }
                self.jobs.push(JobRow {
                    product: product_index,
                    lots: first_lot as u32..self.lots.len() as u32,
                    weight: product.weight,
                    kit_size: self.lots[first_lot..].iter().filter(|lot| lot.parent == NONE).count() as u32,
                    ..JobRow::default()
                });
            }
        }
        if shop.features().subassemblies {
            self.held.resize(self.lots.len(), Vec::new());
        }
    }

    pub fn lay_out_sublots(&mut self) {
        self.sublots.clear();
        self.operations = 0;
        for job in 0..self.jobs.len() {
            let first_of_job = self.sublots.len() as u32;
            let mut work = self.shop.products()[self.jobs[job].product as usize].assembly.0;
            for lot in self.jobs[job].lots.clone() {
                let (part, first_of_lot) = (self.lots[lot as usize].part as usize, self.sublots.len() as u32);
                let steps = self.shop.parts()[part].steps();
                let mut pieces_so_far = 0;
                for &quantity in self.splits.of(part) {
                    let route_work = self.work(part, quantity);
                    pieces_so_far += quantity;
                    work += route_work;
                    self.operations += steps.len();
                    let (first_step, end_step, job) = (steps.start as u32, steps.end as u32, job as u32);
                    self.sublots.push(Sublot {
                        first_step,
                        end_step,
                        quantity,
                        route_work,
                        lot,
                        job,
                        pieces_so_far,
                        ..Sublot::default()
                    });
                }
                self.lots[lot as usize].sublots = first_of_lot..self.sublots.len() as u32;
            }
            self.jobs[job].sublots = first_of_job..self.sublots.len() as u32;
            self.jobs[job].work = work;
        }
        if self.shop.features().per_sublot_kitting {
            self.deliveries.resize(self.sublots.len(), (0, 0));
        }
    }

    pub fn set_chance(&mut self, chance: Chance, draw: bool) {
        self.chance = chance;
        self.drawing = draw && self.shop.has_chance();
        self.draw_releases();
    }

    fn draw_releases(&mut self) {
        for (job, release) in self.jobs.iter_mut().zip(releases(&self.shop, self.drawing.then_some(self.chance))) {
            job.release = release;
            job.due = self.shop.products()[job.product as usize].due_if_released(release);
        }
        self.jobs_by_release.clear();
        self.jobs_by_release.extend(0..self.jobs.len() as u32);
        self.jobs_by_release.sort_unstable_by_key(|&job| (self.jobs[job as usize].release, job));
    }

    /// Whether the core model is all that this run needs.
    pub fn is_plain(&self) -> bool {
        let uses = self.shop.features();
        !(self.drawing
            || uses.subassemblies
            || uses.alternatives
            || uses.groups
            || uses.changeovers
            || uses.transfers
            || uses.calendars)
    }

    pub fn reset(&mut self) {
        (self.now, self.setup_time, self.may_start, self.done) = (0, 0, 0, 0);
        self.placements.clear();
        for sublot in &mut self.sublots {
            sublot.step = sublot.first_step;
            sublot.ready = self.jobs[sublot.job as usize].release;
            sublot.work_left = sublot.route_work;
            sublot.may_start = false;
        }
        for unit in &mut self.units {
            *unit = Unit {
                free: 0,
                expected_free: 0,
                open_until: 0,
                class: NOT_SET_UP,
                in_hand: NONE,
                available: true,
                ..*unit
            };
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

    /// Assembles each product from the times at which its sublots reached their kit.
    pub fn assemble(&mut self) {
        for job in &mut self.jobs {
            // A component always arrives before the subassembly that it goes into.
            let sublots = &self.sublots[job.sublots.start as usize..job.sublots.end as usize];
            let product = &self.shop.products()[job.product as usize];
            job.kitted = sublots.iter().map(|sublot| sublot.ready).max().unwrap_or(job.release);
            job.completed = product.calendar.finish(job.kitted, product.assembly.0);
        }
    }
}
