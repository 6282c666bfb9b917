//! How machines and resources spent their time, and how full the loads of batch machines were.

use super::extras::WaitReason;
use super::record::Schedule;
use crate::constraints::calendar::Calendar;
use crate::model::amount::Amount;
use crate::model::ids::{Id, MachineId, PlacementId, Table, UnitId};
use crate::model::time::Time;

/// How a machine spent the time from `now` up to the makespan, as a mean over its units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Load {
    /// On shift and not under maintenance. `run`, `setup`, `broken` and `idle` add up to this.
    pub open: Time,
    /// Running.
    pub run: Time,
    /// Setting up.
    pub setup: Time,
    /// Broken down.
    pub broken: Time,
    /// Not working, for whatever reason.
    pub idle: Time,
    /// The part of `idle` in which a finished sublot had nowhere to go.
    pub blocked: Time,
    /// The part of `idle` in which it had work, but a resource was busy or away.
    pub waiting: Time,
}

impl Load {
    /// One of its times as a share of the open time, 0 if it never opened.
    pub fn share(&self, time: Time) -> f64 {
        if self.open > Time::ZERO { time.as_f64() / self.open.as_f64() } else { 0.0 }
    }
}

/// How a resource spent the time from `now` up to the makespan, as a mean over its count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ResourceLoad {
    /// On shift and not away.
    pub open: Time,
    /// The part of that in which an operation held it.
    pub busy: Time,
}

/// One load of a batch machine.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Batch {
    /// Its members, as indices into [`Schedule::operations`].
    pub operations: Vec<usize>,
    /// The share of the machine's capacity that they take.
    pub fill: f64,
}

/// Sums over a machine's units.
#[derive(Clone, Copy, Default)]
struct Spent {
    run: Time,
    setup: Time,
    blocked: Time,
    waiting: Time,
}

impl Schedule {
    /// The open time between two instants that lies after `now`.
    fn open_between(&self, calendar: &Calendar, from: Time, to: Time) -> Time {
        let from = from.max(self.shop.now());
        calendar.open_before(to.max(from)) - calendar.open_before(from)
    }

    /// Each machine's load, in file order.
    pub fn loads(&self) -> Vec<Load> {
        let machines = &self.shop.tables().machines;
        let spent = self.time_spent();
        let makespan = self.makespan();
        let loads = machines.entries().map(|(id, machine)| {
            let open = self.open_between(&machine.calendar, Time::ZERO, makespan);
            let run = spent[id].run.shared_by(machine.count());
            let setup = spent[id].setup.shared_by(machine.count());
            let broken = self.mean_broken_time(id);
            let idle = open - run - setup - broken;
            // The means are rounded, so their parts could exceed the whole by a tick.
            let blocked = spent[id].blocked.shared_by(machine.count()).min(idle).max(Time::ZERO);
            let waiting = spent[id].waiting.shared_by(machine.count()).min(idle - blocked).max(Time::ZERO);
            Load { open, run, setup, broken, idle, blocked, waiting }
        });
        loads.collect()
    }

    fn time_spent(&self) -> Table<MachineId, Spent> {
        let machines = &self.shop.tables().machines;
        let mut spent: Table<MachineId, Spent> = Table::filled(Spent::default(), machines.len());
        let breakdowns = self.breakdowns_if_waiting();
        for (id, operation) in self.operations.entries().filter(|(_, operation)| !operation.joined) {
            let machine = &machines[operation.machine];
            let outages = breakdowns.get(machine.units().start + operation.unit()).map_or(&[][..], Vec::as_slice);
            // A unit may break down while it waits, and that counts as broken.
            let open = |from: Time, to: Time| {
                let ahead = &outages[outages.partition_point(|&(_, repaired)| repaired <= from)..];
                let within = ahead.iter().take_while(|&&(failed, _)| failed < to);
                let broken = within.map(|&(failed, repaired)| {
                    self.open_between(&machine.calendar, failed.max(from), repaired.min(to))
                });
                self.open_between(&machine.calendar, from, to) - broken.sum()
            };
            let spent = &mut spent[operation.machine];
            spent.run += operation.run_time;
            spent.setup += operation.setup_time;
            let mut paused = Time::ZERO;
            // Work also pauses while a resource that it holds is off shift.
            let resources = &self.shop.resources();
            if self.bookings_of(id.index()).iter().any(|booking| !resources[booking.resource].calendar.never_closes()) {
                paused = open(operation.setup_start, operation.end) - operation.setup_time - operation.run_time;
            }
            for wait in self.waits_of(id.index()) {
                let length = open(wait.from, wait.to);
                match wait.reason {
                    WaitReason::Blocked => spent.blocked += length,
                    WaitReason::Resource(_) => spent.waiting += length,
                    _ => {}
                }
                if (operation.setup_start..operation.start).contains(&wait.from) {
                    paused -= length;
                }
            }
            spent.waiting += paused.max(Time::ZERO);
        }
        spent
    }

    /// Those of each unit among all machines. Empty in a shop whose units never wait.
    fn breakdowns_if_waiting(&self) -> Vec<Vec<(Time, Time)>> {
        let machines = self.shop.machines().iter().enumerate().filter(|_| self.shop.tables().is_coupled());
        let units = machines.flat_map(|(index, machine)| (0..machine.count()).map(move |unit| (index, unit)));
        units.map(|(machine, unit)| self.breakdowns(machine, unit).collect()).collect()
    }

    /// In open time, as a mean over the machine's units.
    fn mean_broken_time(&self, id: MachineId) -> Time {
        let machine = &self.shop.tables().machines[id];
        if machine.breakdowns.is_none() {
            return Time::ZERO;
        }
        let length = |(from, to): (Time, Time)| self.open_between(&machine.calendar, from, to);
        let broken_on = |unit: usize| self.breakdowns(id.index(), unit).map(length).sum::<Time>();
        (0..machine.count()).map(|unit| broken_on(unit).shared_by(machine.count())).sum()
    }

    /// Each resource's load, in file order.
    pub fn resource_loads(&self) -> Vec<ResourceLoad> {
        let resources = self.shop.resources();
        let makespan = self.makespan();
        let unused = |calendar: &Calendar| ResourceLoad {
            open: self.open_between(calendar, Time::ZERO, makespan),
            busy: Time::ZERO,
        };
        let mut loads: Vec<ResourceLoad> = resources.iter().map(|resource| unused(&resource.calendar)).collect();
        for booking in self.bookings() {
            let resource = &resources[booking.resource];
            let held = self.open_between(&resource.calendar, booking.from, booking.to);
            loads[booking.resource].busy += Amount::new(booking.count).share_of(held, resource.capacity());
        }
        loads
    }

    /// The loads of all batch machines, in the order in which they begin.
    pub fn batches(&self) -> Vec<Batch> {
        let shop = self.shop.tables();
        let mut batches: Vec<Batch> = Vec::new();
        let mut latest: Table<UnitId, usize> = Table::filled(0, shop.units.len());
        for (id, operation) in self.operations.entries() {
            let machine = &shop.machines[operation.machine];
            if machine.capacity.is_none() {
                continue;
            }
            let latest = &mut latest[machine.units.start.plus(operation.unit())];
            if !operation.joined {
                *latest = batches.len();
                batches.push(Batch { operations: Vec::new(), fill: 0.0 });
            }
            batches[*latest].operations.push(id.index());
        }
        for batch in &mut batches {
            let members = || batch.operations.iter().map(|&index| &self.operations[PlacementId::new(index)]);
            let taken = members()
                .fold(Amount::ZERO, |sum, member| sum + shop.parts[member.id.part].space.times(member.quantity));
            let capacity = members().find_map(|member| shop.machines[member.machine].capacity).unwrap_or(taken);
            batch.fill = taken.as_f64() / capacity.as_f64();
        }
        batches
    }
}
