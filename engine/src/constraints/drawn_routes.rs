//! Arrivals that each draw their own routes and times.
//!
//! A part's listed steps are then the ones to draw from. By planned times, every arrival takes them as they stand.

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use crate::model::distribution::Distribution;
use crate::model::review::{At, Review};
use crate::model::spec::{ArrivalSpec, ProductSpec, StepSpec};
use crate::model::time::Time;

const MAX_DUE_FACTOR: f64 = 1e6;

#[derive(Clone, Copy, Debug, Default)]
pub struct RouteDraw {
    steps: Option<Distribution>,
    pub per_unit: Option<Distribution>,
    pub due_factor: Option<f64>,
}

/// One step of a drawn route.
#[derive(Clone, Copy, Debug)]
pub struct DrawnStep {
    /// Its position among the listed ones.
    pub listed: usize,
    /// In place of the listed time.
    pub per_unit: Option<Time>,
}

impl RouteDraw {
    /// `None` if all arrivals are alike.
    pub fn of(ArrivalSpec { steps, per_unit, due_factor, .. }: ArrivalSpec) -> Option<RouteDraw> {
        (steps.is_some() || per_unit.is_some() || due_factor.is_some()).then_some(RouteDraw {
            steps,
            per_unit,
            due_factor,
        })
    }

    fn length(steps: &Distribution, listed: usize, rng: &mut SplitMix64) -> usize {
        (steps.draw(rng).round() as usize).max(1).min(listed)
    }

    /// Replaces `route` by one that is drawn from so many listed steps.
    pub fn draw(&self, mut rng: SplitMix64, listed: usize, route: &mut Vec<DrawnStep>) {
        route.clear();
        route.extend((0..listed).map(|listed| DrawnStep { listed, per_unit: None }));
        if let Some(steps) = &self.steps {
            let length = RouteDraw::length(steps, listed, &mut rng);
            // The shuffle of Fisher and Yates, as far as it is needed.
            for position in 0..length {
                let further = (u64::from(rng.next_u32()) * (listed - position) as u64) >> 32;
                route.swap(position, position + further as usize);
            }
            route.truncate(length);
        }
        if let Some(per_unit) = &self.per_unit {
            route.iter_mut().for_each(|step| step.per_unit = Some(Time::from_f64(per_unit.draw(&mut rng))));
        }
    }

    /// The chance that an arrival takes any one of so many listed steps.
    pub fn share_of(&self, listed: usize) -> f64 {
        const DRAWS: usize = 10_000;
        let mean = match self.steps {
            None => return 1.0,
            Some(whole @ Distribution::Discrete(low, high)) if low >= 1.0 && high <= listed as f64 => whole.mean(),
            // Rounding and the two limits shift the mean of any other.
            Some(other) => {
                let mut rng = SplitMix64::seed_from_u64(0);
                (0..DRAWS).map(|_| RouteDraw::length(&other, listed, &mut rng)).sum::<usize>() as f64 / DRAWS as f64
            }
        };
        mean / listed as f64
    }
}

pub fn check(review: &mut Review<'_>, at: impl At, product: &ProductSpec, arrivals: &ArrivalSpec) {
    let Some(routes) = RouteDraw::of(*arrivals) else { return };
    let at = || at().field("arrivals");
    for (field, distribution) in [("steps", routes.steps), ("per_unit", routes.per_unit)] {
        distribution.iter().for_each(|distribution| review.distribution(at, field, distribution));
    }
    let longest = product.every_part().map(|part| part.route.len()).max().unwrap_or(0);
    if let Some(steps) = routes.steps.filter(|steps| steps.flaw().is_none() && steps.mean() > longest as f64) {
        let cause = format!("`steps` is {steps}, but no part lists more than {longest} steps to draw from");
        review.report(at().field("steps"), cause, "list a step for each machine that a route may visit");
    }
    match routes.due_factor {
        Some(factor) if !(0.0..=MAX_DUE_FACTOR).contains(&factor) => {
            let remedy = format!("use a number from 0 to {MAX_DUE_FACTOR}");
            review.report(at().field("due_factor"), format!("`due_factor` is {factor}"), remedy);
        }
        Some(_) if product.due.is_none() => {
            let remedy = "give the product a `due` as well, which counts where nothing is drawn";
            review.report(at().field("due_factor"), "`due_factor` has no `due` to replace", remedy);
        }
        _ => {}
    }
    let clash = |step: &StepSpec| {
        let fields = [
            ("max_wait", step.max_wait.is_some()),
            ("unbroken", step.unbroken),
            ("name", step.name.is_some() && routes.steps.is_some()),
            ("alternatives", step.choices.len() > 1 && routes.per_unit.is_some()),
        ];
        fields.into_iter().find_map(|(field, clashes)| clashes.then_some(field))
    };
    if let Some(field) = product.every_part().flat_map(|part| &part.route).find_map(clash) {
        let cause =
            format!("the arrivals of `{}` draw their own routes, whose steps cannot have `{field}`", product.name);
        review.report(at(), cause, format!("leave out `{field}`, or `steps`, `per_unit` and `due_factor`"));
    }
}
