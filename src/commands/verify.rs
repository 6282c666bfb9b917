use std::path::PathBuf;

use clap::Args;

use crate::cli::Context;
use crate::cli::output::Outputs;
use crate::cli::replanning::Now;
use crate::planning::failure::Failure;

/// Check a schedule, ours or anyone's, against every constraint of its shop
#[derive(Args)]
#[command(after_help = "\
Exits with 1 if the schedule breaks a constraint. A result that has a `now` or `progress` is checked from there.

Examples:
  lotstream run shop.ron -o result.json
  lotstream verify shop.ron result.json")]
pub(crate) struct Verify {
    /// The scenario
    file: PathBuf,
    /// The schedule, as JSON
    result: PathBuf,
    #[command(flatten)]
    now: Now,
}

impl Verify {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let outputs = Outputs::prepare(context, &["json"], &[&self.file, &self.result])?;
        let verdict = self.now.verify(context, &self.file, &self.result)?;
        outputs.deliver_document(&verdict)?;
        if verdict.plan.is_ok() { Ok(()) } else { Err(Failure::Check) }
    }
}
