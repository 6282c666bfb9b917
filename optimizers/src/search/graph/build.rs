//! From the engine's tables to a graph, and from a graph's solution back to the engine's order.

use std::ops::Range;
use std::sync::Arc;

use lotstream_engine::internal::{NONE, NOT_SET_UP, grid};
use lotstream_engine::spec::Kitting;
use lotstream_engine::{Machine, Shop, Simulator, Splits, Turn};

use super::network::{Label, Network, Node, Solution};
use crate::Lots;
use crate::space::Space;

/// One unit of one machine that can do a step.
#[derive(Clone, Copy)]
pub(super) struct Way {
    pub unit: u32,
    pub setup: i32,
    per_unit: i64,
    per_sublot: i64,
    choice: u16,
    unit_of_machine: u16,
}

/// A lot whose sizes the search may change. Its nodes lie sublot by sublot, step by step.
#[derive(Clone)]
pub(super) struct Flexible {
    pub sublots: Range<usize>,
    pub first_node: u32,
    pub steps: u32,
    pub least: u32,
}

/// What no move changes.
pub(super) struct Layout {
    shop: Shop,
    /// Ticks in the graph's unit of time. Times are rounded only if they would not fit otherwise.
    scale: i64,
    pub ways: Vec<Way>,
    /// For each step.
    pub ways_of: Vec<Range<u32>>,
    machine_of_unit: Vec<usize>,
    /// The nodes that end a product's part, and the time that follows them.
    pub sinks: Vec<(u32, i32)>,
    first_node_of_sublot: Vec<u32>,
    /// For each part, the sublots of its first lot.
    sublots_of_part: Vec<Range<usize>>,
    pub resizable: Vec<Flexible>,
    /// For each sublot, an index into `resizable`, or `NONE`.
    pub resizable_of: Vec<u32>,
    pub has_setups: bool,
    pub has_changeovers: bool,
    pub has_families: bool,
    pub has_releases_or_assembly: bool,
    pub is_flexible: bool,
    pub is_split: bool,
    pub tags: usize,
}

impl Layout {
    pub fn scaled(&self, ticks: i64) -> i32 {
        ((ticks + self.scale / 2) / self.scale) as i32
    }

    #[inline]
    pub fn run(&self, way: u32, size: u32) -> i32 {
        let way = &self.ways[way as usize];
        self.scaled(way.per_unit * i64::from(size) + way.per_sublot)
    }

    pub fn changeover(&self, unit: u32, from: u32, to: u32) -> Option<i32> {
        let machine = &self.shop.machines()[*self.machine_of_unit.get(unit as usize)?];
        Some(machine.setup(from, to, -1)).filter(|&ticks| ticks >= 0).map(|ticks| self.scaled(slowed(machine, ticks)))
    }
}

/// The graph knows no calendars. It takes a machine that is open half the time to be half as fast,
/// which is exact where all share one calendar, and a good start for the annealing elsewhere.
fn slowed(machine: &Machine, ticks: i64) -> i64 {
    if machine.slowdown() > 1.0 { (ticks as f64 * machine.slowdown()) as i64 } else { ticks }
}

/// A unit in which the longest conceivable schedule fits 30 bits.
fn scale(simulator: &Simulator) -> i64 {
    let shop = simulator.shop();
    let changeovers = shop.spec().machines.iter().flat_map(|machine| &machine.changeovers);
    let changeover = changeovers.map(|entry| entry.time.ticks()).max().unwrap_or(0);
    let mut total = simulator
        .jobs()
        .iter()
        .map(|job| job.release + shop.products()[job.product as usize].assembly().ticks())
        .max()
        .unwrap_or(0) as f64
        * 2.0;
    for (lot, steps) in simulator.lots().iter().map(|lot| (lot, shop.route(&shop.parts()[lot.part as usize]))) {
        for step in steps {
            let slowest = shop.choices(step).iter().map(|choice| choice.per_unit).max().unwrap_or(0);
            let setup = shop.choices(step).iter().map(|choice| choice.setup).fold(changeover, i64::max);
            total += slowest as f64 * f64::from(shop.parts()[lot.part as usize].quantity());
            total += (setup + step.per_sublot + step.transfer) as f64 * lot.sublots.len() as f64;
        }
    }
    total *= shop.machines().iter().map(Machine::slowdown).fold(1.0, f64::max);
    let grid = grid(shop);
    grid * (total / grid as f64 / f64::from(1 << 29)).ceil().max(1.0) as i64
}

impl Network {
    /// The graph for the simulator's present splits, with no machine arcs yet.
    pub fn new(simulator: &Simulator, space: &Space) -> Network {
        let (shop, sublots, uses) = (simulator.shop(), simulator.sublots(), simulator.shop().features());
        let mut layout = Layout {
            shop: shop.clone(),
            scale: scale(simulator),
            ways: Vec::new(),
            ways_of: Vec::new(),
            machine_of_unit: shop
                .machines()
                .iter()
                .enumerate()
                .flat_map(|(index, machine)| machine.units().map(move |_| index))
                .collect(),
            sinks: Vec::new(),
            first_node_of_sublot: Vec::new(),
            sublots_of_part: vec![0..0; shop.parts().len()],
            resizable: Vec::new(),
            resizable_of: vec![NONE; sublots.len()],
            has_setups: uses.setups,
            has_changeovers: uses.changeovers,
            has_families: uses.families || simulator.jobs().len() > shop.products().len(),
            has_releases_or_assembly: simulator
                .jobs()
                .iter()
                .any(|job| job.release > 0 || shop.products()[job.product as usize].assembly().ticks() > 0),
            is_flexible: uses.alternatives || uses.groups,
            is_split: sublots.len() > simulator.lots().len(),
            tags: 0,
        };
        layout.list_ways();
        let blank =
            Label { tag: NONE, class: NOT_SET_UP, sublot: NONE, step: NONE, way: NONE, unit: NONE, own_setup: 0 };
        let (mut nodes, mut labels) = (vec![Node::default()], vec![blank]);
        for lot in simulator.lots() {
            layout.add_routes(simulator, space, lot, &mut nodes, &mut labels);
        }
        for lot in 0..simulator.lots().len() {
            layout.add_kit(simulator, lot, &mut nodes);
        }
        let count = nodes.len();
        labels.resize(count, blank);
        Network {
            first_on_unit: vec![0; layout.machine_of_unit.len()],
            layout: Arc::new(layout),
            nodes,
            labels,
            sizes: sublots.iter().map(|sublot| sublot.quantity).collect(),
            ends: vec![0; count],
            tails: vec![0; count],
            makespan: 0,
            order: Vec::new(),
            positions: vec![0; count],
            marked: vec![false; count],
            shifted: Vec::new(),
        }
    }

    /// The solution that keeps as close to an order as the graph's kits allow.
    pub fn solution_of(&self, splits: &Splits, order: &[Turn]) -> Solution {
        let layout = &*self.layout;
        let (mut ways, mut rank, mut next) =
            (vec![NONE; self.nodes.len()], vec![0; self.nodes.len()], layout.first_node_of_sublot.clone());
        for (turn, position) in order.iter().zip(1..) {
            let node = next[turn.sublot()] as usize;
            next[turn.sublot()] += 1;
            let is_named = |&way: &u32| {
                turn.place()
                    == Some((layout.ways[way as usize].choice.into(), layout.ways[way as usize].unit_of_machine.into()))
            };
            let mut choices = layout.ways_of[self.labels[node].step as usize].clone();
            (ways[node], rank[node]) = (choices.clone().find(is_named).or(choices.next()).unwrap_or(NONE), position);
        }
        let sizes = crate::search::plan::lots(&layout.shop).flat_map(|part| splits.of(part)).copied().collect();
        Solution { order: self.order_by(|node| rank[node as usize]), ways, sizes, makespan: i32::MAX }
    }

    /// All nodes by rising key, except that none comes before its route or its kit lets it.
    pub fn order_by(&self, key: impl Fn(u32) -> i64) -> Vec<u32> {
        use std::cmp::Reverse;
        let is_kit = |node: u32| self.label(node).sublot == NONE;
        let waits_for = |node: u32| {
            u8::from(self.node(node).route_before != 0) + u8::from(is_kit(node) && self.node(node).machine_before != 0)
        };
        let mut waiting: Vec<u8> = (0..self.nodes.len() as u32).map(waits_for).collect();
        let entry = |node: u32| Reverse((if is_kit(node) { i64::MIN } else { key(node) }, node));
        let mut free: std::collections::BinaryHeap<_> =
            (1..self.nodes.len() as u32).filter(|&node| waiting[node as usize] == 0).map(entry).collect();
        let mut order = Vec::with_capacity(self.nodes.len());
        while let Some(Reverse((_, node))) = free.pop() {
            order.push(node);
            for next in [self.node(node).route_after, if is_kit(node) { self.node(node).machine_after } else { 0 }]
                .into_iter()
                .filter(|&next| next != 0)
            {
                waiting[next as usize] -= 1;
                free.extend((waiting[next as usize] == 0).then(|| entry(next)));
            }
        }
        order
    }

    pub fn splits_and_order(&self) -> (Splits, Vec<Turn>) {
        let turn = |label: &Label| {
            let way = self.layout.ways.get(label.way as usize)?;
            Some(Turn::on(label.sublot as usize, way.choice.into(), way.unit_of_machine.into()))
        };
        let splits = self.layout.sublots_of_part.iter().map(|sublots| &self.sizes[sublots.clone()]).collect();
        (splits, self.order.iter().filter_map(|&node| turn(self.label(node))).collect())
    }
}

impl Layout {
    fn list_ways(&mut self) {
        let shop = self.shop.clone();
        for step in shop.steps() {
            let first = self.ways.len() as u32;
            for (choice, number) in shop.choices(step).iter().zip(0..) {
                for (unit, unit_of_machine) in shop.machines()[choice.machine as usize].units().zip(0..) {
                    let times = [choice.setup, choice.per_unit, step.per_sublot];
                    let [setup, per_unit, per_sublot] =
                        times.map(|ticks| slowed(&shop.machines()[choice.machine as usize], ticks));
                    let setup = self.scaled(setup);
                    self.ways.push(Way {
                        unit: unit as u32,
                        setup,
                        per_unit,
                        per_sublot,
                        choice: number,
                        unit_of_machine,
                    });
                }
            }
            self.ways_of.push(first..self.ways.len() as u32);
        }
    }

    fn add_routes(
        &mut self,
        simulator: &Simulator,
        space: &Space,
        lot: &lotstream_engine::internal::Lot,
        nodes: &mut Vec<Node>,
        labels: &mut Vec<Label>,
    ) {
        let shop = simulator.shop();
        let (part, sublots) = (&shop.parts()[lot.part as usize], lot.sublots.start as usize..lot.sublots.end as usize);
        let product = &shop.products()[part.product()];
        self.sublots_of_part[lot.part as usize] = sublots.clone();
        // Sizes decide the arcs of a `PerSublot` kit, and all arrivals of a part share them.
        let shapes_a_kit = [Some(lot.part as usize), part.parent()]
            .into_iter()
            .flatten()
            .any(|part| shop.parts()[part].kitting() == Kitting::PerSublot);
        let has_spare = part.quantity() > sublots.len() as u32 * part.min_sublot();
        if space.lots == Lots::Variable && sublots.len() > 1 && has_spare && product.jobs().len() == 1 && !shapes_a_kit
        {
            self.resizable_of[sublots.clone()].fill(self.resizable.len() as u32);
            self.resizable.push(Flexible {
                sublots: sublots.clone(),
                first_node: nodes.len() as u32,
                steps: part.step_count() as u32,
                least: part.min_sublot(),
            });
        }
        for sublot in lot.sublots.clone() {
            self.first_node_of_sublot.push(nodes.len() as u32);
            let (mut route_before, mut lag_before) = (0, self.scaled(simulator.jobs()[lot.job as usize].release));
            for (index, tag) in part.steps().zip(self.tags as u32..) {
                let (step, node) = (&shop.steps()[index], nodes.len() as u32);
                let lag_after = self.scaled(step.transfer);
                nodes.push(Node { route_before, lag_before, route_after: node + 1, lag_after, ..Node::default() });
                labels.push(Label {
                    tag,
                    class: step.class,
                    sublot,
                    step: index as u32,
                    way: NONE,
                    unit: NONE,
                    own_setup: 0,
                });
                (route_before, lag_before) = (node, lag_after);
            }
            let last = &mut nodes[route_before as usize];
            last.route_after = 0;
            if lot.parent == NONE {
                last.lag_after += self.scaled(product.assembly().ticks());
                self.sinks.push((route_before, last.lag_after));
            }
        }
        self.tags += part.step_count();
    }

    /// Chains a subassembly's kit: before each of its sublots, the components' sublots that it needs.
    fn add_kit(&self, simulator: &Simulator, lot_index: usize, nodes: &mut Vec<Node>) {
        let (parts, lots, sublots) = (self.shop.parts(), simulator.lots(), simulator.sublots());
        let (lot, part) = (&lots[lot_index], &parts[lots[lot_index].part as usize]);
        let mut unused: Vec<Range<u32>> = part
            .components()
            .iter()
            .map(|component| lots[lot_index + component - lot.part as usize].sublots.clone())
            .collect();
        let mut previous = 0;
        let mut chain = |nodes: &mut Vec<Node>, node: Node| {
            nodes.push(Node { machine_before: previous, ..node });
            let index = nodes.len() as u32 - 1;
            if previous != 0 {
                nodes[previous as usize].machine_after = index;
            }
            previous = index;
            index
        };
        for sublot in lot.sublots.clone().filter(|_| !part.components().is_empty()) {
            let served =
                if part.kitting() == Kitting::Whole { part.quantity() } else { sublots[sublot as usize].pieces_so_far };
            for (&component, unused) in part.components().iter().zip(&mut unused) {
                let needed =
                    (u64::from(served) * u64::from(parts[component].quantity())).div_ceil(part.quantity().into());
                let is_needed = |next: &u32| {
                    u64::from(sublots[*next as usize].pieces_so_far - sublots[*next as usize].quantity) < needed
                };
                while let Some(next) = unused.clone().next().filter(is_needed) {
                    unused.start += 1;
                    let last = self.first_node_of_sublot[next as usize] + parts[component].step_count() as u32 - 1;
                    let delivery =
                        Node { route_before: last, lag_before: nodes[last as usize].lag_after, ..Node::default() };
                    nodes[last as usize].route_after = chain(nodes, delivery);
                }
            }
            let first = self.first_node_of_sublot[sublot as usize];
            nodes[first as usize].route_before = chain(nodes, Node { route_after: first, ..Node::default() });
            // The components have waited for the release already.
            nodes[first as usize].lag_before = 0;
        }
    }
}
