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
    /// Where work is under way, the portions of a part share all its classes.
    all_may_be_shared: bool,
}

impl Classes {
    pub fn family(&self, class: SetupClass) -> Option<&str> {
        self.families.get(class.0 as usize).map(String::as_str)
    }

    pub fn may_be_shared(&self, class: SetupClass) -> bool {
        self.all_may_be_shared || class.0 < self.shared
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
        let mut classes =
            Classes { all_may_be_shared: !spec.progress.is_empty() || !spec.frozen.is_empty(), ..Classes::default() };
        let mut families = FxHashMap::default();
        let initial = spec
            .machines
            .iter()
            .flat_map(|machine| &machine.set_up_for)
            .map(String::as_str)
            .filter(|name| !name.is_empty());
        for family in spec.every_step().filter_map(|step| step.family.as_deref()).chain(initial) {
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

    pub fn may_be_shared(&self, class: SetupClass) -> bool {
        self.classes.may_be_shared(class)
    }

    pub fn into_classes(self) -> Classes {
        self.classes
    }
}

/// A square table of up to this many classes stays in the cache.
const MOST_TABULATED: usize = 64;
/// Stands in the table where a pair has no entry.
const NO_ENTRY: Time = Time::from_ticks(-1);

/// In a changeover, it stands for every family, unless a step has a family of that very name.
const ANY_FAMILY: &str = "*";

/// A changeover's end: one family, or with `None` any.
type End = Option<SetupClass>;

/// A machine's changeover times, by the families before and after.
///
/// An entry for the very pair comes first, then the longer of those that name one of the two, and
/// then the one that names neither.
#[derive(Debug, Default)]
pub struct Changeovers {
    entries: FxHashMap<(End, End), Time>,
    /// One more than the highest class that any entry applies to.
    classes: usize,
    /// Every pair, if there are few classes.
    table: Vec<Time>,
    /// The least time of the entries that lead to each end.
    least_into: FxHashMap<End, Time>,
}

impl Changeovers {
    pub fn of(machine: &MachineSpec, classes: &ClassIndex<'_>) -> Changeovers {
        // An entry for a family that nothing has today can never apply.
        let end = |family: &str| match classes.families.get(family) {
            None if family == ANY_FAMILY => Some(None),
            known => known.map(|&class| Some(class)),
        };
        let entries =
            machine.changeovers.iter().filter_map(|entry| Some(((end(&entry.from)?, end(&entry.to)?), entry.time)));
        Changeovers::new(entries.collect(), classes.families.len())
    }

    fn new(entries: FxHashMap<(End, End), Time>, families: usize) -> Changeovers {
        let reach = |end: End| end.map_or(families, |class| class.0 as usize + 1);
        let classes = entries.keys().map(|&(from, to)| reach(from).max(reach(to))).max().unwrap_or(0);
        let mut least_into = FxHashMap::default();
        for (&(_, to), &time) in &entries {
            least_into.entry(to).and_modify(|least: &mut Time| *least = time.min(*least)).or_insert(time);
        }
        let mut changeovers = Changeovers { entries, classes, table: Vec::new(), least_into };
        if classes <= MOST_TABULATED {
            let all = || (0..classes as u32).map(SetupClass);
            let pairs = all().flat_map(|from| all().map(move |to| (from, to)));
            changeovers.table = pairs.map(|(from, to)| changeovers.look_up(from, to).unwrap_or(NO_ENTRY)).collect();
        }
        changeovers
    }

    #[inline]
    pub fn between(&self, from: SetupClass, to: SetupClass) -> Option<Time> {
        if from.max(to).0 as usize >= self.classes {
            return None;
        }
        match self.table.get(from.0 as usize * self.classes + to.0 as usize) {
            Some(&time) => (time != NO_ENTRY).then_some(time),
            None => self.look_up(from, to),
        }
    }

    #[inline(never)]
    fn look_up(&self, from: SetupClass, to: SetupClass) -> Option<Time> {
        let entry = |from: End, to: End| self.entries.get(&(from, to)).copied();
        entry(Some(from), Some(to))
            .or_else(|| entry(Some(from), None).max(entry(None, Some(to))))
            .or_else(|| entry(None, None))
    }

    /// No setup for a step of this class is shorter, unless it is shared.
    pub fn least_setup(&self, class: SetupClass, own: Time) -> Time {
        let ends = [Some(class), None].into_iter().filter(|_| (class.0 as usize) < self.classes);
        ends.filter_map(|end| self.least_into.get(&end).copied()).fold(own, Time::min)
    }

    /// No setup for a step of this class is longer.
    pub fn longest_setup(&self, class: SetupClass, own: Time) -> Time {
        let applies = |to: End| (class.0 as usize) < self.classes && to.is_none_or(|to| to == class);
        self.entries.iter().filter(|&(&(_, to), _)| applies(to)).map(|(_, &time)| time).fold(own, Time::max)
    }

    pub fn times(&self) -> impl Iterator<Item = Time> + '_ {
        self.entries.values().copied()
    }
}

pub fn check_set_up_for(review: &mut Review<'_>, at: impl At, machine: &MachineSpec, families: &BTreeSet<&str>) {
    if machine.set_up_for.len() > 1 && machine.set_up_for.len() != machine.count as usize {
        let cause = format!(
            "`set_up_for` lists {} families, but `{}` has {} units",
            machine.set_up_for.len(),
            machine.name,
            machine.count
        );
        review.report(at().field("set_up_for"), cause, "give one for all units, or one for each, with \"\" for none");
    }
    let has_changeover = |family: &str| machine.changeovers.iter().any(|entry| entry.from == family);
    for family in machine
        .set_up_for
        .iter()
        .filter(|family| !family.is_empty() && !families.contains(family.as_str()) && !has_changeover(family))
    {
        review.note_with(at().field("set_up_for"), || {
            let cause =
                format!("`{}` is set up for `{family}`, which no step has, so that saves no setup", machine.name);
            (cause, format!("if it should, {}", suggest(family, families.iter().copied())))
        });
    }
}

/// `families` are those that some step has.
pub fn check_changeovers(review: &mut Review<'_>, at: impl At, machine: &MachineSpec, families: &BTreeSet<&str>) {
    // A changeover table outlives the orders of one day, which need not have every family.
    let has_orders = !machine.changeovers.is_empty() && review.spec.every_part().any(|part| part.item.is_some());
    let mut pairs = FxHashSet::default();
    for (index, changeover) in machine.changeovers.iter().enumerate() {
        let at = || at().item("changeovers", index);
        let (from, to) = (changeover.from.as_str(), changeover.to.as_str());
        for (field, family) in [("from", from), ("to", to)] {
            if families.contains(family) || family == ANY_FAMILY || machine.set_up_for.iter().any(|name| name == family)
            {
                continue;
            }
            let words = || match families.is_empty() {
                true => (
                    format!("no step has the family `{family}`"),
                    "give the steps a `family`, or remove the changeover".to_owned(),
                ),
                false => (format!("no step has the family `{family}`"), suggest(family, families.iter().copied())),
            };
            if has_orders {
                review.note_kind("idle family", at().field(field), words);
            } else if !review.is_full() {
                let (cause, remedy) = words();
                review.report(at().field(field), cause, remedy);
            }
        }
        review.duration(at, "time", changeover.time);
        if from == to && from != ANY_FAMILY && changeover.time != Time::ZERO {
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
        let end = |class| Some(SetupClass(class));
        for highest in [2, 500] {
            let changeovers = Changeovers::new(
                [((end(highest), end(0)), 7.into()), ((end(0), end(1)), 0.into())].into_iter().collect(),
                501,
            );
            let pairs = [pair(highest, 0), pair(0, 1), pair(1, 0), pair(0, u32::MAX)];
            let times = pairs.map(|(from, to)| changeovers.between(from, to));
            assert_eq!(times, [Some(7.into()), Some(0.into()), None, None]);
        }
    }
}
