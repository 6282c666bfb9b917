//! The routing table: one row for each step.

use lotstream_engine::internal::{MAX_DEPTH, Place, suggest};
use lotstream_engine::spec::{ArrivalSpec, ChoiceSpec, MachineSpec, PartSpec, ProductSpec, StepSpec};
use lotstream_engine::{Moment, Time};
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::Import;
use super::grid::Cell;
use super::table::{Spot, Table};
use super::values::{Habits, Reading};
use crate::error::{MOST_FLAWS, brief};

/// Rows by a name, in the order in which the names first appear.
#[derive(Default)]
struct Groups<T> {
    index: FxHashMap<String, usize>,
    groups: Vec<(String, T)>,
}

impl<T: Default> Groups<T> {
    fn entry(&mut self, name: &str) -> &mut T {
        if !self.index.contains_key(name) {
            self.index.insert(name.to_owned(), self.groups.len());
            self.groups.push((name.to_owned(), T::default()));
        }
        &mut self.groups[self.index[name]].1
    }

    /// A note if two names differ only in case, spaces, signs or width, as a slip of the hand would make them.
    fn lookalikes(&self, kind: &str) -> Option<String> {
        let mut spellings = FxHashMap::default();
        self.groups.iter().find_map(|(name, _)| {
            let letters: String = name.nfkc().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
            let other = spellings.insert(letters, name)?;
            Some(format!("took `{}` and `{}` for two {kind}", brief(other), brief(name)))
        })
    }
}

type Rows<'a> = Vec<Spot<'a>>;

impl<'a> Import<'a> {
    /// A cell's value. `None` if it is blank or at fault.
    pub(super) fn read<T>(
        &mut self,
        spot: Spot<'a>,
        column: &str,
        parse: fn(&Habits, &Cell) -> Reading<T>,
    ) -> Option<T> {
        parse(&self.habits, spot.cell(column)?)
            .map_err(|(cause, remedy)| self.flag(spot.address(column), cause, remedy))
            .ok()
    }

    pub(super) fn require<T>(
        &mut self,
        spot: Spot<'a>,
        column: &str,
        parse: fn(&Habits, &Cell) -> Reading<T>,
    ) -> Option<T> {
        if spot.cell(column).is_none() {
            self.flag(spot.address(column), format!("`{column}` is blank"), "fill it in, or delete the row");
        }
        self.read(spot, column, parse)
    }

    /// The one value that these rows give, of which any may be blank. It is remembered as the origin of `place`.
    pub(super) fn agreed<T: PartialEq>(
        &mut self,
        rows: &[Spot<'a>],
        column: &'static str,
        place: &Place,
        parse: fn(&Habits, &Cell) -> Reading<T>,
    ) -> Option<T> {
        let mut filled = rows.iter().filter_map(|&spot| Some((spot, spot.cell(column)?)));
        let (first, first_cell) = filled.next()?;
        let value = self.read(first, column, parse)?;
        self.origins.insert(place.field(column), first);
        for (spot, cell) in filled.filter(|&(_, cell)| cell != first_cell) {
            if self.read(spot, column, parse).is_some_and(|other| other != value) {
                let cause = format!(
                    "`{column}` is {} here, but {} in {}",
                    brief(&cell.text()),
                    brief(&first_cell.text()),
                    first.address(column)
                );
                self.flag(
                    spot.address(column),
                    cause,
                    "these rows share one value: make them agree, or leave the later ones blank",
                );
                break;
            }
        }
        Some(value)
    }

    pub(super) fn routing(&mut self, table: &'a Table<'a>) {
        let rows: Rows<'a> = table.rows().collect();
        if rows.is_empty() {
            return self.flag(
                table.header_address(),
                "the routing has no rows below its header",
                "add one row for each step",
            );
        }
        self.scenario_fields(&rows);
        let mut products: Groups<Groups<Rows<'a>>> = Groups::default();
        let (mut product, mut part) = (None, None);
        for &spot in &rows {
            if let Some(named) =
                self.read(spot, "product", Habits::name).filter(|named| product.as_ref() != Some(named))
            {
                (product, part) = (Some(named), None);
            }
            part = self.read(spot, "part", Habits::name).or(part);
            match (&product, &part) {
                (Some(product), Some(part)) => products.entry(product).entry(part).push(spot),
                (None, _) => {
                    self.flag(spot.address("product"), "`product` is blank, and no row above names one", "fill it in")
                }
                (_, None) => self.flag(
                    spot.address("part"),
                    "`part` is blank in the first row of a product",
                    "fill it in, or delete the row",
                ),
            }
        }
        self.notes.extend(products.lookalikes("products"));
        self.notes.extend(products.groups.iter().find_map(|(_, parts)| parts.lookalikes("parts")));
        let mut machines = Groups::default();
        for (index, (name, parts)) in products.groups.into_iter().enumerate() {
            if self.flaws.len() < MOST_FLAWS {
                let product = self.product(name, &parts, &Place::default().item("products", index), &mut machines);
                self.spec.products.push(product);
            }
        }
        self.machines_in_use(machines);
    }

    fn product(
        &mut self,
        name: String,
        parts: &Groups<Rows<'a>>,
        place: &Place,
        machines: &mut Groups<Rows<'a>>,
    ) -> ProductSpec {
        let rows: Rows<'a> = parts.groups.iter().flat_map(|(_, rows)| rows).copied().collect();
        self.origins.insert(place.clone(), rows[0]);
        let mut product = ProductSpec::new(name, Vec::new());
        product.assembly = self.agreed(&rows, "assembly", place, Habits::time).unwrap_or_default();
        product.release = self.agreed(&rows, "release", place, Habits::moment).unwrap_or(product.release);
        product.due = self.agreed(&rows, "due", place, Habits::moment);
        self.note_bare_date(product.due, place, "due");
        self.note_bare_date(Some(product.release), place, "release");
        product.weight = self.agreed(&rows, "weight", place, Habits::time).map_or(product.weight, Time::as_f64);
        product.calendar = self.agreed(&rows, "calendar", place, Habits::name);
        let (every, count) = (
            self.agreed(&rows, "every", place, Habits::distribution),
            self.agreed(&rows, "arrivals", place, Habits::whole),
        );
        product.arrivals = every.zip(count).map(|(every, count)| ArrivalSpec::new(every, count));
        if every.is_some() != count.is_some() {
            self.flag(
                rows[0].address("every"),
                "a stream of arrivals needs both `every` and `arrivals`",
                "fill in both, or neither",
            );
        }

        // The components of each part, and last those of the product itself.
        let top = parts.groups.len();
        let mut components = vec![Vec::new(); top + 1];
        for (index, (_, rows)) in parts.groups.iter().enumerate() {
            let parent = self.agreed(rows, "parent", place, Habits::name);
            match parent.as_ref().map(|parent| (parent, parts.index.get(parent).filter(|&&found| found != index))) {
                Some((_, Some(&parent))) => components[parent].push(index),
                Some((parent, None)) if *parent != product.name => {
                    let others = parts
                        .groups
                        .iter()
                        .map(|(name, _)| name.as_str())
                        .filter(|&name| name != parent)
                        .chain([product.name.as_str()]);
                    self.flag(
                        rows[0].address("parent"),
                        format!("`{}` has no other part named `{}`", product.name, brief(parent)),
                        suggest(parent, others),
                    );
                    components[top].push(index);
                }
                _ => components[top].push(index),
            }
        }
        product.parts = self.parts(parts, &mut components, top, place, machines);
        if let Some(&unplaced) = components.iter().flatten().next() {
            let cause = format!(
                "the parents of `{}` go round in a circle, or are nested deeper than the limit of {MAX_DEPTH}",
                parts.groups[unplaced].0
            );
            self.flag(
                parts.groups[unplaced].1[0].address("parent"),
                cause,
                "leave `parent` blank for the parts that go straight into the product",
            );
        }
        product
    }

    /// A date that loses its format shows as Excel's count of days, which is also a plausible time.
    fn note_bare_date(&mut self, moment: Option<Moment>, place: &Place, column: &'static str) {
        const HINT: &str = "as a time since the start; if it is a date, format it as one";
        let (Some(Moment::At(time)), Some(start), Some(spot)) =
            (moment, self.spec.start, self.origins.get(&place.field(column)))
        else {
            return;
        };
        let start_in_days = start.duration_since(jiff::civil::date(1899, 12, 30).into()).as_hours() / 24;
        if (-366.0..=3660.0).contains(&(time.as_f64() - start_in_days as f64))
            && !self.notes.iter().any(|note| note.ends_with(HINT))
        {
            self.notes.push(format!("took {time} in {} {HINT}", spot.address(column)));
        }
    }

    /// Takes the components of `owner` out of the list, so that what is left was never reached.
    fn parts(
        &mut self,
        parts: &Groups<Rows<'a>>,
        components: &mut [Vec<usize>],
        owner: usize,
        place: &Place,
        machines: &mut Groups<Rows<'a>>,
    ) -> Vec<PartSpec> {
        if place.0.len() > 2 * MAX_DEPTH {
            return Vec::new();
        }
        let own = std::mem::take(&mut components[owner]);
        let part = |(position, index): (usize, usize)| {
            let ((name, rows), place) = (&parts.groups[index], place.item("parts", position));
            self.origins.insert(place.clone(), rows[0]);
            if rows.iter().all(|spot| spot.cell("quantity").is_none()) {
                self.require(rows[0], "quantity", Habits::whole);
            }
            let quantity = self.agreed(rows, "quantity", &place, Habits::whole).unwrap_or(1);
            let mut part = PartSpec::new(name, quantity, self.route(rows, &place, machines));
            part.split = self.agreed(rows, "split", &place, Habits::split).unwrap_or_default();
            part.max_sublots = self.agreed(rows, "max_sublots", &place, Habits::whole);
            part.min_sublot = self.agreed(rows, "min_sublot", &place, Habits::whole).unwrap_or(1);
            part.kitting = self.agreed(rows, "kitting", &place, Habits::kitting).unwrap_or_default();
            part.parts = self.parts(parts, components, index, &place, machines);
            part
        };
        own.into_iter().enumerate().map(part).collect()
    }

    fn route(&mut self, rows: &[Spot<'a>], place: &Place, machines: &mut Groups<Rows<'a>>) -> Vec<StepSpec> {
        let numbered = rows.iter().any(|spot| spot.cell("step").is_some());
        let number = |(index, &spot): (usize, &Spot<'a>)| {
            let given = if numbered { self.require(spot, "step", Habits::time) } else { None };
            (given.unwrap_or(Time::from_ticks(index as i64)), spot)
        };
        let mut rows: Vec<(Time, Spot<'a>)> = rows.iter().enumerate().map(number).collect();
        rows.sort_by_key(|&(number, _)| number);
        let step = |(index, rows): (usize, &[(Time, Spot<'a>)])| {
            let (rows, place): (Rows<'a>, Place) =
                (rows.iter().map(|&(_, spot)| spot).collect(), place.item("route", index));
            let mut step = StepSpec::among(Vec::new());
            for (choice, &spot) in rows.iter().enumerate() {
                self.origins.insert(
                    choice.checked_sub(1).map_or_else(|| place.clone(), |index| place.item("alternatives", index)),
                    spot,
                );
                let machine = self.require(spot, "machine", Habits::name).unwrap_or_default();
                machines.entry(&machine).push(spot);
                let (setup, per_unit) =
                    (self.read(spot, "setup", Habits::time), self.require(spot, "per_unit", Habits::time));
                step.choices.push(ChoiceSpec::new(machine, setup.unwrap_or_default(), per_unit.unwrap_or_default()));
            }
            step.family = self.agreed(&rows, "family", &place, Habits::name);
            step.per_sublot = self.agreed(&rows, "per_sublot", &place, Habits::time).unwrap_or_default();
            step.transfer = self.agreed(&rows, "transfer", &place, Habits::time).unwrap_or_default();
            step.vary = self.agreed(&rows, "vary", &place, Habits::distribution).map(Box::new);
            step
        };
        rows.chunk_by(|a, b| a.0 == b.0).enumerate().map(step).collect()
    }

    /// Without a sheet of machines, they are those that the steps name, in the order of the steps.
    fn machines_in_use(&mut self, used: Groups<Rows<'a>>) {
        let listed = !self.spec.machines.is_empty();
        self.notes.extend(used.lookalikes("machines").filter(|_| !listed));
        let mut groups = used.groups;
        let nowhere = Place::default().field("machines");
        groups.sort_by_cached_key(|(_, rows)| {
            self.agreed(rows, "machine_order", &nowhere, Habits::whole).unwrap_or(u32::MAX)
        });
        for (name, rows) in groups {
            let known = if listed {
                self.spec.machines.iter().position(|machine| machine.name == name)
            } else {
                Some(self.spec.machines.len())
            };
            let Some(index) = known else { continue };
            let place = Place::default().item("machines", index);
            if !listed {
                self.origins.insert(place.clone(), rows[0]);
                self.spec.machines.push(MachineSpec::new(name));
            }
            if let Some(count) = self.agreed(&rows, "count", &place, Habits::whole) {
                let listed_count = std::mem::replace(&mut self.spec.machines[index].count, count);
                if listed_count != 1 && listed_count != count {
                    self.flag(
                        rows[0].address("count"),
                        format!("`count` is {count} here, but {listed_count} in the sheet of machines"),
                        "keep one of them",
                    );
                }
            }
        }
    }
}
