//! The built-in routing rules.

use lotstream_engine::{Alternative, Priority};

fn earliest_finish(alternative: &Alternative<'_>) -> Priority {
    Priority::least(alternative.expected_finish())
}

fn fastest(alternative: &Alternative<'_>) -> Priority {
    Priority::least(alternative.run_time()).then(earliest_finish(alternative))
}

fn least_work(alternative: &Alternative<'_>) -> Priority {
    Priority::least(alternative.queue_work().as_f64() / alternative.machine().count() as f64)
        .then(earliest_finish(alternative))
}

fn least_setup(alternative: &Alternative<'_>) -> Priority {
    Priority::least(alternative.setup()).then(earliest_finish(alternative))
}

pub(crate) fn register(rules: &mut crate::Registry) {
    rules
        .add_routing("earliest-finish", "earliest expected finish, with queue, setup and calendar", earliest_finish)
        .add_routing("fastest", "shortest run time; then as earliest-finish", fastest)
        .add_routing("least-work", "least run time in the queue for each unit; then as earliest-finish", least_work)
        .add_routing("least-setup", "shortest setup; then as earliest-finish", least_setup)
        .add_routing("first", "always the step's own machine", |_: &Alternative<'_>| Priority::least(0));
}
