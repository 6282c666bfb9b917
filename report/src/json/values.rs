//! Values that JSON's usual forms would round, or would hold in memory.

use lotstream_engine::{ParseTimeError, Time};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;

use crate::words::number;

/// A time as its own digits, which a float could not always hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exact(pub Time);

/// A statistic to six decimals, with no `.0`. What is not finite becomes `null`.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
pub struct Number(pub f64);

fn digits<S: Serializer>(digits: String, serializer: S) -> Result<S::Ok, S::Error> {
    RawValue::from_string(digits).map_err(serde::ser::Error::custom)?.serialize(serializer)
}

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        digits(self.0.to_string(), serializer)
    }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.is_finite() { digits(number(self.0, 6), serializer) } else { serializer.serialize_none() }
    }
}

impl<'de> Deserialize<'de> for Exact {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Exact, D::Error> {
        let text = <&RawValue>::deserialize(deserializer)?.get();
        // Other programs add in floating point, and write 0.30000000000000004.
        let nearest = || text.parse::<f64>().ok().map(|float| (float, Time::from_f64(float)));
        match text.parse() {
            Ok(time) => Ok(Exact(time)),
            Err(ParseTimeError::TooPrecise)
                if let Some((_, time)) = nearest().filter(|(float, time)| (float - time.as_f64()).abs() < 1e-7) =>
            {
                Ok(Exact(time))
            }
            Err(error) => Err(D::Error::custom(format!("`{}` {error}", &text[..text.floor_char_boundary(40)]))),
        }
    }
}

/// A list that is made as it is written, since it may have millions of entries.
pub(crate) struct Lazy<F>(pub F);

impl<F: Fn() -> I, I: Iterator<Item: Serialize>> Serialize for Lazy<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}
