//! Heads, tails and work from routes and kits.

use rustc_hash::FxHashMap;

use crate::chance::releases;
use crate::objective::Completion;
use crate::shop::{Choice, Step};
use crate::spec::Kitting;
use crate::{Chance, Part, Shop, Splits};

/// All sublots of one lot at one step.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Block {
    pub job: u32,
    pub step: u32,
    /// No sublot arrives before this.
    pub head: i64,
    /// The least setup and run time that it takes in all.
    pub work: i64,
    /// After any of its operations, at least this long passes until the product is complete.
    pub tail: i64,
}

/// The run times of one step of one lot on one machine.
#[derive(Clone, Copy)]
struct Runs {
    /// No sublot is quicker.
    shortest: i64,
    /// The largest sublot takes at least this.
    largest: i64,
    total: i64,
}

/// What is known of one lot. Times are absolute, and spans leave out calendars.
#[derive(Clone, Copy, Default)]
struct Reach {
    first_done: i64,
    all_done: i64,
    /// From the moment that all its sublots are released together until all are delivered.
    span: i64,
    /// The least time that any one sublot takes.
    passage: i64,
    /// From the delivery of any of its sublots until the product is complete.
    tail: i64,
}

struct Deriver<'a> {
    shop: &'a Shop,
    splits: Option<&'a Splits>,
    chance: Option<Chance>,
    /// For each machine and family, how many steps may run there, and the least changeover into it.
    families: FxHashMap<(u32, u32), (u32, i64)>,
    blocks: Vec<Block>,
}

pub(super) fn derive(shop: &Shop, splits: Option<&Splits>, chance: Option<Chance>) -> (Vec<Block>, Vec<Completion>) {
    let mut deriver = Deriver { shop, splits, chance, families: families(shop), blocks: Vec::new() };
    let mut releases = releases(shop, chance);
    let (mut jobs, mut lots) = (Vec::new(), Vec::new());
    for product in shop.products() {
        let (first_part, parts) = (product.parts.start, &shop.parts()[product.parts()]);
        let first_step = parts[0].steps.start;
        for (job, release) in product.jobs().zip(&mut releases) {
            let first_block = deriver.blocks.len();
            let blocks_of =
                |part: &Part| first_block + part.steps.start - first_step..first_block + part.steps.end - first_step;
            deriver.blocks.resize(first_block + parts.iter().map(Part::step_count).sum::<usize>(), Block::default());
            lots.clear();
            lots.resize(parts.len(), Reach::default());
            // Components come after their subassembly, so heads go backwards and tails forwards.
            for (offset, part) in parts.iter().enumerate().rev() {
                let components = || part.components.iter().map(|component| lots[component - first_part]);
                let complete = components().map(|lot| lot.all_done).fold(release, i64::max);
                let first = components().map(|lot| lot.first_done).fold(release, i64::max);
                let ready = if part.kitting == Kitting::Whole || deriver.is_whole(first_part + offset) {
                    complete
                } else {
                    first
                };
                let mut reach = deriver.route(job, first_part + offset, ready, blocks_of(part).start);
                reach.all_done = reach.all_done.max(complete + reach.passage);
                lots[offset] = reach;
            }
            for (offset, part) in parts.iter().enumerate() {
                lots[offset].tail = part.parent.map_or(product.assembly.0, |parent| {
                    let above = lots[parent - first_part];
                    above.tail + if shop.parts()[parent].kitting == Kitting::Whole { above.span } else { above.passage }
                });
                deriver.blocks[blocks_of(part)].iter_mut().for_each(|block| block.tail += lots[offset].tail);
            }
            let kitted = lots.iter().map(|lot| lot.all_done).fold(release, i64::max);
            let completed = product.calendar.finish(kitted, product.assembly.0);
            jobs.push(Completion { release, due: product.due_if_released(release), weight: product.weight, completed });
        }
    }
    (deriver.blocks, jobs)
}

fn families(shop: &Shop) -> FxHashMap<(u32, u32), (u32, i64)> {
    let mut families = FxHashMap::default();
    for step in shop.steps().iter().filter(|step| step.class < shop.0.families) {
        for choice in shop.choices(step) {
            families.entry((choice.machine, step.class)).or_insert((0, i64::MAX)).0 += 1;
        }
    }
    for (machine, index) in shop.machines().iter().zip(0..) {
        for (to, time) in machine.changeovers.targets() {
            families.entry((index, to)).and_modify(|entry| entry.1 = entry.1.min(time));
        }
    }
    families
}

impl Deriver<'_> {
    fn is_whole(&self, part: usize) -> bool {
        self.splits.map_or(self.shop.parts()[part].most_sublots() == 1, |splits| splits.of(part).len() == 1)
    }

    /// The setup that a lot cannot avoid: none if another lot may have left the machine set up.
    fn setup(&self, part: &Part, step: &Step, choice: &Choice) -> i64 {
        match self.families.get(&(choice.machine, step.class)) {
            _ if self.shop.products()[part.product].jobs.len() > 1 => 0,
            Some(&(2.., _)) => 0,
            Some(&(_, changeover)) => choice.setup.min(changeover),
            None => choice.setup,
        }
    }

    fn runs(&self, job: usize, part_index: usize, step_index: usize, choice: &Choice) -> Runs {
        let (part, step) = (&self.shop.parts()[part_index], &self.shop.steps()[step_index]);
        let Some(splits) = self.splits else {
            let most = part.most_sublots();
            let smallest = if most == 1 { part.quantity() } else { part.min_sublot() };
            let run = |quantity| step.run(choice, quantity);
            return Runs {
                shortest: run(smallest),
                largest: run(part.quantity().div_ceil(most)),
                total: run(part.quantity()),
            };
        };
        let (mut runs, mut largest) = (Runs { shortest: i64::MAX, largest: 0, total: 0 }, 0);
        for (sublot, &quantity) in splits.of(part_index).iter().enumerate() {
            let planned = step.run(choice, quantity);
            let vary = self.chance.zip(self.shop.variation(step));
            let run = vary.map_or(planned, |(chance, vary)| chance.run_time(vary, planned, job, step_index, sublot));
            if quantity > largest {
                (largest, runs.largest) = (quantity, run);
            }
            (runs.shortest, runs.total) = (runs.shortest.min(run), runs.total + run);
        }
        runs
    }

    /// Fills in one lot's blocks, with tails that reach to the end of its route.
    fn route(&mut self, job: usize, part_index: usize, ready: i64, first_block: usize) -> Reach {
        let (shop, whole) = (self.shop, self.is_whole(part_index));
        let part = &shop.parts()[part_index];
        // When the first sublot, the largest and the last can have passed, on the wall and as spans.
        let (mut wall, mut span) = ([ready; 3], [0; 3]);
        let mut passage = 0;
        for (block, step_index) in (first_block..).zip(part.steps()) {
            let step = &shop.steps()[step_index];
            let units: i64 =
                shop.choices(step).iter().map(|choice| shop.machines()[choice.machine as usize].count() as i64).sum();
            let (mut next_wall, mut next_span) = ([i64::MAX; 3], [i64::MAX; 3]);
            let (mut least_setup, mut least_total, mut quickest, mut alone) = (i64::MAX, i64::MAX, i64::MAX, i64::MAX);
            for choice in shop.choices(step) {
                let (setup, runs) = (self.setup(part, step, choice), self.runs(job, part_index, step_index, choice));
                let calendar = &shop.machines()[choice.machine as usize].calendar;
                let pass = |[first, largest, last]: [i64; 3], finish: &dyn Fn(i64, i64) -> i64| {
                    let largest = finish(first, setup + runs.largest).max(finish(largest, runs.largest));
                    let all = if step.choice_count == 1 { finish(first, setup + runs.total / units) } else { 0 };
                    [finish(first, setup + runs.shortest), largest, all.max(finish(last, runs.shortest))]
                };
                let lower =
                    |bound: &mut [i64; 3], times: [i64; 3]| *bound = std::array::from_fn(|i| bound[i].min(times[i]));
                lower(&mut next_wall, pass(wall, &|from, work| calendar.finish(from, work)));
                lower(&mut next_span, pass(span, &|from, work| from + work));
                (least_setup, least_total) = (least_setup.min(setup), least_total.min(runs.total));
                (quickest, alone) = (quickest.min(runs.shortest), alone.min(setup + runs.total));
            }
            let work = if whole { alone } else { least_setup + least_total };
            passage += if whole { alone } else { quickest };
            self.blocks[block] =
                Block { job: job as u32, step: step_index as u32, head: wall[0], work, tail: -passage };
            passage += step.transfer;
            let advance = |before: [i64; 3], [first, largest, last]: [i64; 3]| {
                [first, largest, last.max(largest).max(before[0] + work / units)].map(|time| time + step.transfer)
            };
            (wall, span) = (advance(wall, next_wall), advance(span, next_span));
        }
        self.blocks[first_block..][..part.step_count()].iter_mut().for_each(|block| block.tail += passage);
        Reach { first_done: wall[0], all_done: wall[2], span: span[2], passage, tail: 0 }
    }
}
