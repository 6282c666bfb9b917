//! The ids of a [`Model`](super::model::Model).

pub(super) use lotstream_engine::internal::{Id, Ids, Table, UnitId};

use crate::search::ids::plain_id;

plain_id! {
    /// Where pieces arrive. The operations come first, and then the exits.
    NodeId
}
plain_id! {
    /// One operation on one of the machines that can do it.
    SeatId
}
plain_id! {
    /// The operations that are taken out and put back together: a job, or what a window holds of it.
    BundleId
}
