//! The step that a report or a pin means, by whichever names and numbers its row has.

use lotstream_engine::Time;
use lotstream_engine::internal::suggest;
use lotstream_engine::spec::{PartSpec, ProductSpec};
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::groups::letters;
use crate::reading::StepNumbers;
use crate::sheet::findings::{quoted, some_of};

/// What a row says. It has at least one of the first three.
#[derive(Default)]
pub(super) struct Wanted {
    pub order: Option<String>,
    pub product: Option<String>,
    pub part: Option<String>,
    /// As it is written, and as a number if it is one.
    pub step: Option<(String, Option<Time>)>,
    pub machine: Option<String>,
}

/// A part that is made.
#[derive(Clone, Copy)]
pub(super) struct Lot<'s> {
    pub product: &'s str,
    pub part: &'s PartSpec,
    /// Those of its steps in the routing. Without them they count from 1.
    numbers: Option<&'s [Time]>,
}

pub(super) enum Found<'s> {
    /// With the step's position, from 0.
    Step(Lot<'s>, usize),
    /// The shop has no such product or part, as when an order has been closed. It says so itself.
    Gone { product: String, part: String },
}

/// The cell at fault, the cause and the remedy.
pub(super) type Fault = (Clue, String, String);

#[derive(Clone, Copy)]
pub(super) enum Clue {
    Part,
    Step,
}

pub(super) struct Targets<'s> {
    of_products: FxHashMap<&'s str, Vec<Lot<'s>>>,
    /// By the part's name, and by its item.
    of_parts: FxHashMap<&'s str, Vec<Lot<'s>>>,
    numbers: &'s StepNumbers,
    /// The names of orders, products and parts, by their [`spelling`].
    spellings: FxHashMap<String, Vec<&'s str>>,
}

/// Without case, width and the leading zeros that a spreadsheet drops. Signs stay: `SO-1-1` is not `SO-11`.
fn spelling(name: &str) -> String {
    name.nfkc().flat_map(char::to_lowercase).skip_while(|&c| c == '0').collect()
}

impl Lot<'_> {
    pub fn numbers(self) -> Vec<Time> {
        self.numbers.map_or_else(|| (1..).map(Time::from).take(self.part.route.len()).collect(), <[Time]>::to_vec)
    }

    fn name(self) -> String {
        format!("{}/{}", self.product, self.part.name)
    }

    /// The positions of the steps that have this number or else this name. Without either, all of them.
    fn steps(self, wanted: &Wanted) -> Vec<usize> {
        let all = 0..self.part.route.len();
        let Some((text, number)) = &wanted.step else { return all.collect() };
        if let Some(position) = self.numbers().iter().position(|own| Some(*own) == *number) {
            return vec![position];
        }
        let is_named = |name: &String| name == text || !letters(text).is_empty() && letters(name) == letters(text);
        all.filter(|&position| self.part.route[position].name.as_ref().is_some_and(is_named)).collect()
    }

    /// Such as `20 (Mill)`.
    fn label(self, position: usize) -> String {
        let name = self.part.route[position].name.as_ref().map_or(String::new(), |name| format!(" ({name})"));
        format!("{}{name}", self.numbers()[position])
    }
}

impl<'s> Targets<'s> {
    pub fn new(products: &'s [ProductSpec], numbers: &'s StepNumbers) -> Targets<'s> {
        let mut targets = Targets {
            of_products: FxHashMap::default(),
            of_parts: FxHashMap::default(),
            numbers,
            spellings: FxHashMap::default(),
        };
        for product in products {
            let lots = targets.of_products.entry(&product.name).or_default();
            let mut pending: Vec<&PartSpec> = product.parts.iter().rev().collect();
            while let Some(part) = pending.pop() {
                pending.extend(part.parts.iter().rev());
                if part.route.is_empty() {
                    continue;
                }
                let lot = Lot { product: &product.name, part, numbers: numbers.of(&product.name, part) };
                lots.push(lot);
                for name in part.item.iter().filter(|&item| *item != part.name).chain([&part.name]) {
                    targets.of_parts.entry(name).or_default().push(lot);
                }
            }
        }
        let orders = numbers.products_of_orders.keys().map(String::as_str);
        for name in targets.of_products.keys().chain(targets.of_parts.keys()).copied().chain(orders) {
            let alike = targets.spellings.entry(spelling(name)).or_default();
            alike.extend((!alike.contains(&name)).then_some(name));
        }
        targets
    }

    /// The one name that the shop has in place of this one, if it spells it otherwise.
    pub fn respelt(&self, name: &str) -> Option<&'s str> {
        match self.spellings.get(&spelling(name))?[..] {
            [only] if only != name => Some(only),
            _ => None,
        }
    }

    pub fn find(&self, wanted: &Wanted) -> Result<Found<'s>, Fault> {
        let (lots, part) = self.lots(wanted);
        let gone = |product: Option<&str>| Found::Gone {
            product: product
                .or(wanted.order.as_deref())
                .or(wanted.product.as_deref())
                .or(part)
                .unwrap_or_default()
                .to_owned(),
            part: part.unwrap_or_default().to_owned(),
        };
        let named = |name_of: fn(&'s PartSpec) -> Option<&'s str>| -> Vec<Lot<'s>> {
            lots.iter().copied().filter(|lot| part.is_none() || name_of(lot.part) == part).collect()
        };
        let mut candidates = named(|part| Some(&part.name));
        if candidates.is_empty() {
            candidates = named(|part| part.item.as_deref());
        }
        if candidates.is_empty() {
            return Ok(gone(lots.first().map(|lot| lot.product)));
        }
        let mut steps: Vec<(Lot<'s>, usize)> =
            candidates.iter().flat_map(|&lot| lot.steps(wanted).into_iter().map(move |step| (lot, step))).collect();
        let is_on_machine = |(lot, step): &(Lot<'s>, usize)| {
            lot.part.route[*step].choices.iter().any(|choice| Some(&choice.machine) == wanted.machine.as_ref())
        };
        if steps.iter().any(is_on_machine) {
            steps.retain(is_on_machine);
        }
        match steps[..] {
            [(lot, step)] => Ok(Found::Step(lot, step)),
            [] => Err(no_such_step(&candidates, wanted)),
            _ => Err(ambiguous(&steps)),
        }
    }

    /// The lots of the row's order or product, and the name that then stands for the part.
    fn lots<'w>(&self, wanted: &'w Wanted) -> (Vec<Lot<'s>>, Option<&'w str>) {
        let of_product = |name: &str| self.of_products.get(name).cloned();
        let (order, product, part) = (wanted.order.as_deref(), wanted.product.as_deref(), wanted.part.as_deref());
        let found = match (order, product) {
            (None, None) => part.and_then(|part| self.of_parts.get(part).cloned()),
            (Some(order), Some(product)) => {
                // In an order book, what is ordered is a part of the order.
                if let Some(lots) = of_product(order) {
                    return (lots, part.or(Some(product)));
                }
                let is_its_order =
                    self.numbers.products_of_orders.get(order).is_some_and(|own| own.iter().any(|own| own == product));
                let has_no_orders = self.numbers.products_of_orders.is_empty();
                of_product(&format!("{order} {product}"))
                    .or_else(|| of_product(product).filter(|_| is_its_order || has_no_orders))
            }
            (Some(name), None) | (None, Some(name)) => of_product(name).or_else(|| {
                let products = self.numbers.products_of_orders.get(name)?;
                Some(products.iter().filter_map(|product| of_product(product)).flatten().collect())
            }),
        };
        (found.unwrap_or_default(), part)
    }
}

fn no_such_step(lots: &[Lot<'_>], wanted: &Wanted) -> Fault {
    let (text, number) = wanted.step.clone().unwrap_or_default();
    let &[lot] = lots else {
        let names: Vec<String> = lots.iter().map(|lot| lot.name()).collect();
        let cause = format!("none of {} has a step {}", some_of(&names), quoted([text]));
        return (Clue::Step, cause, "give the step's number or name as the routing has it".to_owned());
    };
    let near = suggest(&text, lot.part.route.iter().filter_map(|step| step.name.as_deref()));
    let labels: Vec<String> = (0..lot.part.route.len().min(24)).map(|position| lot.label(position)).collect();
    let remedy =
        if number.is_none() && near.starts_with("did") { near } else { format!("its steps are {}", labels.join(", ")) };
    (Clue::Step, format!("{} has no step {}", quoted([lot.name()]), quoted([text])), remedy)
}

fn ambiguous(steps: &[(Lot<'_>, usize)]) -> Fault {
    let mut names: Vec<String> = steps.iter().map(|(lot, _)| lot.name()).collect();
    names.dedup();
    if let [name] = &names[..] {
        let labels: Vec<String> = steps.iter().take(24).map(|&(lot, position)| lot.label(position)).collect();
        let cause = format!("this row could mean any of the steps {} of {}", labels.join(", "), quoted([name]));
        return (Clue::Step, cause, "give the step's number".to_owned());
    }
    let (first, _) = steps[0];
    let remedy = match steps.iter().all(|(lot, _)| lot.product == first.product) {
        true => format!("name the one that is meant in a `part` or `item` column, such as `{}`", first.part.name),
        false => format!("name the one that is meant in a `product` or `order` column, such as `{}`", first.product),
    };
    (Clue::Part, format!("this row could mean any of {}", some_of(&names)), remedy)
}
