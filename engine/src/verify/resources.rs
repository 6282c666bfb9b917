//! Resources: each need is met by a pool that may meet it, and no pool is ever overdrawn.

use super::audit::{Audit, Entry};
use super::hours::Hours;
use super::violation::Breach;
use crate::model::amount::Amount;
use crate::model::spec::{During, NeedSpec, ShopSpec};
use crate::model::time::{Span, Time};

/// A need, and the pool that is said to meet it.
#[derive(Clone, Copy)]
pub(super) struct Use<'a> {
    pub need: &'a NeedSpec,
    pub pool: usize,
}

/// A change in what is held of a pool. At one instant, what is given back comes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Change {
    time: Time,
    amount: Amount,
    listed: usize,
}

pub(super) struct Pools<'a> {
    hours: Vec<Hours<'a>>,
    changes: Vec<Vec<Change>>,
}

/// The step's needs, and then those of its machine that the step does not replace.
pub(super) fn needs<'a>(audit: &Audit<'a>, entry: &Entry) -> impl Iterator<Item = &'a NeedSpec> + use<'a> {
    let own = &audit.step(entry).needs;
    own.iter()
        .chain(audit.machine(entry).needs.iter().filter(|need| own.iter().all(|own| own.resource != need.resource)))
}

/// The pools that the claim names, or if it names none, those that the needs prefer.
pub(super) fn uses<'a>(audit: &mut Audit<'a>, entry: &Entry, has_setup: bool) -> Vec<Use<'a>> {
    let needs: Vec<&NeedSpec> = needs(audit, entry).filter(|need| has_setup || need.during != During::Setup).collect();
    let named = &audit.operation(entry).resources;
    if !named.is_empty() && named.len() != needs.len() {
        audit.blame(
            entry.listed,
            Breach::Resource,
            format_args!("names {} resources, but has {} needs", named.len(), needs.len()),
        );
        return Vec::new();
    }
    let mut uses = Vec::new();
    for (position, need) in needs.into_iter().enumerate() {
        let name = named.get(position).map_or(need.resource.as_str(), |name| name);
        match audit
            .spec
            .resources
            .iter()
            .position(|pool| pool.name == name)
            .filter(|_| need.options().any(|option| option == name))
        {
            Some(pool) => uses.push(Use { need, pool }),
            None => audit.blame(
                entry.listed,
                Breach::Resource,
                format_args!("uses `{name}`, but needs `{}`", need.resource),
            ),
        }
    }
    uses
}

impl<'a> Pools<'a> {
    pub fn new(spec: &'a ShopSpec) -> Pools<'a> {
        Pools {
            hours: spec.resources.iter().map(|pool| Hours::new(spec, pool.calendar.as_deref(), &pool.down)).collect(),
            changes: spec.resources.iter().map(|_| Vec::new()).collect(),
        }
    }

    /// The hours of the pools in use, but for those that are needed only for the other part of an operation.
    pub fn hours(&self, uses: &[Use<'_>], other_part: Option<During>) -> Vec<&Hours<'a>> {
        let held = uses.iter().filter(|used| Some(used.need.during) != other_part);
        held.map(|used| &self.hours[used.pool]).filter(|hours| !hours.never_close()).collect()
    }

    pub fn book(&mut self, listed: usize, uses: &[Use<'_>], setup: Span, run: Span) {
        for used in uses {
            let span = match used.need.during {
                During::All => Span { from: setup.from, to: run.to },
                During::Setup => setup,
                During::Run => run,
            };
            let amount = Amount::new(used.need.count);
            if span.from < span.to {
                self.changes[used.pool].push(Change { time: span.from, amount, listed });
                self.changes[used.pool].push(Change { time: span.to, amount: Amount::ZERO - amount, listed });
            }
        }
    }

    pub fn check(self, audit: &mut Audit<'_>) {
        for (pool, mut changes) in audit.spec.resources.iter().zip(self.changes) {
            changes.sort_unstable();
            let mut held = Amount::ZERO;
            for Change { time, amount, listed } in changes {
                held += amount;
                if amount > Amount::ZERO && held > Amount::new(pool.count.into()) {
                    let message = format_args!(
                        "takes `{}` at {time}, when {} of its {} are then in use",
                        pool.name,
                        held.as_f64(),
                        pool.count
                    );
                    audit.blame(listed, Breach::Resource, message);
                }
            }
        }
    }
}
