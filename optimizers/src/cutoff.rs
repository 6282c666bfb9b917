//! The limits that do not depend on counting, and so may end work at any point.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::optimizer::Stop;

#[derive(Clone, Copy)]
pub(crate) struct Cutoff<'a> {
    pub deadline: Option<Instant>,
    pub interrupt: &'a AtomicBool,
}

static NO_INTERRUPT: AtomicBool = AtomicBool::new(false);

impl<'a> Cutoff<'a> {
    pub const NEVER: Cutoff<'static> = Cutoff { deadline: None, interrupt: &NO_INTERRUPT };

    /// A limit too far off for the system's clock is none.
    pub fn new(began: Instant, limit: Option<Duration>, interrupt: &'a AtomicBool) -> Cutoff<'a> {
        Cutoff { deadline: limit.and_then(|limit| began.checked_add(limit)), interrupt }
    }

    pub fn reason(&self) -> Option<Stop> {
        if self.interrupt.load(Ordering::Relaxed) {
            return Some(Stop::Interrupted);
        }
        self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Stop::TimeLimit)
    }

    pub fn is_reached(&self) -> bool {
        self.reason().is_some()
    }
}
