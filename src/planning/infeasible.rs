//! What is said when a shop's limits defeat a rule or an optimizer. None of this is a defect.

use lotstream_engine::internal::Feature;
use lotstream_report::internal::{count, limit_sentence};

use super::failure::{Complaint, Failure};
use crate::{BrokenLimit, Candidate, Deadlock, OptimizeError, Priority, Schedule, Shop, Simulator};

/// What would loosen the things by which this shop's operations can wait for each other for ever.
fn ways_out(shop: &Shop) -> String {
    let ways = [
        (Feature::Buffers, "give a machine that it names a larger `buffer`"),
        (
            Feature::Resources,
            "raise the `count` of a resource that it names, or take all of a step's `needs` from its setup on",
        ),
        (Feature::Unbroken, "make the shifts long enough for the `unbroken` steps"),
        (Feature::TimedPins, "move a pin"),
    ];
    let ways: Vec<&str> = ways.into_iter().filter(|&(feature, _)| shop.uses(feature)).map(|(_, way)| way).collect();
    if ways.is_empty() { "loosen the shop's limits".to_owned() } else { ways.join(", or ") }
}

fn failure(cause: &str, remedy: &str) -> Failure {
    Failure::Infeasible(Complaint::new(cause, remedy))
}

pub fn deadlock_under(rule: &str, shop: &Shop, deadlock: &Deadlock) -> Failure {
    failure(
        &format!("under {rule} the shop ends in a {deadlock}"),
        &format!("`lotstream optimize` looks ahead, and another rule may get through; or {}", ways_out(shop)),
    )
}

pub fn all_deadlock() -> Failure {
    failure(
        "every contender ends in a deadlock, so there is no ranking",
        "`lotstream optimize` looks for a plan without one",
    )
}

/// An optimizer's error. One that found no plan is shown a ring, which says where the trouble lies.
pub fn no_plan(shop: &Shop, error: OptimizeError) -> Failure {
    if !error.is_infeasible() {
        return error.into();
    }
    let first_come = |candidate: &Candidate<'_>| Priority::least(candidate.arrived());
    let schedule = Simulator::new(shop).simulate(&first_come).schedule();
    let cause = "every plan that was tried ends in a deadlock";
    match schedule.deadlock() {
        Some(deadlock) => failure(&format!("{cause}. First come, first served meets a {deadlock}"), &ways_out(shop)),
        None => failure(
            cause,
            "the file's own splits get through under a rule: try `--method search --lots given --rule fifo`",
        ),
    }
}

/// For a plan that has been delivered.
pub fn require_limits_kept(schedule: &Schedule) -> Result<(), Failure> {
    const SHOWN: usize = 5;
    let broken = schedule.broken_limits();
    if broken.is_empty() {
        return Ok(());
    }
    let cause = format!("the best plan that was found breaks {}", count(broken.len(), "limit"));
    let mut shown: Vec<String> = broken.iter().take(SHOWN).map(|limit| limit_sentence(schedule, limit)).collect();
    if broken.len() > SHOWN {
        shown.push(format!("… and {} more, which the result lists", broken.len() - SHOWN));
    }
    let is_pin = |limit: &BrokenLimit| matches!(limit, BrokenLimit::Pin { .. });
    let mut remedies = Vec::new();
    if !broken.iter().all(is_pin) {
        remedies.push("raise the `max_wait` or make sure that the next step can start within it");
    }
    if broken.iter().any(is_pin) {
        remedies.push("pin the step later or without `at`");
    }
    let remedy = format!("{}; a longer --time-limit helps only if they can be kept", remedies.join(", and "));
    Err(Failure::Infeasible(Complaint::listing(&cause, &shown, &remedy)))
}
