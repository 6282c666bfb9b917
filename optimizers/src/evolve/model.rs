//! Learns from simulations what each choice in the sample costs.
//!
//! Among rules that mostly agree, the difference in the metric is about the sum of what their differing
//! choices cost. That cost is taken to be linear in some features of the chosen operation. So a rule's result is
//! linear in the mean features of its choices, and ridge regression over all simulations finds the weights.
//! Old results fade, as the rules and the queues that they cause move on.

use rand::RngExt;

use super::sample::{Choices, Sample};
use super::tree::{BLOCK, Block, Tree};
use crate::random::{Random, normal};

/// The variance of the noise over that of a weight before any result.
const RIDGE: f64 = 1e-3;
/// Where a terminal's effect may bend, by its rank from 0 to 1.
const BENDS: [f32; 4] = [0.15, 0.35, 0.6, 0.85];
/// So many features each look at three terminals at once.
const FOLDS: usize = 80;
const LANES: usize = 8;

/// A feature that is 0 on one side of a plane through the ranks of three terminals, and grows on the other.
struct Fold {
    slopes: [(usize, f32); 3],
    offset: f32,
}

/// Turns an operation's terminals into features. It stays the same for the whole search.
struct Features {
    /// Each terminal's values in order. Ranks have no unit, and no outliers.
    sorted: Vec<Block>,
    folds: Vec<Fold>,
}

impl Features {
    fn new(sample: &Sample, terminals: usize, random: &mut Random) -> Features {
        let mut fold = || Fold {
            slopes: std::array::from_fn(|_| (random.random_range(0..terminals), 0.6 * normal(random) as f32)),
            offset: random.random_range(-0.3..0.1),
        };
        Features {
            folds: (0..FOLDS).map(|_| fold()).collect(),
            sorted: (0..terminals).map(|terminal| sample.glimpse(&Tree::Terminal(terminal))).collect(),
        }
    }

    fn count(&self) -> usize {
        let terminals = self.sorted.len();
        (terminals * (1 + BENDS.len()) + terminals * (terminals - 1) / 2 + FOLDS).next_multiple_of(LANES)
    }

    /// Row by row.
    fn of(&self, sample: &Sample) -> Vec<f32> {
        let mut features = Vec::with_capacity(sample.rows * self.count());
        for row in 0..sample.rows {
            let rank = |(terminal, sorted): (usize, &Block)| {
                let value = sample.value(terminal, row);
                let ranks =
                    sorted.partition_point(|&other| other < value) + sorted.partition_point(|&other| other <= value);
                ranks as f32 / (2 * BLOCK) as f32
            };
            let ranks: Vec<f32> = self.sorted.iter().enumerate().map(rank).collect();
            for (position, &rank) in ranks.iter().enumerate() {
                features.push(2.0 * rank);
                features.extend(BENDS.map(|bend| (rank - bend).max(0.0)));
                features.extend(ranks[..position].iter().map(|other| 2.0 * (rank - 0.5) * (other - 0.5)));
            }
            let height =
                |fold: &Fold| fold.slopes.iter().map(|&(terminal, slope)| slope * (ranks[terminal] - 0.5)).sum::<f32>();
            features.extend(self.folds.iter().map(|fold| (height(fold) + fold.offset).max(0.0)));
            features.resize((row + 1) * self.count(), 0.0);
        }
        features
    }
}

/// One rule's result on the draws of a generation.
pub(super) struct Lesson<'a> {
    pub choices: &'a Choices,
    pub result: f64,
    pub weight: f64,
}

/// What choosing each row of the sample costs.
pub(super) struct Costs(Vec<f32>);

impl Costs {
    /// A rule's result, up to a number that is the same for all rules.
    pub fn of(&self, choices: &Choices) -> f64 {
        choices.iter().map(|&row| f64::from(self.0[row as usize])).sum::<f64>() / choices.len().max(1) as f64
    }
}

pub(super) struct Model {
    features: Features,
    /// The features of the present sample.
    table: Vec<f32>,
    /// The normal equations: the lower triangle of XᵀX, row by row, and Xᵀy.
    products: Vec<Vec<f64>>,
    moments: Vec<f64>,
    /// The Cholesky factor of XᵀX with the ridge.
    factor: Vec<Vec<f64>>,
}

impl Model {
    pub fn new(sample: &Sample, terminals: usize, random: &mut Random) -> Model {
        let features = Features::new(sample, terminals, random);
        let products: Vec<Vec<f64>> = (1..=features.count()).map(|length| vec![0.0; length]).collect();
        let factor = cholesky(&products);
        Model { table: features.of(sample), moments: vec![0.0; features.count()], features, products, factor }
    }

    pub fn move_to(&mut self, sample: &Sample) {
        self.table = self.features.of(sample);
    }

    fn row(&self, row: u32) -> &[f32] {
        &self.table[row as usize * self.moments.len()..][..self.moments.len()]
    }

    /// The mean features of one rule's choices, less those of another's.
    fn difference(&self, choices: &Choices, base: &Choices) -> Vec<f64> {
        let mut sums = vec![0.0_f32; self.moments.len()];
        for (&own, &other) in choices.iter().zip(base).filter(|(own, other)| own != other) {
            let pairs = self.row(own).iter().zip(self.row(other));
            sums.iter_mut().zip(pairs).for_each(|(sum, (own, other))| *sum += own - other);
        }
        sums.iter().map(|&sum| f64::from(sum) / choices.len().max(1) as f64).collect()
    }

    /// All met the same draws, whose luck drops out with the means. Earlier lessons keep the share `memory` of their weight.
    pub fn learn(&mut self, lessons: &[Lesson<'_>], memory: f64) {
        self.products.iter_mut().flatten().chain(&mut self.moments).for_each(|sum| *sum *= memory);
        let total: f64 = lessons.iter().map(|lesson| lesson.weight).sum();
        let mut described: Vec<_> =
            lessons.iter().map(|lesson| self.difference(lesson.choices, lessons[0].choices)).collect();
        let mut means = vec![0.0; self.moments.len()];
        for (features, lesson) in described.iter().zip(lessons) {
            add_scaled(&mut means, features, lesson.weight / total);
        }
        let mean_result = lessons.iter().map(|lesson| lesson.weight * lesson.result).sum::<f64>() / total;
        for (features, lesson) in described.iter_mut().zip(lessons) {
            add_scaled(features, &means, -1.0);
            add_scaled(&mut self.moments, features, lesson.weight * (lesson.result - mean_result));
            for (row, feature) in self.products.iter_mut().zip(&*features) {
                add_scaled(row, features, lesson.weight * feature);
            }
        }
        self.factor = cholesky(&self.products);
    }

    /// By the likeliest weights.
    pub fn costs(&self) -> Costs {
        self.costs_with(|| 0.0)
    }

    /// By weights that are drawn as the results so far allow, given their noise. Climbing on those tries
    /// what is unknown as often as it may be best (Thompson sampling).
    pub fn possible_costs(&self, noise: f64, random: &mut Random) -> Costs {
        self.costs_with(|| noise * normal(random))
    }

    /// Solves LLᵀw = Xᵀy, with an error added between the two substitutions.
    fn costs_with(&self, mut error: impl FnMut() -> f64) -> Costs {
        let mut weights = self.moments.clone();
        for (index, row) in self.factor.iter().enumerate() {
            weights[index] = (weights[index] - dot(&row[..index], &weights)) / row[index];
        }
        weights.iter_mut().for_each(|weight| *weight += error());
        for (index, row) in self.factor.iter().enumerate().rev() {
            weights[index] /= row[index];
            let weight = weights[index];
            add_scaled(&mut weights[..index], row, -weight);
        }
        let weights: Vec<f32> = weights.iter().map(|&weight| weight as f32).collect();
        let cost = |features: &[f32]| {
            // Separate sums, which may then be added side by side.
            let mut sums = [0.0; LANES];
            for (features, weights) in features.as_chunks::<LANES>().0.iter().zip(weights.as_chunks::<LANES>().0) {
                sums = std::array::from_fn(|lane| sums[lane] + features[lane] * weights[lane]);
            }
            sums.iter().sum()
        };
        Costs(self.table.chunks(weights.len()).map(cost).collect())
    }
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(one, other)| one * other).sum()
}

fn add_scaled(sums: &mut [f64], values: &[f64], factor: f64) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

fn cholesky(products: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let mut factor: Vec<Vec<f64>> = Vec::with_capacity(products.len());
    for (index, products) in products.iter().enumerate() {
        let mut row = Vec::with_capacity(index + 1);
        for (column, above) in factor.iter().enumerate() {
            row.push((products[column] - dot(&row, above)) / above[column]);
        }
        row.push((products[index] + RIDGE - dot(&row, &row)).max(RIDGE).sqrt());
        factor.push(row);
    }
    factor
}
