//! One file for each command.

mod check;
mod compare;
mod completions;
mod convert;
mod diff;
mod evolve;
mod experiment;
mod generate;
mod new;
mod optimize;
mod promise;
mod replay;
mod rules;
mod run;
mod verify;

use clap::{CommandFactory, Parser, Subcommand};

use crate::cli::failure::Failure;
use crate::cli::{Context, Shared};

/// Splits batches into sublots and orders them, so that products are kitted and assembled soonest.
#[derive(Parser)]
#[command(
    name = "lotstream",
    version,
    max_term_width = 110,
    after_help = "\
Examples:
  lotstream new shop.ron                 start from a commented scenario, or shop.xlsx
  lotstream compare shop.ron             rank the dispatch rules
  lotstream optimize shop.ron -o plan.html

Exit codes: 0 done, 1 a check failed, 2 bad input or usage."
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub shared: Shared,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    New(new::New),
    Check(check::Check),
    Rules(rules::Rules),
    Run(run::Run),
    Compare(compare::Compare),
    Evolve(evolve::Evolve),
    Optimize(optimize::Optimize),
    Promise(promise::Promise),
    Diff(diff::Diff),
    Verify(verify::Verify),
    Replay(replay::Replay),
    Generate(generate::Generate),
    Experiment(experiment::Experiment),
    Convert(convert::Convert),
    Completions(completions::Completions),
}

impl Command {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        match self {
            Command::New(command) => command.execute(context),
            Command::Check(command) => command.execute(context),
            Command::Rules(command) => command.execute(context),
            Command::Run(command) => command.execute(context),
            Command::Compare(command) => command.execute(context),
            Command::Evolve(command) => command.execute(context),
            Command::Optimize(command) => command.execute(context),
            Command::Promise(command) => command.execute(context),
            Command::Diff(command) => command.execute(context),
            Command::Verify(command) => command.execute(context),
            Command::Replay(command) => command.execute(context),
            Command::Generate(command) => command.execute(context),
            Command::Experiment(command) => command.execute(context),
            Command::Convert(command) => command.execute(context),
            Command::Completions(command) => command.execute(context, Arguments::command()),
        }
    }
}
