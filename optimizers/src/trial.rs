//! Has the engine try a plan. Every run that an optimizer makes goes through here, and is `None` if
//! the plan ends in a deadlock. A run that breaks limits has a score that says so.

use lotstream_engine::{Objective, ReplayError, Rule, Run, Schedule, Score, Simulator, Splits, Turn};

use crate::mend::{ByOrder, mend};

/// A rule cannot look ahead, so where it breaks limits, its order is mended.
pub(crate) fn simulate<'a>(simulator: &'a mut Simulator, splits: &Splits, rule: &dyn Rule) -> Option<Run<'a>> {
    simulator.set_splits(splits).ok()?;
    let run = Some(simulator.simulate(rule)).filter(Run::is_complete)?;
    if let faults @ 1.. = run.broken_limits().len() {
        let order: Vec<Turn> = run.order().collect();
        mend(simulator, &order, Some(faults)).then_some(())?;
    }
    Some(simulator.last_run())
}

/// Replays an order that may not suit a coupled shop at all, such as a random one. If it deadlocks, the
/// shop is dispatched by it instead, and if it breaks limits, it is mended.
pub(crate) fn replay_any<'a>(simulator: &'a mut Simulator, splits: &Splits, order: &[Turn]) -> Option<Run<'a>> {
    let has_run = match replay(simulator, splits, order).map(|run| run.broken_limits().len()) {
        Some(0) => true,
        Some(faults) => mend(simulator, order, Some(faults)),
        None => {
            simulator.set_splits(splits).ok()?;
            let rule = ByOrder::new(simulator.layout(), order);
            simulate(simulator, splits, &rule).is_some() || mend(simulator, order, None)
        }
    };
    has_run.then(|| simulator.last_run())
}

pub(crate) fn replay<'a>(simulator: &'a mut Simulator, splits: &Splits, order: &[Turn]) -> Option<Run<'a>> {
    simulator.set_splits(splits).ok()?;
    feasible(simulator.replay(order))
}

/// The score of a replay, which is cheaper than the replay.
pub(crate) fn evaluate(
    simulator: &mut Simulator,
    splits: &Splits,
    order: &[Turn],
    objective: Objective,
) -> Option<Score> {
    simulator.set_splits(splits).ok()?;
    feasible(simulator.evaluate(order, objective))
}

pub(crate) fn schedule(simulator: &mut Simulator, splits: &Splits, order: &[Turn]) -> Option<Schedule> {
    replay(simulator, splits, order).map(|run| run.schedule())
}

fn feasible<T>(result: Result<T, ReplayError>) -> Option<T> {
    // An order with the wrong turns is a fault of the move that made it, which tests must not pass over.
    debug_assert!(
        !matches!(result, Err(ReplayError::Length { .. } | ReplayError::ExtraTurn(_) | ReplayError::NoSuchMachine(_))),
        "a move must keep one turn for each operation"
    );
    result.ok()
}
