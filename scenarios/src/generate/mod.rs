//! Seeded scenarios. The same settings and seed give the same shop on any machine.

mod batches;
mod dynamic;
mod plant;
mod routes;
mod settings;

pub use batches::Batches;
pub use dynamic::Dynamic;
pub use plant::Plant;
pub use settings::GenerateError;
