//! The work that is left for each machine and each resource.

use std::collections::HashSet;

use lotstream_engine::internal::{Id, ResourceNeed};

use super::parts;
use super::words::time;
use crate::spec::During;
use crate::{Shop, Splits, Time};

/// One step's share of a machine or a resource.
#[derive(Clone, Copy)]
pub(super) struct Work {
    pub run: f64,
    pub setup: f64,
    pub due: Option<Time>,
}

pub(super) struct Workload {
    pub machines: Vec<Vec<Work>>,
    pub resources: Vec<Vec<Work>>,
}

/// Of each product. A stream of arrivals has no one date.
pub(super) fn due_dates(shop: &Shop) -> Vec<Option<Time>> {
    let products = shop.spec().products.iter();
    products.map(|product| product.due.filter(|_| product.arrivals.is_none()).and_then(|due| time(shop, due))).collect()
}

impl Work {
    /// What falls to each of the pools that can meet a need.
    fn share_of(self, need: &ResourceNeed) -> Work {
        let share = need.amount.as_f64() / need.options.len() as f64;
        Work {
            run: if need.during == During::Setup { 0.0 } else { share * self.run },
            setup: if need.during == During::Run { 0.0 } else { share * self.setup },
            due: self.due,
        }
    }
}

impl Workload {
    /// A lot pays one setup at each step, in however many portions it stands, and none where it is running.
    /// It is spread evenly over the step's alternatives.
    pub fn new(shop: &Shop, splits: &Splits, dues: &[Option<Time>]) -> Workload {
        let tables = shop.tables();
        let described = parts::by_name(shop);
        let mut machines = vec![Vec::new(); shop.machines().len()];
        let mut resources = vec![Vec::new(); shop.resources().len()];
        // The most advanced portion comes first, so a running one is met before those that follow it.
        let mut set_up = HashSet::new();
        for (part, sizes) in shop.parts().iter().zip(splits.iter()) {
            let name = (part.product(), part.name());
            let lots = shop.products()[part.product()].jobs().len() as f64;
            for (step, position) in tables.route(part).iter().zip(part.steps_done()..) {
                let pays_setup = set_up.insert((name, position));
                let choices = tables.choices_of(step);
                let share = lots / choices.len() as f64;
                for choice in choices {
                    let run = match shop.machines()[choice.machine.index()].capacity() {
                        None => {
                            choice.per_unit.times(part.quantity()).as_f64()
                                + step.per_sublot.as_f64() * sizes.len() as f64
                        }
                        Some(capacity) => {
                            let fill = |size: u32| f64::from(size) * described[&name].space / capacity;
                            sizes.iter().map(|&size| step.run(choice, size).as_f64() * fill(size)).sum()
                        }
                    };
                    let setup = if pays_setup { choice.setup.as_f64() } else { 0.0 };
                    let work = Work { run: share * run, setup: share * setup, due: dues[part.product()] };
                    machines[choice.machine.index()].push(work);
                    for need in tables.needs_of(choice) {
                        need.options.iter().for_each(|pool| resources[pool.index()].push(work.share_of(need)));
                    }
                }
            }
        }
        Workload { machines, resources }
    }
}
