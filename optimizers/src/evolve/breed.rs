//! Changes to a formula, and climbing by them on the model.
//!
//! Terminals come in minutes, pieces and steps, so a blind sum of two is mostly just the larger. Each change
//! therefore looks at the values of what it joins, and gives the new part a number that makes it count.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::model::Costs;
use super::sample::{Choices, Sample, distance};
use super::simplify::simplified;
use super::terminals::Terminal;
use super::tree::{BLOCK, Operator, Tree};
use crate::random::{Random, normal};

/// The changes that one climb tries.
const STEPS: usize = 40;
/// The model knows little of rules that differ from a simulated one in a larger share of the decisions.
const FURTHEST: f64 = 0.3;

/// A simplified formula that fits the limit, with what it chooses.
#[derive(Clone)]
pub(super) struct Child {
    pub tree: Tree,
    pub size: usize,
    pub choices: Choices,
}

pub(super) struct Breeder<'a> {
    pub terminals: &'a [Terminal],
    pub sample: &'a Sample,
    pub max_size: usize,
    /// What one more of its size counts as, in the unit of the results.
    pub price_of_size: f64,
    /// The formulas that may give a part of themselves.
    pub donors: Vec<&'a Tree>,
}

/// Every order of magnitude between the two is as likely as any other.
fn about(low: f32, high: f32, random: &mut Random) -> f32 {
    libm::expf(random.random_range(libm::logf(low)..libm::logf(high)))
}

impl Breeder<'_> {
    pub fn child(&self, tree: &Tree) -> Option<Child> {
        let tree = simplified(tree);
        let size = tree.size(self.terminals);
        let are_numbers_sound =
            tree.nodes().iter().all(|node| !matches!(node, Tree::Number(number) if !number.is_finite()));
        (size <= self.max_size && are_numbers_sound).then_some(())?;
        Some(Child { choices: self.sample.choices(&tree)?, tree, size })
    }

    /// Two children: where a climb ends, and one change that it tried on the way, good or not. The model
    /// needs those too, or it would learn only of what it already likes.
    pub fn climb(&self, parent: &Child, costs: &Costs, random: &mut Random) -> [Option<Child>; 2] {
        let cost = |child: &Child| costs.of(&child.choices) + self.price_of_size * child.size as f64;
        let mut best = parent.clone();
        let mut least = cost(parent);
        let mut sideways = None;
        for _ in 0..STEPS {
            let mut tree = best.tree.clone();
            self.change(&mut tree, random);
            // A formula at its limit can grow in one place only if it shrinks in another.
            if tree.size(self.terminals) > self.max_size || random.random_ratio(1, 5) {
                let position = random.random_range(0..tree.nodes().len());
                self.prune(tree.node_mut(position), random);
            }
            let Some(child) = self.child(&tree) else { continue };
            let moved = distance(&child.choices, &parent.choices);
            if moved > FURTHEST {
                continue;
            }
            if cost(&child) < least {
                least = cost(&child);
                best = child;
            } else if sideways.is_none() && moved > FURTHEST / 6.0 {
                sideways = Some(child);
            }
        }
        [(best.tree != parent.tree).then_some(best), sideways]
    }

    fn change(&self, tree: &mut Tree, random: &mut Random) {
        let nodes = tree.nodes();
        let numbers: Vec<usize> =
            (0..nodes.len()).filter(|&position| matches!(nodes[position], Tree::Number(_))).collect();
        let position = match random.random_range(0..20) {
            0..5 => numbers.choose(random).copied().unwrap_or(0),
            5..8 => 0,
            _ => random.random_range(0..nodes.len()),
        };
        let node = tree.node_mut(position);
        let old = node.clone();
        let factor = Tree::Number(libm::exp(0.5 * normal(random)) as f32);
        *node = match (&old, random.random_range(0..20)) {
            (Tree::Number(0.0), _) => self.new_part(random),
            (Tree::Number(_), ..15) => factor * old,
            (_, 0..2) => factor * old,
            (_, 2..7) => self.with_term(old, random),
            (_, 7..11) => self.with_factor(old, random),
            (_, 11..13) => self.with_limit(old, random),
            (_, 13) => Tree::Number(self.level(&old) * about(0.05, 2.0, random)) + old,
            (_, 14) => Tree::Number(self.level(&old).sqrt()) * Tree::Root(Box::new(old)),
            (_, 15..18) => self.like(&old, self.new_part(random)),
            _ => return self.prune(node, random),
        };
    }

    /// Puts one of its operands, or its usual value, in the place of a node.
    fn prune(&self, node: &mut Tree, random: &mut Random) {
        *node = match node.children().choose(random) {
            Some(operand) if random.random() => operand.clone(),
            Some(operand) if random.random() => self.like(node, operand.clone()),
            _ => Tree::Number(self.sample.glimpse(node)[BLOCK / 2]),
        };
    }

    /// The usual size of its values.
    fn level(&self, tree: &Tree) -> f32 {
        self.sample.glimpse(tree).iter().map(|value| value.abs()).sum::<f32>() / BLOCK as f32
    }

    /// How much its values differ, or their size if they do not.
    fn spread(&self, tree: &Tree) -> f32 {
        let values = self.sample.glimpse(tree);
        let spread = values[BLOCK - BLOCK / 8] - values[BLOCK / 8];
        if spread > 0.0 { spread } else { self.level(tree) }
    }

    fn quantile(&self, tree: &Tree, random: &mut Random) -> Tree {
        Tree::Number(self.sample.glimpse(tree)[random.random_range(BLOCK / 10..BLOCK - BLOCK / 10)])
    }

    fn terminal(&self, random: &mut Random) -> Tree {
        Tree::Terminal(random.random_range(0..self.terminals.len()))
    }

    /// A terminal, something small that is made of terminals, or a part of another formula.
    fn new_part(&self, random: &mut Random) -> Tree {
        let terminal = self.terminal(random);
        match random.random_range(0..10) {
            0..5 => terminal,
            5 => self.with_factor(terminal, random),
            6 | 7 => self.with_limit(terminal, random),
            _ => {
                let parts = self.donors.choose(random).map(|donor| donor.nodes()).unwrap_or_default();
                parts.choose(random).map_or(terminal, |&part| part.clone())
            }
        }
    }

    /// At the level of another. If it is near that already, it spares the number.
    fn like(&self, other: &Tree, tree: Tree) -> Tree {
        match self.level(other) / self.level(&tree) {
            0.7..1.4 => tree,
            factor => Tree::Number(factor) * tree,
        }
    }

    fn with_term(&self, tree: Tree, random: &mut Random) -> Tree {
        let term = self.new_part(random);
        let factor = self.spread(&tree) / self.spread(&term) * about(0.05, 1.5, random);
        let term = if (0.7..1.4).contains(&factor) { term } else { Tree::Number(factor) * term };
        if random.random() { tree + term } else { tree - term }
    }

    /// The number that is added to the factor says how much it counts.
    fn with_factor(&self, tree: Tree, random: &mut Random) -> Tree {
        let mut factor = if random.random_ratio(1, 4) { self.new_part(random) } else { self.terminal(random) };
        if random.random_ratio(3, 4) {
            factor = Tree::Number(self.level(&factor) * about(0.1, 8.0, random)) + factor;
        }
        self.like(&tree, tree.clone().with(if random.random() { Operator::Multiply } else { Operator::Divide }, factor))
    }

    fn with_limit(&self, tree: Tree, random: &mut Random) -> Tree {
        let limit = match random.random_range(0..3) {
            0 => self.quantile(&tree, random),
            1 => self.like(&self.quantile(&tree, random), self.terminal(random)),
            _ => self.terminal(random),
        };
        tree.with(if random.random() { Operator::Min } else { Operator::Max }, limit)
    }
}
