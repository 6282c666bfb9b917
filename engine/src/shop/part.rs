//! A part of a checked shop.

use crate::model::amount::Amount;
use crate::model::ids::{Id, Ids, MachineId, PartId, ProductId, StepId};
use crate::model::spec::Kitting;
use crate::model::split::{LotLimits, Split};
use crate::model::time::Time;

/// A part of a [`Shop`](crate::Shop).
///
/// Where work is under way, each portion of a part's pieces that stand together is a `Part` of its
/// own. They have the same name, and follow each other with the most advanced first. Components that
/// have all gone into their subassembly are left out.
#[derive(Debug)]
pub struct Part {
    pub(crate) name: String,
    pub(crate) product: ProductId,
    pub(crate) parent: Option<PartId>,
    /// What its kit holds. Empty unless it waits for one.
    pub(crate) components: Vec<Component>,
    pub(crate) kitting: Kitting,
    pub(crate) steps: Ids<StepId>,
    /// Along its route, up to the last step that has a name.
    pub(crate) step_names: Vec<Option<String>>,
    /// It is not there before this, nor before its job's release.
    pub(crate) release: Time,
    pub(crate) split: Split,
    pub(crate) limits: LotLimits,
    pub(crate) most_sublots: u32,
    /// What one piece takes of a batch machine.
    pub(crate) space: Amount,
    pub(crate) origin: Origin,
    /// When its pieces finished their previous step, if that was reported.
    pub(crate) since: Option<Time>,
    /// The machine in whose buffer its pieces are when the plan begins.
    pub(crate) stands_behind: Option<MachineId>,
}

/// How a portion stands to the part of the description.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    /// The part's position among those of the description, in file order.
    pub index: usize,
    /// The number of steps in the routes before it there, which identifies its draws.
    pub steps_before: usize,
    /// The part's whole quantity.
    pub quantity: u32,
    /// The pieces in the portions before this one.
    pub pieces_before: u32,
    /// The steps that this portion has finished.
    pub steps_done: usize,
    pub is_running: bool,
}

/// An edge of a kit: the pieces that it needs, and where they come from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Component {
    pub parts: Ids<PartId>,
    pub quantity: u32,
}

impl Part {
    /// Its name, which only its other portions share in its product.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its product, as an index into [`Shop::products`](crate::Shop::products).
    #[inline]
    pub fn product(&self) -> usize {
        self.product.index()
    }

    /// The subassembly that it goes into, as an index into [`Shop::parts`](crate::Shop::parts).
    pub fn parent(&self) -> Option<usize> {
        self.parent.map(Id::index)
    }

    /// Its number of pieces.
    #[inline]
    pub fn quantity(&self) -> u32 {
        self.limits.quantity
    }

    /// The length of its route: 0 for pieces that are bought or in stock.
    #[inline]
    pub fn step_count(&self) -> usize {
        self.origin.steps_done + self.steps.len()
    }

    /// How many steps of its route its pieces have finished before the plan begins.
    pub fn steps_done(&self) -> usize {
        self.origin.steps_done
    }

    /// Whether its pieces are on a machine when the plan begins.
    pub fn is_running(&self) -> bool {
        self.origin.is_running
    }

    /// Whether it has the last of its part's pieces.
    pub(crate) fn is_last_portion(&self) -> bool {
        self.origin.pieces_before + self.quantity() == self.origin.quantity
    }

    /// What the shop calls a step of its route, counted from 0.
    pub fn step_name(&self, step: usize) -> Option<&str> {
        self.step_names.get(step)?.as_deref()
    }

    /// The fewest pieces in a sublot.
    pub fn min_sublot(&self) -> u32 {
        self.limits.min_sublot
    }

    /// The most pieces in a sublot: its quantity, unless something limits the size.
    pub fn max_size(&self) -> u32 {
        self.limits.largest_sublot()
    }

    /// The most sublots that an optimizer may choose. Without `max_sublots` that is 10, or more where
    /// the part's own split has more, or more units can do one of its steps.
    pub fn most_sublots(&self) -> u32 {
        self.most_sublots
    }

    #[doc(hidden)]
    pub fn fewest_sublots(&self) -> u32 {
        self.limits.fewest_sublots()
    }

    #[doc(hidden)]
    pub fn release(&self) -> Time {
        self.release
    }

    /// What one piece takes of a batch machine.
    #[doc(hidden)]
    pub fn space(&self) -> f64 {
        self.space.as_f64()
    }

    #[doc(hidden)]
    pub fn kitting(&self) -> Kitting {
        self.kitting
    }

    /// The steps that it has to do.
    #[doc(hidden)]
    #[inline]
    pub fn steps(&self) -> Ids<StepId> {
        self.steps
    }
}
