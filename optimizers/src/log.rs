//! The course of one optimization, as its progress reports and its curve tell it.

use std::time::Instant;

use lotstream_engine::{LowerBound, Objective, Schedule, Score};

use crate::optimizer::{OptimizeError, Outcome, Sample, Stop};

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

    pub fn record(&mut self, best: Score, population: impl Iterator<Item = Score>, spent: f64) {
        let values: Vec<f64> = population.map(|score| score.value()).collect();
        let mean = if values.is_empty() { best.value() } else { values.iter().sum::<f64>() / values.len() as f64 };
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
        self.latest = Some(sample);
        self.samples += 1;
        if self.curve.len() > Log::MOST_SAMPLES {
            self.thin_out();
        }
    }

    /// The best value that was last recorded.
    pub fn best(&self) -> Option<f64> {
        self.latest.map(|sample| sample.best)
    }

    /// Drops every other sample of the later half. The early ones stay, since that is where a curve moves.
    fn thin_out(&mut self) {
        let later = self.curve.split_off(Log::MOST_SAMPLES / 2);
        self.curve.extend(later.into_iter().skip(1).step_by(2));
        self.stride *= 2;
    }

    /// Without a schedule, which is when no plan was feasible, this is an error.
    pub fn finish(
        mut self,
        objective: Objective,
        schedule: Option<Schedule>,
        bound: LowerBound,
        stop: Stop,
    ) -> Result<Outcome, OptimizeError> {
        let outcome = Outcome::bounded(objective, schedule.ok_or_else(OptimizeError::infeasible)?, bound);
        self.curve.extend(self.latest.filter(|latest| self.curve.last() != Some(latest)));
        if let Some(last) = self.curve.last_mut() {
            last.best = outcome.score.value();
            last.evaluations = self.evaluations;
        }
        Ok(Outcome { curve: self.curve, evaluations: self.evaluations, elapsed: self.began.elapsed(), stop, ..outcome })
    }
}
