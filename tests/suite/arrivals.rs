//! Arrivals that draw their own routes, and runs that keep only the live jobs.

use std::collections::BTreeSet;

use approx::assert_relative_eq;
use lotstream::generate::Dynamic;
use lotstream::spec::ArrivalSpec;
use lotstream::*;
use proptest::prelude::*;

use crate::support::*;

/// Every product but the first repeats, often enough for rows to be used again, and half of them draw their routes.
fn with_streams(shops: impl Strategy<Value = Drawn>) -> impl Strategy<Value = Drawn> {
    (shops, Switches::any(), 1..60_u32).prop_filter_map("refused", |(shop, switches, interval)| {
        let mut spec = shop.spec().clone();
        let first = usize::from(spec.products.len() > 1);
        for product in &mut spec.products[first..] {
            let on = |feature: &str| switches.on(&format!("{feature} {}", product.name));
            let every = if on("ties") {
                Distribution::Discrete(0.0, interval.into())
            } else {
                Distribution::Exponential(interval.into())
            };
            let mut arrivals = ArrivalSpec::new(every, 50);
            if on("draws") {
                arrivals.steps = on("steps").then_some(Distribution::Discrete(0.0, 2.0));
                arrivals.per_unit = on("times").then_some(Distribution::Discrete(0.0, 4.0));
                arrivals.due_factor = product.due.map(|_| 2.5);
            }
            product.arrivals = Some(arrivals);
        }
        spec.warmup = 7;
        Shop::new(spec).ok().map(Drawn)
    })
}

fn meter_and_checker_agree_with_the_schedule((shop, rule, seed): (Drawn, prop::sample::Index, u64)) {
    let registry = Registry::new();
    let names: Vec<&str> = registry.rules().map(|(name, _)| name).collect();
    let rule = registry.rule(names[rule.index(names.len())]).unwrap();
    let mut simulator = Simulator::new(&shop);
    let mut meter = Meter::new(&shop);
    // First by planned times, and then twice more, so that each run finds what the last one left.
    for chance in [None, Some(Chance::new(seed, 0)), Some(Chance::new(seed, 1))] {
        if let Some(chance) = chance {
            simulator.set_chance(chance);
            meter.set_chance(chance);
        }
        let schedule = simulator.simulate(&*rule).schedule();
        let metrics = meter.measure(&*rule);
        assert_eq!(metrics.deadlock().is_some(), schedule.deadlock().is_some());
        assert_eq!(metrics.broken_limits(), schedule.broken_limits().len());
        if schedule.score(Objective::Makespan).is_feasible() {
            Metric::ALL
                .iter()
                .for_each(|&metric| assert_eq!(metrics.value(metric), schedule.metric(metric), "{metric:?}"));
            schedule.verify().unwrap();
            assert!(LowerBound::for_splits(&shop, schedule.splits(), chance).makespan() <= schedule.makespan());
        }
    }
}

#[test]
fn keeping_only_the_live_jobs_changes_no_figure() {
    for_all(
        300,
        (with_streams(shops(Mix::Chance)), any::<prop::sample::Index>(), any::<u64>()),
        meter_and_checker_agree_with_the_schedule,
    );
}

#[test]
fn routes_may_be_drawn_among_resources_buffers_and_ovens() {
    for_all(
        60,
        (with_streams(plants(Just(Mix::Chance))), any::<prop::sample::Index>(), any::<u64>()),
        meter_and_checker_agree_with_the_schedule,
    );
}

fn standard_shop(change: impl FnOnce(&mut Dynamic)) -> Shop {
    let mut dynamic = Dynamic::default();
    change(&mut dynamic);
    dynamic.generate(0).unwrap()
}

fn drawn(shop: &Shop, rule: &str, replication: u32) -> Schedule {
    let mut simulator = Simulator::new(shop);
    simulator.set_chance(Chance::new(0, replication));
    simulator.simulate(&*Registry::new().rule(rule).unwrap()).schedule()
}

/// Each job's machines and run times, along its route.
fn routes(schedule: &Schedule) -> Vec<Vec<(usize, Time)>> {
    let mut routes = vec![Vec::new(); schedule.jobs().len()];
    for operation in schedule.operations() {
        routes[operation.id().job].push((operation.machine(), operation.run_time()));
    }
    routes
}

#[test]
fn each_arrival_of_the_standard_shop_has_its_own_route() {
    let shop = standard_shop(|dynamic| dynamic.arrivals = 3000);
    let schedule = drawn(&shop, "spt", 0);
    let found = routes(&schedule);
    assert_eq!(found.iter().map(Vec::len).collect::<BTreeSet<_>>(), (2..=10).collect());
    assert_eq!(found.iter().flatten().map(|step| step.1).collect::<BTreeSet<_>>(), (1..=49).map(Time::from).collect());
    assert_eq!(found.iter().map(|route| route[0].0).collect::<BTreeSet<_>>(), (0..10).collect());
    assert!(found.iter().collect::<BTreeSet<_>>().len() > 2990);
    for (route, job) in found.iter().zip(schedule.jobs()) {
        assert_eq!(route.iter().map(|step| step.0).collect::<BTreeSet<_>>().len(), route.len());
        let work: Time = route.iter().map(|step| step.1).sum();
        assert_eq!(job.due, Some(job.release + work + work + work + work));
    }
    // The last tenth of the arrivals bring as much work for their time as the load says.
    let late_work: f64 = found[2700..].iter().flatten().map(|step| step.1.as_f64()).sum();
    let span = (schedule.jobs()[2999].release - schedule.jobs()[2700].release).as_f64();
    assert_relative_eq!(late_work / span / 10.0, 0.85, max_relative = 0.15);

    assert_eq!(routes(&drawn(&shop, "fifo", 0)), found, "every rule meets the same jobs");
    assert_ne!(routes(&drawn(&shop, "spt", 1)), found);
    let mut dynamic = Dynamic::default();
    dynamic.arrivals = 3000;
    assert_ne!(routes(&drawn(&dynamic.generate(1).unwrap(), "spt", 0)), found);

    let mut simulator = Simulator::new(&shop);
    simulator.set_chance(Chance::new(0, 0));
    assert_eq!(simulator.replay(&schedule.order()).unwrap().schedule().operations(), schedule.operations());
}

fn mean_flow_time(shop: &Shop, rule: &str) -> f64 {
    let mut meter = Meter::new(shop);
    meter.set_chance(Chance::new(0, 0));
    meter.measure(&*Registry::new().rule(rule).unwrap()).value(Metric::MeanFlowTime)
}

#[test]
fn drawn_times_on_one_machine_follow_pollaczek_and_khinchine() {
    let shop = standard_shop(|dynamic| {
        dynamic.machines = 1;
        dynamic.utilisation = 0.5;
        dynamic.arrivals = 200_000;
    });
    // Whole numbers from 1 to 49 have a mean of 25 and a mean square of 825.
    assert_relative_eq!(mean_flow_time(&shop, "fifo"), 25.0 + (0.5 / 25.0) * 825.0 / (2.0 * 0.5), max_relative = 0.01);
}

/// The values are from a simulation outside this project.
#[test]
fn the_standard_shop_ranks_rules_as_the_literature_does() {
    let shop = standard_shop(|dynamic| dynamic.arrivals = 100_000);
    shop.offered_load(&Splits::given(&shop)).iter().for_each(|&load| assert_relative_eq!(load, 0.85, epsilon = 1e-6));
    let [fifo, spt, next_two] = ["fifo", "spt", "pt-winq-npt"].map(|rule| mean_flow_time(&shop, rule));
    assert!(next_two < spt && spt < fifo, "{next_two} {spt} {fifo}");
    assert_relative_eq!(spt, 458.0, max_relative = 0.04);
    assert_relative_eq!(next_two / spt, 449.0 / 458.0, max_relative = 0.01);
}

#[test]
fn memory_follows_the_work_in_process() {
    let peak = |arrivals: u32| {
        let shop = standard_shop(|dynamic| {
            dynamic.utilisation = 0.5;
            dynamic.arrivals = arrivals;
        });
        allocation_counter::measure(|| _ = mean_flow_time(&shop, "twkr")).bytes_max as f64
    };
    assert!(peak(50_000) <= 1.5 * peak(5_000));
}

#[test]
fn drawn_routes_pass_through_every_command() {
    let desk = Desk::new();
    desk.ok("generate dynamic --arrivals 60 --assemblies --seed 5 -o shop.ron -o shop.xlsx -o shop.json");
    let figures = desk.json("compare shop.ron --rule spt")["results"][0]["metrics"].clone();
    for file in ["shop.xlsx", "shop.json"] {
        assert_eq!(desk.json(&format!("compare {file} --rule spt"))["results"][0]["metrics"], figures);
    }
    desk.ok("run shop.ron --seed 3 --split whole -o run.json -o run.html -o run.xlsx");
    desk.ok("verify shop.ron run.json");
    desk.put("other.ron", desk.text("shop.ron").replace("seed: 5", "seed: 6"));
    assert_eq!(desk.run("verify other.ron run.json").code, 1);

    assert_mentions(&desk.run("optimize shop.ron --iterations 50 -o plan.json").err, &["listed routes"]);
    desk.ok("verify shop.ron plan.json");
    let replay = desk.run("replay shop.ron plan.json --replications 3");
    assert_eq!(replay.code, 0, "{}", replay.err);
    assert_mentions(&replay.err, &["listed routes"]);
    desk.refuses("replay shop.ron run.json", &["run.json", "routes", "optimize"]);
}

#[test]
fn what_cannot_be_drawn_is_refused() {
    let file = |arrivals: &str, step: &str| {
        format!(
            r#"Scenario(machines: [(name: "a"), (name: "b")], products: [(name: "p", arrivals: (every: Fixed(9), count: 3, {arrivals}),
                parts: [(name: "x", quantity: 1, route: [(machine: "a", per_unit: 1, {step}), (machine: "b", per_unit: 1)])])])"#
        )
    };
    for (arrivals, step, cause) in [
        ("steps: Discrete(2, 10)", "", "no part lists more than 2 steps"),
        ("steps: Discrete(1, 1.5)", "", "whole numbers"),
        ("due_factor: 3", "", "no `due` to replace"),
        ("due_factor: -1", "", "`due_factor` is -1"),
        ("steps: Fixed(1)", "max_wait: 3", "cannot have `max_wait`"),
        ("per_unit: Fixed(2)", r#"alternatives: [(machine: "b", per_unit: 1)]"#, "cannot have `alternatives`"),
        ("per_unit: Exponential(1e11)", "", "more than the clock holds"),
    ] {
        assert_mentions(&refusal("shop.ron", file(arrivals, step)), &["shop.ron:1", cause]);
    }
}
