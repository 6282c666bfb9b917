//! Every event and decision of a simulation, as text or as JSON Lines.

mod entry;
mod json;
mod observer;
mod text;

pub use observer::{Trace, TraceFilter, TraceStyle};
