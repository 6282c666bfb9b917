//! Buffers and operators under chance, against queueing theory.

use approx::assert_relative_eq;

use super::*;

fn drawn(shop: &Shop) -> Schedule {
    let mut simulator = Simulator::new(shop);
    simulator.set_chance(Chance::new(1, 0));
    simulator.simulate(&*Registry::new().rule("fifo").unwrap()).schedule()
}

#[test]
fn the_throughput_of_a_line_of_two_machines() {
    // With b places, 0 to b + 2 pieces are past the first machine, a birth-and-death chain with the ratio r
    // of the two rates. The second machine is starved only at 0.
    const PIECES: u32 = 60_000;
    for (second, places) in [(1.0, 0), (1.0, 1), (1.0, 2), (1.0, 3), (0.5, 0), (2.0, 1)] {
        let route = format!(r#"(machine: "a", per_unit: 1), (machine: "b", per_unit: {second})"#);
        let shop = shop(&format!(
            r#"vary: Exponential(1), machines: [(name: "a", buffer: {places}), (name: "b")],
            products: [(name: "A", parts: [(name: "p", quantity: {PIECES}, split: Size(1), route: [{route}])])]"#
        ));
        let starved = 1.0 / (0..=places + 2).map(|pieces| f64::powi(second, pieces)).sum::<f64>();
        assert_relative_eq!(
            f64::from(PIECES) / drawn(&shop).makespan().as_f64(),
            (1.0 - starved) / second,
            max_relative = 0.015
        );
    }
}

#[test]
fn m_m_c_with_operators_as_the_servers() {
    // Three operators with an offered load of 2: the chance of waiting is 4/9, and the wait is that × 20 / (3 − 2).
    let shop = shop(
        r#"warmup: 1000, vary: Exponential(1), resources: [(name: "hand", count: 3)], machines: [(name: "m", count: 5, needs: [(resource: "hand")])],
        products: [(name: "A", arrivals: (every: Exponential(10), count: 300000), parts: [(name: "p", quantity: 1, route: [(machine: "m", per_unit: 20)])])]"#,
    );
    let schedule = drawn(&shop);
    assert_relative_eq!(schedule.metric(Metric::MeanFlowTime), 20.0 + 20.0 * 4.0 / 9.0, max_relative = 0.02);
    let load = schedule.resource_loads()[0];
    assert_relative_eq!(load.busy.as_f64() / load.open.as_f64(), 2.0 / 3.0, max_relative = 0.01);
}
