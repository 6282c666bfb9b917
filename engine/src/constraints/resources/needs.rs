//! The resources of a checked shop, and what each operation needs of them.

use rustc_hash::FxHashMap;

use crate::constraints::calendar::Calendar;
use crate::model::amount::Amount;
use crate::model::ids::{Id, MachineId, NeedsId, ResourceId, Table};
use crate::model::review::{At, Review};
use crate::model::spec::{During, MachineSpec, NeedSpec, ResourceSpec, ShopSpec, StepSpec};
use crate::model::time::Time;

/// A pool of operators, tools or fixtures of a [`Shop`](crate::Shop).
#[derive(Debug)]
pub struct Resource {
    name: String,
    count: u32,
    pub(crate) calendar: Calendar,
}

impl Resource {
    pub(crate) fn new(shop: &ShopSpec, spec: &ResourceSpec) -> Resource {
        Resource {
            name: spec.name.clone(),
            count: spec.count,
            calendar: Calendar::of(shop, spec.calendar.as_deref(), &spec.down),
        }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.count as usize
    }

    /// How much open time lies between 0 and `time`.
    #[doc(hidden)]
    pub fn open_before(&self, time: Time) -> Time {
        self.calendar.open_before(time)
    }

    /// When it is off shift or away, from time 0 on. With shifts this never ends.
    pub fn closed(&self) -> impl Iterator<Item = (Time, Time)> + '_ {
        self.calendar.closed().map(|span| (span.from, span.to))
    }

    /// The wall time that a unit of open time takes in a usual week.
    #[doc(hidden)]
    pub fn slowdown(&self) -> f64 {
        self.calendar.slowdown()
    }

    pub(crate) fn capacity(&self) -> Amount {
        Amount::new(self.count.into())
    }
}

/// One need of an operation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Need {
    /// The pools that can meet it, the preferred first.
    pub options: Vec<ResourceId>,
    /// How much.
    pub amount: Amount,
    /// For which part of the operation.
    pub during: During,
}

/// A moment at which an operation takes resources.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// It begins with a setup.
    Setup,
    /// Its run starts after a setup.
    RunAfterSetup,
    /// It begins with its run.
    RunAtOnce,
    /// It begins with a setup, and must not wait after it.
    Both,
}

impl Phase {
    pub fn takes(self, need: &Need) -> bool {
        match self {
            Phase::Setup => need.during != During::Run,
            Phase::RunAfterSetup => need.during == During::Run,
            Phase::RunAtOnce => need.during != During::Setup,
            Phase::Both => true,
        }
    }
}

/// All that an operation needs on one machine.
#[derive(Debug)]
pub struct Needs {
    /// The step's, and then the machine's.
    pub list: Vec<Need>,
    /// The most wall time that a unit of work takes in a usual week, whichever pools serve it.
    pub(crate) slowdown: f64,
    /// The longest time that the machine and any choice of pools are open together without a break.
    pub(crate) longest_stretch: Time,
}

/// Gives operations with the same needs on the same machine one row.
#[derive(Default)]
pub struct NeedsIndex {
    ids: FxHashMap<(MachineId, Vec<Need>), NeedsId>,
    pub rows: Table<NeedsId, Needs>,
}

impl NeedsIndex {
    /// A step's need for a resource replaces its machine's need for the same one.
    pub fn of(
        &mut self,
        review: &mut Review<'_>,
        at: impl At,
        resources: &Table<ResourceId, Resource>,
        step: &StepSpec,
        (id, machine, calendar): (MachineId, &MachineSpec, &Calendar),
    ) -> Option<NeedsId> {
        let inherited = machine.needs.iter().filter(|need| step.needs.iter().all(|own| own.resource != need.resource));
        let resolve = |need: &NeedSpec| Need {
            options: need
                .options()
                .filter_map(|name| resources.iter().position(|resource| resource.name == name))
                .map(ResourceId::new)
                .collect(),
            amount: Amount::new(need.count),
            during: need.during,
        };
        let list: Vec<Need> = step.needs.iter().chain(inherited).map(resolve).collect();
        if list.is_empty() {
            return None;
        }
        let row = self.ids.entry((id, list)).or_insert_with_key(|(_, list)| {
            let needs = Needs::new(list.clone(), calendar, resources).unwrap_or_else(|names| {
                let cause = format!(
                    "the calendars of `{}` and {names} never overlap, so this step could never run",
                    machine.name
                );
                review.report(at(), cause, "give them a shift in common, or take the resource out of `needs`");
                Needs { list: list.clone(), slowdown: 1.0, longest_stretch: Time::NEVER }
            });
            self.rows.add(needs)
        });
        Some(*row)
    }
}

impl Needs {
    /// Fails with the names of pools that are never open together with the machine. It tries the
    /// preferred pools, and each alternative in place of one of them.
    fn new(list: Vec<Need>, machine: &Calendar, resources: &Table<ResourceId, Resource>) -> Result<Needs, String> {
        let mut slowdown: f64 = 1.0;
        let mut longest_stretch = Time::NEVER;
        for (index, need) in list.iter().enumerate() {
            for &option in &need.options {
                let pools = |phase: Phase| {
                    let taken = list.iter().enumerate().filter(move |(_, need)| phase.takes(need));
                    taken.map(move |(other, need)| &resources[if other == index { option } else { need.options[0] }])
                };
                let together = |phase: Phase| {
                    pools(phase).try_fold(machine.clone(), |joint, pool| joint.intersect(&pool.calendar))
                };
                for phase in [Phase::Setup, Phase::RunAtOnce] {
                    let names = || pools(phase).map(|pool| format!("`{}`", pool.name)).collect::<Vec<_>>().join(", ");
                    slowdown = slowdown.max(together(phase).ok_or_else(names)?.slowdown());
                }
                longest_stretch =
                    longest_stretch.min(together(Phase::Both).map_or(Time::ZERO, |joint| joint.longest_stretch()));
            }
        }
        Ok(Needs { list, slowdown, longest_stretch })
    }
}
