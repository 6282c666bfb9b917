//! From the engine's tables to a graph.

use std::ops::Range;

use lotstream_engine::internal::{Lot, NONE, NOT_SET_UP, grid};
use lotstream_engine::spec::Kitting;
use lotstream_engine::{Machine, Shop, Simulator};

use super::ids::{AssignmentId, Id, LotStepId, NodeId, SublotId, Table, UnitId};
use super::layout::{Assignment, Layout, ResizableLot, Sink, slowed};
use super::network::{Label, Network, Node};
use crate::task::Lots;

/// The label of a node that is no operation.
const NO_OPERATION: Label = Label {
    lot_step: LotStepId::NONE,
    class: NOT_SET_UP,
    sublot: SublotId::NONE,
    step: u32::MAX,
    assignment: AssignmentId::NONE,
    unit: UnitId::NONE,
    own_setup: 0,
};

/// Whether a shop can have a graph. It lists every unit that can do each step, which very large groups
/// would make too long.
pub(in crate::search) fn suits(shop: &Shop) -> bool {
    const MOST_ASSIGNMENTS: usize = 10_000_000;
    let choices = shop.steps().iter().flat_map(|step| shop.choices(step));
    let assignments: usize = choices.map(|choice| shop.machines()[choice.machine as usize].count()).sum();
    assignments <= MOST_ASSIGNMENTS
}

/// The graph for the simulator's present splits, with no machine arcs yet.
pub(super) fn network(simulator: &Simulator, strategy: Lots) -> Network {
    let mut builder = Builder {
        simulator,
        strategy,
        layout: empty_layout(simulator),
        nodes: Table::filled(Node::default(), 1),
        labels: Table::filled(NO_OPERATION, 1),
    };
    builder.add_assignments();
    for lot in simulator.lots() {
        builder.add_routes(lot);
    }
    for lot in 0..simulator.lots().len() {
        builder.add_kit(lot);
    }
    let sizes = simulator.sublots().iter().map(|sublot| sublot.quantity).collect();
    Network::new(builder.layout, builder.nodes, builder.labels, sizes)
}

/// A unit in which the longest conceivable schedule fits 30 bits: the one that does every operation
/// after the other, each on its slowest machine and with its longest setup.
fn scale(simulator: &Simulator) -> i64 {
    let shop = simulator.shop();
    let changeovers = shop.spec().machines.iter().flat_map(|machine| &machine.changeovers);
    let longest_changeover = changeovers.map(|entry| entry.time.ticks()).max().unwrap_or(0);
    let outside_routes =
        simulator.jobs().iter().map(|job| job.release + shop.products()[job.product as usize].assembly().ticks());
    let mut total = 2.0 * outside_routes.max().unwrap_or(0) as f64;
    for lot in simulator.lots() {
        let part = &shop.parts()[lot.part as usize];
        for step in shop.route(part) {
            let slowest = shop.choices(step).iter().map(|choice| choice.per_unit).max().unwrap_or(0);
            let setup = shop.choices(step).iter().map(|choice| choice.setup).fold(longest_changeover, i64::max);
            total += slowest as f64 * f64::from(part.quantity());
            total += (setup + step.per_sublot + step.transfer) as f64 * lot.sublots.len() as f64;
        }
    }
    total *= shop.machines().iter().map(Machine::slowdown).fold(1.0, f64::max);
    // All times are multiples of the grid, so with a factor of 1 nothing is rounded.
    let grid = grid(shop);
    grid * (total / grid as f64 / f64::from(1 << 29)).ceil().max(1.0) as i64
}

fn empty_layout(simulator: &Simulator) -> Layout {
    let shop = simulator.shop();
    let uses = shop.features();
    let machines = shop.machines().iter().enumerate();
    let has_releases = simulator.jobs().iter().any(|job| job.release > 0);
    let has_assembly = shop.products().iter().any(|product| product.assembly().ticks() > 0);
    Layout {
        shop: shop.clone(),
        scale: scale(simulator),
        assignments: Table::default(),
        assignments_of_step: Vec::new(),
        machine_of_unit: machines.flat_map(|(index, machine)| machine.units().map(move |_| index)).collect(),
        sinks: Vec::new(),
        first_node: Table::default(),
        sublots_of_part: vec![Range::default(); shop.parts().len()],
        resizable: Vec::new(),
        resizable_of: Table::filled(None, simulator.sublots().len()),
        has_setups: uses.setups,
        has_changeovers: uses.changeovers,
        // The arrivals of one product share setups as a family does.
        has_families: uses.families || simulator.jobs().len() > shop.products().len(),
        has_releases_or_assembly: has_releases || has_assembly,
        is_flexible: uses.alternatives || uses.groups,
        is_split: simulator.sublots().len() > simulator.lots().len(),
        lot_steps: 0,
    }
}

fn sublots_of(lot: &Lot) -> Range<SublotId> {
    SublotId::new(lot.sublots.start as usize)..SublotId::new(lot.sublots.end as usize)
}

struct Builder<'a> {
    simulator: &'a Simulator,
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

    fn add_assignments(&mut self) {
        let shop = self.simulator.shop();
        let layout = &mut self.layout;
        for step in shop.steps() {
            let first = layout.assignments.next_id();
            for (choice, number) in shop.choices(step).iter().zip(0..) {
                let machine = &shop.machines()[choice.machine as usize];
                let setup = layout.scaled(slowed(machine, choice.setup));
                for (unit, unit_of_machine) in machine.units().zip(0..) {
                    layout.assignments.add(Assignment {
                        unit: UnitId::new(unit),
                        setup,
                        per_unit: slowed(machine, choice.per_unit),
                        per_sublot: slowed(machine, step.per_sublot),
                        choice: number,
                        unit_of_machine,
                    });
                }
            }
            layout.assignments_of_step.push(first..layout.assignments.next_id());
        }
    }

    /// Whether pieces can shift between a lot's sublots with no change to any arc or to another lot.
    fn is_resizable(&self, lot: &Lot) -> bool {
        let shop = self.simulator.shop();
        let part = &shop.parts()[lot.part as usize];
        // Sizes decide the arcs of a `PerSublot` kit, and all arrivals of a part share them.
        let shapes_a_kit = part.kitting() == Kitting::PerSublot
            || part.parent().is_some_and(|parent| shop.parts()[parent].kitting() == Kitting::PerSublot);
        let arrives_once = shop.products()[part.product()].jobs().len() == 1;
        let count = lot.sublots.end - lot.sublots.start;
        let has_spare_pieces = part.quantity() > count * part.min_sublot();
        self.strategy == Lots::Variable && count > 1 && has_spare_pieces && arrives_once && !shapes_a_kit
    }

    fn add_routes(&mut self, lot: &Lot) {
        let part = &self.simulator.shop().parts()[lot.part as usize];
        let sublots = sublots_of(lot);
        let first_node = self.nodes.next_id();
        for sublot in Id::range(sublots.clone()) {
            self.add_route(lot, sublot);
        }
        if self.is_resizable(lot) {
            self.layout.resizable_of.of_mut(&sublots).fill(Some(self.layout.resizable.len()));
            self.layout.resizable.push(ResizableLot {
                sublots: sublots.clone(),
                nodes: first_node..self.nodes.next_id(),
                steps: part.step_count(),
                min_sublot: part.min_sublot(),
            });
        }
        self.layout.sublots_of_part[lot.part as usize] = sublots;
        self.layout.lot_steps += part.step_count();
    }

    /// Chains one sublot's operations, from its release to its product's assembly if it goes straight there.
    fn add_route(&mut self, lot: &Lot, sublot: SublotId) {
        let shop = self.simulator.shop();
        let part = &shop.parts()[lot.part as usize];
        self.layout.first_node.add(self.nodes.next_id());
        let mut route_before = NodeId::NONE;
        let mut lag_before = self.layout.scaled(self.simulator.jobs()[lot.job as usize].release);
        for (index, lot_step) in part.steps().zip(self.layout.lot_steps..) {
            let step = &shop.steps()[index];
            let lag_after = self.layout.scaled(step.transfer);
            let route_after = self.nodes.next_id().plus(1);
            route_before = self.add_node(
                Node { route_before, lag_before, route_after, lag_after, ..Node::default() },
                Label { lot_step: Id::new(lot_step), class: step.class, sublot, step: index as u32, ..NO_OPERATION },
            );
            lag_before = lag_after;
        }
        let last = &mut self.nodes[route_before];
        last.route_after = NodeId::NONE;
        if lot.parent == NONE {
            last.lag_after += self.layout.scaled(shop.products()[part.product()].assembly().ticks());
            self.layout.sinks.push(Sink { node: route_before, lag: last.lag_after });
        }
    }

    /// Chains a subassembly's kit: before each of its sublots, the components' sublots that it needs.
    ///
    /// A node has only one route arc on each side, so each delivery and each withdrawal is an empty node.
    /// Along the chain, a withdrawal then waits for all deliveries before it.
    fn add_kit(&mut self, lot_index: usize) {
        let parts = self.simulator.shop().parts();
        let lots = self.simulator.lots();
        let sublots = self.simulator.sublots();
        let lot = &lots[lot_index];
        let part = &parts[lot.part as usize];
        if part.components().is_empty() {
            return;
        }
        let lot_of = |component: usize| &lots[lot_index + component - lot.part as usize];
        let mut undelivered: Vec<_> =
            part.components().iter().map(|&component| Id::range(sublots_of(lot_of(component))).peekable()).collect();
        let pieces_before = |sublot: SublotId| {
            let row = &sublots[sublot.index()];
            u64::from(row.pieces_so_far - row.quantity)
        };
        let mut chain_end = NodeId::NONE;
        for sublot in Id::range(sublots_of(lot)) {
            let served =
                if part.kitting() == Kitting::Whole { part.quantity() } else { sublots[sublot.index()].pieces_so_far };
            for (&component, undelivered) in part.components().iter().zip(&mut undelivered) {
                let component = &parts[component];
                let needed = (u64::from(served) * u64::from(component.quantity())).div_ceil(part.quantity().into());
                while let Some(next) = undelivered.next_if(|&next| pieces_before(next) < needed) {
                    let last = self.layout.first_node[next].plus(component.step_count() - 1);
                    let lag_before = self.nodes[last].lag_after;
                    chain_end =
                        self.extend_chain(chain_end, Node { route_before: last, lag_before, ..Node::default() });
                    self.nodes[last].route_after = chain_end;
                }
            }
            let first = self.layout.first_node[sublot];
            chain_end = self.extend_chain(chain_end, Node { route_after: first, ..Node::default() });
            self.nodes[first].route_before = chain_end;
            // The components have waited for the release already.
            self.nodes[first].lag_before = 0;
        }
    }

    fn extend_chain(&mut self, chain_end: NodeId, node: Node) -> NodeId {
        let added = self.add_node(Node { machine_before: chain_end, ..node }, NO_OPERATION);
        if chain_end.is_some() {
            self.nodes[chain_end].machine_after = added;
        }
        added
    }
}
