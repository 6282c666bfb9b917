//! Studies that sweep a field, or pool several drawn shops.

use approx::assert_abs_diff_eq;
use serde_json::Value;

use crate::support::*;

/// Six lots that each take 2 + 4 × 2 = 10 on the lathe, and then 4 × 1 on a mill of their own.
const CELL: &str = r#"Scenario(
    machines: [(name: "lathe no. 1"), (name: "mill", count: 6)],
    products: [(name: "set", due: 50, parts: [PARTS])],
)"#;

fn desk() -> Desk {
    let route = r#"[(name: "Turn", machine: "lathe no. 1", setup: 2, per_unit: 2), (machine: "mill", per_unit: 1)]"#;
    let parts = ["a", "b", "c", "d", "e", "f"].map(|name| format!(r#"(name: "{name}", quantity: 4, route: {route})"#));
    let desk = Desk::new();
    desk.put("cell.ron", CELL.replace("PARTS", &parts.join(", ")));
    desk
}

/// Runs a study of these fields in a folder of its own.
fn experiment(desk: &Desk, fields: &str) -> Value {
    let _ = std::fs::remove_dir_all(desk.path("study-results"));
    desk.put("study.ron", format!("Study({fields})"));
    desk.json("experiment study.ron")
}

fn column(table: &Value, name: &str) -> Vec<f64> {
    table.as_array().unwrap().iter().filter_map(|row| row[name].as_f64()).collect()
}

/// The value of `fifo` at each value of a sweep.
fn swept(desk: &Desk, scenario: &str, sweep: &str) -> Vec<f64> {
    let fields = format!(r#"scenarios: [{scenario}], rules: ["fifo"], lots: ["given"], sweep: {sweep}"#);
    column(&experiment(desk, &fields)["runs"], "value")
}

#[test]
fn each_kind_of_path_changes_what_it_names() {
    let desk = desk();
    let cases: [(&str, &str, &[f64]); 11] = [
        ("machines.lathe no. 1.count", "values: [1, 2, 3]", &[64.0, 34.0, 24.0]),
        ("machines.*.count", "values: [6]", &[14.0]),
        ("machines.*.count", "factors: [2]", &[34.0]),
        ("products.set.assembly", "values: [0, 0.000001]", &[64.0, 64.000001]),
        ("products.set.parts.a.route.1.setup", "values: [7]", &[69.0]),
        ("parts.f.steps.mill.per_unit", "values: [3]", &[72.0]),
        ("parts.f.quantity", "values: [5]", &[67.0]),
        ("steps.Turn.setup", "values: [0, 5]", &[52.0, 82.0]),
        ("steps.*.setup", "factors: [0.5, 2]", &[58.0, 76.0]),
        // The last lot's second half is on the mill for 2.
        ("parts.*.split", "values: [Whole, Equal(2)]", &[64.0, 62.0]),
        ("machines.lathe no. 1.down", "values: [None, [(from: 5, to: 12)]]", &[64.0, 71.0]),
    ];
    for (path, values, makespans) in cases {
        assert_eq!(swept(&desk, r#""cell.ron""#, &format!(r#"(field: "{path}", {values})"#)), makespans, "{path}");
    }
}

#[test]
fn two_sweeps_give_every_pair_in_every_output() {
    use calamine::{Reader, Xlsx};

    let desk = desk();
    let sweeps = r#"[(field: "products.set.due", values: [20, 40]),
        (field: "machines.lathe no. 1.count", values: [1, 2], label: "<lathes>")]"#;
    let result = experiment(
        &desk,
        &format!(
            r#"scenarios: ["cell.ron"], rules: ["fifo"], lots: ["none"], objective: "tardiness", sweep: {sweeps}"#
        ),
    );
    assert_eq!(column(&result["summary"], "sweep_value"), [20.0, 20.0, 40.0, 40.0]);
    assert_eq!(column(&result["summary"], "second_sweep_value"), [1.0, 2.0, 1.0, 2.0]);
    assert_eq!(column(&result["summary"], "mean"), [44.0, 14.0, 24.0, 0.0]);
    assert_eq!(column(&result["summary"], "change"), [-20.0, -14.0]);

    assert_mentions(&desk.ok("experiment study.ron -o all.xlsx"), &["products.set.due", "<lathes>", "-14"]);
    assert_mentions(
        &desk.text("study-results/summary.csv"),
        &["products.set.due,40,machines.lathe no. 1.count,2,fifo"],
    );
    for file in ["results.svg", "change.svg", "report.html"] {
        assert_mentions(&desk.text(&format!("study-results/{file}")), &[">products.set.due<", "&lt;lathes&gt;: 2"]);
    }
    let mut workbook: Xlsx<_> = calamine::open_workbook(desk.path("all.xlsx")).unwrap();
    assert_eq!(workbook.worksheet_range("summary").unwrap()[(3, 2)], calamine::Data::Float(40.0));
}

#[test]
fn order_books_and_workbooks_are_swept_and_keep_their_progress() {
    let desk = Desk::new();
    desk.put(
        "book.ron",
        r#"Scenario(objective: "makespan", machines: [(name: "lathe")],
            items: [(name: "shaft", route: [(machine: "lathe", setup: 3, per_unit: 2)])],
            stock: [(item: "shaft", quantity: 1)],
            orders: [(name: "A", item: "shaft", quantity: 5)],
            progress: [(product: "A", part: "shaft", step: 1, done: 1)])"#,
    );
    desk.ok("convert book.ron book.xlsx");
    for file in [r#""book.ron""#, r#""book.xlsx""#] {
        assert_eq!(swept(&desk, file, r#"(field: "orders.A.quantity", values: [5, 10])"#), [9.0, 19.0]);
        assert_eq!(swept(&desk, file, r#"(field: "stock.shaft.quantity", values: [3])"#), [5.0]);
        assert_eq!(swept(&desk, file, r#"(field: "steps.lathe.per_unit", factors: [2])"#), [15.0]);
    }
}

#[test]
fn a_swept_generator_draws_what_the_command_does() {
    let desk = Desk::new();
    let makespan = |flags: &str| {
        desk.ok(&format!("generate paper --seed 4 {flags} -o drawn.ron"));
        desk.json("run drawn.ron --rule fifo")["makespan"].as_f64().unwrap()
    };
    let sweep = r#"(field: "setup_ratio", values: [0, 6])"#;
    let expected = [makespan("--setup-ratio 0"), makespan("--setup-ratio 6")];
    assert_eq!(swept(&desk, "Paper(seed: 4, setup_ratio: 2)", sweep), expected);
    // Any other path leads into the drawn shop.
    let sweep = r#"(field: "machines.*.buffer", values: [0, None])"#;
    assert_eq!(swept(&desk, "Paper(seed: 4)", sweep), [makespan("--buffer 0"), makespan("")]);
}

#[test]
fn every_value_meets_the_same_draws() {
    let desk = desk();
    desk.put("cell.ron", desk.text("cell.ron").replace("machines:", "vary: Uniform(0.5, 1.5), machines:"));
    let study = |sweep: &str| {
        experiment(
            &desk,
            &format!(r#"scenarios: ["cell.ron"], rules: ["fifo"], lots: ["none"], seeds: 8, sweep: {sweep}"#),
        )
    };
    let later = &study(r#"(field: "products.set.assembly", values: [0, 1])"#)["summary"][1];
    assert!(later["high"].as_f64().unwrap() - later["low"].as_f64().unwrap() > 2.0);
    assert_eq!([&later["change_low"], &later["change_high"]], [1.0, 1.0]);

    // A draw that falls further up a range falls further up a wider one.
    let values = column(&study(r#"(field: "vary.high", values: [1.5, 1.6])"#)["runs"], "value");
    assert!((0..8).all(|seed| values[seed] < values[seed + 8]));
}

#[test]
fn rules_leave_out_the_warm_up_from_format_2_on() {
    let desk = Desk::new();
    // Jobs come every 1 and take 2, so their flow times are 2, 3, 4 and 5.
    desk.put(
        "queue.ron",
        r#"Scenario(warmup: 2, machines: [(name: "m")], products: [(name: "p", arrivals: (every: Fixed(1), count: 4),
            parts: [(name: "a", quantity: 1, route: [(machine: "m", per_unit: 2)])])])"#,
    );
    for (format, mean, words) in [(1, 3.5, "values include"), (2, 4.5, "values leave out")] {
        let fields = format!(r#"format: {format}, scenarios: ["queue.ron"], rules: ["fifo"], objective: "flow-time""#);
        assert_eq!(experiment(&desk, &fields)["runs"][0]["value"], mean);
        assert_mentions(&desk.ok("experiment study.ron"), &[words]);
    }
}

#[test]
fn the_shop_is_the_unit_of_a_pool() {
    let desk = Desk::new();
    let terms = r#"rules: ["mwkr"], lots: ["none", "equal"]"#;
    let gains = [7, 8, 9].map(|seed| {
        let alone = experiment(&desk, &format!("scenarios: [Shop(parts: 4, seed: {seed})], {terms}"));
        let values = column(&alone["runs"], "value");
        100.0 * (1.0 - values[1] / values[0])
    });
    let mean = gains.iter().sum::<f64>() / 3.0;
    let variance = gains.iter().map(|gain| (gain - mean).powi(2)).sum::<f64>() / 2.0;
    let error = (variance / 3.0).sqrt();

    // More seeds on the same shops must not narrow the interval.
    for seeds in [1, 5] {
        let pooled =
            experiment(&desk, &format!("scenarios: [Shop(parts: 4, seed: 7, shops: 3)], seeds: {seeds}, {terms}"));
        assert_eq!(pooled["runs"][seeds]["shop"], 8);
        assert_abs_diff_eq!(column(&pooled["summary"], "gain_percent")[0], mean, epsilon = 1e-5);
        // From the table of t, for two degrees of freedom.
        assert_abs_diff_eq!(column(&pooled["summary"], "gain_percent_high")[0], mean + 4.3027 * error, epsilon = 1e-2);
        let t = mean / error;
        assert_abs_diff_eq!(column(&pooled["tests"], "p")[0], 1.0 - t / (2.0 + t * t).sqrt(), epsilon = 1e-5);
    }
}

#[test]
fn a_sweep_shards_and_resumes_and_is_not_mixed_with_another() {
    let desk = desk();
    let study = r#"Study(scenarios: ["cell.ron", Paper(parts: 3, shops: 2)], methods: ["hybrid"], rules: ["spt"],
        iterations: 2, population: 4, seeds: 2, sweep: (field: "machines.*.count", values: [1, 2]))"#;
    desk.put("study.ron", study);
    let whole = desk.json("experiment study.ron --dir whole");
    assert_eq!(whole["runs"].as_array().unwrap().len(), (1 + 2) * 2 * 2 * 2);
    desk.ok("experiment study.ron --dir here --shard 1/5");
    desk.put("study.ron", study.replace("[1, 2])", r#"[1, 2.0], label: "units")"#));
    let resumed = desk.json("experiment study.ron --dir here");
    for name in ["sweep_value", "shop", "seed", "value"] {
        assert_eq!(column(&resumed["runs"], name), column(&whole["runs"], name));
    }
    for (old, new) in [("[1, 2]", "[1, 3]"), ("shops: 2", "shops: 3"), ("values", "factors")] {
        desk.put("study.ron", study.replace(old, new));
        desk.refuses("experiment study.ron --dir here", &["has changed"]);
    }
}

#[test]
fn bad_sweeps_are_named_before_any_run() {
    let desk = desk();
    let refuses = |scenario: &str, sweep: &str, pieces: &[&str]| {
        desk.put("study.ron", format!("Study(scenarios: [{scenario}], rules: [spt],\nsweep: {sweep})"));
        desk.refuses("experiment study.ron", pieces);
        assert!(!desk.path("study-results").exists());
    };
    let paths: [(&str, &[&str]); 11] = [
        ("machines.mill.cuont", &["study.ron:2:16: in cell.ron, a machine has no field `cuont`", "mean `count`?"]),
        ("machines.mil.count", &["`machines` has none named `mil`", "did you mean `mill`?"]),
        ("machine.mill.count", &["did you mean `machines`?"]),
        ("machines.count", &["`machines.*.count`"]),
        ("machines.mill", &["not with a field"]),
        ("machines[0].count", &["with dots"]),
        ("machines.mill.brakedowns.repair", &["did you mean `breakdowns`?"]),
        ("machines.mill.breakdowns.repair", &["`machines.mill.breakdowns` is not given"]),
        ("parts.a.route.0.setup", &["a position from 1 to 2"]),
        ("products.set.due.day", &["end the path at `products.set.due`"]),
        ("objective", &["cannot be swept"]),
    ];
    for (path, pieces) in paths {
        refuses(r#""cell.ron""#, &format!(r#"(field: "{path}", values: [1])"#), pieces);
    }
    let values: [(&str, &[&str]); 8] = [
        ("values: [1, 0]", &["study.ron:2:51:", "`machines.mill.count` at 0", "`count` is 0"]),
        ("values: [many]", &["expected a number, but found `many`"]),
        ("values: [2, 2.0]", &["`2` is listed twice"]),
        ("values: []", &["is empty"]),
        ("label: \"x\"", &["has no `values`"]),
        ("values: [1], factors: [1]", &["both"]),
        ("factors: [-1]", &["a factor from 0"]),
        ("factors: [0.25]", &["times 0.25", "a whole number, but found `1.5`"]),
    ];
    for (values, pieces) in values {
        refuses(r#""cell.ron""#, &format!(r#"(field: "machines.mill.count", {values})"#), pieces);
    }
    let one = |field: &str| format!(r#"(field: "{field}", values: [1, 9])"#);
    refuses("Paper()", &one("setup_ration"), &["a generator has no field", "did you mean `setup_ratio`?"]);
    refuses("Paper()", &one("levels"), &["`levels` at 9", "from 1 to 5"]);
    refuses("Paper()", r#"(field: "setup_ratio", factors: [2])"#, &["no `setup_ratio` is given"]);
    refuses("Paper()", &format!("[{}, {}]", one("parts"), one("parts")), &["swept twice"]);
    refuses("Paper()", &format!("[{}, {}, {}]", one("parts"), one("buffer"), one("machines")), &["at most two"]);
    refuses("Paper(shops: 0)", &one("parts"), &["`shops` must be from 1"]);
}

#[test]
fn a_generators_setting_leaves_the_rest_of_the_shop_alone() {
    use lotstream::generate::Batches;
    use lotstream::spec::{Kitting, PartSpec};

    /// Each with its level, and without its components.
    fn flat(parts: &[PartSpec], level: u32) -> Vec<(u32, PartSpec)> {
        let with_components = |part: &PartSpec| {
            let mut bare = part.clone();
            bare.kitting = Kitting::Whole;
            let components = flat(&std::mem::take(&mut bare.parts), level + 1);
            [vec![(level, bare)], components].concat()
        };
        parts.iter().flat_map(with_components).collect()
    }

    let mut batches = Batches::shop(7, 4);
    let plain = batches.generate(3).unwrap();
    batches.levels = 3;
    batches.kitting = Kitting::PerSublot;
    batches.buffer = Some(2);
    batches.maintenance = 0.25;
    let changed = batches.generate(3).unwrap();

    let levels: [&[u32]; 2] = [&[1, 2, 3, 3, 3], &[1, 2]];
    for ((before, after), expected) in plain.spec().products.iter().zip(&changed.spec().products).zip(levels) {
        let (levels, parts): (Vec<u32>, Vec<PartSpec>) = flat(&after.parts, 1).into_iter().unzip();
        assert_eq!((&levels[..], &parts, after.assembly), (expected, &before.parts, before.assembly));
        assert_eq!(after.parts[0].kitting, Kitting::PerSublot);
    }
    let time = |moment| if let lotstream::Moment::At(time) = moment { time.as_f64() } else { unreachable!() };
    for machine in &changed.spec().machines {
        assert_eq!(machine.buffer, Some(2));
        assert!(machine.down.iter().all(|&(from, to)| time(to) - time(from) == 120.0));
        assert!(machine.down.windows(2).all(|pair| time(pair[1].0) - time(pair[0].0) == 480.0));
        assert!(machine.down.len() > 10);
    }

    batches.setup_ratio = 40.0;
    let runs = |shop: &lotstream::Shop| -> Vec<_> {
        let parts = shop.spec().products.iter().flat_map(|product| flat(&product.parts, 1));
        let steps = parts.flat_map(|(_, part)| part.route.into_iter().map(move |step| (part.quantity, step)));
        steps.map(|(quantity, step)| (quantity, step.choices[0].machine.clone(), step.choices[0].per_unit)).collect()
    };
    assert_eq!(runs(&batches.generate(3).unwrap()), runs(&plain));
}
