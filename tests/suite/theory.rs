//! Simulation under chance against queueing theory.

use approx::assert_relative_eq;
use lotstream::*;

use crate::support::*;

fn queue(vary: &str, machines: &str, products: &str) -> Shop {
    shop(&format!("warmup: 1000, vary: {vary}, machines: [{machines}], products: [{products}]"))
}

fn stream(name: &str, every: f64, count: u32, route: &[(&str, f64)]) -> String {
    let route: String =
        route.iter().map(|(machine, time)| format!(r#"(machine: "{machine}", per_unit: {time}),"#)).collect();
    format!(
        r#"(name: "{name}", arrivals: (every: Exponential({every}), count: {count}), parts: [(name: "p", quantity: 1, route: [{route}])]),"#
    )
}

fn fifo(shop: &Shop) -> Schedule {
    let mut simulator = Simulator::new(shop);
    simulator.set_chance(Chance::new(1, 0));
    simulator.simulate(&*Registry::new().rule("fifo").unwrap()).schedule()
}

fn mean_flow_time(shop: &Shop) -> f64 {
    fifo(shop).metric(Metric::MeanFlowTime)
}

#[test]
fn m_m_1() {
    let shop = queue("Exponential(1)", r#"(name: "m")"#, &stream("A", 10.0, 300_000, &[("m", 7.0)]));
    assert_relative_eq!(mean_flow_time(&shop), 7.0 / (1.0 - 0.7), max_relative = 0.03);
}

#[test]
fn m_g_1_by_pollaczek_and_khinchine() {
    for (vary, variance) in [
        ("Fixed(1)", 0.0),
        ("Uniform(0, 2)", 1.0 / 3.0),
        ("Triangular(0, 0.5, 2.5)", 5.25 / 18.0),
        ("LogNormal(1, 0.8)", 0.64),
    ] {
        let shop = queue(vary, r#"(name: "m")"#, &stream("A", 10.0, 200_000, &[("m", 6.0)]));
        let wait = 0.1 * 36.0 * (1.0 + variance) / (2.0 * (1.0 - 0.6));
        assert_relative_eq!(mean_flow_time(&shop), 6.0 + wait, max_relative = 0.02);
    }
}

#[test]
fn m_m_c_by_erlang() {
    // Three units with an offered load of 2: the chance of waiting is 4/9, and the wait is that × 20 / (3 − 2).
    let shop = queue("Exponential(1)", r#"(name: "m", count: 3)"#, &stream("A", 10.0, 300_000, &[("m", 20.0)]));
    assert_relative_eq!(mean_flow_time(&shop), 20.0 + 20.0 * 4.0 / 9.0, max_relative = 0.02);
}

#[test]
fn jackson_network() {
    // Rates of 0.05 each: a carries 0.1 (load 0.5), b 0.1 (0.6) and c 0.05 (0.4). Each holds ρ/(1 − ρ), and Little's law does the rest.
    let products = stream("A", 20.0, 150_000, &[("a", 5.0), ("b", 6.0)])
        + &stream("B", 20.0, 150_000, &[("b", 6.0), ("c", 8.0), ("a", 5.0)]);
    let shop = queue("Exponential(1)", r#"(name: "a"), (name: "b"), (name: "c")"#, &products);
    assert_relative_eq!(mean_flow_time(&shop), (1.0 + 1.5 + 2.0 / 3.0) / 0.1, max_relative = 0.02);
}

#[test]
fn availability_under_breakdowns() {
    let shop = shop(
        r#"machines: [(name: "m", breakdowns: (between: Exponential(80), repair: Uniform(10, 30)))],
        products: [(name: "A", parts: [(name: "a", quantity: 2000000, split: Size(1000), route: [(machine: "m", per_unit: 1)])])]"#,
    );
    let schedule = fifo(&shop);
    assert_relative_eq!(2e6 / schedule.makespan().as_f64(), 80.0 / (80.0 + 20.0), max_relative = 0.005);
    assert_eq!(schedule.loads()[0].broken, schedule.makespan() - 2_000_000.into());
    schedule.verify().unwrap();
}

#[test]
fn intervals_cover_the_true_mean_95_times_in_100() {
    // Ten pieces, each 10 on average, one after the other.
    let desk = Desk::new();
    let part = r#"(name: "a", quantity: 10, split: Size(1), route: [(machine: "m", per_unit: 10)])"#;
    desk.put(
        "sum.ron",
        format!(
            r#"Scenario(vary: Uniform(0.5, 1.5), machines: [(name: "m")], products: [(name: "A", parts: [{part}])])"#
        ),
    );
    let covers = |seed: &u32| {
        let makespan = &desk.json(&format!("compare sum.ron --rule fifo --replications 5 --threads 1 --seed {seed}"))["results"]
            [0]["metrics"]["makespan"];
        makespan["low"].as_f64().unwrap() <= 100.0 && 100.0 <= makespan["high"].as_f64().unwrap()
    };
    // 380 are expected, with a standard deviation of 4.4. The normal distribution in place of Student's would give 351.
    assert!((368..=392).contains(&(0..400).filter(covers).count()));
}
