//! Annealing on one model. Its main move takes a few bundles out and puts them back one by one.
//!
//! Each insertion may push every other exit to its due time, or a little past where it is now. The
//! first bundle back thus takes what the others have left, and that is how jobs change places.

use lotstream_engine::Time;
use lotstream_engine::internal::Feature;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::former;
use super::ids::{BundleId, Id, Table, UnitId};
use super::insert::{Inserter, Taste};
use super::model::{Entry, Model};
use super::shift::Shifter;
use super::timing::{self, FAR, Forward, specialized};
use crate::random::Random;
use crate::search::allowance::Allowance;

/// The other moves shift one operation.
const REINSERTION_SHARE: f64 = 0.7;
/// Near a previous plan: how often the first bundle is one that it did not have.
const NEW_WORK_SHARE: f64 = 0.3;
const MOST_TAKEN: usize = 3;
/// How often those that go with the first are those that held it up.
const BLOCKER_SHARE: f64 = 0.4;
/// Otherwise each is the one of so many that ends nearest to it.
const NEIGHBOUR_DRAWS: usize = 2;
/// How far an insertion may push an exit, in mean operations and on average over the exits.
const MOST_TOLERANCE: f64 = 0.8;
/// The same while a list is first built.
const FIRST_TOLERANCE: f64 = 0.4;
/// The ranges of a move's [`Taste`].
const PATIENT_SHARE: f64 = 0.7;
const MOST_PATIENCE: i64 = 8;
const MOST_COURTESY: f64 = 0.5;
const OVERSIGHT: u16 = u16::MAX / 100;

/// A timed and sorted list.
#[derive(Clone)]
pub(super) struct Solution {
    pub list: Vec<Entry>,
    pub energy: f64,
}

impl Solution {
    /// Times and sorts a list. `forward` then holds its pass.
    pub fn of(model: &Model, mut list: Vec<Entry>, forward: &mut Forward) -> Solution {
        specialized!(model, forward.run(model, &mut list));
        list.sort_by_key(|entry| entry.start);
        Solution { energy: former::energy(model, &list, forward), list }
    }
}

/// Temperatures, in the model's cost unit.
#[derive(Clone, Copy)]
pub(super) struct Cooling {
    pub from: f64,
    pub to: f64,
}

impl Cooling {
    pub fn at(self, progress: f64) -> f64 {
        self.from * libm::pow(self.to / self.from, progress)
    }
}

/// Where a walk begins.
pub(super) enum Start {
    List(Vec<Entry>),
    /// With the bundles inserted in this order.
    Sequence(Vec<BundleId>),
}

pub(super) struct Walked {
    pub best: Solution,
    pub last: Solution,
}

/// Anneals until the allowance ends.
pub(super) fn walk(
    model: &Model,
    start: Start,
    cooling: Cooling,
    allowance: &mut Allowance<'_>,
    random: Random,
) -> Walked {
    specialized!(model, walk_as(model, start, cooling, allowance, random))
}

fn walk_as<const PLAIN: bool, const MIXED: bool>(
    model: &Model,
    start: Start,
    cooling: Cooling,
    allowance: &mut Allowance<'_>,
    random: Random,
) -> Walked {
    let mut walker = Walker::<PLAIN, MIXED>::new(model, random);
    walker.begin(start);
    let mut best = walker.present.clone();
    let mut spent = 0.0;
    let mut temperature = cooling.from;
    while !model.bundles.is_empty() && allowance.allows(3 * model.operations.len()) {
        if allowance.spent > spent {
            spent = allowance.spent;
            temperature = cooling.at(spent);
        }
        walker.step(temperature * model.cost_unit);
        if walker.present.energy < best.energy {
            best.list.clone_from(&walker.present.list);
            best.energy = walker.present.energy;
        }
    }
    Walked { best, last: walker.present }
}

struct Walker<'a, const PLAIN: bool, const MIXED: bool> {
    model: &'a Model,
    random: Random,
    inserter: Inserter<'a, PLAIN, MIXED>,
    shifter: Shifter<'a>,
    present: Solution,
    /// When the present list reaches each exit.
    exit_times: Vec<Time>,
    trial: Vec<Entry>,
    /// The bundles that are taken out, in the order in which they go back.
    taken: Vec<BundleId>,
    is_taken: Table<BundleId, bool>,
    last_on_unit: Table<UnitId, Option<(BundleId, Time)>>,
    blockers: Vec<BundleId>,
    /// The bundles that a previous plan did not have.
    new_work: Vec<BundleId>,
}

impl<'a, const PLAIN: bool, const MIXED: bool> Walker<'a, PLAIN, MIXED> {
    fn new(model: &'a Model, random: Random) -> Self {
        Walker {
            model,
            random,
            inserter: Inserter::new(model),
            shifter: Shifter::new(model),
            present: Solution { list: Vec::new(), energy: 0.0 },
            exit_times: Vec::new(),
            trial: Vec::new(),
            taken: Vec::new(),
            is_taken: Table::filled(false, model.bundles.len()),
            last_on_unit: Table::default(),
            blockers: Vec::new(),
            new_work: former::new_work(model),
        }
    }

    fn begin(&mut self, start: Start) {
        match start {
            Start::List(list) => self.trial = list,
            Start::Sequence(bundles) => {
                let tolerance = Time::from_ticks((FIRST_TOLERANCE * self.model.mean_operation) as i64);
                for bundle in bundles {
                    self.inserter.insert(bundle, &mut self.trial, &mut self.random);
                    timing::sort(&mut self.trial);
                    for exit in self.model.exit_nodes().iter() {
                        let deadline = self.inserter.forward.arrivals[exit].last + tolerance;
                        self.inserter.backward.set_deadline(self.model, exit, deadline);
                    }
                }
            }
        }
        let energy = self.time_trial();
        self.trial.sort_by_key(|entry| entry.start);
        self.take_trial(energy);
    }

    fn time_trial(&mut self) -> f64 {
        self.inserter.forward.run::<PLAIN, MIXED>(self.model, &mut self.trial);
        former::energy(self.model, &self.trial, &self.inserter.forward)
    }

    fn take_trial(&mut self, energy: f64) {
        timing::sort(&mut self.trial);
        std::mem::swap(&mut self.present.list, &mut self.trial);
        self.present.energy = energy;
        self.exit_times.clear();
        self.exit_times.extend(self.inserter.forward.exit_times(self.model));
    }

    fn step(&mut self, temperature: f64) {
        let limit = self.present.energy - temperature * libm::log(self.random.random::<f64>());
        let energy = if self.random.random_bool(REINSERTION_SHARE) { self.reinsert(limit) } else { self.shift() };
        if let Some(energy) = energy.filter(|&energy| energy <= limit) {
            self.take_trial(energy);
        }
    }

    fn shift(&mut self) -> Option<f64> {
        let shop = &self.model.shop;
        self.trial.clone_from(&self.present.list);
        let is_changed = match self.random.random_range(0..10) {
            0..2 if shop.uses(Feature::SharedSetups) => self.shifter.join(&mut self.trial, &mut self.random),
            2..5 if shop.uses(Feature::Groups) || shop.uses(Feature::Alternatives) => {
                self.shifter.reassign(&mut self.trial, &mut self.random)
            }
            _ => self.shifter.overtake(&mut self.trial, &mut self.random),
        };
        is_changed.then(|| self.time_trial())
    }

    /// `None` as soon as the energy is over the limit, since more bundles can hardly lower it.
    fn reinsert(&mut self, limit: f64) -> Option<f64> {
        let model = self.model;
        self.choose_bundles();
        self.taken.iter().for_each(|&bundle| self.is_taken[bundle] = true);
        self.trial.clear();
        self.trial.extend(self.present.list.iter().filter(|entry| !self.is_taken[model.seats[entry.seat].bundle]));
        self.is_taken.fill(false);

        let tolerance = MOST_TOLERANCE * model.mean_operation * self.random.random::<f64>();
        self.set_deadlines(tolerance);
        self.inserter.taste = self.draw_taste();
        let mut energy = 0.0;
        for index in 0..self.taken.len() {
            let bundle = self.taken[index];
            self.inserter.insert(bundle, &mut self.trial, &mut self.random);
            energy = self.inserter.forward.energy(model);
            if energy > limit {
                return None;
            }
            let exit = model.bundles[bundle].exit;
            if model.exit(exit).product.is_some() && !model.only_worst {
                let time = model.exit(exit).free_until(self.inserter.forward.arrivals[exit].last, Time::ZERO);
                let grace = Time::from_ticks((tolerance * self.random.random::<f64>()) as i64);
                self.inserter.backward.set_deadline(model, exit, (time + grace).min(model.exit(exit).limit.max(time)));
            }
        }
        Some(energy + former::disturbance(model, &self.trial, &self.inserter.forward))
    }

    fn draw_taste(&mut self) -> Taste {
        let is_patient = self.random.random_bool(PATIENT_SHARE);
        let patience = if is_patient { self.random.random_range(1..=MOST_PATIENCE) } else { 0 };
        let courtesy = if PLAIN { 0.0 } else { MOST_COURTESY * self.random.random::<f64>() };
        Taste {
            patience,
            courtesy: Time::from_ticks((courtesy * self.model.mean_operation) as i64),
            oversight: OVERSIGHT,
        }
    }

    /// Gives each exit until it is due or is reached now, and a random grace that is longer where that costs less.
    fn set_deadlines(&mut self, tolerance: f64) {
        let model = self.model;
        let exits = || model.exit_nodes().iter().zip(&model.exits).zip(&self.exit_times);
        let lateness = exits().map(|((_, exit), &time)| time - exit.due);
        let allowed_lateness = if model.only_worst { lateness.max().unwrap_or_default() } else { Time::ZERO };
        for ((node, exit), &time) in exits() {
            let draw = f64::from(self.random.random::<f32>());
            let cheapness = (model.mean_urgency / exit.cost.urgency()).min(100.0);
            let mut grace = Time::from_ticks((3.0 * draw * draw * tolerance * cheapness) as i64);
            if exit.cost.penalty > 0.0 {
                // Under a count, a late job has little to lose, and one on time has everything.
                grace = if time > exit.due { (time - exit.due).times(2).min(grace.times(20)) } else { Time::ZERO };
            }
            let deadline = (exit.free_until(time, allowed_lateness) + grace).min(exit.limit.max(time));
            self.inserter.backward.set_deadline(model, node, deadline.min(FAR));
        }
    }

    /// One at random, and up to two more that held it up or that end at about the same time.
    fn choose_bundles(&mut self) {
        let model = self.model;
        let any = |random: &mut Random| BundleId::new(random.random_range(0..model.bundles.len()));
        let is_for_new_work = !self.new_work.is_empty() && self.random.random_bool(NEW_WORK_SHARE);
        let new = is_for_new_work.then(|| self.new_work.choose(&mut self.random).copied()).flatten();
        let first = new.unwrap_or_else(|| any(&mut self.random));
        self.taken.clear();
        self.taken.push(first);
        let more = self.random.random_range(0..MOST_TAKEN);
        let by_blocking = more > 0 && self.random.random_bool(BLOCKER_SHARE);
        if by_blocking {
            self.find_blockers(first);
        }
        let end = |bundle: BundleId| self.exit_times[model.bundles[bundle].exit.index() - model.operations.len()];
        for _ in 0..more {
            let other = if by_blocking {
                self.blockers.choose(&mut self.random).copied()
            } else {
                let drawn = (0..NEIGHBOUR_DRAWS).map(|_| any(&mut self.random)).filter(|&other| other != first);
                drawn.min_by_key(|&other| (end(other) - end(first)).ticks().abs())
            };
            let other = other.filter(|other| !self.taken.contains(other));
            self.taken.extend(other);
        }
    }

    /// Lists the bundles that one of this bundle's operations directly follows on a unit.
    fn find_blockers(&mut self, bundle: BundleId) {
        self.blockers.clear();
        self.last_on_unit.refill(self.model.units.len(), None);
        for entry in &self.present.list {
            let own = self.model.seats[entry.seat].bundle;
            let before = self.last_on_unit[entry.unit].replace((own, entry.end));
            if own == bundle {
                self.blockers.extend(before.filter(|&(_, end)| end == entry.start).map(|(other, _)| other));
            }
        }
    }
}
