//! Which unit each running lot is on, and what each unit is set up for.

use rustc_hash::FxHashMap;

use super::portion::{Commitment, SetUp, Standing};
use super::reports::{Report, Seats};
use crate::model::outline::Outline;
use crate::model::review::Review;
use crate::model::time::Time;

pub fn assign(
    review: &mut Review<'_>,
    outline: &Outline<'_>,
    reports: &[Report<'_>],
    standing: &mut Standing,
) -> Seats {
    let mut on_units: Vec<&Report<'_>> =
        reports.iter().filter(|report| report.spec.running > 0 || report.spec.set_up).collect();
    // Those that name their unit choose first, and what runs comes before what only stands set up.
    on_units.sort_by_key(|report| (report.spec.unit.is_none(), report.spec.running == 0, report.row));
    let mut holders: FxHashMap<(usize, usize), &Report<'_>> = FxHashMap::default();
    let mut seats = Seats::default();
    for report in on_units {
        let Some(choice) = choice_of(review, outline, report) else { continue };
        let step = &outline.parts[report.step.part].spec.route[report.step.position];
        let machine = outline.machines[step.choices[choice].machine.as_str()];
        let spec = &outline.spec.machines[machine];
        let shares_with = |holder: &Report<'_>| {
            let may_both_be_there = spec.capacity.is_some() || holder.spec.running == 0 || report.spec.running == 0;
            may_both_be_there && share_a_setup(outline, holder, report)
        };
        let units = || 0..spec.count as usize;
        let free = || units().find(|&unit| !holders.contains_key(&(machine, unit)));
        let shared = || units().find(|&unit| shares_with(holders[&(machine, unit)]));
        let unit = report
            .spec
            .unit
            .map_or_else(|| free().or_else(shared).unwrap_or(0), |unit| (unit as usize).wrapping_sub(1));
        if !units().contains(&unit) {
            let cause = format!("`{}` has no unit {}", spec.name, unit.wrapping_add(1));
            review.report(report.place().field("unit"), cause, format!("count its units from 1 to {}", spec.count));
            continue;
        }
        let holder = holders.entry((machine, unit)).or_insert(report);
        if holder.row != report.row && !shares_with(holder) {
            let (one, other) = (outline.name(holder.step.part), outline.name(report.step.part));
            let cause = format!("{one} and {other} are both reported on unit {} of `{}`", unit + 1, spec.name);
            for report in [*holder, report] {
                review.report(
                    report.place(),
                    &cause,
                    "report the one that has ended as `done`, or name its `machine` and `unit`",
                );
            }
            continue;
        }
        standing.set_up.push(SetUp { machine, unit, step: report.step });
        if report.spec.running > 0 {
            let whole_run = step.choices[choice]
                .per_unit
                .ticks()
                .saturating_mul(report.spec.running.into())
                .saturating_add(step.per_sublot.ticks());
            let left = report.spec.left.unwrap_or(Time::from_ticks(whole_run));
            seats.insert(report.row, Commitment { choice, unit, rank: report.row, left: Some(left), joins_load: true });
        }
    }
    seats
}

fn choice_of(review: &mut Review<'_>, outline: &Outline<'_>, report: &Report<'_>) -> Option<usize> {
    let choices = outline.parts[report.step.part].spec.route[report.step.position].choices.len();
    match &report.spec.machine {
        Some(machine) => outline.choice(review, &report.place(), report.step, machine),
        None if choices == 1 => Some(0),
        None => {
            let cause = format!(
                "{choices} machines can do step {} of {}, and the row names none",
                report.spec.step,
                outline.name(report.step.part)
            );
            review.report(report.place(), cause, "add the `machine` that it is on");
            None
        }
    }
}

fn share_a_setup(outline: &Outline<'_>, one: &Report<'_>, other: &Report<'_>) -> bool {
    let part = |report: &Report<'_>| outline.parts[report.step.part].spec;
    let family = |report: &Report<'_>| &part(report).route[report.step.position].family;
    let is_same_item = part(one).item.is_some() && part(one).item == part(other).item;
    let is_same_step = one.step.position == other.step.position && (one.step.part == other.step.part || is_same_item);
    family(one) == family(other) && (family(one).is_some() || is_same_step)
}
