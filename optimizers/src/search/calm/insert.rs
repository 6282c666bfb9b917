//! Puts the work that the previous plan did not have into its order.
//!
//! Each new job gets a time to start and a pace, which give each of its operations a time, and so a
//! place among the old ones. The engine's replay says which of a few such timings is best.

use lotstream_engine::internal::{Id, JobId, Layout, PartId, StepId, SublotId, Table, Tables};
use lotstream_engine::{Simulator, Time, Turn};

use crate::mend::ByOrder;
use crate::previous::Anchor;
use crate::search::context::Context;
use crate::search::energy::Evaluation;
use crate::search::plan::Plan;
use crate::trial;

/// The starts that are tried, spread evenly over the old plan.
const STARTS: u32 = 12;
/// How many times as long as its bare work a job may take.
const PACES: [f64; 3] = [1.0, 2.0, 4.0];

#[derive(Clone, Copy)]
struct Timing {
    start: f64,
    pace: f64,
}

struct NewJob {
    /// Each with the wall time from the job's start, if nothing were in its way.
    turns: Vec<(f64, Turn)>,
    length: f64,
    release: f64,
    due: Option<Time>,
    timing: Timing,
}

struct Inserter {
    old: Vec<(Time, Turn)>,
    new: Vec<NewJob>,
    best: Option<(f64, Plan)>,
    replays: u64,
}

pub(super) fn new_work(context: &mut Context<'_>, anchor: &Anchor, until: f64) -> Option<Plan> {
    let mut allowance = context.allowance(until, context.spent() + until);
    let mut simulator = context.simulator();
    simulator.set_splits(&anchor.splits).ok()?;
    let new = new_jobs(context.task.shop.tables(), simulator.layout(), anchor, context.task.shop.now());
    let mut inserter = Inserter { old: anchor.old_turns(), new, best: None, replays: 0 };
    let end = inserter.old.last().map_or(0.0, |(time, _)| time.as_f64());

    // After all else, new work delays nobody.
    inserter.keep_if_better(context, anchor, &mut simulator);
    if !inserter.new.is_empty() {
        let last: Vec<Timing> = inserter.new.iter_mut().map(|job| job.retime(job.for_its_due_date(2.0))).collect();
        if !inserter.keep_if_better(context, anchor, &mut simulator) {
            inserter.new.iter_mut().zip(last).for_each(|(job, timing)| job.timing = timing);
        }
    }
    for index in 0..inserter.new.len() {
        for timing in
            inserter.new[index].timings(end).into_iter().take_while(|_| allowance.allows(20 * anchor.operations.len()))
        {
            let before = inserter.new[index].retime(timing);
            if !inserter.keep_if_better(context, anchor, &mut simulator) {
                inserter.new[index].timing = before;
            }
        }
    }
    // Dispatching by the order closes the gaps that a fixed one leaves, as around a machine that is down.
    let order = inserter.order();
    let rule = ByOrder::new(simulator.layout(), &order);
    if trial::simulate(&mut simulator, &anchor.splits, &rule).is_some() {
        let bar = inserter.best.as_ref().map(|(_, plan)| plan.clone());
        inserter.judge(context, anchor, &simulator, bar.as_ref());
    }
    drop(simulator);
    let (_, plan) = inserter.best?;
    context.end_round(inserter.replays, &plan, std::iter::empty());
    Some(plan)
}

impl NewJob {
    /// Returns the timing that it had.
    fn retime(&mut self, timing: Timing) -> Timing {
        std::mem::replace(&mut self.timing, timing)
    }

    fn for_its_due_date(&self, pace: f64) -> Timing {
        Timing {
            start: self.due.map_or(f64::INFINITY, |due| (due.as_f64() - pace * self.length).max(self.release)),
            pace,
        }
    }

    fn timings(&self, end: f64) -> Vec<Timing> {
        let spread = (0..STARTS)
            .map(|number| self.release + (end - self.release).max(0.0) * f64::from(number) / f64::from(STARTS));
        let all = spread.flat_map(|start| PACES.map(|pace| Timing { start, pace }));
        PACES.map(|pace| self.for_its_due_date(pace)).into_iter().chain(all).collect()
    }
}

impl Inserter {
    fn order(&self) -> Vec<Turn> {
        let timed = |job: &'_ NewJob| {
            job.turns
                .iter()
                .map(|&(offset, turn)| (job.timing.start + job.timing.pace * offset, turn))
                .collect::<Vec<_>>()
        };
        let mut turns: Vec<(f64, Turn)> =
            self.old.iter().map(|&(time, turn)| (time.as_f64(), turn)).chain(self.new.iter().flat_map(timed)).collect();
        turns.sort_by(|a, b| a.0.total_cmp(&b.0));
        turns.into_iter().map(|(_, turn)| turn).collect()
    }

    fn keep_if_better(&mut self, context: &Context<'_>, anchor: &Anchor, simulator: &mut Simulator) -> bool {
        self.replays += 1;
        trial::replay_any(simulator, &anchor.splits, &self.order()).is_some()
            && self.judge(context, anchor, simulator, None)
    }

    /// Keeps the simulator's last run if it has the least energy so far, and beats `bar` in the objective.
    fn judge(&mut self, context: &Context<'_>, anchor: &Anchor, simulator: &Simulator, bar: Option<&Plan>) -> bool {
        let objective = context.task.objective;
        let plan = Plan::of_run(&anchor.splits, simulator.last_run(), objective);
        let energy =
            Evaluation::anchored(&context.space, simulator, objective, &plan.splits, &plan.order, plan.score).energy;
        let is_better = self
            .best
            .as_ref()
            .is_none_or(|(least, best)| (plan.score.faults(), energy) < (best.score.faults(), *least));
        let is_kept = is_better && bar.is_none_or(|bar| !bar.is_as_good_as(&plan));
        if is_kept {
            self.best = Some((energy, plan));
        }
        is_kept
    }
}

/// The most urgent first, each at first after all else.
fn new_jobs(shop: &Tables, layout: &Layout, anchor: &Anchor, now: Time) -> Vec<NewJob> {
    let wall_time = |step: StepId, quantity: u32| {
        let step = &shop.steps[step];
        (step.setup + step.least_run(quantity)).as_f64() * shop.machines[step.machine].slowdown()
            + step.transfer.duration().as_f64()
    };
    // A subassembly comes before its components, so what follows it is known by then.
    let mut after_part: Table<PartId, f64> = Table::default();
    for part in shop.parts.iter() {
        let above = |parent: PartId| {
            after_part[parent]
                + shop.parts[parent]
                    .steps()
                    .iter()
                    .map(|step| wall_time(step, shop.parts[parent].quantity()))
                    .sum::<f64>()
        };
        let after = part.parent().map_or(0.0, |parent| above(PartId::new(parent)));
        after_part.push(after);
    }
    let new: Vec<_> = anchor.operations.iter().filter(|operation| operation.rank.is_none()).collect();
    let job_of = |id: JobId, to_go: Vec<(f64, Turn)>| {
        let length = to_go.iter().map(|&(to_go, _)| to_go).fold(0.0, f64::max);
        let turns = to_go.into_iter().map(|(to_go, turn)| (length - to_go, turn)).collect();
        let job = &layout.jobs[id];
        NewJob {
            turns,
            length,
            release: job.release.max(now).as_f64(),
            due: job.due,
            timing: Timing { start: f64::INFINITY, pace: 1.0 },
        }
    };
    let mut jobs = Vec::new();
    for operations in new.chunk_by(|a, b| a.job == b.job) {
        let to_go = operations.iter().map(|operation| {
            let heritage = operation.heritage;
            let sublot = &layout.sublots[SublotId::new(heritage.turn.sublot())];
            let own: f64 = sublot
                .steps
                .iter()
                .filter(|&step| step >= heritage.step)
                .map(|step| wall_time(step, sublot.quantity))
                .sum();
            (own + after_part[heritage.part], heritage.turn)
        });
        jobs.push(job_of(operations[0].job, to_go.collect()));
    }
    jobs.sort_by_key(|job| job.due.unwrap_or(Time::NEVER));
    jobs
}
