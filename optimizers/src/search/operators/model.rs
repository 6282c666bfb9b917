//! The operations, what each waits for, and what it holds. A machine is one more pool, of its units.

use std::ops::{Index, IndexMut};

use lotstream_engine::internal::{Amount, Choice, Id, Ids, Layout, MachineId, SublotId, Table, Tables};
use lotstream_engine::spec::During;
use lotstream_engine::{Simulator, Time};

use crate::search::routes::{self, LEAST_LENGTH, Route};

lotstream_engine::ids! {
    /// Operations are numbered route by route.
    OperationId,
    /// One operation on one of the machines that can do it.
    ModeId,
    /// The machines, and then the resources.
    PoolId,
}

/// The way in which time runs for a pass. Backward, it counts from the end of the plan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Direction {
    #[default]
    Forward,
    Backward,
}

impl Direction {
    pub fn opposite(self) -> Direction {
        if self == Direction::Forward { Direction::Backward } else { Direction::Forward }
    }
}

/// A value for each direction.
#[derive(Clone, Copy, Default)]
pub(super) struct BothWays<T>([T; 2]);

impl<T> Index<Direction> for BothWays<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, direction: Direction) -> &T {
        &self.0[direction as usize]
    }
}

impl<T> IndexMut<Direction> for BothWays<T> {
    fn index_mut(&mut self, direction: Direction) -> &mut T {
        &mut self.0[direction as usize]
    }
}

/// An operation that must end some time before another starts.
#[derive(Clone, Copy)]
pub(super) struct Predecessor {
    pub operation: OperationId,
    pub lag: Time,
}

pub(super) struct Operation {
    pub sublot: SublotId,
    pub modes: Ids<ModeId>,
    pub predecessors: BothWays<Vec<Predecessor>>,
    /// It cannot start sooner. Forward that is its release, and backward its transfer and the assembly.
    pub earliest: BothWays<Time>,
}

/// A part of an operation during which it holds the same amounts.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Phase {
    pub length: Time,
    pub holds: Vec<(PoolId, Amount)>,
}

pub(super) struct Mode {
    pub machine: MachineId,
    /// The position of the machine among the step's choices.
    pub choice: usize,
    /// `None` if it holds the same as the run, and then it is a part of the run.
    pub setup: Option<Phase>,
    pub run: Phase,
}

pub(super) struct Model {
    pub operations: Table<OperationId, Operation>,
    pub modes: Table<ModeId, Mode>,
    pub capacities: Table<PoolId, Amount>,
}

impl Model {
    /// The routes are those of the simulator's present splits.
    pub fn new(simulator: &Simulator, routes: &[Route]) -> Model {
        let shop = simulator.shop().tables();
        let machines = shop.machines.iter().map(|machine| machine.count());
        let counts = machines.chain(shop.resources.iter().map(|resource| resource.count()));
        let capacities = counts.map(|count| Amount::new(count as f64)).collect();
        let mut model = Model { operations: Table::default(), modes: Table::default(), capacities };
        let mut operations = Table::filled(Ids::default(), simulator.layout().sublots.len());
        for route in routes {
            operations[route.sublot] = model.add_route(shop, route);
        }
        routes.iter().for_each(|route| model.wait_for_kit(shop, simulator.layout(), route, &operations));
        model
    }

    fn add_route(&mut self, shop: &Tables, route: &Route) -> Ids<OperationId> {
        let first = self.operations.next_id();
        let mut previous = None;
        for step in &shop.steps[route.steps] {
            let first_mode = self.modes.next_id();
            for (position, choice) in shop.choices_of(step).iter().enumerate() {
                self.modes.push(mode(shop, choice, position, step.run(choice, route.quantity)));
            }
            let transfer = step.transfer.duration();
            let operation = self.operations.add(Operation {
                sublot: route.sublot,
                modes: self.modes.ids_from(first_mode),
                predecessors: BothWays::default(),
                earliest: BothWays([route.release, transfer + route.assembly]),
            });
            if let Some(previous) = previous.replace(Predecessor { operation, lag: transfer }) {
                self.add_arc(previous, operation);
            }
        }
        self.operations.ids_from(first)
    }

    /// Puts a subassembly's first operation behind every sublot of its components.
    fn wait_for_kit(&mut self, shop: &Tables, rows: &Layout, route: &Route, of: &Table<SublotId, Ids<OperationId>>) {
        let Some(kit) = rows.lots[route.lot].kit else { return };
        let first = of[route.sublot].start;
        for component in rows.needs[rows.kits[kit].needs].iter().flat_map(|need| rows.sublots_of(need.lots).iter()) {
            let row = &rows.sublots[component];
            if let Some((operation, step)) = of[component].iter().zip(&shop.steps[row.steps]).next_back() {
                self.add_arc(Predecessor { operation, lag: step.transfer.duration() }, first);
            } else {
                let earliest = &mut self.operations[first].earliest[Direction::Forward];
                *earliest = routes::release(shop, rows, row.lot).max(*earliest);
            }
        }
    }

    fn add_arc(&mut self, from: Predecessor, to: OperationId) {
        self.operations[to].predecessors[Direction::Forward].push(from);
        self.operations[from.operation].predecessors[Direction::Backward].push(Predecessor { operation: to, ..from });
    }
}

fn mode(shop: &Tables, choice: &Choice, position: usize, run: Time) -> Mode {
    let phase = |length: Time, unused: During| {
        let needs = shop.needs_of(choice).iter().filter(|need| need.during != unused);
        let resources = needs.map(|need| (PoolId::new(shop.machines.len() + need.options[0].index()), need.amount));
        let unit = (PoolId::new(choice.machine.index()), Amount::new(1.0));
        Phase { length, holds: resources.chain([unit]).collect() }
    };
    let setup = phase(choice.setup, During::Run);
    let mut run = phase(run, During::Setup);
    let is_apart = setup.length > Time::ZERO && setup.holds != run.holds;
    if !is_apart {
        run.length += setup.length;
    }
    run.length = run.length.max(LEAST_LENGTH);
    Mode { machine: choice.machine, choice: position, setup: is_apart.then_some(setup), run }
}
