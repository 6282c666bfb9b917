//! What a study consists of.

use std::path::PathBuf;

use lotstream_report::internal::{RunRecord, StudyReport};

use crate::cli::methods::{Method, Settings};
use crate::{Budget, Lots, NamedFormula, Objective, Registry, Scenario};

/// A method, or a plain dispatch rule by its name or formula.
pub(super) enum Contestant {
    Method(Method),
    Rule(String),
}

impl Contestant {
    pub fn name(&self) -> &str {
        match self {
            Contestant::Method(method) => method.name(),
            Contestant::Rule(rule) => rule,
        }
    }
}

pub(crate) struct Study {
    pub name: String,
    pub objective: Objective,
    /// The study's file, and those of its scenarios.
    pub inputs: Vec<PathBuf>,
    /// Each with the rules that it and the study name.
    pub(super) scenarios: Vec<(Scenario, Registry)>,
    pub(super) formulas: Vec<NamedFormula>,
    pub(super) contestants: Vec<Contestant>,
    pub(super) lots: Vec<Lots>,
    pub(super) seeds: Vec<u64>,
    pub(super) budget: Budget,
    pub(super) settings: Settings,
    pub(super) hybrid_rule: Option<String>,
}

impl Study {
    pub fn run_count(&self) -> usize {
        [self.contestants.len(), self.lots.len(), self.seeds.len()]
            .into_iter()
            .fold(self.scenarios.len(), usize::saturating_mul)
    }

    /// In each scenario, every two contestants are tested on the same lots, and every two lot strategies
    /// under the same contestant.
    pub fn test_count(&self) -> u64 {
        if self.seeds.len() < 2 {
            return 0;
        }
        let pairs = |count: u64| count * count.saturating_sub(1) / 2;
        let contestants = self.contestants.len() as u64;
        let lots = self.lots.len() as u64;
        self.scenarios.len() as u64 * (lots * pairs(contestants) + contestants * pairs(lots))
    }

    /// The report on all its runs.
    pub fn report(&self, runs: Vec<RunRecord>) -> StudyReport {
        let rules = self.contestants.iter().filter(|contestant| matches!(contestant, Contestant::Rule(_)));
        let with_chance = self.scenarios.iter().map(|(scenario, _)| &scenario.shop).filter(|shop| shop.has_chance());
        StudyReport {
            name: self.name.clone(),
            objective: self.objective.to_string(),
            runs,
            rules: rules.map(|rule| rule.name().to_owned()).collect(),
            scenarios_with_chance: with_chance.map(|shop| shop.name().to_owned()).collect(),
        }
    }

    /// Everything that decides the results, so that a changed study is known by its digest.
    /// Stored runs depend on this text staying as it is: add lines only for settings that are used.
    pub(super) fn description(&self) -> String {
        let all = self.settings.resolved();
        let formula = |named: &NamedFormula| (named.name.clone(), named.formula.clone(), named.tie_breaks.clone());
        let rates = [all.genetics.crossover, all.genetics.mutation, all.genetics.generation_gap];
        let terms = serde_json::json!([
            self.objective.name(),
            self.contestants.iter().map(Contestant::name).collect::<Vec<_>>(),
            self.lots.iter().map(|lots| lots.name()).collect::<Vec<_>>(),
            self.seeds,
            [
                self.budget.iterations,
                self.budget.evaluations,
                self.budget.time_limit.map(|limit| limit.as_micros() as u64)
            ],
            [all.genetics.population as u64, all.inner_population as u64, all.inner_generations],
            rates.map(|rate| rate.to_string()),
            self.hybrid_rule,
            self.formulas.iter().map(formula).collect::<Vec<_>>(),
        ]);
        self.scenarios.iter().fold(terms.to_string(), |text, (scenario, _)| text + &scenario.to_ron())
    }
}
