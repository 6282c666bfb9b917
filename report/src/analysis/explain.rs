//! Where an order's time went, from its release to its completion.
//!
//! The parts of an order are made side by side, so adding up all their waits would count the same hour many
//! times. Only its chain counts: the pieces that came last to its kit, back through their steps, and from
//! there the pieces that came last to theirs. The chain covers each instant once, and so the times add up.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use lotstream_engine::{Cause, Link, Operation, Schedule, Time, WaitReason};

use super::hours::Hours;
use super::reason::{Kind, Reason};

/// A link of an order's chain.
pub(crate) struct Stage {
    pub from: Time,
    pub to: Time,
    /// What the order is doing, closed time and breakdowns aside. Of several waits it is the longest.
    pub reason: Reason,
    /// The operation that runs, is waited for, or has just ended, as an index into the schedule's.
    pub operation: Option<usize>,
    /// Whether that operation runs.
    pub is_running: bool,
}

#[derive(Default)]
pub(crate) struct Explanation {
    pub chain: Vec<Stage>,
    spent: BTreeMap<Reason, Time>,
}

impl Explanation {
    fn book(&mut self, reason: Reason, time: Time) {
        if time > Time::ZERO {
            *self.spent.entry(reason).or_default() += time;
        }
    }

    /// The longest first.
    pub fn spent(&self) -> Vec<(Reason, Time)> {
        let mut spent: Vec<(Reason, Time)> = self.spent.iter().map(|(&reason, &time)| (reason, time)).collect();
        spent.sort_by_key(|&(_, time)| Reverse(time));
        spent
    }

    pub fn total_of(&self, kind: &Kind) -> Time {
        self.spent.iter().filter(|(reason, _)| reason.kind() == kind).map(|(_, &time)| time).sum()
    }

    pub fn longest_wait(&self) -> Option<(Reason, Time)> {
        self.spent().into_iter().find(|(reason, _)| reason.kind().is_wait)
    }
}

pub(crate) struct Explainer<'a> {
    schedule: &'a Schedule,
    hours: Hours<'a>,
    /// The operations by job, then by unit, then in order of time.
    by_job: Vec<&'a Operation>,
}

impl<'a> Explainer<'a> {
    pub fn new(schedule: &'a Schedule) -> Explainer<'a> {
        let hours = Hours::new(schedule);
        let mut by_job: Vec<&Operation> = schedule.operations().iter().collect();
        by_job.sort_by_cached_key(|operation| (operation.id().job, hours.unit_of(operation)));
        Explainer { schedule, hours, by_job }
    }

    pub fn explain(&self, job: usize) -> Explanation {
        let release = self.schedule.jobs()[job].release;
        let mut explanation = Explanation::default();
        for mut link in self.schedule.chain(job) {
            link.from = link.from.max(release);
            if link.from < link.to || matches!(link.cause, Cause::Operation(_)) {
                let stage = self.book(link, &mut explanation);
                explanation.chain.push(stage);
            }
        }
        explanation
    }

    /// Shares out the time of one link.
    fn book(&self, link: Link, explanation: &mut Explanation) -> Stage {
        let Link { from, to, cause, .. } = link;
        let length = to - from;
        let mut wholly = |reason| {
            explanation.book(reason, length);
            reason
        };
        let (reason, operation) = match cause {
            Cause::Operation(index) => (self.book_run(index, link, explanation), Some(index)),
            Cause::Queue(index) | Cause::Waiting(index, _) => (self.book_wait(index, link, explanation), Some(index)),
            Cause::Past => (wholly(Reason::Past), None),
            Cause::Transfer(index) => (wholly(Reason::Transfer), Some(index)),
            Cause::Material(part) => (wholly(Reason::Material(part)), None),
            Cause::Assembly(job) => {
                let work = self.schedule.shop().products()[self.schedule.jobs()[job].product].assembly();
                explanation.book(Reason::Work, work);
                explanation.book(Reason::Closed, length - work);
                (if work > Time::ZERO { Reason::Work } else { Reason::Closed }, None)
            }
            _ => (wholly(Reason::Other), None),
        };
        Stage { from, to, reason, operation, is_running: matches!(cause, Cause::Operation(_)) }
    }

    /// Books the time in which an operation's unit could not work, and returns the rest.
    fn book_stops(&self, operation: &Operation, link: Link, explanation: &mut Explanation) -> Time {
        let stretch = self.hours.stretch(operation, link.from, link.to);
        explanation.book(Reason::Closed, stretch.closed);
        explanation.book(Reason::Broken(operation.machine()), stretch.broken);
        stretch.working
    }

    /// The time in which an operation's unit could have worked, but stood still.
    fn standing(&self, operation: &Operation, link: Link) -> Vec<(Reason, Time)> {
        let standing = self.hours.standing(operation, link.from, link.to);
        standing
            .filter_map(|(reason, time)| Some((Reason::of_standstill(reason, operation.machine())?, time)))
            .collect()
    }

    fn book_run(&self, index: usize, link: Link, explanation: &mut Explanation) -> Reason {
        let operation = &self.schedule.operations()[index];
        let mut working = self.book_stops(operation, link, explanation);
        for (reason, time) in self.standing(operation, link) {
            explanation.book(reason, time);
            working -= time;
        }
        // Only the first member of a load has its setup, but all are in it.
        let is_all_work = operation.joins_load();
        let work = if is_all_work { working } else { working.min(operation.setup_time() + operation.run_time()) };
        explanation.book(Reason::Work, work);
        explanation.book(Reason::Other, working - work);
        Reason::Work
    }

    /// An order that is alone in the shop must not seem to queue, though its sublots wait for each other.
    /// And while the unit stands still, all that wait for it lose their time to the cause of that.
    fn book_wait(&self, index: usize, link: Link, explanation: &mut Explanation) -> Reason {
        let operation = &self.schedule.operations()[index];
        let working = self.book_stops(operation, link, explanation);
        let own = self.own_work(operation, link.from, link.to);
        let mut waits = self.standing(operation, link);
        let stood: Time = waits.iter().map(|&(_, time)| time).sum();
        let awaits_pin = link.cause == Cause::Waiting(index, WaitReason::Pin);
        let rest = if awaits_pin { Reason::Pin(operation.machine()) } else { Reason::Queue(operation.machine()) };
        waits.push((rest, working - own - stood));
        explanation.book(Reason::Work, own);
        waits.iter().for_each(|&(reason, time)| explanation.book(reason, time));
        if let Some(&(longest, _)) = waits.iter().max_by_key(|&&(_, time)| time).filter(|_| working > own) {
            longest
        } else if own > Time::ZERO {
            Reason::Work
        } else if self.hours.open(operation.machine(), link.from, link.to) > Time::ZERO {
            Reason::Broken(operation.machine())
        } else {
            Reason::Closed
        }
    }

    /// How long in a stretch this operation's unit worked for the same job.
    fn own_work(&self, operation: &Operation, from: Time, to: Time) -> Time {
        let place = |operation: &Operation| (operation.id().job, self.hours.unit_of(operation));
        let here = place(operation);
        let first = self.by_job.partition_point(|other| (place(other), other.end()) <= (here, from));
        let mut counted_until = from;
        let mut total = Time::ZERO;
        for other in self.by_job[first..].iter().take_while(|other| place(other) == here && other.setup_start() < to) {
            total += self.hours.busy(other, other.setup_start().max(counted_until), other.end().min(to));
            counted_until = counted_until.max(other.end());
        }
        total
    }
}
