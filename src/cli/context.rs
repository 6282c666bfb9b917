//! The options that all commands share.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use clap::Args;

use super::columns::Columns;
use super::terminal::Console;
use crate::planning::caller::Caller;
use crate::planning::failure::Failure;
use crate::{Format, Registry};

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
    /// Read scenarios as ron, json, csv, tsv, xlsx, xls, ods, jsp, taillard, fjs or yfjs [default: by content]
    #[arg(long, value_name = "FORMAT", global = true)]
    pub from: Option<Format>,
    /// Read text as utf-8, gbk, big5, windows-1252 or another encoding [default: by content]
    #[arg(long, value_name = "NAME", global = true)]
    pub encoding: Option<String>,
    #[command(flatten)]
    pub columns: Columns,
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

    /// The command line as the library's caller.
    pub fn caller(&self) -> Caller {
        Caller {
            registry: Arc::new(self.registry.clone()),
            seed: self.shared.seed,
            threads: self.threads(),
            began: self.began,
            interrupt: Arc::default(),
            listener: Arc::new(Console::default()),
        }
    }

    /// Runs `work` where rayon has the threads that were asked for.
    pub fn in_parallel<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Failure> {
        self.caller().in_parallel(work)
    }
}
