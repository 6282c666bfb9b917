//! The whole `lotstream` command with two rules of your own, and no fork.
//!
//! ```text
//! cargo run --example custom_rule -- compare scenarios/gearbox.ron --rule finish-kits --rule twkr
//! ```

use std::process::ExitCode;

use lotstream::{Alternative, Candidate, Priority, Registry, Rule};

/// Serves the kit that lacks the fewest parts, and within it what needs no setup.
struct FinishKits;

impl Rule for FinishKits {
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        Priority::least(candidate.parts_missing()).then(Priority::least(candidate.setup()))
    }
}

fn main() -> ExitCode {
    let mut rules = Registry::new();
    rules.add("finish-kits", "fewest parts missing from its kit; then shortest setup", FinishKits);
    rules.add_routing("shortest-queue", "fewest operations waiting", |machine: &Alternative<'_>| {
        Priority::least(machine.queue_length())
    });
    lotstream::command_line(rules)
}
