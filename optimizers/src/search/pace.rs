//! Shares out the search's budget, which is counted in moves or else in time.
//!
//! Counted in moves, the work is cut into the same pieces whatever the number of threads, and no
//! piece looks at the clock or at another, so the result is repeatable.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::cutoff::Cutoff;
use crate::optimizer::Stop;
use crate::task::Budget;

/// The time limit of a budget that has no limit.
pub(super) const DEFAULT_TIME: Duration = Duration::from_secs(10);
/// How many pieces of work run side by side when moves are counted.
const COUNTED_LANES: usize = 4;
/// An interrupted search still tidies for this long, or its plan would keep the finest split.
const AFTER_INTERRUPT: Duration = Duration::from_millis(150);

#[derive(Clone, Copy)]
enum Measure {
    Moves(u64),
    Time(Duration),
}

pub(super) struct Pace<'a> {
    measure: Measure,
    cutoff: Cutoff<'a>,
    began: Instant,
    threads: usize,
    /// The moves of all finished rounds.
    made: u64,
    /// Set by a lane that reaches the lower bound, so that the others stop.
    solved: &'a AtomicBool,
}

impl<'a> Pace<'a> {
    pub fn new(budget: &'a Budget, began: Instant, threads: usize, solved: &'a AtomicBool) -> Pace<'a> {
        let time_limit = if budget.is_unlimited() { Some(DEFAULT_TIME) } else { budget.time_limit };
        let moves = budget.iterations.into_iter().chain(budget.evaluations).min();
        let measure = moves.map_or(Measure::Time(time_limit.unwrap_or_default()), Measure::Moves);
        Pace { measure, cutoff: Cutoff::new(began, time_limit, &budget.interrupt), began, threads, made: 0, solved }
    }

    pub fn must_stop(&self) -> bool {
        self.cutoff.is_reached()
    }

    pub fn reason_to_stop(&self) -> Stop {
        self.cutoff.reason().unwrap_or(if self.is_timed() { Stop::TimeLimit } else { Stop::Finished })
    }

    pub fn end_round(&mut self, moves: u64) {
        self.made += moves;
        self.solved.store(false, Ordering::Relaxed);
    }

    pub fn is_timed(&self) -> bool {
        matches!(self.measure, Measure::Time(_))
    }

    pub fn lanes(&self) -> usize {
        match self.measure {
            Measure::Moves(_) => COUNTED_LANES,
            Measure::Time(_) => self.threads,
        }
    }

    /// The share of the budget that is gone.
    pub fn spent(&self) -> f64 {
        match self.measure {
            Measure::Moves(total) => (self.made as f64 + 1.0) / (total as f64 + 1.0),
            Measure::Time(total) => self.began.elapsed().as_secs_f64() / total.as_secs_f64().max(1e-9),
        }
    }

    /// About how many moves all lanes together will make with the whole budget.
    pub fn expected_moves(&self, nanoseconds_each: f64) -> f64 {
        match self.measure {
            Measure::Moves(total) => total as f64,
            Measure::Time(total) => total.as_secs_f64() * 1e9 * self.threads as f64 / nanoseconds_each,
        }
    }

    /// One lane's part of a round that takes this share of the budget and starts now.
    pub fn allowance(&self, share: f64) -> Allowance<'a> {
        let (moves, length) = match self.measure {
            Measure::Moves(total) => ((total as f64 * share / COUNTED_LANES as f64).ceil().max(1.0) as u64, None),
            Measure::Time(total) => (u64::MAX, Some(total.mul_f64(share.clamp(0.0, 1.0)))),
        };
        Allowance {
            moves,
            length,
            began: Instant::now(),
            cutoff: self.cutoff,
            solved: self.solved,
            made: 0,
            work: 0,
            spent: 0.0,
        }
    }

    /// An allowance that fits in what is left. Counted in moves, it has at least `least` of them.
    pub fn closing_allowance(&self, share: f64, least: u64) -> Allowance<'a> {
        static NEVER: AtomicBool = AtomicBool::new(false);
        if self.cutoff.reason() == Some(Stop::Interrupted) {
            let cutoff = Cutoff { interrupt: &NEVER, ..self.cutoff };
            return Allowance { moves: u64::MAX, length: Some(AFTER_INTERRUPT), cutoff, ..self.allowance(0.0) };
        }
        let allowance = self.allowance(if self.is_timed() { share.min(1.0 - self.spent()) } else { share });
        Allowance { moves: allowance.moves.max(least), ..allowance }
    }
}

/// One lane's allowance for one round.
#[derive(Clone, Copy)]
pub(super) struct Allowance<'a> {
    moves: u64,
    length: Option<Duration>,
    began: Instant,
    cutoff: Cutoff<'a>,
    solved: &'a AtomicBool,
    pub made: u64,
    /// Operations handled since the last look at the clock.
    work: usize,
    /// The share of it that is gone.
    pub spent: f64,
}

impl Allowance<'_> {
    /// Whether another move on so many operations may be made. If so, it is counted.
    #[inline]
    pub fn allows(&mut self, operations: usize) -> bool {
        const WORK_BETWEEN_LOOKS: usize = 10_000;
        self.work += operations + 100;
        if self.work >= WORK_BETWEEN_LOOKS || self.made == 0 {
            self.work = 0;
            self.spent = match self.length {
                _ if self.cutoff.is_reached() => 1.0,
                Some(_) if self.solved.load(Ordering::Relaxed) => 1.0,
                Some(length) => self.began.elapsed().as_secs_f64() / length.as_secs_f64().max(1e-9),
                None => 0.0,
            }
            .max(self.made as f64 / self.moves as f64);
        }
        let allowed = self.made < self.moves && self.spent < 1.0;
        self.made += u64::from(allowed);
        allowed
    }

    pub fn declare_solved(&self) {
        self.solved.store(true, Ordering::Relaxed);
    }
}
