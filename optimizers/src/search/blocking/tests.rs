use lotstream_engine::spec::{MachineSpec, PartSpec, ProductSpec, ShopSpec, StepSpec};
use lotstream_engine::{Shop, Simulator, Split, Time};
use rand::RngExt;

use super::fit;
use super::graph::Graph;
use super::insertion::{Demands, Inserter};
use super::model::Model;
use super::rounds::improve;
use crate::random::seeded;
use crate::search::samples::{add_choices, add_times, brute_force, job_shop, replayed, run_stage};

fn without_buffers(mut spec: ShopSpec) -> ShopSpec {
    spec.machines.iter_mut().for_each(|machine| machine.buffer = Some(0));
    spec
}

fn searched(shop: &Shop, moves: u64) -> Time {
    replayed(&mut Simulator::new(shop), &run_stage(shop, moves, 1, improve))
}

#[test]
fn two_sublots_swap_machines() {
    let product = |name: &str, route: [&str; 2]| {
        ProductSpec::new(name, vec![PartSpec::new(name, 1, route.map(|machine| StepSpec::new(machine, 0, 5)).into())])
    };
    let products = vec![product("there", ["a", "b"]), product("back", ["b", "a"])];
    let spec = ShopSpec::new("swap", vec![MachineSpec::new("a"), MachineSpec::new("b")], products);
    assert_eq!(searched(&Shop::new(without_buffers(spec)).unwrap(), 100), 10.into());
}

#[test]
fn it_finds_the_optimum_of_tiny_shops() {
    for seed in 0..40 {
        let random = &mut seeded(seed);
        let (products, steps) = if seed % 2 == 0 { (3, 3) } else { (4, 2) };
        let mut spec = without_buffers(job_shop(products, steps, 3, random));
        if seed % 4 >= 2 {
            add_times(&mut spec, random);
            spec.machines[0].buffer = None;
        }
        let shop = Shop::new(spec).unwrap();
        assert_eq!(searched(&shop, 2000), brute_force(&shop), "seed {seed}");
    }
}

#[test]
fn the_engine_agrees_with_the_makespan_of_every_insertion() {
    let mut insertions = 0;
    for seed in 0..40 {
        let random = &mut seeded(seed);
        let mut spec = without_buffers(job_shop(6, 5, 5, random));
        add_times(&mut spec, random);
        add_choices(&mut spec, random);
        spec.machines[[0, 3, 4][seed as usize % 3]].buffer = None;
        let shop = Shop::new(spec).unwrap();
        let mut simulator = Simulator::new(&shop);
        let model = Model::new(shop.tables(), &fit::routes(&simulator).unwrap());
        let mut graph = Graph::new(&model, model.operations.iter().map(|&stay| (stay, model.stays[stay].seats.start)));
        let mut inserter = Inserter::new(&model);
        for chain in model.chains.ids().cycle().take(30) {
            let mut trial = graph.clone();
            trial.take_out(chain);
            let demands = Demands { limit: Time::MAX, window: Time::ZERO..=Time::NEVER, must_move: random.random() };
            let Some(makespan) = inserter.insert(&mut trial, chain, demands, random) else { continue };
            assert_eq!(replayed(&mut simulator, &trial.order().unwrap()), makespan, "seed {seed}");
            graph = trial;
            insertions += 1;
        }
    }
    assert!(insertions > 1000);
}

#[test]
fn operations_may_take_no_time() {
    for seed in 0..20 {
        let mut spec = without_buffers(job_shop(3, 3, 3, &mut seeded(seed)));
        spec.products[0].parts[0].route[1].choices[0].per_unit = Time::ZERO;
        let shop = Shop::new(spec).unwrap();
        assert_eq!(searched(&shop, 2000), brute_force(&shop), "seed {seed}");
    }
}

#[test]
fn the_threads_do_not_change_the_plan() {
    let shop = Shop::new(without_buffers(job_shop(10, 6, 6, &mut seeded(1)))).unwrap();
    assert_eq!(run_stage(&shop, 2000, 1, improve), run_stage(&shop, 2000, 3, improve));
}

#[test]
fn it_steps_aside_for_what_it_cannot_model() {
    let fits = |change: fn(&mut ShopSpec)| {
        let mut spec = without_buffers(job_shop(3, 3, 3, &mut seeded(0)));
        change(&mut spec);
        fit::routes(&Simulator::new(&Shop::new(spec).unwrap())).is_some()
    };
    assert!(fits(|_| {}));
    assert!(!fits(|spec| spec.machines.iter_mut().for_each(|machine| machine.buffer = None)));
    assert!(!fits(|spec| spec.machines[0].buffer = Some(1)));
    assert!(!fits(|spec| spec.products[0].parts[0].route[0].max_wait = Some(3.into())));
    assert!(!fits(|spec| {
        let part = &mut spec.products[0].parts[0];
        part.quantity = 2;
        part.split = Split::Equal(2);
        part.route[0].choices[0].setup = 1.into();
    }));
}
