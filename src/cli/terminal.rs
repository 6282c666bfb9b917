//! Standard output, standard error and progress. A closed pipe only ends the printing.

use std::io::{self, IsTerminal, Write};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use lotstream_report::internal::Terminal;
use lotstream_scenarios::internal::printable;

use super::failure::Failure;
use super::interrupt;

const PIPED_COLUMNS: usize = 100;

/// What standard output is like.
pub(crate) fn screen() -> Terminal {
    let stated = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
    let measured = || terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| usize::from(width.0));
    let wants_plain = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    Terminal {
        columns: stated.or_else(measured).unwrap_or(PIPED_COLUMNS).max(20),
        colour: io::stdout().is_terminal() && !wants_plain,
    }
}

/// Forgives a reader or a terminal that has gone away.
pub(crate) fn printed(result: io::Result<()>) -> Result<(), Failure> {
    match result {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe && !interrupt::has_hung_up() => {
            Err(Failure::new(format!("the output cannot be printed: {error}"), "check where it is sent"))
        }
        _ => Ok(()),
    }
}

pub(crate) fn print(text: &str) -> Result<(), Failure> {
    printed(io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()))
}

/// A line on standard error. If even that fails, there is nowhere left to say so.
pub(crate) fn tell(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

pub(crate) fn note(note: &str) {
    tell(&format!("note: {}", printable(note)));
}

pub(crate) fn warn(warning: &str) {
    tell(&format!("warning: {}", printable(warning)));
}

/// A bar on standard error, which shows only on a terminal and clears itself.
pub(crate) fn progress(length: u64, counts: bool) -> ProgressBar {
    let template = if counts { "{bar:30} {pos}/{len} {elapsed} {msg}" } else { "{bar:30} {elapsed} {msg}" };
    let bar = ProgressBar::with_draw_target(Some(length), ProgressDrawTarget::stderr());
    bar.with_style(ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_finish(indicatif::ProgressFinish::AndClear)
}
