//! From a description to a shop: check, compile, and check what only the tables can show.

use std::sync::Arc;

use crate::bound::check_pins;
use crate::model::problem::ShopError;
use crate::model::review::Review;
use crate::model::spec::ShopSpec;
use crate::shop::tables::{Shop, Tables};
use crate::shop::{checks, compile};

impl Shop {
    /// Checks a description and builds the shop.
    ///
    /// # Errors
    /// With every problem in it.
    pub fn new(spec: ShopSpec) -> Result<Shop, ShopError> {
        let mut review = Review::new(&spec);
        checks::description(&mut review)?;
        let tables = compile::tables(review)?;
        let shop = Shop(Arc::new(Tables { spec, ..tables }));
        checks::horizon(&shop)?;
        check_pins(&shop)?;
        Ok(shop)
    }
}
