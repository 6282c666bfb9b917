//! The load that streams of arrivals put on the machines.

use super::splits::Splits;
use super::tables::Shop;
use crate::model::distribution::Distribution;
use crate::model::ids::{MachineId, Table};

impl Shop {
    /// The long-run share of each machine's available time that the arrival streams ask for.
    /// At 1 or more its queue grows without end.
    ///
    /// Each step of each arrival is charged one setup, and is spread evenly over its alternatives.
    pub fn offered_load(&self, splits: &Splits) -> Vec<f64> {
        let shop = self.tables();
        let mut loads: Table<MachineId, f64> = vec![0.0; shop.machines.len()].into();
        for (part, sizes) in shop.parts.iter().zip(splits.iter()) {
            let Some(every) = shop.products[part.product].every else { continue };
            let routes = shop.products[part.product].routes.unwrap_or_default();
            let share_taken = routes.share_of(part.steps.len());
            for step in shop.route(part) {
                let factor = shop.variation(step).map_or(1.0, Distribution::mean);
                for choice in shop.choices_of(step) {
                    let per_sublot = step.per_sublot.times(sizes.len() as u32);
                    let run = match routes.per_unit {
                        Some(per_unit) => per_unit.mean() * f64::from(part.quantity()) + per_sublot.as_f64(),
                        None => (choice.per_unit.times(part.quantity()) + per_sublot).as_f64(),
                    };
                    let work = share_taken * (run * factor + choice.setup.as_f64());
                    loads[choice.machine] += work / step.choices.len() as f64 / every.mean();
                }
            }
        }
        let shares = shop.machines.entries().map(|(id, machine)| {
            let outage = machine.breakdowns.map_or(0.0, |spec| spec.repair.mean() / spec.between.mean());
            loads[id] * (machine.slowdown() * (1.0 + outage) / machine.count() as f64)
        });
        shares.collect()
    }
}
