//! Writes a shop in a benchmark layout. Each part with a route becomes a job, made in one lot.

use lotstream_engine::internal::Feature;
use lotstream_engine::spec::{ChoiceSpec, MachineSpec, PartSpec, ShopSpec, StepSpec};
use lotstream_engine::{Shop, Split, Time};
use rustc_hash::FxHashMap;

use crate::Format;

struct Job<'a> {
    part: &'a PartSpec,
    /// Its first step's number among the steps of all jobs.
    first_step: usize,
    /// The first step of the subassembly that it goes into.
    feeds: Option<usize>,
}

/// In file order, each subassembly before its components.
fn jobs(spec: &ShopSpec) -> Vec<Job<'_>> {
    fn add<'a>(parts: &'a [PartSpec], feeds: Option<usize>, jobs: &mut Vec<Job<'a>>) {
        for part in parts.iter().filter(|part| !part.route.is_empty()) {
            let first_step = jobs.last().map_or(0, |job| job.first_step + job.part.route.len());
            jobs.push(Job { part, first_step, feeds });
            add(&part.parts, Some(first_step), jobs);
        }
    }
    let mut jobs = Vec::new();
    spec.products.iter().for_each(|product| add(&product.parts, None, &mut jobs));
    jobs
}

fn losses(shop: &Shop, jobs: &[Job<'_>], format: Format) -> Vec<String> {
    let spec = shop.spec();
    let any_part = |test: fn(&PartSpec) -> bool| jobs.iter().any(|job| test(job.part));
    let any_step = |test: fn(&StepSpec) -> bool| jobs.iter().flat_map(|job| &job.part.route).any(test);
    let numbered =
        |name: &str, letter: char| name.strip_prefix(letter).is_some_and(|number| number.parse::<u32>().is_ok());
    let named = !spec.machines.iter().all(|machine| numbered(&machine.name, 'M'))
        || !spec.products.iter().all(|product| numbered(&product.name, 'J'));
    let batched = any_part(|part| part.quantity > 1)
        || any_step(|step| step.per_sublot > Time::ZERO || step.choices.iter().any(|choice| choice.setup > Time::ZERO));
    let dated = spec.start.is_some() || spec.machines.iter().any(|machine| !machine.down.is_empty());
    let released = spec.products.iter().any(|product| product.release != 0.into());
    let any_machine = |test: fn(&MachineSpec) -> bool| spec.machines.iter().any(test);
    let repeated = spec.products.iter().any(|product| product.arrivals.is_some());
    [
        (named, "names"),
        (batched, "quantities and setups: each step's time is its setup plus the run of the whole batch"),
        (any_part(|part| part.split != Split::Whole), "splits"),
        (spec.products.iter().any(|product| product.parts.len() > 1), "kits: each part becomes a job of its own"),
        (spec.products.iter().any(|product| product.assembly > Time::ZERO), "assembly times"),
        (
            jobs.iter().any(|job| job.feeds.is_some()) && format != Format::Assembly,
            "subassemblies: each becomes a job of its own",
        ),
        (any_step(|step| step.choices.len() > 1) && format == Format::JobShop, "alternative machines"),
        (spec.machines.iter().any(|machine| machine.count > 1), "the `count` of machines"),
        (spec.machines.iter().any(|machine| !machine.changeovers.is_empty()), "changeovers"),
        (any_step(|step| step.transfer > Time::ZERO), "transfer times"),
        (dated, "dates, calendars and maintenance"),
        (shop.has_due_dates() || released, "release and due times"),
        (shop.has_chance() || repeated, "variation, breakdowns and arrivals"),
        (
            any_part(|part| part.release.is_some()) || shop.uses(Feature::Supplies),
            "the times at which material arrives",
        ),
        (any_part(|part| part.max_size.is_some()), "the `max_size` of sublots"),
        (shop.now() != Time::ZERO, "`now`"),
        (!spec.progress.is_empty(), "progress: every job starts from its first step"),
        (!spec.pinned.is_empty(), "pins"),
        (any_machine(|machine| !machine.set_up_for.is_empty()), "what machines are set up for"),
        (!spec.resources.is_empty(), "resources, and the needs for them"),
        (any_machine(|machine| machine.capacity.is_some()), "the `capacity` of batch machines"),
        (any_part(|part| part.space != 1.0), "the `space` of parts"),
        (any_machine(|machine| machine.buffer.is_some()), "buffers"),
        (any_machine(|machine| machine.setup_ahead), "`setup_ahead`"),
        (any_step(|step| step.max_wait.is_some()), "`max_wait`"),
        (any_step(|step| step.unbroken), "`unbroken`"),
    ]
    .into_iter()
    .filter(|&(lost, _)| lost)
    .map(|(_, what)| what.to_owned())
    .collect()
}

/// From each step to the next, and from a job's last step to the subassembly that it goes into.
fn arcs(job: &Job<'_>) -> impl Iterator<Item = String> + use<> {
    let steps = job.first_step..job.first_step + job.part.route.len();
    steps.clone().zip(steps.skip(1).chain(job.feeds)).map(|(from, to)| format!("{from} {to}"))
}

pub(crate) fn write(shop: &Shop, format: Format) -> (Vec<u8>, Vec<String>) {
    let spec = shop.spec();
    let jobs = jobs(spec);
    let first_machine = usize::from(format == Format::Flexible);
    let numbers: FxHashMap<&str, usize> =
        spec.machines.iter().map(|machine| machine.name.as_str()).zip(first_machine..).collect();
    let step = |part: &PartSpec, step: &StepSpec| {
        let pair = |choice: &ChoiceSpec| {
            let run = Time::from_ticks(choice.per_unit.ticks() * i64::from(part.quantity));
            format!("{} {}", numbers[choice.machine.as_str()], choice.setup + run + step.per_sublot)
        };
        let pairs: Vec<String> = step.choices.iter().map(pair).collect();
        if format == Format::JobShop { pairs[0].clone() } else { format!("{} {}", pairs.len(), pairs.join(" ")) }
    };
    let route = |job: &Job<'_>| job.part.route.iter().map(|row| step(job.part, row)).collect::<Vec<_>>();
    let steps = || jobs.iter().flat_map(|job| &job.part.route);
    let machines = spec.machines.len();
    let mut lines = Vec::new();
    match format {
        Format::JobShop => {
            lines.push(format!("{} {machines}", jobs.len()));
            lines.extend(jobs.iter().map(|job| route(job).join(" ")));
        }
        Format::Flexible => {
            let choices: usize = steps().map(|step| step.choices.len()).sum();
            lines.push(format!("{} {machines} {:.2}", jobs.len(), choices as f64 / steps().count() as f64));
            lines.extend(jobs.iter().map(|job| format!("{} {}", job.part.route.len(), route(job).join(" "))));
        }
        _ => {
            let arcs: Vec<String> = jobs.iter().flat_map(arcs).collect();
            lines.push(format!("{} {} {machines}", steps().count(), arcs.len()));
            lines.extend(arcs);
            lines.extend(jobs.iter().flat_map(route));
        }
    }
    ((lines.join("\n") + "\n").into_bytes(), losses(shop, &jobs, format))
}
