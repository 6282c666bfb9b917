//! What rules may see: read-only views of the running shop, in planned times.

use super::state::{NONE, State, Sublot};
use crate::shop::{Choice, Step};
use crate::{Machine, Part, Product, Time};

/// An operation in a machine's queue, as a [`Rule`](crate::Rule) sees it.
///
/// Work is run time without setups. A step with alternatives counts at its fastest machine, except
/// in [`run_time`](Self::run_time), where the machine is known.
#[derive(Clone, Copy)]
pub struct Candidate<'a> {
    pub(super) state: &'a State,
    pub(super) index: u32,
}

impl<'a> Candidate<'a> {
    #[inline]
    fn row(&self) -> &'a Sublot {
        &self.state.sublots[self.index as usize]
    }

    #[inline]
    fn job(&self) -> &'a super::JobRow {
        &self.state.jobs[self.row().job as usize]
    }

    #[inline]
    fn step(&self) -> &'a Step {
        &self.state.shop.steps()[self.row().step as usize]
    }

    #[inline]
    pub(super) fn next_step(&self) -> Option<&'a Step> {
        let row = self.row();
        (row.step + 1 < row.end_step).then(|| &self.state.shop.steps()[row.step as usize + 1])
    }

    #[inline]
    pub(super) fn choice(&self) -> &'a Choice {
        &self.state.shop.0.choices[self.step().first_choice as usize + usize::from(self.row().choice)]
    }

    /// Of the available units, the first with the least setup; and that setup.
    #[inline]
    pub(super) fn best_unit(&self) -> (i64, usize) {
        let (machine, class, own) = (self.machine(), self.step().class, self.choice().setup);
        let setup_on = |unit: usize| (machine.setup(self.state.units[unit].class, class, own), unit);
        if machine.count() == 1 {
            return setup_on(machine.units.start);
        }
        machine
            .units()
            .filter(|&unit| self.state.units[unit].available)
            .map(setup_on)
            .min()
            .unwrap_or((own, machine.units.start))
    }

    /// Its sublot, numbered as in a [`Turn`](crate::Turn).
    #[doc(hidden)]
    #[inline]
    pub fn sublot(&self) -> usize {
        self.index as usize
    }

    /// Its part of its job, numbered in file order.
    #[doc(hidden)]
    #[inline]
    pub fn lot(&self) -> usize {
        self.row().lot as usize
    }

    /// Its product.
    #[inline]
    pub fn product(&self) -> &'a Product {
        &self.state.shop.products()[self.job().product as usize]
    }

    /// Its part.
    pub fn part(&self) -> &'a Part {
        &self.state.shop.parts()[self.state.lots[self.row().lot as usize].part as usize]
    }

    /// The machine that it waits for.
    #[inline]
    pub fn machine(&self) -> &'a Machine {
        &self.state.shop.machines()[self.choice().machine as usize]
    }

    /// The time of the decision.
    #[inline]
    pub fn now(&self) -> Time {
        Time(self.state.now)
    }

    /// When it joined this queue.
    #[inline]
    pub fn arrived(&self) -> Time {
        Time(self.row().ready)
    }

    /// The pieces in its sublot.
    #[inline]
    pub fn quantity(&self) -> u32 {
        self.row().quantity
    }

    /// Its run time on this machine.
    #[inline]
    pub fn run_time(&self) -> Time {
        Time(self.step().run(self.choice(), self.quantity()))
    }

    /// The setup that it would need if it started now.
    #[inline]
    pub fn setup(&self) -> Time {
        Time(self.best_unit().0)
    }

    /// The steps that its sublot has left, this one included.
    #[inline]
    pub fn steps_left(&self) -> u32 {
        self.row().end_step - self.row().step
    }

    /// The work left in its sublot, this step included.
    #[inline]
    pub fn work_left(&self) -> Time {
        Time(self.row().work_left)
    }

    /// The work of its sublot's whole route.
    #[inline]
    pub fn route_work(&self) -> Time {
        Time(self.row().route_work)
    }

    /// The work on its way to the finished product: its sublot's work left, the routes of the
    /// subassemblies above it, and the assembly.
    #[inline]
    pub fn path_left(&self) -> Time {
        Time(self.row().work_left + self.state.lots[self.row().lot as usize].downstream)
    }

    /// The work not yet started in its whole product, the assembly included.
    #[inline]
    pub fn product_work_left(&self) -> Time {
        Time(self.job().work_left)
    }

    /// The longest [`path_left`](Self::path_left) among its product's sublots that have work left.
    pub fn product_path_left(&self) -> Time {
        let job = self.job();
        let path = |index: u32| {
            let other = Candidate { index, ..*self };
            if other.row().work_left > 0 { other.path_left().0 } else { 0 }
        };
        let (mut longest, holder) = job.longest_path.get();
        if holder == NONE || path(holder) != longest {
            job.longest_path.set(job.sublots.clone().map(|index| (path(index), index)).max().unwrap_or((0, NONE)));
            longest = job.longest_path.get().0;
        }
        Time(longest).max(self.product().assembly)
    }

    /// The work of its next step, 0 at the end of the route.
    #[inline]
    pub fn next_run_time(&self) -> Time {
        Time(self.next_step().map_or(0, |next| next.least_run(self.quantity())))
    }

    /// WINQ: the run time that waits at its next step's machine, for each unit there. With
    /// alternatives it is the least of them, and at the end of the route it is 0.
    #[inline]
    pub fn work_in_next_queue(&self) -> Time {
        let (shop, backlogs) = (&self.state.shop, &self.state.backlogs);
        let queued = |choice: &Choice| {
            backlogs[choice.machine as usize].run / shop.machines()[choice.machine as usize].count() as i64
        };
        Time(match self.next_step() {
            None => 0,
            Some(next) if next.choice_count == 1 && !shop.features().groups => backlogs[next.machine as usize].run,
            Some(next) => shop.choices(next).iter().map(queued).min().unwrap_or(0),
        })
    }

    /// The number of operations in this queue, itself included.
    #[inline]
    pub fn queue_length(&self) -> u32 {
        self.state.backlogs[self.choice().machine as usize].operations
    }

    /// The run time of the operations in this queue, its own included.
    #[inline]
    pub fn queue_work(&self) -> Time {
        Time(self.state.backlogs[self.choice().machine as usize].run)
    }

    /// When its product was released, or arrived.
    #[inline]
    pub fn release(&self) -> Time {
        Time(self.job().release)
    }

    /// When its product is due.
    #[inline]
    pub fn due(&self) -> Option<Time> {
        self.job().due.map(Time)
    }

    /// Its product's weight.
    #[inline]
    pub fn weight(&self) -> f64 {
        Time(self.job().weight).as_f64()
    }

    /// The number of parts in the kit that its part goes into.
    pub fn kit_size(&self) -> u32 {
        self.part().parent.map_or(self.job().kit_size, |parent| self.state.shop.parts()[parent].components.len() as u32)
    }

    /// How many of those parts the kit still lacks, its own included.
    #[inline]
    pub fn parts_missing(&self) -> u32 {
        let parent = self.state.lots[self.row().lot as usize].parent;
        self.state.lots.get(parent as usize).map_or(self.job().parts_missing, |lot| lot.components_missing)
    }

    /// A number in `[0, 1)` that depends only on the seed and the operation.
    pub fn random(&self) -> f64 {
        self.state.chance.lottery(self.index as usize, self.row().step as usize)
    }
}

/// One of the machines that could do a sublot's step, as a [`Routing`](crate::Routing) rule sees it.
#[derive(Clone, Copy)]
pub struct Alternative<'a> {
    pub(super) state: &'a State,
    pub(super) index: u32,
    pub(super) choice: Choice,
}

impl<'a> Alternative<'a> {
    fn operation(&self) -> Candidate<'a> {
        Candidate { state: self.state, index: self.index }
    }

    fn backlog(&self) -> &'a super::state::Backlog {
        &self.state.backlogs[self.choice.machine as usize]
    }

    /// The machine.
    pub fn machine(&self) -> &'a Machine {
        &self.state.shop.machines()[self.choice.machine as usize]
    }

    /// The part that is being routed.
    pub fn part(&self) -> &'a Part {
        self.operation().part()
    }

    /// The time of the decision.
    pub fn now(&self) -> Time {
        Time(self.state.now)
    }

    /// The sublot's run time on this machine.
    pub fn run_time(&self) -> Time {
        Time(self.operation().step().run(&self.choice, self.operation().quantity()))
    }

    /// The setup that it would need after the last operation to join this queue or, if the queue is
    /// empty, on the unit where it is least.
    pub fn setup(&self) -> Time {
        let (machine, class) = (self.machine(), self.operation().step().class);
        let after = |previous: u32| machine.setup(previous, class, self.choice.setup);
        Time(match self.backlog().operations {
            0 => self.state.units[machine.units()].iter().map(|unit| after(unit.class)).min().unwrap_or(0),
            _ => after(self.backlog().last_class),
        })
    }

    /// The number of operations that wait for this machine.
    pub fn queue_length(&self) -> u32 {
        self.backlog().operations
    }

    /// Their run time.
    pub fn queue_work(&self) -> Time {
        Time(self.backlog().run)
    }

    /// When the sublot would be done here if the queue were served as it arrived, by planned times
    /// and the machine's calendar.
    pub fn expected_finish(&self) -> Time {
        let (machine, backlog, now) = (self.machine(), self.backlog(), self.state.now);
        let units = &self.state.units[machine.units()];
        let free = |unit: &super::state::Unit| if unit.in_hand == NONE { now } else { unit.expected_free.max(now) };
        let idle = units.iter().filter(|unit| unit.in_hand == NONE).count();
        let ahead =
            if (backlog.operations as usize) < idle { 0 } else { (backlog.run + backlog.setup) / units.len() as i64 };
        let first_free = units.iter().map(free).min().unwrap_or(now);
        Time(machine.calendar.finish(first_free, ahead + self.setup().0 + self.run_time().0))
    }
}
