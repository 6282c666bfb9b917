//! What holds on every random shop.

use std::collections::BTreeSet;

use lotstream::*;
use rand::seq::SliceRandom;

use crate::support::*;

fn shops(each: u64) -> impl Iterator<Item = (u64, Shop)> {
    [Mix::Core, Mix::RealShop, Mix::Chance]
        .into_iter()
        .flat_map(move |mix| (0..each).map(move |seed| (seed, random_shop(seed, mix))))
}

fn simulator(shop: &Shop, seed: u64) -> Simulator {
    let mut simulator = Simulator::new(shop);
    simulator.set_chance(Chance::new(seed, 3));
    simulator
}

#[test]
fn every_schedule_passes_the_checker_respects_the_bound_and_replays() {
    let registry = Registry::new();
    for (seed, shop) in shops(200) {
        let mut simulator = simulator(&shop, seed);
        simulator.set_routing(registry.routing(registry.routings().nth(seed as usize % 5).unwrap().0).unwrap());
        let bound = LowerBound::for_splits(&shop, &Splits::given(&shop), Some(Chance::new(seed, 3)));
        for (name, _) in registry.rules() {
            let schedule = simulator.simulate(&*registry.rule(name).unwrap()).schedule();
            assert_eq!(schedule.verify(), Ok(()), "{name}, {seed}");
            for &objective in Objective::ALL {
                assert!(schedule.score(objective).value() >= bound.value(objective), "{name}, {seed}, {objective}");
                assert_eq!(simulator.evaluate(&schedule.order(), objective), Ok(schedule.score(objective)));
            }
            let replayed = simulator.replay(&schedule.order()).unwrap().schedule();
            assert_eq!(
                (replayed.operations(), replayed.jobs()),
                (schedule.operations(), schedule.jobs()),
                "{name}, {seed}"
            );
        }
    }
}

#[test]
fn any_order_of_the_right_turns_is_a_valid_schedule() {
    for (seed, shop) in shops(300) {
        let mut order: Vec<Turn> = run(&shop, "fifo").order().iter().map(|turn| Turn::new(turn.sublot())).collect();
        order.shuffle(&mut seeded(seed));
        assert_eq!(simulator(&shop, seed).replay(&order).unwrap().schedule().verify(), Ok(()), "{seed}");
    }
}

#[test]
fn u_v_and_w_partition_the_operations_and_watching_changes_nothing() {
    let rule = Registry::new().rule("twkr").unwrap();
    for (seed, shop) in shops(40) {
        let schedule = simulator(&shop, seed).simulate(&*rule).schedule();
        let all: BTreeSet<OperationId> = schedule.operations().iter().map(Operation::id).collect();
        let mut events = 0;
        let mut observer = |event: &Event<'_>, floor: &Floor<'_>| {
            let [u, v, w] = [Status::Blocked, Status::Ready, Status::Done].map(|status| {
                let members: BTreeSet<OperationId> = floor.operations(status).collect();
                assert_eq!(members.len(), floor.count(status));
                members
            });
            assert_eq!((u.len() + v.len() + w.len(), &(&u | &v) | &w), (all.len(), all.clone()));
            // Away from this very instant, the finished schedule says where each belongs.
            for operation in schedule.operations() {
                let (id, now) = (operation.id(), floor.now());
                assert!(now >= operation.arrived() || u.contains(&id));
                assert!(now <= operation.arrived() || now >= operation.end() || v.contains(&id));
                assert!(now <= operation.end() || w.contains(&id));
            }
            if let Event::Started(decision) = event {
                assert_eq!(decision.chosen, decision.candidates[0].0);
            }
            events += 1;
        };
        assert_eq!(
            simulator(&shop, seed).observe(&*rule, &mut observer).schedule().operations(),
            schedule.operations()
        );
        assert!(events >= 3 * all.len());
    }
}

#[test]
fn no_machine_idles_with_work_in_its_queue() {
    for shop in (0..200).map(|seed| random_shop(seed, Mix::Core)) {
        let (schedule, mut free) = (run(&shop, "random"), vec![Time::ZERO; shop.machines().len()]);
        for (index, operation) in schedule.operations().iter().enumerate() {
            let waiting = schedule.operations()[index..].iter().filter(|later| later.machine() == operation.machine());
            assert_eq!(
                operation.setup_start(),
                waiting.map(Operation::arrived).min().unwrap().max(free[operation.machine()])
            );
            free[operation.machine()] = operation.end();
        }
    }
}

/// A rule that promises nothing about its priorities.
struct Unhinted<'a>(&'a dyn Rule);

impl Rule for Unhinted<'_> {
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        self.0.priority(candidate)
    }
}

#[test]
fn long_queues_choose_as_a_plain_scan_does() {
    let registry = Registry::new();
    let formulas = [
        "2*run_time + winq",
        "product_work_left - 3*work_left",
        "sqrt(product_work_left) / weight",
        "waited + slack",
        "3*setup - work_left",
        "0.1*waited + run_time",
    ];
    for (seed, shop) in shops(25) {
        let mut simulator = simulator(&shop, seed);
        simulator.set_splits(&Splits::uniform(&shop, &Split::Size(1)).unwrap()).unwrap();
        for name in registry.rules().map(|(name, _)| name).chain(formulas) {
            let rule = registry.rule(name).unwrap();
            let hinted = simulator.simulate(&*rule).schedule();
            assert_eq!(
                hinted.operations(),
                simulator.simulate(&Unhinted(&*rule)).schedule().operations(),
                "{name}, {seed}"
            );
        }
    }
}

#[test]
fn the_critical_path_has_no_gaps_and_loads_add_up() {
    let rule = Registry::new().rule("spt").unwrap();
    for (seed, shop) in shops(200) {
        let schedule = simulator(&shop, seed).simulate(&*rule).schedule();
        let end = schedule.critical_path().iter().fold(Time::ZERO, |reached, link| {
            assert_eq!(link.from, reached, "{seed}");
            if let Cause::Release(job) = link.cause {
                assert_eq!(link.to, schedule.jobs()[job].release, "{seed}");
            }
            link.to
        });
        assert_eq!(end, schedule.makespan());
        assert!(schedule.loads().iter().all(|load| load.idle >= Time::ZERO), "{seed}");
    }
}

#[test]
fn every_rule_meets_the_same_chance() {
    let registry = Registry::new();
    for (seed, shop) in (0..100).map(|seed| (seed, random_shop(seed, Mix::Chance))) {
        let [a, b] =
            ["spt", "lpt"].map(|rule| simulator(&shop, seed).simulate(&*registry.rule(rule).unwrap()).schedule());
        assert!(a.jobs().iter().zip(b.jobs()).all(|(a, b)| a.release == b.release));
        assert!(a.breakdowns(0, 0).zip(b.breakdowns(0, 0)).all(|(a, b)| a.0 == b.0));
        for operation in a.operations() {
            let twin = b.operations().iter().find(|twin| twin.id() == operation.id()).unwrap();
            assert!(twin.machine() != operation.machine() || twin.run_time() == operation.run_time());
        }
    }
}

#[test]
fn scenarios_survive_being_written_and_read() {
    for (seed, shop) in shops(40) {
        let scenario = Scenario::from(shop.clone());
        assert!(ron::from_str::<ron::Value>(&scenario.to_ron()).is_ok(), "it is RON to the `ron` crate too");
        assert_eq!(parse("a.ron", scenario.to_ron()).shop.spec(), shop.spec(), "{seed}");
        for format in [Format::Xlsx, Format::Csv, Format::Tsv] {
            let written = scenario.write(format).unwrap();
            let again = parse(shop.name(), written.bytes).shop;
            if format == Format::Xlsx {
                assert_eq!((again.spec(), written.losses.len()), (shop.spec(), 0), "{seed}");
            } else if written.losses.is_empty() {
                assert_eq!(again.spec(), shop.spec(), "{seed}");
            }
        }
    }
}
