//! What a sample says about its mean and its spread.

use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::words::number;

/// A sample's mean, and that mean's standard error.
pub(super) struct Moments {
    pub mean: f64,
    pub error: f64,
    /// The distribution of the mean over its error, if the values differ at all.
    pub distribution: Option<StudentsT>,
}

impl Moments {
    pub fn of(values: &[f64]) -> Moments {
        let count = values.len() as f64;
        // Measured from the first value, equal values have a mean and a spread that are exact.
        let first = values.first().copied().unwrap_or(0.0);
        let mean = first + values.iter().map(|value| value - first).sum::<f64>() / count.max(1.0);
        let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0);
        let error = (variance / count).sqrt();
        let distribution = StudentsT::new(0.0, 1.0, count - 1.0).ok().filter(|_| error > 0.0);
        Moments { mean, error, distribution }
    }
}

/// A mean with its 95% confidence interval. One value has an interval of no width.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub mean: f64,
    pub low: f64,
    pub high: f64,
}

impl Estimate {
    pub fn of(values: &[f64]) -> Estimate {
        let Moments { mean, error, distribution } = Moments::of(values);
        let reach = distribution.map_or(0.0, |t| t.inverse_cdf(0.975) * error);
        Estimate { mean, low: mean - reach, high: mean + reach }
    }

    pub fn show(&self) -> String {
        let reach = self.high - self.mean;
        if reach > 0.0 {
            let decimals = (1.0 - reach.log10().floor()).clamp(0.0, 6.0) as usize;
            format!("{:.decimals$} ± {reach:.decimals$}", self.mean)
        } else {
            number(self.mean, 2)
        }
    }
}

/// The least value that at least this share of the values do not exceed.
pub(crate) fn quantile(values: &[f64], share: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[((share * sorted.len() as f64).ceil() as usize).clamp(1, sorted.len()) - 1]
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_abs_diff_eq;

    #[test]
    fn interval_uses_the_t_table() {
        // The standard deviation is √2.5, and t(4) is 2.776.
        let estimate = Estimate::of(&[1.0, 2.0, 3.0, 4.0, 5.0]);
        assert_abs_diff_eq!(estimate.high, 3.0 + 2.776 * 0.5_f64.sqrt(), epsilon = 1e-3);
        assert_eq!(Estimate::of(&[0.1; 3]), Estimate { mean: 0.1, low: 0.1, high: 0.1 });
        assert_eq!(Estimate::of(&[24.0]), Estimate { mean: 24.0, low: 24.0, high: 24.0 });
    }
}
