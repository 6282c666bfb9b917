//! What a Python rule sees.

use lotstream::Time;
use pyo3::prelude::*;

/// An operation in a machine's queue, as a dispatch rule sees it.
///
/// It has every variable of a formula under the same name, and says which operation it is. It is a copy, so it
/// may be kept, and goes on showing the moment at which the rule was asked. Times are planned times in the
/// scenario's unit, and work is run time without setups.
#[pyclass(frozen, get_all, module = "lotstream")]
pub struct Candidate {
    /// The name of its product or order.
    product: String,
    /// The name of its part.
    part: String,
    /// The number of its sublot, from 1.
    sublot: usize,
    /// Its place in the part's route, from 1.
    step: usize,
    /// The name of the machine that it waits for.
    machine: String,
    /// Its step's setup family, if it has one.
    family: Option<String>,
    /// Its run time on this machine.
    run_time: f64,
    /// The setup that it would need if it started now.
    setup: f64,
    /// The pieces in its sublot.
    quantity: u32,
    /// The work left in its sublot, this step included.
    work_left: f64,
    /// The work of its sublot's whole route.
    route_work: f64,
    /// `work_left`, the routes of the subassemblies above it, and the assembly.
    path_left: f64,
    /// The work not yet started in its product, the assembly included.
    product_work_left: f64,
    /// The longest `path_left` in its product.
    product_path_left: f64,
    /// The steps that its sublot has left, this one included.
    steps_left: u32,
    /// The work of its next step, or 0 after the last.
    next_run_time: f64,
    /// The run time that waits at its next step's machine, or 0 after the last.
    winq: f64,
    /// The number of operations in this queue, itself included.
    queue_length: u32,
    /// The run time of the operations in this queue, its own included.
    queue_work: f64,
    /// The time of the decision.
    now: f64,
    /// When it joined this queue.
    arrived: f64,
    /// `now - arrived`.
    waited: f64,
    /// When its product was released, or arrived.
    release: f64,
    /// When its product is due. Infinite without a due date.
    due: f64,
    /// `due - now - path_left`.
    slack: f64,
    /// Whether its product has a due date.
    has_due: bool,
    /// Its product's weight.
    weight: f64,
    /// Its product's assembly time.
    assembly: f64,
    /// The number of parts in the kit that its part goes into.
    kit_size: u32,
    /// How many of those the kit still lacks, its own included.
    parts_missing: u32,
    /// What is free of the scarcest resource that it needs. Infinite if it needs none.
    free_resources: f64,
    /// The free places in the buffer that it goes into next. Infinite without a limit.
    buffer_room: f64,
    /// The share of a load that it and its like in the queue could fill. 1 except on a batch machine.
    load_fill: f64,
    /// The time until a `max_wait` before it runs out. Infinite without one.
    wait_left: f64,
    /// A number from 0 to 1 that depends only on the seed and the operation.
    draw: f64,
}

fn or_infinite(time: Option<Time>) -> f64 {
    time.map_or(f64::INFINITY, Time::as_f64)
}

impl From<&lotstream::Candidate<'_>> for Candidate {
    fn from(c: &lotstream::Candidate<'_>) -> Candidate {
        let id = c.id();
        Candidate {
            product: c.product().name().to_owned(),
            part: c.part().name().to_owned(),
            sublot: id.sublot + 1,
            step: id.step + 1,
            machine: c.machine().name().to_owned(),
            family: c.family().map(str::to_owned),
            run_time: c.run_time().into(),
            setup: c.setup().into(),
            quantity: c.quantity(),
            work_left: c.work_left().into(),
            route_work: c.route_work().into(),
            path_left: c.path_left().into(),
            product_work_left: c.product_work_left().into(),
            product_path_left: c.product_path_left().into(),
            steps_left: c.steps_left(),
            next_run_time: c.next_run_time().into(),
            winq: c.work_in_next_queue().into(),
            queue_length: c.queue_length(),
            queue_work: c.queue_work().into(),
            now: c.now().into(),
            arrived: c.arrived().into(),
            waited: (c.now() - c.arrived()).into(),
            release: c.release().into(),
            due: or_infinite(c.due()),
            slack: or_infinite(c.due().map(|due| due - c.now() - c.path_left())),
            has_due: c.due().is_some(),
            weight: c.weight(),
            assembly: c.product().assembly().into(),
            kit_size: c.kit_size(),
            parts_missing: c.parts_missing(),
            free_resources: c.free_resources().unwrap_or(f64::INFINITY),
            buffer_room: c.buffer_room().map_or(f64::INFINITY, f64::from),
            load_fill: c.load_fill().unwrap_or(1.0),
            wait_left: or_infinite(c.wait_left()),
            draw: c.random(),
        }
    }
}

#[pymethods]
impl Candidate {
    /// `winq`, by its name in Rust.
    #[getter]
    fn work_in_next_queue(&self) -> f64 {
        self.winq
    }

    /// `draw`, by its name in Rust.
    #[getter]
    fn random(&self) -> f64 {
        self.draw
    }

    fn __repr__(&self) -> String {
        let Candidate { product, part, sublot, step, machine, now, .. } = self;
        format!("<Candidate {product}/{part} sublot {sublot} step {step} for {machine} at {now}>")
    }
}
