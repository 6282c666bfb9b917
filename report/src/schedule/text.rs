//! A schedule in the terminal.

use super::account::Account;
use super::findings::{how, sentences};
use super::tables::{critical_path, machines, products, splits};
use crate::gantt;
use crate::page::{Page, Terminal};

/// More would push the figures off the screen.
const TERMINAL_ROWS: usize = 40;
const TERMINAL_LINKS: usize = 16;

pub(crate) fn write(account: &Account, terminal: Terminal) -> String {
    let schedule = &account.schedule;
    let mut page = Page::new(&format!("{}: {}", schedule.shop().name(), how(account)));
    for finding in sentences(account) {
        page.text(&finding);
    }
    if let Some(splits) = splits(schedule, TERMINAL_ROWS) {
        page.heading("Splits").table(splits);
    }
    page.heading("Products").table(products(schedule, TERMINAL_ROWS));
    page.heading("Machines, as shares of their open time").table(machines(schedule, TERMINAL_ROWS));
    if account.optimization.is_none() {
        page.heading("Critical path: what sets the makespan").table(critical_path(schedule, TERMINAL_LINKS));
    }
    page.heading("Gantt chart");
    page.for_terminal(terminal) + &gantt::text(schedule, terminal, TERMINAL_ROWS)
}
