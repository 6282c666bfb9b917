//! A date for one more order.

use super::*;

#[test]
fn a_new_order_gets_only_the_time_that_others_can_spare() {
    let desk = planned(TWO_ORDERS);
    let date = |options: &str| {
        number(&desk.json(&format!("promise shop.ron --previous old.json --iterations 2000 {options}")), "completed")
    };
    // One piece fits before A on both machines.
    assert_eq!(date("--item A --quantity 1"), 4.0);
    // Three take 9 on the mill, which B can spare but A cannot, unless they are sawn first and the mill has them at 3–12.
    assert_eq!(date("--item a --quantity 3"), 12.0);
    // With A on the mill already, they go before B.
    assert_eq!(date("--item A/a --quantity 3 --now 20"), 49.0);
    assert_eq!(date("--item A --quantity 4 --now 20"), 72.0);
    assert_eq!(date("--item A --quantity 3 --now 20 --freeze 30"), 69.0);
    desk.refuses("promise shop.ron --previous old.json --item C --quantity 1", &["no item, product or part named `C`"]);
    desk.refuses("promise shop.ron --previous old.json --item A --quantity 1 --name B", &["order `B` already"]);
    desk.refuses("promise shop.ron --item A --quantity 1", &["--previous"]);
}

#[test]
fn in_the_shipped_plant_no_order_is_harmed_and_each_keeps_its_stock() {
    let desk = Desk::with_examples();
    let plant = "scenarios/cylinder-plant";
    let old = desk.json(&format!("optimize {plant} --iterations 2000 -o old.json"));
    for item in ["CYL-63-200", "MAN-2", "ROD-36-200"] {
        let options = "--now '2027-03-02 06:00' --freeze 4h --quantity 8 --iterations 2000 --save-plan new.json";
        let answer = desk.json(&format!("promise {plant} --previous old.json --item {item} {options}"));
        let new: Value = serde_json::from_str(&desk.text("new.json")).unwrap();
        let (own, others) = rows(&new, "products").split_last().unwrap();
        assert_eq!(own["completed"], answer["completed"]);
        assert!(number(own, "completed") < number(&old, "makespan"), "{item}");
        for (before, after) in rows(&old, "products").iter().zip(others) {
            assert!(number(after, "completed") <= number(before, "completed").max(number(before, "due")), "{after}");
        }
        assert!(rows(&new, "stock").starts_with(rows(&old, "stock")));
    }
}
