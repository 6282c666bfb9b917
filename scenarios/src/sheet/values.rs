//! Cells to values. What one cell leaves open, such as `1,500` or `03/04/2027`, the others settle.

use std::cell::Cell as Flag;

use jiff::civil::{self, DateTime, Weekday};
use lotstream_engine::spec::Kitting;
use lotstream_engine::{Distribution, Moment, Split, Time, TimeUnit};

use super::columns::{self, Holds};
use super::grid::Cell;
use super::table::Table;
use crate::error::brief;
use crate::text::{self, DISTRIBUTIONS, DateOrder};

/// A value, or what is wrong with the cell and how to mend it.
pub(super) type Reading<T> = Result<T, (String, &'static str)>;

fn not<T>(cell: &Cell, what: &str, remedy: &'static str) -> Reading<T> {
    Err((format!("`{}` is not {what}", brief(&cell.text())), remedy))
}

/// The number that a text spells with this decimal mark. Other marks must group the digits in threes.
fn spelled(text: &str, decimal: char) -> Option<f64> {
    let narrow = |c: char| match c {
        '\u{ff0b}'..='\u{ff19}' => char::from_u32(c as u32 - 0xfee0).unwrap_or(c),
        '−' => '-',
        _ => c,
    };
    let text: String = text.chars().take(65).map(narrow).collect();
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(&text);
    let (whole, fraction) = unsigned.split_once(decimal).unwrap_or((unsigned, ""));
    let groups: Vec<&str> = whole.split(|c: char| c.is_whitespace() || ".,'’".contains(c)).collect();
    let well_grouped = groups.len() == 1
        || (1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3);
    let plain = format!(
        "{}{}{}{fraction}",
        &text[..text.len() - unsigned.len()],
        groups.concat(),
        if fraction.is_empty() { "" } else { "." }
    );
    plain.parse::<f64>().ok().filter(|number| well_grouped && number.is_finite() && text.len() < 65)
}

/// What all cells that can be read in only one way agree on.
struct Vote<T> {
    seen: Option<T>,
    split: bool,
}

impl<T: Copy + PartialEq> Vote<T> {
    fn cast<V>(&mut self, readings: [(T, Option<V>); 2]) {
        if let [(way, Some(_)), (_, None)] | [(_, None), (way, Some(_))] = readings {
            self.split |= self.seen.replace(way).is_some_and(|seen| seen != way);
        }
    }

    /// The only reading, or the one that the vote chose. `Err` if there are two and no verdict.
    fn choose<V: PartialEq>(&self, readings: [(T, Option<V>); 2]) -> Result<Option<V>, ()> {
        match readings {
            [(way, Some(first)), (_, Some(second))] if first != second => {
                self.seen.filter(|_| !self.split).map(|seen| Some(if seen == way { first } else { second })).ok_or(())
            }
            [(_, first), (_, second)] => Ok(first.or(second)),
        }
    }
}

fn as_number(text: &str) -> [(char, Option<f64>); 2] {
    match text.parse::<u32>() {
        Ok(plain) => ['.', ','].map(|mark| (mark, Some(f64::from(plain)))),
        Err(_) => ['.', ','].map(|mark| (mark, spelled(text, mark))),
    }
}

fn as_date(text: &str) -> [(DateOrder, Option<DateTime>); 2] {
    [DateOrder::DayFirst, DateOrder::MonthFirst].map(|order| (order, text::date_time(text, order)))
}

/// How this file writes numbers and dates.
pub(super) struct Habits {
    decimal: Vote<char>,
    dates: Vote<DateOrder>,
    /// Where commas separate the cells, a point is a decimal point: Excel would have used semicolons otherwise.
    commas_separate: bool,
    rounded: Flag<bool>,
}

impl Habits {
    pub fn observe<'a>(tables: &'a [Table<'a>], separator: Option<u8>) -> Habits {
        let (mut decimal, mut dates) = (Vote { seen: None, split: false }, Vote { seen: None, split: false });
        for (holds, cell) in tables.iter().flat_map(Table::rows).flat_map(|spot| spot.cells()) {
            if let (Holds::Number | Holds::Duration | Holds::Moment, Cell::Text(text)) = (holds, cell) {
                decimal.cast(as_number(text));
                if holds == Holds::Moment {
                    dates.cast(as_date(text));
                }
            }
        }
        Habits { decimal, dates, commas_separate: separator == Some(b','), rounded: Flag::new(false) }
    }

    pub fn notes(&self) -> Option<String> {
        self.rounded.get().then(|| "rounded some times to six decimals".to_owned())
    }

    pub fn name(&self, cell: &Cell) -> Reading<String> {
        match cell {
            Cell::Text(_) | Cell::Number(_) => Ok(cell.text()),
            Cell::Error(_) => not(cell, "a name, but a formula's error", "mend the formula"),
            _ => not(
                cell,
                "a name, but a date",
                "the spreadsheet may have made a date of it: format the column as text and type it again",
            ),
        }
    }

    fn number(&self, cell: &Cell) -> Reading<f64> {
        const REMEDY: &str = "write a plain number such as 12 or 1.5, with no unit";
        let text = match cell {
            Cell::Number(number) => return Ok(*number),
            Cell::Text(text) => text,
            _ => return not(cell, "a number", REMEDY),
        };
        match self.decimal.choose(as_number(text)) {
            Ok(number) => number.map_or_else(|| not(cell, "a number", REMEDY), Ok),
            Err(()) => spelled(text, '.')
                .filter(|_| self.commas_separate && !self.decimal.split && text.contains('.'))
                .ok_or_else(|| {
                    let [one, other] = as_number(text).map(|(_, number)| number.unwrap_or_default());
                    let cause =
                        format!("`{text}` could be {one} or {other}, and the other numbers do not settle which");
                    (cause, "write it without a thousands mark, or with more or fewer than three decimals")
                }),
        }
    }

    pub fn time(&self, cell: &Cell) -> Reading<Time> {
        // From the digits where possible, since a float holds only fifteen of them.
        let number = self.number(cell)?;
        if let Some(exact) =
            cell.text().parse::<Time>().ok().filter(|exact| (exact.as_f64() - number).abs() <= number.abs() * 1e-12)
        {
            return Ok(exact);
        }
        if number.abs() > Time::MAX.as_f64() {
            return not(cell, "within the limit of the clock, 1000000000000", "use a larger time unit");
        }
        let time = Time::from_f64(number);
        self.rounded.set(self.rounded.get() || (time.as_f64() - number).abs() > 1e-9);
        Ok(time)
    }

    pub fn whole(&self, cell: &Cell) -> Reading<u32> {
        let number = self.number(cell)?;
        if (number - number.round()).abs() < 1e-9 && (0.0..=f64::from(u32::MAX)).contains(&number) {
            Ok(number.round() as u32)
        } else {
            not(cell, "a whole number", "use one that is not negative, up to 4294967295")
        }
    }

    pub fn date(&self, cell: &Cell) -> Reading<DateTime> {
        const REMEDY: &str = "write it as 2027-01-04 or 2027-01-04 06:00";
        match cell {
            Cell::Date(date) => Ok(*date),
            Cell::Text(text) => match self.dates.choose(as_date(text)) {
                Ok(date) => date.map_or_else(|| not(cell, "a date with a four-digit year", REMEDY), Ok),
                Err(()) => Err((
                    format!("`{text}` could have the day or the month first, and the other dates do not settle which"),
                    REMEDY,
                )),
            },
            _ => not(cell, "a date", REMEDY),
        }
    }

    pub fn moment(&self, cell: &Cell) -> Reading<Moment> {
        let is_number = match cell {
            Cell::Text(text) => as_number(text).iter().any(|(_, number)| number.is_some()),
            other => matches!(other, Cell::Number(_)),
        };
        if is_number { self.time(cell).map(Moment::At) } else { self.date(cell).map(Moment::Date) }
    }

    pub fn time_of_day(&self, cell: &Cell) -> Reading<civil::Time> {
        text::time_of_day(&cell.text()).map_or_else(|| not(cell, "a time of day", "write it as 06:00"), Ok)
    }

    /// `Mon, Tue` or `Mon-Fri`.
    pub fn days(&self, cell: &Cell) -> Reading<Vec<Weekday>> {
        let span = |item: &str| {
            let (first, last) = item.split_once('-').unwrap_or((item, item));
            let (first, last) = (text::weekday(first)?, text::weekday(last)?);
            Some(first.cycle_forward().take(last.since(first) as usize + 1))
        };
        let text = cell.text().replace(['–', '~', '至', '到'], "-").replace(" - ", "-");
        let spans: Option<Vec<_>> =
            text.split([',', ';', ' ', '，', '、', '/']).filter(|item| !item.is_empty()).map(span).collect();
        spans.map_or_else(
            || not(cell, "a list of weekdays", "write Mon, Tue or Mon-Fri"),
            |spans| Ok(spans.into_iter().flatten().collect()),
        )
    }

    pub fn time_unit(&self, cell: &Cell) -> Reading<TimeUnit> {
        columns::time_unit(&cell.text())
            .map_or_else(|| not(cell, "a time unit", "use Seconds, Minutes, Hours or Days"), Ok)
    }

    pub fn kitting(&self, cell: &Cell) -> Reading<Kitting> {
        match columns::normalize(&cell.text()).0.as_str() {
            "whole" => Ok(Kitting::Whole),
            "persublot" => Ok(Kitting::PerSublot),
            _ => not(cell, "a way of kitting", "use Whole or PerSublot"),
        }
    }

    /// As on the command line or in a scenario file.
    pub fn split(&self, cell: &Cell) -> Reading<Split> {
        let text = cell.text().replacen('(', ":", 1).replace([')', '[', ']'], "").replace([',', ';'], "+");
        text.parse().or_else(|_| not(cell, "a split", "write whole, equal:3, size:10 or sizes:2+3+5"))
    }

    pub fn distribution(&self, cell: &Cell) -> Reading<Distribution> {
        let text = cell.text();
        let distribution = text.strip_suffix(')').and_then(|text| text.split_once('(')).and_then(|(name, list)| {
            // With semicolons between them, the parameters may have decimal commas.
            let parameters = list
                .split(if list.contains(';') { ';' } else { ',' })
                .map(|number| number.trim().replace(',', ".").parse().ok());
            text::distribution(name.trim(), &parameters.collect::<Option<Vec<f64>>>()?)
        });
        distribution.map_or_else(|| not(cell, "a distribution", DISTRIBUTIONS), Ok)
    }
}
