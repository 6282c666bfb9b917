//! Studies: what one consists of, how each of its runs is made, and where they are kept.

mod design;
mod read;
mod run;
mod store;
mod sweep;

use design::Contestant;
pub(crate) use design::Study;
pub(crate) use store::{Shard, Store};
