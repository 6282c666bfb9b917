//! The built-in dispatch rules.

use lotstream_engine::{Candidate, Priority, Ranking, Rule, Shop};

/// A rule from plain functions.
#[derive(Clone, Copy)]
struct Plain<P, R>(P, R);

impl<P, R> Rule for Plain<P, R>
where
    P: Fn(&Candidate<'_>) -> Priority + Send + Sync,
    R: Fn(&Shop) -> Ranking + Send + Sync,
{
    #[inline(always)]
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        self.0(candidate)
    }

    fn ranking(&self, shop: &Shop) -> Ranking {
        self.1(shop)
    }
}

/// A rule whose priorities move together within a queue or a group of it, which the second function orders.
struct Grouped<P, G>(Ranking, P, G);

impl<P, G> Rule for Grouped<P, G>
where
    P: Fn(&Candidate<'_>) -> Priority + Send + Sync,
    G: Fn(&Candidate<'_>) -> Priority + Send + Sync,
{
    #[inline(always)]
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        self.1(candidate)
    }

    fn ranking(&self, _: &Shop) -> Ranking {
        self.0
    }

    #[inline(always)]
    fn fixed_priority(&self, candidate: &Candidate<'_>) -> Priority {
        self.2(candidate)
    }
}

fn fixed(priority: impl Fn(&Candidate<'_>) -> Priority + Send + Sync) -> impl Rule {
    Plain(priority, |_: &Shop| Ranking::Fixed)
}

/// For rules that read the clock only for products with a due date.
fn against_the_clock(priority: impl Fn(&Candidate<'_>) -> Priority + Send + Sync) -> impl Rule {
    Plain(priority, |shop: &Shop| if shop.has_due_dates() { Ranking::Changing } else { Ranking::Fixed })
}

fn most_work_left(candidate: &Candidate<'_>) -> Priority {
    Priority::most(candidate.work_left())
}

fn all_equal(_: &Candidate<'_>) -> Priority {
    Priority::least(0)
}

fn twkr(candidate: &Candidate<'_>) -> Priority {
    Priority::least(candidate.product_work_left()).then(most_work_left(candidate))
}

fn mtwkr(candidate: &Candidate<'_>) -> Priority {
    Priority::most(candidate.product_work_left()).then(most_work_left(candidate))
}

fn winq(candidate: &Candidate<'_>) -> Priority {
    Priority::least(candidate.work_in_next_queue())
}

fn pt_npt(candidate: &Candidate<'_>) -> Priority {
    Priority::least(candidate.run_time() + candidate.run_time() + candidate.next_run_time())
}

#[inline(always)]
fn pt_winq_npt(candidate: &Candidate<'_>) -> Priority {
    Priority::least(
        candidate.run_time() + candidate.run_time() + candidate.work_in_next_queue() + candidate.next_run_time(),
    )
}

fn least_setup(candidate: &Candidate<'_>) -> Priority {
    Priority::least(candidate.setup())
}

fn ect(candidate: &Candidate<'_>) -> Priority {
    Priority::least(candidate.product_path_left())
}

/// A product without a due date goes last.
fn if_due(value: Option<impl Into<f64>>) -> Priority {
    Priority::least(value.map_or(f64::INFINITY, Into::into))
}

fn slack(candidate: &Candidate<'_>) -> Priority {
    if_due(candidate.due().map(|due| due - candidate.now() - candidate.path_left()))
}

/// The slack without the clock, which is the same for the whole queue.
fn latest_start(candidate: &Candidate<'_>) -> Priority {
    if_due(candidate.due().map(|due| due - candidate.path_left()))
}

fn critical_ratio(candidate: &Candidate<'_>) -> Priority {
    if_due(candidate.due().map(|due| (due - candidate.now()).as_f64() / candidate.path_left().as_f64().max(1e-6)))
}

/// The operation's own due date divides the product's allowance in proportion to the work.
fn modified_operation_due_date(candidate: &Candidate<'_>) -> Priority {
    if_due(candidate.due().map(|due| {
        let whole_path = (candidate.route_work() - candidate.work_left() + candidate.path_left()).as_f64();
        let done_after = (candidate.route_work() - candidate.work_left() + candidate.run_time()).as_f64();
        let share = if done_after < whole_path { done_after / whole_path } else { 1.0 };
        let operation_due = candidate.release().as_f64() + (due - candidate.release()).as_f64() * share;
        operation_due.max((candidate.now() + candidate.run_time()).as_f64())
    }))
}

/// Ranks by the logarithm of the index, which keeps apart the jobs whose index would underflow.
#[inline(always)]
fn apparent_tardiness_cost(candidate: &Candidate<'_>) -> Priority {
    const LOOK_AHEAD: f64 = 3.0;
    const WAIT_PER_WORK: f64 = 2.0;
    let run = candidate.run_time().as_f64().max(1e-6);
    let by_weight = Priority::most(candidate.weight() / run);
    let Some(due) = candidate.due() else { return Priority::least(f64::INFINITY).then(by_weight) };
    let after = (candidate.path_left().as_f64() - run).max(0.0);
    let slack = (due - candidate.now()).as_f64() - run - (1.0 + WAIT_PER_WORK) * after;
    let mean_run = (candidate.queue_work().as_f64() / f64::from(candidate.queue_length())).max(1e-6);
    Priority::least(slack.max(0.0) / (LOOK_AHEAD * mean_run) - libm::log(candidate.weight() / run)).then(by_weight)
}

/// The same idea for whole products, whose parts then move together. The time to spare and the setup
/// are counted in the queue's mean run times, so the rule works in any unit of time.
fn order_tardiness_cost(candidate: &Candidate<'_>) -> Priority {
    const LOOK_AHEAD: f64 = 20.0;
    const WAIT_PER_WORK: f64 = 1.0;
    const OWN_RUN_WEIGHT: f64 = 3.0;
    const SETUP_WEIGHT: f64 = 0.5;
    let work = (candidate.product_work_left().as_f64() + OWN_RUN_WEIGHT * candidate.run_time().as_f64()).max(1e-6);
    let mean_run = (candidate.queue_work().as_f64() / f64::from(candidate.queue_length())).max(1e-6);
    let once_late = libm::log(work / candidate.weight()) + SETUP_WEIGHT * candidate.setup().as_f64() / mean_run;
    let cost = candidate.due().map(|due| {
        let slack = (due - candidate.now()).as_f64() - (1.0 + WAIT_PER_WORK) * candidate.product_path_left().as_f64();
        once_late + slack.max(0.0) / (LOOK_AHEAD * mean_run)
    });
    if_due(cost).then(Priority::least(once_late))
}

/// Has a long function compiled into the queue's own call, so that the unused keys of its priority fall away.
macro_rules! inlined {
    ($priority:ident) => {
        std::convert::identity(
            #[inline(always)]
            |candidate: &Candidate<'_>| $priority(candidate),
        )
    };
}

pub(crate) fn register(rules: &mut crate::Registry) {
    use Ranking::{ByNextMachine, ByProduct, BySetup};
    rules
        .add("twkr", "least work left in the whole product; then as mwkr", Grouped(ByProduct, twkr, most_work_left))
        .add("mtwkr", "most work left in the whole product; then as mwkr", Grouped(ByProduct, mtwkr, most_work_left))
        .add("mwkr", "most work left in the sublot", fixed(most_work_left))
        .add("lwkr", "least work left in the sublot", fixed(|c| Priority::least(c.work_left())))
        .add("spt", "shortest run time", fixed(|c| Priority::least(c.run_time())))
        .add("lpt", "longest run time", fixed(|c| Priority::most(c.run_time())))
        .add("fifo", "earliest arrival in this queue", fixed(|c| Priority::least(c.arrived())))
        .add("random", "a seeded draw", fixed(|c| Priority::least(c.random())))
        .add("mopnr", "most steps left in the sublot", fixed(|c| Priority::most(c.steps_left())))
        .add("winq", "least work in the queue of the next step", Grouped(ByNextMachine, winq, all_equal))
        .add(
            "pt-winq-npt",
            "least 2 × run time + winq + next run time",
            Grouped(ByNextMachine, inlined!(pt_winq_npt), pt_npt),
        )
        .add("least-setup", "shortest setup as the machine stands", Grouped(BySetup, least_setup, all_equal))
        .add("ect", "earliest completion of the product, by its longest path left", Grouped(ByProduct, ect, all_equal))
        .add("edd", "earliest due date", fixed(|c| if_due(c.due())))
        .add(
            "slack",
            "least time to spare: due − now − work to the finished product",
            Grouped(Ranking::Fixed, slack, latest_start),
        )
        .add(
            "cr",
            "least critical ratio: (due − now) / work to the finished product",
            against_the_clock(critical_ratio),
        )
        .add("mod", "earliest modified operation due date", against_the_clock(modified_operation_due_date))
        .add("atc", "highest apparent tardiness cost", against_the_clock(inlined!(apparent_tardiness_cost)))
        .add("order-atc", "highest apparent tardiness cost of the whole product, with setups", order_tardiness_cost);
}
