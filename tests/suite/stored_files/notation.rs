//! RON and JSON in all their spellings, and the two formats' defaults.

use lotstream::jiff::civil::date;
use lotstream::{Format, Moment, Objective, Reader, Scenario};

use crate::support::*;

fn every_field() -> Scenario {
    Reader::new().read(in_project("tests/data/format-1/scenario.ron")).unwrap()
}

fn json(scenario: &Scenario) -> String {
    String::from_utf8(scenario.write(Format::Json).unwrap().bytes).unwrap()
}

#[track_caller]
fn reads_alike(from: &str, spelling: &str, plain: &str) {
    assert!(PUMP.contains(from));
    let spec = |to| parse("a.ron", PUMP.replacen(from, to, 1)).shop.spec().clone();
    assert_eq!(spec(spelling), spec(plain));
}

/// The sample was written by the first release, whose studies know their runs by a digest of such text.
#[test]
fn format_1_is_written_as_it_always_was() {
    assert_eq!(every_field().to_ron(), std::fs::read_to_string(in_project("tests/data/written/format-1.ron")).unwrap());
    let name = r#""l'arbre \"ด้าม\" \\ \n\u{202e}""#;
    assert!(parse("a.ron", PUMP.replace("\"shaft\"", name)).to_ron().contains(name));
}

#[test]
fn every_form_of_number_and_text() {
    for sixteen in ["0x10", "0b1_0000", "0o20", "16u32", "+16", "16.0", "1.6e1", "Some(16)", "16 /* pieces */"] {
        reads_alike("quantity: 4", &format!("quantity: {sixteen}"), "quantity: 16");
    }
    for time in ["1.5f64", "1.5f32", "15e-1", "1.500_000", "/* a/b */ 1.5 // min\n"] {
        reads_alike("1.5", time, "1.5");
    }
    reads_alike("1.5", "0x1f64", "8036");
    reads_alike("shaft", r"caf\xC3\xA9", "café");
    reads_alike("shaft", "two\nlines", r"two\nlines");
    reads_alike("shaft", "one \\\n    line", "one line");
}

#[test]
fn decimals_are_exact_beyond_a_float() {
    let scenario = parse("a.ron", PUMP.replace("assembly: 10", "due: 999999999999.999999"));
    for text in [scenario.to_ron(), json(&scenario)] {
        assert!(parse("a", text).to_ron().contains("due: 999999999999.999999,"));
    }
}

#[test]
fn what_is_not_strictly_ron_is_still_read() {
    reads_alike("name: \"shaft\"", "name:\u{3000}\"a\u{a0}b\"\u{a0}", "name: \"a\u{a0}b\"");
    reads_alike("shaft", r"a\/b\\/c", r"a/b\\/c");
    reads_alike("Scenario(", "#![enable(anything)]\nScenario(", "Scenario(");
    reads_alike("Equal(2)", "Equal(count: 2)", "Equal(2)");
    reads_alike("Equal(2)", "Whole()", "Whole");
    reads_alike("per_unit: 2", "per_unit: 2, vary: uniform (1, 2,)", "per_unit: 2, vary: Uniform(1, 2)");
    let desk = Desk::new();
    desk.put("s.ron", "Study(scenarios: [Paper(quantity: 4-6)], rules: [spt], objective: flow-time, time_limit: 1)");
    desk.ok("check s.ron");
}

#[test]
fn a_study_is_told_by_its_content() {
    let desk = Desk::new();
    for opening in ["/* A trial */ Study(", "#![enable(implicit_some)]\nStudy (", "// A trial\n("] {
        desk.put(
            "s.ron",
            format!("{opening}scenarios: [\"pump.ron\"], rules: [\"spt\"], seeds: [1, 18446744073709551615])"),
        );
        assert_eq!(desk.json("check s.ron")["files"][0]["runs"], 2);
    }
}

#[test]
fn json_holds_all_that_ron_does() {
    let scenario = every_field();
    let text = json(&scenario);
    assert_eq!(parse("no suffix", text.clone()).to_ron(), scenario.to_ron());
    let value: serde_json::Value = serde_json::from_str(&text).unwrap();
    assert_eq!(value["vary"], serde_json::json!({"Triangular": [0.9, 1, 1.4]}));
    assert_eq!(value["products"][0]["parts"][0]["split"], serde_json::json!({"Sizes": [2, 3]}));
    assert_eq!(value["products"][0]["parts"][0]["kitting"], "PerSublot");

    let desk = Desk::new();
    desk.ok("convert pump.ron pump.json");
    assert_eq!(desk.json("run pump.json --from json")["makespan"], 24);
}

#[test]
fn flaws_in_json_come_together_at_their_lines() {
    let text = r#"{"machines": [{"name": "lathe", "calendar": null}],
"products": [{"name": "A", "parts": [{"name": "p", "quantity": 0, "split": {"Equal": "2"},
"route": [{"machine": "lath", "per_unit": 0.1234567, "setpu": 1}]}]}]}"#;
    let error = Reader::new().parse("a.json", text).unwrap_err();
    let places: Vec<&str> = error.flaws().iter().map(|flaw| flaw.place()).collect();
    assert_eq!(places, ["2:64", "2:76", "3:23", "3:43", "3:54"], "{error}");
    assert_mentions(&refusal("a.json", text.replace("null", "null,")), &["a.json:1:50", "trailing comma"]);
}

fn due_on_a_day(head: &str, tail: &str) -> Scenario {
    let dated = PUMP.replace("assembly: 10", r#"due: "2027-03-01""#);
    let dated = dated.replace("Scenario(", &format!(r#"Scenario({head} start: "2027-03-01 08:00","#));
    parse("a.ron", dated.replace("    ],\n)", &format!("], {tail})")))
}

#[test]
fn the_formats_differ_in_two_defaults() {
    let due = |scenario: &Scenario| scenario.shop.spec().products[0].due;
    let old = due_on_a_day("", "");
    assert_eq!((due(&old), old.objective()), (Some(Moment::Date(date(2027, 3, 1).into())), Objective::Makespan));
    assert_mentions(&old.notes.concat(), &["00:00", "format: 2"]);
    for new in [due_on_a_day("format: 2,", ""), due_on_a_day("", "format: 2")] {
        assert_eq!((due(&new), new.objective()), (Some(Moment::Date(date(2027, 3, 2).into())), Objective::Tardiness));
        assert!(new.notes.is_empty());
    }
    assert_eq!(parse("a.ron", PUMP.replace("Scenario(", "Scenario(format: 2,")).objective(), Objective::Makespan);
    assert_eq!(due_on_a_day("objective: FlowTime,", "").objective(), Objective::FlowTime);
}

#[test]
fn writing_keeps_the_meaning_in_either_format() {
    for head in ["", "format: 2,", "format: 2, objective: \"makespan\",", "objective: \"late\","] {
        let scenario = due_on_a_day(head, "");
        for text in [scenario.to_ron(), json(&scenario)] {
            let again = parse("b", text);
            assert_eq!((again.shop.spec(), again.objective()), (scenario.shop.spec(), scenario.objective()));
        }
    }
}
