//! Every field of a scenario file. A line here gives a field its reading and writing in RON and
//! JSON, and its place in messages. `record!` tells what a line may say.

use jiff::civil;
use lotstream_engine::spec::*;
use lotstream_engine::{Distribution, Moment, Objective, TimeUnit};
use serde::{Deserializer, Serializer};

use super::formulas::Formulas;
use super::values::{Due, Families, Weight};
use crate::notation::{Form, Named, Read, Reading, Syntax, Write, record};
use crate::orders::{Component, Item, OrderLine, Stock};

/// All that a file says.
#[derive(Clone, PartialEq)]
pub(super) struct ScenarioFile {
    pub format: Option<u32>,
    pub name: Option<String>,
    /// Apart from the shop's, since it is written with every `start`, even if it is the default.
    pub time_unit: Option<TimeUnit>,
    pub objective: Option<Objective>,
    pub formulas: Formulas,
    pub shop: ShopSpec,
    pub items: Vec<Item>,
    pub stock: Vec<Stock>,
    /// Even an empty list makes the file one of format 2.
    pub orders: Option<Vec<OrderLine>>,
}

impl ScenarioFile {
    pub fn new(shop: ShopSpec) -> ScenarioFile {
        ScenarioFile {
            format: None,
            name: None,
            time_unit: None,
            objective: None,
            formulas: Named::default(),
            shop,
            items: Vec::new(),
            stock: Vec::new(),
            orders: None,
        }
    }
}

/// Stands in for a distribution that is required.
const ANY_DISTRIBUTION: Distribution = Distribution::Fixed(1.0);

record!(ScenarioFile, "scenario", ScenarioFile::new(ShopSpec::new("", Vec::new(), Vec::new())), {
    optional format,
    optional name,
    optional start = (shop.start),
    optional time_unit,
    optional now = (shop.now),
    optional objective,
    optional vary = (shop.vary),
    optional warmup = (shop.warmup),
    optional formulas,
    optional calendars = (shop.calendars) as Named<CalendarSpec>,
    optional resources = (shop.resources),
    required machines = (shop.machines),
    optional products = (shop.products),
    optional items,
    optional stock,
    optional orders,
    optional progress = (shop.progress),
    optional pinned = (shop.pinned),
});

record!(CalendarSpec, "calendar", CalendarSpec::new("", Vec::new()), {
    required shifts,
    optional holidays,
});

record!(ShiftSpec, "shift", ShiftSpec::new(vec![civil::Weekday::Monday], civil::Time::MIN, civil::Time::MIN), {
    required days,
    required from,
    required to,
});

record!(MachineSpec, "machine", MachineSpec::new(""), {
    required name,
    optional count,
    optional calendar,
    optional capacity,
    optional buffer,
    optional setup_ahead,
    optional set_up_for as Families,
    optional needs,
    optional breakdowns,
    optional down,
    optional changeovers,
});

record!(ResourceSpec, "resource", ResourceSpec::new(""), {
    required name,
    optional count,
    optional calendar,
    optional down,
});

record!(inline NeedSpec, "need", NeedSpec::new(""), {
    required resource,
    optional count,
    optional during,
    optional alternatives,
});

record!(ProgressSpec, "row of progress", ProgressSpec::new("", "", 1), {
    required product,
    required part,
    required step,
    optional done,
    optional at,
    optional running,
    optional machine,
    optional unit,
    optional left,
    optional set_up,
});

record!(PinSpec, "pin", PinSpec::new("", "", 1, ""), {
    required product,
    required part,
    required step,
    required machine,
    optional at,
});

record!(BreakdownSpec, "description of breakdowns", BreakdownSpec::new(ANY_DISTRIBUTION, ANY_DISTRIBUTION), {
    required between,
    required repair,
});

// A window that cannot be read must not seem to end before it begins.
record!(inline (Moment, Moment), "window", (0.into(), lotstream_engine::Time::MAX.into()), {
    required from = (0),
    required to = (1),
});

record!(ChangeoverSpec, "changeover", ChangeoverSpec::new("", "", 0), {
    required from,
    required to,
    required time,
});

record!(ProductSpec, "product", ProductSpec::new("", Vec::new()), {
    required name,
    optional assembly,
    optional release,
    optional due as Due,
    optional weight as Weight,
    optional calendar,
    optional arrivals,
    required parts,
});

record!(ArrivalSpec, "stream of arrivals", ArrivalSpec::new(ANY_DISTRIBUTION, 1), {
    required every,
    required count,
    optional steps,
    optional per_unit,
    optional due_factor,
    optional seed,
});

record!(PartSpec, "part", PartSpec::new("", 0, Vec::new()), {
    required name,
    optional item,
    required quantity,
    optional release,
    optional split,
    optional max_sublots,
    optional min_sublot,
    optional max_size,
    optional space,
    optional kitting,
    optional route,
    optional parts,
});

record!(StepSpec, "step", StepSpec::new("", 0, 0), {
    optional name,
    required machine = (choices[0].machine),
    optional setup = (choices[0].setup),
    required per_unit = (choices[0].per_unit),
    optional per_sublot,
    optional transfer,
    optional max_wait,
    optional unbroken,
    optional family,
    optional needs,
    optional vary,
    optional alternatives = (choices) as Alternatives,
});

record!(inline ChoiceSpec, "step's alternative", ChoiceSpec::new("", 0, 0), {
    required machine,
    optional setup,
    required per_unit,
});

record!(Item, "item", Item::new("", Vec::new()), {
    required name = (part.name),
    optional lead_time,
    optional scrap,
    optional split = (part.split),
    optional max_sublots = (part.max_sublots),
    optional min_sublot = (part.min_sublot),
    optional max_size = (part.max_size),
    optional space = (part.space),
    optional kitting = (part.kitting),
    optional route = (part.route),
    optional components,
});

record!(Component, "component", Component::new(""), {
    required item,
    optional per,
});

record!(Stock, "row of stock", Stock::new("", 0), {
    required item,
    required quantity,
    optional at,
});

record!(OrderLine, "order", OrderLine::new("", "", 1), {
    required name,
    required item,
    required quantity,
    optional release,
    optional due as Due,
    optional weight,
});

/// A calendar's name is its key.
impl Form<Vec<CalendarSpec>> for Named<CalendarSpec> {
    fn store(self, calendars: &mut Vec<CalendarSpec>) {
        for (name, mut calendar) in self.0 {
            calendar.name = name;
            calendars.push(calendar);
        }
    }

    fn of(calendars: &Vec<CalendarSpec>) -> Option<Self> {
        Some(Named(calendars.iter().map(|calendar| (calendar.name.clone(), calendar.clone())).collect()))
    }
}

/// The choices of a step after its first.
struct Alternatives(Vec<ChoiceSpec>);

impl Form<Vec<ChoiceSpec>> for Alternatives {
    fn store(self, choices: &mut Vec<ChoiceSpec>) {
        choices.reserve_exact(self.0.len());
        choices.extend(self.0);
    }

    fn of(choices: &Vec<ChoiceSpec>) -> Option<Self> {
        (choices.len() > 1).then(|| Alternatives(choices[1..].to_vec()))
    }
}

impl Read for Alternatives {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Self>, D::Error> {
        Ok(Vec::read(reading, from)?.map(Alternatives))
    }
}

impl Write for Alternatives {
    fn write<S: Serializer>(&self, syntax: Syntax, to: S) -> Result<S::Ok, S::Error> {
        self.0.write(syntax, to)
    }
}
