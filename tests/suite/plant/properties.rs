//! What holds on every random shop that mixes all features.

use std::collections::BTreeSet;

use lotstream::*;
use proptest::prelude::*;
use proptest::sample::select;
use rand::seq::SliceRandom;

use crate::support::*;

pub fn any_plants() -> impl Strategy<Value = Drawn> {
    plants(select(&[Mix::Core, Mix::RealShop, Mix::Chance][..]))
}

pub fn rule_names() -> impl Strategy<Value = String> {
    select(Registry::new().rules().map(|(name, _)| name.to_owned()).collect::<Vec<_>>())
}

fn simulator(shop: &Shop, seed: u64) -> Simulator {
    let mut simulator = Simulator::new(shop);
    simulator.set_chance(Chance::new(seed, 0));
    simulator
}

/// The checker finds the very limits that the simulator says it broke, and nothing else.
#[track_caller]
pub fn assert_checker_agrees(schedule: &Schedule) {
    let violations = schedule.verify().err().unwrap_or_default();
    assert!(
        violations.iter().all(|violation| [Breach::MaxWait, Breach::Pin].contains(&violation.breach)),
        "{violations:#?}"
    );
    let found: BTreeSet<_> =
        violations.iter().filter(|found| found.breach == Breach::MaxWait).map(|found| found.operation).collect();
    let (waits, pins): (Vec<&BrokenLimit>, Vec<_>) =
        schedule.broken_limits().iter().partition(|limit| matches!(limit, BrokenLimit::MaxWait { .. }));
    assert_eq!(found, waits.iter().map(|limit| Some(limit.operation())).collect());
    assert_eq!(pins.is_empty(), violations.len() == found.len(), "{pins:?} against {violations:#?}");
}

#[track_caller]
fn assert_figures_add_up(schedule: &Schedule) {
    let path = schedule.critical_path();
    let end = path.iter().fold(Time::ZERO, |reached, link| {
        assert!(link.from == reached && link.to >= link.from, "{path:#?}");
        link.to
    });
    assert_eq!(end, schedule.makespan());
    for load in schedule.loads() {
        // Each mean over the units is rounded down.
        assert!(load.idle >= Time::ZERO && load.blocked + load.waiting <= load.idle, "{load:?}");
    }
    assert!(schedule.resource_loads().iter().all(|load| load.busy <= load.open));
    assert!(schedule.waits().iter().all(|wait| wait.from < wait.to));
}

#[test]
fn every_schedule_passes_the_checker_respects_the_bound_and_replays() {
    for_all(2500, (any_plants(), 0..100_u64, rule_names()), |(shop, seed, rule)| {
        let mut simulator = simulator(&shop, seed);
        let schedule = simulator.simulate(&*Registry::new().rule(&rule).unwrap()).schedule();
        if let Some(deadlock) = schedule.deadlock() {
            assert!(!deadlock.ring.is_empty() && !schedule.score(Objective::Makespan).is_feasible());
            return;
        }
        assert_checker_agrees(&schedule);
        assert_figures_add_up(&schedule);
        let bound = LowerBound::for_splits(&shop, &Splits::given(&shop), Some(Chance::new(seed, 0)));
        for &objective in Objective::ALL {
            assert!(schedule.score(objective).value() >= bound.value(objective), "{objective}");
        }
        let replayed = simulator.replay(&schedule.order()).unwrap().schedule();
        assert_eq!(by_id(&replayed), by_id(&schedule));
        assert_eq!(replayed.score(Objective::FlowTime), schedule.score(Objective::FlowTime));
    });
}

fn by_id(schedule: &Schedule) -> Vec<String> {
    let show = |o: &Operation| {
        format!(
            "{:?} on {}/{}: {} {} {} {}",
            o.id(),
            o.machine(),
            o.unit(),
            o.setup_start(),
            o.start(),
            o.end(),
            o.freed()
        )
    };
    let mut operations: Vec<String> = schedule.operations().iter().map(show).collect();
    operations.sort();
    operations
}

/// Each sublot's turns, one sublot after another.
fn turns(shop: &Shop) -> Vec<Turn> {
    let splits = Splits::given(shop);
    let parts = shop.products().iter().flat_map(|product| product.jobs().flat_map(|_| product.parts()));
    let steps_left = |part: usize| shop.parts()[part].step_count() - shop.parts()[part].steps_done();
    let sublots = parts.flat_map(|part| splits.of(part).iter().map(move |_| steps_left(part)));
    sublots.enumerate().flat_map(|(sublot, steps)| vec![Turn::new(sublot); steps]).collect()
}

#[test]
fn any_order_is_a_valid_schedule_or_says_that_it_is_not() {
    for_all(2500, (any_plants(), 0..100_u64, any::<bool>()), |(shop, seed, is_shuffled)| {
        let mut order = turns(&shop);
        if is_shuffled {
            order.shuffle(&mut seeded(seed));
        }
        let mut simulator = simulator(&shop, seed);
        let schedule = match simulator.replay(&order) {
            Ok(run) => run.schedule(),
            Err(error) => return assert!(matches!(error, ReplayError::Deadlock { .. }), "{error}"),
        };
        assert_checker_agrees(&schedule);
        assert_figures_add_up(&schedule);
        let bound = LowerBound::for_splits(&shop, &Splits::given(&shop), Some(Chance::new(seed, 0)));
        for &objective in Objective::ALL {
            assert!(schedule.score(objective).value() >= bound.value(objective), "{objective}");
        }
        assert_eq!(by_id(&simulator.replay(&schedule.order()).unwrap().schedule()), by_id(&schedule));
    });
}

#[test]
fn watching_changes_nothing_and_each_operation_is_queued_started_and_finished_once() {
    for_all(300, (any_plants(), rule_names()), |(shop, rule)| {
        let rule = Registry::new().rule(&rule).unwrap();
        let schedule = simulator(&shop, 0).simulate(&*rule).schedule();
        let mut counts = [0; 3];
        let mut observer = |event: &Event<'_>, _: &Floor<'_>| match event {
            Event::Queued { .. } => counts[0] += 1,
            Event::Started(_) => counts[1] += 1,
            Event::Finished { .. } => counts[2] += 1,
            _ => {}
        };
        let watched = simulator(&shop, 0).observe(&*rule, &mut observer).schedule();
        assert_eq!(watched.operations(), schedule.operations());
        assert!(schedule.deadlock().is_some() || counts == [schedule.operations().len(); 3]);
    });
}

#[test]
fn every_plant_is_written_and_read_back() {
    for_all(300, any_plants(), |shop| assert_eq!(parse("plant.ron", format!("{shop:?}")).shop.spec(), shop.spec()));
}

#[test]
fn the_drawn_plants_meet_every_feature_and_seldom_deadlock() {
    let strategy = any_plants();
    let shops: Vec<Drawn> = (0..300).map(|seed| draw(&strategy, seed)).collect();
    let texts: Vec<String> = shops.iter().map(|shop| format!("{shop:?}")).collect();
    let fields =
        r#"needs: Setup Run capacity: buffer: setup_ahead: set_up_for: max_wait: unbroken: now: running: pinned: "*""#;
    for field in fields.split(' ') {
        assert!(texts.iter().filter(|text| text.contains(field)).count() >= 15, "few plants have {field}");
    }
    let fifo = Registry::new().rule("fifo").unwrap();
    assert!(shops.iter().filter(|shop| !Simulator::new(shop).simulate(&*fifo).is_complete()).count() < 30);
}
