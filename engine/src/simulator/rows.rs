//! The rows of one run. A job is one arrival of a product, and a lot is one part of one job.
//! Jobs, lots and sublots are numbered in file order, so a smaller number wins a tie. That number is also
//! their row, unless only the live jobs are kept.

use std::cell::Cell;

use crate::constraints::setups::SetupClass;
use crate::model::ids::{Id, Ids, JobId, KitId, LotId, NeedId, PartId, PlacementId, ProductId, StepId, SublotId};
use crate::model::objective::{Completion, Weight};
use crate::model::spec::Kitting;
use crate::model::time::Time;

/// A sublot. At most one of its operations is in V, so it stands for that one in queues and events.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sublot {
    /// The first step that is not done.
    pub(crate) step: StepId,
    /// All that it has to do.
    pub steps: Ids<StepId>,
    /// Its pieces.
    pub quantity: u32,
    /// When it reached `step`, or its kit.
    pub(crate) ready: Time,
    pub(crate) work_left: Time,
    pub(crate) route_work: Time,
    /// Its lot.
    pub lot: LotId,
    /// Its job.
    pub job: JobId,
    /// Its pieces and those of its part's sublots before it.
    pub pieces_so_far: u32,
    /// Its latest operation or, before the first, the one that completed its kit.
    pub(crate) last: Option<PlacementId>,
    /// Among all sublots in file order.
    pub(crate) number: u32,
    /// Among the machines of `step`, the one that it waits for.
    pub(crate) choice: u16,
    /// Whether `step` is in V.
    pub(crate) may_start: bool,
}

impl Sublot {
    #[inline(always)]
    pub(crate) fn is_finished(&self) -> bool {
        self.step == self.steps.end
    }

    #[inline(always)]
    pub(crate) fn delivery(&self) -> Delivery {
        Delivery { time: self.ready, by: self.last }
    }
}

/// A sublot's row, in an integer that sorts by file order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ticket(pub u64);

impl Ticket {
    #[inline(always)]
    pub fn new(id: SublotId, sublot: &Sublot) -> Ticket {
        Ticket(u64::from(sublot.number) << 32 | id.index() as u64)
    }

    #[inline(always)]
    pub fn sublot(self) -> SublotId {
        SublotId::new(self.0 as u32 as usize)
    }
}

/// One part of one job.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lot {
    /// The part.
    pub part: PartId,
    /// The job.
    pub job: JobId,
    /// That job's number in file order.
    pub(crate) job_number: u32,
    /// The kit that it waits for, if it is a subassembly.
    pub kit: Option<KitId>,
    /// The need that its pieces meet.
    pub feeds: NeedId,
    /// Its sublots, under the present splits.
    pub sublots: Ids<SublotId>,
    /// The sublot that its part's numbers begin at, which may be in an earlier portion.
    pub(crate) numbered_from: SublotId,
    /// The steps of its route that were done before the plan began.
    pub(crate) steps_done: u32,
    /// The run time of the subassemblies above it, and the assembly time.
    pub(crate) downstream: Time,
}

/// Pieces that reached a kit.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Delivery {
    pub time: Time,
    /// The last operation on them, if they had any and operations are being recorded.
    pub by: Option<PlacementId>,
}

/// An edge from a component to the kit that it goes into.
#[derive(Clone, Copy, Debug, Default)]
pub struct Need {
    /// The kit.
    pub kit: KitId,
    /// Where the pieces come from.
    pub lots: Ids<LotId>,
    /// How many are needed in all.
    pub quantity: u32,
    pub(crate) pieces_there: u32,
    pub(crate) deliveries: u32,
}

/// What a subassembly or a product must have before it can begin.
#[derive(Clone, Copy, Debug, Default)]
pub struct Kit {
    /// One for each component.
    pub needs: Ids<NeedId>,
    /// The lots that wait for it. There are none for a product's own kit.
    pub lots: Ids<LotId>,
    /// The pieces that are made from it.
    pub quantity: u32,
    /// Whether its sublots wait for all of it.
    pub kitting: Kitting,
    /// How many of its needs are not fully met.
    pub(crate) missing: u32,
    pub(crate) latest: Delivery,
    /// In a simulation: how many waiting sublots it has released, and how many of the next one's
    /// needs are known to be met.
    pub(crate) released: u32,
    pub(crate) known_met: u32,
}

impl Kit {
    /// The pieces of a need that a sublot and those before it take.
    pub fn share(&self, need: &Need, sublot: &Sublot) -> u32 {
        match self.kitting {
            Kitting::Whole => need.quantity,
            Kitting::PerSublot => {
                (u64::from(sublot.pieces_so_far) * u64::from(need.quantity)).div_ceil(self.quantity.into()) as u32
            }
        }
    }
}

/// One arrival of a product.
#[derive(Clone, Debug, Default)]
pub struct JobRow {
    /// The product.
    pub product: ProductId,
    /// Its lots, at all depths.
    pub lots: Ids<LotId>,
    /// Their sublots.
    pub sublots: Ids<SublotId>,
    /// The kit that its assembly waits for.
    pub kit: KitId,
    /// When it is released.
    pub release: Time,
    /// When it is due.
    pub due: Option<Time>,
    /// When its kit was complete in the last run.
    pub kitted: Time,
    /// When its assembly ended in the last run.
    pub completed: Time,
    pub(crate) weight: Weight,
    pub(crate) work: Time,
    pub(crate) work_left: Time,
    pub(crate) longest_path: Cell<Option<LongestPath>>,
    /// The first of the rows that hold its drawn steps.
    pub(crate) own_steps: Option<StepId>,
    /// Kept only where operations are not recorded.
    pub(crate) setup_time: Time,
}

impl JobRow {
    /// Goes back to before its first operation.
    #[inline]
    pub(crate) fn reset(&mut self) {
        self.work_left = self.work;
        self.longest_path.set(None);
    }

    #[inline]
    pub(crate) fn completion(&self) -> Completion {
        Completion { release: self.release, due: self.due, weight: self.weight, completed: self.completed }
    }
}

/// The most work that any sublot of a job has before it. It holds until that sublot moves on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LongestPath {
    pub work: Time,
    pub sublot: SublotId,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct UnitState {
    /// When its latest operation lets go of it.
    pub free: Time,
    /// The same by planned times, which is all that rules may know.
    pub expected_free: Time,
    /// Work that ends before this meets no gap and no chance.
    pub open_until: Time,
    pub class: SetupClass,
    /// Its latest operation, if operations are being recorded.
    pub last: Option<PlacementId>,
    /// In a simulation: the sublot that it works on.
    pub in_hand: Option<SublotId>,
    /// Idle and in working order, as of the decision being made.
    pub available: bool,
}

impl UnitState {
    pub fn idle(class: SetupClass) -> UnitState {
        UnitState {
            free: Time::ZERO,
            expected_free: Time::ZERO,
            open_until: Time::ZERO,
            class,
            last: None,
            in_hand: None,
            available: true,
        }
    }
}

/// What waits for one machine.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Backlog {
    pub operations: u32,
    pub run: Time,
    /// The setups if the queue were served as it arrived. Only routing reads this and `last_class`.
    pub setup: Time,
    pub last_class: SetupClass,
}

impl Backlog {
    pub const EMPTY: Backlog =
        Backlog { operations: 0, run: Time::ZERO, setup: Time::ZERO, last_class: SetupClass::NONE };
}
