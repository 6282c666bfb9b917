//! A value as the file spells it, which keeps decimals exact and the names of variants.

use std::borrow::Cow;
use std::fmt;

use serde::de::{DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::tokens::is_in_word;

/// How a file is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// `(name: "lathe", split: Equal(2))`
    Ron,
    /// `{"name": "lathe", "split": {"Equal": 2}}`
    Json,
}

/// One value, whose syntax is sound.
#[derive(Clone, Copy)]
pub struct Raw<'a> {
    pub(super) source: &'a str,
    pub(super) syntax: Syntax,
}

impl<'de> DeserializeSeed<'de> for Syntax {
    type Value = Raw<'de>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Raw<'de>, D::Error> {
        let source = match self {
            Syntax::Json => <&serde_json::value::RawValue>::deserialize(deserializer)?.get(),
            Syntax::Ron => {
                let raw = <&ron::value::RawValue>::deserialize(deserializer)?;
                // Trimming parses the value again, so it is left to those that may have a comment around them.
                if raw.get_ron().contains('/') { raw.trim().get_ron() } else { raw.get_ron().trim() }
            }
        };
        Ok(Raw { source, syntax: self })
    }
}

impl<'a> Raw<'a> {
    /// A quoted text, with its escapes resolved.
    pub fn text(self) -> Option<Cow<'a, str>> {
        let plain = self.source.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        match (plain, self.syntax) {
            (Some(plain), _) if !plain.contains('\\') => Some(plain.into()),
            // A parser's error is costly, and most values that are no text can be told at a glance.
            _ if !self.source.ends_with(['"', '#']) => None,
            (_, Syntax::Ron) => ron::from_str::<String>(self.source).ok().map(Cow::from),
            (_, Syntax::Json) => serde_json::from_str::<String>(self.source).ok().map(Cow::from),
        }
    }

    /// A number or a name without quotes.
    pub fn word(self) -> Option<&'a str> {
        Some(self.source.strip_prefix("r#").unwrap_or(self.source)).filter(|word| word.chars().all(is_in_word))
    }

    /// A word or a text, for what may be written either way.
    pub fn word_or_text(self) -> Option<Cow<'a, str>> {
        self.word().map(Cow::from).or_else(|| self.text())
    }

    /// A number in any of RON's forms, such as `1_000`, `0x10` or `1.5f64`, as plain decimal digits.
    /// Any other word comes back too, for the caller's parser to refuse.
    pub fn decimal(self) -> Option<Cow<'a, str>> {
        let word = self.word()?;
        if word.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
            return Some(word.into());
        }
        let digits = word.replace('_', "");
        let integer = match ron::from_str(&digits) {
            Ok(ron::Value::Number(ron::Number::F32(_) | ron::Number::F64(_))) => None,
            Ok(ron::Value::Number(ron::Number::U64(large))) => Some(large.to_string()),
            Ok(ron::Value::Number(integer)) => Some(integer.into_f64().to_string()),
            _ => None,
        };
        let without_suffix = digits.strip_suffix("f64").or(digits.strip_suffix("f32")).unwrap_or(&digits);
        Some(integer.unwrap_or_else(|| without_suffix.to_owned()).into())
    }

    /// A finite number.
    pub fn number(self) -> Option<f64> {
        self.decimal()?.parse().ok().filter(|number: &f64| number.is_finite())
    }

    /// A number that is whole, even if it is written as `4.0`, and fits the type.
    pub fn whole<T: TryFrom<u64>>(self) -> Option<T> {
        const EXACT_IN_A_FLOAT: f64 = (1_u64 << 53) as f64;
        let from_float = || {
            let number = self.number()?;
            (number.fract() == 0.0 && (0.0..EXACT_IN_A_FLOAT).contains(&number)).then_some(number as u64)
        };
        self.decimal()?.parse().ok().or_else(from_float)?.try_into().ok()
    }

    /// Whether it is in square brackets.
    pub fn is_list(self) -> bool {
        self.source.starts_with('[')
    }

    /// The name of `Whole` or `Equal(3)`, and what follows it. JSON has `"Whole"` and `{"Equal": 3}`.
    pub fn variant(self) -> Option<(Cow<'a, str>, Option<Raw<'a>>)> {
        match self.syntax {
            Syntax::Ron => {
                let (name, rest) =
                    self.source.split_at(self.source.find(|c| !is_in_word(c)).unwrap_or(self.source.len()));
                let arguments = (!rest.is_empty()).then_some(Raw { source: rest, ..self });
                (!name.is_empty()).then_some((name.into(), arguments))
            }
            Syntax::Json if self.source.starts_with('"') => Some((self.text()?, None)),
            Syntax::Json => {
                let map: std::collections::BTreeMap<String, &serde_json::value::RawValue> =
                    serde_json::from_str(self.source).ok()?;
                let (name, arguments) = map.first_key_value().filter(|_| map.len() == 1)?;
                Some((name.clone().into(), Some(Raw { source: arguments.get(), ..self })))
            }
        }
    }

    /// Each entry between its brackets, if `read` accepts them all. A value without brackets is its own only entry.
    pub fn entries<T>(self, read: impl Fn(Raw<'a>) -> Option<T>) -> Option<Vec<T>> {
        if self.word().is_some() {
            return Some(vec![read(self)?]);
        }
        let visitor = Entries { syntax: self.syntax, read };
        match self.syntax {
            Syntax::Ron => ron::Deserializer::from_str(self.source).ok()?.deserialize_any(visitor).ok(),
            Syntax::Json => serde_json::Deserializer::from_str(self.source).deserialize_seq(visitor).ok(),
        }
    }

    /// Whether its entries have names, as in `(low: 1, high: 2)`.
    pub fn has_fields(self) -> bool {
        super::tokens::begins_as_struct(self.source)
    }
}

struct Entries<F> {
    syntax: Syntax,
    read: F,
}

fn wrong_entry<E: serde::de::Error>() -> E {
    E::custom("an entry is of the wrong kind")
}

impl<'de, T, F: Fn(Raw<'de>) -> Option<T>> Visitor<'de> for Entries<F> {
    type Value = Vec<T>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("entries in brackets")
    }

    fn visit_unit<E>(self) -> Result<Vec<T>, E> {
        Ok(Vec::new())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Vec<T>, A::Error> {
        let mut entries = Vec::new();
        while let Some(raw) = seq.next_element_seed(self.syntax)? {
            entries.push((self.read)(raw).ok_or_else(wrong_entry::<A::Error>)?);
        }
        Ok(entries)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Vec<T>, A::Error> {
        let mut entries = Vec::new();
        while map.next_key::<IgnoredAny>()?.is_some() {
            entries.push((self.read)(map.next_value_seed(self.syntax)?).ok_or_else(wrong_entry::<A::Error>)?);
        }
        Ok(entries)
    }
}
