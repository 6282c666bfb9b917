//! Dates, splits, distributions and the other single values of a scenario: how each is read, and how it is written.

use jiff::civil::{self, Date, DateTime, Weekday};
use lotstream_engine::internal::suggest;
use lotstream_engine::spec::{During, Kitting};
use lotstream_engine::{Distribution, Moment, Objective, Split, Time, TimeUnit};
use serde::{Deserializer, Serializer};

use crate::error::brief;
use crate::notation::{Form, Raw, Read, Reading, Syntax, Write, verbatim};
use crate::text::{self, DISTRIBUTIONS, DateOrder, WEEKDAYS};

/// Declares a type whose values are bare names, from a table of the names and their values.
macro_rules! choice {
    ($type:ty, $kind:literal, $choices:expr) => {
        impl Read for $type {
            fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Self>, D::Error> {
                let raw = reading.raw(from)?;
                Ok(reading.choice(raw, $kind, &$choices))
            }

            fn stand_in() -> Option<Self> {
                Some($choices[0].1)
            }
        }

        impl Write for $type {
            fn write<S: Serializer>(&self, _: Syntax, to: S) -> Result<S::Ok, S::Error> {
                let name = $choices.iter().find(|(_, choice)| choice == self).expect("each value has a name").0;
                to.serialize_unit_variant("Choice", 0, name)
            }
        }
    };
}

choice!(Weekday, "a weekday", WEEKDAYS);
choice!(Kitting, "a way of kitting", [("Whole", Kitting::Whole), ("PerSublot", Kitting::PerSublot)]);
choice!(During, "a part of an operation", [("All", During::All), ("Setup", During::Setup), ("Run", During::Run)]);
choice!(TimeUnit, "a time unit", Vec::from_iter(TimeUnit::ALL.iter().map(|&unit| (unit.name(), unit))));

/// As on the command line, `"flow-time"`, or as a bare name, `FlowTime`.
impl Read for Objective {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Self>, D::Error> {
        let raw = reading.raw(from)?;
        let letters = |name: &str| name.replace(['-', '_'], "").to_lowercase();
        let name = raw.word_or_text().unwrap_or_default();
        let found = Objective::ALL.iter().copied().find(|objective| letters(objective.name()) == letters(&name));
        Ok(found.or_else(|| {
            let remedy = suggest(&name, Objective::ALL.iter().map(|objective| objective.name()));
            reading.reject(format!("there is no objective named `{}`", brief(&name)), remedy)
        }))
    }
}

impl Write for Objective {
    fn write<S: Serializer>(&self, _: Syntax, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(self.name())
    }
}

impl Read for DateTime {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Self>, D::Error> {
        let raw = reading.raw(from)?;
        Ok(date(reading, raw))
    }

    fn stand_in() -> Option<Self> {
        Some(DateTime::default())
    }
}

fn date(reading: &mut Reading, raw: Raw) -> Option<DateTime> {
    let Some(text) = raw.text() else { return reading.expected(raw, "a date", "put it in double quotes") };
    let year_first = text.trim().get(..4).is_some_and(|year| year.bytes().all(|digit| digit.is_ascii_digit()));
    let date = text::date_time(&text, DateOrder::DayFirst).filter(|_| year_first);
    let remedy = "write it as \"2027-01-04\" or \"2027-01-04 06:00\", with no time zone";
    date.or_else(|| reading.expected(raw, "a date that exists", remedy))
}

/// Always with the time of day, so that it means the same in every format.
impl Write for DateTime {
    fn write<S: Serializer>(&self, _: Syntax, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(&text::show_date(*self))
    }
}

impl Read for Date {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Self>, D::Error> {
        let raw = reading.raw(from)?;
        Ok(date(reading, raw).and_then(|day| match day.time() {
            civil::Time::MIN => Some(day.date()),
            _ => {
                reading.expected(raw, "a whole day", "leave out the time; close for some hours with a machine's `down`")
            }
        }))
    }
}

impl Write for Date {
    fn write<S: Serializer>(&self, _: Syntax, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(self)
    }
}

impl Read for civil::Time {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Self>, D::Error> {
        let raw = reading.raw(from)?;
        let time = raw.text().and_then(|text| text::time_of_day(&text));
        Ok(time.or_else(|| reading.expected(raw, "a time of day", "write it as \"06:00\"")))
    }
}

impl Write for civil::Time {
    fn write<S: Serializer>(&self, _: Syntax, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(&text::show_time_of_day(*self))
    }
}

impl Read for Moment {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Self>, D::Error> {
        let raw = reading.raw(from)?;
        Ok(moment(reading, raw))
    }
}

fn moment(reading: &mut Reading, raw: Raw) -> Option<Moment> {
    if raw.text().is_some() {
        date(reading, raw).map(Moment::Date)
    } else if raw.word().is_some_and(|word| text::date_time(word, DateOrder::DayFirst).is_some()) {
        reading.expected(raw, "a number or a date", "put a date in double quotes")
    } else {
        reading.reread(raw).map(Moment::At)
    }
}

impl Write for Moment {
    fn write<S: Serializer>(&self, syntax: Syntax, to: S) -> Result<S::Ok, S::Error> {
        match self {
            Moment::At(time) => time.write(syntax, to),
            Moment::Date(date) => date.write(syntax, to),
        }
    }
}

/// A due moment. What a day without a time means depends on the file's format, which may be told
/// later in the file. Until [`settle_due`] decides, such a day has a time that no file can give.
pub(super) struct Due(Moment);

const SOME_TIME_THAT_DAY: civil::Time = civil::Time::MAX;

impl Read for Due {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Self>, D::Error> {
        let raw = reading.raw(from)?;
        Ok(moment(reading, raw).map(|due| match due {
            Moment::Date(day) if raw.text().is_some_and(|text| !text.contains(':')) => {
                Due(day.date().to_datetime(SOME_TIME_THAT_DAY).into())
            }
            _ => Due(due),
        }))
    }
}

/// Puts a due date that had no time of day at the end of its day or at the start, and tells whether it was one.
pub(super) fn settle_due(due: &mut Option<Moment>, at_end_of_day: bool) -> bool {
    let Some(Moment::Date(date)) = due else { return false };
    let had_no_time = date.time() == SOME_TIME_THAT_DAY;
    if had_no_time {
        *date = if at_end_of_day { text::end_of_day(date.date()) } else { date.date().into() };
    }
    had_no_time
}

impl Write for Due {
    fn write<S: Serializer>(&self, syntax: Syntax, to: S) -> Result<S::Ok, S::Error> {
        self.0.write(syntax, to)
    }
}

impl Form<Option<Moment>> for Due {
    fn store(self, due: &mut Option<Moment>) {
        *due = Some(self.0);
    }

    fn of(due: &Option<Moment>) -> Option<Due> {
        due.map(Due)
    }
}

/// A number that counts to six decimals, as times do.
pub(super) type Weight = Time;

impl Form<f64> for Weight {
    fn store(self, weight: &mut f64) {
        *weight = self.as_f64();
    }

    fn of(weight: &f64) -> Option<Weight> {
        Some(Time::from_f64(*weight))
    }
}

/// One family for all units of a machine, or a list with one for each.
pub(super) struct Families(Vec<String>);

impl Read for Families {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Self>, D::Error> {
        let raw = reading.raw(from)?;
        let name = |raw: Raw| raw.text().map(String::from);
        let names = if raw.is_list() { raw.entries(name) } else { name(raw).map(|name| vec![name]) };
        let remedy = "write \"red\", or [\"red\", \"white\"] with one for each unit";
        Ok(names.map(Families).or_else(|| reading.expected(raw, "a family or a list of families", remedy)))
    }
}

impl Write for Families {
    fn write<S: Serializer>(&self, syntax: Syntax, to: S) -> Result<S::Ok, S::Error> {
        match &self.0[..] {
            [only] => only.write(syntax, to),
            _ => self.0.write(syntax, to),
        }
    }
}

impl Form<Vec<String>> for Families {
    fn store(self, families: &mut Vec<String>) {
        *families = self.0;
    }

    fn of(families: &Vec<String>) -> Option<Families> {
        Some(Families(families.clone()))
    }
}

impl Read for Split {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Self>, D::Error> {
        let raw = reading.raw(from)?;
        let remedy = match reading.syntax() {
            Syntax::Ron => "write Whole, Equal(3), Size(10) or Sizes([2, 3, 5]), with whole numbers",
            Syntax::Json => r#"write "Whole", {"Equal": 3}, {"Size": 10} or {"Sizes": [2, 3, 5]}"#,
        };
        Ok(split(raw).or_else(|| reading.expected(raw, "a split", remedy)))
    }
}

fn split(raw: Raw) -> Option<Split> {
    let (name, arguments) = raw.variant()?;
    let arguments = match arguments {
        Some(list) if list.is_list() => vec![list],
        Some(arguments) => arguments.entries(Some)?,
        None => Vec::new(),
    };
    match (&*name, &arguments[..]) {
        ("Whole", []) => Some(Split::Whole),
        ("Equal", [count]) => count.whole().map(Split::Equal),
        ("Size", [size]) => size.whole().map(Split::Size),
        ("Sizes", [sizes]) if sizes.is_list() => sizes.entries(Raw::whole).map(Split::Sizes),
        _ => None,
    }
}

impl Write for Split {
    fn write<S: Serializer>(&self, syntax: Syntax, to: S) -> Result<S::Ok, S::Error> {
        // A split's Rust form is its RON form.
        write_variant(&format!("{self:?}"), syntax, to)
    }
}

impl Read for Distribution {
    fn read<'de, D: Deserializer<'de>>(reading: &mut Reading, from: D) -> Result<Option<Self>, D::Error> {
        let raw = reading.raw(from)?;
        let remedy = match reading.syntax() {
            Syntax::Ron => DISTRIBUTIONS.to_owned(),
            Syntax::Json => format!(r#"{DISTRIBUTIONS}, in the form {{"Uniform": [1, 2]}}"#),
        };
        Ok(distribution(raw).or_else(|| reading.expected(raw, "a distribution", remedy)))
    }
}

fn distribution(raw: Raw) -> Option<Distribution> {
    let (name, parameters) = raw.variant()?;
    // Parameters count by position, so names on them could mislead.
    text::distribution(&name, &parameters.filter(|parameters| !parameters.has_fields())?.entries(Raw::number)?)
}

impl Write for Distribution {
    fn write<S: Serializer>(&self, syntax: Syntax, to: S) -> Result<S::Ok, S::Error> {
        write_variant(&self.to_string(), syntax, to)
    }
}

/// Writes a variant, given as RON spells it. JSON gets serde's usual form.
fn write_variant<S: Serializer>(ron: &str, syntax: Syntax, to: S) -> Result<S::Ok, S::Error> {
    let call = ron.strip_suffix(')').and_then(|call| call.split_once('('));
    let source = match (syntax, call) {
        (Syntax::Ron, _) => ron.to_owned(),
        (Syntax::Json, None) => format!("\"{ron}\""),
        (Syntax::Json, Some((name, several))) if several.contains(',') && !several.starts_with('[') => {
            format!("{{\"{name}\": [{several}]}}")
        }
        (Syntax::Json, Some((name, one))) => format!("{{\"{name}\": {one}}}"),
    };
    verbatim(&source, syntax, to)
}
