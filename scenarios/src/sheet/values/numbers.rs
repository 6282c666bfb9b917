//! Numbers, with either decimal mark.

use lotstream_engine::Time;

use super::{Habits, Reading, not};
use crate::sheet::cells::Cell;
use crate::sheet::schema::{Measure, Per};
use crate::sheet::table::{Field, step_number};

const REMEDY: &str = "write a plain number such as 12 or 1.5";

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

pub(super) fn as_number(text: &str) -> [(char, Option<f64>); 2] {
    // Most numbers have one reading, which needs no taking apart. Three digits after a point may be a group.
    let has_point = |(whole, fraction): (&str, &str)| {
        let are_digits =
            |digits: &str| (1..16).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit());
        are_digits(whole) && are_digits(fraction) && fraction.len() != 3
    };
    match text.parse::<u32>() {
        Ok(plain) => ['.', ','].map(|mark| (mark, Some(f64::from(plain)))),
        Err(_) if text.split_once('.').is_some_and(has_point) => [('.', text.parse().ok()), (',', None)],
        Err(_) => ['.', ','].map(|mark| (mark, spelled(text, mark))),
    }
}

/// The number that a text begins with, and the rest: `1,5` and `h`.
pub(super) fn split_number(text: &str) -> (&str, &str) {
    if text.parse::<f64>().is_ok() {
        return (text, "");
    }
    let end = text.find(|c: char| !c.is_numeric() && !c.is_whitespace() && !".,'’+-−．，".contains(c));
    let (number, rest) = text.split_at(end.unwrap_or(text.len()));
    (number.trim_end(), rest)
}

impl Habits {
    /// `text` is the field's, or a part of it.
    pub(super) fn number_in(&self, field: Field<'_>, text: &str) -> Reading<Option<f64>> {
        // Where commas separate the cells, a point is a decimal point: Excel would have used semicolons otherwise.
        let separator = field.spot.table().sheet.separator;
        let commas_separate = separator == Some(b',');
        let decimal = &self.decimals[&separator];
        decimal.choose(as_number(text)).or_else(|()| {
            spelled(text, '.').filter(|_| commas_separate && !decimal.split && text.contains('.')).map(Some).ok_or_else(
                || {
                    let [one, other] = as_number(text).map(|(_, number)| number.unwrap_or_default());
                    let cause =
                        format!("`{text}` could be {one} or {other}, and the other numbers do not settle which");
                    (cause, "write it without a thousands mark, or with more or fewer than three decimals")
                },
            )
        })
    }

    /// It may say that it counts pieces, as in `10 pcs`.
    pub fn number(&self, field: Field<'_>) -> Reading<f64> {
        let text = match field.cell {
            Cell::Number(number) => return Ok(*number),
            Cell::Formatted(formatted) => return Ok(formatted.0),
            Cell::Text(text) => text,
            other => return not(other, "a number", REMEDY),
        };
        let (digits, rest) = split_number(text);
        let counts_pieces = || {
            Measure::parse(&format!("/{rest}"))
                .is_some_and(|measure| measure.unit.is_none() && measure.per == Some(Per::Pieces(1.0)))
        };
        let number = self.number_in(field, digits)?.filter(|_| rest.is_empty() || counts_pieces());
        number.map_or_else(|| not(field.cell, "a number", REMEDY), Ok)
    }

    pub fn whole(&self, field: Field<'_>) -> Reading<u32> {
        let number = self.number(field)?;
        if (number - number.round()).abs() < 1e-9 && (0.0..=f64::from(u32::MAX)).contains(&number) {
            Ok(number.round() as u32)
        } else {
            not(field.cell, "a whole number", "use one with no decimals, from 0 to 4294967295")
        }
    }

    /// A cell that shows `100%` holds 1, which is not what it means.
    pub fn pieces(&self, field: Field<'_>) -> Reading<u32> {
        if field.cell.text().contains(['%', '％']) {
            return not(field.cell, "a number of pieces", "count the pieces, or write `all` if the whole lot is done");
        }
        self.whole(field)
    }

    pub fn above_zero(&self, field: Field<'_>) -> Reading<f64> {
        let number = self.number(field)?;
        if number > 0.0 {
            Ok(number)
        } else {
            not(field.cell, "a number above 0", "give the pieces that this row is for")
        }
    }

    /// From `0.05`, `5%`, or `5` under a header that has a per cent sign.
    pub fn share(&self, field: Field<'_>) -> Reading<f64> {
        let in_per_cent = ["%", "％", "percent", "pct", "prozent"]
            .iter()
            .any(|sign| field.source.header.to_lowercase().contains(sign));
        match field.cell {
            Cell::Formatted(formatted) if formatted.1.contains('%') => Ok(formatted.0),
            Cell::Text(text) if let Some(digits) = text.strip_suffix(['%', '％']) => self
                .number_in(field, digits.trim_end())?
                .map_or_else(|| not(field.cell, "a share", "write 0.05 or 5%"), |number| Ok(number / 100.0)),
            _ if in_per_cent => Ok(self.number(field)? / 100.0),
            _ => self.number(field),
        }
    }

    /// The depth in an indented list: `2` or `..2`.
    pub fn level(&self, field: Field<'_>) -> Reading<u32> {
        let text = field.cell.text();
        let figures: Result<Vec<u32>, _> =
            text.trim_start_matches(|c: char| !c.is_alphanumeric()).split('.').map(str::parse).collect();
        match figures.as_deref() {
            // As in `0.1`, which is what a spreadsheet makes of `.1`.
            Ok(&[level] | &[0, level]) => Ok(level),
            _ => not(
                field.cell,
                "a level",
                "write 0 for a product, 1 for its components and so on, or add a `parent` column",
            ),
        }
    }

    /// A step's place in its route: `20`, `0020`, `2.5` or `OP20`.
    pub fn step(&self, field: Field<'_>) -> Reading<Time> {
        let labelled = field.cell.as_text().and_then(step_number).and_then(|digits| digits.parse().ok());
        match labelled {
            Some(number) => Ok(number),
            None => self.number(field).map(Time::from_f64),
        }
    }
}
