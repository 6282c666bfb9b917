//! The rows, colours and span of time that all Gantt charts share.

use lotstream_engine::{Operation, Schedule, Time};
use lotstream_scenarios::internal::printable;

use crate::words::unit_name;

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

pub(crate) struct Layout<'a> {
    schedule: &'a Schedule,
    /// What colours stand for: parts if there are few enough or one product has them all, and else products.
    pub by_part: bool,
    pub lanes: Vec<Lane>,
}

impl<'a> Layout<'a> {
    pub fn new(schedule: &'a Schedule) -> Layout<'a> {
        let shop = schedule.shop();
        let units =
            |(machine, count)| (0..count).map(move |unit| Lane { name: unit_name(shop, machine, unit), machine, unit });
        Layout {
            schedule,
            by_part: shop.parts().len() > shop.products().len()
                && (shop.parts().len() <= PALETTE.len() || shop.products().len() == 1),
            lanes: shop.machines().iter().map(|machine| machine.count()).enumerate().flat_map(units).collect(),
        }
    }

    pub fn lane(&self, operation: &Operation) -> usize {
        self.schedule.shop().machines()[operation.machine()].units().start + operation.unit()
    }

    pub fn series(&self, part: usize) -> usize {
        if self.by_part { part } else { self.schedule.shop().parts()[part].product() }
    }

    pub fn series_names(&self) -> Vec<String> {
        let products = self.schedule.shop().products();
        let parts = self.schedule.shop().parts();
        match (self.by_part, products.len()) {
            (true, 1) => parts.iter().map(|part| printable(part.name())).collect(),
            (true, _) => parts
                .iter()
                .map(|part| printable(&format!("{}/{}", products[part.product()].name(), part.name())))
                .collect(),
            (false, _) => products.iter().map(|product| printable(product.name())).collect(),
        }
    }

    fn visible(gaps: impl Iterator<Item = (Time, Time)>, until: Time) -> Vec<(Time, Time)> {
        let gaps: Vec<_> = gaps
            .take_while(|&(from, _)| from < until)
            .take(MOST_GAPS + 1)
            .map(|(from, to)| (from, to.min(until)))
            .collect();
        if gaps.len() > MOST_GAPS { Vec::new() } else { gaps }
    }

    pub fn closed(&self, lane: &Lane, until: Time) -> Vec<(Time, Time)> {
        Layout::visible(self.schedule.shop().machines()[lane.machine].closed(), until)
    }

    pub fn broken(&self, lane: &Lane, until: Time) -> Vec<(Time, Time)> {
        Layout::visible(self.schedule.breakdowns(lane.machine, lane.unit), until)
    }

    /// The makespan, or a due date that is not far beyond it. Never 0.
    pub fn horizon(&self) -> Time {
        let makespan = self.schedule.makespan();
        let near = Time::from_ticks(makespan.ticks() + makespan.ticks() / 3);
        let last =
            self.schedule.jobs().iter().filter_map(|job| job.due).filter(|&due| due <= near).fold(makespan, Time::max);
        if last > Time::ZERO { last } else { 1.into() }
    }
}
