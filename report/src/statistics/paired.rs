//! Whether two samples that were drawn in pairs differ.

use statrs::distribution::ContinuousCDF;

use super::estimate::{Estimate, Moments};

/// The chance of any false finding that we accept in one family of tests.
pub(crate) const SIGNIFICANCE: f64 = 0.05;

/// Where the values of two samples come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// Nothing that is known to be random, so values that never vary are exact.
    Repeats,
    /// Random draws, which may also agree by luck.
    Draws,
}

fn differences(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// The mean of `a − b`.
pub(crate) fn paired_difference(a: &[f64], b: &[f64]) -> Estimate {
    Estimate::of(&differences(a, b))
}

/// The two-sided p-value of `a` and `b` having the same mean.
pub(crate) fn paired_p(a: &[f64], b: &[f64], source: Source) -> f64 {
    let Moments { mean, error, distribution } = Moments::of(&differences(a, b));
    if let Some(t) = distribution {
        return 2.0 * t.sf((mean / error).abs());
    }
    if mean == 0.0 || a.len() < 2 {
        return 1.0;
    }
    // The difference is the same every time, so there is no t. Counts such as that of late products
    // do this by luck, which is likeliest if there are just two outcomes with even chances.
    let pairs = a.len() as f64;
    let neither_varies = a.iter().all(|&value| value == a[0]);
    match (neither_varies, source) {
        (true, Source::Repeats) => 0.0,
        // Every toss of one coin falls one way, and every toss of another the other way.
        (true, Source::Draws) => 2.0 * 0.25_f64.powf(pairs),
        // The sign test: every toss of one coin falls the same way.
        (false, _) => 2.0 * 0.5_f64.powf(pairs),
    }
}

/// Holm's correction: taking those below 0.05 as real, the chance of any false one is at most 5%.
pub(crate) fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut ranked: Vec<usize> = (0..p_values.len()).collect();
    ranked.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let mut corrected = vec![0.0; p_values.len()];
    let mut floor = 0.0_f64;
    for (rank, &index) in ranked.iter().enumerate() {
        floor = floor.max(p_values[index] * (p_values.len() - rank) as f64).min(1.0);
        corrected[index] = floor;
    }
    corrected
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_abs_diff_eq;

    #[test]
    fn paired_test_gives_students_own_result() {
        // The hours of sleep in Student's paper of 1908: t = 4.06, p = 0.0028.
        let a = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];
        let b = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0];
        assert_abs_diff_eq!(paired_difference(&a, &b).mean, 1.58, epsilon = 1e-9);
        assert_abs_diff_eq!(paired_p(&a, &b, Source::Draws), 0.0028, epsilon = 1e-4);
        assert_eq!(paired_p(&a, &a, Source::Draws), 1.0);
    }

    #[test]
    fn a_difference_that_never_varies_is_certain_only_without_chance() {
        assert_eq!(paired_p(&[1.0, 1.0], &[0.0, 0.0], Source::Repeats), 0.0);
        // Two of the sixteen ways in which two coins fall twice each.
        assert_eq!(paired_p(&[1.0, 1.0], &[0.0, 0.0], Source::Draws), 2.0 / 16.0);
        // Two of the eight ways in which three signs fall.
        assert_eq!(paired_p(&[1.0, 5.0, 3.0], &[0.0, 4.0, 2.0], Source::Draws), 2.0 / 8.0);
    }

    #[test]
    fn holm_steps_down_and_never_falls() {
        for (got, expected) in holm(&[0.01, 0.04, 0.03, 0.005]).into_iter().zip([0.03, 0.06, 0.06, 0.02]) {
            assert_abs_diff_eq!(got, expected, epsilon = 1e-12);
        }
    }
}
