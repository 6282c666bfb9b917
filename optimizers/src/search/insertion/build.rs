//! From the engine's tables to a model.

use std::num::NonZeroU32;
use std::sync::Arc;

use lotstream_engine::internal::{Feature, JobId, Layout, Lot, LotId, StepId, Tables};
use lotstream_engine::spec::Kitting;
use lotstream_engine::{Product, Shop, Simulator, Time};
use rustc_hash::FxHashMap;

use super::committed::Committed;
use super::floor::{Extras, Floor, Pools};
use super::ids::{BundleId, Id, Ids, NodeId, Table};
use super::model::{Arrival, Bundle, Clocks, Exit, Model, Operation, Seat, UnitState};
use crate::search::clock::OpenClock;
use crate::search::cost::Costs;

/// The model for the simulator's present splits. `routes` has each lot's steps that are not committed, and
/// the first of its operations. Calendars are exact up to the horizon.
pub(super) fn model(
    simulator: &Simulator,
    routes: &Table<LotId, (Ids<StepId>, NodeId)>,
    committed: &Committed,
    costs: &Costs,
    horizon: Time,
) -> Option<Model> {
    let shop = simulator.shop();
    let rows = simulator.layout();
    let count = routes.iter().map(|(steps, _)| steps.len()).sum();
    let model = empty_model(shop, rows, costs, clocks(shop, horizon), count);
    let pools = Pools::of(shop.tables())?;
    let mut builder = Builder { shop: shop.tables(), rows, routes, committed, count, model, pools, extras: Vec::new() };
    builder.add_units();
    rows.jobs.ids().for_each(|job| builder.add_job(job, costs));
    builder.count_inputs();
    let is_plain = builder.model.is_plain && builder.extras.is_empty();
    Some(Model { extras: Arc::new(builder.extras), is_plain, ..builder.model })
}

fn clocks(shop: &Shop, horizon: Time) -> Clocks {
    let mut numbers: FxHashMap<OpenClock, usize> = FxHashMap::default();
    let mut clocks = Vec::new();
    let mut number_of = |clock: OpenClock| {
        *numbers.entry(clock).or_insert_with_key(|clock| {
            clocks.push(clock.clone());
            clocks.len() - 1
        })
    };
    let of_machine = shop.machines().iter().map(|machine| number_of(OpenClock::of(machine, horizon))).collect();
    match &clocks[..] {
        [only] if only.never_closes() => Clocks::None,
        // A transfer goes on while the shop is closed.
        [only] if !shop.uses(Feature::Transfers) => Clocks::Shared(only.clone()),
        _ => Clocks::Mixed { clocks, of_machine },
    }
}

fn empty_model(shop: &Shop, rows: &Layout, costs: &Costs, clocks: Clocks, operations: usize) -> Model {
    let is_split = rows.sublots.len() > rows.lots.len();
    let is_mixed = matches!(clocks, Clocks::Mixed { .. });
    let slowdown = if matches!(clocks, Clocks::Shared(_)) { shop.machines()[0].slowdown() } else { 1.0 };
    Model {
        shop: shop.clone(),
        clocks: Arc::new(clocks),
        operations: Table::default(),
        seats: Table::default(),
        bundles: Table::default(),
        exits: Vec::new(),
        successors: Vec::new(),
        releases: Table::filled(Arrival::default(), operations + rows.jobs.len()),
        units: Table::default(),
        floor: Floor::default(),
        extras: Arc::default(),
        former: Table::default(),
        move_price: 0.0,
        is_plain: !(is_split || is_mixed || shop.uses(Feature::Setups) || shop.uses(Feature::Transfers)),
        has_changeovers: shop.uses(Feature::Changeovers),
        has_limits: costs.of_job.iter().any(|cost| cost.limit.is_some()),
        only_worst: costs.only_worst,
        mean_operation: costs.mean_operation / slowdown,
        cost_unit: costs.unit(),
        mean_urgency: costs.mean_urgency(),
    }
}

/// The last time at which a kit can be complete for its product to be complete by `deadline`. By bisection.
fn latest_kit(product: &Product, deadline: Time) -> Time {
    let mut too_late = deadline - product.assembly();
    if deadline >= Time::MAX || too_late <= Time::ZERO || product.completed(too_late) <= deadline {
        return too_late;
    }
    let mut in_time = Time::ZERO;
    while (too_late - in_time).ticks() > 1 {
        let middle = Time::from_ticks(in_time.ticks().midpoint(too_late.ticks()));
        *(if product.completed(middle) <= deadline { &mut in_time } else { &mut too_late }) = middle;
    }
    in_time
}

struct Builder<'a> {
    shop: &'a Tables,
    rows: &'a Layout,
    routes: &'a Table<LotId, (Ids<StepId>, NodeId)>,
    committed: &'a Committed,
    /// Of all operations.
    count: usize,
    model: Model,
    pools: Pools,
    extras: Vec<Extras>,
}

impl Builder<'_> {
    fn model_time(&self, wall: Time) -> Time {
        if let Clocks::Shared(clock) = &*self.model.clocks { clock.open(wall) } else { wall }
    }

    fn add_units(&mut self) {
        self.model.floor = self.pools.idle_floor(self.shop);
        for &(choice, part, end) in &self.committed.holders {
            if let Some(extras) = self.pools.extras(self.shop, &choice, &self.shop.parts[part], 1) {
                let end = self.model_time(end);
                self.model.floor.take(&extras, None, end);
            }
        }
        for (unit, state) in self.shop.units.iter().zip(self.committed.units.iter()) {
            let free =
                self.model.clock_of(unit.machine).map_or(self.model_time(state.free), |clock| clock.open(state.free));
            self.model.units.add(UnitState { free, ..*state });
        }
    }

    fn count_inputs(&mut self) {
        let model = &mut self.model;
        for operation in model.operations.ids() {
            let next = model.seats[model.operations[operation].seats.start].next;
            if let Some(next) = model.operations.get_mut(next.index()) {
                next.inputs += 1;
            }
        }
    }

    fn add_job(&mut self, id: JobId, costs: &Costs) {
        let job = &self.rows.jobs[id];
        let exit = NodeId::new(self.count + id.index());
        let first = self.model.operations.next_id();
        let bundle = self.model.bundles.next_id();
        job.lots.iter().for_each(|lot| self.add_lot(lot, bundle, exit));
        let operations = self.model.operations.ids_from(first);
        if !operations.is_empty() {
            self.model.bundles.add(Bundle { operations, exit });
        }
        let cost = costs.of_job[id];
        let in_time_for = |time: Time| self.model_time(latest_kit(&self.shop.products[job.product], time));
        let due = in_time_for(cost.due);
        let limit = in_time_for(cost.limit.unwrap_or(Time::MAX));
        self.model.exits.push(Exit { cost, product: Some(job.product), due, limit, lead: Time::ZERO });
    }

    /// The node that a lot's pieces go to, and whether that may begin on the first of them.
    fn destination(&self, lot: &Lot, exit: NodeId) -> (NodeId, bool) {
        let kit = &self.rows.kits[self.rows.needs[lot.feeds].kit];
        // Portions that are committed have had their share of the kit.
        let waits = |parent: &LotId| self.committed.lots[*parent].0 == 0 && !self.routes[*parent].0.is_empty();
        match (kit.lots.iter().find(waits), kit.lots.get(0)) {
            (Some(parent), _) => (self.routes[parent].1, kit.kitting == Kitting::PerSublot),
            (None, Some(parent)) => (self.destination(&self.rows.lots[parent], exit).0, false),
            (None, None) => (exit, false),
        }
    }

    fn add_lot(&mut self, id: LotId, bundle: BundleId, exit: NodeId) {
        let lot = &self.rows.lots[id];
        let part = &self.shop.parts[lot.part];
        let (destination, streams_into_kit) = self.destination(lot, exit);
        let (steps, first_operation) = self.routes[id];
        let (_, committed_until) = self.committed.lots[id];
        let release = self.model_time(self.rows.jobs[lot.job].release.max(part.release()).max(committed_until));
        let first_node = if steps.is_empty() { destination } else { first_operation };
        self.model.releases[first_node] = Arrival::at(release.max(self.model.releases[first_node].last));

        let sublots = &self.rows.sublots[lot.sublots];
        let largest = sublots.iter().map(|sublot| sublot.quantity).max().unwrap_or(0);
        // At the edge of a gap, work of no length would end before it starts.
        let least_run = Time::from_ticks(matches!(*self.model.clocks, Clocks::Mixed { .. }).into());
        let route = &self.shop.steps[steps];
        for (position, step) in route.iter().enumerate() {
            let operation = self.model.operations.next_id();
            let is_last = position + 1 == route.len();
            let first_seat = self.model.seats.next_id();
            self.model.seats.extend(self.shop.choices_of(step).iter().zip(0..).map(|(choice, number)| Seat {
                operation,
                next: if is_last { destination } else { operation.plus(1) },
                bundle,
                machine: choice.machine,
                class: step.class,
                choice: number,
                streams: !is_last || streams_into_kit,
                setup: choice.setup,
                run: sublots.iter().map(|sublot| step.run(choice, sublot.quantity)).sum::<Time>().max(least_run),
                sublot_run: step.run(choice, largest).max(least_run),
                transfer: step.transfer.duration(),
                extras: self.pools.extras(self.shop, choice, part, sublots.len()).and_then(|extras| {
                    self.extras.push(extras);
                    NonZeroU32::new(self.extras.len() as u32)
                }),
            }));
            self.model.operations.add(Operation { seats: self.model.seats.ids_from(first_seat), inputs: 0 });
        }
    }
}
