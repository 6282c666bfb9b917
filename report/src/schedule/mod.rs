//! What is said and written about one schedule.

mod account;
pub(crate) mod findings;
pub(crate) mod gain;
pub(crate) mod limits;
pub(crate) mod sheets;
pub(crate) mod snapshot;
pub(crate) mod tables;
pub(crate) mod text;

pub(crate) use account::{Account, Optimization, Origin};
