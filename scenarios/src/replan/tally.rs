//! From what is known of each operation to the pieces at each step.
//!
//! Pieces are counted by step and not by sublot, as nobody minds which pallet went first. Three passes go over
//! each product. The first goes with the material, and takes as planned only what the steps before allow. The
//! second goes against it, and fills the blanks that later entries imply. The third writes the rows.

use lotstream_engine::internal::SavedOperation;
use lotstream_engine::spec::{PartSpec, ProgressSpec, StepSpec};
use lotstream_engine::{SavedPlan, Shop, Time};
use rustc_hash::FxHashMap;

use super::words::count;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    /// So many pieces are entered.
    Done(u32),
    /// It is entered as running.
    Running,
    /// Its list has other entries.
    Blank,
    /// Its list has none.
    AsPlanned,
}

/// What the lists say of one operation.
pub(super) struct Word<'a> {
    pub operation: &'a SavedOperation,
    pub state: State,
    pub cell: &'a str,
    pub is_last_on_unit: bool,
}

/// The counts at one step, which include what was done before the plan.
struct Count<'a> {
    step: &'a StepSpec,
    /// In the order in which they were to end.
    words: Vec<&'a Word<'a>>,
    before: u64,
    done: u64,
    /// The pieces that nobody has entered a count for, and that are not taken as done.
    open: u64,
    /// With all of the plan's operations.
    most: u64,
}

struct Tally<'a> {
    spec: &'a PartSpec,
    /// Empty if the plan has no work on it.
    counts: Vec<Count<'a>>,
    components: Vec<Tally<'a>>,
    /// Whether fewer pieces are finished than planned.
    is_behind: bool,
    /// Whether the lists have any bearing on it. If not, the plan itself tells its progress.
    is_reported: bool,
}

struct Counter<'a> {
    plan: &'a SavedPlan,
    shop: &'a Shop,
    /// By product and part.
    words: FxHashMap<(&'a str, &'a str), Vec<&'a Word<'a>>>,
    rows: Vec<(ProgressSpec, String)>,
    /// The blank cells that later entries imply, and the cells with more pieces than were planned.
    implied: Vec<&'a str>,
    exceeded: Vec<&'a str>,
    /// The operations whose other pieces are taken to be on their unit still.
    half_done: Vec<&'a str>,
}

pub(super) fn rows(
    words: &[Word<'_>],
    plan: &SavedPlan,
    shop: &Shop,
    notes: &mut Vec<String>,
) -> Vec<(ProgressSpec, String)> {
    let mut by_part: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for word in words {
        by_part.entry((word.operation.product.as_str(), word.operation.part.as_str())).or_default().push(word);
    }
    let mut counter = Counter {
        plan,
        shop,
        words: by_part,
        rows: Vec::new(),
        implied: Vec::new(),
        exceeded: Vec::new(),
        half_done: Vec::new(),
    };
    for product in shop.spec().products.iter().filter(|product| product.arrivals.is_none()) {
        for part in &product.parts {
            let mut tally = counter.tally(&product.name, part);
            counter.fill_implied(&mut tally, 0);
            counter.write(&product.name, &tally, false);
        }
    }
    let passed_over = words.iter().filter(|word| matches!(word.state, State::Done(1..) | State::Running));
    let passed_over = passed_over
        .filter(|word| counter.words.contains_key(&(word.operation.product.as_str(), word.operation.part.as_str())));
    let passed_over: Vec<&str> = passed_over.map(|word| word.cell).collect();
    for (cells, what) in [
        (&counter.implied, "is blank, but a later step has its pieces, so it is taken as done"),
        (&counter.exceeded, "brings its step to more pieces than were planned, and only those count"),
        (&counter.half_done, "has only some of its pieces done, and the rest is taken to be on its machine still"),
        (&passed_over, "is passed over, as its order or part is no longer in the scenario, or has `arrivals`"),
    ] {
        if let [first, rest @ ..] = &cells[..] {
            let first = if first.is_empty() { "a row that the lists lack" } else { first };
            let more =
                if rest.is_empty() { String::new() } else { format!(" ({} like it)", count(rest.len(), "more row")) };
            notes.push(format!("{first} {what}{more}"));
        }
    }
    counter.rows
}

impl Word<'_> {
    fn quantity(&self) -> u64 {
        self.operation.quantity.into()
    }

    /// The pieces that the list has on the unit.
    fn in_hand(&self) -> u64 {
        match self.state {
            State::Running => self.quantity(),
            State::Done(pieces) if self.is_last_on_unit => self.quantity().saturating_sub(pieces.into()),
            State::Blank if self.is_last_on_unit => self.quantity(),
            _ => 0,
        }
    }
}

impl<'a> Count<'a> {
    /// The cell to blame: one with an entry, if there is any.
    fn cell(&self) -> &'a str {
        let entered = self.words.iter().rfind(|word| matches!(word.state, State::Done(_) | State::Running));
        entered.or(self.words.first()).map_or("", |word| word.cell)
    }

    /// The pieces that have reached this step.
    fn begun(&self) -> u64 {
        self.most.min(self.done + self.words.iter().map(|word| word.in_hand()).sum::<u64>())
    }
}

impl<'a> Counter<'a> {
    fn tally(&mut self, product: &'a str, spec: &'a PartSpec) -> Tally<'a> {
        let now = self.shop.now();
        let components: Vec<Tally<'a>> = spec.parts.iter().map(|part| self.tally(product, part)).collect();
        let lacks_components = components.iter().any(|component| component.is_behind);
        let mut words = self.words.remove(&(product, spec.name.as_str())).unwrap_or_default();
        words.sort_by_key(|word| word.operation.end);
        let quantity = self.plan.quantities.get(&(product.to_owned(), spec.name.clone())).copied().unwrap_or(0);
        let last_step = words.iter().map(|word| word.operation.step).max().unwrap_or(0);
        let bears_on_it = |word: &&Word<'_>| match word.state {
            State::Done(_) | State::Running => true,
            State::Blank => word.operation.running || word.operation.setup_start < now,
            State::AsPlanned => lacks_components && word.operation.setup_start < now,
        };
        let is_reported = words.iter().any(bears_on_it);

        let mut counts: Vec<Count<'a>> = Vec::new();
        let mut is_behind = false;
        for (step, number) in spec.route.iter().zip(1..=last_step) {
            let words: Vec<&Word<'_>> = words.iter().copied().filter(|word| word.operation.step == number).collect();
            let pieces = |is_counted: &dyn Fn(&Word<'_>) -> bool| -> u64 {
                words.iter().filter(|word| is_counted(word)).map(|word| word.quantity()).sum()
            };
            let before = u64::from(quantity).saturating_sub(pieces(&|_| true));
            let there = match counts.last() {
                Some(earlier) => earlier.done,
                None if lacks_components => before + pieces(&|word| word.operation.running),
                None => u64::MAX,
            };
            let planned = before + pieces(&|word| word.operation.has_ended(now));
            let most = before + pieces(&|_| true);
            let mut count = Count { step, words, before, done: before, open: 0, most };
            self.add_up(&mut count, there);
            is_behind = count.done < planned;
            counts.push(count);
        }
        Tally { spec, counts, components, is_behind, is_reported }
    }

    /// Adds the entries, and then what went as planned, as long as no more than `there` pieces are needed for it.
    fn add_up(&mut self, count: &mut Count<'a>, there: u64) {
        for word in &count.words {
            if let State::Done(pieces) = word.state {
                count.done += u64::from(pieces);
            }
        }
        if count.done > count.most {
            self.exceeded.push(count.cell());
            count.done = count.most;
        }
        for word in count.words.iter().filter(|word| !matches!(word.state, State::Done(_))) {
            let has_ended = word.state == State::AsPlanned && word.operation.has_ended(self.shop.now());
            if has_ended && count.done + word.quantity() <= there.min(count.most) {
                count.done += word.quantity();
            } else {
                count.open += word.quantity();
            }
        }
    }

    /// `needed` of its pieces have gone into its subassembly.
    fn fill_implied(&mut self, tally: &mut Tally<'a>, mut needed: u64) {
        for count in tally.counts.iter_mut().rev() {
            let raised = needed.min(count.most).saturating_sub(count.done).min(count.open);
            if raised > 0 {
                count.done += raised;
                tally.is_reported = true;
                self.implied.extend(count.words.iter().find(|word| word.state == State::Blank).map(|word| word.cell));
            }
            needed = count.begun();
        }
        let whole = u64::from(tally.spec.quantity);
        for component in &mut tally.components {
            let share = (needed.min(whole) * u64::from(component.spec.quantity)).div_ceil(whole);
            self.fill_implied(component, share);
        }
    }

    /// `is_used_up` if all of its subassembly has begun, so that none of it can be running.
    fn write(&mut self, product: &str, tally: &Tally<'a>, is_used_up: bool) {
        let mut there = u64::from(tally.spec.quantity);
        let mut begun = 0;
        let has_components = !tally.components.iter().any(|component| component.is_behind);
        for (count, number) in tally.counts.iter().zip(1..).filter(|_| tally.is_reported) {
            let blank = ProgressSpec::new(product, &tally.spec.name, number);
            let is_last = number as usize == tally.spec.route.len();
            // A part that has not begun still needs one row, or it would count as not reported.
            if there > 0 || count.done > 0 {
                self.write_done(&blank, count, is_last);
            }
            let free = if is_used_up { 0 } else { there.min(count.most).saturating_sub(count.done) };
            let running = self.write_units(&blank, count, free, number > 1 || has_components);
            if number == 1 {
                begun = count.done + running;
            }
            there = count.done;
        }
        for component in &tally.components {
            self.write(product, component, is_used_up || begun >= tally.spec.quantity.into());
        }
    }

    /// A list has no times, so pieces are taken to have ended when they were to, or else now. That matters for
    /// those that are on their way, and for the date of a finished order.
    fn write_done(&mut self, blank: &ProgressSpec, count: &Count<'a>, is_last: bool) {
        let now = self.shop.now();
        let is_this_step =
            |row: &&ProgressSpec| (&row.product, &row.part, row.step) == (&blank.product, &blank.part, blank.step);
        let mut history: Vec<(u64, Option<Time>)> = Vec::new();
        if count.done > 0 && count.step.max_wait.is_none() && (is_last || count.step.transfer > Time::ZERO) {
            let old_times =
                self.plan.progress.iter().filter(is_this_step).filter_map(|row| row.at?.resolve(self.shop.clock()));
            let old_time = old_times.max().unwrap_or(self.plan.now - count.step.transfer);
            let mut latest = (count.before, old_time.clamp(Time::ZERO, now));
            for word in &count.words {
                if latest.0 >= count.done {
                    break;
                }
                let next = (count.done.min(latest.0 + word.quantity()), word.operation.end.clamp(latest.1, now));
                if latest.0 > 0 && next.1 + count.step.transfer > now {
                    history.push((latest.0, Some(latest.1)));
                }
                latest = next;
            }
            history.push((count.done, Some(latest.1)));
        } else {
            history.push((count.done, None));
        }
        for (done, at) in history {
            let mut row = blank.clone();
            row.done = Some(u32::try_from(done).unwrap_or(u32::MAX));
            row.at = at.map(Into::into);
            self.rows.push((row, count.cell().to_owned()));
        }
    }

    /// What runs and what is set up, where `free` pieces are at the step and not done. Returns how many run.
    fn write_units(&mut self, blank: &ProgressSpec, count: &Count<'a>, free: u64, may_begin: bool) -> u64 {
        let now = self.shop.now();
        let mut running = 0;
        for word in &count.words {
            let operation = word.operation;
            let machine = self.shop.machines().iter().find(|machine| machine.name() == operation.machine);
            let can_do_it = count.step.choices.iter().any(|choice| choice.machine == operation.machine);
            let Some(machine) =
                machine.filter(|machine| can_do_it && (1..=machine.count()).contains(&(operation.unit as usize)))
            else {
                continue;
            };
            let left = free.saturating_sub(running);
            let mut row = blank.clone();
            row.machine = Some(operation.machine.clone());
            row.unit = Some(operation.unit);
            let is_under_way = !operation.has_ended(now) && (operation.running || may_begin && operation.start < now);
            let pieces = match word.state {
                // Pieces that are not there yet are the engine's to refuse, with both cells.
                State::Running => word.quantity().min(count.most - count.done),
                State::AsPlanned if is_under_way && word.quantity() <= left => {
                    let worked = machine.open_before(now) - machine.open_before(operation.start.clamp(Time::ZERO, now));
                    row.left = Some((operation.run_time - worked).max(Time::ZERO));
                    word.quantity()
                }
                _ => word.in_hand().min(left),
            };
            if pieces == word.quantity() && operation.running {
                row.left.get_or_insert(operation.run_time);
            }
            if pieces > 0 && matches!(word.state, State::Done(1..)) {
                self.half_done.push(word.cell);
            }
            running += pieces;
            row.running = pieces as u32;
            row.set_up = pieces == 0;
            if pieces > 0 || word.is_last_on_unit {
                self.rows.push((row, word.cell.to_owned()));
            }
        }
        running
    }
}
