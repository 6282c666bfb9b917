//! The setups that no schedule can avoid.

use rustc_hash::FxHashMap;

use crate::constraints::setups::SetupClass;
use crate::model::ids::{MachineId, PartId, StepId};
use crate::model::time::Time;
use crate::shop::step::Choice;
use crate::shop::tables::Tables;

pub(super) struct UnavoidableSetups<'a> {
    shop: &'a Tables,
    /// For each machine and each class that may be shared: how many steps or initial states can leave it set up for that.
    sources: FxHashMap<(MachineId, SetupClass), u32>,
}

impl<'a> UnavoidableSetups<'a> {
    pub fn new(shop: &'a Tables) -> UnavoidableSetups<'a> {
        let shareable = shop.steps.iter().filter(|step| shop.classes.may_be_shared(step.class));
        let of_steps =
            shareable.flat_map(|step| shop.choices_of(step).iter().map(|choice| (choice.machine, step.class)));
        let initial = shop.units.iter().map(|unit| (unit.machine, unit.set_up_for));
        let mut sources = FxHashMap::default();
        for source in of_steps.chain(initial) {
            *sources.entry(source).or_insert(0) += 1;
        }
        UnavoidableSetups { shop, sources }
    }

    /// The setup that a lot must do after it has arrived: none if the machine may be set up by then.
    pub fn of(&self, part: PartId, step: StepId, choice: &Choice) -> Time {
        let machine = &self.shop.machines[choice.machine];
        let class = self.shop.steps[step].class;
        let repeats = self.shop.products[self.shop.parts[part].product].jobs.len() > 1;
        let has_other_source = self.sources.get(&(choice.machine, class)).is_some_and(|&sources| sources > 1);
        if repeats || has_other_source || machine.setup_ahead {
            return Time::ZERO;
        }
        machine.changeovers.least_setup(class, choice.setup)
    }
}
