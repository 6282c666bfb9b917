//! Times in headers, rows, columns and cells. The expected times are worked out by hand.

use lotstream::*;

use super::{notes, outline};
use crate::support::*;

/// The scenario's unit, and the one step of a table whose last columns are these.
fn times(headers: &str, rows: &str) -> String {
    let rows: String = rows
        .lines()
        .map(|row| match row.strip_prefix('!') {
            Some(units) => format!(";;;;{units}\n"),
            None => format!("P;a;10;m;{row}\n"),
        })
        .collect();
    let table = format!("product;part;quantity;machine;{headers}\n{rows}");
    let unit = parse("a.csv", table.clone()).shop.spec().time_unit;
    format!("{} {}", unit.name(), outline(&table).trim_start_matches("P[a×10: ").trim_end_matches(']'))
}

fn refused(headers: &str, row: &str) -> String {
    refusal("a.csv", format!("product;part;quantity;machine;{headers}\nP;a;10;m;{row}\n"))
}

#[test]
fn units_in_headers() {
    let cases = [
        ("Setup (min);Run Time (pcs/hr)", "5;30", "Minutes m 5+2"),
        ("Setup (min);Parts per Hour", "5;30", "Minutes m 5+2"),
        ("Setup (min);Run Rate [pcs/min]", "5;4", "Minutes m 5+0.25"),
        ("Rüstzeit (Std.);Leistung (Stk/Std)", "1;4", "Hours m 1+0.25"),
        ("准备时间/分钟;产能（件/小时）", "5;30", "Minutes m 5+2"),
        ("Setup (h);Run Time (hrs/100)", "1;3", "Hours m 1+0.03"),
        ("Setup Hrs;Run Hrs per 1000", "1;3", "Hours m 1+0.003"),
        ("Setup Hrs;Run Time (h) / 100 pcs", "1;3", "Hours m 1+0.03"),
        ("Setup (min);Run Time (min/lot)", "15;30", "Minutes m 15+0+30"),
        ("Setup (min/lot);Cycle Time (in seconds)", "15;30", "Minutes m 15+0.5"),
        ("setup_h;run_min", "1,5;2", "Minutes m 90+2"),
        ("SetupHours;Hours per piece", "1,5;2", "Hours m 1.5+2"),
        ("Setup (s);CT (sec/pc)", "90;2", "Seconds m 90+2"),
        ("Setup (h);Per Unit (min);Time Unit", "1;2;Seconds", "Seconds m 3600+120"),
        ("Setup (h:mm);Cycle Time (mm:ss)", "1:30;1:30", "Minutes m 90+1.5"),
        ("Setup (optional);Per Unit (planned)", "1;2", "Minutes m 1+2"),
        ("准备时间 (Setup);单件工时 (Cycle Time, s)", "0;2", "Seconds m 2"),
    ];
    for (headers, row, expected) in cases {
        assert_eq!(times(headers, row), expected, "{headers}");
    }
}

#[test]
fn units_in_rows_columns_and_cells() {
    let cases = [
        ("Setup;Per Unit", "!min;sec\n15;180", "Minutes m 15+3"),
        ("Setup;Run Time", "![h];[pcs/h]\n1;4", "Hours m 1+0.25"),
        ("Time (h);", "!Setup;Per Unit\n1;2", "Hours m 1+2"),
        ("Setup;Run", "!Time;Time\n!h;min\n1;2", "Minutes m 60+2"),
        ("Setup;Run Time;UoM", "1;2;h\n3;4;min", "Minutes m 60+120, m 3+4"),
        ("Setup;Run Time;Time Unit", "1;2;h\n3;4;min", "Minutes m 60+120, m 3+4"),
        ("Setup;Run Time;UoM", "1;2;EA", "Minutes m 1+2"),
        ("Rüstzeit;Einheit;Maschinenzeit;Einheit;Basismenge", "1;H;50;MIN;100", "Minutes m 60+0.5"),
        ("Setup;Run Time;Setup Unit;Run Time Unit", "1;30;h;pcs/h", "Hours m 1+0.033333"),
        ("Setup;Per Unit", "15 min;120 s", "Minutes m 15+2"),
        ("Setup;Per Unit", "1,5 h;0,25h", "Hours m 1.5+0.25"),
        ("Setup;Per Unit", "1h 30min;30 pcs/hr", "Hours m 1.5+0.033333"),
        ("Setup;Per Unit", "1小时30分;90秒", "Seconds m 5400+90"),
        ("Setup;Per Unit", "0:15:00;0:01:30", "Minutes m 15+1.5"),
        ("Setup;Per Unit", "2 h;3", "Minutes m 120+3"),
        ("Setup (min);Run Time (pcs/hr)", "5;3 min", "Minutes m 5+3"),
        ("Setup;Per Unit", "-;3\n4;-", "Minutes m 3, m 4+0"),
    ];
    for (headers, rows, expected) in cases {
        assert_eq!(times(headers, rows), expected, "{headers} {rows}");
    }
}

#[test]
fn a_unit_that_is_not_understood_is_refused() {
    assert_mentions(&refused("Run Time (cwt)", "2"), &["a.csv:E1", "`cwt`", "(pcs/hr)"]);
    assert_mentions(&refused("Run Time (pcs/shift)", "2"), &["`pcs/shift`"]);
    assert_mentions(&refused("Setup (Std);Run Time", "2;1"), &["`std`"]);
    assert_mentions(&refused("Run Hours (min)", "2"), &["a.csv:E1", "not understood"]);
    assert_mentions(&refused("Setup (pcs/h);Run Time", "2;1"), &["a.csv:E1", "number of pieces"]);
    assert_mentions(&refused("Run Rate", "2"), &["does not say what it counts"]);
    assert_mentions(&refused("Run Time (pcs/h)", "0"), &["a.csv:E2", "rate above 0"]);
    assert_mentions(&refused("Run Time", "1:30"), &["a.csv:E2", "minutes and seconds"]);
    assert_mentions(&refused("Run Time", "3 kg"), &["a.csv:E2", "`3 kg`"]);
    assert_mentions(&refused("Run Time;Run Unit", "3;cwt"), &["a.csv:E2", "`cwt`"]);
    assert_mentions(&refusal("a.csv", "product,part,Qty (1000s),machine,per_unit\nP,a,1,m,1\n"), &["single pieces"]);
}

#[test]
fn what_is_assumed_about_a_time_is_noted() {
    let table = |headers: &str, row: &str| format!("product,part,quantity,machine,{headers}\nP,a,10,m,{row}\n");
    assert_eq!(
        notes(&table("Setup (h),Per Unit", "1,2")),
        "took the numbers without a unit in the column `Per Unit` for hours"
    );
    assert_eq!(notes(&table("Setup (h),Per Unit (s)", "1,6")), "");
    assert_mentions(&notes(&table("Duration", "2")), &["`Duration` for the time of one piece"]);
    assert_mentions(&notes(&table("Run Time (min/lot)", "2")), &["E2", "each sublot"]);
    let titled = parse("a.csv", format!("Routing: all times in hours\n\n{}", table("Per Unit", "2")));
    assert_eq!(titled.shop.spec().time_unit, TimeUnit::Hours);
    assert_mentions(&titled.notes[0], &["as the title says"]);
}

#[test]
fn dates_that_have_lost_their_format() {
    let due = |header: &str, due: &str| {
        let table =
            format!("product,part,quantity,machine,per_unit,start,{header}\nP,a,1,m,1,2027-01-04 06:00,{due}\n");
        run(&parse("a.csv", table).shop, "fifo").jobs()[0].due.unwrap().to_string()
    };
    // From Monday 06:00 to Tuesday 00:00 are 1080 minutes. Excel counts that Tuesday as day 46392.
    for text in ["20270105", "46392", "202701050000", "2027-01-04T23:59:59.99999979045242400", "18 h"] {
        assert_eq!(due("due", text), "1080", "{text}");
    }
    assert_eq!(due("due", "46392.25"), "1440");
    assert_eq!(due("Due (min)", "46392"), "46392");
    assert_eq!(due("Due (dd/mm/yyyy)", "05/01/2027"), "1080");
    assert_eq!(due("Due (mm/dd/yyyy)", "01/05/2027"), "1080");

    let mixed = "product,part,quantity,machine,per_unit,start,due\nP,a,1,m,1,2027-01-04,46392\nQ,a,1,m,1,,480\n";
    assert_eq!(parse("a.csv", mixed).shop.spec().products[0].due, Some(46392.into()));
    assert_mentions(&notes(mixed), &["46392 in G2 as a time"]);
}

#[test]
fn an_export_without_a_start() {
    let released = "Job,Machine,Time,Release Date,Due Date\nA,m,1,2027-01-05,2027-01-06 12:00\nB,m,1,2027-01-04,\n";
    assert_eq!(run(&parse("a.csv", released).shop, "fifo").jobs()[0].due, Some(3600.into()));
    assert_mentions(&notes(released), &["first release date, 2027-01-04 00:00"]);
    assert_mentions(&notes("Job,Machine,Time,Ship Date\nA,m,1,2027-01-05\n"), &["ignored the dates in `Ship Date`"]);
}
