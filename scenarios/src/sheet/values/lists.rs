//! Cells that list things, read and written: needs, as in `setter (setup); 0.5 x operator or foreman`,
//! and the families of a machine's units.
//!
//! A name may stand in double quotes, which is how any name can be written.

use lotstream_engine::spec::{During, NeedSpec};

use super::{Habits, Reading, not};
use crate::sheet::cells::Cell;
use crate::sheet::schema::vocabulary::NO_FAMILY;
use crate::sheet::schema::{fold, is_listed};
use crate::sheet::table::Field;

const AND: &[&str] = &[";", ",", "+", "&", "\n", "；", "，", "、", "and", "und"];
const OR: &[&str] = &["|", "/", "或", "or", "oder"];
const TIMES: &[&str] = &["×", "*", "x"];
const PHASES: &[(During, &[&str])] = &[
    (During::Setup, &["setup", "set-up", "set up", "rüsten", "准备", "换型"]),
    (During::Run, &["run", "bearbeiten", "加工"]),
    (During::All, &["all", "both"]),
];

/// What is left of a text. Each method takes something off its front, or else leaves it as it is.
#[derive(Clone, Copy)]
struct Rest<'t>(&'t str);

impl<'t> Rest<'t> {
    fn trimmed(self) -> &'t str {
        self.0.trim_start_matches(|c: char| c.is_whitespace() && c != '\n')
    }

    fn is_empty(self) -> bool {
        self.0.trim_start().is_empty()
    }

    fn attempt<T>(&mut self, take: impl FnOnce(&mut Rest<'t>) -> Option<T>) -> Option<T> {
        let mut rest = *self;
        take(&mut rest).inspect(|_| *self = rest)
    }

    /// One of these signs, or of these words if it is whole.
    fn mark(&mut self, marks: &[&str]) -> Option<()> {
        let text = self.trimmed();
        let after = |mark: &&str| {
            let (head, tail) = text.split_at_checked(mark.len())?;
            let is_letter = |c: char| c.is_ascii_alphabetic();
            let goes_on =
                mark.ends_with(is_letter) && tail.starts_with(|c: char| c.is_alphabetic() || "-_".contains(c));
            (head.eq_ignore_ascii_case(mark) && !goes_on).then_some(tail)
        };
        marks.iter().find_map(after).map(|tail| self.0 = tail)
    }

    /// `2`, `0.5`, `0,5`, `1/2` or `50%`.
    fn number(&mut self) -> Option<f64> {
        let text = self.trimmed();
        let end = text.find(|c: char| !c.is_ascii_digit() && !".,/".contains(c)).unwrap_or(text.len());
        let digits = text[..end].trim_end_matches([',', '/']);
        let parse = |digits: &str| digits.replace(',', ".").parse::<f64>().ok();
        let number = match digits.split_once('/') {
            Some((above, below)) => parse(above)? / parse(below)?,
            None => parse(digits)?,
        };
        self.0 = &text[digits.len()..];
        Some(if self.mark(&["%"]).is_some() { number / 100.0 } else { number })
    }

    /// `x 2`
    fn factor(&mut self) -> Option<f64> {
        self.attempt(|rest| rest.mark(TIMES).and_then(|()| rest.number()))
    }

    /// `(setup)`, `: setup`, `during setup` or `for the setup only`.
    fn phase(&mut self) -> Option<During> {
        self.attempt(|rest| {
            let opens = rest.mark(&["(", "[", "（"]).is_some();
            let leads = rest.mark(&["during", "for", ":", "@"]).is_some();
            rest.mark(&["the"]);
            let (during, _) = PHASES.iter().find(|(_, words)| (opens || leads) && rest.mark(words).is_some())?;
            rest.mark(&["only"]);
            (!opens || rest.mark(&[")", "]", "）"]).is_some()).then_some(*during)
        })
    }

    /// Whether a name can end before this. A word must stand apart from it.
    fn ends_name(mut self) -> bool {
        !self.0.starts_with(|c: char| c.is_ascii_alphanumeric())
            && (self.is_empty()
                || self.mark(AND).or_else(|| self.mark(OR)).is_some()
                || self.phase().is_some()
                || self.factor().is_some())
    }

    /// A quote within it is doubled.
    fn quoted(&mut self) -> Option<String> {
        let mut text = self.trimmed().strip_prefix('"')?;
        let mut name = String::new();
        loop {
            let (piece, after) = text.split_once('"')?;
            name += piece;
            match after.strip_prefix('"') {
                Some(further) => text = further,
                None => {
                    self.0 = after;
                    return Some(name);
                }
            }
            name.push('"');
        }
    }

    /// The longest of these names, in any case and perhaps in the plural.
    fn known(&mut self, names: &[String]) -> Option<String> {
        let text = self.trimmed();
        let matches = names.iter().filter_map(|name| {
            let (head, tail) = text.split_at_checked(name.len()).filter(|(head, _)| head.eq_ignore_ascii_case(name))?;
            let tail =
                [Some(tail), tail.strip_prefix('s')].into_iter().flatten().find(|&tail| Rest(tail).ends_name())?;
            Some((name, head == name, tail))
        });
        let (name, _, tail) = matches.max_by_key(|&(name, is_exact, _)| (name.len(), is_exact))?;
        self.0 = tail;
        Some(name.clone())
    }

    fn name(&mut self, names: &[String]) -> Option<String> {
        self.quoted().or_else(|| self.known(names)).or_else(|| {
            let text = self.trimmed();
            // A run of spaces is looked at once.
            let mut cuts =
                text.char_indices().map(|(at, _)| at).filter(|&at| !text[..at].ends_with(char::is_whitespace));
            let end = cuts.find(|&at| Rest(&text[at..]).ends_name()).unwrap_or(text.len());
            self.0 = &text[end..];
            (end > 0).then(|| text[..end].to_owned())
        })
    }

    /// `2 x`, or a number alone unless it begins a name, as in `5-axis vice`.
    fn count(&mut self, names: &[String]) -> Option<f64> {
        let is_name = { *self }.known(names).is_some();
        self.attempt(|rest| {
            let count = rest.number()?;
            let stands_apart = rest.0.starts_with(' ') && !rest.ends_name();
            (rest.mark(TIMES).is_some() || stands_apart && !is_name).then_some(count)
        })
    }

    fn need(&mut self, names: &[String], during: During) -> Option<NeedSpec> {
        let count = self.count(names);
        let mut need = NeedSpec::new(self.name(names)?);
        while self.mark(OR).is_some() {
            need.alternatives.push(self.name(names)?);
        }
        let count = count.or_else(|| self.factor());
        need.during = self.phase().unwrap_or(during);
        need.count = count.or_else(|| self.factor()).unwrap_or(1.0);
        Some(need)
    }
}

fn parse_needs(text: &str, names: &[String], during: During) -> Option<Vec<NeedSpec>> {
    let mut rest = Rest(text);
    let mut needs = Vec::new();
    while !rest.is_empty() {
        needs.push(rest.need(names, during)?);
        if !rest.is_empty() {
            rest.mark(AND)?;
            rest.0 = rest.0.trim_start();
        }
    }
    Some(needs)
}

fn parse_families(text: &str) -> Option<Vec<String>> {
    const BETWEEN: [char; 6] = [';', ',', '\n', '；', '，', '、'];
    let mut rest = Rest(text);
    let mut families = Vec::new();
    loop {
        let quoted = rest.quoted();
        let (piece, after) = rest.0.split_once(BETWEEN).map_or((rest.0, None), |(piece, after)| (piece, Some(after)));
        let plain = Cell::from_text(piece).filter(|cell| !cell.is_placeholder()).map(|cell| cell.text());
        families.push(match (quoted, plain) {
            (Some(_), Some(_)) => return None,
            (Some(name), None) => name,
            (None, plain) => plain.filter(|name| !is_listed(NO_FAMILY, &fold(name))).unwrap_or_default(),
        });
        let Some(after) = after else { return Some(families) };
        rest.0 = after;
    }
}

fn in_quotes(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// Without quotes, if it is read back as it is among these resources.
pub(in crate::sheet) fn show_needs(needs: &[NeedSpec], resources: &[String]) -> String {
    let show = |name: fn(&str) -> String| {
        let one = |need: &NeedSpec| {
            let count = if need.count == 1.0 { String::new() } else { format!("{} x ", need.count) };
            let options: Vec<String> =
                [&need.resource].into_iter().chain(&need.alternatives).map(|own| name(own)).collect();
            let phase = match need.during {
                During::Setup => " (setup)",
                During::Run => " (run)",
                _ => "",
            };
            format!("{count}{}{phase}", options.join(" or "))
        };
        needs.iter().map(one).collect::<Vec<_>>().join("; ")
    };
    let plain = show(str::to_owned);
    let is_read_back = !is_listed(NO_FAMILY, &fold(&plain))
        && parse_needs(&plain, resources, During::All).is_some_and(|read| read == needs);
    if is_read_back { plain } else { show(in_quotes) }
}

/// `None` if there are none.
pub(in crate::sheet) fn show_families(families: &[String]) -> Option<String> {
    let one = |family: &String| match family.as_str() {
        "" if families.len() > 1 => "none".to_owned(),
        name if !name.is_empty() && parse_families(name).is_some_and(|read| read == [name]) => name.to_owned(),
        name => in_quotes(name),
    };
    (!families.is_empty()).then(|| families.iter().map(one).collect::<Vec<_>>().join("; "))
}

impl Habits {
    /// Of any column of needs. A setter is needed for the setup, and an operator beside one for the run.
    pub fn needs(&self, field: Field<'_>) -> Reading<Vec<NeedSpec>> {
        let text = self.name(field)?;
        let during = match field.column.name {
            "setter" => During::Setup,
            "operator" if field.spot.cell("setter").is_some() => During::Run,
            _ => During::All,
        };
        if !self.resources.contains(&text) && is_listed(NO_FAMILY, &fold(&text)) && !text.starts_with('"') {
            return Ok(Vec::new());
        } else if let Some((resource, count)) = self.headcount(field, &text) {
            let mut need = NeedSpec::new(resource);
            need.count = count;
            need.during = during;
            return Ok(if count == 0.0 { Vec::new() } else { vec![need] });
        }
        let remedy = "write it as: setter (setup); 0.5 x operator or foreman (run)";
        parse_needs(&text, &self.resources, during).map_or_else(|| not(field.cell, "a list of needs", remedy), Ok)
    }

    /// Under `Operators`, `2` or `yes` asks for the resource that is named like the column.
    fn headcount(&self, field: Field<'_>, text: &str) -> Option<(String, f64)> {
        if field.column.name == "needs" || self.resources.iter().any(|name| name == text) {
            return None;
        }
        let count = self.yes_or_no(field).map(f64::from).or_else(|_| self.share(field)).ok()?;
        let titles = [fold(&field.source.header), field.column.name.to_owned()];
        let resource = titles.iter().find_map(|title| self.resources.iter().find(|name| fold(name) == *title))?;
        Some((resource.clone(), count))
    }

    /// One for all units, or one for each. An empty name stands for none.
    pub fn families(&self, field: Field<'_>) -> Reading<Vec<String>> {
        parse_families(&self.name(field)?).map_or_else(
            || not(field.cell, "a list of families", "write one, or one for each unit: red; none; blue"),
            Ok,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names() -> Vec<String> {
        ["setter", "foreman", "operator", "Smith, J.", "5 axis vice", "R&D", "or", "2", "die x 2", "a \"b\""]
            .map(str::to_owned)
            .into()
    }

    #[test]
    fn needs_as_people_type_them() {
        let cases: &[(&str, &[&str])] = &[
            ("setter", &["Setter", "1 setter", "setter (all)", "setter;", "\"setter\""]),
            (
                "setter (setup)",
                &["setter during Setup", "setter: setup", "setter for the setup only", "setter[set-up]"],
            ),
            ("2 x setter", &["2 setters", "2x setter", "2×setter", "setter x2", "setter * 2"]),
            ("0.5 x operator (run)", &["0,5 operator (run)", "50% operator for run", "operator (run) x 1/2"]),
            ("setter or foreman (setup)", &["setter/foreman (setup)", "setter | foreman during setup"]),
            ("setter; 2 x operator", &["setter, 2 operators", "setter + operator x 2", "setter and 2 operator"]),
            ("setter; operator", &["setter\noperator", "setter;\r\n operator"]),
            ("Smith, J.; 5 axis vice; R&D", &["Smith, J., 5 axis vice & R&D"]),
            ("big anvil or X-ray; box 4", &["big anvil OR X-ray, box 4"]),
        ];
        for (meaning, spellings) in cases {
            for spelling in *spellings {
                let needs = parse_needs(spelling, &names(), During::All).expect(spelling);
                assert_eq!(show_needs(&needs, &names()), *meaning, "{spelling}");
            }
        }
        for broken in ["setter or", "; setter", "setter (setup) foreman", "2 x", "2 x setter x 3"] {
            assert_eq!(parse_needs(broken, &names(), During::All), None, "{broken}");
        }
    }

    #[test]
    fn any_names_are_read_back() {
        for first in names() {
            for second in names() {
                let mut need = NeedSpec::new(&first);
                need.count = 2.0;
                need.alternatives.push(second.clone());
                let needs = vec![need, NeedSpec::new(&second)];
                assert_eq!(parse_needs(&show_needs(&needs, &names()), &names(), During::All), Some(needs));
                let families = vec![first.clone(), String::new(), second, "none".to_owned()];
                assert_eq!(parse_families(&show_families(&families).unwrap()), Some(families));
            }
        }
    }
}
