//! A previous plan in the terms of today's shop, and how far another plan moves from it.

use lotstream_engine::internal::{Heritage, Id, JobId, JobRow, Layout, Lineage, LotId, SublotId, Table, UnitId};
use lotstream_engine::{SavedPlan, Shop, Simulator, Splits, Time, Turn};
use rustc_hash::FxHashMap;

/// An operation under the previous plan's splits.
#[derive(Clone, Copy)]
pub(crate) struct Anchored {
    pub heritage: Heritage,
    pub job: JobId,
    /// Its place in the previous order, if its sublot had one.
    pub rank: Option<u32>,
    /// About when it was to begin.
    pub begins: Time,
}

pub(crate) struct Anchor {
    shop: Shop,
    pub splits: Splits,
    /// Sublot by sublot.
    pub operations: Vec<Anchored>,
    /// Where each lot's operations begin.
    first_of_lot: Table<LotId, usize>,
    /// When each job was to be complete.
    pub completed: Table<JobId, Option<Time>>,
}

/// How an operation differs from the previous plan.
#[derive(Clone, Copy)]
pub(crate) enum Movement {
    /// Its lot is split in another way.
    Resplit,
    /// It is on another unit than that of this turn.
    Reassigned(Turn),
    /// It follows one that it used to precede.
    Overtaken,
}

impl Anchor {
    /// `allowed` gives the nearest sizes of a part that the task allows.
    pub fn new(plan: &SavedPlan, shop: &Shop, allowed: impl Fn(usize, &[u32]) -> Vec<u32>) -> Option<Anchor> {
        let plan = plan.on_clock_of(shop);
        let lineage = Lineage::new(&plan, shop);
        let splits: Splits = lineage.splits().iter().enumerate().map(|(part, sizes)| allowed(part, sizes)).collect();
        let mut simulator = Simulator::new(shop);
        simulator.set_splits(&splits).ok()?;
        let layout = simulator.layout();

        let mut operations: Vec<Anchored> = Vec::new();
        for sublot in lineage.operations(&splits).chunk_by(|a, b| a.turn.sublot() == b.turn.sublot()) {
            let job = layout.sublots[SublotId::new(sublot[0].turn.sublot())].job;
            let place_of = |heritage: &Heritage| {
                let old = heritage.source.map(|index| (index, &plan.operations[index]));
                old.map(|(index, old)| (old.turn.unwrap_or(index as u32), old.setup_start))
            };
            // A step that the old sublot did not have goes with its neighbour, and none may come before an earlier step.
            let mut place = sublot.iter().find_map(place_of);
            for &heritage in sublot {
                place = place.max(place_of(&heritage));
                operations.push(Anchored {
                    heritage,
                    job,
                    rank: place.map(|(rank, _)| rank),
                    begins: place.map_or(Time::NEVER, |(_, time)| time),
                });
            }
        }
        let mut count = 0;
        let first_of_lot = layout.lots.iter().map(|lot| {
            let first = count;
            count += lot.sublots.len() * shop.tables().parts[lot.part].steps().len();
            first
        });
        let completions: FxHashMap<(&str, u32), Time> =
            plan.products.iter().map(|product| ((product.name.as_str(), product.arrival), product.completed)).collect();
        let completed = shop.products().iter().flat_map(|product| {
            (1..=product.jobs().len() as u32).map(|arrival| completions.get(&(product.name(), arrival)).copied())
        });
        Some(Anchor {
            shop: shop.clone(),
            first_of_lot: first_of_lot.collect(),
            completed: completed.collect(),
            splits,
            operations,
        })
    }

    /// The turns that had a place, in their old order, each with a time that never falls.
    pub fn old_turns(&self) -> Vec<(Time, Turn)> {
        let mut old: Vec<&Anchored> = self.operations.iter().filter(|operation| operation.rank.is_some()).collect();
        old.sort_by_key(|operation| operation.rank);
        let mut time = Time::ZERO;
        let timed = |operation: &Anchored| {
            time = time.max(operation.begins);
            (time, operation.heritage.turn)
        };
        old.into_iter().map(timed).collect()
    }

    /// The old order, and after it all that is new.
    pub fn order(&self) -> Vec<Turn> {
        let new = self
            .operations
            .iter()
            .filter(|operation| operation.rank.is_none())
            .map(|operation| operation.heritage.turn);
        self.old_turns().into_iter().map(|(_, turn)| turn).chain(new).collect()
    }

    /// By how much the jobs end later than they were to, in all.
    pub fn slip(&self, jobs: &[JobRow]) -> f64 {
        let slips = jobs
            .iter()
            .zip(self.completed.iter())
            .filter_map(|(job, &before)| Some((job.completed - before?).as_f64()));
        slips.filter(|&slip| slip > 0.0).sum()
    }

    /// The number of operations that differ from the previous plan.
    pub fn moved(&self, layout: &Layout, splits: &Splits, order: &[Turn]) -> usize {
        let mut moved = 0;
        self.compare(layout, splits, order, |_, _| moved += 1);
        moved
    }

    /// Tells of each of those, with its position in an order whose turns all name their unit.
    pub fn compare(&self, layout: &Layout, splits: &Splits, order: &[Turn], mut tell: impl FnMut(usize, Movement)) {
        let shop = self.shop.tables();
        let is_resplit: Vec<bool> = splits.iter().zip(self.splits.iter()).map(|(sizes, old)| sizes != old).collect();
        let mut steps_taken: Table<SublotId, usize> = Table::filled(0, layout.sublots.len());
        let mut last_rank: Table<UnitId, u32> = Table::filled(0, shop.units.len());
        for (position, turn) in order.iter().enumerate() {
            let id = SublotId::new(turn.sublot());
            let sublot = &layout.sublots[id];
            let lot = &layout.lots[sublot.lot];
            let first = self.first_of_lot[sublot.lot];
            let step = steps_taken[id];
            steps_taken[id] += 1;
            if is_resplit[lot.part.index()] {
                if self.operations[first].rank.is_some() {
                    tell(position, Movement::Resplit);
                }
                continue;
            }
            let old = &self.operations[first + id.since(lot.sublots.start) * sublot.steps.len() + step];
            let Some((rank, (choice, unit))) = old.rank.zip(old.heritage.turn.place()) else { continue };
            let machine = shop.choices_of(&shop.steps[old.heritage.step])[choice].machine;
            if turn.place() != Some((choice, unit)) {
                tell(position, Movement::Reassigned(Turn::on(turn.sublot(), choice, unit).with_manner(turn.manner())));
            } else if std::mem::replace(&mut last_rank[shop.machines[machine].unit_ids().start.plus(unit)], rank) > rank
            {
                tell(position, Movement::Overtaken);
            }
        }
    }
}
