//! No plan of ours is shown or counted before the independent checker has passed it.

use lotstream_report::internal::count;

use super::failure::{Complaint, Failure};
use crate::{Breach, BrokenLimit, Schedule, Violation};

/// `maker` is the method or rule that made the plan. The limits that a plan admits to breaking are no defect,
/// and are left to the caller.
pub fn check(schedule: &Schedule, maker: &str) -> Result<(), Failure> {
    let mut violations = schedule.verify().err().unwrap_or_default();
    violations.retain(|violation| !is_admitted(schedule, violation));
    if violations.is_empty() { Ok(()) } else { Err(defect(schedule.shop().name(), maker, &violations)) }
}

fn is_admitted(schedule: &Schedule, violation: &Violation) -> bool {
    let Some(blamed) = violation.operation else { return false };
    let machine_of = |index: usize| schedule.operations()[index].machine();
    schedule.broken_limits().iter().any(|limit| match (limit, violation.breach) {
        (BrokenLimit::MaxWait { .. }, Breach::MaxWait) => limit.operation() == blamed,
        // Where other work comes between pinned sublots, the plan names the one before it and the checker the one after.
        (BrokenLimit::Pin { .. }, Breach::Pin) => machine_of(limit.operation()) == machine_of(blamed),
        _ => false,
    })
}

fn defect(scenario: &str, maker: &str, violations: &[Violation]) -> Failure {
    const SHOWN: usize = 5;
    let found = count(violations.len(), "violation");
    let cause = format!("the plan that {maker} made for {scenario} fails the checker with {found}, so it is not used");
    let shown: Vec<String> = violations.iter().take(SHOWN).map(|violation| violation.message.clone()).collect();
    let remedy =
        "this is a bug in lotstream: please report it with the scenario, and meanwhile try another method or seed";
    Failure::Defect(Complaint::listing(&cause, &shown, remedy))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Candidate, Priority, Reader, Simulator, verify_json};

    #[test]
    fn only_the_limits_that_a_plan_admits_to_are_no_defect() {
        let scenario = r#"Scenario(machines: [(name: "mix"), (name: "fill")], products: [(name: "jam", parts: [
            (name: "jar", quantity: 2, split: Size(1), route: [
                (machine: "mix", per_unit: 1, max_wait: 0), (machine: "fill", per_unit: 5)])])])"#;
        let shop = Reader::new().parse("jam.ron", scenario).unwrap().shop;
        let schedule = Simulator::new(&shop).simulate(&|c: &Candidate| Priority::least(c.arrived())).schedule();
        let mut violation = schedule.verify().unwrap_err().remove(0);
        assert!(check(&schedule, "fifo").is_ok());

        let second_filling = violation.operation.replace(0);
        assert!(!is_admitted(&schedule, &violation));
        violation.operation = second_filling;
        violation.breach = Breach::Overlap;
        assert!(!is_admitted(&schedule, &violation));
    }

    #[test]
    fn a_plan_that_fails_is_a_defect_that_names_its_violations() {
        let table = "product,part,quantity,machine,per_unit\npump,shaft,4,lathe,2\n";
        let shop = Reader::new().parse("pump.csv", table).unwrap().shop;
        let too_quick = r#"{"operations": [{"product": "pump", "part": "shaft", "sublot": 1, "step": 1,
            "quantity": 4, "machine": "lathe", "start": 0, "end": 7}]}"#;
        let violations = verify_json(&shop, "plan.json", too_quick).unwrap().unwrap_err();
        let Failure::Defect(complaint) = defect("pump", "search", &violations) else { panic!("no defect") };
        let message = complaint.text;
        for piece in ["that search made for pump fails the checker", "pump/shaft sublot 1 step 1", "a bug in lotstream"]
        {
            assert!(message.contains(piece), "{message}");
        }
    }
}
