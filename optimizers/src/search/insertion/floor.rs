//! Resources and batch machines in the model. Both follow the list: an operation takes the member of a
//! pool that is free first, and joins the load before it on its unit if it is there when that begins.
//!
//! A need for the run counts for the setup too, and a lot keeps a resource from its first sublot to its last.
//! So what the model finds can be carried out, though the engine may do a little better.

use std::ops::Range;

use lotstream_engine::internal::{Choice, ResourceId, ResourceNeed, Table, Tables, UnitId};
use lotstream_engine::spec::During;
use lotstream_engine::{Part, Resource, Time};

/// A pool is searched from end to end for each operation.
const MOST_MEMBERS: f64 = 128.0;

/// One member of a pool.
#[derive(Clone)]
pub(super) struct Need {
    members: Range<usize>,
    only_for_setup: bool,
}

/// What an operation asks for besides its unit.
#[derive(Clone)]
pub(super) struct Extras {
    needs: Vec<Need>,
    /// On a batch machine, the share of a load that it takes.
    pub share_of_load: Option<f64>,
}

/// The last load on a unit, in its machine's open time.
#[derive(Clone, Copy, Default)]
pub(super) struct Load {
    pub start: Time,
    pub run: Time,
    /// The share of it that is still empty.
    pub room: f64,
}

/// The state of the pools and the loads during a pass.
#[derive(Default)]
pub(super) struct Floor {
    /// When each member of each pool is free.
    pub members: Vec<Time>,
    /// Empty if there is no batch machine.
    pub loads: Table<UnitId, Load>,
}

/// Not derived, so that `clone_from` keeps the buffers.
impl Clone for Floor {
    fn clone(&self) -> Floor {
        Floor { members: self.members.clone(), loads: self.loads.clone() }
    }

    fn clone_from(&mut self, source: &Floor) {
        self.members.clone_from(&source.members);
        self.loads.clone_from(&source.loads);
    }
}

impl Extras {
    fn needs(&self, has_setup: bool) -> impl Iterator<Item = &Need> {
        self.needs.iter().filter(move |need| has_setup || !need.only_for_setup)
    }
}

impl Floor {
    /// When all that an operation needs is free.
    #[inline]
    pub fn free_from(&self, extras: &Extras, has_setup: bool) -> Time {
        let first_free = |need: &Need| self.members[need.members.start];
        extras.needs(has_setup).map(first_free).max().unwrap_or_default()
    }

    /// Takes what an operation needs, until it is set up or ends. Each pool stays sorted by time.
    #[inline]
    pub fn take(&mut self, extras: &Extras, set_up: Option<Time>, end: Time) {
        for need in extras.needs(set_up.is_some()) {
            let until = set_up.filter(|_| need.only_for_setup).unwrap_or(end);
            let members = &mut self.members[need.members.clone()];
            // Without a branch, the first drops out and `until` goes to its place.
            for index in 1..members.len() {
                members[index - 1] = members[index].min(until.max(members[index - 1]));
            }
            let last = members.len() - 1;
            members[last] = members[last].max(until);
        }
    }
}

/// Cuts each pool into members that each meet its largest need.
pub(super) struct Pools(Table<ResourceId, Range<usize>>);

impl Pools {
    /// `None` if the model would be far from the truth: where a pool is away while its machines work, or is very large.
    pub fn of(shop: &Tables) -> Option<Pools> {
        let mut largest: Table<ResourceId, f64> = Table::filled(0.0, shop.resources.len());
        for choice in shop.choices.iter() {
            for need in shop.needs_of(choice) {
                let pool = need.options[0];
                largest[pool] = largest[pool].max(need.amount.as_f64());
                let is_large_enough = need.amount.as_f64() <= shop.resources[pool].count() as f64;
                let is_there = shop.resources[pool].slowdown() <= shop.machines[choice.machine].slowdown();
                (is_large_enough && is_there).then_some(())?;
            }
        }
        let mut end = 0;
        let members = |(pool, &largest): (&Resource, &f64)| {
            let count = if largest > 0.0 { (pool.count() as f64 / largest).floor() } else { 0.0 };
            let start = end;
            end += (count <= MOST_MEMBERS).then_some(count as usize)?;
            Some(start..end)
        };
        shop.resources.iter().zip(largest.iter()).map(members).collect::<Option<_>>().map(Pools)
    }

    pub fn idle_floor(&self, shop: &Tables) -> Floor {
        let has_batches = shop.machines.iter().any(|machine| machine.capacity().is_some());
        Floor {
            members: vec![Time::ZERO; self.0.last().map_or(0, |members| members.end)],
            loads: Table::filled(Load::default(), if has_batches { shop.units.len() } else { 0 }),
        }
    }

    /// For a lot in so many sublots on one of a step's machines. `None` if it needs only its unit.
    pub fn extras(&self, shop: &Tables, choice: &Choice, part: &Part, sublots: usize) -> Option<Extras> {
        let need = |need: &ResourceNeed| Need {
            members: self.0[need.options[0]].clone(),
            only_for_setup: need.during == During::Setup,
        };
        let needs: Vec<Need> = shop.needs_of(choice).iter().map(need).collect();
        // Several sublots go through one load after another, and share none.
        let share =
            |capacity: f64| if sublots == 1 { part.space() * f64::from(part.quantity()) / capacity } else { 1.0 };
        let share_of_load = shop.machines[choice.machine].capacity().map(share);
        (!needs.is_empty() || share_of_load.is_some()).then_some(Extras { needs, share_of_load })
    }
}
