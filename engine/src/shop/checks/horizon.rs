//! Refuses a shop in which some split, order or draw could run past the end of the clock, so that
//! the hot loops need to check nothing.
//!
//! The worst case is taken: one operation at a time, each piece a sublot with its longest setup and
//! longest draw, and a wait for the next shift before every setup and run. The sums are in floating
//! point, which cannot overflow itself.

use super::limits::MAX_OPERATIONS;
use crate::constraints::calendar::Calendar;
use crate::model::distribution::Distribution;
use crate::model::ids::{Id, MachineId, Table};
use crate::model::problem::{Place, ShopError};
use crate::model::review::Review;
use crate::model::time::Time;
use crate::shop::part::Part;
use crate::shop::product::Product;
use crate::shop::step::{Choice, Step};
use crate::shop::tables::{Shop, Tables};

/// Each breakdown is drawn on its own, so their number bounds the time that a run takes.
const MAX_BREAKDOWNS: f64 = 1e8;

/// A time at its very worst, which bounds the clock, and as it usually is, which counts the breakdowns.
#[derive(Clone, Copy, Default)]
struct Estimate {
    worst: f64,
    usual: f64,
}

impl Estimate {
    fn max(self, other: Estimate) -> Estimate {
        Estimate { worst: self.worst.max(other.worst), usual: self.usual.max(other.usual) }
    }
}

struct Horizon<'a> {
    shop: &'a Tables,
    longest_changeover: Table<MachineId, Time>,
    /// From when on all work is there, and every week is the usual one.
    start: Estimate,
    work: Estimate,
}

pub fn horizon(shop: &Shop) -> Result<(), ShopError> {
    let mut review = Review::new(shop.spec());
    let mut horizon = Horizon::new(shop.tables());
    for (index, product) in shop.products().iter().enumerate() {
        horizon.add_product(product);
        if horizon.start.worst + horizon.work.worst > Time::MAX.as_f64() {
            let cause =
                format!("with `{}` the times could add up to more than the clock holds, {}", product.name, Time::MAX);
            let remedy = "give the times in a larger unit, or lower `quantity` or `max_sublots`";
            review.report(Place::default().item("products", index), cause, remedy);
            return review.verdict();
        }
    }
    for (id, machine) in shop.tables().machines.entries() {
        let Some(spec) = machine.breakdowns else { continue };
        let cycles = (horizon.start.usual + horizon.work.usual) / (spec.between.mean() + spec.repair.mean());
        if cycles * machine.count() as f64 > MAX_BREAKDOWNS {
            let cause = format!("`{}` could break down more than 100 million times in one run", machine.name);
            let place = Place::default().item("machines", id.index()).field("breakdowns");
            review.report(place, cause, "lengthen `between`, or model such short stops with `vary`");
            break;
        }
    }
    review.verdict()
}

impl<'a> Horizon<'a> {
    fn new(shop: &'a Tables) -> Horizon<'a> {
        let calendars = shop
            .machines
            .iter()
            .map(|machine| &machine.calendar)
            .chain(shop.resources.iter().map(|pool| &pool.calendar));
        let usual_from =
            calendars.map(Calendar::usual_from).chain(shop.pins.iter().map(|pin| pin.at)).max().unwrap_or_default();
        Horizon {
            shop,
            longest_changeover: shop
                .machines
                .iter()
                .map(|machine| machine.changeovers.times().max().unwrap_or_default())
                .collect(),
            start: Estimate { worst: usual_from.as_f64(), usual: 0.0 },
            work: Estimate::default(),
        }
    }

    fn add_product(&mut self, product: &Product) {
        let jobs = product.jobs.len() as f64;
        let parts = &self.shop.parts[product.parts];
        let release = parts.iter().map(|part| part.release).fold(product.release, Time::max).as_f64();
        let last_arrival =
            |interval: fn(&Distribution) -> f64| release + product.every.as_ref().map_or(0.0, interval) * jobs;
        self.start = self.start.max(Estimate {
            worst: last_arrival(Distribution::ceiling).max(product.calendar.usual_from().as_f64()),
            usual: last_arrival(Distribution::mean),
        });
        let assembly = product.assembly.as_f64() * product.calendar.slowdown();
        self.work.worst += jobs * (assembly + product.calendar.longest_wait().as_f64());
        for part in parts {
            let sublots =
                f64::from(part.limits.most_sublots()).min(MAX_OPERATIONS as f64 / jobs / part.steps.len() as f64);
            for step in self.shop.route(part) {
                let on_each = self.shop.choices_of(step).iter().map(|choice| self.time_on(part, sublots, step, choice));
                let slowest = on_each.fold(Estimate::default(), Estimate::max);
                let transfer = step.transfer.duration().as_f64();
                self.work.worst += jobs * (slowest.worst + transfer * sublots);
                self.work.usual += jobs * (slowest.usual + transfer);
            }
        }
    }

    /// The time that one step of a whole lot takes on one machine.
    fn time_on(&self, part: &Part, sublots: f64, step: &Step, choice: &Choice) -> Estimate {
        let machine = &self.shop.machines[choice.machine];
        let vary = self.shop.variation(step);
        let setup = choice.setup.max(self.longest_changeover[choice.machine]).as_f64();
        let drawn = self.shop.products[part.product].routes.and_then(|routes| routes.per_unit);
        let pieces = |draw: fn(&Distribution) -> f64| {
            drawn.as_ref().map_or(0.0, draw).max(choice.per_unit.as_f64()) * f64::from(part.quantity())
        };
        let per_sublot = step.per_sublot.as_f64();

        let longest_run =
            (pieces(Distribution::ceiling) + per_sublot * sublots) * vary.map_or(1.0, |vary| vary.ceiling().max(1.0));
        let longest_repair = machine.breakdowns.map_or(0.0, |spec| spec.repair.ceiling());
        let worst_outage = machine.breakdowns.map_or(0.0, |spec| longest_repair / spec.between.mean());
        let open_time = (longest_run + setup * sublots) * (1.0 + worst_outage) + longest_repair * sublots;
        let waits_for_shifts = 2.0 * sublots * machine.calendar.longest_wait().as_f64();

        let usual_outage = machine.breakdowns.map_or(0.0, |spec| spec.repair.mean() / spec.between.mean());
        Estimate {
            worst: open_time * choice.needs.map_or(machine.slowdown(), |needs| self.shop.needs[needs].slowdown)
                + waits_for_shifts,
            usual: (pieces(Distribution::mean) + per_sublot + setup)
                * vary.map_or(1.0, Distribution::mean)
                * (1.0 + usual_outage),
        }
    }
}
