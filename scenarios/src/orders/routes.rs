//! Has the shop's own checks look at the route of every item, whether or not it is ordered today.

use lotstream_engine::internal::{Hop, Place};
use lotstream_engine::spec::{PartSpec, ProductSpec, ShopSpec};
use lotstream_engine::{Shop, Split};
use rustc_hash::FxHashSet;

use super::book::{Item, Source};
use super::problem::{Problems, entry};

/// Checks a trial shop that makes each item once. Its machines, its calendars and its own products
/// are those of the real one, so their problems are told together with those of the items.
pub(super) fn check(shop: &ShopSpec, items: &[Item], problems: &mut Problems) {
    let made: Vec<usize> = (0..items.len()).filter(|&item| items[item].source() == Source::Made).collect();
    let mut trial = shop.clone();
    // These name orders, which the trial shop lacks.
    trial.progress.clear();
    trial.pinned.clear();
    trial.frozen.clear();
    trial.products.extend(made.iter().map(|&item| trial_product(&items[item])));
    let Err(error) = Shop::new(trial) else { return };
    for problem in error.problems() {
        let place = match problem.place().0[..] {
            [Hop::Field("products"), Hop::Item(index), ref within @ ..] if index >= shop.products.len() => match within
            {
                [Hop::Field("parts"), _, field @ ..] if !matches!(field, [Hop::Field("name")]) => {
                    Place([&entry("items", made[index - shop.products.len()]).0, field].concat())
                }
                _ => continue,
            },
            [Hop::Field("products"), _, ..]
            | [Hop::Field("machines" | "calendars" | "resources" | "now" | "vary"), ..] => problem.place().clone(),
            // The rest depends on what is ordered, and is checked with the real shop.
            _ => continue,
        };
        problems.report(place, problem.cause(), problem.remedy());
    }
}

fn trial_product(item: &Item) -> ProductSpec {
    let mut part = item.part.clone();
    part.quantity = match &part.split {
        Split::Sizes(sizes) => sizes.iter().fold(0, |sum, &size| size.saturating_add(sum)),
        _ => part.min_sublot,
    }
    .max(1);
    // The NUL keeps the name apart from those of the shop's own products.
    ProductSpec::new(format!("\0{}", item.name()), vec![part])
}

/// A changeover table lists the families of all items, but a shop must have every family that it names.
pub(super) fn drop_idle_changeovers(shop: &mut ShopSpec, items: &[Item]) {
    let mut idle: FxHashSet<&str> =
        items.iter().flat_map(|item| &item.part.route).filter_map(|step| step.family.as_deref()).collect();
    let mut parts: Vec<&PartSpec> = shop.products.iter().flat_map(|product| &product.parts).collect();
    while let Some(part) = parts.pop() {
        for family in part.route.iter().filter_map(|step| step.family.as_deref()) {
            idle.remove(family);
        }
        parts.extend(&part.parts);
    }
    for machine in &mut shop.machines {
        let can_be_left = |family: &String| !idle.contains(family.as_str()) || machine.set_up_for.contains(family);
        machine.changeovers.retain(|change| can_be_left(&change.from) && !idle.contains(change.to.as_str()));
    }
}
