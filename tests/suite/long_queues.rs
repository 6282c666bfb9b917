//! However a long queue is kept, the choices are those of ranking all of it at each decision.

use lotstream::generate::Plant;
use lotstream::spec::*;
use lotstream::*;
use rand::RngExt;

use crate::support::*;

const BY_THE_CLOCK: [&str; 6] = ["cr", "mod", "atc", "covert", "order-atc", "twkr"];

fn assert_same_choices(shop: &Shop) {
    let mut simulator = Simulator::new(shop);
    for name in BY_THE_CLOCK {
        let rule = Registry::new().rule(name).unwrap();
        let promises_nothing = |candidate: &Candidate<'_>| rule.priority(candidate);
        let expected = simulator.simulate(&promises_nothing).schedule();
        assert!(
            simulator.simulate(&*rule).schedule().operations() == expected.operations(),
            "{name} in {}",
            shop.name()
        );
    }
}

/// Three machines and up to 300 sublots at once. Few different values make many ties, and a large unit makes rounding matter.
fn crowded(seed: u64) -> Shop {
    let random = &mut seeded(seed);
    let values = [2, 5, 100][seed as usize % 3];
    let unit = [1_000_000, 333_333, 1, 123_456_789_012_345 / values][seed as usize % 4];
    let mut draw = |below: i64| random.random_range(0..below);
    let mut product = |index: usize| {
        let mut part = |index: i64| {
            let step = |_| {
                StepSpec::new(
                    draw(3).to_string(),
                    Time::from_ticks(unit * draw(2)),
                    Time::from_ticks(unit * draw(values)),
                )
            };
            let mut part = PartSpec::new(index.to_string(), 2, (0..3).map(step).collect());
            part.split = Split::Equal(1 + draw(2) as u32);
            part
        };
        let mut product = ProductSpec::new(index.to_string(), (0..=index as i64 % 2).map(&mut part).collect());
        product.due = (draw(8) > 0).then(|| Time::from_ticks(unit * values * 40 * draw(10)).into());
        product.release = Time::from_ticks(unit * 20 * draw(3)).into();
        product.weight = draw(3) as f64;
        product
    };
    let products = (0..120).map(&mut product).collect();
    let mut machines: Vec<_> = (0..3).map(|machine| MachineSpec::new(machine.to_string())).collect();
    machines[0].count = 2;
    Shop::new(ShopSpec::new(format!("crowded {seed}"), machines, products)).unwrap()
}

#[test]
fn with_ties_zeros_and_missing_due_times() {
    (0..24).for_each(|seed| assert_same_choices(&crowded(seed)));
}

#[test]
fn in_plants_with_operators_ovens_and_work_under_way() {
    for flags in 0..8 {
        let mut plant = Plant::default();
        plant.orders = 150;
        plant.machines = Some(5);
        plant.operators = flags & 1 > 0;
        plant.ovens = flags & 2 > 0;
        plant.under_way = flags & 4 > 0;
        assert_same_choices(&plant.generate(flags).unwrap());
    }
}
