//! Which sheet is what. Names decide, and headers where the names say nothing.

use super::doubts::{self, Doubt, Setting};
use super::heading::Heading;
use super::{Table, arrange, pools, rows};
use crate::sheet::cells::Sheet;
use crate::sheet::findings::{Findings, quoted, the};
use crate::sheet::schema::vocabulary::LOT_SIZE;
use crate::sheet::schema::{HELP_SHEET, Mapping, Role, mentions};

struct Candidate<'a> {
    sheet: &'a Sheet,
    named: Option<Role>,
    /// Its header, if it were a table of steps.
    heading: Heading,
    role: Option<Role>,
}

impl Candidate<'_> {
    fn has_steps(&self) -> bool {
        self.heading.has("machine") && self.heading.has("per_unit")
    }

    /// Whether it needs no other sheet.
    fn is_whole_shop(&self) -> bool {
        self.has_steps()
            && self.heading.has("part")
            && self.heading.has("quantity")
            && (self.heading.has("product") || self.heading.has("order"))
    }

    /// An item's standard lot size is not a quantity to make.
    fn has_own_quantities(&self) -> bool {
        self.is_whole_shop() || self.heading.header("quantity").is_some_and(|header| !mentions(&header.text, LOT_SIZE))
    }

    /// How surely it is the routing, if no sheet is named so.
    fn rank(&self) -> u8 {
        let is_established = |column: &str| {
            self.heading
                .header(column)
                .and_then(|header| header.meaning)
                .is_some_and(|meaning| meaning.is_established())
        };
        let names_work = ["order", "product", "part"].iter().any(|column| self.heading.has(column));
        match self.named {
            _ if self.is_whole_shop() => {
                3 + u8::from(["part", "quantity", "machine", "per_unit"].into_iter().all(is_established))
            }
            None | Some(Role::Products | Role::Orders | Role::Items) if self.has_steps() && names_work => 2,
            None | Some(Role::Products) => 1,
            Some(_) => 0,
        }
    }

    fn fits(&self, role: Role, mapping: &Mapping) -> bool {
        let heading = Heading::find(self.sheet, role, mapping);
        role.columns().iter().all(|column| !column.required || heading.has(column.name))
    }

    fn kind(&self) -> &'static str {
        if self.sheet.file_title.is_some() { "file" } else { "sheet" }
    }
}

/// The tables, of which the first is the routing. It is empty if that cannot be found.
pub(in crate::sheet) fn find<'a>(sheets: &'a [Sheet], mapping: &Mapping, findings: &mut Findings) -> Vec<Table<'a>> {
    let candidate = |sheet: &'a Sheet| {
        let in_folder = || Role::of_export(sheet.file_title.as_ref()?);
        let named = mapping.role(&sheet.name).or_else(in_folder).or_else(|| Role::of_sheet(&sheet.name));
        Candidate { sheet, named, heading: Heading::find(sheet, Role::Products, mapping), role: None }
    };
    let mut candidates: Vec<Candidate<'a>> =
        sheets.iter().filter(|sheet| !sheet.rows.is_empty()).map(candidate).collect();
    let Some(routing) = routing(&candidates, findings) else { return Vec::new() };
    let routing = candidates.remove(routing);
    for other in &mut candidates {
        other.role = other.named.filter(|role| !role.has_steps() && !other.is_whole_shop());
    }
    let has_orders = !routing.has_own_quantities() && take_order_book(&mut candidates, mapping, findings);
    if !has_orders {
        leave_order_book(&routing, &mut candidates, findings);
    }

    tell_resources_from_machines(&routing, &mut candidates, mapping);
    // The first release read neither orders nor folders, so these cannot be files that it gave another meaning.
    let is_recent = has_orders || routing.sheet.file_title.is_some();
    if !is_recent {
        leave_other_reports(&mut candidates, mapping, findings);
    }

    let mut chosen = vec![(routing.sheet, if has_orders { Role::Routing } else { Role::Products })];
    for other in candidates {
        match other.role {
            Some(role)
                if let Some((first, _)) =
                    chosen.iter().find(|&&(_, taken)| taken == role && Role::OF_ORDER_BOOK.contains(&role)) =>
            {
                let cause = format!(
                    "both `{}` and `{}` could be the {} sheet",
                    first.name,
                    other.sheet.name,
                    role.sheet_name()
                );
                findings.flag(
                    String::new(),
                    cause,
                    "put their rows together, or give the one that is out of date another name",
                );
            }
            Some(role) => chosen.push((other.sheet, role)),
            None if other.sheet.name == HELP_SHEET => {}
            None => findings.note(format!("ignored the {} {}", other.kind(), quoted([&other.sheet.name]))),
        }
    }
    let headed: Vec<(&Sheet, Heading)> =
        chosen.into_iter().map(|(sheet, role)| (sheet, Heading::find(sheet, role, mapping))).collect();
    let setting = Setting::of(&headed, is_recent);
    headed.into_iter().filter_map(|(sheet, heading)| table(sheet, heading, &setting, findings)).collect()
}

/// The reports in a file that holds no shop: its sheet of that name, or else the one that comes nearest.
pub(in crate::sheet) fn find_progress<'a>(
    sheets: &'a [Sheet],
    mapping: &Mapping,
    findings: &mut Findings,
) -> Option<Table<'a>> {
    let rank = |(sheet, heading): &(&Sheet, Heading)| {
        let is_named = mapping.role(&sheet.name).or_else(|| Role::of_export(&sheet.name)) == Some(Role::Progress);
        (is_named, Role::Progress.missing(|column| heading.has(column)).is_empty(), heading.recognized())
    };
    let filled = || sheets.iter().filter(|sheet| !sheet.rows.is_empty());
    let headed = filled().map(|sheet| (sheet, Heading::find(sheet, Role::Progress, mapping)));
    let Some((sheet, heading)) = headed.rev().max_by_key(rank) else {
        findings.flag(String::new(), "the file is empty", "add a table with the columns order, item, step and done");
        return None;
    };
    if filled().count() > 1 {
        findings.note(format!("read only the sheet {}", quoted([&sheet.name])));
    }
    table(sheet, heading, &Setting::of(&[], true), findings)
}

/// Many systems call their machines resources.
fn tell_resources_from_machines(routing: &Candidate<'_>, candidates: &mut [Candidate<'_>], mapping: &Mapping) {
    let machine_sheets: Vec<&Sheet> =
        candidates.iter().filter(|other| other.role == Some(Role::Machines)).map(|other| other.sheet).collect();
    for other in candidates.iter_mut().filter(|other| other.role == Some(Role::Resources)) {
        if mapping.role(&other.sheet.name).is_none()
            && pools::lists_machines(other.sheet, (routing.sheet, &routing.heading), &machine_sheets, mapping)
        {
            other.role = Some(Role::Machines);
        }
    }
}

/// A workbook may long have had a sheet `Progress` with a chart or a list of milestones.
fn leave_other_reports(candidates: &mut Vec<Candidate<'_>>, mapping: &Mapping, findings: &mut Findings) {
    candidates.retain(|other| {
        let role = other.role.filter(|role| role.refers_to_steps() && mapping.role(&other.sheet.name).is_none());
        let Some(role) = role else { return true };
        let mut heading = Heading::find(other.sheet, role, mapping);
        doubts::screen(other.sheet, &mut heading, &Setting::of(&[], false));
        let missing = role.missing(|column| heading.has(column));
        if let Some(first) = missing.first() {
            findings.note(format!(
                "ignored the sheet {}, as it has no `{first}` column; if it is to count, add one, or map it with --column \"HEADER={first}\"",
                quoted([&other.sheet.name])
            ));
        }
        missing.is_empty()
    });
}

fn routing(candidates: &[Candidate<'_>], findings: &mut Findings) -> Option<usize> {
    let named: Vec<usize> =
        (0..candidates.len()).filter(|&index| candidates[index].named == Some(Role::Routing)).collect();
    let best = candidates.iter().map(Candidate::rank).max().filter(|&rank| rank > 0);
    let leaders: Vec<usize> = (0..candidates.len()).filter(|&index| Some(candidates[index].rank()) == best).collect();
    match (&named[..], &leaders[..]) {
        // A workbook's first sheet of that name is the one, but the files of a folder have no order.
        (&[first, ..], _) if named.len() == 1 || candidates[first].sheet.file_title.is_none() => Some(first),
        (&[first, second, ..], _) | ([], &[first, second, ..]) if !named.is_empty() || best > Some(1) => {
            let cause = format!(
                "both `{}` and `{}` hold a routing",
                candidates[first].sheet.name, candidates[second].sheet.name
            );
            findings.flag(String::new(), cause, "name the one to use `Routing`, and only that one");
            None
        }
        (_, []) => {
            findings.flag(
                String::new(),
                "the file has no routing table",
                "add one named `Routing`, or say which it is with --column \"NAME=Routing\"; `lotstream new shop.xlsx` writes a template",
            );
            None
        }
        _ => leaders.into_iter().rev().max_by_key(|&index| candidates[index].heading.recognized()),
    }
}

/// Gives the sheets of an order book their roles. False if there are no orders.
fn take_order_book(candidates: &mut [Candidate<'_>], mapping: &Mapping, findings: &mut Findings) -> bool {
    for other in candidates.iter_mut().filter(|other| other.role.is_none()) {
        let dated = Role::of_export(&other.sheet.name).filter(|role| Role::OF_ORDER_BOOK.contains(role));
        other.role = dated.filter(|_| !other.is_whole_shop());
    }
    for role in [Role::Bom, Role::Orders] {
        let is_taken = candidates.iter().any(|other| other.role == Some(role));
        let mut fitting = candidates.iter_mut().filter(|other| {
            !is_taken && other.role.or(other.named).is_none() && !other.has_steps() && other.fits(role, mapping)
        });
        if let (Some(only), None) = (fitting.next(), fitting.next()) {
            findings.note(format!(
                "took {} for the {} sheet, by its columns",
                quoted([&only.sheet.name]),
                role.sheet_name()
            ));
            only.role = Some(role);
        }
    }
    let has = |candidates: &[Candidate<'_>], role: Role| candidates.iter().any(|other| other.role == Some(role));
    let (has_orders, has_items) = (has(candidates, Role::Orders), has(candidates, Role::Items));
    // `Products` are those that stand beside the orders, or else it is another word for the items.
    for other in candidates.iter_mut().filter(|other| has_orders && other.named == Some(Role::Products)) {
        other.role = if other.has_steps() { Some(Role::Products) } else { Some(Role::Items).filter(|_| !has_items) };
    }
    has_orders
}

/// Without orders, or beside a routing that has its own quantities, the sheets of an order book mean nothing.
fn leave_order_book(routing: &Candidate<'_>, candidates: &mut Vec<Candidate<'_>>, findings: &mut Findings) {
    let is_of_book = |other: &mut Candidate<'_>| other.role.is_some_and(|role| Role::OF_ORDER_BOOK.contains(&role));
    let unused: Vec<&str> = candidates.extract_if(.., is_of_book).map(|other| other.sheet.name.as_str()).collect();
    match routing.heading.header("quantity") {
        _ if unused.is_empty() => {}
        Some(quantity) => findings.note(format!(
            "did not use {}, as the routing has its own quantities; to plan from orders instead, pass --column \"{}!{}=ignore\"",
            the("sheet", &unused),
            routing.sheet.name,
            quantity.text.replace('\n', " ")
        )),
        None => findings.flag(
            String::new(),
            format!("there are no orders to go with the routing and {}", the("sheet", &unused)),
            "add a sheet `Orders` with the columns order, item and quantity, name it with --column \"NAME=Orders\", or give the routing a `quantity` column",
        ),
    }
}

/// `None` if its header is at fault.
fn table<'a>(sheet: &'a Sheet, mut heading: Heading, setting: &Setting, findings: &mut Findings) -> Option<Table<'a>> {
    let doubts = doubts::screen(sheet, &mut heading, setting);
    let layouts = arrange::arrange(sheet, &heading, findings);
    for Doubt { position, was_left, note } in doubts {
        // A column that was left may yet be the times of a machine of that name.
        if !was_left || !layouts.iter().flatten().any(|layout| layout.reads(position)) {
            findings.note(note);
        }
    }
    let layouts = layouts?;
    let mut table = Table { role: heading.role, sheet, heading, layouts, rows: Vec::new() };
    table.rows = rows::with_data(&table, findings);
    Some(table)
}
