//! Writes a trace as the simulation goes.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use lotstream_engine::{Event, Floor, Observer, Shop, Time};

use super::entry::{Entry, Progress, Subject, Unranked};
use super::{json, text};

/// What to keep of a trace.
#[derive(Clone, Debug)]
pub struct TraceFilter {
    /// Indices of machines. With any, events of no machine are left out.
    pub machines: Vec<usize>,
    /// The span of time.
    pub span: RangeInclusive<Time>,
}

impl TraceFilter {
    fn keeps(&self, subject: Subject, now: Time) -> bool {
        let on_machine =
            self.machines.is_empty() || subject.machine().is_some_and(|machine| self.machines.contains(&machine));
        on_machine && self.span.contains(&now)
    }
}

/// The form of a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TraceStyle {
    /// For reading.
    Text,
    /// One JSON object a line.
    JsonLines,
}

/// An observer that writes as the simulation goes.
pub struct Trace<'a, W> {
    shop: &'a Shop,
    filter: &'a TraceFilter,
    style: TraceStyle,
    /// The first error ends the writing.
    writer: io::Result<W>,
    /// The machine and the unit on which the last event began an operation, if it did.
    last_start: Option<(usize, usize)>,
}

impl<'a, W: Write> Trace<'a, W> {
    /// Writes to `writer`.
    pub fn new(shop: &'a Shop, filter: &'a TraceFilter, style: TraceStyle, writer: W) -> Self {
        Trace { shop, filter, style, writer: Ok(writer), last_start: None }
    }

    /// Flushes, and gives the first error if there was one.
    pub fn finish(self) -> io::Result<()> {
        self.writer?.flush()
    }
}

impl<W: Write> Observer for Trace<'_, W> {
    fn observe(&mut self, event: &Event<'_>, floor: &Floor<'_>) {
        let Ok(writer) = &mut self.writer else { return };
        let Some(mut entry) = Entry::of(event).filter(|entry| self.filter.keeps(entry.subject, floor.now())) else {
            return;
        };
        let start = entry.decision.map(|decision| (decision.machine, decision.unit));
        let follows_at_once = std::mem::replace(&mut self.last_start, start) == start;
        entry.unranked = entry.decision.and_then(|decision| Unranked::of(self.shop, decision, follows_at_once));
        let progress = Progress::of(floor);
        let line = match self.style {
            TraceStyle::Text => Ok(text::lines(self.shop, &entry, &progress)),
            TraceStyle::JsonLines => json::line(self.shop, &entry, &progress).map_err(io::Error::from),
        };
        if let Err(error) = line.and_then(|line| writeln!(writer, "{line}")) {
            self.writer = Err(error);
        }
    }
}
