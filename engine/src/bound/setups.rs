//! The setups that no schedule can avoid.

use rustc_hash::FxHashMap;

use crate::constraints::setups::SetupClass;
use crate::model::ids::{MachineId, PartId, StepId};
use crate::model::time::Time;
use crate::shop::step::Choice;
use crate::shop::tables::Tables;

/// How a class that steps may share is used on one machine.
struct Usage {
    steps: u32,
    /// Into this class, from any other.
    least_changeover: Time,
}

pub(super) struct UnavoidableSetups<'a> {
    shop: &'a Tables,
    shared: FxHashMap<(MachineId, SetupClass), Usage>,
}

impl<'a> UnavoidableSetups<'a> {
    pub fn new(shop: &'a Tables) -> UnavoidableSetups<'a> {
        let mut shared = FxHashMap::default();
        for step in shop.steps.iter().filter(|step| shop.classes.may_be_shared(step.class)) {
            for choice in shop.choices_of(step) {
                let unused = Usage { steps: 0, least_changeover: Time::NEVER };
                shared.entry((choice.machine, step.class)).or_insert(unused).steps += 1;
            }
        }
        for (id, machine) in shop.machines.entries() {
            for (class, time) in machine.changeovers.targets() {
                if let Some(usage) = shared.get_mut(&(id, class)) {
                    usage.least_changeover = usage.least_changeover.min(time);
                }
            }
        }
        UnavoidableSetups { shop, shared }
    }

    /// The setup that a lot must do after it has arrived: none if another lot may have left the machine set up.
    pub fn of(&self, part: PartId, step: StepId, choice: &Choice) -> Time {
        if self.shop.products[self.shop.parts[part].product].jobs.len() > 1 {
            return Time::ZERO;
        }
        match self.shared.get(&(choice.machine, self.shop.steps[step].class)) {
            Some(usage) if usage.steps > 1 => Time::ZERO,
            Some(usage) => choice.setup.min(usage.least_changeover),
            None => choice.setup,
        }
    }
}
