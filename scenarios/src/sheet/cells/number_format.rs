//! The number formats that change what a number says: leading zeros, fixed decimals, a unit, per cent.

/// A format of one run of digits between two literal texts, such as `0000`, `"M"00`, `0.0 "min"` or `0%`.
pub(super) struct NumberFormat {
    before: String,
    /// `0` for a digit that is always shown, with the point and any dashes among them.
    digits: String,
    after: String,
}

impl NumberFormat {
    /// `None` for any other format, under which a number is read as it is stored.
    pub fn parse(code: &str) -> Option<NumberFormat> {
        let mut format = NumberFormat { before: String::new(), digits: String::new(), after: String::new() };
        let code = code.replace("General", "#");
        let mut signs = code.chars().take(100);
        while let Some(sign) = signs.next() {
            let literal: String = match sign {
                ';' => break,
                '"' => signs.by_ref().take_while(|&c| c != '"').collect(),
                '\\' => signs.next().into_iter().collect(),
                // These only pad the cell.
                '_' | '*' => signs.next().map(|_| String::new())?,
                ',' => String::new(),
                '0' | '#' | '.' => {
                    let between = std::mem::take(&mut format.after);
                    if between.contains(|c| !"-/ .".contains(c)) {
                        return None;
                    }
                    format.digits.extend(between.chars().chain([sign]));
                    continue;
                }
                '%' | '-' | ' ' => sign.into(),
                _ if !sign.is_ascii() => sign.into(),
                _ => return None,
            };
            if format.digits.is_empty() { &mut format.before } else { &mut format.after }.push_str(&literal);
        }
        (!format.digits.is_empty() && code != "#").then_some(format)
    }

    /// Zeros are added, but no digit is rounded away: two names must not become one.
    pub fn show(&self, number: f64) -> String {
        let plain = if self.after.contains('%') { (number * 1e11).round() / 1e9 } else { number }.to_string();
        if number < 0.0 {
            return plain + &self.after;
        }
        let (whole, fraction) = plain.split_once('.').unwrap_or((&plain, ""));
        let (whole_places, fraction_places) = self.digits.split_once('.').unwrap_or((&self.digits, ""));
        let mut digits = whole.chars().rev();
        let mut backwards: Vec<char> = Vec::new();
        for place in whole_places.chars().rev() {
            backwards.extend(match place {
                '0' => digits.next().or(Some('0')),
                '#' => digits.next(),
                dash => Some(dash),
            });
        }
        let whole: String = backwards.into_iter().chain(digits).collect::<Vec<_>>().into_iter().rev().collect();
        let fraction = format!("{fraction:0<width$}", width = fraction_places.matches('0').count());
        let point = if fraction.is_empty() { "" } else { "." };
        format!("{}{whole}{point}{fraction}{}", self.before, self.after).trim().to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_shown_as_a_spreadsheet_shows_them() {
        let cases = [
            ("0000", 42.0, "0042"),
            ("00", 1234.0, "1234"),
            ("0.00", 1.1, "1.10"),
            ("0", 1.5, "1.5"),
            ("#,##0_);(#,##0)", 1200.0, "1200"),
            ("\"M\"00", 7.0, "M07"),
            ("000\\-000", 4200.0, "004-200"),
            ("0.0\" min\"", 15.0, "15.0 min"),
            ("General\" h\"", 1.5, "1.5 h"),
            ("0%", 0.07, "7%"),
        ];
        for (code, number, shown) in cases {
            assert_eq!(NumberFormat::parse(code).unwrap().show(number), shown);
        }
        assert!(["General", "@", "0.00E+00", "# ?/?"].iter().all(|code| NumberFormat::parse(code).is_none()));
    }
}
