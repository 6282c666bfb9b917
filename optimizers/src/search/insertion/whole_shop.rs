//! The model of a whole shop, and the way from a list to the engine's order and back.

use lotstream_engine::internal::{Joining, LotId, Manner, StepId, SublotId};
use lotstream_engine::{Simulator, Splits, Time, Turn};

use super::build;
use super::committed::Committed;
use super::ids::{Id, Ids, NodeId, Table, UnitId};
use super::model::{Entry, Model};
use super::timing::MachineClock;
use crate::search::context::Context;
use crate::search::cost::Costs;
use crate::search::plan::{Draft, Plan};
use crate::trial;

/// The model of a whole shop under some splits.
pub(super) struct WholeShop {
    pub model: Model,
    splits: Splits,
    sublots: Table<NodeId, Ids<SublotId>>,
    /// For each lot, its steps that are operations of the model, and the first of those.
    routes: Table<LotId, (Ids<StepId>, NodeId)>,
    committed_turns: Vec<Turn>,
}

impl WholeShop {
    /// The plan tells what is committed, and how far the calendars are needed.
    pub fn new(simulator: &mut Simulator, splits: Splits, costs: &Costs, plan: &Plan) -> Option<WholeShop> {
        let shop = simulator.shop().clone();
        let run = trial::replay(simulator, &plan.splits, &plan.order)?;
        let horizon = run.makespan().min(Time::MAX).times(2);
        let committed = Committed::in_run(run, shop.tables());
        simulator.set_splits(&splits).ok()?;
        let rows = simulator.layout();
        let mut routes = Table::default();
        let mut sublots = Table::default();
        for (lot, &(count, _)) in rows.lots.iter().zip(committed.lots.iter()) {
            let steps = shop.tables().parts[lot.part].steps();
            let steps = Ids::new(steps.start.plus(count), steps.end);
            routes.add((steps, sublots.next_id()));
            sublots.extend(steps.iter().map(|_| lot.sublots));
        }
        let model = build::model(simulator, &routes, &committed, costs, horizon)?;
        let turn =
            |&(lot, choice, unit): &(LotId, usize, usize)| Turn::on(rows.lots[lot].sublots.start.index(), choice, unit);
        let committed_turns = committed.turns.iter().map(turn).collect();
        Some(WholeShop { model, splits, sublots, routes, committed_turns })
    }

    /// Puts each operation where a plan begins it. The plan may have other splits.
    pub fn list_of(&self, plan: &Plan, simulator: &mut Simulator) -> Option<Vec<Entry>> {
        let run = trial::replay(simulator, &plan.splits, &plan.order)?;
        let mut is_listed = Table::filled(false, self.sublots.len());
        let mut list = Vec::with_capacity(self.sublots.len());
        let mut placements: Vec<_> = run.placements().iter().collect();
        placements.sort_by_key(|placement| placement.setup_start);
        for placement in placements {
            let (steps, first) = self.routes[run.layout().sublots[placement.sublot].lot];
            if !steps.contains(placement.step) {
                continue;
            }
            let operation = first.plus(placement.step.since(steps.start));
            if !std::mem::replace(&mut is_listed[operation], true) {
                let seat = self.model.operations[operation].seats.start.plus(placement.choice.into());
                list.push(Entry::new(seat, placement.unit));
            }
        }
        Some(in_order_of_inputs(&self.model, list))
    }

    /// Has the engine try a list.
    pub fn offer(&self, list: &[Entry], context: &Context<'_>, best: &mut Plan) {
        let plan = self.draft(list).replay(&mut context.simulator(), context.task.objective);
        plan.into_iter().for_each(|plan| best.keep_better(plan));
    }

    /// The list must be timed and sorted.
    pub fn draft(&self, list: &[Entry]) -> Draft {
        let model = &self.model;
        let mut last_on_unit: Table<UnitId, Option<&Entry>> = Table::filled(None, model.units.len());
        let mut timed: Vec<(Time, Turn)> = Vec::new();
        for entry in list {
            let seat = &model.seats[entry.seat];
            let unit = entry.unit.since(model.units_of(seat).start);
            let joins = last_on_unit[entry.unit].replace(entry).is_some_and(|before| model.share_a_load(before, entry));
            let is_batch = model.extras_of(seat).is_some_and(|extras| extras.share_of_load.is_some());
            let joining = if joins {
                Joining::Always
            } else if is_batch {
                Joining::Never
            } else {
                Joining::default()
            };
            let turn = |sublot| {
                Turn::on(sublot, seat.choice.into(), unit).with_manner(Manner { joining, ..Manner::default() })
            };
            let sublots = self.sublots[seat.operation].indices();
            timed.extend(sublot_starts(model, entry, sublots.len()).zip(sublots.map(turn)));
        }
        // Pools serve the turns in their order, so a lot's later sublots must not stand before work that begins sooner.
        if !model.floor.members.is_empty() {
            timed.sort_by_key(|&(start, _)| start);
        }
        let order = self.committed_turns.iter().copied().chain(timed.into_iter().map(|(_, turn)| turn)).collect();
        Draft { splits: self.splits.clone(), order }
    }
}

/// When each of an entry's sublots begins, if they are spread evenly over its time.
fn sublot_starts<'a>(model: &'a Model, entry: &Entry, count: usize) -> impl Iterator<Item = Time> + use<'a> {
    let seat = &model.seats[entry.seat];
    let clock = MachineClock::of::<true>(model, seat);
    let start = entry.start;
    let first_run = clock.open(start) + entry.setup;
    let spread = (clock.open(entry.end) - seat.sublot_run - first_run).max(Time::ZERO);
    let later = move |sublot: usize| clock.latest(first_run + spread.shared_by(count - 1).times(sublot as u32));
    std::iter::once(start).chain((1..count).map(later))
}

/// Holds each entry back until all that lead to it are listed. A `PerSublot` kit may have begun on
/// some portions of a component, before others had.
fn in_order_of_inputs(model: &Model, list: Vec<Entry>) -> Vec<Entry> {
    let mut missing: Table<NodeId, u32> = model.operations.iter().map(|operation| operation.inputs).collect();
    let mut held: Table<NodeId, Option<Entry>> = Table::filled(None, missing.len());
    let mut ordered = Vec::with_capacity(list.len());
    for entry in list {
        let mut node = model.seats[entry.seat].operation;
        held[node] = Some(entry);
        while missing.get(node.index()) == Some(&0)
            && let Some(entry) = held[node].take()
        {
            ordered.push(entry);
            node = model.seats[entry.seat].next;
            missing.get_mut(node.index()).into_iter().for_each(|count| *count -= 1);
        }
    }
    ordered
}
