//! Puts new operations into a plan one by one, each in the first place where no job passes its limit.
//!
//! All of them begin at the end of the order, where they delay nobody. Each is then tried before the operations of
//! its units, the earliest first, and the engine's replay says whether the limits hold.

use lotstream_engine::internal::{
    Heritage, Id, Joining, Layout, Manner, Placement, PlacementId, SublotId, Table, Tables, UnitId,
};
use lotstream_engine::{Machine, Objective, Run, Schedule, Simulator, Time, Turn};

use crate::previous::Anchor;
use crate::trial;

pub(super) struct Limits {
    /// The latest completion of each job.
    pub completions: Vec<Time>,
    /// How many waits and pins the plan breaks as it is.
    pub faults: usize,
}

impl Limits {
    pub fn are_kept(&self, layout: &Layout, faults: usize) -> bool {
        faults <= self.faults && layout.jobs.iter().zip(&self.completions).all(|(job, &limit)| job.completed <= limit)
    }
}

/// A place in the order, and about when the operation would end there.
struct Gap {
    ends: f64,
    position: usize,
    turn: Turn,
}

pub(super) fn fill(
    simulator: &mut Simulator,
    anchor: &Anchor,
    limits: &Limits,
    has_time: &dyn Fn() -> bool,
) -> Option<Schedule> {
    let mut new: Vec<Heritage> = anchor
        .operations
        .iter()
        .filter(|operation| operation.rank.is_none())
        .map(|operation| operation.heritage)
        .collect();
    // Components come after their subassembly in the shop, and must come before it here.
    new.sort_by_key(|operation| (std::cmp::Reverse(operation.part), operation.step));
    // Joining a load could make it longer.
    let apart = Manner { joining: Joining::Never, ..Manner::default() };
    let mut order: Vec<Turn> = anchor.old_turns().into_iter().map(|(_, turn)| turn).collect();
    let old = order.len();
    order.extend(new.iter().map(|operation| operation.turn.with_manner(apart)));

    let shop = simulator.shop().clone();
    for (placed, operation) in (old..).zip(&new).take_while(|_| has_time()) {
        let run = trial::replay(simulator, &anchor.splits, &order)?;
        let (sorted, gaps) = gaps(shop.tables(), &run, operation, &new[placed - old..], limits);
        let with =
            |gap: &Gap| [&sorted[..gap.position], &[gap.turn], &sorted[gap.position..], &order[placed + 1..]].concat();
        let fits = |trial: &Vec<Turn>| {
            let score = trial::evaluate(simulator, &anchor.splits, trial, Objective::Makespan);
            score.is_some_and(|score| limits.are_kept(simulator.layout(), score.faults()))
        };
        if let Some(better) = gaps.iter().take_while(|_| has_time()).map(with).find(fits) {
            order = better;
        }
    }
    let run = trial::replay_any(simulator, &anchor.splits, &order)?;
    limits.are_kept(run.layout(), run.broken_limits().len()).then(|| run.schedule())
}

/// The turns that have their place, by their start, and the gaps among them for an operation, the best first.
/// `waiting` are that operation and those still to come.
fn gaps(
    shop: &Tables,
    run: &Run<'_>,
    operation: &Heritage,
    waiting: &[Heritage],
    limits: &Limits,
) -> (Vec<Turn>, Vec<Gap>) {
    let placements = run.placements();
    let turns: Table<PlacementId, Turn> = run.order().collect();
    let is = |placement: &Placement, operation: &Heritage| {
        placement.step == operation.step && placement.sublot.index() == operation.turn.sublot()
    };
    let sublot = &run.layout().sublots[SublotId::new(operation.turn.sublot())];
    let is_own = |placement: &Placement| run.layout().sublots[placement.sublot].job == sublot.job;
    let is_placed = |placement: &Placement| !is_own(placement) || !waiting.iter().any(|other| is(placement, other));
    let mut sorted: Vec<PlacementId> = placements.ids().filter(|&id| is_placed(&placements[id])).collect();
    // In a coupled shop the order also says who gets a resource first, so there it stays.
    if !shop.is_coupled() {
        sorted.sort_by_key(|&id| placements[id].setup_start);
    }
    let ready = placements.iter().find(|placement| is(placement, operation)).map_or(Time::ZERO, |own| own.arrived);
    let may_precede = |id: &PlacementId| is_own(&placements[*id]) && placements[*id].end <= ready;
    let first_position = sorted.iter().rposition(may_precede).map_or(0, |position| position + 1);
    let latest_ends = latest_ends(shop, run, &sorted, limits);

    let step = &shop.steps[operation.step];
    let mut gaps = Vec::new();
    for (choice_number, choice) in shop.choices_of(step).iter().enumerate() {
        let machine = &shop.machines[choice.machine];
        let run_time = step.run(choice, sublot.quantity);
        for (unit_number, unit) in machine.unit_ids().iter().enumerate() {
            let turn = Turn::on(operation.turn.sublot(), choice_number, unit_number);
            let ends = |free: Time| free.as_f64() + (choice.setup + run_time).as_f64() * machine.slowdown();
            let mut free = ready;
            let mut after_last = first_position;
            for (position, id) in on_unit(placements, &sorted, unit) {
                let next = &placements[id];
                let idle = machine.open_before(next.setup_start.max(free)) - machine.open_before(free);
                let slack = machine.open_before(latest_ends[id]) - machine.open_before(next.end);
                // The two may come to share a setup. If they do not, the replay will tell.
                let may_fit = run_time - idle - next.setup <= slack;
                if position >= first_position && next.end > ready && may_fit {
                    gaps.push(Gap { ends: ends(free), position, turn });
                }
                free = free.max(next.freed);
                after_last = after_last.max(position + 1);
            }
            gaps.push(Gap { ends: ends(free), position: after_last, turn });
        }
    }
    gaps.sort_by(|a, b| a.ends.total_cmp(&b.ends));
    (sorted.into_iter().map(|id| turns[id]).collect(), gaps)
}

fn on_unit<'a>(
    placements: &'a Table<PlacementId, Placement>,
    sorted: &'a [PlacementId],
    unit: UnitId,
) -> impl Iterator<Item = (usize, PlacementId)> + 'a {
    sorted.iter().copied().enumerate().filter(move |&(_, id)| placements[id].unit == unit)
}

/// When each operation must end at the latest, by a pass backward from the limits. It only saves replays that are
/// sure to fail, so it errs on the late side: it leaves out transfers and resources, and follows only the last
/// component of each kit.
fn latest_ends(shop: &Tables, run: &Run<'_>, sorted: &[PlacementId], limits: &Limits) -> Table<PlacementId, Time> {
    let placements = run.placements();
    let mut latest = Table::filled(Time::MAX, placements.len());
    for (job, &limit) in run.layout().jobs.iter().zip(&limits.completions) {
        if let Some(last) = run.last_operation(job) {
            latest[last] = limit.min(Time::MAX);
        }
    }
    for &id in sorted.iter().rev() {
        let placement = &placements[id];
        if latest[id] < Time::MAX {
            let start = latest_start(&shop.machines[shop.units[placement.unit].machine], placement, latest[id]);
            for before in [placement.unit_before, placement.route_before].into_iter().flatten() {
                latest[before] = latest[before].min(start.max(placements[before].end));
            }
        }
    }
    latest
}

/// By bisection on the machine's open time, to within a small share of the work.
fn latest_start(machine: &Machine, placement: &Placement, latest_end: Time) -> Time {
    const PRECISION: usize = 100;
    let work = placement.setup + placement.run;
    let open_before_start = machine.open_before(latest_end) - work;
    let mut early = placement.setup_start;
    let mut late = latest_end;
    while late - early > work.shared_by(PRECISION).max(Time::from_ticks(2)) {
        let middle = early + (late - early).shared_by(2);
        if machine.open_before(middle) <= open_before_start { early = middle } else { late = middle }
    }
    late
}
