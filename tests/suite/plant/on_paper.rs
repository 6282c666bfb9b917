//! Small shops whose answers were worked out on paper. Each file's first line gives its reason.

use super::*;

#[test]
fn the_search_finds_each_known_optimum() {
    let optima = [
        ("plant/one-setter", 80),
        ("plant/tends-two", 20),
        ("plant/shared-load", 100),
        ("plant/oven-holds-five", 92),
        ("plant/wait-for-a-full-load", 110),
        ("plant/no-buffer", 26),
        ("plant/one-place", 21),
        ("plant/no-wait", 75),
        ("plant/setup-ahead", 70),
        ("running/work-under-way", 90),
        ("running/still-red", 50),
        ("running/pinned", 75),
    ];
    for (path, makespan) in optima {
        let outcome = search(&case(path));
        assert_eq!((outcome.schedule.makespan(), outcome.schedule.verify()), (makespan.into(), Ok(())), "{path}");
        assert!(outcome.bound.makespan() <= makespan.into(), "{path}");
    }
}

#[test]
fn every_rule_gives_each_forced_schedule() {
    let forced = [
        ("plant/operator-shift", 1620),
        ("plant/swap", 10),
        ("plant/unbroken", 1620),
        ("running/nearly-done", 117),
        ("running/pinned-under-a-rule", 75),
    ];
    for (path, makespan) in forced {
        for (rule, _) in Registry::new().rules() {
            assert_eq!(run(&case(path), rule).makespan(), makespan.into(), "{path} under {rule}");
        }
    }
}

#[test]
fn the_bound_counts_the_setter_and_knows_the_first_setup() {
    // Both setups, and then one run.
    assert_eq!(LowerBound::for_any_split(&case("plant/one-setter")).makespan(), 80.into());
    // Three halves of 10 for one person, in steps of 10.
    assert_eq!(LowerBound::for_any_split(&case("plant/tends-two")).makespan(), 20.into());
    // The legs on the lathe need no setup: 60, then 20 and 10 for the tops.
    assert_eq!(LowerBound::for_any_split(&case("running/work-under-way")).makespan(), 90.into());
}

#[test]
fn a_machine_passes_over_what_lacks_a_resource_and_waits_after_its_setup() {
    let products = job("A", r#"(machine: "a", per_unit: 10, needs: [(resource: "hand")])"#)
        + &job("B", r#"(machine: "b", per_unit: 1, needs: [(resource: "hand")])"#)
        + &job("C", r#"(machine: "b", setup: 2, per_unit: 3, needs: [(resource: "hand", during: Run)])"#);
    let schedule = run(
        &shop(&format!(r#"resources: [(name: "hand")], machines: [(name: "a"), (name: "b")], products: [{products}]"#)),
        "fifo",
    );
    assert_eq!(on(&schedule, "b"), "C 0-10-13, B 13-13-14");
    assert_eq!(schedule.loads()[1].waiting, 8.into());
    assert_eq!((schedule.resource_loads()[0].busy, schedule.resource_loads()[0].open), (14.into(), 14.into()));
    let waits = |link: &Link| matches!(link.cause, Cause::Waiting(_, WaitReason::Resource(0)));
    let wait = schedule.critical_path().into_iter().find(waits).unwrap();
    assert_eq!((wait.from, wait.to), (2.into(), 10.into()));
}

#[test]
fn a_stand_in_serves_when_the_first_is_busy_and_a_shared_setup_needs_nobody() {
    let step = |machine: &str| {
        format!(
            r#"(machine: "{machine}", setup: 5, per_unit: 1, family: "f", needs: [(resource: "setter", during: Setup, alternatives: ["foreman"])])"#
        )
    };
    let products = ["a", "b", "c", "a"]
        .iter()
        .zip(["A", "B", "C", "D"])
        .map(|(machine, name)| job(name, &step(machine)))
        .collect::<String>();
    let machines = r#"[(name: "a"), (name: "b"), (name: "c")]"#;
    let schedule = run(
        &shop(&format!(
            r#"resources: [(name: "setter"), (name: "foreman")], machines: {machines}, products: [{products}]"#
        )),
        "fifo",
    );
    assert_eq!(
        [on(&schedule, "a"), on(&schedule, "b"), on(&schedule, "c")],
        ["A 0-5-6, D 6-6-7", "B 0-5-6", "C 5-10-11"]
    );
    assert_eq!(schedule.bookings().iter().map(|booking| booking.resource).collect::<Vec<_>>(), [0, 1, 0]);
}

#[test]
fn a_load_takes_those_that_fit_in_the_rules_order_and_runs_as_long_as_its_longest() {
    let product = |name: &str, pieces: u32, time: u32, family: &str| {
        format!(
            r#"(name: "{name}", parts: [(name: "{name}", quantity: {pieces}, route: [(machine: "oven", setup: 5, per_unit: 0, per_sublot: {time}, family: "{family}")])]),"#
        )
    };
    let products =
        product("A", 6, 10, "x") + &product("B", 5, 20, "x") + &product("C", 3, 30, "x") + &product("D", 1, 15, "y");
    let schedule = run(&shop(&format!(r#"machines: [(name: "oven", capacity: 10)], products: [{products}]"#)), "spt");
    assert_eq!(on(&schedule, "oven"), "A 0-5-35, C 0-5-35, D 35-40-55, B 55-60-80");
    assert_eq!(schedule.batches().iter().map(|batch| batch.fill).collect::<Vec<_>>(), [0.9, 0.1, 0.5]);
    assert_eq!((schedule.loads()[0].run, schedule.loads()[0].setup), (65.into(), 15.into()));
}

#[test]
fn a_blocked_unit_is_named_on_the_critical_path_and_in_the_trace() {
    let shop = case("plant/no-buffer");
    let mut idle = Vec::new();
    let mut observer = |event: &Event<'_>, floor: &Floor<'_>| {
        if let Event::Idle { machine, reason, .. } = *event {
            idle.push((floor.now(), machine, reason));
        }
    };
    let schedule = Simulator::new(&shop).observe(&*Registry::new().rule("spt").unwrap(), &mut observer).schedule();
    assert_eq!(idle, [(2.into(), 0, WaitReason::Blocked)]);
    assert_eq!((schedule.makespan(), schedule.loads()[0].blocked), (26.into(), 9.into()));
    assert!(schedule.critical_path().iter().any(|link| matches!(link.cause, Cause::Waiting(_, WaitReason::Blocked))));
}

#[test]
fn a_true_deadlock_is_reported_with_its_ring_and_a_plan_avoids_it() {
    // Each sets up with its own tool, and then needs the other's.
    let step = |machine: &str, own: &str, other: &str| {
        format!(
            r#"(machine: "{machine}", setup: 1, per_unit: 2, needs: [(resource: "{own}"), (resource: "{other}", during: Run)])"#
        )
    };
    let products = job("A", &step("a", "jig", "gauge")) + &job("B", &step("b", "gauge", "jig"));
    let shop = shop(&format!(
        r#"resources: [(name: "jig"), (name: "gauge")], machines: [(name: "a"), (name: "b")], products: [{products}]"#
    ));
    let schedule = simulate(&shop, "fifo");
    let deadlock = schedule.deadlock().unwrap();
    assert_eq!((deadlock.time, deadlock.undone, deadlock.ring.len()), (1.into(), 2, 2));
    assert_mentions(
        &deadlock.to_string(),
        &["A/A sublot 1 holds `a` and waits for `gauge`", "B/B sublot 1 holds `b` and waits for `jig`"],
    );
    assert_eq!(search(&shop).schedule.makespan(), 6.into());
}

#[test]
fn a_rule_lists_the_waits_that_it_broke_and_a_plan_those_that_nothing_can_keep() {
    let broken = simulate(&case("plant/no-wait"), "spt");
    let [BrokenLimit::MaxWait { allowed, waited, .. }] = *broken.broken_limits() else {
        panic!("{:?}", broken.broken_limits())
    };
    assert_eq!((allowed, waited), (0.into(), 20.into()));

    // B's filler cannot be set up before its sublot is there. A's and C's limits are kept all the same.
    let route = |setup: u32| {
        format!(r#"(machine: "mix", per_unit: 1, max_wait: 2), (machine: "fill", setup: {setup}, per_unit: 9)"#)
    };
    let products = job("A", &route(0)) + &job("B", &route(3)) + &job("C", &route(0));
    let outcome = search(&shop(&format!(r#"machines: [(name: "mix"), (name: "fill")], products: [{products}]"#)));
    let [limit] = *outcome.schedule.broken_limits() else { panic!("{:?}", outcome.schedule.broken_limits()) };
    assert_eq!(outcome.schedule.operations()[limit.operation()].id().job, 1);
    assert!(!outcome.score.is_feasible() && !outcome.is_optimal());
}

#[test]
fn a_star_stands_for_any_family_and_the_very_pair_comes_first() {
    let table = r#"[(from: "*", to: "*", time: 1), (from: "red", to: "*", time: 7), (from: "*", to: "white", time: 9), (from: "blue", to: "white", time: 2)]"#;
    let colours = ["red", "white", "green", "red", "blue", "white"].iter().zip("ABCDEF".chars());
    let products: String = colours
        .map(|(colour, name)| {
            job(&name.to_string(), &format!(r#"(machine: "m", setup: 4, per_unit: 1, family: "{colour}")"#))
        })
        .collect();
    let schedule =
        run(&shop(&format!(r#"machines: [(name: "m", changeovers: {table})], products: [{products}]"#)), "fifo");
    assert_eq!(
        schedule.operations().iter().map(Operation::setup_time).collect::<Vec<_>>(),
        [4, 9, 1, 1, 7, 2].map(Time::from)
    );
}

#[test]
fn rules_see_resources_buffers_loads_and_waits() {
    let products = job(
        "A",
        r#"(machine: "a", per_unit: 2, max_wait: 9, transfer: 3, needs: [(resource: "hand", count: 0.5)]), (machine: "oven", per_unit: 1)"#,
    );
    let shop = shop(&format!(
        r#"resources: [(name: "hand", count: 2)], machines: [(name: "a", buffer: 3), (name: "oven", capacity: 4)], products: [{products}]"#
    ));
    let seen = |formula: &str| {
        let mut values = Vec::new();
        let mut observer = |event: &Event<'_>, _: &Floor<'_>| {
            if let Event::Started(decision) = event {
                values.push(decision.candidates[0].1.value());
            }
        };
        Simulator::new(&shop).observe(&Formula::new(formula).unwrap(), &mut observer);
        values
    };
    assert_eq!(seen("free_resources"), [2.0, f64::INFINITY]);
    assert_eq!(seen("buffer_room"), [3.0, f64::INFINITY]);
    assert_eq!(seen("load_fill"), [1.0, 0.25]);
    assert_eq!(seen("wait_left"), [f64::INFINITY, 6.0]);
}

#[test]
fn finished_components_count_toward_their_kit_and_begun_pieces_have_used_theirs() {
    // 4 of the 10 frames are welded, which took 8 of the 20 bars. The saw makes the other 12 by 112.
    let shop = shop(
        r#"now: 100, machines: [(name: "saw"), (name: "weld")], products: [(name: "A", parts: [
            (name: "frame", quantity: 10, route: [(machine: "weld", per_unit: 2)], parts: [
                (name: "bar", quantity: 20, route: [(machine: "saw", per_unit: 1)])])])],
        progress: [(product: "A", part: "frame", step: 1, done: 4)]"#,
    );
    let schedule = run(&shop, "fifo");
    assert_eq!([on(&schedule, "saw"), on(&schedule, "weld")], ["bar 100-100-112", "frame 112-112-124"]);
}

#[test]
fn more_running_pieces_than_a_later_oven_holds_go_on_as_several_sublots() {
    let shop = shop(
        r#"machines: [(name: "table"), (name: "oven", capacity: 5)], products: [(name: "A", parts: [
            (name: "p", quantity: 8, route: [(machine: "table", setup: 9, per_unit: 2), (machine: "oven", per_unit: 0, per_sublot: 10)])])],
        progress: [(product: "A", part: "p", step: 1, running: 8, left: 7)]"#,
    );
    let schedule = run(&shop, "fifo");
    assert_eq!([on(&schedule, "table"), on(&schedule, "oven")], ["p 0-0-1, p 1-1-7", "p 1-1-11, p 11-11-21"]);
}

#[test]
fn unbroken_work_takes_an_alternative_once_its_preferred_pool_is_gone() {
    // The fitter leaves at 3, too soon for `long`. Once `short` has taken the fitter, the foreman serves it.
    let shop = shop(
        r#"resources: [(name: "fitter", down: [(from: 3, to: 50)]), (name: "foreman")], machines: [(name: "a"), (name: "b")],
        products: [(name: "P", parts: [
            (name: "long", quantity: 1, route: [(machine: "a", per_unit: 5, unbroken: true, needs: [(resource: "fitter", alternatives: ["foreman"])])]),
            (name: "short", quantity: 1, route: [(machine: "b", per_unit: 2, needs: [(resource: "fitter")])])])]"#,
    );
    assert_eq!(on(&run(&shop, "fifo"), "a"), "long 0-0-5");
}

#[test]
fn the_critical_path_puts_the_wait_before_a_pin_down_to_that_pin() {
    let shop = shop(
        r#"format: 2, machines: [(name: "saw")],
        products: [(name: "A", parts: [(name: "a", quantity: 1, route: [(machine: "saw", per_unit: 5)])])],
        pinned: [(product: "A", part: "a", step: 1, machine: "saw", at: 20)]"#,
    );
    let path: Vec<_> = run(&shop, "fifo").critical_path().iter().map(|link| (link.cause, link.to)).collect();
    assert_eq!(path, [(Cause::Waiting(0, WaitReason::Pin), 20.into()), (Cause::Operation(0), 25.into())]);
}
