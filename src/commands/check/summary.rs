//! How a sound scenario was understood.

use lotstream_report::internal::{Exact, Limits, Page, Table, count};
use lotstream_scenarios::internal::{ColumnReading, SheetReading, printable};
use serde::Serialize;

use super::book::Book;
use super::equipment::Equipment;
use super::load::Load;
use super::parts;
use super::running::Running;
use crate::cli::terminal;
use crate::planning::simulate::operation_count;
use crate::{Lots, LowerBound, Scenario, Shop, Splits};

#[derive(Serialize)]
pub(super) struct Summary {
    #[serde(skip)]
    shop: Shop,
    scenario: String,
    machines: usize,
    products: usize,
    parts: usize,
    operations: u64,
    lower_bound: Exact,
    lower_bound_as_split: Exact,
    /// Those of `lower_bound`.
    limits: Limits,
    /// Those that have yet to pass a machine.
    pieces: u64,
    objective: &'static str,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sheets: Vec<SheetReading>,
    #[serde(skip_serializing_if = "Option::is_none")]
    order_book: Option<Book>,
    #[serde(skip_serializing_if = "Option::is_none")]
    under_way: Option<Running>,
    #[serde(skip_serializing_if = "Option::is_none")]
    equipment: Option<Equipment>,
    load: Load,
}

impl Summary {
    pub fn of(scenario: &Scenario) -> Summary {
        let shop = &scenario.shop;
        let splits = Splits::given(shop);
        let as_split = LowerBound::for_splits(shop, &splits, None).makespan();
        let made = shop.parts().iter().filter(|part| part.steps_done() < part.step_count());
        let lots = |product: usize| shop.products()[product].jobs().len() as u64;
        Summary {
            shop: shop.clone(),
            scenario: shop.name().to_owned(),
            machines: shop.machines().len(),
            products: shop.products().len(),
            parts: parts::described(shop).len(),
            operations: operation_count(shop, &splits),
            // The file's own split may be finer than any that an optimizer would choose.
            lower_bound: Exact(LowerBound::for_any_split(shop).makespan().min(as_split)),
            lower_bound_as_split: Exact(as_split),
            limits: Limits::new(shop, Lots::Variable, None),
            pieces: made.map(|part| u64::from(part.quantity()) * lots(part.product())).sum(),
            objective: scenario.objective().name(),
            sheets: scenario.sheets().to_vec(),
            order_book: scenario.orders().map(Book::new),
            under_way: Running::of(scenario),
            equipment: Equipment::of(shop),
            load: Load::new(shop, &splits, as_split),
        }
    }

    pub fn text(&self) -> String {
        let sizes = [
            count(self.machines, "machine"),
            count(self.products, "product"),
            count(self.parts, "part"),
            count(self.operations as usize, "operation"),
        ];
        let freed = if self.lower_bound == self.lower_bound_as_split {
            self.limits.on_times().phrase()
        } else {
            format!(" as it is split, and {} if an optimizer splits it{}", self.lower_bound.0, self.limits.phrase())
        };
        let mut lines = vec![
            format!("{}: {}", printable(&self.scenario), sizes.join(", ")),
            format!("Lower bound on the makespan: {}{freed}", self.lower_bound_as_split.0),
        ];
        lines.extend(self.order_book.iter().flat_map(Book::counts));
        lines.push(format!("{} to make; the objective is {}", count(self.pieces as usize, "piece"), self.objective));

        let mut page = Page::new("");
        self.show_columns(&mut page);
        self.order_book.iter().for_each(|book| book.show(&self.shop, &mut page));
        self.under_way.iter().for_each(|running| running.show(&self.shop, &mut page));
        self.equipment.iter().for_each(|equipment| equipment.show(&mut page));
        self.load.show(&self.shop, &mut page);
        format!("  {}\n\n{}", lines.join("\n  "), page.for_terminal(terminal::screen()).trim_start())
    }

    fn show_columns(&self, page: &mut Page) {
        let row = |column: &ColumnReading| {
            let read_as = if column.read_as.is_empty() { "(ignored)".to_owned() } else { column.read_as.join(", ") };
            vec![column.header.clone(), read_as, column.units.join("; ")]
        };
        for sheet in &self.sheets {
            let name = if sheet.sheet.is_empty() { "The table" } else { &sheet.sheet };
            let role = if name == sheet.read_as { String::new() } else { format!(", read as {}", sheet.read_as) };
            page.heading(&format!("{name}{role}: {}", count(sheet.rows, "row")));
            let has_units = sheet.columns.iter().any(|column| !column.units.is_empty());
            let headers = if has_units { &["Column", "Read as", "Unit"][..] } else { &["Column", "Read as"] };
            page.table(Table::new(headers, sheet.columns.iter().map(|column| row(column)[..headers.len()].to_vec())));
        }
    }
}
