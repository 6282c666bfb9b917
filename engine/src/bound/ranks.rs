//! Bounds for the objectives that sum over jobs, from when the first, second, … job can be complete.

use super::blocks::Block;
use crate::objective::Completion;
use crate::{Objective, Shop};

/// For each k, a time before which no k jobs are complete. Whichever they are, each machine has done
/// their work by then, which is least for its k shortest.
pub(super) fn earliest(shop: &Shop, blocks: &[Block], jobs: &[Completion]) -> Vec<i64> {
    let mut earliest: Vec<i64> = jobs.iter().map(|job| job.completed).collect();
    earliest.sort_unstable();
    let mut dedicated = vec![Vec::new(); shop.machines().len()];
    for block in blocks.iter().filter(|block| block.work > 0) {
        if let [only] = shop.choices(&shop.steps()[block.step as usize]) {
            dedicated[only.machine as usize].push(block);
        }
    }
    for (machine, blocks) in shop.machines().iter().zip(dedicated) {
        let least = |field: fn(&&Block) -> i64| blocks.iter().map(field).min().unwrap_or(0);
        let (head, tail, mut done) = (least(|block| block.head), least(|block| block.tail), 0);
        let mut work: Vec<i64> =
            blocks.chunk_by(|a, b| a.job == b.job).map(|job| job.iter().map(|block| block.work).sum()).collect();
        work.sort_unstable();
        // The jobs with no work here may all come first.
        for (time, work) in earliest[jobs.len() - work.len()..].iter_mut().zip(work) {
            done += work;
            *time = (machine.calendar.finish(head, done / machine.count() as i64) + tail).max(*time);
        }
    }
    earliest
}

/// The objective's value if the jobs may share out those times as suits them best.
pub(super) fn value(objective: Objective, earliest: &[i64], jobs: &[Completion]) -> i128 {
    let weight = jobs.iter().filter(|job| job.due.is_some()).map(|job| job.weight).min().unwrap_or(0);
    let mut jobs = jobs.to_vec();
    jobs.sort_unstable_by_key(|job| job.due.unwrap_or(i64::MAX));
    let mut next = 0;
    for job in &mut jobs {
        (job.completed, job.weight) = (earliest[next], weight);
        // A job that is late anyway leaves its time to one that may still make it.
        next += usize::from(objective != Objective::Late || job.due.is_none_or(|due| due >= job.completed));
    }
    objective.measure(jobs.into_iter())
}
