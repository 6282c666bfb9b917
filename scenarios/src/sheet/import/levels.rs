//! An indented bill of material, in which a row's parent is the nearest row above it of a higher level.

use rustc_hash::FxHashSet;

use super::Import;
use crate::sheet::findings::{quoted, some_of};
use crate::sheet::table::{Spot, Table};
use crate::sheet::values::Habits;

/// A row that those below it may belong to.
struct Open {
    level: u32,
    item: String,
    /// Whether its components have been listed before, under another parent.
    is_repeat: bool,
}

impl<'a> Import<'a, '_> {
    /// Each row with its parent. A subassembly's components are listed wherever it is used, and count once.
    pub(super) fn under_levels(&mut self, table: &'a Table<'a>) -> Vec<(String, Spot<'a>)> {
        let mut links = Vec::new();
        let mut tops = Vec::new();
        let mut path: Vec<Open> = Vec::new();
        let mut listed = FxHashSet::default();
        for spot in table.rows() {
            let level = self.require(spot, "level", Habits::level);
            let Some((level, item)) = level.zip(self.require(spot, "component", Habits::name)) else { continue };
            let top_level = path.first().map_or(level, |top| top.level);
            path.retain(|open| open.level < level);
            if path.last().map_or(top_level, |parent| parent.level.saturating_add(1)) != level {
                let cause = format!("{} is at level {level}, and no row above is its parent", quoted([&item]));
                self.findings.flag(
                    spot.address("level"),
                    cause,
                    "keep the rows in the order of the export, each below its parent",
                );
                break;
            }
            match path.last() {
                None => tops.push(item.clone()),
                Some(parent) if parent.is_repeat => {}
                Some(parent) => {
                    listed.insert(parent.item.clone());
                    links.push((parent.item.clone(), spot));
                }
            }
            path.push(Open { level, is_repeat: listed.contains(&item), item });
        }
        if !tops.is_empty() {
            self.findings.note(format!(
                "took the parents{} from its levels, with {} at the top, and each quantity for one piece of the parent",
                table.sheet.of(),
                some_of(&tops)
            ));
        }
        links
    }
}
