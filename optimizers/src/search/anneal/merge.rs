//! Merges, all at once, the sublots that travel together anyway.

use lotstream_engine::internal::{Id, Lot, Placement, PlacementId, SublotId, Table};
use lotstream_engine::spec::Kitting;
use lotstream_engine::{Objective, Run, Simulator};

use crate::search::plan::{Draft, Plan, replace_sublots};
use crate::space::Space;
use crate::task::Lots;
use crate::trial;

/// Each sublot's operations, step by step.
type Routes = Table<SublotId, Vec<PlacementId>>;

/// The plan in which a sublot has joined those before it wherever that changes no time: it follows them
/// directly on every unit, and is there when they begin. One pass finds them all, however fine the split.
pub(super) fn without_idle_cuts(
    space: &Space,
    objective: Objective,
    simulator: &mut Simulator,
    plan: &Plan,
) -> Option<Plan> {
    let run = trial::replay(simulator, &plan.splits, &plan.order)?;
    let layout = run.layout();
    let mut routes: Routes = Table::filled(Vec::new(), layout.sublots.len());
    for (id, placement) in run.placements().entries() {
        routes[placement.sublot].push(id);
    }
    let mut sizes: Vec<Vec<u32>> = plan.splits.iter().map(<[u32]>::to_vec).collect();
    let mut replacements = Vec::new();
    let mut kept = 0;
    for lot in layout.lots.iter() {
        let part = lot.part.index();
        let groups = groups(space, run, &routes, lot);
        sizes[part] = groups.iter().map(|group| group.pieces).collect();
        for group in groups {
            // The last of a group keeps its turns.
            replacements.extend(std::iter::repeat_n(0..0, group.sublots - 1));
            replacements.push(kept..kept + 1);
            kept += 1;
        }
    }
    let mut order = Vec::new();
    replace_sublots(&plan.order, &replacements, &mut order);
    Draft { splits: sizes.into_iter().collect(), order }.replay(simulator, objective)
}

/// Neighbouring sublots that become one.
struct Group {
    first: SublotId,
    sublots: usize,
    pieces: u32,
}

fn groups(space: &Space, run: Run<'_>, routes: &Routes, lot: &Lot) -> Vec<Group> {
    let layout = run.layout();
    let part = space.part(lot.part.index());
    let alone = |first: SublotId| Group { first, sublots: 1, pieces: layout.sublots[first].quantity };
    // Early pieces matter to a kit that does not wait for all, and the arrivals of a product share its splits.
    let feeds_whole_kit = layout.kits[layout.needs[lot.feeds].kit].kitting == Kitting::Whole;
    let arrives_once = space.shop.products()[part.product()].jobs().len() == 1;
    let may_merge = space.most(lot.part.index()) > 1 && feeds_whole_kit && arrives_once;
    let placement = |sublot: SublotId, step: usize| -> &Placement { &run.placements()[routes[sublot][step]] };
    let joins = |group: &Group, sublot: SublotId| {
        let previous = group.first.plus(group.sublots - 1);
        let keeps_up = |step: usize| {
            let own = placement(sublot, step);
            own.unit_before == Some(routes[previous][step]) && own.arrived <= placement(group.first, step).setup_start
        };
        group.pieces + layout.sublots[sublot].quantity <= part.max_size()
            && routes[sublot].len() == routes[previous].len()
            && (0..routes[sublot].len()).all(keeps_up)
    };
    let mut groups: Vec<Group> = Vec::new();
    for sublot in lot.sublots.iter() {
        match groups.last_mut().filter(|group| may_merge && joins(group, sublot)) {
            Some(group) => {
                group.sublots += 1;
                group.pieces += layout.sublots[sublot].quantity;
            }
            None => groups.push(alone(sublot)),
        }
    }
    if space.lots == Lots::Variable || groups.len() == 1 { groups } else { lot.sublots.iter().map(alone).collect() }
}
