//! On tiny shops, the search and the bound against a brute force over all whole start times. It knows
//! nothing of orders or replays, and judges each schedule by the definitions alone.

use lotstream::spec::*;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::support::random_shop::{assemble, name};

const MACHINES: usize = 3;
/// No schedule of these shops that keeps its limits needs to be longer.
const HORIZON: i64 = 24;

fn tiny_plants() -> impl Strategy<Value = Drawn> {
    Switches::any()
        .prop_ind_flat_map(|switches| {
            let need = select(&[During::All, During::Setup, During::Run][..]);
            let step = (name("m", MACHINES), 1..=3)
                .prop_map(|(machine, time)| StepSpec::new(machine, 0, time))
                .with(switches.on("setups"), 1..=2, |step, setup| step.choices[0].setup = Time::from(setup))
                .with(switches.on("needs"), need, |step, during| {
                    step.needs.push(NeedSpec::new("hand"));
                    step.needs[0].during = during;
                })
                .with(switches.on("max_wait"), 0..=2, |step, time| step.max_wait = Some(Time::from(time)));
            let product = vec(step, 1..=2)
                .prop_map(|route| ProductSpec::new("", vec![PartSpec::new("", 1, route)]))
                .with(switches.on("release"), 1..=3, |product, time| product.release = Moment::from(time));
            let machine = Just(MachineSpec::new(""))
                .with(switches.on("buffer"), 0..=1_u32, |machine, places| machine.buffer = Some(places))
                .with(switches.on("setup_ahead"), Just(true), |machine, is_allowed| machine.setup_ahead = is_allowed);
            (vec(product, 2..=3), vec(machine, MACHINES))
                .prop_map(|(products, machines)| {
                    let mut spec = assemble(machines, products);
                    spec.resources.push(ResourceSpec::new("hand"));
                    for_each_part(&mut spec, |part| part.route.last_mut().unwrap().max_wait = None);
                    spec
                })
                .with(switches.on("oven"), Just(()), |spec, ()| make_oven(spec))
                .with(switches.on("pin"), 3..=6, |spec, at| {
                    let part = &mut spec.products[0].parts[0];
                    // The search never lets a pinned step wait on purpose after its setup.
                    part.route[0].needs.retain(|need| need.during != During::Run);
                    spec.pinned.push(PinSpec::new("P0", &part.name, 1, &part.route[0].choices[0].machine));
                    spec.pinned[0].at = Some(Moment::from(at));
                })
        })
        .prop_filter("too large", |spec| {
            spec.products.iter().map(|product| product.parts[0].route.len()).sum::<usize>() <= 5
        })
        .prop_map(Drawn::new)
}

/// The last machine holds two pieces of one family, and needs no setup and nobody.
fn make_oven(spec: &mut ShopSpec) {
    spec.machines[MACHINES - 1].capacity = Some(2.0);
    spec.machines[MACHINES - 1].setup_ahead = false;
    let oven = spec.machines[MACHINES - 1].name.clone();
    for_each_part(spec, |part| {
        for step in part.route.iter_mut().filter(|step| step.choices[0].machine == oven) {
            step.family = Some("bake".to_owned());
            step.choices[0].setup = Time::ZERO;
            step.needs.clear();
        }
    });
}

#[derive(Clone, Copy, Debug, Default)]
struct Op {
    machine: usize,
    setup: i64,
    run: i64,
    need: Option<During>,
    is_first: bool,
    release: i64,
    max_wait_before: Option<i64>,
    pinned_at: Option<i64>,
    begin: i64,
    start: i64,
    end: i64,
}

fn whole(time: Time) -> i64 {
    time.as_f64() as i64
}

fn operations(spec: &ShopSpec) -> Vec<Op> {
    let at = |moment: Moment| if let Moment::At(time) = moment { whole(time) } else { unreachable!() };
    let mut ops = Vec::new();
    for product in &spec.products {
        let route = &product.parts[0].route;
        ops.extend(route.iter().enumerate().map(|(position, step)| Op {
            machine: spec.machines.iter().position(|machine| machine.name == step.choices[0].machine).unwrap(),
            setup: whole(step.choices[0].setup),
            run: whole(step.choices[0].per_unit),
            need: step.needs.first().map(|need| need.during),
            is_first: position == 0,
            release: at(product.release),
            max_wait_before: position.checked_sub(1).and_then(|before| route[before].max_wait).map(whole),
            ..Op::default()
        }));
    }
    ops[0].pinned_at = spec.pinned.first().and_then(|pin| pin.at).map(at);
    ops
}

/// When it holds the one operator.
fn hand(op: &Op) -> (i64, i64) {
    match op.need {
        Some(During::All) => (op.begin, op.end),
        Some(During::Setup) => (op.begin, op.begin + op.setup),
        Some(_) => (op.start, op.end),
        None => (0, 0),
    }
}

fn overlap(a: (i64, i64), b: (i64, i64)) -> bool {
    a.0.max(b.0) < a.1.min(b.1)
}

/// Whether the last of these fits with those before it, leaving aside buffers and the lengths of loads.
fn fits(spec: &ShopSpec, ops: &[Op]) -> bool {
    let (op, others) = ops.split_last().unwrap();
    let machine = &spec.machines[op.machine];
    let before = others.last().filter(|_| !op.is_first);
    let is_there = before.is_none_or(|before| before.end <= if machine.setup_ahead { op.start } else { op.begin });
    let is_in_time = before.zip(op.max_wait_before).is_none_or(|(before, wait)| op.start <= before.end + wait);
    let beside: Vec<&Op> = others
        .iter()
        .filter(|other| other.machine == op.machine && overlap((op.begin, op.end), (other.begin, other.end)))
        .collect();
    // A pinned step shares no load with other work.
    let has_room = match beside[..] {
        [] => true,
        [other] => {
            machine.capacity.is_some() && (other.begin, other.end) == (op.begin, op.end) && other.pinned_at.is_none()
        }
        _ => false,
    };
    is_there
        && is_in_time
        && has_room
        && op.pinned_at.is_none_or(|at| op.begin == at)
        && !others.iter().any(|other| overlap(hand(op), hand(other)))
}

fn is_complete(spec: &ShopSpec, ops: &[Op]) -> bool {
    let load_of = |op: &Op| {
        ops.iter().filter(|other| (other.machine, other.begin) == (op.machine, op.begin)).map(|other| other.run).max()
    };
    // A finished piece needs a place from when its machine begins something else until its next step begins.
    let stays: Vec<(usize, i64, i64)> = (ops.windows(2).filter(|pair| !pair[1].is_first))
        .filter_map(|pair| {
            let next = ops
                .iter()
                .filter(|other| other.machine == pair[0].machine && other.begin >= pair[0].end)
                .map(|other| other.begin)
                .min()?;
            Some((pair[0].machine, next, pair[1].begin))
        })
        .collect();
    let taken = |machine: usize, time: i64| {
        stays.iter().filter(|&&(at, from, to)| at == machine && (from..to).contains(&time)).count() as u32
    };
    ops.iter().all(|op| load_of(op) == Some(op.end - op.start))
        && stays.iter().all(|&(machine, from, _)| {
            spec.machines[machine].buffer.is_none_or(|places| taken(machine, from) <= places)
        })
}

/// Whether the operations from `next` on can be placed so that all end by `deadline`.
fn can_end_by(spec: &ShopSpec, ops: &mut [Op], next: usize, deadline: i64) -> bool {
    let Some(&op) = ops.get(next) else { return is_complete(spec, ops) };
    let machine = &spec.machines[op.machine];
    let may_wait = op.setup > 0 && (machine.setup_ahead || op.need == Some(During::Run));
    let longest_run = if machine.capacity.is_some() { 3 } else { op.run };
    for begin in op.release..deadline {
        for start in begin + op.setup..=if may_wait { deadline } else { begin + op.setup } {
            for end in start + op.run..=(start + longest_run).min(deadline) {
                ops[next] = Op { begin, start, end, ..op };
                if fits(spec, &ops[..=next]) && can_end_by(spec, ops, next + 1, deadline) {
                    return true;
                }
            }
        }
    }
    false
}

#[test]
fn the_search_finds_the_optimum_and_the_bound_is_not_above_it() {
    for_all(150, tiny_plants(), |shop| {
        let outcome = Search::default().optimize(&task(&shop, 8000)).unwrap();
        let mut ops = operations(shop.spec());
        if !outcome.score.is_feasible() {
            return assert!(
                !can_end_by(shop.spec(), &mut ops, 0, HORIZON.min(whole(outcome.schedule.makespan()) + 4)),
                "{ops:#?}"
            );
        }
        let found = whole(outcome.schedule.makespan());
        assert!(can_end_by(shop.spec(), &mut ops, 0, found), "nothing ends by {found}");
        assert!(!can_end_by(shop.spec(), &mut ops, 0, found - 1), "{found} is beaten by {ops:#?}");
        assert!(whole(outcome.bound.makespan()) <= found);
    });
}
