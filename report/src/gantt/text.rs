//! The Gantt chart in a terminal. Each column shows what fills most of its span of time.

use std::collections::BTreeSet;
use std::ops::Range;

use lotstream_engine::{Batch, Operation, Schedule, Time};
use unicode_width::UnicodeWidthStr;

use super::axis;
use super::layout::{Layout, Pool};
use super::signs::IdleSign;
use crate::page::Terminal;
use crate::words::{shorten, spoken_moment, wrap};

const IDLE: char = '.';
const SETUP: char = '=';
const CLOSED: char = ' ';
const BROKEN: char = '!';
const LOAD: char = '[';
/// More of a resource than a digit can say.
const MANY: char = '*';
const ASSEMBLY: char = '#';
const ASSEMBLY_ROW: &str = "assembly";
const LETTERS: usize = 26;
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
    name: String,
    samples: Vec<Mark>,
    origin: Time,
    horizon: Time,
}

impl Row {
    fn range(&self, from: Time, to: Time) -> Range<usize> {
        let index = |time: Time| {
            let share = (time - self.origin).as_f64() / (self.horizon - self.origin).as_f64();
            ((share * self.samples.len() as f64).round() as usize).min(self.samples.len())
        };
        index(from)..index(to)
    }

    fn paint(&mut self, from: Time, to: Time, mark: Mark) {
        let range = self.range(from, to);
        self.samples[range].fill(mark);
    }

    /// A bracket, and then the members in turn, column by column. A block of one column has no room for the bracket.
    fn paint_load(&mut self, from: Time, to: Time, members: &[Mark]) {
        let range = self.range(from, to);
        let first_column = (range.start + SAMPLES / 2) / SAMPLES;
        let has_bracket = range.len() >= 2 * SAMPLES;
        for sample in range {
            let column = (sample / SAMPLES).saturating_sub(first_column);
            self.samples[sample] = match column.checked_sub(usize::from(has_bracket)) {
                Some(turn) => members[turn % members.len()],
                None => Mark::plain(LOAD),
            };
        }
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

/// Sublots take turns at upper and lower case, so that neighbours stay apart.
fn letter(series: usize, sublot: usize) -> char {
    let first = if sublot.is_multiple_of(2) { b'A' } else { b'a' };
    char::from(first + (series % LETTERS) as u8)
}

struct Chart<'a> {
    schedule: &'a Schedule,
    layout: Layout<'a>,
    terminal: Terminal,
    horizon: Time,
    /// The numbers of lanes and of resources that are shown.
    lanes: usize,
    pools: usize,
    name_columns: usize,
    time_columns: usize,
}

impl<'a> Chart<'a> {
    fn new(schedule: &'a Schedule, terminal: Terminal, most_rows: usize) -> Chart<'a> {
        let layout = Layout::new(schedule);
        let lanes = layout.lanes.len().min(most_rows);
        let pools = layout.pools.len().min(most_rows);
        let names = layout.lanes[..lanes].iter().map(|lane| &lane.name);
        let names = names.chain(layout.pools[..pools].iter().map(|pool| &pool.name));
        let widest = names.map(|name| name.width()).fold(ASSEMBLY_ROW.len(), usize::max);
        let name_columns = widest.min((terminal.columns / 4).max(8));
        let time_columns = terminal.columns.saturating_sub(name_columns + " ||".len()).clamp(8, 1000);
        let horizon = schedule.makespan().max(layout.origin + Time::from_ticks(1));
        Chart { schedule, layout, terminal, horizon, lanes, pools, name_columns, time_columns }
    }

    fn idle_row(&self, name: &str) -> Row {
        Row {
            name: shorten(name, self.name_columns),
            samples: vec![Mark::plain(IDLE); self.time_columns * SAMPLES],
            origin: self.layout.origin,
            horizon: self.horizon,
        }
    }

    fn mark(&self, operation: &Operation) -> Mark {
        Mark::of_sublot(self.layout.series(operation.id().part), operation.id().sublot)
    }

    fn members(&self, batch: &Batch) -> Vec<Mark> {
        batch.operations.iter().map(|&member| self.mark(&self.schedule.operations()[member])).collect()
    }

    fn machine_rows(&self) -> Vec<Row> {
        let lanes = &self.layout.lanes[..self.lanes];
        let mut rows: Vec<Row> = lanes.iter().map(|lane| self.idle_row(&lane.name)).collect();
        for operation in self.schedule.operations() {
            let Some(row) = rows.get_mut(self.layout.lane(operation)) else { continue };
            row.paint(operation.setup_start(), operation.start(), Mark::plain(SETUP));
            row.paint(operation.start(), operation.end(), self.mark(operation));
        }
        for batch in &self.layout.batches.all {
            let first = self.layout.batches.first(batch);
            if let Some(row) = rows.get_mut(self.layout.lane(first)) {
                row.paint_load(first.start(), first.end(), &self.members(batch));
            }
        }
        // Pauses are painted last, as they lie within the operations that they interrupt.
        for ((row, lane), standstills) in rows.iter_mut().zip(lanes).zip(&self.layout.standstills) {
            for standstill in standstills {
                row.paint(standstill.from, standstill.to, Mark::plain(IdleSign::of(standstill.reason).letter));
            }
            for (from, to) in self.layout.broken(lane, self.horizon) {
                row.paint(from, to, Mark::plain(BROKEN));
            }
            for (from, to) in self.layout.closed(lane, self.horizon) {
                row.paint(from, to, Mark::plain(CLOSED));
            }
        }
        rows
    }

    fn pool_row(&self, pool: &Pool) -> Row {
        let mut row = self.idle_row(&pool.name);
        for level in &pool.levels {
            row.paint(
                level.from,
                level.to,
                Mark::plain(char::from_digit(level.held.ceil() as u32, 10).unwrap_or(MANY)),
            );
        }
        for (from, to) in self.layout.away(pool, self.horizon) {
            row.paint(from, to, Mark::plain(CLOSED));
        }
        row
    }

    /// `None` if no assembly takes time.
    fn assembly_row(&self) -> Option<Row> {
        let jobs = self.schedule.jobs();
        if jobs.iter().all(|job| job.completed <= job.assembly_start.max(self.layout.origin)) {
            return None;
        }
        let mut row = self.idle_row(ASSEMBLY_ROW);
        for job in jobs {
            let mark = if self.layout.by_part { Mark::plain(ASSEMBLY) } else { Mark::of_sublot(job.product, 0) };
            row.paint(job.assembly_start, job.completed, mark);
        }
        Some(row)
    }

    /// Each label starts at its time, unless it would touch the one before or pass the edge.
    fn time_axis(&self) -> String {
        const COLUMNS_A_LABEL: usize = 11;
        let origin = self.name_columns + " |".len();
        let mut line = String::new();
        for (time, label) in axis::marks(self.schedule.shop(), self.horizon, self.time_columns / COLUMNS_A_LABEL) {
            let share = (time - self.layout.origin).as_f64() / (self.horizon - self.layout.origin).as_f64();
            let column = origin + (share * self.time_columns as f64) as usize;
            if column > line.len() && column + label.len() <= self.terminal.columns {
                line = format!("{line:column$}{label}");
            }
        }
        line
    }

    fn legend(&self, rows: &[Row]) -> String {
        let names = self.layout.series_names();
        let series = names.iter().take(LETTERS).enumerate().map(|(series, name)| {
            let sign = tinted(letter(series, 0).to_string(), Some(series), self.terminal.colour);
            let name = shorten(name, self.terminal.columns.saturating_sub(2));
            (format!("{sign} {name}"), name.width() + 2)
        });
        let is_shown = |sign: char| rows.iter().any(|row| row.samples.contains(&Mark::plain(sign)));
        let notes = [
            (names.len() > LETTERS, "(letters repeat)"),
            (self.schedule.operations().iter().any(|operation| operation.id().sublot > 0), "Aa sublots in turn"),
            (is_shown(SETUP), "= setup"),
            (is_shown(LOAD), "[AB a load, its members in turn"),
            (is_shown(IDLE), ". idle"),
            (is_shown(BROKEN), "! broken down"),
            (is_shown(CLOSED), "(blank) closed"),
            (self.pools > 0, "1-9 in use, rounded up"),
            (is_shown(MANY), "* over 9 in use"),
        ];
        let mut notes: Vec<String> = notes.iter().filter(|note| note.0).map(|note| note.1.to_owned()).collect();
        let idle: BTreeSet<IdleSign> =
            self.layout.standstills.iter().flatten().map(|one| IdleSign::of(one.reason)).collect();
        notes.extend(
            idle.iter().filter(|sign| is_shown(sign.letter)).map(|sign| format!("{} {}", sign.letter, sign.meaning)),
        );
        if self.layout.origin > Time::ZERO {
            notes.push(format!("(from now, {})", spoken_moment(self.schedule.shop(), self.layout.origin)));
        }
        let notes = notes.iter().map(|note| (note.clone(), note.width()));
        wrap(series.chain(notes), "   ", self.terminal.columns)
    }
}

pub(crate) fn text(schedule: &Schedule, terminal: Terminal, most_rows: usize) -> String {
    let chart = Chart::new(schedule, terminal, most_rows);
    let mut rows = chart.machine_rows();
    rows.extend(chart.assembly_row());
    rows.extend(chart.layout.pools[..chart.pools].iter().map(|pool| chart.pool_row(pool)));

    let mut text = String::new();
    for row in &rows {
        let padding = " ".repeat(chart.name_columns.saturating_sub(row.name.width()));
        text += &format!("{}{padding} |{}|\n", row.name, row.show(terminal.colour));
    }
    let hidden = chart.layout.lanes.len() - chart.lanes + chart.layout.pools.len() - chart.pools;
    if hidden > 0 {
        text += &format!("… and {hidden} more; -o plan.html shows them all\n");
    }
    format!("{text}{}\n{}\n", chart.time_axis(), chart.legend(&rows))
}
