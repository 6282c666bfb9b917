//! Resources, loads, idle units and fixed operations as the page's script reads them. `plan.js` has the same shapes.

use std::collections::BTreeMap;

use lotstream_engine::{Booking, Schedule, Time};
use lotstream_scenarios::internal::printable;
use serde::Serialize;

use crate::analysis::Fixed;
use crate::gantt::{BROKEN_LIMIT_MARK, IN_USE, IdleSign, Layout, fixed_mark};
use crate::json::{Exact, Number};
use crate::words::{idle_phrase, limit_phrase, whole_percent};

#[derive(Serialize)]
struct Pool {
    /// Of its row.
    name: String,
    resource: String,
    count: usize,
    closed: Vec<(Exact, Exact)>,
    /// From, to, and how much is held.
    levels: Vec<(Exact, Exact, Number)>,
    /// The same, and by which operation.
    bookings: Vec<(Exact, Exact, Number, usize)>,
}

#[derive(Serialize)]
struct Load {
    /// As a percentage.
    fill: String,
    /// Operations, each with its share of the block.
    members: Vec<(usize, Number)>,
}

#[derive(Serialize)]
struct Cause {
    phrase: String,
    meaning: &'static str,
    colour: &'static str,
}

#[derive(Serialize)]
struct Mark {
    meaning: &'static str,
    outline: &'static str,
    /// Those that have it, each with what its tooltip says.
    operations: Vec<(usize, String)>,
    alerts: bool,
}

#[derive(Serialize)]
pub(super) struct Floor {
    pools: Vec<Pool>,
    shades: [&'static str; 2],
    loads: Vec<Load>,
    causes: Vec<Cause>,
    /// From, to, the cause and the operation, unit by unit.
    standstills: Vec<(Exact, Exact, usize, usize)>,
    marks: Vec<Mark>,
}

fn pools(schedule: &Schedule, layout: &Layout<'_>, horizon: Time) -> Vec<Pool> {
    let mut pools: Vec<Pool> = (layout.pools.iter())
        .map(|pool| Pool {
            name: pool.name.clone(),
            resource: printable(schedule.shop().resources()[pool.resource].name()),
            count: pool.count,
            closed: layout.away(pool, horizon).into_iter().map(|(from, to)| (Exact(from), Exact(to))).collect(),
            levels: pool.levels.iter().map(|level| (Exact(level.from), Exact(level.to), Number(level.held))).collect(),
            bookings: Vec::new(),
        })
        .collect();
    for &Booking { operation, resource, count, from, to, .. } in schedule.bookings() {
        pools[resource].bookings.push((Exact(from), Exact(to), Number(count), operation));
    }
    pools
}

fn marks(schedule: &Schedule, layout: &Layout<'_>) -> Vec<Mark> {
    let of_kind = |kind: Fixed| {
        let having = layout.fixed.iter().filter(|&(_, &other)| other == kind);
        let operations = having.map(|(&index, _)| (index, kind.name().to_owned())).collect();
        Mark { meaning: kind.name(), outline: fixed_mark(kind), operations, alerts: false }
    };
    let broken = schedule.broken_limits().iter().map(|limit| (limit.operation(), limit_phrase(schedule, limit)));
    let broken =
        Mark { meaning: "breaks a limit", outline: BROKEN_LIMIT_MARK, operations: broken.collect(), alerts: true };
    Fixed::ALL.into_iter().map(of_kind).chain([broken]).filter(|mark| !mark.operations.is_empty()).collect()
}

impl Floor {
    pub fn of(schedule: &Schedule, layout: &Layout<'_>, horizon: Time) -> Floor {
        let mut causes = Vec::new();
        let mut indices = BTreeMap::new();
        let mut standstills = Vec::new();
        for standstill in layout.standstills.iter().flatten() {
            let index = *indices.entry(idle_phrase(schedule.shop(), standstill.reason)).or_insert_with_key(|phrase| {
                let IdleSign { meaning, colour, .. } = IdleSign::of(standstill.reason);
                causes.push(Cause { phrase: phrase.clone(), meaning, colour });
                causes.len() - 1
            });
            standstills.push((Exact(standstill.from), Exact(standstill.to), index, standstill.operation));
        }
        let loads = layout.batches.all.iter().map(|batch| Load {
            fill: whole_percent(batch.fill),
            members: layout.batches.shares(batch).into_iter().map(|(member, share)| (member, Number(share))).collect(),
        });
        Floor {
            pools: pools(schedule, layout, horizon),
            shades: IN_USE,
            loads: loads.collect(),
            causes,
            standstills,
            marks: marks(schedule, layout),
        }
    }
}
