//! Where a running shop stands: `now`, the pieces of each part, and the pins.

use std::collections::HashMap;

use lotstream_report::internal::{Exact, Page, count};
use serde::Serialize;

use super::parts;
use super::words::{first_rows, moment, time};
use crate::spec::PinSpec;
use crate::{Part, Scenario, Shop, Time};

#[derive(Serialize)]
pub(super) struct Running {
    now: Exact,
    /// Those that have begun.
    parts: Vec<Standing>,
    pins: Vec<Pin>,
}

/// The pieces of one part.
#[derive(Serialize)]
struct Standing {
    product: String,
    part: String,
    /// Past their last step, or gone into their subassembly.
    finished: u32,
    running: u32,
    /// Between two steps.
    part_way: u32,
    not_begun: u32,
}

#[derive(Serialize)]
struct Pin {
    product: String,
    part: String,
    /// From 1.
    step: u32,
    /// The step as the routing has it.
    #[serde(skip)]
    label: String,
    machine: String,
    at: Option<Exact>,
}

fn standings(shop: &Shop) -> Vec<Standing> {
    let mut open: HashMap<(usize, &str), Vec<&Part>> = HashMap::new();
    for portion in shop.parts().iter().filter(|portion| portion.steps_done() < portion.step_count()) {
        open.entry((portion.product(), portion.name())).or_default().push(portion);
    }
    let mut standings = Vec::new();
    for (product, part) in parts::described(shop).into_iter().filter(|(_, part)| !part.route.is_empty()) {
        let portions = open.get(&(product, part.name.as_str())).map_or(&[][..], Vec::as_slice);
        let pieces = |counts: fn(&Part) -> bool| -> u32 {
            portions.iter().filter(|portion| counts(portion)).map(|portion| portion.quantity()).sum()
        };
        let not_begun = pieces(|portion| !portion.is_running() && portion.steps_done() == 0);
        if not_begun < part.quantity {
            standings.push(Standing {
                product: shop.products()[product].name().to_owned(),
                part: part.name.clone(),
                finished: part.quantity - pieces(|_| true),
                running: pieces(Part::is_running),
                part_way: pieces(|portion| !portion.is_running() && portion.steps_done() > 0),
                not_begun,
            });
        }
    }
    standings
}

/// Without those that name a part which is gone.
fn pins(scenario: &Scenario) -> Vec<Pin> {
    let shop = &scenario.shop;
    let products: HashMap<&str, usize> = shop.products().iter().map(|product| product.name()).zip(0..).collect();
    let described = parts::by_name(shop);
    let pin = |pin: &PinSpec| {
        let part = described.get(&(*products.get(pin.product.as_str())?, pin.part.as_str()))?;
        let position = (pin.step as usize).checked_sub(1)?;
        let name = part.route.get(position)?.name.as_ref().map_or(String::new(), |name| format!(" {name}"));
        let own_number = scenario.numbers_of_steps(&pin.product, part).map(|numbers| numbers[position].to_string());
        let at = pin.at.and_then(|at| time(shop, at));
        Some(Pin {
            product: pin.product.clone(),
            part: pin.part.clone(),
            step: pin.step,
            label: own_number.unwrap_or(pin.step.to_string()) + &name,
            machine: pin.machine.clone(),
            at: at.map(Exact),
        })
    };
    shop.spec().pinned.iter().filter_map(pin).collect()
}

impl Running {
    /// `None` for a shop that starts empty.
    pub fn of(scenario: &Scenario) -> Option<Running> {
        let (shop, spec) = (&scenario.shop, scenario.shop.spec());
        let is_running = shop.now() > Time::ZERO || !spec.progress.is_empty() || !spec.pinned.is_empty();
        is_running.then(|| Running { now: Exact(shop.now()), parts: standings(shop), pins: pins(scenario) })
    }

    pub fn show(&self, shop: &Shop, page: &mut Page) {
        page.heading(&format!("Under way at {}", moment(shop, self.now.0)));
        if self.parts.is_empty() {
            page.text("Nothing has begun.");
        } else {
            let total = |of: fn(&Standing) -> u32| self.parts.iter().map(|part| of(part) as usize).sum::<usize>();
            page.text(&format!(
                "Work has begun on {}: {} finished, {} running, and {} between two steps.",
                count(self.parts.len(), "part"),
                count(total(|part| part.finished), "piece"),
                total(|part| part.running),
                total(|part| part.part_way)
            ));
            let row = |part: &Standing| {
                let pieces = [part.finished, part.running, part.part_way, part.not_begun].map(|own| own.to_string());
                [part.product.clone(), part.part.clone()].into_iter().chain(pieces).collect()
            };
            let headers = ["Product", "Part", ">Finished", ">Running", ">Part-way", ">Not begun"];
            first_rows(page, &headers, self.parts.iter().map(row));
        }
        if !self.pins.is_empty() {
            page.heading("Pinned");
            let row = |pin: &Pin| {
                let at = pin.at.map_or("any time".to_owned(), |at| moment(shop, at.0));
                vec![pin.product.clone(), pin.part.clone(), pin.label.clone(), pin.machine.clone(), at]
            };
            first_rows(page, &["Product", "Part", "Step", "Machine", "At"], self.pins.iter().map(row));
        }
    }
}
