//! Assembly job shops: the arcs between operations, then each operation's machines and times.

use lotstream_engine::internal::MAX_DEPTH;
use lotstream_engine::spec::{PartSpec, StepSpec};

use super::flexible;
use super::numbers::{Listing, Machines, within_limit};
use crate::error::Flaw;

struct Forest {
    /// Each is taken once, so those that are left lie on a cycle.
    steps: Vec<Option<StepSpec>>,
    feeders: Vec<Vec<usize>>,
}

impl Forest {
    /// The unbranched chain that ends in `last`, with what feeds it. `None` if it lies too deep.
    fn part(&mut self, last: usize, depth: usize) -> Option<PartSpec> {
        let (mut first, mut route) = (last, Vec::from_iter(self.steps[last].take()));
        while let [only] = self.feeders[first][..] {
            first = only;
            route.extend(self.steps[first].take());
        }
        route.reverse();
        let mut part = (depth <= MAX_DEPTH).then(|| PartSpec::new(format!("O{first}"), 1, route))?;
        for feeder in std::mem::take(&mut self.feeders[first]) {
            part.parts.push(self.part(feeder, depth + 1)?);
        }
        Some(part)
    }
}

pub(super) fn read(listing: &Listing<'_>) -> Result<(Machines, Vec<PartSpec>), Flaw> {
    let mut header = listing.header.numbers();
    let (operations, arcs) = (header.whole("the number of operations", 1)?, header.whole("the number of arcs", 0)?);
    let mut machines = Machines::read(&mut header, 0)?;
    within_limit([operations].into_iter())?;
    listing.expect(listing.rows(), arcs + operations, "arcs and operations")?;

    let mut forest = Forest { steps: Vec::new(), feeders: vec![Vec::new(); operations] };
    let mut feeds = vec![None; operations];
    for row in listing.rows().take(arcs) {
        let mut numbers = row.numbers();
        let mut operation = || match numbers.whole("an operation", 0)? {
            number if number < operations => Ok(number),
            number => Err(numbers
                .flaw(format!("there is no operation {number}"), format!("they count from 0 to {}", operations - 1))),
        };
        let (source, target) = (operation()?, operation()?);
        numbers.end()?;
        match feeds[source].replace(target) {
            None => forest.feeders[target].push(source),
            Some(other) if other == target => {}
            Some(other) => {
                let cause = format!("the graph forks: operation {source} feeds both {other} and {target}");
                return Err(row.flaw(cause, "a part goes into one assembly only, so give each operation one successor"));
            }
        }
    }
    for row in listing.rows().skip(arcs).take(operations) {
        let mut numbers = row.numbers();
        forest.steps.push(Some(flexible::step(&mut numbers, &mut machines)?));
        numbers.end()?;
    }

    let mut parts = Vec::new();
    for last in (0..operations).filter(|&operation| feeds[operation].is_none()) {
        let cause =
            || format!("the parts that lead to operation {last} are nested deeper than the limit of {MAX_DEPTH}");
        parts.push(
            forest.part(last, 1).ok_or_else(|| listing.header.flaw(cause(), "use an instance with fewer levels"))?,
        );
    }
    match forest.steps.iter().position(Option::is_some) {
        Some(left) => Err(listing
            .header
            .flaw(format!("operation {left} leads into a cycle of arcs"), "remove an arc of the cycle")),
        None => Ok((machines, parts)),
    }
}
