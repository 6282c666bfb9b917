//! The fields of a scenario file.
//!
//! Where a value is at fault a harmless stand-in takes its place, so that the shop's checks can
//! still run and every list keeps its numbering.

use jiff::civil::{self, DateTime};
use lotstream_engine::spec::*;
use lotstream_engine::{Distribution, Moment, Shop, Split, Time, TimeUnit};

use super::{Document, FORMAT, Fields, Value};
use crate::error::Flaw;
use crate::text::{self, DISTRIBUTIONS, DateOrder, WEEKDAYS};
use crate::{FormulaCheck, Scenario};

pub(crate) fn read(file_name: &str, text: &str, check: Option<FormulaCheck>) -> Result<Scenario, Vec<Flaw>> {
    const FIELDS: &[&str] =
        &["name", "machines", "products", "format", "start", "time_unit", "calendars", "vary", "warmup", "formulas"];
    let mut file = Document::new(text)?;
    let root = file.root("Scenario", FORMAT)?;
    let fields = file.fields(root, "scenario", FIELDS);
    let name = file.optional(&fields, "name", Document::text).unwrap_or_else(|| file_name.to_owned());
    let mut spec = ShopSpec::new(
        name,
        file.required_list(&fields, "machines", machine),
        file.required_list(&fields, "products", product),
    );
    spec.start = fields.get("start").map(|start| date(&mut file, start).unwrap_or_default());
    let units: Vec<(&str, TimeUnit)> = TimeUnit::ALL.iter().map(|&unit| (unit.name(), unit)).collect();
    spec.time_unit =
        file.optional(&fields, "time_unit", |file, unit| file.choice(unit, "a time unit", &units)).unwrap_or_default();
    spec.calendars = file
        .map(fields.get("calendars"))
        .into_iter()
        .map(|(name, _, value)| calendar(&mut file, name, value))
        .collect();
    spec.vary = file.optional(&fields, "vary", distribution);
    spec.warmup = file.optional(&fields, "warmup", Document::whole).unwrap_or(0);
    let formulas = file.formulas(fields.get("formulas"), check);

    let shop = Shop::new(spec).inspect_err(|error| file.adopt(error.problems()));
    file.finish()?;
    let shop = shop.map_err(|error| Flaw::new("", error.to_string(), "mend that value"))?;
    Ok(Scenario { formulas, ..shop.into() })
}

fn name<'a>(file: &mut Document<'a>, fields: &Fields<'a>, field: &str) -> String {
    file.required(fields, field, Document::text).unwrap_or_default()
}

fn time_or_zero<'a>(file: &mut Document<'a>, fields: &Fields<'a>, field: &str) -> Time {
    file.optional(fields, field, Document::time).unwrap_or_default()
}

fn date<'a>(file: &mut Document<'a>, value: Value<'a>) -> Option<DateTime> {
    let text = file.text(value)?;
    let year_first = text.trim().get(..4).is_some_and(|year| year.bytes().all(|digit| digit.is_ascii_digit()));
    let date = text::date_time(&text, DateOrder::DayFirst).filter(|_| year_first);
    date.or_else(|| {
        file.expected(
            value,
            "a date that exists",
            "write it as \"2027-01-04\" or \"2027-01-04 06:00\", with no time zone",
        )
    })
}

fn moment<'a>(file: &mut Document<'a>, value: Value<'a>) -> Option<Moment> {
    if value.is_text() { date(file, value).map(Moment::Date) } else { file.time(value).map(Moment::At) }
}

fn distribution<'a>(file: &mut Document<'a>, value: Value<'a>) -> Option<Distribution> {
    let parameters: Vec<f64> =
        value.entries().take(4).map(|(_, parameter)| file.number(parameter)).collect::<Option<_>>()?;
    let by_position = value.entries().all(|(key, _)| key.is_none());
    let distribution = value.word().and_then(|name| text::distribution(name, &parameters)).filter(|_| by_position);
    distribution.or_else(|| file.expected(value, "a distribution", DISTRIBUTIONS))
}

fn required_distribution<'a>(file: &mut Document<'a>, fields: &Fields<'a>, field: &str) -> Distribution {
    file.required(fields, field, distribution).unwrap_or(Distribution::Fixed(1.0))
}

fn calendar<'a>(file: &mut Document<'a>, name: String, value: Value<'a>) -> CalendarSpec {
    let fields = file.fields(value, "calendar", &["shifts", "holidays"]);
    let mut calendar = CalendarSpec::new(name, file.required_list(&fields, "shifts", shift));
    calendar.holidays = file.list(fields.get("holidays"), |file, value| match date(file, value)? {
        day if day.time() == civil::Time::midnight() => Some(day.date()),
        _ => file.expected(value, "a whole day", "leave out the time; close for some hours with a machine's `down`"),
    });
    calendar
}

fn shift<'a>(file: &mut Document<'a>, value: Value<'a>) -> Option<ShiftSpec> {
    let fields = file.fields(value, "shift", &["days", "from", "to"]);
    let days = file.required_list(&fields, "days", |file, day| {
        Some(file.choice(day, "a weekday", &WEEKDAYS).unwrap_or(WEEKDAYS[0].1))
    });
    let [from, to] = ["from", "to"].map(|field| {
        let time_of_day = |file: &mut Document<'a>, value| {
            text::time_of_day(&file.text(value)?)
                .or_else(|| file.expected(value, "a time of day", "write it as \"06:00\""))
        };
        file.required(&fields, field, time_of_day).unwrap_or_default()
    });
    Some(ShiftSpec::new(days, from, to))
}

fn machine<'a>(file: &mut Document<'a>, value: Value<'a>) -> Option<MachineSpec> {
    let fields = file.fields(value, "machine", &["name", "count", "calendar", "down", "changeovers", "breakdowns"]);
    let mut machine = MachineSpec::new(name(file, &fields, "name"));
    machine.count = file.optional(&fields, "count", Document::whole).unwrap_or(1);
    machine.calendar = file.optional(&fields, "calendar", Document::text);
    machine.down = file.list(fields.get("down"), |file, window| {
        let fields = file.fields(window, "window", &["from", "to"]);
        let (from, to) = (file.required(&fields, "from", moment), file.required(&fields, "to", moment));
        Some(from.zip(to).unwrap_or((0.into(), 0.into())))
    });
    machine.changeovers = file.list(fields.get("changeovers"), |file, changeover| {
        let fields = file.fields(changeover, "changeover", &["from", "to", "time"]);
        let (from, to) = (name(file, &fields, "from"), name(file, &fields, "to"));
        Some(ChangeoverSpec::new(from, to, file.required(&fields, "time", Document::time).unwrap_or_default()))
    });
    machine.breakdowns = fields.get("breakdowns").map(|breakdowns| {
        let fields = file.fields(breakdowns, "description of breakdowns", &["between", "repair"]);
        BreakdownSpec::new(
            required_distribution(file, &fields, "between"),
            required_distribution(file, &fields, "repair"),
        )
    });
    Some(machine)
}

fn product<'a>(file: &mut Document<'a>, value: Value<'a>) -> Option<ProductSpec> {
    let fields = file.fields(
        value,
        "product",
        &["name", "parts", "assembly", "release", "due", "weight", "calendar", "arrivals"],
    );
    let mut product = ProductSpec::new(name(file, &fields, "name"), file.required_list(&fields, "parts", part));
    product.assembly = time_or_zero(file, &fields, "assembly");
    product.release = file.optional(&fields, "release", moment).unwrap_or(product.release);
    product.due = file.optional(&fields, "due", moment);
    product.weight = file.optional(&fields, "weight", Document::time).map_or(product.weight, Time::as_f64);
    product.calendar = file.optional(&fields, "calendar", Document::text);
    product.arrivals = fields.get("arrivals").map(|arrivals| {
        let fields = file.fields(arrivals, "stream of arrivals", &["every", "count"]);
        ArrivalSpec::new(
            required_distribution(file, &fields, "every"),
            file.required(&fields, "count", Document::whole).unwrap_or(1),
        )
    });
    Some(product)
}

fn part<'a>(file: &mut Document<'a>, value: Value<'a>) -> Option<PartSpec> {
    let fields = file.fields(
        value,
        "part",
        &["name", "quantity", "route", "split", "max_sublots", "min_sublot", "parts", "kitting"],
    );
    let (name, quantity) = (name(file, &fields, "name"), file.required(&fields, "quantity", Document::whole));
    let mut spec = PartSpec::new(name, quantity.unwrap_or(0), file.required_list(&fields, "route", step));
    spec.split = file.optional(&fields, "split", split).unwrap_or_default();
    spec.max_sublots = file.optional(&fields, "max_sublots", Document::whole);
    spec.min_sublot = file.optional(&fields, "min_sublot", Document::whole).unwrap_or(1);
    spec.parts = file.list(fields.get("parts"), part);
    let kittings = [("Whole", Kitting::Whole), ("PerSublot", Kitting::PerSublot)];
    spec.kitting = file
        .optional(&fields, "kitting", |file, value| file.choice(value, "a way of kitting", &kittings))
        .unwrap_or_default();
    Some(spec)
}

fn split<'a>(file: &mut Document<'a>, value: Value<'a>) -> Option<Split> {
    let arguments: Vec<Value<'a>> = value.entries().take(2).map(|(_, argument)| argument).collect();
    match (value.word(), &arguments[..]) {
        (Some("Whole"), []) => Some(Split::Whole),
        (Some("Equal"), &[count]) => file.whole(count).map(Split::Equal),
        (Some("Size"), &[size]) => file.whole(size).map(Split::Size),
        (Some("Sizes"), &[sizes]) if sizes.bracket() == Some('[') => file
            .list(Some(sizes), |file, size| Some(file.whole(size)))
            .into_iter()
            .collect::<Option<_>>()
            .map(Split::Sizes),
        _ => file.expected(value, "a split", "write Whole, Equal(3), Size(10) or Sizes([2, 3, 5])"),
    }
}

fn choice<'a>(file: &mut Document<'a>, fields: &Fields<'a>) -> ChoiceSpec {
    let (machine, setup) = (name(file, fields, "machine"), time_or_zero(file, fields, "setup"));
    ChoiceSpec::new(machine, setup, file.required(fields, "per_unit", Document::time).unwrap_or_default())
}

fn step<'a>(file: &mut Document<'a>, value: Value<'a>) -> Option<StepSpec> {
    let fields = file.fields(
        value,
        "step",
        &["machine", "setup", "per_unit", "alternatives", "family", "per_sublot", "transfer", "vary"],
    );
    let mut step = StepSpec::among(vec![choice(file, &fields)]);
    step.choices.extend(file.list(fields.get("alternatives"), |file, alternative| {
        let fields = file.fields(alternative, "step's alternative", &["machine", "setup", "per_unit"]);
        Some(choice(file, &fields))
    }));
    step.family = file.optional(&fields, "family", Document::text);
    step.per_sublot = time_or_zero(file, &fields, "per_sublot");
    step.transfer = time_or_zero(file, &fields, "transfer");
    step.vary = file.optional(&fields, "vary", distribution).map(Box::new);
    Some(step)
}
