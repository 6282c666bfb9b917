//! For small shops: many short walks under a population. A child starts between two parents, and
//! members must keep a distance from each other that shrinks to nothing as the budget runs out.

use rand::RngExt;

use super::ids::{BundleId, NodeId, Table};
use super::model::{Entry, Model};
use super::walk::{Cooling, Solution, Start, walk};
use super::whole_shop::WholeShop;
use crate::random::{Random, seeded};
use crate::search::context::Context;
use crate::search::diversity;
use crate::search::plan::Plan;

/// The distance that members keep at first, as a share of that between unrelated ones.
const DIVERSITY: f64 = 0.3;
const COOLING: Cooling = Cooling { from: 2.5, to: 0.3 };
const WALKS_FOR_EACH_MEMBER: f64 = 6.0;

struct Member {
    solution: Solution,
    by_operation: Table<NodeId, Entry>,
}

impl Member {
    fn new(model: &Model, solution: Solution) -> Member {
        let mut by_operation = solution.list.clone();
        by_operation.sort_unstable_by_key(|entry| model.seats[entry.seat].operation);
        Member { solution, by_operation: by_operation.into() }
    }

    fn distance(&self, other: &Member) -> f64 {
        let pairs = self.by_operation.iter().zip(other.by_operation.iter());
        pairs.map(|(a, b)| (a.start - b.start).ticks().abs() as f64).sum()
    }
}

/// Orders the operations by a blend of their starts in both parents, which keeps every order that
/// the parents share. The units are the first parent's.
fn between(model: &Model, a: &Member, b: &Member, random: &mut Random) -> Start {
    let percent_of_a: i128 = random.random_range(35..=65);
    let mut list = a.solution.list.clone();
    list.sort_by_cached_key(|entry| {
        let start_in_b = b.by_operation[model.seats[entry.seat].operation].start;
        i128::from(entry.start.ticks()) * percent_of_a + i128::from(start_in_b.ticks()) * (100 - percent_of_a)
    });
    Start::List(list)
}

/// The bundles in about the order in which a list ends them.
fn shuffled(model: &Model, list: &[Entry], random: &mut Random) -> Start {
    let mut ends: Table<BundleId, f64> = Table::filled(0.0, model.bundles.len());
    for entry in list {
        ends[model.seats[entry.seat].bundle] = entry.end.as_f64();
    }
    ends.iter_mut().for_each(|end| *end *= random.random_range(0.4..1.6));
    let mut bundles: Vec<BundleId> = ends.ids().collect();
    bundles.sort_by(|&a, &b| ends[a].total_cmp(&ends[b]));
    Start::Sequence(bundles)
}

/// Improves `best` by about so many walks, until this share of the budget is spent.
pub(super) fn improve(
    context: &mut Context<'_>,
    shop: &WholeShop,
    seed: &Solution,
    best: &mut Plan,
    walks: f64,
    until: f64,
) {
    let model = &shop.model;
    let objective = context.task.objective;
    let lanes = context.pace.lanes();
    let from = context.spent();
    let size = ((walks / WALKS_FOR_EACH_MEMBER) as usize).clamp(2, 24);
    let mut members: Vec<Member> = Vec::new();
    let mut spread = 0.0;
    while context.goes_on(best, until) {
        let random = &mut context.random;
        let count = members.len();
        let mut start = |lane: usize| {
            let start = if count + lane == 0 {
                Start::List(seed.list.clone())
            } else if count < size {
                shuffled(model, &seed.list, random)
            } else {
                let first = random.random_range(0..count);
                let second = (first + random.random_range(1..count)) % count;
                between(model, &members[first], &members[second], random)
            };
            (start, random.random())
        };
        let jobs = (0..lanes).map(&mut start).collect();
        let allowance = context.allowance((until - from) * lanes as f64 / walks, until);
        let children = context.workers.map(&context.simulators, jobs, |simulator, (start, seed)| {
            let mut allowance = allowance;
            let solution = walk(model, start, COOLING, &mut allowance, seeded(seed)).best;
            let plan = shop.draft(&solution.list).replay(simulator, objective);
            (Member::new(model, solution), plan, allowance.made.max(1))
        });
        let mut moves = 0;
        for (member, plan, made) in children {
            // Among equals the newest wins, so that the population drifts.
            members.insert(0, member);
            plan.into_iter().for_each(|plan| best.keep_better(plan));
            moves += made;
        }
        if count < size {
            let total: f64 = members.windows(2).map(|pair| pair[0].distance(&pair[1])).sum();
            spread = total / (members.len() - 1).max(1) as f64;
        }
        let progress = (context.spent() - from) / (until - from);
        members.sort_by(|a, b| a.solution.energy.total_cmp(&b.solution.energy));
        members = diversity::select(members, size, DIVERSITY * spread * (1.0 - progress), Member::distance);
        context.end_round(moves, best, std::iter::empty());
    }
}
