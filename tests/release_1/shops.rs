//! Shops that are built in code, their splits and their bounds.

use lotstream::generate::{Batches, Dynamic};
use lotstream::jiff::civil::{Weekday, date, time};
use lotstream::spec::{
    ArrivalSpec, BreakdownSpec, CalendarSpec, ChangeoverSpec, ChoiceSpec, Kitting, MachineSpec, PartSpec, ProductSpec,
    ShiftSpec, ShopSpec, StepSpec,
};
use lotstream::{
    Cause, Chance, Distribution, LowerBound, Metric, Objective, Registry, Shop, Simulator, Split, Splits, Time,
    TimeUnit,
};

use crate::{at, first_come_first_served, pump};

/// Time 0 is midnight before Monday, in hours. The booth is open 6–14 but for 10–11, and Tuesday is a holiday.
///
/// - The two sublots of pins are released at 1. Each takes a saw, sets up until 2, runs until 4 and travels until 5.
/// - The booth sets up for red 6–10, and paints them 11–12 and 12–13. They arrive at 13 and 14.
/// - The first axle changes over to white 13–14 and on Wednesday 54–55, and runs 55–56. The second runs 56–57.
/// - Assembly takes 57–60, and the cart was due at 48.
fn cart() -> Shop {
    let mut saw = MachineSpec::new("saw");
    saw.count = 2;
    let mut booth = MachineSpec::new(String::from("booth"));
    booth.calendar = Some("day".into());
    booth.down = vec![(10.into(), date(2027, 1, 4).at(11, 0, 0, 0).into())];
    booth.changeovers = vec![ChangeoverSpec::new("red", "white", 2)];

    let mut cut = StepSpec::new("saw", 1, Time::from_f64(0.5));
    cut.per_sublot = at(1);
    cut.transfer = at(1);
    let mut prime = StepSpec::among(vec![ChoiceSpec::new("booth", 4, Time::from_f64(0.5))]);
    prime.family = Some("red".into());
    prime.transfer = at(1);
    let mut pin = PartSpec::new("pin", 4, vec![cut, prime]);
    pin.split = Split::Sizes(vec![2, 2]);
    pin.min_sublot = 2;
    pin.max_sublots = Some(2);

    let mut finish = StepSpec::new("booth", 5, 1);
    finish.family = Some("white".into());
    let mut axle = PartSpec::new("axle", 2, vec![finish]);
    axle.split = Split::Size(1);
    axle.kitting = Kitting::PerSublot;
    axle.parts = vec![pin];

    let mut cart = ProductSpec::new("cart", vec![axle]);
    cart.release = at(1).into();
    cart.due = Some(date(2027, 1, 6).at(0, 0, 0, 0).into());
    cart.weight = 0.5;
    cart.assembly = at(3);
    cart.calendar = Some("day".into());

    let days = vec![Weekday::Monday, Weekday::Tuesday, Weekday::Wednesday];
    let mut day = CalendarSpec::new("day", vec![ShiftSpec::new(days, time(6, 0, 0, 0), time(14, 0, 0, 0))]);
    day.holidays = vec![date(2027, 1, 5)];

    let mut spec = ShopSpec::new("Carts", vec![saw, booth], vec![cart]);
    spec.start = Some(date(2027, 1, 4).at(0, 0, 0, 0));
    spec.time_unit = TimeUnit::Hours;
    spec.calendars = vec![day];
    Shop::new(spec).unwrap()
}

#[test]
fn a_shop_describes_itself() {
    let shop = cart();
    assert_eq!((shop.name(), shop.spec().name.as_str()), ("Carts", "Carts"));
    assert_eq!((shop.has_chance(), shop.has_due_dates()), (false, true));

    let [saw, booth] = shop.machines() else { panic!("there are two machines") };
    assert_eq!((saw.name(), saw.count(), saw.closed().next()), ("saw", 2, None));
    assert_eq!(booth.closed().take(3).collect::<Vec<_>>(), [(at(0), at(6)), (at(10), at(11)), (at(14), at(54))]);

    let [cart] = shop.products() else { panic!("there is one product") };
    assert_eq!((cart.name(), cart.parts(), cart.jobs()), ("cart", 0..2, 0..1));
    assert_eq!((cart.repeats(), cart.assembly(), cart.weight()), (false, at(3), 0.5));

    let [axle, pin] = shop.parts() else { panic!("there are two parts") };
    assert_eq!((axle.name(), axle.product(), axle.parent(), pin.parent()), ("axle", 0, None, Some(0)));
    assert_eq!((pin.quantity(), pin.step_count(), pin.min_sublot(), pin.most_sublots()), (4, 2, 2, 2));

    let clock = shop.clock().unwrap();
    let tuesday = date(2027, 1, 5).at(6, 0, 0, 0);
    assert_eq!((clock.start(), clock.unit()), (date(2027, 1, 4).at(0, 0, 0, 0), TimeUnit::Hours));
    assert_eq!((clock.time(tuesday), clock.date(at(30))), (at(30), Some(tuesday)));
    assert_eq!(pump().clock(), None);
}

#[test]
fn calendars_groups_changeovers_and_kits() {
    let schedule = first_come_first_served(&cart());
    let rows: Vec<_> = schedule
        .operations()
        .iter()
        .map(|operation| {
            (operation.machine(), operation.unit(), [operation.setup_start(), operation.start(), operation.end()])
        })
        .collect();
    let expected = [
        (0, 0, [1, 2, 4]),
        (0, 1, [1, 2, 4]),
        (1, 0, [6, 11, 12]),
        (1, 0, [12, 12, 13]),
        (1, 0, [13, 55, 56]),
        (1, 0, [56, 56, 57]),
    ];
    assert_eq!(rows, expected.map(|(machine, unit, times)| (machine, unit, times.map(at))));
    assert_eq!((schedule.makespan(), schedule.metric(Metric::Tardiness)), (at(60), 6.0));
    assert_eq!(schedule.verify(), Ok(()));
}

#[test]
fn the_critical_path_names_each_cause() {
    // Released at 1, sawn 1–3, carried until 6, and the mill is down until 8. It runs 8–9, and assembly ends at 13.
    let mut cut = StepSpec::new("saw", 0, 2);
    cut.transfer = at(3);
    let mut product = ProductSpec::new("A", vec![PartSpec::new("a", 1, vec![cut, StepSpec::new("mill", 0, 1)])]);
    product.release = 1.into();
    product.assembly = at(4);
    let mut mill = MachineSpec::new("mill");
    mill.down = vec![(5.into(), 8.into())];
    let shop = Shop::new(ShopSpec::new("Chain", vec![MachineSpec::new("saw"), mill], vec![product])).unwrap();

    let path = first_come_first_served(&shop).critical_path();
    let links: Vec<_> = path.iter().map(|link| (link.from, link.to, link.cause)).collect();
    let expected = [
        (0, 1, Cause::Release(0)),
        (1, 3, Cause::Operation(0)),
        (3, 6, Cause::Transfer(0)),
        (6, 8, Cause::Closed(1)),
        (8, 9, Cause::Operation(1)),
        (9, 13, Cause::Assembly(0)),
    ];
    assert_eq!(links, expected.map(|(from, to, cause)| (at(from), at(to), cause)));
}

#[test]
fn arrivals_variation_and_breakdowns() {
    // Jobs arrive at 0, 10 and 20, and each takes 2 × 2. The press is broken 11–14 and 25–28.
    let mut step = StepSpec::new("press", 0, 2);
    step.vary = Some(Box::new(Distribution::Fixed(2.0)));
    let mut product = ProductSpec::new("A", vec![PartSpec::new("a", 1, vec![step])]);
    product.arrivals = Some(ArrivalSpec::new(Distribution::Fixed(10.0), 3));
    let mut press = MachineSpec::new("press");
    press.breakdowns = Some(BreakdownSpec::new(Distribution::Fixed(11.0), Distribution::Fixed(3.0)));
    let mut spec = ShopSpec::new("Stream", vec![press], vec![product]);
    spec.vary = Some(Distribution::Fixed(5.0));
    spec.warmup = 1;
    let shop = Shop::new(spec).unwrap();
    assert!(shop.has_chance() && shop.products()[0].repeats());

    let rule = Registry::new().rule("fifo").unwrap();
    let chance = Chance::new(1, 0);
    let mut simulator = Simulator::new(&shop);
    simulator.set_chance(chance);
    let schedule = simulator.simulate(&*rule).schedule();
    let jobs: Vec<_> = schedule.jobs().iter().map(|job| (job.arrival, job.completed, job.warmup)).collect();
    assert_eq!(jobs, [(Some(0), at(4), true), (Some(1), at(17), false), (Some(2), at(24), false)]);
    assert_eq!((schedule.chance(), schedule.metric(Metric::MeanFlowTime)), (Some(chance), 5.5));
    assert_eq!(schedule.breakdowns(0, 0).collect::<Vec<_>>(), [(at(11), at(14))]);
    assert_eq!(schedule.loads()[0].broken, at(3));
    assert!(LowerBound::for_splits(&shop, schedule.splits(), Some(chance)).makespan() <= at(24));

    simulator.set_planned(0);
    assert_eq!(simulator.simulate(&*rule).makespan(), at(22));
}

#[test]
fn a_faulty_shop_is_refused_with_its_problems() {
    let mut spec = pump().spec().clone();
    spec.products[0].parts[0].route[0].choices[0].machine = "zzz".into();
    let error = Shop::new(spec).unwrap_err();
    let problem = &error.problems()[0];
    assert!(error.to_string().contains(problem.cause()) && problem.to_string().contains(problem.remedy()));
}

#[test]
fn splits() {
    let shop = pump();
    let shaft = &shop.parts()[0];
    assert_eq!((Split::Equal(3).sizes(shaft), Split::Size(3).sizes(shaft)), (vec![1, 1, 2], vec![3, 1]));
    assert_eq!((Splits::given(&shop).of(0), Splits::whole(&shop).of(0)), (&[2, 2][..], &[4][..]));
    assert!(Splits::uniform(&shop, &Split::Sizes(vec![1, 1])).is_err());

    let mut splits = Splits::uniform(&shop, &Split::Size(1)).unwrap();
    assert_eq!(splits.iter().collect::<Vec<_>>(), [[1, 1, 1, 1]]);
    splits.set(0, &[3, 1]);
    assert_eq!(splits, [vec![3, 1]].into_iter().collect());
    assert_eq!(Splits::given(&Shop::new(shop.spec_with(&splits)).unwrap()), splits);
}

#[test]
fn bounds() {
    // The lathe is busy until 11. Then the mill needs 1 + 6 for the whole, 3 for half, or 1.5 for one piece.
    let shop = pump();
    let given = LowerBound::for_splits(&shop, &Splits::given(&shop), None);
    assert_eq!((given.makespan(), given.value(Objective::Tardiness)), (at(24), 8.0));
    assert!(given.is_reached(Objective::Makespan, first_come_first_served(&shop).score(Objective::Makespan)));
    assert_eq!(LowerBound::for_splits(&shop, &Splits::whole(&shop), None).makespan(), at(28));
    assert_eq!(LowerBound::for_any_split(&shop).makespan(), Time::from_f64(22.5));
}

#[test]
fn generated_shops_keep_to_their_settings() {
    assert_eq!(Batches::paper(3).generate(1).unwrap().machines().len(), 5);
    let mut batches = Batches::shop(6, 4);
    batches.parts_per_product = 2;
    batches.quantity = 7..=7;
    batches.setup_ratio = 2.0;
    batches.max_sublots = Some(3);
    let shop = batches.generate(1).unwrap();
    assert_eq!((shop.parts().len(), shop.machines().len(), shop.products().len()), (6, 4, 3));
    assert!(shop.parts().iter().all(|part| part.quantity() == 7 && part.most_sublots() == 3));
    batches.machines = 0;
    assert!(batches.generate(1).is_err());

    let mut dynamic = Dynamic::default();
    dynamic.machines = 3;
    dynamic.utilisation = 0.5;
    dynamic.tightness = 3.0;
    dynamic.arrivals = 500;
    dynamic.warmup = Some(10);
    dynamic.assemblies = false;
    let shop = dynamic.generate(1).unwrap();
    let loads = shop.offered_load(&Splits::given(&shop));
    assert_eq!((loads.len(), shop.spec().warmup), (3, 10));
    assert!(loads.iter().all(|load| (load - 0.5).abs() < 1e-3), "{loads:?}");
}
