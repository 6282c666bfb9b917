//! Each mistake in a scenario is refused at its line, with its cause and a remedy.

use crate::support::*;

#[track_caller]
fn refuses(from: &str, to: &str, pieces: &[&str]) {
    assert!(PUMP.contains(from));
    let message = refusal("pump.ron", PUMP.replacen(from, to, 1));
    assert_mentions(&message, pieces);
    assert_eq!(message.matches("help:").count(), 1, "one mistake gives one message:\n{message}");
}

#[test]
fn mistakes_in_the_core_model() {
    refuses("quantity", "quantty", &["pump.ron:6:29", "no field `quantty`", "did you mean `quantity`?"]);
    refuses(r#"machine: "lathe""#, r#"machine: "lath""#, &["pump.ron:7:27", "did you mean `lathe`?"]);
    refuses(
        r#"(name: "mill")"#,
        r#"(name: "mill"), (name: "mill")"#,
        &["pump.ron:3:56", "a second machine is named `mill`"],
    );
    refuses("setup: 3", "setup: -3", &["pump.ron:7:43", "negative"]);
    refuses("quantity: 4", "quantity: 0", &["pump.ron:6:39", "`quantity` is 0"]);
    refuses("quantity: 4", "quantity: 4.5", &["a whole number"]);
    refuses("quantity: 4", "quantity: 4, quantity: 5", &["given twice"]);
    refuses("quantity: 4,", "", &["has no `quantity`"]);
    refuses("Equal(2)", "Sizes([1, 2])", &["pump.ron:6:49", "add up to 3, but the quantity is 4"]);
    refuses("Equal(2)", "Sizes([1, 3]), min_sublot: 2", &["below `min_sublot`"]);
    refuses("Equal(2)", "Equal(0)", &["has a 0"]);
    refuses("Equal(2)", "Halves", &["Whole, Equal(3)"]);
    refuses("1.5", "1.5000001", &["more than six decimals"]);
    refuses("1.5", "1,5", &["pump.ron:8:", "a point for decimals"]);
    refuses("1.5", "\"1.5\"", &["expected a number"]);
    refuses(r#""shaft""#, "“shaft”", &["straight double quotes"]);
    refuses("setup: 3,", "setup: 3", &["pump.ron:7:45", "missing comma"]);
    refuses("name: \"One pump\"", "future: 1, format: 3", &["format 3", "newer lotstream"]);
    refuses("    ],\n)\n", "", &["ends before the `[` of line 4", "cut off"]);
    refuses(&PUMP[PUMP.find("route").unwrap()..PUMP.find("]),").unwrap()], "route: [", &["empty route"]);
}

#[test]
fn mistakes_of_syntax() {
    refuses(r#""One pump""#, r#""One pump"#, &["pump.ron:2:11", "never closed"]);
    refuses(r#""shaft""#, "'shaft'", &["pump.ron:6:20", "straight double quotes"]);
    refuses(r#""shaft""#, r#""C:\shaft""#, &["pump.ron:6:20", "backslash"]);
    refuses("quantity: 4", "quantity: 3(7)", &["pump.ron:6:40", "found `(`"]);
    refuses("quantity: 4", "quantity = 4", &["pump.ron:6:38", "name: value"]);
    refuses("quantity: 4", "quantity: ", &["pump.ron:6:39", "expected a value"]);
    refuses("quantity: 4", "\"quantity\": 4", &["pump.ron:6:29", "no quotes around the name"]);
    refuses("assembly: 10,", "assembly: 10, /* soon", &["pump.ron:5:38", "`*/`"]);
    refuses("    ],\n)\n", "    ],\n))", &["more after the closing bracket"]);
    // What is mended on the way does not shift the place.
    refuses("setup: 3,", "family:\u{3000}a-b, setup: 3", &["pump.ron:7:58", "missing comma"]);
}

#[test]
fn values_of_the_wrong_shape() {
    refuses(r#"(name: "mill")"#, r#"(name: "mill", down: 5)"#, &["pump.ron:3:", "expected a list, but found `5`"]);
    refuses(r#"(name: "mill")"#, r#"(name: "mill"), "drill""#, &["expected a machine, but found `\"drill\"`"]);
    refuses(r#"(name: "mill")"#, r#"(name: "mill"), ()"#, &["this machine has no `name`"]);
    refuses("route:", "rout:", &["did you mean `route`?"]);
    refuses("quantity: 4", "quantity: None", &["has no `quantity`"]);
    refuses("setup: 3", "setup: 3min", &["pump.ron:7:43", "expected a number, but found `3min`"]);
    refuses("setup: 3", "setup: Some(-3)", &["pump.ron:7:48", "negative"]);
    refuses("Equal(2)", "Equal(2.5)", &["found `Equal(2.5)`", "whole numbers"]);
    refuses("assembly: 10", "due: 2027-01-08", &["put a date in double quotes"]);
    refuses(r#"name: "One pump""#, "objective: \"tardy\"", &["no objective named `tardy`", "tardiness"]);
    refuses(r#"name: "One pump""#, "vary: Uniform(high: 2, low: 1)", &["expected a distribution"]);
}

#[test]
fn mistakes_in_real_shops_and_chance() {
    let (top, mill) = (r#"name: "One pump""#, r#"(name: "mill")"#);
    refuses(top, r#"start: "2027-01-04", calendars: {"day": (shifts: [])}"#, &["pump.ron:2:", "never opens"]);
    refuses(
        top,
        r#"calendars: {"day": (shifts: [(days: [Mon], from: "06:00", to: "14:00")])}"#,
        &["needs the scenario's `start`"],
    );
    refuses(
        top,
        r#"start: "2027-01-04", calendars: {"day": (shifts: [(days: [Mnd], from: "06:00", to: "14:00")])}"#,
        &["did you mean `Mon`?"],
    );
    refuses(top, r#"start: "2027-02-30""#, &["a date that exists"]);
    refuses(top, r#"start: "04/01/2027""#, &["2027-01-04"]);
    refuses(top, "warmup: 1", &["leaves out all"]);
    refuses(top, "vary: Triangular(1, 0.5, 2)", &["low ≤ mode ≤ high"]);
    refuses(top, "vary: Normal(1, 2)", &["LogNormal(mean, sd)"]);
    refuses(mill, r#"(name: "mill", calendar: "day")"#, &["no calendar named `day`"]);
    refuses(mill, r#"(name: "mill", down: [(from: 9, to: 3)])"#, &["ends before it begins"]);
    refuses(mill, r#"(name: "mill", count: 0)"#, &["`count` is 0"]);
    refuses(mill, r#"(name: "mill", breakdowns: (between: Fixed(0), repair: Fixed(1)))"#, &["a mean of 0"]);
    refuses("assembly: 10", r#"due: "2027-01-08""#, &["pump.ron:5:29", "has no `start`"]);
    refuses("per_unit: 2", r#"per_unit: 2, alternatives: [(machine: "lathe", per_unit: 1)]"#, &["listed twice"]);
    let typo = PUMP
        .replace("per_unit: 2", r#"per_unit: 2, family: "red""#)
        .replace(mill, r#"(name: "mill", changeovers: [(from: "red", to: "rad", time: 1)])"#);
    assert_mentions(
        &refusal("pump.ron", typo),
        &["pump.ron:3:", "no step has the family `rad`", "did you mean `red`?"],
    );
}

#[test]
fn check_lists_all_problems_at_once() {
    let desk = Desk::new();
    desk.put(
        "bad.ron",
        PUMP.replace("assembly", "asembly")
            .replace("quantity: 4", "quantity: 0")
            .replace("machine: \"mill", "machine: \"mil")
            .replace("setup: 3", "setup: x"),
    );
    let ran = desk.run("check bad.ron pump.ron missing.ron");
    assert_eq!((ran.code, ran.out.lines().next()), (2, Some("pump.ron: ok")));
    insta::assert_snapshot!(ran.err.split("missing.ron").next().unwrap());
    assert_mentions(&ran.err, &["missing.ron: cannot be read"]);
}

#[test]
fn any_encoding_and_line_end_just_works() {
    let chinese = PUMP.replace("lathe", "车床").replace("shaft", "轴");
    let windows = chinese.replace('\n', "\r\n");
    let expected = parse("a.ron", chinese).shop;
    let utf16: Vec<u8> = format!("\u{feff}{windows}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [format!("\u{feff}{windows}").into_bytes(), utf16, encoding_rs::GBK.encode(&windows).0.into_owned()] {
        assert_eq!(parse("a.ron", bytes).shop.spec(), expected.spec());
    }
}

#[test]
fn the_rest_of_ron_is_read_as_the_ron_crate_reads_it() {
    let fancy = PUMP
        .replace("Scenario(", "#![enable(implicit_some)]\n/* a /* nested */ comment ) */ (")
        .replace(r#""One pump""#, r###"r#"One "pump" (]"#"###)
        .replace("(name: \"shaft\"", "Part(name: \"sh\\u{61}f\\x74\" // )\n")
        .replace("assembly: 10", "assembly: 1_0, due: Some(2e1), calendar: None");
    assert!(ron::from_str::<ron::Value>(&fancy).is_ok());
    let plain = PUMP.replace("One pump", r#"One \"pump\" (]"#).replace("assembly: 10", "assembly: 10, due: 20");
    assert_eq!(parse("a.ron", fancy).shop.spec(), parse("a.ron", plain).shop.spec());
}

#[test]
fn files_of_the_wrong_kind_are_told_apart() {
    assert_mentions(&refusal("a.ron", ""), &["empty"]);
    for result in ["plan.json", "comparison.json", "runs/000001.json"] {
        let content = std::fs::read(in_project("tests/data/format-1").join(result)).unwrap();
        assert_mentions(&refusal("a.json", content), &["a result, not a scenario", "lotstream verify"]);
    }
    assert_mentions(&refusal("a.ron", "Study(seeds: 3)"), &["`Study`, not a `Scenario`"]);
    assert_mentions(&refusal("a.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR".to_vec()), &["a.png"]);
    assert_mentions(&refusal("notes", "Dear all,\nhere is the plan."), &["no format", "--from"]);
}
