//! Work that is fixed before the search begins.

use lotstream_engine::internal::{Binding, Choice, LotId, PartId, Table, Tables, UnitId};
use lotstream_engine::{Run, Time};

use super::model::UnitState;

/// The running and frozen operations. No plan changes them, so the model begins where they end.
pub(super) struct Committed {
    /// Each one's lot, choice and unit.
    pub turns: Vec<(LotId, usize, usize)>,
    /// For each lot, how many of its steps are among them, and when it has got through those.
    pub lots: Table<LotId, (usize, Time)>,
    /// For those that hold resources or a load: where they run, what they are of, and when they end.
    pub holders: Vec<(Choice, PartId, Time)>,
    /// With wall times.
    pub units: Table<UnitId, UnitState>,
}

impl Committed {
    pub fn in_run(run: Run<'_>, shop: &Tables) -> Committed {
        let mut committed = Committed {
            turns: Vec::new(),
            holders: Vec::new(),
            lots: Table::filled((0, Time::ZERO), run.layout().lots.len()),
            units: shop.units.iter().map(|unit| UnitState { free: Time::ZERO, class: unit.set_up_for }).collect(),
        };
        for placement in run.placements().iter().filter(|placement| shop.terms(placement.step).binding != Binding::Free)
        {
            let step = &shop.steps[placement.step];
            let lot = run.layout().sublots[placement.sublot].lot;
            let (count, _) = committed.lots[lot];
            if !placement.joined {
                let choice = shop.choices_of(step)[usize::from(placement.choice)];
                committed.holders.push((choice, run.layout().lots[lot].part, placement.end));
            }
            committed.lots[lot] = (count + 1, placement.end + step.transfer.duration());
            committed.units[placement.unit] = UnitState { free: placement.freed, class: step.class };
            committed.turns.push((lot, placement.choice.into(), shop.units[placement.unit].number.into()));
        }
        committed
    }
}
