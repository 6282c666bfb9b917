//! New orders from old ones. Each keeps every operation behind its predecessors.

use lotstream_engine::internal::{Id, Table};
use rand::RngExt;

use super::model::{Direction, Model, OperationId};
use crate::random::Random;

/// The share of children that blend their parents. The others splice them.
const BLENDS: f64 = 0.3;
const MOST_SHIFTS: usize = 4;
/// A shift passes at most so many operations.
const LONGEST_SHIFT: usize = 24;

/// The parents and the child are orders for the same direction.
pub(super) fn child(
    model: &Model,
    (mother, father): (&[OperationId], &[OperationId]),
    direction: Direction,
    random: &mut Random,
) -> Vec<OperationId> {
    let mut order =
        if random.random_bool(BLENDS) { blend(mother, father, random) } else { splice(mother, father, random) };
    for _ in 0..random.random_range(0..=MOST_SHIFTS) {
        shift(model, &mut order, direction, random);
    }
    order
}

fn positions(order: &[OperationId]) -> Table<OperationId, usize> {
    let mut positions = Table::filled(0, order.len());
    order.iter().enumerate().for_each(|(position, &operation)| positions[operation] = position);
    positions
}

/// Sorts by a weighted mean of the positions in both parents, which keeps every order that they share.
fn blend(mother: &[OperationId], father: &[OperationId], random: &mut Random) -> Vec<OperationId> {
    let percent = random.random_range(20..=80);
    let in_mother = positions(mother);
    let in_father = positions(father);
    let mut order = mother.to_vec();
    order.sort_by_key(|&operation| in_mother[operation] * percent + in_father[operation] * (100 - percent));
    order
}

/// The mother's order up to one point, the father's up to another, and then the mother's again.
fn splice(mother: &[OperationId], father: &[OperationId], random: &mut Random) -> Vec<OperationId> {
    let mut cuts = [0; 2].map(|_| random.random_range(0..=mother.len()));
    cuts.sort_unstable();
    let mut is_taken = vec![false; mother.len()];
    let all = mother[..cuts[0]].iter().chain(&father[..cuts[1]]).chain(&mother[cuts[0]..]);
    all.copied().filter(|operation| !std::mem::replace(&mut is_taken[operation.index()], true)).collect()
}

/// Moves one operation some way ahead or back.
fn shift(model: &Model, order: &mut [OperationId], direction: Direction, random: &mut Random) {
    let from = random.random_range(0..order.len());
    let distance = random.random_range(1..=LONGEST_SHIFT);
    if random.random() {
        let to = (from + distance).min(order.len() - 1);
        move_first_to_end(model, &mut order[from..=to], direction);
    } else {
        let span = &mut order[from.saturating_sub(distance)..=from];
        span.reverse();
        move_first_to_end(model, span, direction.opposite());
        span.reverse();
    }
}

/// It takes along all that must come after it.
fn move_first_to_end(model: &Model, span: &mut [OperationId], direction: Direction) {
    let mut moving = 0..1;
    while let Some(&next) = span.get(moving.end) {
        let predecessors = &model.operations[next].predecessors[direction];
        if !predecessors.iter().any(|predecessor| span[moving.clone()].contains(&predecessor.operation)) {
            span[moving.start..=moving.end].rotate_right(1);
            moving.start += 1;
        }
        moving.end += 1;
    }
}

/// A forward order by chance: each operation comes a random time after its last predecessor.
/// `template` is any forward order.
pub(super) fn at_random(model: &Model, template: &[OperationId], random: &mut Random) -> Vec<OperationId> {
    const LONGEST_WAIT: u64 = 1000;
    let mut times = Table::filled(0, template.len());
    for &operation in template {
        let predecessors = model.operations[operation].predecessors[Direction::Forward].iter();
        let ready = predecessors.map(|predecessor| times[predecessor.operation]).max();
        let ready = ready.unwrap_or_else(|| random.random_range(0..3 * LONGEST_WAIT));
        times[operation] = ready + random.random_range(1..=LONGEST_WAIT);
    }
    let mut order = template.to_vec();
    order.sort_by_key(|&operation| times[operation]);
    order
}
