//! Checks on the words and lists of a study file.

use std::collections::HashSet;

use lotstream_scenarios::internal::{Flaws, Place};

use super::file::Word;

pub(super) fn field(name: &'static str) -> Place {
    Place::default().field(name)
}

/// Makes a value of a word, or notes why that fails.
pub(super) fn parsed<T, E: ToString>(
    flaws: &mut Flaws,
    at: Place,
    word: &Word,
    parse: impl Fn(&str) -> Result<T, E>,
) -> Option<T> {
    let reject = |error: E| {
        let message = error.to_string();
        let (cause, remedy) = message.split_once(": ").unwrap_or(("this value cannot be used", &message));
        flaws.reject(at, cause, remedy);
    };
    parse(&word.0).map_err(reject).ok()
}

/// Makes a value of each entry of a list. None may come twice, since its runs could not be told apart.
pub(super) fn distinct<Entry, T>(
    flaws: &mut Flaws,
    list: &'static str,
    entries: &[Entry],
    name: impl Fn(&T) -> String,
    mut make: impl FnMut(&mut Flaws, Place, &Entry) -> Option<T>,
) -> Vec<T> {
    let mut seen = HashSet::new();
    let mut values = Vec::new();
    for (index, entry) in entries.iter().enumerate() {
        let at = || Place::default().item(list, index);
        if flaws.is_full() {
            break;
        }
        let Some(value) = make(flaws, at(), entry) else { continue };
        if !seen.insert(name(&value)) {
            flaws.reject(
                at(),
                format!("`{}` is listed twice", name(&value)),
                "keep one, or give a scenario another `name`",
            );
        }
        values.push(value);
    }
    values
}
