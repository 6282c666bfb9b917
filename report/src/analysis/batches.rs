//! The loads of batch machines.

use lotstream_engine::internal::Feature;
use lotstream_engine::{Batch, Operation, Schedule};

use super::parts::portion_specs;

/// The loads of one machine.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub loads: usize,
    total_fill: f64,
}

impl Tally {
    /// `None` without any load.
    pub fn mean_fill(self) -> Option<f64> {
        (self.loads > 0).then(|| self.total_fill / self.loads as f64)
    }
}

pub(crate) struct Batches<'a> {
    schedule: &'a Schedule,
    /// In the order in which they begin.
    pub all: Vec<Batch>,
    /// For each operation, its index in `all`. Empty if there are no loads.
    indices: Vec<Option<usize>>,
    /// What a piece of each of the shop's parts takes.
    spaces: Vec<f64>,
}

impl<'a> Batches<'a> {
    pub fn new(schedule: &'a Schedule) -> Batches<'a> {
        let mut batches = Batches { schedule, all: Vec::new(), indices: Vec::new(), spaces: Vec::new() };
        if schedule.shop().uses(Feature::Batches) {
            batches.all = schedule.batches();
            batches.spaces = portion_specs(schedule.shop()).iter().map(|part| part.space).collect();
            batches.indices = vec![None; schedule.operations().len()];
            for (index, batch) in batches.all.iter().enumerate() {
                batch.operations.iter().for_each(|&member| batches.indices[member] = Some(index));
            }
        }
        batches
    }

    /// The index of the load that an operation is in.
    pub fn of(&self, operation: usize) -> Option<usize> {
        self.indices.get(operation).copied().flatten()
    }

    /// The member that has the load's setup. All have its unit and its times.
    pub fn first(&self, batch: &Batch) -> &'a Operation {
        &self.schedule.operations()[batch.operations[0]]
    }

    /// Each member with its share of a full load, or of this one if it is reported to hold more than fits.
    pub fn shares(&self, batch: &Batch) -> Vec<(usize, f64)> {
        let space = |&member: &usize| {
            let operation = &self.schedule.operations()[member];
            f64::from(operation.quantity()) * self.spaces[operation.id().part]
        };
        let taken: f64 = batch.operations.iter().map(space).sum();
        batch.operations.iter().map(|member| (*member, batch.fill.min(1.0) * space(member) / taken)).collect()
    }

    /// For each machine.
    pub fn tallies(&self) -> Vec<Tally> {
        let mut tallies = vec![Tally::default(); self.schedule.shop().machines().len()];
        for batch in &self.all {
            let tally = &mut tallies[self.first(batch).machine()];
            tally.loads += 1;
            tally.total_fill += batch.fill;
        }
        tallies
    }
}
