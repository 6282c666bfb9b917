//! Shares out the search's budget, which is counted in moves or else in time.
//!
//! Counted in moves, the work is cut into the same pieces whatever the number of threads, and no
//! piece looks at the clock or at another, so the result is repeatable.
//!
//! With both limits, moves are counted for as long as they look like running out first. Once they do
//! not, the clock takes over for good, so that the later stages still get their share of the time.
//!
//! A search that may stop early first plans for the time that a shop of its size usually needs. It goes
//! on, for twice as long as it has run, whenever its last gain came late.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::allowance::Allowance;
use crate::cutoff::Cutoff;
use crate::optimizer::Stop;
use crate::task::Budget;

/// The time limit of a budget that has no limit.
pub(super) const DEFAULT_TIME: Duration = Duration::from_secs(10);
/// How many pieces of work run side by side when moves are counted.
const COUNTED_LANES: usize = 4;
/// An interrupted search still tidies for this long, or its plan would keep the finest split.
const SECONDS_AFTER_INTERRUPT: f64 = 0.15;
/// The share of the time by which counted moves may lag at their start, and must be early at their end.
const MARGIN: f64 = 0.1;

/// A gain after this share of the time so far suggests that there is more to find.
const LATE_GAIN: f64 = 0.35;

/// The seconds in which the search has usually done all that it can for so many operations.
fn usual_seconds(operations: f64) -> f64 {
    0.3 + 2.0 * (operations / 100.0).powi(3)
}

/// Turns time into a share of the budget.
#[derive(Clone, Copy)]
struct Clock {
    began: Instant,
    /// The share that was gone when it began.
    head_start: f64,
    /// What the whole budget would take.
    seconds: f64,
}

impl Clock {
    fn spent(&self) -> f64 {
        self.head_start + self.began.elapsed().as_secs_f64() / self.seconds.max(1e-9)
    }
}

pub(super) struct Pace<'a> {
    moves: Option<u64>,
    /// Whether they are evaluations, by which methods are compared at equal effort. No stage may then add its own.
    is_strict: bool,
    /// The moves of all finished rounds.
    made: u64,
    /// `None` while only moves are counted.
    clock: Option<Clock>,
    cutoff: Cutoff<'a>,
    /// When the first move could be made.
    moves_began: Instant,
    /// Whether the counted moves have been too slow for the time limit.
    is_behind: bool,
    threads: usize,
    began: Instant,
    /// When the objective last improved, if the search may stop early.
    last_gain: Option<Instant>,
    /// Set by a lane that reaches the lower bound, so that the others stop.
    solved: &'a AtomicBool,
}

impl<'a> Pace<'a> {
    /// `operations` are those of the shop before any splitting that the search chooses.
    pub fn new(
        budget: &'a Budget,
        began: Instant,
        threads: usize,
        operations: u64,
        solved: &'a AtomicBool,
    ) -> Pace<'a> {
        let time_limit = if budget.is_unlimited() { Some(DEFAULT_TIME) } else { budget.time_limit };
        let moves = budget.iterations.into_iter().chain(budget.evaluations).min();
        // This is well below what a move takes, so moves that fail the test cannot come near to fitting.
        let least_seconds_a_move = 1e-9 * (200.0 + operations as f64) / threads.min(COUNTED_LANES) as f64;
        let may_fit = |seconds: f64| moves.is_some_and(|moves| moves as f64 * least_seconds_a_move <= seconds);
        let seconds = time_limit.map(|limit| limit.as_secs_f64()).filter(|&seconds| !may_fit(seconds));
        Pace {
            moves,
            is_strict: budget.evaluations.is_some() && budget.evaluations == moves,
            made: 0,
            clock: seconds.map(|seconds| Clock { began, head_start: 0.0, seconds }),
            cutoff: Cutoff::new(began, time_limit, &budget.interrupt),
            moves_began: began,
            is_behind: false,
            threads,
            began,
            last_gain: None,
            solved,
        }
    }

    /// Lets a search with only a time limit end before it. `operations` are those that it has to place.
    pub fn allow_early_stop(&mut self, operations: usize) {
        let usual = usual_seconds(operations as f64);
        // A second run would be too short to beat the first.
        if let Some(clock) = self.clock.as_mut().filter(|clock| self.moves.is_none() && 2.0 * usual < clock.seconds) {
            clock.seconds = usual;
            self.last_gain = Some(self.began);
        }
    }

    pub fn note_gain(&mut self) {
        self.last_gain = self.last_gain.map(|_| Instant::now());
    }

    /// If the search planned to stop early but is still gaining, gives it a new budget, and returns true.
    pub fn extend(&mut self) -> bool {
        let Some((last_gain, deadline)) = self.last_gain.zip(self.cutoff.deadline) else { return false };
        let began = Instant::now();
        let so_far = (began - self.began).as_secs_f64();
        if (last_gain - self.began).as_secs_f64() < LATE_GAIN * so_far || self.cutoff.is_reached() {
            return false;
        }
        let left = deadline.saturating_duration_since(began).as_secs_f64();
        let is_last = left < 4.0 * so_far;
        self.clock = Some(Clock { began, head_start: 0.0, seconds: if is_last { left } else { 2.0 * so_far } });
        self.last_gain = self.last_gain.filter(|_| !is_last);
        true
    }

    /// Whether a time limit was given that the search should use up.
    pub fn runs_to_deadline(&self) -> bool {
        self.clock.is_some() && self.last_gain.is_none()
    }

    pub fn moves_made(&self) -> u64 {
        self.made
    }

    pub fn lanes(&self) -> usize {
        if self.clock.is_some() { self.threads } else { COUNTED_LANES }
    }

    /// The share of the budget that is gone, by whichever limit is nearer.
    pub fn spent(&self) -> f64 {
        self.spent_by_moves().max(self.clock.map_or(0.0, |clock| clock.spent()))
    }

    fn spent_by_moves(&self) -> f64 {
        self.moves.map_or(0.0, |total| (self.made as f64 + 1.0) / (total as f64 + 1.0))
    }

    /// Whether a rule that takes so long would end after the rules' share of a time limit. They come before the first move.
    pub fn is_too_late_for_rule(&self, takes: Duration, share: f64) -> bool {
        // Cutting them short costs a counted run its repeatability, so it waits longer.
        let cutoff = self.cutoff_at(if self.clock.is_some() { share } else { 0.5 });
        cutoff.is_reached() || cutoff.deadline.is_some_and(|deadline| Instant::now() + takes > deadline)
    }

    /// The rules that the search starts from are no moves, but they are evaluations.
    pub fn count_rules(&mut self, simulations: u64) {
        self.made += if self.is_strict { simulations } else { 0 };
    }

    pub fn begin_moves(&mut self) {
        self.moves_began = Instant::now();
    }

    /// The cutoff, brought forward to this share of the time that there is for moves.
    fn cutoff_at(&self, share: f64) -> Cutoff<'a> {
        let bring_forward = |deadline: Instant| {
            let time = deadline.saturating_duration_since(self.moves_began);
            if share < 1.0 { self.moves_began + time.mul_f64(share) } else { deadline }
        };
        Cutoff { deadline: self.cutoff.deadline.map(bring_forward), ..self.cutoff }
    }

    /// When counted moves must have come to this share of their number, to count as running out first.
    fn checkpoint(&self, spent: f64) -> Cutoff<'a> {
        self.cutoff_at(MARGIN + (1.0 - 2.0 * MARGIN) * spent)
    }

    pub fn end_round(&mut self, moves: u64) {
        self.made += moves;
        self.solved.store(false, Ordering::Relaxed);
        self.is_behind = self.clock.is_none() && self.checkpoint(self.spent()).reason() == Some(Stop::TimeLimit);
    }

    /// Whether the present stage must end, for good or for [`switch_to_clock`](Self::switch_to_clock).
    pub fn must_stop(&self) -> bool {
        self.is_behind || self.cutoff.is_reached()
    }

    /// If the moves are behind, spreads the rest of the budget over the rest of the time, and returns true.
    pub fn switch_to_clock(&mut self) -> bool {
        let Some(deadline) = self.cutoff.deadline.filter(|_| self.is_behind && self.spent() < 1.0) else {
            return false;
        };
        let began = Instant::now();
        let head_start = self.spent();
        let seconds = deadline.saturating_duration_since(began).as_secs_f64() / (1.0 - head_start);
        self.clock = Some(Clock { began, head_start, seconds });
        self.is_behind = false;
        true
    }

    /// The limit that ended the search.
    pub fn reason_to_stop(&self) -> Stop {
        let time_is_nearer = self.clock.is_some_and(|clock| clock.spent() >= self.spent_by_moves());
        self.cutoff.reason().unwrap_or(if time_is_nearer && self.runs_to_deadline() {
            Stop::TimeLimit
        } else {
            Stop::Finished
        })
    }

    /// About how many moves all lanes together will make with the whole budget.
    pub fn expected_moves(&self, nanoseconds_each: f64) -> f64 {
        let by_moves = self.moves.map_or(f64::INFINITY, |total| total as f64);
        let by_time = |clock: Clock| clock.seconds * 1e9 * self.threads as f64 / nanoseconds_each;
        by_moves.min(self.clock.map_or(f64::INFINITY, by_time))
    }

    fn moves_of_a_lane(&self, share: f64) -> u64 {
        self.moves.map_or(u64::MAX, |total| (total as f64 * share / self.lanes() as f64).ceil().max(1.0) as u64)
    }

    /// One lane's part of a round that takes this share of the budget and starts now.
    pub fn allowance(&self, share: f64) -> Allowance<'a> {
        let share = share.max(0.0);
        let cutoff = if self.clock.is_some() { self.cutoff } else { self.checkpoint(self.spent() + share) };
        Allowance::new(self.moves_of_a_lane(share), self.clock.map(|clock| clock.seconds * share), cutoff, self.solved)
    }

    /// An allowance that fits in the time that is left, and has at least so many moves if the limit is not strict.
    pub fn closing_allowance(&self, share: f64, least_moves: u64) -> Allowance<'a> {
        if self.cutoff.reason() == Some(Stop::Interrupted) {
            let cutoff = Cutoff { deadline: self.cutoff.deadline, ..Cutoff::NEVER };
            return Allowance::new(u64::MAX, Some(SECONDS_AFTER_INTERRUPT), cutoff, self.solved);
        }
        let seconds = self.clock.map(|clock| clock.seconds * (1.0 - clock.spent()).clamp(0.0, share));
        let moves = match self.moves.filter(|_| self.is_strict) {
            Some(total) => self.moves_of_a_lane(share).min(total.saturating_sub(self.made) / self.lanes() as u64),
            None => self.moves_of_a_lane(share).max(least_moves),
        };
        Allowance::new(moves, seconds, self.cutoff, self.solved)
    }
}
