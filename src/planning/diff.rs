//! What differs between two plans.

use std::path::Path;

use lotstream_report::internal::{Changes, Terminal, to_json};
use lotstream_scenarios::internal::Export;
use serde::Serialize;

use super::document::Document;
use super::failure::Failure;
use super::formats::{CHANGES_SUFFIXES, Versioned};
use super::reading::Content;
use crate::{SavedPlan, Shop, WriteError};

const TERMINAL_ROWS: usize = 40;

pub struct Difference {
    title: String,
    changes: Changes,
}

/// Of two JSON results.
pub fn diff(shop: &Shop, old: Content, new: Content) -> Result<Difference, Failure> {
    let old_name = old.name.clone();
    let new_name = new.name.clone();
    let old = plan_for(shop, old)?;
    let new = plan_for(shop, new)?;
    if new.now < old.now {
        let cause = format!("this plan begins before {old_name}");
        return Err(Failure::in_file(Path::new(&new_name), cause, "give the older plan first"));
    }
    let title = format!("{}: from {old_name} to {new_name}", shop.name());
    Ok(Difference { title, changes: Changes::between(shop, &old, &new) })
}

/// On the shop's clock.
fn plan_for(shop: &Shop, result: Content) -> Result<SavedPlan, Failure> {
    let file = result.name.clone();
    let plan = result.into_plan()?;
    let is_known = |name: &str| shop.machines().iter().any(|machine| machine.name() == name);
    if !plan.operations.is_empty() && !plan.operations.iter().any(|operation| is_known(&operation.machine)) {
        let cause = format!("this plan is of another shop, `{}`: it has no machine in common with this one", plan.name);
        return Err(Failure::in_file(Path::new(&file), cause, "give a result that was made for this scenario"));
    }
    Ok(plan.on_clock_of(shop).into_owned())
}

#[derive(Serialize)]
struct Fields<'a> {
    changes: &'a Changes,
}

impl Document for Difference {
    fn text(&self, terminal: Terminal) -> String {
        self.changes.page(&self.title, TERMINAL_ROWS).for_terminal(terminal)
    }

    fn json(&self) -> String {
        to_json(&Versioned::from(Fields { changes: &self.changes }))
    }

    fn suffixes(&self) -> &'static [&'static str] {
        CHANGES_SUFFIXES
    }

    fn file(&self, suffix: &str) -> Result<Vec<u8>, WriteError> {
        match suffix {
            "html" => Ok(self.changes.page(&self.title, usize::MAX).to_html().into_bytes()),
            "xlsx" => self.changes.to_xlsx(),
            _ => Ok(self.json().into_bytes()),
        }
    }

    fn tables(&self) -> Vec<Export> {
        self.changes.sheets()
    }
}
