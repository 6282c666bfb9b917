//! Threads, each with tools of its own. Results never depend on which thread made them.

use std::sync::Mutex;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::OptimizeError;

/// The one generator that the optimizers use. It is named so that its numbers never change.
pub(crate) type Random = Xoshiro256PlusPlus;

pub(crate) fn seeded(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

pub(crate) struct Crew {
    /// `None` for one thread, which is then the caller's.
    pool: Option<ThreadPool>,
}

impl Crew {
    pub fn new(threads: Option<usize>) -> Result<Crew, OptimizeError> {
        match threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from)) {
            1 => Ok(Crew { pool: None }),
            threads @ 2..=1024 => match ThreadPoolBuilder::new().num_threads(threads).build() {
                Ok(pool) => Ok(Crew { pool: Some(pool) }),
                Err(error) => Err(OptimizeError::new("threads", format!("must be fewer: {error}"))),
            },
            _ => Err(OptimizeError::new("threads", "must be from 1 to 1024")),
        }
    }

    pub fn size(&self) -> usize {
        self.pool.as_ref().map_or(1, ThreadPool::current_num_threads)
    }

    /// One tool for each thread. No lock is ever contended.
    pub fn tools<Tool>(&self, make: impl Fn() -> Tool) -> Vec<Mutex<Tool>> {
        (0..self.size()).map(|_| Mutex::new(make())).collect()
    }

    /// The results in the order of the jobs.
    pub fn map<Tool: Send, Job: Send, Done: Send>(
        &self,
        tools: &[Mutex<Tool>],
        jobs: Vec<Job>,
        work: impl Fn(&mut Tool, Job) -> Done + Sync,
    ) -> Vec<Done> {
        let with_tool =
            |thread: usize, job| work(&mut tools[thread].lock().unwrap_or_else(|poisoned| poisoned.into_inner()), job);
        match &self.pool {
            Some(pool) if jobs.len() > 1 => pool.install(|| {
                jobs.into_par_iter()
                    .with_max_len(1)
                    .map(|job| with_tool(pool.current_thread_index().unwrap_or(0), job))
                    .collect()
            }),
            _ => jobs.into_iter().map(|job| with_tool(0, job)).collect(),
        }
    }
}
