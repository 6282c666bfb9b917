//! The limits that keep memory, the stack and the clock safe.

use super::{Checker, every_part};
use crate::problem::{Place, Problem, ShopError};
use crate::spec::PartSpec;
use crate::split::LotLimits;
use crate::{Distribution, Shop, Time};

/// The most operations after splitting and arrivals.
pub const MAX_OPERATIONS: u64 = 5_000_000;
/// How deep parts may be nested.
pub const MAX_DEPTH: usize = 32;
pub(super) const MAX_UNITS_PER_MACHINE: u32 = 1000;
pub(super) const MAX_CHOICES: usize = 1000;
const MAX_UNITS: u64 = 1_000_000;
/// Each breakdown is drawn on its own, so their number bounds the time that a run takes.
const MAX_BREAKDOWNS: f64 = 1e8;

impl Checker<'_> {
    pub(super) fn depth(&mut self) -> bool {
        /// The index at each level of the first part that lies too deep, innermost first.
        fn too_deep(parts: &[PartSpec], depth: usize) -> Option<Vec<usize>> {
            parts.iter().enumerate().find_map(|(index, part)| {
                let mut trail = if depth > MAX_DEPTH { Vec::new() } else { too_deep(&part.parts, depth + 1)? };
                trail.push(index);
                Some(trail)
            })
        }
        for (index, product) in self.spec.products.iter().enumerate() {
            if let Some(trail) = too_deep(&product.parts, 1) {
                let top = Place::default().item("products", index);
                let place = trail.iter().rev().fold(top, |place, &index| place.item("parts", index));
                let cause = format!("parts are nested deeper than the limit of {MAX_DEPTH}");
                self.report(place, cause, "join a part that has one component with it into one route");
            }
        }
        self.problems.is_empty()
    }

    pub(super) fn size(&mut self) {
        let mut operations = 0_u128;
        for (index, product) in self.spec.products.iter().enumerate() {
            let of_part = |part: &PartSpec| part.split.count(LotLimits::from(part)) as u128 * part.route.len() as u128;
            let jobs = product.arrivals.map_or(1, |arrivals| u128::from(arrivals.count));
            operations += jobs * every_part(&product.parts).map(of_part).sum::<u128>();
            if operations > u128::from(MAX_OPERATIONS) {
                let cause = format!(
                    "with `{}` the shop has {operations} operations, over the limit of 5 million",
                    product.name
                );
                self.report(Place::default().item("products", index), cause, "use fewer sublots, arrivals or products");
                break;
            }
        }
        if self.spec.machines.iter().map(|machine| u64::from(machine.count)).sum::<u64>() > MAX_UNITS {
            let cause = "the machines have more units than the limit of 1 million";
            self.report(Place::default().field("machines"), cause, "leave out those that no step uses");
        }
    }
}

/// Refuses a shop in which some split, order or draw could run past the end of the clock.
///
/// The worst case is taken: one operation at a time, each piece a sublot with its longest setup and
/// longest draw, and a wait for the next shift before every setup and run.
pub(crate) fn horizon(shop: &Shop) -> Result<(), ShopError> {
    let refuse = |place, cause: &str, remedy: &str| {
        Err(ShopError(vec![Problem { place, cause: cause.to_owned(), remedy: remedy.to_owned() }]))
    };
    let units = |ticks: i64| Time(ticks).as_f64();
    let machines = shop.machines();
    let longest_changeover: Vec<i64> =
        machines.iter().map(|m| m.changeovers.targets().map(|(_, time)| time).max().unwrap_or(0)).collect();
    let mut latest_start = machines.iter().map(|machine| units(machine.calendar.stretch().0)).fold(0.0, f64::max);
    let (mut busy, mut usual_work, mut usual_arrival) = (0.0, 0.0, 0.0_f64);

    for (index, product) in shop.products().iter().enumerate() {
        let jobs = product.jobs.len() as f64;
        let (closed_until, stretch) = product.calendar.stretch();
        let last_arrival =
            |gap: fn(&Distribution) -> f64| product.release.as_f64() + product.every.as_ref().map_or(0.0, gap) * jobs;
        latest_start = latest_start.max(last_arrival(Distribution::ceiling)).max(units(closed_until));
        usual_arrival = usual_arrival.max(last_arrival(Distribution::mean));
        busy += jobs * (product.assembly.as_f64() * stretch + units(product.calendar.longest_wait()));
        for part in &shop.parts()[product.parts()] {
            let sublots =
                f64::from(part.limits.most_sublots()).min(MAX_OPERATIONS as f64 / jobs / part.step_count() as f64);
            for step in shop.route(part) {
                let vary = shop.variation(step);
                let (mut worst, mut usual) = (0.0_f64, 0.0_f64);
                for choice in shop.choices(step) {
                    let machine = &machines[choice.machine as usize];
                    let setup = units(choice.setup.max(longest_changeover[choice.machine as usize]));
                    let pieces = units(choice.per_unit) * f64::from(part.quantity());
                    let run =
                        (pieces + units(step.per_sublot) * sublots) * vary.map_or(1.0, |vary| vary.ceiling().max(1.0));
                    let (outage, repair) = machine.breakdowns.map_or((0.0, 0.0), |spec| {
                        (spec.repair.ceiling() / spec.between.mean(), spec.repair.ceiling())
                    });
                    let open = (run + setup * sublots) * (1.0 + outage) + repair * sublots;
                    worst = worst.max(
                        open * machine.calendar.stretch().1 + 2.0 * sublots * units(machine.calendar.longest_wait()),
                    );
                    let slowdown =
                        machine.breakdowns.map_or(1.0, |spec| 1.0 + spec.repair.mean() / spec.between.mean());
                    usual = usual.max(
                        (pieces + units(step.per_sublot) + setup) * vary.map_or(1.0, Distribution::mean) * slowdown,
                    );
                }
                busy += jobs * (worst + units(step.transfer) * sublots);
                usual_work += jobs * (usual + units(step.transfer));
            }
        }
        if latest_start + busy > Time::MAX.as_f64() {
            let cause =
                format!("with `{}` the times could add up to more than the clock holds, {}", product.name, Time::MAX);
            let remedy = "give the times in a larger unit, or lower `quantity` or `max_sublots`";
            return refuse(Place::default().item("products", index), &cause, remedy);
        }
    }
    for (index, machine) in machines.iter().enumerate() {
        let Some(spec) = machine.breakdowns else { continue };
        if (usual_arrival + usual_work) / (spec.between.mean() + spec.repair.mean()) * machine.count() as f64
            > MAX_BREAKDOWNS
        {
            let cause = format!("`{}` could break down more than 100 million times in one run", machine.name);
            let place = Place::default().item("machines", index).field("breakdowns");
            return refuse(place, &cause, "lengthen `between`, or model such short stops with `vary`");
        }
    }
    Ok(())
}
