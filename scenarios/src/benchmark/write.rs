//! Writes a shop in a benchmark layout. Each part becomes a job, made in one lot.

use lotstream_engine::internal::{Choice, Step};
use lotstream_engine::{Part, Shop, Split, Time};

use crate::Format;

fn losses(shop: &Shop, format: Format) -> Vec<String> {
    let (spec, uses) = (shop.spec(), shop.features());
    let top_parts = || spec.products.iter().flat_map(|product| &product.parts);
    let numbered =
        |name: &str, letter: char| name.strip_prefix(letter).is_some_and(|number| number.parse::<u32>().is_ok());
    let named = !shop.machines().iter().all(|machine| numbered(machine.name(), 'M'))
        || !shop.products().iter().all(|product| numbered(product.name(), 'J'));
    let batched = shop.parts().iter().any(|part| part.quantity() > 1)
        || uses.setups
        || shop.steps().iter().any(|step| step.per_sublot > 0);
    [
        (named, "names"),
        (batched, "quantities and setups: each step's time is its setup plus the run of the whole batch"),
        (top_parts().any(|part| part.split != Split::Whole), "splits"),
        (spec.products.iter().any(|product| product.parts.len() > 1), "kits: each part becomes a job of its own"),
        (spec.products.iter().any(|product| product.assembly > Time::ZERO), "assembly times"),
        (uses.subassemblies && format != Format::Assembly, "subassemblies: each becomes a job of its own"),
        (uses.alternatives && format == Format::JobShop, "alternative machines"),
        (uses.groups, "the `count` of machines"),
        (uses.changeovers, "changeovers"),
        (uses.transfers, "transfer times"),
        (uses.calendars || spec.start.is_some(), "dates, calendars and maintenance"),
        (uses.due_dates || spec.products.iter().any(|product| product.release != 0.into()), "release and due times"),
        (uses.chance || uses.arrivals, "variation, breakdowns and arrivals"),
    ]
    .into_iter()
    .filter(|&(lost, _)| lost)
    .map(|(_, what)| what.to_owned())
    .collect()
}

pub(crate) fn write(shop: &Shop, format: Format) -> (Vec<u8>, Vec<String>) {
    let (machines, first_machine) = (shop.machines().len(), u32::from(format == Format::Flexible));
    let step = |part: &Part, step: &Step| {
        let pair = |choice: &Choice| {
            format!(
                "{} {}",
                choice.machine + first_machine,
                Time::from_ticks(choice.setup + step.run(choice, part.quantity()))
            )
        };
        let pairs: Vec<String> = shop.choices(step).iter().map(pair).collect();
        if format == Format::JobShop { pairs[0].clone() } else { format!("{} {}", pairs.len(), pairs.join(" ")) }
    };
    let route = |part: &Part| shop.route(part).iter().map(|row| step(part, row)).collect::<Vec<_>>();
    let mut lines = Vec::new();
    match format {
        Format::JobShop => {
            lines.push(format!("{} {machines}", shop.parts().len()));
            lines.extend(shop.parts().iter().map(|part| route(part).join(" ")));
        }
        Format::Flexible => {
            let choices: u32 = shop.steps().iter().map(|step| step.choice_count).sum();
            lines.push(format!(
                "{} {machines} {:.2}",
                shop.parts().len(),
                f64::from(choices) / shop.steps().len() as f64
            ));
            lines.extend(shop.parts().iter().map(|part| format!("{} {}", part.step_count(), route(part).join(" "))));
        }
        _ => {
            for part in shop.parts() {
                let onward = part.parent().map(|parent| shop.parts()[parent].steps().start);
                lines.extend(
                    part.steps().zip(part.steps().skip(1).chain(onward)).map(|(from, to)| format!("{from} {to}")),
                );
            }
            lines.insert(0, format!("{} {} {machines}", shop.steps().len(), lines.len()));
            lines.extend(shop.parts().iter().flat_map(route));
        }
    }
    ((lines.join("\n") + "\n").into_bytes(), losses(shop, format))
}
