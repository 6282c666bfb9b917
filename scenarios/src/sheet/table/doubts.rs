//! Headers for people, ovens, buffers and progress that exports also use for other things.
//!
//! A `Capacity` is mostly hours in a day, a `Buffer` a time, and an `Operator` whoever did the step
//! last. Read as ours they would give a plan that looks right, and change that of a stored file. So
//! such a column counts only where the rest of the file leaves no doubt, or the user maps it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::heading::{Header, Heading};
use crate::sheet::cells::Sheet;
use crate::sheet::findings::quoted;
use crate::sheet::schema::vocabulary::VAGUE_SIZE;
use crate::sheet::schema::{OF_NEEDS, Role, fold, is_listed, spelt_out, yes_or_no};

/// The columns that are looked at here, apart from those of needs, and what each is taken for.
const MEANINGS: &[(&str, &str)] = &[
    ("capacity", "the pieces that a batch machine takes in one load"),
    ("buffer", "the places for finished sublots behind the machine"),
    ("space", "what one piece takes of a batch machine"),
    ("max_wait", "the longest wait from the end of this step to the next"),
    ("unbroken", "whether the step may not pause"),
    ("setup_ahead", "whether the machine may be set up before the pieces arrive"),
    ("set_up_for", "the family that the machine is set up for at first"),
    ("now", "the moment before which nothing new starts"),
    ("done", "the number of pieces that have finished the step"),
    ("unit", "the number of the machine's unit"),
    ("left", "the time until the running pieces end"),
    ("set_up", "whether the machine is still set up for the step"),
];

fn is_need(column: &str) -> bool {
    OF_NEEDS.iter().any(|need| need.name == column)
}

pub(super) fn is_screened(column: &str) -> bool {
    is_need(column) || MEANINGS.iter().any(|(name, _)| *name == column)
}

/// What the whole file says about its single columns.
pub(super) struct Setting {
    /// Whether it has something that the first release did not read, so that our names are meant as ours.
    is_recent: bool,
    /// The folded names in its sheets of resources, if it has any.
    resources: Option<FxHashSet<String>>,
}

/// Something to tell about a column.
pub(super) struct Doubt {
    pub position: usize,
    pub was_left: bool,
    pub note: String,
}

fn column_of(role: Role, header: &Header) -> Option<&'static str> {
    header.meaning.map(|meaning| role.columns()[meaning.column].name)
}

/// Without its brackets.
fn name_of(header: &Header) -> String {
    fold(header.text.split(['(', '[', '（']).next().unwrap_or_default())
}

/// A column of a routing that differs from step to step is not about the machine.
fn is_one_for_each_machine(sheet: &Sheet, heading: &Heading, header: &Header) -> bool {
    let Some(machine) = heading.header("machine") else { return false };
    let mut values = FxHashMap::default();
    let mut pairs =
        heading.body(sheet).iter().filter_map(|row| row.cell(machine.position).zip(row.cell(header.position)));
    pairs.all(|(machine, value)| value.is_placeholder() || *values.entry(machine.text()).or_insert(value) == value)
}

impl Setting {
    pub fn of(tables: &[(&Sheet, Heading)], is_recent: bool) -> Setting {
        let mut resources: Option<FxHashSet<String>> = None;
        for (sheet, heading) in tables.iter().filter(|(_, heading)| heading.role == Role::Resources) {
            let names = heading.header("resource").into_iter().flat_map(|header| heading.texts_below(sheet, header));
            resources.get_or_insert_default().extend(names.map(|name| fold(&name)));
        }
        let resources = resources.filter(|names| !names.is_empty());
        let speaks_our_words = |heading: &Heading| {
            let is_ours = |header: &Header| {
                let column = column_of(heading.role, header).filter(|&column| is_screened(column));
                header.text.contains('_') && column.is_some_and(|column| header.text == spelt_out(column))
            };
            heading.role.refers_to_steps() || heading.headers.iter().any(is_ours)
        };
        let is_recent = is_recent || resources.is_some() || tables.iter().any(|(_, heading)| speaks_our_words(heading));
        Setting { is_recent, resources }
    }

    /// Whether a column of people or tools has one that is listed, by its name or by that of the column.
    fn lists_any(&self, column: &str, header: &Header, mut texts: impl Iterator<Item = String>) -> bool {
        let Some(resources) = &self.resources else { return false };
        let is_listed = |name: &str| resources.contains(&fold(name));
        is_listed(column)
            || resources.contains(&name_of(header))
            || texts.any(|text| is_listed(&text) || text.split([',', ';', '/', '|', '+', ' ']).any(is_listed))
    }

    fn is_sure(&self, sheet: &Sheet, heading: &Heading, header: &Header, column: &'static str) -> bool {
        let texts = || heading.texts_below(sheet, header);
        let is_figure = |text: &str| text.starts_with(char::is_numeric);
        // One odd cell is a slip that is worth an error, but not in a file that could be read before.
        let fits = |test: &dyn Fn(&str) -> bool| match self.is_recent {
            true => texts().any(|text| test(&text)),
            false => texts().all(|text| test(&text)),
        };
        let is_own_name = header.text == column;
        match column {
            "capacity" | "buffer" | "space" if is_listed(VAGUE_SIZE, &name_of(header)) => is_own_name && self.is_recent,
            _ if header.text == spelt_out(column) && header.text.contains('_') => true,
            "capacity" | "buffer" => {
                header.measure.unit.is_none() && fits(&is_figure) && is_one_for_each_machine(sheet, heading, header)
            }
            "space" => fits(&is_figure),
            "max_wait" => fits(&is_figure) && (self.is_recent || header.unknown.is_none()),
            "unbroken" | "setup_ahead" => is_own_name && self.is_recent || fits(&|text| yes_or_no(text).is_some()),
            "set_up_for" => heading.role == Role::Machines || is_one_for_each_machine(sheet, heading, header),
            "now" => is_own_name || heading.role == Role::Settings && (self.is_recent || name_of(header) == "now"),
            "needs" => self.resources.is_some() || is_own_name && self.is_recent,
            "done" => !header.text.contains(['%', '％']),
            "unit" => texts().any(|text| is_figure(&text)),
            "left" => heading.has("running"),
            "set_up" => name_of(header) != "setup" || texts().all(|text| yes_or_no(&text).is_some()),
            _ if is_need(column) => self.lists_any(column, header, texts()),
            _ => true,
        }
    }
}

/// Takes the meaning from the headers that are in doubt, so that they are like any unknown one.
pub(super) fn screen(sheet: &Sheet, heading: &mut Heading, setting: &Setting) -> Vec<Doubt> {
    let mut doubts = Vec::new();
    for index in 0..heading.headers.len() {
        let header = &heading.headers[index];
        let is_mapped = header.meaning.is_some_and(|meaning| meaning.is_mapped());
        let Some(column) = column_of(heading.role, header).filter(|&column| is_screened(column) && !is_mapped) else {
            continue;
        };
        let is_sure = setting.is_sure(sheet, heading, header, column);
        let is_empty = heading.texts_below(sheet, header).next().is_none();
        // What is plain from its header needs no word.
        let is_plain = header.text == spelt_out(column) || is_need(column) || heading.role.refers_to_steps();
        let goes_without_saying = is_empty || is_sure && is_plain;
        if !goes_without_saying {
            doubts.push(Doubt {
                position: header.position,
                was_left: !is_sure,
                note: note(sheet, header, column, is_sure),
            });
        }
        let is_kept = is_sure || is_empty && header.text == spelt_out(column);
        if !is_kept {
            heading.headers[index].meaning = None;
        }
    }
    doubts
}

fn note(sheet: &Sheet, header: &Header, column: &'static str, is_read: bool) -> String {
    let name = format!("{}{}", quoted([&header.text]), sheet.of());
    let mapping = |target: &str| format!("--column \"{}={target}\"", header.text.replace('\n', " "));
    let Some((_, meaning)) = MEANINGS.iter().find(|(known, _)| *known == column) else {
        return format!(
            "did not plan with {name}; if steps have to wait for these, list them in a Resources sheet, or pass {} to have one of each",
            mapping(column)
        );
    };
    match (is_read, spelt_out(column)) {
        (true, _) => format!("took {name} for {meaning}; {} passes it over", mapping("ignore")),
        (false, sure) if sure != column => {
            format!("did not plan with {name}; if it is {meaning}, call it `{sure}`, or pass {}", mapping(column))
        }
        (false, _) => format!("did not plan with {name}; if it is {meaning}, pass {}", mapping(column)),
    }
}
