//! Rules written as formulas.

mod compile;
mod error;
mod parse;
mod variables;

use std::cmp::Ordering;

use lotstream_engine::{Candidate, Priority, Ranking, Rule, Shop};

use compile::{Code, Sum, compile, drifts};
pub use error::FormulaError;
use parse::{Expression, parse};
use variables::Drift;
pub(crate) use variables::VARIABLES;

/// A dispatch rule from text, such as `2*run_time + winq + next_run_time`. The lowest value goes first.
///
/// Dividing by zero gives an infinity with the sign of the dividend, and 0/0 is 0. Without a due
/// date, `due` and `slack` are infinite. What has no value, such as `due - due` then, goes last.
pub struct Formula {
    /// The formula, then its tie-breaks.
    keys: Vec<Code>,
    ranking: Ranking,
    /// The keys without what a whole queue or group shares. Empty under a changing ranking.
    fixed_keys: Vec<Code>,
}

impl Formula {
    /// Reads a formula.
    ///
    /// # Errors
    /// With the place of the first mistake.
    pub fn new(formula: &str) -> Result<Formula, FormulaError> {
        Formula::with_tie_breaks(formula, &[""; 0])
    }

    /// Reads a formula, and further ones that decide its ties in turn.
    ///
    /// # Errors
    /// With the place of the first mistake.
    pub fn with_tie_breaks(formula: &str, tie_breaks: &[impl AsRef<str>]) -> Result<Formula, FormulaError> {
        let texts = std::iter::once(formula).chain(tie_breaks.iter().map(AsRef::as_ref));
        let expressions: Vec<Expression> = texts.map(parse).collect::<Result<_, _>>()?;
        let simplest = |ranking: Ranking| {
            let fixed =
                expressions.iter().map(|expression| fixed_part(expression, ranking)).collect::<Option<Vec<Code>>>();
            fixed.filter(|keys| keys.len() <= 2).map(|keys| (ranking, keys))
        };
        let rankings = [Ranking::Fixed, Ranking::ByProduct, Ranking::ByNextMachine, Ranking::BySetup];
        let (ranking, fixed_keys) = rankings.into_iter().find_map(simplest).unwrap_or((Ranking::Changing, Vec::new()));
        Ok(Formula { keys: expressions.iter().map(compile).collect(), ranking, fixed_keys })
    }

    /// The name and meaning of each variable.
    pub fn variables() -> impl Iterator<Item = (&'static str, &'static str)> {
        VARIABLES.iter().map(|variable| (variable.name, variable.meaning))
    }
}

/// Code that orders a queue, or one group of it, as the expression does, and whose value stays
/// fixed while an operation waits. `None` if the ranking cannot promise that.
fn fixed_part(expression: &Expression, ranking: Ranking) -> Option<Code> {
    let drifts = drifts(expression);
    let only = |allowed: &dyn Fn(Drift) -> bool| {
        drifts.iter().all(|&drift| matches!(drift, Drift::None | Drift::NoneInProduct) || allowed(drift))
    };
    if only(&|_| false) {
        return Some(compile(expression));
    }
    if ranking == Ranking::ByProduct
        && drifts.iter().all(|drift| matches!(drift, Drift::Product | Drift::NoneInProduct))
    {
        return Some(Box::new(|_| 0.0));
    }
    let sum = Sum::of(expression).filter(Sum::is_exact)?;
    let shared = match ranking {
        Ranking::ByProduct => Drift::Product,
        Ranking::ByNextMachine => Drift::NextQueue,
        Ranking::BySetup => Drift::Setup,
        _ => return only(&|drift| matches!(drift, Drift::Clock(_))).then(|| sum.compile(false)),
    };
    only(&|drift| drift == shared).then(|| sum.without(shared).compile(false))
}

#[inline]
fn first_two(keys: &[Code], candidate: &Candidate<'_>) -> Priority {
    let first = Priority::least(keys[0](candidate));
    keys.get(1).map_or(first, |second| first.then(Priority::least(second(candidate))))
}

impl Rule for Formula {
    #[inline(always)]
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        first_two(&self.keys, candidate)
    }

    fn ranking(&self, _: &Shop) -> Ranking {
        self.ranking
    }

    fn fixed_priority(&self, candidate: &Candidate<'_>) -> Priority {
        first_two(if self.fixed_keys.is_empty() { &self.keys } else { &self.fixed_keys }, candidate)
    }

    fn break_tie(&self, a: &Candidate<'_>, b: &Candidate<'_>) -> Ordering {
        let compare = |x: f64, y: f64| x.partial_cmp(&y).unwrap_or_else(|| x.is_nan().cmp(&y.is_nan()));
        self.keys
            .iter()
            .skip(2)
            .map(|key| compare(key(a), key(b)))
            .find(|order| order.is_ne())
            .unwrap_or(Ordering::Equal)
    }
}
