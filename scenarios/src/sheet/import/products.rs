//! A routing with its own quantities: its rows, gathered into products.

use lotstream_engine::internal::Place;
use lotstream_engine::spec::{ArrivalSpec, ProductSpec};
use lotstream_engine::{Moment, Time};
use rustc_hash::{FxHashMap, FxHashSet};

use super::groups::Groups;
use super::route::is_step;
use super::{Import, Rows};
use crate::sheet::cells::Cell;
use crate::sheet::findings::quoted;
use crate::sheet::schema::Role;
use crate::sheet::table::{Field, Spot, Table};
use crate::sheet::values::{Due, Habits};
use crate::text::end_of_day;

/// A row, with the names that it has or takes from above.
pub(super) struct Line<'a> {
    pub spot: Spot<'a>,
    order: Option<String>,
    /// `None` in a row that only heads a product.
    pub part: Option<String>,
}

/// When a product or an order may start and is due.
pub(super) struct Delivery {
    pub release: Option<Moment>,
    pub due: Option<Moment>,
    pub weight: Option<f64>,
}

/// Whether one step of one part is there for two orders. If it is not, the orders are those of single
/// parts or steps, and together make one product.
fn is_ordered_twice(lines: &[Line<'_>]) -> bool {
    let mut orders = FxHashMap::default();
    lines.iter().filter(|line| line.order.is_some() && is_step(line.spot)).any(|line| {
        let key = (&line.part, ["parent", "step"].map(|column| line.spot.cell(column).map(Cell::text)));
        *orders.entry(key).or_insert(&line.order) != &line.order
    })
}

impl<'a> Import<'a, '_> {
    pub(super) fn products(&mut self, table: &'a Table<'a>, has_orders: bool) {
        if table.rows().next().is_none() && !has_orders {
            return self.findings.flag(
                table.header_address(None),
                "the routing has no rows below its header",
                "add one row for each step",
            );
        }
        let named = self.lines_by_product(table);
        named.lookalikes("products").into_iter().for_each(|note| self.findings.note(note));
        let mut products: Vec<(String, Vec<Line<'a>>)> = Vec::new();
        for (name, lines) in named.groups {
            products.extend(self.by_order(name, lines));
        }
        products.sort_by_key(|(_, lines)| lines[0].spot.row_number());
        self.undated = self.undated_columns(table);
        for (name, lines) in products {
            if !self.findings.is_full() {
                let place = Place::default().item("products", self.spec.products.len());
                let product = self.product(name, &lines, &place);
                self.spec.products.push(product);
            }
        }
    }

    fn lines_by_product(&mut self, table: &'a Table<'a>) -> Groups<Vec<Line<'a>>> {
        let mut products: Groups<Vec<Line<'a>>> = Groups::default();
        let (mut order, mut product, mut part) = (None, None, None);
        for spot in table.rows() {
            order = self.read(spot, "order", Habits::name).or(order);
            if let Some(named) = self.name_or_blank(spot, "product").filter(|named| product.as_ref() != Some(named)) {
                product = Some(named);
                part = None;
            }
            part = self.name_or_blank(spot, "part").or(part);
            let is_blank = |column: &str| spot.written(column).is_none();
            match &product {
                Some(product) if part.is_some() || !is_step(spot) && spot.cell("quantity").is_none() => {
                    products.entry(product).push(Line { spot, order: order.clone(), part: part.clone() });
                }
                None if is_blank("product") => {
                    self.findings.flag(
                        spot.address("product"),
                        "`product` is blank, and no row above names one",
                        "fill it in",
                    );
                }
                Some(_) if is_blank("part") => {
                    self.findings.flag(
                        spot.address("part"),
                        "`part` is blank in the first row of a product",
                        "fill it in",
                    );
                }
                _ => {}
            }
        }
        products
    }

    /// A product that is ordered twice becomes one product for each order.
    fn by_order(&mut self, name: String, lines: Vec<Line<'a>>) -> Vec<(String, Vec<Line<'a>>)> {
        let mut seen = FxHashSet::default();
        let orders: Vec<&String> =
            lines.iter().flat_map(|line| &line.order).filter(|order| seen.insert(*order)).collect();
        if orders.len() <= 1 {
            return vec![(name, lines)];
        } else if !is_ordered_twice(&lines) {
            self.findings.note_first("one product", || {
                format!("took the orders {} for one product `{name}`, as no step is in two of them", quoted(&orders))
            });
            return vec![(name, lines)];
        }
        self.findings.note_first("orders", || {
            format!("made a product of each order for `{name}`, such as `{} {name}`", orders[0])
        });
        let mut by_order: Groups<Vec<Line<'a>>> = Groups::default();
        for line in lines {
            by_order.entry(&line.order.as_ref().map_or(name.clone(), |order| format!("{order} {name}"))).push(line);
        }
        by_order.groups
    }

    /// Columns such as `Ship Date` in a table without a `start`. It can be planned without them.
    fn undated_columns(&mut self, table: &'a Table<'a>) -> Vec<&'static str> {
        let is_doubtful = |field: Field<'a>| match field.column.name {
            "part_release" => field.source.header != "part_release",
            _ => !field.source.is_established,
        };
        let is_undated = |column: &&str| {
            let mut fields = table.rows().filter_map(|spot| spot.field(column));
            self.spec.start.is_none() && fields.any(|field| is_doubtful(field) && self.habits.is_date(field))
        };
        let undated: Vec<&str> = ["release", "due", "part_release"].into_iter().filter(is_undated).collect();
        for source in undated.iter().filter_map(|column| table.source(column)) {
            self.findings.note(format!("ignored the dates in `{}`, as the plan has no `start`", source.header));
        }
        undated
    }

    /// The rows, unless the dates of this column are ignored.
    pub(super) fn dated<'r>(&self, rows: &'r [Spot<'a>], column: &str) -> &'r [Spot<'a>] {
        let is_of_products = rows.first().is_some_and(|spot| spot.table().role == Role::Products);
        if is_of_products && self.undated.contains(&column) { &[] } else { rows }
    }

    pub(super) fn delivery(&mut self, rows: &[Spot<'a>], place: &Place) -> Delivery {
        let release = self.agreed(self.dated(rows, "release"), "release", place, Habits::moment);
        let due = self.agreed(self.dated(rows, "due"), "due", place, Habits::due).map(|due| match due {
            Due::At(moment) => moment,
            Due::On(day) if self.format >= 2 => Moment::Date(end_of_day(day)),
            Due::On(day) => {
                self.findings.note_once("due day", || {
                    format!("took a due date without a time, such as {day}, for 00:00 of that day; with `format` 2 it is the end of the day")
                });
                Moment::Date(day.into())
            }
        });
        let weight = self.agreed(rows, "weight", place, Habits::number).map(|weight| Time::from_f64(weight).as_f64());
        if let Some((weight, field)) = weight.zip(rows.iter().find_map(|spot| spot.field("weight"))) {
            // Our own files have this very header, and those written by hand mostly have small whole weights.
            let is_ours = field.source.header == "weight"
                && (self.origins.get(&Place::default().field("format")).is_some()
                    || weight.fract() == 0.0 && weight <= 10.0);
            if field.source.header.eq_ignore_ascii_case("weight") && !is_ours {
                self.findings.note_once("weight", || {
                    format!("took `{0}` for the weight in tardiness; if it is a mass, call it `{0} (kg)`, and it is ignored", field.source.header)
                });
            }
        }
        Delivery { release, due, weight }
    }

    fn product(&mut self, name: String, lines: &[Line<'a>], place: &Place) -> ProductSpec {
        let rows: Rows<'a> = lines.iter().map(|line| line.spot).collect();
        self.origins.insert(place.clone(), rows[0]);
        let mut product = ProductSpec::new(name, Vec::new());
        let delivery = self.delivery(&rows, place);
        product.release = delivery.release.unwrap_or(product.release);
        product.due = delivery.due;
        product.weight = delivery.weight.unwrap_or(product.weight);
        product.assembly = self.agreed(&rows, "assembly", place, Habits::duration).unwrap_or_default();
        product.calendar = self.agreed(&rows, "calendar", place, Habits::name);
        product.arrivals = self.arrivals(&rows, place);
        product.parts = self.parts_of(&product.name, lines, place);
        self.numbers.of_parts.insert(product.name.clone(), self.numbered_parts.drain(..).collect());
        for order in lines.iter().flat_map(|line| &line.order).collect::<FxHashSet<_>>() {
            self.numbers.products_of_orders.entry(order.clone()).or_default().push(product.name.clone());
        }
        product
    }

    fn arrivals(&mut self, rows: &Rows<'a>, place: &Place) -> Option<ArrivalSpec> {
        let every = self.agreed(rows, "every", place, Habits::distribution);
        let count = self.agreed(rows, "arrivals", place, Habits::whole);
        let steps = self.agreed(rows, "drawn_steps", place, Habits::distribution);
        let per_unit = self.agreed(rows, "drawn_per_unit", place, Habits::distribution);
        let due_factor = self.agreed(rows, "drawn_due_factor", place, Habits::number);
        let draws_routes = steps.is_some() || per_unit.is_some() || due_factor.is_some();
        if every.is_some() != count.is_some() || draws_routes && every.is_none() {
            self.findings.flag(
                rows[0].address("every"),
                "a stream of arrivals needs both `every` and `arrivals`",
                "fill in both, or neither",
            );
        }
        let mut arrivals = ArrivalSpec::new(every?, count?);
        arrivals.seed = self.agreed(rows, "arrival_seed", place, Habits::whole).unwrap_or(0);
        arrivals.steps = steps;
        arrivals.per_unit = per_unit;
        arrivals.due_factor = due_factor;
        Some(arrivals)
    }
}
