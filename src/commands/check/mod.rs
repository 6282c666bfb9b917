mod book;
mod equipment;
mod load;
mod parts;
mod running;
mod summary;
mod words;
mod work;

use std::path::{Path, PathBuf};

use clap::Args;
use lotstream_report::internal::count;
use lotstream_scenarios::internal::printable;
use serde::Serialize;

use crate::cli::output::{Outputs, Versioned};
use crate::cli::replanning::Replanning;
use crate::cli::{Context, terminal};
use crate::planning::failure::{Complaint, Failure};
use crate::planning::simulate::overloads;
use crate::study::Study;
use crate::{ReadError, Splits};
use summary::Summary;

/// List every problem in scenarios or studies, or show how they were understood
#[derive(Args)]
#[command(after_help = "\
Examples:
  lotstream check shop.ron
  lotstream check shop.xlsx --json")]
pub(crate) struct Check {
    /// The files or folders to check
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    replanning: Replanning,
}

#[derive(Serialize)]
struct Findings {
    files: Vec<Finding>,
}

#[derive(Default, Serialize)]
struct Finding {
    file: String,
    valid: bool,
    #[serde(flatten)]
    summary: Option<Content>,
    problems: Vec<Problem>,
    notes: Vec<String>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Content {
    Scenario(Box<Summary>),
    Study { study: String, runs: usize },
}

#[derive(Serialize)]
struct Problem {
    place: String,
    cause: String,
    remedy: String,
}

impl Content {
    fn text(&self) -> String {
        match self {
            Content::Scenario(summary) => summary.text(),
            Content::Study { study, runs } => format!("  {}: {}\n", printable(study), count(*runs, "run")),
        }
    }
}

fn inspect(context: &Context, replanning: &Replanning, path: &Path) -> Result<(Content, Vec<String>), ReadError> {
    if Study::is_at(path) {
        return Study::read(context, path)
            .map(|study| (Content::Study { runs: study.run_count(), study: study.name }, Vec::new()));
    }
    let scenario = replanning.read(context, path)?;
    let warnings = overloads(&scenario.shop, &Splits::given(&scenario.shop));
    warnings.iter().for_each(|warning| terminal::warn(warning));
    Ok((Content::Scenario(Box::new(Summary::of(&scenario))), [scenario.notes, warnings].concat()))
}

impl Check {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let outputs = Outputs::prepare(context, &["json"], &self.replanning.inputs(&self.files))?;
        let finding = |path: &PathBuf| {
            let file = path.display().to_string();
            match inspect(context, &self.replanning, path) {
                Ok((summary, notes)) => {
                    Finding { file, valid: true, summary: Some(summary), notes, ..Finding::default() }
                }
                Err(error) => {
                    terminal::tell(&format!(
                        "{error}\n\nerror: {} in {}",
                        count(error.flaws().len(), "problem"),
                        printable(error.file())
                    ));
                    let problem = |flaw: &crate::Flaw| Problem {
                        place: flaw.place().to_owned(),
                        cause: flaw.cause().to_owned(),
                        remedy: flaw.remedy().to_owned(),
                    };
                    Finding {
                        file,
                        problems: error.flaws().iter().map(problem).collect(),
                        notes: error.notes().to_vec(),
                        ..Finding::default()
                    }
                }
            }
        };
        let findings = Findings { files: self.files.iter().map(finding).collect() };
        let text =
            |finding: &Finding| Some(format!("{}: ok\n{}", printable(&finding.file), finding.summary.as_ref()?.text()));
        let texts = || findings.files.iter().filter_map(text).collect::<Vec<_>>().join("\n");
        outputs.deliver_json(texts, &Versioned::from(&findings))?;
        if findings.files.iter().all(|finding| finding.valid) {
            Ok(())
        } else {
            Err(Failure::Input(Complaint::default()))
        }
    }
}
