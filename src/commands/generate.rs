use clap::Args;

use crate::Scenario;
use crate::cli::Context;
use crate::cli::failure::Failure;
use crate::cli::output::Receipt;
use crate::cli::recipes::Recipe;

/// Make a seeded scenario, on standard output or with -o
#[derive(Args)]
#[command(after_help = "\
Examples:
  lotstream generate paper --parts 10 --seed 7 -o paper.ron
  lotstream generate shop --parts 20 --machines 15 -o big.xlsx
  lotstream generate dynamic --utilisation 0.95 -o busy.ron
  lotstream generate plant --orders 300 -o plant.ron")]
pub(crate) struct Generate {
    #[command(subcommand)]
    recipe: Recipe,
}

impl Generate {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let scenario = Scenario::from(self.recipe.generate(context.shared.seed).map_err(Failure::plain)?);
        match &context.shared.outputs[..] {
            [] => Receipt::printing(scenario.to_ron()),
            paths => Receipt::writing(&scenario, paths, &[])?,
        }
        .print(context)
    }
}
