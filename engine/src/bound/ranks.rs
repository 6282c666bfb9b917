//! Bounds for the objectives that sum over jobs, from when the first, second, … job can be complete.

use super::blocks::{Block, Derived};
use crate::model::ids::{MachineId, Table};
use crate::model::objective::{Completion, Objective};
use crate::model::time::Time;
use crate::shop::tables::Tables;

/// For each k, a time before which no k jobs are complete. Whichever they are, each machine has done
/// their work by then, which is least for its k shortest.
pub(super) fn earliest(shop: &Tables, Derived { blocks, jobs, .. }: &Derived<'_>) -> Vec<Time> {
    let mut earliest: Vec<Time> = jobs.iter().map(|job| job.completed).collect();
    earliest.sort_unstable();
    let mut dedicated: Table<MachineId, Vec<&Block>> = vec![Vec::new(); shop.machines.len()].into();
    for block in blocks.iter().filter(|block| block.work > Time::ZERO) {
        if let [only] = shop.choices_of(&shop.steps[block.step]) {
            dedicated[only.machine].push(block);
        }
    }
    for (machine, blocks) in shop.machines.iter().zip(dedicated.iter()) {
        let head = blocks.iter().map(|block| block.head).min().unwrap_or_default();
        let tail = blocks.iter().map(|block| block.tail).min().unwrap_or_default();
        let by_job = blocks.chunk_by(|a, b| a.job == b.job);
        let mut work: Vec<Time> = by_job.map(|job| job.iter().map(|block| block.work).sum()).collect();
        work.sort_unstable();
        let mut done = Time::ZERO;
        // The jobs with no work here may all come first.
        for (time, work) in earliest[jobs.len() - work.len()..].iter_mut().zip(work) {
            done += work;
            *time = (machine.calendar.finish(head, done.shared_by(machine.count())) + tail).max(*time);
        }
    }
    earliest
}

/// The earliest time to the greatest weight. The releases add up to the same in any order.
fn weighted_flow_time(earliest: &[Time], jobs: &[Completion]) -> i128 {
    let mut jobs = jobs.to_vec();
    jobs.sort_unstable_by_key(|job| std::cmp::Reverse(job.weight));
    let at_best = jobs.into_iter().zip(earliest).map(|(job, &completed)| Completion { completed, ..job });
    Objective::WeightedFlowTime.measure(at_best)
}

/// The objective's value if the jobs may share out those times as suits them best: the earliest
/// time to the earliest due date, and all at the least weight.
pub(super) fn value(objective: Objective, earliest: &[Time], jobs: &[Completion]) -> i128 {
    if objective == Objective::WeightedFlowTime {
        return weighted_flow_time(earliest, jobs);
    }
    let least_weight = jobs.iter().filter(|job| job.due.is_some()).map(|job| job.weight).min().unwrap_or_default();
    let mut jobs = jobs.to_vec();
    jobs.sort_unstable_by_key(|job| job.due.unwrap_or(Time::NEVER));
    let mut next = 0;
    for job in &mut jobs {
        job.completed = earliest[next];
        job.weight = least_weight;
        // Where only their number counts, a job that is late anyway leaves its time to one that may still make it.
        let gives_way = objective == Objective::Late && job.due.is_some_and(|due| due < job.completed);
        next += usize::from(!gives_way);
    }
    objective.measure(jobs.into_iter())
}
