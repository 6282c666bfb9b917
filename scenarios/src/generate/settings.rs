//! Checks on the settings of a generator.

use lotstream_engine::Shop;
use lotstream_engine::internal::MAX_OPERATIONS;
use lotstream_engine::spec::ShopSpec;

/// A setting that makes no shop.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct GenerateError(String);

pub(super) fn require(sound: bool, demand: &str) -> Result<(), GenerateError> {
    if sound { Ok(()) } else { Err(GenerateError(demand.to_owned())) }
}

pub(super) fn require_size(machines: u32, steps: u64) -> Result<(), GenerateError> {
    require((1..=1000).contains(&machines), "`machines` must be from 1 to 1000")?;
    require(
        steps <= MAX_OPERATIONS,
        "these settings could make more operations than the limit of 5 million: use a smaller shop",
    )
}

pub(super) fn checked(spec: ShopSpec) -> Result<Shop, GenerateError> {
    Shop::new(spec).map_err(|error| GenerateError(error.problems()[0].cause().to_owned()))
}
