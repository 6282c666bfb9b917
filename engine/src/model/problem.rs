//! What is wrong with a shop, and where.

use std::fmt;

/// One hop on the way from the top of a scenario to a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Hop {
    /// A field, by its name in scenario files.
    Field(&'static str),
    /// An entry of a list or map, from 0.
    Item(usize),
}

/// The way to a value, such as `products[0].parts[1].quantity`. Readers turn it into a line or a cell.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Place(pub Vec<Hop>);

impl Place {
    /// A field below this place.
    pub fn field(&self, name: &'static str) -> Place {
        Place([&self.0[..], &[Hop::Field(name)]].concat())
    }

    /// An entry of a list below this place.
    pub fn item(&self, list: &'static str, index: usize) -> Place {
        Place([&self.0[..], &[Hop::Field(list), Hop::Item(index)]].concat())
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (depth, hop) in self.0.iter().enumerate() {
            match hop {
                Hop::Field(name) if depth == 0 => f.write_str(name)?,
                Hop::Field(name) => write!(f, ".{name}")?,
                Hop::Item(index) => write!(f, "[{index}]")?,
            }
        }
        Ok(())
    }
}

/// One thing wrong with a shop.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {cause}; {remedy}")]
pub struct Problem {
    pub(crate) place: Place,
    pub(crate) cause: String,
    pub(crate) remedy: String,
}

impl Problem {
    #[doc(hidden)]
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// How to mend it.
    pub fn remedy(&self) -> &str {
        &self.remedy
    }
}

/// Everything wrong with a shop.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", .0.iter().map(Problem::to_string).collect::<Vec<_>>().join("\n"))]
pub struct ShopError(pub(crate) Vec<Problem>);

impl ShopError {
    /// At least one problem.
    pub fn problems(&self) -> &[Problem] {
        &self.0
    }
}

/// A name that is not among those known.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no {kind} named `{name}`: {remedy}")]
pub struct UnknownName {
    kind: &'static str,
    name: String,
    remedy: String,
}

impl UnknownName {
    #[doc(hidden)]
    pub fn new<'a>(kind: &'static str, name: &str, known: impl IntoIterator<Item = &'a str>) -> UnknownName {
        UnknownName { kind, name: name.to_owned(), remedy: suggest(name, known) }
    }

    /// Finds the one of `all` that has this name.
    #[doc(hidden)]
    pub fn find<T: Copy>(
        kind: &'static str,
        name: &str,
        all: &[T],
        name_of: fn(T) -> &'static str,
    ) -> Result<T, UnknownName> {
        let found = all.iter().copied().find(|&item| name_of(item).eq_ignore_ascii_case(name));
        found.ok_or_else(|| UnknownName::new(kind, name, all.iter().map(|&item| name_of(item))))
    }
}

/// A note on how some things were treated, which names the first few of them. `None` if there are none.
pub fn note_on(treatment: &str, names: impl IntoIterator<Item = String>) -> Option<String> {
    const SHOWN: usize = 5;
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(SHOWN).collect();
    let more = match names.count() {
        0 => String::new(),
        count => format!(" and {count} more"),
    };
    (!shown.is_empty()).then(|| format!("{treatment}: {}{more}", shown.join(", ")))
}

/// Whether two names differ only in the kind of their spaces, which no reader of a message can see.
fn differ_in_spaces(one: &str, other: &str) -> bool {
    one != other && one.split_whitespace().eq(other.split_whitespace())
}

/// A remedy for a misspelt name: the nearest known one, or else the list of them.
pub fn suggest<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    const LISTED: usize = 24;
    const COMPARED: usize = 2000;
    let known: Vec<&str> = known.into_iter().take(COMPARED).collect();
    if let Some(name) = known.iter().find(|name| differ_in_spaces(wrong, name)) {
        return format!("did you mean `{name}`? One of the two has an extra or a no-break space");
    }
    let fold = |name: &str| name.chars().take(64).collect::<String>().to_lowercase();
    let wrong = fold(wrong);
    let distance = |name: &str| {
        let name = fold(name);
        let abbreviates = wrong.len().min(name.len()) >= 3 && (name.starts_with(&wrong) || wrong.starts_with(&name));
        strsim::osa_distance(&wrong, &name).min(if abbreviates { 2 } else { usize::MAX })
    };
    let tolerance = (wrong.chars().count() / 3).max(2).min(wrong.chars().count());
    match known.iter().map(|name| (distance(name), name)).min_by_key(|&(distance, _)| distance) {
        Some((distance, name)) if distance <= tolerance => format!("did you mean `{name}`?"),
        Some(_) => {
            let more = if known.len() > LISTED { ", …" } else { "" };
            format!("use one of: {}{more}", known[..known.len().min(LISTED)].join(", "))
        }
        None => "none is defined: define it first".to_owned(),
    }
}
