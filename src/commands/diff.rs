use std::path::PathBuf;

use clap::Args;

use crate::cli::Context;
use crate::cli::output::Outputs;
use crate::planning::diff::diff;
use crate::planning::failure::Failure;
use crate::planning::formats::CHANGES_SUFFIXES;
use crate::planning::reading::Content;

/// Show which orders and operations differ between two plans
#[derive(Args)]
#[command(after_help = "\
-o writes .html, .json and .xlsx, with every row.

Examples:
  lotstream run shop.ron --rule fifo -o old.json
  lotstream run shop.ron --rule spt -o new.json
  lotstream diff shop.ron old.json new.json")]
pub(crate) struct Diff {
    /// The scenario
    file: PathBuf,
    /// A JSON result
    old: PathBuf,
    /// A later one
    new: PathBuf,
}

impl Diff {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let outputs = Outputs::prepare(context, CHANGES_SUFFIXES, &[&self.file, &self.old, &self.new])?;
        let shop = context.read_pending(&self.file)?.shop;
        outputs.deliver_document(&diff(&shop, Content::read(&self.old)?, Content::read(&self.new)?)?)
    }
}
