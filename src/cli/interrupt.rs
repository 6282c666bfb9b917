//! Ctrl-C, SIGTERM and SIGHUP. They stop a search, which then delivers its best plan. Anything else
//! they end at once, leaving no temporary file.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::planning::draft;

/// The flag that stops the search, once there is one.
static SEARCH: OnceLock<Arc<AtomicBool>> = OnceLock::new();
static FIRST_REQUEST: OnceLock<Instant> = OnceLock::new();
static HUNG_UP: AtomicBool = AtomicBool::new(false);

/// From now on an interrupt sets this flag, and the command goes on to write its files.
pub(crate) fn stop_search_by(flag: &Arc<AtomicBool>) {
    SEARCH.get_or_init(|| Arc::clone(flag));
}

/// Whether the terminal may be gone.
pub(super) fn has_hung_up() -> bool {
    HUNG_UP.load(Ordering::Relaxed)
}

/// Asks the search to stop. Returns false if there is none, or if the user insists with another Ctrl-C.
///
/// Other signals never insist: a closing terminal sends SIGHUP twice, and systemd may follow SIGTERM with it.
fn stop_search(is_ctrl_c: bool) -> bool {
    /// `timeout` signals its child and then the whole group, which is one request.
    const SAME_REQUEST: Duration = Duration::from_millis(100);
    let Some(flag) = SEARCH.get() else { return false };
    flag.store(true, Ordering::Relaxed);
    let is_repeated = FIRST_REQUEST.get_or_init(Instant::now).elapsed() > SAME_REQUEST;
    !(is_ctrl_c && is_repeated)
}

/// Takes charge of the signals, for the rest of the process.
#[cfg(unix)]
pub(crate) fn listen() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

    // A signal that would not have ended the process must not do so now. Under `nohup`, a search runs on.
    let fatal: Vec<i32> = [SIGINT, SIGTERM, SIGHUP, SIGQUIT].into_iter().filter(|&signal| is_fatal(signal)).collect();
    // A script's background jobs ignore SIGINT, yet the script may send it to ask for the best so far.
    let mut signals = signal_hook::iterator::Signals::new(fatal.iter().chain(&[SIGINT, SIGTERM]))?;
    let respond = move || {
        for signal in signals.forever() {
            HUNG_UP.fetch_or(signal == SIGHUP, Ordering::Relaxed);
            let is_answered = signal != SIGQUIT && stop_search(signal == SIGINT);
            if !is_answered && fatal.contains(&signal) {
                draft::discard_all();
                // Dying of the signal itself tells a shell to leave its loop too.
                let _ = signal_hook::low_level::emulate_default_handler(signal);
                std::process::exit(128 + signal);
            }
        }
    };
    std::thread::Builder::new().name("signals".to_owned()).spawn(respond).map(drop)
}

/// Whether a signal is neither ignored nor handled by the program that calls us.
#[cfg(unix)]
fn is_fatal(signal: i32) -> bool {
    use std::io::IsTerminal;

    // Asking `sigaction` would take unsafe code.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = |name: &str| {
        let digits = status.lines().find_map(|line| line.strip_prefix(name))?;
        u128::from_str_radix(digits.trim(), 16).ok()
    };
    match (mask("SigIgn:"), mask("SigCgt:")) {
        (Some(ignored), Some(caught)) => (ignored | caught) & (1 << (signal - 1)) == 0,
        // Outside Linux, go by the fact that `nohup` never leaves standard output on a terminal.
        _ => signal != signal_hook::consts::SIGHUP || io::stdout().is_terminal(),
    }
}

/// Takes charge of Ctrl-C, for the rest of the process.
#[cfg(not(unix))]
pub(crate) fn listen() -> io::Result<()> {
    const ENDED_BY_CTRL_C: i32 = 130;
    let respond = || {
        if !stop_search(true) {
            draft::discard_all();
            std::process::exit(ENDED_BY_CTRL_C);
        }
    };
    ctrlc::set_handler(respond).map_err(io::Error::other)
}
