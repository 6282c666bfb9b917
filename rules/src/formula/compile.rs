//! Tree to closures, and what can be promised of how the value moves.

use lotstream_engine::Candidate;

use super::parse::{Expression, Function, Operator};
use super::variables::{Drift, SCALE, VARIABLES};

pub(super) type Code = Box<dyn Fn(&Candidate<'_>) -> f64 + Send + Sync>;

/// A weighted sum of variables. It is summed in millionths, so that equal sums of times tie exactly.
#[derive(Clone, Default)]
pub(super) struct Sum {
    constant: f64,
    terms: Vec<(f64, usize)>,
}

impl Sum {
    /// The expression as a sum, if it is one.
    pub fn of(expression: &Expression) -> Option<Sum> {
        match expression {
            &Expression::Number(constant) => Some(Sum { constant, terms: Vec::new() }),
            &Expression::Variable(index) => Some(Sum { constant: 0.0, terms: vec![(1.0, index)] }),
            Expression::Unary(Function::Negate, inner) => Some(Sum::of(inner)?.times(-1.0)),
            Expression::Binary(operator @ (Operator::Add | Operator::Subtract | Operator::Multiply), operands) => {
                let (left, right) = (Sum::of(&operands[0])?, Sum::of(&operands[1])?);
                match operator {
                    Operator::Add => Some(left.plus(right)),
                    Operator::Subtract => Some(left.plus(right.times(-1.0))),
                    _ if left.terms.is_empty() => Some(right.times(left.constant)),
                    _ => right.terms.is_empty().then(|| left.times(right.constant)),
                }
            }
            _ => None,
        }
    }

    fn times(mut self, factor: f64) -> Sum {
        self.constant *= factor;
        self.terms.iter_mut().for_each(|term| term.0 *= factor);
        self
    }

    fn plus(mut self, other: Sum) -> Sum {
        self.constant += other.constant;
        self.terms.extend(other.terms);
        self
    }

    /// Whether it is computed without rounding, so that leaving out a term that a group shares
    /// cannot change the order or the ties in that group.
    pub fn is_exact(&self) -> bool {
        self.terms.iter().all(|&(factor, _)| factor.fract() == 0.0) && self.constant.fract() == 0.0
    }

    pub fn without(mut self, drift: Drift) -> Sum {
        self.terms.retain(|&(_, index)| VARIABLES[index].drift != drift);
        self
    }

    /// Without `clock`, the time of the decision counts as 0.
    pub fn compile(&self, clock: bool) -> Code {
        let rate = |&(factor, index): &(f64, usize)| {
            if let Drift::Clock(rate) = VARIABLES[index].drift { factor * f64::from(rate) } else { 0.0 }
        };
        let rate: f64 = if clock { self.terms.iter().map(rate).sum() } else { 0.0 };
        let constant = self.constant * SCALE;
        let terms: Vec<Term> =
            self.terms.iter().filter_map(|&(factor, index)| Some((factor, VARIABLES[index].read?))).collect();
        // Arrays for the usual lengths, whose loops unroll.
        match terms[..] {
            [] if rate == 0.0 => Box::new(move |_| constant / SCALE),
            [a] => summed([a], constant, rate),
            [a, b] => summed([a, b], constant, rate),
            [a, b, c] => summed([a, b, c], constant, rate),
            _ => summed(terms, constant, rate),
        }
    }
}

type Term = (f64, fn(&Candidate<'_>) -> f64);

fn summed(terms: impl AsRef<[Term]> + Send + Sync + 'static, constant: f64, rate: f64) -> Code {
    Box::new(move |c| {
        terms
            .as_ref()
            .iter()
            .fold(constant + rate * c.now().ticks() as f64, |sum, (factor, read)| sum + factor * read(c))
            / SCALE
    })
}

/// How each variable in the expression can move.
pub(super) fn drifts(expression: &Expression) -> Vec<Drift> {
    match expression {
        Expression::Number(_) => Vec::new(),
        &Expression::Variable(index) => vec![VARIABLES[index].drift],
        Expression::Unary(_, inner) => drifts(inner),
        Expression::Binary(_, operands) => operands.iter().flat_map(drifts).collect(),
        Expression::If(operands) => operands.iter().flat_map(drifts).collect(),
    }
}

fn is_true(value: f64) -> bool {
    value != 0.0 && !value.is_nan()
}

pub(super) fn compile(expression: &Expression) -> Code {
    fn unary(inner: Code, apply: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Code {
        Box::new(move |c| apply(inner(c)))
    }
    fn binary([left, right]: [Code; 2], apply: impl Fn(f64, f64) -> f64 + Send + Sync + 'static) -> Code {
        Box::new(move |c| apply(left(c), right(c)))
    }
    if let Some(sum) = Sum::of(expression) {
        return sum.compile(true);
    }
    match expression {
        Expression::Number(_) | Expression::Variable(_) => unreachable!("a number or a variable is a sum"),
        Expression::Unary(function, inner) => match function {
            Function::Negate => unary(compile(inner), |x| -x),
            Function::Abs => unary(compile(inner), f64::abs),
            Function::Exp => unary(compile(inner), libm::exp),
            Function::Ln => unary(compile(inner), libm::log),
            Function::Sqrt => unary(compile(inner), f64::sqrt),
        },
        Expression::Binary(operator, operands) => {
            let operands = operands.each_ref().map(compile);
            match operator {
                Operator::Or => binary(operands, |a, b| f64::from(is_true(a) || is_true(b))),
                Operator::And => binary(operands, |a, b| f64::from(is_true(a) && is_true(b))),
                Operator::Less => binary(operands, |a, b| f64::from(a < b)),
                Operator::LessOrEqual => binary(operands, |a, b| f64::from(a <= b)),
                Operator::Greater => binary(operands, |a, b| f64::from(a > b)),
                Operator::GreaterOrEqual => binary(operands, |a, b| f64::from(a >= b)),
                Operator::Equal => binary(operands, |a, b| f64::from(a == b)),
                Operator::NotEqual => binary(operands, |a, b| f64::from(a != b)),
                Operator::Add => binary(operands, |a, b| a + b),
                Operator::Subtract => binary(operands, |a, b| a - b),
                Operator::Multiply => binary(operands, |a, b| a * b),
                // Adding zero makes a zero divisor positive, so the sign of x / 0 is that of x.
                Operator::Divide => binary(operands, |a, b| if a == 0.0 { 0.0 } else { a / (b + 0.0) }),
                Operator::Power => binary(operands, libm::pow),
                Operator::Min => binary(operands, f64::min),
                Operator::Max => binary(operands, f64::max),
            }
        }
        Expression::If(operands) => {
            let [condition, then, otherwise] = operands.each_ref().map(compile);
            Box::new(move |c| if is_true(condition(c)) { then(c) } else { otherwise(c) })
        }
    }
}
