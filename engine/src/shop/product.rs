//! A product of a checked shop.

use std::ops::Range;

use super::part::Component;
use crate::constraints::calendar::Calendar;
use crate::constraints::drawn_routes::RouteDraw;
use crate::model::chance::Chance;
use crate::model::distribution::Distribution;
use crate::model::ids::{Id, Ids, JobId, PartId, ProductId};
use crate::model::objective::Weight;
use crate::model::time::Time;

/// A product of a [`Shop`](crate::Shop).
#[derive(Debug)]
pub struct Product {
    pub(crate) name: String,
    /// At all depths.
    pub(crate) parts: Ids<PartId>,
    /// What its own kit holds.
    pub(crate) components: Vec<Component>,
    /// One for each arrival.
    pub(crate) jobs: Ids<JobId>,
    pub(crate) assembly: Time,
    pub(crate) release: Time,
    pub(crate) due: Option<Time>,
    pub(crate) weight: Weight,
    pub(crate) calendar: Calendar,
    pub(crate) every: Option<Distribution>,
    /// That of its arrivals.
    pub(crate) seed: u32,
    pub(crate) routes: Option<RouteDraw>,
}

impl Product {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its parts at all depths, as indices into [`Shop::parts`](crate::Shop::parts).
    #[inline]
    pub fn parts(&self) -> Range<usize> {
        self.parts.indices()
    }

    /// Its jobs, one for each arrival, as indices into [`Schedule::jobs`](crate::Schedule::jobs).
    pub fn jobs(&self) -> Range<usize> {
        self.jobs.indices()
    }

    /// Whether it has `arrivals`.
    pub fn repeats(&self) -> bool {
        self.every.is_some()
    }

    /// Its assembly time.
    #[inline]
    pub fn assembly(&self) -> Time {
        self.assembly
    }

    /// Its weight in tardiness.
    pub fn weight(&self) -> f64 {
        self.weight.as_f64()
    }

    pub(crate) fn due_if_released(&self, release: Time) -> Option<Time> {
        self.due.map(|due| if self.repeats() { release + due } else { due })
    }

    /// When its assembly ends if its kit is complete at `kitted`.
    #[doc(hidden)]
    #[inline]
    pub fn completed(&self, kitted: Time) -> Time {
        self.calendar.finish(kitted, self.assembly)
    }

    /// When each of its jobs is released. Without chance, arrivals come at their mean interval.
    pub(crate) fn releases(&self, id: ProductId, chance: Option<Chance>) -> impl Iterator<Item = Time> + use<> {
        let mean = self.every.map_or(Time::ZERO, |every| Time::from_f64(every.mean()));
        let mut drawn =
            chance.zip(self.every).map(|(chance, every)| chance.with(self.seed).intervals(every, id.index()));
        let following = move |&release: &Time| Some(release + drawn.as_mut().and_then(Iterator::next).unwrap_or(mean));
        std::iter::successors(Some(self.release), following).take(self.jobs.len())
    }
}
