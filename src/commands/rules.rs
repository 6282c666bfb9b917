use std::path::PathBuf;

use clap::Args;
use lotstream_report::internal::{Page, Table};
use serde::Serialize;

use crate::Formula;
use crate::cli::failure::Failure;
use crate::cli::output::{Outputs, Versioned};
use crate::cli::{Context, terminal};

/// List the dispatch rules, the routing rules, and what a formula may use
#[derive(Args)]
#[command(after_help = "\
Examples:
  lotstream rules
  lotstream rules shop.ron")]
pub(crate) struct Rules {
    /// A scenario whose own formulas are listed too
    file: Option<PathBuf>,
}

#[derive(Serialize)]
struct Entry<'a> {
    name: &'a str,
    summary: &'a str,
}

#[derive(Serialize)]
struct Listing<'a> {
    rules: Vec<Entry<'a>>,
    routings: Vec<Entry<'a>>,
    variables: Vec<Entry<'a>>,
}

fn entries<'a>(pairs: impl Iterator<Item = (&'a str, &'a str)>) -> Vec<Entry<'a>> {
    pairs.map(|(name, summary)| Entry { name, summary }).collect()
}

impl Rules {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let outputs = Outputs::prepare(context, &["json"], self.file.as_slice())?;
        let scenario = self.file.as_deref().map(|path| context.read(path)).transpose()?;
        let registry = context.rules_with(scenario.iter().flat_map(|scenario| &scenario.formulas))?;
        let variables = Formula::variables().map(|(name, summary)| Entry { name, summary }).collect();
        let listing = Listing { rules: entries(registry.rules()), routings: entries(registry.routings()), variables };

        let table = |headers: [&str; 2], entries: &[Entry<'_>]| {
            Table::new(&headers, entries.iter().map(|entry| vec![entry.name.to_owned(), entry.summary.to_owned()]))
        };
        let mut page = Page::new("Dispatch rules, for --rule");
        page.table(table(["rule", "first is the operation with the"], &listing.rules));
        page.heading("Routing rules, for --routing")
            .table(table(["rule", "chooses the machine with the"], &listing.routings));
        page.heading("Formulas, for --rule").text(
            "The lowest value goes first, and ties go to file order. They may use + - * / ^, < <= > >= == != && ||, \
             if(c, a, b), min, max, abs, exp, ln and sqrt. x / 0 is infinite with the sign of x, 0 / 0 is 0, and what has no value goes last.",
        );
        page.table(table(["variable", "meaning"], &listing.variables));
        outputs.deliver_json(|| page.for_terminal(terminal::screen()), &Versioned::from(&listing))
    }
}
