//! A part of a checked shop.

use crate::model::ids::{Id, Ids, PartId, ProductId, StepId};
use crate::model::spec::Kitting;
use crate::model::split::{LotLimits, Split};
use crate::model::time::Time;

/// A part of a [`Shop`](crate::Shop).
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
}

/// An edge of a kit: the pieces that it needs, and where they come from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Component {
    pub parts: Ids<PartId>,
    pub quantity: u32,
}

impl Part {
    /// Its name, which is unique in its product.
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
        self.steps.len()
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
