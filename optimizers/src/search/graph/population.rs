//! The population above the tabu search. A child starts on the way between two parents, and members
//! must keep a distance from each other that shrinks to nothing as the budget runs out.

use lotstream_engine::internal::NONE;
use lotstream_engine::{Objective, Score, Simulator, Splits, Turn};
use rand::RngExt;

use super::network::{Network, Solution};
use super::tabu;
use crate::crew::{Random, seeded};
use crate::search::Context;
use crate::search::plan::Plan;
use crate::space::WITHIN_SPACE;

/// The distance that members keep at first, as a share of that between unrelated ones.
const DIVERSITY: f64 = 0.3;

struct Member {
    solution: Solution,
    score: Score,
    /// For each node, when the run that it belongs to begins.
    starts: Vec<i32>,
    /// For each node, its place in its machine's order.
    ranks: Vec<u32>,
}

impl Member {
    fn new(network: &Network, solution: Solution, score: Score) -> Member {
        let (mut starts, mut ranks) = (vec![0; network.nodes.len()], vec![0; network.nodes.len()]);
        for &node in &network.order {
            let previous = network.node(node).machine_before;
            let continues = network.label(previous).tag == network.label(node).tag;
            starts[node as usize] = if continues { starts[previous as usize] } else { network.head(node) };
            ranks[node as usize] = ranks[previous as usize] + 1;
        }
        Member { solution, score, starts, ranks }
    }

    fn distance(&self, other: &Member) -> f64 {
        let shifted = self.ranks.iter().zip(&other.ranks).map(|(a, b)| u64::from(a.abs_diff(*b)));
        let moved = self.solution.ways.iter().zip(&other.solution.ways).map(|(a, b)| 2 * u64::from(a != b));
        shifted.chain(moved).sum::<u64>() as f64
    }
}

enum Origin<'a> {
    Seed(&'a (Splits, Vec<Turn>)),
    Scratch,
    Copy(&'a Member),
    Between(&'a Member, &'a Member),
}

/// Orders the operations by a blend of their starts in both parents, which keeps every order that
/// the parents share. Each lot takes its machines and sizes from one parent.
fn between(network: &Network, a: &Member, b: &Member, random: &mut Random) -> Solution {
    let weight: i64 = random.random_range(35..=65);
    let mut child = a.solution.clone();
    child.order = network.order_by(|node| {
        i64::from(a.starts[node as usize]) * weight + i64::from(b.starts[node as usize]) * (100 - weight)
    });
    if network.layout.is_flexible {
        let from_b: Vec<bool> = (0..network.layout.tags).map(|_| random.random_range(0..100) >= weight).collect();
        for (node, _) in
            network.labels.iter().enumerate().filter(|(_, label)| label.tag != NONE && from_b[label.tag as usize])
        {
            child.ways[node] = b.solution.ways[node];
        }
    }
    for lot in network.layout.resizable.iter().filter(|_| random.random_range(0..100) >= weight) {
        child.sizes[lot.sublots.clone()].copy_from_slice(&b.solution.sizes[lot.sublots.clone()]);
    }
    child
}

/// A random order of whole lots that spreads each route over the schedule.
fn scattered(network: &Network, template: &Solution, random: &mut Random) -> Solution {
    let mut keys = vec![0_i64; network.layout.tags];
    let mut lot_start = 0;
    for (node, label) in (0..).zip(&network.labels).filter(|(_, label)| label.tag != NONE) {
        if network.label(network.node(node).route_before).tag == NONE {
            lot_start = label.tag as usize;
        }
        if network.label(network.node(node).route_after).tag == NONE && keys[label.tag as usize] == 0 {
            let route = &mut keys[lot_start..=label.tag as usize];
            route.fill_with(|| random.random_range(1..1 << 30));
            route.sort_unstable();
        }
    }
    Solution { order: network.order_by(|node| keys[network.label(node).tag as usize]), ..template.clone() }
}

/// Keeps the best, and then again and again the best of those far enough from all kept so far.
fn select(mut candidates: Vec<Member>, size: usize, least_distance: f64) -> Vec<Member> {
    candidates.reverse();
    candidates.sort_by_key(|member| member.solution.makespan);
    let mut nearest = vec![f64::INFINITY; candidates.len()];
    let mut kept: Vec<Member> = Vec::new();
    while kept.len() < size && !candidates.is_empty() {
        let farthest = || (0..nearest.len()).rev().max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or(0);
        let index = nearest.iter().position(|&distance| distance > least_distance).unwrap_or_else(farthest);
        let member = candidates.remove(index);
        nearest.remove(index);
        for (nearest, candidate) in nearest.iter_mut().zip(&candidates) {
            *nearest = nearest.min(candidate.distance(&member));
        }
        kept.push(member);
    }
    kept
}

/// The seeds that share the numbers of sublots of the best, refined where that cannot hurt.
fn starting_points(context: &Context<'_>, seeds: &[Plan]) -> Vec<(Splits, Vec<Turn>)> {
    let refines = context.finest_is_best();
    let point = |plan: &Plan| {
        if refines { plan.refined(&context.space) } else { (plan.splits.clone(), plan.order.clone()) }
    };
    let mut points: Vec<_> = seeds.iter().map(point).collect();
    let first = points[0].0.clone();
    let exact = context.task.shop.features().per_sublot_kitting;
    points.retain(|(splits, _)| {
        splits.iter().zip(first.iter()).all(|(a, b)| if exact { a == b } else { a.len() == b.len() })
    });
    points
}

/// Improves `best` until this share of the budget is spent.
pub(in crate::search) fn evolve(context: &mut Context<'_>, seeds: &[Plan], best: &mut Plan, until: f64) {
    let points = starting_points(context, seeds);
    let mut simulator = context.task.simulator();
    simulator.set_splits(&points[0].0).expect(WITHIN_SPACE);
    let blank = Network::new(&simulator, &context.space);
    let template = blank.solution_of(&points[0].0, &points[0].1);
    let tools = context.crew.tools(|| (blank.clone(), context.task.simulator()));
    // With calendars, the graph's times are not those of the bound.
    let goal =
        if context.task.shop.features().calendars { 0 } else { blank.layout.scaled(context.bound.makespan().ticks()) };
    let lanes = context.pace.lanes();

    // The more moves there are for each lot and step, the more runs and members they can feed.
    let (from, nodes) = (context.spent(), blank.nodes.len() as f64);
    let cost = 1000.0 + nodes * if blank.layout.is_flexible { 20.0 } else { 5.0 };
    let depth = context.pace.expected_moves(cost) * (until - from) / blank.layout.tags as f64;
    let runs = (2.0 * depth.sqrt()).clamp(8.0 * lanes as f64, 1e5);
    let size = ((0.1 * depth.sqrt()) as usize).clamp(1, 30.max(lanes));
    let share = (until - from) * lanes as f64 / runs;

    let (mut members, mut founded, mut spread) = (Vec::<Member>::new(), 0, 0.0);
    while context.goes_on(best, until) {
        let progress = (context.spent() - from) / (until - from);
        let stint = context.pace.stint(share.min(until - context.spent()));
        let random = &mut context.random;
        let origin = |lane: usize| {
            let origin = match members.len() {
                _ if founded < size.max(lanes) && (founded + lane < 2 || size < 3) => {
                    Origin::Seed(&points[(founded + lane) % points.len()])
                }
                _ if founded < size.max(lanes) => Origin::Scratch,
                1 => Origin::Copy(&members[0]),
                count => {
                    let first = random.random_range(0..count);
                    Origin::Between(&members[first], &members[(first + random.random_range(1..count)) % count])
                }
            };
            (origin, random.random::<u64>())
        };
        let children = context.crew.map(
            &tools,
            (0..lanes).map(origin).collect(),
            |(network, simulator): &mut (Network, Simulator), (origin, seed)| {
                let (mut stint, random) = (stint, &mut seeded(seed));
                let start = match origin {
                    Origin::Seed((splits, order)) => network.solution_of(splits, order),
                    Origin::Scratch => scattered(network, &template, random),
                    Origin::Copy(parent) => parent.solution.clone(),
                    Origin::Between(a, b) => between(network, a, b, random),
                };
                network.load(&start);
                // Runs of sublots find their order fastest unbroken, and the last gains need them broken.
                let fine = random.random();
                let solution = tabu::search(network, &mut stint, goal, fine, random);
                let (splits, order) = network.splits_and_order();
                let plan = Plan::replayed(simulator, &splits, &order, Objective::Makespan);
                (Member::new(network, solution, plan.score), plan, stint.made.max(1))
            },
        );
        let mut moves = 0;
        for (member, plan, made) in children {
            moves += made;
            members.push(member);
            best.keep_better(plan);
        }
        if founded < size {
            spread = members.iter().zip(&members[1..]).map(|(a, b)| a.distance(b)).sum::<f64>()
                / (members.len() - 1).max(1) as f64;
        }
        founded += lanes;
        members = select(members, size, DIVERSITY * spread * (1.0 - progress));
        context.end_round(moves, best, members.iter().map(|member| member.score));
    }
}
