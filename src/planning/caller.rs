//! Whoever asks for the work: the terms that all commands share, and where their remarks go.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::failure::Failure;
use crate::{Generation, Objective, Registry, Sample};

/// How far a long piece of work has come.
#[derive(Clone, Debug)]
pub enum Progress {
    /// An optimizer's best so far.
    Search { objective: Objective, sample: Sample },
    /// So many simulations of a comparison are done.
    Runs { done: u64, total: u64 },
    /// The search for a rule has made another generation.
    Generation(Generation),
    /// The work has ended, well or not.
    Over,
}

/// Hears what the work has to say besides its result. Any thread may call it.
pub trait Listener: Send + Sync {
    /// Something was assumed or left aside.
    fn note(&self, note: &str);

    /// The result may not be what the user wants.
    fn warn(&self, warning: &str);

    fn progress(&self, progress: Progress);

    /// Runs the whole life of a thread that will call the caller's rules, which may need it prepared.
    fn host_thread(&self, life: Box<dyn FnOnce() + Send + '_>) {
        life();
    }
}

#[derive(Clone)]
pub struct Caller {
    pub registry: Arc<Registry>,
    pub seed: u64,
    /// `None` means one for each core.
    pub threads: Option<usize>,
    /// A time limit counts from here.
    pub began: Instant,
    /// Once it is set, a search gives its best so far, and a comparison gives up.
    pub interrupt: Arc<AtomicBool>,
    pub listener: Arc<dyn Listener>,
}

impl Caller {
    /// Runs `work` where rayon has the threads that were asked for.
    pub fn in_parallel<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Failure> {
        let host = |thread: rayon::ThreadBuilder| self.listener.host_thread(Box::new(|| thread.run()));
        let builder = rayon::ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(0));
        builder.build_scoped(host, |pool| pool.install(work)).map_err(|error| {
            Failure::new(format!("the threads cannot be started: {error}"), "ask for fewer with --threads")
        })
    }

    /// For work that has no use for half a result.
    pub fn check_interrupt(&self) -> Result<(), Failure> {
        if self.interrupt.load(Ordering::Relaxed) { Err(Failure::Interrupted) } else { Ok(()) }
    }
}
