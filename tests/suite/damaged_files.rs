//! Seeded damage to a sample of every format. Each is read or refused with a remedy, and what is read runs.

use std::io::{Cursor, Read, Write};

use lotstream::*;
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::support::*;

const SPLINTERS: &[&str] = &[
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    ",",
    ":",
    ";",
    "\"",
    "\\",
    "r#\"",
    "/*",
    "//",
    "#",
    "\n",
    " ",
    "\t",
    "-",
    ".",
    "0",
    "-1",
    "1e9",
    "4294967295",
    "999999999999",
    "0.000001",
    "NaN",
    "泵",
    "\u{feff}",
    "None",
    "Some(",
    "2027-01-04",
    "24:00",
    "=",
    "'",
    "^",
];

/// More rounds for a longer hunt: `LOTSTREAM_DAMAGE=100 cargo test damaged`.
fn damaged(sample: &[u8], rounds: u64) -> impl Iterator<Item = Vec<u8>> {
    let factor: u64 = std::env::var("LOTSTREAM_DAMAGE").map_or(1, |factor| factor.parse().unwrap());
    (0..rounds * factor).map(move |seed| {
        let (mut bytes, random) = (sample.to_vec(), &mut seeded(seed));
        for _ in 0..random.random_range(1..=3) {
            let at = random.random_range(0..=bytes.len());
            let span = at..bytes.len().min(at + [0, 1, 1, 3, 20][random.random_range(0..5)]);
            let digit = (at..bytes.len())
                .find(|&index| bytes[index].is_ascii_digit())
                .map_or(span.clone(), |index| index..index + 1);
            match random.random_range(0..10) {
                0 => bytes.truncate(at),
                1 => drop(bytes.splice(span, [random.random()])),
                2 => drop(bytes.splice(at..at, bytes[span].to_vec())),
                3 => drop(bytes.drain(span)),
                4..7 => drop(bytes.splice(digit, SPLINTERS.choose(random).unwrap().bytes())),
                _ => drop(bytes.splice(span, SPLINTERS.choose(random).unwrap().bytes())),
            }
        }
        bytes
    })
}

fn survives(bytes: Vec<u8>, reader: &Reader) {
    match reader.parse("damaged", bytes) {
        Ok(scenario) if scenario.shop.products().iter().all(|product| product.jobs().len() < 100) => {
            let mut simulator = Simulator::new(&scenario.shop);
            simulator.set_planned(0);
            let schedule = simulator.simulate(&*Registry::new().rule("atc").unwrap()).schedule();
            assert_eq!(schedule.verify(), Ok(()), "{}", scenario.to_ron());
            assert!(Report::new(schedule).to_text(80).contains("Makespan"));
        }
        Ok(_) => {}
        Err(error) => {
            assert!(error.to_string().contains("help: ") && error.flaws().iter().all(|flaw| !flaw.remedy().is_empty()))
        }
    }
}

fn every_feature() -> Scenario {
    Reader::new().read(in_project("tests/data/format-1/scenario.ron")).unwrap()
}

#[test]
fn scenarios_and_tables() {
    let scenario = every_feature();
    for sample in [
        scenario.to_ron().into_bytes(),
        PUMP.into(),
        scenario.write(Format::Json).unwrap().bytes,
        scenario.write(Format::Csv).unwrap().bytes,
        scenario.write(Format::Tsv).unwrap().bytes,
    ] {
        damaged(&sample, 500).for_each(|bytes| survives(bytes, &Reader::new()));
    }
}

#[test]
fn benchmark_files() {
    let samples = [
        (Format::JobShop, "# title\n2 3\n0 5 2 7 -1 -1\n1 4 0 2\n"),
        (Format::Taillard, "title\n2 2 1 1\nTimes\n5 7\n4 3\nMachines\n1 2\n2 1\n"),
        (Format::Flexible, "2 2 1.5\n2 2 1 5 2 6 1 2 7\n1 1 1 4\n"),
        (Format::Assembly, "4 3 2\n0 2\n1 2\n2 3\n1 0 1\n2 0 2 1 3\n1 1 4\n1 0 5\n"),
    ];
    for (format, sample) in samples {
        for bytes in damaged(sample.as_bytes(), 1000) {
            survives(bytes.clone(), &Reader::new());
            survives(bytes, &Reader::new().format(format));
        }
    }
}

/// The archive with its largest part damaged, since the checksums would catch damage from outside.
fn damaged_inside(archive: &[u8], rounds: u64) -> Vec<Vec<u8>> {
    let mut archive = zip::ZipArchive::new(Cursor::new(archive)).unwrap();
    let target = ["content.xml", "xl/worksheets/sheet1.xml"]
        .into_iter()
        .find(|name| archive.index_for_name(name).is_some())
        .unwrap();
    let mut content = Vec::new();
    archive.by_name(target).unwrap().read_to_end(&mut content).unwrap();
    let repack = |content: Vec<u8>| {
        let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for index in
            (0..archive.len()).filter(|&index| Some(index) != archive.index_for_name(target)).collect::<Vec<_>>()
        {
            writer.raw_copy_file(archive.by_index_raw(index).unwrap()).unwrap();
        }
        writer
            .start_file(
                target,
                zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored),
            )
            .unwrap();
        writer.write_all(&content).unwrap();
        writer.finish().unwrap().into_inner()
    };
    damaged(&content, rounds).map(repack).collect()
}

#[test]
fn workbooks() {
    let [xls, ods] = ["pump.xls", "pump.ods"].map(|file| std::fs::read(in_project("tests/data").join(file)).unwrap());
    let xlsx = every_feature().write(Format::Xlsx).unwrap().bytes;
    // Byte for byte, which leaves the offsets inside an XLS file as they are.
    let overwritten = |damaged: Vec<u8>| {
        damaged
            .iter()
            .enumerate()
            .take(xls.len())
            .fold((xls.clone(), 0), |(mut bytes, changed), (index, &byte)| {
                let change = changed < 4 && bytes[index] != byte;
                bytes[index] = if change { byte } else { bytes[index] };
                (bytes, changed + usize::from(change))
            })
            .0
    };
    let whole = [&xlsx, &xls, &ods].into_iter().flat_map(|sample| damaged(sample, 60));
    for bytes in whole
        .chain(damaged(&xls, 400).map(overwritten))
        .chain(damaged_inside(&xlsx, 150))
        .chain(damaged_inside(&ods, 150))
    {
        survives(bytes, &Reader::new());
    }
}

#[test]
fn results() {
    let (shop, sample) = (every_feature().shop, std::fs::read(in_project("tests/data/format-1/drawn.json")).unwrap());
    let verdicts: Vec<_> = damaged(&sample, 1000)
        .map(|bytes| verify_json(&shop, "damaged", bytes).map(|verdict| verdict.is_ok()).ok())
        .collect();
    assert!([None, Some(false), Some(true)].iter().all(|verdict| verdicts.contains(verdict)));
}

#[test]
fn formulas() {
    let shop = parse("pump.ron", PUMP).shop;
    for bytes in damaged(b"if(slack < 0 && due != 1, 2*run_time + winq, -max(1.5e3, exp(now))^2) / 4", 3000) {
        match Formula::new(&String::from_utf8_lossy(&bytes)) {
            Ok(formula) => assert_eq!(Simulator::new(&shop).simulate(&formula).makespan(), 24.into()),
            Err(error) => assert!(error.formula().get(error.span()).is_some()),
        }
    }
}

#[test]
fn studies_and_snapshots() {
    let desk = Desk::with_examples();
    desk.ok("run pump.ron -o sound.snap");
    for (sample, line) in
        [("studies/small.ron", "check studies/damaged"), ("sound.snap", "run pump.ron --snapshot studies/damaged")]
    {
        for bytes in damaged(desk.text(sample).as_bytes(), 100) {
            desk.put("studies/damaged", bytes);
            let ran = desk.run(line);
            assert!((0..=2).contains(&ran.code), "{}", ran.err);
        }
    }
}
