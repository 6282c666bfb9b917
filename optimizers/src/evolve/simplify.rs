//! Makes a formula short, without changing the order that it gives, other than by rounding its numbers.
//!
//! Sums and products are taken apart, their like terms and numbers are merged, and they are put together again.

use super::terminals::rounded;
use super::tree::{Operator, Tree};

/// Also drops what cannot change an order: a number that is added to all of it or scales it, and a root around it.
pub(super) fn simplified(tree: &Tree) -> Tree {
    // Taking off one layer may bare another.
    simplified_once(&simplified_once(tree))
}

fn simplified_once(tree: &Tree) -> Tree {
    match (Sum { constant: 0.0, ..Sum::of(tree) }).factored() {
        (_, None) => Tree::Number(0.0),
        (factor, Some(Tree::Root(inner))) if factor > 0.0 => simplified_once(&inner),
        (factor, Some(rest)) => Sum::of(&rest).times(factor.signum()).tree(),
    }
}

struct Sum {
    constant: f32,
    terms: Vec<(f32, Tree)>,
}

impl Sum {
    fn number(constant: f32) -> Sum {
        Sum { constant, terms: Vec::new() }
    }

    fn term(tree: Tree) -> Sum {
        Sum { constant: 0.0, terms: vec![(1.0, tree)] }
    }

    fn of(tree: &Tree) -> Sum {
        match tree {
            &Tree::Number(number) => Sum::number(number),
            Tree::Terminal(_) => Sum::term(tree.clone()),
            Tree::Root(inner) => {
                let inner = Sum::of(inner);
                let scale = inner.scale().unwrap_or(1.0);
                match inner.times(scale.recip()).tree() {
                    Tree::Number(number) => Sum::number(number.sqrt()),
                    inner => Sum::term(Tree::Root(Box::new(inner))).times(scale.sqrt()),
                }
            }
            Tree::Binary(Operator::Add, operands) => Sum::of(&operands[0]).plus(Sum::of(&operands[1])),
            Tree::Binary(Operator::Subtract, operands) => Sum::of(&operands[0]).plus(Sum::of(&operands[1]).times(-1.0)),
            Tree::Binary(Operator::Multiply | Operator::Divide, _) => Product::of(tree).sum(),
            Tree::Binary(operator, operands) => Sum::extreme(*operator, operands.each_ref().map(Sum::of)),
        }
    }

    /// The least or the greatest of two. If both have a number, one of those can move outside.
    fn extreme(operator: Operator, operands: [Sum; 2]) -> Sum {
        let has_number = |operand: &Sum| operand.terms.is_empty() || operand.scale().is_some();
        let scale = operands.iter().find_map(Sum::scale).filter(|_| operands.iter().all(has_number)).unwrap_or(1.0);
        let extreme = match operands.map(|operand| operand.times(scale.recip()).tree()) {
            [Tree::Number(left), Tree::Number(right)] => Sum::number(operator.apply(left, right)),
            [left, right] if left == right => Sum::of(&left),
            [left, right] => Sum::term(left.with(operator, right)),
        };
        extreme.times(scale)
    }

    /// A positive number to divide by, if that spares one term its own.
    fn scale(&self) -> Option<f32> {
        let has_bare_term = self.terms.iter().any(|&(factor, _)| rounded(factor).abs() == 1.0);
        self.terms.first().map(|(factor, _)| factor.abs()).filter(|factor| factor.is_normal() && !has_bare_term)
    }

    fn times(mut self, factor: f32) -> Sum {
        self.constant *= factor;
        self.terms.iter_mut().for_each(|(own, _)| *own *= factor);
        self.terms.retain(|&(factor, _)| factor != 0.0);
        self
    }

    fn plus(mut self, other: Sum) -> Sum {
        self.constant += other.constant;
        for (factor, term) in other.terms {
            match self.terms.iter_mut().find(|(_, own)| *own == term) {
                Some((own, _)) => *own += factor,
                None => self.terms.push((factor, term)),
            }
        }
        self.terms.retain(|&(factor, _)| factor != 0.0);
        self
    }

    /// As a number, times the rest if there is any. One term of the rest needs no number of its own.
    fn factored(mut self) -> (f32, Option<Tree>) {
        match self.terms[..] {
            [] => (self.constant, None),
            [(factor, _)] if self.constant == 0.0 => (factor, self.terms.pop().map(|(_, term)| term)),
            _ => {
                let factor = self.scale().unwrap_or(1.0);
                (factor, Some(self.times(factor.recip()).tree()))
            }
        }
    }

    /// What is added comes before what is taken away.
    fn tree(self) -> Tree {
        if self.terms.is_empty() {
            return Tree::Number(rounded(self.constant));
        }
        let constant = (self.constant != 0.0).then(|| (self.constant, Tree::Number(rounded(self.constant.abs()))));
        let terms = self.terms.into_iter().map(|(factor, term)| (factor, scaled(rounded(factor.abs()), term)));
        let (added, taken): (Vec<_>, Vec<_>) = terms.chain(constant).partition(|&(factor, _)| factor > 0.0);
        let sum = added.into_iter().map(|(_, term)| term).reduce(|sum, term| sum + term).unwrap_or(Tree::Number(0.0));
        taken.into_iter().fold(sum, |sum, (_, term)| sum - term)
    }
}

fn scaled(factor: f32, term: Tree) -> Tree {
    match term {
        _ if factor == 1.0 => term,
        Tree::Binary(Operator::Divide, operands) if operands[0] == Tree::Number(1.0) => {
            let [_, divisor] = *operands;
            Tree::Number(factor) / divisor
        }
        _ => Tree::Number(factor) * term,
    }
}

struct Product {
    factor: f32,
    above: Vec<Tree>,
    below: Vec<Tree>,
}

impl Product {
    fn of(tree: &Tree) -> Product {
        let mut product = Product { factor: 1.0, above: Vec::new(), below: Vec::new() };
        product.take(tree, false);
        product
    }

    fn take(&mut self, tree: &Tree, divides: bool) {
        if let Tree::Binary(operator @ (Operator::Multiply | Operator::Divide), operands) = tree {
            self.take(&operands[0], divides);
            return self.take(&operands[1], divides != (*operator == Operator::Divide));
        }
        let (factor, rest) = Sum::of(tree).factored();
        self.factor *= if divides { factor.recip() } else { factor };
        let (own, opposite) =
            if divides { (&mut self.below, &mut self.above) } else { (&mut self.above, &mut self.below) };
        match rest {
            None => {}
            Some(rest @ Tree::Binary(Operator::Multiply | Operator::Divide, _)) => self.take(&rest, divides),
            Some(rest) => match opposite.iter().position(|other| *other == rest) {
                Some(position) => _ = opposite.remove(position),
                None => own.push(rest),
            },
        }
    }

    fn sum(self) -> Sum {
        let product = |factors: Vec<Tree>| factors.into_iter().reduce(|product, factor| product * factor);
        let is_lone = self.above.len() == 1 && rounded(self.factor).abs() == 1.0;
        let rest = match (product(self.above), product(self.below)) {
            (None, None) => Sum::number(1.0),
            // With no number before it, a sum needs no brackets.
            (Some(above), None) if is_lone => Sum::of(&above),
            (Some(above), None) => Sum::term(above),
            (above, Some(below)) => Sum::term(above.unwrap_or(Tree::Number(1.0)) / below),
        };
        rest.times(self.factor)
    }
}
