//! What can be wrong with resources and with the needs for them.

use rustc_hash::FxHashSet;

use crate::constraints::calendar::{check_calendar_name, check_down};
use crate::model::problem::Place;
use crate::model::review::{At, Review};
use crate::model::spec::{During, NeedSpec};

const MAX_COUNT: u32 = 1_000_000;
/// Every start looks at each need and each of its alternatives.
const MAX_OPTIONS: usize = 64;

pub fn check_resources(review: &mut Review<'_>) {
    let mut names = FxHashSet::default();
    for (index, resource) in review.spec.resources.iter().enumerate() {
        let at = || Place::default().item("resources", index);
        review.name(|| at().field("name"), "resource", &resource.name, &mut names);
        review.at_least_one(at, "count", resource.count);
        if resource.count > MAX_COUNT {
            review.report(
                at().field("count"),
                "`count` is over the limit of 1 million",
                "leave out a resource that is never short",
            );
        }
        check_calendar_name(review, at, resource.calendar.as_deref());
        check_down(review, at, &resource.name, &resource.down);
    }
}

/// The `needs` of a step or of a machine.
pub fn check_needs(review: &mut Review<'_>, owner: impl At, needs: &[NeedSpec]) {
    if needs.iter().map(|need| 1 + need.alternatives.len()).sum::<usize>() > MAX_OPTIONS {
        let cause = format!("`needs` names more than {MAX_OPTIONS} resources");
        return review.report(owner().field("needs"), cause, "join those that are alike into one pool with a `count`");
    }
    let resources = &review.spec.resources;
    for (index, need) in needs.iter().enumerate() {
        let at = || owner().item("needs", index);
        review.amount(at, "count", need.count);
        for (position, name) in need.options().enumerate() {
            let place = || {
                position.checked_sub(1).map_or_else(|| at().field("resource"), |index| at().item("alternatives", index))
            };
            match resources.iter().find(|resource| resource.name == name) {
                None => {
                    review.unknown(place(), "resource", name, resources.iter().map(|resource| resource.name.as_str()))
                }
                Some(resource) if need.count > f64::from(resource.count) => {
                    let cause =
                        format!("a need for {} of `{name}` is above its `count`, {}", need.count, resource.count);
                    review.report(place(), cause, "lower the need, or raise the resource's `count`");
                }
                Some(_) => {}
            }
        }
        let overlaps =
            |other: &NeedSpec| need.during == other.during || [need.during, other.during].contains(&During::All);
        if needs[..index].iter().any(|other| other.resource == need.resource && overlaps(other)) {
            let cause = format!("`{}` is needed twice at the same time", need.resource);
            review.report(
                at(),
                cause,
                "give the sum as one `count`, with one need for the `Setup` and one for the `Run` if they differ",
            );
        }
    }
}
