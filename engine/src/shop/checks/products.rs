//! What can be wrong with the products, their parts and their routes.

use rustc_hash::FxHashSet;

use super::limits::MAX_CHOICES;
use crate::constraints::calendar::check_calendar_name;
use crate::constraints::transfer::Transfer;
use crate::constraints::{drawn_routes, resources, waits};
use crate::model::clock::Moment;
use crate::model::problem::Place;
use crate::model::review::{At, Review};
use crate::model::spec::{PartSpec, ProductSpec, StepSpec};
use crate::model::split::Split;

const MAX_WEIGHT: f64 = 1e6;

type Names<'a> = FxHashSet<&'a str>;

impl<'a> Review<'a> {
    pub(super) fn products(&mut self) {
        let spec = self.spec;
        let top = Place::default;
        if spec.products.is_empty() {
            self.report(top().field("products"), "the shop has no products", "list at least one");
        }
        if let Some(vary) = &spec.vary {
            self.distribution(top, "vary", vary);
        }
        let machines: Names = spec.machines.iter().map(|machine| machine.name.as_str()).collect();
        let mut names = Names::default();
        for (index, product) in spec.products.iter().enumerate() {
            let at = || top().item("products", index);
            self.name(|| at().field("name"), "product", &product.name, &mut names);
            self.product(at, product);
            self.parts(&at, &product.parts, &mut Names::default(), &machines);
        }
        let jobs: u64 = spec.products.iter().map(|product| u64::from(product.job_count())).sum();
        if spec.warmup > 0 && u64::from(spec.warmup) >= jobs {
            let cause = format!("`warmup` leaves out all {jobs} products");
            self.report(top().field("warmup"), cause, "lower it, or raise the `count` of the arrivals");
        }
    }

    fn product(&mut self, at: impl At, product: &ProductSpec) {
        if product.parts.is_empty() {
            self.report(at().field("parts"), format!("product `{}` has no parts", product.name), "list at least one");
        }
        self.duration(&at, "assembly", product.assembly);
        self.moment(&at, "release", product.release);
        if let Some(due) = product.due {
            self.moment(&at, "due", due);
        }
        if !(0.0..=MAX_WEIGHT).contains(&product.weight) {
            let remedy = format!("use a number from 0 to {MAX_WEIGHT}");
            self.report(at().field("weight"), format!("`weight` is {}", product.weight), remedy);
        }
        check_calendar_name(self, &at, product.calendar.as_deref());
        if let Some(arrivals) = &product.arrivals {
            self.interval(|| at().field("arrivals"), "every", &arrivals.every);
            self.at_least_one(|| at().field("arrivals"), "count", arrivals.count);
            drawn_routes::check(self, &at, product, arrivals);
            if matches!(product.due, Some(Moment::Date(_))) {
                let cause = "`due` is a date, but with `arrivals` it counts from each arrival";
                self.report(at().field("due"), cause, "give the time allowed as a number");
            }
        }
    }

    fn parts(&mut self, owner: &dyn At, parts: &'a [PartSpec], names: &mut Names<'a>, machines: &Names) {
        for (index, part) in parts.iter().enumerate() {
            let at = || owner().item("parts", index);
            self.name(|| at().field("name"), "part of this product", &part.name, names);
            self.lots(at, part);
            self.amount(at, "space", part.space);
            if let Some(release) = part.release {
                self.moment(at, "release", release);
            }
            if part.route.is_empty() && (part.release.is_none() || !part.parts.is_empty()) {
                let remedy = match part.parts.is_empty() {
                    true => "give it at least one step or, if it is bought, the `release` at which it is there",
                    false => "give it at least one step",
                };
                self.report(at().field("route"), format!("part `{}` has an empty route", part.name), remedy);
            }
            for (index, step) in part.route.iter().enumerate() {
                let at = || at().item("route", index);
                self.step(at, step, machines);
                waits::check(self, at, step, index + 1 == part.route.len());
                resources::check_needs(self, at, &step.needs);
            }
            self.parts(&at, &part.parts, names, machines);
        }
    }

    fn lots(&mut self, at: impl At, part: &PartSpec) {
        self.at_least_one(&at, "quantity", part.quantity);
        self.at_least_one(&at, "min_sublot", part.min_sublot);
        self.at_least_one(&at, "max_sublots", part.max_sublots.unwrap_or(1));
        self.at_least_one(&at, "max_size", part.max_size.unwrap_or(1));
        if part.quantity == 0 || part.max_size == Some(0) {
            return;
        }
        if part.min_sublot > part.quantity {
            let cause = format!("`min_sublot` is {}, more than the quantity of {}", part.min_sublot, part.quantity);
            self.report(at().field("min_sublot"), cause, "lower it to the quantity or less");
        } else if let Some(conflict) = part.limits().conflict() {
            let cause = format!("part `{}` cannot be split: {conflict}", part.name);
            self.report(at().field("max_size"), cause, "raise `max_size` or `max_sublots`, or lower `min_sublot`");
        }
        match &part.split {
            Split::Equal(0) | Split::Size(0) => {
                self.report(at().field("split"), "the split has a 0", "use a whole number from 1")
            }
            Split::Sizes(sizes) => {
                if let Some(flaw) = part.limits().flaw(sizes) {
                    self.report(at().field("split"), flaw, "change the sizes, or use `Equal(n)`, which always fits");
                }
            }
            _ => {}
        }
    }

    fn step(&mut self, at: impl At, step: &StepSpec, machines: &Names) {
        if !(1..=MAX_CHOICES).contains(&step.choices.len()) {
            let cause = format!("a step has {} machines", step.choices.len());
            return self.report(at(), cause, format!("give it from 1 to {MAX_CHOICES}"));
        }
        for (index, choice) in step.choices.iter().enumerate() {
            let at = || index.checked_sub(1).map_or_else(&at, |index| at().item("alternatives", index));
            if !machines.contains(choice.machine.as_str()) {
                let known = self.spec.machines.iter().map(|machine| machine.name.as_str());
                self.unknown(at().field("machine"), "machine", &choice.machine, known);
            } else if step.choices[..index].iter().any(|earlier| earlier.machine == choice.machine) {
                let cause = format!("machine `{}` is listed twice for one step", choice.machine);
                self.report(at().field("machine"), cause, "keep one, or make the second visit a step of its own");
            }
            self.duration(at, "setup", choice.setup);
            self.duration(at, "per_unit", choice.per_unit);
        }
        self.duration(&at, "per_sublot", step.per_sublot);
        Transfer::check(self, &at, step);
        if let Some(vary) = &step.vary {
            self.distribution(&at, "vary", vary);
        }
    }
}
