//! What the user says of the state of a shop, beside its file.

use std::sync::Arc;

use lotstream_engine::{Moment, SavedPlan, Time};

use crate::sheet::Mapping;

/// When and from what to plan again, as `--now`, `--previous`, `--freeze` and `--progress` say it.
///
/// Give it to [`Scenario::carry_on`](crate::Scenario::carry_on) or [`Reader::carrying_on`](crate::Reader::carrying_on).
#[derive(Clone, Debug, Default)]
pub struct Replan {
    pub(super) now: Option<Moment>,
    pub(super) previous: Option<Arc<SavedPlan>>,
    pub(super) freeze: Time,
    pub(super) progress: Option<ProgressFile>,
    /// How to read that file.
    pub(super) encoding: Option<String>,
    pub(super) mapping: Mapping,
    pub(super) result: Option<Arc<SavedPlan>>,
}

#[derive(Clone, Debug)]
pub(super) struct ProgressFile {
    pub name: String,
    pub content: Arc<[u8]>,
}

impl Replan {
    /// Leaves everything as the scenario has it.
    pub fn new() -> Replan {
        Replan::default()
    }

    /// Plans from this moment, in place of the scenario's `now`, or else the previous plan's.
    #[must_use]
    pub fn now(self, now: impl Into<Moment>) -> Replan {
        Replan { now: Some(now.into()), ..self }
    }

    /// Takes the work that nobody has reported on to have gone as in this plan.
    #[must_use]
    pub fn previous(self, plan: SavedPlan) -> Replan {
        Replan { previous: Some(Arc::new(plan)), ..self }
    }

    /// What the previous plan begins within this time of `now` keeps its machine, its size and its order.
    #[must_use]
    pub fn freeze(self, span: impl Into<Time>) -> Replan {
        Replan { freeze: span.into(), ..self }
    }

    /// Reads the previous plan's work lists with their `done` column filled in, or a table of progress.
    /// `file` names it in messages.
    #[cfg(feature = "spreadsheets")]
    #[must_use]
    pub fn progress(self, file: &str, content: impl Into<Vec<u8>>) -> Replan {
        Replan { progress: Some(ProgressFile { name: file.to_owned(), content: content.into().into() }), ..self }
    }

    /// Reads the progress in this encoding, and its headers as the mapping says.
    #[doc(hidden)]
    #[must_use]
    pub fn reading(self, encoding: Option<String>, mapping: Mapping) -> Replan {
        Replan { encoding, mapping, ..self }
    }

    /// Puts the shop into the state that this result was made under, so that it can be checked or replayed.
    #[must_use]
    pub fn as_for(self, result: SavedPlan) -> Replan {
        Replan { result: Some(Arc::new(result)), ..self }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.now.is_none() && self.previous.is_none() && self.progress.is_none() && self.result.is_none()
    }
}
