use std::path::{Path, PathBuf};

use clap::Args;

use crate::cli::Context;
use crate::cli::failure::Failure;
use crate::cli::output::Receipt;

/// Convert between scenarios, spreadsheets and benchmark files, and say what the target cannot hold
#[derive(Args)]
#[command(after_help = "\
Examples:
  lotstream convert shop.ron routing.xlsx
  lotstream convert routing.xlsx again.ron
  lotstream convert shop.ron tables/
  lotstream convert shop.ron expanded.ron --expand")]
pub(crate) struct Convert {
    /// Any file or folder that lotstream reads
    #[arg(value_name = "IN")]
    source: PathBuf,
    /// A .ron, .json, .xlsx, .csv, .tsv, .txt or .jsp (job shop), .fjs or .yfjs file, or FOLDER/ for a CSV file for each sheet
    #[arg(value_name = "OUT")]
    target: PathBuf,
    /// Write the products and parts that the orders expand to, in place of orders, items and stock
    #[arg(long)]
    expand: bool,
}

impl Convert {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let targets = [&[self.target][..], &context.shared.outputs].concat();
        let scenario = context.read(&self.source)?;
        let scenario = if self.expand { scenario.expanded() } else { scenario };
        let inputs: Vec<&Path> =
            [&self.source].into_iter().chain(&context.shared.columns.file).map(PathBuf::as_path).collect();
        Receipt::writing(&scenario, &targets, &inputs)?.print(context)
    }
}
