use std::path::PathBuf;

use clap::Args;
use lotstream_report::internal::{count, to_json};
use rayon::prelude::*;

use crate::cli::failure::Failure;
use crate::cli::output::{Outputs, TABLE_SUFFIXES, Versioned};
use crate::cli::{Context, files, terminal};
use crate::study::{Shard, Store, Study};

/// Run a study: scenarios × methods or rules × lot strategies × seeds, at each value of a sweep
///
/// Every finished run is kept in the study's folder, so a study that is stopped goes on where it was.
/// The folder gets runs.csv, summary.csv, tests.csv, results.svg, convergence.svg and report.html.
/// A sweep adds change.svg, and gain.svg if it sets split lots against whole ones.
#[derive(Args)]
#[command(after_help = "\
-o writes .html, .svg, .json, .csv, .tsv and .xlsx.

Examples:
  lotstream experiment studies/small.ron
  lotstream experiment studies/small.ron --dir shards --shard 1/2
  lotstream experiment studies/small.ron --dir shards --shard 2/2
  lotstream experiment studies/small.ron --dir shards --merge")]
pub(crate) struct Experiment {
    /// The study file
    study: PathBuf,
    /// The folder for its runs and results [default: the file's name and -results]
    #[arg(long, value_name = "FOLDER")]
    dir: Option<PathBuf>,
    /// Do only the K-th of N shares of the runs, counting from 1
    #[arg(long, value_name = "K/N", conflicts_with_all = ["merge", "outputs"])]
    shard: Option<Shard>,
    /// Run nothing: gather the shards from the folder, and from these others, and write the results
    #[arg(long, value_name = "FOLDER", num_args = 0..)]
    merge: Option<Vec<PathBuf>>,
}

#[derive(serde::Serialize)]
struct ShardDone {
    shard: String,
    runs: usize,
}

impl Experiment {
    pub fn execute(self, context: &Context) -> Result<(), Failure> {
        let study = Study::read(context, &self.study)?;
        let outputs = Outputs::prepare(context, TABLE_SUFFIXES, &study.inputs)?;
        outputs.check_rows(study.run_count() as u64, "runs")?;
        outputs.check_rows(study.test_count(), "paired tests")?;
        let folder = self
            .dir
            .unwrap_or_else(|| format!("{}-results", self.study.file_stem().unwrap_or_default().display()).into());
        let mut store = Store::open(&folder, &study)?;
        let own: Vec<usize> =
            (0..study.run_count()).filter(|&index| self.shard.is_none_or(|shard| shard.has(index))).collect();
        match &self.merge {
            Some(others) => others.iter().try_for_each(|other| store.adopt(other))?,
            None => {
                let missing: Vec<usize> = own.iter().copied().filter(|&index| !store.has(index)).collect();
                if missing.len() < own.len() {
                    terminal::note(&format!(
                        "{} of {} are already in {}",
                        own.len() - missing.len(),
                        count(own.len(), "run"),
                        folder.display()
                    ));
                }
                let bar = terminal::progress(own.len() as u64, true).with_position((own.len() - missing.len()) as u64);
                let run = |&index: &usize| {
                    study.run(index).and_then(|record| store.keep(index, self.shard, record)).inspect(|()| bar.inc(1))
                };
                context.in_parallel(|| missing.iter().par_bridge().try_for_each(run))??;
            }
        }
        if let Some(shard) = self.shard {
            let done = ShardDone { shard: shard.to_string(), runs: own.len() };
            let text = format!(
                "Shard {shard} is done: {}. When all are, gather them with --merge.\n",
                count(own.len(), "run")
            );
            return terminal::print(&if context.shared.json { to_json(&Versioned::from(done)) } else { text });
        }

        let report = study.report(store.all()?);
        for (name, bytes) in report.files() {
            files::check_writable(&folder.join(&name), &study.inputs)
                .and_then(|()| files::write(&folder.join(&name), &bytes))?;
        }
        let text = || {
            let place =
                format!("The tables, the tests and the charts are in {}; start with report.html.", folder.display());
            report.page(false).text(&place).for_terminal(terminal::screen())
        };
        outputs.deliver(
            text,
            || report.to_json(),
            |suffix| match suffix {
                "html" => Ok(report.page(true).to_html().into_bytes()),
                "svg" => Ok(report.results_svg().into_bytes()),
                "xlsx" => report.to_xlsx(),
                _ => Ok(report.to_delimited(if suffix == "tsv" { b'\t' } else { b',' })),
            },
        )
    }
}
