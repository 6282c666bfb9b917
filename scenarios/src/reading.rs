//! How the sheets of a file were understood, for the user to check.

use lotstream_engine::Time;
use lotstream_engine::spec::PartSpec;
use rustc_hash::FxHashMap;
use serde::Serialize;

/// A sheet or a file, and what it was read as.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SheetReading {
    /// Empty for a single text file.
    pub sheet: String,
    /// The name that the manual has for it.
    pub read_as: &'static str,
    /// Without headers, totals and footers.
    pub rows: usize,
    /// From left to right.
    pub columns: Vec<ColumnReading>,
}

/// A column, and what it was read as.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ColumnReading {
    /// As the file has it.
    pub header: String,
    /// Empty if it was ignored. One column may name both the product and the part.
    pub read_as: Vec<String>,
    /// Those that its times were taken to be in.
    pub units: Vec<String>,
}

/// What a routing calls its steps and orders, which the shop does not keep. Reports from the floor go by it.
#[derive(Debug, Default)]
pub(crate) struct StepNumbers {
    /// By product and part.
    pub of_parts: FxHashMap<String, FxHashMap<String, Vec<Time>>>,
    pub of_items: FxHashMap<String, Vec<Time>>,
    /// For a routing table with an `order` beside its `product`.
    pub products_of_orders: FxHashMap<String, Vec<String>>,
}

impl StepNumbers {
    /// Of a part of this product, unless no sheet gave its route.
    pub fn of(&self, product: &str, part: &PartSpec) -> Option<&[Time]> {
        let numbers = match self.of_parts.get(product) {
            Some(parts) => parts.get(&part.name),
            None => self.of_items.get(part.item.as_ref()?),
        };
        numbers.map(Vec::as_slice).filter(|numbers| numbers.len() == part.route.len())
    }
}
