//! Planning again every morning, through the files and the commands.

mod changes;
mod flags;
mod lists;
mod promise;
mod weeks;

use serde_json::{Value, json};

use crate::support::*;

/// Under `fifo`, the saw has A at 0–10 and B at 10–30, and the mill has A at 10–40 and B at 40–60.
const TWO_ORDERS: &str = r#"Scenario(
    format: 2,
    machines: [(name: "saw"), (name: "mill")],
    products: [
        (name: "A", due: 45, parts: [(name: "a", quantity: 10, max_sublots: 1, route: [
            (machine: "saw", per_unit: 1), (machine: "mill", per_unit: 3)])]),
        (name: "B", due: 70, parts: [(name: "b", quantity: 10, max_sublots: 1, route: [
            (machine: "saw", per_unit: 2), (machine: "mill", per_unit: 2)])]),
    ],
)"#;

/// With `shop.ron`, and its plan as `old.json` and `old.xlsx`.
fn planned(scenario: &str) -> Desk {
    let desk = Desk::new();
    desk.put("shop.ron", scenario);
    desk.ok("run shop.ron --rule fifo -o old.json -o old.xlsx");
    desk
}

fn with_fields(scenario: &str, fields: &str) -> String {
    scenario.replacen("Scenario(", &format!("Scenario({fields},"), 1)
}

fn rows<'a>(result: &'a Value, list: &str) -> &'a [Value] {
    result[list].as_array().map_or(&[], Vec::as_slice)
}

fn text<'a>(row: &'a Value, field: &str) -> &'a str {
    row[field].as_str().unwrap()
}

fn number(row: &Value, field: &str) -> f64 {
    row[field].as_f64().unwrap()
}

/// Each operation of a machine as `part pieces start-end`.
fn work(result: &Value, machine: &str) -> String {
    let own = rows(result, "operations").iter().filter(|row| row["machine"] == machine);
    let show = |row: &Value| format!("{} {} {}-{}", text(row, "part"), row["quantity"], row["start"], row["end"]);
    own.map(show).collect::<Vec<_>>().join(", ")
}

/// The result of a command, which must pass the checker with the unchanged file, and its notes.
#[track_caller]
fn checked(desk: &Desk, line: &str) -> (Value, String) {
    let ran = desk.run(&format!("{line} -o new.json"));
    assert_eq!(ran.code, 0, "{line}\n{}", ran.err);
    desk.ok(&format!("verify {} new.json", line.split(' ').nth(1).unwrap()));
    (serde_json::from_str(&desk.text("new.json")).unwrap(), ran.err)
}

/// Copies a plan's workbook, with what `entry` gives for each row of a work list in its `done` cell.
/// It is told the product, the part, the sublot and the step.
fn fill_in(desk: &Desk, from: &str, to: &str, mut entry: impl FnMut(&str, &str, u32, u32) -> Option<String>) {
    use calamine::{Data, Reader};
    let mut source = calamine::open_workbook_auto(desk.path(from)).unwrap();
    let mut copy = rust_xlsxwriter::Workbook::new();
    let date = rust_xlsxwriter::Format::new().set_num_format("yyyy-mm-dd hh:mm");
    for (name, cells) in source.worksheets() {
        let sheet = copy.add_worksheet().set_name(name).unwrap();
        let done = cells.rows().next().and_then(|header| header.iter().position(|cell| *cell == "done"));
        for (row, cells) in (0..).zip(cells.rows()) {
            for (column, cell) in (0..).zip(cells) {
                match cell {
                    Data::Empty => continue,
                    Data::Float(number) => sheet.write(row, column, *number),
                    Data::DateTime(time) => sheet.write_number_with_format(row, column, time.as_f64(), &date),
                    other => sheet.write(row, column, other.to_string()),
                }
                .unwrap();
            }
            let Some(done) = done.filter(|_| row > 0) else { continue };
            let [product, part, sublot, step] = [0, 1, 2, 3].map(|column| cells[column].to_string());
            if let Some(entry) = entry(&product, &part, sublot.parse().unwrap(), step.parse().unwrap()) {
                match entry.parse::<f64>() {
                    Ok(pieces) => sheet.write(row, done as u16, pieces),
                    Err(_) => sheet.write(row, done as u16, entry),
                }
                .unwrap();
            }
        }
    }
    copy.save(desk.path(to)).unwrap();
}
