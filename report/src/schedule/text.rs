//! A schedule in the terminal.

use super::account::Account;
use super::floor::{self, Listing};
use super::tables::{critical_path, machines, products, splits};
use super::{due_dates, findings};
use crate::analysis::{Lateness, scarcest_first};
use crate::gantt;
use crate::page::{Page, Terminal};

/// More would push the figures off the screen.
const TERMINAL_ROWS: usize = 40;
const TERMINAL_LINKS: usize = 16;
const MOST_ORDERS_IN_FULL: usize = 20;
const LATEST_ORDERS: usize = 10;
const LARGEST_CHANGES: usize = 5;
const BOTTLENECKS: usize = 5;

pub(crate) fn write(account: &Account, terminal: Terminal) -> String {
    let schedule = &account.schedule;
    let shop = schedule.shop();
    let mut page = Page::new(&format!("{}: {}", shop.name(), findings::how(account)));
    let lateness = shop.has_due_dates().then(|| Lateness::new(schedule));
    let mut sentences = Vec::from_iter(floor::warning(schedule));
    if let Some(lateness) = &lateness {
        sentences.extend(due_dates::warning(account, lateness));
        sentences.extend(due_dates::sentences(schedule, lateness));
    }
    for sentence in sentences.into_iter().chain(findings::sentences(account)).chain(floor::sentences(schedule)) {
        page.text(&sentence);
    }
    if let Some(changes) = &account.changes {
        page.text(&changes.sentences().join(" "));
    }
    match &lateness {
        Some(lateness) if schedule.jobs().len() > MOST_ORDERS_IN_FULL => in_brief(page, account, lateness, terminal),
        _ => in_full(page, account, lateness.as_ref(), terminal),
    }
}

fn add(page: &mut Page, listing: Option<Listing>) {
    if let Some((heading, table)) = listing {
        page.heading(heading).table(table);
    }
}

fn add_late_orders(page: &mut Page, account: &Account, lateness: &Lateness, most: usize) {
    if !lateness.late.is_empty() {
        page.heading("Late orders, and where their time goes");
        page.table(due_dates::late_orders(&account.schedule, lateness, most));
    }
}

fn in_full(mut page: Page, account: &Account, lateness: Option<&Lateness>, terminal: Terminal) -> String {
    let schedule = &account.schedule;
    add(&mut page, floor::broken_limits(schedule, TERMINAL_ROWS));
    account.changes.iter().for_each(|changes| changes.add_tables(&mut page, TERMINAL_LINKS));
    if let Some(lateness) = lateness {
        add_late_orders(&mut page, account, lateness, TERMINAL_ROWS);
        page.heading("Orders").table(products(schedule, TERMINAL_ROWS));
    }
    for (heading, table) in account.supplies.tables(schedule.shop(), TERMINAL_LINKS) {
        page.heading(heading).table(table);
    }
    add(&mut page, floor::work_done(schedule.shop(), TERMINAL_LINKS));
    add(&mut page, floor::fixed(schedule, TERMINAL_LINKS));
    if let Some(splits) = splits(schedule, TERMINAL_ROWS) {
        page.heading("Splits").table(splits);
    }
    if lateness.is_none() {
        page.heading("Products").table(products(schedule, TERMINAL_ROWS));
    }
    page.heading("Machines, as shares of their open time").table(machines(schedule, TERMINAL_ROWS));
    add(&mut page, floor::resources(schedule, TERMINAL_ROWS));
    add(&mut page, floor::batches(schedule, TERMINAL_LINKS));
    if account.optimization.is_none() {
        page.heading("Critical path: what sets the makespan").table(critical_path(schedule, TERMINAL_LINKS));
    }
    if schedule.makespan() <= schedule.shop().now() && schedule.operations().is_empty() {
        return page.for_terminal(terminal);
    }
    page.heading("Gantt chart");
    page.for_terminal(terminal) + &gantt::text(schedule, terminal, TERMINAL_ROWS)
}

/// For so many orders that a list of them or a Gantt chart would say nothing. It fits on one screen.
fn in_brief(mut page: Page, account: &Account, lateness: &Lateness, terminal: Terminal) -> String {
    let schedule = &account.schedule;
    if let Some(sentence) = account.supplies.sentence() {
        page.text(&sentence);
    }
    page.text("`-o plan.html` shows every order, its splits and its chain in a Gantt chart.");
    add(&mut page, floor::broken_limits(schedule, LATEST_ORDERS));
    account.changes.iter().for_each(|changes| changes.add_tables(&mut page, LARGEST_CHANGES));
    add_late_orders(&mut page, account, lateness, LATEST_ORDERS);
    page.heading("Bottlenecks").table(due_dates::bottlenecks(schedule, lateness, BOTTLENECKS));
    add(&mut page, floor::resources(schedule, BOTTLENECKS));
    let resources: Vec<usize> = scarcest_first(schedule).iter().take(BOTTLENECKS).map(|row| row.resource).collect();
    let machines: Vec<usize> = lateness.bottlenecks.iter().take(BOTTLENECKS).map(|row| row.machine).collect();
    let (heading, chart) = gantt::load_chart(schedule, &machines, &resources, terminal);
    page.heading(&heading);
    page.for_terminal(terminal) + &chart
}
