//! One window of a schedule as a model of its own, so that a move's cost does not grow with the shop.
//!
//! What lies before the window is fixed. Every arc that leaves it becomes an exit, which pays the
//! [`Outlook`]'s price for each tick, and more once its slack is used up.

use std::ops::Range;

use lotstream_engine::Time;
use rustc_hash::FxHashMap;

use super::ids::{Id, Ids, NodeId, SeatId, Table};
use super::model::{Arrival, Bundle, Entry, Exit, Model, Operation, Seat, Successor};
use super::outlook::Outlook;
use super::timing::{FAR, Forward, specialized};
use crate::search::cost::Cost;

/// How many jobs an exit is taken to delay once its slack is used up.
const JOBS_DELAYED: f64 = 10.0;

pub(super) struct Window {
    pub model: Model,
    pub list: Vec<Entry>,
    /// Each seat's id in the whole shop.
    original_seats: Table<SeatId, SeatId>,
}

impl Window {
    /// The operations at these positions of a timed and sorted list.
    pub fn cut(whole: &Model, list: &[Entry], positions: Range<usize>, outlook: &Outlook) -> Window {
        let mut before = Forward::default();
        specialized!(whole, before.run(whole, &mut list[..positions.start].to_vec()));
        let operation_of = |entry: &Entry| whole.seats[entry.seat].operation;
        // In this order, each bundle's operations are neighbours.
        let mut operations: Vec<NodeId> = list[positions.clone()].iter().map(operation_of).collect();
        operations.sort_unstable();

        let mut cutter = Cutter {
            whole,
            outlook,
            before: &before,
            end: positions.end,
            nodes: operations.iter().enumerate().map(|(index, &operation)| (operation, NodeId::new(index))).collect(),
            window: Window {
                model: Model {
                    operations: Table::filled(Operation::default(), operations.len()),
                    releases: operations.iter().map(|&operation| before.arrivals[operation]).collect(),
                    units: before.units.clone(),
                    floor: before.floor.clone(),
                    former: operations
                        .iter()
                        .filter_map(|operation| whole.former.get(operation.index()))
                        .copied()
                        .collect(),
                    only_worst: false,
                    ..whole.emptied()
                },
                list: Vec::new(),
                original_seats: Table::default(),
            },
        };
        let bundle_of = |operation: &NodeId| whole.seats[whole.operations[*operation].seats.start].bundle;
        operations.chunk_by(|a, b| bundle_of(a) == bundle_of(b)).for_each(|bundle| cutter.add_bundle(bundle));
        cutter.add_successors(list);

        let Cutter { nodes, mut window, .. } = cutter;
        let own_entry = |entry: &Entry| {
            let seats = window.model.operations[nodes[&operation_of(entry)]].seats;
            Entry { seat: seats.start.plus(whole.seats[entry.seat].choice.into()), ..*entry }
        };
        window.list = list[positions].iter().map(own_entry).collect();
        window
    }

    /// A list of this window, in the ids of the whole shop.
    pub fn restore(&self, list: &[Entry]) -> Vec<Entry> {
        list.iter().map(|entry| Entry { seat: self.original_seats[entry.seat], ..*entry }).collect()
    }
}

struct Cutter<'a> {
    whole: &'a Model,
    outlook: &'a Outlook,
    /// The pass over all that lies before the window.
    before: &'a Forward,
    /// The first position after the window.
    end: usize,
    /// The window's node for each of the whole shop's that it has.
    nodes: FxHashMap<NodeId, NodeId>,
    window: Window,
}

impl Cutter<'_> {
    fn add_bundle(&mut self, operations: &[NodeId]) {
        let bundle = self.window.model.bundles.next_id();
        let first = self.nodes[&operations[0]];
        let mut exit = None;
        for (id, offset) in operations.iter().zip(0..) {
            let operation = first.plus(offset);
            let seats = self.whole.operations[*id].seats;
            let next = self.destination(*id, self.whole.seats[seats.start].next);
            let model = &mut self.window.model;
            match model.operations.get_mut(next.index()) {
                Some(next) => next.inputs += 1,
                None => exit = exit.or(Some(next)),
            }
            let first_seat = model.seats.next_id();
            model.seats.extend(self.whole.seats[seats].iter().map(|&seat| Seat { operation, next, bundle, ..seat }));
            model.operations[operation].seats = model.seats.ids_from(first_seat);
            self.window.original_seats.extend(seats.iter());
        }
        let operations = Ids::new(first, first.plus(operations.len()));
        let exit = exit.expect("some operation of a bundle is its last");
        self.window.model.bundles.add(Bundle { operations, exit });
    }

    /// The window's node for the end of an operation's arc.
    fn destination(&mut self, operation: NodeId, next: NodeId) -> NodeId {
        if let Some(&node) = self.nodes.get(&next) {
            return node;
        }
        let job = next.index().checked_sub(self.whole.operations.len());
        if !self.whole.only_worst && job.is_some_and(|job| self.outlook.last_inputs[job] < self.end) {
            // The job is complete within the window, so its cost is exact.
            let node = self.add_exit(*self.whole.exit(next), self.before.arrivals[next]);
            self.nodes.insert(next, node);
            return node;
        }
        let latest = self.outlook.backward.latest[next];
        let lead = if self.whole.is_plain { Time::ZERO } else { latest.last - latest.first };
        let exit = Exit { lead, ..self.priced_exit(self.outlook.route_prices[operation], latest.last) };
        self.add_exit(exit, Arrival::default())
    }

    fn priced_exit(&self, price: f64, latest: Time) -> Exit {
        let typical = self.whole.cost_unit / self.whole.mean_operation;
        let cost = Cost { due: latest, price, weight: JOBS_DELAYED * typical + price, ..Cost::default() };
        // The limits of jobs beyond the window are in the latest times.
        let cost = Cost { limit: self.whole.has_limits.then_some(latest), ..cost };
        Exit {
            cost,
            product: None,
            due: latest,
            limit: if self.whole.has_limits { latest } else { FAR },
            lead: Time::ZERO,
        }
    }

    fn add_exit(&mut self, exit: Exit, release: Arrival) -> NodeId {
        self.window.model.exits.push(exit);
        self.window.model.releases.add(release)
    }

    /// Gives each unit that has work after the window an exit.
    fn add_successors(&mut self, list: &[Entry]) {
        let backward = &self.outlook.backward;
        let mut fronts = backward.fronts.clone();
        for (entry, &following) in list[..self.end].iter().zip(&backward.following) {
            fronts[entry.unit] = following;
        }
        for (unit, front) in fronts.entries() {
            let Some(entry) = list.get(front.position()) else { continue };
            let seat = self.whole.seats[entry.seat];
            let clock = self.whole.clock_of(seat.machine);
            let latest = clock.map_or(front.set_up_by, |clock| clock.latest_wall(front.set_up_by));
            let exit = self.priced_exit(self.outlook.unit_prices[front.position()], latest);
            let exit = self.add_exit(exit, Arrival::default());
            self.window.model.successors.push(Successor { unit, seat, exit });
        }
    }
}
