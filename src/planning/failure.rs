//! How a command ends other than well.

use std::fmt::Display;
use std::path::Path;

use lotstream_scenarios::internal::{Excerpt, printable};

use crate::{FormulaError, OptimizeError, ReadError, RuleError, SplitError, UnknownName, WriteError};

#[derive(Debug)]
pub(crate) enum Failure {
    /// A check failed, and the command has said how.
    Check,
    /// Our own result failed a check, with a message that is safe for a terminal.
    Defect(String),
    /// There is no plan that keeps the shop's limits, with a message that is safe for a terminal.
    Infeasible(String),
    /// Bad input or usage, with a message that is safe for a terminal. Empty if it has been shown.
    Input(String),
}

impl Failure {
    pub fn new(cause: impl Display, remedy: impl Display) -> Failure {
        Failure::Input(format!("{}\n   help: {}", printable(&cause.to_string()), printable(&remedy.to_string())))
    }

    pub fn in_file(path: &Path, cause: impl Display, remedy: impl Display) -> Failure {
        Failure::new(format!("{}: {cause}", path.display()), remedy)
    }

    /// For a file that cannot hold what is to be written.
    pub fn unwritable(path: &Path, error: &WriteError) -> Failure {
        Failure::plain(format!("{}: {error}", path.display()))
    }

    /// For errors whose text has its own remedy.
    pub fn plain(error: impl Display) -> Failure {
        Failure::Input(printable(&error.to_string()))
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Failure {
        Failure::Input(error.to_string())
    }
}

impl From<FormulaError> for Failure {
    fn from(error: FormulaError) -> Failure {
        let excerpt = Excerpt::new(error.formula(), error.span());
        Failure::Input(format!("{}\n{excerpt}\n   help: {}", printable(error.cause()), printable(error.remedy())))
    }
}

impl From<RuleError> for Failure {
    fn from(error: RuleError) -> Failure {
        match error {
            RuleError::Formula(error) => error.into(),
            other => Failure::new(other, "`lotstream rules` lists the rules, and what a formula may use"),
        }
    }
}

impl From<OptimizeError> for Failure {
    fn from(error: OptimizeError) -> Failure {
        Failure::new(&error, format!("change --{}", error.setting().replace('_', "-")))
    }
}

impl From<SplitError> for Failure {
    fn from(error: SplitError) -> Failure {
        Failure::plain(error)
    }
}

impl From<UnknownName> for Failure {
    fn from(error: UnknownName) -> Failure {
        Failure::plain(error)
    }
}
