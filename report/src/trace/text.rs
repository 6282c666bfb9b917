//! An event as text for reading.

use lotstream_engine::{Decision, Shop, Time};
use lotstream_scenarios::internal::printable;

use super::entry::{Entry, Progress, Subject, product_of};
use crate::words::{idle_phrase, job_label, moment, number, operation_name, unit_name};

/// The text shows this many of a decision's candidates. JSON Lines has them all.
const SHOWN_CANDIDATES: usize = 10;

fn subject(shop: &Shop, subject: Subject) -> String {
    match subject {
        Subject::Operation { id, machine } => {
            format!("{} at {}", operation_name(shop, id), printable(shop.machines()[machine].name()))
        }
        Subject::IdleUnit { machine, unit, reason } => {
            format!("{} {}", unit_name(shop, machine, unit), idle_phrase(shop, reason))
        }
        Subject::Job { job, part } => {
            let (product, arrival) = product_of(shop, job);
            let part = part.map(|part| format!("/{}", printable(shop.parts()[part].name())));
            job_label(shop, product, arrival) + &part.unwrap_or_default()
        }
    }
}

fn choice(shop: &Shop, decision: &Decision<'_>) -> String {
    let setup = match decision.setup {
        _ if decision.setup_shared => "setup shared".to_owned(),
        Time::ZERO => "no setup".to_owned(),
        setup => format!("setup {setup}"),
    };
    format!(
        "{} on {}, {setup}",
        operation_name(shop, decision.chosen),
        unit_name(shop, decision.machine, decision.unit)
    )
}

pub(super) fn lines(shop: &Shop, entry: &Entry<'_>, progress: &Progress) -> String {
    let Progress { now, blocked, ready, done } = *progress;
    let lead = format!("{:>8}  U {blocked:<4} V {ready:<4} W {done:<4} ", moment(shop, now));
    let Some(decision) = entry.decision else {
        return format!("{lead}{:<9} {}", entry.event, subject(shop, entry.subject));
    };
    let mut text = format!("{lead}{:<9} {}", entry.event, choice(shop, decision));
    if let Some(unranked) = entry.unranked {
        return format!("{text}: {}", unranked.phrase());
    }
    let indent = lead.len() + 8;
    let candidates = decision.candidates;
    let chosen = candidates.iter().position(|&(id, _)| id == decision.chosen).unwrap_or(0);
    for (rank, &(id, priority)) in candidates.iter().enumerate().take(SHOWN_CANDIDATES) {
        let tie_break = if priority.tie_break() == 0.0 {
            String::new()
        } else {
            format!(", then {}", number(priority.tie_break(), 6))
        };
        let mark = if rank == chosen { '>' } else { ' ' };
        let passed_over = if rank < chosen { ", but it cannot begin now" } else { "" };
        text += &format!(
            "\n{:indent$}{mark} {}: priority {}{tie_break}{passed_over}",
            "",
            operation_name(shop, id),
            number(priority.value(), 6)
        );
    }
    if candidates.len() > SHOWN_CANDIDATES {
        text += &format!("\n{:indent$}  … and {} more", "", candidates.len() - SHOWN_CANDIDATES);
    }
    text
}
