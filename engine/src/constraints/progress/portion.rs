//! What the reports come to.

use rustc_hash::FxHashMap;

use crate::model::outline::StepRef;
use crate::model::time::Time;

/// Pieces of one part that stand at the same point of its route.
#[derive(Clone, Debug)]
pub struct Portion {
    pub quantity: u32,
    /// The steps that they have finished.
    pub steps_done: usize,
    /// When they finished the last of those, if that was reported.
    pub since: Option<Time>,
    /// Their next steps whose unit and order are fixed. With any, they are one sublot.
    pub commitments: Vec<Commitment>,
    /// How many sublots have been frozen out of them, which count toward `max_sublots`.
    pub sublots_taken: u32,
}

impl Portion {
    pub fn waiting(quantity: u32, steps_done: usize, since: Option<Time>) -> Portion {
        Portion { quantity, steps_done, since, commitments: Vec::new(), sublots_taken: 0 }
    }

    pub fn is_running(&self) -> bool {
        self.commitments.first().is_some_and(|first| first.left.is_some())
    }

    /// Whether they have taken their components.
    pub fn has_started(&self) -> bool {
        self.steps_done > 0 || self.is_running()
    }
}

/// An operation that is running or frozen.
#[derive(Clone, Copy, Debug)]
pub struct Commitment {
    /// The position of its machine among the step's choices.
    pub choice: usize,
    /// Among that machine's, from 0.
    pub unit: usize,
    /// Its place among all commitments. Running ones come first.
    pub rank: usize,
    /// The working time until it ends, if it is running.
    pub left: Option<Time>,
    pub joins_load: bool,
}

/// A unit that is set up for a step.
#[derive(Clone, Copy, Debug)]
pub struct SetUp {
    pub machine: usize,
    pub unit: usize,
    pub step: StepRef,
}

#[derive(Debug, Default)]
pub struct Standing {
    /// The most advanced first. A part that is not here is untouched, and one with no portions has
    /// gone into its subassembly.
    pub portions: FxHashMap<usize, Vec<Portion>>,
    pub set_up: Vec<SetUp>,
    /// The frozen operations that cannot be kept, by their position in the list, and why.
    pub released: Vec<(usize, String)>,
}
