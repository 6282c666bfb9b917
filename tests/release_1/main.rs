//! A program written against release a6015ee, which uses all of its documented API.
//!
//! **Never edit this folder.** It stands for the programs that users have written. If it fails to
//! build or to pass, a change has broken them, and the change must be mended. A later release gets
//! a folder of its own.
//!
//! It asserts only what stays true: names in files and results, and values worked out on paper.

#![allow(deprecated, reason = "users' programs go on calling what is deprecated")]
#![allow(clippy::type_complexity, reason = "signatures are spelt out")]

mod files;
mod optimizing;
mod shops;
mod signatures;
mod simulating;
mod traits;
mod values;

use lotstream::{Reader, Registry, Schedule, Shop, Simulator, Time};

/// The lathe sets up 0–3 and runs 3–7 and 7–11. The mill sets up 7–8 and runs 8–11 and 11–14.
/// Assembly ends at 24, which is 4 late.
const PUMP: &str = r#"Scenario(
    name: "One pump",
    machines: [(name: "lathe"), (name: "mill")],
    products: [
        (name: "pump", assembly: 10, due: 20, weight: 2, parts: [
            (name: "shaft", quantity: 4, split: Equal(2), max_sublots: 4, route: [
                (machine: "lathe", setup: 3, per_unit: 2),
                (machine: "mill", setup: 1, per_unit: 1.5),
            ]),
        ]),
    ],
)"#;

fn pump() -> Shop {
    Reader::new().parse("pump.ron", PUMP).unwrap().shop
}

fn first_come_first_served(shop: &Shop) -> Schedule {
    Simulator::new(shop).simulate(&*Registry::new().rule("fifo").unwrap()).schedule()
}

fn at(units: i32) -> Time {
    Time::from(units)
}
