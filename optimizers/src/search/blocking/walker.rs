//! Annealing, in which a move takes up to three routes out and puts them back one by one.

use std::ops::RangeInclusive;

use lotstream_engine::Time;
use lotstream_engine::internal::Table;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::graph::Graph;
use super::insertion::{Demands, Inserter};
use super::model::ChainId;
use crate::random::Random;
use crate::search::allowance::Allowance;

const MOST_TAKEN_OUT: usize = 3;
/// The share of moves that take routes which are in the shop together, and keep them near that time.
/// The other moves take any routes, and may put them anywhere.
const LOCAL_MOVES: f64 = 0.6;
/// How near in time that is, in mean lengths of an operation.
const NEARNESS: f64 = 4.0;
/// The share of moves whose first route may not go back where it was, which is most often its best place.
const FORCED_MOVES: f64 = 0.8;
/// A move costs about as much as so many passes over the graph.
const PASSES_OF_A_MOVE: usize = 20;

/// When a sublot enters the shop and when it leaves.
#[derive(Clone, Copy)]
struct Visit {
    from: Time,
    to: Time,
}

impl Visit {
    fn middle(self) -> f64 {
        (self.from + self.to).ticks() as f64 / 2.0
    }
}

#[derive(Clone)]
pub(super) struct Walker<'a> {
    current: Graph<'a>,
    pub makespan: Time,
    visits: Table<ChainId, Visit>,
    pub best: Graph<'a>,
    pub best_makespan: Time,
    /// Between moves, a copy of the current plan.
    trial: Graph<'a>,
    inserter: Inserter,
    /// The routes of the present move, in the order in which they go back, with the keys that chose them.
    chosen: Vec<(f64, ChainId)>,
    /// In ticks.
    reach: f64,
}

impl<'a> Walker<'a> {
    /// `None` if the graph holds a deadlock.
    pub fn new(mut graph: Graph<'a>) -> Option<Walker<'a>> {
        let visits = graph.with_starts(visits)?;
        let makespan = graph.find_tails();
        Some(Walker {
            makespan,
            visits,
            best: graph.clone(),
            best_makespan: makespan,
            trial: graph.clone(),
            inserter: Inserter::new(graph.model),
            chosen: Vec::new(),
            reach: NEARNESS * graph.model.mean_length(),
            current: graph,
        })
    }

    /// Moves until the allowance ends or the makespan is down to `goal`. The temperature is in ticks.
    pub fn walk(&mut self, allowance: &mut Allowance<'_>, temperature: f64, goal: Time, random: &mut Random) {
        while self.best_makespan > goal && allowance.allows(PASSES_OF_A_MOVE * self.current.nodes.len()) {
            // The loss that will be accepted is drawn first, so that it can cut the search for places short.
            let loss = -temperature * libm::log(1.0 - random.random::<f64>());
            let limit = self.makespan + Time::from_ticks(loss as i64 + 1).min(Time::MAX);
            match self.try_move(limit, random) {
                Some(makespan) => self.accept(makespan),
                None => self.trial.copy_from(&self.current),
            }
        }
        if self.best_makespan <= goal {
            allowance.declare_solved();
        }
    }

    /// Returns the trial's makespan, if that is below the limit.
    fn try_move(&mut self, limit: Time, random: &mut Random) -> Option<Time> {
        let window = self.choose(random);
        self.chosen.iter().rev().for_each(|&(_, chain)| self.trial.take_out(chain));
        let mut must_move = self.chosen.len() == 1 || random.random_bool(FORCED_MOVES);
        let mut makespan = self.makespan;
        for &(_, chain) in &self.chosen {
            let demands = Demands { limit, window: window.clone(), must_move };
            makespan = self.inserter.insert(&mut self.trial, chain, demands, random)?;
            must_move = false;
        }
        Some(makespan)
    }

    /// Chooses the routes of a move, and returns when they may start.
    fn choose(&mut self, random: &mut Random) -> RangeInclusive<Time> {
        let count = random.random_range(1..=MOST_TAKEN_OUT.min(self.visits.len()));
        let is_local = random.random_bool(LOCAL_MOVES);
        let centre = self.visits.as_slice()[random.random_range(0..self.visits.len())].middle();
        self.chosen.clear();
        for (chain, visit) in self.visits.entries() {
            let distance = if is_local { (visit.middle() - centre).abs() } else { 0.0 };
            self.chosen.push((distance + self.reach * random.random::<f64>(), chain));
        }
        let by_key = |a: &(f64, ChainId), b: &(f64, ChainId)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
        self.chosen.select_nth_unstable_by(count - 1, by_key);
        self.chosen.truncate(count);
        // The order that the selection leaves may differ between versions of Rust.
        self.chosen.sort_by(by_key);
        self.chosen.shuffle(random);
        if !is_local {
            return Time::ZERO..=Time::NEVER;
        }
        let starts = || self.chosen.iter().map(|&(_, chain)| self.visits[chain].from);
        // The plan closes up when routes are taken out, so the window reaches further back than ahead.
        let earliest = starts().fold(Time::NEVER, Time::min) - Time::from_ticks((1.25 * self.reach) as i64);
        let latest = starts().fold(Time::ZERO, Time::max) + Time::from_ticks((0.5 * self.reach) as i64);
        earliest..=latest
    }

    fn accept(&mut self, makespan: Time) {
        let visits = self.trial.with_starts(visits);
        debug_assert!(visits.is_some(), "an insertion must not cause a deadlock");
        let Some(visits) = visits else { return self.trial.copy_from(&self.current) };
        debug_assert_eq!(visits.iter().map(|visit| visit.to).max(), Some(makespan));
        self.visits = visits;
        self.current.copy_from(&self.trial);
        self.makespan = makespan;
        if makespan < self.best_makespan {
            self.best.copy_from(&self.current);
            self.best_makespan = makespan;
        }
    }
}

/// The graph must have its starts.
fn visits(graph: &Graph<'_>) -> Table<ChainId, Visit> {
    let chains = graph.model.chains.iter();
    chains.map(|chain| Visit { from: graph.nodes[chain.start].start, to: graph.ready(chain.end) }).collect()
}
