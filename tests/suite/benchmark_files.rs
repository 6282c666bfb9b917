//! The layouts of benchmark files, on small instances of our own.

use lotstream::*;

use crate::support::*;

/// Each part as `name: machine time|alternative, …`, with its components in brackets.
fn outline(text: &str) -> String {
    fn part(spec: &spec::PartSpec) -> String {
        let step = |step: &spec::StepSpec| {
            step.choices
                .iter()
                .map(|choice| format!("{} {}", choice.machine, choice.per_unit))
                .collect::<Vec<_>>()
                .join("|")
        };
        let components: String = spec.parts.iter().map(|component| format!(" ({})", part(component))).collect();
        format!("{}: {}{components}", spec.name, spec.route.iter().map(step).collect::<Vec<_>>().join(", "))
    }
    parse("instance", text)
        .shop
        .spec()
        .products
        .iter()
        .map(|product| format!("{}/{}", product.name, part(&product.parts[0])))
        .collect::<Vec<_>>()
        .join("; ")
}

#[test]
fn job_shops_with_titles_comments_and_uneven_routes() {
    for text in [
        "2 3\n0 5 2 7\n1 4\n",
        "# made up\n 2\t3\r\n\r\n0 5 2 7 -1 -1 # first\r\n1 4 -1 -1",
        " +++\n instance x1\n A 2x3 instance (Table 1)\n 2 3\n 0 5 2 7\n 1 4\n +++\n",
    ] {
        assert_eq!(outline(text), "J1/J1: M0 5, M2 7; J2/J2: M1 4");
    }
}

#[test]
fn machines_are_ordered_by_their_number() {
    let names = |text: &str| {
        parse("instance", text).shop.machines().iter().map(|machine| machine.name().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(names("1 11\n10 1 2 1 0 1\n")[9..], ["M9", "M10"]);
    assert_eq!(names("1 2\n2 1 1 1\n"), ["M1", "M2"]);
}

#[test]
fn taillards_layout() {
    let text = "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n 2 2 11 22 12 9\nTimes\n 5 7\n 4 3\nMachines\n 1 2\n 2 1\n";
    assert_eq!(outline(text), "J1/J1: M1 5, M2 7; J2/J2: M2 4, M1 3");
    assert_mentions(&refusal("t", text.replace(" 4 3\n", "")), &["promises 2 rows of times"]);
    assert_mentions(&refusal("t", text.repeat(2)), &["one instance in a file"]);
}

#[test]
fn taillards_flow_shops_have_a_row_for_each_machine() {
    let text = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n 3 2 1 12 12\nprocessing times :\n 5 1 4\n 2 6 3\n";
    for text in [text, "3 2\n5 1 4\n2 6 3\n"] {
        assert_eq!(outline(text), "J1/J1: M1 5, M2 2; J2/J2: M1 1, M2 6; J3/J3: M1 4, M2 3");
    }
    assert_mentions(&refusal("t", text.replace(" 2 6 3\n", "")), &["promises 2 rows of times"]);
    assert_mentions(&refusal("t", text.replace(" 6 3", " 6")), &["t:5:4", "where a time should follow"]);
    assert_mentions(&refusal("t", text.repeat(2)), &["one instance in a file"]);
    // Half of a job shop has the same shape.
    assert_mentions(&refusal("j", "4 2\n0 5 1 7\n1 4 0 2\n"), &["promises 4 jobs"]);
}

#[test]
fn a_flexible_shop_with_more_machines_than_its_longest_time_is_no_job_shop() {
    let job = "3 2 0 12 1 12 2 7 12 8 12 2 38 12 39 20\n";
    let route = "M0 12|M1 12, M7 12|M8 12, M38 12|M39 20";
    let expected: Vec<String> = (1..=4).map(|job| format!("J{job}/J{job}: {route}")).collect();
    assert_eq!(outline(&format!("4 40\n{}", job.repeat(4))), expected.join("; "));
}

#[test]
fn flexible_job_shops_count_from_0_or_1() {
    assert_eq!(outline("2 2 1.5\n2 2 1 5 2 6 1 2 7\n1 1 1 4\n"), "J1/J1: M1 5|M2 6, M2 7; J2/J2: M1 4");
    assert_eq!(outline("2 2\n2 2 0 5 1 6 1 1 7\n1 1 0 4\n"), "J1/J1: M0 5|M1 6, M1 7; J2/J2: M0 4");
}

#[test]
fn a_file_that_reads_two_ways_needs_from() {
    let desk = Desk::new();
    desk.put("either.txt", "1 2\n1 1 0 5\n");
    desk.refuses("run either.txt", &["--from jsp or --from fjs"]);
    assert_eq!(
        [
            desk.json("run either.txt --from jsp")["makespan"].clone(),
            desk.json("run either.txt --from fjs")["makespan"].clone()
        ],
        [6, 5]
    );
}

#[test]
fn assembly_job_shops_become_nested_chains() {
    let operations: String = (1..=6).map(|time| format!("1 0 {time}\n")).collect();
    assert_eq!(
        outline(&format!("6 4 2\n0 1\n1 4\n3 4\n4 5\n{operations}")),
        "J1/O2: M0 3; J2/O4: M0 5, M0 6 (O0: M0 1, M0 2) (O3: M0 4)"
    );
    assert_mentions(
        &refusal("y", format!("6 2 2\n0 1\n0 2\n{operations}")),
        &["y:3:1", "the graph forks", "operation 0"],
    );
    assert_mentions(&refusal("y", format!("6 2 2\n0 1\n1 0\n{operations}")), &["cycle"]);
}

#[test]
fn damage_is_refused_at_its_place() {
    assert_mentions(&refusal("j", "3 2\n0 5 1 7\n1 4 0 2\n"), &["j:1:1", "promises 3 jobs", "cut off"]);
    assert_mentions(&refusal("j", "2 2\n0 5 1 7\n1 4 0\n"), &["j:3:5", "where a time should follow"]);
    assert_mentions(&refusal("j", "2 2\n0 5 1 7\n1 4 3 2\n"), &["j:3:5", "no machine 3"]);
    assert_mentions(&refusal("j", "2 2\n0 5 1 7\n1 4 2 2\n"), &["j:3:5", "no machine 2"]);
    assert_mentions(&refusal("j", "2 2\n0 5 1 -7\n1 4 0 2\n"), &["j:2:7", "negative"]);
}

#[test]
fn convert_writes_each_layout_and_says_what_is_lost() {
    let desk = Desk::new();
    for target in ["pump.txt", "pump.fjs", "pump.yfjs"] {
        assert_mentions(
            &desk.run(&format!("convert pump.ron {target}")).err,
            &["cannot hold names", "cannot hold assembly times", "cannot hold splits"],
        );
        assert_eq!(desk.json(&format!("run {target}"))["makespan"], 18);
    }
    assert_eq!(desk.text("pump.txt"), "1 2\n0 11 1 7\n");
    assert_eq!(desk.json("convert pump.txt again.txt")["losses"], serde_json::json!([]));
    desk.refuses("convert pump.ron pump.ods", &["pump.ods", ".xlsx"]);
}

#[test]
fn a_flexible_shop_with_many_machines_and_short_times_is_no_job_shop() {
    // As in Behnke's files, each line also reads as pairs of one of 40 machines and a time.
    let job = "5 2 0 11 1 12 2 2 13 3 14 2 4 15 5 16 2 6 17 7 18 2 8 19 9 20\n";
    let text = format!("3 40\n{}", job.repeat(3));
    assert!(outline(&text).starts_with("J1/J1: M0 11|M1 12, M2 13|M3 14, M4 15|M5 16, M6 17|M7 18, M8 19|M9 20; J2"));
}
