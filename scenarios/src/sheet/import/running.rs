//! A shop that is already running: the rows of progress, and the pins.

use lotstream_engine::Time;
use lotstream_engine::internal::Place;
use lotstream_engine::spec::{PinSpec, ProgressSpec};

use super::Import;
use super::targets::{Clue, Found, Targets, Wanted};
use crate::sheet::findings::quoted;
use crate::sheet::schema::{fold, is_listed, yes_or_no};
use crate::sheet::table::{Spot, Table};
use crate::sheet::values::Habits;

/// What stands under `done` for the whole lot, apart from a yes.
const ALL_DONE: &str = "all done complete completed finished fertig alle 完成 全部";

/// A step, as the shop names it.
struct Target {
    product: String,
    part: String,
    /// From 1.
    step: u32,
    /// That of its part.
    quantity: u32,
}

/// The first of these columns that the row fills in, or else that its table has.
fn column_among(spot: Spot<'_>, columns: &[&'static str]) -> &'static str {
    let filled = columns.iter().find(|column| spot.cell(column).is_some());
    filled.or_else(|| columns.iter().find(|column| spot.table().source(column).is_some())).unwrap_or(&columns[0])
}

impl<'a> Import<'a, '_> {
    pub(super) fn progress(&mut self, table: &'a Table<'a>, targets: &Targets<'_>) {
        for (spot, wanted) in self.wanted_steps(table, targets) {
            // A list of all steps, in which the floor fills in those that it has got to.
            if ["done", "running", "left", "set_up"].iter().all(|column| spot.cell(column).is_none()) {
                continue;
            }
            let place = Place::default().item("progress", self.spec.progress.len());
            let Some(target) = self.target(spot, &wanted, targets, &place) else { continue };
            let mut report = ProgressSpec::new(target.product, target.part, target.step);
            report.done = self.done(spot, target.quantity);
            report.at = self.read(spot, "at", Habits::moment);
            report.running = self.read(spot, "running", Habits::pieces).unwrap_or(0);
            report.machine = wanted.machine;
            report.unit = self.read(spot, "unit", Habits::whole);
            // An export fills the rows in which nothing runs with zeros.
            report.left =
                self.read(spot, "left", Habits::duration).filter(|&left| report.running > 0 || left != Time::ZERO);
            report.set_up = self.read(spot, "set_up", Habits::yes_or_no).unwrap_or_default();
            self.spec.progress.push(report);
        }
    }

    pub(super) fn pinned(&mut self, table: &'a Table<'a>, targets: &Targets<'_>) {
        for (spot, wanted) in self.wanted_steps(table, targets) {
            let place = Place::default().item("pinned", self.spec.pinned.len());
            let target = self.target(spot, &wanted, targets, &place);
            let Some((target, machine)) = target.zip(self.require(spot, "machine", Habits::name)) else { continue };
            let mut pin = PinSpec::new(target.product, target.part, target.step, machine);
            pin.at = self.read(spot, "at", Habits::moment);
            self.spec.pinned.push(pin);
        }
    }

    fn done(&mut self, spot: Spot<'a>, quantity: u32) -> Option<u32> {
        let cell = spot.cell("done")?;
        match yes_or_no(&cell.text()) {
            _ if cell.is_figure() => self.read(spot, "done", Habits::pieces),
            Some(is_done) => is_done.then_some(quantity),
            None if is_listed(ALL_DONE, &fold(&cell.text())) => Some(quantity),
            None => self.read(spot, "done", Habits::pieces),
        }
    }

    fn shop_name(&mut self, spot: Spot<'a>, column: &str, targets: &Targets<'_>) -> Option<String> {
        let name = self.read(spot, column, Habits::name)?;
        let Some(own) = targets.respelt(&name) else { return Some(name) };
        self.findings.note_first("respelt", || {
            format!("took {} in {} for {}", quoted([&name]), spot.address(column), quoted([own]))
        });
        Some(own.to_owned())
    }

    /// A row with neither an order nor a product goes on with those above it, and with their part unless it has one.
    fn wanted_steps(&mut self, table: &'a Table<'a>, targets: &Targets<'_>) -> Vec<(Spot<'a>, Wanted)> {
        let has_owners = table.source("order").or(table.source("product")).is_some();
        let mut rows: Vec<(Spot<'a>, Wanted)> = Vec::new();
        for spot in table.rows() {
            let step = spot.field("step").or(spot.field("step_name"));
            let mut wanted = Wanted {
                order: self.shop_name(spot, "order", targets),
                product: self.shop_name(spot, "product", targets),
                part: self.shop_name(spot, "part", targets),
                step: step.map(|field| (field.cell.text(), self.habits.step(field).ok())),
                machine: self.read(spot, "machine", Habits::name),
            };
            if let Some((_, above)) = rows.last().filter(|_| wanted.order.is_none() && wanted.product.is_none()) {
                wanted.order.clone_from(&above.order);
                wanted.product.clone_from(&above.product);
                wanted.part = wanted.part.or_else(|| above.part.clone());
            }
            if wanted.order.is_none() && wanted.product.is_none() && (has_owners || wanted.part.is_none()) {
                self.require(
                    spot,
                    column_among(spot, if has_owners { &["order", "product"] } else { &["part"] }),
                    Habits::name,
                );
            } else {
                rows.push((spot, wanted));
            }
        }
        rows
    }

    fn target(&mut self, spot: Spot<'a>, wanted: &Wanted, targets: &Targets<'_>, place: &Place) -> Option<Target> {
        if self.findings.is_full() {
            return None;
        }
        let product_column = column_among(spot, &["order", "product", "part"]);
        let part_column = if spot.table().source("part").is_some() { "part" } else { product_column };
        let step_column = column_among(spot, &["step", "step_name"]);
        self.origins.insert(place.clone(), spot);
        for (field, column) in [("product", product_column), ("part", part_column), ("step", step_column)] {
            self.origins.insert_cell(place.field(field), spot, column);
        }
        match targets.find(wanted) {
            Ok(Found::Step(lot, position)) => {
                self.origins.insert_step_numbers(lot.product, &lot.part.name, lot.numbers());
                let (product, part) = (lot.product.to_owned(), lot.part.name.clone());
                Some(Target { product, part, step: position as u32 + 1, quantity: lot.part.quantity })
            }
            Ok(Found::Gone { product, part }) => {
                let step = wanted.step.as_ref().and_then(|(text, _)| text.parse().ok()).unwrap_or(1);
                Some(Target { product, part, step, quantity: 0 })
            }
            Err((clue, cause, remedy)) => {
                let column = match clue {
                    Clue::Part => part_column,
                    Clue::Step => step_column,
                };
                self.findings.flag(spot.address(column), cause, remedy);
                None
            }
        }
    }
}
