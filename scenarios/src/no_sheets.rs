//! Takes the place of `sheet` in a build without the feature `spreadsheets`, and refuses every spreadsheet.

use std::path::Path;

use crate::error::Flaw;
use crate::format::Format;
use crate::scenario::Scenario;
use crate::write_error::WriteError;

const CAUSE: &str = "this program was built without spreadsheets";
const REMEDY: &str = "use a RON or JSON scenario, or build it with lotstream's feature `spreadsheets`";

type Outcome = Result<Scenario, Vec<Flaw>>;

/// There are no headers to map.
#[derive(Clone, Debug, Default)]
pub struct Mapping;

impl Mapping {
    pub(crate) fn is_empty(&self) -> bool {
        true
    }
}

fn refusal() -> Outcome {
    Err(Flaw::new("", CAUSE, REMEDY).into())
}

pub(crate) fn has_routing_header(_: &str, _: &Mapping) -> bool {
    false
}

pub(crate) fn read_text(_: &str, _: &str, _: &Mapping, _notes: &mut [String]) -> Outcome {
    refusal()
}

pub(crate) fn read_workbook(_: &str, _: &[u8], _: &Mapping, _notes: &mut [String]) -> Outcome {
    refusal()
}

pub(crate) fn read_folder(_: &Path, _: Option<&str>, _: &Mapping, _notes: &mut [String]) -> Outcome {
    refusal()
}

pub(crate) fn write(_: &Scenario, _: Format) -> Result<(Vec<u8>, Vec<String>), WriteError> {
    Err(WriteError(format!("{CAUSE}: {REMEDY}")))
}
