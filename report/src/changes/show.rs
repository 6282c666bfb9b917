//! The changes in sentences and tables.

use lotstream_engine::Time;
use lotstream_engine::internal::SavedOperation;

use super::operations::Moved;
use super::orders::{Kind, OrderChange};
use super::record::Changes;
use crate::page::{Page, Table};
use crate::words::{count, job_noun, list, signed_span, spoken_deadline, spoken_moment};

impl OrderChange {
    pub(super) fn label(&self) -> String {
        self.arrival.map_or_else(|| self.name.clone(), |arrival| format!("{}#{arrival}", self.name))
    }

    pub(super) fn phrase(&self) -> String {
        let is_late = self.after.zip(self.due).is_some_and(|(completed, due)| completed > due);
        let status = if self.became_late {
            ", became late"
        } else if self.became_on_time {
            ", now on time"
        } else if is_late {
            ", late"
        } else {
            ""
        };
        format!("{}{status}", self.kind.name())
    }
}

/// Such as `A, B and 3 more`.
fn some_names<'a>(changes: impl Iterator<Item = &'a OrderChange>) -> Option<String> {
    const SHOWN: usize = 5;
    let mut names = changes.map(OrderChange::label);
    let mut shown: Vec<String> = names.by_ref().take(SHOWN).collect();
    shown.extend(Some(names.count()).filter(|&more| more > 0).map(|more| format!("{more} more")));
    list(shown.into_iter())
}

impl Changes {
    /// What a planner wants to know first.
    pub fn sentences(&self) -> Vec<String> {
        let mut sentences = vec![self.of_orders()];
        let became_late = some_names(self.orders.iter().filter(|order| order.became_late));
        sentences.extend(became_late.map(|names| format!("Became late: {names}.")));
        let became_on_time = some_names(self.orders.iter().filter(|order| order.became_on_time));
        sentences.extend(became_on_time.map(|names| format!("Now on time: {names}.")));
        sentences.push(self.of_operations());
        if let Some(until) = self.frozen_until {
            let released =
                if self.released.is_empty() { String::new() } else { format!("; released: {}", self.released.len()) };
            sentences.push(format!(
                "Frozen until {}: {}{released}.",
                spoken_moment(&self.shop, until),
                count(self.frozen, "operation")
            ));
        }
        sentences
    }

    fn of_orders(&self) -> String {
        let noun = job_noun(&self.shop);
        if self.orders.is_empty() {
            return format!("Every {noun} is complete at the same time as in the previous plan.");
        }
        let kinds = [Kind::Finished, Kind::New, Kind::Gone, Kind::Earlier, Kind::Later, Kind::Redated];
        let counts = kinds.map(|kind| (self.orders.iter().filter(|order| order.kind == kind).count(), kind.name()));
        let counts = counts.into_iter().chain([(self.unchanged_orders, "unchanged")]).filter(|&(orders, _)| orders > 0);
        let counts = list(counts.map(|(orders, kind)| format!("{orders} {kind}"))).unwrap_or_default();
        format!("The {noun}s since the previous plan: {counts}.")
    }

    fn of_operations(&self) -> String {
        let with = |has: fn(&Moved) -> bool| self.moved.iter().filter(|moved| has(moved)).count();
        let aspects = [
            (with(|moved| moved.has_new_machine), "to another machine"),
            (with(|moved| moved.has_new_place), "in their machine's order"),
            (with(|moved| moved.has_new_size), "in size"),
        ];
        let aspects = aspects.into_iter().filter(|&(moved, _)| moved > 0).map(|(moved, how)| format!("{moved} {how}"));
        match list(aspects) {
            Some(aspects) => format!(
                "Of {} in both plans, {} changed: {aspects}.",
                count(self.compared, "operation"),
                self.moved.len()
            ),
            None => "No operation changed its machine, its size or its place in the order.".to_owned(),
        }
    }

    fn unit_name(&self, operation: &SavedOperation) -> String {
        let is_group =
            self.shop.machines().iter().any(|machine| machine.name() == operation.machine && machine.count() > 1);
        if is_group || operation.unit > 1 {
            format!("{} #{}", operation.machine, operation.unit)
        } else {
            operation.machine.clone()
        }
    }

    /// How an operation has moved, and where it was.
    pub(crate) fn describe(&self, moved: &Moved) -> String {
        let Moved { before, .. } = moved;
        let pieces = count(before.quantity as usize, "piece");
        let when = spoken_moment(&self.shop, before.start);
        format!("changed {}: was {pieces} on {} at {when}", moved.what().join(", "), self.unit_name(before))
    }

    /// Those that have any rows, each with its heading.
    pub(crate) fn tables(&self, most: usize) -> Vec<(&'static str, Table)> {
        let shop = &self.shop;
        let when = |time: Option<Time>| time.map_or(String::new(), |time| spoken_moment(shop, time));
        let order = |order: &OrderChange| {
            let by = order.by().filter(|&by| by != Time::ZERO).map_or(String::new(), |by| signed_span(shop, by));
            let due = order.due.map_or(String::new(), |due| spoken_deadline(shop, due));
            vec![order.label(), order.phrase(), when(order.before), when(order.after), by, due]
        };
        let from_to =
            |before: String, after: String| if before == after { after } else { format!("{before} → {after}") };
        let operation = |moved: &Moved| {
            let Moved { before, after, .. } = moved;
            vec![
                format!("{}/{} sublot {} step {}", after.product, after.part, after.sublot, after.step),
                moved.what().join(", "),
                from_to(self.unit_name(before), self.unit_name(after)),
                from_to(before.quantity.to_string(), after.quantity.to_string()),
                when(Some(before.start)),
                when(Some(after.start)),
            ]
        };
        let mut tables = Vec::new();
        if !self.orders.is_empty() {
            let headers = [job_noun(shop), "change", ">was complete", ">is complete", ">by", ">due"];
            tables.push((
                "Changes: what is complete at another time",
                Table::at_most(most, &headers, self.orders.iter().map(order)).pruned(),
            ));
        }
        if !self.moved.is_empty() {
            let headers = ["operation", "changed", "machine", ">pieces", ">was to start", ">starts"];
            tables.push((
                "Moved: operations with another machine, size or order",
                Table::at_most(most, &headers, self.moved.iter().map(operation)),
            ));
        }
        if !self.released.is_empty() {
            let rows = self.released.iter().map(|row| vec![row.clone()]);
            tables.push((
                "Released: frozen operations that could not be kept",
                Table::at_most(most, &["operation, and why"], rows),
            ));
        }
        tables
    }

    /// Adds the tables, with at most so many rows in each.
    pub(crate) fn add_tables(&self, page: &mut Page, most: usize) {
        for (heading, table) in self.tables(most) {
            page.heading(heading).table(table);
        }
    }

    /// All by themselves.
    pub fn page(&self, title: &str, most_rows: usize) -> Page {
        let mut page = Page::new(title);
        for sentence in self.sentences() {
            page.text(&sentence);
        }
        self.add_tables(&mut page, most_rows);
        page
    }
}
