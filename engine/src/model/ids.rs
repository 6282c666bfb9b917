//! Ids that index their own tables and no others.

use std::marker::PhantomData;
use std::num::NonZeroU32;
use std::ops::{Deref, DerefMut, Index, IndexMut, Range};

/// A row number. The limits on a shop's size keep every one within 32 bits.
pub trait Id: Copy + Ord {
    /// The id of a row, from 0.
    fn new(index: usize) -> Self;

    /// Its row, from 0.
    fn index(self) -> usize;

    /// The id so many rows further on.
    #[inline(always)]
    fn plus(self, rows: usize) -> Self {
        Self::new(self.index() + rows)
    }

    /// How many rows it lies after an earlier one.
    #[inline(always)]
    fn since(self, earlier: Self) -> usize {
        self.index() - earlier.index()
    }
}

/// Declares ids. The stages of the search have tables of their own, and use it too.
#[doc(hidden)]
#[macro_export]
macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $crate::internal::Id for $name {
            #[inline(always)]
            fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline(always)]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// A machine, or a group of identical units.
    MachineId,
    /// One unit, among those of all machines.
    UnitId,
    /// A product.
    ProductId,
    /// A part, among those of all products.
    PartId,
    /// A step, among those of all routes.
    StepId,
    /// A machine that can do a step, among those of all steps.
    ChoiceId,
    /// One arrival of a product.
    JobId,
    /// One part of one job.
    LotId,
    /// A sublot, among those of all lots.
    SublotId,
    /// The kit of one subassembly or product of one job.
    KitId,
    /// What one kit needs of one component.
    NeedId,
    /// Operations in one queue whose priorities move together.
    GroupId,
    /// A pool of operators, tools or fixtures.
    ResourceId,
    /// A pin with a time.
    PinId,
}

/// For ids that are mostly used as options. They are stored from 1, so that `None` takes no room.
macro_rules! optional_ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(NonZeroU32);

        impl Id for $name {
            #[inline(always)]
            fn new(index: usize) -> Self {
                Self(NonZeroU32::new(index as u32 + 1).unwrap_or(NonZeroU32::MAX))
            }

            #[inline(always)]
            fn index(self) -> usize {
                self.0.get() as usize - 1
            }
        }
    )*};
}

optional_ids! {
    /// An operation, by the order in which it was placed.
    PlacementId,
    /// A distribution of factors on run times.
    VariationId,
    /// The resources that some operations need on one machine.
    NeedsId,
}

/// Neighbouring rows of a table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ids<I> {
    /// The first.
    pub start: I,
    /// The one after the last.
    pub end: I,
}

impl<I: Id> Ids<I> {
    /// From `start` up to, but without, `end`.
    #[inline(always)]
    pub fn new(start: I, end: I) -> Self {
        Ids { start, end }
    }

    /// How many there are.
    #[inline(always)]
    pub fn len(self) -> usize {
        self.end.since(self.start)
    }

    /// Whether there are none.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// Whether an id is one of them.
    #[inline(always)]
    pub fn contains(self, id: I) -> bool {
        self.start <= id && id < self.end
    }

    /// The one at this position among them.
    #[inline(always)]
    pub fn get(self, position: usize) -> Option<I> {
        (position < self.len()).then(|| self.start.plus(position))
    }

    /// Their rows.
    #[inline(always)]
    pub fn indices(self) -> Range<usize> {
        self.start.index()..self.end.index()
    }

    /// Each in turn.
    #[inline(always)]
    pub fn iter(self) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone {
        self.indices().map(I::new)
    }
}

/// A vector that only its own kind of id can index.
#[derive(Debug, PartialEq, Eq)]
pub struct Table<I, T> {
    rows: Vec<T>,
    id: PhantomData<fn(I)>,
}

impl<I: Id, T> Table<I, T> {
    /// So many copies of one row.
    pub fn filled(row: T, rows: usize) -> Self
    where
        T: Clone,
    {
        vec![row; rows].into()
    }

    /// The id that the next row will get.
    #[inline(always)]
    pub fn next_id(&self) -> I {
        I::new(self.rows.len())
    }

    /// Appends a row.
    #[inline(always)]
    pub fn add(&mut self, row: T) -> I {
        let id = self.next_id();
        self.rows.push(row);
        id
    }

    /// The rows from `start` to the last.
    pub fn ids_from(&self, start: I) -> Ids<I> {
        Ids::new(start, self.next_id())
    }

    /// Every id.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone + use<I, T> {
        (0..self.rows.len()).map(I::new)
    }

    /// Every row with its id.
    pub fn entries(&self) -> impl DoubleEndedIterator<Item = (I, &T)> + ExactSizeIterator + Clone {
        self.ids().zip(&self.rows)
    }

    /// Makes it so many copies of one row, and keeps its memory.
    pub fn refill(&mut self, rows: usize, row: T)
    where
        T: Clone,
    {
        self.rows.clear();
        self.rows.resize(rows, row);
    }
}

/// Not derived, so that `clone_from` keeps the buffer.
impl<I, T: Clone> Clone for Table<I, T> {
    fn clone(&self) -> Self {
        self.rows.clone().into()
    }

    fn clone_from(&mut self, source: &Self) {
        self.rows.clone_from(&source.rows);
    }
}

impl<I, T> Default for Table<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I, T> From<Vec<T>> for Table<I, T> {
    fn from(rows: Vec<T>) -> Self {
        Table { rows, id: PhantomData }
    }
}

impl<I, T> FromIterator<T> for Table<I, T> {
    fn from_iter<Rows: IntoIterator<Item = T>>(rows: Rows) -> Self {
        Vec::from_iter(rows).into()
    }
}

impl<I, T> Deref for Table<I, T> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.rows
    }
}

impl<I, T> DerefMut for Table<I, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.rows
    }
}

impl<I: Id, T> Index<I> for Table<I, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: I) -> &T {
        &self.rows[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for Table<I, T> {
    #[inline(always)]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.rows[id.index()]
    }
}

impl<I: Id, T> Index<Ids<I>> for Table<I, T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, ids: Ids<I>) -> &[T] {
        &self.rows[ids.indices()]
    }
}

impl<I: Id, T> IndexMut<Ids<I>> for Table<I, T> {
    #[inline(always)]
    fn index_mut(&mut self, ids: Ids<I>) -> &mut [T] {
        &mut self.rows[ids.indices()]
    }
}
