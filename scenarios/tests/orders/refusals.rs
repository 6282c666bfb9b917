use crate::{read, try_read};

const BOOK: &str = r#"items: [
(name: "pump", MADE, components: [(item: "shaft", per: 2)]),
(name: "shaft", MADE, components: [(item: "bar")]),
(name: "bar"),
(name: "spare", route: [(machine: "bench", per_unit: 7)]),
],
stock: [(item: "bar", quantity: 20)],
orders: [(name: "SO-1", item: "pump", quantity: 10)]"#;

#[track_caller]
fn refused(fields: &str, line: usize, pieces: &[&str]) {
    let error = try_read(fields).unwrap_err();
    let message = error.to_string();
    assert_eq!(error.flaws().len(), 1, "{message}");
    assert!(error.flaws()[0].place().starts_with(&format!("{line}:")), "{message}");
    assert!(pieces.iter().all(|piece| message.contains(piece)), "{message}");
}

#[track_caller]
fn refuses(from: &str, to: &str, line: usize, pieces: &[&str]) {
    assert!(BOOK.contains(from));
    refused(&BOOK.replacen(from, to, 1), line, pieces);
}

#[test]
fn each_mistake_is_told_once_at_its_line() {
    read(BOOK);
    refuses(r#"(item: "bar")"#, r#"(item: "pump")"#, 4, &["cycle: pump → shaft → pump"]);
    refuses(r#"(item: "bar")"#, r#"(item: "shaft")"#, 4, &["cycle: shaft → shaft"]);
    refuses(r#"(item: "bar")"#, r#"(item: "baar")"#, 4, &["no item named `baar`", "did you mean `bar`?"]);
    refuses(r#"item: "pump""#, r#"item: "compressor""#, 9, &["no item named `compressor`", "add it"]);
    refuses(r#"item: "bar", q"#, r#"item: "rod", q"#, 8, &["no item named `rod`"]);
    refuses(r#""spare""#, r#""bar""#, 6, &["a second item is named `bar`"]);
    refuses("quantity: 20", "quantity: 17", 9, &["order `SO-1` is short of 3 `bar`", "lead_time"]);
    refuses("quantity: 20", "quantity: 0", 9, &["short of 20"]);
    refuses("quantity: 20", r#"quantity: 20, at: "2027-01-04""#, 8, &["no `start`"]);
    refuses("quantity: 10", "quantity: 0", 9, &["`quantity` is 0"]);
    refuses("quantity: 10", "quantity: 10, weight: 1e9", 9, &["`weight`"]);
    refuses("quantity: 10", "quantity: 4000000000", 9, &["more `shaft` than the limit"]);
    refuses("per: 2", "per: 0", 3, &["`per` is 0"]);
    refuses("per: 2", "per: 1e300", 9, &["more `shaft` than the limit"]);
    refuses(r#""shaft", MADE"#, r#""shaft", MADE, scrap: 5"#, 4, &["0.05 for 5%"]);
    refuses(r#""shaft", MADE"#, r#""shaft", MADE, split: Sizes([5, 5])"#, 4, &["for order `SO-1`", "quantity is 20"]);
    refuses(r#"(name: "bar")"#, r#"(name: "bar", lead_time: -1)"#, 5, &["negative"]);
    refuses(r#""bench""#, r#""bnech""#, 6, &["did you mean `bench`?"]);
    refuses(r#"[(name: "SO-1", item: "pump", quantity: 10)]"#, "[]", 9, &["no orders"]);
    let product = r#"products: [(name: "SO-1", parts: [(name: "p", quantity: 1, MADE)])], stock:"#;
    refuses("stock:", product, 9, &["both named `SO-1`"]);
}

#[test]
fn problems_of_the_book_and_of_the_routes_come_together() {
    let bad =
        BOOK.replace("per: 2", "per: -2").replace("per_unit: 7", "per_unit: -7").replace("quantity: 10", "qty: 10");
    assert_eq!(try_read(&bad).unwrap_err().flaws().len(), 3);
}

/// Levels of items, each of which has the next `times` over as its components. The last has `last`.
fn chain(levels: usize, times: usize, route: &str, last: &str) -> String {
    let item = |level| {
        let components = format!(r#"(item: "i{}"),"#, level + 1).repeat(times);
        format!(r#"(name: "i{level}", {route} components: [{components}]),"#)
    };
    let items: String = (1..levels).map(item).collect();
    format!("items: [{items} (name: \"i{levels}\", MADE, {last})],\norders: [(name: \"O\", item: \"i1\", quantity: 1)]")
}

#[test]
fn explosions_past_the_limits_are_refused_before_they_happen() {
    read(&chain(32, 1, "MADE,", ""));
    refused(&chain(33, 1, "MADE,", ""), 3, &["33 levels", "limit of 32"]);
    refused(&chain(30, 100, "MADE,", ""), 3, &["order `O`", "5 million"]);
    refused(&chain(30, 2, "", ""), 3, &["order `O`", "5 million"]);
    refused(&chain(20_000, 1, "", ""), 3, &["20000 levels"]);
    refused(&chain(20_000, 1, "", r#"components: [(item: "i1")]"#), 2, &["i1 → i2", "19980 more → i1"]);
}
