//! The order that replays a schedule which has passed.

use super::audit::{Audit, Entry};
use super::roster::Roster;
use super::units::share_a_load;
use crate::model::ids::Id;
use crate::model::operation::{Joining, Manner, Turn};
use crate::model::time::Time;

/// By the turns that the claim states, or else in the order in which the operations begin.
pub(super) fn turns(audit: &Audit<'_>, roster: &Roster, by_unit: &[&Entry]) -> Vec<Turn> {
    let mut joins = vec![false; by_unit.len()];
    for pair in by_unit.windows(2) {
        joins[pair[1].listed] = share_a_load(audit, pair[0], pair[1]);
    }
    let stated = |entry: &Entry| audit.operation(entry).turn;
    let follows_routes =
        |route: &[Entry]| stated(&route[0]).is_some() && route.is_sorted_by(|a, b| stated(a) < stated(b));
    let has_turns = roster.sublots().all(follows_routes);

    let mut turns = Vec::with_capacity(roster.entries.len());
    let mut first_sublot = 0;
    for lot in &roster.lots {
        let portions = audit.portions[lot.part];
        let firsts: Vec<usize> = portions
            .iter()
            .map(|portion| {
                let first = first_sublot;
                first_sublot += roster.splits.of(portion.index()).len();
                first
            })
            .collect();
        for entry in &roster.entries[lot.entries.clone()] {
            let operation = audit.operation(entry);
            // A pin or a freeze leaves a step only one of its machines.
            let is_only_choice = audit.shop.tables().steps[audit.step_id(entry)].choices.len() == 1;
            let sublot = firsts[entry.portion.since(portions.start)] + entry.sublot_in_portion;
            let turn = Turn::on(sublot, if is_only_choice { 0 } else { entry.choice }, operation.unit as usize - 1);
            let joining = match audit.machine(entry).capacity {
                Some(_) if joins[entry.listed] => Joining::Always,
                Some(_) if operation.setup_start < operation.end => Joining::Never,
                _ => Joining::default(),
            };
            // A setup that is done ahead may begin before the sublot's earlier steps, but its run cannot.
            let begins = if audit.machine(entry).setup_ahead { operation.start } else { operation.setup_start };
            let rank = if has_turns { (operation.turn, Time::ZERO) } else { (None, begins) };
            turns.push((
                (rank, operation.end, entry.listed),
                turn.with_manner(Manner { reactive: operation.reactive, joining }),
            ));
        }
    }
    turns.sort_unstable_by_key(|&(when, _)| when);
    turns.into_iter().map(|(_, turn)| turn).collect()
}
