//! Chooses among headers that could stand for one column, with a look at their cells.

use rustc_hash::FxHashSet;

use super::heading::{Header, Heading};
use super::layout::{Layout, Source};
use crate::sheet::cells::{Cell, Row, Sheet};
use crate::sheet::findings::{Findings, quoted};
use crate::sheet::schema::vocabulary::DESCRIPTIVE;
use crate::sheet::schema::{Holds, Meaning, Role, fold, mentions};

/// The digits of `10`, `0010`, `OP10` or `Op. 10`. Other words before a number make a name, such as `Drill 2`.
pub(in crate::sheet) fn step_number(text: &str) -> Option<&str> {
    let (word, digits) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
    let digits = digits.trim_end_matches('序');
    let is_prefix = ["", "o", "op", "opr", "oper", "operation", "step", "s", "ag", "avo", "vg", "工序"]
        .iter()
        .any(|prefix| fold(prefix) == fold(word));
    (is_prefix && !word.contains('-') && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(digits)
}

fn cells<'a>(body: &'a [Row], header: &Header) -> impl Iterator<Item = &'a Cell> + use<'a> {
    let position = header.position;
    body.iter().filter_map(move |row| row.cell(position)).filter(|cell| !cell.is_placeholder())
}

/// An `Operation` column holds numbers in one file, and `Turn` and `Mill` in the next.
fn holds_step_numbers(body: &[Row], header: &Header) -> bool {
    let is_number = |cell: &Cell| match cell.as_text() {
        Some(text) => step_number(text).is_some() || text.replace(',', ".").parse::<f64>().is_ok(),
        None => true,
    };
    let filled = || cells(body, header).filter(|cell| cell.as_text() != Some(&header.text));
    2 * filled().filter(|cell| is_number(cell)).count() >= filled().count()
}

/// Some systems number the lines of an order 10, 20, … under `Item`, and name the item under `Material`.
fn holds_line_numbers(body: &[Row], header: &Header) -> bool {
    let is_position = |cell: &Cell| cell.text().parse::<u32>().is_ok_and(|number| number < 1000 && number % 10 == 0);
    fold(&header.text) == "item" && cells(body, header).all(is_position)
}

/// `Order` may be the order of the steps: it then counts up from 0, 1 or 10 in each part, and the machine changes.
fn counts_steps(body: &[Row], order: &Source, layout: &Layout) -> bool {
    let (Some(part), Some(machine)) = (layout.get("part"), layout.get("machine")) else { return false };
    let mut visits = FxHashSet::default();
    let mut previous: Option<(f64, Option<&Cell>)> = None;
    let (mut steps, mut revisits) = (0, 0);
    for row in body.iter().filter(|row| row.cell(machine.position).is_some()) {
        let Some(number) = row.cell(order.position).and_then(|cell| cell.text().parse::<f64>().ok()) else {
            return false;
        };
        let name = row.cell(part.position).or(previous.and_then(|(_, name)| name));
        if previous.is_some_and(|(earlier, earlier_name)| earlier_name == name && earlier < number) {
            steps += 1;
        } else if number <= 1.0 || number == 10.0 {
            visits.clear();
        } else {
            return false;
        }
        revisits += usize::from(!visits.insert(row.cell(machine.position).map(Cell::text)));
        previous = Some((number, name));
    }
    2 * revisits < steps
}

/// Whether two rows that follow each other, in one product, have the same name but different numbers.
fn tells_more_apart(body: &[Row], name: &Header, number: &Header, coarser: &[usize]) -> bool {
    body.windows(2).any(|pair| {
        let differs = |position: usize| {
            pair[1].cell(position).is_some_and(|cell| pair[0].cell(position).is_some_and(|above| above != cell))
        };
        let same_name =
            pair[1].cell(name.position).is_some() && pair[0].cell(name.position) == pair[1].cell(name.position);
        same_name && differs(number.position) && !coarser.iter().any(|&position| differs(position))
    })
}

fn is_descriptive(header: &Header) -> bool {
    mentions(&header.text, DESCRIPTIVE)
}

pub(super) fn choose(sheet: &Sheet, heading: &Heading, findings: &mut Findings) -> Layout {
    let (role, body) = (heading.role, heading.body(sheet));
    let claim = |header: &Header| {
        let meaning = header.meaning.filter(|_| !header.is_continuation)?;
        let is_name =
            role.columns()[meaning.column].name == "step" && !meaning.is_mapped() && !holds_step_numbers(body, header);
        let column = if is_name { role.index_of("step_name")? } else { meaning.column };
        Some(Meaning { column, doubt: meaning.doubt.saturating_add(if is_name { 5 } else { 0 }), ..meaning })
    };
    let mut claims: Vec<(Meaning, &Header)> =
        heading.headers.iter().filter_map(|header| Some((claim(header)?, header))).collect();
    claims.sort_by_key(|(meaning, header)| (meaning.column, meaning.doubt, is_descriptive(header), header.position));

    let mut layout = Layout::new(role);
    for rivals in claims.chunk_by(|a, b| a.0.column == b.0.column) {
        let (meaning, mut chosen) = rivals[0];
        let column = role.columns()[meaning.column];
        let holds_the_same = |rival: &Header| {
            body.iter().all(|row| {
                row.cell(rival.position) == row.cell(chosen.position)
                    || row.cell(rival.position).and_then(Cell::as_text) == Some(&rival.text)
            })
        };
        let is_pair = |rival: &Header| column.holds == Holds::Name && is_descriptive(rival) != is_descriptive(chosen);
        let tied = rivals[1..]
            .iter()
            .find(|(other, rival)| other.doubt == meaning.doubt && !is_pair(rival) && !holds_the_same(rival));
        if let Some((_, rival)) = tied.filter(|_| column.name != "step_name") {
            let cause = format!(
                "both {} and {} could be the `{}` column",
                quoted([&chosen.text]),
                quoted([&rival.text]),
                column.name
            );
            let remedy = format!(
                "name the one to use `{0}`, and only that one, or choose it with --column \"{1}={0}\"",
                column.name,
                rival.text.replace('\n', " ")
            );
            let matters = meaning.is_established() || column.required || column.holds.is_duration();
            if matters && (column.name != "order" || !heading.has("product")) {
                findings.flag(sheet.address(heading.row_number, rival.position), cause, remedy);
            } else {
                findings.note(format!("{cause}, and the first was read; {remedy}"));
            }
        }
        if matches!(column.name, "product" | "part") && role.has_steps() && !meaning.is_mapped() {
            let coarser: Vec<usize> = layout.sources().map(|(_, source)| source.position).collect();
            let is_number_of =
                |rival: &Header| is_descriptive(chosen) || fold(&rival.text).starts_with(&fold(&chosen.text));
            let mut numbers = rivals[1..]
                .iter()
                .map(|&(_, rival)| rival)
                .filter(|rival| !is_descriptive(rival) && is_number_of(rival));
            chosen = numbers.find(|number| tells_more_apart(body, chosen, number, &coarser)).unwrap_or(chosen);
        }
        let is_of_order =
            role == Role::Orders && column.name == "item" || role.refers_to_steps() && column.name == "part";
        if is_of_order && !meaning.is_mapped() && holds_line_numbers(body, chosen) {
            let mut others = rivals[1..].iter().map(|&(_, rival)| rival);
            chosen = others.find(|rival| !is_descriptive(rival)).unwrap_or(chosen);
        }
        layout.set(column.name, Source::of(chosen));
    }

    if layout.has("parent") {
        layout.take("level");
    } else if role == Role::Bom && !layout.has("level") {
        // In `Item, Component` and `Material, Component` the first is the parent.
        let component = layout.get("component").map_or(0, |source| source.position);
        let on_left = claims.iter().filter(|(meaning, header)| {
            Some(meaning.column) == role.index_of("component") && header.position < component && !is_descriptive(header)
        });
        if let Some((_, parent)) = on_left.min_by_key(|(_, header)| header.position) {
            findings.note(format!("took {}{} for the parent", quoted([&parent.text]), sheet.of()));
            layout.set("parent", Source::of(parent));
        }
    }

    let is_bare_order = |order: &&Source| fold(&order.header) == "order" && role == Role::Products;
    if layout.has("product")
        && !layout.has("step")
        && layout.get("order").filter(is_bare_order).is_some_and(|order| counts_steps(body, order, &layout))
    {
        findings.note(format!(
            "took `Order`{} for the order of the steps; if it holds order numbers, call it `Order No`",
            sheet.of()
        ));
        layout.take("order").into_iter().for_each(|order| layout.set("step", order));
    }
    layout
}
