//! Several objectives, one after another. Each gets a search of its own, in which the simulator counts
//! a plan as infeasible if it is worse by an earlier one.

use lotstream_engine::internal::Aim;
use lotstream_engine::{Objective, Time};

use crate::task::{Budget, Task};

/// The first objective's share of the budget, unless it reaches its bound before.
const FIRST_SHARE: f64 = 0.75;

/// In order of importance. A margin comes right after the due dates themselves, so it never costs one.
pub(super) fn of(task: &Task) -> Vec<Aim> {
    let mut aims = Vec::new();
    let mut objectives: Vec<Objective> = [task.objective].into_iter().chain(task.then.iter().copied()).collect();
    let takes_margin = |objective: &Objective| matches!(objective, Objective::Tardiness | Objective::Late);
    let has_margin = task.margin > Time::ZERO && task.shop.has_due_dates();
    if has_margin && !objectives.iter().any(takes_margin) {
        objectives.push(Objective::Tardiness);
    }
    for objective in objectives {
        let with_margin = (has_margin && takes_margin(&objective)).then_some(Aim { objective, margin: task.margin });
        for aim in [Aim { objective, margin: Time::ZERO }].into_iter().chain(with_margin) {
            if !aims.contains(&aim) {
                aims.push(aim);
            }
        }
    }
    aims
}

/// The share of what is left of the budget that the aim at this position gets.
pub(super) fn share(position: usize, count: usize) -> f64 {
    if position == 0 && count > 1 { FIRST_SHARE } else { 1.0 / (count - position) as f64 }
}

/// A share of what is left of a budget, after so many moves and so much time.
pub(super) fn part_of(budget: &Budget, share: f64, moves: u64, elapsed: std::time::Duration) -> Budget {
    let count = |total: u64| {
        if share < 1.0 { (total.saturating_sub(moves) as f64 * share) as u64 } else { total.saturating_sub(moves) }
    };
    let time_limit = if budget.is_unlimited() { Some(super::pace::DEFAULT_TIME) } else { budget.time_limit };
    let time = |limit: std::time::Duration| {
        let left = limit.saturating_sub(elapsed);
        if share < 1.0 { left.mul_f64(share) } else { left }
    };
    Budget {
        time_limit: time_limit.map(time),
        iterations: budget.iterations.map(count),
        evaluations: budget.evaluations.map(count),
        stops_early: budget.stops_early || budget.is_unlimited(),
        interrupt: budget.interrupt.clone(),
    }
}
