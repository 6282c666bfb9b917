//! The Gantt chart in a terminal. Each column shows what fills most of its span of time.

use lotstream_engine::{Schedule, Time};
use unicode_width::UnicodeWidthStr;

use super::axis;
use super::layout::Layout;
use crate::page::Terminal;
use crate::words::{shorten, wrap};

const IDLE: char = '.';
const SETUP: char = '=';
const CLOSED: char = ' ';
const BROKEN: char = '!';
const ASSEMBLY: char = '#';
/// The nearest of a terminal's 256 colours to the palette, each with one for its letters.
const COLOURS: [(u8, u8); 9] =
    [(61, 15), (117, 0), (168, 0), (186, 0), (28, 15), (133, 15), (73, 0), (89, 15), (142, 0)];
/// Each column is looked at in so many places.
const SAMPLES: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Mark {
    sign: char,
    /// The series whose colour it has.
    series: Option<usize>,
}

impl Mark {
    fn plain(sign: char) -> Mark {
        Mark { sign, series: None }
    }

    fn of_sublot(series: usize, sublot: usize) -> Mark {
        Mark { sign: letter(series, sublot), series: Some(series) }
    }
}

struct Row {
    samples: Vec<Mark>,
    horizon: f64,
}

impl Row {
    fn paint(&mut self, from: Time, to: Time, mark: Mark) {
        let index = |time: Time| {
            ((time.as_f64() / self.horizon * self.samples.len() as f64).round() as usize).min(self.samples.len())
        };
        let range = index(from)..index(to);
        self.samples[range].fill(mark);
    }

    fn show(&self, colour: bool) -> String {
        let commonest = |column: &[Mark]| {
            column
                .iter()
                .copied()
                .max_by_key(|mark| (column.iter().filter(|&other| other == mark).count(), mark.sign != IDLE))
        };
        let marks: Vec<Mark> = self.samples.chunks(SAMPLES).filter_map(commonest).collect();
        marks
            .chunk_by(|a, b| a.series == b.series)
            .map(|run| tinted(run.iter().map(|mark| mark.sign).collect(), run[0].series, colour))
            .collect()
    }
}

fn tinted(text: String, series: Option<usize>, colour: bool) -> String {
    match series.filter(|_| colour).map(|series| COLOURS[series % COLOURS.len()]) {
        Some((back, front)) => format!("\x1b[48;5;{back};38;5;{front}m{text}\x1b[0m"),
        None => text,
    }
}

fn letter(series: usize, sublot: usize) -> char {
    ((if sublot.is_multiple_of(2) { b'A' } else { b'a' }) + (series % 26) as u8) as char
}

pub(crate) fn text(schedule: &Schedule, terminal: Terminal, most_rows: usize) -> String {
    let layout = Layout::new(schedule);
    let horizon = schedule.makespan().max(Time::from_ticks(1));
    let lanes = &layout.lanes[..layout.lanes.len().min(most_rows)];
    let label_width = lanes
        .iter()
        .map(|lane| lane.name.width())
        .fold("assembly".len(), usize::max)
        .min((terminal.columns / 4).max(8));
    let width = terminal.columns.saturating_sub(label_width + 3).clamp(8, 1000);
    let blank = || Row { samples: vec![Mark::plain(IDLE); width * SAMPLES], horizon: horizon.as_f64() };

    let mut rows: Vec<(&str, Row)> = lanes.iter().map(|lane| (lane.name.as_str(), blank())).collect();
    for operation in schedule.operations() {
        if let Some((_, row)) = rows.get_mut(layout.lane(operation)) {
            let series = layout.series(operation.id().part);
            row.paint(operation.setup_start(), operation.start(), Mark::plain(SETUP));
            row.paint(operation.start(), operation.end(), Mark::of_sublot(series, operation.id().sublot));
        }
    }
    for ((_, row), lane) in rows.iter_mut().zip(lanes) {
        layout.broken(lane, horizon).into_iter().for_each(|(from, to)| row.paint(from, to, Mark::plain(BROKEN)));
        layout.closed(lane, horizon).into_iter().for_each(|(from, to)| row.paint(from, to, Mark::plain(CLOSED)));
    }
    if schedule.jobs().iter().any(|job| job.completed > job.assembly_start) {
        let mut row = blank();
        for job in schedule.jobs() {
            let mark = if layout.by_part { Mark::plain(ASSEMBLY) } else { Mark::of_sublot(job.product, 0) };
            row.paint(job.assembly_start, job.completed, mark);
        }
        rows.push(("assembly", row));
    }

    let mut text = String::new();
    for (name, row) in &rows {
        let name = shorten(name, label_width);
        text += &format!(
            "{name}{} |{}|\n",
            " ".repeat(label_width.saturating_sub(name.width())),
            row.show(terminal.colour)
        );
    }
    if lanes.len() < layout.lanes.len() {
        text += &format!("… and {} more; -o plan.html shows them all\n", layout.lanes.len() - lanes.len());
    }
    let mut scale = String::new();
    for (time, label) in axis::marks(schedule.shop(), horizon, width / 11) {
        let column = label_width + 2 + (time.as_f64() / horizon.as_f64() * width as f64) as usize;
        if column > scale.len() && column + label.len() <= terminal.columns {
            scale = format!("{scale:column$}{label}");
        }
    }
    let shown = |sign: char| rows.iter().any(|(_, row)| row.samples.contains(&Mark::plain(sign)));
    format!("{text}{scale}\n{}\n", legend(&layout, schedule, terminal, &shown))
}

fn legend(layout: &Layout<'_>, schedule: &Schedule, terminal: Terminal, shown: &dyn Fn(char) -> bool) -> String {
    let plain = |text: String| (text.clone(), text.width());
    let names = layout.series_names();
    let series = names.iter().take(26).enumerate().map(|(series, name)| {
        let name = shorten(name, terminal.columns.saturating_sub(2));
        (format!("{} {name}", tinted(letter(series, 0).to_string(), Some(series), terminal.colour)), name.width() + 2)
    });
    let signs = [(SETUP, "= setup"), (IDLE, ". idle"), (BROKEN, "! broken down"), (CLOSED, "(blank) closed")];
    let signs = signs.into_iter().filter(|&(sign, _)| shown(sign)).map(|(_, meaning)| meaning);
    let repeats = (names.len() > 26).then_some("(letters repeat)");
    let cases = schedule.splits().iter().any(|sizes| sizes.len() > 1).then_some("Aa sublots in turn");
    wrap(
        series.chain(repeats.into_iter().chain(cases).chain(signs).map(str::to_owned).map(plain)),
        "   ",
        terminal.columns,
    )
}
