//! Scenarios, and the rules that go with them.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use clap::Args;

use super::context::Context;
use super::failure::Failure;
use super::terminal;
use crate::{Formula, NamedFormula, ReadError, Reader, Registry, Replan, Routing, Scenario, Shop, Split, Splits};

pub(crate) fn check_formula(formula: &str) -> Option<(Range<usize>, String, String)> {
    Formula::new(formula).err().map(|error| (error.span(), error.cause().to_owned(), error.remedy().to_owned()))
}

/// Shows the notes after the first so many.
fn tell_notes(path: &Path, scenario: Result<Scenario, ReadError>, told: usize) -> Result<Scenario, ReadError> {
    let notes = scenario.as_ref().map_or_else(ReadError::notes, |scenario| &scenario.notes);
    notes.iter().skip(told).for_each(|note| terminal::note(&format!("{}: {note}", path.display())));
    scenario
}

impl Context {
    /// Reads a scenario, and passes on what the reader has to say.
    pub fn read(&self, path: &Path) -> Result<Scenario, ReadError> {
        self.carry_on(path, self.read_pending(path)?, &Replan::new())
    }

    /// The first half of that, which leaves the file's progress and pins out.
    pub fn read_pending(&self, path: &Path) -> Result<Scenario, ReadError> {
        let reader = Reader::new().checking_formulas(check_formula).mapping(self.shared.columns.mapping()?);
        let reader = self.shared.from.into_iter().fold(reader, Reader::format);
        let scenario = self.shared.encoding.as_deref().into_iter().fold(reader, Reader::encoding).read_pending(path);
        tell_notes(path, scenario, 0)
    }

    /// The second half.
    pub fn carry_on(&self, path: &Path, pending: Scenario, replan: &Replan) -> Result<Scenario, ReadError> {
        let told = pending.notes.len();
        tell_notes(path, pending.carried_on(replan), told)
    }

    /// The registry, with a file's own formulas.
    pub fn rules_with<'a>(&self, formulas: impl IntoIterator<Item = &'a NamedFormula>) -> Result<Registry, Failure> {
        let mut registry = self.registry.clone();
        for named in formulas {
            let summary = [&named.formula]
                .into_iter()
                .chain(&named.tie_breaks)
                .map(String::as_str)
                .collect::<Vec<_>>()
                .join("; then ");
            registry.add(&named.name, &summary, Formula::with_tie_breaks(&named.formula, &named.tie_breaks)?);
        }
        Ok(registry)
    }
}

pub(crate) fn splits(shop: &Shop, split: Option<&Split>) -> Result<Splits, Failure> {
    Ok(split.map_or_else(|| Ok(Splits::given(shop)), |split| Splits::uniform(shop, split))?)
}

pub(crate) fn operation_count(shop: &Shop, splits: &Splits) -> u64 {
    shop.operation_count(splits.iter().map(<[u32]>::len))
}

/// A warning for each machine that the arrivals ask too much of.
pub(crate) fn overloads(shop: &Shop, splits: &Splits) -> Vec<String> {
    // Times are rounded to six decimals, so a load meant to be 100% may be a hair below it.
    let overloaded = shop.machines().iter().zip(shop.offered_load(splits)).filter(|&(_, load)| load >= 1.0 - 1e-6);
    let names: Vec<String> =
        overloaded.map(|(machine, load)| format!("{} ({:.0}%)", machine.name(), 100.0 * load)).collect();
    let warning = format!(
        "{}: the load is 100% or more on {}, so the queues keep growing and the means never settle",
        shop.name(),
        names.join(", ")
    );
    Vec::from_iter((!names.is_empty()).then_some(warning))
}

#[derive(Args)]
pub(crate) struct RoutingOption {
    /// How a step with alternatives chooses its machine; `lotstream rules` lists the ways
    #[arg(long, value_name = "NAME", default_value = Registry::DEFAULT_ROUTING)]
    routing: String,
}

impl RoutingOption {
    pub fn find(&self, context: &Context) -> Result<Arc<dyn Routing>, Failure> {
        Ok(context.registry.routing(&self.routing)?)
    }
}
