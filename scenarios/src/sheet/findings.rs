//! What reading a spreadsheet has to report.

use crate::error::{Flaw, MOST_FLAWS, brief};

#[derive(Default)]
pub(super) struct Findings {
    pub flaws: Vec<Flaw>,
    notes: Vec<Note>,
}

struct Note {
    /// Of a note that stands for all of its kind.
    kind: Option<&'static str>,
    text: String,
    more: usize,
}

impl Findings {
    pub fn is_full(&self) -> bool {
        self.flaws.len() >= MOST_FLAWS
    }

    pub fn flag(&mut self, place: String, cause: impl Into<String>, remedy: impl Into<String>) {
        let flaw = Flaw::new(place, cause, remedy);
        // One cell may serve as several columns, and in several steps.
        if !self.is_full() && !self.flaws.contains(&flaw) {
            self.flaws.push(flaw);
        }
    }

    pub fn note(&mut self, text: impl Into<String>) {
        self.notes.push(Note { kind: None, text: text.into(), more: 0 });
    }

    /// Spells out the first note of a kind, and counts the others.
    pub fn note_first(&mut self, kind: &'static str, text: impl FnOnce() -> String) {
        match self.notes.iter_mut().find(|note| note.kind == Some(kind)) {
            Some(note) => note.more += 1,
            None => self.notes.push(Note { kind: Some(kind), text: text(), more: 0 }),
        }
    }

    /// Spells out the first note of a kind, which says all that there is to say.
    pub fn note_once(&mut self, kind: &'static str, text: impl FnOnce() -> String) {
        if !self.notes.iter().any(|note| note.kind == Some(kind)) {
            self.note_first(kind, text);
        }
    }

    pub fn take_notes(&mut self) -> Vec<String> {
        let text =
            |note: Note| if note.more == 0 { note.text } else { format!("{} ({} more like it)", note.text, note.more) };
        self.notes.drain(..).map(text).collect()
    }
}

/// Names in quotes, on one line, and not too many.
pub(super) fn quoted<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    const LISTED: usize = 40;
    let quote = |name: T| format!("`{}`", brief(&name.as_ref().replace('\n', " ")));
    let mut quoted: Vec<String> = names.into_iter().take(LISTED + 1).map(quote).collect();
    quoted.iter_mut().skip(LISTED).for_each(|last| *last = "…".to_owned());
    quoted.join(", ")
}

/// The first few of many names, and how many more there are.
pub(super) fn some_of(names: &[String]) -> String {
    const SHOWN: usize = 8;
    match names.split_at_checked(SHOWN) {
        Some((shown, rest)) if !rest.is_empty() => format!("{} and {} more", quoted(shown), rest.len()),
        _ => quoted(names),
    }
}

/// Such as "the sheet `A`" or "the sheets `A`, `B`".
pub(super) fn the<T: AsRef<str>>(noun: &str, names: &[T]) -> String {
    format!("the {noun}{} {}", if names.len() > 1 { "s" } else { "" }, quoted(names))
}
