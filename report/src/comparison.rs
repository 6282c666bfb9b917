//! Rules, splits and saved plans side by side, over replications.

use std::collections::BTreeMap;

use lotstream_engine::{Metric, Schedule, Shop};
use lotstream_scenarios::WriteError;
use lotstream_scenarios::internal::{Entry, Export, delimited, workbook};
use serde::Serialize;

use crate::chart::{Rank, rankings};
use crate::json::{FORMAT, Number, to_json};
use crate::page::{Page, Table};
use crate::statistics::{Estimate, SIGNIFICANCE, holm, paired, quantile};
use crate::words::{count, metric_title, percent, rounded};

/// What is kept of one replication.
#[derive(Clone, Debug)]
pub struct Trial {
    metrics: Vec<f64>,
    /// For each product, the share of its jobs that were on time.
    on_time: Vec<f64>,
}

impl Trial {
    /// The shares on time are worked out only if asked for, as a shop may have very many products.
    pub fn new(schedule: &Schedule, by_product: bool) -> Trial {
        let share = |product: &lotstream_engine::Product| {
            let counted = || schedule.jobs()[product.jobs()].iter().filter(|job| !job.warmup);
            counted().filter(|job| job.due.is_none_or(|due| job.completed <= due)).count() as f64
                / counted().count() as f64
        };
        let products = schedule.shop().products().iter().filter(|_| by_product);
        Trial {
            metrics: Metric::ALL.iter().map(|&metric| schedule.metric(metric)).collect(),
            on_time: products.map(share).collect(),
        }
    }
}

/// One rule with one split, or a plan.
#[derive(Clone, Debug)]
pub struct Contender {
    /// The rule's name or formula.
    pub rule: String,
    /// The split's name.
    pub split: String,
    /// One for each replication, in order, so that they pair up.
    pub trials: Vec<Trial>,
}

impl Contender {
    fn values(&self, metric: Metric) -> Vec<f64> {
        self.trials.iter().map(|trial| trial.metrics[column(metric)]).collect()
    }

    fn on_time(&self, product: usize) -> f64 {
        self.trials.iter().map(|trial| trial.on_time[product]).sum::<f64>() / self.trials.len() as f64
    }
}

fn column(metric: Metric) -> usize {
    Metric::ALL.iter().position(|&known| known == metric).unwrap_or(0)
}

struct Row {
    contender: Contender,
    /// For each metric: its estimate, and whether that is the best or cannot be told from it.
    metrics: Vec<(Estimate, bool)>,
}

struct Group {
    shop: Shop,
    /// The best first.
    rows: Vec<Row>,
    /// The makespan that the plan promised, if a plan is among the rows.
    promised: Option<f64>,
}

/// The result of `compare` and `replay`.
pub struct Comparison {
    by: Metric,
    seed: u64,
    replications: usize,
    groups: Vec<Group>,
    warnings: Vec<String>,
}

const SPREAD: [(&str, f64); 5] = [("min", 0.0), ("p05", 0.05), ("p50", 0.5), ("p95", 0.95), ("max", 1.0)];

/// Who leads in one metric: the best mean, and those whose paired differences from it could be chance.
fn judge(contenders: &[Contender], metric: Metric) -> Vec<(Estimate, bool)> {
    let values: Vec<Vec<f64>> = contenders.iter().map(|contender| contender.values(metric)).collect();
    let estimates: Vec<Estimate> = values.iter().map(|values| Estimate::of(values)).collect();
    let best = (0..values.len()).min_by(|&a, &b| estimates[a].mean.total_cmp(&estimates[b].mean)).unwrap_or(0);
    let others = values.iter().enumerate().filter(|&(index, _)| index != best);
    let mut corrected = holm(&others.map(|(_, other)| paired(other, &values[best]).1).collect::<Vec<_>>());
    corrected.insert(best, 1.0);
    let leads = |(&estimate, p): (&Estimate, f64)| {
        (estimate, estimate.mean == estimates[best].mean || values[best].len() > 1 && p >= SIGNIFICANCE)
    };
    estimates.iter().zip(corrected).map(leads).collect()
}

impl Comparison {
    /// With no scenario yet.
    pub fn new(by: Metric, seed: u64, replications: usize) -> Comparison {
        Comparison { by, seed, replications, groups: Vec::new(), warnings: Vec::new() }
    }

    /// Adds one scenario's contenders, of which there must be at least one.
    pub fn add(&mut self, shop: &Shop, contenders: Vec<Contender>, promised: Option<f64>) {
        let verdicts: Vec<_> = Metric::ALL.iter().map(|&metric| judge(&contenders, metric)).collect();
        let row =
            |(index, contender)| Row { contender, metrics: verdicts.iter().map(|verdicts| verdicts[index]).collect() };
        let mut rows: Vec<Row> = contenders.into_iter().enumerate().map(row).collect();
        let key = |row: &Row| {
            [column(self.by)]
                .into_iter()
                .chain(0..Metric::ALL.len())
                .map(|metric| row.metrics[metric].0.mean)
                .collect::<Vec<_>>()
        };
        rows.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
        self.groups.push(Group { shop: shop.clone(), rows, promised });
    }

    /// Adds a warning to the page and the JSON.
    pub fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    fn ranks(&self, group: &Group) -> (String, Vec<Rank>) {
        let rank = |row: &Row| {
            let (estimate, leads) = row.metrics[column(self.by)];
            Rank { name: group.name(row), estimate, leads }
        };
        (group.shop.name().to_owned(), group.rows.iter().map(rank).collect())
    }

    fn measure(&self) -> String {
        metric_title(self.by)
            + if self.replications > 1 {
                ": mean and 95% interval; filled if it cannot be told from the best"
            } else {
                ""
            }
    }

    /// The ranking as a picture.
    pub fn to_svg(&self) -> String {
        rankings(&self.measure(), &self.groups.iter().map(|group| self.ranks(group)).collect::<Vec<_>>())
    }

    /// For the terminal or HTML. The terminal gets its warnings before the runs, so they are optional here.
    pub fn page(&self, with_warnings: bool) -> Page {
        let mut page = Page::new(&format!("Ranked by {}", metric_title(self.by)));
        match self.replications {
            1 => page.text("One run each. * marks the best in its column."),
            many => page.text(&format!(
                "Means ± 95% intervals over {} with common random numbers, seed {}. * marks the best in its column, and those that cannot be told apart from it (paired t-tests, Holm's correction, 5%).",
                count(many, "replication"),
                self.seed
            )),
        };
        for warning in self.warnings.iter().filter(|_| with_warnings) {
            page.text(&format!("Warning: {warning}"));
        }
        for group in &self.groups {
            page.heading(group.shop.name()).table(self.ranking(group));
            if self.replications > 1 && group.rows.len() > 1 {
                let tied: Vec<String> = group.rows[1..]
                    .iter()
                    .filter(|row| row.metrics[column(self.by)].1)
                    .map(|row| group.name(row))
                    .collect();
                let rivals = if tied.is_empty() {
                    "It beats all the others".to_owned()
                } else {
                    format!("These cannot be told apart from it: {}", tied.join(", "))
                };
                page.text(&format!("The best is {}. {rivals}.", group.name(&group.rows[0])));
            }
            page.picture(rankings(&self.measure(), &[self.ranks(group)]));
            if let Some(promised) = group.promised {
                group.robustness(&mut page, promised);
            }
        }
        page
    }

    fn ranking(&self, group: &Group) -> Table {
        let has_splits = group.has_splits();
        let cells = |(rank, row): (usize, &Row)| {
            let metric = |(metric, (estimate, leads)): (usize, &(Estimate, bool))| {
                let says_something = Metric::ALL[metric] != Metric::Late
                    || self.by == Metric::Late
                    || group.rows.iter().any(|row| row.metrics[metric].0.mean != 0.0);
                if says_something {
                    format!("{}{}", if *leads { "* " } else { "" }, estimate.show())
                } else {
                    String::new()
                }
            };
            let names = [
                (rank + 1).to_string(),
                row.contender.rule.clone(),
                if has_splits { row.contender.split.clone() } else { String::new() },
            ];
            names.into_iter().chain(row.metrics.iter().enumerate().map(metric)).collect()
        };
        let metrics = Metric::ALL.iter().map(|&metric| format!(">{}", metric_title(metric)));
        let headers: Vec<String> = [">#", "rule", "split"].map(str::to_owned).into_iter().chain(metrics).collect();
        Table::new(&headers, group.rows.iter().enumerate().map(cells)).pruned()
    }

    /// The JSON result.
    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct Figure {
            mean: Number,
            low: Number,
            high: Number,
            tied_with_best: bool,
        }
        #[derive(Serialize)]
        struct OnTime<'a> {
            product: &'a str,
            chance: Number,
        }
        #[derive(Serialize)]
        struct Line<'a> {
            scenario: &'a str,
            rule: &'a str,
            split: &'a str,
            rank: usize,
            metrics: BTreeMap<&'static str, Figure>,
            #[serde(skip_serializing_if = "Option::is_none")]
            makespan_spread: Option<BTreeMap<&'static str, Number>>,
            #[serde(skip_serializing_if = "Option::is_none")]
            on_time: Option<Vec<OnTime<'a>>>,
        }
        #[derive(Serialize)]
        struct Document<'a> {
            format: u32,
            ranked_by: &'static str,
            seed: u64,
            replications: usize,
            warnings: &'a [String],
            results: Vec<Line<'a>>,
        }
        let figure = |&(Estimate { mean, low, high }, tied_with_best): &(Estimate, bool)| Figure {
            mean: Number(mean),
            low: Number(low),
            high: Number(high),
            tied_with_best,
        };
        let results = self.rows().map(|(group, rank, Row { contender, metrics })| Line {
            scenario: group.shop.name(),
            rule: &contender.rule,
            split: &contender.split,
            rank,
            metrics: Metric::ALL.iter().map(|metric| metric.name()).zip(metrics.iter().map(figure)).collect(),
            makespan_spread: group.promised.map(|_| {
                SPREAD.map(|(name, share)| (name, Number(quantile(&contender.values(Metric::Makespan), share)))).into()
            }),
            on_time: group.promised.map(|_| {
                group
                    .due_products()
                    .map(|(index, product)| OnTime { product, chance: Number(contender.on_time(index)) })
                    .collect()
            }),
        });
        let Comparison { by, seed, replications, warnings, .. } = self;
        to_json(&Document {
            format: FORMAT,
            ranked_by: by.name(),
            seed: *seed,
            replications: *replications,
            warnings,
            results: results.collect(),
        })
    }

    fn rows(&self) -> impl Iterator<Item = (&Group, usize, &Row)> {
        self.groups.iter().flat_map(|group| group.rows.iter().zip(1..).map(move |(row, rank)| (group, rank, row)))
    }

    fn tidy(&self) -> Export {
        let lines = self.rows().flat_map(|(group, rank, row)| {
            Metric::ALL.iter().zip(&row.metrics).map(move |(metric, (estimate, leads))| {
                let names = [group.shop.name(), &row.contender.rule, &row.contender.split].map(Entry::from);
                let figures = [estimate.mean, estimate.low, estimate.high].map(Entry::from);
                [
                    &names[..],
                    &[rank.into(), metric.name().into()],
                    &figures,
                    &[if *leads { "yes" } else { "no" }.into()],
                ]
                .concat()
            })
        });
        let columns = vec!["scenario", "rule", "split", "rank", "metric", "mean", "low", "high", "tied_with_best"];
        Export { name: "Comparison".to_owned(), columns, rows: lines.collect() }
    }

    /// One row for each contender and metric.
    pub fn to_delimited(&self, separator: u8) -> Vec<u8> {
        let table = self.tidy();
        delimited(&table.columns, table.rows, separator)
    }

    /// The same as a workbook.
    pub fn to_xlsx(&self) -> Result<Vec<u8>, WriteError> {
        workbook(&[self.tidy()])
    }
}

impl Group {
    fn has_splits(&self) -> bool {
        self.rows.iter().any(|row| row.contender.split != self.rows[0].contender.split)
    }

    fn name(&self, Row { contender, .. }: &Row) -> String {
        if self.has_splits() { format!("{} {}", contender.rule, contender.split) } else { contender.rule.clone() }
    }

    fn due_products(&self) -> impl Iterator<Item = (usize, &str)> {
        self.shop
            .spec()
            .products
            .iter()
            .enumerate()
            .filter(|(_, product)| product.due.is_some())
            .map(|(index, product)| (index, product.name.as_str()))
    }

    fn robustness(&self, page: &mut Page, promised: f64) {
        let spread = |row: &Row| {
            let makespans = row.contender.values(Metric::Makespan);
            [self.name(row)].into_iter().chain(SPREAD.map(|(_, share)| rounded(quantile(&makespans, share)))).collect()
        };
        page.heading(&format!("Spread of the makespan; the plan promised {}", crate::words::number(promised, 6)));
        page.table(Table::new(&["rule", ">least", ">5%", ">median", ">95%", ">most"], self.rows.iter().map(spread)));
        if self.shop.has_due_dates() {
            let headers: Vec<String> = ["product".to_owned()]
                .into_iter()
                .chain(self.rows.iter().map(|row| format!(">{}", self.name(row))))
                .collect();
            let chance = |row: &Row, product: usize| {
                Some(row.contender.on_time(product))
                    .filter(|share| share.is_finite())
                    .map_or("warm-up".to_owned(), percent)
            };
            let chances = |(product, name): (usize, &str)| {
                [name.to_owned()].into_iter().chain(self.rows.iter().map(|row| chance(row, product))).collect()
            };
            page.heading("Chance of being on time").table(Table::new(&headers, self.due_products().map(chances)));
        }
    }
}
