use std::path::{Path, PathBuf};

use clap::Args;

use crate::cli::failure::Failure;
use crate::cli::output::Receipt;
use crate::cli::{Context, files};
use crate::{Format, Scenario};

/// Convert between scenarios, spreadsheets and benchmark files, and say what the target cannot hold
#[derive(Args)]
#[command(after_help = "\
Examples:
  lotstream convert shop.ron routing.xlsx
  lotstream convert routing.xlsx again.ron
  lotstream convert shop.ron expanded.ron --expand")]
pub(crate) struct Convert {
    /// Any file that lotstream reads
    #[arg(value_name = "IN")]
    source: PathBuf,
    /// A .ron, .json, .xlsx, .csv, .tsv, .txt or .jsp (job shop), .fjs or .yfjs file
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
        write_scenario(&scenario, &targets, &[&self.source])?.print(context)
    }
}

/// Writes a scenario to each path, in the format of its suffix.
pub(crate) fn write_scenario(scenario: &Scenario, paths: &[PathBuf], inputs: &[&Path]) -> Result<Receipt, Failure> {
    let (json, others): (Vec<PathBuf>, _) =
        paths.iter().cloned().partition(|path| Format::of_path(path) == Some(Format::Json));
    json.iter().try_for_each(|path| files::check_writable(path, inputs))?;
    let mut receipt = Receipt::writing(scenario, &others, inputs)?;
    for path in &json {
        files::write(path, &scenario.write(Format::Json).map_err(Failure::plain)?.bytes)?;
        receipt.record(path);
    }
    Ok(receipt)
}
