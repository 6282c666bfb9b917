//! A shop that passed every check, as flat tables with ids for references.

pub mod checks;
mod compile;
pub mod features;
mod load;
pub mod machine;
pub mod part;
pub mod product;
pub mod splits;
pub mod step;
pub mod tables;

use std::sync::Arc;

use crate::model::problem::ShopError;
use crate::model::spec::ShopSpec;
use tables::Shop;

impl Shop {
    /// Checks a description and builds the shop.
    ///
    /// # Errors
    /// With every problem in it.
    pub fn new(spec: ShopSpec) -> Result<Shop, ShopError> {
        checks::description(&spec)?;
        let shop = Shop(Arc::new(compile::tables(spec)));
        checks::horizon(&shop)?;
        Ok(shop)
    }
}
