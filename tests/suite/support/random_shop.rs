//! Seeded shops with many ties, zeros and awkward meetings.

use lotstream::jiff::civil::{Weekday, date, time};
use lotstream::spec::*;
use lotstream::*;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub fn seeded(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

/// Which features may appear.
#[derive(Clone, Copy, PartialEq, PartialOrd, Debug)]
pub enum Mix {
    Core,
    RealShop,
    Chance,
}

struct Drawer {
    random: Xoshiro256PlusPlus,
    mix: Mix,
    machines: usize,
    parts: usize,
    families: Vec<String>,
    /// Each feature is left out of half the shops, so that it is also met alone.
    switches: u32,
}

impl Drawer {
    fn uses(&mut self, level: Mix, switch: u32) -> bool {
        self.mix >= level && self.switches >> switch & 1 == 1 && self.random.random_bool(0.5)
    }

    fn time(&mut self, most: i32) -> Time {
        match self.random.random_range(0..10) {
            0 => Time::ZERO,
            1 => Time::from_ticks(self.random.random_range(0..i64::from(most) * 1_000_000)),
            _ => self.random.random_range(1..=most).into(),
        }
    }

    fn step(&mut self) -> StepSpec {
        let mut machines: Vec<usize> = (0..self.machines).collect();
        machines.shuffle(&mut self.random);
        machines.truncate(if self.uses(Mix::RealShop, 0) { 3 } else { 1 });
        let mut step = StepSpec::among(
            machines.iter().map(|machine| ChoiceSpec::new(format!("m{machine}"), self.time(4), self.time(3))).collect(),
        );
        if self.uses(Mix::RealShop, 1) {
            step.family = Some(format!("f{}", self.random.random_range(0..3)));
            self.families.extend(step.family.clone().filter(|family| !self.families.contains(family)));
        }
        step.per_sublot = if self.uses(Mix::RealShop, 2) { self.time(2) } else { Time::ZERO };
        step.transfer = if self.uses(Mix::RealShop, 3) { self.time(5) } else { Time::ZERO };
        step.vary = self.uses(Mix::Chance, 4).then(|| Box::new(Distribution::Uniform(0.0, 2.0)));
        step
    }

    fn part(&mut self, depth: u32) -> PartSpec {
        self.parts += 1;
        let (name, quantity) = (format!("p{}", self.parts), self.random.random_range(1..=12));
        let mut part =
            PartSpec::new(name, quantity, (0..self.random.random_range(1..=3)).map(|_| self.step()).collect());
        let count = self.random.random_range(1..=4);
        part.split = [Split::Whole, Split::Equal(count), Split::Size(count)][self.random.random_range(0..3)].clone();
        part.max_sublots = self.random.random_bool(0.3).then(|| self.random.random_range(1..5));
        part.min_sublot = if self.random.random_bool(0.2) { quantity.min(2) } else { 1 };
        if depth < 3 && self.uses(Mix::RealShop, 5) {
            part.parts = (0..self.random.random_range(1..=2)).map(|_| self.part(depth + 1)).collect();
            part.kitting = if self.uses(Mix::RealShop, 6) { Kitting::PerSublot } else { Kitting::Whole };
        }
        part
    }

    fn product(&mut self, index: usize) -> ProductSpec {
        let mut product =
            ProductSpec::new(format!("P{index}"), (0..self.random.random_range(1..=3)).map(|_| self.part(1)).collect());
        product.assembly = self.time(10);
        product.release = if self.random.random_bool(0.3) { self.time(30) } else { Time::ZERO }.into();
        product.due = self.random.random_bool(0.6).then(|| self.time(100).into());
        product.weight = f64::from(self.random.random_range(0..=4)) / 2.0;
        product.calendar = self.calendar_name();
        product.arrivals = self
            .uses(Mix::Chance, 7)
            .then(|| ArrivalSpec::new(Distribution::Exponential(20.0), self.random.random_range(1..=3)));
        product
    }

    fn calendar_name(&mut self) -> Option<String> {
        self.uses(Mix::RealShop, 8).then(|| format!("c{}", self.random.random_range(0..2)))
    }

    fn calendar(&mut self, index: usize) -> CalendarSpec {
        let random = &mut self.random;
        let mut shift = |_| {
            let days = Weekday::Monday
                .cycle_forward()
                .skip(random.random_range(0..7))
                .take(random.random_range(1..=7))
                .collect();
            let [from, to] =
                [(); 2].map(|()| time(random.random_range(0..24), [0, 0, 0, 20][random.random_range(0..4)], 0, 0));
            ShiftSpec::new(days, from, to)
        };
        let mut calendar = CalendarSpec::new(format!("c{index}"), (0..=index).map(&mut shift).collect());
        calendar.holidays = (0..random.random_range(0..4)).map(|_| date(2027, 1, random.random_range(2..12))).collect();
        calendar
    }

    fn machine(&mut self, index: usize) -> MachineSpec {
        let mut machine = MachineSpec::new(format!("m{index}"));
        machine.count = if self.uses(Mix::RealShop, 9) { self.random.random_range(2..=3) } else { 1 };
        machine.calendar = self.calendar_name();
        while self.uses(Mix::RealShop, 10) {
            let from = self.time(60);
            machine.down.push((from.into(), (from + self.time(20)).into()));
        }
        for (from, to) in self
            .families
            .clone()
            .iter()
            .flat_map(|from| self.families.clone().into_iter().map(move |to| (from, to)))
            .collect::<Vec<_>>()
        {
            if *from != to && self.uses(Mix::RealShop, 11) {
                machine.changeovers.push(ChangeoverSpec::new(from, to, self.time(8)));
            }
        }
        machine.breakdowns = self
            .uses(Mix::Chance, 12)
            .then(|| BreakdownSpec::new(Distribution::Exponential(15.0), Distribution::Uniform(0.0, 6.0)));
        machine
    }
}

pub fn random_shop(seed: u64, mix: Mix) -> Shop {
    let mut random = seeded(seed);
    let (machines, switches) =
        (random.random_range(1..=4), if seed.is_multiple_of(4) { u32::MAX } else { random.random() });
    let mut drawer = Drawer { random, mix, machines, parts: 0, families: Vec::new(), switches };
    let products = (0..drawer.random.random_range(1..=4)).map(|index| drawer.product(index)).collect();
    let mut spec =
        ShopSpec::new(format!("seed {seed}"), (0..machines).map(|index| drawer.machine(index)).collect(), products);
    if mix >= Mix::RealShop {
        (spec.start, spec.time_unit) =
            (Some(date(2027, 1, 4).at(drawer.random.random_range(0..24), 0, 0, 0)), TimeUnit::Hours);
        spec.calendars = (0..2).map(|index| drawer.calendar(index)).collect();
    }
    Shop::new(spec).unwrap_or_else(|error| panic!("seed {seed}: {error}"))
}
