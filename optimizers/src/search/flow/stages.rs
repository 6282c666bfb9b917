//! Shops in which routes differ, but some machines always come early in them and others late.

use lotstream_engine::internal::{JobId, MachineId, Table};
use lotstream_engine::{Part, Simulator};

/// The share of the variance in the steps' places along their routes that their machines must explain.
const STAGED: f64 = 0.5;
/// With fewer jobs, a machine's mean place says little.
const FEWEST_JOBS: usize = 15;

/// If the shop has stages, a time for each job by which to favour it, from 0 to `horizon`.
///
/// As in Johnson's rule, jobs with little work early and much late go first, so that the late machines soon
/// have work, and the opposite ones last, so that little is left when the early machines are done.
pub(in crate::search) fn by_slope(simulator: &Simulator, horizon: f64) -> Option<Table<JobId, f64>> {
    let shop = simulator.shop().tables();
    let layout = simulator.layout();
    let places = |part: &Part| {
        let count = part.step_count() as f64;
        shop.route(part).iter().zip(0..).map(move |(step, position)| (step, (f64::from(position) + 0.5) / count - 0.5))
    };
    let mut sums: Table<MachineId, f64> = Table::filled(0.0, shop.machines.len());
    let mut visits = sums.clone();
    let mut variance = 0.0;
    for (step, place) in shop.parts.iter().flat_map(places) {
        sums[step.machine] += place;
        visits[step.machine] += 1.0;
        variance += place * place;
    }
    let explained: f64 = sums.iter().zip(visits.iter()).map(|(sum, visits)| sum * sum / visits.max(1.0)).sum();
    let is_crowded = shop.steps.len() >= FEWEST_JOBS / 2 * shop.machines.len();
    if layout.jobs.len() < FEWEST_JOBS || !is_crowded || explained <= STAGED * variance {
        return None;
    }

    let slope = |job: JobId| {
        let mut early = 0.0;
        let mut late = 0.0;
        for part in layout.lots[layout.jobs[job].lots].iter().map(|lot| &shop.parts[lot.part]) {
            for step in shop.route(part) {
                let half = if sums[step.machine] < 0.0 { &mut early } else { &mut late };
                *half += (step.setup + step.least_run(part.quantity())).as_f64();
            }
        }
        early / late.max(f64::MIN_POSITIVE)
    };
    let mut jobs: Vec<(f64, JobId)> = layout.jobs.ids().map(|job| (slope(job), job)).collect();
    jobs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut times = Table::filled(0.0, jobs.len());
    for (rank, &(_, job)) in jobs.iter().enumerate() {
        times[job] = horizon * rank as f64 / jobs.len() as f64;
    }
    Some(times)
}
