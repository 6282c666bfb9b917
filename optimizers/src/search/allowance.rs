//! One lane's part of one round of the search.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::cutoff::Cutoff;

#[derive(Clone, Copy)]
pub(super) struct Allowance<'a> {
    moves: u64,
    /// `None` if only moves are counted. It then heeds neither the clock nor other lanes, short of the cutoff.
    seconds: Option<f64>,
    began: Instant,
    cutoff: Cutoff<'a>,
    solved: &'a AtomicBool,
    /// Operations handled since the last look at the clock.
    work: usize,
    pub made: u64,
    /// The share of it that is gone.
    pub spent: f64,
}

impl<'a> Allowance<'a> {
    /// It starts now.
    pub fn new(moves: u64, seconds: Option<f64>, cutoff: Cutoff<'a>, solved: &'a AtomicBool) -> Allowance<'a> {
        Allowance { moves, seconds, began: Instant::now(), cutoff, solved, work: 0, made: 0, spent: 0.0 }
    }

    /// Whether another move on so many operations may be made. If so, it is counted.
    #[inline]
    pub fn allows(&mut self, operations: usize) -> bool {
        const WORK_OF_ANY_MOVE: usize = 100;
        const WORK_BETWEEN_LOOKS: usize = 10_000;
        self.work += operations + WORK_OF_ANY_MOVE;
        if self.work >= WORK_BETWEEN_LOOKS || self.made == 0 {
            self.work = 0;
            self.spent = self.spent_by_time().max(self.made as f64 / self.moves as f64);
        }
        let allowed = self.made < self.moves && self.spent < 1.0;
        self.made += u64::from(allowed);
        allowed
    }

    fn spent_by_time(&self) -> f64 {
        match self.seconds {
            _ if self.cutoff.is_reached() => 1.0,
            Some(_) if self.solved.load(Ordering::Relaxed) => 1.0,
            Some(seconds) => self.began.elapsed().as_secs_f64() / seconds.max(1e-9),
            None => 0.0,
        }
    }

    /// Tells the other lanes that this one has reached the lower bound.
    pub fn declare_solved(&self) {
        self.solved.store(true, Ordering::Relaxed);
    }
}
