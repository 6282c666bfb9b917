//! What an order's time can go to.
//!
//! The text, the page, JSON and the workbook all take their columns, words and colours from here. A further
//! cause of waiting needs a variant, a kind, and the line in `explain` that books time to it.

use lotstream_engine::{Shop, WaitReason};
use lotstream_scenarios::internal::printable;

/// One use of an order's time. Machines, resources and parts are indices into the shop's.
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
    /// Its machine stands still for want of this resource, be it for this order's operation or one before it.
    Resource(usize),
    /// This machine is blocked by a full buffer.
    Blocked(usize),
    /// This batch machine waits for a fuller load.
    Load(usize),
    /// This machine is kept clear for a pin.
    Pin(usize),
    /// The plan holds work back at this machine.
    Held(usize),
    /// This machine waits for a shift with room for unbroken work.
    Unbroken(usize),
    /// The time before the plan begins.
    Past,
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
    /// Whether only some shops know it, so that it gets a column only where it occurs.
    pub is_special: bool,
}

impl Kind {
    const fn usual(name: &'static str, noun: &'static str, colour: &'static str) -> Kind {
        Kind { name, noun, lead: noun, colour, is_wait: false, is_special: false }
    }

    const fn wait(name: &'static str, noun: &'static str, lead: &'static str, colour: &'static str) -> Kind {
        Kind { name, noun, lead, colour, is_wait: true, is_special: false }
    }

    const fn special(self) -> Kind {
        Kind { is_special: true, ..self }
    }
}

const WORK: Kind = Kind::usual("work", "work", "#332288");
const TRANSFER: Kind = Kind::usual("transfer", "transfers", "#88ccee");
const QUEUE: Kind = Kind::wait("queue", "queueing", "queueing at", "#e69f00");
const MATERIAL: Kind = Kind::wait("material", "material", "waiting for", "#009e73");
const BROKEN: Kind = Kind::wait("broken", "breakdowns", "repair of", "#cc3377");
const RESOURCE: Kind = Kind::wait("resource", "waits for resources", "waiting for", "#a24bd8").special();
const BLOCKED: Kind = Kind::wait("blocked", "blocked machines", "blocking of", "#8c510a").special();
const LOAD: Kind = Kind::wait("load", "waits for fuller loads", "filling a load of", "#7f9c00").special();
const PIN: Kind = Kind::wait("pin", "room for pins", "room for a pin on", "#0072b2").special();
const HELD: Kind = Kind::wait("held", "being held back", "held back at", "#00b3b3").special();
const UNBROKEN: Kind = Kind::wait("unbroken", "waits for a whole shift", "no whole shift left on", "#f781bf").special();
const PAST: Kind = Kind::usual("past", "the time before now", "#9aa5b1").special();
const OTHER: Kind = Kind::wait("other", "other waits", "other waits", "#777777");
const CLOSED: Kind = Kind::usual("closed", "closed time", "#d5d8dc");

/// In the order of their columns.
pub(crate) const KINDS: &[Kind] =
    &[PAST, WORK, TRANSFER, QUEUE, MATERIAL, BROKEN, RESOURCE, BLOCKED, LOAD, PIN, HELD, UNBROKEN, OTHER, CLOSED];

impl Reason {
    /// For those that wait at a machine which stands still. `None` if it is set up for a sublot that is still on
    /// its way: to them it is simply taken.
    pub fn of_standstill(reason: WaitReason, machine: usize) -> Option<Reason> {
        Some(match reason {
            WaitReason::Resource(resource) => Reason::Resource(resource),
            WaitReason::Blocked => Reason::Blocked(machine),
            WaitReason::Load => Reason::Load(machine),
            WaitReason::Pin => Reason::Pin(machine),
            WaitReason::Unbroken => Reason::Unbroken(machine),
            WaitReason::Sublot => return None,
            _ => Reason::Held(machine),
        })
    }

    pub fn kind(self) -> &'static Kind {
        match self {
            Reason::Work => &WORK,
            Reason::Transfer => &TRANSFER,
            Reason::Queue(_) => &QUEUE,
            Reason::Material(_) => &MATERIAL,
            Reason::Broken(_) => &BROKEN,
            Reason::Resource(_) => &RESOURCE,
            Reason::Blocked(_) => &BLOCKED,
            Reason::Load(_) => &LOAD,
            Reason::Pin(_) => &PIN,
            Reason::Held(_) => &HELD,
            Reason::Unbroken(_) => &UNBROKEN,
            Reason::Past => &PAST,
            Reason::Other => &OTHER,
            Reason::Closed => &CLOSED,
        }
    }

    /// What it is about: the field in JSON, and the name.
    pub fn subject(self, shop: &Shop) -> Option<(&'static str, &str)> {
        match self {
            Reason::Queue(machine)
            | Reason::Broken(machine)
            | Reason::Blocked(machine)
            | Reason::Load(machine)
            | Reason::Pin(machine)
            | Reason::Held(machine)
            | Reason::Unbroken(machine) => Some(("machine", shop.machines()[machine].name())),
            Reason::Material(part) => Some(("part", shop.parts()[part].name())),
            Reason::Resource(resource) => Some(("resource", shop.resources()[resource].name())),
            Reason::Work | Reason::Transfer | Reason::Past | Reason::Other | Reason::Closed => None,
        }
    }

    /// `queueing at lathe`.
    pub fn phrase(self, shop: &Shop) -> String {
        let lead = self.kind().lead;
        self.subject(shop).map_or_else(|| lead.to_owned(), |(_, name)| format!("{lead} {}", printable(name)))
    }
}
