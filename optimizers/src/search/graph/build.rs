//! From the engine's tables to a graph.

use lotstream_engine::internal::{self as engine, Feature, Kit, Lot, SetupClass, StepId, Tables, grid};
use lotstream_engine::spec::Kitting;
use lotstream_engine::{Machine, Shop, Simulator, Time};

use super::ids::{AssignmentId, Id, Ids, LotStepId, NodeId, SublotId, Table, UnitId};
use super::layout::{Assignment, GraphTime, Layout, ResizableLot, Sink, slowed};
use super::network::{Label, Network, Node};
use crate::task::Lots;

/// The graph for the simulator's present splits, with no machine arcs yet.
pub(super) fn network(simulator: &Simulator, strategy: Lots) -> Network {
    let rows = simulator.layout();
    let mut builder = Builder {
        shop: simulator.shop().tables(),
        rows,
        strategy,
        layout: empty_layout(simulator.shop(), rows),
        nodes: Table::filled(Node::default(), 1),
        labels: Table::filled(no_operation(), 1),
    };
    builder.add_assignments();
    rows.lots.iter().for_each(|lot| builder.add_routes(lot));
    rows.kits.iter().for_each(|kit| builder.add_kit(kit));
    let sizes = rows.sublots.iter().map(|sublot| sublot.quantity).collect();
    Network::new(builder.layout, builder.nodes, builder.labels, sizes)
}

/// The label of a node that is no operation.
fn no_operation() -> Label {
    Label {
        lot_step: LotStepId::NONE,
        class: SetupClass::NONE,
        sublot: SublotId::NONE,
        step: StepId::default(),
        assignment: AssignmentId::NONE,
        unit: UnitId::NONE,
        own_setup: 0,
    }
}

/// A unit in which the longest conceivable schedule fits 30 bits: the one that does every operation
/// after the other, each on its slowest machine and with its longest setup.
fn scale(shop: &Shop, rows: &engine::Layout) -> i64 {
    let tables = shop.tables();
    let changeovers = shop.spec().machines.iter().flat_map(|machine| &machine.changeovers);
    let longest_changeover = changeovers.map(|entry| entry.time).max().unwrap_or_default();
    let outside_route = |lot: &Lot| release(tables, rows, lot) + tables.products[rows.jobs[lot.job].product].assembly();
    let mut total = 2.0 * rows.lots.iter().map(outside_route).max().unwrap_or_default().ticks() as f64;
    for lot in rows.lots.iter() {
        let part = &tables.parts[lot.part];
        for step in tables.route(part) {
            let slowest = tables.choices_of(step).iter().map(|choice| choice.per_unit).max().unwrap_or_default();
            let setup = tables.choices_of(step).iter().map(|choice| choice.setup).fold(longest_changeover, Time::max);
            total += slowest.ticks() as f64 * f64::from(part.quantity());
            total += (setup + step.per_sublot + step.transfer.duration()).ticks() as f64 * lot.sublots.len() as f64;
        }
    }
    total *= shop.machines().iter().map(Machine::slowdown).fold(1.0, f64::max);
    // All times are multiples of the grid, so with a factor of 1 nothing is rounded.
    let grid = grid(shop).ticks();
    grid * (total / grid as f64 / f64::from(1 << 29)).ceil().max(1.0) as i64
}

fn release(shop: &Tables, rows: &engine::Layout, lot: &Lot) -> Time {
    rows.jobs[lot.job].release.max(shop.parts[lot.part].release())
}

fn empty_layout(shop: &Shop, rows: &engine::Layout) -> Layout {
    let has_releases = rows.lots.iter().any(|lot| release(shop.tables(), rows, lot) > Time::ZERO);
    let has_assembly = shop.products().iter().any(|product| product.assembly() > Time::ZERO);
    Layout {
        shop: shop.clone(),
        scale: scale(shop, rows),
        assignments: Table::default(),
        assignments_of_step: Table::default(),
        machine_of_unit: shop.tables().units.iter().map(|unit| unit.machine).collect(),
        sinks: Vec::new(),
        first_node: Table::default(),
        sublots_of_part: Table::filled(Ids::default(), shop.parts().len()),
        resizable: Vec::new(),
        resizable_of: Table::filled(None, rows.sublots.len()),
        has_setups: shop.uses(Feature::Setups),
        has_changeovers: shop.uses(Feature::Changeovers),
        // The arrivals of one product share setups as a family does.
        has_families: shop.uses(Feature::SharedSetups) || rows.jobs.len() > shop.products().len(),
        has_releases_or_assembly: has_releases || has_assembly,
        is_flexible: shop.uses(Feature::Alternatives) || shop.uses(Feature::Groups),
        is_split: rows.sublots.len() > rows.lots.len(),
        lot_steps: 0,
    }
}

/// The graph numbers sublots as the engine does.
fn own_id(sublot: engine::SublotId) -> SublotId {
    SublotId::new(sublot.index())
}

struct Builder<'a> {
    shop: &'a Tables,
    rows: &'a engine::Layout,
    strategy: Lots,
    layout: Layout,
    nodes: Table<NodeId, Node>,
    labels: Table<NodeId, Label>,
}

impl Builder<'_> {
    fn add_node(&mut self, node: Node, label: Label) -> NodeId {
        self.labels.add(label);
        self.nodes.add(node)
    }

    fn release(&self, lot: &Lot) -> GraphTime {
        self.layout.scaled(release(self.shop, self.rows, lot))
    }

    fn add_assignments(&mut self) {
        let layout = &mut self.layout;
        for step in self.shop.steps.iter() {
            let first = layout.assignments.next_id();
            for (choice, number) in self.shop.choices_of(step).iter().zip(0..) {
                let machine = &self.shop.machines[choice.machine];
                let setup = layout.scaled(slowed(machine, choice.setup));
                for (unit, unit_of_machine) in machine.unit_ids().iter().zip(0..) {
                    layout.assignments.add(Assignment {
                        unit: UnitId::new(unit.index()),
                        setup,
                        per_unit: slowed(machine, choice.per_unit),
                        per_sublot: slowed(machine, step.per_sublot),
                        choice: number,
                        unit_of_machine,
                    });
                }
            }
            layout.assignments_of_step.push(layout.assignments.ids_from(first));
        }
    }

    /// The kit that a lot goes into.
    fn destination(&self, lot: &Lot) -> &Kit {
        &self.rows.kits[self.rows.needs[lot.feeds].kit]
    }

    /// Whether pieces can shift between a lot's sublots with no change to any arc or to another lot.
    fn is_resizable(&self, lot: &Lot) -> bool {
        let part = &self.shop.parts[lot.part];
        // Sizes decide the arcs of a `PerSublot` kit, and all arrivals of a part share them.
        let shapes_a_kit = part.kitting() == Kitting::PerSublot || self.destination(lot).kitting == Kitting::PerSublot;
        let arrives_once = self.shop.products[self.rows.jobs[lot.job].product].jobs().len() == 1;
        let count = lot.sublots.len() as u32;
        let has_spare_pieces = part.quantity() > count * part.min_sublot();
        self.strategy == Lots::Variable && count > 1 && has_spare_pieces && arrives_once && !shapes_a_kit
    }

    fn add_routes(&mut self, lot: &Lot) {
        let part = &self.shop.parts[lot.part];
        let sublots = Ids::new(own_id(lot.sublots.start), own_id(lot.sublots.end));
        let first_node = self.nodes.next_id();
        for sublot in sublots.iter() {
            self.add_route(lot, sublot);
        }
        if self.is_resizable(lot) {
            self.layout.resizable_of[sublots].fill(Some(self.layout.resizable.len()));
            self.layout.resizable.push(ResizableLot {
                sublots,
                nodes: self.nodes.ids_from(first_node),
                steps: part.steps().len(),
                min_sublot: part.min_sublot(),
                max_size: part.max_size(),
            });
        }
        self.layout.sublots_of_part[lot.part] = sublots;
        self.layout.lot_steps += part.steps().len();
    }

    /// Chains one sublot's operations, from its release to its product's assembly if it goes straight there.
    fn add_route(&mut self, lot: &Lot, sublot: SublotId) {
        self.layout.first_node.add(self.nodes.next_id());
        let mut route_before = NodeId::NONE;
        let mut lag_before = self.release(lot);
        for (id, lot_step) in self.shop.parts[lot.part].steps().iter().zip(self.layout.lot_steps..) {
            let step = &self.shop.steps[id];
            let lag_after = self.layout.scaled(step.transfer.duration());
            let route_after = self.nodes.next_id().plus(1);
            route_before = self.add_node(
                Node { route_before, lag_before, route_after, lag_after, ..Node::default() },
                Label { lot_step: Id::new(lot_step), class: step.class, sublot, step: id, ..no_operation() },
            );
            lag_before = lag_after;
        }
        if !route_before.is_some() {
            return;
        }
        let goes_into_product = self.destination(lot).lots.is_empty();
        let last = &mut self.nodes[route_before];
        last.route_after = NodeId::NONE;
        if goes_into_product {
            last.lag_after += self.layout.scaled(self.shop.products[self.rows.jobs[lot.job].product].assembly());
            self.layout.sinks.push(Sink { node: route_before, lag: last.lag_after });
        }
    }

    /// Chains a subassembly's kit: before each of its sublots, the components' sublots that it needs.
    ///
    /// A node has only one route arc on each side, so each delivery and each withdrawal is an empty node.
    /// Along the chain, a withdrawal then waits for all deliveries before it.
    fn add_kit(&mut self, kit: &Kit) {
        let rows = self.rows;
        let needs = &rows.needs[kit.needs];
        let mut undelivered: Vec<_> = needs.iter().map(|need| rows.sublots_of(need.lots).iter().peekable()).collect();
        let pieces_before =
            |sublot: engine::SublotId| rows.sublots[sublot].pieces_so_far - rows.sublots[sublot].quantity;
        let mut chain_end = NodeId::NONE;
        for sublot in rows.sublots_of(kit.lots).iter() {
            for (need, undelivered) in needs.iter().zip(&mut undelivered) {
                let share = kit.share(need, &rows.sublots[sublot]);
                while let Some(next) = undelivered.next_if(|&next| pieces_before(next) < share) {
                    chain_end = self.add_delivery(chain_end, next);
                }
            }
            let first = self.layout.first_node[own_id(sublot)];
            // The withdrawal takes over the wait for the release.
            let lag_before = std::mem::take(&mut self.nodes[first].lag_before);
            chain_end = self.extend_chain(chain_end, Node { lag_before, route_after: first, ..Node::default() });
            self.nodes[first].route_before = chain_end;
        }
    }

    fn add_delivery(&mut self, chain_end: NodeId, sublot: engine::SublotId) -> NodeId {
        let row = &self.rows.sublots[sublot];
        if row.steps.is_empty() {
            let lag_before = self.release(&self.rows.lots[row.lot]);
            return self.extend_chain(chain_end, Node { lag_before, ..Node::default() });
        }
        let last = self.layout.first_node[own_id(sublot)].plus(row.steps.len() - 1);
        let lag_before = self.nodes[last].lag_after;
        let delivery = self.extend_chain(chain_end, Node { route_before: last, lag_before, ..Node::default() });
        self.nodes[last].route_after = delivery;
        delivery
    }

    fn extend_chain(&mut self, chain_end: NodeId, node: Node) -> NodeId {
        let added = self.add_node(Node { machine_before: chain_end, ..node }, no_operation());
        if chain_end.is_some() {
            self.nodes[chain_end].machine_after = added;
        }
        added
    }
}
