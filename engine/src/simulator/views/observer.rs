//! Watching a simulation.

use super::priority::Priority;
use crate::model::ids::{Id, Ids};
use crate::model::operation::OperationId;
use crate::model::time::Time;
use crate::schedule::extras::WaitReason;
use crate::simulator::state::State;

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
    /// A unit has come to stand idle for a reason other than a lack of work or its calendar.
    #[non_exhaustive]
    Idle {
        /// Its machine.
        machine: usize,
        /// Which of its units, from 0.
        unit: usize,
        /// Why.
        reason: WaitReason,
    },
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
    /// What it chose from, the first-ranked first. It passes over those that cannot begin. The list is empty
    /// where the rule had no say: for work that is running, frozen or pinned, joins a load, or moves in a ring.
    pub candidates: &'a [(OperationId, Priority)],
    /// The setup that it does first.
    pub setup: Time,
    /// Whether the previous operation's setup served.
    pub setup_shared: bool,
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
    pub(crate) state: &'a State,
}

impl Floor<'_> {
    /// The time.
    pub fn now(&self) -> Time {
        self.state.now
    }

    /// The size of U, V or W.
    pub fn count(&self, status: Status) -> usize {
        match status {
            Status::Blocked => self.state.layout.operations - self.state.may_start - self.state.done,
            Status::Ready => self.state.may_start,
            Status::Done => self.state.done,
        }
    }

    /// The members of U, V or W, in file order.
    pub fn operations(&self, status: Status) -> impl Iterator<Item = OperationId> + '_ {
        self.state.layout.sublots.entries().flat_map(move |(id, sublot)| {
            let blocked_from = sublot.step.plus(sublot.may_start.into());
            let steps = match status {
                Status::Done => Ids::new(sublot.steps.start, sublot.step),
                Status::Ready => Ids::new(sublot.step, blocked_from),
                Status::Blocked => Ids::new(blocked_from, sublot.steps.end),
            };
            steps.iter().map(move |step| self.state.operation_id(id, step))
        })
    }
}
