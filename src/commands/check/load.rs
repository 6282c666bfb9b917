//! The work on each machine and resource against the time that it is open, before anything is scheduled.

use lotstream_report::internal::{Exact, Number, Page, number};
use serde::Serialize;

use super::words::{first_rows, moment, unit};
use super::work::{Work, Workload, due_dates};
use crate::{Resource, Shop, Splits, Time};

#[derive(Serialize)]
pub(super) struct Load {
    /// The end of the time that the work is set against.
    until: Exact,
    /// Whether that is the last due date, and not the lower bound on the makespan.
    until_is_due: bool,
    machines: Vec<Usage>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    resources: Vec<Usage>,
}

/// Of a machine, or of a resource, whose units are its `count`.
#[derive(Serialize)]
struct Usage {
    name: String,
    units: usize,
    run: Number,
    setup: Number,
    /// Of all its units, from `now` on.
    open: Number,
    /// `None` if it is never open.
    load: Option<Number>,
    peak: Option<Peak>,
}

/// The due date by which the work that is due is the greatest share of the open time.
#[derive(Clone, Copy, Serialize)]
struct Peak {
    due: Exact,
    load: Number,
}

/// More gaps than this in a resource's hours are not gone through, but taken to go on as they began.
const MOST_GAPS: usize = 1_000_000;

/// The open time of a resource from 0 to any time up to a limit.
struct Hours {
    /// Each gap, with the open time before it.
    gaps: Vec<(Time, Time, f64)>,
}

impl Hours {
    fn new(resource: &Resource, limit: Time) -> Hours {
        let mut gaps = Vec::new();
        let mut closed = 0.0;
        for (from, to) in resource.closed().take_while(|&(from, _)| from < limit).take(MOST_GAPS) {
            gaps.push((from, to, from.as_f64() - closed));
            closed += (to.min(limit) - from).as_f64();
        }
        Hours { gaps }
    }

    fn before(&self, time: Time) -> f64 {
        let begun = self.gaps.partition_point(|&(from, ..)| from < time);
        match self.gaps[..begun].last() {
            None => time.as_f64(),
            Some(&(_, to, open)) if begun == MOST_GAPS && time > to => open * time.as_f64() / to.as_f64(),
            Some(&(_, to, open)) => open + (time.max(to) - to).as_f64(),
        }
    }
}

impl Usage {
    /// `open_before` is that of one unit, from time 0.
    fn new(
        name: &str,
        units: usize,
        open_before: impl Fn(Time) -> f64,
        mut work: Vec<Work>,
        (now, until): (Time, Time),
    ) -> Usage {
        let open = |time: Time| (open_before(time.max(now)) - open_before(now)) * units as f64;
        let share = |work: f64, time: Time| (open(time) > 0.0).then(|| Number(work / open(time)));
        let run: f64 = work.iter().map(|work| work.run).sum();
        let setup: f64 = work.iter().map(|work| work.setup).sum();

        work.sort_by_key(|work| work.due);
        let mut due_so_far = 0.0;
        let mut peak: Option<Peak> = None;
        for work in &work {
            let Some(due) = work.due else { continue };
            due_so_far += work.run + work.setup;
            if let Some(load) = share(due_so_far, due).filter(|load| peak.is_none_or(|peak| load.0 > peak.load.0)) {
                peak = Some(Peak { due: Exact(due), load });
            }
        }
        Usage {
            name: name.to_owned(),
            units,
            run: Number(run),
            setup: Number(setup),
            open: Number(open(until)),
            load: share(run + setup, until),
            peak,
        }
    }

    /// Work on a machine that is never open comes first.
    fn pressure(&self) -> f64 {
        let when_closed = if self.run.0 + self.setup.0 > 0.0 { f64::INFINITY } else { 0.0 };
        self.load.map_or(when_closed, |load| load.0)
    }
}

impl Load {
    pub fn new(shop: &Shop, splits: &Splits, lower_bound: Time) -> Load {
        let dues = due_dates(shop);
        let last_due = dues.iter().flatten().copied().max().filter(|&due| due > shop.now());
        let until = last_due.unwrap_or(lower_bound);
        let span = (shop.now(), until);
        let work = Workload::new(shop, splits, &dues);
        let machines = shop.machines().iter().zip(work.machines).map(|(machine, work)| {
            Usage::new(machine.name(), machine.count(), |time| machine.open_before(time).as_f64(), work, span)
        });
        let resources = shop.resources().iter().zip(work.resources).map(|(resource, work)| {
            let hours = Hours::new(resource, until.max(shop.now()));
            Usage::new(resource.name(), resource.count(), |time| hours.before(time), work, span)
        });
        Load {
            until: Exact(until),
            until_is_due: last_due.is_some(),
            machines: machines.collect(),
            resources: resources.collect(),
        }
    }

    fn table(&self, shop: &Shop, page: &mut Page, titles: [&str; 2], loads: &[Usage]) {
        let per_cent = |load: Number| format!("{:.0}%", 100.0 * load.0);
        let mut loads: Vec<&Usage> = loads.iter().collect();
        loads.sort_by(|a, b| b.pressure().total_cmp(&a.pressure()));
        let mut headers = vec![titles[0], titles[1], ">Run", ">Setup", ">Open", ">Load"];
        if self.until_is_due {
            headers.extend([">Peak", "Due by"]);
        }
        let row = |usage: &&Usage| {
            let mut cells = vec![usage.name.clone(), usage.units.to_string()];
            cells.extend([usage.run, usage.setup, usage.open].map(|time| number(time.0, 1)));
            cells.push(usage.load.map_or("closed".to_owned(), per_cent));
            cells.extend(usage.peak.iter().flat_map(|peak| [per_cent(peak.load), moment(shop, peak.due.0)]));
            cells.resize(headers.len(), String::new());
            cells
        };
        first_rows(page, &headers, loads.iter().map(row));
    }

    pub fn show(&self, shop: &Shop, page: &mut Page) {
        let from = if shop.now() > Time::ZERO { " from now" } else { "" };
        let end = if self.until_is_due { "the last due date" } else { "the lower bound" };
        page.heading(&format!("Load{from} until {end}, {}{}", moment(shop, self.until.0), unit(shop)));
        self.table(shop, page, ["Machine", ">Units"], &self.machines);
        page.text("Each lot counts one setup at each step, and is spread evenly over alternative machines.");
        if shop.machines().iter().any(|machine| machine.capacity().is_some()) {
            page.text("On a batch machine, a sublot counts by the share of a load that it fills.");
        }
        if !self.resources.is_empty() {
            self.table(shop, page, ["Resource", ">Count"], &self.resources);
            page.text("Each need counts by its amount, and is spread evenly over its alternatives.");
        }
        if self.until_is_due {
            page.text(
                "The peak is the greatest share of the open time until a due date that the work due by then needs.",
            );
        }
    }
}
