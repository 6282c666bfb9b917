use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use lotstream_report::internal::{Trace, TraceFilter, TraceStyle, snapshot_difference, snapshot_format};
use lotstream_scenarios::internal::{decode, read_bytes};

use crate::cli::failure::Failure;
use crate::cli::files;
use crate::cli::input::{self, RoutingOption};
use crate::cli::output::{Outputs, SCHEDULE_SUFFIXES};
use crate::cli::{Context, terminal};
use crate::{Chance, ReadError, Registry, Report, Rule, Schedule, Shop, Simulator, Split, Time, UnknownName};

/// Simulate a shop under a dispatch rule
#[derive(Args)]
#[command(after_help = "\
-o writes .html, .svg, .json, .csv, .tsv, .xlsx, .ron (the scenario as split), .snap, and .jsonl (the trace).

Examples:
  lotstream run shop.ron --rule spt --split equal:3
  lotstream run shop.ron --rule \"2*run_time + winq + next_run_time\"
  lotstream run shop.ron --trace --trace-machine lathe --trace-to 100
  lotstream run shop.ron --snapshot shop.snap --update")]
pub(crate) struct Run {
    /// A scenario, a spreadsheet or a benchmark file
    file: PathBuf,
    /// A rule's name, or a formula; `lotstream rules` lists both
    #[arg(long, default_value = Registry::DEFAULT_RULE, allow_hyphen_values = true)]
    rule: String,
    /// Split every part as whole, equal:N or size:N [default: as the file says]
    #[arg(long)]
    split: Option<Split>,
    #[command(flatten)]
    routing: RoutingOption,
    /// Compare the schedule with this file, and exit with 1 if it differs
    #[arg(long, value_name = "FILE")]
    snapshot: Option<PathBuf>,
    /// Write the snapshot instead of failing
    #[arg(long, requires = "snapshot")]
    update: bool,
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

impl Run {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let inputs: Vec<&PathBuf> = [&self.file].into_iter().chain(&self.snapshot).collect();
        let mut outputs = Outputs::prepare(context, &[SCHEDULE_SUFFIXES, &["jsonl"]].concat(), &inputs)?;
        if let Some(path) = self.snapshot.as_deref().filter(|_| self.update) {
            files::check_writable(path, &[&self.file])?;
        }
        let scenario = context.read(&self.file)?;
        let shop = &scenario.shop;
        let rule = context.rules_with(&scenario.formulas)?.rule(&self.rule)?;
        let splits = input::splits(shop, self.split.as_ref())?;
        outputs.check_rows(input::operation_count(shop, &splits), "operations")?;
        let mut simulator = Simulator::new(shop);
        simulator.set_splits(&splits)?;
        simulator.set_routing(self.routing.find(context)?);
        simulator.set_chance(Chance::new(context.shared.seed, 0));
        input::overloads(shop, &splits).iter().for_each(|warning| terminal::warn(warning));

        self.trace(context, &mut simulator, &*rule, &outputs.take("jsonl"))?;
        let schedule = simulator.simulate(&*rule).schedule();
        drop(simulator);
        let report = Report::new(schedule).by_rule(&self.rule, context.shared.seed);
        outputs.deliver_schedule(&scenario, &report)?;
        self.snapshot.as_deref().map_or(Ok(()), |path| self.compare(context, path, report.schedule()))
    }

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
    fn trace(
        &self,
        context: &Context,
        simulator: &mut Simulator,
        rule: &dyn Rule,
        files: &[PathBuf],
    ) -> Result<(), Failure> {
        let shop = simulator.shop().clone();
        let filter = self.filter(&shop)?;
        let mut write = |style: TraceStyle, writer: &mut dyn Write| {
            let mut trace = Trace::new(&shop, &filter, style, BufWriter::new(writer));
            simulator.observe(rule, &mut trace);
            trace.finish()
        };
        for path in files {
            files::stream(path, |file| write(TraceStyle::JsonLines, file))?;
        }
        let is_narrowed = !self.trace_machine.is_empty() || self.trace_from.is_some() || self.trace_to.is_some();
        match (files.is_empty() && (self.trace || is_narrowed), context.shared.json) {
            (false, _) => Ok(()),
            (true, true) => terminal::printed(write(TraceStyle::Text, &mut io::stderr())),
            (true, false) => {
                terminal::printed(write(TraceStyle::Text, &mut io::stdout())).and_then(|()| terminal::print("\n"))
            }
        }
    }

    fn compare(&self, context: &Context, path: &Path, schedule: &Schedule) -> Result<(), Failure> {
        let say = |text: &str| {
            if !context.shared.json {
                return terminal::print(&format!("\n{text}\n"));
            }
            terminal::tell(text);
            Ok(())
        };
        let current = crate::snapshot(schedule);
        let name = lotstream_scenarios::internal::printable(&path.display().to_string());
        let stored = path
            .exists()
            .then(|| decode(read_bytes(path)?, None).map_err(|flaw| ReadError::new(&name, flaw)))
            .transpose()?;
        if let Some(Err(format)) = stored.as_ref().map(|(stored, _)| snapshot_format(stored)) {
            return Err(Failure::in_file(
                path,
                format!("the snapshot is in format {format}, which is newer than this lotstream"),
                "install a newer lotstream",
            ));
        }
        match stored.map(|(stored, _)| snapshot_difference(&stored, &current)) {
            Some(None) => say(&format!("The schedule matches {name}.")),
            _ if self.update => files::write(path, current.as_bytes()).and_then(|()| say(&format!("Updated {name}."))),
            None => {
                say(&format!("There is no snapshot {name} yet. Add --update to write it.")).and(Err(Failure::Check))
            }
            Some(Some(difference)) => {
                say(&format!("{difference}\nThe schedule differs from {name}. Add --update to accept it."))
                    .and(Err(Failure::Check))
            }
        }
    }
}
