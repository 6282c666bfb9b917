//! What a trace says about one event.

use lotstream_engine::{Decision, Event, Floor, OperationId, Shop, Status, Time};

use crate::words::arrival_of;

/// What an event is about.
#[derive(Clone, Copy)]
pub(super) enum Subject {
    Job { job: usize, part: Option<usize> },
    Operation { id: OperationId, machine: usize },
}

pub(super) struct Entry<'a> {
    pub event: &'static str,
    pub subject: Subject,
    pub decision: Option<&'a Decision<'a>>,
}

impl<'a> Entry<'a> {
    /// `None` for an event that traces leave out.
    pub fn of(event: &'a Event<'a>) -> Option<Entry<'a>> {
        let plain = |event, subject| Entry { event, subject, decision: None };
        Some(match *event {
            Event::Released { job, .. } => plain("released", Subject::Job { job, part: None }),
            Event::Queued { operation, machine, .. } => plain("queued", Subject::Operation { id: operation, machine }),
            Event::Started(ref decision) => Entry {
                event: "started",
                subject: Subject::Operation { id: decision.chosen, machine: decision.machine },
                decision: Some(decision),
            },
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
