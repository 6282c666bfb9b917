//! Flow shops in Taillard's layout: one row for each machine, with the time of each job on it.

use lotstream_engine::spec::{PartSpec, StepSpec};

use super::job_shop::{self, job};
use super::numbers::{Listing, Machines, Row, within_limit};
use crate::error::Flaw;

fn is_heading(row: &Row<'_>) -> bool {
    row.is_heading("processing times")
}

/// Copies often lack the heading. They are then told by their shape, unless that is square, so that
/// the rows could be jobs, or they could be what is left of a job shop that was cut off.
pub(super) fn is_flow_shop(listing: &Listing<'_>) -> bool {
    let mut header = listing.header.words().map(|word| word.parse::<u32>().ok());
    let (Some(jobs), Some(machines)) = (header.next().flatten(), header.next().flatten()) else { return false };
    let is_row_of_times = |row: Row<'_>| row.words().count() == jobs as usize;
    let has_shape = jobs != machines
        && listing.rows().all(is_row_of_times)
        && listing.rows().count() == machines as usize
        && !listing.rows().any(|row| job_shop::fits(row, machines.into()) || super::flexible::fits(row));
    // A job shop may have the same heading over its times, and then has one over its machines too.
    let has_heading = listing.rows().next().is_some_and(|row| is_heading(&row))
        && listing.rows().nth(1).is_some_and(is_row_of_times)
        && !listing.rows().any(|row| row.is_heading("Machines"));
    has_heading || has_shape
}

pub(super) fn read(listing: &Listing<'_>) -> Result<(Machines, Vec<PartSpec>), Flaw> {
    let mut header = listing.header.numbers();
    let jobs = header.whole("the number of jobs", 1)?;
    let machines = Machines::read(&mut header, 1)?;
    within_limit([jobs.saturating_mul(machines.count())].into_iter())?;
    let rows = listing.rows().skip_while(is_heading);
    listing.expect(rows.clone(), machines.count(), "rows of times")?;
    let mut routes = vec![Vec::new(); jobs];
    for (row, machine) in rows.zip(1..=machines.count()) {
        let mut times = row.numbers();
        for route in &mut routes {
            route.push(StepSpec::new(format!("M{machine}"), 0, times.time()?));
        }
        times.end()?;
    }
    Ok((machines, routes.into_iter().enumerate().map(|(index, route)| job(index, route)).collect()))
}
