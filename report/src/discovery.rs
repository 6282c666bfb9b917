//! What an evolved formula is worth: its gain over the best other rule, on draws that it never saw.

use lotstream_engine::Metric;
use lotstream_optimizers::{Evolved, Stop, Tested, Unseen};
use serde::Serialize;

use crate::json::{FORMAT, Number, to_json};
use crate::page::{Page, Table, Terminal};
use crate::statistics::{Estimate, SIGNIFICANCE, Source, paired_p};
use crate::words::{count, metric_title, percent, rounded};

/// The share of the rival's value that a formula saves. It is negative for a loss.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gain {
    /// The mean over the draws of the test.
    pub mean: f64,
    /// The lower end of its 95% interval.
    pub low: f64,
    /// The upper end.
    pub high: f64,
    /// Whether the test shows a gain that luck does not explain.
    pub is_real: bool,
}

/// The report on an evolved formula.
#[derive(Clone, Debug)]
pub struct Discovery {
    evolved: Evolved,
    /// `None` if either rule met a deadlock.
    gain: Option<Gain>,
    is_real_loss: bool,
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

impl From<Evolved> for Discovery {
    fn from(evolved: Evolved) -> Discovery {
        let mut formula = Vec::new();
        let mut rival = Vec::new();
        for tested in &evolved.tests {
            // Over each shop's own mean, so that all shops count alike. A rival at 0 can only be lost to.
            let scale =
                [mean(&tested.rival), mean(&tested.formula)].into_iter().find(|&mean| mean > 0.0).unwrap_or(1.0);
            formula.extend(tested.formula.iter().map(|value| value / scale));
            rival.extend(tested.rival.iter().map(|value| value / scale));
        }
        let savings: Vec<f64> = rival.iter().zip(&formula).map(|(rival, formula)| rival - formula).collect();
        if !savings.iter().all(|saving| saving.is_finite()) {
            return Discovery { evolved, gain: None, is_real_loss: false };
        }
        let Estimate { mean, low, high } = Estimate::of(&savings);
        let differs = paired_p(&rival, &formula, Source::Draws) < SIGNIFICANCE;
        let gain = Gain { mean, low, high, is_real: differs && mean > 0.0 };
        Discovery { evolved, gain: Some(gain), is_real_loss: differs && mean < 0.0 }
    }
}

#[derive(Serialize)]
struct Interval {
    mean: Number,
    low: Number,
    high: Number,
}

#[derive(Serialize)]
struct TestLine<'a> {
    scenario: &'a str,
    draws: usize,
    formula: Number,
    rival: Number,
}

#[derive(Serialize)]
struct Document<'a> {
    format: u32,
    formula: &'a str,
    size: usize,
    by: &'static str,
    rival: &'a str,
    gain: Option<Interval>,
    real_gain: bool,
    verdict: String,
    tested_on: &'static str,
    tests: Vec<TestLine<'a>>,
    generations: u64,
    simulations: u64,
    seed: u64,
    interrupted: bool,
}

impl Discovery {
    /// The formula, and the values that the report rests on.
    pub fn evolved(&self) -> &Evolved {
        &self.evolved
    }

    /// `None` if the formula or its rival ended in a deadlock in the test.
    pub fn gain(&self) -> Option<Gain> {
        self.gain
    }

    fn metric(&self) -> String {
        match self.evolved.by {
            Metric::Late => "number of late products".to_owned(),
            other => metric_title(other),
        }
    }

    fn verdict(&self) -> String {
        let Evolved { rival, rivals_tried, tests, unseen, .. } = &self.evolved;
        let draws = tests.iter().map(|tested| tested.formula.len()).sum();
        let basis = match unseen {
            Unseen::Draws => count(draws, "fresh draw"),
            Unseen::Books => format!("{} that it never saw", count(draws, "order book")),
            _ => count(draws, "fresh variation"),
        };
        let best = format!("{rival}, the best of {}", count(*rivals_tried, "rule"));
        let Some(gain) = self.gain else {
            let who =
                if tests.iter().any(|tested| mean(&tested.formula).is_infinite()) { "the formula" } else { rival };
            return format!("No gain is shown: {who} ended in a deadlock on some of {basis}.");
        };
        let metric = self.metric();
        let interval = |from: f64, to: f64| format!("95% interval: {} to {}", percent(from), percent(to));
        if gain.is_real {
            let (share, interval) = (percent(gain.mean), interval(gain.low, gain.high));
            format!("On {basis}, its {metric} is {share} less than that of {best} ({interval}).")
        } else if self.is_real_loss {
            let (share, interval) = (percent(-gain.mean), interval(-gain.high, -gain.low));
            format!(
                "There is no real gain. On {basis}, its {metric} is {share} more than that of {best} ({interval}). Keep to {rival}."
            )
        } else if tests.iter().all(|tested| tested.formula == tested.rival) {
            format!("There is no real gain. On {basis}, its {metric} is the same as that of {best}.")
        } else {
            let (share, interval) = (percent(gain.mean), interval(gain.low, gain.high));
            format!(
                "There is no real gain. On {basis}, it cannot be told apart from {best} (a gain of {share}; {interval})."
            )
        }
    }

    /// For a terminal of so many columns. The first line is the formula alone.
    pub fn to_text(&self, columns: usize) -> String {
        let evolved = &self.evolved;
        let mut page = Page::new("");
        page.text(&self.verdict());
        if evolved.unseen == Unseen::Variations {
            page.text(
                "A variation is an order book that it trained on, with other run times and due times, so this says \
                 little about other books. From six books on, some are held back for the test.",
            );
        }
        let row = |tested: &Tested| {
            let shown =
                |values: &[f64]| if mean(values).is_finite() { rounded(mean(values)) } else { "deadlock".to_owned() };
            vec![tested.shop.clone(), tested.formula.len().to_string(), shown(&tested.rival), shown(&tested.formula)]
        };
        page.table(Table::new(
            &["scenario", ">draws", &format!(">{}", evolved.rival), ">formula"],
            evolved.tests.iter().map(row),
        ));
        page.text(&format!(
            "{} and {}{}. The formula has size {}, and `--rule` takes it in quotes.",
            count(evolved.generations as usize, "generation"),
            count(evolved.simulations as usize, "simulation"),
            if evolved.stop == Stop::Interrupted { ", until it was interrupted" } else { "" },
            evolved.size,
        ));
        let below = page.for_terminal(Terminal { columns, colour: false });
        format!("{}\n\n{}", evolved.formula, below.trim_start())
    }

    /// The JSON result.
    pub fn to_json(&self) -> String {
        let evolved = &self.evolved;
        let tests = evolved.tests.iter().map(|tested| TestLine {
            scenario: &tested.shop,
            draws: tested.formula.len(),
            formula: Number(mean(&tested.formula)),
            rival: Number(mean(&tested.rival)),
        });
        to_json(&Document {
            format: FORMAT,
            formula: &evolved.formula,
            size: evolved.size,
            by: evolved.by.name(),
            rival: &evolved.rival,
            gain: self.gain.map(|gain| Interval {
                mean: Number(gain.mean),
                low: Number(gain.low),
                high: Number(gain.high),
            }),
            real_gain: self.gain.is_some_and(|gain| gain.is_real),
            verdict: self.verdict(),
            tested_on: match evolved.unseen {
                Unseen::Draws => "draws",
                Unseen::Books => "books",
                _ => "variations",
            },
            tests: tests.collect(),
            generations: evolved.generations,
            simulations: evolved.simulations,
            seed: evolved.seed,
            interrupted: evolved.stop == Stop::Interrupted,
        })
    }
}
