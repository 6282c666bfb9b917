//! The rows, colours and span of time that all Gantt charts share.

use std::collections::BTreeMap;

use lotstream_engine::{Operation, Schedule, Time};
use lotstream_scenarios::internal::printable;

use crate::analysis::{
    Batches, Fixed, Level, Standstill, WholePart, fixed_operations, levels, standstills, whole_parts,
};
use crate::words::{pool_name, unit_name};

/// Paul Tol's "muted" scheme, which stays distinct for colour-blind readers, each with the colour of a label on it.
pub(crate) const PALETTE: [(&str, &str); 9] = [
    ("#332288", "#fff"),
    ("#88ccee", "#111"),
    ("#cc6677", "#111"),
    ("#ddcc77", "#111"),
    ("#117733", "#fff"),
    ("#aa4499", "#fff"),
    ("#44aa99", "#111"),
    ("#882255", "#fff"),
    ("#999933", "#111"),
];

/// Beyond this many, a row's gaps are too narrow to see, and none are drawn.
const MOST_GAPS: usize = 5000;

/// One unit of one machine.
pub(crate) struct Lane {
    pub name: String,
    pub machine: usize,
    pub unit: usize,
}

/// The row of one resource.
pub(crate) struct Pool {
    pub name: String,
    pub resource: usize,
    pub count: usize,
    pub levels: Vec<Level>,
}

pub(crate) struct Layout<'a> {
    schedule: &'a Schedule,
    /// What colours stand for: parts if there are few enough or one product has them all, and else products.
    pub by_part: bool,
    pub lanes: Vec<Lane>,
    /// For each lane.
    pub standstills: Vec<Vec<Standstill>>,
    pub pools: Vec<Pool>,
    pub batches: Batches<'a>,
    pub fixed: BTreeMap<usize, Fixed>,
    pub parts: Vec<WholePart<'a>>,
    /// The left edge. Nothing is planned before it.
    pub origin: Time,
}

impl<'a> Layout<'a> {
    pub fn new(schedule: &'a Schedule) -> Layout<'a> {
        let shop = schedule.shop();
        let units =
            |(machine, count)| (0..count).map(move |unit| Lane { name: unit_name(shop, machine, unit), machine, unit });
        let pool = |(resource, levels): (usize, Vec<Level>)| {
            let row = &shop.resources()[resource];
            Pool { name: pool_name(row), resource, count: row.count(), levels }
        };
        let parts = whole_parts(shop);
        Layout {
            schedule,
            by_part: parts.len() > shop.products().len()
                && (parts.len() <= PALETTE.len() || shop.products().len() == 1),
            lanes: shop.machines().iter().map(|machine| machine.count()).enumerate().flat_map(units).collect(),
            standstills: standstills(schedule),
            pools: levels(schedule).into_iter().enumerate().map(pool).collect(),
            batches: Batches::new(schedule),
            fixed: fixed_operations(schedule),
            parts,
            origin: shop.now(),
        }
    }

    pub fn lane(&self, operation: &Operation) -> usize {
        self.schedule.shop().machines()[operation.machine()].units().start + operation.unit()
    }

    /// The index in `parts` of one of the shop's parts, which may be only a portion.
    pub fn whole_part(&self, portion: usize) -> usize {
        self.parts.partition_point(|whole| whole.first <= portion) - 1
    }

    pub fn series(&self, part: usize) -> usize {
        if self.by_part { self.whole_part(part) } else { self.schedule.shop().parts()[part].product() }
    }

    pub fn series_names(&self) -> Vec<String> {
        let products = self.schedule.shop().products();
        let parts = self.parts.iter().map(WholePart::part);
        match (self.by_part, products.len()) {
            (true, 1) => parts.map(|part| printable(part.name())).collect(),
            (true, _) => {
                parts.map(|part| printable(&format!("{}/{}", products[part.product()].name(), part.name()))).collect()
            }
            (false, _) => products.iter().map(|product| printable(product.name())).collect(),
        }
    }

    fn visible(&self, gaps: impl Iterator<Item = (Time, Time)>, until: Time) -> Vec<(Time, Time)> {
        let gaps: Vec<_> = gaps
            .skip_while(|&(_, to)| to <= self.origin)
            .take_while(|&(from, _)| from < until)
            .take(MOST_GAPS + 1)
            .map(|(from, to)| (from.max(self.origin), to.min(until)))
            .collect();
        if gaps.len() > MOST_GAPS { Vec::new() } else { gaps }
    }

    pub fn closed(&self, lane: &Lane, until: Time) -> Vec<(Time, Time)> {
        self.visible(self.schedule.shop().machines()[lane.machine].closed(), until)
    }

    pub fn broken(&self, lane: &Lane, until: Time) -> Vec<(Time, Time)> {
        self.visible(self.schedule.breakdowns(lane.machine, lane.unit), until)
    }

    /// When a lane is closed or stands still, in order and without overlap.
    pub fn pauses(&self, lane: usize, closed: &[(Time, Time)]) -> Vec<(Time, Time)> {
        let standstills = self.standstills[lane].iter().map(|standstill| (standstill.from, standstill.to));
        let mut pauses: Vec<(Time, Time)> = standstills.chain(closed.iter().copied()).collect();
        pauses.sort_unstable();
        pauses.dedup_by(|next, previous| {
            let overlaps = next.0 < previous.1;
            if overlaps {
                previous.1 = previous.1.max(next.1);
            }
            overlaps
        });
        pauses
    }

    pub fn away(&self, pool: &Pool, until: Time) -> Vec<(Time, Time)> {
        self.visible(self.schedule.shop().resources()[pool.resource].closed(), until)
    }

    /// The makespan, or a due date that is not far beyond it. Always after the origin.
    pub fn horizon(&self) -> Time {
        let makespan = self.schedule.makespan();
        let near = Time::from_ticks(makespan.ticks() + (makespan - self.origin).ticks() / 3);
        let last =
            self.schedule.jobs().iter().filter_map(|job| job.due).filter(|&due| due <= near).fold(makespan, Time::max);
        if last > self.origin { last } else { self.origin + 1.into() }
    }
}
