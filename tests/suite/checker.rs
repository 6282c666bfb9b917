//! The checker rejects each kind of damaged schedule, and accepts any that is valid.

use lotstream::*;
use proptest::arbitrary::any;
use proptest::sample::{Index, select};
use serde_json::{Value, json};

use crate::support::*;

/// Open 6–14 each day, down 10–11. The schedule under `fifo` is:
///
/// 0. pin 1 on saw #1: setup 1, run 2–4      3. pin 2 on paint: run 12–13
/// 1. pin 2 on saw #2: setup 1, run 2–4      4. axle 1 on bench: run 13–14 (the pins arrive at 13 and 14)
/// 2. pin 1 on paint: setup 6, run 11–12     5. …
const PLANT: &str = r#"start: "2027-01-04", time_unit: Hours,
    calendars: {"day": (shifts: [(days: [Mon, Tue, Wed], from: "06:00", to: "14:00")])},
    machines: [(name: "saw", count: 2), (name: "bench"),
        (name: "paint", calendar: "day", down: [(from: 10, to: 11)], changeovers: [(from: "red", to: "white", time: 2)])],
    products: [(name: "cart", release: 1, assembly: 3, parts: [
        (name: "axle", quantity: 2, split: Size(1), max_sublots: 2, kitting: PerSublot,
            route: [(machine: "bench", per_unit: 1), (machine: "paint", setup: 5, per_unit: 1, family: "white")],
            parts: [(name: "pin", quantity: 4, split: Equal(2), min_sublot: 2, route: [
                (machine: "saw", setup: 1, per_unit: 0.5, per_sublot: 1, transfer: 1),
                (machine: "paint", setup: 4, per_unit: 0.5, family: "red", transfer: 1)])])])]"#;

fn result(shop: &Shop) -> Value {
    serde_json::from_str(&Report::new(run(shop, "fifo")).to_json()).unwrap()
}

fn breaches(shop: &Shop, result: &Value) -> Vec<Breach> {
    verify_json(shop, "result.json", result.to_string())
        .unwrap()
        .err()
        .unwrap_or_default()
        .iter()
        .map(|violation| violation.breach)
        .collect()
}

fn retime(result: &mut Value, operation: usize, [setup_start, start, end]: [f64; 3]) {
    for (field, time) in [("setup_start", setup_start), ("start", start), ("end", end)] {
        result["operations"][operation][field] = json!(time);
    }
}

#[test]
fn each_kind_of_damage_is_named() {
    let shop = shop(PLANT);
    let schedule = run(&shop, "fifo");
    assert_eq!(on(&schedule, "paint"), "pin 6-11-12, pin 12-12-13, axle 30-32-33, axle 33-33-34");
    assert_eq!(on(&schedule, "bench"), "axle 13-13-14, axle 14-14-15");
    type Damage = fn(&mut Value);
    let damages: &[(&str, Breach, Damage)] = &[
        ("unknown product", Breach::Unknown, |r| r["operations"][0]["product"] = json!("kart")),
        ("unknown step", Breach::Unknown, |r| r["operations"][0]["step"] = json!(3)),
        ("unknown unit", Breach::Unknown, |r| r["operations"][0]["unit"] = json!(3)),
        ("missing", Breach::Coverage, |r| drop(r["operations"].as_array_mut().unwrap().remove(2))),
        ("twice", Breach::Coverage, |r| r["operations"][3] = r["operations"][2].clone()),
        ("none at all", Breach::Coverage, |r| r["operations"] = json!([])),
        ("size changes", Breach::Sublots, |r| r["operations"][2]["quantity"] = json!(3)),
        ("below min_sublot", Breach::Sublots, |r| {
            [(0, 1), (2, 1), (1, 3), (3, 3)]
                .into_iter()
                .for_each(|(at, size)| r["operations"][at]["quantity"] = json!(size))
        }),
        ("wrong machine", Breach::Machine, |r| r["operations"][0]["machine"] = json!("bench")),
        ("one unit twice", Breach::Overlap, |r| r["operations"][1]["unit"] = json!(1)),
        ("setup skipped", Breach::Setup, |r| retime(r, 0, [2.0, 2.0, 4.0])),
        ("own setup for a changeover", Breach::Setup, |r| retime(r, 6, [30.0, 35.0, 36.0])),
        ("per_sublot skipped", Breach::RunTime, |r| retime(r, 0, [1.0, 2.0, 3.0])),
        ("works through maintenance", Breach::RunTime, |r| retime(r, 2, [6.0, 10.0, 11.0])),
        ("starts off shift", Breach::Closed, |r| retime(r, 2, [5.0, 11.0, 12.0])),
        ("before the release", Breach::Release, |r| retime(r, 0, [0.0, 1.0, 3.0])),
        ("during the transfer", Breach::Route, |r| retime(r, 0, [2.5, 3.5, 5.5])),
        ("before the kit arrives", Breach::Kitting, |r| retime(r, 4, [12.0, 12.0, 13.0])),
        ("kitted early", Breach::Figures, |r| r["products"][0]["kitted"] = json!(33)),
        ("assembly skipped", Breach::Figures, |r| r["products"][0]["completed"] = json!(34)),
        ("makespan", Breach::Figures, |r| r["makespan"] = json!(36)),
        ("bound", Breach::Figures, |r| r["lower_bound"] = json!(38)),
    ];
    assert_eq!(breaches(&shop, &result(&shop)), []);
    for (name, breach, damage) in damages {
        let mut damaged = result(&shop);
        damage(&mut damaged);
        assert!(breaches(&shop, &damaged).contains(breach), "{name}: {:?}", breaches(&shop, &damaged));
    }
    assert_eq!(
        breaches(&crate::support::shop(&PLANT.replace("kitting: PerSublot,", "")), &result(&shop)),
        [Breach::Kitting]
    );
    assert_eq!(
        breaches(&crate::support::shop(&PLANT.replace("max_sublots: 2", "max_sublots: 1")), &result(&shop)),
        [Breach::Sublots]
    );
    assert!(
        breaches(
            &crate::support::shop(&PLANT.replace(r#""14:00")]"#, r#""14:00")], holidays: ["2027-01-05"]"#)),
            &result(&shop)
        )
        .contains(&Breach::Closed)
    );
}

#[test]
fn a_single_tick_off_is_found_in_any_shop() {
    let fields = select(&["setup_start", "start", "end"][..]);
    let slips = select(&[1e-6, -1e-6][..]);
    for_all(200, (shops(Mix::RealShop), any::<Index>(), fields, slips), |(shop, operation, field, slip)| {
        let mut result = result(&shop);
        assert_eq!(breaches(&shop, &result), []);
        let time = &mut operation.get_mut(result["operations"].as_array_mut().unwrap())[field];
        *time = json!(time.as_f64().unwrap() + slip);
        assert_ne!(breaches(&shop, &result), []);
    });
}

#[test]
fn a_strangers_schedule_may_idle_and_leave_out_what_is_optional() {
    let operation = |sublot, step, machine, start: f64, end: f64| json!({"product": "pump", "part": "shaft", "sublot": sublot, "step": step, "quantity": 2.0, "machine": machine, "start": start, "end": end});
    let mut operations = [
        operation(2, 2, "mill", 30.0, 33.0),
        operation(1, 2, "mill", 9.0, 12.0),
        operation(2, 1, "lathe", 7.1, 7.1 + 4.000000000000002),
        operation(1, 1, "lathe", 3.0, 7.0),
    ];
    (operations[1]["setup_start"], operations[3]["setup_start"]) = (json!(8), json!(0));
    let plan = verify_json(&parse("pump.ron", PUMP).shop, "theirs.json", json!({"operations": operations}).to_string())
        .unwrap()
        .unwrap();
    assert_eq!(plan.makespan, 43.into());
}
