//! What is written: names stay text, and everything lines up.

use std::io::Cursor;

use calamine::{Data, Reader as _, Xlsx};
use lotstream::*;

use crate::support::*;

pub const HOSTILE: [&str; 3] = ["</script><img src=x onerror=alert(1)>", "=1+1", "\"q\" & 'r' \u{1b}[31m"];

/// The pump with a hostile product, machine and part.
pub fn hostile_pump() -> String {
    [("\"pump\"", HOSTILE[0]), ("\"lathe\"", HOSTILE[1]), ("\"shaft\"", HOSTILE[2]), ("\"One pump\"", HOSTILE[0])]
        .iter()
        .fold(PUMP.to_owned(), |text, (name, hostile)| text.replace(name, &format!("{hostile:?}")))
}

fn report(scenario: &str) -> Report {
    Report::new(run(&parse("a.ron", scenario).shop, "twkr"))
}

fn texts_of_xml(xml: &str) -> String {
    let (mut reader, mut texts) = (quick_xml::Reader::from_str(xml), String::new());
    loop {
        match reader.read_event().unwrap() {
            quick_xml::events::Event::Eof => return texts,
            quick_xml::events::Event::Start(element) => assert!(!["script", "img"].contains(&element.name().as_ref())),
            quick_xml::events::Event::Text(text) => texts.push_str(&text),
            _ => {}
        }
    }
}

#[test]
fn hostile_names_stay_text_in_the_terminal_and_in_pictures() {
    let desk = Desk::new();
    desk.put("a.ron", hostile_pump());
    for line in [
        "run a.ron --trace -o a.snap",
        "check a.ron",
        "compare a.ron -o c.html -o c.svg",
        "optimize a.ron -o a.html -o a.svg -o a.json",
    ] {
        assert!(!desk.ok(line).contains('\u{1b}'), "{line}");
    }
    for file in ["a.html", "c.html", "a.svg", "c.svg", "a.snap"] {
        let text = desk.text(file);
        assert!(!text.contains('\u{1b}') && (file == "a.snap" || !text.contains("<img")), "{file}");
    }
    assert_mentions(&texts_of_xml(&desk.text("a.svg")), &["=1+1", "onerror=alert(1)"]);
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&desk.text("a.json")).unwrap()["operations"][0]["part"],
        HOSTILE[2]
    );
}

#[test]
fn hostile_names_stay_text_in_spreadsheets() {
    let report = report(&hostile_pump());
    assert_mentions(&String::from_utf8(report.to_csv()).unwrap(), &["\u{feff}product,", ",'=1+1,"]);
    let mut workbook = Xlsx::new(Cursor::new(report.to_xlsx().unwrap())).unwrap();
    assert_eq!(workbook.worksheet_range("Operations").unwrap()[(1, 5)], Data::String("=1+1".to_owned()));
    assert!(workbook.worksheet_formula("Operations").unwrap().is_empty());

    let scenario = parse("a.ron", hostile_pump());
    for format in [Format::Csv, Format::Xlsx, Format::Ron] {
        assert_eq!(
            parse("a", scenario.write(format).unwrap().bytes).shop.spec().products,
            scenario.shop.spec().products,
            "{format:?}"
        );
    }
}

#[test]
fn the_workbook_has_a_work_list_for_each_machine_with_real_dates() {
    let dated = PUMP
        .replace("    machines", "    start: \"2027-01-04 06:00\",\n    machines")
        .replace("lathe", "车床 1/2")
        .replace("mill", "operations");
    let mut workbook = Xlsx::new(Cursor::new(report(&dated).to_xlsx().unwrap())).unwrap();
    assert_eq!(workbook.sheet_names(), ["Operations", "Products", "车床 1_2", "operations 2", "Load by day"]);
    let list = workbook.worksheet_range("车床 1_2").unwrap();
    assert_eq!((list.height(), &list[(1, 5)]), (3, &Data::String("车床 1/2".to_owned())));
    assert!(matches!(&list[(2, 9)], Data::DateTime(end) if end.to_ymd_hms_milli() == (2027, 1, 4, 6, 11, 0, 0)));
}

#[test]
fn text_fits_its_width_and_chinese_names_line_up() {
    let report = report(&PUMP.replace("lathe", "数控车床").replace("shaft", "传动轴"));
    let width = |line: &str| line.chars().map(|c| if c > '\u{2e80}' { 2 } else { 1 }).sum::<usize>();
    for columns in [60, 80, 200] {
        let text = report.to_text(columns);
        assert!(text.lines().all(|line| width(line) <= columns), "{text}");
        let widths = |end: char| text.lines().filter(|line| line.ends_with(end)).map(width).collect::<Vec<_>>();
        assert_eq!(widths('|'), [columns; 3]);
        assert!(widths('%').len() == 2 && widths('%')[0] == widths('%')[1]);
    }
}

#[test]
fn every_output_can_be_made_for_any_shop() {
    for seed in 0..40 {
        let mut simulator = Simulator::new(&random_shop(seed, Mix::Chance));
        simulator.set_chance(Chance::new(seed, 0));
        let report = Report::new(simulator.simulate(&*Registry::new().rule("spt").unwrap()).schedule());
        let (svg, operations) = (report.to_svg(), report.schedule().operations().len());
        assert_eq!(texts_of_xml(&svg).matches(" sublot ").count(), operations);
        assert_eq!(report.to_csv().iter().filter(|&&byte| byte == b'\n').count(), operations + 1);
        assert!(verify_json(report.schedule().shop(), "result", report.to_json()).unwrap().is_ok(), "{seed}");
        for text in
            [svg, report.to_text(seed as usize * 3), report.to_html().split("<script").next().unwrap().to_owned()]
        {
            assert!(!text.contains("NaN"), "{seed}");
        }
    }
    let empty = report(
        &PUMP
            .replace("10,", "0,")
            .replace("setup: 3, per_unit: 2", "per_unit: 0")
            .replace("setup: 1, per_unit: 1.5", "per_unit: 0"),
    );
    assert!(empty.to_text(80).contains("Makespan 0.") && !empty.to_svg().contains("NaN"));
}

#[test]
fn shipped_scenarios_do_what_their_comments_say() {
    let desk = Desk::with_examples();
    let found =
        |file: &str| desk.json(&format!("optimize scenarios/{file}.ron --iterations 20000"))["optimization"].clone();
    assert!(found("flow-line")["splitting_gain"]["share"].as_f64().unwrap() > 0.5);
    let press_shop = found("press-shop");
    assert!(press_shop["bound"].as_f64().unwrap() > 0.96 * press_shop["unsplit"].as_f64().unwrap());
    insta::assert_snapshot!(snapshot(&run(
        &Reader::new().read(in_project("scenarios/gearbox.ron")).unwrap().shop,
        "twkr"
    )));
}

#[test]
fn a_workbook_with_too_many_rows_is_refused_before_the_work() {
    let desk = Desk::new();
    // Two steps for each piece: one row more than a sheet has below its header.
    desk.put("big.ron", PUMP.replace("quantity: 4, split: Equal(2)", "quantity: 524288, split: Size(1)"));
    for command in ["run big.ron", "optimize big.ron --lots given"] {
        let line = format!("{command} -o plan.csv -o plan.xlsx");
        desk.refuses(&line, &["plan.xlsx", "1048575 rows", "1048576 operations", "CSV"]);
        assert!(!desk.path("plan.csv").exists());
    }
}
