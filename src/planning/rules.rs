//! The rules that a user may ask for.

use std::sync::Arc;

use super::failure::Failure;
use crate::{Formula, NamedFormula, Registry, Rule};

/// A registry, with a file's own formulas.
pub fn with_formulas<'a>(
    registry: &Registry,
    formulas: impl IntoIterator<Item = &'a NamedFormula>,
) -> Result<Registry, Failure> {
    let mut registry = registry.clone();
    for named in formulas {
        let keys: Vec<&str> = [&named.formula].into_iter().chain(&named.tie_breaks).map(String::as_str).collect();
        registry.add(&named.name, &keys.join("; then "), Formula::with_tie_breaks(&named.formula, &named.tie_breaks)?);
    }
    Ok(registry)
}

/// A dispatch rule as it was asked for.
#[derive(Clone)]
pub struct RuleChoice {
    /// What results call it. Unless the rule is given, this is its name in the registry, or a formula.
    pub name: String,
    pub given: Option<Arc<dyn Rule>>,
}

impl RuleChoice {
    pub fn named(name: impl Into<String>) -> RuleChoice {
        RuleChoice { name: name.into(), given: None }
    }

    pub fn find(&self, registry: &Registry) -> Result<Arc<dyn Rule>, Failure> {
        match &self.given {
            Some(rule) => Ok(Arc::clone(rule)),
            None => Ok(registry.rule(&self.name)?),
        }
    }
}
