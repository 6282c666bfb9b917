//! From the program's arguments to its exit code.

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;

use crate::Registry;
use crate::cli::{Context, interrupt, terminal};
use crate::commands::Arguments;
use crate::planning::failure::Failure;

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
    ExitCode::from(run_command(registry, std::env::args_os()))
}

/// The command for these arguments, of which the first names the program. Returns its exit code.
pub fn run_command(registry: Registry, arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let began = Instant::now();
    let code = match Arguments::try_parse_from(arguments) {
        Ok(Arguments { command, shared }) => {
            silence_workbook_panics();
            if let Err(error) = interrupt::listen() {
                terminal::warn(&format!("an interrupt will not keep the best plan so far: {error}"));
            }
            command.execute(&Context { shared, registry, began }).map_or_else(report, |()| 0)
        }
        // Help and the version arrive as errors too.
        Err(error) => {
            let _ = error.print();
            if error.use_stderr() { 2 } else { 0 }
        }
    };
    // Only a Rust `main` does this by itself.
    let _ = io::stdout().flush();
    code
}

/// The workbook library panics on some damaged files, which the reader turns into an error of its own.
pub fn silence_workbook_panics() {
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !lotstream_scenarios::internal::is_reading_workbook() {
            report_panic(panic);
        }
    }));
}

fn report(failure: Failure) -> u8 {
    let (complaint, code) = match failure {
        Failure::Check | Failure::Interrupted => return 1,
        Failure::Defect(complaint) | Failure::Infeasible(complaint) => (complaint, 1),
        Failure::Input(complaint) => (complaint, 2),
    };
    if !complaint.text.is_empty() {
        terminal::tell(&format!("error: {}", complaint.text));
    }
    code
}
