//! The event loop. At each instant all events are applied, then sublots with alternatives are
//! routed in file order, then each idle machine chooses in file order.

mod agenda;
mod alike;
pub(super) mod coupled;
mod dispatcher;
mod flow;
mod queues;
mod ranking;
mod serve;
mod tree;

pub(super) use dispatcher::{Dispatcher, Workspace};
pub use queues::can_be_bounded;

use crate::model::ids::{Id, JobId};
use crate::model::time::Time;
use crate::simulator::views::observer::Event;
use agenda::Appointment;

impl<const PLAIN: bool> Dispatcher<'_, '_, PLAIN> {
    pub fn run(mut self) {
        self.run_until(Time::NEVER);
        self.state.assemble();
    }

    /// Releases the jobs of `jobs_by_release`, and goes through every instant before `horizon`.
    #[inline(always)]
    pub fn run_until(&mut self, horizon: Time) {
        let shop = self.state.shop.clone();
        let steps = &shop.tables().steps;
        let mut released = 0;
        let mut next_release = self.release_time(0);
        loop {
            let now = self.work.agenda.next_time().min(next_release);
            if now >= horizon {
                break;
            }
            self.state.now = now;
            while let Some(appointment) = self.work.agenda.pop_at(now) {
                match appointment {
                    Appointment::Finish(unit) => self.finish(unit, steps),
                    _ if PLAIN => {}
                    Appointment::Arrive(ticket) => self.arrive(ticket.sublot(), steps),
                    Appointment::Wake(machine) => self.work.to_serve.push(machine),
                    Appointment::Complete(job) => self.tell(|_| Event::Completed { job: job.index() }),
                }
            }
            while next_release == now {
                self.release(self.state.jobs_by_release[released], steps);
                released += 1;
                next_release = self.release_time(released);
            }
            if !PLAIN && !self.work.unrouted.is_empty() {
                self.route(steps);
            }
            self.serve_machines(steps);
        }
        self.work.queues_are_empty = horizon == Time::NEVER;
    }

    /// The release of the job that so many others come before.
    #[inline(always)]
    fn release_time(&self, rank: usize) -> Time {
        self.state.jobs_by_release.get(rank).map_or(Time::NEVER, |&job: &JobId| self.state.layout.jobs[job].release)
    }
}
