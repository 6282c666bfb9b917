//! Standard output, standard error and progress. A closed pipe only ends the printing.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, PoisonError};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use lotstream_report::internal::{Terminal, number};
use lotstream_scenarios::internal::printable;

use super::interrupt;
use crate::Generation;
use crate::planning::caller::{Listener, Progress};
use crate::planning::failure::Failure;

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

/// Shows what the library has to say.
#[derive(Default)]
pub(crate) struct Console {
    /// There is one from the first progress of a piece of work to its end.
    bar: Mutex<Option<ProgressBar>>,
}

impl Listener for Console {
    fn note(&self, text: &str) {
        note(text);
    }

    fn warn(&self, text: &str) {
        warn(text);
    }

    fn progress(&self, now: Progress) {
        const SEARCH_LENGTH: u64 = 1000;
        let mut bar = self.bar.lock().unwrap_or_else(PoisonError::into_inner);
        match now {
            Progress::Search { objective, sample } => {
                let bar = bar.get_or_insert_with(|| progress(SEARCH_LENGTH, false));
                bar.set_position((sample.spent * SEARCH_LENGTH as f64) as u64);
                bar.set_message(format!("{objective} {}", number(sample.best, 2)));
            }
            Progress::Generation(Generation { number, spent, .. }) => {
                let bar = bar.get_or_insert_with(|| progress(SEARCH_LENGTH, false));
                bar.set_position((spent * SEARCH_LENGTH as f64) as u64);
                bar.set_message(format!("generation {number}"));
            }
            Progress::Runs { done, total } => bar.get_or_insert_with(|| progress(total, true)).set_position(done),
            Progress::Over => *bar = None,
        }
    }
}
