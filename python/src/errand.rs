//! Runs the library's work on a thread of its own, while the calling thread stays in touch with Python.
//!
//! Python runs signal handlers only on its main thread, and only while that has the GIL. So the caller sleeps
//! without the GIL, and wakes often to check for signals and to pass on notes, warnings and progress.

use std::mem::take;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use lotstream::Registry;
use lotstream::internal::caller::{Caller, Listener, Progress};
use lotstream::internal::failure::Failure;
use pyo3::exceptions::PyStopIteration;
use pyo3::prelude::*;

use crate::error::{guarded, raise};

/// How long the caller sleeps at a time.
const NAP: Duration = Duration::from_millis(50);
/// How long interrupted work has to hand in what it has found. A simulation cannot be stopped halfway, so
/// after this it is left to end by itself.
const GRACE: Duration = Duration::from_secs(1);
/// As much as the command has on its main thread.
const STACK_BYTES: usize = 8 << 20;

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

enum Remark {
    Note(String),
    Warning(String),
}

/// What the work and its caller share.
#[derive(Default)]
pub struct Errand {
    remarks: Mutex<Vec<Remark>>,
    /// The latest that has not been passed on.
    progress: Mutex<Option<Progress>>,
    interrupt: Arc<AtomicBool>,
    has_python_rules: AtomicBool,
    /// Once set, the result counts for nothing, and no Python rule is called again.
    is_given_up: AtomicBool,
    /// The first exception of a Python rule.
    raised: Mutex<Option<PyErr>>,
}

/// The terms that all long work takes.
#[derive(Default, FromPyObject)]
#[pyo3(from_item_all)]
pub struct Terms {
    seed: u64,
    threads: Option<usize>,
    /// Takes the fields of a `lotstream.Progress`.
    progress: Option<Py<PyAny>>,
}

/// An exception that ended the waiting, and what the work had found by then.
struct Broken<T> {
    error: PyErr,
    found: Option<T>,
}

impl<T> From<PyErr> for Broken<T> {
    fn from(error: PyErr) -> Self {
        Broken { error, found: None }
    }
}

impl Listener for Errand {
    fn note(&self, note: &str) {
        lock(&self.remarks).push(Remark::Note(note.to_owned()));
    }

    fn warn(&self, warning: &str) {
        lock(&self.remarks).push(Remark::Warning(warning.to_owned()));
    }

    fn progress(&self, progress: Progress) {
        let mut latest = lock(&self.progress);
        match (&*latest, &progress) {
            (_, Progress::Over) => {}
            // Threads may report out of turn.
            (Some(Progress::Runs { done: known, .. }), Progress::Runs { done, .. }) if done < known => {}
            _ => *latest = Some(progress),
        }
    }

    /// Python would otherwise make and discard its record of the thread for each call of a rule.
    fn host_thread(&self, life: Box<dyn FnOnce() + Send + '_>) {
        if self.has_python_rules.load(Ordering::Relaxed) { Python::attach(|py| py.detach(life)) } else { life() }
    }
}

impl Errand {
    pub fn new() -> Arc<Errand> {
        Arc::default()
    }

    pub fn expect_python_rule(&self) {
        self.has_python_rules.store(true, Ordering::Relaxed);
    }

    pub fn is_given_up(&self) -> bool {
        self.is_given_up.load(Ordering::Relaxed)
    }

    /// Ends the work, for this exception to be raised in its place.
    pub fn fail(&self, error: PyErr) {
        lock(&self.raised).get_or_insert(error);
        self.is_given_up.store(true, Ordering::Relaxed);
        self.interrupt.store(true, Ordering::Relaxed);
    }

    /// The result of work that has ended, once its remarks are passed on.
    pub fn conclude<T>(&self, py: Python<'_>, result: Result<T, Failure>) -> PyResult<T> {
        let raised = lock(&self.raised).take();
        if let Some(error) = raised {
            return Err(error);
        }
        self.pass_on_remarks(py)?;
        result.map_err(|failure| raise(py, failure))
    }

    pub fn run<T: Send + 'static>(
        self: &Arc<Self>,
        py: Python<'_>,
        terms: &Terms,
        work: impl FnOnce(&Caller) -> Result<T, Failure> + Send + 'static,
    ) -> PyResult<T> {
        self.wait(py, terms, work).map_err(|broken| broken.error)
    }

    /// For a search. If an exception ends it, `keep` is first called with its best so far.
    pub fn run_keeping<'py, T: IntoPyObject<'py> + Send + 'static>(
        self: &Arc<Self>,
        keep: &Bound<'py, PyAny>,
        terms: &Terms,
        work: impl FnOnce(&Caller) -> Result<T, Failure> + Send + 'static,
    ) -> PyResult<T> {
        self.wait(keep.py(), terms, work).or_else(|Broken { error, found }| {
            found.map(|best| keep.call1((best,))).transpose()?;
            Err(error)
        })
    }

    fn wait<T: Send + 'static>(
        self: &Arc<Self>,
        py: Python<'_>,
        terms: &Terms,
        work: impl FnOnce(&Caller) -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Broken<T>> {
        let mut outcome = self.start(terms, work).map_err(|failure| raise(py, failure))?;
        loop {
            let result = receive(py, &mut outcome, NAP);
            let answered = py.check_signals().and_then(|()| self.pass_on_news(py, terms));
            match (answered, result) {
                (Ok(()), None) => {}
                (Ok(()), Some(result)) => return Ok(self.conclude(py, result)?),
                (Err(error), result) => {
                    self.interrupt.store(true, Ordering::Relaxed);
                    let result = result.or_else(|| receive(py, &mut outcome, GRACE));
                    self.is_given_up.store(true, Ordering::Relaxed);
                    return Err(Broken { error, found: result.and_then(Result::ok) });
                }
            }
        }
    }

    fn start<T: Send + 'static>(
        self: &Arc<Self>,
        terms: &Terms,
        work: impl FnOnce(&Caller) -> Result<T, Failure> + Send + 'static,
    ) -> Result<Receiver<Result<T, Failure>>, Failure> {
        // Threads that call Python would only take turns with the GIL.
        let default_threads = self.has_python_rules.load(Ordering::Relaxed).then_some(1);
        let caller = Caller {
            registry: Arc::new(Registry::new()),
            seed: terms.seed,
            threads: terms.threads.or(default_threads),
            began: Instant::now(),
            interrupt: Arc::clone(&self.interrupt),
            listener: Arc::clone(self) as Arc<dyn Listener>,
        };
        let errand = Arc::clone(self);
        let (sender, receiver) = mpsc::channel();
        let life = move || {
            let mut result = Err(Failure::Interrupted);
            errand.host_thread(Box::new(|| result = guarded(|| work(&caller))));
            // Only now is the thread done with Python, which may then end. The caller may have stopped waiting.
            let _ = sender.send(result);
        };
        let thread = thread::Builder::new().name("lotstream".to_owned()).stack_size(STACK_BYTES).spawn(life);
        thread.map_err(|error| Failure::new(format!("no thread can be started: {error}"), "end some others"))?;
        Ok(receiver)
    }

    fn pass_on_news(&self, py: Python<'_>, terms: &Terms) -> PyResult<()> {
        if self.is_given_up() {
            return Ok(());
        }
        self.pass_on_remarks(py)?;
        let progress = lock(&self.progress).take();
        let (Some(callback), Some(progress)) = (&terms.progress, progress) else { return Ok(()) };
        let report = |spent: f64, evaluations: u64, best: Option<f64>, formula: Option<String>| {
            callback.call1(py, (spent, evaluations, best, formula))
        };
        let called = match progress {
            Progress::Search { sample, .. } => report(sample.spent, sample.evaluations, Some(sample.best), None),
            Progress::Runs { done, total } => report(done as f64 / total as f64, done, None, None),
            Progress::Generation(last) => report(last.spent, last.simulations, None, Some(last.formula)),
            Progress::Over => return Ok(()),
        };
        match called {
            Err(error) if error.is_instance_of::<PyStopIteration>(py) => self.interrupt.store(true, Ordering::Relaxed),
            called => drop(called?),
        }
        Ok(())
    }

    fn pass_on_remarks(&self, py: Python<'_>) -> PyResult<()> {
        let remarks = take(&mut *lock(&self.remarks));
        for remark in remarks {
            let (function, text) = match remark {
                Remark::Note(text) => ("note", text),
                Remark::Warning(text) => ("warn", text),
            };
            py.import("lotstream._errors")?.call_method1(function, (text,))?;
        }
        Ok(())
    }
}

/// Waits without the GIL.
fn receive<T: Send>(py: Python<'_>, receiver: &mut Receiver<T>, longest: Duration) -> Option<T> {
    py.detach(move || receiver.recv_timeout(longest).ok())
}

/// For work that takes no rule, seed or callback.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Caller) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    Errand::new().run(py, &Terms::default(), work)
}
