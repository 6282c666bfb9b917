//! Tabu search for another stage, on a shop whose resources the graph leaves out.

use lotstream_engine::{Simulator, Time, Turn};

use super::network::Network;
use super::solution::Solution;
use super::{build, member, tabu};
use crate::random::Random;
use crate::search::allowance::Allowance;
use crate::search::plan::Draft;
use crate::task::Lots;

pub(in crate::search) struct Relaxation {
    blank: Network,
    given: Solution,
}

impl Relaxation {
    /// It keeps the draft's splits.
    pub fn new(simulator: &mut Simulator, draft: &Draft) -> Option<Relaxation> {
        simulator.set_splits(&draft.splits).ok()?;
        let blank = build::network(simulator, Lots::Given);
        Some(Relaxation { given: blank.solution_of(draft), blank })
    }

    /// One run, from the draft or from a random order. Returns the best order, and its makespan on the graph.
    pub fn search(
        &self,
        from_draft: bool,
        allowance: &mut Allowance<'_>,
        goal: Time,
        random: &mut Random,
    ) -> (Vec<Turn>, Time) {
        let mut network = self.blank.clone();
        let start = if from_draft { self.given.clone() } else { member::at_random(&network, &self.given, random) };
        network.load(&start);
        let goal = network.layout.scaled(goal);
        let makespan = tabu::search(&mut network, allowance, goal, true, random).makespan;
        (network.draft().order, Time::from_ticks(i64::from(makespan) * network.layout.scale))
    }
}
