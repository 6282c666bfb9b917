//! What a trace says about one event.

use lotstream_engine::internal::{Binding, Id};
use lotstream_engine::{Decision, Event, Floor, OperationId, Shop, Status, Time, WaitReason};

use crate::words::arrival_of;

/// What an event is about.
#[derive(Clone, Copy)]
pub(super) enum Subject {
    Job { job: usize, part: Option<usize> },
    Operation { id: OperationId, machine: usize },
    IdleUnit { machine: usize, unit: usize, reason: WaitReason },
}

impl Subject {
    pub fn machine(self) -> Option<usize> {
        match self {
            Subject::Job { .. } => None,
            Subject::Operation { machine, .. } | Subject::IdleUnit { machine, .. } => Some(machine),
        }
    }
}

/// Why an operation began without being ranked.
#[derive(Clone, Copy)]
pub(super) enum Unranked {
    Running,
    Frozen,
    Pinned,
    JoinsLoad,
    Ring,
}

impl Unranked {
    /// `follows_at_once` says that the event before this one began an operation on the same unit.
    pub fn of(shop: &Shop, decision: &Decision<'_>, follows_at_once: bool) -> Option<Unranked> {
        if !decision.candidates.is_empty() {
            return None;
        }
        let part = &shop.parts()[decision.chosen.part];
        let step = part.steps().start.plus(decision.chosen.step - part.steps_done());
        Some(match shop.tables().terms(step).binding {
            Binding::Running => Unranked::Running,
            Binding::Frozen => Unranked::Frozen,
            Binding::Pinned(_) => Unranked::Pinned,
            Binding::Free if follows_at_once => Unranked::JoinsLoad,
            Binding::Free => Unranked::Ring,
        })
    }

    /// In JSON.
    pub fn name(self) -> &'static str {
        match self {
            Unranked::Running => "running",
            Unranked::Frozen => "frozen",
            Unranked::Pinned => "pinned",
            Unranked::JoinsLoad => "joins_load",
            Unranked::Ring => "ring",
        }
    }

    pub fn phrase(self) -> &'static str {
        match self {
            Unranked::Running => "it was running already",
            Unranked::Frozen => "it is frozen",
            Unranked::Pinned => "it is pinned",
            Unranked::JoinsLoad => "it joins the load",
            Unranked::Ring => "it moves with a ring of blocked sublots",
        }
    }
}

pub(super) struct Entry<'a> {
    pub event: &'static str,
    pub subject: Subject,
    pub decision: Option<&'a Decision<'a>>,
    pub unranked: Option<Unranked>,
}

impl<'a> Entry<'a> {
    /// `None` for an event that traces leave out.
    pub fn of(event: &'a Event<'a>) -> Option<Entry<'a>> {
        let plain = |event, subject| Entry { event, subject, decision: None, unranked: None };
        Some(match *event {
            Event::Released { job, .. } => plain("released", Subject::Job { job, part: None }),
            Event::Queued { operation, machine, .. } => plain("queued", Subject::Operation { id: operation, machine }),
            Event::Started(ref decision) => Entry {
                event: "started",
                subject: Subject::Operation { id: decision.chosen, machine: decision.machine },
                decision: Some(decision),
                unranked: None,
            },
            Event::Idle { machine, unit, reason, .. } => plain("idle", Subject::IdleUnit { machine, unit, reason }),
            Event::Finished { operation, machine, .. } => {
                plain("finished", Subject::Operation { id: operation, machine })
            }
            Event::Kitted { job, part, .. } => plain("kitted", Subject::Job { job, part }),
            Event::Completed { job, .. } => plain("completed", Subject::Job { job, part: None }),
            _ => return None,
        })
    }
}

/// The time, and the sizes of the paper's sets U, V and W.
pub(super) struct Progress {
    pub now: Time,
    pub blocked: usize,
    pub ready: usize,
    pub done: usize,
}

impl Progress {
    pub fn of(floor: &Floor<'_>) -> Progress {
        Progress {
            now: floor.now(),
            blocked: floor.count(Status::Blocked),
            ready: floor.count(Status::Ready),
            done: floor.count(Status::Done),
        }
    }
}

/// A job's product, and which arrival it is if that repeats.
pub(super) fn product_of(shop: &Shop, job: usize) -> (usize, Option<usize>) {
    let product = shop.products().partition_point(|product| product.jobs().end <= job);
    (product, arrival_of(shop, product, job))
}
