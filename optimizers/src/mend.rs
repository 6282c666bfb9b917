//! Turns any order into one that a coupled shop can keep, as far as that can be done without a search.
//!
//! An order breaks a `max_wait` when other work comes between two steps that must follow each other, and
//! it deadlocks when a sublot waits for one that stands later. Neither can happen while each sublot's
//! turns stand together, so the remedies gather more and more of them, at more and more cost in idle time.

use lotstream_engine::internal::{Feature, Id, Joining, Layout, Manner, StepId, SublotId, Table, Tables};
use lotstream_engine::{Candidate, Objective, Priority, Ranking, Rule, Shop, Simulator, Time, Turn};

/// Up to so many operations, an order has a fair chance of keeping its waits as it stands.
const SMALL: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Remedy {
    /// Only holds work back.
    LookAhead,
    /// Puts each step that has a `max_wait` just before its next.
    GatherChains,
    /// The same, and no load waits for a member.
    GatherChainsInSmallLoads,
    /// Puts all that a pin waits for first.
    FeedPins,
    GatherRoutes,
}

/// The step of each turn.
pub(crate) fn steps_of(layout: &Layout, order: &[Turn]) -> Vec<StepId> {
    let mut next: Table<SublotId, StepId> = layout.sublots.iter().map(|sublot| sublot.steps.start).collect();
    let step = |turn: &Turn| {
        let next = &mut next[SublotId::new(turn.sublot())];
        std::mem::replace(next, next.plus(1))
    };
    order.iter().map(step).collect()
}

/// Each sublot's whole route, one sublot after another.
pub(crate) fn one_at_a_time(layout: &Layout) -> Vec<Turn> {
    layout.sublots.entries().flat_map(|(id, sublot)| sublot.steps.iter().map(move |_| Turn::new(id.index()))).collect()
}

/// The same turn, free to set up ahead and to be held back.
pub(crate) fn planned(turn: Turn) -> Turn {
    turn.with_manner(Manner { reactive: false, ..turn.manner() })
}

impl Remedy {
    fn suits(self, shop: &Shop, operations: usize) -> bool {
        match self {
            Remedy::LookAhead => shop.uses(Feature::MaxWaits) && operations <= SMALL,
            Remedy::GatherChains => shop.uses(Feature::MaxWaits),
            Remedy::GatherChainsInSmallLoads => shop.uses(Feature::MaxWaits) && shop.uses(Feature::Batches),
            Remedy::FeedPins => shop.uses(Feature::TimedPins),
            Remedy::GatherRoutes => true,
        }
    }

    fn apply(self, shop: &Tables, layout: &Layout, order: &[Turn]) -> Vec<Turn> {
        let keeps_loads = matches!(self, Remedy::LookAhead | Remedy::GatherChains);
        let freed = |turn: Turn| {
            if keeps_loads {
                planned(turn)
            } else {
                turn.with_manner(Manner { reactive: false, joining: Joining::IfThere })
            }
        };
        let mut turns: Vec<(Turn, StepId)> = order.iter().copied().map(freed).zip(steps_of(layout, order)).collect();
        if matches!(self, Remedy::FeedPins | Remedy::GatherRoutes) {
            turns.sort_by_key(|&(_, step)| shop.terms(step).feeds_pin_at.unwrap_or(Time::NEVER));
        }
        let mut waiting: Table<SublotId, Vec<Turn>> = Table::filled(Vec::new(), layout.sublots.len());
        let mut gathered = Vec::with_capacity(order.len());
        for (turn, step) in turns {
            let sublot = SublotId::new(turn.sublot());
            let next = Some(step.plus(1)).filter(|&next| next < layout.sublots[sublot].steps.end);
            let waits_for_next = next.is_some_and(|next| match self {
                Remedy::LookAhead => false,
                Remedy::GatherRoutes => shop.terms(step).feeds_pin_at == shop.terms(next).feeds_pin_at,
                _ => shop.terms(next).max_wait_before.is_some(),
            });
            waiting[sublot].push(turn);
            if !waits_for_next {
                gathered.append(&mut waiting[sublot]);
            }
        }
        gathered
    }
}

/// Leaves the simulator after the replay of the first remedy that keeps every limit, or else of whichever
/// order breaks the fewest. `faults` are those of the order itself, `None` for a deadlock. Returns false
/// if all end in a deadlock.
pub(crate) fn mend(simulator: &mut Simulator, order: &[Turn], faults: Option<usize>) -> bool {
    const REMEDIES: [Remedy; 5] = [
        Remedy::LookAhead,
        Remedy::GatherChains,
        Remedy::GatherChainsInSmallLoads,
        Remedy::FeedPins,
        Remedy::GatherRoutes,
    ];
    let shop = simulator.shop().clone();
    let mut best = faults.map(|faults| (faults, order.to_vec()));
    for remedy in REMEDIES.into_iter().filter(|remedy| remedy.suits(&shop, order.len())) {
        let mended = remedy.apply(shop.tables(), simulator.layout(), order);
        let Ok(score) = simulator.evaluate(&mended, Objective::Makespan) else { continue };
        if score.is_feasible() {
            return true;
        } else if best.as_ref().is_none_or(|&(fewest, _)| score.faults() < fewest) {
            best = Some((score.faults(), mended));
        }
    }
    best.is_some_and(|(_, order)| simulator.replay(&order).is_ok())
}

/// Dispatches by an order: each idle machine takes whichever of its waiting operations stands first in it.
pub(crate) struct ByOrder {
    /// For each sublot, the positions of its turns.
    positions: Table<SublotId, Vec<u32>>,
}

impl ByOrder {
    pub fn new(layout: &Layout, order: &[Turn]) -> ByOrder {
        let mut positions: Table<SublotId, Vec<u32>> = Table::filled(Vec::new(), layout.sublots.len());
        for (turn, position) in order.iter().zip(0..) {
            positions[SublotId::new(turn.sublot())].push(position);
        }
        ByOrder { positions }
    }
}

impl Rule for ByOrder {
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        let positions = &self.positions[SublotId::new(candidate.turn().sublot())];
        Priority::least(positions[positions.len() - candidate.steps_left() as usize])
    }

    fn ranking(&self, _: &Shop) -> Ranking {
        Ranking::Fixed
    }
}
