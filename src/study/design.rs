//! What a study consists of.

use std::path::PathBuf;

use lotstream_report::internal::{RunRecord, StudyReport, WarmUp};

use super::sweep::{Sweep, combinations};
use crate::cli::methods::{Method, Settings};
use crate::{Budget, Lots, Metric, NamedFormula, Objective, Registry, Scenario};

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

/// One of a study's `scenarios`: a shop, or several of one kind.
pub(super) struct Subject {
    pub name: String,
    /// The seed that each shop was drawn with, if there are several.
    pub shop_seeds: Option<Vec<u64>>,
    /// By the sweeps' values, and then by shop.
    pub variants: Vec<Scenario>,
}

impl Subject {
    pub fn shop_count(&self) -> usize {
        self.shop_seeds.as_ref().map_or(1, Vec::len)
    }
}

pub(crate) struct Study {
    pub name: String,
    pub objective: Objective,
    /// The study's file, and those of its scenarios.
    pub inputs: Vec<PathBuf>,
    /// Each with the rules that it and the study name.
    pub(super) subjects: Vec<(Subject, Registry)>,
    pub(super) sweeps: Vec<Sweep>,
    pub(super) format: u32,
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
        self.variants().count().saturating_mul(self.runs_of_variant())
    }

    pub(super) fn runs_of_variant(&self) -> usize {
        (self.contestants.len() * self.lots.len()).saturating_mul(self.seeds.len())
    }

    fn variants(&self) -> impl Iterator<Item = &Scenario> {
        self.subjects.iter().flat_map(|(subject, _)| &subject.variants)
    }

    /// The metric that stands in for the objective, to leave out a warm-up. Optimizers cannot leave one out,
    /// so rules that are set against them do not either, and the stored runs of format 1 count it.
    pub(super) fn metric_after_warm_up(&self) -> Option<Metric> {
        let has_methods = self.contestants.iter().any(|contestant| matches!(contestant, Contestant::Method(_)));
        match self.objective {
            _ if self.format < 2 || has_methods => None,
            Objective::FlowTime => Some(Metric::MeanFlowTime),
            Objective::Tardiness => Some(Metric::Tardiness),
            Objective::Late => Some(Metric::Late),
            _ => None,
        }
    }

    fn warm_up(&self) -> WarmUp {
        if self.objective == Objective::Makespan || self.variants().all(|variant| variant.shop.spec().warmup == 0) {
            WarmUp::None
        } else if self.metric_after_warm_up().is_some() {
            WarmUp::LeftOut
        } else {
            WarmUp::Counted
        }
    }

    /// In each scenario, every two contestants are tested on the same lots, and every two lot strategies
    /// under the same contestant.
    pub fn test_count(&self) -> u64 {
        let has_pairs = |(subject, _): &&(Subject, Registry)| self.seeds.len() > 1 || subject.shop_count() > 1;
        let tested = self.subjects.iter().filter(has_pairs).count() * combinations(&self.sweeps).len();
        let pairs = |count: u64| count * count.saturating_sub(1) / 2;
        let contestants = self.contestants.len() as u64;
        let lots = self.lots.len() as u64;
        tested as u64 * (lots * pairs(contestants) + contestants * pairs(lots))
    }

    /// The report on all its runs.
    pub fn report(&self, runs: Vec<RunRecord>) -> StudyReport {
        let rules = self.contestants.iter().filter(|contestant| matches!(contestant, Contestant::Rule(_)));
        let with_chance = self
            .subjects
            .iter()
            .map(|(subject, _)| subject)
            .filter(|subject| subject.variants.iter().any(|variant| variant.shop.has_chance()));
        StudyReport {
            name: self.name.clone(),
            objective: self.objective.to_string(),
            runs,
            rules: rules.map(|rule| rule.name().to_owned()).collect(),
            scenarios_with_chance: with_chance.map(|subject| subject.name.clone()).collect(),
            sweeps: self.sweeps.iter().map(Sweep::for_report).collect(),
            warm_up: self.warm_up(),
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
        let mut text = self.variants().fold(terms.to_string(), |text, variant| text + &variant.to_ron());
        for sweep in &self.sweeps {
            let values: Vec<&str> = sweep.values.iter().map(|value| value.text.as_str()).collect();
            text += &serde_json::json!(["sweep", sweep.path, sweep.multiplies, values]).to_string();
        }
        // Runs carry the name of their scenario, which here is not always that of a shop.
        for (subject, _) in &self.subjects {
            if subject.shop_seeds.is_some() || !self.sweeps.is_empty() {
                text += &serde_json::json!(["shops", subject.name, subject.shop_seeds]).to_string();
            }
        }
        if self.warm_up() == WarmUp::LeftOut {
            text += "after the warm-up";
        }
        text
    }
}
