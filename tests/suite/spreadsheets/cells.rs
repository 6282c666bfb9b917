//! What a workbook shows, as against what it stores: merged cells, formats, formulas and hidden rows.

use lotstream::*;
use rust_xlsxwriter::{Format as Style, Formula, Workbook, Worksheet};

use super::outline_of;
use crate::support::*;

const PUMP_SHAFT: &str = "pump[shaft×10: lathe 15+3, mill 10+2]";

fn stored(file: &str) -> Result<Scenario, ReadError> {
    Reader::new().read(in_project("tests/data/cases/files").join(file))
}

/// A routing of two steps in rows 2 and 3, after a change.
fn changed(change: impl FnOnce(&mut Worksheet)) -> Workbook {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().set_name("Routing").unwrap();
    sheet.write_row(0, 0, ["Product", "Part", "Qty", "Machine", "Setup", "Per Unit"]).unwrap();
    sheet
        .write_row_matrix(1, 0, [["pump", "shaft", "10", "lathe", "15", "3"], ["", "", "", "mill", "10", "2"]])
        .unwrap();
    change(sheet);
    workbook
}

fn read(mut workbook: Workbook) -> Scenario {
    parse("a.xlsx", workbook.save_to_buffer().unwrap())
}

#[test]
fn merged_cells_fill_their_range() {
    let plain = Style::new();
    let setups = changed(|sheet| drop(sheet.merge_range(1, 4, 2, 4, "15", &plain)));
    assert_eq!(outline_of(&read(setups)), "pump[shaft×10: lathe 15+3, mill 15+2]");
    let footer = changed(|sheet| drop(sheet.merge_range(3, 0, 3, 5, "Acme", &plain)));
    assert_eq!(outline_of(&read(footer)), PUMP_SHAFT);
    // A record that is two rows tall, for the sake of a remark, is one step.
    let tall = changed(|sheet| {
        for (column, text) in [(3, "mill"), (4, "10"), (5, "2")] {
            sheet.merge_range(2, column, 3, column, text, &plain).unwrap();
        }
        sheet.write_column(0, 6, ["Remark", "", "wet", "sharp tool"]).unwrap();
    });
    assert_eq!(outline_of(&read(tall)), PUMP_SHAFT);
    assert_eq!(outline_of(&stored("two-header-rows.xlsx").unwrap()), PUMP_SHAFT);
    // Both machines work from 08:00 to 09:00. The mill has 15 of its 30 minutes left for the next day.
    assert_eq!(run(&stored("merged-calendar.xlsx").unwrap().shop, "fifo").makespan(), 1455.into());
}

#[test]
fn a_formula_counts_only_with_its_stored_value() {
    let with = |formula: Formula| changed(|sheet| drop(sheet.write(1, 4, formula))).save_to_buffer().unwrap();
    assert_eq!(outline_of(&parse("a.xlsx", with(Formula::new("=0.25*60").set_result("15")))), PUMP_SHAFT);
    assert_mentions(&refusal("a.xlsx", with(Formula::new("=0.25*60"))), &["Routing!E2", "formula has no stored value"]);
    assert_mentions(&stored("formula-without-value.xlsx").unwrap_err().to_string(), &["Routing!F2", "no stored value"]);
}

#[test]
fn formats_give_zeros_units_and_durations() {
    let formatted = changed(|sheet| {
        for (row, column, number, code) in
            [(1, 1, 42.0, "0000"), (1, 4, 0.25, "0.00\" h\""), (2, 4, 10.0 / 1440.0, "[h]:mm")]
        {
            sheet.write_with_format(row, column, number, &Style::new().set_num_format(code)).unwrap();
        }
    });
    assert_eq!(outline_of(&read(formatted)), PUMP_SHAFT.replace("shaft", "0042"));
    assert_eq!(outline_of(&stored("zero-padded.xlsx").unwrap()), PUMP_SHAFT.replace("shaft", "0042"));
    assert_eq!(outline_of(&stored("duration-cells.xlsx").unwrap()), PUMP_SHAFT);
}

#[test]
fn hidden_sheets_filtered_rows_and_idle_calendars_are_noted() {
    let mut workbook = changed(|sheet| {
        sheet.set_row_hidden(2).unwrap().write_column(0, 6, ["Calendar", "day"]).unwrap();
    });
    let calendars =
        [["calendar", "days", "from", "to"], ["day", "Mo-Fr", "06:00", "14:00"], ["night", "Mon", "22:00", "06:00"]];
    workbook.add_worksheet().set_name("Calendars").unwrap().write_row_matrix(0, 0, calendars).unwrap();
    workbook.add_worksheet().set_name("Settings").unwrap().write_column(0, 0, ["start", "2027-01-04"]).unwrap();
    workbook.add_worksheet().set_name("Machines").unwrap().set_hidden(true).write(0, 0, "machine").unwrap();
    let scenario = read(workbook);
    assert_eq!(outline_of(&scenario), PUMP_SHAFT);
    let pieces = [
        "hidden sheet `Machines`",
        "filtered row 3",
        "no machine uses the calendar `night`",
        "G2 applies only to the product's assembly",
    ];
    assert_mentions(&scenario.notes.join("\n"), &pieces);
}
