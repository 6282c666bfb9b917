//! Writes a scenario as a person would: one step a line, and no field that has its default.

use std::fmt::Display;

use lotstream_engine::spec::*;
use lotstream_engine::{Moment, Split, Time, TimeUnit};

use super::FORMAT;
use crate::text::{show_date, show_time_of_day, weekday_name};
use crate::{NamedFormula, Scenario};

/// The fields of one struct.
#[derive(Default)]
struct Record(Vec<String>);

impl Record {
    fn with(self, name: &str, value: impl Display) -> Record {
        self.maybe(name, Some(value))
    }

    fn maybe(mut self, name: &str, value: Option<impl Display>) -> Record {
        self.0.extend(value.map(|value| format!("{name}: {value}")));
        self
    }

    fn unless<T: Display + PartialEq>(self, name: &str, value: T, default: T) -> Record {
        self.maybe(name, Some(value).filter(|value| *value != default))
    }

    fn list(self, name: &str, items: impl Iterator<Item = String>) -> Record {
        self.maybe(name, Some(inline(items)).filter(|list| list != "[]"))
    }

    fn close(self) -> String {
        format!("({})", self.0.join(", "))
    }
}

fn inline(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

/// One item a line, indented. `None` if there are none.
fn block(brackets: [char; 2], items: impl Iterator<Item = String>) -> Option<String> {
    let lines: String = items.map(|item| format!("    {},\n", item.replace('\n', "\n    "))).collect();
    (!lines.is_empty()).then(|| format!("{}\n{lines}{}", brackets[0], brackets[1]))
}

fn lines(items: impl Iterator<Item = String>) -> Option<String> {
    block(['[', ']'], items)
}

fn quote(text: impl AsRef<str>) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ => crate::error::printable(c.encode_utf8(&mut [0; 4])),
    };
    format!("\"{}\"", text.as_ref().chars().map(escape).collect::<String>())
}

fn moment(moment: Moment) -> String {
    match moment {
        Moment::At(time) => time.to_string(),
        Moment::Date(date) => quote(show_date(date)),
    }
}

pub(crate) fn write(scenario: &Scenario) -> String {
    let spec = scenario.shop.spec();
    let has_unit = spec.start.is_some() || spec.time_unit != TimeUnit::default();
    let record = Record::default()
        .with("format", FORMAT)
        .with("name", quote(&spec.name))
        .maybe("start", spec.start.map(|start| moment(start.into())))
        .maybe("time_unit", has_unit.then(|| spec.time_unit.name()))
        .maybe("vary", spec.vary)
        .unless("warmup", spec.warmup, 0)
        .maybe("formulas", block(['{', '}'], scenario.formulas.iter().map(rule)))
        .maybe("calendars", block(['{', '}'], spec.calendars.iter().map(calendar)))
        .maybe("machines", lines(spec.machines.iter().map(machine)))
        .maybe("products", lines(spec.products.iter().map(product)));
    format!("Scenario{}\n", block(['(', ')'], record.0.into_iter()).unwrap_or_default())
}

fn rule(rule: &NamedFormula) -> String {
    let with_tie_breaks = || inline([&rule.formula].into_iter().chain(&rule.tie_breaks).map(quote));
    format!(
        "{}: {}",
        quote(&rule.name),
        if rule.tie_breaks.is_empty() { quote(&rule.formula) } else { with_tie_breaks() }
    )
}

fn calendar(calendar: &CalendarSpec) -> String {
    let shift = |shift: &ShiftSpec| {
        Record::default()
            .with("days", inline(shift.days.iter().map(|&day| weekday_name(day).to_owned())))
            .with("from", quote(show_time_of_day(shift.from)))
            .with("to", quote(show_time_of_day(shift.to)))
            .close()
    };
    let record = Record::default()
        .maybe("shifts", lines(calendar.shifts.iter().map(shift)))
        .list("holidays", calendar.holidays.iter().map(|day| quote(day.to_string())));
    format!("{}: {}", quote(&calendar.name), record.close())
}

fn machine(machine: &MachineSpec) -> String {
    let window =
        |&(from, to): &(Moment, Moment)| Record::default().with("from", moment(from)).with("to", moment(to)).close();
    let changeover = |entry: &ChangeoverSpec| {
        Record::default().with("from", quote(&entry.from)).with("to", quote(&entry.to)).with("time", entry.time).close()
    };
    let breakdowns =
        |spec: BreakdownSpec| Record::default().with("between", spec.between).with("repair", spec.repair).close();
    Record::default()
        .with("name", quote(&machine.name))
        .unless("count", machine.count, 1)
        .maybe("calendar", machine.calendar.as_ref().map(quote))
        .maybe("breakdowns", machine.breakdowns.map(breakdowns))
        .list("down", machine.down.iter().map(window))
        .maybe("changeovers", lines(machine.changeovers.iter().map(changeover)))
        .close()
}

fn product(product: &ProductSpec) -> String {
    let arrivals = |spec: ArrivalSpec| Record::default().with("every", spec.every).with("count", spec.count).close();
    Record::default()
        .with("name", quote(&product.name))
        .unless("assembly", product.assembly, Time::ZERO)
        .unless("release", moment(product.release), "0".to_owned())
        .maybe("due", product.due.map(moment))
        .unless("weight", Time::from_f64(product.weight), 1.into())
        .maybe("calendar", product.calendar.as_ref().map(quote))
        .maybe("arrivals", product.arrivals.map(arrivals))
        .maybe("parts", lines(product.parts.iter().map(part)))
        .close()
}

fn part(spec: &PartSpec) -> String {
    // A split's Rust form is its RON form.
    let split = (spec.split != Split::Whole).then(|| format!("{:?}", spec.split));
    Record::default()
        .with("name", quote(&spec.name))
        .with("quantity", spec.quantity)
        .maybe("split", split)
        .maybe("max_sublots", spec.max_sublots)
        .unless("min_sublot", spec.min_sublot, 1)
        .maybe("kitting", (spec.kitting == Kitting::PerSublot).then_some("PerSublot"))
        .maybe("route", lines(spec.route.iter().map(step)))
        .maybe("parts", lines(spec.parts.iter().map(part)))
        .close()
}

fn choice(choice: &ChoiceSpec) -> Record {
    Record::default()
        .with("machine", quote(&choice.machine))
        .unless("setup", choice.setup, Time::ZERO)
        .with("per_unit", choice.per_unit)
}

fn step(step: &StepSpec) -> String {
    choice(&step.choices[0])
        .unless("per_sublot", step.per_sublot, Time::ZERO)
        .unless("transfer", step.transfer, Time::ZERO)
        .maybe("family", step.family.as_ref().map(quote))
        .maybe("vary", step.vary.as_ref())
        .list("alternatives", step.choices[1..].iter().map(|alternative| choice(alternative).close()))
        .close()
}
