//! Which events of a run are traced, and where to.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use clap::Args;
use lotstream_report::internal::{Trace, TraceFilter, TraceStyle};

use crate::cli::failure::Failure;
use crate::cli::{Context, files, terminal};
use crate::{Rule, Shop, Simulator, Time, UnknownName};

#[derive(Args)]
pub(super) struct TraceOptions {
    /// Show every event and decision
    #[arg(long)]
    trace: bool,
    /// Trace only this machine. Repeatable
    #[arg(long, value_name = "NAME")]
    trace_machine: Vec<String>,
    /// Trace only from this time or date on
    #[arg(long, value_name = "TIME")]
    trace_from: Option<String>,
    /// Trace only up to this time or date
    #[arg(long, value_name = "TIME")]
    trace_to: Option<String>,
}

fn moment(shop: &Shop, flag: &str, text: Option<&str>) -> Result<Option<Time>, Failure> {
    let read = |text: &str| {
        let as_date = || Some(shop.clock()?.time(text.parse().ok()?));
        let remedy = "give a number, or a date such as \"2027-01-04 06:00\" if the scenario has a `start`";
        text.parse()
            .ok()
            .or_else(as_date)
            .ok_or_else(|| Failure::new(format!("{flag} `{text}` is no time in this scenario"), remedy))
    };
    text.map(read).transpose()
}

impl TraceOptions {
    fn filter(&self, shop: &Shop) -> Result<TraceFilter, Failure> {
        let names = || shop.machines().iter().map(|machine| machine.name());
        let index = |name: &String| {
            names().position(|known| known == name).ok_or_else(|| UnknownName::new("machine", name, names()))
        };
        let from = moment(shop, "--trace-from", self.trace_from.as_deref())?.unwrap_or(Time::ZERO);
        let to = moment(shop, "--trace-to", self.trace_to.as_deref())?.unwrap_or(Time::MAX);
        if to < from {
            return Err(Failure::new("the span to trace ends before it begins", "put --trace-to after --trace-from"));
        }
        Ok(TraceFilter { machines: self.trace_machine.iter().map(index).collect::<Result<_, _>>()?, span: from..=to })
    }

    /// Runs are repeatable, so each trace gets a run of its own.
    pub fn write(
        &self,
        context: &Context,
        simulator: &mut Simulator,
        rule: &dyn Rule,
        paths: &[PathBuf],
    ) -> Result<(), Failure> {
        let shop = simulator.shop().clone();
        let filter = self.filter(&shop)?;
        let mut write = |style: TraceStyle, writer: &mut dyn Write| {
            let mut trace = Trace::new(&shop, &filter, style, BufWriter::new(writer));
            simulator.observe(rule, &mut trace);
            trace.finish()
        };
        for path in paths {
            files::stream(path, |file| write(TraceStyle::JsonLines, file))?;
        }
        let is_narrowed = !self.trace_machine.is_empty() || self.trace_from.is_some() || self.trace_to.is_some();
        let is_printed = paths.is_empty() && (self.trace || is_narrowed);
        if !is_printed {
            return Ok(());
        }
        if context.shared.json {
            return terminal::printed(write(TraceStyle::Text, &mut io::stderr()));
        }
        terminal::printed(write(TraceStyle::Text, &mut io::stdout()))?;
        terminal::print("\n")
    }
}
