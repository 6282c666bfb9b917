use clap::Args;
use clap_complete::Shell;

use crate::cli::failure::Failure;
use crate::cli::{Context, terminal};

/// Print a script that completes commands and flags in your shell
#[derive(Args)]
#[command(after_help = "\
Examples:
  lotstream completions bash > lotstream.bash     then source it from ~/.bashrc
  lotstream completions zsh > _lotstream          then move it to a folder in $fpath")]
pub(crate) struct Completions {
    /// Your shell
    shell: Shell,
}

impl Completions {
    pub fn execute(self, context: &Context, mut grammar: clap::Command) -> Result<(), Failure> {
        if context.shared.json || !context.shared.outputs.is_empty() {
            return Err(Failure::new(
                "a completion script has no JSON or file form",
                "send standard output to a file with >",
            ));
        }
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut grammar, "lotstream", &mut script);
        terminal::print(&String::from_utf8_lossy(&script))
    }
}
