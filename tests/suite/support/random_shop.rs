//! Shops with many ties, zeros and awkward meetings, which shrink to a few lines.
//!
//! To add a feature, add one `.with` to the step, part, product or machine that has it. One that
//! names a product or a part goes at the end of [`Drawer::shop`], where those have their names:
//! draw a `proptest::sample::Index` to choose among them.

use lotstream::jiff::civil::{self, Weekday, date};
use lotstream::spec::*;
use lotstream::{Distribution, Moment, Shop, Split, Time, TimeUnit};
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::select;

use super::property::{Drawn, Switches, WithFeature, draw, for_each_part};
use super::random_state::{add_pins, add_progress};

/// Which features may appear. Each has those of the ones before it.
#[derive(Clone, Copy, PartialEq, PartialOrd, Debug)]
pub enum Mix {
    Core,
    RealShop,
    Chance,
}

pub fn shops(mix: Mix) -> impl Strategy<Value = Drawn> {
    shops_of(Just(mix))
}

pub fn shops_of_any_mix() -> impl Strategy<Value = Drawn> {
    shops_of(select(&[Mix::Core, Mix::RealShop, Mix::Chance][..]))
}

fn shops_of(mix: impl Strategy<Value = Mix>) -> impl Strategy<Value = Drawn> {
    // Shrinking the drawer would draw a different shop, so only the shop shrinks.
    (mix, Switches::any(), 1..=4_usize)
        .prop_ind_flat_map(|(mix, switches, machines)| Drawer { mix, switches, machines, is_plant: false }.shop())
        .prop_map(Drawn::new)
}

/// Shops with resources, loads, buffers, limits on waiting, work under way and pins too. Many draws
/// contradict themselves, as with calendars that never overlap, and are passed over.
pub fn plants(mix: impl Strategy<Value = Mix>) -> impl Strategy<Value = Drawn> {
    (mix, Switches::any(), 1..=4_usize)
        .prop_ind_flat_map(|(mix, switches, machines)| Drawer { mix, switches, machines, is_plant: true }.shop())
        .prop_filter_map("refused", |spec| Shop::new(spec).ok().map(Drawn))
}

/// One shop, for a test that needs no shrinking.
pub fn random_shop(seed: u64, mix: Mix) -> Shop {
    draw(&shops(mix), seed).0
}

/// Mostly whole, at times zero, and at times with all six decimals. It shrinks towards zero.
fn time(most: i32) -> impl Strategy<Value = Time> {
    let fraction = (0..1_000_000_i64).prop_map(Time::from_ticks);
    (0..10, 1..=most, fraction).prop_map(|(kind, whole, fraction)| match kind {
        0 => Time::ZERO,
        9 => Time::from(whole - 1) + fraction,
        _ => Time::from(whole),
    })
}

fn window() -> impl Strategy<Value = (Moment, Moment)> {
    (time(60), time(20)).prop_map(|(from, length)| (from.into(), (from + length).into()))
}

/// `m0`, `m1` and so on.
pub fn name(prefix: &'static str, count: usize) -> impl Strategy<Value = String> {
    (0..count).prop_map(move |index| format!("{prefix}{index}"))
}

/// Unless the step has that machine already.
pub fn add_alternative(step: &mut StepSpec, choice: ChoiceSpec) {
    if step.choices.iter().all(|other| other.machine != choice.machine) {
        step.choices.push(choice);
    }
}

/// Between different ones of so many families.
pub fn changeovers(families: usize, time: impl Strategy<Value = Time>) -> impl Strategy<Value = Vec<ChangeoverSpec>> {
    btree_map((name("f", families), name("f", families)), time, 1..=families * (families - 1)).prop_map(|table| {
        let changes = table.into_iter().filter(|((from, to), _)| from != to);
        changes.map(|((from, to), time)| ChangeoverSpec::new(from, to, time)).collect()
    })
}

/// A changeover from or to any family, on the first machine.
fn add_wildcard(spec: &mut ShopSpec, (time, kind): (Time, usize)) {
    let table = &mut spec.machines[0].changeovers;
    let family = table.first().map_or("*".to_owned(), |change| change.to.clone());
    table.push(
        [
            ChangeoverSpec::new("*", "*", time),
            ChangeoverSpec::new(&family, "*", time),
            ChangeoverSpec::new("*", &family, time),
        ][kind]
            .clone(),
    );
}

/// Names everything by its place, and drops the changeovers of families that no step has.
pub fn assemble(machines: Vec<MachineSpec>, products: Vec<ProductSpec>) -> ShopSpec {
    let mut spec = ShopSpec::new("drawn", machines, products);
    for (index, product) in spec.products.iter_mut().enumerate() {
        product.name = format!("P{index}");
    }
    let mut parts = 0;
    let mut families = Vec::new();
    for_each_part(&mut spec, |part| {
        part.name = format!("p{parts}");
        parts += 1;
        families.extend(part.route.iter().filter_map(|step| step.family.clone()));
    });
    for (index, machine) in spec.machines.iter_mut().enumerate() {
        machine.name = format!("m{index}");
        machine.changeovers.retain(|change| families.contains(&change.from) && families.contains(&change.to));
    }
    spec
}

/// If anything names a calendar: starts the clock at an hour of a Monday, and counts in hours.
pub fn set_calendars(spec: &mut ShopSpec, hour: i8, calendars: Vec<CalendarSpec>) {
    let of_machines = spec.machines.iter().map(|machine| &machine.calendar);
    let of_products = spec.products.iter().map(|product| &product.calendar);
    let of_resources = spec.resources.iter().map(|resource| &resource.calendar);
    if of_machines.chain(of_products).chain(of_resources).all(Option::is_none) {
        return;
    }
    spec.start = Some(date(2027, 1, 4).at(hour, 0, 0, 0));
    spec.time_unit = TimeUnit::Hours;
    spec.calendars = calendars;
    for (index, calendar) in spec.calendars.iter_mut().enumerate() {
        calendar.name = format!("c{index}");
    }
}

/// One or two shifts that begin and end at such times of day, and a few holidays around the start.
pub fn calendar(time_of_day: BoxedStrategy<civil::Time>) -> impl Strategy<Value = CalendarSpec> {
    let days = (0..7_usize, 0..7_usize)
        .prop_map(|(first, days_off)| Weekday::Monday.cycle_forward().skip(first).take(7 - days_off).collect());
    let shift = (days, time_of_day.clone(), time_of_day).prop_map(|(days, from, to)| ShiftSpec::new(days, from, to));
    let holiday = (2..12_i8).prop_map(|day| date(2027, 1, day));
    (vec(shift, 1..=2), vec(holiday, 0..4)).prop_map(|(shifts, holidays)| {
        let mut calendar = CalendarSpec::new("", shifts);
        calendar.holidays = holidays;
        calendar
    })
}

const FAMILIES: usize = 3;
const CALENDARS: usize = 2;
const RESOURCES: usize = 2;
const DEEPEST: u32 = 3;

#[derive(Clone, Copy)]
struct Drawer {
    mix: Mix,
    switches: Switches,
    machines: usize,
    is_plant: bool,
}

impl Drawer {
    fn real(self, feature: &str) -> bool {
        self.mix >= Mix::RealShop && self.switches.on(feature)
    }

    fn chance(self, feature: &str) -> bool {
        self.mix >= Mix::Chance && self.switches.on(feature)
    }

    fn plant(self, feature: &str) -> bool {
        self.is_plant && self.switches.on(feature)
    }

    fn need(self) -> BoxedStrategy<NeedSpec> {
        name("r", RESOURCES)
            .prop_map(NeedSpec::new)
            .with(true, select(&[During::Setup, During::Run][..]), |need, during| need.during = during)
            .with(self.plant("fractions"), Just(0.5), |need, count| need.count = count)
            .with(self.plant("stand-ins"), name("r", RESOURCES), |need, other| {
                need.alternatives.extend((other != need.resource).then_some(other));
            })
    }

    fn resource(self) -> BoxedStrategy<ResourceSpec> {
        Just(ResourceSpec::new(""))
            .with(true, Just(2), |resource, count| resource.count = count)
            .with(self.real("calendars") && self.plant("shifts"), name("c", CALENDARS), |resource, name| {
                resource.calendar = Some(name)
            })
            .with(self.real("down"), vec(window(), 1..=2), |resource, windows| resource.down = windows)
    }

    fn choice(self) -> impl Strategy<Value = ChoiceSpec> {
        (name("m", self.machines), time(4), time(3))
            .prop_map(|(machine, setup, per_unit)| ChoiceSpec::new(machine, setup, per_unit))
    }

    fn step(self) -> BoxedStrategy<StepSpec> {
        let factor = Just(Distribution::Uniform(0.0, 2.0));
        self.choice()
            .prop_map(|choice| StepSpec::among(vec![choice]))
            .with(self.real("alternatives"), self.choice(), add_alternative)
            .with(self.real("alternatives"), self.choice(), add_alternative)
            .with(self.real("families"), name("f", FAMILIES), |step, family| step.family = Some(family))
            .with(self.real("per_sublot"), time(2), |step, time| step.per_sublot = time)
            .with(self.real("transfer"), time(5), |step, time| step.transfer = time)
            .with(self.chance("vary"), factor, |step, factor| step.vary = Some(Box::new(factor)))
            .with(self.plant("resources"), self.need(), |step, need| step.needs.push(need))
            .with(self.plant("max_wait"), time(8), |step, time| step.max_wait = Some(step.transfer + time))
            .with(self.plant("unbroken"), 0..3, |step, draw| step.unbroken = draw == 0)
    }

    fn part(self, depth: u32) -> BoxedStrategy<PartSpec> {
        let part = (vec(self.step(), 1..=3), 1..=12_u32)
            .prop_map(|(mut route, quantity)| {
                route.last_mut().unwrap().max_wait = None;
                PartSpec::new("", quantity, route)
            })
            .with(self.plant("items"), name("i", 2), |part, item| part.item = Some(item))
            .with(self.plant("material"), time(20), |part, time| part.release = Some(time.into()))
            .with(self.plant("capacity"), Just(0.5), |part, space| part.space = space)
            .with(true, 1..=4_u32, |part, count| part.split = Split::Equal(count))
            .with(true, 1..=4_u32, |part, size| part.split = Split::Size(size))
            .with(self.switches.on("max_sublots"), 1..=4_u32, |part, most| part.max_sublots = Some(most))
            .with(self.switches.on("min_sublot"), 2..=3_u32, |part, least| part.min_sublot = least.min(part.quantity));
        if depth == DEEPEST || !self.real("subassemblies") {
            return part;
        }
        let kitting = select(&[Kitting::Whole, Kitting::PerSublot][..]);
        part.with(true, (vec(self.part(depth + 1), 1..=2), kitting), |part, (components, kitting)| {
            part.parts = components;
            part.kitting = kitting;
        })
    }

    fn product(self) -> BoxedStrategy<ProductSpec> {
        let arrivals = (1..=3_u32).prop_map(|count| ArrivalSpec::new(Distribution::Exponential(20.0), count));
        vec(self.part(1), 1..=3)
            .prop_map(|parts| ProductSpec::new("", parts))
            .with(true, time(10), |product, time| product.assembly = time)
            .with(self.switches.on("release"), time(30), |product, time| product.release = time.into())
            .with(true, time(100), |product, time| product.due = Some(time.into()))
            .with(true, 0..=4, |product, halves| product.weight = f64::from(halves) / 2.0)
            .with(self.real("calendars"), name("c", CALENDARS), |product, name| product.calendar = Some(name))
            .with(self.chance("arrivals"), arrivals, |product, arrivals| product.arrivals = Some(arrivals))
    }

    fn machine(self) -> BoxedStrategy<MachineSpec> {
        let breakdowns = Just(BreakdownSpec::new(Distribution::Exponential(15.0), Distribution::Uniform(0.0, 6.0)));
        Just(MachineSpec::new(""))
            .with(self.real("groups"), 2..=3_u32, |machine, count| machine.count = count)
            .with(self.real("calendars"), name("c", CALENDARS), |machine, name| machine.calendar = Some(name))
            .with(self.real("down"), vec(window(), 1..=3), |machine, windows| machine.down = windows)
            .with(self.real("families"), changeovers(FAMILIES, time(8)), |machine, table| machine.changeovers = table)
            .with(self.chance("breakdowns"), breakdowns, |machine, breakdowns| machine.breakdowns = Some(breakdowns))
            .with(self.plant("resources"), self.need(), |machine, need| machine.needs.push(need))
            .with(self.plant("buffer"), 0..=2_u32, |machine, places| machine.buffer = Some(places))
            .with(self.plant("setup_ahead"), Just(true), |machine, is_allowed| machine.setup_ahead = is_allowed)
            .with(self.plant("capacity"), 6..=20_u32, |machine, capacity| {
                machine.capacity = Some(capacity.into());
                machine.setup_ahead = false;
            })
            .with(self.plant("set_up_for"), name("f", FAMILIES), |machine, family| machine.set_up_for = vec![family])
    }

    fn shop(self) -> BoxedStrategy<ShopSpec> {
        let minute = select(&[0, 0, 0, 20][..]);
        let time_of_day = (0..24_i8, minute).prop_map(|(hour, minute)| civil::time(hour, minute, 0, 0));
        let clock = (0..24_i8, vec(calendar(time_of_day.boxed()), CALENDARS));
        let resources = vec(self.resource(), if self.plant("resources") { RESOURCES } else { 0 });
        (vec(self.product(), 1..=4), vec(self.machine(), self.machines), clock, resources)
            .prop_map(|(products, machines, (hour, calendars), resources)| {
                let mut spec = assemble(machines, products);
                spec.resources = resources;
                for (index, resource) in spec.resources.iter_mut().enumerate() {
                    resource.name = format!("r{index}");
                }
                set_calendars(&mut spec, hour, calendars);
                spec
            })
            .with(self.chance("warmup"), 0..4_u32, |spec, warmup| spec.warmup = warmup % spec.products.len() as u32)
            .with(self.plant("wildcards"), (time(8), 0..3_usize), add_wildcard)
            .with(self.plant("now"), time(20), |spec, now| spec.now = now.into())
            .with(self.plant("progress"), any::<u64>(), add_progress)
            .with(self.plant("pins"), any::<u64>(), add_pins)
    }
}
