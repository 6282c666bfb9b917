//! Has the engine try a plan. Every run that an optimizer makes goes through here, and is `None` if
//! the plan is infeasible.

use lotstream_engine::{Objective, ReplayError, Rule, Run, Schedule, Score, Simulator, Splits, Turn};

pub(crate) fn simulate<'a>(simulator: &'a mut Simulator, splits: &Splits, rule: &dyn Rule) -> Option<Run<'a>> {
    simulator.set_splits(splits).ok()?;
    Some(simulator.simulate(rule))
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
