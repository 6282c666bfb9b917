//! Each dispatch rule on a queue that is worked out on paper.

use lotstream::*;

use crate::support::*;

/// Four parts wait for `m` at time 0, and 50 of work waits for `x`.
///
/// | part | run | setup | later steps | work left | path left | product's work | due | weight |
/// |------|-----|-------|-------------|-----------|-----------|----------------|-----|--------|
/// | a    | 4   | 3     | x 1         | 5         | 5         | 55             | 30  | 1      |
/// | b    | 2   | 2     | y 9         | 11        | 11        | 11             | 28  | 1      |
/// | c    | 9   | 1     |             | 9         | 29        | 29             | 40  | 1      |
/// | d    | 3   | 4     | y 1, y 2    | 6         | 6         | 6              | 100 | 9      |
const QUEUE: &str = r#"machines: [(name: "m"), (name: "x"), (name: "y")], products: [
    (name: "A", due: 30, parts: [
        (name: "a", quantity: 1, route: [(machine: "m", setup: 3, per_unit: 4), (machine: "x", per_unit: 1)]),
        (name: "load", quantity: 1, route: [(machine: "x", per_unit: 50)])]),
    (name: "B", due: 28, parts: [(name: "b", quantity: 1, route: [(machine: "m", setup: 2, per_unit: 2), (machine: "y", per_unit: 9)])]),
    (name: "C", due: 40, assembly: 20, parts: [(name: "c", quantity: 3, route: [(machine: "m", setup: 1, per_unit: 3)])]),
    (name: "D", due: 100, weight: 9, parts: [(name: "d", quantity: 1, route: [(machine: "m", setup: 4, per_unit: 3), (machine: "y", per_unit: 1), (machine: "y", per_unit: 2)])]),
]"#;

/// The priorities of a, b, c and d in the first decision.
pub fn first_priorities(rule: &str) -> Vec<f64> {
    let mut first = Vec::new();
    let mut observer = |event: &Event<'_>, _: &Floor<'_>| match event {
        Event::Started(decision) if first.is_empty() => first = decision.candidates.to_vec(),
        _ => {}
    };
    Simulator::new(&shop(QUEUE)).observe(&*Registry::new().rule(rule).unwrap(), &mut observer);
    first.sort_by_key(|&(id, _)| id);
    first.iter().map(|(_, priority)| priority.value()).collect()
}

#[test]
fn each_rule_ranks_as_it_is_defined() {
    let atc = |slack: f64, weight: f64, run: f64| slack.max(0.0) / (3.0 * 4.5) - (weight / run).ln();
    let order_atc = |work: f64, weight: f64, slack: f64, setup: f64| {
        (work / weight).ln() + slack.max(0.0) / (20.0 * 4.5) + setup / (2.0 * 4.5)
    };
    let cases = [
        (
            "order-atc",
            [
                order_atc(67.0, 1.0, -70.0, 3.0),
                order_atc(17.0, 1.0, 6.0, 2.0),
                order_atc(56.0, 1.0, -18.0, 1.0),
                order_atc(15.0, 9.0, 88.0, 4.0),
            ],
        ),
        ("twkr", [55.0, 11.0, 29.0, 6.0]),
        ("mtwkr", [-55.0, -11.0, -29.0, -6.0]),
        ("mwkr", [-5.0, -11.0, -9.0, -6.0]),
        ("lwkr", [5.0, 11.0, 9.0, 6.0]),
        ("spt", [4.0, 2.0, 9.0, 3.0]),
        ("lpt", [-4.0, -2.0, -9.0, -3.0]),
        ("fifo", [0.0; 4]),
        ("mopnr", [-2.0, -2.0, -1.0, -3.0]),
        ("winq", [50.0, 0.0, 0.0, 0.0]),
        ("pt-winq-npt", [59.0, 13.0, 18.0, 7.0]),
        ("least-setup", [3.0, 2.0, 1.0, 4.0]),
        ("ect", [50.0, 11.0, 29.0, 6.0]),
        ("edd", [30.0, 28.0, 40.0, 100.0]),
        ("slack", [25.0, 17.0, 11.0, 94.0]),
        ("cr", [6.0, 28.0 / 11.0, 40.0 / 29.0, 100.0 / 6.0]),
        ("mod", [24.0, 28.0 * 2.0 / 11.0, 40.0 * 9.0 / 29.0, 50.0]),
        ("covert", [0.0, -(1.0 - 17.0 / 44.0) / 2.0, -(1.0 - 11.0 / 116.0) / 9.0, 0.0]),
        ("atc", [atc(23.0, 1.0, 4.0), atc(-1.0, 1.0, 2.0), atc(-29.0, 1.0, 9.0), atc(88.0, 9.0, 3.0)]),
    ];
    assert_eq!(cases.len() + 1, Registry::new().rules().count(), "all but `random`");
    for (rule, expected) in cases {
        let priorities = first_priorities(rule);
        assert!(
            priorities.iter().zip(expected).all(|(got, expected)| (got - expected).abs() < 1e-9),
            "{rule}: {priorities:?}"
        );
    }
}

#[test]
fn a_product_without_a_due_date_goes_last() {
    let shop = shop(&QUEUE.replace("due: 30,", ""));
    for rule in ["edd", "slack", "cr", "mod", "atc", "covert", "order-atc", "due", "due - due"] {
        assert!(on(&run(&shop, rule), "m").split(", ").last().unwrap().starts_with("a "), "{rule}");
    }
}

#[test]
fn random_depends_on_the_seed_alone() {
    let (shop, rule) = (shop(QUEUE), Registry::new().rule("random").unwrap());
    let order = |seed| {
        let mut simulator = Simulator::new(&shop);
        simulator.set_planned(seed);
        simulator.simulate(&*rule).schedule().operations()[0].id().part
    };
    assert!((0..20).all(|seed| order(seed) == order(seed)));
    assert_eq!((0..40).map(order).collect::<std::collections::BTreeSet<_>>().len(), 4);
}

#[test]
fn a_rule_of_ones_own_replaces_a_built_in_one_of_its_name() {
    let mut registry = Registry::new();
    registry.add("spt", "mine", |candidate: &Candidate<'_>| Priority::most(candidate.quantity()));
    let schedule = Simulator::new(&shop(QUEUE)).simulate(&*registry.rule("SPT").unwrap()).schedule();
    assert!(on(&schedule, "m").starts_with("c "));
}
