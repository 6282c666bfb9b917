//! The state in which the work finds a shop that is running.

use lotstream_scenarios::internal::moment;

use super::reading::{Content, Reading};
use super::span::Span;
use crate::{Moment, ReadError, Replan, Scenario, Time};

/// Reads the moment from which to plan.
pub fn now(text: &str) -> Result<Moment, &'static str> {
    match moment(text) {
        Some(Moment::At(time)) if time < Time::ZERO => Err("the plan's clock starts at 0"),
        moment => moment.ok_or("write a date as \"2027-01-05 06:00\", or a number in the scenario's time unit"),
    }
}

#[derive(Default)]
pub struct State {
    pub now: Option<Moment>,
    /// A JSON result.
    pub previous: Option<Content>,
    pub freeze: Option<Span>,
    /// Work lists, or a table of progress.
    pub progress: Option<Content>,
}

impl State {
    pub fn replan(self, reading: &Reading, scenario: &Scenario) -> Result<Replan, ReadError> {
        let mut replan = self.now.into_iter().fold(Replan::new(), Replan::now);
        if let Some(result) = self.previous {
            replan = replan.previous(result.into_plan()?);
        }
        if let Some(span) = self.freeze {
            replan = replan.freeze(span.in_unit(scenario.shop.spec().time_unit));
        }
        if let Some(Content { name, bytes }) = self.progress {
            replan = replan.progress(&name, bytes).reading(reading.encoding.clone(), reading.mapping.clone());
        }
        Ok(replan)
    }
}
