//! Rules written as formulas.

use lotstream::*;

use crate::rules::first_priorities;
use crate::support::*;

#[test]
fn a_formula_gives_exactly_the_schedule_of_its_twin() {
    let twins: [(&str, &[&str]); 11] = [
        ("mwkr", &["0 - work_left"]),
        ("spt", &["run_time"]),
        ("fifo", &["-waited"]),
        ("pt-winq-npt", &["2*run_time + winq + next_run_time"]),
        ("twkr", &["product_work_left", "-work_left"]),
        ("twkr", &["product_work_left", "0", "-work_left"]),
        ("ect", &["product_path_left"]),
        ("least-setup", &["setup"]),
        ("slack", &["slack"]),
        ("slack", &["due - now - path_left"]),
        ("random", &["draw"]),
    ];
    for shop in (0..60).map(|seed| random_shop(seed, Mix::Chance)) {
        for (rule, formulas) in twins {
            let formula = Formula::with_tie_breaks(formulas[0], &formulas[1..]).unwrap();
            assert_eq!(
                Simulator::new(&shop).simulate(&formula).schedule().operations(),
                run(&shop, rule).operations(),
                "{formulas:?}, {}",
                shop.name()
            );
        }
    }
}

#[test]
fn arithmetic_is_as_at_school() {
    let cases = [
        ("1 + 2*3 - 4/8", 6.5),
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2^-1", 0.5),
        ("10 - 3 - 2", 5.0),
        ("1 < 2 && 3 >= 4 || 5 != 6", 1.0),
        ("if(run_time == 4, 7, 8)", 7.0),
        ("min(3, 1, 2) + max(4, 6) + abs(-1) + exp(0) + ln(1) + sqrt(9)", 12.0),
        ("1 / 0", f64::INFINITY),
        ("-1 / (0 * -1)", f64::NEG_INFINITY),
        ("0 / 0", 0.0),
        ("1.5e1 × quantity", 15.0),
    ];
    for (formula, value) in cases {
        assert_eq!(first_priorities(formula)[0], value, "{formula}");
    }
}

#[test]
fn variables_read_the_shop() {
    let cases = [
        ("quantity", [1.0, 1.0, 3.0, 1.0]),
        ("steps_left", [2.0, 2.0, 1.0, 3.0]),
        ("weight", [1.0, 1.0, 1.0, 9.0]),
        ("parts_missing + 10*kit_size", [22.0, 11.0, 11.0, 11.0]),
        ("queue_work / queue_length", [4.5; 4]),
        ("assembly + has_due", [1.0, 1.0, 21.0, 1.0]),
    ];
    for (formula, values) in cases {
        assert_eq!(first_priorities(formula), values, "{formula}");
    }
}

#[test]
fn a_mistake_is_marked_at_its_place() {
    let cases = [
        ("2*run_tme + 1", "run_tme", "did you mean `run_time`?"),
        ("mx(1, 2)", "mx", "did you mean `max`?"),
        ("(1 + 2", "(", "add a `)`"),
        ("1 + 2)", ")", "remove it"),
        ("2 run_time", "r", "use one of"),
        ("1 + * 2", "*", "put a number"),
        ("1 < 2 < 3", "<", "a < b && b < c"),
        ("if(1, 2)", "if", "if(condition, then, otherwise)"),
        ("due = 3", "=", "`==`"),
        ("1.2.3", "1.2.3", "write it as"),
        ("", "", "add a number"),
    ];
    for (formula, marked, remedy) in cases {
        let error = Formula::new(formula).err().unwrap();
        assert_eq!(&formula[error.span()], marked, "{formula}");
        assert_mentions(error.remedy(), &[remedy]);
    }
    Desk::new()
        .refuses("run pump.ron --rule '2*run_tme'", &["   | 2*run_tme\n   |   ^^^^^^^\n", "did you mean `run_time`?"]);
}

#[test]
fn absurd_length_or_nesting_is_refused() {
    let refused = |formula: String| Formula::new(&formula).err().unwrap().to_string();
    assert_mentions(&refused("1+".repeat(100_000) + "1"), &["longer than the limit"]);
    assert_mentions(&refused("(".repeat(900) + "1" + &")".repeat(900)), &["nested deeper than the limit"]);
    assert_mentions(&refused("-".repeat(1900) + "1"), &["nested deeper than the limit"]);
    assert_eq!(first_priorities(&("1/".repeat(999) + "1"))[0], 1.0);
}

#[test]
fn a_scenario_names_its_own_formulas() {
    let desk = Desk::new();
    desk.put(
        "own.ron",
        PUMP.replace("    machines", "    formulas: {\"mine\": [\"setup\", \"-quantity\"]},\n    machines"),
    );
    assert_eq!(desk.json("run own.ron --rule mine")["makespan"], 24);
    assert_mentions(&desk.ok("compare own.ron"), &["mine"]);
    assert_mentions(&desk.ok("rules own.ron"), &["setup; then -quantity"]);
    desk.put("own.ron", desk.text("own.ron").replace("-quantity", "-quantty"));
    desk.refuses("check own.ron", &["own.ron:3:36", "did you mean `quantity`?"]);
}
