//! An interrupt keeps the best plan, and leaves no temporary file.

use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::Value;

use crate::support::*;

const SEARCH: &str = "optimize scenarios/welding-cell.ron --method bilevel --generations 1000000 -o best.json";

fn send(signal: &str, child: &Child) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap().success());
}

/// Returns once a signal would stop the search.
fn start(mut command: Command) -> Child {
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let mut note = String::new();
    BufReader::new(child.stderr.take().unwrap()).read_line(&mut note).unwrap();
    assert_mentions(&note, &["planned times"]);
    child
}

/// The command with these options of GNU `env`, so that it does not matter how the tests were started.
fn under_env(desk: &Desk, option: &str, line: &str) -> Option<Command> {
    if !Command::new("env").args([option, "true"]).output().unwrap().status.success() {
        skip("signals, for want of GNU env");
        return None;
    }
    let inner = desk.command(line);
    let mut command = Command::new("env");
    command
        .arg(option)
        .arg(inner.get_program())
        .args(inner.get_args())
        .current_dir(desk.path(""))
        .stdout(Stdio::null());
    Some(command)
}

fn stop_of_best(desk: &Desk) -> Value {
    desk.ok("verify scenarios/welding-cell.ron best.json");
    serde_json::from_str::<Value>(&desk.text("best.json")).unwrap()["optimization"]["stop"].clone()
}

#[test]
fn ctrl_c_and_sigterm_give_the_best_so_far() {
    for signal in ["INT", "TERM"] {
        let desk = Desk::with_examples();
        let mut command = desk.command(SEARCH);
        command.stdout(Stdio::piped());
        let child = start(command);
        send(signal, &child);
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(0), "{signal}");
        assert_mentions(&String::from_utf8(output.stdout).unwrap(), &["Interrupted after"]);
        assert_eq!(stop_of_best(&desk), "interrupted");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_hangup_keeps_the_plan_though_it_comes_twice_and_nothing_can_be_printed() {
    let desk = Desk::with_examples();
    let Some(mut command) = under_env(&desk, "--default-signal", SEARCH) else { return };
    command.stdout(std::fs::File::options().write(true).open("/dev/full").unwrap());
    let mut child = start(command);
    send("HUP", &child);
    send("HUP", &child);
    assert_eq!(child.wait().unwrap().code(), Some(0));
    assert_eq!(stop_of_best(&desk), "interrupted");
}

#[test]
fn under_nohup_the_search_runs_on() {
    let desk = Desk::with_examples();
    let Some(command) = under_env(&desk, "--ignore-signal=HUP", &format!("{SEARCH} --time-limit 1")) else { return };
    let mut child = start(command);
    send("HUP", &child);
    assert_eq!(child.wait().unwrap().code(), Some(0));
    assert_eq!(stop_of_best(&desk), "time-limit");
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupted_trace_leaves_the_old_file_and_no_other() {
    let desk = Desk::new();
    desk.ok("generate dynamic --arrivals 40000 -o long.ron");
    desk.put("trace.jsonl", "old");
    let files = || std::fs::read_dir(desk.path("")).unwrap().map(Result::unwrap);
    let is_filling = |file: std::fs::DirEntry| {
        file.file_name().to_string_lossy().starts_with('.') && file.metadata().is_ok_and(|file| file.len() > 0)
    };
    for (signal, number) in [("HUP", 1), ("INT", 2), ("TERM", 15)] {
        let Some(mut command) = under_env(&desk, "--default-signal", "run long.ron -o trace.jsonl") else { return };
        let mut child = command.spawn().unwrap();
        while !files().any(is_filling) {
            assert!(child.try_wait().unwrap().is_none(), "the run ended before its trace was seen");
            std::thread::sleep(Duration::from_millis(2));
        }
        send(signal, &child);
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(files().count(), 3, "{signal}");
        assert_eq!(desk.text("trace.jsonl"), "old");
    }
}
