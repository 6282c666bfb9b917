//! How much of a stretch of time a unit was closed, broken down, or able to work, and how much of the last it
//! stood still.

use lotstream_engine::{Operation, Schedule, Time, WaitReason};

use super::standstills::{Standstill, standstills};

/// A stretch of time in three parts that add up to it.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub closed: Time,
    pub broken: Time,
    pub working: Time,
}

/// One unit's standstills for one reason.
struct Series {
    reason: WaitReason,
    standstills: Vec<Standstill>,
    /// The working time in the first so many of them, from none to all. A long queue spans very many.
    totals: Vec<Time>,
}

pub(super) struct Hours<'a> {
    schedule: &'a Schedule,
    /// For each unit among those of all machines, in order of time.
    breakdowns: Vec<Vec<(Time, Time)>>,
    /// For each unit.
    standing: Vec<Vec<Series>>,
}

impl<'a> Hours<'a> {
    pub fn new(schedule: &'a Schedule) -> Hours<'a> {
        let mut breakdowns = Vec::new();
        for (index, machine) in schedule.shop().machines().iter().enumerate() {
            let of_unit = |unit| schedule.chance().map(|_| schedule.breakdowns(index, unit).collect());
            breakdowns.extend((0..machine.count()).map(|unit| of_unit(unit).unwrap_or_default()));
        }
        let mut hours = Hours { schedule, breakdowns, standing: Vec::new() };
        hours.standing = standstills(schedule).iter().map(|of_unit| hours.series_of(of_unit)).collect();
        hours
    }

    fn series_of(&self, standstills: &[Standstill]) -> Vec<Series> {
        let mut all: Vec<Series> = Vec::new();
        for &standstill in standstills {
            let Standstill { reason, to, .. } = standstill;
            let index = all.iter().position(|series| series.reason == reason).unwrap_or(all.len());
            if index == all.len() {
                all.push(Series { reason, standstills: Vec::new(), totals: vec![Time::ZERO] });
            }
            let series = &mut all[index];
            series.totals.push(series.totals[series.standstills.len()] + self.standing_until(&standstill, to));
            series.standstills.push(standstill);
        }
        all
    }

    fn standing_until(&self, standstill: &Standstill, until: Time) -> Time {
        self.stretch(&self.schedule.operations()[standstill.operation], standstill.from, until).working
    }

    fn standing_before(&self, series: &Series, time: Time) -> Time {
        let ended = series.standstills.partition_point(|standstill| standstill.to <= time);
        let current = series.standstills.get(ended).filter(|standstill| standstill.from < time);
        series.totals[ended] + current.map_or(Time::ZERO, |standstill| self.standing_until(standstill, time))
    }

    /// The working time of a stretch in which this operation's unit stood still, by reason.
    pub fn standing(&self, operation: &Operation, from: Time, to: Time) -> impl Iterator<Item = (WaitReason, Time)> {
        let within = move |series| self.standing_before(series, to.max(from)) - self.standing_before(series, from);
        self.standing[self.unit_of(operation)].iter().map(move |series| (series.reason, within(series)))
    }

    /// The same for all time, unit by unit.
    pub fn all_standing(&self) -> impl Iterator<Item = (WaitReason, Time)> {
        self.standing.iter().flatten().map(|series| (series.reason, series.totals[series.standstills.len()]))
    }

    /// How long this operation's unit set up or ran, in a stretch that lies within the operation.
    pub fn busy(&self, operation: &Operation, from: Time, to: Time) -> Time {
        self.stretch(operation, from, to).working - self.standing(operation, from, to).map(|(_, time)| time).sum()
    }

    pub fn unit_count(&self) -> usize {
        self.breakdowns.len()
    }

    /// An operation's unit among those of all machines.
    pub fn unit_of(&self, operation: &Operation) -> usize {
        self.schedule.shop().machines()[operation.machine()].units().start + operation.unit()
    }

    /// 0 if the stretch ends before it begins.
    pub fn open(&self, machine: usize, from: Time, to: Time) -> Time {
        let machine = &self.schedule.shop().machines()[machine];
        machine.open_before(to.max(from)) - machine.open_before(from)
    }

    /// On the unit of this operation.
    pub fn stretch(&self, operation: &Operation, from: Time, to: Time) -> Stretch {
        let machine = operation.machine();
        let breakdowns = &self.breakdowns[self.unit_of(operation)];
        let first = breakdowns.partition_point(|&(_, repaired)| repaired <= from);
        let within = breakdowns[first..].iter().take_while(|&&(failed, _)| failed < to);
        let broken = within.map(|&(failed, repaired)| self.open(machine, failed.max(from), repaired.min(to))).sum();
        let open = self.open(machine, from, to);
        Stretch { closed: to.max(from) - from - open, broken, working: open - broken }
    }
}
