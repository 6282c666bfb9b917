//! Threads, each with state of its own. Results never depend on which thread made them.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::optimizer::OptimizeError;

/// One value for each thread, so no lock is ever contended.
pub(crate) struct PerThread<State>(Vec<Mutex<State>>);

pub(crate) struct Workers {
    /// `None` for one thread, which is then the caller's.
    pool: Option<ThreadPool>,
}

impl Workers {
    pub fn new(threads: Option<usize>) -> Result<Workers, OptimizeError> {
        match threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from)) {
            1 => Ok(Workers { pool: None }),
            threads @ 2..=1024 => match ThreadPoolBuilder::new().num_threads(threads).build() {
                Ok(pool) => Ok(Workers { pool: Some(pool) }),
                Err(error) => Err(OptimizeError::new("threads", format!("must be fewer: {error}"))),
            },
            _ => Err(OptimizeError::new("threads", "must be from 1 to 1024")),
        }
    }

    pub fn threads(&self) -> usize {
        self.pool.as_ref().map_or(1, ThreadPool::current_num_threads)
    }

    pub fn per_thread<State>(&self, make: impl Fn() -> State) -> PerThread<State> {
        PerThread((0..self.threads()).map(|_| Mutex::new(make())).collect())
    }

    /// The calling thread's value. Between calls of `map`, the caller borrows the first thread's.
    pub fn own<'a, State>(&self, states: &'a PerThread<State>) -> MutexGuard<'a, State> {
        let thread = self.pool.as_ref().and_then(ThreadPool::current_thread_index).unwrap_or(0);
        states.0[thread].lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The results in the order of the jobs.
    pub fn map<State: Send, Job: Send, Done: Send>(
        &self,
        states: &PerThread<State>,
        jobs: Vec<Job>,
        work: impl Fn(&mut State, Job) -> Done + Sync,
    ) -> Vec<Done> {
        let run = |job| work(&mut self.own(states), job);
        match &self.pool {
            Some(pool) if jobs.len() > 1 => pool.install(|| jobs.into_par_iter().with_max_len(1).map(run).collect()),
            _ => jobs.into_iter().map(run).collect(),
        }
    }
}
