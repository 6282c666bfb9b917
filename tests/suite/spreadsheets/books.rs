//! Orders, routings, bills of material, items and stock, as sheets and as the files of a folder.

use lotstream::*;
use serde_json::json;

use super::outline_of;
use crate::support::*;

const ORDERS: &str = "order,item,quantity\nSO-1,pump,10\n";
const ROUTING: &str = "item,machine,setup,per_unit\npump,bench,,2\nshaft,lathe,10,3\n";
const BOM: &str = "parent,component,per\npump,shaft,2\npump,seal,1\n";
const STOCK: &str = "item,quantity\nshaft,4\n";
/// Ten pumps need 20 shafts, of which 4 are in stock.
const PUMPS: &str = "SO-1[pump×10: bench 2 (shaft×16: lathe 10+3)]";
const START: (&str, &str) = ("settings.csv", "start\n2027-03-01 06:00\n");

/// The pumps in the folder `plant`, with these files in place of or beside theirs. An empty text leaves one out.
pub(super) fn plant(files: &[(&str, &str)]) -> Desk {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("plant")).unwrap();
    let usual = [("orders.csv", ORDERS), ("routing.csv", ROUTING), ("bom.csv", BOM), ("stock.csv", STOCK)];
    let kept = usual.iter().filter(|(name, _)| files.iter().all(|(other, _)| other != name));
    for (name, text) in kept.chain(files).filter(|(_, text)| !text.is_empty()) {
        desk.put(&format!("plant/{name}"), text);
    }
    desk
}

#[track_caller]
pub(super) fn read(files: &[(&str, &str)]) -> Scenario {
    Reader::new().read(plant(files).path("plant")).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
pub(super) fn refused(files: &[(&str, &str)], pieces: &[&str]) {
    plant(files).refuses("run plant", pieces);
}

#[test]
fn the_same_book_from_many_systems() {
    let books: &[&[(&str, &str)]] = &[
        &[],
        &[(
            "orders.csv",
            "Sales Order,Customer,Part No,Order Qty,Open Qty\nSO-1,Acme,pump,25,10\nSO-0,Acme,pump,5,0\n",
        )],
        &[("orders.csv", "Open orders\n\nOrder No;Item;Qty\nSO-1;pump;10\nTotal;;10\n\nPrinted 2027-03-01\n")],
        &[("orders.csv", ""), ("02_Orders_export_2027-03-01.CSV", ORDERS), ("~$orders.csv", "\"")],
        &[("orders.csv", ""), ("dump.csv", ORDERS), ("contacts.csv", "name,phone\nAcme,1\n")],
        &[
            ("routing.csv", "Item,Op,Work Center,Setup Hrs,Pcs/Hr\npump,10,bench,0,30\nshaft,10,lathe,0:10:00,20\n"),
            ("settings.csv", "time_unit\nMinutes\n"),
        ],
        &[("routing.csv", "Item,Lot Size,Machine,Setup,Run Time\npump,50,bench,,2\nshaft,100,lathe,10,3\nseal,,,,\n")],
        &[("bom.csv", "Parent Item,Child Item,Qty\npump,shaft,2\n,seal,\n")],
        &[("bom.csv", "Parent,Component,Qty\npump,,\n,shaft,1\n,shaft,1\n,drawing,0\n")],
        &[("bom.csv", "Material,Component,Quantity,Base Quantity\npump,shaft,200,100\n")],
        &[("bom.csv", "parent,component\npump,shaft\nEnd cap,bolt\n\npump,shaft\n")],
        &[("bom.csv", "parent,component,per\npump,set,4\nset,shaft,0.5\n")],
        &[("stock.csv", "Item,Bin,On Hand\nshaft,A1,1\nshaft,A2,3.7\nshaft,A3,-2\nshaft,A4,-\ncoffee,K,lots\n")],
        &[(
            "bom.csv",
            "Level,Item,Qty\n0,valve,1\n.1,set,1\n..2,shaft,0.5\n0,pump,1\n.1,seal,1\n.1,set,4\n..2,shaft,0.5\n",
        )],
        &[("orders.csv", "Sales Order,Item,Material,Qty\nSO-1,000010,pump,10\n")],
        &[("bom.csv", "Level,Parent,Item,Qty\n1,pump,shaft,2\n")],
        &[
            ("orders.csv", ""),
            ("stock.csv", ""),
            ("Acme-Orders.csv", ORDERS),
            ("Acme-Stock.csv", STOCK),
            ("safety stock.csv", STOCK),
        ],
        &[("stock.csv", "Item,On Hand,Available\nshaft,9,4\n")],
        &[
            ("orders.csv", ""),
            ("routing.csv", ""),
            ("bom.csv", ""),
            ("stock.csv", ""),
            ("Aufträge.csv", "Auftrag;Artikel;Menge\nSO-1;pump;10\n"),
            (
                "Arbeitsplan.csv",
                "Material;Vorgang;Arbeitsplatz;Rüstzeit;Stückzeit\npump;0010;bench;0;2,0\nshaft;0010;lathe;10;3\n",
            ),
            ("Stückliste.txt", "Baugruppe\tKomponente\tMenge\npump\tshaft\t2\n"),
            ("Bestand.tsv", "Artikel\tBestand\nshaft\t4\n"),
        ],
        &[
            ("orders.csv", ""),
            ("routing.csv", ""),
            ("bom.csv", ""),
            ("stock.csv", ""),
            ("订单.csv", "订单号,物料编码,数量\nSO-1,pump,10\n"),
            ("工艺路线.csv", "物料编码,工序,工作中心,准备时间,单件工时\npump,10,bench,0,2\nshaft,10,lathe,10,3\n"),
            ("物料清单.csv", "母件编码,子件编码,用量\npump,shaft,2\n"),
            ("库存.csv", "物料编码,现存量\nshaft,4\n"),
        ],
    ];
    for files in books {
        assert_eq!(outline_of(&read(files)), PUMPS, "{files:?}");
    }
}

#[test]
fn items_have_scrap_lead_times_and_limits() {
    // 16 good shafts of 20 take until 70. The seals come after two hours, and the pumps take 20 minutes.
    for items in [
        "item,scrap,lead_time,max_size\nshaft,0.2,,5\nseal,,120,\nEnd plate 120,,,\n",
        "Part No,Scrap %,Lead Time (h),Max Size\nshaft,20,,5\nseal,0,2,\n",
        "Item,Scrap Rate,Lead Time,Max Size\nshaft,20%,,5\nseal,,2 h,\n",
    ] {
        let scenario = read(&[("items.csv", items)]);
        let schedule = run(&scenario.shop, "fifo");
        assert_eq!(on(&schedule, "lathe"), "shaft 0-10-25, shaft 25-25-40, shaft 40-40-55, shaft 55-55-70", "{items}");
        assert_eq!(schedule.makespan(), 140.into(), "{items}");
        assert!(!scenario.notes.concat().contains("footer"));
    }
}

#[test]
fn a_due_day_lasts_until_its_end_and_a_delivery_is_awaited() {
    let orders = "order,item,quantity,due\nA,pump,1,2027-03-01\nB,pump,1,2027-03-01 00:00\nC,pump,1,20270302\n";
    let stock = "item,quantity,at\nshaft,6,\nseal,3,2027-03-01 07:00\n";
    let scenario = read(&[("orders.csv", orders), ("stock.csv", stock), START]);
    let schedule = run(&scenario.shop, "fifo");
    let dues: Vec<Time> = schedule.jobs().iter().map(|job| job.due.unwrap()).collect();
    assert_eq!((dues[0], dues[2]), (1080.into(), 2520.into()));
    assert!(dues[1] <= Time::ZERO);
    assert_eq!((schedule.makespan(), scenario.objective()), (66.into(), Objective::Tardiness));

    let ran = plant(&[("orders.csv", orders)]).run("run plant");
    assert_eq!(ran.err.matches("settings.csv").count(), 1, "{}", ran.err);
}

#[test]
fn a_date_beside_pieces_on_order_is_theirs() {
    // The 4 shafts on hand and the 6 to come leave 10 to make, by 40. The pumps wait for the delivery at 100.
    let scenario = read(&[("stock.csv", "Item,On Hand,On Order,ETA\nshaft,4,6,100\nseal,10,50,\n")]);
    let schedule = run(&scenario.shop, "fifo");
    assert_eq!((on(&schedule, "lathe").as_str(), schedule.makespan()), ("shaft 0-10-40", 120.into()));
    assert_mentions(&scenario.notes.concat(), &["on order in stock.csv!C3, as they have no date"]);
    let enough = read(&[("stock.csv", "Item,On Hand,On Order,ETA\nshaft,20,6,100\n")]);
    assert_eq!(run(&enough.shop, "fifo").makespan(), 20.into());
}

#[test]
fn bad_books_are_refused_with_their_cells() {
    refused(
        &[("bom.csv", "parent,component\npump,shaft\nshaft,blank\nblank,pump\n")],
        &["bom.csv!B4", "pump → shaft → blank → pump", "bom.csv!B2, bom.csv!B3"],
    );
    refused(
        &[("orders.csv", "order,item,quantity\nA,pump,1\nB,pumps,1\n")],
        &["orders.csv!B3", "did you mean `pump`?"],
    );
    refused(&[("items.csv", "item\npump\nshaft\n")], &["bom.csv!B3", "no item named `seal`"]);
    refused(&[("stock.csv", "item,quantity\nseal,4\n")], &["orders.csv!C2", "`SO-1` is short of 6 `seal`"]);
    refused(&[("items.csv", "item,Lead Time (working days)\nseal,5\n")], &["items.csv!B1", "follows no calendar"]);
    refused(&[("items.csv", "item,scrap\nshaft,5\n")], &["items.csv!B2", "0.05 for 5%"]);
    refused(&[("bom.csv", &BOM.replace(",2", ",-2"))], &["bom.csv!C2", "`per` is -2"]);
    refused(&[("bom.csv", &BOM.replace("per", "Qty needed each"))], &["no `per` column", "`Qty needed each`"]);
    refused(&[("routing.csv", &ROUTING.replace(",3", ",-3"))], &["routing.csv!D3", "negative"]);
    refused(&[("machines.csv", "machine\nbench\n")], &["routing.csv!B3", "`lathe`"]);
    refused(&[("orders.csv", "order,item,quantity\n")], &["orders.csv!A1", "no open orders"]);
    refused(&[("routing.csv", "item,machine,per_unit\n")], &["routing.csv!A1", "no rows"]);
    refused(&[("bom.csv", "level,item\n0,pump\n2,shaft\n")], &["bom.csv!A3", "no row above is its parent"]);
    // The decimal points of a file with commas say nothing about one with semicolons.
    refused(
        &[("bom.csv", &BOM.replace(",2", ",2.5")), ("stock.csv", "item;quantity\nshaft;1.400\n")],
        &["stock.csv!B2", "could be 1.4 or 1400"],
    );
    refused(&[("orders.csv", "")], &["there are no orders"]);
    refused(&[("orders 2.csv", ORDERS)], &["`orders 2.csv`", "`orders.csv`"]);
    refused(&[("stock.csv", "\n")], &["stock.csv", "empty"]);
    refused(&[("stock.csv", "item,quantity\n\"shaft,4\n")], &["stock.csv:2:1", "never closed"]);

    // Each `a` needs the next by three ways, which makes 14 million of the last.
    let levels = (0..15).map(|level| {
        format!(
            "a{level},b{level}\na{level},c{level}\na{level},d{level}\nb{level},a{0}\nc{level},a{0}\nd{level},a{0}\n",
            level + 1
        )
    });
    let bom = format!("parent,component\npump,a0\n{}", levels.collect::<String>());
    refused(&[("bom.csv", &bom)], &["orders.csv!B2", "limit"]);
}

#[test]
fn a_name_that_is_spelt_in_two_ways_is_never_a_bought_item() {
    refused(
        &[("bom.csv", &BOM.replace("shaft", "Shaft"))],
        &["bom.csv!B2", "`Shaft` is spelt `shaft` in routing.csv!A3"],
    );
    refused(&[("bom.csv", &BOM.replace("pump", "PUMP"))], &["bom.csv!A2", "`PUMP` is spelt `pump`"]);
    refused(&[("stock.csv", "item,quantity\n000seal,4\n")], &["stock.csv!A2", "`000seal` is spelt `seal`"]);
    refused(&[("bom.csv", &BOM.replace("pump,shaft", "PUMP,shaft"))], &["bom.csv!A2", "`PUMP` is spelt `pump`"]);
    let screws = read(&[("bom.csv", &format!("{BOM}pump,M6x1.0,1\npump,M6x10,1\n"))]);
    assert_mentions(&screws.notes.concat(), &["`M6x1.0` and `M6x10` for two items"]);
}

#[test]
fn what_is_assumed_about_a_book_is_noted() {
    let noted =
        |file: &str, text: &str, piece: &str| assert_mentions(&read(&[(file, text)]).notes.join("\n"), &[piece]);
    noted("bom.csv", &BOM.replace("shaft", "shfat"), "bought and at hand: `shfat`, `seal`");
    noted("bom.csv", &BOM.replace("pump", "pmup"), "are not needed: `pmup`");
    noted("bom.csv", &format!("{BOM}pump,shaft,2\n"), "added up the rows of `shaft` in `pump`, which bom.csv!B4");
    noted("stock.csv", "item,quantity\nshfat,4\n", "no other sheet names: `shfat`");
    noted("stock.csv", "item,quantity\nshaft,4.5\n", "4.5 in stock.csv!B2 for 4");
    noted("stock.csv", "item,quantity\n", "`stock.csv` has no rows");
    noted("routing.csv", &ROUTING.replace("10", "NaN"), "took `NaN` in routing.csv!C3 for a blank");
    noted("items.csv", "Item,Lead Time\nseal,5\n", "took `Lead Time` for minutes");
    noted("orders.csv", &format!("{ORDERS}SO-2,pump,0\n"), "order `SO-2`, as orders.csv!C3 is 0");
    noted("routing.csv", "product,part,quantity,machine,per_unit\nP,a,1,m,1\n", "`bom.csv`, `orders.csv`, `stock.csv`");
}

#[test]
fn notes_come_with_an_error_too() {
    let desk = plant(&[("orders.csv", "order,item,quantity,colour\nSO-1,pump,ten,red\n")]);
    desk.refuses("run plant", &["note: plant: ignored the column `colour`", "orders.csv!C2"]);
    assert_mentions(&desk.run("check plant --json").out, &["ignored the column `colour`"]);
    desk.refuses("run plant/orders.csv", &["name their folder"]);
}

#[test]
fn headers_and_files_are_mapped() {
    let routing = "Wyrób;Maszyna;Przezbrojenie;Czas;Setup\npump;bench;0;120;x\nshaft;lathe;10;180;y\n";
    let desk = plant(&[("routing.csv", ""), ("marszruty_0301.csv", routing)]);
    desk.put(
        "map.txt",
        "# The export\nmarszruty = Routing\nWyrób=item\n\nMaszyna=machine\nCzas=per_unit (s)\nSetup=ignore\n",
    );
    desk.refuses("run plant", &["--column"]);
    let mapped = "plant --columns map.txt --column 'Przezbrojenie=setup (min)'";
    assert_eq!(desk.json(&format!("run {mapped}"))["makespan"], 78);
    assert_mentions(&desk.run(&format!("run {mapped} --column Kolor=family")).err, &["--column names `Kolor`, which"]);
    assert_mentions(&desk.run("run pump.ron --column A=machine").err, &["no spreadsheet"]);
    desk.refuses(&format!("convert {mapped} map.txt"), &["an input"]);
    desk.refuses("run plant --column Maszyna=machin", &["did you mean `machine`?"]);
    desk.put("map.txt", "Maszyna=machine\nCzas\n");
    desk.refuses("run plant --columns map.txt", &["map.txt:2", "no `=`"]);

    desk.put("one.dat", "A;B;C;D\npump;4;lathe;2\n");
    let line = "run one.dat --column A=part --column B=quantity --column C=machine --column D=per_unit";
    assert_eq!(desk.json(line)["makespan"], 8);
}

#[test]
fn check_shows_how_a_book_was_understood() {
    let desk = plant(&[
        ("orders.csv", "Order,Item,Qty,Due,Customer\nA,pump,10,2027-03-01 07:00,x\nB,pump,5,2027-03-02,y\n"),
        ("routing.csv", "Item,Machine,Setup (h),Run (pcs/hr)\npump,bench,,30\nshaft,lathe,0.5,20\n"),
        ("bom.csv", &format!("{BOM}pump,screw,4\n")),
        ("items.csv", "Item,Lead Time (days)\nseal,1\n"),
        ("machines.csv", "machine,count,calendar\nbench,2,\nlathe,1,day\n"),
        ("calendars.csv", "calendar,days,from,to\nday,Mon-Fri,06:00,14:00\n"),
        START,
    ]);
    let found = &desk.json("check plant")["files"][0];
    let book = json!({
        "orders": 2, "lines": 2, "pieces_ordered": 15, "items": 4, "made": 2, "phantoms": 0, "bought": 2,
        "pieces_from_stock": 4, "at_hand": ["screw"],
        "shortages": [{"item": "seal", "quantity": 15, "arrives": 1440, "orders": ["A", "B"]}],
    });
    assert_eq!((&found["order_book"], &found["pieces"]), (&book, &json!(41)));
    // The lathe makes 16 and 10 shafts in two shifts. The first lot needs 78 of the 60 minutes before it is due.
    let lathe = json!({
        "name": "lathe", "units": 1, "run": 78, "setup": 60, "open": 960, "load": 0.14375, "peak": {"due": 60, "load": 1.3},
    });
    assert_eq!((&found["load"]["machines"][1], &found["load"]["machines"][0]["open"]), (&lathe, &json!(2 * 2520)));
    let rate = json!({"header": "Run (pcs/hr)", "read_as": ["per_unit"], "units": ["pieces per hour"]});
    assert_eq!(found["sheets"][1]["columns"][3], rate);
    let text = desk.ok("check plant").split_whitespace().collect::<Vec<_>>().join(" ");
    let pieces =
        ["2 orders in 2 lines", "Customer (ignored)", "seal 15 2027-03-02 06:00 A, B", "lathe 1 78 60 960 14% 130%"];
    assert_mentions(&text, &pieces);
}

#[test]
fn every_form_holds_a_whole_book() {
    let desk = Desk::new();
    let odd = r#"Scenario(name: "odd", start: "2027-01-04 06:00", objective: "flow-time", machines: [(name: "m"), (name: "n")],
        products: [(name: "P", due: "2027-01-05 00:00", parts: [
            (name: "a", item: "007", quantity: 9, max_size: 4, release: 46402, route: [(name: "Turn", machine: "m", per_unit: 1)]),
            (name: "b", quantity: 1, release: 0)])],
        items: [(name: "007", scrap: 0.125, kitting: PerSublot, split: Equal(2), components: [(item: "=x", per: 1.125)],
            route: [(name: "Mill", machine: "n", per_unit: 1.125, alternatives: [(machine: "m", per_unit: 2)])]),
            (name: "=x", lead_time: 0.5), (name: "idle")],
        stock: [(item: "=x", quantity: 0), (item: "007", quantity: 1, at: "2027-01-05")],
        orders: [(name: "1", item: "007", quantity: 8, release: 5, due: "2027-01-06", weight: 20.5)])"#;
    desk.put("odd.ron", odd);
    desk.ok("new starter.ron --orders");
    for name in ["odd", "starter"] {
        let original = parse("a.ron", desk.text(&format!("{name}.ron")));
        for (flag, expected) in [("", original.to_ron()), ("--expand", original.expanded().to_ron())] {
            for target in [format!("{name}{flag}.xlsx"), format!("{name}{flag}/")] {
                assert_eq!(desk.run(&format!("convert {name}.ron {target} {flag}")).err, "");
                assert_eq!(Reader::new().read(desk.path(&target)).unwrap().to_ron(), expected, "{target}");
            }
        }
    }
    assert_mentions(&desk.run("convert odd.ron odd.csv").err, &["cannot hold orders"]);
    assert_eq!(desk.json("run odd.csv")["operations"], desk.json("run odd.ron")["operations"]);
}

#[test]
fn every_starter_with_orders_is_the_same_plant() {
    let desk = Desk::new();
    let operations = ["a.ron", "a.xlsx", "a/"].map(|file| {
        desk.ok(&format!("new {file} --orders"));
        assert_eq!(desk.run(&format!("check {file}")).err, "", "{file}");
        desk.json(&format!("run {file}"))["operations"].clone()
    });
    assert!(operations[0].is_array() && operations.iter().all(|other| *other == operations[0]));
    desk.refuses("new a/ --orders", &["exists already"]);
    desk.refuses("new a.csv --orders", &["several tables"]);
}

#[test]
fn a_folder_is_never_written_over_or_mixed() {
    let desk = plant(&[]);
    for line in ["run plant -o plant/orders.csv", "run plant -o plant/plan.csv", "convert plant plant/"] {
        desk.refuses(line, &["the input of the command"]);
    }
    desk.refuses("convert pump.ron plant/", &["bom.csv", "would be read"]);
    assert_eq!((desk.text("plant/orders.csv").as_str(), desk.text("plant/routing.csv").as_str()), (ORDERS, ROUTING));
    desk.ok("run plant -o plant/plan.xlsx -o plant/plan.json");
    desk.ok("verify plant plant/plan.json");
}

#[test]
fn the_shipped_plant_is_the_same_as_a_folder_and_as_a_workbook() {
    let [folder, workbook] = ["scenarios/cylinder-plant", "scenarios/cylinder-plant.xlsx"]
        .map(|path| Reader::new().read(in_project(path)).unwrap());
    assert_eq!(folder.to_ron(), workbook.to_ron());
    assert_eq!(run(&folder.shop, "edd").jobs().len(), 40);
}
