//! What a formula can read.

use lotstream_engine::{Candidate, Time};

/// Variables are read in millionths, where sums of times are exact.
pub(super) const SCALE: f64 = 1e6;

/// What can change a variable while its operation waits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Drift {
    /// Nothing, and it is the same for a whole product.
    NoneInProduct,
    None,
    /// The start of another operation of the product, for which it is the same.
    Product,
    NextQueue,
    /// What the machine did last. It is the same for a whole step.
    Setup,
    /// The clock alone, which adds or takes the same for the whole queue. The variable is then
    /// `read` + the number here × now.
    Clock(i8),
    Anything,
}

pub(crate) struct Variable {
    pub name: &'static str,
    pub meaning: &'static str,
    pub(super) drift: Drift,
    /// `None` for a variable that is nothing but its drift.
    pub(super) read: Option<fn(&Candidate<'_>) -> f64>,
}

fn time(time: Time) -> f64 {
    time.ticks() as f64
}

fn count(count: u32) -> f64 {
    f64::from(count) * SCALE
}

const fn variable(
    name: &'static str,
    meaning: &'static str,
    drift: Drift,
    read: fn(&Candidate<'_>) -> f64,
) -> Variable {
    Variable { name, meaning, drift, read: Some(read) }
}

pub(crate) const VARIABLES: &[Variable] = &[
    variable("run_time", "run time of this operation", Drift::None, |c| time(c.run_time())),
    variable("setup", "setup that it would need now", Drift::Setup, |c| time(c.setup())),
    variable("quantity", "pieces in its sublot", Drift::None, |c| count(c.quantity())),
    variable("work_left", "run time left in its sublot, this step included", Drift::None, |c| time(c.work_left())),
    variable("route_work", "run time of its sublot's whole route", Drift::None, |c| time(c.route_work())),
    variable("path_left", "work_left, the subassemblies above it, and the assembly", Drift::None, |c| {
        time(c.path_left())
    }),
    variable("product_work_left", "run time not yet started in its product, and the assembly", Drift::Product, |c| {
        time(c.product_work_left())
    }),
    variable("product_path_left", "the longest path_left in its product", Drift::Product, |c| {
        time(c.product_path_left())
    }),
    variable("steps_left", "steps left in its sublot, this one included", Drift::None, |c| count(c.steps_left())),
    variable("next_run_time", "run time of its next step; 0 after the last", Drift::None, |c| time(c.next_run_time())),
    variable("winq", "run time queued at its next step's machine; 0 after the last", Drift::NextQueue, |c| {
        time(c.work_in_next_queue())
    }),
    variable("queue_length", "operations in this queue", Drift::Anything, |c| count(c.queue_length())),
    variable("queue_work", "run time in this queue", Drift::Anything, |c| time(c.queue_work())),
    Variable { name: "now", meaning: "time of the decision", drift: Drift::Clock(1), read: None },
    variable("arrived", "when it joined this queue", Drift::None, |c| time(c.arrived())),
    variable("waited", "now − arrived", Drift::Clock(1), |c| -time(c.arrived())),
    variable("release", "when its product was released or arrived", Drift::NoneInProduct, |c| time(c.release())),
    variable("due", "when its product is due; infinite without a due date", Drift::NoneInProduct, |c| {
        c.due().map_or(f64::INFINITY, time)
    }),
    variable("slack", "due − now − path_left", Drift::Clock(-1), |c| {
        c.due().map_or(f64::INFINITY, |due| time(due - c.path_left()))
    }),
    variable("has_due", "1 if its product has a due date, else 0", Drift::NoneInProduct, |c| {
        count(c.due().is_some().into())
    }),
    variable("weight", "its product's weight", Drift::NoneInProduct, |c| (c.weight() * SCALE).round()),
    variable("assembly", "its product's assembly time", Drift::NoneInProduct, |c| time(c.product().assembly())),
    variable("kit_size", "parts in the kit that its part goes into", Drift::None, |c| count(c.kit_size())),
    variable("parts_missing", "parts that this kit still lacks, its own included", Drift::Anything, |c| {
        count(c.parts_missing())
    }),
    variable(
        "free_resources",
        "what is free of the scarcest resource that it needs; infinite if none",
        Drift::Anything,
        |c| c.free_resources().map_or(f64::INFINITY, |free| (free * SCALE).round()),
    ),
    variable(
        "buffer_room",
        "free places in the buffer that it goes into next; infinite without a limit",
        Drift::Anything,
        |c| c.buffer_room().map_or(f64::INFINITY, count),
    ),
    variable(
        "load_fill",
        "share of a load that it and its like in the queue could fill; 1 off batch machines",
        Drift::Anything,
        |c| c.load_fill().unwrap_or(1.0) * SCALE,
    ),
    variable("wait_left", "time until a max_wait before it runs out; infinite without one", Drift::Anything, |c| {
        c.wait_left().map_or(f64::INFINITY, time)
    }),
    variable("draw", "a seeded number from 0 to 1 for each operation", Drift::None, |c| c.random() * SCALE),
];
