//! Common random numbers: each draw depends on what it is for, never on when it is asked.

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::distribution::Distribution;
use super::spec::BreakdownSpec;
use super::time::{Span, Time};

/// One replication's draws: its arrivals and their routes, run-time factors and breakdowns.
///
/// Every rule, and every replayed plan, that is given the same `Chance` meets the same events.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chance {
    seed: u64,
    replication: u32,
}

#[derive(Clone, Copy)]
enum Purpose {
    Arrivals,
    Factor,
    Breakdowns,
    Rule,
    Route,
}

impl Chance {
    /// Replications of one seed are independent of each other.
    pub fn new(seed: u64, replication: u32) -> Chance {
        Chance { seed, replication }
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The replication, from 0.
    pub fn replication(&self) -> u32 {
        self.replication
    }

    /// For a stream of arrivals with a seed of its own. 0 changes nothing.
    pub(crate) fn with(self, seed: u32) -> Chance {
        Chance { seed: self.seed ^ u64::from(seed).wrapping_mul(0x9e37_79b9_7f4a_7c15), ..self }
    }

    fn stream(&self, purpose: Purpose, subject: &[usize]) -> SplitMix64 {
        let scramble = |state: u64| SplitMix64::seed_from_u64(state).next_u64();
        let root = scramble(self.seed) ^ (u64::from(self.replication) << 8 | purpose as u64);
        SplitMix64::seed_from_u64(subject.iter().fold(scramble(root), |state, &word| scramble(state ^ word as u64)))
    }

    /// The run time of one operation, planned to take `planned`.
    pub(crate) fn run_time(&self, vary: &Distribution, planned: Time, job: usize, step: usize, sublot: usize) -> Time {
        let factor = vary.draw(&mut self.stream(Purpose::Factor, &[job, step, sublot]));
        Time((planned.0 as f64 * factor).round() as i64)
    }

    /// The endless times from one arrival of a product to the next.
    pub(crate) fn intervals(&self, every: Distribution, product: usize) -> impl Iterator<Item = Time> + use<> {
        let mut rng = self.stream(Purpose::Arrivals, &[product]);
        std::iter::repeat_with(move || Time::from_f64(every.draw(&mut rng)))
    }

    /// The numbers from which one part of one job draws its route.
    pub(crate) fn route(&self, job: usize, part: usize) -> SplitMix64 {
        self.stream(Purpose::Route, &[job, part])
    }

    /// A number in `[0, 1)` for the `random` rule.
    pub(crate) fn lottery(&self, sublot: usize, step: usize) -> f64 {
        (self.stream(Purpose::Rule, &[sublot, step]).next_u64() >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub(crate) fn outages(&self, spec: BreakdownSpec, machine: usize, unit: usize) -> Outages {
        Outages { spec, rng: self.stream(Purpose::Breakdowns, &[machine, unit]), repaired: Time::ZERO }
    }
}

/// The endless breakdowns of one unit, from failure to repair, counted in the machine's open time.
#[derive(Clone, Debug)]
pub(crate) struct Outages {
    spec: BreakdownSpec,
    rng: SplitMix64,
    repaired: Time,
}

impl Outages {
    pub(crate) fn draw(&mut self) -> Span {
        // At least a tick of uptime, so that work always gets on.
        let uptime = Time::from_f64(self.spec.between.draw(&mut self.rng)).max(Time::TICK);
        let failure = self.repaired.saturating_add(uptime);
        self.repaired = failure.saturating_add(Time::from_f64(self.spec.repair.draw(&mut self.rng)));
        Span { from: failure, to: self.repaired }
    }
}
