use std::path::{Path, PathBuf};

use clap::Args;
use lotstream_scenarios::internal::{ORDERS_STARTER, STARTER, folder_template, tables_of_folder, template};

use crate::cli::failure::Failure;
use crate::cli::output::{Receipt, suffix_of};
use crate::cli::terminal::Console;
use crate::cli::{Context, files};
use crate::planning::folder;
use crate::{Format, Reader, Scenario};

/// Write a commented starter scenario, or a spreadsheet to fill in
#[derive(Args)]
#[command(after_help = "\
Examples:
  lotstream new shop.ron
  lotstream new shop.xlsx
  lotstream new plant.xlsx --orders
  lotstream new plant/ --orders")]
pub(crate) struct New {
    /// A .ron, .json, .xlsx, .csv or .tsv file that does not exist yet, or FOLDER/ for CSV files [default: standard output]
    file: Option<PathBuf>,
    /// Describe the shop by orders, items and stock, as an ERP does
    #[arg(long)]
    orders: bool,
}

impl New {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let paths: Vec<&PathBuf> = self.file.iter().chain(&context.shared.outputs).collect();
        let text = if self.orders { ORDERS_STARTER } else { STARTER };
        let mut receipt = if paths.is_empty() { Receipt::printing(text.to_owned()) } else { Receipt::default() };
        let starter = Reader::new().parse("starter", text)?;
        for path in paths {
            if folder::is_meant(path) {
                write_folder(path, &starter)?;
            } else {
                write_file(path, text, &starter)?;
            }
            receipt.record(path);
        }
        receipt.print(context)
    }
}

fn exists(path: &Path) -> Failure {
    Failure::in_file(path, "this file exists already", "choose another name, or delete it first")
}

fn write_folder(path: &Path, starter: &Scenario) -> Result<(), Failure> {
    match tables_of_folder(path).unwrap_or_default().first() {
        Some(table) => Err(exists(table)),
        None => folder::write(&Console::default(), path, &folder_template(starter), &[]),
    }
}

fn write_file(path: &Path, text: &str, starter: &Scenario) -> Result<(), Failure> {
    let bytes = match suffix_of(path, &["ron", "json", "xlsx", "csv", "tsv"])? {
        "ron" => Ok(text.into()),
        "json" => starter.write(Format::Json).map(|written| written.bytes),
        "xlsx" => template(starter),
        _ if starter.orders().is_some() => {
            let remedy = "name an .xlsx file, or a folder such as plant/ for a CSV file for each";
            return Err(Failure::in_file(path, "orders, items and stock need several tables", remedy));
        }
        "csv" => starter.write(Format::Csv).map(|written| written.bytes),
        _ => starter.write(Format::Tsv).map(|written| written.bytes),
    };
    if path.exists() {
        return Err(exists(path));
    }
    files::write_new(path, &bytes.map_err(Failure::plain)?)
}
