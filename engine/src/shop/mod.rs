//! A shop that passed every check, as flat tables with ids for references.

pub mod checks;
pub mod compile;
pub mod features;
mod load;
pub mod machine;
pub mod part;
pub mod product;
pub mod splits;
pub mod step;
pub mod tables;
