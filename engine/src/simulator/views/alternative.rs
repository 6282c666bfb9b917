//! What a routing rule may see.

use super::candidate::Candidate;
use crate::model::time::Time;
use crate::shop::machine::Machine;
use crate::shop::part::Part;
use crate::shop::step::Choice;
use crate::simulator::rows::{Backlog, UnitState};

/// One of the machines that could do a sublot's step, as a [`Routing`](crate::Routing) rule sees it.
#[derive(Clone, Copy)]
pub struct Alternative<'a> {
    pub(crate) operation: Candidate<'a>,
    pub(crate) choice: Choice,
}

impl<'a> Alternative<'a> {
    fn backlog(&self) -> &'a Backlog {
        &self.operation.state.backlogs[self.choice.machine]
    }

    fn units(&self) -> &'a [UnitState] {
        &self.operation.state.units[self.machine().units]
    }

    /// The machine.
    pub fn machine(&self) -> &'a Machine {
        &self.operation.shop().machines[self.choice.machine]
    }

    /// The part that is being routed.
    pub fn part(&self) -> &'a Part {
        self.operation.part()
    }

    /// The time of the decision.
    pub fn now(&self) -> Time {
        self.operation.now()
    }

    /// The sublot's run time on this machine.
    pub fn run_time(&self) -> Time {
        self.operation.step().run(&self.choice, self.operation.quantity())
    }

    /// The setup that it would need after the last operation to join this queue or, if the queue is
    /// empty, on the unit where it is least.
    pub fn setup(&self) -> Time {
        let after = |previous| self.machine().setup(previous, self.operation.step().class, self.choice.setup);
        match self.backlog().operations {
            0 => self.units().iter().map(|unit| after(unit.class)).min().unwrap_or_default(),
            _ => after(self.backlog().last_class),
        }
    }

    /// The number of operations that wait for this machine.
    pub fn queue_length(&self) -> u32 {
        self.backlog().operations
    }

    /// Their run time.
    pub fn queue_work(&self) -> Time {
        self.backlog().run
    }

    /// When the sublot would be done here if the queue were served as it arrived, by planned times
    /// and the machine's calendar.
    pub fn expected_finish(&self) -> Time {
        let now = self.now();
        let units = self.units();
        let free = |unit: &UnitState| if unit.in_hand.is_none() { now } else { unit.expected_free.max(now) };
        let first_free = units.iter().map(free).min().unwrap_or(now);

        let backlog = self.backlog();
        let idle_units = units.iter().filter(|unit| unit.in_hand.is_none()).count();
        let gets_an_idle_unit = (backlog.operations as usize) < idle_units;
        let ahead = if gets_an_idle_unit { Time::ZERO } else { (backlog.run + backlog.setup).shared_by(units.len()) };
        self.machine().calendar.finish(first_free, ahead + self.setup() + self.run_time())
    }
}
