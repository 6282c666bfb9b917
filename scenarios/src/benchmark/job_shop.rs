//! Job shops, in the OR-Library's layout and in Taillard's.

use lotstream_engine::spec::{PartSpec, StepSpec};
use rustc_hash::FxHashSet;

use super::numbers::{Listing, Machines, Row, rows, within_limit};
use crate::error::Flaw;

pub(super) fn fits(row: Row<'_>, machines: i64) -> bool {
    let is_machine = |word: &str| word.parse::<i64>().is_ok_and(|machine| (-1..=machines).contains(&machine));
    row.words().count().is_multiple_of(2) && row.words().step_by(2).all(is_machine)
}

/// Whether a job, read as pairs of a machine and a time, would come back to a machine.
pub(super) fn revisits(row: Row<'_>) -> bool {
    let mut visited = FxHashSet::default();
    !row.words().step_by(2).all(|machine| visited.insert(machine))
}

pub(super) fn job(index: usize, route: Vec<StepSpec>) -> PartSpec {
    PartSpec::new(format!("J{}", index + 1), 1, route)
}

pub(super) fn read(listing: &Listing<'_>) -> Result<(Machines, Vec<PartSpec>), Flaw> {
    let mut header = listing.header.numbers();
    let (jobs, mut machines) = (header.whole("the number of jobs", 1)?, Machines::read(&mut header, 0)?);
    let length = |row: &Row<'_>| row.words().step_by(2).take_while(|&machine| machine != "-1").count();
    within_limit([jobs].into_iter())?;
    within_limit(listing.rows().take(jobs).map(|row| length(&row)))?;
    listing.expect(listing.rows(), jobs, "jobs")?;
    let read_job = |(index, row): (usize, Row<'_>)| {
        let (mut numbers, mut route) = (row.numbers(), Vec::with_capacity(length(&row)));
        while numbers.peek().is_some_and(|machine| machine != "-1") {
            route.push(StepSpec::among(vec![machines.choice(&mut numbers)?]));
        }
        while numbers.peek() == Some("-1") {
            numbers.word("")?;
        }
        numbers.end()?;
        if route.is_empty() {
            Err(row.flaw("this job has an empty route", "give it a machine and a time"))
        } else {
            Ok(job(index, route))
        }
    };
    let parts = listing.rows().take(jobs).enumerate().map(read_job).collect::<Result<_, _>>()?;
    Ok((machines, parts))
}

pub(super) fn is_taillard(text: &str) -> bool {
    rows(text, 0).take(200).any(|row| row.is_heading("Times"))
}

pub(super) fn read_taillard(listing: &Listing<'_>) -> Result<(Machines, Vec<PartSpec>), Flaw> {
    let mut header = listing.header.numbers();
    let (jobs, mut machines) = (header.whole("the number of jobs", 1)?, Machines::read(&mut header, 1)?);
    within_limit([jobs.saturating_mul(machines.count())].into_iter())?;
    let below = |heading: &'static str| {
        let mut rest = listing.rows().skip_while(move |row| !row.is_heading(heading));
        let missing = || {
            listing
                .header
                .flaw(format!("no line `{heading}` follows the header"), "add that block; the file may be cut off")
        };
        rest.next().map(|_| rest).ok_or_else(missing)
    };
    let (times, routes) = (below("Times")?.take_while(|row| !row.is_heading("Machines")), below("Machines")?);
    listing.expect(times.clone(), jobs, "rows of times")?;
    listing.expect(routes.clone(), jobs, "rows of machines")?;
    let read_job = |(index, (times, route)): (usize, (Row<'_>, Row<'_>))| {
        let (mut times, mut route) = (times.numbers(), route.numbers());
        let steps = (0..machines.count())
            .map(|_| Ok(StepSpec::new(machines.name(&mut route)?, 0, times.time()?)))
            .collect::<Result<_, Flaw>>()?;
        times.end().and(route.end()).map(|()| job(index, steps))
    };
    let parts = times.zip(routes).take(jobs).enumerate().map(read_job).collect::<Result<_, _>>()?;
    Ok((machines, parts))
}
