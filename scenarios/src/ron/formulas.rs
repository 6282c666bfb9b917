//! The `formulas` of a scenario or a study.

use lotstream_engine::internal::{Hop, Place};
use rustc_hash::FxHashSet;

use crate::notation::{Flaws, Named, OneOrMany};
use crate::scenario::{FormulaCheck, NamedFormula};

/// Each rule's formula, or a list of it and its tie-breaks.
pub type Formulas = Named<OneOrMany<String>>;

/// Checks the rules in a file's `formulas`.
pub fn named_formulas(formulas: Formulas, check: Option<FormulaCheck>, flaws: &mut Flaws) -> Vec<NamedFormula> {
    let mut rules = Vec::new();
    let mut taken = FxHashSet::default();
    for (index, (name, OneOrMany(mut texts))) in formulas.0.into_iter().enumerate() {
        let place = Place::default().item("formulas", index);
        for (position, text) in texts.iter().enumerate() {
            if let Some((span, cause, remedy)) = check.and_then(|check| check(text)) {
                let mut place = place.clone();
                place.0.push(Hop::Item(position));
                flaws.reject_within(place, text, span, cause, remedy);
            }
        }
        if name.trim().is_empty() || !taken.insert(name.to_ascii_lowercase()) {
            flaws.reject_key(place, "this rule's name is empty or taken", "give each rule a name of its own");
        } else if texts.is_empty() {
            flaws.reject(place, "this rule has no formula", "list the formula, then any tie-breaks");
        } else {
            rules.push(NamedFormula { name, formula: texts.remove(0), tie_breaks: texts });
        }
    }
    rules
}

/// As a file holds them.
pub(super) fn in_file(rules: &[NamedFormula]) -> Formulas {
    let texts = |rule: &NamedFormula| [&rule.formula].into_iter().chain(&rule.tie_breaks).cloned().collect();
    Named(rules.iter().map(|rule| (rule.name.clone(), OneOrMany(texts(rule)))).collect())
}
