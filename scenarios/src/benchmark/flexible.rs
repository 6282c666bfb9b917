//! Flexible job shops: each job's number of steps, then each step's machines and times.

use lotstream_engine::spec::{PartSpec, StepSpec};

use super::job_shop::job;
use super::numbers::{Listing, Machines, Numbers, Row, within_limit};
use crate::error::Flaw;

pub(super) fn fits(row: Row<'_>) -> bool {
    let mut words = row.words();
    let count = |words: &mut dyn Iterator<Item = &str>| {
        words.next()?.parse::<u32>().ok().filter(|&count| count > 0).map(|count| count as usize)
    };
    let Some(steps) = count(&mut words) else { return false };
    (0..steps).all(|_| count(&mut words).and_then(|choices| words.nth(2 * choices - 1)).is_some())
        && words.next().is_none()
}

pub(super) fn step(numbers: &mut Numbers<'_>, machines: &mut Machines) -> Result<StepSpec, Flaw> {
    let mut step = StepSpec::among(Vec::new());
    for _ in 0..numbers.whole("the number of machines for a step", 1)? {
        let choice = machines.choice(numbers)?;
        // Some published files list a machine twice for one step, and no schedule takes the slower.
        match step.choices.iter_mut().take(1000).find(|known| known.machine == choice.machine) {
            Some(known) => known.per_unit = known.per_unit.min(choice.per_unit),
            None => step.choices.push(choice),
        }
    }
    Ok(step)
}

pub(super) fn read(listing: &Listing<'_>) -> Result<(Machines, Vec<PartSpec>), Flaw> {
    let mut header = listing.header.numbers();
    let (jobs, mut machines) = (header.whole("the number of jobs", 1)?, Machines::read(&mut header, 1)?);
    within_limit([jobs].into_iter())?;
    within_limit(listing.rows().take(jobs).map(|row| row.numbers().whole("", 0).unwrap_or(0)))?;
    listing.expect(listing.rows(), jobs, "jobs")?;
    let read_job = |(index, row): (usize, Row<'_>)| {
        let mut numbers = row.numbers();
        let route = (0..numbers.whole("the number of steps", 1)?)
            .map(|_| step(&mut numbers, &mut machines))
            .collect::<Result<_, _>>()?;
        numbers.end().map(|()| job(index, route))
    };
    let parts = listing.rows().take(jobs).enumerate().map(read_job).collect::<Result<_, _>>()?;
    Ok((machines, parts))
}
