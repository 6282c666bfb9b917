//! `--column` and `--columns`: what the user says that headers mean.

use std::path::{Path, PathBuf};

use clap::Args;
use lotstream_scenarios::internal::{ColumnError, Mapping, decode, read_bytes};

use crate::{Flaw, ReadError};

#[derive(Args)]
pub(crate) struct Columns {
    /// Read a spreadsheet's header as this column, as in "Arbeitsplatz=machine", "Zeit=per_unit (s)" or "Gewicht=ignore". Repeatable
    #[arg(long = "column", id = "column", value_name = "HEADER=COLUMN", global = true, value_parser = checked)]
    pairs: Vec<String>,
    /// A file with one HEADER=COLUMN in each line
    #[arg(long = "columns", id = "columns", value_name = "FILE", global = true)]
    pub file: Option<PathBuf>,
}

fn checked(pair: &str) -> Result<String, ColumnError> {
    Mapping::default().add(pair).map(|()| pair.to_owned())
}

impl Columns {
    /// The flags come last, and so override the file.
    pub fn mapping(&self) -> Result<Mapping, ReadError> {
        let mut mapping = self.file.as_deref().map_or_else(|| Ok(Mapping::default()), read)?;
        for pair in &self.pairs {
            mapping.add(pair).expect("the command line has checked it");
        }
        Ok(mapping)
    }
}

fn read(path: &Path) -> Result<Mapping, ReadError> {
    const MOST_LINES: usize = 1000;
    let refusal = |flaws: Vec<Flaw>| ReadError::new(path.display().to_string(), flaws);
    let (text, _) = decode(read_bytes(path)?, None).map_err(|flaw| refusal(flaw.into()))?;
    if text.lines().count() > MOST_LINES {
        let cause = format!("the file has more lines than the limit of {MOST_LINES}");
        return Err(refusal(Flaw::new("", cause, "give --columns a list of headers, not the table itself").into()));
    }
    let mut mapping = Mapping::default();
    let mut flaws = Vec::new();
    for (line, number) in text.lines().map(str::trim).zip(1_usize..) {
        // `#=step` maps the header `#`.
        let is_comment = line.strip_prefix('#').is_some_and(|rest| !rest.trim_start().starts_with('='));
        if line.is_empty() || is_comment {
            continue;
        }
        // As it may be copied from a command line.
        if let Err(error) = mapping.add(line.trim_matches('"')) {
            let error = error.to_string();
            let (cause, remedy) = error.split_once("; ").unwrap_or((&error, "correct this line"));
            flaws.push(Flaw::new(number.to_string(), cause, remedy));
        }
    }
    if flaws.is_empty() { Ok(mapping) } else { Err(refusal(flaws)) }
}
