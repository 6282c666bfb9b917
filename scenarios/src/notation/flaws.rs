//! The flaws of a file, by the way to their values, until they are given their lines.

use std::ops::Range;

use lotstream_engine::internal::Place;

use super::locate::{Location, locate};
use crate::error::{Flaw, MOST_FLAWS, brief};

/// What a message points at.
pub(super) enum Mark {
    Value,
    /// The value, which the cause also quotes.
    Found,
    Key,
    /// Some bytes of the text that the value holds.
    Within(String, Range<usize>),
    /// Nothing: the value is missing for a reason that another flaw gives.
    Silent,
}

struct Entry {
    place: Place,
    mark: Mark,
    cause: String,
    remedy: String,
    /// Whether reading found it, rather than a check of what was read.
    is_of_reading: bool,
}

/// What is wrong with a file so far.
#[derive(Default)]
pub struct Flaws {
    entries: Vec<Entry>,
    /// How many of them are not silent.
    told: usize,
}

impl Flaws {
    /// Whether so much is wrong that there is no use in looking for more.
    pub fn is_full(&self) -> bool {
        self.told >= MOST_FLAWS
    }

    /// Whether nothing is wrong.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Notes that a value could not be read.
    pub(super) fn unreadable(&mut self, place: Place, mark: Mark, cause: String, remedy: String) {
        self.push(Entry { place, mark, cause, remedy, is_of_reading: true });
    }

    /// Notes a flaw in a value. It is not shown if the value is a stand-in for one that could not be read.
    pub fn reject(&mut self, place: Place, cause: impl Into<String>, remedy: impl Into<String>) {
        self.checked(place, Mark::Value, cause.into(), remedy.into());
    }

    /// Notes a flaw in the key of a map's entry.
    pub(crate) fn reject_key(&mut self, place: Place, cause: &str, remedy: &str) {
        self.checked(place, Mark::Key, cause.to_owned(), remedy.to_owned());
    }

    /// Notes a flaw in some bytes of the text at a place.
    pub(crate) fn reject_within(
        &mut self,
        place: Place,
        text: &str,
        span: Range<usize>,
        cause: String,
        remedy: String,
    ) {
        self.checked(place, Mark::Within(text.to_owned(), span), cause, remedy);
    }

    fn checked(&mut self, place: Place, mark: Mark, cause: String, remedy: String) {
        self.push(Entry { place, mark, cause, remedy, is_of_reading: false });
    }

    fn push(&mut self, entry: Entry) {
        if !self.is_full() {
            self.told += usize::from(!matches!(entry.mark, Mark::Silent));
            self.entries.push(entry);
        }
    }

    /// With their lines, in file order.
    pub(super) fn in_text(self, text: &str) -> Vec<Flaw> {
        let places: Vec<&Place> = self.entries.iter().map(|entry| &entry.place).collect();
        let locations = locate(text, &places);
        let located: Vec<(Entry, Location)> = self.entries.into_iter().zip(locations).collect();
        let stand_ins: Vec<usize> =
            located.iter().filter(|(entry, _)| entry.is_of_reading).map(|(_, at)| at.value.start).collect();
        let mut shown: Vec<(Range<usize>, String, String)> = located
            .into_iter()
            .filter(|(entry, at)| entry.is_of_reading || !stand_ins.contains(&at.value.start))
            .filter_map(|(entry, at)| entry.marked(text, at))
            .collect();
        shown.sort_by_key(|(span, ..)| span.start);
        // Counting the lines up to a flaw takes a walk through the text, so a huge file gets fewer flaws.
        shown.truncate(((1 << 31) / text.len().max(1)).max(1));
        shown.into_iter().map(|(span, cause, remedy)| Flaw::at(text, span, cause, remedy)).collect()
    }
}

impl Entry {
    /// The bytes to mark, the cause and the remedy.
    fn marked(mut self, text: &str, at: Location) -> Option<(Range<usize>, String, String)> {
        let source = &text[at.value.clone()];
        let span = match self.mark {
            Mark::Silent => return None,
            Mark::Value => at.value,
            Mark::Found => {
                self.cause += &format!(", but found `{}`", brief(source));
                at.value
            }
            Mark::Key => at.key.unwrap_or(at.value),
            // Escapes shift the bytes, and then the whole text is marked.
            Mark::Within(inner, span) => match source.find(&inner) {
                Some(offset) => at.value.start + offset + span.start..at.value.start + offset + span.end,
                None => at.value,
            },
        };
        Some((span, self.cause, self.remedy))
    }
}
