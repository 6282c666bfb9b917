//! How the pools stand in one run.

use rustc_hash::FxHashMap;

use super::needs::{Need, Phase, Resource};
use crate::constraints::calendar::Calendar;
use crate::model::amount::Amount;
use crate::model::ids::{MachineId, ResourceId, Table};
use crate::model::spec::During;
use crate::model::time::Time;

/// One need, and the pool that meets it.
#[derive(Clone, Copy, Debug)]
pub struct Grant {
    /// Its position among the operation's needs.
    pub need: usize,
    pub resource: ResourceId,
    pub amount: Amount,
    pub during: During,
}

/// Why an operation cannot have what it needs.
#[derive(Clone, Copy, Debug)]
pub struct Refusal {
    pub resource: ResourceId,
    /// When a pool with enough free comes on shift, or [`Time::NEVER`] if it must wait for a release.
    pub until: Time,
}

#[derive(Default)]
pub struct Pools {
    free: Table<ResourceId, Amount>,
    /// The calendars of machines together with pools, kept from run to run.
    joint: FxHashMap<(MachineId, Vec<ResourceId>), Calendar>,
    key: (MachineId, Vec<ResourceId>),
}

impl Pools {
    pub fn reset(&mut self, resources: &[Resource]) {
        self.free.clear();
        self.free.extend(resources.iter().map(Resource::capacity));
    }

    pub fn free(&self, resource: ResourceId) -> Amount {
        self.free[resource]
    }

    /// Finds for each need of a phase the first of its pools that has enough free and is on shift, and
    /// appends them to `grants`.
    pub fn find(
        &self,
        resources: &Table<ResourceId, Resource>,
        needs: &[Need],
        phase: Phase,
        now: Time,
        grants: &mut Vec<Grant>,
    ) -> Result<(), Refusal> {
        let first = grants.len();
        let mut closed = None;
        for (index, need) in needs.iter().enumerate().filter(|(_, need)| phase.takes(need)) {
            // A setup and a run follow each other, so they can share what they hold.
            let clashes =
                |grant: &&Grant| grant.during == need.during || [grant.during, need.during].contains(&During::All);
            let granted = |pool: ResourceId| {
                let of_pool = grants[first..].iter().filter(clashes).filter(|grant| grant.resource == pool);
                of_pool.fold(Amount::ZERO, |sum, grant| sum + grant.amount)
            };
            let with_enough = need.options.iter().filter(|&&pool| need.amount + granted(pool) <= self.free[pool]);
            let soonest = with_enough
                .map(|&pool| (resources[pool].calendar.next_open(now), pool))
                .min_by_key(|&(opens, _)| opens);
            match soonest {
                Some((opens, resource)) if opens == now => {
                    grants.push(Grant { need: index, resource, amount: need.amount, during: need.during })
                }
                Some((until, resource)) => closed = closed.or(Some(Refusal { resource, until })),
                // A shortage comes first, since no opening time can end it.
                None => return Err(Refusal { resource: need.options[0], until: Time::NEVER }),
            }
        }
        closed.map_or(Ok(()), Err)
    }

    pub fn take(&mut self, grant: &Grant) {
        self.free[grant.resource] -= grant.amount;
    }

    pub fn give_back(&mut self, grant: &Grant) {
        self.free[grant.resource] += grant.amount;
    }

    /// When a machine and these pools are all open, unless the pools never close. They must be open
    /// together at some time.
    pub fn joint_calendar(
        &mut self,
        resources: &Table<ResourceId, Resource>,
        (machine, calendar): (MachineId, &Calendar),
        pools: impl Iterator<Item = ResourceId>,
    ) -> Option<&Calendar> {
        self.key.0 = machine;
        self.key.1.clear();
        self.key.1.extend(pools.filter(|&pool| !resources[pool].calendar.never_closes()));
        if self.key.1.is_empty() {
            return None;
        }
        if !self.joint.contains_key(&self.key) {
            let joint = self
                .key
                .1
                .iter()
                .try_fold(calendar.clone(), |joint, &pool| joint.intersect(&resources[pool].calendar))?;
            self.joint.insert(self.key.clone(), joint);
        }
        self.joint.get(&self.key)
    }
}
