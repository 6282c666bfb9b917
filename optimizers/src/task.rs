//! What an optimizer is asked to do.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use lotstream_engine::{LowerBound, Objective, Routing, Rule, SavedPlan, Shop, Simulator, Splits, Time, UnknownName};
use lotstream_rules::Registry;

/// Which splits an optimizer may choose.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lots {
    /// Any number of sublots of any sizes, within each part's limits. The paper's VS.
    #[default]
    Variable,
    /// Any number of equal sublots for each part. The paper's ES.
    Equal,
    /// No splitting. The paper's NS.
    None,
    /// The scenario's own splits.
    Given,
}

impl Lots {
    /// Every strategy.
    pub const ALL: &[Lots] = &[Lots::Variable, Lots::Equal, Lots::None, Lots::Given];

    /// The name on the command line and in results.
    pub fn name(self) -> &'static str {
        match self {
            Lots::Variable => "variable",
            Lots::Equal => "equal",
            Lots::None => "none",
            Lots::Given => "given",
        }
    }
}

impl fmt::Display for Lots {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Lots {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Lots, UnknownName> {
        UnknownName::find("lot strategy", name, Lots::ALL, Lots::name)
    }
}

/// When to stop: at the first limit reached. With no limit, each method has its own default.
///
/// Without a time limit, a seed gives the same schedule on any machine and any number of threads.
/// The search does so with a time limit too, if its iterations run out well before it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Budget {
    /// Wall-clock time.
    pub time_limit: Option<Duration>,
    /// Generations for a genetic algorithm, and moves for the search.
    pub iterations: Option<u64>,
    /// Schedules evaluated. For the search, each move counts as one.
    pub evaluations: Option<u64>,
    /// Whether the search may end before its time limit, once more time is unlikely to help.
    /// With no limit at all, it may anyway.
    pub stops_early: bool,
    /// Set this from anywhere to stop with the best so far.
    pub interrupt: Arc<AtomicBool>,
}

impl Budget {
    /// So much time.
    pub fn time(limit: Duration) -> Budget {
        Budget { time_limit: Some(limit), ..Budget::default() }
    }

    /// So many iterations.
    pub fn iterations(iterations: u64) -> Budget {
        Budget { iterations: Some(iterations), ..Budget::default() }
    }

    pub(crate) fn is_unlimited(&self) -> bool {
        self.time_limit.is_none() && self.iterations.is_none() && self.evaluations.is_none()
    }
}

/// A shop, and the terms on which to optimize it. Optimizers work with planned times.
#[derive(Clone)]
#[non_exhaustive]
pub struct Task {
    /// The shop.
    pub shop: Shop,
    /// What to minimize.
    pub objective: Objective,
    /// What to minimize next, in turn, among plans that are no worse by the objectives before. Only for the search.
    pub then: Vec<Objective>,
    /// How long before its due time each product should be complete. The due times themselves come first,
    /// so a margin is never bought with lateness. Only for the search.
    pub margin: Time,
    /// Which splits may be chosen.
    pub lots: Lots,
    /// When to stop.
    pub budget: Budget,
    /// Seeds every draw.
    pub seed: u64,
    /// How many threads to use. `None` means one for each core.
    pub threads: Option<usize>,
    /// The rule under which `hybrid` simulates, in place of `twkr`. The search adds it to those that it starts from.
    pub rule: Option<Arc<dyn Rule>>,
    /// How simulations route, in place of by earliest expected finish.
    pub routing: Option<Arc<dyn Routing>>,
    /// A plan to start from. Among equally good plans, the search then takes the one that moves least.
    /// To count its work so far as done, or to freeze some of it, take the shop from [`SavedPlan::carry_on`].
    pub previous: Option<Arc<SavedPlan>>,
    /// How much it counts that jobs end later than in the previous plan, beside the objective: usually 1.
    #[doc(hidden)]
    pub calm: f64,
}

impl Task {
    /// The least makespan over variable lots, with seed 0, on all cores.
    pub fn new(shop: &Shop) -> Task {
        Task {
            shop: shop.clone(),
            objective: Objective::default(),
            then: Vec::new(),
            margin: Time::ZERO,
            lots: Lots::default(),
            budget: Budget::default(),
            seed: 0,
            threads: None,
            rule: None,
            routing: None,
            previous: None,
            calm: 1.0,
        }
    }

    /// What no schedule that this task allows can beat.
    pub fn lower_bound(&self) -> LowerBound {
        match self.lots {
            Lots::Variable | Lots::Equal => LowerBound::for_any_split(&self.shop),
            Lots::None => LowerBound::for_splits(&self.shop, &Splits::whole(&self.shop), None),
            Lots::Given => LowerBound::for_splits(&self.shop, &Splits::given(&self.shop), None),
        }
    }

    pub(crate) fn simulator(&self) -> Simulator {
        let mut simulator = Simulator::new(&self.shop);
        simulator.set_planned(self.seed);
        if let Some(routing) = &self.routing {
            simulator.set_routing(Arc::clone(routing));
        }
        simulator
    }
}

/// The rule under which `run` simulates unless it is given another.
pub(crate) fn default_rule() -> Arc<dyn Rule> {
    Registry::new().rule(Registry::DEFAULT_RULE).expect("the default rule is built in")
}
