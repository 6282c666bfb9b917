//! Rules by name.

use std::sync::Arc;

use lotstream_engine::{Routing, Rule, UnknownName};

use crate::formula::{Formula, FormulaError, VARIABLES};

struct Entry<T: ?Sized> {
    name: String,
    summary: String,
    rule: Arc<T>,
}

impl<T: ?Sized> Clone for Entry<T> {
    fn clone(&self) -> Self {
        Entry { name: self.name.clone(), summary: self.summary.clone(), rule: Arc::clone(&self.rule) }
    }
}

fn put<T: ?Sized>(entries: &mut Vec<Entry<T>>, name: &str, summary: &str, rule: Arc<T>) {
    let entry = Entry { name: name.to_owned(), summary: summary.to_owned(), rule };
    match entries.iter_mut().find(|known| known.name.eq_ignore_ascii_case(name)) {
        Some(known) => *known = entry,
        None => entries.push(entry),
    }
}

fn find<T: ?Sized>(entries: &[Entry<T>], name: &str) -> Option<Arc<T>> {
    entries.iter().find(|entry| entry.name.eq_ignore_ascii_case(name.trim())).map(|entry| Arc::clone(&entry.rule))
}

fn list<T: ?Sized>(entries: &[Entry<T>]) -> impl Iterator<Item = (&str, &str)> {
    entries.iter().map(|entry| (entry.name.as_str(), entry.summary.as_str()))
}

/// Why a text is no rule.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RuleError {
    /// It looks like a name, but none is registered.
    #[error(transparent)]
    Unknown(#[from] UnknownName),
    /// It looks like a formula, but has a mistake.
    #[error(transparent)]
    Formula(#[from] FormulaError),
}

/// Dispatch rules and routing rules by name. Names ignore case.
#[derive(Clone)]
pub struct Registry {
    rules: Vec<Entry<dyn Rule>>,
    routings: Vec<Entry<dyn Routing>>,
}

impl Registry {
    /// The dispatch rule that is used when none is named.
    pub const DEFAULT_RULE: &str = "twkr";
    /// The routing rule that is used when none is named.
    pub const DEFAULT_ROUTING: &str = "earliest-finish";

    pub(crate) fn empty() -> Registry {
        Registry { rules: Vec::new(), routings: Vec::new() }
    }

    /// Adds a dispatch rule. It replaces one of the same name, so a rule that a later release
    /// builds in never displaces yours.
    pub fn add(&mut self, name: &str, summary: &str, rule: impl Rule + 'static) -> &mut Registry {
        put(&mut self.rules, name, summary, Arc::new(rule));
        self
    }

    /// Adds a routing rule, or replaces one of the same name.
    pub fn add_routing(&mut self, name: &str, summary: &str, routing: impl Routing + 'static) -> &mut Registry {
        put(&mut self.routings, name, summary, Arc::new(routing));
        self
    }

    /// The dispatch rule of this name, or else the text read as a [`Formula`].
    ///
    /// # Errors
    /// If it is neither.
    pub fn rule(&self, name_or_formula: &str) -> Result<Arc<dyn Rule>, RuleError> {
        if let Some(rule) = find(&self.rules, name_or_formula) {
            return Ok(rule);
        }
        let text = name_or_formula.trim();
        let looks_like_a_name = text.len() < 64 && text.chars().all(|c| c.is_alphanumeric() || "-_".contains(c));
        match Formula::new(name_or_formula) {
            Ok(formula) => Ok(Arc::new(formula)),
            Err(error) if !looks_like_a_name || text.starts_with('-') => Err(error.into()),
            Err(_) => {
                let variables = VARIABLES.iter().map(|variable| variable.name).filter(|_| text.contains('_'));
                Err(UnknownName::new("rule", text, self.rules().map(|(name, _)| name).chain(variables)).into())
            }
        }
    }

    /// The routing rule of this name.
    ///
    /// # Errors
    /// If there is none.
    pub fn routing(&self, name: &str) -> Result<Arc<dyn Routing>, UnknownName> {
        find(&self.routings, name)
            .ok_or_else(|| UnknownName::new("routing rule", name, self.routings().map(|(name, _)| name)))
    }

    /// The name and summary of each dispatch rule.
    pub fn rules(&self) -> impl Iterator<Item = (&str, &str)> {
        list(&self.rules)
    }

    /// The name and summary of each routing rule.
    pub fn routings(&self) -> impl Iterator<Item = (&str, &str)> {
        list(&self.routings)
    }
}
