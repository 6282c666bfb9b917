//! The paper's three genetic algorithms, on one core.

mod bilevel;
mod evolution;
mod fitness;
mod hybrid;
mod integrated;
mod orders;
mod settings;
mod splits;
#[cfg(test)]
mod tests;

pub use bilevel::Bilevel;
pub use hybrid::Hybrid;
pub use integrated::Integrated;
pub use settings::Genetics;
