//! Runs one walker in each lane, cools them round by round, and has the engine replay what they find.

use lotstream_engine::{Objective, Turn};
use rand::RngExt;

use super::fit;
use super::graph::Graph;
use super::model::Model;
use super::walker::Walker;
use crate::random::seeded;
use crate::search::context::Context;
use crate::search::energy::follow_leaders;
use crate::search::plan::{Draft, Plan};
use crate::search::routes::{self, Route};

const ROUNDS: f64 = 200.0;
/// After so many rounds, the worse half of the walkers go on from where the better half stand.
const ROUNDS_APART: usize = 25;
/// The temperatures at the start and the end of a cooling, in mean lengths of an operation.
const HOT: f64 = 0.55;
const COLD: f64 = 0.16;
/// With fewer moves than this for each route, a walker could not win back what the full heat costs.
const MOVES_FOR_FULL_HEAT: f64 = 1000.0;
const NANOSECONDS_A_STAY: f64 = 100.0;

/// Improves the makespan of `best` under its splits, or does nothing if this search does not fit the shop.
pub(in crate::search) fn improve(context: &mut Context<'_>, best: &mut Plan) {
    let until = routes::share_of_budget(context, best, true);
    let Some(routes) = routes::if_fit(context, best, until, fit::routes) else { return };
    let model = Model::new(context.task.shop.tables(), &routes);
    let Some(walker) = first_walker(&model, &routes, &best.order) else { return };

    let from = context.spent();
    let lanes = context.pace.lanes();
    let moves = context.pace.expected_moves(NANOSECONDS_A_STAY * model.stays.len() as f64) * (until - from);
    let cooling = Cooling::new(&model, moves / lanes as f64);
    let goal = context.bound.makespan();
    let mut walkers = vec![walker; lanes];
    let mut rounds = 0;
    while context.goes_on(best, until) {
        let temperature = cooling.temperature((context.spent() - from) / (until - from));
        let allowance = context.allowance((until - from) / ROUNDS, until);
        let jobs = walkers.iter_mut().map(|walker| (walker, context.random.random())).collect();
        let results = context.workers.map(&context.simulators, jobs, |simulator, (walker, seed)| {
            let mut allowance = allowance;
            let best_before = walker.best_makespan;
            walker.walk(&mut allowance, temperature, goal, &mut seeded(seed));
            let order = if walker.best_makespan < best_before { walker.best.order() } else { None };
            let draft = order.map(|order| Draft { splits: best.splits.clone(), order });
            (draft.and_then(|draft| draft.replay(simulator, Objective::Makespan)), allowance.made.max(1))
        });
        let moves = results.iter().map(|&(_, moves)| moves).sum();
        results.into_iter().filter_map(|(plan, _)| plan).for_each(|plan| best.keep_better(plan));
        context.end_round(moves, best, std::iter::empty());
        rounds += 1;
        if rounds % ROUNDS_APART == 0 {
            walkers.sort_by_key(|walker| walker.makespan);
            follow_leaders(&mut walkers);
        }
    }
}

/// Starts from the engine's order. Operations that take no time can make that a deadlock here, and
/// then it starts with one route after the other.
fn first_walker<'a>(model: &'a Model, routes: &[Route], order: &[Turn]) -> Option<Walker<'a>> {
    let stays = routes::operations_of(routes, order).into_iter().map(|operation| model.operations[operation]);
    let as_given = stays.zip(order).map(|(stay, &turn)| (stay, model.seat_named(stay, turn)));
    let one_by_one = model.operations.iter().map(|&stay| (stay, model.stays[stay].seats.start));
    Walker::new(Graph::new(model, as_given)).or_else(|| Walker::new(Graph::new(model, one_by_one)))
}

struct Cooling {
    /// The ticks that a temperature of 1 stands for.
    scale: f64,
    repeats: f64,
}

impl Cooling {
    /// For a walker that will make so many moves.
    fn new(model: &Model, moves: f64) -> Cooling {
        let routes = model.chains.len() as f64;
        let heat = (moves / routes / MOVES_FOR_FULL_HEAT).sqrt().min(1.0);
        // A small shop settles long before the budget ends, and gains more from several coolings than from one.
        let moves_to_settle = 50.0 * routes * routes * routes;
        Cooling { scale: heat * model.mean_length(), repeats: (moves / moves_to_settle).clamp(1.0, 20.0).floor() }
    }

    /// `progress` is the share of the stage that is done.
    fn temperature(&self, progress: f64) -> f64 {
        self.scale * HOT * libm::pow(COLD / HOT, (progress * self.repeats).fract())
    }
}
