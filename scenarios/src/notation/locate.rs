//! Finds places in a text that has been parsed, all in one pass.

use std::ops::Range;

use lotstream_engine::internal::{Hop, Place};

use super::tokens::{Kind, Token, Tokens};

/// Where a place leads, or the last value on the way that the file has.
#[derive(Clone, Default)]
pub(super) struct Location {
    /// The value's first token.
    pub value: Range<usize>,
    /// Its field's name or its key, if it has one.
    pub key: Option<Range<usize>>,
}

pub(super) fn locate(text: &str, places: &[&Place]) -> Vec<Location> {
    let mut search = Search { tokens: Tokens::new(text), places, locations: vec![Location::default(); places.len()] };
    search.value(None, (0..places.len()).collect(), 0);
    search.locations
}

/// The first token of the value at each place.
pub(crate) fn spans(text: &str, places: &[&Place]) -> Vec<Range<usize>> {
    locate(text, places).into_iter().map(|location| location.value).collect()
}

struct Search<'a> {
    tokens: Tokens<'a>,
    places: &'a [&'a Place],
    locations: Vec<Location>,
}

impl<'a> Search<'a> {
    /// Goes through the next value, to which the first `depth` hops of each of the `sought` places lead.
    fn value(&mut self, key: Option<Token<'a>>, mut sought: Vec<usize>, depth: usize) {
        let Some(first) = self.tokens.next() else { return };
        let has_entries =
            first.kind == Kind::Open || first.kind == Kind::Word && self.tokens.accept(Kind::Open).is_some();
        if has_entries && first.source == "Some" && !sought.is_empty() {
            self.value(key, sought, depth);
            return self.tokens.close();
        }
        for &place in &sought {
            self.locations[place] = Location { value: first.span(), key: key.map(|key| key.span()) };
        }
        if has_entries {
            sought.retain(|&place| self.places[place].0.len() > depth);
            self.entries(sought, depth);
        }
    }

    fn entries(&mut self, mut sought: Vec<usize>, depth: usize) {
        let mut position = 0;
        while !sought.is_empty() {
            if self.tokens.accept(Kind::Close).is_some() {
                return;
            }
            let key = self.tokens.key();
            let leads_here = |place: &mut usize| match self.places[*place].0[depth] {
                Hop::Field(name) => key.is_some_and(|key| key.source.trim_matches('"') == name),
                Hop::Item(index) => index == position,
            };
            let here = sought.extract_if(.., leads_here).collect();
            self.value(key, here, depth + 1);
            if self.tokens.accept(Kind::Comma).is_none() {
                break;
            }
            position += 1;
        }
        self.tokens.close();
    }
}
