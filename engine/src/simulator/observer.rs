//! Watching a simulation.

use super::Candidate;
use super::state::{Placement, State};
use crate::shop::Choice;
use crate::{Priority, Rule, Time};

/// Is told of everything that happens in [`Simulator::observe`](crate::Simulator::observe).
///
/// Any `FnMut(&Event, &Floor)` is an observer.
pub trait Observer {
    /// `floor` is the shop just after the event.
    fn observe(&mut self, event: &Event<'_>, floor: &Floor<'_>);
}

impl<F: FnMut(&Event<'_>, &Floor<'_>)> Observer for F {
    fn observe(&mut self, event: &Event<'_>, floor: &Floor<'_>) {
        self(event, floor);
    }
}

/// Names one operation. All indices count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct OperationId {
    /// An index into [`Schedule::jobs`](crate::Schedule::jobs).
    pub job: usize,
    /// An index into [`Shop::parts`](crate::Shop::parts).
    pub part: usize,
    /// Among the sublots of its part.
    pub sublot: usize,
    /// Along its part's route.
    pub step: usize,
}

/// Something that happened. Machines are indices into [`Shop::machines`](crate::Shop::machines).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A product was released, or arrived.
    #[non_exhaustive]
    Released {
        /// Which.
        job: usize,
    },
    /// An operation moved from U to V and joined a queue.
    #[non_exhaustive]
    Queued {
        /// Which.
        operation: OperationId,
        /// Whose queue.
        machine: usize,
    },
    /// A machine chose an operation and began with it.
    Started(Decision<'a>),
    /// An operation moved from V to W.
    #[non_exhaustive]
    Finished {
        /// Which.
        operation: OperationId,
        /// Where.
        machine: usize,
    },
    /// The last piece of a kit arrived.
    #[non_exhaustive]
    Kitted {
        /// Of which job.
        job: usize,
        /// The subassembly, or `None` for the product's own kit.
        part: Option<usize>,
    },
    /// A product's assembly ended.
    #[non_exhaustive]
    Completed {
        /// Which.
        job: usize,
    },
}

/// A machine's choice.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Decision<'a> {
    /// The machine.
    pub machine: usize,
    /// Its unit, from 0.
    pub unit: usize,
    /// What it started.
    pub chosen: OperationId,
    /// What it chose from, the first-ranked first.
    pub candidates: &'a [(OperationId, Priority)],
    /// The setup that it does first.
    pub setup: Time,
    /// Whether the previous operation's setup served.
    pub setup_shared: bool,
}

impl<'a> Decision<'a> {
    pub(super) fn new(
        state: &State,
        placement: &Placement,
        choice: &Choice,
        candidates: &'a [(OperationId, Priority)],
        shared: bool,
    ) -> Self {
        let machine = choice.machine as usize;
        Decision {
            machine,
            unit: placement.unit as usize - state.shop.machines()[machine].units.start,
            chosen: state.operation_id(placement.sublot, placement.step),
            candidates,
            setup: Time(placement.setup),
            setup_shared: shared,
        }
    }
}

/// The set that an operation is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// U: its predecessor is not done, or its sublot has not yet been released, kitted or carried here.
    Blocked,
    /// V: it waits in a queue, or is running.
    Ready,
    /// W: it is done.
    Done,
}

/// The shop at one moment of a simulation.
#[derive(Clone, Copy)]
pub struct Floor<'a> {
    pub(super) state: &'a State,
}

impl Floor<'_> {
    /// The time.
    pub fn now(&self) -> Time {
        Time(self.state.now)
    }

    /// The size of U, V or W.
    pub fn count(&self, status: Status) -> usize {
        match status {
            Status::Blocked => self.state.operations - self.state.may_start - self.state.done,
            Status::Ready => self.state.may_start,
            Status::Done => self.state.done,
        }
    }

    /// The members of U, V or W, in file order.
    pub fn operations(&self, status: Status) -> impl Iterator<Item = OperationId> + '_ {
        self.state.sublots.iter().zip(0..).flat_map(move |(sublot, index)| {
            let blocked_from = sublot.step + u32::from(sublot.may_start);
            let steps = match status {
                Status::Done => sublot.first_step..sublot.step,
                Status::Ready => sublot.step..blocked_from,
                Status::Blocked => blocked_from..sublot.end_step,
            };
            steps.map(move |step| self.state.operation_id(index, step))
        })
    }
}

impl State {
    pub(super) fn operation_id(&self, index: u32, step: u32) -> OperationId {
        let sublot = &self.sublots[index as usize];
        let lot = &self.lots[sublot.lot as usize];
        OperationId {
            job: sublot.job as usize,
            part: lot.part as usize,
            sublot: (index - lot.sublots.start) as usize,
            step: (step - sublot.first_step) as usize,
        }
    }

    pub(super) fn rank_all(&self, rule: &dyn Rule, waiting: impl Iterator<Item = u32>) -> Vec<(OperationId, Priority)> {
        let mut ranked: Vec<_> =
            waiting.map(|index| Candidate { state: self, index }).map(|c| (rule.priority(&c), c)).collect();
        ranked.sort_by(|(p, a), (q, b)| {
            p.key().cmp(&q.key()).then_with(|| rule.break_tie(a, b)).then(a.index.cmp(&b.index))
        });
        ranked
            .iter()
            .map(|(priority, c)| (self.operation_id(c.index, self.sublots[c.index as usize].step), *priority))
            .collect()
    }
}
