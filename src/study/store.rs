//! A study's finished runs. Each is a file of its own that appears whole or not at all, so neither a
//! kill nor several shards in one folder can damage another.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use lotstream_report::internal::{RunRecord, to_json};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::design::Study;
use crate::cli::failure::Failure;
use crate::cli::files;

const FORMAT: u32 = 1;

/// The K-th of N shares. Runs are dealt out in turn, so that every share has some of each size.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Shard {
    number: usize,
    of: usize,
}

impl Shard {
    pub fn has(self, run: usize) -> bool {
        run % self.of + 1 == self.number
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.of)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, Self::Err> {
        let shard = text
            .split_once('/')
            .and_then(|(number, of)| Some(Shard { number: number.parse().ok()?, of: of.parse().ok()? }));
        shard.filter(|shard| (1..=shard.of).contains(&shard.number)).ok_or("write K/N, with K from 1 to N, such as 2/8")
    }
}

#[derive(Serialize, Deserialize)]
struct Stored {
    format: u32,
    /// The digest of the study that it belongs to.
    study: String,
    index: usize,
    shard: Option<Shard>,
    run: RunRecord,
}

pub(crate) struct Store {
    folder: PathBuf,
    digest: String,
    run_count: usize,
    /// The runs that were there at the start, or adopted since.
    found: BTreeSet<usize>,
}

fn runs_in(folder: &Path) -> PathBuf {
    folder.join("runs")
}

impl Store {
    pub fn open(folder: &Path, study: &Study) -> Result<Store, Failure> {
        let digest = Sha256::digest(study.description()).iter().map(|byte| format!("{byte:02x}")).collect();
        files::create_folder(&runs_in(folder))?;
        let mut store =
            Store { folder: folder.to_owned(), digest, run_count: study.run_count(), found: BTreeSet::new() };
        files::check_writable(&store.path(0), &study.inputs)?;
        store.found = store.load(folder)?.into_keys().collect();
        Ok(store)
    }

    fn path(&self, index: usize) -> PathBuf {
        runs_in(&self.folder).join(format!("{:06}.json", index + 1))
    }

    fn load(&self, folder: &Path) -> Result<BTreeMap<usize, Stored>, Failure> {
        let unlisted = |error| {
            Failure::in_file(
                folder,
                format!("its runs cannot be listed: {error}"),
                "give the folder that a shard wrote to",
            )
        };
        let mut runs = BTreeMap::new();
        for entry in std::fs::read_dir(runs_in(folder)).map_err(unlisted)? {
            let path = entry.map_err(unlisted)?.path();
            // What a kill leaves half written has another name.
            if path.extension().is_some_and(|suffix| suffix == "json")
                && !path.file_name().unwrap_or_default().as_encoded_bytes().starts_with(b".")
            {
                let stored = self.read(&path)?;
                runs.insert(stored.index, stored);
            }
        }
        Ok(runs)
    }

    fn read(&self, path: &Path) -> Result<Stored, Failure> {
        let damaged = |error: &dyn fmt::Display| {
            Failure::in_file(path, format!("this run cannot be read: {error}"), "delete it, and it will be run again")
        };
        let content: serde_json::Value = serde_json::from_slice(&lotstream_scenarios::internal::read_bytes(path)?)
            .map_err(|error| damaged(&error))?;
        if let Some(format) = content["format"].as_u64().filter(|&format| format > FORMAT.into()) {
            return Err(Failure::in_file(
                path,
                format!("this run is in format {format}, which is newer than this lotstream"),
                "install a newer lotstream",
            ));
        }
        match Stored::deserialize(content).map_err(|error| damaged(&error))? {
            stored if stored.study != self.digest => Err(Failure::in_file(
                path,
                "this run is from another study, or the study or one of its scenarios has changed since",
                "undo the change, or give the changed study a folder of its own with --dir",
            )),
            stored if stored.index >= self.run_count => Err(damaged(&"the study has no run of this number")),
            stored => Ok(stored),
        }
    }

    pub fn has(&self, index: usize) -> bool {
        self.found.contains(&index)
    }

    pub fn keep(&self, index: usize, shard: Option<Shard>, run: RunRecord) -> Result<(), Failure> {
        files::write(
            &self.path(index),
            to_json(&Stored { format: FORMAT, study: self.digest.clone(), index, shard, run }).as_bytes(),
        )
    }

    /// Copies in the runs of another folder.
    pub fn adopt(&mut self, other: &Path) -> Result<(), Failure> {
        for (index, stored) in self.load(other)? {
            if self.found.insert(index) {
                self.keep(index, stored.shard, stored.run)?;
            }
        }
        Ok(())
    }

    /// Every run in order, or which shards are missing.
    pub fn all(&self) -> Result<Vec<RunRecord>, Failure> {
        let runs = self.load(&self.folder)?;
        if runs.len() == self.run_count {
            return Ok(runs.into_values().map(|stored| stored.run).collect());
        }
        let missing = || (0..self.run_count).filter(|index| !runs.contains_key(index));
        let shards = runs.values().find_map(|stored| stored.shard).filter(|shard| shard.of > 0).map_or(
            String::new(),
            |Shard { of, .. }| {
                let numbers: BTreeSet<usize> = missing().map(|index| index % of + 1).collect();
                let names: Vec<String> = numbers.into_iter().map(|number| Shard { number, of }.to_string()).collect();
                format!(", from shard{} {}", if names.len() > 1 { "s" } else { "" }, names.join(", "))
            },
        );
        let cause = format!("{} of {} runs are missing{shards}", missing().count(), self.run_count);
        Err(Failure::in_file(
            &self.folder,
            cause,
            "run those shards, name their folders after --merge, or leave out --merge to do the runs here",
        ))
    }
}
