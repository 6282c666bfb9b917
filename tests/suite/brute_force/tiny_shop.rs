//! Shops that are small enough to solve, in whole hours. They have only what the brute force knows,
//! so a feature is added here and to the solver together.

use lotstream::jiff::civil;
use lotstream::spec::*;
use lotstream::{Split, Time};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::solver::every_split;
use crate::support::random_shop::{add_alternative, assemble, calendar, changeovers, name, set_calendars};
use crate::support::{Drawn, Switches, WithFeature, for_each_part};

/// At the finest split.
const MOST_OPERATIONS: usize = 9;
const FAMILIES: usize = 3;

fn hours(most: i32) -> impl Strategy<Value = Time> {
    (0..=most).prop_map(Time::from)
}

fn choice(machines: usize) -> impl Strategy<Value = ChoiceSpec> {
    (name("m", machines), hours(7), 1..=5)
        .prop_map(|(machine, setup, per_unit)| ChoiceSpec::new(machine, setup, per_unit))
}

fn step(switches: Switches, machines: usize) -> BoxedStrategy<StepSpec> {
    choice(machines)
        .prop_map(|choice| StepSpec::among(vec![choice]))
        .with(switches.on("alternatives"), choice(machines), add_alternative)
        .with(switches.on("per_sublot"), hours(3), |step, time| step.per_sublot = time)
}

fn part(switches: Switches, machines: usize) -> BoxedStrategy<PartSpec> {
    // Twice, as a changeover needs a family on both sides.
    let step = step(switches, machines)
        .with(switches.on("families"), name("f", FAMILIES), |step, family| step.family = Some(family))
        .with(switches.on("families"), name("f", FAMILIES), |step, family| step.family = Some(family))
        .with(switches.on("transfer"), hours(5), |step, time| step.transfer = time);
    (vec(step, 1..=2), 1..=5_u32, 1..=3_u32)
        .prop_map(|(route, quantity, most)| {
            let mut part = PartSpec::new("", quantity, route);
            part.max_sublots = Some(most.min(quantity));
            part
        })
        .with(switches.on("min_sublot"), Just(2), |part, least| part.min_sublot = part.quantity.min(least))
}

fn product(switches: Switches, machines: usize) -> BoxedStrategy<ProductSpec> {
    let components = vec(part(switches, machines), 1..=2);
    let kitting = select(&[Kitting::Whole, Kitting::PerSublot, Kitting::PerSublot][..]);
    let part = part(switches, machines).with(switches.on("subassemblies"), (components, kitting), |part, kit| {
        (part.parts, part.kitting) = kit;
    });
    (vec(part, 1..=2), hours(9), 5..60_i32)
        .prop_map(|(parts, assembly, due)| {
            let mut product = ProductSpec::new("", parts);
            product.assembly = assembly;
            product.due = Some(due.into());
            product
        })
        .with(switches.on("no due date"), Just(None), |product, due| product.due = due)
        .with(switches.on("weight"), 0..=6, |product, halves| product.weight = f64::from(halves) / 2.0)
        .with(switches.on("release"), hours(15), |product, time| product.release = time.into())
        .with(switches.on("calendars"), name("c", 2), |product, name| product.calendar = Some(name))
}

fn machine(switches: Switches) -> BoxedStrategy<MachineSpec> {
    let window = (0..30, 1..10).prop_map(|(from, length): (i32, i32)| (from.into(), (from + length).into()));
    Just(MachineSpec::new(""))
        .with(switches.on("groups"), Just(2), |machine, count| machine.count = count)
        .with(switches.on("calendars"), name("c", 2), |machine, name| machine.calendar = Some(name))
        .with(switches.on("down"), vec(window, 1..=2), |machine, windows| machine.down = windows)
        .with(switches.on("families"), changeovers(FAMILIES, hours(12)), |machine, table| machine.changeovers = table)
}

fn operations_at_finest(spec: &mut ShopSpec) -> usize {
    let mut operations = 0;
    for_each_part(spec, |part| operations += part.route.len() * part.max_sublots.unwrap() as usize);
    operations
}

/// Takes away sublots, from the part with the most, until the shop is small enough. What is left of
/// the last product goes only when every part is down to one.
fn cut_down(spec: &mut ShopSpec) {
    while operations_at_finest(spec) > MOST_OPERATIONS {
        let mut most = 1;
        for_each_part(spec, |part| most = most.max(part.max_sublots.unwrap()));
        if most == 1 {
            let last = &mut spec.products.last_mut().unwrap().parts;
            last.pop();
            spec.products.retain(|product| !product.parts.is_empty());
            continue;
        }
        let mut is_cut = false;
        for_each_part(spec, |part| {
            if !is_cut && part.max_sublots == Some(most) {
                part.max_sublots = Some(most - 1);
                is_cut = true;
            }
        });
    }
}

/// Kits, subassemblies, calendars, families, groups and the rest, with a split of their own.
pub fn tiny_shops() -> impl Strategy<Value = Drawn> {
    let shop = |(switches, machines): (Switches, usize)| {
        let time_of_day = (0..24_i8).prop_map(|hour| civil::time(hour, 0, 0, 0));
        let clock = (0..24_i8, vec(calendar(time_of_day.boxed()), 2));
        (vec(product(switches, machines), 1..=3), vec(machine(switches), machines), clock, any::<Index>())
    };
    (Switches::any(), 1..=3_usize).prop_ind_flat_map(shop).prop_map(|(products, machines, (hour, calendars), split)| {
        let mut uncut = ShopSpec::new("", Vec::new(), products);
        cut_down(&mut uncut);
        let mut spec = assemble(machines, uncut.products);
        set_calendars(&mut spec, hour, calendars);
        for_each_part(&mut spec, |part| part.split = Split::Sizes(split.get(&every_split(part)).clone()));
        Drawn::new(spec)
    })
}

/// Two products of one part, each with three steps and two sublots of up to seven pieces in all.
pub fn long_routes() -> impl Strategy<Value = Drawn> {
    const MACHINES: usize = 3;
    let product = |switches| {
        (vec(step(switches, MACHINES), 3), 1..=7_u32, hours(9), 20..70_i32).prop_map(
            |(route, quantity, assembly, due)| {
                let mut product = ProductSpec::new("", vec![PartSpec::new("", quantity, route)]);
                product.parts[0].max_sublots = Some(2);
                product.assembly = assembly;
                product.due = Some(due.into());
                product
            },
        )
    };
    Switches::any()
        .prop_ind_flat_map(move |switches| vec(product(switches), 2))
        .prop_map(|products| Drawn::new(assemble(vec![MachineSpec::new(""); MACHINES], products)))
}
