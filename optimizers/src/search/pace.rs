//! Shares out the search's budget, which is counted in moves or else in time.
//!
//! Counted in moves, the work is cut into the same pieces whatever the number of threads, and no
//! piece looks at the clock or at another, so the result is repeatable.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::Stop;
use crate::watch::Alarm;

/// How many pieces of work run side by side when moves are counted.
const COUNTED_LANES: usize = 4;
/// An interrupted search still tidies for this long, or its plan would keep the finest split.
const AFTER_INTERRUPT: Duration = Duration::from_millis(150);

#[derive(Clone, Copy)]
pub(super) enum Measure {
    Moves(u64),
    Time(Duration),
}

pub(super) struct Pace<'a> {
    pub measure: Measure,
    pub alarm: Alarm<'a>,
    pub began: Instant,
    pub threads: usize,
    /// Set by a lane that reaches the lower bound, so that the others stop.
    pub solved: &'a AtomicBool,
}

impl<'a> Pace<'a> {
    pub fn is_timed(&self) -> bool {
        matches!(self.measure, Measure::Time(_))
    }

    pub fn lanes(&self) -> usize {
        match self.measure {
            Measure::Moves(_) => COUNTED_LANES,
            Measure::Time(_) => self.threads,
        }
    }

    /// The share of the budget that is gone after so many moves.
    pub fn spent(&self, moves: u64) -> f64 {
        match self.measure {
            Measure::Moves(total) => (moves as f64 + 1.0) / (total as f64 + 1.0),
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
    pub fn stint(&self, share: f64) -> Stint<'a> {
        let (moves, length) = match self.measure {
            Measure::Moves(total) => ((total as f64 * share / COUNTED_LANES as f64).ceil().max(1.0) as u64, None),
            Measure::Time(total) => (u64::MAX, Some(total.mul_f64(share.clamp(0.0, 1.0)))),
        };
        Stint {
            moves,
            length,
            began: Instant::now(),
            alarm: self.alarm,
            solved: self.solved,
            made: 0,
            work: 0,
            spent: 0.0,
        }
    }

    /// A stint that fits in what is left. Counted in moves, it has at least `least` of them.
    pub fn closing_stint(&self, share: f64, least: u64) -> Stint<'a> {
        static NEVER: AtomicBool = AtomicBool::new(false);
        if self.alarm.reason() == Some(Stop::Interrupted) {
            let alarm = Alarm { interrupt: &NEVER, ..self.alarm };
            return Stint { moves: u64::MAX, length: Some(AFTER_INTERRUPT), alarm, ..self.stint(0.0) };
        }
        let stint = self.stint(if self.is_timed() { share.min(1.0 - self.spent(0)) } else { share });
        Stint { moves: stint.moves.max(least), ..stint }
    }
}

/// One lane's allowance for one round.
#[derive(Clone, Copy)]
pub(super) struct Stint<'a> {
    moves: u64,
    length: Option<Duration>,
    began: Instant,
    alarm: Alarm<'a>,
    solved: &'a AtomicBool,
    pub made: u64,
    /// Operations handled since the last look at the clock.
    work: usize,
    /// The share of it that is gone.
    pub spent: f64,
}

impl Stint<'_> {
    /// Whether another move on so many operations may be made. If so, it is counted.
    #[inline]
    pub fn allows(&mut self, operations: usize) -> bool {
        const WORK_BETWEEN_LOOKS: usize = 10_000;
        self.work += operations + 100;
        if self.work >= WORK_BETWEEN_LOOKS || self.made == 0 {
            self.work = 0;
            self.spent = match self.length {
                _ if self.alarm.rings() => 1.0,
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
