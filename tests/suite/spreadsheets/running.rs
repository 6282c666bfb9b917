//! The sheets of a shop that is running: progress, pins and `now`.

use lotstream::*;
use serde_json::json;

use super::books::{plant, read, refused};
use crate::support::*;

/// Beside the usual orders, which need 10 pumps and 16 shafts.
const ROUTING: (&str, &str) = (
    "routing.csv",
    "item,step,step_name,machine,setup,per_unit\npump,10,Fit,bench,,2\n\
     shaft,10,Saw,saw,5,1\nshaft,20,Turn,lathe,10,3\nshaft,30,Grind,grinder,4,1\n",
);

fn rows_of(rows: &[spec::ProgressSpec]) -> String {
    let row = |row: &spec::ProgressSpec| {
        format!("{}/{} {}: {}+{}", row.product, row.part, row.step, row.done.unwrap_or(0), row.running)
    };
    rows.iter().map(row).collect::<Vec<_>>().join("; ")
}

#[test]
fn the_same_report_in_many_words() {
    let tables = [
        "product,part,step,done\nSO-1,shaft,20,16\n",
        "Order No;Item;Op;Qty Done;Reported by\nSO-1;shaft;0020;16;Kim\nTotal;;;16;\n",
        "Order,Item,Operation,Completed\nSO-1,shaft,turn,all\n",
        "Order,Product,Step,Done\nSO-1,shaft,OP20,x\n",
        "order,step,done\nSO-1,20,16 pcs\n",
        "order,step,done\nSO-1,Turn,yes\n",
        "order,item,step,done\nso-1,SHAFT,20,16\n",
        "item,step,done\nshaft,20,16\n",
        "order,item,step,done,Setup,Unit,Left\nSO-1,shaft,10,,0.5,EA,16\n,,20,16,1.5,EA,0\n,,30,,,EA,16\n",
        "Auftrag;Material;Vorgang;Gutmenge\nSO-1;shaft;20;16\n",
        "订单,物料,工序,完成数量\nSO-1,shaft,20,16\n",
    ];
    for table in tables {
        let scenario = read(&[ROUTING, ("progress.csv", table)]);
        assert_eq!(rows_of(&scenario.shop.spec().progress), "SO-1/shaft 2: 16+0", "{table}");
        // The grinder needs 4 + 16, and then the bench 20.
        assert_eq!(run(&scenario.shop, "fifo").makespan(), 40.into(), "{table}");
    }
}

#[test]
fn a_machine_tells_the_part_and_times_have_units() {
    let progress = ("progress.csv", "order,step,done,running,machine,Time Left (h)\nSO-1,10,6,10,saw,0.5\n");
    let pinned = ("pinned.csv", "Order,Operation,Machine,Start\nSO-1,Fit,bench,2027-03-01 14:00\n");
    let scenario = read(&[ROUTING, progress, pinned, ("settings.csv", "now\n2027-03-01 06:00\n")]);
    let spec = scenario.shop.spec();
    assert_eq!((rows_of(&spec.progress).as_str(), spec.progress[0].left), ("SO-1/shaft 1: 6+10", Some(30.into())));
    assert_eq!(on(&run(&scenario.shop, "fifo"), "bench"), "pump 480-480-500");
    assert_mentions(&scenario.notes.concat(), &["began the plan at `now`"]);
}

#[test]
fn a_routing_table_is_reported_on_by_its_orders() {
    let routing = "order,product,part,quantity,step,machine,per_unit\n\
                   W1,pump,shaft,4,5,lathe,2\nW2,pump,shaft,6,5,lathe,2\nW3,valve,stem,3,7,lathe,1\n";
    let alone = [("orders.csv", ""), ("bom.csv", ""), ("stock.csv", ""), ("routing.csv", routing)];
    for table in ["order,step,done\nW2,5,1\nW3,7,2\n", "order,product,step,done\nW2,pump,5,1\nW3,valve,7,2\n"] {
        let scenario = read(&[&alone[..], &[("progress.csv", table)]].concat());
        assert_eq!(rows_of(&scenario.shop.spec().progress), "W2 pump/shaft 1: 1+0; valve/stem 1: 2+0");
    }
}

#[test]
fn mistakes_name_their_cells_and_the_routings_numbers() {
    let progress = |rows: &str, pieces: &[&str]| {
        refused(&[ROUTING, ("progress.csv", &format!("order,item,step,done,running\n{rows}"))], pieces);
    };
    progress("SO-1,shaft,2,5,\n", &["progress.csv!C2", "its steps are 10 (Saw), 20 (Turn), 30 (Grind)"]);
    progress("SO-1,shaft,Trun,5,\n", &["progress.csv!C2", "did you mean `Turn`?"]);
    progress("SO-1,,10,5,\n", &["progress.csv!B2", "`SO-1/pump`, `SO-1/shaft`"]);
    progress("SO-1,shaft,10,50%,\n", &["progress.csv!D2", "not a number of pieces"]);
    progress(",shaft,10,5,\n", &["progress.csv!A2", "`order` is blank"]);
    progress(
        "SO-1,shaft,10,5,\nSO-1,shaft,30,8,\n",
        &[
            "5 pieces done at step 10, but 8 have reached step 30",
            "see also progress.csv!A3",
            "see also progress.csv!D2",
        ],
    );
    refused(&[ROUTING, ("progress.csv", "order,step,% done\nSO-1,20,50\n")], &["no `done` column"]);
    let pinned = |rows: &str, pieces: &[&str]| {
        refused(&[ROUTING, ("pinned.csv", &format!("order,step,machine,at\n{rows}"))], pieces);
    };
    pinned("SO-1,20,saw,\n", &["pinned.csv!C2", "`saw` cannot do step 20 of `SO-1/shaft`"]);
    pinned("SO-1,20,lathe,100\nSO-1,Turn,lathe,200\n", &["pinned twice", "also pinned.csv!A2", "also pinned.csv!A3"]);
    refused(&[("settings.csv", "start,now\n2027-03-02,2027-03-01\n")], &["settings.csv!B2", "use a later `now`"]);
}

#[test]
fn untidy_reports_get_one_note_with_their_cell() {
    let notes = read(&[ROUTING, ("progress.csv", "order,item,step,done\nSO-0,shaft,20,3\nSO-1,shaft,20,3\n")]).notes;
    for pieces in [["no order or product `SO-0`", "progress.csv!A2"], ["is reported at step 20", "progress.csv!C3"]] {
        let found: Vec<&String> = notes.iter().filter(|note| note.contains(pieces[0])).collect();
        assert_eq!(found.len(), 1, "{notes:?}");
        assert_mentions(found[0], &pieces);
    }
}

#[test]
fn an_order_book_keeps_its_state_through_every_conversion() {
    let desk = plant(&[
        ROUTING,
        ("settings.csv", "name,start,now\nP,2027-03-01 06:00,2027-03-01 08:00\n"),
        ("progress.csv", "order,step,done,at,running,left\nSO-1,20,6,2027-03-01 07:30,4,7\n"),
        ("pinned.csv", "order,step,machine,at\nSO-1,Fit,bench,2027-03-02 06:00\n"),
        ("items.csv", "item,space\nshaft,2.5\n"),
        ("resources.csv", "resource,down_from,down_to\nsetter,130,140\n,150,160\n"),
        ("machines.csv", "machine,capacity,needs\nbench,,\nsaw,,setter (setup)\nlathe,,\ngrinder,20,\n"),
    ]);
    for line in ["plant a.ron", "a.ron b.xlsx", "b.xlsx c/", "c d.ron"] {
        assert!(!desk.run(&format!("convert {line}")).err.contains("cannot hold"), "{line}");
    }
    assert_eq!(desk.text("a.ron"), desk.text("d.ron"));
    assert_mentions(&desk.text("d.ron"), &["space: 2.5", "step: 2", "left: 7", "to: 160", "during: Setup", "pinned"]);
}

#[test]
fn check_shows_where_the_shop_stands() {
    let desk = plant(&[
        ROUTING,
        ("settings.csv", "now\n100\n"),
        ("orders.csv", "order,item,quantity,due\nSO-1,pump,10,300\n"),
        ("progress.csv", "order,item,step,done,running,left\nSO-1,shaft,10,12,,\n,,20,5,3,4\n,,30,2,,\n"),
        ("pinned.csv", "order,step,machine,at\nSO-1,Fit,bench,250\n"),
    ]);
    let file = &desk.json("check plant")["files"][0];
    assert_eq!((&file["parts"], &file["pieces"]), (&json!(2), &json!(24)));
    assert_eq!(
        file["under_way"]["parts"],
        json!([{"product": "SO-1", "part": "shaft", "finished": 2, "running": 3, "part_way": 7, "not_begun": 4}])
    );
    let load = |name: &str| {
        let machine = file["load"]["machines"].as_array().unwrap().iter().find(|own| own["name"] == name).unwrap();
        ["run", "setup", "open"].map(|field| machine[field].as_f64().unwrap())
    };
    // The lathe is set up and has 4 minutes and 8 pieces to go. Four portions share the grinder's setup.
    assert_eq!([load("saw"), load("lathe"), load("grinder")], [[4., 5., 200.], [28., 0., 200.], [14., 4., 200.]]);
    assert_mentions(
        &desk.ok("check plant"),
        &["Under way at 100", "2 pieces finished, 3 running", "10 Fit", "from now"],
    );
}
