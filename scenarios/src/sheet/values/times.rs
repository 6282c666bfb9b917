//! Durations, each in its own unit, and the one unit that they are all converted to.

use lotstream_engine::{Distribution, Time, TimeUnit};

use super::numbers::split_number;
use super::{Habits, Reading, fields, not};
use crate::sheet::cells::Cell;
use crate::sheet::findings::the;
use crate::sheet::schema::{Column, Holds, Measure, Per, Unit};
use crate::sheet::table::{Field, Table};
use crate::text::{self, DISTRIBUTIONS};

const REMEDY: &str = "write a number such as 12 or 1.5, or one with its unit such as 90 s or 0:01:30";

#[derive(Clone, Copy, PartialEq)]
pub(in crate::sheet) enum RunTime {
    OfPiece(Time),
    OfLot(Time),
}

/// A number, with all that its cell, its row and its header say about it.
struct Amount {
    number: f64,
    measure: Measure,
    /// It was written as `0:01:30` or `1 h 30 min`, which prefers no unit to another.
    is_compound: bool,
}

impl Amount {
    fn plain(number: f64, measure: Measure) -> Amount {
        Amount { number, measure, is_compound: false }
    }

    fn seconds(number: f64) -> Amount {
        Amount { number, measure: Measure { unit: Some(Unit::SECONDS), ..Measure::default() }, is_compound: true }
    }
}

/// `1:30` is an hour and a half or a minute and a half, so its header has to say which.
fn with_colons(field: Field<'_>, text: &str, general: Measure) -> Reading<Amount> {
    let parts: Option<Vec<f64>> = text
        .splitn(4, [':', '：'])
        .map(|part| {
            part.trim().replace(',', ".").parse().ok().filter(|part: &f64| part.is_finite() && part.is_sign_positive())
        })
        .collect();
    let leading =
        general.before_colon.or(general.unit.map(|unit| if unit == Unit::SECONDS { Unit::MINUTES } else { unit }));
    match (parts.as_deref(), leading) {
        (Some(&[hours, minutes @ ..60.0, seconds @ ..60.0]), _) => {
            Ok(Amount::seconds(3600.0 * hours + 60.0 * minutes + seconds))
        }
        (Some(&[first, second @ ..60.0]), Some(unit @ (Unit::HOURS | Unit::MINUTES))) => {
            Ok(Amount::seconds(unit.convert(60.0 * first + second, Unit::SECONDS) / 60.0))
        }
        (Some(&[_, ..60.0]), _) => Err((
            format!("`{text}` could be hours and minutes, or minutes and seconds"),
            "write all three, as in 0:01:30, or add (h:mm) or (mm:ss) to the header",
        )),
        _ => not(field.cell, "a number or a time", REMEDY),
    }
}

impl Habits {
    /// What the header and the row's unit say.
    fn general_measure(&self, field: Field<'_>) -> Reading<Measure> {
        let Some(cell) = field.unit_cell() else { return Ok(field.source.measure) };
        let in_row = Measure::parse(&cell.text())
            .filter(|measure| measure.unit.is_some() || field.source.measure.unit.is_some());
        // One column may give the unit of the run time with its basis, and that of the setup without.
        let in_row = in_row.map(|measure| Measure {
            per: measure.per.filter(|_| field.column.holds == Holds::RunTime || measure.is_rate()),
            ..measure
        });
        match in_row {
            Some(measure) => Ok(measure.or(field.source.measure)),
            None => not(cell, "a unit for this time", "write a unit such as min, h, hrs/100 or pcs/hr beside it"),
        }
    }

    /// `15 min`, `30 pcs/hr` or `1 h 30 min`.
    fn with_words(&self, field: Field<'_>, text: &str) -> Reading<Option<Amount>> {
        let (digits, rest) = split_number(text);
        let Some(number) = self.number_in(field, digits)? else { return Ok(None) };
        if rest.is_empty() {
            return Ok(Some(Amount::plain(number, Measure::default())));
        } else if let Some(measure) = Measure::parse(rest).filter(|measure| measure.unit.is_some()) {
            return Ok(Some(Amount::plain(number, measure)));
        }
        let Some((words, smaller)) =
            rest.find(char::is_numeric).filter(|_| text.len() < 50).map(|at| rest.split_at(at))
        else {
            return Ok(None);
        };
        let in_seconds = |number: f64, measure: Measure| {
            Some(measure.unit.filter(|_| measure.per.is_none())?.convert(number, Unit::SECONDS))
        };
        let larger = Measure::parse(words).and_then(|measure| in_seconds(number, measure));
        let smaller = self.with_words(field, smaller)?.and_then(|amount| in_seconds(amount.number, amount.measure));
        Ok(larger.zip(smaller).map(|(larger, smaller)| Amount::seconds(larger + smaller)))
    }

    fn amount(&self, field: Field<'_>) -> Reading<Amount> {
        let general = self.general_measure(field)?;
        let own = match field.cell {
            Cell::Number(number) => Some(Amount::plain(*number, Measure::default())),
            Cell::Formatted(formatted) => {
                let shown = Measure::parse(split_number(&formatted.1).1).filter(|measure| measure.unit.is_some());
                Some(Amount::plain(formatted.0, shown.unwrap_or_default()))
            }
            // A spreadsheet takes 1:30 for an hour and a half, whatever the header asks for.
            Cell::Clock(seconds)
                if general.before_colon == Some(Unit::MINUTES) && seconds % 60.0 == 0.0 && *seconds >= 3600.0 =>
            {
                return not(field.cell, "in minutes and seconds", "type 0:01:30 for a minute and a half");
            }
            Cell::Clock(seconds) => Some(Amount::seconds(*seconds)),
            Cell::Text(text) if text.contains([':', '：']) => Some(with_colons(field, text, general)?),
            Cell::Text(text) => self.with_words(field, text)?,
            _ => None,
        };
        let Some(own) = own else { return not(field.cell, "a number or a time", REMEDY) };
        Ok(Amount { measure: own.measure.or(general), ..own })
    }

    /// The stated unit, else the one that all times share, else minutes.
    ///
    /// Times without a unit are taken to be in it. So if there are any, only headers decide: one cell
    /// of `2 h`, or a lead time in days, or a longest wait in hours, says nothing about the numbers around it.
    pub(super) fn choose_unit<'a>(&self, tables: &'a [Table<'a>], stated: Option<TimeUnit>) -> TimeUnit {
        fn add<T: PartialEq>(set: &mut Vec<T>, member: Option<T>) {
            set.extend(member.filter(|member| !set.contains(member)));
        }
        let (mut in_headers, mut anywhere, mut bare) = (Vec::new(), Vec::new(), Vec::new());
        let mut has_compounds = false;
        for (column, source) in
            tables.iter().flat_map(Table::sources).filter(|(column, _)| column.holds.has_time_unit())
        {
            add(
                &mut in_headers,
                source.measure.unit.filter(|_| !matches!(column.name, "lead_time" | "max_wait" | "left" | "now")),
            );
            add(&mut anywhere, source.measure.unit);
        }
        for field in fields(tables).filter(|field| field.column.holds.has_time_unit() && !self.is_date(*field)) {
            let amount = match field.column.holds {
                Holds::Spread => Ok(Amount::plain(1.0, field.source.measure)),
                _ => self.amount(field),
            };
            match amount {
                Ok(amount) if amount.is_compound => has_compounds = true,
                Ok(amount) if amount.measure.unit.is_some() => add(&mut anywhere, amount.measure.unit),
                Ok(amount) if amount.number != 0.0 => add(&mut bare, Some(field.source.header.as_str())),
                _ => {}
            }
        }
        let shared = match if bare.is_empty() { &anywhere[..] } else { &in_headers[..] } {
            [only] => only.as_time_unit(),
            _ => None,
        };
        let unit = stated.or(shared).unwrap_or_default();
        let all_are_stated = stated.is_some() && !has_compounds && anywhere.iter().all(|&other| other == unit.into());
        if !bare.is_empty() && (has_compounds || !anywhere.is_empty()) && !all_are_stated {
            self.note_once("bare", || {
                format!("took the numbers without a unit in {} for {}", the("column", &bare), Unit::from(unit).name())
            });
        }
        unit
    }

    fn converted(&self, field: Field<'_>, amount: &Amount, pieces: f64) -> Reading<Time> {
        let from = amount.measure.unit.unwrap_or(self.unit.into());
        let number = from.convert(amount.number, self.unit.into()) / pieces;
        // From the digits where possible, since a float holds only fifteen of them.
        let digits = field
            .cell
            .as_text()
            .and_then(|text| split_number(text).0.parse::<Time>().ok())
            .or_else(|| number.to_string().parse().ok());
        let exact = digits.filter(|exact| (exact.as_f64() - number).abs() <= number.abs() * 1e-12);
        if exact.is_none() && number.abs() > Time::MAX.as_f64() {
            return not(field.cell, "within the limit of the clock, 1000000000000", "use a larger time unit");
        }
        let time = exact.unwrap_or(Time::from_f64(number));
        if exact.is_none() && (time.as_f64() - number).abs() > 1e-9 {
            self.note_once("rounded", || "rounded some times to six decimals".to_owned());
        }
        // Whoever typed 1:30 may have meant it otherwise.
        if matches!(field.cell, Cell::Clock(_))
            || field.cell.as_text().is_some_and(|text| text.matches(':').count() == 1)
        {
            let unit = Unit::from(self.unit).name();
            self.note_once("clock", || format!("read {} in {} as {time} {unit}", field.cell.text(), field.address()));
        }
        Ok(time)
    }

    /// A time that is paid once, however many pieces there are.
    pub fn duration(&self, field: Field<'_>) -> Reading<Time> {
        let amount = self.amount(field)?;
        match amount.measure.per {
            // What the header says has been looked at there.
            per if per.is_none() || per == Some(Per::Lot) || per == field.source.measure.per => {
                self.converted(field, &amount, 1.0)
            }
            _ => not(
                field.cell,
                "a time for the whole lot",
                "give it a unit of its own such as min, or add it to `per_unit`",
            ),
        }
    }

    /// An ERP counts lead times in days, and seldom says so.
    pub fn lead_time(&self, field: Field<'_>) -> Reading<Time> {
        let amount = self.amount(field)?;
        if amount.measure.unit.is_none() && amount.number != 0.0 && field.source.header != "lead_time" {
            self.note_once("lead time", || {
                let (header, unit) = (&field.source.header, Unit::from(self.unit).name());
                format!("took `{header}` for {unit}; if it counts days, pass --column \"{header}=lead_time (days)\"")
            });
        }
        self.duration(field)
    }

    /// The units in which the cells of one column are read, in words.
    pub fn units_in<'a>(&self, table: &'a Table<'a>, column: &Column, position: usize) -> Vec<String> {
        #[derive(PartialEq)]
        enum Way {
            Date,
            Compound,
            Number(Measure),
        }
        if !column.holds.has_time_unit() {
            return Vec::new();
        }
        let mut ways = Vec::new();
        let fields = table.rows().filter_map(|spot| spot.field(column.name));
        for field in fields.filter(|field| field.source.position == position) {
            let way = match self.amount(field) {
                _ if self.is_date(field) => Way::Date,
                Ok(amount) if amount.is_compound => Way::Compound,
                Ok(amount) => Way::Number(amount.measure),
                Err(_) => Way::Number(field.source.measure),
            };
            ways.extend((!ways.contains(&way)).then_some(way));
        }
        let in_words = |way: Way| match way {
            Way::Date => "dates".to_owned(),
            Way::Compound => "hours, minutes and seconds".to_owned(),
            Way::Number(measure) if measure.unit.is_some() => measure.to_string(),
            Way::Number(measure) => format!("{}, as the scenario", Measure { unit: Some(self.unit.into()), ..measure }),
        };
        ways.into_iter().map(in_words).collect()
    }

    pub fn run_time(&self, field: Field<'_>) -> Reading<RunTime> {
        let amount = self.amount(field)?;
        let base = match field.spot.field("base_quantity") {
            Some(base) => self.number(base).ok().filter(|&base| base > 0.0).ok_or_else(|| {
                (
                    format!("the base quantity in {} is not a number above 0", base.address()),
                    "give the number of pieces that this time is for",
                )
            })?,
            None => 1.0,
        };
        let of_piece = match amount.measure.per {
            Some(Per::Lot) => return self.converted(field, &amount, 1.0).map(RunTime::OfLot),
            Some(Per::Rate(_)) if amount.number <= 0.0 => {
                not(field.cell, "a rate above 0", "give the pieces that are made in that time")
            }
            Some(Per::Rate(span)) => {
                if amount.measure.unit == Some(Unit::DAYS) {
                    self.note_once("day", || {
                        format!("took the day of the rate in {} for 24 hours of work", field.address())
                    });
                }
                self.converted(field, &Amount::plain(span, amount.measure), amount.number)
            }
            Some(Per::Pieces(pieces)) if base != 1.0 && base != pieces => Err((
                format!("this time is for {pieces} by its unit, but for {base} pieces by its base quantity"),
                "correct the unit, or pass over the base quantity with --column \"HEADER=ignore\"",
            )),
            Some(Per::Pieces(pieces)) => self.converted(field, &amount, pieces),
            None => self.converted(field, &amount, base),
        };
        of_piece.map(RunTime::OfPiece)
    }

    /// Of factors, or of times in the unit of its header.
    pub fn distribution(&self, field: Field<'_>) -> Reading<Distribution> {
        let unit =
            field.source.measure.unit.filter(|&unit| field.column.holds == Holds::Spread && unit != self.unit.into());
        let parameter = |text: &str| {
            let number = text.trim().replace(',', ".").parse().ok()?;
            Some(unit.map_or(number, |unit| unit.convert(number, self.unit.into())))
        };
        let text = field.cell.text();
        let distribution = text.strip_suffix(')').and_then(|text| text.split_once('(')).and_then(|(name, list)| {
            // With semicolons between them, the parameters may have decimal commas.
            let parameters = list.split(if list.contains(';') { ';' } else { ',' }).map(parameter);
            text::distribution(name.trim(), &parameters.collect::<Option<Vec<f64>>>()?)
        });
        distribution.map_or_else(|| not(field.cell, "a distribution", DISTRIBUTIONS), Ok)
    }
}
