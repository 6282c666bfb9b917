use std::path::PathBuf;

use clap::Args;
use lotstream_scenarios::internal::{ORDERS_STARTER, STARTER, template};

use crate::cli::failure::Failure;
use crate::cli::output::{Receipt, suffix_of};
use crate::cli::{Context, files};
use crate::{Format, Reader};

/// Write a commented starter scenario, or a spreadsheet to fill in
#[derive(Args)]
#[command(after_help = "\
Examples:
  lotstream new shop.ron
  lotstream new shop.xlsx")]
pub(crate) struct New {
    /// A .ron, .json, .xlsx, .csv or .tsv file that does not exist yet [default: standard output]
    file: Option<PathBuf>,
    /// Describe the shop by orders, items and stock, as an ERP does
    #[arg(long)]
    orders: bool,
}

impl New {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let paths: Vec<&PathBuf> = self.file.iter().chain(&context.shared.outputs).collect();
        let text = if self.orders { ORDERS_STARTER } else { STARTER };
        let suffixes: &[&str] = if self.orders { &["ron", "json"] } else { &["ron", "json", "xlsx", "csv", "tsv"] };
        let mut receipt = if paths.is_empty() { Receipt::printing(text.to_owned()) } else { Receipt::default() };
        let starter = Reader::new().parse("starter", text)?;
        for path in paths {
            let bytes = match suffix_of(path, suffixes)? {
                "ron" => Ok(text.into()),
                "json" => starter.write(Format::Json).map(|written| written.bytes),
                "xlsx" => template(&starter.shop),
                "csv" => starter.write(Format::Csv).map(|written| written.bytes),
                _ => starter.write(Format::Tsv).map(|written| written.bytes),
            };
            if path.exists() {
                return Err(Failure::in_file(
                    path,
                    "this file exists already",
                    "choose another name, or delete it first",
                ));
            }
            files::write_new(path, &bytes.map_err(Failure::plain)?)?;
            receipt.record(path);
        }
        receipt.print(context)
    }
}
