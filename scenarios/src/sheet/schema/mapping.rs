//! The user's own word on what a header means.

use super::Role;
use super::fold::{fold, plain};
use super::header::is_unit_header;

const IGNORE: &str = "ignore";

/// A mapping of a header that cannot be followed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ColumnError(String);

#[derive(Clone, Debug)]
struct Entry {
    /// As it was given.
    header: String,
    /// The sheet that it is limited to.
    sheet: Option<String>,
    key: String,
    /// A header that is known, a sheet's name, or [`IGNORE`].
    target: String,
}

/// Headers and names of sheets, each with what to read it as.
#[derive(Clone, Debug, Default)]
pub struct Mapping(Vec<Entry>);

impl Mapping {
    /// From `HEADER=COLUMN`, `SHEET!HEADER=COLUMN` or `SHEET=SHEET`. A later mapping of a header replaces an earlier one.
    ///
    /// # Errors
    /// If it has another form, or names no column that there is.
    pub fn add(&mut self, pair: &str) -> Result<(), ColumnError> {
        let Some((header, target)) = pair.rsplit_once('=') else {
            return Err(ColumnError("it has no `=`; write it as \"Arbeitsplatz=machine\"".to_owned()));
        };
        let target = target.trim();
        let is_known = |role: Role| {
            role.sheet_name() == target || role.meaning(target).is_some() || is_unit_header(role, target).is_some()
        };
        if target != IGNORE && !Role::all().any(is_known) {
            let mut names: Vec<&str> = Role::all().flat_map(Role::columns).map(|column| column.name).collect();
            let mut seen = rustc_hash::FxHashSet::default();
            names.retain(|name| seen.insert(*name));
            let remedy = lotstream_engine::internal::suggest(target, [IGNORE].into_iter().chain(names));
            return Err(ColumnError(format!("there is no column named `{target}`; {remedy}")));
        }
        let (sheet, name) = header.split_once('!').map_or((None, header), |(sheet, name)| (Some(fold(sheet)), name));
        if name.trim().is_empty() {
            return Err(ColumnError(format!(
                "the header to read as `{target}` is empty; write it as \"Arbeitsplatz=machine\""
            )));
        }
        self.0.push(Entry { header: header.trim().to_owned(), sheet, key: key(name), target: target.to_owned() });
        Ok(())
    }

    /// What a header is to be read as. It is mapped with its brackets or without them.
    pub(in crate::sheet) fn target(&self, sheet: &str, header: &str) -> Option<&str> {
        let mut entries = self.0.iter().filter(|entry| !entry.names_sheet() && entry.matches(sheet, header));
        let surest = entries.by_ref().max_by_key(|entry| (entry.sheet.is_some(), entry.key == key(header)));
        surest.map(|entry| entry.target.as_str())
    }

    pub(in crate::sheet) fn ignores(&self, sheet: &str, header: &str) -> bool {
        self.target(sheet, header) == Some(IGNORE)
    }

    pub(in crate::sheet) fn role(&self, sheet: &str) -> Option<Role> {
        let entry = self.0.iter().rfind(|entry| entry.names_sheet() && entry.is_for_sheet(sheet))?;
        Role::all().find(|role| role.sheet_name() == entry.target)
    }

    /// The headers and sheets that are not among these. Each header comes with its sheet's name.
    pub(in crate::sheet) fn unused<'h>(&self, headers: impl Iterator<Item = (&'h str, &'h str)>) -> Vec<&str> {
        let mut unused: Vec<&Entry> = self.0.iter().collect();
        for (sheet, header) in headers {
            unused.retain(
                |entry| if entry.names_sheet() { !entry.is_for_sheet(sheet) } else { !entry.matches(sheet, header) },
            );
        }
        unused.into_iter().map(|entry| entry.header.as_str()).collect()
    }

    /// Whether it maps nothing.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// A header such as `#` has nothing but signs.
fn key(header: &str) -> String {
    Some(fold(header)).filter(|key| !key.is_empty()).unwrap_or_else(|| header.trim().to_owned())
}

/// A file of a folder is named with its suffix or without, and with its date or without.
fn is_sheet(given: &str, sheet: &str) -> bool {
    let stem = fold(sheet.rsplit_once('.').map_or(sheet, |(stem, _)| stem));
    [&fold(sheet), &stem, stem.trim_end_matches(|c: char| c.is_ascii_digit())].contains(&given)
}

impl Entry {
    fn names_sheet(&self) -> bool {
        Role::all().any(|role| role.sheet_name() == self.target)
    }

    fn is_for_sheet(&self, sheet: &str) -> bool {
        is_sheet(&self.key, sheet)
    }

    fn matches(&self, sheet: &str, header: &str) -> bool {
        let is_header = self.key == key(header)
            || plain(header).split_once(['(', '[']).is_some_and(|(name, _)| self.key == key(name));
        is_header && self.sheet.as_ref().is_none_or(|given| is_sheet(given, sheet))
    }
}
