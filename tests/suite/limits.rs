//! Input past a limit is refused by name. Where the system can cap memory, it is capped at 1 GB.

use std::io::{Cursor, Write};

use crate::support::*;

fn refuses_in_little_memory(desk: &Desk, line: &str, pieces: &[&str]) {
    if !cfg!(target_os = "linux") {
        return desk.refuses(line, pieces);
    }
    let script = format!("ulimit -v 1000000; exec \"$0\" {line}");
    let output = std::process::Command::new("sh")
        .args(["-c", &script, env!("CARGO_BIN_EXE_lotstream")])
        .current_dir(desk.path(""))
        .output()
        .unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(2), "{line}: {message}");
    assert_mentions(&message, pieces);
}

fn refuses_content(content: impl AsRef<[u8]>, pieces: &[&str]) {
    let desk = Desk::new();
    desk.put("input", content);
    refuses_in_little_memory(&desk, "run input", pieces);
}

#[test]
fn a_file_over_256_mb() {
    let desk = Desk::new();
    std::fs::File::create(desk.path("huge.csv")).unwrap().set_len(3 << 30).unwrap();
    for line in ["check huge.csv", "verify pump.ron huge.csv", "experiment huge.csv"] {
        refuses_in_little_memory(&desk, line, &["huge.csv", "256 MB"]);
    }
}

#[test]
fn over_5_million_operations() {
    let large = PUMP.replace("quantity: 4", "quantity: 4000000000");
    refuses_content(large.replace("Equal(2)", "Size(1)"), &["input:5:9", "8000000000 operations", "5 million"]);
    refuses_content(PUMP.replace("assembly: 10", "arrivals: (every: Fixed(1), count: 2000000)"), &["5 million"]);
    refuses_content(
        "product,part,quantity,machine,per_unit,split\nP,a,9000000,m,1,size:1\n",
        &["input:A2", "5 million"],
    );
    refuses_content(format!("product,part,quantity,machine,per_unit\n{}", "1\n".repeat(5_000_001)), &["5 million"]);
    refuses_content("4000000000 2\n0 1 1 1\n", &["5 million"]);
    refuses_content("100000 100000 1 1\nTimes\n1\nMachines\n1\n", &["5 million"]);
    refuses_content("1 2 1\n4000000000 1 1 1\n", &["5 million"]);
    refuses_content("4000000000 1 2\n0 1\n", &["5 million"]);
    refuses_content("1 4000000000\n0 1 1 1\n", &["1 million"]);
    let desk = Desk::new();
    desk.put("large.ron", large);
    refuses_in_little_memory(&desk, "run large.ron --split size:1", &["5 million"]);
    refuses_in_little_memory(&desk, "generate shop --parts 4000000000", &["5 million"]);
}

#[test]
fn parts_nested_deeper_than_32() {
    let nested = |depth: usize| {
        let open = |level| format!(r#"(name: "p{level}", quantity: 1, route: [(machine: "m", per_unit: 1)], parts: ["#);
        format!(
            r#"Scenario(machines: [(name: "m")], products: [(name: "P", parts: [{}{}])])"#,
            (0..depth).map(open).collect::<String>(),
            "])".repeat(depth)
        )
    };
    let table = |depth: usize| {
        (1..depth).fold("product,part,parent,quantity,machine,per_unit\nP,0,,1,m,1\n".to_owned(), |text, level| {
            text + &format!("P,{level},{},1,m,1\n", level - 1)
        })
    };
    for text in [nested(32), table(32)] {
        assert_eq!(run(&parse("a", text).shop, "twkr").makespan(), 32.into());
    }
    for text in [nested(33), nested(100_000), table(33), table(20_000)] {
        refuses_content(text, &["limit of 32"]);
    }
}

#[test]
fn times_that_could_overflow_the_clock() {
    refuses_content(PUMP.replace("1.5", "1e30"), &["too large for the clock"]);
    refuses_content(PUMP.replace("1.5", "900000000000"), &["more than the clock holds"]);
    refuses_content(PUMP.replace("1.5", "1.5, vary: Fixed(1e300)"), &["more than the clock holds"]);
    refuses_content("2 1\n0 900000000000\n0 900000000000\n", &["more than the clock holds"]);
    let flicker = r#"(name: "mill", breakdowns: (between: Fixed(0.000001), repair: Fixed(0)))"#;
    refuses_content(PUMP.replace("1.5", "1000").replace(r#"(name: "mill")"#, flicker), &["100 million times"]);
}

fn zipped(name: &str, write: impl FnOnce(&mut dyn Write)) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file(name, zip::write::SimpleFileOptions::default().compression_level(Some(1))).unwrap();
    write(&mut archive);
    archive.finish().unwrap().into_inner()
}

#[test]
fn workbooks_that_unpack_to_far_more_than_their_size() {
    let spaces = vec![b' '; 1 << 20];
    refuses_content(
        zipped("xl/worksheets/sheet1.xml", |file| (0..260).for_each(|_| file.write_all(&spaces).unwrap())),
        &["unpacks to more than"],
    );
    let cell =
        r#"<table:table-cell table:number-columns-repeated="16000" office:value-type="float" office:value="1"/>"#;
    let rows = format!(
        r#"<table:table><table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row></table:table>"#
    );
    refuses_content(zipped("content.xml", |file| file.write_all(rows.as_bytes()).unwrap()), &["unpacks to more than"]);

    let (mut workbook, long) = (rust_xlsxwriter::Workbook::new(), "x".repeat(32_000));
    let sheet = workbook.add_worksheet();
    for row in 0..9000 {
        sheet.write(row, 0, &long).unwrap();
    }
    refuses_content(workbook.save_to_buffer().unwrap(), &["unpacks to more than"]);
}
