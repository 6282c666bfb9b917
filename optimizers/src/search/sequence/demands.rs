//! What each job asks of the machines and the resources, for the model of [`loads`](super::loads).

use lotstream_engine::internal::{Choice, Id, JobRow, SetupClass, Step, Tables};
use lotstream_engine::spec::During;
use lotstream_engine::{Part, Time};
use rustc_hash::FxHashMap;

lotstream_engine::ids! {
    /// The machines, and then the pools of resources.
    StationId,
}

/// What the model cannot know, and simulation has to settle.
#[derive(Clone, Copy)]
pub(super) struct Assumptions {
    /// How many times its work the way to the finished product takes.
    pub lead: f64,
    /// The share of setups that is paid where steps can share them.
    pub shared_setups: f64,
    /// How full the loads of batch machines are.
    pub fill: f64,
}

/// The work of one job at one station.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    pub station: StationId,
    /// Divided among the station's units.
    pub work: f32,
    /// From there to the finished product.
    pub tail: f32,
    /// The work of this job and all before it in the sequence, plus the tail.
    pub reach: f32,
}

/// Reads demands in ticks of wall time, at each station's usual pace.
pub(super) struct Reader<'a> {
    shop: &'a Tables,
    assumptions: Assumptions,
    /// For each setup class, whether several steps have it.
    is_shared: FxHashMap<SetupClass, bool>,
}

impl<'a> Reader<'a> {
    pub fn new(shop: &'a Tables, assumptions: Assumptions) -> Reader<'a> {
        let mut is_shared = FxHashMap::default();
        for step in shop.steps.iter() {
            is_shared.entry(step.class).and_modify(|is_shared| *is_shared = true).or_insert(false);
        }
        Reader { shop, assumptions, is_shared }
    }

    /// One demand for each station that a job uses, and how long the job takes in an empty shop.
    pub fn job(&self, row: &JobRow) -> (Vec<Demand>, f32) {
        let product = &self.shop.products[row.product];
        let parts = product.parts();
        let mut demands: Vec<Demand> = Vec::new();
        // For each part, the way from its first step to the finished product. A parent comes before its components.
        let mut paths: Vec<f64> = Vec::new();
        let mut longest = 0.0_f64;
        let start = row
            .release
            .max(self.shop.parts.as_slice()[parts.clone()].iter().map(Part::release).min().unwrap_or_default());
        for part in &self.shop.parts.as_slice()[parts.clone()] {
            let assembly = product.assembly().ticks() as f64;
            let mut path = part.parent().map_or(assembly, |parent| paths[parent - parts.start]);
            for step in self.shop.route(part).iter().rev() {
                path += step.transfer.duration().ticks() as f64;
                path += self.add_step(part, step, path, &mut demands);
            }
            paths.push(path);
            let waits = (part.release() - start).max(Time::ZERO);
            longest = longest.max(waits.ticks() as f64 + self.assumptions.lead.min(1.0) * path);
        }
        demands.sort_by_key(|demand| demand.station);
        demands.dedup_by(|later, kept| {
            let is_same = later.station == kept.station;
            if is_same {
                kept.work += later.work;
                kept.tail = kept.tail.min(later.tail);
            }
            is_same
        });
        (demands, longest as f32)
    }

    /// Adds the demands of a step that has so long a way after it. Returns how long it takes at best.
    fn add_step(&self, part: &Part, step: &Step, way_after: f64, demands: &mut Vec<Demand>) -> f64 {
        let shop = self.shop;
        let choices = shop.choices_of(step);
        let paid = if self.is_shared[&step.class] { self.assumptions.shared_setups } else { 1.0 };
        let setup = |choice: &Choice| paid * choice.setup.ticks() as f64;
        let run = |choice: &Choice| step.run(choice, part.quantity()).ticks() as f64;
        let length =
            |choice: &Choice| (setup(choice) + run(choice)).max(1.0) * shop.machines[choice.machine].slowdown();
        let loads = |choice: &Choice| {
            let space = part.space() * f64::from(part.quantity());
            shop.machines[choice.machine].capacity().map_or(1.0, |capacity| space / capacity / self.assumptions.fill)
        };
        // Alternatives share the lot so that all would be done at once.
        let rate = |choice: &Choice| shop.machines[choice.machine].count() as f64 / (length(choice) * loads(choice));
        let work = choices.iter().map(rate).sum::<f64>().recip();
        let shortest = choices.iter().map(length).fold(f64::INFINITY, f64::min);
        let mut add = |station: usize, work: f64| {
            let tail = self.assumptions.lead * (way_after + (shortest - work).max(0.0));
            demands.push(Demand { station: StationId::new(station), work: work as f32, tail: tail as f32, reach: 0.0 });
        };
        for choice in choices {
            add(choice.machine.index(), work);
            for need in shop.needs_of(choice) {
                let held = match need.during {
                    During::Setup => setup(choice),
                    During::Run => run(choice),
                    _ => setup(choice) + run(choice),
                };
                let pools = need.options.iter().map(|&pool| &shop.resources[pool]);
                let slowdown = shop.machines[choice.machine].slowdown();
                // Someone who is there while the machine is closed is of no use to it.
                let capacity: f64 = pools.map(|pool| pool.count() as f64 / pool.slowdown().max(slowdown)).sum();
                let share_of_lot = rate(choice) * work * loads(choice);
                add(
                    shop.machines.len() + need.options[0].index(),
                    share_of_lot * need.amount.as_f64() * held / capacity,
                );
            }
        }
        shortest
    }
}
