//! The rows of each sheet.

use lotstream_engine::spec::{
    CalendarSpec, Kitting, MachineSpec, NeedSpec, PartSpec, PinSpec, ProductSpec, ProgressSpec, ResourceSpec, ShopSpec,
};
use lotstream_engine::{Moment, Objective, Split, Time, TimeUnit};

use super::record::{Moments, Record, text, unless, yes};
use crate::Scenario;
use crate::orders::{Item, OrderBook};
use crate::sheet::export::Entry;
use crate::sheet::schema::Role;
use crate::sheet::values::{show_families, show_needs};
use crate::text::{show_time_of_day, weekday_name};

/// All that is to be written.
#[derive(Clone, Copy)]
pub(super) struct Content<'a> {
    pub spec: &'a ShopSpec,
    pub book: Option<&'a OrderBook>,
    format: u32,
    objective: Option<Objective>,
}

impl<'a> Content<'a> {
    /// With products in place of any orders.
    pub fn expanded(scenario: &'a Scenario) -> Content<'a> {
        Content { spec: scenario.shop.spec(), book: None, format: scenario.format, objective: scenario.objective }
    }

    pub fn of(scenario: &'a Scenario) -> Content<'a> {
        let Some(orders) = scenario.orders_to_write() else { return Content::expanded(scenario) };
        // A sheet of orders makes it format 2, which must not change what it minimizes.
        let objective = if scenario.format < 2 { Some(scenario.objective()) } else { scenario.objective };
        Content { spec: &orders.given, book: Some(&orders.book), format: scenario.format.max(2), objective }
    }

    fn moments(self) -> Moments<'a> {
        Moments { spec: self.spec, format: self.format }
    }

    pub fn rows(self, role: Role) -> Vec<Record> {
        let items = self.book.iter().flat_map(|book| &book.items);
        let machines = self.spec.machines.iter();
        match role {
            Role::Products => self.spec.products.iter().flat_map(|product| self.product(product)).collect(),
            Role::Routing => items.flat_map(|item| self.steps(&item.part, &[("item", item.name().into())])).collect(),
            Role::Orders => self.orders(),
            Role::Bom => items.flat_map(components).collect(),
            Role::Items => items.map(item).collect(),
            Role::Stock => self.stock(),
            Role::Machines => machines.map(|machine| self.machine(machine)).collect(),
            Role::Resources => self.spec.resources.iter().flat_map(|resource| self.resource(resource)).collect(),
            Role::Calendars => self.spec.calendars.iter().flat_map(calendar).collect(),
            Role::Changeovers => machines.flat_map(changeovers).collect(),
            Role::Downtime => machines.flat_map(|machine| self.downtime(machine)).collect(),
            Role::Progress => self.spec.progress.iter().map(|report| self.report(report)).collect(),
            Role::Pinned => self.spec.pinned.iter().map(|pin| self.pin(pin)).collect(),
            Role::Settings => vec![self.settings()],
        }
    }

    /// What holds for a whole part or product stands in its first row only. Its names stand in every
    /// row, so that the table survives sorting.
    fn product(self, product: &ProductSpec) -> Vec<Record> {
        let mut records = Vec::new();
        product.parts.iter().for_each(|part| self.add_part(&product.name, None, part, &mut records));
        records[0].extend([
            ("assembly", unless(product.assembly, Time::ZERO)),
            ("release", self.moments().at(Some(product.release).filter(|&release| release != 0.into()))),
            ("due", self.moments().due(product.due)),
            ("weight", unless(Time::from_f64(product.weight), 1.into())),
            ("calendar", text(product.calendar.as_ref())),
            ("every", text(product.arrivals.map(|arrivals| arrivals.every))),
            ("arrivals", product.arrivals.map(|arrivals| arrivals.count).into()),
            ("arrival_seed", product.arrivals.map(|arrivals| arrivals.seed).filter(|&seed| seed > 0).into()),
            ("drawn_steps", text(product.arrivals.and_then(|arrivals| arrivals.steps))),
            ("drawn_per_unit", text(product.arrivals.and_then(|arrivals| arrivals.per_unit))),
            ("drawn_due_factor", product.arrivals.and_then(|arrivals| arrivals.due_factor).map(Time::from_f64).into()),
        ]);
        records
    }

    fn add_part(self, product: &str, parent: Option<&str>, part: &PartSpec, records: &mut Vec<Record>) {
        let names = [
            ("product", product.into()),
            ("part", part.name.as_str().into()),
            ("parent", text(parent)),
            ("quantity", part.quantity.into()),
        ];
        let first = records.len();
        records.extend(if part.route.is_empty() { vec![names.to_vec()] } else { self.steps(part, &names) });
        records[first].extend(lot_limits(part));
        records[first].push(("part_release", self.moments().at(part.release)));
        records[first].push(("part_item", text(part.item.as_ref())));
        part.parts.iter().for_each(|component| self.add_part(product, Some(&part.name), component, records));
    }

    fn orders(self) -> Vec<Record> {
        let lines = self.book.iter().flat_map(|book| &book.orders);
        let records = lines.map(|line| {
            vec![
                ("order", line.name.as_str().into()),
                ("item", line.item.as_str().into()),
                ("quantity", line.quantity.into()),
                ("release", self.moments().at(line.release)),
                ("due", self.moments().due(line.due)),
                ("weight", line.weight.map(Time::from_f64).into()),
            ]
        });
        records.collect()
    }

    fn stock(self) -> Vec<Record> {
        let rows = self.book.iter().flat_map(|book| &book.stock);
        let records = rows.map(|row| {
            vec![
                ("item", row.item.as_str().into()),
                ("quantity", row.quantity.into()),
                ("at", self.moments().at(row.at)),
            ]
        });
        records.collect()
    }

    fn downtime(self, machine: &MachineSpec) -> Vec<Record> {
        let window = |&(from, to): &(Moment, Moment)| {
            let at = |moment| self.moments().at(Some(moment));
            vec![("machine", machine.name.as_str().into()), ("from", at(from)), ("to", at(to))]
        };
        machine.down.iter().map(window).collect()
    }

    fn needs(self, needs: &[NeedSpec]) -> Entry {
        if needs.is_empty() {
            return Entry::Blank;
        }
        let resources: Vec<String> = self.spec.resources.iter().map(|resource| resource.name.clone()).collect();
        Entry::Text(show_needs(needs, &resources))
    }

    /// A further row for each further time that it is away.
    fn resource(self, resource: &ResourceSpec) -> Vec<Record> {
        let name = || ("resource", resource.name.as_str().into());
        let mut records = vec![vec![name()]; resource.down.len().max(1)];
        records[0].extend([("count", resource.count.into()), ("calendar", text(resource.calendar.as_ref()))]);
        for (record, &(from, to)) in records.iter_mut().zip(&resource.down) {
            record.extend([("down_from", self.moments().at(Some(from))), ("down_to", self.moments().at(Some(to)))]);
        }
        records
    }

    fn report(self, report: &ProgressSpec) -> Record {
        vec![
            ("product", report.product.as_str().into()),
            ("part", report.part.as_str().into()),
            ("step", report.step.into()),
            ("done", report.done.into()),
            ("at", self.moments().at(report.at)),
            ("running", unless(report.running, 0)),
            ("machine", text(report.machine.as_ref())),
            ("unit", report.unit.into()),
            ("left", report.left.into()),
            ("set_up", yes(report.set_up)),
        ]
    }

    fn pin(self, pin: &PinSpec) -> Record {
        vec![
            ("product", pin.product.as_str().into()),
            ("part", pin.part.as_str().into()),
            ("step", pin.step.into()),
            ("machine", pin.machine.as_str().into()),
            ("at", self.moments().at(pin.at)),
        ]
    }

    fn machine(self, machine: &MachineSpec) -> Record {
        let own = [
            ("machine", machine.name.as_str().into()),
            ("count", machine.count.into()),
            ("calendar", text(machine.calendar.as_ref())),
            ("between", text(machine.breakdowns.map(|breakdowns| breakdowns.between))),
            ("repair", text(machine.breakdowns.map(|breakdowns| breakdowns.repair))),
            ("needs", self.needs(&machine.needs)),
        ];
        own.into_iter().chain(equipment(machine)).collect()
    }

    fn settings(self) -> Record {
        let own =
            [("format", self.format.into()), ("name", text(Some(&self.spec.name))), ("vary", text(self.spec.vary))];
        own.into_iter().chain(self.settings_in_routing()).collect()
    }

    /// The settings that a single table has room for.
    pub fn settings_in_routing(self) -> Record {
        let has_unit = self.spec.start.is_some() || self.spec.time_unit != TimeUnit::default();
        vec![
            ("format", unless(self.format, 1)),
            ("start", self.spec.start.map(Entry::Date).into()),
            ("now", self.moments().at(Some(self.spec.now).filter(|&now| now != 0.into()))),
            ("time_unit", text(has_unit.then(|| self.spec.time_unit.name()))),
            ("objective", text(self.objective)),
            ("warmup", unless(self.spec.warmup, 0)),
        ]
    }

    /// A row for each machine of each step, which begins with these cells.
    fn steps(self, part: &PartSpec, owner: &[(&'static str, Entry)]) -> Vec<Record> {
        let mut records = Vec::new();
        for (step, number) in part.route.iter().zip(1_usize..) {
            for choice in &step.choices {
                let own = [
                    ("step", number.into()),
                    ("step_name", text(step.name.as_ref())),
                    ("machine", choice.machine.as_str().into()),
                    ("setup", unless(choice.setup, Time::ZERO)),
                    ("per_unit", choice.per_unit.into()),
                    ("per_sublot", unless(step.per_sublot, Time::ZERO)),
                    ("transfer", unless(step.transfer, Time::ZERO)),
                    ("family", text(step.family.as_ref())),
                    ("vary", text(step.vary.as_ref())),
                    ("max_wait", step.max_wait.into()),
                    ("unbroken", yes(step.unbroken)),
                    ("needs", self.needs(&step.needs)),
                ];
                records.push(owner.iter().cloned().chain(own).filter(|(_, entry)| *entry != Entry::Blank).collect());
            }
        }
        records
    }
}

fn lot_limits(part: &PartSpec) -> Record {
    vec![
        ("split", text(Some(&part.split).filter(|&split| *split != Split::Whole))),
        ("max_sublots", part.max_sublots.into()),
        ("min_sublot", unless(part.min_sublot, 1)),
        ("max_size", part.max_size.into()),
        ("kitting", text((part.kitting == Kitting::PerSublot).then_some("PerSublot"))),
        ("space", unless(Time::from_f64(part.space), 1.into())),
    ]
}

fn item(item: &Item) -> Record {
    let own = [
        ("item", item.name().into()),
        ("scrap", unless(Entry::Number(item.scrap), Entry::Number(0.0))),
        ("lead_time", item.lead_time.into()),
    ];
    own.into_iter().chain(lot_limits(&item.part)).collect()
}

fn components(item: &Item) -> impl Iterator<Item = Record> {
    item.components.iter().map(|component| {
        vec![
            ("parent", item.name().into()),
            ("component", component.item.as_str().into()),
            ("per", Entry::Number(component.per)),
        ]
    })
}

/// What a single table has room for too.
pub(super) fn equipment(machine: &MachineSpec) -> Record {
    vec![
        ("capacity", machine.capacity.map(Time::from_f64).into()),
        ("buffer", machine.buffer.into()),
        ("setup_ahead", yes(machine.setup_ahead)),
        ("set_up_for", text(show_families(&machine.set_up_for))),
    ]
}

fn changeovers(machine: &MachineSpec) -> impl Iterator<Item = Record> {
    machine.changeovers.iter().map(|changeover| {
        vec![
            ("machine", machine.name.as_str().into()),
            ("from", changeover.from.as_str().into()),
            ("to", changeover.to.as_str().into()),
            ("time", changeover.time.into()),
        ]
    })
}

fn calendar(calendar: &CalendarSpec) -> Vec<Record> {
    let name = || ("calendar", calendar.name.as_str().into());
    let shifts = calendar.shifts.iter().filter(|shift| !shift.days.is_empty()).map(|shift| {
        let days: Vec<&str> = shift.days.iter().map(|&day| weekday_name(day)).collect();
        vec![
            name(),
            ("days", Entry::Text(days.join(", "))),
            ("from", Entry::Text(show_time_of_day(shift.from))),
            ("to", Entry::Text(show_time_of_day(shift.to))),
        ]
    });
    shifts.chain(calendar.holidays.iter().map(|&day| vec![name(), ("holiday", Entry::Day(day))])).collect()
}
