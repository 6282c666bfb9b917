//! The units of a table's columns, where they do not stand in the column's own header.

use super::heading::{Header, Heading};
use super::layout::{Layout, Source};
use crate::sheet::cells::{Cell, Sheet};
use crate::sheet::findings::{Findings, quoted};
use crate::sheet::schema::vocabulary::{ABOUT_TIMES, NO_PIECES, RATE};
use crate::sheet::schema::{Holds, Measure, Per, Unit, fold, is_listed, mentions, time_unit};

/// A column of units belongs to the time that its header names. Else it belongs to the time on its left,
/// or, if it is the only one, to every time that has no unit of its own.
pub(super) fn attach_columns(sheet: &Sheet, heading: &Heading, layout: &mut Layout) {
    let cells = |position: usize| heading.body(sheet).iter().filter_map(move |row| row.cell(position)?.as_text());
    // One unit in the `time_unit` column is that of the whole scenario.
    if let Some(position) = layout.get("time_unit").map(|source| source.position).filter(|_| heading.role.has_steps()) {
        let mut units = cells(position).filter_map(Measure::parse).filter(|measure| measure.unit.is_some());
        let first = units.next();
        if first.is_some_and(|first| first.per.is_some() || units.any(|other| other != first)) {
            layout.take("time_unit");
        }
    }
    let holds_time_units = |header: &&Header| {
        let is_time =
            |text: &str| Measure::parse(text).is_some_and(|measure| measure.unit.is_some()) && fold(text) != "m";
        let is_named = header.units_for.is_some_and(|column| column.is_some());
        header.units_for.is_some()
            && !layout.reads(header.position)
            && (is_named || cells(header.position).take(1000).any(is_time))
    };
    let columns: Vec<&Header> = heading.headers.iter().filter(holds_time_units).collect();
    for header in &columns {
        let on_left =
            heading.headers.iter().rfind(|other| other.position < header.position).map(|other| other.position);
        for (column, source) in layout.sources_mut().filter(|(column, _)| column.holds.is_duration()) {
            let belongs = match header.units_for.flatten() {
                Some(named) => heading.role.columns()[named].name == column.name,
                None if columns.len() == 1 => source.measure.unit.is_none(),
                None => Some(source.position) == on_left,
            };
            if belongs {
                source.units = Some(Box::new(Source::of(header)));
            }
        }
    }
}

/// From a title such as `All times in hours` or `单位：分钟`.
fn unit_in_title(sheet: &Sheet, heading: &Heading) -> Option<Unit> {
    let titles =
        sheet.rows.iter().take_while(|row| row.number < heading.row_number).flat_map(|row| row.own_cells().take(50));
    let mut about_times = titles
        .filter_map(|(_, cell)| Cell::as_text(cell))
        .filter(|title| title.len() < 200 && mentions(title, ABOUT_TIMES));
    about_times.find_map(|title| {
        let tails = [" in ", ":", "：", "(", "（"].into_iter().filter_map(|mark| Some(title.rsplit_once(mark)?.1));
        tails.filter(|tail| fold(tail).len() > 1 || fold(tail) == "h").find_map(time_unit).map(Unit::from)
    })
}

/// Refuses what is not understood, since a number in the wrong unit gives a plan that looks right.
pub(super) fn check(sheet: &Sheet, heading: &Heading, layout: &mut Layout, findings: &mut Findings) {
    let in_title = unit_in_title(sheet, heading);
    let mut is_mass = false;
    for (column, source) in layout.sources_mut().filter(|(_, source)| source.fixed.is_none()) {
        let header = heading.headers.iter().find(|header| header.position == source.position);
        let unknown = header.and_then(|header| header.unknown.as_deref());
        let (place, name) = (sheet.address(heading.row_number, source.position), quoted([&source.header]));
        let usual_unit = if column.name == "lead_time" { "days" } else { "min" };
        let mapping = format!("--column \"{}={} ({usual_unit})\"", source.header, column.name);
        if column.holds.is_duration()
            && source.measure.unit.is_none()
            && let Some(unit) = in_title
        {
            source.measure.unit = Some(unit);
            findings.note_once("title", || {
                format!("took the times{} to be in {}, as the title says", sheet.of(), unit.name())
            });
        }
        match (column.holds, unknown, source.measure.per) {
            (Holds::Duration, Some(unknown), _) if column.name == "lead_time" => findings.flag(
                place,
                format!("{} in the header {name} is not understood as its unit", quoted([unknown])),
                format!("a lead time follows no calendar: give it in (days), (weeks) or (h), or say it with {mapping}"),
            ),
            (Holds::Duration | Holds::RunTime | Holds::Spread, Some(unknown), _) => findings.flag(
                place,
                format!("{} in the header {name} is not understood as its unit", quoted([unknown])),
                format!("write a unit such as (min), (h), (hrs/100), (pcs/hr) or (min/lot), or say it with {mapping}"),
            ),
            (Holds::Duration, _, Some(Per::Pieces(1.0))) if matches!(column.name, "assembly" | "lead_time") => {
                findings.note(format!("took {name} once, however many pieces there are"));
            }
            (Holds::Duration | Holds::Spread | Holds::Moment, _, Some(Per::Pieces(_) | Per::Rate(_))) => findings.flag(
                place,
                format!("{name} depends on the number of pieces, but `{}` does not", column.name),
                format!("add it to `per_unit`, or correct the unit with {mapping}"),
            ),
            (Holds::RunTime, _, None)
                if mentions(&source.header.to_lowercase().replace("operat", ""), RATE) && source.units.is_none() =>
            {
                let body = heading.body(sheet).iter().filter_map(|row| row.cell(source.position));
                if body.take(1).any(|cell| !cell.text().contains(char::is_alphabetic)) {
                    findings.flag(
                        place,
                        format!("{name} does not say what it counts"),
                        "add its unit, such as (pcs/hr) or (min/pc)",
                    );
                }
            }
            (Holds::Number, Some(unknown), _) if column.name == "quantity" && is_listed(NO_PIECES, &fold(unknown)) => {
                findings.flag(place, format!("{name} does not count single pieces"), "give the number of pieces");
            }
            (Holds::Number | Holds::Moment, Some(unknown), _)
                if column.name == "quantity" || column.holds == Holds::Moment && !unknown.contains(['y', 'j']) =>
            {
                findings.note(format!("passed over {} in the header {name}", quoted([unknown])));
            }
            _ => {}
        }
        // `Weight (kg)` is no weight in tardiness.
        is_mass |= column.name == "weight"
            && !source.is_mapped
            && (unknown.is_some() || source.header.contains(['(', '[', '（']));
    }
    if is_mass {
        layout.take("weight");
    }
}
