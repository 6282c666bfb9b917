//! Every event and decision of a simulation, as text or as JSON Lines.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use lotstream_engine::{Decision, Event, Floor, Observer, OperationId, Priority, Shop, Status, Time};
use lotstream_scenarios::internal::printable;
use serde::Serialize;

use crate::json::{Exact, Number};
use crate::words::{arrival_of, job_label, moment, number, operation_name, unit_name};

/// The text shows this many of a decision's candidates. JSON Lines has them all.
const SHOWN_CANDIDATES: usize = 10;

/// What to keep of a trace.
#[derive(Clone, Debug)]
pub struct TraceFilter {
    /// Indices of machines. With any, events of no machine are left out.
    pub machines: Vec<usize>,
    /// The span of time.
    pub span: RangeInclusive<Time>,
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
}

#[derive(Serialize)]
struct Named<'a> {
    product: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    arrival: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    part: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sublot: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    step: Option<usize>,
}

#[derive(Serialize)]
struct Ranked<'a> {
    #[serde(flatten)]
    operation: Named<'a>,
    priority: Number,
    tie_break: Number,
}

#[derive(Serialize)]
struct Choice<'a> {
    unit: usize,
    setup: Exact,
    setup_shared: bool,
    candidates: Vec<Ranked<'a>>,
}

#[derive(Serialize)]
struct Line<'a> {
    time: Exact,
    event: &'static str,
    u: usize,
    v: usize,
    w: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    machine: Option<&'a str>,
    #[serde(flatten)]
    subject: Named<'a>,
    #[serde(flatten)]
    choice: Option<Choice<'a>>,
}

/// What an event is about.
enum Subject {
    Job(usize, Option<usize>),
    Operation(OperationId, usize),
}

impl<'a, W: Write> Trace<'a, W> {
    /// Writes to `writer`.
    pub fn new(shop: &'a Shop, filter: &'a TraceFilter, style: TraceStyle, writer: W) -> Self {
        Trace { shop, filter, style, writer: Ok(writer) }
    }

    /// Flushes, and gives the first error if there was one.
    pub fn finish(self) -> io::Result<()> {
        self.writer?.flush()
    }

    fn product_of(&self, job: usize) -> (usize, Option<usize>) {
        let product = self.shop.products().partition_point(|product| product.jobs().end <= job);
        (product, arrival_of(self.shop, product, job))
    }

    fn named(&self, job: usize, part: Option<usize>, id: Option<OperationId>) -> Named<'a> {
        let (product, arrival) = self.product_of(job);
        Named {
            product: self.shop.products()[product].name(),
            arrival: arrival.map(|arrival| arrival + 1),
            part: part.map(|part| self.shop.parts()[part].name()),
            sublot: id.map(|id| id.sublot + 1),
            step: id.map(|id| id.step + 1),
        }
    }

    fn json(
        &self,
        event: &'static str,
        subject: &Subject,
        decision: Option<&Decision<'_>>,
        floor: &Floor<'_>,
    ) -> io::Result<String> {
        let operation = |id: OperationId| self.named(id.job, Some(id.part), Some(id));
        let ranked = |&(id, priority): &(OperationId, Priority)| Ranked {
            operation: operation(id),
            priority: Number(priority.value()),
            tie_break: Number(priority.tie_break()),
        };
        let (subject, machine) = match *subject {
            Subject::Job(job, part) => (self.named(job, part, None), None),
            Subject::Operation(id, machine) => (operation(id), Some(self.shop.machines()[machine].name())),
        };
        let choice = decision.map(|decision| Choice {
            unit: decision.unit + 1,
            setup: Exact(decision.setup),
            setup_shared: decision.setup_shared,
            candidates: decision.candidates.iter().map(ranked).collect(),
        });
        let [u, v, w] = counts(floor);
        Ok(serde_json::to_string(&Line { time: Exact(floor.now()), event, u, v, w, machine, subject, choice })?)
    }

    fn text(&self, event: &str, subject: &Subject, decision: Option<&Decision<'_>>, floor: &Floor<'_>) -> String {
        let shop = self.shop;
        let what = match (subject, decision) {
            (_, Some(decision)) => {
                let setup = match decision.setup {
                    _ if decision.setup_shared => "setup shared".to_owned(),
                    Time::ZERO => "no setup".to_owned(),
                    setup => format!("setup {setup}"),
                };
                format!(
                    "{} on {}, {setup}",
                    operation_name(shop, decision.chosen),
                    unit_name(shop, decision.machine, decision.unit)
                )
            }
            (&Subject::Operation(id, machine), _) => {
                format!("{} at {}", operation_name(shop, id), printable(shop.machines()[machine].name()))
            }
            (&Subject::Job(job, part), _) => {
                let (product, arrival) = self.product_of(job);
                job_label(shop, product, arrival)
                    + &part.map_or(String::new(), |part| format!("/{}", printable(shop.parts()[part].name())))
            }
        };
        let [u, v, w] = counts(floor);
        let lead = format!("{:>8}  U {u:<4} V {v:<4} W {w:<4} ", moment(shop, floor.now()));
        let (mut text, indent) = (format!("{lead}{event:<9} {what}"), lead.len() + 8);
        let candidates = decision.map_or(&[][..], |decision| decision.candidates);
        for (rank, &(id, priority)) in candidates.iter().enumerate().take(SHOWN_CANDIDATES) {
            let tie_break = if priority.tie_break() == 0.0 {
                String::new()
            } else {
                format!(", then {}", number(priority.tie_break(), 6))
            };
            let mark = if rank == 0 { '>' } else { ' ' };
            text += &format!(
                "\n{:indent$}{mark} {}: priority {}{tie_break}",
                "",
                operation_name(shop, id),
                number(priority.value(), 6)
            );
        }
        if candidates.len() > SHOWN_CANDIDATES {
            text += &format!("\n{:indent$}  … and {} more", "", candidates.len() - SHOWN_CANDIDATES);
        }
        text
    }
}

fn counts(floor: &Floor<'_>) -> [usize; 3] {
    [Status::Blocked, Status::Ready, Status::Done].map(|status| floor.count(status))
}

impl<W: Write> Observer for Trace<'_, W> {
    fn observe(&mut self, event: &Event<'_>, floor: &Floor<'_>) {
        let (name, subject, decision) = match event {
            &Event::Released { job, .. } => ("released", Subject::Job(job, None), None),
            &Event::Queued { operation, machine, .. } => ("queued", Subject::Operation(operation, machine), None),
            Event::Started(decision) => {
                ("started", Subject::Operation(decision.chosen, decision.machine), Some(decision))
            }
            &Event::Finished { operation, machine, .. } => ("finished", Subject::Operation(operation, machine), None),
            &Event::Kitted { job, part, .. } => ("kitted", Subject::Job(job, part), None),
            &Event::Completed { job, .. } => ("completed", Subject::Job(job, None), None),
            _ => return,
        };
        let on_machine = self.filter.machines.is_empty()
            || matches!(subject, Subject::Operation(_, machine) if self.filter.machines.contains(&machine));
        if !on_machine || !self.filter.span.contains(&floor.now()) || self.writer.is_err() {
            return;
        }
        let line = match self.style {
            TraceStyle::Text => Ok(self.text(name, &subject, decision, floor)),
            TraceStyle::JsonLines => self.json(name, &subject, decision, floor),
        };
        if let Ok(writer) = &mut self.writer
            && let Err(error) = line.and_then(|line| writeln!(writer, "{line}"))
        {
            self.writer = Err(error);
        }
    }
}
