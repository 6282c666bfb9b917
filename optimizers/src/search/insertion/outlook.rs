//! What the rest of a schedule makes of a change in one window: how much slack each arc has, and
//! what a tick is worth on it.
//!
//! A late job's weight flows back along its critical path, and the sum on an arc is that arc's price.
//! Paths that are nearly critical would take over after a small gain, so they get a share of the flow.

use lotstream_engine::Time;

use super::ids::{Id, NodeId, Table};
use super::model::{Entry, Exit, Model};
use super::timing::{Backward, Forward, specialized};

/// The slack, in mean operations, at which an arc gets a quarter of the share of a critical one.
const ARC_REACH: f64 = 1.0;
/// And at which a job that is on time has a quarter of the price of a late one.
const DUE_REACH: f64 = 2.0;

pub(super) struct Outlook {
    /// With every job's deadline where it is due, or is complete now.
    pub backward: Backward,
    /// For each operation, the price of its arc to the next node.
    pub route_prices: Table<NodeId, f64>,
    /// For each position in the list, the price of the arc from the operation before it on its unit.
    pub unit_prices: Vec<f64>,
    /// For each exit, the last position in the list that leads to it.
    pub last_inputs: Vec<usize>,
}

impl Outlook {
    /// `forward` must hold the pass over the list.
    pub fn new(model: &Model, list: &[Entry], forward: &Forward) -> Outlook {
        let times: Vec<Time> = forward.exit_times(model).collect();
        let lateness = times.iter().zip(&model.exits).map(|(&time, exit)| time - exit.due);
        let free_lateness = if model.only_worst { lateness.max().unwrap_or_default() } else { Time::ZERO };
        let mut backward = Backward::new(model);
        for (node, &time) in model.exit_nodes().iter().zip(&times) {
            backward.set_deadline(model, node, model.exit(node).free_until(time, free_lateness));
        }
        specialized!(model, backward.run(model, list));

        let exit_prices = exit_prices(model, &times, free_lateness);
        let mut outlook = Outlook {
            backward,
            route_prices: Table::filled(0.0, model.operations.len()),
            unit_prices: vec![0.0; list.len()],
            last_inputs: vec![0; times.len()],
        };
        for (position, entry) in list.iter().enumerate() {
            if let Some(exit) = model.seats[entry.seat].next.index().checked_sub(model.operations.len()) {
                outlook.last_inputs[exit] = position;
            }
        }
        outlook.spread_prices(model, list, &times, &exit_prices);
        outlook
    }

    fn spread_prices(&mut self, model: &Model, list: &[Entry], exit_times: &[Time], exit_prices: &[f64]) {
        let reach = ARC_REACH * model.mean_operation;
        let share = |slack: Time| closeness(slack, reach);
        let mut positions = Table::filled(0, model.operations.len());
        for (position, entry) in list.iter().enumerate() {
            positions[model.seats[entry.seat].operation] = position;
        }

        // First each arc's share, and the sum of the shares into each node.
        let mut totals: Table<NodeId, f64> = Table::filled(f64::MIN_POSITIVE, model.releases.len());
        for (entry, following) in list.iter().zip(&self.backward.following) {
            let seat = &model.seats[entry.seat];
            let slack = match positions.get(seat.next.index()).map(|&position| &list[position]) {
                None => exit_times[seat.next.index() - model.operations.len()] - entry.end,
                Some(next) if seat.streams => {
                    let by_first = next.start - (entry.start + entry.setup + seat.sublot_run);
                    by_first.min(next.end - model.seats[next.seat].sublot_run - entry.end)
                }
                Some(next) => next.start - entry.end,
            };
            self.route_prices[seat.operation] = share(slack - seat.transfer);
            totals[seat.next] += self.route_prices[seat.operation];
            totals[seat.operation] += share(entry.start - model.releases[seat.operation].last);
            if let Some(next) = list.get(following.position()) {
                self.unit_prices[following.position()] = share(next.start - entry.end);
                totals[model.seats[next.seat].operation] += self.unit_prices[following.position()];
            }
        }

        // Then, from the end, what flows into each node for each unit of share.
        let mut flows = totals;
        for (node, price) in model.exit_nodes().iter().zip(exit_prices) {
            flows[node] = price / flows[node];
        }
        for (position, entry) in list.iter().enumerate().rev() {
            let seat = &model.seats[entry.seat];
            self.route_prices[seat.operation] *= flows[seat.next];
            let by_unit = self.unit_prices.get(self.backward.following[position].position()).copied().unwrap_or(0.0);
            flows[seat.operation] = (self.route_prices[seat.operation] + by_unit) / flows[seat.operation];
            self.unit_prices[position] *= flows[seat.operation];
        }
    }
}

/// 1 with no slack, and a quarter at `reach`.
fn closeness(slack: Time, reach: f64) -> f64 {
    let distance = 1.0 + slack.ticks().max(0) as f64 / reach;
    1.0 / (distance * distance)
}

/// What a tick of the model's time is worth at each exit. A job that is only just on time is worth
/// something too: with slack, it could make way for others.
fn exit_prices(model: &Model, times: &[Time], free_lateness: Time) -> Vec<f64> {
    let wall_per_tick = model.cost_unit / model.mean_urgency / model.mean_operation;
    let reach = DUE_REACH * model.mean_operation;
    let price = |(&time, exit): (&Time, &Exit)| {
        let lateness = time - exit.due - free_lateness;
        let cost = &exit.cost;
        let marginal = if lateness <= Time::ZERO {
            cost.urgency() * closeness(Time::ZERO - lateness, reach)
        } else {
            cost.weight + f64::from(cost.penalty > 0.0) * closeness(lateness, cost.penalty.max(1.0) / wall_per_tick)
        };
        (cost.price + cost.slip + marginal) * wall_per_tick
    };
    times.iter().zip(&model.exits).map(price).collect()
}
