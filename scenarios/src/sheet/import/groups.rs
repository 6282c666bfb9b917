//! Rows gathered under their names.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use crate::error::brief;

/// A name without its case, spaces, signs and width.
pub(super) fn letters(name: &str) -> String {
    name.nfkc().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Rows by a name, in the order in which the names first appear.
#[derive(Default)]
pub(super) struct Groups<T> {
    pub index: FxHashMap<String, usize>,
    pub groups: Vec<(String, T)>,
}

impl<T: Default> Groups<T> {
    pub fn entry(&mut self, name: &str) -> &mut T {
        if !self.index.contains_key(name) {
            self.index.insert(name.to_owned(), self.groups.len());
            self.groups.push((name.to_owned(), T::default()));
        }
        &mut self.groups[self.index[name]].1
    }

    /// A note if two names differ only in case, spaces, signs or width, as a slip of the hand would make them.
    pub fn lookalikes(&self, kind: &str) -> Option<String> {
        let mut spellings = FxHashMap::default();
        self.groups.iter().find_map(|(name, _)| {
            let other = spellings.insert(letters(name), name)?;
            Some(format!("took `{}` and `{}` for two {kind}", brief(other), brief(name)))
        })
    }
}
