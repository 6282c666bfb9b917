//! What the search promises at any budget.

use std::time::Duration;

use lotstream_engine::spec::{MachineSpec, PartSpec, ProductSpec, ShopSpec, StepSpec};
use lotstream_engine::{Objective, Shop, Simulator, Split};
use lotstream_optimizers::{Budget, Lots, Optimizer, Outcome, Search, Stop, Task};
use lotstream_rules::Registry;

fn shop(machines: Vec<MachineSpec>, parts: Vec<PartSpec>) -> Shop {
    let products = parts.into_iter().map(|part| ProductSpec::new(part.name.clone(), vec![part])).collect();
    Shop::new(ShopSpec::new("shop", machines, products)).unwrap()
}

fn machines(count: usize) -> Vec<MachineSpec> {
    (0..count).map(|machine| MachineSpec::new(format!("m{machine}"))).collect()
}

/// One part that takes 1 for each piece on each of a line of machines.
fn line(length: usize, quantity: u32, split: Split) -> Shop {
    let route = (0..length).map(|machine| StepSpec::new(format!("m{machine}"), 0, 1)).collect();
    let mut part = PartSpec::new("p", quantity, route);
    part.split = split;
    shop(machines(length), vec![part])
}

/// Eight parts, each with its own route over six machines.
fn job_shop() -> Shop {
    let part = |part: i32| {
        let step = |step: i32| {
            let machine = (part + step * if part % 2 == 0 { 1 } else { 5 }) % 6;
            StepSpec::new(format!("m{machine}"), 3, 1 + (part * 7 + step * step * 3) % 9)
        };
        PartSpec::new(format!("p{part}"), 6, (0..6).map(step).collect())
    };
    shop(machines(6), (0..8).map(part).collect())
}

fn search(shop: &Shop, lots: Lots, objective: Objective, budget: Budget) -> Outcome {
    let mut task = Task::new(shop);
    task.lots = lots;
    task.objective = objective;
    task.budget = budget;
    task.threads = Some(1);
    let outcome = Search::default().optimize(&task).unwrap();
    assert!(outcome.schedule.verify().is_ok());
    outcome
}

fn both(iterations: u64, limit: Duration) -> Budget {
    let mut budget = Budget::iterations(iterations);
    budget.time_limit = Some(limit);
    budget
}

#[test]
fn it_is_no_worse_than_the_files_own_split() {
    let rule = Registry::new().rule(Registry::DEFAULT_RULE).unwrap();
    let cases = [
        (line(3, 60, Split::Size(1)), Lots::Variable),
        (line(3, 60, Split::Equal(30)), Lots::Equal),
        (line(2, 60, Split::Equal(5)), Lots::Given),
    ];
    for (shop, lots) in cases {
        for &objective in &[Objective::Makespan, Objective::FlowTime] {
            let plain = Simulator::new(&shop).simulate(&*rule).score(objective);
            for budget in [Budget::time(Duration::ZERO), Budget::iterations(0), Budget::iterations(300)] {
                let found = search(&shop, lots, objective, budget).score;
                assert!(found.value() <= plain.value(), "{lots}, {objective}: {found:?} against {plain:?}");
            }
        }
    }
}

#[test]
fn the_files_split_counts_even_beyond_the_cap_on_operations() {
    let shop = line(3, 20_000, Split::Size(1));
    let outcome = search(&shop, Lots::Variable, Objective::Makespan, Budget::time(Duration::ZERO));
    assert_eq!(outcome.schedule.makespan(), 20_002.into(), "the last piece has two more steps after the first machine");
}

#[test]
fn the_files_split_is_not_taken_where_the_strategy_forbids_it() {
    let shop = line(3, 61, Split::Size(2));
    let sizes = |lots| search(&shop, lots, Objective::Makespan, Budget::iterations(0)).schedule.splits().of(0).to_vec();
    assert_eq!(sizes(Lots::None), [61]);
    let equal = sizes(Lots::Equal);
    assert_eq!(equal, Split::Equal(equal.len() as u32).sizes(&shop.parts()[0]));
}

#[test]
fn a_wide_group_gets_one_sublot_for_each_unit() {
    for max_sublots in [12, 50, 1200] {
        let mut sewing = MachineSpec::new("sewing");
        sewing.count = 12;
        let mut part = PartSpec::new("p", 1200, vec![StepSpec::new("sewing", 0, 1)]);
        part.max_sublots = Some(max_sublots);
        let outcome =
            search(&shop(vec![sewing], vec![part]), Lots::Variable, Objective::Makespan, Budget::iterations(0));
        assert_eq!(outcome.schedule.splits().of(0), [100; 12]);
        assert_eq!(outcome.schedule.makespan(), 100.into());
    }
}

#[test]
fn a_distant_time_limit_changes_nothing() {
    let shop = job_shop();
    for objective in [Objective::Makespan, Objective::FlowTime] {
        let alone = search(&shop, Lots::Variable, objective, Budget::iterations(2000));
        for limit in [Duration::from_secs(3600), Duration::MAX] {
            let limited = search(&shop, Lots::Variable, objective, both(2000, limit));
            assert_eq!(limited.schedule.operations(), alone.schedule.operations());
            assert_eq!(limited.stop, alone.stop);
        }
    }
}

#[test]
fn the_stages_follow_the_clock_when_it_runs_out_first() {
    // The first count is hopeless from the start, and the second turns out so on the way.
    for iterations in [u64::MAX, 3_000_000] {
        let budget = both(iterations, Duration::from_secs(1));
        let outcome = search(&job_shop(), Lots::Variable, Objective::FlowTime, budget);
        assert_eq!(outcome.stop, Stop::TimeLimit);
        let spent = outcome.curve.last().unwrap().spent;
        assert!(spent > 0.9, "with {iterations} iterations the stages got through {spent} of their budget");
    }
}

/// Products of one piece each, on a line of machines.
fn flow_shop(times: &[Vec<i32>]) -> Shop {
    let part = |(number, times): (usize, &Vec<i32>)| {
        let route = times.iter().enumerate().map(|(machine, &time)| StepSpec::new(format!("m{machine}"), 0, time));
        PartSpec::new(format!("p{number}"), 1, route.collect())
    };
    shop(machines(times[0].len()), times.iter().enumerate().map(part).collect())
}

#[test]
fn a_line_of_two_machines_gets_johnsons_makespan() {
    let mut times: Vec<Vec<i32>> = (0..30).map(|job| vec![5 + job * 37 % 61, 5 + job * job * 11 % 59]).collect();
    let found = search(&flow_shop(&times), Lots::None, Objective::Makespan, Budget::iterations(4000));
    times.sort_by_key(|job| if job[0] < job[1] { job[0] } else { 1000 - job[1] });
    let (_, optimum) =
        times.iter().fold((0, 0), |(first, second), job| (first + job[0], second.max(first + job[0]) + job[1]));
    assert_eq!(found.schedule.makespan(), optimum.into());
}

#[test]
fn with_no_limit_a_small_shop_stops_before_the_default_time() {
    let times: Vec<Vec<i32>> =
        (0..5).map(|job| (0..4).map(|step| 1 + (job * 7 + step * step * job + step) % 9).collect()).collect();
    let outcome = search(&flow_shop(&times), Lots::None, Objective::FlowTime, Budget::default());
    assert_eq!(outcome.stop, Stop::Finished);
}
