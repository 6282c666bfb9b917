//! Scenarios, and the rules that go with them.

use std::path::Path;
use std::sync::Arc;

use clap::Args;

use super::context::Context;
use super::terminal::Console;
use crate::planning::failure::Failure;
pub(crate) use crate::planning::reading::check_formula;
use crate::planning::reading::{self, Reading};
use crate::planning::rules;
use crate::{NamedFormula, ReadError, Registry, Replan, Routing, Scenario};

impl Context {
    pub fn reading(&self) -> Result<Reading, ReadError> {
        let shared = &self.shared;
        Ok(Reading { format: shared.from, encoding: shared.encoding.clone(), mapping: shared.columns.mapping()? })
    }

    /// Reads a scenario, and passes on what the reader has to say.
    pub fn read(&self, path: &Path) -> Result<Scenario, ReadError> {
        self.carry_on(path, self.read_pending(path)?, &Replan::new())
    }

    /// The first half of that, which leaves the file's progress and pins out.
    pub fn read_pending(&self, path: &Path) -> Result<Scenario, ReadError> {
        reading::tell_notes(&Console::default(), path, self.reading()?.reader().read_pending(path), 0)
    }

    /// The second half.
    pub fn carry_on(&self, path: &Path, pending: Scenario, replan: &Replan) -> Result<Scenario, ReadError> {
        reading::carry_on(&Console::default(), path, pending, replan)
    }

    /// The registry, with a file's own formulas.
    pub fn rules_with<'a>(&self, formulas: impl IntoIterator<Item = &'a NamedFormula>) -> Result<Registry, Failure> {
        rules::with_formulas(&self.registry, formulas)
    }
}

#[derive(Args)]
pub(crate) struct RoutingOption {
    /// How a step with alternatives chooses its machine; `lotstream rules` lists the ways
    #[arg(long = "routing", id = "routing", value_name = "NAME", default_value = Registry::DEFAULT_ROUTING)]
    pub name: String,
}

impl RoutingOption {
    pub fn find(&self, context: &Context) -> Result<Arc<dyn Routing>, Failure> {
        Ok(context.registry.routing(&self.name)?)
    }
}
