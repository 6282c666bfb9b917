//! The stable text form of a schedule.

use std::fmt::Write;
use std::time::Duration;

use lotstream_engine::{Operation, Schedule, Shop, Time, WaitReason};
use lotstream_scenarios::internal::printable;
use similar::TextDiff;

use crate::analysis::{Batches, Fixed, fixed_operations};
use crate::words::limit_name;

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
    let mut text = format!("{HEADER}{FORMAT}\nscenario {}\n", name(shop.name()));
    if let Some(deadlock) = schedule.deadlock() {
        return format!("{text}deadlock at {}, {} undone\n", deadlock.time, deadlock.undone);
    }
    if shop.now() > Time::ZERO {
        text += &format!("now {}\n", shop.now());
    }
    text += &format!("makespan {}\n", schedule.makespan());

    let fixed = fixed_operations(schedule);
    let batches = Batches::new(schedule);
    let mut operations: Vec<(usize, &Operation)> = schedule.operations().iter().enumerate().collect();
    operations.sort_unstable_by_key(|(_, operation)| operation.id());
    let mut operations = operations.into_iter().peekable();
    for (index, job) in schedule.jobs().iter().enumerate() {
        let product = &shop.products()[job.product];
        let job_name = name(product.name()) + &job.arrival.map_or(String::new(), |arrival| format!("#{}", arrival + 1));
        // Writing to a string cannot fail.
        let _ = writeln!(text, "\n{job_name}: kitted {}, completed {}", job.kitted, job.completed);
        for part in shop.parts()[product.parts()].iter().filter(|part| part.step_count() == 0) {
            let there = part.release().max(job.release);
            let _ = writeln!(text, "{job_name}/{}: {} there at {there}", name(part.name()), part.quantity());
        }
        for part in shop.parts()[product.parts()].iter().filter(|part| part.steps_done() > 0) {
            let _ = writeln!(
                text,
                "{job_name}/{}: {} through step {}",
                name(part.name()),
                part.quantity(),
                part.steps_done()
            );
        }
        while let Some((position, operation)) = operations.next_if(|(_, operation)| operation.id().job == index) {
            let remarks = remarks(schedule, &batches, fixed.get(&position).copied(), position);
            let _ = writeln!(text, "{job_name}/{}{remarks}", line(shop, operation));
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

/// The end of an operation's line, which is empty in a shop without such things.
fn remarks(schedule: &Schedule, batches: &Batches<'_>, fixed: Option<Fixed>, index: usize) -> String {
    let operation = &schedule.operations()[index];
    let resource = |resource: usize| name(schedule.shop().resources()[resource].name());
    let mut remarks = Vec::from_iter(fixed.map(|fixed| fixed.name().to_owned()));
    remarks.extend(batches.of(index).map(|load| format!("load of {}", batches.all[load].operations.len())));
    remarks.extend(schedule.bookings_of(index).iter().map(|booking| format!("with {}", resource(booking.resource))));
    for wait in schedule.waits_of(index).iter().filter(|_| !operation.joins_load()) {
        let cause = match wait.reason {
            WaitReason::Blocked => continue,
            WaitReason::Resource(awaited) => format!("resource {}", resource(awaited)),
            other => other.name().to_owned(),
        };
        remarks.push(format!("idle {} to {} for {cause}", wait.from, wait.to));
    }
    if operation.freed() > operation.end() {
        remarks.push(format!("blocked until {}", operation.freed()));
    }
    let broken =
        &schedule.broken_limits()[schedule.broken_limits().partition_point(|limit| limit.operation() < index)..];
    remarks.extend(
        broken
            .iter()
            .take_while(|limit| limit.operation() == index)
            .map(|limit| format!("breaks its {}", limit_name(limit))),
    );
    remarks.iter().map(|remark| format!(", {remark}")).collect()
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
