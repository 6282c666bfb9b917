//! What a dispatch rule may see.

use crate::model::ids::{Id, ResourceId, SublotId, UnitId};
use crate::model::operation::{OperationId, Turn};
use crate::model::time::Time;
use crate::shop::features::Feature;
use crate::shop::machine::Machine;
use crate::shop::part::Part;
use crate::shop::product::Product;
use crate::shop::step::{Choice, Step};
use crate::shop::tables::Tables;
use crate::simulator::rows::{JobRow, Kit, LongestPath, Lot, Sublot};
use crate::simulator::state::State;
use crate::simulator::timing::Seat;

/// An operation in a machine's queue, as a [`Rule`](crate::Rule) sees it.
///
/// Work is run time without setups. A step with alternatives counts at its fastest machine, except
/// in [`run_time`](Self::run_time), where the machine is known.
#[derive(Clone, Copy)]
pub struct Candidate<'a> {
    pub(crate) state: &'a State,
    pub(crate) sublot: SublotId,
}

impl<'a> Candidate<'a> {
    #[inline]
    pub(crate) fn shop(&self) -> &'a Tables {
        self.state.shop.tables()
    }

    #[inline]
    fn row(&self) -> &'a Sublot {
        &self.state.layout.sublots[self.sublot]
    }

    #[inline]
    fn lot(&self) -> &'a Lot {
        &self.state.layout.lots[self.row().lot]
    }

    #[inline]
    fn job(&self) -> &'a JobRow {
        &self.state.layout.jobs[self.row().job]
    }

    #[inline]
    fn destination(&self) -> &'a Kit {
        &self.state.layout.kits[self.state.destination(self.sublot)]
    }

    #[inline]
    pub(crate) fn step(&self) -> &'a Step {
        &self.shop().steps[self.row().step]
    }

    #[inline]
    pub(crate) fn next_step(&self) -> Option<&'a Step> {
        let next = self.row().step.plus(1);
        (next < self.row().steps.end).then(|| &self.shop().steps[next])
    }

    #[inline]
    pub(crate) fn choice(&self) -> &'a Choice {
        &self.shop().choices[self.step().choices.start.plus(self.row().choice.into())]
    }

    /// The least setup on any available unit, and the first unit that has it.
    #[inline]
    fn least_setup(&self) -> (Time, UnitId) {
        let machine = self.machine();
        let class = self.step().class;
        let own = self.choice().setup;
        let setup_on = |unit: UnitId| (machine.setup(self.state.units[unit].class, class, own), unit);
        if machine.count() == 1 {
            return setup_on(machine.units.start);
        }
        let available = machine.units.iter().filter(|&unit| self.state.units[unit].available);
        available.map(setup_on).min().unwrap_or((own, machine.units.start))
    }

    /// Where it runs if it is chosen now.
    #[inline]
    pub(crate) fn best_seat(&self) -> Seat {
        let (_, unit) = self.least_setup();
        Seat { choice: *self.choice(), position: self.row().choice, unit }
    }

    /// Which operation it is.
    #[inline]
    pub fn id(&self) -> OperationId {
        self.state.operation_id(self.sublot, self.row().step)
    }

    /// Its turn in an order, with the machine left open. The turn numbers its sublot among all.
    #[inline]
    pub fn turn(&self) -> Turn {
        Turn::new(self.row().number as usize)
    }

    /// Its step's family.
    pub fn family(&self) -> Option<&'a str> {
        self.shop().classes.family(self.step().class)
    }

    /// Its product.
    #[inline]
    pub fn product(&self) -> &'a Product {
        &self.shop().products[self.job().product]
    }

    /// Its part.
    pub fn part(&self) -> &'a Part {
        &self.shop().parts[self.lot().part]
    }

    /// The machine that it waits for.
    #[inline]
    pub fn machine(&self) -> &'a Machine {
        &self.shop().machines[self.choice().machine]
    }

    /// The time of the decision.
    #[inline]
    pub fn now(&self) -> Time {
        self.state.now
    }

    /// When it joined this queue.
    #[inline]
    pub fn arrived(&self) -> Time {
        self.row().ready
    }

    /// The pieces in its sublot.
    #[inline]
    pub fn quantity(&self) -> u32 {
        self.row().quantity
    }

    /// Its run time on this machine.
    #[inline]
    pub fn run_time(&self) -> Time {
        self.step().run(self.choice(), self.quantity())
    }

    /// The setup that it would need if it started now.
    #[inline]
    pub fn setup(&self) -> Time {
        let (setup, _) = self.least_setup();
        setup
    }

    /// The steps that its sublot has left, this one included.
    #[inline]
    pub fn steps_left(&self) -> u32 {
        self.row().steps.end.since(self.row().step) as u32
    }

    /// The work left in its sublot, this step included.
    #[inline]
    pub fn work_left(&self) -> Time {
        self.row().work_left
    }

    /// The work of its sublot's whole route.
    #[inline]
    pub fn route_work(&self) -> Time {
        self.row().route_work
    }

    /// The work on its way to the finished product: its sublot's work left, the routes of the
    /// subassemblies above it, and the assembly.
    #[inline]
    pub fn path_left(&self) -> Time {
        self.row().work_left + self.lot().downstream
    }

    /// The work not yet started in its whole product, the assembly included.
    #[inline]
    pub fn product_work_left(&self) -> Time {
        self.job().work_left
    }

    /// The longest [`path_left`](Self::path_left) among its product's sublots that have work left.
    pub fn product_path_left(&self) -> Time {
        let path_of = |sublot: SublotId| {
            let other = Candidate { sublot, ..*self };
            LongestPath { work: if other.work_left() > Time::ZERO { other.path_left() } else { Time::ZERO }, sublot }
        };
        // Paths only shrink, so the longest stays the longest while its own sublot waits.
        let job = self.job();
        if job.longest_path.get().is_none_or(|known| path_of(known.sublot) != known) {
            job.longest_path.set(job.sublots.iter().map(path_of).max());
        }
        job.longest_path.get().map_or(Time::ZERO, |longest| longest.work).max(self.product().assembly)
    }

    /// The work of its next step, 0 at the end of the route.
    #[inline]
    pub fn next_run_time(&self) -> Time {
        self.next_step().map_or(Time::ZERO, |next| next.least_run(self.quantity()))
    }

    /// WINQ: the run time that waits at its next step's machine, for each unit there. With
    /// alternatives it is the least of them, and at the end of the route it is 0.
    #[inline]
    pub fn work_in_next_queue(&self) -> Time {
        let backlogs = &self.state.backlogs;
        let queued =
            |choice: &Choice| backlogs[choice.machine].run.shared_by(self.shop().machines[choice.machine].count());
        match self.next_step() {
            None => Time::ZERO,
            Some(next) if next.choices.len() == 1 && !self.state.shop.uses(Feature::Groups) => {
                backlogs[next.machine].run
            }
            Some(next) => self.shop().choices_of(next).iter().map(queued).min().unwrap_or_default(),
        }
    }

    /// The number of operations in this queue, itself included.
    #[inline]
    pub fn queue_length(&self) -> u32 {
        self.state.backlogs[self.choice().machine].operations
    }

    /// The run time of the operations in this queue, its own included.
    #[inline]
    pub fn queue_work(&self) -> Time {
        self.state.backlogs[self.choice().machine].run
    }

    /// When its product was released, or arrived.
    #[inline]
    pub fn release(&self) -> Time {
        self.job().release
    }

    /// When its product is due.
    #[inline]
    pub fn due(&self) -> Option<Time> {
        self.job().due
    }

    /// Its product's weight.
    #[inline]
    pub fn weight(&self) -> f64 {
        self.job().weight.as_f64()
    }

    /// The number of parts in the kit that its part goes into.
    pub fn kit_size(&self) -> u32 {
        self.destination().needs.len() as u32
    }

    /// How many of those parts the kit still lacks, its own included.
    #[inline]
    pub fn parts_missing(&self) -> u32 {
        self.destination().missing
    }

    /// How much is free and on shift of the scarcest resource that it needs, alternatives included.
    /// `None` if it needs none.
    pub fn free_resources(&self) -> Option<f64> {
        let free = |&pool: &ResourceId| {
            let is_on_shift = self.shop().resources[pool].calendar.next_open(self.now()) == self.now();
            if is_on_shift { self.state.pools.free(pool).as_f64().max(0.0) } else { 0.0 }
        };
        self.shop().needs_of(self.choice()).iter().map(|need| need.options.iter().map(free).sum()).reduce(f64::min)
    }

    /// The free places in the buffer that it goes into after this step. `None` if there is no limit, as
    /// after its last step.
    pub fn buffer_room(&self) -> Option<u32> {
        self.next_step().and(self.machine().buffer)?;
        self.state.buffers.room(self.choice().machine)
    }

    /// On a batch machine: the share of a load, up to 1, that it and the waiting sublots of its kind could fill.
    pub fn load_fill(&self) -> Option<f64> {
        let capacity = self.machine().capacity?;
        let queued = self.state.queued_space.get(&(self.choice().machine, self.step().class))?;
        Some((queued.as_f64() / capacity.as_f64()).min(1.0))
    }

    /// The time until its run must start to keep the `max_wait` of the step before, if that has one.
    /// It is negative once that is too late.
    pub fn wait_left(&self) -> Option<Time> {
        self.state.wait_limit(self.sublot).map(|(since, allowed)| since + allowed - self.now())
    }

    /// A number in `[0, 1)` that depends only on the seed and the operation.
    pub fn random(&self) -> f64 {
        let row = self.row();
        // Counted along its part's steps, as the rows of a drawn route are no fixed ones.
        let step = self.part().steps.start.plus(row.step.since(row.steps.start));
        self.state.chance.lottery(row.number as usize, step.index())
    }
}
