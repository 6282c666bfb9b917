//! The result of one run, from cheap figures to the whole schedule.

use super::Turn;
use super::state::{JobRow, NONE, Placement, State};
use crate::schedule::{Job, Operation, Schedule};
use crate::{Objective, Score, Time};

/// A finished run. It borrows the simulator's buffers, and its figures cost no allocation.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub(super) state: &'a State,
}

impl<'a> Run<'a> {
    /// When the last product is complete.
    pub fn makespan(&self) -> Time {
        Time(self.state.jobs.iter().map(|job| job.completed).max().unwrap_or(0))
    }

    /// How good it is, over all products, those of the warm-up included.
    pub fn score(&self, objective: Objective) -> Score {
        let value = objective.measure(self.state.jobs.iter().map(JobRow::completion));
        Score { value, setup: self.state.setup_time, sublots: self.state.sublots.len() }
    }

    /// The order whose replay gives this run again.
    pub fn order(&self) -> impl ExactSizeIterator<Item = Turn> + use<'a> {
        let run = *self;
        self.state.placements.iter().map(move |placement| {
            Turn::on(placement.sublot as usize, placement.choice.into(), run.machine_and_unit(placement).1)
        })
    }

    #[doc(hidden)]
    pub fn placements(&self) -> &'a [Placement] {
        &self.state.placements
    }

    #[doc(hidden)]
    pub fn jobs(&self) -> &'a [JobRow] {
        &self.state.jobs
    }

    fn machine_and_unit(&self, placement: &Placement) -> (usize, usize) {
        let machine = self.state.units[placement.unit as usize].machine as usize;
        (machine, placement.unit as usize - self.state.shop.machines()[machine].units.start)
    }

    /// The whole schedule, which outlives the simulator.
    pub fn schedule(&self) -> Schedule {
        let state = self.state;
        let operation = |(placement, turn): (&Placement, Turn)| {
            let id = state.operation_id(placement.sublot, placement.step);
            Operation {
                id: [id.job, id.part, id.sublot, id.step].map(|index| index as u32),
                machine: self.machine_and_unit(placement).0 as u32,
                quantity: state.sublots[placement.sublot as usize].quantity,
                turn,
                arrived: Time(placement.arrived),
                setup_start: Time(placement.setup_start),
                start: Time(placement.start),
                end: Time(placement.end),
                setup_time: Time(placement.setup),
                run_time: Time(placement.run),
            }
        };
        let mut operations: Vec<Operation> = state.placements.iter().zip(self.order()).map(operation).collect();
        if !operations.is_sorted_by_key(Operation::setup_start) {
            // Stable, so that operations of no length keep their order on a machine.
            operations.sort_by_key(Operation::setup_start);
        }
        let delivered = |lot: &super::Lot| {
            lot.sublots.clone().map(|sublot| state.sublots[sublot as usize].ready).max().unwrap_or(0)
        };
        let delivered: Vec<i64> = state.lots.iter().map(delivered).collect();
        let mut jobs: Vec<Job> = (0..state.jobs.len()).map(|job| self.job(job, &delivered)).collect();
        for &job in state.jobs_by_release.iter().take(state.shop.spec().warmup as usize) {
            jobs[job as usize].warmup = true;
        }
        Schedule {
            shop: state.shop.clone(),
            splits: state.splits.clone(),
            chance: state.drawing.then_some(state.chance),
            operations,
            jobs,
        }
    }

    /// `delivered` is when the last piece of each lot reached its kit.
    fn job(&self, index: usize, delivered: &[i64]) -> Job {
        let (state, row) = (self.state, &self.state.jobs[index]);
        let product = &state.shop.products()[row.product as usize];
        let lots = || row.lots.clone().map(|lot| (lot as usize, &state.lots[lot as usize]));
        let mut kit_wait = 0_i128;
        let mut waited_for = None;
        for (lot_index, lot) in lots() {
            if lot.parent == NONE {
                kit_wait += i128::from(row.kitted - delivered[lot_index]);
                waited_for = waited_for.or((delivered[lot_index] == row.kitted).then_some(lot.part as usize));
            }
            let components = &state.shop.parts()[lot.part as usize].components;
            let arrivals = || components.iter().map(|component| delivered[lot_index + component - lot.part as usize]);
            let kitted = arrivals().max().unwrap_or(0);
            kit_wait += arrivals().map(|arrival| i128::from(kitted - arrival)).sum::<i128>();
        }
        Job {
            product: row.product as usize,
            arrival: product.repeats().then(|| index - product.jobs.start),
            release: Time(row.release),
            due: row.due.map(Time),
            kitted: Time(row.kitted),
            assembly_start: Time(product.calendar.finish(row.kitted, 0)),
            completed: Time(row.completed),
            waited_for: waited_for.unwrap_or(product.parts.start),
            kit_wait: Time((kit_wait / row.lots.len() as i128) as i64),
            warmup: false,
        }
    }
}
