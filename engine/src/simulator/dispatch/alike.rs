//! The waiting sublots that could start with no setup.
//!
//! While setters are short, only those can begin. In a plant of thousands of orders, looking through a
//! whole queue for them would take most of a simulation.

use rustc_hash::FxHashMap;

use crate::constraints::setups::SetupClass;
use crate::model::ids::{MachineId, SublotId};
use crate::model::time::Time;
use crate::shop::features::Feature;
use crate::shop::step::{Choice, Step};
use crate::simulator::state::State;

/// With fewer sublots for each machine, the lists cost more than they save.
const MANY_SUBLOTS: usize = 64;

#[derive(Default)]
pub(super) struct Alike {
    pub is_kept: bool,
    /// By machine and setup class. Those that have no setup at all count as of no class.
    lists: FxHashMap<(MachineId, SetupClass), Vec<SublotId>>,
}

fn key(step: &Step, choice: &Choice) -> (MachineId, SetupClass) {
    (choice.machine, if choice.setup > Time::ZERO { step.class } else { SetupClass::NONE })
}

impl Alike {
    pub fn prepare(&mut self, state: &State) {
        self.lists.clear();
        self.is_kept =
            state.shop.uses(Feature::Resources) && state.layout.sublots.len() > MANY_SUBLOTS * state.backlogs.len();
    }

    pub fn add(&mut self, sublot: SublotId, step: &Step, choice: &Choice) {
        self.lists.entry(key(step, choice)).or_default().push(sublot);
    }

    pub fn remove(&mut self, sublot: SublotId, step: &Step, choice: &Choice) {
        let list = self.lists.entry(key(step, choice)).or_default();
        list.retain(|&other| other != sublot);
        if list.is_empty() {
            self.lists.remove(&key(step, choice));
        }
    }

    /// Adds those that need no setup on some available unit. Returns false if it cannot tell.
    pub fn without_setup(&self, state: &State, id: MachineId, sublots: &mut Vec<SublotId>) -> bool {
        let machine = &state.shop.tables().machines[id];
        // A changeover may take no time.
        if !self.is_kept || machine.changeovers.times().next().is_some() {
            return false;
        }
        let classes = state.units[machine.units].iter().filter(|unit| unit.available).map(|unit| unit.class);
        sublots.extend(classes.chain([SetupClass::NONE]).flat_map(|class| self.lists.get(&(id, class))).flatten());
        sublots.sort_unstable();
        sublots.dedup();
        true
    }
}
