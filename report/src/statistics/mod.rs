//! Intervals and paired tests, by Student's t.

mod estimate;
mod leaders;
mod paired;

pub(crate) use estimate::{Estimate, quantile};
pub(crate) use leaders::leaders;
pub(crate) use paired::{SIGNIFICANCE, Source, holm, paired_difference, paired_p};
