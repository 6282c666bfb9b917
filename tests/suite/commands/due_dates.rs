//! Which orders are late and why, the bottlenecks, and the load by day.

use lotstream::{Chance, Registry, Report, Simulator};
use serde_json::{Value, json};

use super::orders::sheet;
use crate::support::*;

/// The shift runs from 0 to 480, and again from 1440. By due date:
/// - A has the lathe from 0 to 400, and is on time.
/// - B's shaft waits until 400, pauses overnight and ends at 1560. The bench takes until 1620.
/// - C only waits for a valve, which comes at 2000.
const PLANT: &str = r#"Scenario(
    start: "2027-01-04 06:00",
    calendars: {"day": (shifts: [(days: [Mon, Tue, Wed, Thu, Fri], from: "06:00", to: "14:00")])},
    machines: [(name: "bench", calendar: "day"), (name: "lathe", calendar: "day")],
    products: [
        (name: "A", due: 600, parts: [(name: "a", quantity: 1, route: [(machine: "lathe", per_unit: 400)])]),
        (name: "B", due: 700, parts: [(name: "pump", quantity: 1, route: [(machine: "bench", per_unit: 60)], parts: [
            (name: "shaft", quantity: 2, split: Equal(2), route: [(machine: "lathe", setup: 20, per_unit: 90)]),
            (name: "seal", quantity: 1, release: 100, route: []),
        ])]),
        (name: "C", due: 560, parts: [(name: "valve", quantity: 1, release: 2000, route: [])]),
    ],
)"#;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.put("plant.ron", PLANT);
    desk
}

#[test]
fn json_says_why_each_order_is_late() {
    let result = desk().json("run plant.ron --rule edd");
    let summary = json!({"orders": 3, "on_time": 1, "late": 2, "mean_late_by": 1180, "most_late_by": 1440});
    assert_eq!(result["due_dates"], summary);
    let late = json!([
        {"name": "C", "product": 2, "lateness": 1440, "time": [{"cause": "material", "part": "valve", "time": 2000}]},
        {"name": "B", "product": 1, "lateness": 920, "time": [
            {"cause": "closed", "time": 960},
            {"cause": "queue", "machine": "lathe", "time": 400},
            {"cause": "work", "time": 260},
        ]},
    ]);
    assert_eq!(result["late_orders"], late);
    // B depends on 600 on the lathe, A's included, and on 60 on the bench.
    let lathe = json!({"machine": "lathe", "critical_share": 0.909091, "utilisation": 0.625,
        "queueing": 400, "queueing_share": 1, "orders": 1});
    assert_eq!(result["bottlenecks"][0], lathe);
    let days = json!([
        {"from": 0, "to": 1080, "utilisation": [0, 1]},
        {"from": 1080, "to": 2520, "utilisation": [0.125, 0.25]},
    ]);
    assert_eq!(result["periods"], days);
}

#[test]
fn the_text_the_page_and_the_workbook_say_the_same_in_days() {
    let desk = desk();
    let text = desk.ok("run plant.ron --rule edd -o a.html -o a.xlsx");
    let lead = "1 of 3 orders is on time. 2 are late, by 19.7 h on average and 1 day at most (C).";
    assert_eq!(text.lines().nth(1), Some(lead));
    for shown in [text.replace('\n', " "), desk.text("a.html")] {
        let causes = "material (55%), closed time (27%), queueing (11%) and work (7%).";
        assert_mentions(
            &shown,
            &[lead, causes, "depend on: lathe (91%) and bench (9%).", "lathe: 6.7 h", "Makespan 1.4 days"],
        );
    }
    let late = sheet(&desk, "a.xlsx", "Late orders");
    assert!(late[0].ends_with("lateness,days_late,work,transfer,queue,material,broken,other,closed,longest_waits"));
    assert!(late[1].ends_with(",1440,1,0,0,0,2000,0,0,0,waiting for valve: 1.4 days"), "{late:?}");
    assert!(late[2].ends_with(",920,0.64,260,0,400,0,0,0,960,queueing at lathe: 6.7 h"), "{late:?}");
    assert_eq!(sheet(&desk, "a.xlsx", "Bottlenecks")[1], "lathe,0.909091,0.625,400,1,1");
    assert!(sheet(&desk, "a.xlsx", "Load by day")[4].ends_with(",480,120,0.25"));
}

#[test]
fn the_bottleneck_is_the_machine_that_is_short_and_not_the_one_with_the_longest_queue() {
    // Ten orders wait up to 81 for the saw, and up to 9 for the press. Yet an instant saw gains only 9 for each.
    let route = r#"[(machine: "saw", per_unit: 9), (machine: "press", per_unit: 10)]"#;
    let order = |index| format!(r#"(name: "J{index}", due: 60, parts: [(name: "p", quantity: 1, route: {route})]),"#);
    let orders: String = (0..10).map(order).collect();
    let desk = Desk::new();
    desk.put("a.ron", format!(r#"Scenario(machines: [(name: "saw"), (name: "press")], products: [{orders}])"#));
    let machines = &desk.json("run a.ron --rule fifo")["bottlenecks"];
    // The last five are late. They depend on 60 to 100 on the press, 400 in all, and each on 9 on the saw.
    assert_eq!((&machines[0]["machine"], &machines[0]["critical_share"]), (&json!("press"), &json!(0.898876)));
    assert_eq!([&machines[0]["queueing"], &machines[1]["queueing"]], [35, 315]);
}

#[test]
fn a_plan_that_ignores_due_dates_says_so_first_and_names_the_flag() {
    let desk = desk();
    for objective in ["makespan", "flow-time"] {
        let text = desk.ok(&format!("optimize plant.ron --objective {objective} --iterations 200 -o a.html"));
        assert!(text.lines().nth(1).unwrap().starts_with("This plan leaves "), "{text}");
        for shown in [text.replace('\n', " "), desk.text("a.html")] {
            assert_mentions(&shown, &["of 3 orders late", "--objective tardiness"]);
        }
    }
    desk.put("easy.ron", PUMP.replace("assembly: 10,", "assembly: 10, due: 99,"));
    for line in ["optimize plant.ron --objective tardiness", "optimize easy.ron --objective makespan"] {
        assert!(!desk.ok(&format!("{line} --iterations 200")).contains("This plan leaves"), "{line}");
    }
}

#[test]
fn many_orders_fit_one_screen_with_no_bound_that_says_nothing() {
    let desk = Desk::new();
    desk.put("plant.ron", plant_of_orders(300));
    let text = desk.ok("run plant.ron --rule fifo -o a.html -o a.svg -o a.json");
    let result: Value = serde_json::from_str(&desk.text("a.json")).unwrap();
    let is_late = |order: &&Value| order["lateness"].as_f64() > Some(0.0);
    let late = result["products"].as_array().unwrap().iter().filter(is_late).count();
    assert!((20..280).contains(&late), "{late}");
    assert!(text.lines().count() <= 55 && text.lines().all(|line| line.chars().count() <= 100), "{text}");
    let on_time = format!("{} of 300 orders", 300 - late);
    for shown in [&text, &desk.text("a.html"), &desk.text("a.svg")] {
        assert_mentions(shown, &[&on_time]);
        assert!(!shown.contains("lower bound") && !shown.contains(" minutes"));
    }
}

#[test]
fn the_times_of_a_late_order_add_up_and_so_do_the_days_of_a_machine() {
    let number = |value: &Value| value.as_f64().unwrap();
    let explained = std::cell::Cell::new(0);
    for_all(300, shops_of_any_mix(), |shop| {
        let mut simulator = Simulator::new(&shop);
        simulator.set_chance(Chance::new(1, 0));
        let schedule = simulator.simulate(&*Registry::new().rule("lpt").unwrap()).schedule();
        let result: Value = serde_json::from_str(&Report::new(schedule.clone()).to_json()).unwrap();
        for order in result["late_orders"].as_array().into_iter().flatten() {
            explained.set(explained.get() + 1);
            let job = &schedule.jobs()[number(&order["product"]) as usize];
            let times = order["time"].as_array().unwrap();
            let total: f64 = times.iter().map(|row| number(&row["time"])).sum();
            approx::assert_abs_diff_eq!(total, (job.completed - job.release).as_f64(), epsilon = 1e-6);
            let has = |cause: &str| times.iter().any(|row| row["cause"] == cause);
            assert!(!has("other"), "{order}");
            assert!(schedule.jobs().len() > 1 || !has("queue"), "alone in the shop: {order}");
        }
        let Some(periods) = result["periods"].as_array() else { return };
        for (index, machine) in shop.machines().iter().enumerate() {
            let busy_in = |period: &Value| {
                let [from, to] = [&period["from"], &period["to"]].map(number);
                let gaps = machine.closed().map(|(a, b)| (a.as_f64(), b.as_f64())).take_while(|gap| gap.0 < to);
                let closed: f64 = gaps.map(|(a, b)| (b.min(to) - a.max(from)).max(0.0)).sum();
                period["utilisation"][index].as_f64().unwrap_or(0.0) * (to - from - closed)
            };
            let load = &result["machines"][index];
            let busy: f64 = periods.iter().map(busy_in).sum();
            let slack = 1e-6 * number(&periods[periods.len() - 1]["to"]) + 1e-4;
            approx::assert_abs_diff_eq!(busy, number(&load["run"]) + number(&load["setup"]), epsilon = slack);
        }
    });
    assert!(explained.get() > 50);
}
