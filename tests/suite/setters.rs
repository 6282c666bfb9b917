//! A shop that is built by chaining setters is the one that its file describes.

use lotstream::jiff::civil::{Weekday, date, time};
use lotstream::spec::*;
use lotstream::{Distribution, Reader, Split, TimeUnit};

const FILE: &str = r#"Scenario(
    format: 2, name: "all", start: "2027-03-01 06:00", time_unit: Hours, now: 2, vary: Uniform(0.9, 1.1),
    calendars: {"days": (shifts: [(days: [Mon], from: "06:00", to: "22:00")], holidays: ["2027-03-08"])},
    resources: [(name: "fitter", count: 2, calendar: "days", down: [(from: 50, to: 51)]), (name: "helper")],
    machines: [
        (name: "saw", count: 2, calendar: "days", down: [(from: 30, to: 31)], set_up_for: ["steel"],
            buffer: 3, setup_ahead: true,
            changeovers: [(from: "*", to: "steel", time: 2)], needs: [(resource: "helper")]),
        (name: "oven", capacity: 20),
    ],
    products: [(name: "pump", assembly: 3, release: 1, due: 40, weight: 2.5, calendar: "days", parts: [
        (name: "body", quantity: 4, split: Equal(2), max_sublots: 2, min_sublot: 2, max_size: 3, kitting: PerSublot,
            item: "B-1", space: 1.5,
            parts: [(name: "pin", quantity: 4, route: [(machine: "saw", per_unit: 1)]),
                (name: "seal", quantity: 4, release: 5, route: [])],
            route: [
                (machine: "saw", setup: 1, per_unit: 1, name: "Cut", family: "steel", transfer: 1, max_wait: 9,
                    unbroken: true, vary: Uniform(0.5, 1.5),
                    needs: [(resource: "fitter", count: 0.5, during: Setup, alternatives: ["helper"])]),
                (machine: "oven", per_unit: 0, per_sublot: 4),
            ]),
    ])],
    progress: [(product: "pump", part: "pin", step: 1, done: 1, at: 2, running: 2, machine: "saw", unit: 2, left: 1)],
    pinned: [(product: "pump", part: "body", step: 1, machine: "saw", at: 8)],
)"#;

#[test]
fn setters_describe_what_a_file_does() {
    let shift = ShiftSpec::new(vec![Weekday::Monday], time(6, 0, 0, 0), time(22, 0, 0, 0));
    let saw = MachineSpec::new("saw")
        .count(2)
        .calendar("days")
        .down([(30, 31)])
        .set_up_for(["steel"])
        .buffer(3)
        .setup_ahead(true)
        .changeovers([ChangeoverSpec::new("*", "steel", 2)])
        .needs([NeedSpec::new("helper")]);
    let cut = StepSpec::new("saw", 1, 1)
        .name("Cut")
        .family("steel")
        .transfer(1)
        .max_wait(9)
        .unbroken(true)
        .vary(Distribution::Uniform(0.5, 1.5))
        .needs([NeedSpec::new("fitter").count(0.5).during(During::Setup).alternatives(["helper"])]);
    let pin = PartSpec::new("pin", 4, vec![StepSpec::new("saw", 0, 1)]);
    let body = PartSpec::new("body", 4, vec![cut, StepSpec::new("oven", 0, 0).per_sublot(4)])
        .split(Split::Equal(2))
        .max_sublots(2)
        .min_sublot(2)
        .max_size(3)
        .kitting(Kitting::PerSublot)
        .item("B-1")
        .space(1.5)
        .parts([pin, PartSpec::new("seal", 4, vec![]).release(5)]);
    let pump = ProductSpec::new("pump", vec![body]).assembly(3).release(1).due(40).weight(2.5).calendar("days");
    let fitters = ResourceSpec::new("fitter").count(2).calendar("days").down([(50, 51)]);
    let shop = ShopSpec::new("all", vec![saw, MachineSpec::new("oven").capacity(20.0)], vec![pump])
        .start(date(2027, 3, 1).at(6, 0, 0, 0))
        .time_unit(TimeUnit::Hours)
        .now(2)
        .vary(Distribution::Uniform(0.9, 1.1))
        .calendars([CalendarSpec::new("days", vec![shift]).holidays([date(2027, 3, 8)])])
        .resources([fitters, ResourceSpec::new("helper")])
        .progress([ProgressSpec::new("pump", "pin", 1).done(1).at(2).running(2).machine("saw").unit(2).left(1)])
        .pinned([PinSpec::new("pump", "body", 1, "saw").at(8)]);

    let read = Reader::new().parse("all.ron", FILE).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(&shop, read.shop.spec());
}
