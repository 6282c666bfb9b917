//! The work on each machine against the time that it is open, before anything is scheduled.

use lotstream_engine::internal::Id;
use lotstream_report::internal::{Exact, Number, Page, number};
use serde::Serialize;

use super::words::{first_rows, moment, unit};
use crate::{Machine, Moment, Shop, Splits, Time};

#[derive(Serialize)]
pub(super) struct Load {
    /// The end of the time that the work is set against.
    until: Exact,
    /// Whether that is the last due date, and not the lower bound on the makespan.
    until_is_due: bool,
    machines: Vec<MachineLoad>,
}

#[derive(Serialize)]
struct MachineLoad {
    name: String,
    units: usize,
    run: Number,
    setup: Number,
    /// Of all its units.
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

/// One step's share of a machine.
#[derive(Clone)]
struct Work {
    run: f64,
    setup: f64,
    due: Option<Time>,
}

/// Of each product. A stream of arrivals has no one date.
fn due_dates(shop: &Shop) -> Vec<Option<Time>> {
    let time = |moment: Moment| match moment {
        Moment::At(time) => Some(time),
        Moment::Date(date) => shop.clock().map(|clock| clock.time(date)),
    };
    let products = shop.spec().products.iter();
    products.map(|product| product.due.filter(|_| product.arrivals.is_none()).and_then(time)).collect()
}

/// For each machine. A lot pays one setup at each step, and is spread evenly over the step's alternatives.
fn work(shop: &Shop, splits: &Splits, dues: &[Option<Time>]) -> Vec<Vec<Work>> {
    let tables = shop.tables();
    let mut work = vec![Vec::new(); shop.machines().len()];
    for (part, sizes) in shop.parts().iter().zip(splits.iter()) {
        let lots = shop.products()[part.product()].jobs().len() as f64;
        for step in tables.route(part) {
            let choices = tables.choices_of(step);
            let share = lots / choices.len() as f64;
            for choice in choices {
                let run =
                    choice.per_unit.times(part.quantity()).as_f64() + step.per_sublot.as_f64() * sizes.len() as f64;
                let own = Work { run: share * run, setup: share * choice.setup.as_f64(), due: dues[part.product()] };
                work[choice.machine.index()].push(own);
            }
        }
    }
    work
}

impl MachineLoad {
    fn new(machine: &Machine, mut work: Vec<Work>, until: Time) -> MachineLoad {
        let open = |time: Time| machine.open_before(time.max(Time::ZERO)).as_f64() * machine.count() as f64;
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
        MachineLoad {
            name: machine.name().to_owned(),
            units: machine.count(),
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
        let last_due = dues.iter().flatten().copied().max().filter(|&due| due > Time::ZERO);
        let until = last_due.unwrap_or(lower_bound);
        let machines = shop.machines().iter().zip(work(shop, splits, &dues));
        Load {
            until: Exact(until),
            until_is_due: last_due.is_some(),
            machines: machines.map(|(machine, work)| MachineLoad::new(machine, work, until)).collect(),
        }
    }

    pub fn show(&self, shop: &Shop, page: &mut Page) {
        let per_cent = |load: Number| format!("{:.0}%", 100.0 * load.0);
        let mut machines: Vec<&MachineLoad> = self.machines.iter().collect();
        machines.sort_by(|a, b| b.pressure().total_cmp(&a.pressure()));
        let mut headers = vec!["Machine", ">Units", ">Run", ">Setup", ">Open", ">Load"];
        if self.until_is_due {
            headers.extend([">Peak", "Due by"]);
        }
        let row = |machine: &&MachineLoad| {
            let mut cells = vec![machine.name.clone(), machine.units.to_string()];
            cells.extend([machine.run, machine.setup, machine.open].map(|time| number(time.0, 1)));
            cells.push(machine.load.map_or("closed".to_owned(), per_cent));
            cells.extend(machine.peak.iter().flat_map(|peak| [per_cent(peak.load), moment(shop, peak.due.0)]));
            cells.resize(headers.len(), String::new());
            cells
        };
        let end = if self.until_is_due { "the last due date" } else { "the lower bound" };
        page.heading(&format!("Load until {end}, {}{}", moment(shop, self.until.0), unit(shop)));
        first_rows(page, &headers, machines.iter().map(row));
        page.text("Each lot counts one setup at each step, and is spread evenly over alternative machines.");
        if self.until_is_due {
            page.text(
                "The peak is the greatest share of the open time until a due date that the work due by then needs.",
            );
        }
    }
}
