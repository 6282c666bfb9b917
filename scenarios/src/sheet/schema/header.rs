//! What one header says: which column it stands for, and in what unit.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::fold::{fold, plain};
use super::measure::Measure;
use super::words::{self, is_listed, mentions};
use super::{Holds, Role};

/// How much less sure a header is for each thing that has to be taken off before it is known.
const WITH_UNIT: u8 = 10;
const WITH_IDENTIFIER: u8 = 10;
const WITH_DESCRIPTION: u8 = 20;
const WITH_AFFIX: u8 = 10;
const IN_PART: u8 = 10;
/// The doubt of a column's own name, and of its first list of synonyms.
const OWN_NAME: u8 = 1;
const FIRST_SYNONYMS: u8 = 2;
/// A longer text is a title, or a row that was cut with the wrong separator.
const LONGEST_NAME: usize = 60;

#[derive(Clone, Copy, Debug)]
pub(in crate::sheet) struct Meaning {
    /// An index into the role's columns.
    pub column: usize,
    /// Of two headers for one column, the one with less doubt is read. What the user maps has none.
    pub doubt: u8,
    /// What the name itself says, as in `Setup Hrs`.
    pub measure: Measure,
}

impl Meaning {
    /// Whether the header is one of those that stored files rely on.
    pub fn is_established(self) -> bool {
        self.doubt <= FIRST_SYNONYMS
    }

    pub fn is_mapped(self) -> bool {
        self.doubt == 0
    }

    fn doubted(self, more: u8) -> Meaning {
        Meaning { doubt: self.doubt.saturating_add(more), ..self }
    }
}

static VOCABULARIES: LazyLock<FxHashMap<Role, FxHashMap<String, Meaning>>> = LazyLock::new(|| {
    let vocabulary = |role: Role| {
        let mut known: FxHashMap<String, Meaning> = FxHashMap::default();
        for (column, definition) in role.columns().iter().enumerate() {
            for (list, doubt) in [definition.name].iter().chain(definition.synonyms).zip(OWN_NAME..) {
                let meaning = Meaning { column, doubt, measure: Measure::default() };
                for word in list.split_whitespace() {
                    let entry = known.entry(fold(word)).or_insert(meaning);
                    *entry = if entry.doubt <= doubt { *entry } else { meaning };
                }
            }
        }
        // `Name` is the name of whatever the rows are.
        let named = match role {
            Role::Routing => role.index_of("step_name").map(|column| (column, WITH_DESCRIPTION)),
            Role::Orders | Role::Items => Some((0, 2 * WITH_DESCRIPTION)),
            Role::Machines | Role::Resources | Role::Calendars => Some((0, FIRST_SYNONYMS)),
            _ => None,
        };
        known.extend(
            named.map(|(column, doubt)| ("name".to_owned(), Meaning { column, doubt, measure: Measure::default() })),
        );
        (role, known)
    };
    Role::all().map(vocabulary).collect()
});

struct Affixes {
    identifiers: Vec<String>,
    descriptions: Vec<String>,
    before_time: Vec<String>,
    after_time: Vec<String>,
}

static AFFIXES: LazyLock<Affixes> = LazyLock::new(|| {
    let folded = |list: &str| list.split_whitespace().map(fold).collect();
    Affixes {
        identifiers: folded(words::IDENTIFIER),
        descriptions: folded(words::DESCRIPTION),
        before_time: folded(words::BEFORE_TIME),
        after_time: folded(words::AFTER_TIME),
    }
});

/// The text outside brackets in its pieces, and what is inside each pair.
fn split_brackets(text: &str) -> (Vec<&str>, Vec<&str>) {
    let mut pieces = text.split(['(', '[', '【']);
    let mut outside = Vec::from_iter(pieces.next());
    let mut inside = Vec::new();
    for piece in pieces {
        let (remark, after) = piece.split_once([')', ']', '】']).unwrap_or((piece, ""));
        inside.push(remark.trim());
        outside.push(after);
    }
    (outside, inside)
}

/// A header in two languages has a line break or a slash between them, or changes its script.
fn languages(text: &str) -> Vec<String> {
    let (latin, other): (String, String) = text.chars().partition(|&c| c < '\u{2e80}');
    let mut pieces: Vec<String> = text.split(['\n', '/', '|']).map(str::to_owned).collect();
    if pieces.len() != 2 {
        pieces = text.split('\n').flat_map(|line| line.split(" / ")).map(str::to_owned).collect();
    }
    if !other.is_empty() {
        pieces.extend([latin, other]);
    }
    pieces
}

/// `Std` is hours in a German header, and may be `standard` in any other.
fn measure_in(header: &str, text: &str) -> Option<Measure> {
    Measure::parse(text).filter(|_| fold(text) != "std" || mentions(header, "zeit dauer rüst bearbeit"))
}

impl Role {
    /// Whether a header is one of its words, with no more than an ending.
    pub(in crate::sheet) fn knows(self, header: &str) -> bool {
        self.word(&fold(header)).is_some()
    }

    /// The column that a header stands for.
    pub(in crate::sheet) fn meaning(self, header: &str) -> Option<Meaning> {
        let header = plain(header);
        let (outside, inside) = split_brackets(&header);
        let name = outside.concat();
        if name.chars().count() > LONGEST_NAME {
            return self.word(&fold(outside[0]));
        }
        let whole = self.with_unit(&name).or_else(|| self.word(&fold(outside[0])));
        whole.or_else(|| self.in_two_languages(&name)).or_else(|| {
            // A translation may be what is in brackets: `Maszyna (Machine)`. `Cost (per unit)` is none.
            let translated = inside.iter().filter(|remark| Measure::parse(remark).is_none());
            let is_foreign = !name.is_ascii() || name.trim().is_empty();
            translated
                .filter(|_| is_foreign)
                .find_map(|remark| self.with_unit(remark))
                .map(|found| found.doubted(2 * IN_PART))
        })
    }

    /// Both must mean the same, unless one is in a script that no header of ours is in.
    fn in_two_languages(self, name: &str) -> Option<Meaning> {
        let pieces = languages(name);
        let known: Vec<Meaning> = pieces.iter().filter_map(|piece| self.with_unit(piece)).collect();
        let surest = known.iter().copied().min_by_key(|meaning| meaning.doubt)?;
        let is_step = |meaning: &Meaning| self.columns()[meaning.column].name.starts_with("step");
        let agree = known.iter().all(|other| other.column == surest.column || is_step(other) && is_step(&surest));
        let measure = known.iter().fold(surest.measure, |measure, other| measure.or(other.measure));
        let says_more = known.len() == 1
            && (name.is_ascii() || self.columns()[surest.column].holds.has_time_unit() && name.contains('/'));
        (agree && !says_more).then_some(Meaning { measure, ..surest }.doubted(IN_PART))
    }

    /// A name with a unit after or before it, or a unit alone.
    fn with_unit(self, name: &str) -> Option<Meaning> {
        if let Some(meaning) = self.word(&fold(name)) {
            return Some(meaning);
        }
        let timed = |name_part: &str, unit_part: &str| {
            let meaning =
                self.word(&fold(name_part)).filter(|found| self.columns()[found.column].holds.has_time_unit())?;
            // The slash of `准备时间/分钟` and `Setup / min` only sets the unit apart.
            let set_apart =
                unit_part.trim_start().strip_prefix('/').filter(|_| !mentions(name_part, words::hints::RATE));
            let measure = set_apart.and_then(|unit| measure_in(name, unit)).filter(|measure| measure.unit.is_some());
            let measure = measure.or_else(|| measure_in(name, unit_part)).filter(|measure| !measure.is_empty())?;
            Some(Meaning { measure, ..meaning }.doubted(WITH_UNIT))
        };
        let cuts = name.char_indices().rev().map(|(at, _)| name.split_at(at)).filter(|(head, tail)| {
            // `Setups` is not `Setup s`, and a slash belongs to the unit.
            let is_in_word = head.ends_with(|c: char| c.is_ascii_alphabetic())
                && tail.starts_with(|c: char| c.is_ascii_alphabetic());
            head.ends_with(char::is_alphanumeric) && (!is_in_word || tail.len() > 2)
        });
        let unit_after = cuts.clone().find_map(|(head, tail)| timed(head, tail));
        let unit_before =
            || cuts.clone().filter(|(_, tail)| tail.starts_with([' ', '_'])).find_map(|(head, tail)| timed(tail, head));
        let unit_alone = || {
            let is_run_time = |measure: &Measure| {
                measure.per.is_some()
                    || measure.unit.is_some_and(|unit| unit.name() != "days" && unit.name() != "weeks")
                        && name.len() > 2
            };
            let measure = measure_in(name, name).filter(|measure| measure.unit.is_some() && is_run_time(measure))?;
            let doubt = if measure.per.is_some() { WITH_UNIT + 5 } else { 4 * WITH_UNIT };
            Some(Meaning { column: self.index_of("per_unit")?, doubt, measure })
        };
        // `Hours per piece` is a unit alone, and `Time per hour` is nothing.
        unit_alone()
            .filter(|meaning| meaning.measure.per.is_some())
            .or(unit_after)
            .or_else(unit_before)
            .or_else(unit_alone)
    }

    /// A known word, perhaps with an ending such as `No` or `Time`.
    fn word(self, key: &str) -> Option<Meaning> {
        let known = &VOCABULARIES[&self];
        if let Some(&meaning) = known.get(key) {
            return Some(meaning);
        }
        let column = |meaning: &Meaning| self.columns()[meaning.column];
        let without = |endings: &[String], key: &str, fits: &dyn Fn(&Meaning) -> bool| {
            endings.iter().find_map(|ending| known.get(key.strip_suffix(ending.as_str())?).copied().filter(fits))
        };
        let is_name = |meaning: &Meaning| column(meaning).holds == Holds::Name;
        let is_time = |meaning: &Meaning| column(meaning).holds.is_duration();
        let identifier =
            without(&AFFIXES.identifiers, key, &|meaning| is_name(meaning) || column(meaning).name == "step");
        let description =
            || without(&AFFIXES.descriptions, key, &is_name).map(|meaning| meaning.doubted(WITH_DESCRIPTION));
        let time = || {
            let cores = AFFIXES.before_time.iter().filter_map(|beginning| key.strip_prefix(beginning.as_str()));
            let mut cores = std::iter::once(key).chain(cores);
            let found = cores.find_map(|core| {
                known.get(core).copied().filter(is_time).or_else(|| without(&AFFIXES.after_time, core, &is_time))
            });
            found.map(|meaning| meaning.doubted(WITH_AFFIX))
        };
        identifier.map(|meaning| meaning.doubted(WITH_IDENTIFIER)).or_else(description).or_else(time)
    }
}

/// What stands in a pair of brackets.
pub(in crate::sheet) enum Remark {
    Measure(Measure),
    /// The header again, in another language.
    Translation,
    Unknown(String),
}

impl Remark {
    pub fn all_in(header: &str, role: Role, column: usize) -> Vec<Remark> {
        let header = plain(header);
        let (outside, inside) = split_brackets(&header);
        let remark = |text: &str| match measure_in(&header, text) {
            Some(measure) => Remark::Measure(measure),
            None => match role.with_unit(text).filter(|meaning| meaning.column == column) {
                Some(meaning) if !meaning.measure.is_empty() => Remark::Measure(meaning.measure),
                Some(_) => Remark::Translation,
                None => Remark::Unknown(text.trim().to_owned()),
            },
        };
        // What follows the brackets is a remark too, unless it is part of the name.
        let is_apart =
            role.with_unit(&outside.concat()).is_none() && role.in_two_languages(&outside.concat()).is_none();
        let after = outside[1..].iter().filter(|text| is_apart && text.contains(char::is_alphanumeric));
        inside.iter().chain(after).map(|text| remark(text)).collect()
    }
}

/// Whether a header stands over units, and for which column if it says so, as `Setup Unit` does.
pub(in crate::sheet) fn is_unit_header(role: Role, header: &str) -> Option<Option<usize>> {
    let key = fold(header);
    // Spreadsheets number a header that comes twice.
    let key = key.trim_end_matches(|c: char| c.is_ascii_digit());
    if is_listed(words::UNIT_HEADER, key) || is_listed("timeunit timeuom zeiteinheit 时间单位 工时单位", key) {
        return Some(None);
    }
    let mut stems = words::UNIT_HEADER
        .split_whitespace()
        .map(fold)
        .flat_map(|word| [key.strip_suffix(word.as_str()), key.strip_prefix(word.as_str())]);
    let timed =
        stems.find_map(|stem| role.word(stem?).filter(|found| role.columns()[found.column].holds.is_duration()));
    timed.map(|meaning| Some(meaning.column))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn column(header: &str) -> Option<&'static str> {
        Role::Products.meaning(header).map(|meaning| Role::Products.columns()[meaning.column].name)
    }

    #[test]
    fn headers_of_erp_systems() {
        let cases: &[(&str, &[&str])] = &[
            (
                "order",
                &["Work Order", "WO #", "Prod. Order No.", "JobNum", "Auftragsnummer", "FA-Nr.", "訂單號", "工单编号"],
            ),
            (
                "part",
                &["Item Number", "PartNum", "item_code", "Materialnummer", "Artikel-Nr.", "物料編碼", "零件\nPart"],
            ),
            ("quantity", &["Order Quantity", "Qty (pcs)", "Menge", "Losgroesse", "Quantité", "計劃數量", "数量/Qty"]),
            ("step", &["Oper", "OprSeq", "Op. Nr.", "Vorgang", "工序號", "Operation ID"]),
            (
                "machine",
                &["Work Ctr", "Resource ID", "Arbeitsplatz", "Maschine / Machine", "工作中心编码", "Станок (Machine)"],
            ),
            (
                "setup",
                &["Setup Hrs", "SetupHours", "Std. Setup Time", "setup_min", "Rüstzeit", "RUESTZEIT", "准备时间/分钟"],
            ),
            ("per_unit", &["Run Hours", "Pcs/Hr", "Minutes per piece", "Stückzeit [s]", "te", "标准工时", "Duration"]),
        ];
        for (name, headers) in cases {
            for header in *headers {
                assert_eq!(column(header), Some(*name), "{header}");
            }
        }
        for other in [
            "Setups",
            "Setup Cost",
            "Total Time",
            "Cost (per unit)",
            "Start Time",
            "Queue Hours",
            "Labor Hours",
            "Machine/Hour",
        ] {
            assert_eq!(column(other), None, "{other}");
        }
    }
}
