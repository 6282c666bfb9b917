//! The graph's ids, and tables that only the right kind of id can index.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut, Range};

pub(super) trait Id: Copy {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;

    fn range(range: Range<Self>) -> impl Iterator<Item = Self> {
        (range.start.index()..range.end.index()).map(Self::new)
    }
}

macro_rules! id {
    ($(#[$doc:meta])* $name:ident, none = $none:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(super) struct $name(u32);

        impl $name {
            pub const NONE: $name = $name($none);

            #[inline]
            pub fn is_some(self) -> bool {
                self != $name::NONE
            }
        }

        impl Default for $name {
            fn default() -> $name {
                $name::NONE
            }
        }

        impl Id for $name {
            #[inline]
            fn new(index: usize) -> $name {
                $name(index as u32)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl From<$name> for u32 {
            #[inline]
            fn from(id: $name) -> u32 {
                id.0
            }
        }
    };
}

id! {
    /// An operation, or a link of a kit. `NONE` is a real row, so that it can be read without a branch.
    NodeId, none = 0
}
id! {
    /// One step of one lot, which all its sublots share.
    LotStepId, none = u32::MAX
}
id! {
    /// One step on one of the units that can do it.
    AssignmentId, none = u32::MAX
}
id! {
    /// A unit among those of all machines.
    UnitId, none = u32::MAX
}
id! {
    /// A sublot among those of all lots.
    SublotId, none = u32::MAX
}

impl NodeId {
    /// The node so many rows further on, which for an operation is a later step or sublot of its lot.
    #[inline]
    pub fn plus(self, rows: usize) -> NodeId {
        NodeId::new(self.index() + rows)
    }
}

/// One row for each id.
pub(super) struct Table<I, Row>(Vec<Row>, PhantomData<I>);

impl<I: Id, Row> Table<I, Row> {
    pub fn filled(row: Row, count: usize) -> Self
    where
        Row: Clone,
    {
        Table(vec![row; count], PhantomData)
    }

    /// The id that the next row will get.
    pub fn next_id(&self) -> I {
        I::new(self.0.len())
    }

    pub fn add(&mut self, row: Row) -> I {
        let id = self.next_id();
        self.0.push(row);
        id
    }

    pub fn ids(&self) -> impl Iterator<Item = I> + use<I, Row> {
        (0..self.0.len()).map(I::new)
    }
}

impl<I, Row> Default for Table<I, Row> {
    fn default() -> Self {
        Table(Vec::new(), PhantomData)
    }
}

/// Not derived, so that `clone_from` keeps the buffer.
impl<I, Row: Clone> Clone for Table<I, Row> {
    fn clone(&self) -> Self {
        Table(self.0.clone(), PhantomData)
    }

    fn clone_from(&mut self, source: &Self) {
        self.0.clone_from(&source.0);
    }
}

impl<I, Row> FromIterator<Row> for Table<I, Row> {
    fn from_iter<Rows: IntoIterator<Item = Row>>(rows: Rows) -> Self {
        Table(Vec::from_iter(rows), PhantomData)
    }
}

impl<I, Row> Deref for Table<I, Row> {
    type Target = Vec<Row>;

    #[inline]
    fn deref(&self) -> &Vec<Row> {
        &self.0
    }
}

impl<I, Row> DerefMut for Table<I, Row> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Vec<Row> {
        &mut self.0
    }
}

impl<I: Id, Row> Index<I> for Table<I, Row> {
    type Output = Row;

    #[inline]
    fn index(&self, id: I) -> &Row {
        &self.0[id.index()]
    }
}

impl<I: Id, Row> IndexMut<I> for Table<I, Row> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut Row {
        &mut self.0[id.index()]
    }
}

impl<Row> Table<SublotId, Row> {
    pub fn of(&self, sublots: &Range<SublotId>) -> &[Row] {
        &self.0[sublots.start.index()..sublots.end.index()]
    }

    pub fn of_mut(&mut self, sublots: &Range<SublotId>) -> &mut [Row] {
        &mut self.0[sublots.start.index()..sublots.end.index()]
    }
}
