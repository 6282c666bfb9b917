//! On tiny shops the search equals a brute force over all splits, orders and machines, which has
//! its own timing and knows nothing of the engine.

use lotstream::spec::*;
use lotstream::*;
use rand::RngExt;

use crate::support::*;

/// The time for each sublot, and each machine with its setup and its time for each piece.
type TinyStep = (i32, Vec<(usize, i32, i32)>);

struct TinyPart {
    quantity: u32,
    assembly: i32,
    due: i32,
    route: Vec<TinyStep>,
}

const MACHINES: usize = 3;

#[derive(Clone)]
struct Partial {
    /// Part, size, next step, and when it is ready.
    sublots: Vec<(usize, u32, usize, i32)>,
    /// When each machine is free, and the part and step that it is set up for.
    machines: [(i32, Option<(usize, usize)>); MACHINES],
    last_start: i32,
}

fn value(parts: &[TinyPart], objective: Objective, partial: &Partial) -> f64 {
    let completed = |part: usize| {
        partial.sublots.iter().filter(|sublot| sublot.0 == part).map(|sublot| sublot.3).max().unwrap()
            + parts[part].assembly
    };
    let all = || (0..parts.len()).map(|part| (completed(part), parts[part].due));
    match objective {
        Objective::Makespan => f64::from(all().map(|(completed, _)| completed).max().unwrap()),
        Objective::Tardiness => f64::from(all().map(|(completed, due)| (completed - due).max(0)).sum::<i32>()),
        Objective::Late => all().filter(|(completed, due)| completed > due).count() as f64,
        _ => f64::from(all().map(|(completed, _)| completed).sum::<i32>()) / parts.len() as f64,
    }
}

/// Every schedule can be listed by rising start, so no other listing is tried.
fn best_order(parts: &[TinyPart], objective: Objective, partial: &Partial, best: &mut f64) {
    if value(parts, objective, partial) >= *best {
        return;
    } else if partial.sublots.iter().all(|&(part, _, step, _)| step == parts[part].route.len()) {
        return *best = value(parts, objective, partial);
    }
    for (index, &(part, size, step, ready)) in partial.sublots.iter().enumerate() {
        let Some((per_sublot, choices)) = parts[part].route.get(step) else { continue };
        for &(machine, setup, per_unit) in choices {
            let (free, set_up_for) = partial.machines[machine];
            let start = ready.max(free);
            let end =
                start + if set_up_for == Some((part, step)) { 0 } else { setup } + per_sublot + per_unit * size as i32;
            if start >= partial.last_start {
                let mut next = Partial { last_start: start, ..partial.clone() };
                (next.sublots[index], next.machines[machine]) =
                    ((part, size, step + 1, end), (end, Some((part, step))));
                best_order(parts, objective, &next, best);
            }
        }
    }
}

fn brute_force(parts: &[TinyPart], objective: Objective) -> f64 {
    let halves = |quantity: u32| (0..=quantity / 2).map(move |first| [first, quantity - first]);
    let mut best = f64::INFINITY;
    for splits in
        halves(parts[0].quantity).flat_map(|first| halves(parts[1].quantity).map(move |second| [first, second]))
    {
        let sublots =
            (0..2).flat_map(|part| splits[part].map(|size| (part, size, 0, 0))).filter(|sublot| sublot.1 > 0).collect();
        best_order(parts, objective, &Partial { sublots, machines: [(0, None); MACHINES], last_start: 0 }, &mut best);
    }
    best
}

fn tiny(seed: u64) -> (Vec<TinyPart>, Shop) {
    let random = &mut seeded(seed);
    let mut part = || {
        let step = |_| {
            let (first, choices) =
                (random.random_range(0..MACHINES), if seed.is_multiple_of(3) { random.random_range(1..=2) } else { 1 });
            let choices = (0..choices)
                .map(|offset| ((first + offset) % MACHINES, random.random_range(0..8), random.random_range(1..6)))
                .collect();
            (if seed.is_multiple_of(5) { random.random_range(0..4) } else { 0 }, choices)
        };
        let route = (0..3).map(step).collect();
        TinyPart {
            route,
            quantity: random.random_range(1..=7),
            assembly: random.random_range(0..10),
            due: random.random_range(20..70),
        }
    };
    let parts = vec![part(), part()];
    let product = |(index, tiny): (usize, &TinyPart)| {
        let step = |(per_sublot, choices): &TinyStep| {
            let mut step = StepSpec::among(
                choices
                    .iter()
                    .map(|&(machine, setup, per_unit)| ChoiceSpec::new(machine.to_string(), setup, per_unit))
                    .collect(),
            );
            step.per_sublot = (*per_sublot).into();
            step
        };
        let mut product = ProductSpec::new(
            index.to_string(),
            vec![PartSpec::new("part", tiny.quantity, tiny.route.iter().map(step).collect())],
        );
        (product.parts[0].max_sublots, product.assembly, product.due) =
            (Some(2), tiny.assembly.into(), Some(tiny.due.into()));
        product
    };
    let machines = (0..MACHINES).map(|machine| MachineSpec::new(machine.to_string())).collect();
    let shop = Shop::new(ShopSpec::new("tiny", machines, parts.iter().enumerate().map(product).collect())).unwrap();
    (parts, shop)
}

#[test]
fn the_search_equals_brute_force_and_the_bound_stays_below() {
    for seed in 0..56 {
        let (parts, shop) = tiny(seed);
        let mut task = Task::new(&shop);
        (task.objective, task.budget, task.threads) =
            (Objective::ALL[(seed as usize % 7).saturating_sub(3)], Budget::iterations(40_000), Some(1));
        let (outcome, optimum) = (Search::default().optimize(&task).unwrap(), brute_force(&parts, task.objective));
        outcome.schedule.verify().unwrap();
        assert_eq!(outcome.score.value(), optimum, "seed {seed}, {}", task.objective);
        assert!(outcome.bound.value(task.objective) <= optimum, "seed {seed}");
    }
}
