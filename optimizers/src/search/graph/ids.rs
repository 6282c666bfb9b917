//! The graph's ids. Each has a value for "none", as the hot loops cannot afford an `Option`.

pub(super) use lotstream_engine::internal::{Id, Ids, Table};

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
