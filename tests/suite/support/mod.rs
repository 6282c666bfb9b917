mod plant;
mod property;
pub mod random_shop;
mod random_state;

use std::io::Write;
use std::path::{Path, PathBuf};

use lotstream::*;
pub use plant::plant_of_orders;
pub use property::{Drawn, Switches, WithFeature, draw, for_all, for_each_part, seeded};
pub use random_shop::{Mix, plants, random_shop, shops, shops_of_any_mix};
use serde_json::Value;

/// The example of the manual: the lathe runs 3–7 and 7–11, the mill 8–11 and 11–14, and assembly ends at 24.
pub const PUMP: &str = r#"Scenario(
    name: "One pump",
    machines: [(name: "lathe"), (name: "mill")],
    products: [
        (name: "pump", assembly: 10, parts: [
            (name: "shaft", quantity: 4, split: Equal(2), route: [
                (machine: "lathe", setup: 3, per_unit: 2),
                (machine: "mill", setup: 1, per_unit: 1.5),
            ]),
        ]),
    ],
)
"#;

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// From the fields of a scenario.
pub fn shop(fields: &str) -> Shop {
    parse("test.ron", format!("Scenario({fields})")).shop
}

pub fn parse(name: &str, content: impl Into<Vec<u8>>) -> Scenario {
    Reader::new().parse(name, content).unwrap_or_else(|error| panic!("{error}"))
}

pub fn refusal(name: &str, content: impl Into<Vec<u8>>) -> String {
    Reader::new().parse(name, content).expect_err("the file should be refused").to_string()
}

#[track_caller]
pub fn assert_mentions(text: &str, pieces: &[&str]) {
    for piece in pieces {
        assert!(text.contains(piece), "`{piece}` is missing from:\n{text}");
    }
}

/// Simulated and verified.
pub fn run(shop: &Shop, rule: &str) -> Schedule {
    let schedule = Simulator::new(shop).simulate(&*Registry::new().rule(rule).unwrap()).schedule();
    schedule.verify().unwrap();
    schedule
}

/// Each operation of a machine as `part setup_start-start-end`.
pub fn on(schedule: &Schedule, machine: &str) -> String {
    let shop = schedule.shop();
    let own = schedule.operations().iter().filter(|operation| shop.machines()[operation.machine()].name() == machine);
    let show = |operation: &Operation| {
        format!(
            "{} {}-{}-{}",
            shop.parts()[operation.id().part].name(),
            operation.setup_start(),
            operation.start(),
            operation.end()
        )
    };
    own.map(show).collect::<Vec<_>>().join(", ")
}

/// Past the test harness, which hides what a passing test prints. CI has everything, so there a skip is a failure.
pub fn skip(what: &str) {
    assert!(std::env::var_os("LOTSTREAM_NO_SKIPS").is_none(), "cannot skip {what}");
    std::io::stderr().write_all(format!("skipped: {what}\n").as_bytes()).unwrap();
}

/// An empty folder in which to run the command.
pub struct Desk(tempfile::TempDir);

pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Desk {
    /// With `pump.ron` on it.
    pub fn new() -> Desk {
        let desk = Desk(tempfile::tempdir().unwrap());
        desk.put("pump.ron", PUMP);
        desk
    }

    /// With copies of the shipped scenarios and studies too.
    pub fn with_examples() -> Desk {
        let desk = Desk::new();
        for folder in ["scenarios", "studies"] {
            desk.copy_in(&in_project(folder), folder);
        }
        desk
    }

    pub fn copy_in(&self, source: &Path, folder: &str) {
        std::fs::create_dir_all(self.path(folder)).unwrap();
        for file in std::fs::read_dir(source).unwrap().map(Result::unwrap) {
            let target = Path::new(folder).join(file.file_name());
            if file.path().is_file() {
                std::fs::copy(file.path(), self.0.path().join(target)).unwrap();
            } else if !["src", "tests"].iter().any(|code| file.file_name() == *code) {
                self.copy_in(&file.path(), target.to_str().unwrap());
            }
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn put(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, line: &str) -> std::process::Command {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_lotstream"));
        command.args(shlex::split(line).unwrap()).current_dir(self.0.path()).env_remove("COLUMNS");
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        let output = assert_cmd::Command::from_std(self.command(line))
            .timeout(std::time::Duration::from_secs(300))
            .output()
            .unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ran { code: output.status.code().unwrap_or(-1), out, err }
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        let ran = self.run(line);
        assert_eq!(ran.code, 0, "lotstream {line}\n{}{}", ran.out, ran.err);
        ran.out
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{line} --json"))).unwrap()
    }

    #[track_caller]
    pub fn refuses(&self, line: &str, pieces: &[&str]) {
        let ran = self.run(line);
        assert_eq!((ran.code, ran.out.as_str()), (2, ""), "lotstream {line}\n{}", ran.err);
        assert_mentions(&ran.err, pieces);
    }
}
