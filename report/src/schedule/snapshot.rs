//! The stable text form of a schedule.

use std::fmt::Write;
use std::time::Duration;

use lotstream_engine::{Operation, Schedule, Shop};
use lotstream_scenarios::internal::printable;
use similar::TextDiff;

const HEADER: &str = "lotstream snapshot ";
const FORMAT: u32 = 1;

/// Bare unless it could be mistaken for something else on the line.
fn name(name: &str) -> String {
    let is_plain = name.trim() == name && !name.contains(['"', '/', '#', ':', ',', '\\']) && printable(name) == name;
    if is_plain {
        name.to_owned()
    } else {
        format!("\"{}\"", printable(&name.replace('\\', "\\\\").replace('"', "\\\"")))
    }
}

/// A schedule as text that reads well in a diff, for `insta` or any other snapshot test.
///
/// There is one operation a line, in file order and without padding, so a line changes only when
/// its operation does. The same schedule gives the same text in every release.
pub fn snapshot(schedule: &Schedule) -> String {
    let shop = schedule.shop();
    let mut operations: Vec<&Operation> = schedule.operations().iter().collect();
    operations.sort_unstable_by_key(|operation| operation.id());
    let mut operations = operations.into_iter().peekable();

    let mut text = format!("{HEADER}{FORMAT}\nscenario {}\nmakespan {}\n", name(shop.name()), schedule.makespan());
    for (index, job) in schedule.jobs().iter().enumerate() {
        let product = &shop.products()[job.product];
        let job_name = name(product.name()) + &job.arrival.map_or(String::new(), |arrival| format!("#{}", arrival + 1));
        // Writing to a string cannot fail.
        let _ = writeln!(text, "\n{job_name}: kitted {}, completed {}", job.kitted, job.completed);
        for part in shop.parts()[product.parts()].iter().filter(|part| part.step_count() == 0) {
            let there = part.release().max(job.release);
            let _ = writeln!(text, "{job_name}/{}: {} there at {there}", name(part.name()), part.quantity());
        }
        while let Some(operation) = operations.next_if(|operation| operation.id().job == index) {
            let _ = writeln!(text, "{job_name}/{}", line(shop, operation));
        }
    }
    text
}

/// What follows the name of an operation's job.
fn line(shop: &Shop, operation: &Operation) -> String {
    let id = operation.id();
    let part = &shop.parts()[id.part];
    let step_name = part.step_name(id.step).map_or(String::new(), |step| format!(" ({})", name(step)));
    let machine = &shop.machines()[operation.machine()];
    let unit = if machine.count() > 1 { format!("#{}", operation.unit() + 1) } else { String::new() };
    let setup = if operation.setup_start() < operation.start() {
        format!(", setup {}", operation.setup_start())
    } else {
        String::new()
    };
    let part = name(part.name());
    let machine = name(machine.name());
    let quantity = operation.quantity();
    let sublot = id.sublot + 1;
    let step = id.step + 1;
    let start = operation.start();
    let end = operation.end();
    format!("{part} sublot {sublot} step {step}{step_name}: {quantity} on {machine}{unit}{setup}, run {start} to {end}")
}

/// `Err` with a stored snapshot's format if that is newer than this release's.
pub fn snapshot_format(stored: &str) -> Result<(), u32> {
    let format = stored.lines().next().and_then(|line| line.strip_prefix(HEADER)?.trim().parse().ok());
    format.filter(|&format| format > FORMAT).map_or(Ok(()), Err)
}

/// A unified diff, unless the two differ only in what editors do to the ends of lines.
pub fn snapshot_difference(stored: &str, current: &str) -> Option<String> {
    let stored: String = stored.trim_end().lines().map(|line| printable(line.trim_end()) + "\n").collect();
    (stored != current).then(|| {
        let diff = TextDiff::configure().timeout(Duration::from_secs(2)).diff_lines(&stored, current);
        diff.unified_diff().context_radius(2).header("snapshot", "this run").to_string()
    })
}
