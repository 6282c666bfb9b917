//! What one simulation works with.

use super::agenda::Agenda;
use super::alike::Alike;
use super::queues::Queues;
use crate::model::ids::{MachineId, StepId, SublotId, Table};
use crate::model::time::Time;
use crate::shop::features::Feature;
use crate::shop::step::Step;
use crate::simulator::rows::{Backlog, JobRow};
use crate::simulator::state::State;
use crate::simulator::views::observer::{Event, Floor, Observer};
use crate::simulator::views::rule::{Routing, Rule};

/// The shop's steps. They are passed along rather than looked up, which keeps them in a register.
pub(super) type Steps = Table<StepId, Step>;

/// Which operations join no queue, since their unit is given.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Bypass {
    #[default]
    None,
    /// Those that are running, frozen or pinned to a time.
    Bound,
    All,
}

/// Buffers that are kept from run to run.
#[derive(Default)]
pub(crate) struct Workspace {
    pub(super) agenda: Agenda,
    pub(super) queues: Queues,
    pub(super) alike: Alike,
    /// Whether what waits is also followed by its setup class: for loads, or in `alike`.
    pub(super) follows_classes: bool,
    /// False after a run that was cut short.
    pub(super) queues_are_empty: bool,
    /// The machines that may be able to start something at this instant.
    pub(super) to_serve: Vec<MachineId>,
    pub(super) unrouted: Vec<SublotId>,
    pub(super) bypass: Bypass,
    /// The sublots that have just reached such an operation.
    pub(super) bypassers: Vec<SublotId>,
    /// Each machine's last wake-up call, so that it gets no second one for the same time.
    pub(super) wakes: Table<MachineId, Time>,
}

pub(crate) struct Dispatcher<'a, 'o, const PLAIN: bool> {
    pub state: &'a mut State,
    pub(super) work: &'a mut Workspace,
    pub(super) rule: &'a dyn Rule,
    pub(super) routing: &'a dyn Routing,
    pub(super) observer: Option<&'o mut dyn Observer>,
}

impl<'a, 'o, const PLAIN: bool> Dispatcher<'a, 'o, PLAIN> {
    pub fn new(
        state: &'a mut State,
        work: &'a mut Workspace,
        rule: &'a dyn Rule,
        routing: &'a dyn Routing,
        observer: Option<&'o mut dyn Observer>,
    ) -> Self {
        state.reset();
        state.reset_kits();
        state.layout.jobs.iter_mut().for_each(JobRow::reset);
        state.now = Time::ZERO;
        state.may_start = 0;
        state.done = 0;
        state.has_long_priorities.set(false);
        state.backlogs.fill(Backlog::EMPTY);
        state.queued_space.clear();
        state.placements.reserve(state.layout.operations);

        if !std::mem::take(&mut work.queues_are_empty) {
            work.queues = Queues::default();
        }
        work.queues.prepare(state, rule);
        work.alike.prepare(state);
        work.follows_classes = work.alike.is_kept || state.shop.uses(Feature::Batches);
        work.agenda.clear();
        work.to_serve.clear();
        work.unrouted.clear();
        work.bypass = Bypass::None;
        work.bypassers.clear();
        work.wakes.refill(state.backlogs.len(), Time::NEVER);
        Dispatcher { state, work, rule, routing, observer }
    }

    /// Tells the observer, if there is one.
    #[inline(always)]
    pub(super) fn tell<'e>(&mut self, event: impl FnOnce(&State) -> Event<'e>) {
        if !PLAIN && let Some(observer) = &mut self.observer {
            observer.observe(&event(self.state), &Floor { state: self.state });
        }
    }
}
