//! A plant of any number of orders, for the outputs that must hold up at that size.

use std::fmt::Write;

/// Twenty pumps on two shifts, each from a housing, two shafts and a bought seal. The grinder has the most work,
/// the furnace never closes, and some seals take a fortnight.
pub fn plant_of_orders(count: usize) -> String {
    let mut items = String::new();
    for kind in 0..20 {
        let step = |name: &str, machine: &str, time: usize| {
            format!(r#"(name: "{name}", machine: "{machine}", setup: {}, per_unit: {time}),"#, 10 + kind % 4 * 10)
        };
        let components = format!(r#"(item: "housing {kind}"), (item: "shaft {kind}", per: 2), (item: "seal {kind}")"#);
        let pump = step("Assemble", "bench", 6 + kind % 5) + &step("Test", "test rig", 2);
        let housing = step("Mill", "mill", 8 + kind % 7) + &step("Drill", "drill", 2 + kind % 3);
        let shaft = step("Turn", "lathe", 3 + kind % 3) + &step("Harden", "furnace", 3) + &step("Grind", "grinder", 3);
        let lead_time = if kind % 7 == 0 { 20_160 } else { 1440 };
        writeln!(items, r#"(name: "pump {kind}", route: [{pump}], components: [{components}]),"#).unwrap();
        writeln!(items, r#"(name: "housing {kind}", route: [{housing}]), (name: "shaft {kind}", route: [{shaft}]),"#)
            .unwrap();
        writeln!(items, r#"(name: "seal {kind}", lead_time: {lead_time}),"#).unwrap();
    }
    let order = |index: usize| {
        let due = 3000 + index * 170 + index * 7919 % 16_000;
        let quantity = 5 + index * 13 % 25;
        format!(r#"(name: "SO-{:04}", item: "pump {}", quantity: {quantity}, due: {due}),"#, index + 1, index * 11 % 20)
    };
    let machines = [("lathe", 2), ("mill", 3), ("drill", 1), ("grinder", 1), ("bench", 2), ("test rig", 1)];
    let machines = machines.map(|(name, count)| format!(r#"(name: "{name}", count: {count}, calendar: "shifts"),"#));
    format!(
        r#"Scenario(
            name: "Pumps", start: "2027-03-01 06:00",
            calendars: {{"shifts": (shifts: [(days: [Mon, Tue, Wed, Thu, Fri], from: "06:00", to: "22:00")])}},
            machines: [{} (name: "furnace")],
            items: [{items}],
            stock: [(item: "shaft 0", quantity: 60), (item: "seal 11", quantity: 50)],
            orders: [{}],
        )"#,
        machines.concat(),
        (0..count).map(order).collect::<String>()
    )
}
