//! For large shops: one long annealing that goes over the schedule window by window.
//!
//! The lanes work on windows that lie far apart, so that each adds its own gain.

use std::ops::Range;

use rand::RngExt;

use super::former;
use super::model::Entry;
use super::outlook::Outlook;
use super::timing::{Forward, specialized};
use super::walk::{Cooling, Solution, Start, walk};
use super::whole_shop::WholeShop;
use super::window::Window;
use crate::random::seeded;
use crate::search::context::Context;
use crate::search::plan::Plan;

const OPERATIONS_FOR_EACH_UNIT: usize = 12;
const SMALLEST_WINDOW: usize = 400;
const LARGEST_WINDOW: usize = 4000;
/// How often each operation is in a window, however small the budget.
const FEWEST_VISITS: f64 = 3.0;
/// A window's prices are only a guess. What it made is dropped if the whole loses so many times the temperature.
/// Allow much more, and the wrong guesses add up until a long search ends no better than a short one.
const MOST_LOSS: f64 = 1.0;

/// A window as a lane left it.
struct Piece {
    positions: Range<usize>,
    list: Vec<Entry>,
    /// In the window's own terms.
    energy: f64,
    moves: u64,
}

/// The operations in a window.
pub(super) fn window_size(shop: &WholeShop) -> usize {
    let model = &shop.model;
    (OPERATIONS_FOR_EACH_UNIT * model.units.len()).clamp(SMALLEST_WINDOW, LARGEST_WINDOW).min(model.operations.len())
}

/// About how many moves there is time for, until this share of the budget is spent.
pub(super) fn expected_moves(context: &Context<'_>, shop: &WholeShop, until: f64) -> f64 {
    let nanoseconds_a_move = 500.0 + window_size(shop) as f64 * if shop.model.is_plain { 12.0 } else { 20.0 };
    context.pace.expected_moves(nanoseconds_a_move) * (until - context.spent())
}

/// Where the windows of a round lie, if the first begins at this share of the way through the list.
fn windows(length: usize, size: usize, lanes: usize, phase: f64) -> Vec<Range<usize>> {
    // Windows may stick out at either end, so that the ends get their turn as often as the middle.
    let overhang = if size < length { size / 2 } else { 0 };
    let way = length + 2 * overhang - size;
    let count = lanes.min(way / size).max(1);
    let window = |index: usize| {
        let from = ((phase + index as f64) / count as f64 * way as f64) as usize;
        from.saturating_sub(overhang)..(from + size - overhang).min(length)
    };
    (0..count).map(window).collect()
}

/// Improves `best` until this share of the budget is spent. Returns the list of least energy.
pub(super) fn improve(
    context: &mut Context<'_>,
    shop: &WholeShop,
    start: Solution,
    best: &mut Plan,
    cooling: Cooling,
    until: f64,
) -> Solution {
    let moves = expected_moves(context, shop, until);
    let model = &shop.model;
    let lanes = context.pace.lanes();
    let from = context.spent();
    let length = start.list.len();
    let size = window_size(shop);
    let moves_of_a_walk = (size as f64).min(moves * size as f64 / length as f64 / FEWEST_VISITS);
    let share_of_a_round = (until - from) * (lanes as f64 * moves_of_a_walk / moves).min(1.0);
    let mut forward = Forward::default();
    let mut present = Solution::of(model, start.list, &mut forward);
    let mut record = present.clone();
    let mut phase = 0.0;
    let mut reported = f64::NEG_INFINITY;
    let mut made_since_report = 0;
    let mut is_new_record = true;
    while context.goes_on(best, until) {
        let progress = (context.spent() - from) / (until - from);
        let temperature = cooling.at(progress);
        let outlook = Outlook::new(model, &present.list, &forward);
        let ranges = windows(length, size, lanes, phase);
        phase = (phase + context.random.random_range(0.3..0.7) * (size * ranges.len()) as f64 / length as f64).fract();
        let jobs = ranges.iter().cycle().take(lanes).map(|range| (range.clone(), context.random.random())).collect();
        let allowance = context.allowance(share_of_a_round, until);
        let mut pieces = context.workers.map(&context.simulators, jobs, |_, (positions, seed): (Range<usize>, u64)| {
            let mut allowance = allowance;
            let window = Window::cut(model, &present.list, positions.clone(), &outlook);
            let steady = Cooling { from: temperature, to: temperature };
            let walked = walk(&window.model, Start::List(window.list.clone()), steady, &mut allowance, seeded(seed));
            let found = walked.last;
            Piece { positions, list: window.restore(&found.list), energy: found.energy, moves: allowance.made.max(1) }
        });
        let made = pieces.iter().map(|piece| piece.moves).sum();
        pieces.sort_by(|a, b| a.positions.start.cmp(&b.positions.start).then(a.energy.total_cmp(&b.energy)));
        pieces.dedup_by_key(|piece| piece.positions.start);
        for piece in pieces {
            let mut list = present.list.clone();
            list[piece.positions].copy_from_slice(&piece.list);
            specialized!(model, forward.run(model, &mut list));
            let energy = former::energy(model, &list, &forward);
            if energy <= present.energy + MOST_LOSS * temperature * model.cost_unit {
                present = Solution { list, energy };
            }
        }
        made_since_report += made;
        present = Solution::of(model, present.list, &mut forward);
        if present.energy < record.energy {
            record = present.clone();
            is_new_record = true;
        }
        // The engine's replay of a large plan takes as long as a round.
        let is_on_time = || model.exits.iter().zip(forward.exit_times(model)).all(|(exit, time)| time <= exit.due);
        let is_time = progress - reported > 0.1 && made_since_report > size as u64 + length as u64 / 10;
        if is_new_record && (is_time || !model.only_worst && is_on_time()) {
            reported = progress;
            made_since_report = 0;
            is_new_record = false;
            shop.offer(&record.list, context, best);
        }
        context.end_round(made, best, std::iter::empty());
    }
    shop.offer(&record.list, context, best);
    context.end_round(0, best, std::iter::empty());
    record
}
