//! Builds the shop as it stands at `now`.

use std::mem::take;
use std::sync::Arc;

use lotstream_engine::internal::Hop;
use lotstream_engine::spec::{PinSpec, ProgressSpec, ShopSpec};
use lotstream_engine::{Moment, Problem, SavedPlan, Shop, Time};
use rustc_hash::FxHashMap;

#[cfg(feature = "spreadsheets")]
use super::lists;
use super::options::{ProgressFile, Replan};
use super::rows::{Origin, Rows, part_of};
use super::supplies;
use super::words::{count, show};
use crate::error::{Flaw, ReadError};
use crate::orders::{Expansion, Kept, OrderProblem};
use crate::scenario::{Pending, Scenario, Sequel};
#[cfg(feature = "spreadsheets")]
use crate::sheet::{Reports, read_reports};
use crate::source::{Places, Source};

impl Scenario {
    /// The same scenario at a later moment, with the work that is done by then. Its `notes` say what was assumed.
    ///
    /// Call it on the scenario as it was read. In one that has been carried on before, all progress counts
    /// as reported.
    ///
    /// # Errors
    /// If reports contradict each other, a pin cannot be kept, or the previous plan is of another shop or a later time.
    pub fn carry_on(&self, replan: &Replan) -> Result<Scenario, ReadError> {
        self.clone().carried_on(replan)
    }

    /// As [`carry_on`](Self::carry_on), without the copy.
    #[doc(hidden)]
    pub fn carried_on(mut self, replan: &Replan) -> Result<Scenario, ReadError> {
        if replan.is_empty() && self.pending.progress.is_empty() && self.pending.pinned.is_empty() {
            let notes = self.remarks(&self.shop).iter().map(|note| self.source.places.flaw(note).into_note()).collect();
            add_notes(&mut self.notes, notes);
            return Ok(self);
        }
        let mut carry = Carry::new(&self, replan);
        let carried = carry.scenario();
        let notes = carry.notes;
        add_notes(&mut self.notes, notes);
        match carried {
            Ok(scenario) => Ok(Scenario { notes: self.notes, ..scenario }),
            Err(flaws) => {
                let file = if self.source.file.is_empty() { self.shop.name() } else { &self.source.file };
                Err(ReadError::new(file, flaws).with_notes(self.notes))
            }
        }
    }
}

fn add_notes(notes: &mut Vec<String>, mut more: Vec<String>) {
    more.retain(|note| !notes.contains(note));
    notes.append(&mut more);
}

struct Carry<'a> {
    stated: &'a Scenario,
    replan: &'a Replan,
    /// On the scenario's clock.
    previous: Option<Arc<SavedPlan>>,
    /// Without its orders, progress and pins.
    given: ShopSpec,
    rows: Rows,
    pinned: Vec<PinSpec>,
    kept: Kept,
    notes: Vec<String>,
}

fn name_of(plan: &SavedPlan) -> &str {
    if plan.file.is_empty() { "the previous plan" } else { &plan.file }
}

impl<'a> Carry<'a> {
    fn new(stated: &'a Scenario, replan: &'a Replan) -> Carry<'a> {
        let mut given = stated.given().clone();
        given.frozen.clear();
        let progress = take(&mut given.progress).into_iter().chain(stated.pending.progress.iter().cloned());
        let rows = progress.zip((0..).map(Origin::Scenario)).collect();
        let pinned = [take(&mut given.pinned), stated.pending.pinned.clone()].concat();
        let previous = replan.previous.as_ref().map(|plan| Arc::new(plan.on_clock_of(&stated.shop).into_owned()));
        Carry { stated, replan, previous, given, rows, pinned, kept: Kept::default(), notes: Vec::new() }
    }

    fn scenario(&mut self) -> Result<Scenario, Vec<Flaw>> {
        if let Some(result) = &self.replan.result {
            self.take_state_of(result);
        }
        self.set_now()?;
        let previous = self.previous.clone();
        if let Some(plan) = &previous {
            self.pass_over_old_rows(plan);
            self.kept = supplies::going_on_from(plan, self.given.now_time(), &self.rows);
        }
        let mut bare = self.bare()?;
        #[cfg(feature = "spreadsheets")]
        if let Some(file) = &self.replan.progress {
            self.add_reports(file, &bare)?;
            // An order that has begun ahead of the plan keeps its stock too.
            if let Some(plan) = previous.as_ref().filter(|plan| !plan.stock.is_empty()) {
                self.kept = supplies::going_on_from(plan, self.given.now_time(), &self.rows);
                bare = self.bare()?;
            }
        }
        let (shop, sequel) = self.shop(bare.shop.spec().clone())?;
        self.notes.extend(self.flaws(bare.remarks(&shop)).into_iter().map(Flaw::into_note));

        let mut scenario = Scenario { shop, sequel, pending: Pending::default(), ..bare };
        if let Some(orders) = scenario.orders.as_mut().and_then(Arc::get_mut) {
            orders.shop = scenario.shop.clone();
            orders.given.progress.clone_from(&scenario.shop.spec().progress);
            orders.given.pinned.clone_from(&self.pinned);
            self.notes.extend(supplies::note(orders));
        }
        if !self.replan.is_empty() {
            // Its rows are no longer those of its file.
            scenario.source.places = Places::Unknown;
        }
        Ok(scenario)
    }

    /// A result holds all the progress that it was made under. A scenario with a later `now` knows better.
    fn take_state_of(&mut self, result: &SavedPlan) {
        let shop = &self.stated.shop;
        let name = name_of(result);
        if result.now == Time::ZERO && result.progress.is_empty() {
            return;
        } else if shop.now() > result.now && self.replan.now.is_none() {
            let (own, old) = (show(shop, shop.now()), show(shop, result.now));
            self.notes.push(format!(
                "{name} was made at {old}, but the scenario's `now` is {own}, so the scenario's progress counts"
            ));
            return;
        }
        self.kept = supplies::all_of(result, result.now);
        let resolved = |row: &ProgressSpec| {
            let mut row = row.clone();
            row.at = row.at.and_then(|at| at.resolve(shop.clock())).map(Moment::At);
            row
        };
        if shop.now() == result.now && self.rows.specs().map(resolved).eq(result.progress.iter().cloned()) {
            return;
        }
        let origins = (0..).map(|row| Origin::Cell(name.to_owned(), format!("progress[{row}]")));
        let replaced = self.rows.replace_by(result.progress.iter().cloned().zip(origins).collect());
        self.given.now = result.now.into();
        let own = if replaced > 0 {
            format!(", in place of the scenario's for {}", count(replaced, "part"))
        } else {
            String::new()
        };
        let (now, rows) = (show(shop, result.now), count(result.progress.len(), "row"));
        self.notes
            .push(format!("the shop is taken as {name} says that it stood: at {now}, with {rows} of progress{own}"));
    }

    fn set_now(&mut self) -> Result<(), Flaw> {
        let shop = &self.stated.shop;
        if let Some(now) = self.replan.now {
            let refusal = |cause: String, remedy: &str| Err(Flaw::new("", cause, remedy).in_file("--now"));
            match now.resolve(shop.clock()) {
                None => {
                    let cause = "this is a date, but the scenario has no `start`".to_owned();
                    return refusal(cause, "give the scenario a `start`, or use a number");
                }
                Some(time) if time < Time::ZERO => {
                    let cause =
                        format!("{} is before the scenario's `start`, {}", show(shop, time), show(shop, Time::ZERO));
                    return refusal(cause, "use a later `now`, or an earlier `start`");
                }
                Some(_) => self.given.now = now,
            }
        } else if let Some(plan) = self.previous.as_ref().filter(|_| self.given.now == Moment::At(Time::ZERO)) {
            let now = plan.now.max(Time::ZERO);
            self.given.now = now.into();
            let (name, now) = (name_of(plan), show(shop, now));
            self.notes.push(format!(
                "no `now` is given, so this plan begins where {name} did, at {now}; --now sets a later moment"
            ));
        }
        Ok(())
    }

    /// Rows that stay in the file from an earlier morning would hold their parts where they were then.
    fn pass_over_old_rows(&mut self, plan: &SavedPlan) {
        let reported_at = self.stated.shop.now();
        if reported_at == Time::ZERO || reported_at > plan.now || reported_at >= self.given.now_time() {
            return;
        }
        let mut left: FxHashMap<(&str, &str, u32), u32> = FxHashMap::default();
        for operation in &plan.operations {
            let pieces = left.entry((&operation.product, &operation.part, operation.step)).or_default();
            *pieces = pieces.saturating_add(operation.quantity);
        }
        let is_news = |row: &&ProgressSpec| {
            let left = left.get(&(row.product.as_str(), row.part.as_str(), row.step)).copied().unwrap_or(0);
            let known = plan.quantities.get(&part_of(row)).map(|quantity| quantity.saturating_sub(left));
            left > 0 && row.done.unwrap_or(0) > known.unwrap_or(0)
        };
        let mut old = self.rows.parts();
        old.retain(|(product, _)| plan.products.iter().any(|planned| planned.name == *product));
        for row in self.rows.specs().filter(is_news) {
            old.remove(&part_of(row));
        }
        if let parts @ 1.. = self.rows.drop_parts(&old) {
            self.notes.push(format!(
                "the scenario's progress on {} is as of its `now`, {}, and {} knew of it, so that work goes on as planned",
                count(parts, "part"),
                show(&self.stated.shop, reported_at),
                name_of(plan)
            ));
        }
    }

    /// The scenario at `now`, with neither progress nor pins.
    fn bare(&self) -> Result<Scenario, Vec<Flaw>> {
        let given = self.given.clone();
        let Some(orders) = self.stated.orders_to_write() else {
            let shop = Shop::new(given).map_err(|error| self.flaws(OrderProblem::all_of(&error)))?;
            return Ok(Scenario { shop, orders: None, ..self.stated.clone() });
        };
        let orders = Expansion::new(given, orders.book.clone(), &self.kept).map_err(|problems| self.flaws(problems))?;
        Ok(Scenario { shop: orders.shop.clone(), orders: Some(Arc::new(orders)), ..self.stated.clone() })
    }

    #[cfg(feature = "spreadsheets")]
    fn add_reports(&mut self, file: &ProgressFile, bare: &Scenario) -> Result<(), Vec<Flaw>> {
        let mut notes = Vec::new();
        let rows = read_reports(&file.content, self.replan.encoding.as_deref(), &self.replan.mapping, bare, &mut notes)
            .and_then(|reports| match reports {
                Reports::Lists(lists) => {
                    let plan = self.previous.as_deref().ok_or_else(lists::without_their_plan)?;
                    let rows = lists::progress(&lists, plan, &bare.shop, &mut notes)?;
                    // The scenario's own word on what a unit runs counts for more than a setup that the lists imply.
                    let is_free =
                        |row: &ProgressSpec| !row.set_up || self.rows.specs().all(|own| own.machine != row.machine);
                    let rows = rows.into_iter().filter(|(row, _)| is_free(row));
                    Ok(rows.map(|(row, cell)| (row, Origin::Cell(file.name.clone(), cell))).collect())
                }
                Reports::Table(rows, places) => {
                    if rows.is_empty() {
                        notes.push("the table has no rows, so it reports no progress".to_owned());
                    }
                    let source = Source { file: file.name.clone(), places };
                    Ok(rows.into_iter().zip((0..).map(|row| Origin::Table(source.clone(), row))).collect())
                }
            });
        self.notes.extend(notes.into_iter().map(|note| format!("{}: {note}", file.name)));
        let rows = rows.map_err(|flaws| flaws.into_iter().map(|flaw| flaw.in_file(&file.name)).collect::<Vec<_>>())?;
        if let parts @ 1.. = self.rows.replace_by(rows) {
            self.notes.push(format!(
                "{} takes the place of the scenario's progress on {}",
                file.name,
                count(parts, "part")
            ));
        }
        Ok(())
    }

    fn shop(&mut self, mut spec: ShopSpec) -> Result<(Shop, Option<Arc<Sequel>>), Vec<Flaw>> {
        spec.progress = self.rows.specs().cloned().collect();
        spec.pinned.clone_from(&self.pinned);
        let Some(previous) = self.previous.clone() else {
            let shop = Shop::new(spec).map_err(|error| self.flaws(OrderProblem::all_of(&error)))?;
            return Ok((shop, None));
        };
        let freeze = self.replan.freeze.min(Time::MAX);
        let replanned = previous.carry_on(spec, freeze).map_err(|error| {
            let flaws = self.flaws(OrderProblem::all_of(&error)).into_iter().zip(error.problems());
            // A plan that does not fit is the one problem that has no place in the scenario.
            let blame = |(flaw, problem): (Flaw, &Problem)| {
                if problem.place().0.is_empty() { flaw.in_file(name_of(&previous)) } else { flaw }
            };
            flaws.map(blame).collect::<Vec<_>>()
        })?;
        self.notes.extend(replanned.notes);
        if let [first, rest @ ..] = &replanned.released[..] {
            let more = if rest.is_empty() { String::new() } else { format!(" (and {} more)", rest.len()) };
            self.notes.push(format!("released from the frozen span: {first}{more}"));
        }
        let frozen_until = (freeze > Time::ZERO).then(|| replanned.shop.now() + freeze);
        Ok((replanned.shop, Some(Arc::new(Sequel { previous, frozen_until, released: replanned.released }))))
    }

    fn flaws(&self, problems: Vec<OrderProblem>) -> Vec<Flaw> {
        let flaws: Vec<Flaw> = problems.iter().cloned().map(|problem| self.flaw(problem)).collect();
        let with_twin = |(problem, flaw): (&OrderProblem, &Flaw)| {
            let is_twin =
                |(other, its): &(&OrderProblem, &Flaw)| other.cause == problem.cause && its.place() != flaw.place();
            let twin = problems.iter().zip(&flaws).find(is_twin).filter(|_| is_contradiction(problem));
            twin.map_or_else(|| flaw.clone(), |(_, twin)| flaw.clone().along_with(twin))
        };
        problems.iter().zip(&flaws).map(with_twin).collect()
    }

    fn flaw(&self, problem: OrderProblem) -> Flaw {
        if problem.place.0 == [Hop::Field("now")] && self.replan.now.is_some() {
            return Flaw::new("", problem.cause, problem.remedy).in_file("--now");
        }
        self.rows.flaw(problem, &self.stated.source.places, self.previous.as_deref().map_or("", name_of))
    }
}

/// The shop reports each of two rows that contradict each other, in the same words. Other rows may
/// share a cause too, and have nothing to do with each other.
fn is_contradiction(problem: &OrderProblem) -> bool {
    matches!(problem.place.0.first(), Some(Hop::Field("progress" | "pinned")))
        && [" both ", "have reached", "pinned twice", "another pinned"]
            .iter()
            .any(|words| problem.cause.contains(words))
}
