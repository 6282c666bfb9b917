//! Each feature of real shops, and their awkward meetings, worked out on paper.

use lotstream::*;

use crate::support::*;

/// In hours from Monday 4 January 2027, 00:00, with machine `m` on the calendar and machine `free` always open.
fn on_shifts(calendar: &str, machine: &str, products: &str) -> Schedule {
    let fields = format!(
        r#"start: "2027-01-04", time_unit: Hours, calendars: {{"c": ({calendar})}},
        machines: [(name: "m", calendar: "c", {machine}), (name: "free")], products: [{products}]"#
    );
    run(&shop(&fields), "fifo")
}

const DAYS: &str = r#"shifts: [(days: [Mon, Tue, Wed, Thu, Fri], from: "06:00", to: "14:00")]"#;

fn single(release: i32, setup: i32, run: i32) -> String {
    format!(
        r#"(name: "A", release: {release}, parts: [(name: "a", quantity: 1, route: [(machine: "m", setup: {setup}, per_unit: {run})])])"#
    )
}

#[test]
fn a_setup_runs_into_the_end_of_a_shift() {
    // One hour on Monday, two on Tuesday from 30, then the run.
    let schedule = on_shifts(DAYS, "", &single(13, 3, 2));
    assert_eq!(on(&schedule, "m"), "a 13-32-34");
    assert_eq!((schedule.operations()[0].setup_time(), schedule.operations()[0].run_time()), (3.into(), 2.into()));
    let load = schedule.loads()[0];
    assert_eq!((load.open, load.share(load.run + load.setup)), (12.into(), 5.0 / 12.0));
}

#[test]
fn work_may_end_with_the_shift_but_not_start_then() {
    assert_eq!(on(&on_shifts(DAYS, "", &single(0, 2, 6)), "m"), "a 6-8-14");
    assert_eq!(on(&on_shifts(DAYS, "", &single(12, 2, 1)), "m"), "a 12-30-31");
}

#[test]
fn work_of_no_length_waits_at_the_edge_of_a_shift() {
    assert_eq!(on(&on_shifts(DAYS, "", &single(6, 0, 0)), "m"), "a 6-6-6");
    assert_eq!(on(&on_shifts(DAYS, "", &single(14, 0, 0)), "m"), "a 30-30-30");
}

#[test]
fn a_night_shift_before_a_holiday_runs_to_its_end() {
    // Monday's night is 22–30. Tuesday's, 46–54, falls away. Wednesday's is 70–78.
    let nights = r#"shifts: [(days: [Mon, Tue, Wed], from: "22:00", to: "06:00")], holidays: ["2027-01-05"]"#;
    assert_eq!(on(&on_shifts(nights, "", &single(0, 0, 8)), "m"), "a 22-22-30");
    assert_eq!(on(&on_shifts(nights, "", &single(0, 0, 9)), "m"), "a 22-22-71");
}

#[test]
fn sundays_night_shift_reaches_into_the_start() {
    let nights = r#"shifts: [(days: [Sun], from: "22:00", to: "06:00")]"#;
    assert_eq!(on(&on_shifts(nights, "", &single(0, 0, 7)), "m"), "a 0-0-167");
}

#[test]
fn overlapping_shifts_and_windows_merge() {
    // Open 6–16, and down 8–12, so 2 + 4 hours on Monday.
    let shifts =
        r#"shifts: [(days: [Mon], from: "06:00", to: "14:00"), (days: [Mon, Tue], from: "12:00", to: "16:00")]"#;
    let down = r#"down: [(from: 8, to: 11), (from: "2027-01-04 10:00", to: "2027-01-04 12:00")]"#;
    assert_eq!(on(&on_shifts(shifts, down, &single(0, 0, 7)), "m"), "a 6-6-37");
}

#[test]
fn a_run_of_centuries_takes_no_time_to_work_out() {
    // 40 hours a week, so this ends on Friday at 14:00 of week 25,000.
    assert_eq!(on_shifts(DAYS, "", &single(0, 0, 1_000_000)).makespan(), (24_999 * 168 + 110).into());
}

#[test]
fn a_machine_chooses_when_it_opens_and_keeps_its_setup_overnight() {
    let products = r#"(name: "A", parts: [(name: "a", quantity: 2, split: Size(1), route: [(machine: "m", setup: 2, per_unit: 6)])])"#;
    assert_eq!(on(&on_shifts(DAYS, "", products), "m"), "a 6-8-14, a 30-30-36");
}

#[test]
fn assembly_follows_the_products_calendar() {
    let products = r#"(name: "A", assembly: 10, calendar: "c", due: "2027-01-06", parts: [(name: "a", quantity: 1, route: [(machine: "free", per_unit: 20)])])"#;
    let job = on_shifts(DAYS, "", products).jobs()[0];
    assert_eq!(
        [job.kitted, job.assembly_start, job.completed, job.lateness().unwrap()],
        [20, 30, 56, 8].map(Time::from)
    );
}

fn nested(kitting: &str, component: &str) -> Shop {
    shop(&format!(
        r#"machines: [(name: "bench"), (name: "saw", count: 2), (name: "lathe")], products: [(name: "A", parts: [
        (name: "top", quantity: 3, split: Size(1), kitting: {kitting}, route: [(machine: "bench", per_unit: 0.5)], parts: [{component}])])]"#
    ))
}

#[test]
fn per_sublot_kitting_rounds_uneven_ratios_up() {
    // 7 for 3, one an hour: the sublots need ⌈7/3⌉ = 3, then 5, then 7.
    let pins = r#"(name: "pin", quantity: 7, split: Size(1), route: [(machine: "lathe", per_unit: 1)])"#;
    assert_eq!(on(&run(&nested("PerSublot", pins), "fifo"), "bench"), "top 3-3-3.5, top 5-5-5.5, top 7-7-7.5");
    assert_eq!(on(&run(&nested("Whole", pins), "fifo"), "bench"), "top 7-7-7.5, top 7.5-7.5-8, top 8-8-8.5");
}

#[test]
fn per_sublot_kitting_counts_sublots_that_overtake() {
    // Side by side, the second sublot's 2 pieces are done at 2, before the first's 4. That serves one of the three.
    let pins = r#"(name: "pin", quantity: 6, split: Sizes([4, 2]), route: [(machine: "saw", per_unit: 1)])"#;
    assert_eq!(on(&run(&nested("PerSublot", pins), "fifo"), "bench"), "top 2-2-2.5, top 4-4-4.5, top 4.5-4.5-5");
}

#[test]
fn three_levels_with_transfers_and_time_for_each_sublot() {
    // The pins run 0–7 and 7–14 and arrive at 24. The axle runs to 25 and arrives at 27.
    let axle = r#"(name: "axle", quantity: 1, route: [(machine: "saw", per_unit: 1, transfer: 2)], parts: [
        (name: "pin", quantity: 4, split: Equal(2), route: [(machine: "lathe", per_unit: 1, per_sublot: 5, transfer: 10)])])"#;
    let schedule = run(&nested("Whole", axle), "twkr");
    assert_eq!(
        (on(&schedule, "lathe").as_str(), on(&schedule, "saw").as_str()),
        ("pin 0-0-7, pin 7-7-14", "axle 24-24-25")
    );
    let path: Vec<String> =
        schedule.critical_path().iter().map(|link| format!("{:?} {}", link.cause, link.to)).collect();
    assert_eq!(path[..5], ["Operation(0) 7", "Operation(1) 14", "Transfer(1) 24", "Operation(2) 25", "Transfer(2) 27"]);
    assert_eq!(schedule.makespan().to_string(), "28.5");
}

#[test]
fn each_unit_of_a_group_has_its_own_setup() {
    // At 20 both units are idle. Only the second is set up for `b`.
    let shop = shop(
        r#"machines: [(name: "m", count: 2), (name: "saw")], products: [(name: "A", parts: [
        (name: "a", quantity: 1, route: [(machine: "m", setup: 1, per_unit: 11)]),
        (name: "b", quantity: 2, split: Size(1), route: [(machine: "saw", per_unit: 10), (machine: "m", setup: 3, per_unit: 1)])])]"#,
    );
    let schedule = run(&shop, "fifo");
    assert_eq!(on(&schedule, "m"), "a 0-1-12, b 10-13-14, b 20-20-21");
    assert_eq!(
        schedule
            .operations()
            .iter()
            .filter(|operation| operation.machine() == 0)
            .map(Operation::unit)
            .collect::<Vec<_>>(),
        [0, 1, 1]
    );
}

#[test]
fn routing_sends_sublots_where_they_are_expected_to_finish_first() {
    // `fast` would finish them at 5, 9 and 13, and `slow` one at 10.
    let shop = shop(
        r#"machines: [(name: "slow"), (name: "fast")], products: [(name: "A", parts: [(name: "a", quantity: 3, split: Size(1),
        route: [(machine: "slow", per_unit: 10, alternatives: [(machine: "fast", setup: 1, per_unit: 4)])])])]"#,
    );
    let schedule = run(&shop, "fifo");
    assert_eq!((on(&schedule, "fast").as_str(), on(&schedule, "slow").as_str()), ("a 0-1-5, a 5-5-9", "a 0-0-10"));
    for (routing, makespan) in
        [("earliest-finish", 10), ("fastest", 13), ("first", 30), ("least-setup", 30), ("least-work", 10)]
    {
        let (registry, mut simulator) = (Registry::new(), Simulator::new(&shop));
        simulator.set_routing(registry.routing(routing).unwrap());
        assert_eq!(simulator.simulate(&*registry.rule("fifo").unwrap()).makespan(), makespan.into(), "{routing}");
    }
}

#[test]
fn families_share_setups_and_changeovers_replace_them() {
    let product = |(index, family): (usize, &str)| {
        format!(
            r#"(name: "{index}", parts: [(name: "{family}", quantity: 1, route: [(machine: "m", setup: 5, per_unit: 1, family: "{family}")])]),"#
        )
    };
    let products: String = ["red", "red", "white", "red"].into_iter().enumerate().map(product).collect();
    let shop = shop(&format!(
        r#"machines: [(name: "m", changeovers: [(from: "red", to: "white", time: 30)])], products: [{products}]"#
    ));
    assert_eq!(on(&run(&shop, "fifo"), "m"), "red 0-5-6, red 6-6-7, white 7-37-38, red 38-43-44");
}

#[test]
fn breakdowns_pause_the_work_and_arrivals_carry_their_due_times() {
    // Broken 4–6, 10–12, 16–18. Each run is 2 × 1.5. The second arrival comes at 5 and waits for the repair.
    let shop = shop(
        r#"warmup: 1, vary: Fixed(1.5), machines: [(name: "m", breakdowns: (between: Fixed(4), repair: Fixed(2)))],
        products: [(name: "A", due: 4, arrivals: (every: Fixed(5), count: 3), parts: [(name: "a", quantity: 1, route: [(machine: "m", setup: 2, per_unit: 2)])])]"#,
    );
    let mut simulator = Simulator::new(&shop);
    simulator.set_chance(Chance::new(0, 0));
    let schedule = simulator.simulate(&*Registry::new().rule("fifo").unwrap()).schedule();
    schedule.verify().unwrap();
    assert_eq!(on(&schedule, "m"), "a 0-2-7, a 7-7-10, a 12-12-15");
    assert_eq!((schedule.metric(Metric::MeanFlowTime), schedule.metric(Metric::Tardiness)), (5.0, 2.0));
    assert_eq!(on(&run(&shop, "fifo"), "m"), "a 0-2-4, a 5-5-7, a 10-10-12", "planned times have no chance in them");
}
