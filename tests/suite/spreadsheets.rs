//! Spreadsheets as people really save them.

mod books;
mod cases;
mod cells;
mod plant;
mod running;
mod shapes;
mod units;

use lotstream::*;
use rust_xlsxwriter::{ExcelDateTime, Format as Style, Workbook};

use crate::support::*;

const CLEAN: &str =
    "product,part,quantity,machine,setup,per_unit,assembly\npump,shaft,4,lathe,3,2,10\npump,shaft,4,mill,1,1.5,10\n";

/// Without the name, which is the file's.
fn content(bytes: impl Into<Vec<u8>>) -> String {
    parse("same.csv", bytes).to_ron()
}

/// Each product as `name[part×quantity: machine setup+per_unit+per_sublot|alternative, … (components); …]`.
fn outline_of(scenario: &Scenario) -> String {
    fn joined<T>(items: &[T], show: impl Fn(&T) -> String, between: &str) -> String {
        items.iter().map(show).collect::<Vec<_>>().join(between)
    }
    fn step(step: &spec::StepSpec) -> String {
        let choice = |choice: &spec::ChoiceSpec| {
            let setup = if choice.setup == Time::ZERO { String::new() } else { format!("{}+", choice.setup) };
            let per_sublot =
                if step.per_sublot == Time::ZERO { String::new() } else { format!("+{}", step.per_sublot) };
            format!("{} {setup}{}{per_sublot}", choice.machine, choice.per_unit)
        };
        joined(&step.choices, choice, "|")
    }
    fn part(spec: &spec::PartSpec) -> String {
        let components =
            if spec.parts.is_empty() { String::new() } else { format!(" ({})", joined(&spec.parts, part, "; ")) };
        format!("{}×{}: {}{components}", spec.name, spec.quantity, joined(&spec.route, step, ", "))
    }
    joined(
        &scenario.shop.spec().products,
        |product| format!("{}[{}]", product.name, joined(&product.parts, part, "; ")),
        " ",
    )
}

/// Of a table whose file has no telling suffix.
fn outline(table: &str) -> String {
    outline_of(&parse("table", table))
}

fn notes(table: &str) -> String {
    parse("a.csv", table).notes.join("\n")
}

#[test]
fn a_clean_table_is_the_pump() {
    assert_eq!(content(CLEAN), content(PUMP.replace("One pump", "same").replace("split: Equal(2),", "")));
}

#[test]
fn untidy_tables_mean_the_same() {
    let tables = [
        CLEAN.replace(',', ";").replace("1.5", "1,5"),
        CLEAN.replace(',', "\t").replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace("1.5", "\"1,5\""),
        format!("\u{feff}sep=,\nRouting, week 2\n\n{}", CLEAN.replace('\n', "\n,,,\n\n")),
        CLEAN.replace(',', " , ").replace("lathe", "\"lathe\"\u{a0}"),
        CLEAN.replace("\npump,shaft,4,mill", &format!("\n{}\npump,shaft,4,mill", CLEAN.lines().next().unwrap())),
        CLEAN.replace(",4,", ",４.0,"),
        "Per Unit (min),Remark,Work Center,QTY.,Part No,Product,Setup Time,Assembly\n2,x,lathe,4,shaft,pump,3,10\n1.5,,mill,,,,1,\n".to_owned(),
        "产品,零件,数量,工序,设备,准备时间,单件工时（分钟）,装配时间\npump,shaft,4,20,mill,1,1.5,\n,,,10,lathe,3,2,10\n".to_owned(),
        "產品,零件,數量,機器,準備時間,單件時間,裝配時間\npump,shaft,4,lathe,3,2,10\n,,,mill,1,1.5\n".to_owned(),
    ];
    for table in tables {
        assert_eq!(content(table.clone()), content(CLEAN), "{table}");
    }
}

#[test]
fn legacy_encodings_are_worked_out_and_can_be_overridden() {
    for (encoding, machine) in
        [(encoding_rs::GBK, "车床"), (encoding_rs::BIG5, "車床"), (encoding_rs::WINDOWS_1252, "Drehbank Größe 2")]
    {
        let scenario = parse("a.csv", encoding.encode(&CLEAN.replace("lathe", machine)).0);
        assert_eq!(scenario.shop.machines()[0].name(), machine);
        assert_mentions(&scenario.notes[0], &[encoding.name(), "--encoding"]);
    }
    let desk = Desk::new();
    desk.put("a.csv", encoding_rs::WINDOWS_1251.encode(&CLEAN.replace("lathe", "ось")).0);
    assert_eq!(desk.json("run a.csv --encoding windows-1251")["machines"][0]["name"], "ось");
    desk.refuses("run a.csv --encoding klingon", &["no encoding named `klingon`"]);
}

#[test]
fn ambiguous_numbers_are_settled_by_the_rest_or_refused() {
    let table = |first: &str, second: &str| {
        format!("product;part;quantity;machine;per_unit\nP;a;1;m;{first}\nP;a;1;m;{second}\n")
    };
    let first = |first: &str, second: &str| {
        parse("a.csv", table(first, second)).shop.spec().products[0].parts[0].route[0].choices[0].per_unit.to_string()
    };
    assert_eq!(
        [first("1,500", "2,5"), first("1,500", "2.5"), first("1.500", "2,5"), first("1.500", "0.250")],
        ["1.5", "1500", "1500", "1.5"]
    );
    assert_eq!(
        [first("1.234,5", "2"), first("1,234,567", "2"), first("1 234", "2"), first("0,125", "2")],
        ["1234.5", "1234567", "1234", "0.125"]
    );
    assert_mentions(&refusal("a.csv", table("1,500", "2")), &["a.csv:E2", "could be 1500 or 1.5"]);
    assert_mentions(&refusal("a.csv", table("2", "1.500")), &["a.csv:E3", "could be 1.5 or 1500"]);
    assert_mentions(&refusal("a.csv", table("12,34,5", "5 kg")), &["a.csv:E2", "a.csv:E3", "not a number"]);
}

#[test]
fn ambiguous_dates_are_settled_by_the_rest_or_refused() {
    let table = |start: &str| {
        format!("product,part,quantity,machine,per_unit,due,start,time_unit\nP,a,1,m,1,03/04/2027,{start},Days\n")
    };
    let due = |start: &str| run(&parse("a.csv", table(start)).shop, "fifo").jobs()[0].due.unwrap();
    assert_eq!([due("28/02/2027"), due("02/28/2027")], [34.into(), 4.into()]);
    assert_mentions(&refusal("a.csv", table("2027-02-28")), &["a.csv:F2", "day or the month first"]);
    assert_mentions(
        &refusal("a.csv", table("").replace("03/04/2027", "2027-04-03")),
        &["a.csv:F2", "add a `start` column"],
    );
}

#[test]
fn what_may_be_a_slip_is_noted() {
    let notes = |first: &str, second: &str, due: u32| {
        parse(
            "a.csv",
            format!(
                "product,part,quantity,machine,per_unit,due,start\nP,a,1,{first},1,{due},2027-01-04\n,,,{second},2,,\n"
            ),
        )
        .notes
    };
    assert_eq!(notes("Fräse", "Fra\u{308}se", 480), [""; 0]);
    assert_eq!(notes("lathe", "Lathe.", 480), ["took `lathe` and `Lathe.` for two machines"]);
    assert_mentions(&notes("a", "b", 46402).concat(), &["46402 in F2", "for the date 2027-01-15"]);
}

#[test]
fn mistakes_name_their_cell() {
    let refuses =
        |from: &str, to: &str, pieces: &[&str]| assert_mentions(&refusal("a.csv", CLEAN.replace(from, to)), pieces);
    refuses("4,mill", "5,mill", &["a.csv:C3", "5 here, but 4 in C2"]);
    refuses("\npump,shaft,4,mill,1,", "\n\n\npump,shaft,4,mill,-1,", &["a.csv:E5", "negative"]);
    refuses("mill", "", &["a.csv:D3", "`machine` is blank"]);
    refuses("1.5", "1,5", &["a.csv:H3", "more cells than the header"]);
    refuses("per_unit", "per_unt", &["no `per_unit` column", "`per_unt`"]);
    refuses("assembly", "Setup", &["could be the `setup` column"]);
    refuses("mill", "\"mill", &["a.csv:3:14", "never closed"]);
    assert_mentions(
        &refusal("a.csv", "product,part,parent,quantity,machine,per_unit\nP,a,b,1,m,1\nP,b,a,1,m,1\n"),
        &["circle"],
    );
    assert_mentions(
        &refusal("a.csv", "product,part,parent,quantity,machine,per_unit\nP,axle,,1,m,1\nP,b,axel,1,m,1\n"),
        &["a.csv:C3", "did you mean `axle`?"],
    );
}

#[test]
fn steps_parents_and_part_numbers() {
    let table = "product,part,parent,quantity,step,machine,per_unit,colour\nP,007,0100,2,0020,b,2,red\nP,0100,P,1,10,a,1,\nP,007,,,10,a,3,\nP,007,,,20,a,4,\n";
    let expected = r#"Scenario(machines: [(name: "a"), (name: "b")], products: [(name: "P", parts: [
        (name: "0100", quantity: 1, route: [(machine: "a", per_unit: 1)], parts: [(name: "007", quantity: 2, route: [
            (machine: "a", per_unit: 3), (machine: "b", per_unit: 2, alternatives: [(machine: "a", per_unit: 4)])])])])])"#;
    assert_eq!(content(table), content(expected));
    assert_mentions(&notes(table), &["ignored the column `colour`", "`b`, `a` for alternatives"]);
}

#[test]
fn a_workbook_with_a_cover_real_dates_and_numbers_as_text() {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().set_name("Cover").unwrap().write(0, 0, "Week 2").unwrap();
    let sheet = workbook.add_worksheet().set_name("Tabelle1").unwrap();
    sheet
        .write_row(3, 1, ["Product", "Part", "Qty", "Machine", "Per Unit", "Due", "Start"])
        .unwrap()
        .write_row(4, 1, ["P", "0042", "4"])
        .unwrap();
    sheet.write_row(4, 4, [10.0, 0.1 + 0.2]).unwrap().write(1_048_575, 16_383, "stray").unwrap();
    for (column, date) in [(6, "2027-01-05 12:00"), (7, "2027-01-04 06:00")] {
        sheet
            .write_with_format(
                4,
                column,
                ExcelDateTime::parse_from_str(date).unwrap(),
                &Style::new().set_num_format("dd/mm/yyyy hh:mm"),
            )
            .unwrap();
    }
    let scenario = parse("a.xlsx", workbook.save_to_buffer().unwrap());
    let schedule = run(&scenario.shop, "fifo");
    assert_eq!((on(&schedule, "10").as_str(), schedule.jobs()[0].due), ("0042 0-0-1.2", Some(1800.into())));
    assert_eq!(scenario.notes, ["ignored the sheet `Cover`"]);
}

#[test]
fn xls_and_ods_with_further_sheets() {
    // The lathe opens at 06:00 and needs 3 + 8 minutes. After 1 + 6 on the mill, assembly takes 10.
    for file in ["pump.xls", "pump.ods"] {
        let schedule = run(&Reader::new().read(in_project("tests/data").join(file)).unwrap().shop, "fifo");
        assert_eq!((on(&schedule, "车床").as_str(), schedule.makespan()), ("007 360-363-371", 388.into()), "{file}");
        assert_eq!(schedule.jobs()[0].due, Some(720.into()));
    }
}

#[test]
fn every_starter_is_the_same_shop() {
    let desk = Desk::new();
    let operations = ["a.ron", "a.xlsx", "a.csv", "a.tsv"].map(|file| {
        desk.ok(&format!("new {file}"));
        let ran = desk.run(&format!("run {file} --json"));
        assert_eq!(ran.err, "", "{file}");
        serde_json::from_str::<serde_json::Value>(&ran.out).unwrap()["operations"].clone()
    });
    assert!(operations[0].is_array() && operations.iter().all(|other| *other == operations[0]));
}

#[test]
fn convert_says_what_a_table_cannot_hold() {
    let desk = Desk::with_examples();
    assert_mentions(
        &desk.run("convert scenarios/pump-plant.ron plant.csv").err,
        &["cannot hold calendars", "cannot hold changeovers"],
    );
    assert_eq!(desk.run("convert scenarios/pump-plant.ron plant.xlsx").err, "");
    assert_eq!(desk.json("run plant.xlsx"), desk.json("run scenarios/pump-plant.ron"));
}
