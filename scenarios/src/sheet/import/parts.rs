//! The parts of one product, nested by their `parent`. A part that goes into two places is two lots.

use lotstream_engine::internal::{MAX_DEPTH, Place, suggest};
use lotstream_engine::spec::PartSpec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::groups::Groups;
use super::products::Line;
use super::route::is_step;
use super::{Import, Rows};
use crate::error::brief;
use crate::sheet::cells::Cell;
use crate::sheet::findings::quoted;
use crate::sheet::values::Habits;

/// Rows of one part that follow each other, and name no two parents.
struct Run<'l, 'a> {
    part: &'l str,
    parent: Option<String>,
    rows: Rows<'a>,
}

impl Run<'_, '_> {
    fn begins_like(&self, other: &Run<'_, '_>) -> bool {
        ["step", "machine"]
            .iter()
            .all(|column| self.rows[0].cell(column).map(Cell::text) == other.rows[0].cell(column).map(Cell::text))
    }
}

/// A part in one of its places.
struct Lot<'l, 'a> {
    part: &'l str,
    /// Unique in the product.
    name: String,
    /// The parent's name, and which of its lots.
    parent: Option<(String, usize)>,
    rows: Rows<'a>,
    /// Indices of lots. They are taken out when the lot is built, so those that are left were never reached.
    components: Vec<usize>,
}

/// A blank `parent` takes that of the part's other rows, unless its rows begin the route anew.
fn fill_in_parents(runs: &mut [Run<'_, '_>]) {
    let mut with_parent: FxHashMap<&str, usize> = FxHashMap::default();
    for (index, run) in runs.iter().enumerate().rev().filter(|(_, run)| run.parent.is_some()) {
        with_parent.insert(run.part, index);
    }
    for index in 0..runs.len() {
        if runs[index].parent.is_some() {
            with_parent.insert(runs[index].part, index);
        } else if let Some(&other) =
            with_parent.get(runs[index].part).filter(|&&other| !runs[index].begins_like(&runs[other]))
        {
            runs[index].parent = runs[other].parent.clone();
        }
    }
}

/// The lots, and which of them each part has. A component belongs to the last lot of its parent above it.
fn lots<'l, 'a>(product: &str, runs: Vec<Run<'l, 'a>>) -> (Vec<Lot<'l, 'a>>, Groups<Vec<usize>>) {
    let mut names: FxHashSet<String> = runs.iter().map(|run| run.part.to_owned()).collect();
    let product_is_a_part = names.contains(product);
    let (mut lots, mut of_part) = (Vec::<Lot<'l, 'a>>::new(), Groups::<Vec<usize>>::default());
    let mut known = FxHashMap::default();
    let mut latest: FxHashMap<&str, usize> = FxHashMap::default();
    for run in runs {
        let parent = run.parent.filter(|parent| parent != product || product_is_a_part && run.part != product);
        let parent = parent.map(|parent| {
            let copy = latest.get(parent.as_str()).copied().unwrap_or(0);
            (parent, copy)
        });
        let copies = of_part.entry(run.part);
        let copy = *known.entry((run.part, parent.clone())).or_insert(copies.len());
        if copy == copies.len() {
            let mut name = run.part.to_owned();
            if copy > 0 {
                let owner = parent.as_ref().map_or(product, |(parent, _)| parent);
                let numbered = (copy + 1..).map(|number| format!("{name} ({owner} {number})"));
                let mut spellings = [format!("{name} ({owner})")].into_iter().chain(numbered);
                name = spellings.find(|name| names.insert(name.clone())).unwrap_or_default();
            }
            copies.push(lots.len());
            lots.push(Lot { part: run.part, name, parent, rows: Vec::new(), components: Vec::new() });
        }
        lots[copies[copy]].rows.extend(run.rows);
        latest.insert(run.part, copy);
    }
    (lots, of_part)
}

impl<'a> Import<'a, '_> {
    pub(super) fn parts_of(&mut self, product: &str, lines: &[Line<'a>], place: &Place) -> Vec<PartSpec> {
        let mut runs = self.runs(lines);
        fill_in_parents(&mut runs);
        let (mut lots, of_part) = lots(product, runs);
        if let Some(note) = of_part.lookalikes("parts") {
            self.findings.note_once("lookalike parts", || note);
        }
        let top = self.link(product, &mut lots, &of_part);
        self.check_copies(&lots, &of_part);
        let mut parts = Vec::new();
        self.add_parts(&mut lots, top, (place, 1), &mut parts);
        if let Some(&unplaced) = lots.iter().flat_map(|lot| &lot.components).next() {
            let cause = format!(
                "the parents of `{}` go round in a circle, or are nested deeper than the limit of {MAX_DEPTH}",
                lots[unplaced].part
            );
            let remedy = "leave `parent` blank for the parts that go straight into the product";
            self.findings.flag(lots[unplaced].rows[0].address("parent"), cause, remedy);
        }
        parts
    }

    fn runs<'l>(&mut self, lines: &'l [Line<'a>]) -> Vec<Run<'l, 'a>> {
        let mut runs: Vec<Run<'l, 'a>> = Vec::new();
        for line in lines {
            let Some(part) = &line.part else { continue };
            let next = Run { part, parent: self.read(line.spot, "parent", Habits::name), rows: vec![line.spot] };
            let goes_on = |run: &Run<'l, 'a>| match (&run.parent, &next.parent) {
                (None, Some(_)) => !next.begins_like(run) || line.spot.cell("step").is_none() && !is_step(line.spot),
                (Some(parent), Some(other)) => parent == other,
                (_, None) => true,
            };
            match runs.last_mut().filter(|run| run.part == part && goes_on(run)) {
                Some(run) => {
                    run.parent = run.parent.take().or(next.parent);
                    run.rows.push(line.spot);
                }
                None => runs.push(next),
            }
        }
        runs
    }

    /// Gives each lot its components, and returns those of the product.
    fn link(&mut self, product: &str, lots: &mut [Lot<'_, 'a>], of_part: &Groups<Vec<usize>>) -> Vec<usize> {
        let mut top = Vec::new();
        for index in 0..lots.len() {
            let Some((parent, copy)) = &lots[index].parent else {
                top.push(index);
                continue;
            };
            match of_part.index.get(parent).map(|&part| of_part.groups[part].1[*copy]).filter(|&found| found != index) {
                Some(found) => lots[found].components.push(index),
                None if self.findings.is_full() => {}
                None => {
                    let others = of_part.groups.iter().map(|(name, _)| name.as_str()).filter(|name| name != parent);
                    let spot = lots[index]
                        .rows
                        .iter()
                        .find(|spot| spot.cell("parent").is_some())
                        .unwrap_or(&lots[index].rows[0]);
                    let cause = format!("`{product}` has no other part named `{}`", brief(parent));
                    self.findings.flag(spot.address("parent"), cause, suggest(parent, others.chain([product])));
                }
            }
        }
        top
    }

    /// A subassembly in two places needs its components in both, or half of them would never be made.
    fn check_copies(&mut self, lots: &[Lot<'_, 'a>], of_part: &Groups<Vec<usize>>) {
        for (part, copies) in of_part.groups.iter().filter(|(_, copies)| copies.len() > 1) {
            let components = |copy: usize| {
                lots[copy].components.iter().map(|&component| lots[component].part).collect::<FxHashSet<_>>()
            };
            let first = components(copies[0]);
            if let Some(&odd) = copies.iter().find(|&&copy| components(copy) != first) {
                self.findings.flag(
                    lots[odd].rows[0].address("part"),
                    format!(
                        "`{part}` goes into two places, and has other components here than in {}",
                        lots[copies[0]].rows[0].address("part")
                    ),
                    "list its components below it in each place, or use Orders, Routing and BOM sheets",
                );
            }
            self.findings.note_first("two places", || {
                format!(
                    "`{part}` goes into several places, and is a lot of its own in each: {}",
                    quoted(copies.iter().map(|&copy| &lots[copy].name))
                )
            });
        }
    }

    /// Builds these lots as parts of the `owner` at that depth. One without steps gives way to its components.
    fn add_parts(
        &mut self,
        lots: &mut [Lot<'_, 'a>],
        own: Vec<usize>,
        (owner, depth): (&Place, usize),
        parts: &mut Vec<PartSpec>,
    ) {
        for index in own {
            let components = if depth < MAX_DEPTH { std::mem::take(&mut lots[index].components) } else { Vec::new() };
            let Lot { name, rows, .. } = &lots[index];
            // A bought part is planned only if it has yet to arrive.
            let is_awaited = components.is_empty()
                && self.dated(rows, "part_release").iter().any(|spot| spot.cell("part_release").is_some());
            if is_awaited || rows.iter().any(|&spot| is_step(spot)) {
                let place = owner.item("parts", parts.len());
                let mut part = self.part(name, rows, &place);
                self.add_parts(lots, components, (&place, depth + 1), &mut part.parts);
                parts.push(part);
            } else if components.is_empty() {
                self.findings.note_first("bought", || {
                    format!(
                        "took `{name}` in {}, which has no machine, for a bought part that is at hand",
                        rows[0].address("part")
                    )
                });
            } else {
                self.findings.note_first("phantom", || {
                    format!(
                        "`{name}` in {} has no machine, so its components go straight to where it would go",
                        rows[0].address("part")
                    )
                });
                self.add_parts(lots, components, (owner, depth + 1), parts);
            }
        }
    }

    fn part(&mut self, name: &str, rows: &Rows<'a>, place: &Place) -> PartSpec {
        self.origins.insert(place.clone(), rows[0]);
        if rows[0].table().source("quantity").is_some() && rows.iter().all(|spot| spot.cell("quantity").is_none()) {
            self.require(rows[0], "quantity", Habits::whole);
        }
        let quantity = self.agreed(rows, "quantity", place, Habits::whole).unwrap_or(1);
        let (route, numbers) = self.route(rows, place, Some(quantity));
        self.numbered_parts.push((name.to_owned(), numbers));
        let mut part = PartSpec::new(name, quantity, route);
        self.lot_limits(&mut part, rows, place);
        part.release = self.agreed(self.dated(rows, "part_release"), "part_release", place, Habits::moment);
        part.item = self.agreed(rows, "part_item", place, Habits::name);
        part
    }
}
