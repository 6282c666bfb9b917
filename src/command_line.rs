//! From the program's arguments to its exit code.

use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;

use crate::Registry;
use crate::cli::failure::Failure;
use crate::cli::{Context, interrupt, terminal};
use crate::commands::Arguments;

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
    let began = Instant::now();
    let Arguments { command, shared } = Arguments::parse();
    silence_workbook_panics();
    if let Err(error) = interrupt::listen() {
        terminal::warn(&format!("an interrupt will not keep the best plan so far: {error}"));
    }
    match command.execute(&Context { shared, registry, began }) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => report(failure),
    }
}

/// The workbook library panics on some damaged files, which the reader turns into an error of its own.
fn silence_workbook_panics() {
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !lotstream_scenarios::internal::is_reading_workbook() {
            report_panic(panic);
        }
    }));
}

fn report(failure: Failure) -> ExitCode {
    match failure {
        Failure::Check => ExitCode::from(1),
        Failure::Defect(message) | Failure::Infeasible(message) => {
            terminal::tell(&format!("error: {message}"));
            ExitCode::from(1)
        }
        Failure::Input(message) => {
            if !message.is_empty() {
                terminal::tell(&format!("error: {message}"));
            }
            ExitCode::from(2)
        }
    }
}
