//! Order books and what they expand to. The values were worked out on paper.

mod expansion;
mod files;
mod refusals;

use lotstream_engine::spec::PartSpec;
use lotstream_engine::{Candidate, Moment, Priority, Simulator, Time};
use lotstream_scenarios::{ReadError, Reader, Scenario};

/// Reads a scenario with two machines and these fields. `MADE` stands for a route of one step.
fn try_read(fields: &str) -> Result<Scenario, ReadError> {
    let fields = fields.replace("MADE", r#"route: [(machine: "lathe", per_unit: 1)]"#);
    Reader::new().parse("plant.ron", format!("Scenario(machines: [(name: \"lathe\"), (name: \"bench\")],\n{fields})"))
}

#[track_caller]
fn read(fields: &str) -> Scenario {
    try_read(fields).unwrap_or_else(|error| panic!("{error}"))
}

/// Each product's parts, as `10 pump(16 shaft, 10 seal @100)`.
fn trees(scenario: &Scenario) -> Vec<String> {
    fn show(parts: &[PartSpec]) -> String {
        let one = |part: &PartSpec| {
            let release = match part.release {
                Some(Moment::At(time)) => format!(" @{time}"),
                Some(Moment::Date(date)) => format!(" @{date}"),
                None => String::new(),
            };
            let components = if part.parts.is_empty() { String::new() } else { format!("({})", show(&part.parts)) };
            format!("{} {}{release}{components}", part.quantity, part.name)
        };
        parts.iter().map(one).collect::<Vec<_>>().join(", ")
    }
    scenario.shop.spec().products.iter().map(|product| show(&product.parts)).collect()
}

fn makespan(scenario: &Scenario) -> Time {
    let shortest_first = |candidate: &Candidate| Priority::least(candidate.run_time());
    let schedule = Simulator::new(&scenario.shop).simulate(&shortest_first).schedule();
    assert_eq!(schedule.verify(), Ok(()));
    schedule.makespan()
}
