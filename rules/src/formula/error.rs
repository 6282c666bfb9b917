//! What is wrong with a formula, and where.

use std::ops::Range;

/// A mistake in a formula.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause} in `{formula}`: {remedy}")]
pub struct FormulaError {
    formula: String,
    span: Range<usize>,
    cause: String,
    remedy: String,
}

impl FormulaError {
    pub(super) fn new(
        formula: &str,
        span: Range<usize>,
        cause: impl Into<String>,
        remedy: impl Into<String>,
    ) -> FormulaError {
        FormulaError { formula: formula.to_owned(), span, cause: cause.into(), remedy: remedy.into() }
    }

    /// The formula, or its beginning if it is too long.
    pub fn formula(&self) -> &str {
        &self.formula
    }

    /// The bytes of it that are at fault.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// How to mend it.
    pub fn remedy(&self) -> &str {
        &self.remedy
    }
}
