//! The date found for a new order, and what it costs the others.

use lotstream_engine::{SavedPlan, Schedule, Shop, Time};
use lotstream_scenarios::Scenario;
use lotstream_scenarios::internal::show_date;
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::changes::Changes;
use crate::json::Exact;
use crate::page::Page;
use crate::schedule::supplies::{Supplies, Supply};
use crate::words::{count, date, list, span, spoken_moment};

/// The answer of `promise`.
pub struct Promise {
    shop: Shop,
    name: String,
    item: String,
    quantity: u32,
    /// Of its first operation.
    begins: Option<Time>,
    completed: Time,
    /// Only its own.
    supplies: Supplies,
    /// From the previous plan as it runs without the order.
    changes: Changes,
    /// The orders that the previous plan does not have, or that end later than it says even without the new one.
    outdated: usize,
}

#[derive(Serialize)]
struct Fields<'a> {
    order: &'a str,
    item: &'a str,
    quantity: u32,
    now: Exact,
    begins: Option<Exact>,
    completed: Exact,
    #[serde(skip_serializing_if = "Option::is_none")]
    date: Option<String>,
    outdated_orders: usize,
    changes: &'a Changes,
}

impl Promise {
    /// `without` is the scenario's previous plan as it runs now, and `with` has the new product too.
    pub fn new(
        scenario: &Scenario,
        without: &Schedule,
        with: &Schedule,
        product: usize,
        item: &str,
        quantity: u32,
    ) -> Promise {
        let shop = with.shop();
        let name = shop.products()[product].name();
        let job = shop.products()[product].jobs().start;
        let mut supplies = Supplies::of(scenario);
        supplies.stock.retain(|supply| supply.order == name);
        supplies.purchases.retain(|supply| supply.order == name);
        let without = SavedPlan::from(without);
        Promise {
            shop: shop.clone(),
            name: name.to_owned(),
            item: item.to_owned(),
            quantity,
            begins: with
                .operations()
                .iter()
                .find(|operation| operation.id().job == job)
                .map(|first| first.setup_start()),
            completed: with.jobs()[job].completed,
            supplies,
            changes: Changes::between(shop, &without, &with.into()),
            outdated: scenario.previous().map_or(0, |previous| outdated(&previous, &without)),
        }
    }

    /// For the terminal.
    pub fn page(&self) -> Page {
        let shop = &self.shop;
        let mut page = Page::new(&format!("{}: a date for {} × {}", shop.name(), self.quantity, self.item));
        let wait = span(shop, (self.completed - shop.now()).as_f64());
        page.text(&match self.completed > shop.now() {
            true => format!("The earliest date found is {}, {wait} from now.", spoken_moment(shop, self.completed)),
            false => "It can be delivered now.".to_owned(),
        });
        if let Some(begins) = self.begins {
            page.text(&format!("Work on it begins at {}.", spoken_moment(shop, begins)));
        }
        let supply = |supply: &Supply| {
            let when = supply.at.map_or(String::new(), |at| format!(" ({})", spoken_moment(shop, at)));
            format!("{} {}{when}", supply.quantity, supply.item)
        };
        for (lead, supplies) in [
            ("From stock that no other order needs", &self.supplies.stock),
            ("To be bought now", &self.supplies.purchases),
        ] {
            if let Some(supplies) = list(supplies.iter().map(supply)) {
                page.text(&format!("{lead}: {supplies}."));
            }
        }
        let delays: Vec<Time> =
            self.changes.orders.iter().filter_map(|order| order.by()).filter(|&by| by > Time::ZERO).collect();
        page.text(&match delays.iter().max() {
            Some(most) => format!(
                "No other order becomes late, or later than it already is. It takes up to {} of the time that {} had to spare.",
                span(shop, most.as_f64()),
                count(delays.len(), "order")
            ),
            None => "No other order ends later.".to_owned(),
        });
        if !self.changes.moved.is_empty() {
            let moved = count(self.changes.moved.len(), "other operation");
            page.text(&format!("It needs {moved} to change; `--save-plan` writes that plan."));
        }
        if self.outdated > 0 {
            page.text(&format!(
                "The previous plan is out of date for {}, which it lacks or has too early, and they count as they would run now. \
                 For a firm date, plan again first.",
                count(self.outdated, "order")
            ));
        }
        page
    }

    /// For JSON.
    pub fn fields(&self) -> impl Serialize {
        Fields {
            order: &self.name,
            item: &self.item,
            quantity: self.quantity,
            now: Exact(self.shop.now()),
            begins: self.begins.map(Exact),
            completed: Exact(self.completed),
            date: date(&self.shop, self.completed).map(show_date),
            outdated_orders: self.outdated,
            changes: &self.changes,
        }
    }
}

fn outdated(previous: &SavedPlan, carried_on: &SavedPlan) -> usize {
    let planned: FxHashMap<(&str, u32), Time> =
        previous.products.iter().map(|product| ((product.name.as_str(), product.arrival), product.completed)).collect();
    let jobs = carried_on.products.iter();
    jobs.filter(|job| planned.get(&(job.name.as_str(), job.arrival)).is_none_or(|&planned| job.completed > planned))
        .count()
}
