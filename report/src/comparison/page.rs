//! A comparison for people to read.

use lotstream_engine::Metric;

use super::contender::Contender;
use super::ranking::{Comparison, Figure, Group, Row};
use crate::chart::{Rank, rankings};
use crate::page::{Page, Table};
use crate::words::{count, metric_title, number, percent, rounded};

impl Comparison {
    fn ranks(&self, group: &Group) -> (String, Vec<Rank>) {
        let rank = |row: &Row| {
            let Figure { estimate, leads } = row.figure(self.by);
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
                "Means ± 95% intervals over {} with common random numbers, seed {}. * marks the best in its \
                 column, and those that cannot be told apart from it (paired t-tests, corrected for all pairs, \
                 at 5% in each column).",
                count(many, "replication"),
                self.seed
            )),
        };
        for warning in self.warnings.iter().filter(|_| with_warnings) {
            page.text(&format!("Warning: {warning}"));
        }
        for group in &self.groups {
            page.heading(group.shop.name());
            if !group.rows.is_empty() {
                self.add_ranking(&mut page, group);
            }
            if !group.deadlocked.is_empty() {
                page.heading("Not ranked, as they end in a deadlock").table(deadlocks(group));
            }
        }
        page
    }

    fn add_ranking(&self, page: &mut Page, group: &Group) {
        page.table(self.ranking(group));
        if self.replications > 1 && group.rows.len() > 1 {
            page.text(&self.verdict(group));
        }
        if let Some(caveat) = caveat(group) {
            page.text(&caveat);
        }
        page.picture(rankings(&self.measure(), &[self.ranks(group)]));
        if let Some(promised) = group.promised {
            page.heading(&format!("Spread of the makespan; the plan promised {}", number(promised, 6)));
            page.table(spread(group));
            if group.shop.has_due_dates() {
                page.heading("Chance of being on time").table(on_time(group));
            }
        }
    }

    fn verdict(&self, group: &Group) -> String {
        let best = group.name(&group.rows[0]);
        let rivals = group.rows[1..].iter().filter(|row| row.figure(self.by).leads);
        let tied: Vec<String> = rivals.map(|row| group.name(row)).collect();
        if tied.is_empty() {
            format!("The best is {best}. It beats all the others.")
        } else {
            format!("The best is {best}. These cannot be told apart from it: {}.", tied.join(", "))
        }
    }

    fn ranking(&self, group: &Group) -> Table {
        let has_splits = group.has_splits();
        let shows_late =
            self.by == Metric::Late || group.rows.iter().any(|row| row.figure(Metric::Late).estimate.mean != 0.0);
        let metrics: Vec<Metric> =
            Metric::ALL.iter().copied().filter(|&metric| metric != Metric::Late || shows_late).collect();
        let cells = |(row, rank): (&Row, usize)| {
            let split = if has_splits { row.contender.split.clone() } else { String::new() };
            let mut cells = vec![rank.to_string(), row.contender.rule.clone(), split];
            for &metric in &metrics {
                let Figure { estimate, leads } = row.figure(metric);
                cells.push(format!("{}{}", if leads { "* " } else { "" }, estimate.show()));
            }
            cells.push(if group.has_limits() { number(row.contender.broken_limits(), 3) } else { String::new() });
            cells
        };
        let mut headers = [">#", "rule", "split"].map(str::to_owned).to_vec();
        headers.extend(metrics.iter().map(|&metric| format!(">{}", metric_title(metric))));
        headers.push(">broken limits".to_owned());
        Table::new(&headers, group.rows.iter().zip(1..).map(cells)).pruned()
    }
}

/// For a ranking whose best breaks limits.
fn caveat(group: &Group) -> Option<String> {
    let keeps_limits = |row: &&Row| row.contender.broken_limits() == 0.0;
    let best = group.rows.first().filter(|best| !keeps_limits(best))?;
    let instead = match group.rows.iter().find(keeps_limits) {
        Some(row) => format!("The best that keeps them all is {}.", group.name(row)),
        None => "None of these keeps them all.".to_owned(),
    };
    Some(format!("{} breaks limits of the shop, which the ranking does not weigh. {instead}", group.name(best)))
}

fn deadlocks(group: &Group) -> Table {
    let cells = |contender: &Contender| {
        vec![
            group.name_of(contender),
            format!("{} of {}", contender.deadlocks().count(), contender.trials.len()),
            contender.deadlocks().next().unwrap_or_default().to_owned(),
        ]
    };
    Table::new(&["rule", ">runs", "the first"], group.deadlocked.iter().map(cells))
}

fn spread(group: &Group) -> Table {
    let cells = |row: &Row| {
        let mut cells = vec![group.name(row)];
        cells.extend(row.makespan_spread().map(|(_, makespan)| rounded(makespan)));
        cells
    };
    Table::new(&["rule", ">least", ">5%", ">median", ">95%", ">most"], group.rows.iter().map(cells))
}

fn on_time(group: &Group) -> Table {
    let mut headers = vec!["product".to_owned()];
    headers.extend(group.rows.iter().map(|row| format!(">{}", group.name(row))));
    let cells = |(product, name): (usize, &str)| {
        let mut cells = vec![name.to_owned()];
        for row in &group.rows {
            let share = row.contender.on_time(product);
            // A product that lies wholly in the warm-up has no jobs to take a share of.
            cells.push(if share.is_finite() { percent(share) } else { "warm-up".to_owned() });
        }
        cells
    };
    Table::new(&headers, group.due_products().map(cells))
}
