//! The rows of one part or item: its route, and how its lots are split.

use lotstream_engine::Time;
use lotstream_engine::internal::Place;
use lotstream_engine::spec::{ChoiceSpec, PartSpec, StepSpec};

use super::{Import, Rows};
use crate::sheet::cells::Cell;
use crate::sheet::findings::quoted;
use crate::sheet::schema::vocabulary::VAGUE_TIME;
use crate::sheet::schema::{fold, is_listed};
use crate::sheet::table::Spot;
use crate::sheet::values::{Habits, RunTime};

/// A row without a machine and without times only names a part: one that is bought, or a heading for the rows below.
pub(super) fn is_step(spot: Spot<'_>) -> bool {
    let is_filled =
        |column: &str| spot.cell(column).is_some_and(|cell| !cell.text().chars().all(|c| "0.,".contains(c)));
    spot.cell("machine").is_some() || ["per_unit", "setup", "per_sublot", "transfer"].into_iter().any(is_filled)
}

/// Whether the same steps follow each other twice or more, as the rows of two orders would.
fn repeats_itself(route: &[StepSpec]) -> bool {
    let period = route.iter().skip(1).take(1000).position(|step| *step == route[0]).map(|index| index + 1);
    period.is_some_and(|period| route.chunks(period).all(|chunk| chunk == &route[..period]))
}

/// What to do about steps that are there twice.
fn if_twice(quantity: Option<u32>) -> &'static str {
    match quantity {
        Some(_) => "if these are two orders, tell them apart in an `order` column",
        None => "if these are two versions of the item's routing, export the one that is in use",
    }
}

impl<'a> Import<'a, '_> {
    /// The steps, and the number of each. `quantity` is `None` for an item, whose lots differ.
    pub(super) fn route(
        &mut self,
        rows: &[Spot<'a>],
        place: &Place,
        quantity: Option<u32>,
    ) -> (Vec<StepSpec>, Vec<Time>) {
        let rows: Rows<'a> = rows.iter().copied().filter(|&spot| is_step(spot)).collect();
        let is_numbered = rows.iter().any(|spot| spot.cell("step").is_some());
        let number = |(&spot, position): (&Spot<'a>, i32)| {
            let given = if is_numbered { self.require(spot, "step", Habits::step) } else { None };
            (given.unwrap_or(position.into()), spot)
        };
        let mut numbered: Vec<(Time, Spot<'a>)> = rows.iter().zip(1..).map(number).collect();
        numbered.sort_by_key(|&(number, _)| number);
        let mut route = Vec::new();
        let mut numbers = Vec::new();
        for choices in numbered.chunk_by(|a, b| a.0 == b.0) {
            let rows: Rows<'a> = choices.iter().map(|&(_, spot)| spot).collect();
            route.push(self.step(&rows, &place.item("route", route.len()), quantity));
            numbers.push(choices[0].0);
        }
        if !is_numbered
            && rows.first().is_some_and(|first| first.row_number() != rows[rows.len() - 1].row_number())
            && repeats_itself(&route)
        {
            self.findings.note_first("repeated route", || {
                format!(
                    "the route from {} on has the same steps twice, and they were taken for one lot; {}",
                    rows[0].address("machine"),
                    if_twice(quantity)
                )
            });
        }
        (route, numbers)
    }

    pub(super) fn lot_limits(&mut self, part: &mut PartSpec, rows: &[Spot<'a>], place: &Place) {
        part.split = self.agreed(rows, "split", place, Habits::split).unwrap_or_default();
        part.max_sublots = self.agreed(rows, "max_sublots", place, Habits::whole);
        part.min_sublot = self.agreed(rows, "min_sublot", place, Habits::whole).unwrap_or(1);
        part.max_size = self.agreed(rows, "max_size", place, Habits::whole);
        part.kitting = self.agreed(rows, "kitting", place, Habits::kitting).unwrap_or_default();
        part.space = self.agreed(rows, "space", place, Habits::number).unwrap_or(1.0);
    }

    /// From a row for each machine that can do it.
    fn step(&mut self, rows: &[Spot<'a>], place: &Place, quantity: Option<u32>) -> StepSpec {
        let mut step = StepSpec::among(Vec::new());
        let mut run_times = Vec::new();
        for (index, &spot) in rows.iter().enumerate() {
            let own_place =
                index.checked_sub(1).map_or_else(|| place.clone(), |index| place.item("alternatives", index));
            self.origins.insert(own_place, spot);
            let machine = self.require(spot, "machine", Habits::name).unwrap_or_default();
            let twin =
                step.choices.iter().take(1000).position(|choice| choice.machine == machine && !machine.is_empty());
            if let Some(twin) = twin {
                self.findings.flag(
                    spot.address("machine"),
                    format!(
                        "machine {} is listed twice for one step, here and in {}",
                        quoted([&machine]),
                        rows[twin].address("machine")
                    ),
                    format!("{}; a second visit needs a `step` number of its own", if_twice(quantity)),
                );
            }
            self.machine_rows.entry(&machine).push(spot);
            let setup = self.read(spot, "setup", Habits::duration).unwrap_or_default();
            step.choices.push(ChoiceSpec::new(machine, setup, Time::ZERO));
            run_times.push(self.run_time(spot, quantity));
        }
        // Alternatives may each have their own words for the step, and no name is worth an error.
        step.name = rows.iter().find_map(|spot| self.habits.name(spot.field("step_name")?).ok());
        step.family = self.agreed(rows, "family", place, Habits::family).flatten();
        step.per_sublot = self.agreed(rows, "per_sublot", place, Habits::duration).unwrap_or_default();
        step.transfer = self.agreed(rows, "transfer", place, Habits::duration).unwrap_or_default();
        step.vary = self.agreed(rows, "vary", place, Habits::distribution).map(Box::new);
        step.max_wait = self.agreed(rows, "max_wait", place, Habits::duration);
        step.unbroken = self.agreed(rows, "unbroken", place, Habits::yes_or_no).unwrap_or_default();
        step.needs = self.needs(rows, place);
        self.set_run_times(&mut step, rows, &run_times, quantity);
        if let [first, second, ..] = rows
            && first.row_number() != second.row_number()
        {
            self.findings.note_first("alternatives", || {
                let machines = quoted(step.choices.iter().map(|choice| &choice.machine));
                format!(
                    "took {machines} for alternatives, of which one does the step, as {} repeats its number",
                    second.address("step")
                )
            });
        }
        step
    }

    fn run_time(&mut self, spot: Spot<'a>, quantity: Option<u32>) -> RunTime {
        const NONE: RunTime = RunTime::OfPiece(Time::ZERO);
        let is_dash = spot.written("per_unit").is_some_and(Cell::is_dash);
        if spot.cell("per_unit").is_none()
            && (spot.cell("per_sublot").is_some() || is_dash && spot.cell("setup").is_some())
        {
            return NONE;
        }
        if let Some(field) =
            spot.field("per_unit").filter(|field| quantity != Some(1) && field.source.measure.per.is_none())
            && !std::mem::replace(&mut self.has_judged_run_times, true)
        {
            let header = &field.source.header;
            if header.len() < 20 && is_listed(VAGUE_TIME, &fold(header.split(['(', '[']).next().unwrap_or_default())) {
                self.findings.note_once("vague time", || {
                    format!("took `{header}` for the time of one piece; if it is that of a lot, add a unit such as (min/lot)")
                });
            }
        }
        self.require(spot, "per_unit", Habits::run_time).unwrap_or(NONE)
    }

    /// A time for a lot does not shrink with the lot, so each sublot pays it. But a step has only one
    /// such time: where its machines differ, theirs are shared out over the pieces.
    fn set_run_times(&mut self, step: &mut StepSpec, rows: &[Spot<'a>], run_times: &[RunTime], quantity: Option<u32>) {
        if let RunTime::OfLot(time) = run_times[0]
            && run_times.iter().all(|other| *other == run_times[0])
        {
            step.per_sublot += time;
            return self.findings.note_once("lot time", || {
                format!(
                    "took the time for a lot in {} as `per_sublot`, which each sublot pays in full",
                    rows[0].address("per_unit")
                )
            });
        }
        for ((choice, spot), run_time) in step.choices.iter_mut().zip(rows).zip(run_times) {
            match (*run_time, quantity) {
                (RunTime::OfPiece(time), _) => choice.per_unit = time,
                (RunTime::OfLot(time), Some(quantity)) => {
                    choice.per_unit = Time::from_f64(time.as_f64() / f64::from(quantity.max(1)));
                    self.findings.note_once("shared lot time", || {
                        format!("shared the time for a lot in {} out over its pieces", spot.address("per_unit"))
                    });
                }
                (RunTime::OfLot(_), None) => self.findings.flag(
                    spot.address("per_unit"),
                    "the machines of one step have different times for a lot",
                    "give them the same time for a lot, or each its time for a piece",
                ),
            }
        }
    }
}
