//! The benchmark files of the literature: rows of numbers under a header, with any title above.

mod assembly;
mod flexible;
mod flow_shop;
mod job_shop;
mod numbers;
mod write;

use lotstream_engine::Shop;
use lotstream_engine::spec::{MachineSpec, PartSpec, ProductSpec, ShopSpec};

use crate::Format;
use crate::error::Flaw;
use numbers::{Listing, Row};
pub(crate) use write::write;

/// The layout of a text that has a header of numbers.
pub(crate) fn detect(text: &str, by_suffix: Option<Format>) -> Result<Option<Format>, Flaw> {
    if job_shop::is_taillard(text) {
        return Ok(Some(Format::Taillard));
    }
    let Some(listing) = Listing::find(text) else { return Ok(None) };
    if flow_shop::is_flow_shop(&listing) {
        return Ok(Some(Format::Taillard));
    }
    let header: Vec<&str> = listing.header.words().take(4).collect();
    let first_rows = || listing.rows().take(50);
    let starts_with_arcs = first_rows().next().is_some_and(|row| row.words().nth(3).is_none());
    if header.len() == 3 && (header[1] == "0" || starts_with_arcs) {
        return Ok(Some(Format::Assembly));
    }
    let machines = header[1].parse().unwrap_or(0);
    let share = |fits: &dyn Fn(Row<'_>) -> bool| first_rows().filter(|&row| fits(row)).count();
    let (as_job_shop, as_flexible) = (share(&|row| job_shop::fits(row, machines)), share(&flexible::fits));
    if as_flexible > as_job_shop
        || as_flexible == as_job_shop && (header.len() == 3 || by_suffix == Some(Format::Flexible))
    {
        Ok(Some(Format::Flexible))
    } else if as_flexible == as_job_shop && as_flexible > 0 && as_flexible == first_rows().count() {
        // With many machines and short times, any number passes for a machine. But the counts of a flexible
        // shop do not add up by chance in many long lines, and few job shops revisit a machine in every job.
        let numbers: usize = first_rows().map(|row| row.words().count()).sum();
        if as_flexible >= 3 && numbers >= 50 && first_rows().all(job_shop::revisits) {
            return Ok(Some(Format::Flexible));
        }
        Err(Flaw::new(
            "",
            "the file reads both as a job shop and as a flexible job shop",
            "say which with --from jsp or --from fjs",
        ))
    } else {
        Ok(Some(Format::JobShop))
    }
}

pub(crate) fn read(name: &str, text: &str, format: Format) -> Result<Shop, Vec<Flaw>> {
    let listing = Listing::find(text).ok_or_else(|| {
        Flaw::new(
            "",
            "the file has no header of numbers",
            "begin it with the numbers of jobs and machines, or name its format with --from",
        )
    })?;
    let (machines, parts) = match format {
        Format::Taillard if !job_shop::is_taillard(text) && flow_shop::is_flow_shop(&listing) => {
            flow_shop::read(&listing)?
        }
        Format::Taillard => job_shop::read_taillard(&listing)?,
        Format::Flexible => flexible::read(&listing)?,
        Format::Assembly => assembly::read(&listing)?,
        _ => job_shop::read(&listing)?,
    };
    let machines = machines.numbers()?.map(|number| MachineSpec::new(format!("M{number}"))).collect();
    let products = parts
        .into_iter()
        .zip(1..)
        .map(|(part, number): (PartSpec, u32)| ProductSpec::new(format!("J{number}"), vec![part]))
        .collect();
    Shop::new(ShopSpec::new(name, machines, products)).map_err(|error| {
        error
            .problems()
            .iter()
            .map(|problem| Flaw::new(problem.place().to_string(), problem.cause(), problem.remedy()))
            .collect()
    })
}
