//! Simulates rules on draws, on all threads.

use std::sync::Arc;
use std::time::{Duration, Instant};

use lotstream_engine::{Meter, Metric, Routing, Rule, Shop};

use super::draws::Draw;
use super::settings::Evolve;
use crate::cutoff::Cutoff;
use crate::optimizer::OptimizeError;
use crate::workers::{PerThread, Workers};

pub(super) struct Judge {
    pub workers: Workers,
    /// Each thread's, with the shop that it is for.
    meters: PerThread<Option<(Shop, Meter)>>,
    by: Metric,
    routing: Option<Arc<dyn Routing>>,
    pub simulations: u64,
    /// The wall time for each simulation of late, on all threads together.
    pub pace: Duration,
}

impl Judge {
    pub fn new(evolve: &Evolve) -> Result<Judge, OptimizeError> {
        let workers = Workers::new(evolve.threads)?;
        let meters = workers.per_thread(|| None);
        let routing = evolve.routing.clone();
        Ok(Judge { workers, meters, by: evolve.by, routing, simulations: 0, pace: Duration::ZERO })
    }

    fn meter_for(&self, shop: &Shop) -> Meter {
        let mut meter = Meter::new(shop);
        self.routing.iter().for_each(|routing| meter.set_routing(Arc::clone(routing)));
        meter
    }

    /// Lets a rule see the decisions of one draw.
    pub fn show(&mut self, draw: &Draw, rule: &dyn Rule) {
        let mut meter = self.meter_for(&draw.shop);
        meter.set_chance(draw.chance);
        meter.measure(rule);
        self.simulations += 1;
    }

    /// For each rule, the metric on each draw, which is infinite after a deadlock. `None` if the cutoff came first.
    pub fn values(&mut self, rules: &[Arc<dyn Rule>], draws: &[Draw], cutoff: Cutoff<'_>) -> Option<Vec<Vec<f64>>> {
        let began = Instant::now();
        // Draw by draw, so that a thread seldom needs another meter.
        let jobs: Vec<_> = draws.iter().flat_map(|draw| rules.iter().map(move |rule| (draw, rule))).collect();
        let found = self.workers.map(&self.meters, jobs, |kept, (draw, rule)| {
            if cutoff.is_reached() {
                return None;
            }
            kept.take_if(|(shop, _)| !std::ptr::eq(shop.spec(), draw.shop.spec()));
            let (_, meter) = kept.get_or_insert_with(|| (draw.shop.clone(), self.meter_for(&draw.shop)));
            meter.set_chance(draw.chance);
            let metrics = meter.measure(&**rule);
            Some(if metrics.deadlock().is_some() { f64::INFINITY } else { metrics.value(self.by) })
        });
        let made = found.iter().flatten().count();
        self.simulations += made as u64;
        if made > 0 {
            let pace = began.elapsed().div_f64(made as f64);
            self.pace = if self.pace.is_zero() { pace } else { (3 * self.pace + pace) / 4 };
        }
        let found: Vec<f64> = found.into_iter().collect::<Option<_>>()?;
        Some((0..rules.len()).map(|rule| found.iter().copied().skip(rule).step_by(rules.len()).collect()).collect())
    }
}
