//! Reads scenarios and results, and passes on what the readers have to say.

use std::ops::Range;
use std::path::Path;

use lotstream_scenarios::internal::{Mapping, read_bytes};

use super::caller::Listener;
use crate::{Format, Formula, ReadError, Reader, Replan, SavedPlan, Scenario, plan_from_json};

pub fn check_formula(formula: &str) -> Option<(Range<usize>, String, String)> {
    Formula::new(formula).err().map(|error| (error.span(), error.cause().to_owned(), error.remedy().to_owned()))
}

/// What the user says about how to read files.
#[derive(Clone, Default)]
pub struct Reading {
    pub format: Option<Format>,
    pub encoding: Option<String>,
    pub mapping: Mapping,
}

impl Reading {
    pub fn reader(&self) -> Reader {
        let reader = Reader::new().checking_formulas(check_formula).mapping(self.mapping.clone());
        let reader = self.format.into_iter().fold(reader, Reader::format);
        self.encoding.as_deref().into_iter().fold(reader, Reader::encoding)
    }
}

/// Passes on the notes of a reading, after the first so many.
pub fn tell_notes(
    listener: &dyn Listener,
    file: &Path,
    scenario: Result<Scenario, ReadError>,
    told: usize,
) -> Result<Scenario, ReadError> {
    let notes = scenario.as_ref().map_or_else(ReadError::notes, |scenario| &scenario.notes);
    notes.iter().skip(told).for_each(|note| listener.note(&format!("{}: {note}", file.display())));
    scenario
}

/// Adds the progress and the pins to a scenario that was read with them pending.
pub fn carry_on(
    listener: &dyn Listener,
    file: &Path,
    pending: Scenario,
    replan: &Replan,
) -> Result<Scenario, ReadError> {
    let told = pending.notes.len();
    tell_notes(listener, file, pending.carried_on(replan), told)
}

/// The content of a file that goes with a scenario, such as a result, and its name in messages.
#[derive(Clone)]
pub struct Content {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl Content {
    pub fn read(path: &Path) -> Result<Content, ReadError> {
        Ok(Content { name: path.display().to_string(), bytes: read_bytes(path)? })
    }

    pub fn into_plan(self) -> Result<SavedPlan, ReadError> {
        plan_from_json(&self.name, self.bytes)
    }
}
