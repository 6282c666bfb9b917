//! Changes the fields of an outline that a path such as `machines.lathe.count` leads to.
//!
//! Which fields exist, and what they may hold, is left to the reader of the changed text.

use std::borrow::Cow;

use lotstream_engine::Time;
use lotstream_engine::internal::suggest;

use super::outline::{NodeId, Outline};
use super::raw::{Raw, Syntax};
use crate::error::{Flaw, brief};

/// The fields by which a path may name an entry of a list.
const NAMING: [&str; 4] = ["name", "machine", "resource", "item"];
/// Any other number that a scenario leaves out is 0 or no limit, and stays so under any factor.
const ONE_BY_DEFAULT: [&str; 5] = ["count", "weight", "space", "min_sublot", "per"];
const EXAMPLE: &str = "join fields and names with dots, as in `machines.lathe.count` or `steps.*.setup`";

/// What a variant's numbers are called.
fn parameters(variant: &str) -> &'static [&'static str] {
    match variant {
        "Fixed" => &["value"],
        "Uniform" => &["low", "high"],
        "Triangular" => &["low", "mode", "high"],
        "Exponential" => &["mean"],
        "LogNormal" => &["mean", "sd"],
        "Equal" => &["count"],
        "Size" => &["size"],
        _ => &[],
    }
}

fn raw(source: &str) -> Raw<'_> {
    Raw { source, syntax: Syntax::Ron }
}

fn miss(cause: String, remedy: impl Into<String>) -> Flaw {
    Flaw::new("", cause, remedy)
}

/// A way along a path.
#[derive(Clone, Copy)]
struct Way<'a> {
    path: &'a str,
    /// The bytes that lie behind, with the dot after them.
    passed: usize,
}

impl<'a> Way<'a> {
    fn behind(self) -> &'a str {
        &self.path[..self.passed.saturating_sub(1)]
    }

    fn ahead(self) -> &'a str {
        self.path.get(self.passed..).unwrap_or_default()
    }

    fn next_word(self) -> &'a str {
        self.ahead().split('.').next().unwrap_or_default()
    }

    /// A name may have dots of its own.
    fn goes_through(self, name: &str) -> bool {
        self.ahead().strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    }

    fn past(self, word: &str) -> Way<'a> {
        Way { passed: self.passed + word.len() + 1, ..self }
    }

    fn has_ended(self) -> bool {
        self.passed > self.path.len()
    }
}

impl Outline {
    /// Adds each field on the path that is not given, as left out, so that a reader will refuse one that does not exist.
    /// It does so even if the path then leads nowhere.
    ///
    /// # Errors
    /// If it leads nowhere.
    pub fn mention(&mut self, path: &str) -> Result<(), Flaw> {
        self.find(path).map(drop)
    }

    /// Gives a value, in RON, to all that the path leads to.
    ///
    /// # Errors
    /// If it leads nowhere.
    pub fn set(&mut self, path: &str, ron: &str) -> Result<(), Flaw> {
        self.find(path)?.into_iter().for_each(|field| self.replace(field, ron));
        Ok(())
    }

    /// Multiplies all that the path leads to, to six decimals.
    ///
    /// # Errors
    /// If it leads to no number, or to something else.
    pub fn multiply(&mut self, path: &str, factor: f64) -> Result<(), Flaw> {
        const REMEDY: &str = "list `values` in place of `factors`";
        let mut has_number = false;
        for field in self.find(path)? {
            let node = self.node(field);
            let own = match raw(&node.head).number() {
                Some(number) => number,
                None if !node.is_left_out() => {
                    return Err(miss(format!("`{path}` is not a plain number, so it cannot be multiplied"), REMEDY));
                }
                None if node.key.as_deref().is_some_and(|key| ONE_BY_DEFAULT.contains(&key)) => 1.0,
                None => continue,
            };
            has_number = true;
            let product = own * factor;
            // What is too large for the clock is left for the reader to refuse.
            let ron = if product.abs() < 1e12 { Time::from_f64(product).to_string() } else { product.to_string() };
            self.replace(field, &ron);
        }
        has_number.then_some(()).ok_or_else(|| miss(format!("no `{path}` is given that could be multiplied"), REMEDY))
    }

    fn find(&mut self, path: &str) -> Result<Vec<NodeId>, Flaw> {
        let (mut found, mut way) = self.start(Way { path, passed: 0 })?;
        while !way.has_ended() {
            found.retain(|&id| !self.node(id).is_left_out());
            let Some(&first) = found.first() else {
                let cause = format!("`{}` is not given, so it has no `{}`", way.behind(), brief(way.ahead()));
                return Err(miss(cause, format!("give it in the scenario, or sweep `{}` as a whole", way.behind())));
            };
            if self.node(first).is_list_or_map() {
                let entries = found.iter().flat_map(|&list| self.entries(list)).collect();
                (found, way) = self.named(entries, way)?;
            } else {
                found = self.fields(&found, way)?;
                way = way.past(way.next_word());
            }
        }
        Ok(found)
    }

    /// `parts.…` and `steps.…` are short for those of all products and items.
    fn start<'a>(&mut self, way: Way<'a>) -> Result<(Vec<NodeId>, Way<'a>), Flaw> {
        let word = way.next_word();
        let rest = way.past(word);
        if !["parts", "steps"].contains(&word) || rest.has_ended() {
            return Ok((vec![Outline::ROOT], way));
        }
        let within = |owners: &[(usize, NodeId)], list: &str| -> Vec<(usize, NodeId)> {
            owners.iter().filter_map(|&(_, owner)| self.field(owner, list)).flat_map(|id| self.entries(id)).collect()
        };
        let root = [(0, Outline::ROOT)];
        let parts = [within(&within(&root, "products"), "parts"), within(&root, "items")].concat();
        self.named(if word == "parts" { parts } else { within(&parts, "route") }, rest)
    }

    /// Each with its position from 1. Parts come with their components, at any depth.
    fn entries(&self, list: NodeId) -> Vec<(usize, NodeId)> {
        let own = (1..).zip(self.node(list).entries.iter().copied());
        if self.node(list).key.as_deref() != Some("parts") {
            return own.collect();
        }
        let components = |part: NodeId| self.field(part, "parts").map(|list| self.entries(list)).unwrap_or_default();
        own.flat_map(|entry| std::iter::once(entry).chain(components(entry.1))).collect()
    }

    /// What a path may call an entry: its key, the name of what it is about, and for a step or an entry
    /// without a name its position.
    fn names(&self, (position, entry): (usize, NodeId)) -> Vec<Cow<'_, str>> {
        if let Some(key) = &self.node(entry).key {
            return Vec::from_iter(raw(key).text());
        }
        let text = |field: &str| raw(&self.node(self.field(entry, field)?).head).text();
        let is_counted = text("machine").is_some() || text("name").is_none();
        NAMING.into_iter().filter_map(text).chain(is_counted.then(|| position.to_string().into())).collect()
    }

    /// The entries that the path names next.
    fn named<'a>(&self, entries: Vec<(usize, NodeId)>, way: Way<'a>) -> Result<(Vec<NodeId>, Way<'a>), Flaw> {
        let all_names = || entries.iter().flat_map(|&entry| self.names(entry));
        let longest = all_names().filter(|name| way.goes_through(name)).max_by_key(|name| name.len());
        let Some(name) = longest.or((way.goes_through("*") && !entries.is_empty()).then_some("*".into())) else {
            let mut known: Vec<Cow<'_, str>> = all_names().collect();
            known.sort();
            known.dedup();
            let cause = format!("`{}` has none named `{}`", way.behind(), brief(way.next_word()));
            let remedy = if way.past(way.next_word()).has_ended() {
                format!("put a name, or `*` for all, before the field: `{}.*.{}`", way.behind(), brief(way.ahead()))
            } else if way.next_word().parse::<usize>().is_ok() && known.iter().any(|name| name == "1") {
                let last = entries.iter().map(|&(position, _)| position).max().unwrap_or(1);
                format!("use a name, or a position from 1 to {last}")
            } else {
                suggest(way.next_word(), known.iter().map(|name| &**name))
            };
            return Err(miss(cause, remedy));
        };
        let way = way.past(&name);
        if way.has_ended() {
            return Err(miss(format!("`{}` ends with a name, and not with a field", way.path), EXAMPLE));
        }
        let is_meant = |&entry: &(usize, NodeId)| name == "*" || self.names(entry).contains(&name);
        Ok((entries.iter().copied().filter(is_meant).map(|(_, id)| id).collect(), way))
    }

    /// The field that the path names next, in each of these that can have it.
    fn fields(&mut self, owners: &[NodeId], way: Way) -> Result<Vec<NodeId>, Flaw> {
        let word = way.next_word();
        let is_identifier = word.starts_with(|c: char| c.is_ascii_alphabetic())
            && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if !is_identifier {
            return Err(miss(format!("`{}` is not the name of a field", brief(word)), EXAMPLE));
        }
        let name = if word == "steps" && way.passed > 0 { "route" } else { word };
        let mut fields = Vec::new();
        for &owner in owners {
            let node = self.node(owner);
            if node.bracket.is_some() && (node.head.is_empty() || way.passed == 0) {
                fields.push(self.field_or_new(owner, name));
            } else {
                let position = parameters(&node.head).iter().position(|&parameter| parameter == name);
                fields.extend(position.and_then(|position| node.entries.get(position)));
            }
        }
        if !fields.is_empty() {
            return Ok(fields);
        }
        let head = &self.node(owners[0]).head;
        let remedy = match parameters(head) {
            [] => format!("end the path at `{}`", way.behind()),
            known => suggest(word, known.iter().copied()),
        };
        Err(miss(format!("`{}` is `{}`, which has no `{word}`", way.behind(), brief(head)), remedy))
    }
}
