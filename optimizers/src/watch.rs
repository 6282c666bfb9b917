//! The clock and the log of one optimization.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use lotstream_engine::{LowerBound, Objective, Schedule, Score};

use crate::{Outcome, Sample, Stop};

/// The limits that do not depend on counting, and so may end work at any point.
#[derive(Clone, Copy)]
pub(crate) struct Alarm<'a> {
    pub deadline: Option<Instant>,
    pub interrupt: &'a AtomicBool,
}

impl Alarm<'_> {
    pub fn reason(&self) -> Option<Stop> {
        if self.interrupt.load(Ordering::Relaxed) {
            return Some(Stop::Interrupted);
        }
        self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Stop::TimeLimit)
    }

    pub fn rings(&self) -> bool {
        self.reason().is_some()
    }
}

pub(crate) struct Log<'a> {
    pub began: Instant,
    pub evaluations: u64,
    curve: Vec<Sample>,
    latest: Option<Sample>,
    /// One in so many samples is kept, besides those that improve the best.
    stride: u64,
    samples: u64,
    progress: &'a mut dyn FnMut(&Sample),
}

impl<'a> Log<'a> {
    const MOST_SAMPLES: usize = 400;

    pub fn new(progress: &'a mut dyn FnMut(&Sample)) -> Log<'a> {
        Log { began: Instant::now(), evaluations: 0, curve: Vec::new(), latest: None, stride: 1, samples: 0, progress }
    }

    /// A limit too far off for the system's clock is none.
    pub fn after(&self, limit: Option<Duration>) -> Option<Instant> {
        self.began.checked_add(limit?)
    }

    pub fn record(&mut self, best: Score, population: impl ExactSizeIterator<Item = Score>, spent: f64) {
        let size = population.len();
        let mean =
            if size == 0 { best.value() } else { population.map(|score| score.value()).sum::<f64>() / size as f64 };
        let sample = Sample {
            evaluations: self.evaluations,
            elapsed: self.began.elapsed(),
            best: best.value(),
            mean,
            spent: spent.min(1.0),
        };
        (self.progress)(&sample);
        if self.samples.is_multiple_of(self.stride) || self.latest.is_some_and(|latest| sample.best < latest.best) {
            self.curve.push(sample);
        }
        (self.latest, self.samples) = (Some(sample), self.samples + 1);
        if self.curve.len() > Log::MOST_SAMPLES {
            // The early samples stay, since that is where a curve moves.
            let mut index = 0;
            self.curve.retain(|_| (index += 1, index <= Log::MOST_SAMPLES / 2 || index % 2 == 0).1);
            self.stride *= 2;
        }
    }

    pub fn finish(mut self, objective: Objective, schedule: Schedule, bound: LowerBound, stop: Stop) -> Outcome {
        let outcome = Outcome::bounded(objective, schedule, bound);
        self.curve.extend(self.latest.filter(|latest| self.curve.last() != Some(latest)));
        if let Some(last) = self.curve.last_mut() {
            (last.best, last.evaluations) = (outcome.score.value(), self.evaluations);
        }
        Outcome { curve: self.curve, evaluations: self.evaluations, elapsed: self.began.elapsed(), stop, ..outcome }
    }
}
