//! The shipped plant, planned every morning until all its orders are complete.

use std::collections::BTreeMap;

use lotstream::jiff::ToSpan;
use lotstream::jiff::civil::date;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;

const PLANT: &str = "scenarios/cylinder-plant";
const DAY: f64 = 1440.0;

/// Product, part, sublot and step.
type OperationName = (String, String, u32, u32);

/// The pieces that the floor finishes of each operation until the next morning. It keeps the plan's order, but each
/// run takes up to a third longer, which delays what follows on its unit and in its order.
fn work_a_day(
    plan: &Value,
    until: f64,
    broken: Option<&str>,
    random: &mut Xoshiro256PlusPlus,
) -> BTreeMap<OperationName, u32> {
    let mut delays: BTreeMap<String, f64> = broken.map(|unit| (unit.to_owned(), 600.0)).into_iter().collect();
    let mut done = BTreeMap::new();
    for row in rows(plan, "operations") {
        let waits_for = [format!("{} {}", text(row, "machine"), row["unit"]), text(row, "product").to_owned()];
        let before = waits_for.iter().filter_map(|name| delays.get(name)).fold(0.0, |most, &delay| delay.max(most));
        let after = before + number(row, "run_time") * random.random_range(0.0..0.33);
        delays.extend(waits_for.map(|name| (name, after)));
        // The plant closes eight hours before the next morning.
        let closes = until - 480.0;
        let quantity = number(row, "quantity") as u32;
        let pieces = match (number(row, "start") + before < closes, number(row, "end") + after <= closes) {
            (_, true) => quantity,
            (true, false) => quantity / 2,
            (false, false) => 0,
        };
        if pieces < quantity {
            // Nothing gets past an operation that is not finished.
            delays.insert(format!("{} {}", text(row, "machine"), row["unit"]), f64::INFINITY);
            delays.insert(text(row, "product").to_owned(), f64::INFINITY);
        }
        let [sublot, step] = ["sublot", "step"].map(|field| number(row, field) as u32);
        done.insert((text(row, "product").to_owned(), text(row, "part").to_owned(), sublot, step), pieces);
    }
    done
}

#[test]
fn with_delays_a_breakdown_and_new_orders_every_order_is_completed_exactly_once() {
    let desk = Desk::with_examples();
    let append = |file: &str, line: &str| {
        let path = format!("{PLANT}/{file}");
        desk.put(&path, format!("{}{line}\n", desk.text(&path)));
    };
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut plan = desk.json(&format!("optimize {PLANT} --iterations 1000 -o 0.json -o 0.xlsx"));
    let mut made: BTreeMap<(String, String, u32), u32> = BTreeMap::new();
    let mut finished: Vec<String> = Vec::new();
    let mut yesterday = 0;
    for day in (1..100).filter(|day| day % 7 < 5) {
        let mut done = work_a_day(&plan, f64::from(yesterday + 1) * DAY, (day == 3).then_some("Lathe 1"), &mut random);
        for ((product, part, _, step), pieces) in &done {
            *made.entry((product.clone(), part.clone(), *step)).or_default() += pieces;
        }
        // Each list gets one entry at least, and its other rows with nothing done stay blank.
        let mut machines_seen = Vec::new();
        for row in rows(&plan, "operations") {
            let [sublot, step] = ["sublot", "step"].map(|field| number(row, field) as u32);
            let name = (text(row, "product").to_owned(), text(row, "part").to_owned(), sublot, step);
            if !machines_seen.contains(&&row["machine"]) {
                machines_seen.push(&row["machine"]);
            } else if done[&name] == 0 {
                done.remove(&name);
            }
        }
        fill_in(&desk, &format!("{yesterday}.xlsx"), "filled.xlsx", |product, part, sublot, step| {
            done.get(&(product.to_owned(), part.to_owned(), sublot, step)).map(u32::to_string)
        });

        let today = date(2027, 3, 1) + day.days();
        if day == 3 {
            append("downtime.csv", &format!("Lathe,{today} 06:00,{today} 14:00"));
        }
        if [2, 4, 8].contains(&day) {
            append("orders.csv", &format!("NEW-{day},CYL-63-200,{},{},", 4 + day, today + 4.days()));
        }
        let state = format!("--previous {yesterday}.json --progress filled.xlsx --now '{today} 06:00' --freeze 8h");
        // A search takes seconds, so it plans the eventful days, and a rule plans the others.
        let command = if [2, 3, 4, 8].contains(&day) { "optimize --iterations 300" } else { "run --rule edd" };
        plan = desk.json(&format!("{command} {PLANT} {state} -o {day}.json -o {day}.xlsx"));
        desk.ok(&format!("verify {PLANT} {day}.json"));
        let changed = rows(&plan["changes"], "orders").iter().filter(|row| row["change"] == "finished");
        finished.extend(changed.map(|row| text(row, "name").to_owned()));
        yesterday = day;
        if number(&plan, "makespan") < number(&plan, "now") {
            break;
        }
    }
    assert!(yesterday > 14 && rows(&plan, "operations").is_empty(), "day {yesterday}");
    finished.sort();
    let mut orders: Vec<&str> = rows(&plan, "products").iter().map(|row| text(row, "name")).collect();
    orders.sort_unstable();
    assert_eq!(finished, orders);
    assert_eq!(orders.len(), 43);

    // No piece is made twice or lost: each step of a part has had the same pieces, and with the stock they fill the order.
    made.retain(|_, pieces| *pieces > 0);
    for ((product, part, step), pieces) in &made {
        assert_eq!(made[&(product.clone(), part.clone(), 1)], *pieces, "{product}/{part} step {step}");
    }
    for line in desk.text(&format!("{PLANT}/orders.csv")).lines().skip(1) {
        let [order, item, quantity, ..] = line.split(',').collect::<Vec<_>>()[..] else { panic!("{line}") };
        if item.starts_with("CYL") {
            let stock = rows(&plan, "stock").iter().filter(|row| row["order"] == order && row["item"] == item);
            let from_stock = stock.map(|row| number(row, "quantity") as u32).sum::<u32>();
            let painted = made.get(&(order.to_owned(), item.to_owned(), 3)).copied().unwrap_or(0);
            assert_eq!((painted + from_stock).to_string(), quantity, "{line}");
        }
    }
}
