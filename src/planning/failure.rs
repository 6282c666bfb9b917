//! How a piece of work ends other than well.

use std::fmt::Display;
use std::path::Path;

use lotstream_scenarios::internal::{Excerpt, printable};

use crate::{Flaw, FormulaError, OptimizeError, ReadError, RuleError, SplitError, UnknownName, WriteError};

#[derive(Debug)]
pub enum Failure {
    /// A check failed, and the command has said how.
    Check,
    /// The caller asked to stop.
    Interrupted,
    /// Our own result failed a check.
    Defect(Complaint),
    /// There is no plan that keeps the shop's limits.
    Infeasible(Complaint),
    /// Bad input or usage. The complaint is empty if it has been shown.
    Input(Complaint),
}

/// What is wrong, for a person and for a program.
#[derive(Debug, Default)]
pub struct Complaint {
    /// Safe for a terminal.
    pub text: String,
    pub faults: Vec<Fault>,
}

/// One thing that is wrong. A field that does not apply is empty.
#[derive(Debug, Default)]
pub struct Fault {
    pub file: String,
    pub place: String,
    pub cause: String,
    pub remedy: String,
}

impl Complaint {
    pub fn new(cause: &str, remedy: &str) -> Complaint {
        Complaint::listing(cause, &[], remedy)
    }

    /// With a line for each instance of the cause.
    pub fn listing(cause: &str, instances: &[String], remedy: &str) -> Complaint {
        let instances: String = instances.iter().map(|line| format!("\n  {}", printable(line))).collect();
        let cause = printable(cause) + &instances;
        let remedy = printable(remedy);
        Complaint {
            text: format!("{cause}\n   help: {remedy}"),
            faults: vec![Fault { cause, remedy, ..Fault::default() }],
        }
    }

    /// From a sentence that ends in its remedy, after a semicolon or a colon.
    fn of_sentence(sentence: &str) -> Complaint {
        // A colon within the quotes of a name parts nothing.
        let after_name = || sentence.find("`: ").map(|at| (&sentence[..=at], &sentence[at + 3..]));
        let parts = sentence.rsplit_once("; ").or_else(after_name).or_else(|| sentence.split_once(": "));
        let (cause, remedy) = parts.unwrap_or((sentence, ""));
        let fault = Fault { cause: cause.to_owned(), remedy: remedy.to_owned(), ..Fault::default() };
        Complaint { text: printable(sentence), faults: vec![fault] }
    }

    fn in_file(mut self, path: &Path) -> Complaint {
        let file = path.display().to_string();
        self.text = format!("{}: {}", printable(&file), self.text);
        self.faults.iter_mut().for_each(|fault| fault.file.clone_from(&file));
        self
    }
}

impl Failure {
    pub fn new(cause: impl Display, remedy: impl Display) -> Failure {
        Failure::Input(Complaint::new(&cause.to_string(), &remedy.to_string()))
    }

    pub fn in_file(path: &Path, cause: impl Display, remedy: impl Display) -> Failure {
        Failure::Input(Complaint::new(&cause.to_string(), &remedy.to_string()).in_file(path))
    }

    /// For a file that cannot hold what is to be written.
    pub fn unwritable(path: &Path, error: &WriteError) -> Failure {
        Failure::Input(Complaint::of_sentence(&error.to_string()).in_file(path))
    }

    /// For errors whose text has its own remedy.
    pub fn plain(error: impl Display) -> Failure {
        Failure::Input(Complaint::of_sentence(&error.to_string()))
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Failure {
        let fault = |flaw: &Flaw| Fault {
            file: flaw.other_file().unwrap_or(error.file()).to_owned(),
            place: flaw.place().to_owned(),
            cause: flaw.cause().to_owned(),
            remedy: flaw.remedy().to_owned(),
        };
        Failure::Input(Complaint { text: error.to_string(), faults: error.flaws().iter().map(fault).collect() })
    }
}

impl From<FormulaError> for Failure {
    fn from(error: FormulaError) -> Failure {
        let excerpt = Excerpt::new(error.formula(), error.span());
        let text = format!("{}\n{excerpt}\n   help: {}", printable(error.cause()), printable(error.remedy()));
        let place = Flaw::at(error.formula(), error.span(), "", "").place().to_owned();
        let fault =
            Fault { place, cause: error.cause().to_owned(), remedy: error.remedy().to_owned(), ..Fault::default() };
        Failure::Input(Complaint { text, faults: vec![fault] })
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
