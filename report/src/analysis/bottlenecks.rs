//! Which machines hold the late orders up.
//!
//! The longest queue is a poor guide. Work that is released early queues at its first step, though a faster
//! first step would only move the queue on to the machine that is really short. So each late order's critical
//! path is followed back, through whatever held each operation up, be it of any order. Less work on such a
//! path ends that order sooner, and the machines are ranked by how much of it they have.

use lotstream_engine::Schedule;

use super::explain::Explanation;
use super::reason::Reason;

#[derive(Default)]
pub(crate) struct Bottleneck {
    pub machine: usize,
    /// Its share of the setups and runs on the critical paths of the late orders.
    pub critical_share: f64,
    /// Runs and setups as a share of its open time.
    pub utilisation: f64,
    /// How long the late orders queued at it, in the shop's unit.
    pub queueing: f64,
    /// That as a share of all their queueing.
    pub queueing_share: f64,
    /// The late orders whose longest wait is their queueing at it.
    pub orders: usize,
}

/// Every machine, the worst first. Each late job comes with where its time went.
pub(super) fn bottlenecks(schedule: &Schedule, late: &[(usize, &Explanation)]) -> Vec<Bottleneck> {
    let mut rows = Vec::new();
    for (machine, load) in schedule.loads().iter().enumerate() {
        rows.push(Bottleneck { machine, utilisation: load.share(load.run + load.setup), ..Bottleneck::default() });
    }
    for (_, why) in late {
        for (reason, time) in why.spent() {
            if let Reason::Queue(machine) = reason {
                rows[machine].queueing += time.as_f64();
            }
        }
        if let Some((Reason::Queue(machine), _)) = why.longest_wait() {
            rows[machine].orders += 1;
        }
    }

    let mut critical_work = vec![0.0; rows.len()];
    let paths = paths_through(schedule, late.iter().map(|&(job, _)| job));
    for (operation, paths) in schedule.operations().iter().zip(paths) {
        critical_work[operation.machine()] +=
            f64::from(paths) * (operation.setup_time() + operation.run_time()).as_f64();
    }
    let all_critical_work: f64 = critical_work.iter().sum();
    let all_queueing: f64 = rows.iter().map(|row| row.queueing).sum();
    let share = |part: f64, all: f64| if all > 0.0 { part / all } else { 0.0 };
    for (row, work) in rows.iter_mut().zip(critical_work) {
        row.critical_share = share(work, all_critical_work);
        row.queueing_share = share(row.queueing, all_queueing);
    }
    rows.sort_by(|a, b| b.critical_share.total_cmp(&a.critical_share).then(b.utilisation.total_cmp(&a.utilisation)));
    rows
}

/// For each operation, how many of these jobs have it on their critical path.
///
/// Each operation was held up by at most one other, so paths that meet stay together. An operation hands its
/// count on once all that it held up have handed on theirs, which takes one pass however long the paths are.
fn paths_through(schedule: &Schedule, jobs: impl Iterator<Item = usize>) -> Vec<u32> {
    let operations = schedule.operations();
    let mut paths = vec![0; operations.len()];
    for last in jobs.filter_map(|job| schedule.last_operation(job)) {
        paths[last] += 1;
    }
    let mut awaited = vec![0_u32; operations.len()];
    for holder in operations.iter().filter_map(|operation| operation.held_by()) {
        awaited[holder] += 1;
    }
    let mut ready: Vec<usize> = (0..operations.len()).filter(|&index| awaited[index] == 0).collect();
    while let Some(index) = ready.pop() {
        let Some(holder) = operations[index].held_by() else { continue };
        paths[holder] += paths[index];
        awaited[holder] -= 1;
        if awaited[holder] == 0 {
            ready.push(holder);
        }
    }
    paths
}
