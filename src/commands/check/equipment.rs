//! Batch machines, buffers, first setups, and the steps with limits of their own.

use lotstream_report::internal::{Number, Page, count};
use serde::Serialize;

use super::parts;
use super::words::first_rows;
use crate::Shop;
use crate::spec::{MachineSpec, StepSpec};

#[derive(Serialize)]
pub(super) struct Equipment {
    /// Those that have any of these.
    machines: Vec<Equipped>,
    steps_with_max_wait: usize,
    unbroken_steps: usize,
}

#[derive(Serialize)]
struct Equipped {
    name: String,
    capacity: Option<Number>,
    buffer: Option<u32>,
    setup_ahead: bool,
    set_up_for: Vec<String>,
}

impl Equipped {
    fn of(machine: &MachineSpec) -> Option<Equipped> {
        let has_limit = machine.capacity.is_some() || machine.buffer.is_some();
        (has_limit || machine.setup_ahead || !machine.set_up_for.is_empty()).then(|| Equipped {
            name: machine.name.clone(),
            capacity: machine.capacity.map(Number),
            buffer: machine.buffer,
            setup_ahead: machine.setup_ahead,
            set_up_for: machine.set_up_for.clone(),
        })
    }

    fn row(&self) -> Vec<String> {
        let families: Vec<&str> =
            self.set_up_for.iter().map(|name| if name.is_empty() { "none" } else { name }).collect();
        vec![
            self.name.clone(),
            self.capacity.map_or(String::new(), |capacity| capacity.0.to_string()),
            self.buffer.map_or("no limit".to_owned(), |places| count(places as usize, "place")),
            if self.setup_ahead { "yes" } else { "" }.to_owned(),
            families.join(", "),
        ]
    }
}

impl Equipment {
    /// `None` if the shop has none of it.
    pub fn of(shop: &Shop) -> Option<Equipment> {
        let parts = parts::described(shop);
        let steps = |counts: fn(&StepSpec) -> bool| {
            parts.iter().flat_map(|(_, part)| &part.route).filter(|step| counts(step)).count()
        };
        let equipment = Equipment {
            machines: shop.spec().machines.iter().filter_map(Equipped::of).collect(),
            steps_with_max_wait: steps(|step| step.max_wait.is_some()),
            unbroken_steps: steps(|step| step.unbroken),
        };
        (equipment.machines.len() + equipment.steps_with_max_wait + equipment.unbroken_steps > 0).then_some(equipment)
    }

    pub fn show(&self, page: &mut Page) {
        page.heading("Batches, buffers and waits");
        if !self.machines.is_empty() {
            let headers = ["Machine", ">A load holds", "Buffer", "Setup ahead", "Set up for"];
            first_rows(page, &headers, self.machines.iter().map(Equipped::row));
        }
        if self.steps_with_max_wait > 0 {
            page.text(&format!("The wait is limited after {}.", count(self.steps_with_max_wait, "step")));
        }
        if self.unbroken_steps > 0 {
            page.text(&format!("{} may not pause.", count(self.unbroken_steps, "step")));
        }
    }
}
