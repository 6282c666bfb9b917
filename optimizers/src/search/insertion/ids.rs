//! The ids of a [`Model`](super::model::Model).

pub(super) use lotstream_engine::internal::{Id, Ids, Table, UnitId};

lotstream_engine::ids! {
    /// Where pieces arrive. The operations come first, and then the exits.
    NodeId,
    /// One operation on one of the machines that can do it.
    SeatId,
    /// The operations that are taken out and put back together: a job, or what a window holds of it.
    BundleId,
}
