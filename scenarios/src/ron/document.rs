//! Typed values from a RON file. A mistake is noted and reading goes on, so that all are found at once.

use std::ops::Range;

use lotstream_engine::internal::{Hop, Place, suggest};
use lotstream_engine::{ParseTimeError, Problem, Time};

use super::Value;
use crate::error::{Flaw, MOST_FLAWS, brief};
use crate::{FormulaCheck, NamedFormula};

/// A file being read.
pub struct Document<'a> {
    text: &'a str,
    root: Value<'a>,
    flaws: Vec<(Range<usize>, String, String)>,
    /// Where the values begin that were replaced by stand-ins, about which the shop's checks should keep quiet.
    stand_ins: Vec<usize>,
}

/// The fields of one struct.
pub struct Fields<'a> {
    owner: Value<'a>,
    kind: &'static str,
    found: Vec<(&'static str, Value<'a>)>,
    /// Whether a flaw has been reported that would explain a missing field.
    excused: bool,
}

impl<'a> Fields<'a> {
    /// A field, unless it is left out or `None`.
    pub fn get(&self, name: &str) -> Option<Value<'a>> {
        let value = self.found.iter().find(|(known, _)| *known == name)?.1;
        match value.word() {
            Some("None") => None,
            Some("Some") => Some(value.entries().next().map_or(value, |(_, inner)| inner)),
            _ => Some(value),
        }
    }
}

impl<'a> Document<'a> {
    /// Checks the syntax.
    pub fn new(text: &'a str) -> Result<Document<'a>, Flaw> {
        Ok(Document { text, root: Value::root(text)?, flaws: Vec::new(), stand_ins: Vec::new() })
    }

    /// The outermost value, unless the file has a `format` newer than `newest`, whose fields are anyone's guess.
    pub fn root(&mut self, kind: &str, newest: u32) -> Result<Value<'a>, Flaw> {
        if let Some(name) = self.root.word().filter(|&name| name != kind) {
            return Err(Flaw::at(
                self.text,
                self.root.span(),
                format!("this is a `{}`, not a `{kind}`", brief(name)),
                format!("give a file that begins with `{kind}(`"),
            ));
        }
        let Some((_, value)) = self.root.entries().find(|(key, _)| key.is_some_and(|key| key.word() == Some("format")))
        else {
            return Ok(self.root);
        };
        match self.whole(value) {
            Some(format) if format > newest => {
                let cause = format!("the file is in format {format}, and this lotstream reads up to format {newest}");
                return Err(Flaw::at(self.text, value.span(), cause, "install a newer lotstream"));
            }
            Some(0) => self.reject(value, "there is no format 0", format!("write `format: {newest}`")),
            _ => {}
        }
        Ok(self.root)
    }

    /// Whether so much is wrong that reading may as well stop.
    pub fn is_full(&self) -> bool {
        self.flaws.len() >= MOST_FLAWS
    }

    /// Notes a flaw in a value.
    pub fn reject(&mut self, value: Value<'a>, cause: impl Into<String>, remedy: impl Into<String>) {
        self.note(value.span(), cause.into(), remedy.into());
    }

    fn note(&mut self, span: Range<usize>, cause: String, remedy: String) {
        if !self.is_full() {
            self.stand_ins.push(span.start);
            self.flaws.push((span, cause, remedy));
        }
    }

    /// Notes that a value is of the wrong kind.
    pub fn expected<T>(&mut self, value: Value<'a>, what: &str, remedy: impl Into<String>) -> Option<T> {
        self.reject(value, format!("expected {what}, but found `{}`", brief(value.source())), remedy);
        None
    }

    /// Reads a struct that may have these fields.
    pub fn fields(&mut self, owner: Value<'a>, kind: &'static str, known: &[&'static str]) -> Fields<'a> {
        let mut fields = Fields { owner, kind, found: Vec::new(), excused: false };
        if owner.bracket() != Some('(') {
            self.expected::<()>(owner, &format!("a {kind}"), format!("write it in round brackets: ({}: …)", known[0]));
            return Fields { excused: true, ..fields };
        }
        for (key, value) in owner.entries() {
            let Some((key, name)) = key.and_then(|key| Some((key, key.word()?))) else {
                self.reject(
                    key.unwrap_or(value),
                    "a field's name is missing here",
                    "write `name: value`, with no quotes around the name and a point for decimals",
                );
                fields.excused = true;
                continue;
            };
            match known.iter().find(|&&known| known == name) {
                Some(_) if fields.found.iter().any(|&(seen, _)| seen == name) => {
                    self.reject(key, format!("`{name}` is given twice"), "keep one")
                }
                Some(name) => fields.found.push((name, value)),
                None if self.is_full() => break,
                None => {
                    self.reject(
                        key,
                        format!("a {kind} has no field `{}`", brief(name)),
                        suggest(name, known.iter().copied()),
                    );
                    fields.excused = true;
                }
            }
        }
        fields
    }

    /// Reads a field that may be left out.
    pub fn optional<T>(
        &mut self,
        fields: &Fields<'a>,
        name: &str,
        read: impl FnOnce(&mut Self, Value<'a>) -> Option<T>,
    ) -> Option<T> {
        read(self, fields.get(name)?)
    }

    /// Reads a field that must be there.
    pub fn required<T>(
        &mut self,
        fields: &Fields<'a>,
        name: &str,
        read: impl FnOnce(&mut Self, Value<'a>) -> Option<T>,
    ) -> Option<T> {
        match fields.get(name) {
            Some(value) => return read(self, value),
            None if fields.excused => self.stand_ins.extend((!self.is_full()).then_some(fields.owner.span().start)),
            None => {
                self.reject(fields.owner, format!("this {} has no `{name}`", fields.kind), format!("add `{name}: …`"))
            }
        }
        None
    }

    /// Reads each entry of a list that may be left out.
    pub fn list<T>(
        &mut self,
        list: Option<Value<'a>>,
        mut read: impl FnMut(&mut Self, Value<'a>) -> Option<T>,
    ) -> Vec<T> {
        let mut items = Vec::new();
        match list {
            Some(list) if list.bracket() == Some('[') => {
                for (_, item) in list.entries() {
                    if self.is_full() {
                        break;
                    }
                    items.extend(read(self, item));
                }
            }
            Some(other) => drop(self.expected::<()>(other, "a list", "put it in square brackets: [ … ]")),
            None => {}
        }
        items.shrink_to_fit();
        items
    }

    /// Reads each entry of a list that must be there.
    pub fn required_list<T>(
        &mut self,
        fields: &Fields<'a>,
        name: &str,
        read: impl FnMut(&mut Self, Value<'a>) -> Option<T>,
    ) -> Vec<T> {
        let list = self.required(fields, name, |_, list| Some(list));
        self.list(list, read)
    }

    /// The entries of a map that may be left out, whose keys are texts.
    pub fn map(&mut self, map: Option<Value<'a>>) -> Vec<(String, Value<'a>, Value<'a>)> {
        const SHAPE: &str = "write it as {\"name\": …, \"other name\": …}";
        let Some(map) =
            map.and_then(|map| if map.bracket() == Some('{') { Some(map) } else { self.expected(map, "a map", SHAPE) })
        else {
            return Vec::new();
        };
        let entry = |(key, value): (Option<Value<'a>>, Value<'a>)| match key {
            Some(key) => Some((self.text(key)?, key, value)),
            None => self.expected(value, "a name and a colon", SHAPE),
        };
        map.entries().filter_map(entry).collect()
    }

    /// Reads a quoted text.
    pub fn text(&mut self, value: Value<'a>) -> Option<String> {
        match value.text() {
            None if value.is_text() => self.expected(value, "a text with known escapes", "write a backslash as \\\\"),
            None => self.expected(value, "a text", "put it in double quotes"),
            text => text,
        }
    }

    /// Reads a number with at most six decimals.
    pub fn time(&mut self, value: Value<'a>) -> Option<Time> {
        let digits = value.word().filter(|_| value.bracket().is_none()).unwrap_or("");
        match if digits.contains('_') { digits.replace('_', "").parse() } else { digits.parse() } {
            Ok(time) => Some(time),
            Err(ParseTimeError::NotANumber) => self.expected(value, "a number", "write it bare, such as 12 or 1.5"),
            Err(error) => {
                self.reject(value, format!("{} {error}", brief(digits)), "round it, or use another time unit");
                None
            }
        }
    }

    /// Reads any finite number.
    pub fn number(&mut self, value: Value<'a>) -> Option<f64> {
        let number =
            value.word().and_then(|word| word.replace('_', "").parse::<f64>().ok()).filter(|number| number.is_finite());
        number.or_else(|| self.expected(value, "a number", "write it bare, such as 12 or 1.5"))
    }

    /// Reads a whole number.
    pub fn whole(&mut self, value: Value<'a>) -> Option<u32> {
        let whole = self.number(value)?;
        let fits = whole.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&whole);
        fits.then_some(whole as u32)
            .or_else(|| self.expected(value, "a whole number", "use one that is not negative, up to 4294967295"))
    }

    /// Reads one of a few bare names.
    pub fn choice<T: Copy>(&mut self, value: Value<'a>, kind: &str, choices: &[(&str, T)]) -> Option<T> {
        let found = choices.iter().find(|(name, _)| value.word() == Some(name) && value.bracket().is_none());
        found.map(|&(_, choice)| choice).or_else(|| {
            let remedy = suggest(value.source().trim_matches('"'), choices.iter().map(|&(name, _)| name));
            self.expected(value, &format!("{kind}, without quotes"), remedy)
        })
    }

    /// Reads a `formulas` map, whose values are a formula, or a list of one and its tie-breaks.
    pub fn formulas(&mut self, map: Option<Value<'a>>, check: Option<FormulaCheck>) -> Vec<NamedFormula> {
        let formula = |document: &mut Self, value: Value<'a>| {
            let formula = document.text(value)?;
            if let Some((span, cause, remedy)) = check.and_then(|check| check(&formula)) {
                let offset = value.source().find(&formula).map(|offset| value.span().start + offset);
                document.note(
                    offset.map_or(value.span(), |offset| offset + span.start..offset + span.end),
                    cause,
                    remedy,
                );
            }
            Some(formula)
        };
        let mut rules: Vec<NamedFormula> = Vec::new();
        for (name, key, value) in self.map(map) {
            let mut texts = if value.bracket() == Some('[') {
                self.list(Some(value), formula)
            } else {
                Vec::from_iter(formula(self, value))
            };
            if name.trim().is_empty() || rules.iter().any(|rule| rule.name.eq_ignore_ascii_case(&name)) {
                self.reject(key, "this rule's name is empty or taken", "give each rule a name of its own");
            } else if !texts.is_empty() {
                rules.push(NamedFormula { name, formula: texts.remove(0), tie_breaks: texts });
            } else if value.bracket() == Some('[') && value.entries().next().is_none() {
                self.reject(value, "this rule has no formula", "list the formula, then any tie-breaks");
            }
        }
        rules
    }

    /// The value that a place leads to, or the last one on the way that the file has.
    fn locate(&self, place: &Place) -> Value<'a> {
        let mut value = self.root;
        for hop in &place.0 {
            let next = match *hop {
                Hop::Field(name) => value.entries().find(|(key, _)| key.is_some_and(|key| key.word() == Some(name))),
                Hop::Item(index) => value.entries().nth(index),
            };
            let Some((_, next)) = next else { break };
            value = next;
        }
        value
    }

    /// Notes the problems that the shop's own checks found.
    pub(super) fn adopt(&mut self, problems: &[Problem]) {
        // After a stop, the checks saw only a part of the shop.
        let room = if self.is_full() { 0 } else { self.affordable() };
        let stand_ins = std::mem::take(&mut self.stand_ins);
        for problem in problems.iter().take(room) {
            let span = self.locate(problem.place()).span();
            if !stand_ins.contains(&span.start) {
                self.note(span, problem.cause().to_owned(), problem.remedy().to_owned());
            }
        }
    }

    /// Finding a place takes a walk through the text, so a huge file gets fewer of them.
    fn affordable(&self) -> usize {
        ((1 << 28) / self.text.len().max(1)).clamp(1, MOST_FLAWS)
    }

    /// The flaws in file order, if there are any.
    pub fn finish(mut self) -> Result<(), Vec<Flaw>> {
        self.flaws.sort_by_key(|(span, ..)| span.start);
        self.flaws.truncate(self.affordable() * 8);
        let flaws: Vec<Flaw> =
            self.flaws.into_iter().map(|(span, cause, remedy)| Flaw::at(self.text, span, cause, remedy)).collect();
        if flaws.is_empty() { Ok(()) } else { Err(flaws) }
    }
}
