//! The event loop. At each instant all events are applied, then sublots with alternatives are
//! routed in file order, then each idle machine chooses in file order.

use super::agenda::{Agenda, Due};
use super::observer::{Decision, Event, Floor, Observer};
use super::queues::Queues;
use super::state::{Backlog, NONE, State};
use super::{Alternative, Candidate};
use crate::shop::{Choice, Step};
use crate::{Routing, Rule};

/// Buffers that are kept from run to run.
#[derive(Default)]
pub(super) struct Workspace {
    agenda: Agenda,
    queues: Queues,
    /// The machines that may be able to start something at this instant.
    stirred: Vec<u32>,
    unrouted: Vec<u32>,
    /// Each machine's last wake-up call, so that it gets no second one for the same time.
    wakes: Vec<i64>,
    finished_cleanly: bool,
}

pub(super) struct Dispatcher<'a, 'o, const PLAIN: bool> {
    state: &'a mut State,
    work: &'a mut Workspace,
    rule: &'a dyn Rule,
    routing: &'a dyn Routing,
    observer: Option<&'o mut dyn Observer>,
}

impl<'a, 'o, const PLAIN: bool> Dispatcher<'a, 'o, PLAIN> {
    pub fn new(
        state: &'a mut State,
        work: &'a mut Workspace,
        rule: &'a dyn Rule,
        routing: &'a dyn Routing,
        observer: Option<&'o mut dyn Observer>,
    ) -> Self {
        state.reset();
        state.reset_kits();
        state.backlogs.fill(Backlog::default());
        state.placements.reserve(state.operations);
        work.queues.prepare(state, rule.ranking(&state.shop), std::mem::take(&mut work.finished_cleanly));
        work.agenda.clear();
        work.stirred.clear();
        work.unrouted.clear();
        work.wakes.clear();
        work.wakes.resize(state.backlogs.len(), -1);
        Dispatcher { state, work, rule, routing, observer }
    }

    pub fn run(mut self) {
        let shop = self.state.shop.clone();
        let steps = shop.steps();
        let release_of = |state: &State, rank: usize| {
            state.jobs_by_release.get(rank).map_or(i64::MAX, |&job| state.jobs[job as usize].release)
        };
        let (mut released, mut next_release) = (0, release_of(self.state, 0));
        loop {
            let now = self.work.agenda.next_time().min(next_release);
            if now == i64::MAX {
                break;
            }
            self.state.now = now;
            while let Some(due) = self.work.agenda.pop_at(now) {
                match due {
                    Due::Finish(unit) => self.finish(unit, steps),
                    _ if PLAIN => {}
                    Due::Arrive(sublot) => self.arrive(sublot, steps),
                    Due::Wake(machine) => self.work.stirred.push(machine),
                    Due::Complete(job) => self.tell(|_| Event::Completed { job: job as usize }),
                }
            }
            while next_release == now {
                self.release(self.state.jobs_by_release[released], steps);
                released += 1;
                next_release = release_of(self.state, released);
            }
            if !PLAIN && !self.work.unrouted.is_empty() {
                self.route(steps);
            }
            if self.work.stirred.len() > 1 {
                self.work.stirred.sort_unstable();
            }
            for index in 0..self.work.stirred.len() {
                self.serve(self.work.stirred[index], steps);
            }
            self.work.stirred.clear();
        }
        self.state.assemble();
        self.work.finished_cleanly = true;
    }

    #[inline(always)]
    fn tell(&mut self, event: impl FnOnce(&State) -> Event<'static>) {
        if !PLAIN && let Some(observer) = &mut self.observer {
            observer.observe(&event(self.state), &Floor { state: self.state });
        }
    }

    fn release(&mut self, job: u32, steps: &[Step]) {
        self.tell(|_| Event::Released { job: job as usize });
        for sublot in self.state.jobs[job as usize].sublots.clone() {
            if PLAIN || self.state.lots[self.state.sublots[sublot as usize].lot as usize].components_missing == 0 {
                self.arrive(sublot, steps);
            }
        }
    }

    #[inline(always)]
    fn finish(&mut self, unit_index: u32, steps: &[Step]) {
        let unit = &mut self.state.units[unit_index as usize];
        let (index, machine) = (std::mem::replace(&mut unit.in_hand, NONE), unit.machine);
        if self.state.backlogs[machine as usize].operations > 0 {
            self.work.stirred.push(machine);
        }
        let sublot = &mut self.state.sublots[index as usize];
        let step = sublot.step;
        sublot.step += 1;
        if PLAIN {
            return self.arrive(index, steps);
        }
        sublot.may_start = false;
        self.state.may_start -= 1;
        self.state.done += 1;
        self.tell(|state| Event::Finished { operation: state.operation_id(index, step), machine: machine as usize });
        match steps[step as usize].transfer {
            0 => self.arrive(index, steps),
            transfer => self.work.agenda.push(self.state.now + transfer, Due::Arrive(index)),
        }
    }

    /// A sublot reaches its next step, or its kit.
    #[inline(always)]
    fn arrive(&mut self, index: u32, steps: &[Step]) {
        let sublot = &mut self.state.sublots[index as usize];
        sublot.ready = self.state.now;
        if sublot.step == sublot.end_step {
            return self.reach_kit(index, steps);
        }
        let step = &steps[sublot.step as usize];
        if PLAIN || step.choice_count == 1 {
            self.enqueue(index, step, 0, &step.own_choice());
        } else {
            self.work.unrouted.push(index);
        }
    }

    fn reach_kit(&mut self, index: u32, steps: &[Step]) {
        let complete = self.state.deliver(index);
        if PLAIN {
            return;
        }
        let lot = &self.state.lots[self.state.sublots[index as usize].lot as usize];
        let (job, parent) = (lot.job, lot.parent);
        if complete && self.observer.is_some() {
            let part = self.state.lots.get(parent as usize).map(|lot| lot.part as usize);
            self.tell(|_| Event::Kitted { job: job as usize, part });
            if parent == NONE {
                let product = &self.state.shop.products()[self.state.jobs[job as usize].product as usize];
                self.work.agenda.push(product.calendar.finish(self.state.now, product.assembly.0), Due::Complete(job));
            }
        }
        while parent != NONE
            && let Some(released) = self.state.release_next(parent)
        {
            self.arrive(released, steps);
        }
    }

    fn route(&mut self, steps: &[Step]) {
        self.work.unrouted.sort_unstable();
        for position in 0..self.work.unrouted.len() {
            let (state, index) = (&*self.state, self.work.unrouted[position]);
            let step = &steps[state.sublots[index as usize].step as usize];
            let rank = |&(_, choice): &(u16, &Choice)| {
                self.routing.priority(&Alternative { state, index, choice: *choice }).key()
            };
            let (number, &choice) = (0..).zip(state.shop.choices(step)).min_by_key(rank).expect("a step has a machine");
            self.enqueue(index, step, number, &choice);
        }
        self.work.unrouted.clear();
    }

    #[inline(always)]
    fn enqueue(&mut self, index: u32, step: &Step, number: u16, choice: &Choice) {
        let machine = choice.machine as usize;
        if !PLAIN && self.state.shop.features().alternatives {
            let setup = Alternative { state: self.state, index, choice: *choice }.setup().0;
            let backlog = &mut self.state.backlogs[machine];
            (backlog.setup, backlog.last_class) = (backlog.setup + setup, step.class);
        }
        let (sublot, backlog) = (&mut self.state.sublots[index as usize], &mut self.state.backlogs[machine]);
        sublot.choice = number;
        backlog.operations += 1;
        backlog.run += step.run(choice, sublot.quantity);
        if !PLAIN {
            sublot.may_start = true;
            self.state.may_start += 1;
        }
        self.work.queues.push(self.state, self.rule, choice.machine, index);
        if !PLAIN || self.state.units[machine].in_hand == NONE {
            self.work.stirred.push(choice.machine);
        }
        self.tell(|state| Event::Queued {
            operation: state.operation_id(index, state.sublots[index as usize].step),
            machine,
        });
    }

    /// Lets each idle unit of a machine start something.
    #[inline(always)]
    fn serve(&mut self, machine: u32, steps: &[Step]) {
        if PLAIN {
            if self.state.units[machine as usize].in_hand == NONE
                && self.state.backlogs[machine as usize].operations > 0
            {
                self.start(machine, steps);
            }
            return;
        }
        if self.state.backlogs[machine as usize].operations == 0 {
            return;
        }
        let (available, wake) = self.survey(machine as usize);
        for _ in 0..available.min(self.state.backlogs[machine as usize].operations) {
            self.start(machine, steps);
        }
        if wake < i64::MAX && std::mem::replace(&mut self.work.wakes[machine as usize], wake) != wake {
            self.work.agenda.push(wake, Due::Wake(machine));
        }
    }

    /// Marks the units that can start now. Returns their number, and when the next idle one can.
    fn survey(&mut self, machine: usize) -> (u32, i64) {
        let state = &mut *self.state;
        let machine = &state.shop.machines()[machine];
        let (mut available, mut wake) = (0, i64::MAX);
        for index in machine.units() {
            let unit = &mut state.units[index];
            unit.available = false;
            if unit.in_hand != NONE {
                continue;
            }
            let from = match state.failures.get_mut(index) {
                Some(Some(failures)) => {
                    machine.calendar.start_at(failures.repaired(machine.calendar.open_before(state.now)))
                }
                _ => machine.calendar.finish(state.now, 0),
            };
            if from == state.now {
                (unit.available, available) = (true, available + 1);
            } else {
                wake = wake.min(from);
            }
        }
        (available, wake)
    }

    #[inline(always)]
    fn start(&mut self, machine: u32, steps: &[Step]) {
        let ranked = if !PLAIN && self.observer.is_some() {
            self.state.rank_all(self.rule, self.work.queues.waiting(machine))
        } else {
            Vec::new()
        };
        let index = self.work.queues.pop(self.state, self.rule, machine);
        let state = &mut *self.state;
        let sublot = state.sublots[index as usize];
        let step = &steps[sublot.step as usize];
        let (choice, unit) = if PLAIN {
            (step.own_choice(), machine as usize)
        } else {
            let candidate = Candidate { state, index };
            (*candidate.choice(), candidate.best_unit().1)
        };
        if !PLAIN {
            // It may have stood broken since it was last free, and its breakdowns are only read forward.
            state.units[unit].free = state.now;
        }
        let shared = state.units[unit].class == step.class;
        let placement = state.occupy::<PLAIN>(index, step, (sublot.choice, &choice), unit);
        state.placements.push(placement);
        state.units[unit].in_hand = index;
        self.work.agenda.push(placement.end, Due::Finish(unit as u32));

        let work = step.least_run(sublot.quantity);
        state.sublots[index as usize].work_left -= work;
        state.jobs[sublot.job as usize].work_left -= work;
        let backlog = &mut state.backlogs[machine as usize];
        backlog.operations -= 1;
        backlog.run -= step.run(&choice, sublot.quantity);
        if !PLAIN {
            backlog.setup = if backlog.operations == 0 { 0 } else { (backlog.setup - placement.setup).max(0) };
            state.units[unit].available = false;
            if let Some(observer) = &mut self.observer {
                let decision = Decision::new(state, &placement, &choice, &ranked, shared);
                observer.observe(&Event::Started(decision), &Floor { state });
            }
        }
    }
}
