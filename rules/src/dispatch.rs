//! The built-in dispatch rules.

use lotstream_engine::{Bounds, Candidate, Measures, Priority, Ranking, Rule, Shop};

use crate::due_dates::{
    ApparentTardinessCost, CostOverTime, CriticalRatio, ModifiedOperationDueDate, OrderTardinessCost, if_due,
    latest_start, slack,
};

/// A rule whose priorities stay as they are while an operation waits.
struct Fixed<P>(P);

impl<P: Fn(&Candidate<'_>) -> Priority + Send + Sync> Rule for Fixed<P> {
    #[inline(always)]
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        self.0(candidate)
    }

    fn ranking(&self, _: &Shop) -> Ranking {
        Ranking::Fixed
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
    Fixed(priority)
}

/// The default rule. It has bounds as well, since a shop with resources or buffers cannot keep its queues in groups.
struct TotalWorkRemaining;

impl Rule for TotalWorkRemaining {
    #[inline(always)]
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        Priority::least(candidate.product_work_left()).then(most_work_left(candidate))
    }

    fn ranking(&self, _: &Shop) -> Ranking {
        Ranking::ByProduct
    }

    #[inline(always)]
    fn fixed_priority(&self, candidate: &Candidate<'_>) -> Priority {
        most_work_left(candidate)
    }

    fn bounds(&self) -> Option<&dyn Bounds> {
        Some(self)
    }
}

impl Bounds for TotalWorkRemaining {
    fn measures(&self, candidate: &Candidate<'_>) -> Measures {
        let priority = self.priority(candidate);
        [priority.value(), priority.tie_break(), 0.0]
    }

    fn at_best(&self, &[value, tie_break, _]: &Measures, _: &Candidate<'_>) -> Priority {
        Priority::least(value).then(Priority::least(tie_break))
    }

    fn follow_product(&self) -> bool {
        true
    }
}

fn most_work_left(candidate: &Candidate<'_>) -> Priority {
    Priority::most(candidate.work_left())
}

fn all_equal(_: &Candidate<'_>) -> Priority {
    Priority::least(0)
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
        .add("twkr", "least work left in the whole product; then as mwkr", TotalWorkRemaining)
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
        .add("cr", "least critical ratio: (due − now) / work to the finished product", CriticalRatio)
        .add("mod", "earliest modified operation due date", ModifiedOperationDueDate)
        .add("atc", "highest apparent tardiness cost", ApparentTardinessCost)
        .add("covert", "highest expected tardiness cost over run time", CostOverTime)
        .add("order-atc", "highest apparent tardiness cost of the whole product, with setups", OrderTardinessCost);
}
