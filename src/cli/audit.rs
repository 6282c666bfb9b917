//! No plan of ours is shown or counted before the independent checker has passed it.

use lotstream_report::internal::count;
use lotstream_scenarios::internal::printable;

use super::failure::Failure;
use crate::{Schedule, Violation};

/// `maker` is the method or rule that made the plan.
pub(crate) fn check(schedule: &Schedule, maker: &str) -> Result<(), Failure> {
    schedule.verify().map_err(|violations| defect(schedule.shop().name(), maker, &violations))
}

fn defect(scenario: &str, maker: &str, violations: &[Violation]) -> Failure {
    const SHOWN: usize = 5;
    let found = count(violations.len(), "violation");
    let mut message = printable(&format!(
        "the plan that {maker} made for {scenario} fails the checker with {found}, so it is not used"
    ));
    for violation in violations.iter().take(SHOWN) {
        message += &format!("\n  {}", printable(&violation.message));
    }
    message += "\n   help: this is a bug in lotstream: please report it with the scenario, \
                and meanwhile try another method or seed";
    Failure::Defect(message)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Reader, verify_json};

    #[test]
    fn a_plan_that_fails_is_a_defect_that_names_its_violations() {
        let table = "product,part,quantity,machine,per_unit\npump,shaft,4,lathe,2\n";
        let shop = Reader::new().parse("pump.csv", table).unwrap().shop;
        let too_quick = r#"{"operations": [{"product": "pump", "part": "shaft", "sublot": 1, "step": 1,
            "quantity": 4, "machine": "lathe", "start": 0, "end": 7}]}"#;
        let violations = verify_json(&shop, "plan.json", too_quick).unwrap().unwrap_err();
        let Failure::Defect(message) = defect("pump", "search", &violations) else { panic!("no defect") };
        for piece in ["that search made for pump fails the checker", "pump/shaft sublot 1 step 1", "a bug in lotstream"]
        {
            assert!(message.contains(piece), "{message}");
        }
    }
}
