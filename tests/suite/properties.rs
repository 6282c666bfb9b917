//! What holds on every random shop.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use lotstream::*;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{RngSeed, TestError, TestRunner};
use rand::seq::SliceRandom;

use crate::support::*;

fn chances() -> impl Strategy<Value = Chance> {
    (0..1000_u64, 0..4_u32).prop_map(|(seed, replication)| Chance::new(seed, replication))
}

fn rule_names() -> impl Strategy<Value = String> {
    select(Registry::new().rules().map(|(name, _)| name.to_owned()).collect::<Vec<_>>())
}

fn routing_names() -> impl Strategy<Value = String> {
    select(Registry::new().routings().map(|(name, _)| name.to_owned()).collect::<Vec<_>>())
}

fn simulator(shop: &Shop, chance: Chance) -> Simulator {
    let mut simulator = Simulator::new(shop);
    simulator.set_chance(chance);
    simulator
}

fn simulate(shop: &Shop, chance: Chance, rule: &str) -> Schedule {
    simulator(shop, chance).simulate(&*Registry::new().rule(rule).unwrap()).schedule()
}

#[test]
fn every_schedule_passes_the_checker_respects_the_bound_and_replays() {
    let registry = Registry::new();
    for_all(500, (shops_of_any_mix(), chances(), routing_names()), |(shop, chance, routing)| {
        let mut simulator = simulator(&shop, chance);
        simulator.set_routing(registry.routing(&routing).unwrap());
        let bound = LowerBound::for_splits(&shop, &Splits::given(&shop), Some(chance));
        for (name, _) in registry.rules() {
            let schedule = simulator.simulate(&*registry.rule(name).unwrap()).schedule();
            assert_eq!(schedule.verify(), Ok(()), "{name}");
            let order = schedule.order();
            for &objective in Objective::ALL {
                assert!(schedule.score(objective).value() >= bound.value(objective), "{name}, {objective}");
                assert_eq!(simulator.evaluate(&order, objective), Ok(schedule.score(objective)), "{name}");
            }
            let replayed = simulator.replay(&order).unwrap().schedule();
            assert_eq!((replayed.operations(), replayed.jobs()), (schedule.operations(), schedule.jobs()), "{name}");
        }
    });
}

#[test]
fn any_order_of_the_right_turns_is_a_valid_schedule() {
    for_all(800, (shops_of_any_mix(), chances(), 0..1000_u64), |(shop, chance, shuffle)| {
        let mut order: Vec<Turn> = run(&shop, "fifo").order().iter().map(|turn| Turn::new(turn.sublot())).collect();
        order.shuffle(&mut seeded(shuffle));
        assert_eq!(simulator(&shop, chance).replay(&order).unwrap().schedule().verify(), Ok(()));
    });
}

/// Away from this very instant, the finished schedule says in which set each operation belongs.
fn assert_sets_agree_with(schedule: &Schedule, floor: &Floor<'_>) {
    let mut sets = BTreeMap::new();
    for status in [Status::Blocked, Status::Ready, Status::Done] {
        assert_eq!(floor.operations(status).count(), floor.count(status));
        for id in floor.operations(status) {
            assert_eq!(sets.insert(id, status), None, "{id:?} is listed twice");
        }
    }
    assert_eq!(sets.len(), schedule.operations().len());
    let now = floor.now();
    for operation in schedule.operations() {
        let status = sets[&operation.id()];
        if now < operation.arrived() {
            assert_eq!(status, Status::Blocked);
        } else if now > operation.end() {
            assert_eq!(status, Status::Done);
        } else if now > operation.arrived() && now < operation.end() {
            assert_eq!(status, Status::Ready);
        }
    }
}

#[test]
fn u_v_and_w_partition_the_operations_and_watching_changes_nothing() {
    for_all(60, (shops_of_any_mix(), chances(), rule_names()), |(shop, chance, rule)| {
        let schedule = simulate(&shop, chance, &rule);
        let mut events = 0;
        let mut observer = |_: &Event<'_>, floor: &Floor<'_>| {
            assert_sets_agree_with(&schedule, floor);
            events += 1;
        };
        let rule = Registry::new().rule(&rule).unwrap();
        let watched = simulator(&shop, chance).observe(&*rule, &mut observer).schedule();
        assert_eq!(watched.operations(), schedule.operations());
        assert!(events >= 3 * schedule.operations().len());
    });
}

#[test]
fn a_machine_chooses_the_best_of_all_that_wait_for_it() {
    for_all(200, (shops_of_any_mix(), chances(), rule_names()), |(shop, chance, rule)| {
        let mut queues = vec![BTreeSet::new(); shop.machines().len()];
        let mut observer = |event: &Event<'_>, _: &Floor<'_>| match *event {
            Event::Queued { operation, machine, .. } => assert!(queues[machine].insert(operation)),
            Event::Started(decision) => {
                let priorities: BTreeMap<OperationId, Priority> = decision.candidates.iter().copied().collect();
                assert!(priorities.keys().eq(&queues[decision.machine]));
                let chosen = priorities[&decision.chosen].value();
                assert!(priorities.values().all(|other| chosen <= other.value()), "{decision:?}");
                queues[decision.machine].remove(&decision.chosen);
            }
            _ => {}
        };
        simulator(&shop, chance).observe(&*Registry::new().rule(&rule).unwrap(), &mut observer);
        assert!(queues.iter().all(BTreeSet::is_empty));
    });
}

#[test]
fn no_machine_idles_with_work_in_its_queue() {
    for_all(200, (shops(Mix::Core), rule_names()), |(shop, rule)| {
        let schedule = run(&shop, &rule);
        let mut free = vec![Time::ZERO; shop.machines().len()];
        for (index, operation) in schedule.operations().iter().enumerate() {
            let machine = operation.machine();
            let still_to_do = schedule.operations()[index..].iter().filter(|later| later.machine() == machine);
            let first_arrival = still_to_do.map(Operation::arrived).min().unwrap();
            assert_eq!(operation.setup_start(), first_arrival.max(free[machine]));
            free[machine] = operation.end();
        }
    });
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
    for_all(75, (shops_of_any_mix(), chances()), |(shop, chance)| {
        let mut simulator = simulator(&shop, chance);
        simulator.set_splits(&Splits::uniform(&shop, &Split::Size(1)).unwrap()).unwrap();
        for name in registry.rules().map(|(name, _)| name).chain(formulas) {
            let rule = registry.rule(name).unwrap();
            let hinted = simulator.simulate(&*rule).schedule();
            let scanned = simulator.simulate(&Unhinted(&*rule)).schedule();
            assert_eq!(hinted.operations(), scanned.operations(), "{name}");
        }
    });
}

#[test]
fn the_critical_path_has_no_gaps_and_each_link_is_what_it_says() {
    for_all(500, (shops_of_any_mix(), chances(), rule_names()), |(shop, chance, rule)| {
        let schedule = simulate(&shop, chance, &rule);
        let operations = schedule.operations();
        let jobs = schedule.jobs();
        let mut reached = Time::ZERO;
        for link in schedule.critical_path() {
            assert_eq!(link.from, reached);
            match link.cause {
                Cause::Release(job) => assert_eq!(link.to, jobs[job].release),
                Cause::Operation(index) => {
                    assert_eq!((link.from, link.to), (operations[index].setup_start(), operations[index].end()));
                }
                Cause::Transfer(index) => assert_eq!(link.from, operations[index].end()),
                Cause::Closed(index) => {
                    let operation = &operations[index];
                    assert_eq!(link.to, operation.setup_start());
                    let stops = stops(&schedule, operation.machine(), operation.unit());
                    assert_eq!(time_outside(&stops, link.from, link.to), Time::ZERO, "it could work in {link:?}");
                }
                Cause::Assembly(job) => assert_eq!((link.from, link.to), (jobs[job].kitted, jobs[job].completed)),
                other => panic!("this test does not know {other:?}"),
            }
            reached = link.to;
        }
        assert_eq!(reached, schedule.makespan());
    });
}

/// When a unit is closed or broken before the makespan, by rising beginning. They may overlap.
fn stops(schedule: &Schedule, machine: usize, unit: usize) -> Vec<(Time, Time)> {
    let closed = schedule.shop().machines()[machine].closed().take_while(|&(from, _)| from < schedule.makespan());
    let mut stops: Vec<_> = closed.chain(schedule.breakdowns(machine, unit)).collect();
    stops.sort();
    stops
}

/// The time between two times that lies in none of the stops.
fn time_outside(stops: &[(Time, Time)], from: Time, to: Time) -> Time {
    let mut outside = Time::ZERO;
    let mut reached = from;
    for &(begins, ends) in stops {
        outside += begins.clamp(reached, to) - reached;
        reached = ends.clamp(reached, to);
    }
    outside + (to - reached)
}

#[test]
fn loads_add_up_from_the_operations_and_the_stops() {
    for_all(300, (shops_of_any_mix(), chances()), |(shop, chance)| {
        let schedule = simulate(&shop, chance, "spt");
        for (machine, load) in schedule.loads().into_iter().enumerate() {
            let units = shop.machines()[machine].count();
            let own = || schedule.operations().iter().filter(|operation| operation.machine() == machine);
            let run: Time = own().map(Operation::run_time).sum();
            let setup: Time = own().map(Operation::setup_time).sum();
            let working = |unit| time_outside(&stops(&schedule, machine, unit), Time::ZERO, schedule.makespan());
            let idle = (0..units).map(working).sum::<Time>() - run - setup;
            // Each mean is rounded to a tick, and the idle time takes up what the others lose.
            for (mean, total) in [(load.run, run), (load.setup, setup), (load.idle, idle)] {
                assert!((mean.ticks() - total.ticks() / units as i64).abs() <= 3, "{load:?} for {total}");
            }
            assert_eq!(load.run + load.setup + load.broken + load.idle, load.open);
        }
    });
}

#[test]
fn every_rule_meets_the_same_chance() {
    let broken_runs = Cell::new(0);
    for_all(200, (shops(Mix::Chance), chances()), |(shop, chance)| {
        let mut schedules = ["spt", "lpt"].map(|rule| simulate(&shop, chance, rule));
        schedules.sort_by_key(Schedule::makespan);
        let [shorter, longer] = &schedules;
        assert!(shorter.jobs().iter().zip(longer.jobs()).all(|(a, b)| a.release == b.release));
        let twins: BTreeMap<_, _> = longer.operations().iter().map(|twin| (twin.id(), twin)).collect();
        for operation in shorter.operations() {
            let twin = twins[&operation.id()];
            assert!(twin.machine() != operation.machine() || twin.run_time() == operation.run_time());
        }
        // The pauses that the simulator made under each rule must be the stops of one and the same list.
        for operation in shorter.operations().iter().chain(longer.operations()) {
            let (from, to) = (operation.setup_start(), operation.end());
            let stops = stops(longer, operation.machine(), operation.unit());
            assert_eq!(time_outside(&stops, from, to), operation.setup_time() + operation.run_time());
            let mut breakdowns = longer.breakdowns(operation.machine(), operation.unit());
            broken_runs.set(broken_runs.get() + u32::from(breakdowns.any(|(begins, _)| from < begins && begins < to)));
        }
    });
    assert!(broken_runs.get() > 100, "only {} operations met a breakdown", broken_runs.get());
}

#[test]
fn another_seed_or_replication_meets_other_chance() {
    let steady = r#"machines: [(name: "m")], products: [(name: "A", parts: [
        (name: "a", quantity: 100, route: [(machine: "m", per_unit: 1)])])]"#;
    for (before, added) in [
        (r#"name: "m""#, "breakdowns: (between: Exponential(9), repair: Uniform(1, 5))"),
        (r#"name: "A""#, "arrivals: (every: Exponential(100000), count: 2)"),
        (r#"machine: "m""#, "vary: Uniform(0.5, 1.5)"),
    ] {
        let shop = shop(&steady.replace(before, &format!("{before}, {added}")));
        let chances = [Chance::new(0, 0), Chance::new(0, 1), Chance::new(1, 0)];
        let makespans = BTreeSet::from(chances.map(|chance| simulate(&shop, chance, "fifo").makespan()));
        assert_eq!(makespans.len(), chances.len(), "{added}");
    }
}

#[test]
fn scenarios_survive_being_written_and_read() {
    let whole_tables = Cell::new(0);
    for_all(100, shops_of_any_mix(), |shop| {
        let scenario = Scenario::from(shop.0.clone());
        assert!(ron::from_str::<ron::Value>(&scenario.to_ron()).is_ok(), "it is RON to the `ron` crate too");
        assert_eq!(parse("a.ron", scenario.to_ron()).shop.spec(), shop.spec());
        for format in [Format::Xlsx, Format::Csv, Format::Tsv] {
            let written = scenario.write(format).unwrap();
            let again = parse(shop.name(), written.bytes).shop;
            if written.losses.is_empty() {
                assert_eq!(again.spec(), shop.spec(), "{format:?}");
                whole_tables.set(whole_tables.get() + u32::from(format == Format::Csv));
            } else {
                assert_ne!(format, Format::Xlsx, "a workbook lost {:?}", written.losses);
            }
        }
    });
    assert!(whole_tables.get() >= 10, "only {} tables could be compared", whole_tables.get());
}

#[test]
fn plants_survive_being_written_and_read() {
    let (with_progress, with_needs) = (Cell::new(0), Cell::new(0));
    for_all(60, plants(Just(Mix::Chance)), |shop| {
        let scenario = Scenario::from(shop.0.clone());
        let workbook = scenario.write(Format::Xlsx).unwrap();
        assert_eq!(workbook.losses, [""; 0]);
        assert_eq!(parse(shop.name(), workbook.bytes).shop.spec(), shop.spec());

        let folder = tempfile::tempdir().unwrap();
        for (name, bytes) in scenario.write_folder().0 {
            std::fs::write(folder.path().join(name), bytes).unwrap();
        }
        assert_eq!(Reader::new().read(folder.path()).unwrap().shop.spec(), shop.spec());

        let table = scenario.write(Format::Tsv).unwrap();
        let again = parse(shop.name(), table.bytes).shop;
        assert!(again.spec() == shop.spec() || !table.losses.is_empty(), "a table lost something without a word");
        with_progress.set(with_progress.get() + u32::from(!shop.spec().progress.is_empty()));
        with_needs.set(with_needs.get() + u32::from(format!("{shop:?}").contains("needs:")));
    });
    assert!(with_progress.get() >= 5 && with_needs.get() >= 5, "{with_progress:?}, {with_needs:?}");
}

#[test]
fn a_failing_shop_shrinks_to_the_feature_at_fault() {
    let has_transfer = |shop: &Drawn| format!("{shop:?}").contains("transfer:");
    let config = ProptestConfig {
        rng_seed: RngSeed::Fixed(0),
        max_shrink_iters: 20_000,
        failure_persistence: None,
        ..Default::default()
    };
    let verdict = TestRunner::new(config).run(&shops(Mix::Chance), |shop| {
        prop_assert!(!has_transfer(&shop));
        Ok(())
    });
    let Err(TestError::Fail(_, smallest)) = verdict else { panic!("no shop had a transfer") };
    // The transfer may lie in a component, which cannot lose the subassemblies above it.
    assert!(smallest.products().len() == 1 && smallest.parts().len() <= 3, "{smallest:?}");
    assert!(smallest.parts().iter().all(|part| (part.quantity(), part.step_count()) == (1, 1)), "{smallest:?}");
    assert!(!smallest.has_chance() && smallest.clock().is_none(), "{smallest:?}");
}
