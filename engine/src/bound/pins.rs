//! Refuses a pin that comes before its material can.

use super::blocks;
use crate::model::ids::{PinId, Table};
use crate::model::problem::{Place, ShopError};
use crate::model::review::Review;
use crate::model::time::Time;
use crate::shop::step::Binding;
use crate::shop::tables::Shop;

pub(crate) fn check_pins(shop: &Shop) -> Result<(), ShopError> {
    let tables = shop.tables();
    if tables.pins.is_empty() {
        return Ok(());
    }
    let mut first_arrivals: Table<PinId, Time> = Table::filled(Time::NEVER, tables.pins.len());
    for block in blocks::derive(tables, None, None).blocks {
        if let Binding::Pinned(pin) = tables.terms(block.step).binding {
            first_arrivals[pin] = block.unpinned_head.min(first_arrivals[pin]);
        }
    }
    let spec = shop.spec();
    let mut review = Review::new(spec);
    for (pin, &arrives) in tables.pins.iter().zip(first_arrivals.iter()).filter(|&(pin, &arrives)| arrives > pin.at) {
        let row = &spec.pinned[pin.row];
        let cause = format!(
            "step {} of `{}/{}` is pinned at {}, but its first pieces cannot be there before {}",
            row.step,
            row.product,
            row.part,
            spec.show(pin.at),
            spec.show(arrives)
        );
        review.report(
            Place::default().item("pinned", pin.row).field("at"),
            cause,
            "pin it later, or report the progress of its earlier steps",
        );
    }
    review.verdict()
}
