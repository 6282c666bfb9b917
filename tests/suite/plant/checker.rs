//! The checker names each new kind of damage. The schedules are written out by hand.

use serde_json::json;

use super::*;

/// Each operation is `product part step machine setup_start start end`, with sublot 1 of one piece unless `×n` follows.
fn breaches(shop: &Shop, operations: &str) -> Vec<Breach> {
    let row = |line: &str| {
        let words: Vec<&str> = line.split_whitespace().collect();
        let number = |index: usize| words[index].trim_start_matches('×').parse::<u32>().unwrap();
        json!({"product": words[0], "part": words[1], "sublot": 1, "step": number(2), "machine": words[3], "setup_start": number(4),
            "start": number(5), "end": number(6), "quantity": if words.len() > 7 { number(7) } else { 1 }})
    };
    let result = json!({"operations": operations.split(',').map(row).collect::<Vec<_>>()});
    let violations = verify_json(shop, "plan.json", result.to_string()).unwrap().err().unwrap_or_default();
    let mut breaches: Vec<Breach> = violations.iter().map(|violation| violation.breach).collect();
    breaches.dedup();
    breaches
}

#[track_caller]
fn assert_tells_apart(shop: &Shop, valid: &str, damaged: &str, breach: Breach) {
    assert_eq!(breaches(shop, valid), []);
    assert_eq!(breaches(shop, damaged), [breach]);
}

#[test]
fn resources() {
    assert_tells_apart(
        &case("plant/one-setter"),
        "J0 p 1 m0 0 30 50, J1 p 1 m1 30 60 80",
        "J0 p 1 m0 0 30 50, J1 p 1 m1 29 59 79",
        Breach::Resource,
    );
    let two = "J0 p 1 m0 0 0 10, J1 p 1 m1 0 0 10";
    assert_tells_apart(
        &case("plant/tends-two"),
        &format!("{two}, J2 p 1 m2 10 10 20"),
        &format!("{two}, J2 p 1 m2 9 9 19"),
        Breach::Resource,
    );
    assert_tells_apart(
        &case("plant/operator-shift"),
        "A p 1 lathe 120 120 1620",
        "A p 1 lathe 0 0 1620",
        Breach::Closed,
    );
    assert_eq!(breaches(&case("plant/operator-shift"), "A p 1 lathe 120 120 420"), [Breach::RunTime, Breach::Closed]);
}

#[test]
fn loads() {
    let together = "J0 p 1 oven 0 0 100 ×5, J1 p 1 oven 0 0 100 ×5";
    assert_tells_apart(
        &case("plant/shared-load"),
        together,
        "J0 p 1 oven 0 0 100 ×5, J1 p 1 oven 1 1 101 ×5",
        Breach::Overlap,
    );
    let changed = |change: fn(&mut spec::ShopSpec)| {
        let mut spec = case("plant/shared-load").spec().clone();
        change(&mut spec);
        Shop::new(spec).unwrap()
    };
    assert_eq!(breaches(&changed(|spec| spec.machines[0].capacity = Some(9.0)), together), [Breach::Load]);
    assert_eq!(breaches(&changed(|spec| spec.products[1].parts[0].route[0].family = None), together), [Breach::Load]);
    assert_eq!(
        breaches(&changed(|spec| spec.products[1].parts[0].route[0].per_sublot = 101.into()), together),
        [Breach::RunTime]
    );
    assert_eq!(breaches(&changed(|spec| spec.machines[0].capacity = Some(4.0)), together), [Breach::Sublots]);
}

#[test]
fn buffers_and_waits() {
    let line = "J1 p 1 a 0 0 1, J1 p 2 b 1 1 11, J2 p 1 a 1 1 2, J2 p 2 b 11 11 21";
    assert_tells_apart(
        &case("plant/no-buffer"),
        &format!("{line}, J3 p 1 a 11 11 26"),
        &format!("{line}, J3 p 1 a 10 10 25"),
        Breach::Buffer,
    );
    assert_eq!(breaches(&case("plant/one-place"), &format!("{line}, J3 p 1 a 2 2 17")), []);
    let others = "J1 p 1 mix 0 0 10, J1 p 2 fill 10 10 40, J2 p 2 fill 40 40 70, J3 p 1 mix 40 40 75";
    assert_tells_apart(
        &case("plant/no-wait"),
        &format!("{others}, J2 p 1 mix 30 30 40"),
        &format!("{others}, J2 p 1 mix 29 29 39"),
        Breach::MaxWait,
    );
    assert_tells_apart(
        &case("plant/unbroken"),
        "A p 1 kiln 1440 1440 1620",
        "A p 1 kiln 120 120 1500",
        Breach::Unbroken,
    );
    assert_tells_apart(
        &case("plant/setup-ahead"),
        "A p 1 saw 0 0 40, A p 2 mill 0 50 75",
        "A p 1 saw 6 6 46, A p 2 mill 0 45 70",
        Breach::Route,
    );
}

#[test]
fn work_under_way_and_pins() {
    let nearly_done = case("running/nearly-done");
    let valid = "A p 1 lathe 100 100 107, A p 2 mill 107 107 117";
    assert_tells_apart(&nearly_done, valid, "A p 1 lathe 99 99 106, A p 2 mill 107 107 117", Breach::Release);
    assert_tells_apart(&nearly_done, valid, "A p 1 lathe 100 100 150, A p 2 mill 150 150 160", Breach::RunTime);
    assert_tells_apart(
        &case("running/pinned"),
        "A p 1 lathe 20 20 50, B p 1 lathe 50 50 75",
        "B p 1 lathe 0 0 25, A p 1 lathe 25 25 55",
        Breach::Pin,
    );
    assert_tells_apart(
        &case("running/still-red"),
        "red p 1 paint 0 0 10, white p 1 paint 10 40 50",
        "white p 1 paint 0 10 20, red p 1 paint 20 25 35",
        Breach::Setup,
    );

    let products = job("A", r#"(machine: "a", per_unit: 5), (machine: "a", per_unit: 3)"#)
        + &job("B", r#"(machine: "a", per_unit: 1)"#);
    let under_way = |row: &str| {
        shop(&format!(
            r#"machines: [(name: "a")], products: [{products}], progress: [(product: "A", part: "A", {row})]"#
        ))
    };
    let rest = "A A 2 a 5 5 8, B B 1 a 8 8 9";
    assert_eq!(breaches(&under_way("step: 1, done: 1"), rest), []);
    assert!(breaches(&under_way("step: 1, done: 1"), &format!("A A 1 a 0 0 5, {rest}")).contains(&Breach::Progress));
    assert_tells_apart(
        &under_way("step: 2, running: 1"),
        "A A 2 a 0 0 3, B B 1 a 3 3 4",
        "B B 1 a 0 0 1, A A 2 a 1 1 4",
        Breach::Progress,
    );
}
