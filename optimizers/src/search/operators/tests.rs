use lotstream_engine::spec::{During, MachineSpec, NeedSpec, PartSpec, ResourceSpec, ShopSpec, StepSpec};
use lotstream_engine::{Shop, Simulator, Time};
use rand::RngExt;

use super::decoder::{self, Timetable};
use super::model::{Direction, Model};
use super::rounds::{improve, order_of};
use super::{breeding, fit};
use crate::random::{Random, seeded};
use crate::search::context::Context;
use crate::search::plan::Plan;
use crate::search::samples::{add_choices, add_times, brute_force, job_shop, plain_order, replayed, run_stage};

fn add_pool(spec: &mut ShopSpec, name: &str, count: u32) {
    let mut pool = ResourceSpec::new(name);
    pool.count = count;
    spec.resources.push(pool);
}

/// Every operation holds one of so many operators.
fn with_operators(mut spec: ShopSpec, count: u32) -> ShopSpec {
    add_pool(&mut spec, "operator", count);
    spec.machines.iter_mut().for_each(|machine| machine.needs.push(NeedSpec::new("operator")));
    spec
}

/// One setter does all setups, and some steps hold a share of two tools.
fn add_setter_and_tools(spec: &mut ShopSpec, random: &mut Random) {
    add_pool(spec, "setter", 1);
    add_pool(spec, "tool", 2);
    for step in spec.products.iter_mut().flat_map(|product| &mut product.parts[0].route) {
        let mut setter = NeedSpec::new("setter");
        setter.during = During::Setup;
        let mut tool = NeedSpec::new("tool");
        tool.count = [0.5, 1.0, 1.5, 2.0][random.random_range(0..4)];
        step.needs.push(setter);
        step.needs.extend(random.random_bool(0.5).then_some(tool));
    }
}

/// Two parts go into the first product's first part, and one of them is only bought.
fn add_components(spec: &mut ShopSpec) {
    let mut bought = PartSpec::new("bought", 1, Vec::new());
    bought.release = Some(Time::from(12).into());
    let mut step = StepSpec::new("m1", 0, 7);
    step.transfer = 2.into();
    spec.products[0].parts[0].parts = vec![PartSpec::new("made", 1, vec![step]), bought];
}

fn stage(context: &mut Context<'_>, best: &mut Plan) {
    let seeds = [best.clone()];
    improve(context, &seeds, best);
}

fn searched(shop: &Shop, moves: u64) -> Time {
    replayed(&mut Simulator::new(shop), &run_stage(shop, moves, 1, stage))
}

#[test]
fn one_operator_does_all_the_work_in_a_row() {
    let spec = with_operators(job_shop(5, 4, 4, &mut seeded(0)), 1);
    let work: Time =
        spec.products.iter().flat_map(|product| &product.parts[0].route).map(|step| step.choices[0].per_unit).sum();
    assert_eq!(searched(&Shop::new(spec).unwrap(), 100), work);
}

#[test]
fn it_finds_the_optimum_of_tiny_shops() {
    for seed in 0..40 {
        let random = &mut seeded(seed);
        let (products, steps) = [(3, 3), (4, 2), (4, 2), (3, 2)][seed as usize % 4];
        let mut spec = with_operators(job_shop(products, steps, 4, random), 2);
        if seed % 4 >= 2 {
            add_times(&mut spec, random);
            add_setter_and_tools(&mut spec, random);
        }
        if seed % 4 == 3 {
            add_components(&mut spec);
        }
        let shop = Shop::new(spec).unwrap();
        assert_eq!(searched(&shop, 4000), brute_force(&shop), "seed {seed}");
    }
}

/// A forward pass leaves nothing that could start sooner. After a backward pass the engine may close gaps.
#[test]
fn the_engine_agrees_with_the_makespan_of_every_pass() {
    for seed in 0..45 {
        let random = &mut seeded(seed);
        let mut spec = job_shop(6, 5, 5, random);
        // Idle machines push the pools into further words.
        spec.machines.extend((0..[0, 25, 70][seed as usize % 3]).map(|idle| MachineSpec::new(format!("idle{idle}"))));
        let mut spec = with_operators(spec, 3);
        add_times(&mut spec, random);
        add_choices(&mut spec, random);
        add_setter_and_tools(&mut spec, random);
        add_components(&mut spec);
        let shop = Shop::new(spec).unwrap();
        let mut simulator = Simulator::new(&shop);
        let routes = fit::routes(&simulator).unwrap();
        let model = Model::new(&simulator, &routes);
        let mut decoder = decoder::for_model(&model).unwrap();
        let template = order_of(&routes, &plain_order(&simulator));
        let mut timetable = Timetable::default();
        decoder.decode(&breeding::at_random(&model, &template, random), Direction::Forward, &mut timetable);
        for direction in [Direction::Backward, Direction::Forward].repeat(8) {
            let mother = timetable.order(direction);
            decoder.decode(&breeding::at_random(&model, &template, random), Direction::Forward, &mut timetable);
            let child = breeding::child(&model, (&mother, &timetable.order(direction)), direction, random);
            decoder.decode(&child, direction, &mut timetable);
            let makespan = replayed(&mut simulator, &timetable.turns(&model, shop.tables()));
            match direction {
                Direction::Forward => assert_eq!(makespan, timetable.makespan, "seed {seed}"),
                Direction::Backward => assert!(makespan <= timetable.makespan, "seed {seed}"),
            }
        }
    }
}

#[test]
fn the_threads_do_not_change_the_plan() {
    let shop = Shop::new(with_operators(job_shop(10, 6, 6, &mut seeded(1)), 4)).unwrap();
    assert_eq!(run_stage(&shop, 5000, 1, stage), run_stage(&shop, 5000, 3, stage));
}

#[test]
fn it_steps_aside_for_what_it_cannot_model() {
    let fits = |change: fn(&mut ShopSpec)| {
        let mut spec = with_operators(job_shop(3, 3, 3, &mut seeded(0)), 2);
        change(&mut spec);
        fit::routes(&Simulator::new(&Shop::new(spec).unwrap())).is_some()
    };
    fn need_for_the_run_alone(spec: &mut ShopSpec) {
        spec.machines.iter_mut().for_each(|machine| machine.needs[0].during = During::Run);
    }
    assert!(fits(|_| {}));
    assert!(fits(need_for_the_run_alone));
    assert!(!fits(|spec| {
        need_for_the_run_alone(spec);
        spec.products[0].parts[0].route[0].choices[0].setup = 1.into();
    }));
    assert!(!fits(|spec| spec.machines[0].buffer = Some(0)));
    assert!(!fits(|spec| {
        add_pool(spec, "foreman", 1);
        spec.machines.iter_mut().for_each(|machine| machine.needs[0].alternatives.push("foreman".into()));
    }));
}
