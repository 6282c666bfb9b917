use lotstream_engine::{Objective, Shop, Split};
use lotstream_scenarios::internal::ORDERS_STARTER;
use lotstream_scenarios::{Format, Reader, Scenario};

use crate::{read, trees};

fn starter() -> Scenario {
    Reader::new().parse("starter.ron", ORDERS_STARTER).unwrap()
}

fn through(format: Format, scenario: &Scenario) -> Scenario {
    Reader::new().parse("again", scenario.write(format).unwrap().bytes).unwrap()
}

#[test]
fn the_starter_expands_as_its_comments_say() {
    let expected = ["20 pump(22 housing, 28 shaft)", "15 pump(16 housing, 30 pump/shaft, 30 seal @2880), 10 shaft"];
    assert_eq!(trees(&starter()), expected);
}

#[test]
fn orders_stay_orders_unless_they_are_expanded() {
    let scenario = starter();
    for format in [Format::Ron, Format::Json] {
        let kept = through(format, &scenario);
        assert_eq!(kept.orders().unwrap().book, scenario.orders().unwrap().book);
        let expanded = through(format, &scenario.clone().expanded());
        assert!(expanded.orders().is_none());
        for again in [kept, expanded] {
            assert_eq!((again.shop.spec(), again.objective()), (scenario.shop.spec(), Objective::Tardiness));
        }
    }
}

#[test]
fn a_shop_that_was_changed_is_written_as_it_is() {
    let mut scenario = starter();
    let mut spec = scenario.shop.spec().clone();
    spec.products[0].parts[0].split = Split::Sizes(vec![5, 15]);
    scenario.shop = Shop::new(spec).unwrap();
    assert_eq!(through(Format::Ron, &scenario).shop.spec(), scenario.shop.spec());
}

#[test]
fn orders_make_a_file_format_2() {
    let scenario = read(
        r#"format: 1, start: "2027-03-01 08:00", items: [(name: "a", MADE)],
        orders: [(name: "O", item: "a", quantity: 1, due: "2027-03-01")]"#,
    );
    assert!(scenario.to_ron().contains("format: 2") && scenario.to_ron().contains(r#"due: "2027-03-02 00:00""#));
}
