//! What cannot be planned is refused by name, with its place and a remedy.

use super::*;

const CALENDARS: &str = r#"start: "2027-01-04 00:00", calendars: {
    "early": (shifts: [(days: [Mon], from: "06:00", to: "10:00")]), "late": (shifts: [(days: [Mon], from: "14:00", to: "22:00")])},"#;

#[track_caller]
fn assert_refused(head: &str, machine: &str, route: &str, tail: &str, pieces: &[&str]) {
    let products = format!(
        r#"(name: "A", parts: [(name: "p", quantity: 4, route: [{route}])]), {}"#,
        job("B", r#"(machine: "a", per_unit: 30)"#)
    );
    let text = format!(
        "Scenario({head}\nmachines: [(name: \"a\", {machine}), (name: \"b\")],\nproducts: [{products}],\n{tail})"
    );
    assert_mentions(&refusal("plant.ron", text), pieces);
}

const TWO_STEPS: &str = r#"(machine: "a", per_unit: 10), (machine: "b", per_unit: 10)"#;

#[test]
fn constraints_that_can_never_be_met() {
    let hand = r#"resources: [(name: "hand", calendar: "late")],"#;
    assert_refused(
        r#"resources: [(name: "hand")],"#,
        r#"needs: [(resource: "hand", count: 2)]"#,
        TWO_STEPS,
        "",
        &["plant.ron:2", "`hand`", "above its `count`"],
    );
    assert_refused(
        r#"resources: [(name: "hand")],"#,
        r#"needs: [(resource: "hands")]"#,
        TWO_STEPS,
        "",
        &["did you mean `hand`?"],
    );
    assert_refused(
        &format!("{CALENDARS}{hand}"),
        r#"calendar: "early", needs: [(resource: "hand")]"#,
        TWO_STEPS,
        "",
        &["`a` and `hand` never overlap"],
    );
    assert_refused("", "capacity: 0.5", TWO_STEPS, "", &["`space` of 1", "`capacity` of `a` is 0.5"]);
    assert_refused("", "capacity: 5, setup_ahead: true", TWO_STEPS, "", &["cannot be combined"]);
    assert_refused(
        CALENDARS,
        r#"calendar: "early""#,
        r#"(machine: "a", per_unit: 70, unbroken: true)"#,
        "",
        &["longer than any shift of `a`", "`max_size` of 3"],
    );
    assert_refused(
        "",
        "",
        r#"(machine: "a", per_unit: 1, transfer: 5, max_wait: 4), (machine: "b", per_unit: 1)"#,
        "",
        &["`transfer` alone takes 5"],
    );
    assert_refused("", "", r#"(machine: "a", per_unit: 1, max_wait: 4)"#, "", &["last step"]);
}

#[test]
fn reports_that_contradict_each_other() {
    let rows = |first: &str, second: &str| format!("progress: [\n{first},\n{second}]");
    let disagree =
        rows(r#"(product: "A", part: "p", step: 1, done: 1)"#, r#"(product: "A", part: "p", step: 2, done: 3)"#);
    assert_refused("", "", TWO_STEPS, &disagree, &["plant.ron:5", "plant.ron:6", "1 pieces done at step 1, but 3"]);
    let one_unit =
        rows(r#"(product: "A", part: "p", step: 1, running: 1)"#, r#"(product: "B", part: "B", step: 1, running: 1)"#);
    assert_refused("", "", TWO_STEPS, &one_unit, &["plant.ron:5", "plant.ron:6", "both reported on unit 1 of `a`"]);
    assert_refused(
        &format!("{CALENDARS} now: \"2027-01-03 12:00\","),
        "",
        TWO_STEPS,
        "",
        &["before the scenario's `start`"],
    );
}

#[test]
fn pins_that_cannot_be_kept() {
    let pin = |product: &str, part: &str, step: u32, machine: &str, at: u32| {
        format!("\n(product: \"{product}\", part: \"{part}\", step: {step}, machine: \"{machine}\", at: {at}),")
    };
    let refused = |head: &str, pins: String, pieces: &[&str]| {
        assert_refused(head, "", TWO_STEPS, &format!("pinned: [{pins}]"), pieces)
    };
    refused("", pin("A", "p", 1, "a", 0) + &pin("B", "B", 1, "a", 39), &["plant.ron:5", "plant.ron:6", "until 40"]);
    refused("", pin("A", "p", 2, "b", 9), &["cannot be there before 10"]);
    refused("", pin("A", "p", 2, "a", 50), &["`a` cannot do step 2"]);
    refused("now: 20,", pin("A", "p", 1, "a", 5), &["before `now`"]);
}

#[test]
fn untidy_reports_that_have_one_meaning_get_a_note() {
    let shop = shop(&format!(
        r#"machines: [(name: "a"), (name: "b")], products: [(name: "A", parts: [(name: "p", quantity: 4, route: [{TWO_STEPS}])])],
        progress: [(product: "A", part: "p", step: 2, done: 3), (product: "shipped", part: "p", step: 1, done: 9)]"#
    ));
    let notes: Vec<&str> = shop.notes().iter().map(Problem::cause).collect();
    assert_mentions(&notes.join("\n"), &["no order or product `shipped`", "taken to be done as well"]);
    assert_eq!(run(&shop, "fifo").makespan(), 20.into());
}
