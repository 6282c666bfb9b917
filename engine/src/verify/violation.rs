//! The ways in which a schedule can be wrong.

use std::fmt;

/// The constraint that a schedule breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Breach {
    /// It names a product, part, step or unit that does not exist.
    Unknown,
    /// An operation is missing or listed twice.
    Coverage,
    /// Sublot sizes change, do not add up, or break the part's limits.
    Sublots,
    /// The machine cannot do the step.
    Machine,
    /// A unit does two things at once.
    Overlap,
    /// A setup is missing, needless or of the wrong length.
    Setup,
    /// A run has the wrong length.
    RunTime,
    /// Something starts while its machine is closed, or ends after a gap with no work left.
    Closed,
    /// An operation begins before `now`, or before the release of its product or part.
    Release,
    /// An operation begins before its sublot has arrived from the step before.
    Route,
    /// A subassembly begins before its kit is there.
    Kitting,
    /// A kitting time, a completion, the makespan or the bound does not follow from the operations.
    Figures,
    /// It does not go on from the progress that was reported, or moves what is running or frozen.
    Progress,
    /// A pinned step is on another machine, or not at its time.
    Pin,
    /// An operation lacks a resource that it needs.
    Resource,
    /// A load is too full, or mixes what may not go together.
    Load,
    /// A finished sublot has neither a place in the buffer nor its unit.
    Buffer,
    /// A run starts too long after the step before it.
    MaxWait,
    /// Unbroken work pauses.
    Unbroken,
}

impl Breach {
    /// The name in results.
    pub fn name(self) -> &'static str {
        match self {
            Breach::Unknown => "unknown",
            Breach::Coverage => "coverage",
            Breach::Sublots => "sublots",
            Breach::Machine => "machine",
            Breach::Overlap => "overlap",
            Breach::Setup => "setup",
            Breach::RunTime => "run_time",
            Breach::Closed => "closed",
            Breach::Release => "release",
            Breach::Route => "route",
            Breach::Kitting => "kitting",
            Breach::Figures => "figures",
            Breach::Progress => "progress",
            Breach::Pin => "pin",
            Breach::Resource => "resource",
            Breach::Load => "load",
            Breach::Buffer => "buffer",
            Breach::MaxWait => "max_wait",
            Breach::Unbroken => "unbroken",
        }
    }
}

/// One way in which a schedule is wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The kind.
    pub breach: Breach,
    /// The operation at fault, by its position in the list from 0, if it is one operation.
    pub operation: Option<usize>,
    /// What is wrong, in words.
    pub message: String,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
