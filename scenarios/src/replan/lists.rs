//! What filled work lists say of each operation of their plan.
//!
//! A machine's list with any entry counts as handed in, and a blank on it means that nothing was done. A list
//! without one says nothing, and its machine is taken to have worked as planned, as far as the others allow.

use lotstream_engine::internal::SavedOperation;
use lotstream_engine::spec::ProgressSpec;
use lotstream_engine::{SavedPlan, Shop, Time};
use rustc_hash::{FxHashMap, FxHashSet};

use super::tally::{self, State, Word};
use super::words::{count, show};
use crate::error::{Flaw, MOST_FLAWS, brief};
use crate::sheet::{ListRow, Mark, as_in_a_cell};

pub(super) fn without_their_plan() -> Flaw {
    Flaw::new("", "work lists count only what was done since their plan", "add --previous with that plan's JSON result")
}

/// Rows of progress, each with the cell that it rests on. `shop` is at `now`, and has no progress.
pub(super) fn progress(
    lists: &[ListRow],
    plan: &SavedPlan,
    shop: &Shop,
    notes: &mut Vec<String>,
) -> Result<Vec<(ProgressSpec, String)>, Vec<Flaw>> {
    let rows = match_to_plan(lists, plan, shop)?;
    let marks = || plan.operations.iter().zip(&rows).filter_map(|(operation, row)| Some((operation, (*row)?.mark?)));
    let handed_in: FxHashSet<&str> = marks().map(|(operation, _)| operation.machine.as_str()).collect();
    if handed_in.is_empty() {
        notes.push("no `done` cell is filled in, so all work is taken to have gone as planned".to_owned());
        return Ok(Vec::new());
    }
    if marks().all(|(_, mark)| mark == Mark::Pieces(1)) && marks().any(|(operation, _)| operation.quantity > 1) {
        notes.push("every entry is 1, which is taken as one piece; write x for all pieces of a row".to_owned());
    }
    let mut words: Vec<Word<'_>> = (plan.operations.iter().zip(&rows))
        .map(|(operation, row)| Word {
            operation,
            state: state(operation, row.and_then(|row| row.mark), handed_in.contains(operation.machine.as_str())),
            cell: row.map_or("", |row| &row.cell),
            is_last_on_unit: false,
        })
        .collect();
    mark_last_on_units(&mut words);
    notes.push(what_blanks_mean(&words, handed_in.len(), shop));
    Ok(tally::rows(&words, plan, shop, notes))
}

fn state(operation: &SavedOperation, mark: Option<Mark>, is_handed_in: bool) -> State {
    match mark {
        None if is_handed_in => State::Blank,
        None => State::AsPlanned,
        Some(Mark::Running) => State::Running,
        Some(mark) => State::Done(mark.pieces_of(operation.quantity)),
    }
}

/// What a unit has in hand or did last: what is said to run, or else the last that has pieces done, or else what it
/// ran when the plan was made.
fn mark_last_on_units(words: &mut [Word<'_>]) {
    let mut last: FxHashMap<(&str, u32), (u8, usize)> = FxHashMap::default();
    for (index, word) in words.iter().enumerate() {
        let rank = match word.state {
            State::Running => 2,
            State::Done(1..) => 1,
            State::Done(0) | State::Blank if word.operation.running => 0,
            _ => continue,
        };
        let known = last.entry((&word.operation.machine, word.operation.unit)).or_default();
        *known = (rank, index).max(*known);
    }
    for (_, index) in last.into_values() {
        words[index].is_last_on_unit = true;
    }
}

fn what_blanks_mean(words: &[Word<'_>], handed_in: usize, shop: &Shop) -> String {
    const SHOWN: usize = 8;
    let due = || words.iter().filter(|word| word.operation.setup_start < shop.now());
    let blanks = due().filter(|word| word.state == State::Blank && word.operation.has_ended(shop.now())).count();
    let mut note = format!("the entries on {} are taken as all that was done there", count(handed_in, "list"));
    if blanks > 0 {
        note +=
            &format!(", which leaves out {} planned to end by {}", count(blanks, "blank row"), show(shop, shop.now()));
    }
    let mut silent: Vec<&str> =
        due().filter(|word| word.state == State::AsPlanned).map(|word| word.operation.machine.as_str()).collect();
    silent.sort_unstable();
    silent.dedup();
    if !silent.is_empty() {
        let names: Vec<String> = silent.iter().take(SHOWN).map(|name| format!("`{}`", brief(name))).collect();
        let more = if silent.len() > SHOWN { format!(" and {} more", silent.len() - SHOWN) } else { String::new() };
        note += &format!(
            "; with no entry for {}{more}, the work there is taken as planned where it had material (a 0 in any row says otherwise)",
            names.join(", ")
        );
    }
    note
}

/// The row for each operation of the plan.
fn match_to_plan<'a>(
    lists: &'a [ListRow],
    plan: &SavedPlan,
    shop: &Shop,
) -> Result<Vec<Option<&'a ListRow>>, Vec<Flaw>> {
    let key = |operation: &SavedOperation| {
        (
            as_in_a_cell(&operation.product),
            operation.arrival,
            as_in_a_cell(&operation.part),
            operation.sublot,
            operation.step,
        )
    };
    let positions: FxHashMap<_, usize> = plan.operations.iter().map(key).zip(0..).collect();
    let mut rows: Vec<Option<&ListRow>> = vec![None; plan.operations.len()];
    let mut flaws = Vec::new();
    let mut strangers = 0;
    for row in lists {
        let position = positions.get(&(row.product.clone(), row.arrival, row.part.clone(), row.sublot, row.step));
        let position =
            position.copied().filter(|&at| row.quantity.is_none_or(|pieces| pieces == plan.operations[at].quantity));
        strangers += usize::from(position.is_none_or(|at| !begins_alike(row, &plan.operations[at], shop)));
        let name = || format!("`{}/{}` sublot {} step {}", brief(&row.product), brief(&row.part), row.sublot, row.step);
        match (position.map(|at| &mut rows[at]), row.mark) {
            (None, None) => {}
            (None, Some(_)) => flaws.push(Flaw::new(
                &row.cell,
                format!(
                    "the previous plan has no operation {}{}",
                    name(),
                    row.quantity.map_or(String::new(), |pieces| format!(" of {pieces} pieces"))
                ),
                "give the lists that were written with that plan, and fill in only `done`",
            )),
            (Some(Some(other)), Some(mark)) if other.mark.is_some_and(|other| other != mark) => flaws.push(Flaw::new(
                &row.cell,
                format!("{} has another entry in {}", name(), other.cell),
                "keep one of the two",
            )),
            (Some(Some(_)), None) => {}
            (Some(slot), _) => *slot = Some(row),
        }
    }
    // A few rows may have had their actual times typed in.
    if 2 * strangers > lists.len() {
        let cause = format!(
            "these are the lists of another plan: {strangers} of their {} are not as in the previous plan",
            count(lists.len(), "row")
        );
        return Err(Flaw::new("", cause, "give --previous the JSON result that was written together with them").into());
    }
    check_beginning(lists, &rows, plan, shop)?;
    flaws.truncate(MOST_FLAWS);
    if flaws.is_empty() { Ok(rows) } else { Err(flaws) }
}

/// A calm replan leaves most rows as they were, so its lists pass for those of the plan before it. They only
/// lack what was done in between, which would count as not done. On one machine, that may be a deleted row.
fn check_beginning(lists: &[ListRow], rows: &[Option<&ListRow>], plan: &SavedPlan, shop: &Shop) -> Result<(), Flaw> {
    let Some(first) = lists.iter().filter_map(|row| row.setup_start?.resolve(shop.clock())).min() else {
        return Ok(());
    };
    let operations = || plan.operations.iter().zip(rows);
    let listed: FxHashSet<&str> =
        operations().filter(|(_, row)| row.is_some()).map(|(operation, _)| operation.machine.as_str()).collect();
    let missing: Vec<&str> = operations()
        .filter(|(operation, row)| row.is_none() && operation.has_ended(first))
        .map(|(operation, _)| operation.machine.as_str())
        .filter(|machine| listed.contains(machine))
        .collect();
    if missing.iter().all(|&machine| machine == missing[0]) {
        return Ok(());
    }
    let cause = format!(
        "these seem to be the lists of a later plan: they begin at {}, and lack {} that the previous plan has before then",
        show(shop, first),
        count(missing.len(), "operation")
    );
    Err(Flaw::new("", cause, "give --previous the JSON result that was written together with them, and delete no rows"))
}

/// A spreadsheet program may save a date without its seconds, and a number with fewer decimals.
fn begins_alike(row: &ListRow, operation: &SavedOperation, shop: &Shop) -> bool {
    let tolerance = shop.clock().map_or(0.5, |clock| 60.0 / clock.unit().seconds() as f64);
    let begins: Option<Time> = row.setup_start.and_then(|moment| moment.resolve(shop.clock()));
    begins.is_none_or(|begins| (begins - operation.setup_start).as_f64().abs() <= tolerance)
}
