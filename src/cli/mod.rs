//! What the commands share: arguments, input, output, progress and failure.

pub(crate) mod failure;
pub(crate) mod files;
pub(crate) mod input;
pub(crate) mod methods;
pub(crate) mod output;
pub(crate) mod terminal;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use clap::{Args, Parser};

use crate::commands::Command;
use crate::{Format, Registry};
use failure::Failure;

/// Splits batches into sublots and orders them, so that products are kitted and assembled soonest.
#[derive(Parser)]
#[command(
    name = "lotstream",
    version,
    max_term_width = 110,
    after_help = "\
Examples:
  lotstream new shop.ron                 start from a commented scenario, or shop.xlsx
  lotstream compare shop.ron             rank the dispatch rules
  lotstream optimize shop.ron -o plan.html

Exit codes: 0 done, 1 a check failed, 2 bad input or usage."
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    shared: Shared,
}

#[derive(Args)]
#[command(next_help_heading = "Shared options")]
pub(crate) struct Shared {
    /// Also write the result to FILE, in the format of its suffix. Repeatable
    #[arg(short, long = "output", value_name = "FILE", global = true)]
    pub outputs: Vec<PathBuf>,
    /// Print the result as JSON, and nothing else on standard output
    #[arg(long, global = true)]
    pub json: bool,
    /// Seeds every random draw
    #[arg(long, value_name = "N", default_value_t = 0, global = true)]
    pub seed: u64,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", global = true, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Read scenarios as ron, csv, tsv, xlsx, xls, ods, jsp, taillard, fjs or yfjs [default: by content]
    #[arg(long, value_name = "FORMAT", global = true)]
    pub from: Option<Format>,
    /// Read text as utf-8, gbk, big5, windows-1252 or another encoding [default: by content]
    #[arg(long, value_name = "NAME", global = true)]
    pub encoding: Option<String>,
}

/// What every command is given.
pub(crate) struct Context {
    pub shared: Shared,
    pub registry: Registry,
    pub began: Instant,
}

impl Context {
    pub fn threads(&self) -> Option<usize> {
        self.shared.threads.map(usize::from)
    }

    /// Runs `work` where rayon has the threads that were asked for.
    pub fn in_parallel<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Failure> {
        match rayon::ThreadPoolBuilder::new().num_threads(self.threads().unwrap_or(0)).build() {
            Ok(pool) => Ok(pool.install(work)),
            Err(error) => {
                Err(Failure::new(format!("the threads cannot be started: {error}"), "ask for fewer with --threads"))
            }
        }
    }
}

/// The whole `lotstream` command, with the rules of a registry. Call it from your own `main` to
/// give your rules every command, with no fork.
///
/// ```no_run
/// use lotstream::{Candidate, Priority, Registry};
///
/// fn main() -> std::process::ExitCode {
///     let mut rules = Registry::new();
///     rules.add("small-lots", "fewest pieces", |c: &Candidate| Priority::least(c.quantity()));
///     lotstream::command_line(rules)
/// }
/// ```
pub fn command_line(registry: Registry) -> ExitCode {
    let (began, Arguments { command, shared }) = (Instant::now(), Arguments::parse());
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !lotstream_scenarios::internal::is_reading_workbook() {
            report_panic(panic);
        }
    }));
    match command.execute(&Context { shared, registry, began }) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
