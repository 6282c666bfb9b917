//! The paper's algorithm I.

use lotstream_engine::Splits;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::evolution::{Encoding, Mutates, evolve, one_run_each};
use super::fitness::or_previous;
use super::orders::{self, Decoder, Gene};
use super::settings::{Genetics, refuse_further_aims};
use super::splits;
use crate::log::Log;
use crate::optimizer::{OptimizeError, Optimizer, Outcome, Sample};
use crate::random::Random;
use crate::space::Space;
use crate::task::Task;
use crate::workers::Workers;

/// A genetic algorithm whose chromosomes hold the splits and the order together.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Integrated {
    /// Its settings.
    pub genetics: Genetics,
}

#[derive(Clone)]
pub(super) struct SplitAndOrder {
    pub splits: Splits,
    pub order: Vec<Gene>,
}

pub(super) struct SplitsAndOrders(pub Space);

/// Exchanges one part's split, and with it that part's genes in the order.
pub(super) fn cross_at(a: &mut SplitAndOrder, b: &mut SplitAndOrder, part: usize) {
    let sizes = a.splits.of(part).to_vec();
    a.splits.set(part, b.splits.of(part));
    b.splits.set(part, &sizes);
    orders::exchange(&mut a.order, &mut b.order, part as u32);
}

impl SplitsAndOrders {
    /// Gives a part new sizes. The genes of sublots that are gone go, and new ones enter at random places.
    pub(super) fn resplit(
        &self,
        SplitAndOrder { splits, order }: &mut SplitAndOrder,
        part: usize,
        sizes: &[u32],
        random: &mut Random,
    ) {
        let mut added: Vec<Gene> = orders::genes(&self.0.shop, part, splits.of(part).len()..sizes.len()).collect();
        splits.set(part, sizes);
        order.retain(|gene| gene.part as usize != part || (gene.sublot as usize) < sizes.len());
        added.shuffle(random);
        let mut kept = std::mem::take(order).into_iter();
        // Drawing from each list in proportion to what it has left makes every interleaving equally likely.
        while kept.len() + added.len() > 0 {
            let takes_added = random.random_range(0..kept.len() + added.len()) < added.len();
            order.extend(if takes_added { added.pop() } else { kept.next() });
        }
    }
}

impl Encoding for SplitsAndOrders {
    type Chromosome = SplitAndOrder;

    fn random(&self, random: &mut Random) -> SplitAndOrder {
        let splits = self.0.draw_all(random);
        let order = orders::random_order(&self.0.shop, &splits, random);
        SplitAndOrder { splits, order }
    }

    fn previous(&self) -> Option<SplitAndOrder> {
        let anchor = self.0.anchor.as_ref()?;
        let order = orders::genes_of(&self.0.shop, &anchor.splits, &anchor.order());
        Some(SplitAndOrder { splits: anchor.splits.clone(), order })
    }

    fn cross(&self, a: &mut SplitAndOrder, b: &mut SplitAndOrder, random: &mut Random) {
        cross_at(a, b, splits::any_part(&self.0, random));
    }

    fn mutate(&self, chromosome: &mut SplitAndOrder, mutates: Mutates<'_>, random: &mut Random) {
        if mutates(splits::gene_count(&chromosome.splits), random) {
            let part = splits::any_part(&self.0, random);
            self.resplit(chromosome, part, &self.0.draw(part, random), random);
        }
        orders::mutate(&mut chromosome.order, mutates, random);
    }
}

impl Optimizer for Integrated {
    fn optimize_watched(&self, task: &Task, progress: &mut dyn FnMut(&Sample)) -> Result<Outcome, OptimizeError> {
        self.genetics.check()?;
        refuse_further_aims(task)?;
        let mut log = Log::new(progress);
        let workers = Workers::new(task.threads)?;
        let bound = task.lower_bound();
        let decoders = workers.per_thread(|| Decoder::new(task.simulator()));
        let fitness = |decoder: &mut Decoder, SplitAndOrder { splits, order }: &SplitAndOrder| {
            decoder.fitness(splits, order, task.objective)
        };
        let encoding = SplitsAndOrders(Space::new(task));
        let evolved = evolve(&encoding, self.genetics, task, &mut log, one_run_each(&workers, &decoders, fitness));
        let schedule = evolved.best.and_then(|best| workers.own(&decoders).schedule(&best.splits, &best.order));
        log.finish(task.objective, or_previous(schedule, task, &encoding.0), bound, evolved.stop)
    }
}
