//! The built-in rules that set due times against the clock.
//!
//! The clock reorders their queues, so each also has [`Bounds`]. A bound does the same arithmetic as its
//! priority, on values that are no worse. Rounding never reverses an order, so it holds to the last bit.

use lotstream_engine::{Bounds, Candidate, Measures, Priority, Ranking, Rule, Shop, Time};

/// Stands in for a time of 0 in a divisor.
const INSTANT: f64 = 1e-6;
/// Far more than the share of a sum that its rounding can change.
const ROUNDING: f64 = 1e-12;

/// A product without a due date goes last.
pub(crate) fn if_due(value: Option<impl Into<f64>>) -> Priority {
    Priority::least(value.map_or(f64::INFINITY, Into::into))
}

pub(crate) fn slack(candidate: &Candidate<'_>) -> Priority {
    if_due(candidate.due().map(|due| due - candidate.now() - candidate.path_left()))
}

/// The slack without the clock, which is the same for the whole queue.
pub(crate) fn latest_start(candidate: &Candidate<'_>) -> Priority {
    if_due(candidate.due().map(|due| due - candidate.path_left()))
}

/// A time as a measure, rounded down if at all. No time is infinite.
fn as_measure(time: Option<Time>) -> f64 {
    time.map_or(f64::INFINITY, |time| {
        let measure = time.ticks() as f64;
        if measure as i64 > time.ticks() { measure.next_down() } else { measure }
    })
}

fn as_time(measure: f64) -> Option<Time> {
    measure.is_finite().then(|| Time::from_ticks(measure as i64))
}

/// When so much time is left before the due time, a little early for the sake of rounding.
fn moment_before(due: Option<Time>, lead: f64) -> f64 {
    due.map_or(f64::INFINITY, |due| due.as_f64() - lead - ROUNDING * (due.as_f64().abs() + lead))
}

/// No more than the time until such a moment, and no less than 0.
fn time_until(moment: f64, queue: &Candidate<'_>) -> f64 {
    (moment - queue.now().as_f64() * (1.0 + ROUNDING)).max(0.0)
}

#[inline(always)]
fn mean_run(queue: &Candidate<'_>) -> f64 {
    (queue.queue_work().as_f64() / f64::from(queue.queue_length())).max(INSTANT)
}

#[inline(always)]
fn weight_over_run(candidate: &Candidate<'_>) -> f64 {
    candidate.weight() / candidate.run_time().as_f64().max(INSTANT)
}

/// The methods of a rule that reads the clock only for products with a due date.
macro_rules! against_the_clock {
    () => {
        fn ranking(&self, shop: &Shop) -> Ranking {
            if shop.has_due_dates() { Ranking::Changing } else { Ranking::Fixed }
        }

        fn bounds(&self) -> Option<&dyn Bounds> {
            Some(self)
        }
    };
}

pub(crate) struct CriticalRatio;

impl Rule for CriticalRatio {
    #[inline(always)]
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        let path = || candidate.path_left().as_f64().max(INSTANT);
        if_due(candidate.due().map(|due| (due - candidate.now()).as_f64() / path()))
    }

    against_the_clock!();
}

impl Bounds for CriticalRatio {
    fn measures(&self, candidate: &Candidate<'_>) -> Measures {
        let path = candidate.path_left().as_f64().max(INSTANT);
        [path, -path, as_measure(candidate.due())]
    }

    /// A long path lowers the ratio until the due time, and a short one after it.
    fn at_best(&self, &[shortest, minus_longest, due]: &Measures, queue: &Candidate<'_>) -> Priority {
        let spare = as_time(due).map(|due| (due - queue.now()).as_f64());
        if_due(spare.map(|spare| spare / if spare < 0.0 { shortest } else { -minus_longest }))
    }
}

pub(crate) struct ModifiedOperationDueDate;

/// It divides the product's allowance in proportion to the work.
#[inline(always)]
fn operation_due(candidate: &Candidate<'_>) -> Option<f64> {
    let due = candidate.due()?;
    let whole_path = (candidate.route_work() - candidate.work_left() + candidate.path_left()).as_f64();
    let done_after = (candidate.route_work() - candidate.work_left() + candidate.run_time()).as_f64();
    let share = if done_after < whole_path { done_after / whole_path } else { 1.0 };
    Some(candidate.release().as_f64() + (due - candidate.release()).as_f64() * share)
}

impl Rule for ModifiedOperationDueDate {
    #[inline(always)]
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        if_due(operation_due(candidate).map(|due| due.max((candidate.now() + candidate.run_time()).as_f64())))
    }

    against_the_clock!();
}

impl Bounds for ModifiedOperationDueDate {
    fn measures(&self, candidate: &Candidate<'_>) -> Measures {
        [as_measure(Some(candidate.run_time())), operation_due(candidate).unwrap_or(f64::INFINITY), 0.0]
    }

    fn at_best(&self, &[run, due, _]: &Measures, queue: &Candidate<'_>) -> Priority {
        Priority::least(due.max((queue.now() + as_time(run).unwrap_or_default()).as_f64()))
    }
}

/// Vepsalainen and Morton's ATC. It ranks by the logarithm of the index, which keeps apart the jobs whose
/// index would underflow.
pub(crate) struct ApparentTardinessCost;

impl ApparentTardinessCost {
    const LOOK_AHEAD: f64 = 3.0;
    const WAIT_PER_WORK: f64 = 2.0;

    /// The time that the work after an operation of this length will take, with its waiting.
    #[inline(always)]
    fn lead_after(candidate: &Candidate<'_>, run: f64) -> f64 {
        (1.0 + Self::WAIT_PER_WORK) * (candidate.path_left().as_f64() - run).max(0.0)
    }
}

impl Rule for ApparentTardinessCost {
    #[inline(always)]
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        let run = candidate.run_time().as_f64().max(INSTANT);
        let by_weight = Priority::most(candidate.weight() / run);
        let Some(due) = candidate.due() else { return Priority::least(f64::INFINITY).then(by_weight) };
        let slack = (due - candidate.now()).as_f64() - run - Self::lead_after(candidate, run);
        let delay = slack.max(0.0) / (Self::LOOK_AHEAD * mean_run(candidate));
        Priority::least(delay - libm::log(candidate.weight() / run)).then(by_weight)
    }

    against_the_clock!();
}

impl Bounds for ApparentTardinessCost {
    fn measures(&self, candidate: &Candidate<'_>) -> Measures {
        let run = candidate.run_time().as_f64().max(INSTANT);
        let index = weight_over_run(candidate);
        [-libm::log(index), -index, moment_before(candidate.due(), run + Self::lead_after(candidate, run))]
    }

    fn at_best(&self, &[once_late, tie_break, latest_start]: &Measures, queue: &Candidate<'_>) -> Priority {
        let delay = time_until(latest_start, queue) / (Self::LOOK_AHEAD * mean_run(queue));
        Priority::least(delay + once_late).then(Priority::least(tie_break))
    }
}

/// Carroll's COVERT, weighted, with the two constants of Vepsalainen and Morton.
pub(crate) struct CostOverTime;

impl CostOverTime {
    const LOOK_AHEAD: f64 = 2.0;
    const WAIT_PER_WORK: f64 = 2.0;

    /// The chance of being late is taken to fall in a straight line, from 1 with no slack to 0 with
    /// as much as the longest likely wait.
    #[inline(always)]
    fn rank(index: f64, slack: Option<Time>, path: f64) -> Priority {
        let longest_wait = Self::LOOK_AHEAD * Self::WAIT_PER_WORK * path.max(INSTANT);
        let chance = |slack: Time| (1.0 - slack.as_f64().max(0.0) / longest_wait).max(0.0);
        if_due(slack.map(|slack| 0.0 - index * chance(slack))).then(Priority::most(index))
    }
}

impl Rule for CostOverTime {
    #[inline(always)]
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        let slack = candidate.due().map(|due| due - candidate.path_left() - candidate.now());
        Self::rank(weight_over_run(candidate), slack, candidate.path_left().as_f64())
    }

    against_the_clock!();
}

impl Bounds for CostOverTime {
    fn measures(&self, candidate: &Candidate<'_>) -> Measures {
        let path = candidate.path_left();
        [-weight_over_run(candidate), as_measure(candidate.due().map(|due| due - path)), -path.as_f64()]
    }

    fn at_best(&self, &[minus_index, latest_start, minus_path]: &Measures, queue: &Candidate<'_>) -> Priority {
        Self::rank(-minus_index, as_time(latest_start).map(|start| start - queue.now()), -minus_path)
    }
}

/// The idea of ATC for whole products, whose parts then move together. The time to spare and the setup
/// are counted in the queue's mean run times, so the rule works in any unit of time.
pub(crate) struct OrderTardinessCost;

impl OrderTardinessCost {
    const LOOK_AHEAD: f64 = 20.0;
    const WAIT_PER_WORK: f64 = 1.0;
    const OWN_RUN_WEIGHT: f64 = 3.0;
    const SETUP_WEIGHT: f64 = 0.5;

    fn work_for_weight(candidate: &Candidate<'_>) -> f64 {
        let work = candidate.product_work_left().as_f64() + Self::OWN_RUN_WEIGHT * candidate.run_time().as_f64();
        libm::log(work.max(INSTANT) / candidate.weight())
    }

    fn lead(candidate: &Candidate<'_>) -> f64 {
        (1.0 + Self::WAIT_PER_WORK) * candidate.product_path_left().as_f64()
    }
}

impl Rule for OrderTardinessCost {
    #[inline(always)]
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        let mean_run = mean_run(candidate);
        let once_late = Self::work_for_weight(candidate) + Self::SETUP_WEIGHT * candidate.setup().as_f64() / mean_run;
        let cost = candidate.due().map(|due| {
            let slack = (due - candidate.now()).as_f64() - Self::lead(candidate);
            once_late + slack.max(0.0) / (Self::LOOK_AHEAD * mean_run)
        });
        if_due(cost).then(Priority::least(once_late))
    }

    fn bounds(&self) -> Option<&dyn Bounds> {
        Some(self)
    }
}

impl Bounds for OrderTardinessCost {
    fn measures(&self, candidate: &Candidate<'_>) -> Measures {
        [Self::work_for_weight(candidate), moment_before(candidate.due(), Self::lead(candidate)), 0.0]
    }

    /// As if it needed no setup.
    fn at_best(&self, &[once_late, latest_start, _]: &Measures, queue: &Candidate<'_>) -> Priority {
        let delay = time_until(latest_start, queue) / (Self::LOOK_AHEAD * mean_run(queue));
        Priority::least(once_late + delay).then(Priority::least(once_late))
    }

    fn follow_product(&self) -> bool {
        true
    }
}
