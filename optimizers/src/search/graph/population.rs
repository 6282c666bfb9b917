//! The population above the tabu search. A child starts on the way between two parents, and members
//! must keep a distance from each other that shrinks to nothing as the budget runs out.

use lotstream_engine::internal::Feature;
use lotstream_engine::{Objective, Simulator};
use rand::RngExt;

use super::fit::Fit;
use super::layout::GraphTime;
use super::member::{self, Member};
use super::network::Network;
use super::solution::Solution;
use super::{build, tabu};
use crate::random::{Random, seeded};
use crate::search::allowance::Allowance;
use crate::search::context::Context;
use crate::search::plan::{Draft, Plan};

/// The distance that members keep at first, as a share of that between unrelated ones.
const DIVERSITY: f64 = 0.3;

/// Where the first members come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::search) enum Founders {
    /// For seeds that are far better than anything that a random start leads to.
    Seeds,
    SeedsAndChance,
}

/// Where a run of tabu search starts.
enum Origin<'a> {
    Seed(&'a Draft),
    Random,
    Copy(&'a Member),
    Between(&'a Member, &'a Member),
}

struct Population {
    members: Vec<Member>,
    founders: Founders,
    size: usize,
    lanes: usize,
    /// The runs of tabu search so far.
    runs: usize,
    /// The mean distance between the first members, which are unrelated.
    spread: f64,
}

impl Population {
    /// The first members come from the best two seeds and from chance, or in a tiny population all from seeds.
    fn origin<'a>(&'a self, lane: usize, seeds: &'a [Draft], random: &mut Random) -> Origin<'a> {
        let count = self.members.len();
        if self.runs < self.size.max(self.lanes) || count == 0 {
            let run = self.runs + lane;
            return if run < 2 || self.size < 3 || self.founders == Founders::Seeds {
                Origin::Seed(&seeds[run % seeds.len()])
            } else {
                Origin::Random
            };
        }
        if count == 1 {
            return Origin::Copy(&self.members[0]);
        }
        let first = random.random_range(0..count);
        let second = (first + random.random_range(1..count)) % count;
        Origin::Between(&self.members[first], &self.members[second])
    }

    /// Ends a round whose children have joined. `progress` is the share of the stage that is done.
    fn select(&mut self, progress: f64) {
        if self.runs < self.size {
            let total: f64 = self.members.windows(2).map(|pair| pair[0].distance(&pair[1])).sum();
            self.spread = total / self.members.len().saturating_sub(1).max(1) as f64;
        }
        self.runs += self.lanes;
        let least_distance = DIVERSITY * self.spread * (1.0 - progress);
        self.members = member::select(std::mem::take(&mut self.members), self.size, least_distance);
    }
}

/// What the runs of tabu search in one round share.
struct Round<'a> {
    /// Gives its machines and sizes to the members that start at random.
    template: &'a Solution,
    /// The makespan that is known to be optimal.
    goal: GraphTime,
    allowance: Allowance<'a>,
}

struct Child {
    /// `None` if the engine, which knows more than the graph, finds it infeasible.
    found: Option<(Member, Plan)>,
    moves: u64,
}

impl Round<'_> {
    fn run(&self, network: &mut Network, simulator: &mut Simulator, origin: Origin<'_>, seed: u64) -> Child {
        let random = &mut seeded(seed);
        let start = match origin {
            Origin::Seed(draft) => network.solution_of(draft),
            Origin::Random => member::at_random(network, self.template, random),
            Origin::Copy(parent) => parent.solution.clone(),
            Origin::Between(a, b) => member::between(network, a, b, random),
        };
        network.load(&start);
        // Runs of sublots find their order fastest unbroken, and the last gains need them broken.
        let breaks_runs = random.random();
        let mut allowance = self.allowance;
        let solution = tabu::search(network, &mut allowance, self.goal, breaks_runs, random);
        let plan = network.draft().replay(simulator, Objective::Makespan);
        let found = plan.map(|plan| (Member::new(network, solution, plan.score), plan));
        Child { found, moves: allowance.made.max(1) }
    }
}

/// The seeds that fit the same graph as the best, refined where that cannot hurt.
fn starting_points(context: &Context<'_>, seeds: &[Plan]) -> Vec<Draft> {
    let refines = context.space.finest_is_best();
    let draft = |plan: &Plan| if refines { plan.refined(&context.space) } else { plan.draft() };
    let mut drafts: Vec<Draft> = seeds.iter().map(draft).collect();
    let best = drafts[0].splits.clone();
    let sizes_shape_arcs = context.task.shop.uses(Feature::PerSublotKitting);
    let fits = |(a, b): (&[u32], &[u32])| if sizes_shape_arcs { a == b } else { a.len() == b.len() };
    drafts.retain(|draft| draft.splits.iter().zip(best.iter()).all(fits));
    drafts
}

/// Improves `best` until this share of the budget is spent.
pub(in crate::search) fn improve(
    context: &mut Context<'_>,
    seeds: &[Plan],
    founders: Founders,
    best: &mut Plan,
    until: f64,
) {
    let seeds = starting_points(context, seeds);
    let blank = {
        let mut simulator = context.simulator();
        let Ok(()) = simulator.set_splits(&seeds[0].splits) else { return };
        build::network(&simulator, context.space.lots)
    };
    let template = blank.solution_of(&seeds[0]);
    let networks = context.workers.per_thread(|| blank.clone());
    // Only an exact graph has the times of the bound.
    let is_exact = Fit::to(&context.task.shop) == Fit::Exact;
    let goal = if is_exact { blank.layout.scaled(context.bound.makespan()) } else { 0 };

    // The more moves there are for each lot and step, the more runs and members they can feed.
    let lanes = context.pace.lanes();
    let from = context.spent();
    let nanoseconds_a_move = 1000.0 + blank.nodes.len() as f64 * if blank.layout.is_flexible { 20.0 } else { 5.0 };
    let depth = context.pace.expected_moves(nanoseconds_a_move) * (until - from) / blank.layout.lot_steps as f64;
    let runs = (2.0 * depth.sqrt()).clamp(8.0 * lanes as f64, 1e5);
    let size = ((0.1 * depth.sqrt()) as usize).clamp(1, 30.max(lanes));
    let share_of_a_round = (until - from) * lanes as f64 / runs;

    let mut population = Population { members: Vec::new(), founders, size, lanes, runs: 0, spread: 0.0 };
    while context.goes_on(best, until) {
        let progress = (context.spent() - from) / (until - from);
        let round = Round { template: &template, goal, allowance: context.allowance(share_of_a_round, until) };
        let random = &mut context.random;
        let jobs = (0..lanes).map(|lane| (population.origin(lane, &seeds, random), random.random())).collect();
        let workers = &context.workers;
        let children = workers.map(&context.simulators, jobs, |simulator, (origin, seed)| {
            round.run(&mut workers.own(&networks), simulator, origin, seed)
        });
        let moves = children.iter().map(|child| child.moves).sum();
        for (member, plan) in children.into_iter().filter_map(|child| child.found) {
            population.members.push(member);
            best.keep_better(plan);
        }
        population.select(progress);
        context.end_round(moves, best, population.members.iter().map(|member| member.score));
    }
}
