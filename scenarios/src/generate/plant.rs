//! An order book with more work than its due dates allow.

use jiff::civil::{Weekday, date, time};
use lotstream_engine::spec::{
    CalendarSpec, During, MachineSpec, NeedSpec, PartSpec, ProductSpec, ProgressSpec, ResourceSpec, ShiftSpec,
    ShopSpec, StepSpec,
};
use lotstream_engine::{Moment, Shop, Time};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::settings::{GenerateError, checked, require, require_size};

const QUANTITIES: [u32; 7] = [5, 10, 12, 20, 24, 40, 50];
const SETUPS: [i32; 5] = [10, 20, 30, 45, 60];
const WEIGHTS: [f64; 6] = [1.0, 1.0, 1.0, 2.0, 2.0, 4.0];
const MOST_STEPS_IN_AN_ORDER: u64 = 30;
const HOURS_IN_A_WEEK: f64 = 168.0;
const OVEN: &str = "oven";
const OVEN_CAPACITY: f64 = 100.0;
/// Each recipe's family, and the minutes that a load takes.
const RECIPES: [(&str, i32); 3] = [("anneal", 120), ("temper", 180), ("harden", 240)];

/// A working week from Monday to Friday.
struct Week {
    name: &'static str,
    from: i8,
    to: i8,
    hours: f64,
}

const WEEKS: [Week; 3] = [
    Week { name: "two shifts", from: 6, to: 22, hours: 80.0 },
    Week { name: "three shifts", from: 6, to: 6, hours: 120.0 },
    Week { name: "day shift", from: 7, to: 17, hours: 50.0 },
];

/// A make-to-order plant: machine groups on shifts, setup families, and orders that are each an
/// assembly of one to four components, with weights and due dates. Times are minutes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plant {
    /// The number of orders.
    pub orders: u32,
    /// The number of machine groups, of one to three units each. By default it grows with the root of `orders`.
    pub machines: Option<u32>,
    /// Due dates are spread over this share of the time that the work takes.
    pub tightness: f64,
    /// Whether some machines work three shifts and some only days, rather than all two shifts.
    pub mixed_calendars: bool,
    /// Whether setups need a setter, and every third machine half an operator. Both are scarce.
    pub operators: bool,
    /// Whether a fifth of the components go through a group of batch ovens.
    pub ovens: bool,
    /// Whether the tenth of the orders that are due first are partly done, with lots on the machines.
    pub under_way: bool,
}

impl Default for Plant {
    fn default() -> Plant {
        Plant {
            orders: 100,
            machines: None,
            tightness: 0.85,
            mixed_calendars: false,
            operators: false,
            ovens: false,
            under_way: false,
        }
    }
}

impl Plant {
    /// Draws a shop. With the same seed, operators, ovens and work under way are added to the same orders.
    ///
    /// # Errors
    /// Naming a setting that is out of range.
    pub fn generate(&self, seed: u64) -> Result<Shop, GenerateError> {
        let machines = self.machines.unwrap_or((8 + (3 * u64::from(self.orders) / 2).isqrt() as u32).min(1000));
        require(self.orders > 0, "`orders` must be at least 1")?;
        require_size(machines, u64::from(self.orders) * MOST_STEPS_IN_AN_ORDER)?;
        require((0.0..=1000.0).contains(&self.tightness), "`tightness` must be from 0 to 1000, such as 0.85")?;

        let mut draws = Draws { rng: Xoshiro256PlusPlus::seed_from_u64(seed), machines: Vec::new() };
        draws.machines = (0..machines as usize).map(|index| draws.machine(index, self.mixed_calendars)).collect();
        let mut orders: Vec<ProductSpec> = (1..=self.orders).map(|number| draws.order(number)).collect();
        let unit_weeks: f64 = draws.machines.iter().map(|(_, hours)| hours / HOURS_IN_A_WEEK).sum();
        let horizon = orders.iter().flat_map(parts).map(work).sum::<f64>() / unit_weeks;
        for order in &mut orders {
            order.due = Some(draws.due(order, self.tightness * horizon).into());
        }

        let machines = draws.machines.iter().map(|(machine, _)| machine.clone()).collect();
        let mut spec = ShopSpec::new(format!("plant-{}-seed{seed}", self.orders), machines, orders);
        spec.start = Some(date(2027, 3, 1).at(6, 0, 0, 0));
        spec.calendars = WEEKS.iter().take(if self.mixed_calendars { WEEKS.len() } else { 1 }).map(calendar).collect();
        if self.operators {
            add_operators(&mut spec);
        }
        if self.ovens {
            draws.add_ovens(&mut spec, horizon);
        }
        if self.under_way {
            draws.add_progress(&mut spec);
        }
        checked(spec)
    }
}

fn calendar(week: &Week) -> CalendarSpec {
    let days = vec![Weekday::Monday, Weekday::Tuesday, Weekday::Wednesday, Weekday::Thursday, Weekday::Friday];
    CalendarSpec::new(week.name, vec![ShiftSpec::new(days, time(week.from, 0, 0, 0), time(week.to, 0, 0, 0))])
}

/// An order's assembly, and then its components.
fn parts(order: &ProductSpec) -> impl Iterator<Item = &PartSpec> {
    order.parts.iter().chain(&order.parts[0].parts)
}

fn work(part: &PartSpec) -> f64 {
    let of_step = |step: &StepSpec| step.choices[0].setup + step.choices[0].per_unit.times(part.quantity);
    part.route.iter().map(of_step).sum::<Time>().as_f64()
}

/// Setups are about a quarter of all work, so the setters are about as busy as the machines. The pools
/// have no calendar of their own: they are as many on every shift.
fn add_operators(spec: &mut ShopSpec) {
    let mut units = 0;
    let mut tended_units = 0;
    for (index, machine) in spec.machines.iter_mut().enumerate() {
        let mut setter = NeedSpec::new("setter");
        setter.during = During::Setup;
        machine.needs.push(setter);
        units += machine.count;
        if index % 3 == 0 {
            let mut operator = NeedSpec::new("operator");
            operator.count = 0.5;
            machine.needs.push(operator);
            tended_units += machine.count;
        }
    }
    for (name, count) in [("setter", units.div_ceil(4)), ("operator", (9 * tended_units / 20).max(1))] {
        let mut pool = ResourceSpec::new(name);
        pool.count = count;
        spec.resources.push(pool);
    }
}

struct Draws {
    rng: Xoshiro256PlusPlus,
    /// Each with the hours that all its units work in a week.
    machines: Vec<(MachineSpec, f64)>,
}

impl Draws {
    fn one_of<T: Copy>(&mut self, values: &[T]) -> T {
        *values.choose(&mut self.rng).expect("the lists are not empty")
    }

    fn machine(&mut self, index: usize, mixed_calendars: bool) -> (MachineSpec, f64) {
        let week = match index % 5 {
            1 if mixed_calendars => &WEEKS[1],
            3 if mixed_calendars => &WEEKS[2],
            _ => &WEEKS[0],
        };
        let mut machine = MachineSpec::new(format!("W{}", index + 1));
        machine.count = self.one_of(&[1, 1, 2, 3, 3]);
        machine.calendar = Some(week.name.to_owned());
        let hours = f64::from(machine.count) * week.hours;
        (machine, hours)
    }

    /// Machines get work in proportion to their hours, so none stands out as the bottleneck.
    fn step(&mut self) -> StepSpec {
        const MOST_HOURS: f64 = 360.0;
        let machine = loop {
            let (machine, hours) = self.machines.choose(&mut self.rng).expect("there is a machine");
            if self.rng.random_bool(hours / MOST_HOURS) {
                break machine.name.clone();
            }
        };
        let mut step = StepSpec::new(machine, self.one_of(&SETUPS), self.rng.random_range(1..=8));
        if self.rng.random_ratio(1, 4) {
            step.family = Some(format!("F{}", self.rng.random_range(1..=4)));
        }
        step
    }

    fn part(&mut self, name: String, quantity: u32, steps: u32) -> PartSpec {
        let mut part = PartSpec::new(name, quantity, (0..steps).map(|_| self.step()).collect());
        part.max_sublots = Some(4);
        part
    }

    fn order(&mut self, number: u32) -> ProductSpec {
        let quantity = self.one_of(&QUANTITIES);
        let mut assembly = self.part("A".to_owned(), quantity, 2);
        for component in 1..=self.rng.random_range(1..=4) {
            let steps = self.rng.random_range(3..=6);
            assembly.parts.push(self.part(format!("C{component}"), quantity, steps));
        }
        let mut order = ProductSpec::new(format!("SO-{number:04}"), vec![assembly]);
        order.weight = self.one_of(&WEIGHTS);
        order
    }

    /// No sooner than about the order's own longest way through an empty shop.
    fn due(&mut self, order: &ProductSpec, spread: f64) -> Time {
        let assembly = &order.parts[0];
        let path = work(assembly) + assembly.parts.iter().map(work).fold(0.0, f64::max);
        Time::from_f64((1.5 * path + spread * self.rng.random::<f64>()).round())
    }

    /// Enough ovens to keep up if their loads are about two thirds full.
    fn add_ovens(&mut self, spec: &mut ShopSpec, horizon: f64) {
        let mut minutes_if_full = 0.0;
        for component in spec.products.iter_mut().flat_map(|order| &mut order.parts[0].parts) {
            if self.rng.random_ratio(1, 5) {
                let (family, minutes) = self.one_of(&RECIPES);
                let mut step = StepSpec::new(OVEN, 0, 0);
                step.family = Some(family.to_owned());
                step.per_sublot = minutes.into();
                component.route.insert(self.rng.random_range(1..component.route.len()), step);
                minutes_if_full += f64::from(minutes) * f64::from(component.quantity) / OVEN_CAPACITY;
            }
        }
        let mut oven = MachineSpec::new(OVEN);
        oven.count = (1.5 * minutes_if_full / (horizon * WEEKS[0].hours / HOURS_IN_A_WEEK)).ceil().max(1.0) as u32;
        oven.calendar = Some(WEEKS[0].name.to_owned());
        oven.capacity = Some(OVEN_CAPACITY);
        spec.machines.push(oven);
    }

    fn add_progress(&mut self, spec: &mut ShopSpec) {
        let mut orders: Vec<&ProductSpec> = spec.products.iter().collect();
        orders.sort_by_key(|order| if let Some(Moment::At(due)) = order.due { due } else { Time::MAX });
        // Lots run only on machines that need nobody for a run, so the reports cannot contradict the pools.
        let is_untended = |machine: &&MachineSpec| machine.needs.iter().all(|need| need.during == During::Setup);
        let machines = spec.machines.iter().filter(is_untended).filter(|machine| machine.name != OVEN);
        let mut idle: Vec<&str> = machines.map(|machine| machine.name.as_str()).collect();
        for order in &orders[..orders.len().div_ceil(10)] {
            for component in &order.parts[0].parts {
                let report = |step: usize| ProgressSpec::new(&order.name, &component.name, step as u32 + 1);
                let next = self.rng.random_range(1..component.route.len());
                let mut before = report(next - 1);
                before.done = Some(component.quantity);
                spec.progress.push(before);
                if let Some(machine) = idle.iter().position(|&name| name == component.route[next].choices[0].machine) {
                    idle.swap_remove(machine);
                    let mut present = report(next);
                    present.done = Some(component.quantity / 2);
                    present.running = component.quantity - component.quantity / 2;
                    spec.progress.push(present);
                }
            }
        }
    }
}
