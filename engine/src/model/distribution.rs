//! Probability distributions.

use std::f64::consts::TAU;
use std::fmt;

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::Rng;

/// The distribution of a time or of a factor on a time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Distribution {
    /// Always this value.
    Fixed(f64),
    /// Low and high.
    Uniform(f64, f64),
    /// Low, mode and high.
    Triangular(f64, f64, f64),
    /// The mean.
    Exponential(f64),
    /// The mean and standard deviation of the values themselves, not of their logarithms.
    LogNormal(f64, f64),
    /// The whole numbers from low to high, each as likely as any other.
    Discrete(f64, f64),
}

/// The least value of [`open_unit`], which bounds the two unbounded distributions.
const LEAST_UNIFORM: f64 = 0.5 / (1_u64 << 52) as f64;

fn open_unit(rng: &mut SplitMix64) -> f64 {
    ((rng.next_u64() >> 12) as f64 + 0.5) / (1_u64 << 52) as f64
}

fn log_normal(mean: f64, deviation: f64, uniform: f64, cosine: f64) -> f64 {
    let variance = libm::log1p((deviation / mean) * (deviation / mean));
    let normal = (-2.0 * libm::log(uniform)).sqrt() * cosine;
    mean * libm::exp(variance.sqrt() * normal - variance / 2.0)
}

impl Distribution {
    /// The expected value.
    pub fn mean(&self) -> f64 {
        match *self {
            Self::Fixed(mean) | Self::Exponential(mean) | Self::LogNormal(mean, _) => mean,
            Self::Uniform(low, high) | Self::Discrete(low, high) => (low + high) / 2.0,
            Self::Triangular(low, mode, high) => (low + mode + high) / 3.0,
        }
    }

    /// No draw exceeds this.
    pub(crate) fn ceiling(&self) -> f64 {
        match *self {
            Self::Fixed(high) | Self::Uniform(_, high) | Self::Discrete(_, high) | Self::Triangular(_, _, high) => high,
            Self::Exponential(mean) => -mean * libm::log(LEAST_UNIFORM),
            Self::LogNormal(mean, deviation) => log_normal(mean, deviation, LEAST_UNIFORM, 1.0),
        }
    }

    /// Uses `libm`, whose results are the same on every platform, unlike those of the system's
    /// mathematics library, to which `rand_distr` falls back.
    pub(crate) fn draw(&self, rng: &mut SplitMix64) -> f64 {
        let uniform = open_unit(rng);
        match *self {
            Self::Fixed(value) => value,
            Self::Uniform(low, high) => low + (high - low) * uniform,
            Self::Discrete(low, high) => (low + ((high - low + 1.0) * uniform).floor()).min(high),
            Self::Triangular(low, mode, high) if uniform * (high - low) < mode - low => {
                low + (uniform * (high - low) * (mode - low)).sqrt()
            }
            Self::Triangular(low, mode, high) => high - ((1.0 - uniform) * (high - low) * (high - mode)).sqrt(),
            Self::Exponential(mean) => -mean * libm::log(uniform),
            Self::LogNormal(mean, deviation) => log_normal(mean, deviation, uniform, libm::cos(TAU * open_unit(rng))),
        }
    }

    /// What its parameters must satisfy, if they do not.
    pub(crate) fn flaw(&self) -> Option<&'static str> {
        let ascending = |values: &[f64]| values.iter().all(|value| value.is_finite()) && values.is_sorted();
        let (sound, demand) = match *self {
            Self::Fixed(value) => (ascending(&[0.0, value]), "a value of 0 or more"),
            Self::Uniform(low, high) => (ascending(&[0.0, low, high]), "0 ≤ low ≤ high"),
            Self::Discrete(low, high) => (
                ascending(&[0.0, low, high]) && low.fract() == 0.0 && high.fract() == 0.0,
                "whole numbers, with 0 ≤ low ≤ high",
            ),
            Self::Triangular(low, mode, high) => (ascending(&[0.0, low, mode, high]), "0 ≤ low ≤ mode ≤ high"),
            Self::Exponential(mean) => (ascending(&[f64::MIN_POSITIVE, mean]), "a mean above 0"),
            Self::LogNormal(mean, deviation) => (
                ascending(&[f64::MIN_POSITIVE, mean]) && ascending(&[0.0, deviation, mean * 100.0]),
                "a mean above 0 and a standard deviation from 0 to 100 times the mean",
            ),
        };
        (!sound).then_some(demand)
    }
}

/// As written in scenario files.
impl fmt::Display for Distribution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed(value) => write!(f, "Fixed({value})"),
            Self::Uniform(low, high) => write!(f, "Uniform({low}, {high})"),
            Self::Triangular(low, mode, high) => write!(f, "Triangular({low}, {mode}, {high})"),
            Self::Discrete(low, high) => write!(f, "Discrete({low}, {high})"),
            Self::Exponential(mean) => write!(f, "Exponential({mean})"),
            Self::LogNormal(mean, deviation) => write!(f, "LogNormal({mean}, {deviation})"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand_xoshiro::rand_core::SeedableRng;

    #[test]
    fn draws_have_the_textbook_mean_and_variance() {
        let cases = [
            (Distribution::Uniform(2.0, 8.0), 5.0, 3.0),
            (Distribution::Triangular(1.0, 2.0, 6.0), 3.0, 21.0 / 18.0),
            (Distribution::Discrete(1.0, 6.0), 3.5, 35.0 / 12.0),
            (Distribution::Exponential(4.0), 4.0, 16.0),
            (Distribution::LogNormal(10.0, 3.0), 10.0, 9.0),
        ];
        for (distribution, mean, variance) in cases {
            let mut rng = SplitMix64::seed_from_u64(1);
            let draws: Vec<f64> = (0..200_000).map(|_| distribution.draw(&mut rng)).collect();
            let average = |values: &mut dyn Iterator<Item = f64>| values.sum::<f64>() / draws.len() as f64;
            assert!((average(&mut draws.iter().copied()) / mean - 1.0).abs() < 0.01, "{distribution}");
            let spread = average(&mut draws.iter().map(|draw| (draw - mean).powi(2)));
            assert!((spread / variance - 1.0).abs() < 0.03, "{distribution}");
            assert!(draws.iter().all(|draw| (0.0..=distribution.ceiling()).contains(draw)));
        }
    }
}
