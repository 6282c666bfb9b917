//! What spreadsheets say of work under way, resources, loads, waits and broken limits, where there are any.

use std::collections::BTreeMap;

use lotstream_engine::internal::Feature;
use lotstream_engine::{Batch, Booking, BrokenLimit, Part, Schedule, Shop};
use lotstream_scenarios::internal::{Entry, Export};

use super::planner_sheets::moment;
use crate::analysis::{
    Batches, Fixed, ResourceUse, Standstill, fixed_operations, resource_uses, standstills, whole_parts,
};
use crate::words::{awaited_resource, held_resources, job_name, limit_name, limit_phrase, load_members};

/// The columns that a table of operations gains.
pub(super) struct Columns<'a> {
    schedule: &'a Schedule,
    fixed: BTreeMap<usize, Fixed>,
    batches: Batches<'a>,
    broken: BTreeMap<usize, &'static str>,
}

impl<'a> Columns<'a> {
    pub fn of(schedule: &'a Schedule) -> Columns<'a> {
        let broken = schedule.broken_limits().iter().map(|limit| (limit.operation(), limit_name(limit))).collect();
        Columns { schedule, fixed: fixed_operations(schedule), batches: Batches::new(schedule), broken }
    }

    /// Each column's name, and whether this schedule has it.
    fn all(&self) -> [(&'static str, bool); 6] {
        let uses = |feature| self.schedule.shop().uses(feature);
        [
            ("fixed", !self.fixed.is_empty()),
            ("resources", uses(Feature::Resources)),
            ("load", uses(Feature::Batches)),
            ("fill", uses(Feature::Batches)),
            ("blocked_until", uses(Feature::Buffers)),
            ("broken_limit", !self.broken.is_empty()),
        ]
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.all().into_iter().filter_map(|(name, is_used)| is_used.then_some(name))
    }

    pub fn entries(&self, index: usize) -> impl Iterator<Item = Entry> {
        let operation = &self.schedule.operations()[index];
        let load = self.batches.of(index);
        let entries: [Entry; 6] = [
            self.fixed.get(&index).map(|fixed| fixed.name()).into(),
            held_resources(self.schedule, index).as_deref().into(),
            load.map(|load| load + 1).into(),
            load.map(|load| self.batches.all[load].fill).into(),
            (operation.freed() > operation.end()).then(|| moment(self.schedule.shop(), operation.freed())).into(),
            self.broken.get(&index).copied().into(),
        ];
        entries.into_iter().zip(self.all()).filter_map(|(entry, (_, is_used))| is_used.then_some(entry))
    }
}

/// The columns that say which operation a row is about.
const OPERATION: [&str; 7] = ["machine", "unit", "product", "part", "sublot", "step", "quantity"];

fn about_operations(
    name: &str,
    columns: &[&'static str],
    schedule: &Schedule,
    rows: impl Iterator<Item = (Vec<Entry>, usize)>,
) -> Export {
    let shop = schedule.shop();
    let complete = |(mut row, index): (Vec<Entry>, usize)| {
        let operation = &schedule.operations()[index];
        let id = operation.id();
        row.extend([
            shop.machines()[operation.machine()].name().into(),
            (operation.unit() + 1).into(),
            Entry::Text(job_name(shop, &schedule.jobs()[id.job])),
            shop.parts()[id.part].name().into(),
            (id.sublot + 1).into(),
            (id.step + 1).into(),
            operation.quantity().into(),
        ]);
        row
    };
    Export { name: name.to_owned(), columns: [columns, &OPERATION].concat(), rows: rows.map(complete).collect() }
}

/// Only those that have any rows.
pub(super) fn sheets(schedule: &Schedule) -> Vec<Export> {
    let mut sheets = work_lists(schedule);
    sheets.extend([broken_limits(schedule), resources(schedule), batches(schedule), waits(schedule)]);
    sheets.push(work_done(schedule.shop()));
    sheets.retain(|sheet| !sheet.rows.is_empty());
    sheets
}

/// One for each resource. A load is one row, in the name of its first member.
fn work_lists(schedule: &Schedule) -> Vec<Export> {
    let shop = schedule.shop();
    let mut bookings: Vec<Vec<&Booking>> = vec![Vec::new(); shop.resources().len()];
    schedule.bookings().iter().for_each(|booking| bookings[booking.resource].push(booking));
    let row = |booking: &Booking| {
        let operation = &schedule.operations()[booking.operation];
        let task = match (booking.from < operation.start(), booking.to == operation.end()) {
            (true, true) => "setup and run",
            (true, false) => "setup",
            (false, _) => "run",
        };
        (
            vec![moment(shop, booking.from), moment(shop, booking.to), task.into(), booking.count.into()],
            booking.operation,
        )
    };
    let lists = shop.resources().iter().zip(bookings).map(|(resource, mut bookings)| {
        bookings.sort_by_key(|booking| booking.from);
        about_operations(resource.name(), &["from", "to", "task", "count"], schedule, bookings.into_iter().map(row))
    });
    lists.collect()
}

fn broken_limits(schedule: &Schedule) -> Export {
    let row = |limit: &BrokenLimit| {
        (vec![limit_name(limit).into(), Entry::Text(limit_phrase(schedule, limit))], limit.operation())
    };
    about_operations("Broken limits", &["limit", "how"], schedule, schedule.broken_limits().iter().map(row))
}

fn resources(schedule: &Schedule) -> Export {
    let row = |used: &ResourceUse| {
        let resource = &schedule.shop().resources()[used.resource];
        vec![
            resource.name().into(),
            resource.count().into(),
            used.open.into(),
            used.busy.into(),
            used.utilisation().into(),
            used.awaited.into(),
        ]
    };
    let columns = vec!["resource", "count", "open", "busy", "utilisation", "awaited"];
    Export { name: "Resource use".to_owned(), columns, rows: resource_uses(schedule).iter().map(row).collect() }
}

fn batches(schedule: &Schedule) -> Export {
    let shop = schedule.shop();
    let batches = Batches::new(schedule);
    let row = |(index, batch): (usize, &Batch)| {
        let first = batches.first(batch);
        vec![
            (index + 1).into(),
            shop.machines()[first.machine()].name().into(),
            (first.unit() + 1).into(),
            moment(shop, first.setup_start()),
            moment(shop, first.start()),
            moment(shop, first.end()),
            batch.fill.into(),
            Entry::Text(load_members(schedule, batch)),
        ]
    };
    let columns = vec!["load", "machine", "unit", "setup_start", "start", "end", "fill", "holds"];
    Export { name: "Loads".to_owned(), columns, rows: batches.all.iter().enumerate().map(row).collect() }
}

fn waits(schedule: &Schedule) -> Export {
    let shop = schedule.shop();
    let row = |Standstill { operation, from, to, reason }| {
        (
            vec![moment(shop, from), moment(shop, to), reason.name().into(), awaited_resource(shop, reason).into()],
            operation,
        )
    };
    let rows = standstills(schedule).into_iter().flatten().map(row);
    about_operations("Waits", &["from", "to", "cause", "resource"], schedule, rows)
}

/// A row for each step that any piece has begun before the plan does.
fn work_done(shop: &Shop) -> Export {
    let mut rows = Vec::new();
    for whole in whole_parts(shop) {
        let part = whole.part();
        for step in 0..part.steps_done() + usize::from(part.is_running()) {
            rows.push(vec![
                shop.products()[part.product()].name().into(),
                part.name().into(),
                (step + 1).into(),
                whole.quantity().into(),
                whole.pieces(|portion| portion.steps_done() > step).into(),
                whole.pieces(|portion: &Part| portion.steps_done() == step && portion.is_running()).into(),
            ]);
        }
    }
    let columns = vec!["product", "part", "step", "quantity", "pieces_past_it", "pieces_on_it"];
    Export { name: "Before the plan".to_owned(), columns, rows }
}
