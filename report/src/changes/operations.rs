//! The operations that have another machine, size or place in their unit's order.
//!
//! Sublots are numbered anew as work is done, so operations are matched within one step of one part: first those
//! that are alike, and then the rest in turn. One that only starts later or earlier has not moved.

use lotstream_engine::SavedPlan;
use lotstream_engine::internal::SavedOperation;
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub(crate) struct Moved {
    /// Its position in the new plan.
    pub index: usize,
    pub before: SavedOperation,
    pub after: SavedOperation,
    pub has_new_machine: bool,
    pub has_new_size: bool,
    pub has_new_place: bool,
}

impl Moved {
    pub fn what(&self) -> Vec<&'static str> {
        let aspects = [(self.has_new_machine, "machine"), (self.has_new_size, "size"), (self.has_new_place, "order")];
        aspects.into_iter().filter(|&(has_changed, _)| has_changed).map(|(_, name)| name).collect()
    }
}

/// An old operation that is not done, with the pieces that it has left.
#[derive(Clone, Copy)]
struct Open {
    index: usize,
    pieces: u32,
}

type StepName<'a> = (&'a str, u32, &'a str, u32);

fn by_step(plan: &SavedPlan) -> FxHashMap<StepName<'_>, Vec<usize>> {
    let mut steps: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (index, operation) in plan.operations.iter().enumerate() {
        let name = (operation.product.as_str(), operation.arrival, operation.part.as_str(), operation.step);
        steps.entry(name).or_default().push(index);
    }
    steps
}

fn unit(operation: &SavedOperation) -> (&str, u32) {
    (&operation.machine, operation.unit)
}

/// Those that moved, and the number of the new plan's operations that have a match.
pub(super) fn compare(old: &SavedPlan, new: &SavedPlan) -> (Vec<Moved>, usize) {
    let old_steps = by_step(old);
    let mut matches: Vec<Option<Open>> = vec![None; new.operations.len()];
    for (name, after) in by_step(new) {
        let Some(before) = old_steps.get(&name) else { continue };
        let done_since = pieces_done(new, &after).saturating_sub(pieces_done(old, before));
        pair(old, new, still_open(old, before, done_since), &after, &mut matches);
    }
    let has_new_place = overtakers(old, new, &matches);
    let moved = |(index, after): (usize, &SavedOperation)| {
        let open = matches[index]?;
        let before = &old.operations[open.index];
        let has_new_machine = unit(before) != unit(after);
        let has_new_size = after.quantity != open.pieces && after.quantity != before.quantity;
        (has_new_machine || has_new_size || has_new_place[index]).then(|| Moved {
            index,
            before: before.clone(),
            after: after.clone(),
            has_new_machine,
            has_new_size,
            has_new_place: has_new_place[index],
        })
    };
    (new.operations.iter().enumerate().filter_map(moved).collect(), matches.iter().flatten().count())
}

/// The pieces that were past a step before a plan, given its operations there.
fn pieces_done(plan: &SavedPlan, operations: &[usize]) -> u64 {
    let first = &plan.operations[operations[0]];
    let quantity = plan.quantities.get(&(first.product.clone(), first.part.clone())).copied().unwrap_or(0);
    u64::from(quantity).saturating_sub(operations.iter().map(|&index| u64::from(plan.operations[index].quantity)).sum())
}

/// Takes the pieces that are done from the operations that were to end first.
fn still_open(old: &SavedPlan, operations: &[usize], mut done: u64) -> Vec<Open> {
    let mut by_end = operations.to_vec();
    by_end.sort_by_key(|&index| old.operations[index].end);
    let mut open = Vec::new();
    for index in by_end {
        let quantity = u64::from(old.operations[index].quantity);
        let taken = done.min(quantity);
        done -= taken;
        open.extend((taken < quantity).then_some(Open { index, pieces: (quantity - taken) as u32 }));
    }
    open.sort_by_key(|open| open.index);
    open
}

fn pair(old: &SavedPlan, new: &SavedPlan, mut open: Vec<Open>, operations: &[usize], matches: &mut [Option<Open>]) {
    let all = open.clone();
    // Unit and size, then size, then unit, and then any.
    for (needs_unit, needs_size) in [(true, true), (false, true), (true, false), (false, false)] {
        for &index in operations {
            let after = &new.operations[index];
            let fits = |open: &Open| {
                (!needs_unit || unit(&old.operations[open.index]) == unit(after))
                    && (!needs_size || open.pieces == after.quantity)
            };
            if matches[index].is_none() {
                matches[index] = open.iter().position(fits).map(|position| open.remove(position));
            }
        }
    }
    // A lot that is split more finely has more operations than before, and each comes out of an old one.
    for &index in operations {
        let on_its_unit = all.iter().rfind(|open| unit(&old.operations[open.index]) == unit(&new.operations[index]));
        matches[index] = matches[index].or(on_its_unit.or(all.last()).copied());
    }
}

/// On each unit, the fewest of the operations that stayed there without which the others are in their old order.
fn overtakers(old: &SavedPlan, new: &SavedPlan, matches: &[Option<Open>]) -> Vec<bool> {
    let mut queues: FxHashMap<(&str, u32), Vec<(usize, &SavedOperation)>> = FxHashMap::default();
    for (index, after) in new.operations.iter().enumerate() {
        let before = matches[index].map(|open| &old.operations[open.index]);
        if let Some(before) = before.filter(|before| unit(before) == unit(after)) {
            queues.entry(unit(after)).or_default().push((index, before));
        }
    }
    let mut has_moved = vec![false; new.operations.len()];
    for queue in queues.values() {
        // By time and not by position, as the members of a load have no order.
        let times: Vec<_> = queue.iter().map(|(_, before)| before.start).collect();
        queue.iter().for_each(|&(index, _)| has_moved[index] = true);
        longest_rise(&times).into_iter().for_each(|position| has_moved[queue[position].0] = false);
    }
    has_moved
}

/// The positions of a longest subsequence that never falls, by patience sorting.
fn longest_rise<T: Ord>(values: &[T]) -> Vec<usize> {
    let mut last_of_length: Vec<usize> = Vec::new();
    let mut before: Vec<Option<usize>> = Vec::new();
    for (position, value) in values.iter().enumerate() {
        let length = last_of_length.partition_point(|&last| values[last] <= *value);
        before.push(length.checked_sub(1).map(|shorter| last_of_length[shorter]));
        match last_of_length.get_mut(length) {
            Some(last) => *last = position,
            None => last_of_length.push(position),
        }
    }
    std::iter::successors(last_of_length.last().copied(), |&position| before[position]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_that_jumps_the_queue_is_the_only_one_to_move() {
        assert_eq!(longest_rise(&[4, 1, 2, 2, 3]), [4, 3, 2, 1]);
        assert_eq!(longest_rise(&[2, 3, 4, 1]), [2, 1, 0]);
    }
}
