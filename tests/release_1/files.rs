//! Reading and writing scenarios, reports, snapshots and results.

use std::path::Path;

use lotstream::{Breach, Format, Reader, Report, Scenario, Simulator, snapshot, verify_json};

use crate::{PUMP, at, first_come_first_served, pump};

#[test]
fn a_scenario_survives_being_written_and_read() {
    let scenario = Scenario::from(pump());
    assert!(scenario.formulas.is_empty() && scenario.notes.is_empty());
    assert_eq!(Reader::default().parse("pump.ron", scenario.to_ron()).unwrap().shop.spec(), scenario.shop.spec());
    for format in [Format::Ron, Format::Xlsx, Format::Csv, Format::Tsv] {
        let written = scenario.write(format).unwrap();
        let again = Reader::new().format(format).parse("pump", written.bytes).unwrap();
        assert_eq!(first_come_first_served(&again.shop).makespan(), at(24), "{format:?}");
    }
    assert!(scenario.write(Format::Ron).unwrap().losses.is_empty());
    assert!(!scenario.write(Format::JobShop).unwrap().losses.is_empty());
}

#[test]
fn a_file_is_read_from_its_path() {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("release-1-{}.ron", std::process::id()));
    std::fs::write(&path, PUMP).unwrap();
    let read = Reader::new().read(&path);
    std::fs::remove_file(&path).unwrap();
    assert_eq!(read.unwrap().shop.name(), "One pump");
    assert!(Reader::new().read(path.to_str().unwrap()).is_err());
}

#[test]
fn an_encoding_can_be_named() {
    let table = b"product,part,quantity,machine,per_unit\ncaf\xE9,a,1,m,1\n";
    let scenario = Reader::new().encoding("windows-1252").parse("cafe.csv", &table[..]).unwrap();
    assert_eq!(scenario.shop.products()[0].name(), "café");
}

#[test]
fn a_scenario_names_its_formulas() {
    let text = PUMP.replace("machines:", r#"formulas: {"mine": ["run_time", "setup"]}, machines:"#);
    let scenario = Reader::new().parse("pump.ron", text).unwrap();
    let [mine] = &scenario.formulas[..] else { panic!("there is one formula") };
    assert_eq!((mine.name.as_str(), mine.formula.as_str()), ("mine", "run_time"));
    assert_eq!(mine.tie_breaks, ["setup"]);
}

#[test]
fn a_flaw_has_a_place_a_cause_and_a_remedy() {
    let table = "product,part,quantity,machine,per_unit\npump,shaft,4,lathe,fast\n";
    let error = Reader::new().parse("pump.csv", table).unwrap_err();
    let flaw = &error.flaws()[0];
    assert_eq!((error.file(), flaw.place()), ("pump.csv", "E2"));
    assert!(!flaw.cause().is_empty() && !flaw.remedy().is_empty());
    assert!(error.to_string().contains("pump.csv"));
}

#[test]
fn a_snapshot_is_the_same_in_every_release() {
    let shop = Reader::new().parse("pump.ron", PUMP.replace("due: 20, weight: 2,", "")).unwrap().shop;
    let expected = "\
lotstream snapshot 1
scenario One pump
makespan 24

pump: kitted 14, completed 24
pump/shaft sublot 1 step 1: 2 on lathe, setup 0, run 3 to 7
pump/shaft sublot 1 step 2: 2 on mill, setup 7, run 8 to 11
pump/shaft sublot 2 step 1: 2 on lathe, run 7 to 11
pump/shaft sublot 2 step 2: 2 on mill, run 11 to 14
";
    assert_eq!(snapshot(&first_come_first_served(&shop)), expected);
}

#[test]
fn a_report_has_every_form() {
    let report = Report::new(first_come_first_served(&pump()));
    assert_eq!(report.schedule().makespan(), at(24));
    assert!(report.to_text(80).contains("lathe"));
    assert!(report.to_html().contains("One pump"));
    assert!(report.to_svg().contains("<svg"));
    assert!(report.to_csv().starts_with("\u{feff}".as_bytes()));
    assert!(report.to_xlsx().unwrap().starts_with(b"PK"));
    assert_eq!(verify_json(&pump(), "pump.json", report.to_json()).unwrap().unwrap().makespan, at(24));
}

#[test]
fn a_result_is_verified() {
    let result = r#"{"format": 1, "operations": [
        {"product": "pump", "part": "shaft", "sublot": 1, "step": 1, "quantity": 4, "machine": "lathe",
         "setup_start": 0, "start": 3, "end": 11},
        {"product": "pump", "part": "shaft", "sublot": 1, "step": 2, "quantity": 4, "machine": "mill",
         "setup_start": 11, "start": 12, "end": 18}]}"#;
    let shop = pump();
    let plan = verify_json(&shop, "theirs.json", result).unwrap().unwrap();
    assert_eq!((plan.splits.of(0), plan.makespan), (&[4][..], at(28)));
    let mut simulator = Simulator::new(&shop);
    simulator.set_splits(&plan.splits).unwrap();
    assert_eq!(simulator.replay(&plan.order).unwrap().makespan(), at(28));

    let hasty = result.replace(r#""end": 18"#, r#""end": 17"#);
    let violations = verify_json(&shop, "theirs.json", hasty).unwrap().unwrap_err();
    let violation = violations.iter().find(|violation| violation.breach == Breach::RunTime).unwrap();
    assert_eq!(violation.operation, Some(1));
    assert!(violation.to_string().contains(&violation.message));
    assert_eq!(verify_json(&shop, "theirs.json", "no result").unwrap_err().file(), "theirs.json");
}
