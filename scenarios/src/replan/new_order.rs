//! One more order, for which a date is wanted.

use lotstream_engine::internal::suggest;
use lotstream_engine::spec::{PartSpec, ProductSpec};
use lotstream_engine::{Shop, Split};

use crate::error::{Flaw, ReadError};
use crate::orders::{Expansion, Kept, OrderLine, OrderProblem};
use crate::scenario::Scenario;

impl Scenario {
    /// With an order for an item, or for a copy of a product or a part. It has no due date, and so gets only the
    /// stock that no other order needs.
    ///
    /// # Errors
    /// If there is nothing of that name, or the order cannot be made.
    #[doc(hidden)]
    pub fn with_new_order(&self, name: &str, item: &str, quantity: u32) -> Result<Scenario, ReadError> {
        let refusal = |problems: Vec<OrderProblem>| {
            let flaws = problems.into_iter().map(|problem| Flaw::new("", problem.cause, problem.remedy));
            ReadError::new(&self.source.file, flaws.collect::<Vec<_>>())
        };
        if self.shop.products().iter().any(|product| product.name() == name) {
            let flaw = Flaw::new("", format!("there is an order `{name}` already"), "give the new one another --name");
            return Err(ReadError::new(&self.source.file, flaw));
        }
        let mut book = self.orders_to_write().map(|orders| orders.book.clone());
        let mut given = self.given().clone();
        match book.as_mut().filter(|book| book.items.iter().any(|known| known.name() == item)) {
            Some(book) => book.orders.push(OrderLine::new(name, item, quantity)),
            None => {
                let model = self.model(item).map_err(|flaw| ReadError::new(&self.source.file, flaw))?;
                given.products.push(copy(model, name, quantity));
            }
        }
        let Some(book) = book else {
            let shop = Shop::new(given).map_err(|error| refusal(OrderProblem::all_of(&error)))?;
            return Ok(Scenario { shop, orders: None, ..self.clone() });
        };
        let orders = Expansion::new(given, book, &Kept::default()).map_err(refusal)?;
        Ok(Scenario { shop: orders.shop.clone(), orders: Some(orders.into()), ..self.clone() })
    }

    /// The product of this name, or one that has only the part of this name, which may be `product/part`.
    fn model(&self, name: &str) -> Result<ProductSpec, Flaw> {
        let products = &self.given().products;
        if let Some(product) = products.iter().find(|product| product.name == name) {
            return Ok(product.clone());
        }
        let mut parts: Vec<(String, &PartSpec)> = Vec::new();
        for product in products {
            let mut pending: Vec<&PartSpec> = product.parts.iter().collect();
            while let Some(part) = pending.pop() {
                parts.push((format!("{}/{}", product.name, part.name), part));
                pending.extend(&part.parts);
            }
        }
        let found: Vec<_> = parts.iter().filter(|(path, part)| path == name || part.name == name).collect();
        match found[..] {
            [(_, part), ref others @ ..] if others.iter().all(|(_, other)| other == part) => {
                Ok(ProductSpec::new(name, vec![(*part).clone()]))
            }
            [(path, _), ..] => {
                let cause = format!("{} products have a part `{name}`, and they differ", found.len());
                Err(Flaw::new("", cause, format!("say whose is meant, as in --item \"{path}\"")))
            }
            [] => {
                let items = self.orders().into_iter().flat_map(|orders| &orders.book.items).map(|item| item.name());
                let own = products.iter().map(|product| product.name.as_str());
                let known = items.chain(own).chain(parts.iter().map(|(_, part)| part.name.as_str()));
                Err(Flaw::new("", format!("there is no item, product or part named `{name}`"), suggest(name, known)))
            }
        }
    }
}

/// Scaled so that the smallest part of its kit has so many pieces.
fn copy(model: ProductSpec, name: &str, quantity: u32) -> ProductSpec {
    let kits = model.parts.iter().map(|part| part.quantity).min().unwrap_or(1);
    let mut product = ProductSpec::new(name, model.parts);
    product.assembly = model.assembly;
    product.calendar = model.calendar;
    product.parts.iter_mut().for_each(|part| scale(part, quantity, kits));
    product
}

fn scale(part: &mut PartSpec, times: u32, per: u32) {
    let pieces = (u64::from(part.quantity) * u64::from(times)).div_ceil(per.into());
    part.quantity = u32::try_from(pieces).unwrap_or(u32::MAX);
    part.min_sublot = part.min_sublot.min(part.quantity);
    part.split = Split::Whole;
    // The date at which the model's own material came says nothing of the new order's, unless it is all there is.
    if !part.route.is_empty() {
        part.release = None;
    }
    part.parts.iter_mut().for_each(|component| scale(component, times, per));
}
