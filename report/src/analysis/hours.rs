//! How much of a stretch of time a unit was closed, broken down, or able to work.

use lotstream_engine::{Operation, Schedule, Time};

/// A stretch of time in three parts that add up to it.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub closed: Time,
    pub broken: Time,
    pub working: Time,
}

pub(super) struct Hours<'a> {
    schedule: &'a Schedule,
    /// For each unit among those of all machines, in order of time.
    breakdowns: Vec<Vec<(Time, Time)>>,
}

impl<'a> Hours<'a> {
    pub fn new(schedule: &'a Schedule) -> Hours<'a> {
        let mut breakdowns = Vec::new();
        for (index, machine) in schedule.shop().machines().iter().enumerate() {
            let of_unit = |unit| schedule.chance().map(|_| schedule.breakdowns(index, unit).collect());
            breakdowns.extend((0..machine.count()).map(|unit| of_unit(unit).unwrap_or_default()));
        }
        Hours { schedule, breakdowns }
    }

    pub fn unit_count(&self) -> usize {
        self.breakdowns.len()
    }

    /// An operation's unit among those of all machines.
    pub fn unit_of(&self, operation: &Operation) -> usize {
        self.schedule.shop().machines()[operation.machine()].units().start + operation.unit()
    }

    /// 0 if the stretch ends before it begins.
    pub fn open(&self, machine: usize, from: Time, to: Time) -> Time {
        let machine = &self.schedule.shop().machines()[machine];
        machine.open_before(to.max(from)) - machine.open_before(from)
    }

    /// On the unit of this operation.
    pub fn stretch(&self, operation: &Operation, from: Time, to: Time) -> Stretch {
        let machine = operation.machine();
        let breakdowns = &self.breakdowns[self.unit_of(operation)];
        let first = breakdowns.partition_point(|&(_, repaired)| repaired <= from);
        let within = breakdowns[first..].iter().take_while(|&&(failed, _)| failed < to);
        let broken = within.map(|&(failed, repaired)| self.open(machine, failed.max(from), repaired.min(to))).sum();
        let open = self.open(machine, from, to);
        Stretch { closed: to.max(from) - from - open, broken, working: open - broken }
    }
}
