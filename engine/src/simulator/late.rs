//! How long each operation of a run can be held back without making any job later than allowed.
//!
//! Every unit keeps its order, and every resource passes from operation to operation as it did. One pass
//! from the end then gives the latest times. The replay that follows has the last word.

use std::collections::VecDeque;

use super::state::State;
use crate::constraints::calendar::Calendar;
use crate::model::amount::Amount;
use crate::model::ids::{Id, KitId, PlacementId, ResourceId, Table};
use crate::model::time::Time;
use crate::schedule::extras::Booking;
use crate::schedule::placement::Placement;
use crate::shop::step::Binding;

/// Each `max_wait` that a pass breaks pulls a later step forward, which takes another pass.
const MOST_PASSES: usize = 50;

/// The latest time at which work can begin that is to be done by `end`.
fn latest_begin(calendar: &Calendar, end: Time, work: Time) -> Time {
    let open = calendar.open_before(end.max(Time::ZERO)) - work;
    let begin = calendar.start_at(open.max(Time::ZERO));
    // Work of no length would wait for the end of a gap that it meets.
    if begin > end { calendar.start_at((open - Time::TICK).max(Time::ZERO)) } else { begin }
}

/// The same within one stretch of open time. It gives up at `earliest`.
fn latest_unbroken_begin(calendar: &Calendar, mut end: Time, work: Time, earliest: Time) -> Time {
    loop {
        let begin = latest_begin(calendar, end, work);
        end = calendar.open_until(begin);
        if begin <= earliest || begin + work <= end {
            return begin;
        }
    }
}

/// An operation must let go of something before another begins.
#[derive(Clone, Copy)]
struct Handover {
    to: PlacementId,
    /// Whether it does so at the end of its setup.
    after_setup: bool,
}

struct Slack<'a> {
    state: &'a State,
    /// For each operation, those that take over its unit and its resources.
    handovers: Table<PlacementId, Vec<Handover>>,
    next_steps: Table<PlacementId, Option<PlacementId>>,
    /// For each kit, the first operations of the sublots that wait for it.
    withdrawals: Table<KitId, Vec<PlacementId>>,
    /// The first operation of the load that each is in.
    leaders: Table<PlacementId, PlacementId>,
    /// When each operation's machine and resources are all open, if that is not the machine's own calendar.
    joint_calendars: Table<PlacementId, Option<usize>>,
    calendars: Vec<Calendar>,
    margin: Time,
}

/// For each placement of the last run, the latest time at which it can begin. No job then ends after its
/// due time less the margin, or after its present completion if that is later.
pub(super) fn latest_begins(state: &mut State, margin: Time) -> Table<PlacementId, Time> {
    let (joint_calendars, calendars) = joint_calendars(state);
    let count = state.placements.len();
    let mut slack = Slack {
        state,
        handovers: Table::filled(Vec::new(), count),
        next_steps: Table::filled(None, count),
        withdrawals: Table::filled(Vec::new(), state.layout.kits.len()),
        leaders: state.placements.ids().collect(),
        joint_calendars,
        calendars,
        margin,
    };
    slack.link_operations();
    slack.link_bookings();
    slack.settle()
}

fn joint_calendars(state: &mut State) -> (Table<PlacementId, Option<usize>>, Vec<Calendar>) {
    let shop = state.shop.tables();
    let mut pools: Table<PlacementId, Vec<ResourceId>> = Table::filled(Vec::new(), state.placements.len());
    for booking in &state.extras.bookings {
        pools[PlacementId::new(booking.operation)].push(ResourceId::new(booking.resource));
    }
    let mut numbers = rustc_hash::FxHashMap::default();
    let mut calendars = Vec::new();
    let number = |(placement, pools): (&Placement, &Vec<ResourceId>)| {
        let machine = shop.units[placement.unit].machine;
        *numbers.entry((machine, pools.clone())).or_insert_with(|| {
            let own = (machine, &shop.machines[machine].calendar);
            calendars.push(state.pools.joint_calendar(&shop.resources, own, pools.iter().copied())?.clone());
            Some(calendars.len() - 1)
        })
    };
    (state.placements.iter().zip(pools.iter()).map(number).collect(), calendars)
}

impl Slack<'_> {
    fn link_operations(&mut self) {
        let layout = &self.state.layout;
        for (id, placement) in self.state.placements.entries() {
            match placement.unit_before {
                Some(before) if placement.joined => self.leaders[id] = self.leaders[before],
                Some(before) => self.handovers[before].push(Handover { to: id, after_setup: false }),
                None => {}
            }
            let sublot = &layout.sublots[placement.sublot];
            if placement.step != sublot.steps.start {
                placement.route_before.into_iter().for_each(|before| self.next_steps[before] = Some(id));
            } else if let Some(kit) = layout.lots[sublot.lot].kit {
                self.withdrawals[kit].push(id);
            }
        }
    }

    /// Each booking takes what has lain free the longest, and so leaves the most room before it.
    fn link_bookings(&mut self) {
        let shop = self.state.shop.tables();
        let mut bookings: Vec<&Booking> = self.state.extras.bookings.iter().filter(|it| it.from < it.to).collect();
        bookings.sort_by_key(|booking| booking.from);
        // For each pool, its shares by the time at which they come free.
        let mut shares: Table<ResourceId, VecDeque<(Option<&Booking>, Amount)>> =
            shop.resources.iter().map(|pool| VecDeque::from([(None, pool.capacity())])).collect();
        for booking in bookings {
            let shares = &mut shares[ResourceId::new(booking.resource)];
            let mut missing = Amount::new(booking.count);
            while let Some((holder, amount)) = shares.front_mut().filter(|_| missing > Amount::ZERO) {
                if let Some(holder) = holder.filter(|holder| holder.operation != booking.operation) {
                    let from = PlacementId::new(holder.operation);
                    let after_setup = holder.to <= self.state.placements[from].start;
                    self.handovers[from].push(Handover { to: PlacementId::new(booking.operation), after_setup });
                }
                let taken = missing.min(*amount);
                missing = Amount(missing.0 - taken.0);
                *amount = Amount(amount.0 - taken.0);
                if *amount == Amount::ZERO {
                    shares.pop_front();
                }
            }
            let place = shares.partition_point(|(holder, _)| holder.is_none_or(|holder| holder.to <= booking.to));
            shares.insert(place, (Some(booking), Amount::new(booking.count)));
        }
    }

    /// Latest times only fall, and never below the present ones, so the passes come to rest.
    fn settle(&self) -> Table<PlacementId, Time> {
        let placements = &self.state.placements;
        let mut last_first: Vec<PlacementId> = placements.ids().collect();
        last_first.sort_by_key(|&id| std::cmp::Reverse((placements[id].setup_start, id)));
        let cap = |placement: &Placement| if self.is_fixed(placement) { placement.setup_start } else { Time::MAX };
        let mut begins: Table<PlacementId, Time> = placements.iter().map(cap).collect();
        for _ in 0..MOST_PASSES {
            let before = begins.clone();
            for &id in &last_first {
                let leader = self.leaders[id];
                let latest = self.latest(id, &begins).min(begins[id]);
                begins[leader] = begins[leader].min(latest).max(placements[leader].setup_start);
            }
            for &id in last_first.iter().rev() {
                let leader = self.leaders[id];
                let latest = self.latest_after_wait(id, &begins).unwrap_or(Time::MAX);
                begins[leader] = begins[leader].min(latest).max(placements[leader].setup_start);
            }
            if begins == before {
                break;
            }
        }
        self.leaders.iter().map(|&leader| begins[leader]).collect()
    }

    /// A sublot that is held back keeps its place in a buffer, for which others may be waiting.
    fn is_fixed(&self, placement: &Placement) -> bool {
        let shop = self.state.shop.tables();
        let sublot = &self.state.layout.sublots[placement.sublot];
        let terms = shop.terms(placement.step);
        if terms.binding != Binding::Free {
            return true;
        } else if placement.step == sublot.steps.start {
            let part = &shop.parts[self.state.layout.lots[sublot.lot].part];
            return part.stands_behind.is_some() || terms.max_wait_before.is_some();
        }
        let machine = |before: PlacementId| shop.units[self.state.placements[before].unit].machine;
        placement.route_before.is_some_and(|before| shop.machines[machine(before)].buffer.is_some())
    }

    fn calendar(&self, id: PlacementId) -> &Calendar {
        let shop = self.state.shop.tables();
        let own = &shop.machines[shop.units[self.state.placements[id].unit].machine].calendar;
        self.joint_calendars[self.leaders[id]].map_or(own, |number| &self.calendars[number])
    }

    /// The latest begin of an operation's load that all which follows the operation allows.
    fn latest(&self, id: PlacementId, begins: &Table<PlacementId, Time>) -> Time {
        let shop = self.state.shop.tables();
        let placement = &self.state.placements[id];
        let load = &self.state.placements[self.leaders[id]];
        let calendar = self.calendar(id);
        let taken_over = |after_setup: bool| {
            let handovers = self.handovers[id].iter().filter(|handover| handover.after_setup == after_setup);
            handovers.map(|handover| begins[self.leaders[handover.to]]).min()
        };
        let needed = self.needed_by(id, begins) - shop.steps[placement.step].transfer.duration();
        let end = taken_over(false).map_or(needed, |time| time.min(needed));
        let by_end = match shop.terms(placement.step).unbroken {
            true => latest_unbroken_begin(calendar, end, load.setup + load.run, load.setup_start),
            false => latest_begin(calendar, end, load.setup + load.run),
        };
        taken_over(true).map_or(by_end, |time| by_end.min(latest_begin(calendar, time, load.setup)))
    }

    /// When an operation's sublot must reach its next step or its kit.
    fn needed_by(&self, id: PlacementId, begins: &Table<PlacementId, Time>) -> Time {
        let placements = &self.state.placements;
        let begin = |other: PlacementId| begins[self.leaders[other]];
        if let Some(next) = self.next_steps[id] {
            return begin(next);
        }
        let sublot = &self.state.layout.sublots[placements[id].sublot];
        // The sublots that a kit released before this one came do not need it.
        let withdrawals = self.withdrawals[self.state.destination(placements[id].sublot)].iter().copied();
        let first_need = withdrawals.filter(|&other| placements[other].arrived >= sublot.ready).map(begin).min();
        first_need.unwrap_or_else(|| {
            let job = &self.state.layout.jobs[sublot.job];
            let product = &self.state.shop.tables().products[job.product];
            let deadline = job.due.map_or(job.completed, |due| job.completed.max(due - self.margin));
            latest_begin(&product.calendar, deadline, product.assembly).max(job.kitted)
        })
    }

    /// The latest begin that keeps the limit on the wait before an operation, if there is one.
    fn latest_after_wait(&self, id: PlacementId, begins: &Table<PlacementId, Time>) -> Option<Time> {
        let placements = &self.state.placements;
        let allowed = self.state.shop.tables().terms(placements[id].step).max_wait_before?;
        let before = placements[id].route_before?;
        let load = &placements[self.leaders[before]];
        // Its resources may not all have been needed throughout, so it is the machine's calendar that is safe.
        let shop = self.state.shop.tables();
        let calendar = &shop.machines[shop.units[load.unit].machine].calendar;
        let ends = calendar.finish(begins[self.leaders[before]], load.setup + load.run);
        let own_calendar = self.calendar(id);
        let starts = latest_begin(own_calendar, ends + allowed, Time::ZERO);
        Some(latest_begin(own_calendar, starts, placements[self.leaders[id]].setup))
    }
}
