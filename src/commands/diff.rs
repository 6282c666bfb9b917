use std::path::{Path, PathBuf};

use clap::Args;
use lotstream_report::internal::{Changes, to_json};
use serde::Serialize;

use crate::cli::failure::Failure;
use crate::cli::output::{Outputs, Versioned};
use crate::cli::replanning::read_saved_plan;
use crate::cli::{Context, terminal};
use crate::{SavedPlan, Shop};

/// Show which orders and operations differ between two plans
#[derive(Args)]
#[command(after_help = "\
-o writes .html, .json and .xlsx, with every row.

Examples:
  lotstream run shop.ron --rule fifo -o old.json
  lotstream run shop.ron --rule spt -o new.json
  lotstream diff shop.ron old.json new.json")]
pub(crate) struct Diff {
    /// The scenario
    file: PathBuf,
    /// A JSON result
    old: PathBuf,
    /// A later one
    new: PathBuf,
}

#[derive(Serialize)]
struct Document<'a> {
    changes: &'a Changes,
}

const TERMINAL_ROWS: usize = 40;

impl Diff {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let outputs = Outputs::prepare(context, &["html", "json", "xlsx"], &[&self.file, &self.old, &self.new])?;
        let shop = context.read_pending(&self.file)?.shop;
        let old = plan_for(&shop, &self.old)?;
        let new = plan_for(&shop, &self.new)?;
        if new.now < old.now {
            let cause = format!("this plan begins before {}", self.old.display());
            return Err(Failure::in_file(&self.new, cause, "give the older plan first"));
        }
        let changes = Changes::between(&shop, &old, &new);
        let title = format!("{}: from {} to {}", shop.name(), self.old.display(), self.new.display());
        outputs.deliver(
            || changes.page(&title, TERMINAL_ROWS).for_terminal(terminal::screen()),
            || to_json(&Versioned::from(Document { changes: &changes })),
            |suffix| match suffix {
                "html" => Ok(changes.page(&title, usize::MAX).to_html().into_bytes()),
                _ => changes.to_xlsx(),
            },
        )
    }
}

/// On the shop's clock.
fn plan_for(shop: &Shop, path: &Path) -> Result<SavedPlan, Failure> {
    let plan = read_saved_plan(path)?;
    let is_known = |name: &str| shop.machines().iter().any(|machine| machine.name() == name);
    if !plan.operations.is_empty() && !plan.operations.iter().any(|operation| is_known(&operation.machine)) {
        let cause = format!("this plan is of another shop, `{}`: it has no machine in common with this one", plan.name);
        return Err(Failure::in_file(path, cause, "give a result that was made for this scenario"));
    }
    Ok(plan.on_clock_of(shop).into_owned())
}
