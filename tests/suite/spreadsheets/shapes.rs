//! The shapes in which people lay out a routing.

use super::{notes, outline};
use crate::support::*;

const TWO_JOBS: &str = "J1[J1×1: M1 3, M2 2] J2[J2×1: M2 4]";
const PUMP_SHAFT: &str = "pump[shaft×10: lathe 15+3, mill 10+2]";

#[test]
fn jobs_without_parts_or_quantities() {
    let tables = [
        "Job,Operation,Machine,Processing Time\nJ1,1,M1,3\nJ1,2,M2,2\nJ2,1,M2,4\n",
        "job_id,machine_id,duration\nJ1,M1,3\n,M2,2\nJ2,M2,4\n",
        "Auftrag;Arbeitsgang;Maschine;Dauer\nJ1;AG20;M2;2\nJ1;AG10;M1;3\nJ2;AG10;M2;4\n",
        "工件\t工序\t机器\t时间\nJ1\t1\tM1\t3\nJ1\t2\tM2\t2\nJ2\t1\tM2\t4\n",
        "Job,M1,M2\nJ1,3,2\nJ2,,4\n",
        "Job,M1 (min),M2 (min),Total\nJ1,3,2,5\nJ2,0,4,4\nTotal,3,6,9\n",
        "Job;M1;M2\n;min;s\nJ1;3;120\nJ2;-;240\n",
        "Machine,J1,J2\nM1,3,\nM2,2,4\n",
        "Job,Machine 1,Time 1,Machine 2,Time 2\nJ1,M1,3,M2,2\nJ2,M2,4,,\n",
    ];
    for table in tables {
        assert_eq!(outline(table), TWO_JOBS, "{table}");
        assert_mentions(&notes(table), &["one piece"]);
    }
    assert_eq!(outline("Job,Op,M1,M2\nJ1,1,3,4\n,2,,2\n"), "J1[J1×1: M1 3|M2 4, M2 2]");
    assert_eq!(outline("Part,Qty,Cut,Assembly,Paint\na,5,1,2,3\n"), "a[a×5: Cut 1, Assembly 2, Paint 3]");
    assert_eq!(outline("Order,Job,Machine,Time\nA,J1,M1,3\nA,J2,M2,4\n"), "A[J1×1: M1 3; J2×1: M2 4]");
}

#[test]
fn unknown_headers_are_not_taken_for_machines_or_single_pieces() {
    for table in ["Job,Maszyna,Czas\nJ1,1,3\nJ1,2,2\n", "Job,Maszyna,Czas,Koszt\nJ1,tokarka,3,5\nJ2,frezarka,2,5\n"] {
        assert_mentions(&refusal("a.csv", table), &["no `machine` or `per_unit` column", "`Maszyna`", "--column"]);
    }
    assert_mentions(&refusal("a.csv", "Job,Machine,Cycle Time\nJ1,M1,3\n"), &["no `quantity` column"]);
    assert_mentions(
        &refusal("a.csv", "Job,Qty to make,Machine,Time\nJ1,5,M1,3\n"),
        &["no `quantity` column", "`Qty to make`"],
    );
}

#[test]
fn missing_columns_are_reported_once_with_the_headers_found() {
    let error = lotstream::Reader::new().parse("a.csv", "Product,Part,Ilość,Maszyna,Czas\nP,a,1,m,1\n").unwrap_err();
    assert_eq!(error.flaws().len(), 1);
    assert_mentions(
        error.flaws()[0].cause(),
        &["`machine` or `per_unit`", "`Product`, `Part`, `Ilość`, `Maszyna`, `Czas`"],
    );
}

#[test]
fn the_same_routing_from_many_systems() {
    let rows = "pump,shaft,10,10,lathe,15,3\npump,shaft,10,20,mill,10,2\n";
    let headers = [
        "Work Order,Item Number,Order Quantity,Oper,Work Center,Setup Mins,Run Mins",
        "JobNum,PartNum,ProdQty,OprSeq,ResourceID,Setup Time,Run Time",
        "Prod. Order No.,Item No.,Quantity,Operation No.,Work Center No.,Setup Time,Run Time",
        "AUFNR,MATNR,GAMNG,VORNR,ARBPL,tr,te",
        "Fertigungsauftrag,Artikelnummer,Menge,Vorgang,Arbeitsplatz,Rüstzeit [min],Stückzeit [min/Stk]",
        "订单号,物料编码,数量,工序号,工作中心,准备工时,标准工时",
        "工單號碼,料號,訂單數量,工序,機台編號,換線時間,標準工時(分)",
        "Produit,Pièce,Quantité,Opération,Poste de charge,Temps de réglage,Temps unitaire",
        "Producto,Pieza,Cantidad,Operación,Máquina,Tiempo de preparación,Tiempo de ciclo",
        "製品,部品,数量,工程,機械,段取り時間,加工時間",
        "产品,零件,数量,工序,设备,准备时间,单件工时\nProduct,Part,Qty,Step,Machine,Setup,Per Unit",
        "产品 Product,零件/Part,数量(Qty),工序 Step,设备 Machine,准备时间 Setup (min),单件工时(分钟) Per Unit",
        "Produkt / Product,Teil / Part,Menge / Qty,Vorgang / Step,Maschine / Machine,Rüstzeit / Setup,Stückzeit / Cycle Time",
        "Routing (Plant: North),,,,,,\n\"Product\nName\",\"Part\nNo\",\"Order\nQty\",Op,\"Work\nCenter\",Setup,\"Cycle\nTime\"",
        ",,,,,Minutes,\nProduct,Part,Qty,Step,Machine,Setup,Per Unit",
        "Product,Part,Order,Op,Work,Setup,Run\nName,No,Qty,No,Center,Time,Time",
    ];
    for header in headers {
        assert_eq!(outline(&format!("{header}\n{rows}")), PUMP_SHAFT, "{header}");
    }
}

#[test]
fn totals_footers_and_headings_are_no_steps() {
    let table = |between: &str, below: &str| {
        format!(
            "Product,Part,Qty,Machine,Setup,Per Unit\npump,shaft,10,lathe,15,3\n{between}pump,shaft,10,mill,10,2\n{below}"
        )
    };
    let ends = [
        "Total,,20,,25,5\n",
        "pump Total,,20,,25,5\nGrand Total,,20,,25,5\n",
        ",,,Summe:,25,5\n",
        "合计,,20,,25,5\n制表人：张三\n",
        ",,20,,25,5\n",
        "\nPrinted 2027-01-04\n",
        "\nAcme Pumps,,confidential\n",
        "*** End of report ***\n",
        "(2 rows affected)\n",
    ];
    for below in ends {
        assert_eq!(outline(&table("", below)), PUMP_SHAFT, "{below}");
        assert_mentions(&notes(&table("", below)), &["passed over row"]);
    }
    assert_eq!(outline(&table("Page 1 of 2\nProduct,Part,Qty,Machine,Setup,Per Unit\n", "")), PUMP_SHAFT);
    let grouped = "Product,Part,Qty,Machine,Setup,Per Unit\npump,,,,,\n,shaft,10,,,\n,,,lathe,15,3\n,,,mill,10,2\n";
    assert_eq!(outline(grouped), PUMP_SHAFT);
    assert_eq!(outline(&table("", "").replace("pump", "Total")), PUMP_SHAFT.replace("pump", "Total"));
    assert_mentions(&refusal("a.csv", table("", "pump,shaft,10,,5,1\n")), &["D4", "`machine` is blank"]);
}

#[test]
fn an_order_column_beside_the_product() {
    let table = |rows: &str| format!("Order,Product,Part,Qty,Step,Machine,Per Unit\n{rows}");
    let twice = table("SO1,pump,shaft,10,10,lathe1,3\nSO2,valve,stem,1,10,lathe1,1\nSO3,pump,shaft,5,10,lathe2,3\n");
    assert_eq!(outline(&twice), "SO1 pump[shaft×10: lathe1 3] valve[stem×1: lathe1 1] SO3 pump[shaft×5: lathe2 3]");
    let for_each_part = table("WO1,pump,shaft,10,10,lathe,3\nWO2,pump,housing,10,10,mill,3\n");
    assert_eq!(outline(&for_each_part), "pump[shaft×10: lathe 3; housing×10: mill 3]");
    assert_mentions(&notes(&for_each_part), &["`WO1`, `WO2` for one product"]);
    assert_eq!(
        outline("Order,Product,Qty,Machine,Per Unit\n1,pump,2,m,3\n2,pump,4,m,3\n"),
        "1[pump×2: m 3] 2[pump×4: m 3]"
    );
    let of_steps =
        "Product,Part,Qty,Order,Machine,Setup,Per Unit\npump,shaft,10,1,lathe,15,3\npump,shaft,10,2,mill,10,2\n";
    assert_eq!(outline(of_steps), PUMP_SHAFT);
    assert_eq!(
        outline(&of_steps.replace("mill", "lathe")),
        "1 pump[shaft×10: lathe 15+3] 2 pump[shaft×10: lathe 10+2]"
    );
}

#[test]
fn no_remedy_drops_a_second_order() {
    let table = |second: &str| {
        format!("Product,Part,Qty,Step,Machine,Per Unit\npump,shaft,10,10,lathe,3\npump,shaft,{second},10,lathe,3\n")
    };
    for second in ["10", "5"] {
        let message = refusal("a.csv", table(second));
        assert_mentions(&message, &["two orders", "`order` column"]);
        assert!(!message.contains("keep one") && !message.contains("delete"), "{message}");
    }
    assert_mentions(&notes(&table("10").replace("Step", "Room")), &["same steps twice"]);
}

#[test]
fn numbers_beside_names() {
    let pairs = "Product No,Product Name,Part Name,Part No,Qty,Machine Name,Machine No,Per Unit\nP1,pump,pin,A,1,lathe,L1,3\nP1,pump,pin,B,2,lathe,L2,4\n";
    assert_eq!(outline(pairs), "P1[A×1: L1 3; B×2: L2 4]");
    let one_name_two_parts = "Product,Part,Part No,Qty,Machine,Per Unit\npump,pin,A,1,m,3\npump,pin,B,1,n,4\n";
    assert_eq!(outline(one_name_two_parts), "pump[A×1: m 3; B×1: n 4]");
    assert_eq!(outline(&one_name_two_parts.replace("pin,B", "pin,A")), "pump[pin×1: m 3, n 4]");
}

#[test]
fn named_operations() {
    for (headers, first, second) in [
        ("Operation", "Turn", "Mill"),
        ("Operation,Op No", "Turn,10", "Mill,20"),
        ("工序,工序名称", "1,Turn", "2,Mill"),
    ] {
        let table = format!(
            "Product,Part,Qty,{headers},Machine,Setup,Per Unit\npump,shaft,10,{first},lathe,15,3\n,,,{second},mill,10,2\n"
        );
        assert_eq!(outline(&table), PUMP_SHAFT, "{headers}");
    }
}

#[test]
fn a_component_in_two_places() {
    let table =
        |rows: &str| format!("Product,Part,Parent,Qty,Machine,Per Unit\npump,left,,1,b,1\n,right,,1,b,1\n{rows}");
    assert_eq!(
        outline(&table(",pin,left,1,l,3\n,,,,m,1\n,pin,right,2,l,3\n,,,,m,1\n")),
        "pump[left×1: b 1 (pin×1: l 3, m 1); right×1: b 1 (pin (right)×2: l 3, m 1)]"
    );
    assert_eq!(
        outline(&table(",pin,,1,l,3\n,pin,left,1,l,3\n")),
        "pump[left×1: b 1 (pin (left)×1: l 3); right×1: b 1; pin×1: l 3]"
    );
    let gears = table(",gear,left,1,b,2\n,pin,gear,1,l,3\n,gear,right,1,b,2\n");
    assert_mentions(&refusal("a.csv", gears.clone()), &["B6", "other components here than in B4"]);
    assert_mentions(
        &outline(&(gears + ",pin,gear,1,l,3\n")),
        &["(gear×1: b 2 (pin×1: l 3))", "(gear (right)×1: b 2 (pin (gear)×1: l 3))"],
    );
}

#[test]
fn bought_parts_and_phantoms() {
    let table =
        "Product,Part,Parent,Qty,Machine,Per Unit\npump,kit,,1,,\npump,shaft,kit,10,lathe,1\npump,seal,kit,10,N/A,0\n";
    assert_eq!(outline(table), "pump[shaft×10: lathe 1]");
    assert_mentions(&notes(table), &["`seal` in B4", "bought", "`kit` in B2"]);
}

#[test]
fn placeholders_are_never_names() {
    let table = |part: &str, family: &str| {
        format!(
            "product,part,quantity,machine,per_unit,setup,family\np,a,2,m,1,100,{family}\np,{part},2,m,1,100,{family}\n"
        )
    };
    for nothing in ["-", "N/A", "n/a", "NULL", "none", "—", "无"] {
        assert_eq!(run(&parse("a.csv", table("b", nothing)).shop, "fifo").makespan(), 204.into(), "{nothing}");
    }
    assert_mentions(&refusal("a.csv", table("b", "#N/A")), &["G2", "formula's error"]);
    assert_mentions(&refusal("a.csv", table("N/A", "red")), &["B3", "stands for nothing"]);
}

#[test]
fn what_might_not_be_meant_is_noted() {
    let cases: [(&str, &str, &[&str]); 3] = [
        ("Sequence,Machine", "2,paint\nA,p,1,1,2,wire", &["`paint`, `wire` for alternatives", "E3"]),
        ("Weight,Machine", "12.5,m", &["`Weight` for the weight in tardiness", "(kg)"]),
        ("Machine", "lathe 1 / lathe 2", &["`lathe 1 / lathe 2` in E2 for one machine"]),
    ];
    for (headers, cells, pieces) in cases {
        assert_mentions(&notes(&format!("Order,Part,Qty,Per Unit,{headers}\nA,p,1,1,{cells}\n")), pieces);
    }
}

#[test]
fn line_ends_of_old_macs_and_tables_in_html() {
    assert_eq!(
        outline("product,part,quantity,machine,per_unit,note\rp,a,2,m,3,\"two\nlines\"\rp,b,2,m,1,x\r"),
        "p[a×2: m 3; b×2: m 1]"
    );
    let page = "<html><head><meta charset=utf-8></head><body><table><tr><td colspan=6>R&amp;D routing</table><table>\
        <TR><TH>Product<TH>Part<TH>Qty<TH>Work<br>Center<TH>Setup<TH>Per&nbsp;Unit\
        <tr><td rowspan=2>pump</td><td rowspan='2'><b>shaft</b></td><td>10</td><td>lathe</td><td>15</td><td>3</td></tr>\
        <tr><td>10</td><td>mill</td><td>10</td><td>2</td></tr></table></body></html>";
    assert_eq!(outline(page), PUMP_SHAFT);
    assert_mentions(&refusal("a.xls", page.replace("</table></body></html>", "")), &["HTML", "cut off"]);
    assert_mentions(&refusal("a.xls", "<?xml version=\"1.0\"?><Workbook/>"), &["XML", "save it as XLSX"]);
}

#[test]
fn a_further_column_never_spoils_a_routing_or_changes_it_unsaid() {
    let table = |header: &str, [first, second]: [&str; 2]| {
        format!(
            "product,part,quantity,machine,setup,per_unit,{header}\npump,shaft,10,lathe,15,3,{first}\n,,,mill,10,2,{second}\n"
        )
    };
    let others = [
        ("Transport", ["truck", "crane"]),
        ("Max Size", ["large", "large"]),
        ("Used In", ["P-100", "P-100"]),
        ("Activity", ["1420", "1410"]),
        ("Material Date", ["2027-01-04", ""]),
    ];
    for (header, cells) in others {
        assert_eq!(outline(&table(header, cells)), PUMP_SHAFT, "{header}");
        assert_mentions(&notes(&table(header, cells)), &["ignored", header]);
    }
    assert_mentions(&notes(&table("Move", ["5", "5"])), &["read `Move` as `transfer`"]);
}
