//! Which of several contenders may be the best.
//!
//! Testing each against the one with the best mean would find too many differences: that one was
//! picked from the same data, for being lucky. Any pair could have become the pair of the best and
//! the worst, so the correction has to count them all.
//!
//! This is the model confidence set of Hansen, Lunde and Nason, with Bonferroni's bound in place of
//! their bootstrap. Take the clearest difference among those still in the race. If it stands after
//! correcting for all pairs in the race, its loser leaves, and the rest are tested again. Those that
//! are plainly worse thus cost the close rivals no power, and the last two get a plain paired test.
//!
//! Each pair has its own variance, since rules that act alike differ far less than others under
//! common random numbers. Tukey's and Hsu's methods assume one variance for all.

use super::estimate::Moments;
use super::paired::{SIGNIFICANCE, Source, paired_p};

struct Pair {
    winner: usize,
    loser: usize,
    p: f64,
}

/// For each sample, whether its mean is the least or cannot be told from the least. Samples pair up by position.
pub(crate) fn leaders(samples: &[Vec<f64>], source: Source) -> Vec<bool> {
    let means: Vec<f64> = samples.iter().map(|sample| Moments::of(sample).mean).collect();
    if samples.iter().all(|sample| sample.len() < 2) {
        let least = means.iter().copied().fold(f64::INFINITY, f64::min);
        return means.iter().map(|&mean| mean == least).collect();
    }

    // Contenders that agree in every replication are one contender, for which the first of them stands.
    let first_twin = |index: usize| (0..index).find(|&earlier| samples[earlier] == samples[index]).unwrap_or(index);
    let stand_ins: Vec<usize> = (0..samples.len()).map(first_twin).collect();
    let mut race: Vec<usize> = (0..samples.len()).filter(|&index| stand_ins[index] == index).collect();

    let mut pairs = Vec::new();
    for &winner in &race {
        for &loser in race.iter().filter(|&&other| means[other] > means[winner]) {
            pairs.push(Pair { winner, loser, p: paired_p(&samples[winner], &samples[loser], source) });
        }
    }
    pairs.sort_by(|a, b| a.p.total_cmp(&b.p));

    for Pair { winner, loser, p } in pairs {
        if !race.contains(&winner) || !race.contains(&loser) {
            continue;
        }
        let pairs_in_race = race.len() * (race.len() - 1) / 2;
        if p * pairs_in_race as f64 >= SIGNIFICANCE {
            break;
        }
        race.retain(|&index| index != loser);
    }
    stand_ins.iter().map(|stand_in| race.contains(stand_in)).collect()
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus as Random;

    use super::*;

    const RULES: usize = 18;
    const RUNS: usize = 2000;

    /// By Box and Muller.
    fn normal(random: &mut Random) -> f64 {
        let radius = (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt();
        radius * (std::f64::consts::TAU * random.random::<f64>()).cos()
    }

    /// The share of comparisons with a verdict. Each replication adds the same large draw to every rule's own.
    fn share_of_runs(
        replications: usize,
        own_draw: impl Fn(usize, &mut Random) -> f64,
        verdict: impl Fn(&[bool]) -> bool,
    ) -> f64 {
        let mut random = Random::seed_from_u64(1);
        let mut found = 0;
        for _ in 0..RUNS {
            let common: Vec<f64> = (0..replications).map(|_| (10.0 * normal(&mut random)).round()).collect();
            let sample = |rule| common.iter().map(|common| common + own_draw(rule, &mut random)).collect();
            let samples: Vec<Vec<f64>> = (0..RULES).map(sample).collect();
            found += usize::from(verdict(&leaders(&samples, Source::Draws)));
        }
        found as f64 / RUNS as f64
    }

    fn any_is_worse(leads: &[bool]) -> bool {
        leads.contains(&false)
    }

    #[test]
    fn equally_good_rules_are_told_apart_in_at_most_one_run_of_twenty() {
        for replications in [3, 10] {
            assert!(share_of_runs(replications, |_, random| normal(random), any_is_worse) <= 0.05);
        }
    }

    #[test]
    fn that_holds_for_unequal_spreads_for_skewed_values_and_for_counts() {
        assert!(share_of_runs(10, |rule, random| (1 + rule * rule) as f64 * normal(random), any_is_worse) <= 0.05);
        assert!(share_of_runs(10, |_, random| normal(random).exp(), any_is_worse) <= 0.05);
        assert!(share_of_runs(4, |_, random| f64::from(random.random::<bool>()), any_is_worse) <= 0.05);
    }

    #[test]
    fn that_holds_for_the_best_rules_among_worse_ones() {
        for handicap in [0.3, 20.0] {
            let draw = |rule, random: &mut Random| normal(random) + if rule < 9 { 0.0 } else { handicap };
            assert!(share_of_runs(10, draw, |leads| any_is_worse(&leads[..9])) <= 0.05);
        }
    }

    #[test]
    fn a_rule_that_is_three_deviations_worse_is_mostly_found() {
        let draw = |rule, random: &mut Random| normal(random) + if rule == 0 { 3.0 } else { 0.0 };
        assert!(share_of_runs(10, draw, |leads| !leads[0]) >= 0.9);
    }

    #[test]
    fn plainly_worse_rules_cost_the_runner_up_no_power() {
        // The differences have an effect size of 1, at which a paired t-test of ten has a power of 0.80.
        let handicap = |rule| [0.0, std::f64::consts::SQRT_2].get(rule).copied().unwrap_or(50.0);
        let power = share_of_runs(10, |rule, random| normal(random) + handicap(rule), |leads| !leads[1]);
        approx::assert_abs_diff_eq!(power, 0.80, epsilon = 0.03);
    }

    #[test]
    fn twins_share_their_verdict_and_single_runs_are_taken_as_they_are() {
        let good = vec![1.0, 2.0, 3.0, 4.0];
        let bad = vec![11.0, 12.1, 13.0, 14.1];
        assert_eq!(leaders(&[bad.clone(), good.clone(), bad, good], Source::Draws), [false, true, false, true]);
        assert_eq!(leaders(&[vec![2.0], vec![1.0], vec![1.0]], Source::Repeats), [false, true, true]);
    }
}
