//! What an order's time can go to.
//!
//! The text, the page, JSON and the workbook all take their columns, words and colours from here. A further
//! cause of waiting needs a variant, a kind, and the line in `explain` that books time to it.

use lotstream_engine::Shop;
use lotstream_scenarios::internal::printable;

/// One use of an order's time. Machines and parts are indices into the shop's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reason {
    /// Setups, runs and assembly, and waiting for a unit that is busy with the same order.
    Work,
    Transfer,
    /// Waiting for its turn at this machine, while that is open and working.
    Queue(usize),
    /// Waiting for this part, or for its material.
    Material(usize),
    /// Waiting for the repair of this machine.
    Broken(usize),
    /// A wait that none of the others explains, so that the times always add up.
    Other,
    /// Waiting or pausing while the machine or the assembly is closed.
    Closed,
}

/// Reasons that differ only in their machine or part.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Kind {
    /// In JSON, and at the head of a column.
    pub name: &'static str,
    /// In a sentence.
    pub noun: &'static str,
    /// Before the name of the machine or part.
    lead: &'static str,
    pub colour: &'static str,
    /// Whether it is a holdup, as against what any order needs or meets.
    pub is_wait: bool,
}

impl Kind {
    const fn usual(name: &'static str, noun: &'static str, colour: &'static str) -> Kind {
        Kind { name, noun, lead: noun, colour, is_wait: false }
    }

    const fn wait(name: &'static str, noun: &'static str, lead: &'static str, colour: &'static str) -> Kind {
        Kind { name, noun, lead, colour, is_wait: true }
    }
}

const WORK: Kind = Kind::usual("work", "work", "#332288");
const TRANSFER: Kind = Kind::usual("transfer", "transfers", "#88ccee");
const QUEUE: Kind = Kind::wait("queue", "queueing", "queueing at", "#e69f00");
const MATERIAL: Kind = Kind::wait("material", "material", "waiting for", "#009e73");
const BROKEN: Kind = Kind::wait("broken", "breakdowns", "repair of", "#cc3377");
const OTHER: Kind = Kind::wait("other", "other waits", "other waits", "#777777");
const CLOSED: Kind = Kind::usual("closed", "closed time", "#d5d8dc");

/// In the order of their columns.
pub(crate) const KINDS: &[Kind] = &[WORK, TRANSFER, QUEUE, MATERIAL, BROKEN, OTHER, CLOSED];

impl Reason {
    pub fn kind(self) -> &'static Kind {
        match self {
            Reason::Work => &WORK,
            Reason::Transfer => &TRANSFER,
            Reason::Queue(_) => &QUEUE,
            Reason::Material(_) => &MATERIAL,
            Reason::Broken(_) => &BROKEN,
            Reason::Other => &OTHER,
            Reason::Closed => &CLOSED,
        }
    }

    /// What it is about: the field in JSON, and the name.
    pub fn subject(self, shop: &Shop) -> Option<(&'static str, &str)> {
        match self {
            Reason::Queue(machine) | Reason::Broken(machine) => Some(("machine", shop.machines()[machine].name())),
            Reason::Material(part) => Some(("part", shop.parts()[part].name())),
            Reason::Work | Reason::Transfer | Reason::Other | Reason::Closed => None,
        }
    }

    /// `queueing at lathe`.
    pub fn phrase(self, shop: &Shop) -> String {
        let lead = self.kind().lead;
        self.subject(shop).map_or_else(|| lead.to_owned(), |(_, name)| format!("{lead} {}", printable(name)))
    }
}
