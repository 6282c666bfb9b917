//! People, ovens, buffers and changeover matrices in tables, and the columns that only look like them.

use lotstream::*;
use rust_xlsxwriter::Workbook;

use super::books::{plant, read, refused};
use super::{CLEAN, content};
use crate::support::*;

const RESOURCES: (&str, &str) = ("resources.csv", "Name,Headcount\nsetter,1\nforeman,1\noperator,2\nT-7,1\n");

fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for (name, table) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(table.lines()) {
            sheet.write_row(row, 0, line.split(',')).unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

/// The clean table with a further column, filled in its first row.
fn with_column(header: &str, cell: &str) -> String {
    CLEAN.replacen("assembly\n", &format!("assembly,{header}\n"), 1).replacen("10\n", &format!("10,{cell}\n"), 1)
}

#[test]
fn every_example_survives_a_workbook_and_a_folder() {
    let desk = Desk::new();
    for folder in ["plant", "running"] {
        for file in std::fs::read_dir(in_project("tests/data").join(folder)).unwrap() {
            let Ok(scenario) = Reader::new().read(file.unwrap().path()) else { continue };
            let written = scenario.write(Format::Xlsx).unwrap();
            assert_eq!(parse("a.xlsx", written.bytes).shop.spec(), scenario.shop.spec());
            let tables = desk.path(scenario.shop.name());
            std::fs::create_dir(&tables).unwrap();
            scenario
                .write_folder()
                .0
                .iter()
                .for_each(|(name, bytes)| std::fs::write(tables.join(name), bytes).unwrap());
            assert_eq!(Reader::new().read(tables).unwrap().shop.spec(), scenario.shop.spec());
        }
    }
}

#[test]
fn every_field_is_kept_or_named_as_lost() {
    let ron = |top: &str, machine: &str, part: &str, step: &str| {
        format!(
            r#"Scenario({top} machines: [(name: "M1", {machine})], products: [(name: "J1", parts: [(name: "p", quantity: 1, {part}
               route: [(machine: "M1", per_unit: 1, {step}), (machine: "M1", per_unit: 1)])])])"#
        )
    };
    let row = r#"product: "J1", part: "p", step: 1"#;
    let pool = r#"resources: [(name: "r")],"#;
    // With the word in the warning, and whether a single table holds it.
    let cases = [
        (ron("now: 5,", "", "", ""), "now", true),
        (ron(&format!("progress: [({row}, done: 1)],"), "", "", ""), "progress", false),
        (ron(&format!(r#"pinned: [({row}, machine: "M1")],"#), "", "", ""), "pins", false),
        (ron(pool, r#"needs: [(resource: "r")]"#, "", ""), "needs", false),
        (ron(pool, "", "", r#"needs: [(resource: "r")]"#), "needs", false),
        (ron("", "capacity: 1.125", "", ""), "capacity", true),
        (ron("", "buffer: 0", "", ""), "buffers", true),
        (ron("", "setup_ahead: true", "", ""), "setup_ahead", true),
        (ron("", r#"set_up_for: "red, matt""#, "", ""), "set up for", true),
        (ron("", "", "space: 2,", ""), "space", true),
        (ron("", "", "max_size: 1,", ""), "max_size", true),
        (ron("", "", "release: 3,", ""), "material", true),
        (ron("", "", "", "max_wait: 0"), "max_wait", true),
        (ron("", "", "", "unbroken: true"), "unbroken", true),
    ];
    for (text, word, is_held) in cases {
        let scenario = parse("a.ron", text);
        for format in [Format::JobShop, Format::Flexible, Format::Assembly] {
            assert_mentions(&scenario.write(format).unwrap().losses.concat(), &[word]);
        }
        let table = scenario.write(Format::Tsv).unwrap();
        if is_held {
            assert_eq!(parse("a.tsv", table.bytes).shop.spec(), scenario.shop.spec());
        } else {
            assert_mentions(&table.losses.concat(), &[word]);
        }
    }
}

#[test]
fn columns_that_only_look_like_ours_change_nothing() {
    let columns = [
        ("Capacity", "8", "batch_capacity"),
        ("capacity", "8", "batch_capacity"),
        ("Buffer", "2", "buffer_places"),
        ("Buffer (h)", "0.5", "Buffer (h)=buffer"),
        ("Space", "A-12", "Space=space"),
        ("Operator", "Kim Lee", "Operator=operator"),
        ("setter", "Kim Lee", "Resources sheet"),
        ("Tool", "T-7", "Tool=tool"),
        ("needs", "inspection", "needs=needs"),
        ("Max Wait", "ask Kim", "Max Wait=max_wait"),
        ("Now", "5", "Now=now"),
        ("Resource", "lathe 2", "ignored the column `Resource`"),
    ];
    for (header, cell, remedy) in columns {
        let table = with_column(header, cell);
        assert_eq!(content(table.clone()), content(CLEAN), "{header}");
        assert_mentions(&parse("a.csv", table).notes.concat(), &[remedy]);
    }
    let by_step =
        "product,part,quantity,machine,per_unit,Pieces per load,Max Wait\nP,a,9,oven,1,4,5\nP,b,9,oven,1,6,open\n";
    assert!(!content(by_step).contains("capacity") && !content(by_step).contains("max_wait"));
    let machines = "Resource,Count,Capacity,Buffer,Operator\nlathe,1,8,2,Kim\nmill,1,16,1,Sam\n";
    for name in ["Machines", "Resources"] {
        let sheets = [("Routing", CLEAN), (name, machines), ("Progress", "Order,Step,% Done\npump,1,50\n")];
        assert_eq!(content(workbook(&sheets)), content(CLEAN), "{name}");
    }
    let hours = read(&[("machines.csv", "Machine,Capacity\nbench,8\nlathe,16\n")]);
    assert!(hours.shop.machines().iter().all(|machine| machine.capacity().is_none()));
    assert_eq!(super::outline("Job,Saw,Tool,Buffer\nJ,1,2,3\n"), "J[J×1: Saw 1, Tool 2, Buffer 3]");
}

#[test]
fn plain_words_and_mappings_are_read() {
    assert_mentions(&content(with_column("Batch Capacity", "3")), &["capacity: 3"]);
    assert_mentions(&content(with_column("Buffer places", "0")), &["buffer: 0"]);
    // The unit of a wait says nothing about the other times.
    let waiting = content(with_column("Max. wait (h)", "1.5"));
    assert_eq!(waiting.replace(", max_wait: 90", ""), content(CLEAN));
    let desk = Desk::new();
    desk.put("a.csv", with_column("Capacity,Operator", "3,Kim Lee"));
    let ran = desk.run("convert a.csv a.ron --column Capacity=capacity --column Operator=operator");
    assert_mentions(&ran.err, &["there is one `Kim Lee`"]);
    assert_mentions(&desk.text("a.ron"), &["capacity: 3", r#"(resource: "Kim Lee")"#]);
}

#[test]
fn needs_in_one_column_or_in_several() {
    let with = |headers: &str, cells: &str| {
        let routing = format!("item,machine,setup,per_unit,{headers}\npump,bench,,2\nshaft,lathe,10,3,{cells}\n");
        read(&[RESOURCES, ("routing.csv", &routing)]).shop.spec().products[0].parts[0].parts[0].route[0].needs.clone()
    };
    let mut expected = ["operator", "setter", "T-7"].map(spec::NeedSpec::new);
    expected[0].count = 0.5;
    expected[0].during = spec::During::Run;
    expected[1].during = spec::During::Setup;
    expected[1].alternatives.push("foreman".to_owned());
    assert_eq!(with("needs", "0.5 x operator (run); setter or foreman (setup); T-7"), expected);
    assert_eq!(with("Needs", "50% Operator during run + Setter/Foreman for setup + t-7"), expected);
    assert_eq!(with("Operators,Setter,Tool No", "0.5,setter or foreman,T-7"), expected);
    assert_eq!(with("Tool", "T-7 + T-8"), expected[2..]);
}

#[test]
fn refusals_of_the_shop_name_their_cells() {
    let step = |headers: &str, cells: &str, pieces: &[&str]| {
        let routing = format!("item,machine,per_unit,{headers}\npump,bench,2\nshaft,lathe,3,{cells}\n");
        refused(&[RESOURCES, ("routing.csv", &routing)], pieces);
    };
    step("needs", "seter", &["routing.csv!D3", "did you mean `setter`?"]);
    step("needs", "setter or", &["routing.csv!D3", "not a list of needs"]);
    step("needs,operator", "setter,3", &["routing.csv!E3", "above its `count`, 2"]);
    step("batch_capacity,space", "2,3", &["routing.csv!E3", "takes a `space` of 3"]);
    step("max_wait", "-1", &["routing.csv!D3", "negative"]);
    step("unbroken", "perhaps", &["routing.csv!D3", "not yes or no"]);
    refused(&[("resources.csv", "resource,count\nsetter,0\n")], &["resources.csv!B2", "is 0"]);
    refused(&[("resources.csv", "resource\nsetter\nsetter\n")], &["resources.csv!A3", "resources.csv!A2"]);
    refused(&[("resources.csv", "resource,down_from,down_to\nsetter,9,5\n")], &["resources.csv!B2"]);
    refused(&[("machines.csv", "machine,count,set_up_for\nbench,3,a; b\nlathe,1,\n")], &["machines.csv!C2", "3 units"]);
}

#[test]
fn changeovers_as_a_list_or_a_matrix() {
    let changeovers = |table: &str| {
        let routing = "item,machine,per_unit,family\npump,bench,2,\nshaft,lathe,3,red\nshaft,lathe,1,blue\n";
        let scenario = read(&[("routing.csv", routing), ("changeovers.csv", table)]);
        let machines = scenario.shop.spec().machines.iter();
        let entries = machines.flat_map(|machine| {
            machine.changeovers.iter().map(move |own| format!("{} {}>{} {}", machine.name, own.from, own.to, own.time))
        });
        entries.collect::<Vec<_>>().join(", ")
    };
    let tables = [
        "machine,from,to,time\nlathe,red,blue,0\n,blue,red,30\n,*,*,60\n",
        "machine,from,to,time\n*,red,blue,0\n*,blue,red,30\n*,*,*,60\n",
        "machine,from,red,blue,*\nlathe,red,-,0,\n,blue,30,x,\n,*,,,60\n",
        "From \\ To (min),red,blue,*\nred,,0,\nblue,30,,\n*,,,1 h\n",
        "red,blue,*,green,from\n,0,,,red\n30,,,,blue\n,,60,,*\n",
        ",red,blue,*\nred,,0,\nblue,30,,\n*,,,60\n",
    ];
    for table in tables {
        assert_eq!(changeovers(table), "lathe red>blue 0, lathe blue>red 30, lathe *>* 60", "{table}");
    }
}

#[test]
fn check_counts_resources_by_their_hours_and_ovens_by_their_capacity() {
    let desk = plant(&[
        ("orders.csv", "order,item,quantity,due\nSO-1,pump,10,200\n"),
        (
            "routing.csv",
            "item,machine,setup,per_unit,per_sublot,needs\npump,bench,6,2,,0.5 hand\nshaft,oven,10,0,30,hand (setup)\n",
        ),
        ("machines.csv", "machine,capacity,buffer\nbench,,\noven,5,1\n"),
        ("resources.csv", "resource,count\nhand,2\n"),
        ("downtime.csv", "resource,from,to\nhand,50,80\nhand,190,500\n"),
    ]);
    let load = &desk.json("check plant")["files"][0]["load"];
    let figures = |of: &serde_json::Value| ["run", "setup", "open"].map(|field| of[field].as_f64().unwrap());
    // 16 shafts are 3.2 loads of 30 minutes. Two hands are there for 200 - 30 - 10 minutes each.
    assert_eq!([figures(&load["machines"][1]), figures(&load["resources"][0])], [[96., 10., 200.], [10., 13., 320.]]);
    assert_mentions(&desk.ok("check plant"), &["A load holds", "1 place", "Resource"]);
}
