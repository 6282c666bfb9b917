//! The commands in the manual and in `--help` run, and what the manual shows is what they print.

use std::path::PathBuf;

use crate::support::*;

fn pages() -> Vec<PathBuf> {
    let docs = std::fs::read_dir(in_project("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|suffix| suffix == "md")).chain([in_project("README.md")]).collect()
}

/// Runs a command of the manual. The long ones are cut short, which their output must not depend on.
fn try_out(desk: &Desk, line: &str) -> String {
    let line = line.split("  ").next().unwrap().split(" > ").next().unwrap();
    let is_open_ended = line.starts_with("optimize")
        && !["--iterations", "--time-limit", "--method"].iter().any(|flag| line.contains(flag));
    let is_long_study = line.starts_with("experiment studies/") && !line.contains("small.ron");
    desk.ok(&format!(
        "{line}{}",
        if is_open_ended {
            " --time-limit 0.2"
        } else if is_long_study {
            " --shard 1/1000"
        } else {
            ""
        }
    ))
}

#[test]
fn the_manuals_commands_run_and_print_what_it_shows() {
    let mut commands = 0;
    for page in pages() {
        let (desk, text, mut printed) = (Desk::with_examples(), std::fs::read_to_string(&page).unwrap(), String::new());
        for block in text.split("```").skip(1).step_by(2) {
            let (label, body) = block.split_once('\n').unwrap();
            match label.split_once(' ').unwrap_or((label, "")) {
                ("sh", _) => {
                    for line in body.replace("\\\n", "").lines().filter_map(|line| {
                        line.strip_prefix("lotstream ").or(line.strip_prefix("cargo run --release -- "))
                    }) {
                        (printed, commands) = (try_out(&desk, line), commands + 1);
                    }
                }
                ("text", "output") => assert_mentions(&printed, &body.split("…\n").collect::<Vec<_>>()),
                ("ron" | "csv", file) if !file.is_empty() => desk.put(file, body),
                _ => {}
            }
        }
    }
    assert!(commands > 30);
}

#[test]
fn the_manuals_links_lead_somewhere() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        for target in text
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap())
            .filter(|target| !target.starts_with("http"))
        {
            assert!(page.with_file_name("").join(target).exists(), "{}: {target}", page.display());
        }
    }
}

#[test]
fn every_help_has_examples_that_run() {
    let listing = Desk::new().ok("--help");
    let commands = listing
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .take_while(|line| !line.is_empty())
        .filter(|line| !line.starts_with("   "));
    let commands = commands.map(|line| line.split_whitespace().next().unwrap()).filter(|&command| command != "help");
    for command in commands.chain(["", "generate paper", "generate shop", "generate dynamic", "generate plant"]) {
        let desk = Desk::with_examples();
        let help = desk.ok(&format!("{command} --help"));
        let examples: Vec<&str> = help.lines().filter_map(|line| line.strip_prefix("  lotstream ")).collect();
        assert!(!examples.is_empty(), "{command}");
        if !examples[0].starts_with("new") {
            desk.ok("new shop.ron -o shop.xlsx");
        }
        examples.iter().for_each(|example| drop(try_out(&desk, example)));
    }
}
