//! Setups: a unit is set up for one class of steps at a time, and changing class takes the step's
//! own setup time, or the machine's changeover time for that pair.

use std::collections::BTreeSet;
use std::hint::select_unpredictable;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::problem::suggest;
use crate::model::review::{At, Review};
use crate::model::spec::{MachineSpec, PartSpec, ShopSpec};
use crate::model::time::Time;

/// Steps of one class share a setup. Families are numbered first, then the other classes that
/// several steps may have, and then each remaining step has a class of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SetupClass(u32);

impl SetupClass {
    /// That of a unit which is set up for nothing.
    pub const NONE: SetupClass = SetupClass(u32::MAX);

    /// The setup for a step of this class on a unit that is set up for `before`, where the change takes `time`.
    #[inline(always)]
    pub(crate) fn setup_after(self, before: SetupClass, time: Time) -> Time {
        select_unpredictable(before == self, Time::ZERO, time)
    }
}

/// The setup classes of a shop.
#[derive(Debug, Default)]
pub struct Classes {
    families: Vec<String>,
    /// The classes below this may belong to several steps.
    shared: u32,
}

impl Classes {
    pub fn family(&self, class: SetupClass) -> Option<&str> {
        self.families.get(class.0 as usize).map(String::as_str)
    }

    pub fn may_be_shared(&self, class: SetupClass) -> bool {
        class.0 < self.shared
    }
}

/// Finds the class of each step while a shop is compiled.
pub struct ClassIndex<'a> {
    families: FxHashMap<&'a str, SetupClass>,
    /// By item and position in the route.
    item_steps: FxHashMap<(&'a str, usize), SetupClass>,
    classes: Classes,
}

impl<'a> ClassIndex<'a> {
    pub fn new(spec: &'a ShopSpec) -> ClassIndex<'a> {
        let mut classes = Classes::default();
        let mut families = FxHashMap::default();
        for family in spec.every_step().filter_map(|step| step.family.as_deref()) {
            families.entry(family).or_insert_with(|| {
                classes.families.push(family.to_owned());
                SetupClass(classes.families.len() as u32 - 1)
            });
        }
        let mut item_steps = FxHashMap::default();
        for part in spec.every_part() {
            let Some(item) = part.item.as_deref() else { continue };
            for position in 0..part.route.len() {
                let next = SetupClass((families.len() + item_steps.len()) as u32);
                item_steps.entry((item, position)).or_insert(next);
            }
        }
        classes.shared = (families.len() + item_steps.len()) as u32;
        ClassIndex { families, item_steps, classes }
    }

    pub fn of_family(&self, family: &str) -> SetupClass {
        self.families.get(family).copied().unwrap_or(SetupClass::NONE)
    }

    /// `serial` numbers the step among those of all routes.
    pub fn of_step(&self, part: &PartSpec, position: usize, serial: usize) -> SetupClass {
        match (&part.route[position].family, &part.item) {
            (Some(family), _) => self.of_family(family),
            (None, Some(item)) => self.item_steps[&(item.as_str(), position)],
            (None, None) => SetupClass(self.classes.shared + serial as u32),
        }
    }

    pub fn into_classes(self) -> Classes {
        self.classes
    }
}

/// A square table of up to this many classes stays in the cache.
const MOST_TABULATED: usize = 64;
/// Stands in the table where a pair has no entry.
const NO_ENTRY: Time = Time::from_ticks(-1);

/// A machine's changeover times, by the classes before and after.
#[derive(Debug, Default)]
pub struct Changeovers {
    /// In order.
    entries: Vec<((SetupClass, SetupClass), Time)>,
    /// One more than the highest class in any entry.
    classes: usize,
    /// Every pair, if there are few classes.
    table: Vec<Time>,
}

impl Changeovers {
    pub fn of(machine: &MachineSpec, classes: &ClassIndex<'_>) -> Changeovers {
        let entries = machine.changeovers.iter();
        Changeovers::new(
            entries.map(|entry| ((classes.of_family(&entry.from), classes.of_family(&entry.to)), entry.time)).collect(),
        )
    }

    fn new(mut entries: Vec<((SetupClass, SetupClass), Time)>) -> Changeovers {
        entries.sort_unstable();
        let classes = entries.iter().map(|&((from, to), _)| from.max(to).0 as usize + 1).max().unwrap_or(0);
        let mut table = Vec::new();
        if classes <= MOST_TABULATED {
            table.resize(classes * classes, NO_ENTRY);
            for &((from, to), time) in &entries {
                table[from.0 as usize * classes + to.0 as usize] = time;
            }
        }
        Changeovers { entries, classes, table }
    }

    #[inline]
    pub fn between(&self, from: SetupClass, to: SetupClass) -> Option<Time> {
        if from.max(to).0 as usize >= self.classes {
            return None;
        }
        match self.table.get(from.0 as usize * self.classes + to.0 as usize) {
            Some(&time) => (time != NO_ENTRY).then_some(time),
            None => {
                let found = self.entries.binary_search_by_key(&(from, to), |&(pair, _)| pair);
                found.ok().map(|index| self.entries[index].1)
            }
        }
    }

    /// Each entry's later class and its time.
    pub fn targets(&self) -> impl Iterator<Item = (SetupClass, Time)> + '_ {
        self.entries.iter().map(|&((_, to), time)| (to, time))
    }

    pub fn longest(&self) -> Time {
        self.targets().map(|(_, time)| time).max().unwrap_or_default()
    }
}

/// `families` are those that some step has.
pub fn check_changeovers(review: &mut Review<'_>, at: impl At, machine: &MachineSpec, families: &BTreeSet<&str>) {
    let mut pairs = FxHashSet::default();
    for (index, changeover) in machine.changeovers.iter().enumerate() {
        let at = || at().item("changeovers", index);
        let (from, to) = (changeover.from.as_str(), changeover.to.as_str());
        for (field, family) in [("from", from), ("to", to)] {
            if !families.contains(family) && !review.is_full() {
                let remedy = match families.is_empty() {
                    true => "give the steps a `family`, or remove the changeover".to_owned(),
                    false => suggest(family, families.iter().copied()),
                };
                review.report(at().field(field), format!("no step has the family `{family}`"), remedy);
            }
        }
        review.duration(at, "time", changeover.time);
        if from == to && changeover.time != Time::ZERO {
            let remedy = "operations of one family share their setup: remove it, or use `per_sublot` on the steps";
            review.report(at(), format!("a changeover leads from `{from}` to itself"), remedy);
        } else if !pairs.insert((from, to)) {
            review.report(at(), format!("a second changeover leads from `{from}` to `{to}`"), "keep one of them");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn few_classes_and_many_give_the_same_answers() {
        let pair = |from, to| (SetupClass(from), SetupClass(to));
        for highest in [2, 500] {
            let changeovers = Changeovers::new(vec![(pair(highest, 0), 7.into()), (pair(0, 1), 0.into())]);
            let pairs = [pair(highest, 0), pair(0, 1), pair(1, 0), pair(0, u32::MAX)];
            let times = pairs.map(|(from, to)| changeovers.between(from, to));
            assert_eq!(times, [Some(7.into()), Some(0.into()), None, None]);
        }
    }
}
