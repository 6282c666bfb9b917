//! The exact clock.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub, SubAssign};
use std::str::FromStr;

pub(crate) const TICKS_PER_UNIT: i64 = 1_000_000;
const DECIMALS: i64 = 6;

/// An instant or a duration in the scenario's unit, exact to six decimals.
///
/// ```
/// # use lotstream_engine::Time;
/// let sum = "0.1".parse::<Time>()? + "0.2".parse()?;
/// assert_eq!(sum.to_string(), "0.3");
/// assert_eq!(Time::from(24).to_string(), "24");
/// # Ok::<(), lotstream_engine::ParseTimeError>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(pub(crate) i64);

impl Time {
    /// The start of every schedule.
    pub const ZERO: Time = Time(0);
    /// The end of the clock. It leaves room to add any few times without overflow.
    pub const MAX: Time = Time(1_000_000_000_000 * TICKS_PER_UNIT);

    /// The least time that the clock can tell.
    pub(crate) const TICK: Time = Time(1);
    /// Later than anything that happens. Nothing may be added to it.
    #[doc(hidden)]
    pub const NEVER: Time = Time(i64::MAX);

    /// From millionths of a unit.
    #[inline]
    pub const fn from_ticks(ticks: i64) -> Time {
        Time(ticks)
    }

    /// In millionths of a unit.
    #[inline]
    pub const fn ticks(self) -> i64 {
        self.0
    }

    /// The nearest time, clamped to the clock. Not-a-number gives zero.
    pub fn from_f64(units: f64) -> Time {
        let ticks = (units * TICKS_PER_UNIT as f64).round() as i64;
        Time(ticks.clamp(-Time::MAX.0, Time::MAX.0))
    }

    /// In units, for statistics and drawing.
    #[inline]
    pub fn as_f64(self) -> f64 {
        self.0 as f64 / TICKS_PER_UNIT as f64
    }

    /// So many of this duration.
    #[doc(hidden)]
    #[inline(always)]
    pub fn times(self, count: u32) -> Time {
        Time(self.0 * i64::from(count))
    }

    /// An equal share of this duration, rounded down.
    #[doc(hidden)]
    #[inline(always)]
    pub fn shared_by(self, count: usize) -> Time {
        Time(self.0 / count as i64)
    }

    #[inline]
    pub(crate) fn saturating_add(self, other: Time) -> Time {
        Time(self.0.saturating_add(other.0))
    }
}

/// The time from one instant up to, but without, another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    pub from: Time,
    pub to: Time,
}

impl From<i32> for Time {
    fn from(units: i32) -> Time {
        Time(i64::from(units) * TICKS_PER_UNIT)
    }
}

impl Add for Time {
    type Output = Time;
    #[inline]
    fn add(self, other: Time) -> Time {
        Time(self.0 + other.0)
    }
}

impl AddAssign for Time {
    #[inline]
    fn add_assign(&mut self, other: Time) {
        self.0 += other.0;
    }
}

impl Sub for Time {
    type Output = Time;
    #[inline]
    fn sub(self, other: Time) -> Time {
        Time(self.0 - other.0)
    }
}

impl SubAssign for Time {
    #[inline]
    fn sub_assign(&mut self, other: Time) {
        self.0 -= other.0;
    }
}

impl From<Time> for f64 {
    #[inline]
    fn from(time: Time) -> f64 {
        time.as_f64()
    }
}

impl Sum for Time {
    fn sum<I: Iterator<Item = Time>>(times: I) -> Time {
        times.fold(Time::ZERO, Add::add)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { "-" } else { "" };
        let (ticks, scale) = (self.0.unsigned_abs(), TICKS_PER_UNIT as u64);
        let text = match (ticks / scale, ticks % scale) {
            (whole, 0) => format!("{sign}{whole}"),
            (whole, fraction) => format!("{sign}{whole}.{fraction:06}").trim_end_matches('0').to_owned(),
        };
        f.pad(&text)
    }
}

impl fmt::Debug for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Why a text is no [`Time`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseTimeError {
    /// It is not a decimal number.
    #[error("is not a number")]
    NotANumber,
    /// It would have to be rounded.
    #[error("has more than six decimals")]
    TooPrecise,
    /// It lies beyond [`Time::MAX`].
    #[error("is too large for the clock, which ends at 1000000000000")]
    TooLarge,
}

impl FromStr for Time {
    type Err = ParseTimeError;

    /// Reads `24`, `-1.5` or `2e3` digit by digit, so that nothing is rounded on the way.
    fn from_str(text: &str) -> Result<Time, ParseTimeError> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (mantissa, exponent) = match unsigned.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, exponent.parse::<i16>().map_err(|_| ParseTimeError::NotANumber)?),
            None => (unsigned, 0),
        };
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = || whole.bytes().chain(fraction.bytes());
        if digits().next().is_none() || !digits().all(|digit| digit.is_ascii_digit()) {
            return Err(ParseTimeError::NotANumber);
        }
        let mut ticks = 0_i64;
        let mut power = whole.len() as i64 + i64::from(exponent) + DECIMALS;
        for digit in digits() {
            power -= 1;
            match (digit - b'0', power) {
                (0, _) => {}
                (_, ..0) => return Err(ParseTimeError::TooPrecise),
                (digit, 0..=17) => ticks += i64::from(digit) * 10_i64.pow(power as u32),
                (1, 18) => ticks += Time::MAX.0,
                _ => return Err(ParseTimeError::TooLarge),
            }
        }
        if ticks > Time::MAX.0 {
            return Err(ParseTimeError::TooLarge);
        }
        Ok(Time(if text.starts_with('-') { -ticks } else { ticks }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_read_exactly_and_shown_briefly() {
        let cases = [
            ("24.0", "24"),
            ("1.50", "1.5"),
            (".000001", "0.000001"),
            ("-0.25", "-0.25"),
            ("15e-1", "1.5"),
            ("2E3", "2000"),
            ("1.0000000000", "1"),
            ("999999999999.999999", "999999999999.999999"),
            ("1e12", "1000000000000"),
        ];
        for (text, shown) in cases {
            assert_eq!(text.parse::<Time>().unwrap().to_string(), shown);
        }
    }

    #[test]
    fn what_cannot_be_held_is_refused() {
        assert_eq!("0.0000001".parse::<Time>(), Err(ParseTimeError::TooPrecise));
        for text in ["1e13", "1000000000000.1", "99999999999999999999999"] {
            assert_eq!(text.parse::<Time>(), Err(ParseTimeError::TooLarge));
        }
        for text in ["", ".", "-", "1,5", "NaN", "inf", "1e", "--1"] {
            assert_eq!(text.parse::<Time>(), Err(ParseTimeError::NotANumber), "{text}");
        }
    }
}
