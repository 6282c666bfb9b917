//! Intervals and paired tests, by Student's t.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// A mean with its 95% confidence interval. One value has an interval of no width.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub mean: f64,
    pub low: f64,
    pub high: f64,
}

/// The mean, its standard error, and the distribution of their ratio if the values differ at all.
fn moments(values: &[f64]) -> (f64, f64, Option<StudentsT>) {
    let (count, first) = (values.len() as f64, values.first().copied().unwrap_or(0.0));
    // Measured from the first value, equal values have a mean and a spread that are exact.
    let mean = first + values.iter().map(|value| value - first).sum::<f64>() / count.max(1.0);
    let error = (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0) / count).sqrt();
    (mean, error, StudentsT::new(0.0, 1.0, count - 1.0).ok().filter(|_| error > 0.0))
}

impl Estimate {
    pub fn of(values: &[f64]) -> Estimate {
        let (mean, error, distribution) = moments(values);
        let reach = distribution.map_or(0.0, |t| t.inverse_cdf(0.975) * error);
        Estimate { mean, low: mean - reach, high: mean + reach }
    }

    pub fn show(&self) -> String {
        let reach = self.high - self.mean;
        if reach > 0.0 {
            let decimals = (1.0 - reach.log10().floor()).clamp(0.0, 6.0) as usize;
            format!("{:.decimals$} ± {reach:.decimals$}", self.mean)
        } else {
            crate::words::number(self.mean, 2)
        }
    }
}

/// The differences `a − b`, and the two-sided p-value of their mean being 0.
pub(crate) fn paired(a: &[f64], b: &[f64]) -> (Estimate, f64) {
    let differences: Vec<f64> = a.iter().zip(b).map(|(a, b)| a - b).collect();
    let p = match moments(&differences) {
        (mean, error, Some(t)) => 2.0 * t.sf((mean / error).abs()),
        // The same difference every time is certain, if there was more than one time.
        (mean, ..) => f64::from(mean == 0.0 || differences.len() < 2),
    };
    (Estimate::of(&differences), p)
}

/// Holm's correction: taking those below 0.05 as real, the chance of any false one is at most 5%.
pub(crate) fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut ranked: Vec<usize> = (0..p_values.len()).collect();
    ranked.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut corrected, mut floor) = (vec![0.0; p_values.len()], 0.0_f64);
    for (rank, &index) in ranked.iter().enumerate() {
        floor = floor.max(p_values[index] * (p_values.len() - rank) as f64).min(1.0);
        corrected[index] = floor;
    }
    corrected
}

pub(crate) const SIGNIFICANCE: f64 = 0.05;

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

    #[test]
    fn paired_test_gives_students_own_result() {
        // The hours of sleep in Student's paper of 1908: t = 4.06, p = 0.0028.
        let a = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];
        let b = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0];
        let (difference, p) = paired(&a, &b);
        assert_abs_diff_eq!(difference.mean, 1.58, epsilon = 1e-9);
        assert_abs_diff_eq!(p, 0.0028, epsilon = 1e-4);
        assert_eq!(paired(&a, &a).1, 1.0);
    }

    #[test]
    fn holm_steps_down_and_never_falls() {
        for (got, expected) in holm(&[0.01, 0.04, 0.03, 0.005]).into_iter().zip([0.03, 0.06, 0.06, 0.02]) {
            assert_abs_diff_eq!(got, expected, epsilon = 1e-12);
        }
    }
}
