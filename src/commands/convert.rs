use std::path::PathBuf;

use clap::Args;

use crate::cli::Context;
use crate::cli::failure::Failure;
use crate::cli::output::Receipt;

/// Convert between scenarios, spreadsheets and benchmark files, and say what the target cannot hold
#[derive(Args)]
#[command(after_help = "\
Examples:
  lotstream convert shop.ron routing.xlsx
  lotstream convert routing.xlsx again.ron")]
pub(crate) struct Convert {
    /// Any file that lotstream reads
    #[arg(value_name = "IN")]
    source: PathBuf,
    /// A .ron, .xlsx, .csv, .tsv, .txt or .jsp (job shop), .fjs or .yfjs file
    #[arg(value_name = "OUT")]
    target: PathBuf,
}

impl Convert {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let targets = [&[self.target][..], &context.shared.outputs].concat();
        Receipt::writing(&context.read(&self.source)?, &targets, &[&self.source])?.print(context)
    }
}
