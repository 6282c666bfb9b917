//! The words of the model: what an author writes, and the numbers and ids that the rest is made of.

pub mod amount;
pub mod chance;
pub mod clock;
pub mod distribution;
pub mod ids;
pub mod objective;
pub mod operation;
pub mod outline;
pub mod problem;
pub mod review;
pub mod spec;
pub mod split;
pub mod time;
