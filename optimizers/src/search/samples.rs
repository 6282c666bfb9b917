//! Random shops for the tests of the searches for blocking and for operators, and their optima.

use std::sync::atomic::AtomicBool;

use lotstream_engine::spec::{ChoiceSpec, MachineSpec, PartSpec, ProductSpec, ShopSpec, StepSpec};
use lotstream_engine::{Shop, Simulator, Split, Splits, Time, Turn};
use rand::RngExt;

use super::context::Context;
use super::plan::{Draft, Plan};
use crate::log::Log;
use crate::random::Random;
use crate::task::{Budget, Lots, Task};

fn machine_name(machine: usize) -> String {
    format!("m{machine}")
}

/// Products of one piece, whose routes may come back to a machine.
pub(super) fn job_shop(products: usize, steps: usize, machines: usize, random: &mut Random) -> ShopSpec {
    let mut product = |product: usize| {
        let step = |_| StepSpec::new(machine_name(random.random_range(0..machines)), 0, random.random_range(1..20));
        ProductSpec::new(format!("p{product}"), vec![PartSpec::new("part", 1, (0..steps).map(step).collect())])
    };
    let products = (0..products).map(&mut product).collect();
    ShopSpec::new("shop", (0..machines).map(|machine| MachineSpec::new(machine_name(machine))).collect(), products)
}

/// Adds releases, assembly times, transfers, and setups that cannot be shared.
pub(super) fn add_times(spec: &mut ShopSpec, random: &mut Random) {
    let mut sometimes = || Time::from_f64(f64::from(random.random_range(-20..20).max(0)) / 2.0);
    for product in &mut spec.products {
        product.release = sometimes().into();
        product.assembly = sometimes();
        for step in product.parts.iter_mut().flat_map(|part| &mut part.route) {
            step.transfer = sometimes();
            step.choices[0].setup = sometimes();
        }
    }
}

/// Adds a second unit to a machine, a second machine to some steps, and a second part, in two sublots.
pub(super) fn add_choices(spec: &mut ShopSpec, random: &mut Random) {
    spec.machines[0].count = 2;
    for step in spec.products.iter_mut().flat_map(|product| &mut product.parts[0].route) {
        if step.choices[0].machine == machine_name(1) && random.random() {
            step.choices.push(ChoiceSpec::new(machine_name(2), 1, random.random_range(1..20)));
        }
    }
    let route = [1, 0, 2].map(|machine| StepSpec::new(machine_name(machine), 0, 2));
    let mut part = PartSpec::new("split", 5, route.into());
    part.split = Split::Equal(2);
    spec.products[0].parts.push(part);
}

/// One route after the other, each part's components first.
pub(super) fn plain_order(simulator: &Simulator) -> Vec<Turn> {
    let sublots = simulator.layout().sublots.iter().enumerate().rev();
    sublots.flat_map(|(sublot, row)| row.steps.iter().map(move |_| Turn::on(sublot, 0, 0))).collect()
}

/// The least makespan of the engine's replay over all orders, on each step's first unit.
pub(super) fn brute_force(shop: &Shop) -> Time {
    fn extend(simulator: &mut Simulator, left: &mut [usize], order: &mut Vec<Turn>) -> Time {
        if left.iter().all(|&steps| steps == 0) {
            return simulator.replay(order).map_or(Time::NEVER, |run| run.makespan());
        }
        let mut least = Time::NEVER;
        for sublot in 0..left.len() {
            if left[sublot] > 0 {
                left[sublot] -= 1;
                order.push(Turn::on(sublot, 0, 0));
                least = least.min(extend(simulator, left, order));
                order.pop();
                left[sublot] += 1;
            }
        }
        least
    }
    let mut simulator = Simulator::new(shop);
    let mut left: Vec<usize> = simulator.layout().sublots.iter().map(|sublot| sublot.steps.len()).collect();
    extend(&mut simulator, &mut left, &mut Vec::new())
}

/// The makespan of an order, which the engine must accept and the checker must pass.
pub(super) fn replayed(simulator: &mut Simulator, order: &[Turn]) -> Time {
    let schedule = simulator.replay(order).unwrap().schedule();
    schedule.verify().unwrap();
    schedule.makespan()
}

/// Runs one stage alone from the plain order, for so many moves, and returns its order.
pub(super) fn run_stage(shop: &Shop, moves: u64, threads: usize, stage: fn(&mut Context<'_>, &mut Plan)) -> Vec<Turn> {
    let mut task = Task::new(shop);
    task.lots = Lots::Given;
    task.budget = Budget::iterations(moves);
    task.threads = Some(threads);
    let solved = AtomicBool::new(false);
    let mut progress = |_: &_| {};
    let standards = Default::default();
    let mut context = Context::new(&task, &standards, Log::new(&mut progress), &solved).unwrap();
    let draft = Draft { splits: Splits::given(shop), order: plain_order(&Simulator::new(shop)) };
    let mut best = draft.replay(&mut context.simulator(), task.objective).unwrap();
    stage(&mut context, &mut best);
    assert!(context.log.evaluations <= moves);
    best.order
}
