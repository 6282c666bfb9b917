//! Works out a sheet's layouts from its header, and says what is missing or left aside.

use lotstream_engine::internal::suggest;

use super::heading::{Header, Heading};
use super::layout::{Layout, Source};
use super::{matrix, newcomers, rivals, units, wide};
use crate::sheet::cells::Sheet;
use crate::sheet::findings::{Findings, quoted, the};
use crate::sheet::schema::vocabulary::{LIKE_QUANTITY, OF_A_PIECE};
use crate::sheet::schema::{Role, mentions};

/// One layout for each record in a row. `None` if the header is at fault.
pub(super) fn arrange(sheet: &Sheet, heading: &Heading, findings: &mut Findings) -> Option<Vec<Layout>> {
    let flaws_before = findings.flaws.len();
    let mut layout = rivals::choose(sheet, heading, findings);
    let across = match heading.role {
        Role::Changeovers => matrix::layouts(sheet, heading, &layout, findings),
        _ => wide::layouts(sheet, heading, &layout, findings),
    };
    let is_matrix = heading.role == Role::Changeovers && across.is_some();
    let mut layouts = match across {
        Some(layouts) => layouts,
        None => {
            units::attach_columns(sheet, heading, &mut layout);
            vec![layout]
        }
    };
    let is_plain = layouts.len() == 1;
    for layout in &mut layouts {
        if heading.role == Role::Products {
            fill_in_names(heading, layout);
            if is_plain && layout.has("quantity") {
                newcomers::review(sheet, heading, layout, findings);
            }
        }
        units::check(sheet, heading, layout, findings);
    }
    let is_unread = |header: &&Header| {
        !header.ignored && !header.is_continuation && !layouts.iter().any(|layout| layout.reads(header.position))
    };
    let unread: Vec<&str> = heading.headers.iter().filter(is_unread).map(|header| header.text.as_str()).collect();
    let mut missing: Vec<&str> = heading.role.missing(|column| layouts[0].has(column));
    if heading.role == Role::Products && is_of_single_pieces(&layouts[0], &unread) {
        if missing == ["quantity"] {
            findings.note(format!("found no `quantity` column{}, so took each part for one piece", sheet.of()));
        }
        missing.retain(|&column| column != "quantity");
    }
    missing.retain(|&column| column != "machine" || !is_matrix);
    // One of each would be a plan that looks right.
    if heading.role == Role::Bom
        && !layouts[0].has("per")
        && unread.iter().any(|header| mentions(header, LIKE_QUANTITY))
    {
        missing.push("per");
    }
    if !missing.is_empty() {
        report_missing(sheet, heading, &missing, &unread, findings);
    } else if !unread.is_empty() {
        findings.note(format!("ignored {}{}", the("column", &unread), sheet.of()));
    }
    (findings.flaws.len() == flaws_before).then_some(layouts)
}

/// A table needs only one of `order`, `product` and `part`. The coarsest is the product, and the finest the part.
fn fill_in_names(heading: &Heading, layout: &mut Layout) {
    // In `Order, Part` the order is the product, whatever else a further column is called.
    let order_is_product = layout.get("order").is_some_and(|order| order.is_established)
        && layout.get("product").is_some_and(|product| !product.is_established);
    if layout.has("order") && (order_is_product || !layout.has("product") || !layout.has("part")) {
        let order = layout.take("order");
        let other_orders = heading.headers.iter().filter(|header| {
            header.meaning.is_some_and(|meaning| Some(meaning.column) == heading.role.index_of("order"))
        });
        // `Order, Job`: the jobs of an order are its parts.
        let job = other_orders.map(Source::of).find(|other| {
            mentions(&other.header, "job") && order.as_ref().is_some_and(|order| order.position != other.position)
        });
        if let Some(part) = layout.take("part").or(layout.take("product")).or(job) {
            layout.set("part", part);
        }
        order.into_iter().for_each(|order| layout.set("product", order));
    }
    for (missing, stand_in) in [("product", "part"), ("part", "product")] {
        if let Some(source) = layout.get(missing).or(layout.get(stand_in)).cloned() {
            layout.set(missing, source);
        }
    }
}

/// `Job, Machine, Time` needs no quantity. With a time per piece, or a column that may be the quantity, one is missing.
fn is_of_single_pieces(layout: &Layout, unread: &[&str]) -> bool {
    let is_per_piece = layout.get("per_unit").is_some_and(|time| {
        let is_machine = layout.get("machine").is_some_and(|machine| machine.fixed.is_some());
        time.measure.per.is_some() || !is_machine && mentions(&time.header, OF_A_PIECE)
    });
    !layout.has("quantity") && !is_per_piece && !unread.iter().any(|header| mentions(header, LIKE_QUANTITY))
}

fn report_missing(sheet: &Sheet, heading: &Heading, missing: &[&str], unread: &[&str], findings: &mut Findings) {
    let near = missing.iter().find_map(|&column| {
        let header = unread.iter().find(|header| suggest(header, [column]).starts_with("did"))?;
        Some((*header, column))
    });
    let remedy = match (near, unread) {
        (Some((header, column)), _) => {
            format!(
                "if {} is `{column}`, rename it, or say so with --column \"{}={column}\"",
                quoted([header]),
                header.replace('\n', " ")
            )
        }
        (None, []) => format!("add {}", if missing.len() > 1 { "them" } else { "it" }),
        (None, _) => format!(
            "not recognised: {}; rename the right one, or map it with --column \"HEADER={}\"",
            quoted(unread),
            missing[0]
        ),
    };
    let missing = missing.iter().map(|column| format!("`{column}`")).collect::<Vec<_>>().join(" or ");
    let found = quoted(heading.headers.iter().map(|header| &header.text));
    findings.flag(
        sheet.address(heading.row_number, 0),
        format!("the header has no {missing} column; it has {found}"),
        remedy,
    );
}
