//! In each round, every lane breeds on its own copy of the population. The copies are then merged,
//! and the engine replays the best plan if that is new.

use lotstream_engine::internal::{Feature, Id};
use lotstream_engine::{Objective, Time, Turn};
use rand::RngExt;

use super::decoder::{self, Decoder, Timetable};
use super::model::{Direction, Model, OperationId};
use super::population::{Member, Population};
use super::{breeding, fit};
use crate::random::{Random, seeded};
use crate::search::allowance::Allowance;
use crate::search::context::Context;
use crate::search::graph::Relaxation;
use crate::search::plan::{Draft, Plan};
use crate::search::routes::{self, Route};
use crate::workers::PerThread;

const ROUNDS: f64 = 200.0;
/// The share of the stage that goes to the shop without its pools, and the most rounds that this has.
const RELAXED_SHARE: f64 = 0.25;
const MOST_RELAXED_ROUNDS: f64 = 10.0;
/// Once the machines alone allow this share of the lower bound, the pools are all that matters.
const SLACK_MACHINES: f64 = 0.85;
/// Besides about one for each route, as the search for a gap gets longer with their number.
const NANOSECONDS_AN_OPERATION: f64 = 50.0;
/// A pass of the decoder costs about as much as so many over the graph.
const WEIGHT_OF_A_PASS: usize = 10;

/// Improves the makespan of `best` under its splits, or does nothing if this search does not fit the shop.
pub(in crate::search) fn improve(context: &mut Context<'_>, seeds: &[Plan], best: &mut Plan) {
    // The decoder takes the machine that ends an operation first, which need not be the best.
    let until = routes::share_of_budget(context, best, !context.task.shop.uses(Feature::Alternatives));
    let Some(routes) = routes::if_fit(context, best, until, fit::routes) else { return };
    let model = Model::new(&context.simulator(), &routes);
    if decoder::for_model(&model).is_none() {
        return;
    }
    let from = context.spent();
    let nanoseconds_a_pass = (NANOSECONDS_AN_OPERATION + routes.len() as f64) * model.modes.len() as f64;
    let passes = context.pace.expected_moves(nanoseconds_a_pass) * (until - from);
    let size = (0.1 * passes.sqrt()).clamp(4.0, 150.0) as usize;
    let mut stage = Stage {
        model: &model,
        routes: &routes,
        decoders: context.workers.per_thread(|| decoder::for_model(&model)),
        template: order_of(&routes, &best.order),
        population: Population::new(size),
        least_makespan: Time::NEVER,
        from,
        until,
    };

    let same_splits = seeds.iter().filter(|seed| seed.splits == best.splits);
    let orders = same_splits.take(size / 4 + 1).map(|seed| order_of(&routes, &seed.order)).collect();
    stage.admit(context, best, orders, 0);
    stage.relax(context, best, size);
    while context.goes_on(best, until) {
        stage.breed(context, best);
    }
}

pub(super) fn order_of(routes: &[Route], turns: &[Turn]) -> Vec<OperationId> {
    routes::operations_of(routes, turns).into_iter().map(OperationId::new).collect()
}

struct Stage<'a> {
    model: &'a Model,
    routes: &'a [Route],
    decoders: PerThread<Option<Box<dyn Decoder + 'a>>>,
    /// Some forward order.
    template: Vec<OperationId>,
    population: Population,
    /// Of the timetables that the engine has replayed.
    least_makespan: Time,
    /// The shares of the budget between which it runs.
    from: f64,
    until: f64,
}

impl Stage<'_> {
    fn progress(&self, context: &Context<'_>) -> f64 {
        ((context.spent() - self.from) / (self.until - self.from)).min(1.0)
    }

    /// Finds the first members by tabu search on the shop without its pools.
    fn relax(&mut self, context: &mut Context<'_>, best: &mut Plan, size: usize) {
        let Some(relaxation) = Relaxation::new(&mut context.simulator(), &best.draft()) else { return };
        let goal = Time::from_ticks((context.bound.makespan().ticks() as f64 * SLACK_MACHINES) as i64);
        let lanes = context.pace.lanes();
        let share = RELAXED_SHARE * (self.until - self.from);
        let rounds = (size as f64 / 4.0 / lanes as f64).ceil().min(MOST_RELAXED_ROUNDS);
        let until = self.from + share;
        let mut is_first = true;
        while context.goes_on(best, until) {
            let allowance = context.allowance(share / rounds, until);
            // A large shop has too few moves to get far from a random start.
            let starts_as_given = |lane: usize| is_first && lane == 0;
            let jobs = (0..lanes).map(|lane| (starts_as_given(lane), context.random.random())).collect();
            let results = context.workers.map(&self.decoders, jobs, |_, (as_given, seed)| {
                let mut allowance = allowance;
                let (order, makespan) = relaxation.search(as_given, &mut allowance, goal, &mut seeded(seed));
                (order_of(self.routes, &order), makespan, allowance.made.max(1))
            });
            let is_slack = results.iter().any(|&(_, makespan, _)| makespan <= goal);
            let moves = results.iter().map(|&(_, _, moves)| moves).sum();
            self.admit(context, best, results.into_iter().map(|(order, _, _)| order).collect(), moves);
            if is_slack {
                return;
            }
            is_first = false;
        }
    }

    /// Ends a round of so many moves that has found these forward orders.
    fn admit(&mut self, context: &mut Context<'_>, best: &mut Plan, orders: Vec<Vec<OperationId>>, moves: u64) {
        // These few passes are not counted, but those of a large shop must still end in time.
        let allowance = context.allowance(self.until - self.from, self.until);
        let work = WEIGHT_OF_A_PASS * self.model.modes.len();
        let timetables = context.workers.map(&self.decoders, orders, |decoder, order| {
            let mut allowance = allowance;
            Some(tightened(decoder.as_deref_mut()?, &order, Direction::Forward, || allowance.allows(work)))
        });
        for timetable in timetables.into_iter().flatten() {
            self.offer(context, best, &timetable);
            self.population.add(Member::new(timetable), 0.0);
        }
        context.end_round(moves, best, std::iter::empty());
    }

    fn breed(&mut self, context: &mut Context<'_>, best: &mut Plan) {
        let round = Round {
            model: self.model,
            template: &self.template,
            progress: self.progress(context),
            to_beat: self.least_makespan,
            goal: context.bound.makespan(),
            allowance: context.allowance((self.until - self.from) / ROUNDS, self.until),
        };
        let seeds = (0..context.pace.lanes()).map(|_| context.random.random()).collect();
        let results = context.workers.map(&self.decoders, seeds, |decoder, seed| {
            Some(round.run(decoder.as_deref_mut()?, self.population.clone(), &mut seeded(seed)))
        });
        let mut moves = 0;
        let mut copies = Vec::new();
        for lane in results.into_iter().flatten() {
            moves += lane.moves;
            lane.record.iter().for_each(|timetable| self.offer(context, best, timetable));
            copies.push(lane.population);
        }
        self.population.merge(copies, self.progress(context));
        context.end_round(moves, best, std::iter::empty());
    }

    /// Has the engine replay a timetable, if it is the best so far.
    fn offer(&mut self, context: &Context<'_>, best: &mut Plan, timetable: &Timetable) {
        if timetable.makespan >= self.least_makespan {
            return;
        }
        self.least_makespan = timetable.makespan;
        let order = timetable.turns(self.model, context.task.shop.tables());
        let draft = Draft { splits: best.splits.clone(), order };
        if let Some(plan) = draft.replay(&mut context.simulator(), Objective::Makespan) {
            best.keep_better(plan);
        }
    }
}

/// What the lanes of one round share.
struct Round<'a> {
    model: &'a Model,
    template: &'a [OperationId],
    progress: f64,
    to_beat: Time,
    /// The makespan that is known to be optimal.
    goal: Time,
    allowance: Allowance<'a>,
}

struct Lane {
    population: Population,
    /// Its best timetable, if that beats all before the round.
    record: Option<Timetable>,
    moves: u64,
}

impl Round<'_> {
    fn run(&self, decoder: &mut dyn Decoder, mut population: Population, random: &mut Random) -> Lane {
        let mut allowance = self.allowance;
        let work = WEIGHT_OF_A_PASS * self.model.modes.len();
        let mut record = None;
        let mut to_beat = self.to_beat;
        while to_beat > self.goal && allowance.allows(work) {
            let (order, direction) = self.next_order(&population, random);
            let timetable = tightened(decoder, &order, direction, || allowance.allows(work));
            if timetable.makespan < to_beat {
                to_beat = timetable.makespan;
                record = Some(timetable.clone());
            }
            population.add(Member::new(timetable), self.progress);
        }
        if to_beat <= self.goal {
            allowance.declare_solved();
        }
        Lane { population, record, moves: allowance.made.max(1) }
    }

    fn next_order(&self, population: &Population, random: &mut Random) -> (Vec<OperationId>, Direction) {
        let Some((mother, father)) = population.parents(random) else {
            return (breeding::at_random(self.model, self.template, random), Direction::Forward);
        };
        let direction = if random.random() { Direction::Forward } else { Direction::Backward };
        let parents = (&mother.orders[direction][..], &father.orders[direction][..]);
        (breeding::child(self.model, parents, direction, random), direction)
    }
}

/// Decodes an order, and then passes back and forth for as long as that shortens the plan and `may_pass` allows.
fn tightened(
    decoder: &mut dyn Decoder,
    order: &[OperationId],
    direction: Direction,
    mut may_pass: impl FnMut() -> bool,
) -> Timetable {
    /// The gains soon become tiny, and a large shop could go on making them for long.
    const MOST_PASSES: usize = 8;
    let mut timetable = Timetable::default();
    let mut next = Timetable::default();
    decoder.decode(order, direction, &mut timetable);
    for _ in (1..MOST_PASSES).take_while(|_| may_pass()) {
        decoder.decode(&timetable.next_order, timetable.next_direction, &mut next);
        let is_shorter = next.makespan < timetable.makespan;
        if next.makespan <= timetable.makespan {
            std::mem::swap(&mut timetable, &mut next);
        }
        if !is_shorter {
            break;
        }
    }
    timetable
}
