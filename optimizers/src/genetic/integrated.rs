//! The paper's algorithm I.

use lotstream_engine::Splits;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::evolution::{Species, evolve, one_run_each};
use super::orders::{self, Decoder, Gene};
use super::{Genetics, splits};
use crate::crew::{Crew, Random};
use crate::space::Space;
use crate::watch::Log;
use crate::{OptimizeError, Optimizer, Outcome, Sample, Task};

/// A genetic algorithm whose chromosomes hold the splits and the order together.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Integrated {
    /// Its settings.
    pub genetics: Genetics,
}

pub(super) type Whole = (Splits, Vec<Gene>);

pub(super) struct Wholes(pub Space);

/// Exchanges one part's split, and with it that part's genes in the order.
pub(super) fn cross_at(a: &mut Whole, b: &mut Whole, part: usize) {
    let sizes = a.0.of(part).to_vec();
    a.0.set(part, b.0.of(part));
    b.0.set(part, &sizes);
    orders::exchange(&mut a.1, &mut b.1, part as u32);
}

impl Wholes {
    /// Gives a part new sizes. The genes of sublots that are gone go, and new ones enter at random places.
    pub(super) fn resplit(&self, (splits, order): &mut Whole, part: usize, sizes: &[u32], random: &mut Random) {
        let mut added: Vec<Gene> = orders::genes(&self.0.shop, part, splits.of(part).len()..sizes.len()).collect();
        splits.set(part, sizes);
        order.retain(|gene| gene.part as usize != part || (gene.sublot as usize) < sizes.len());
        added.shuffle(random);
        let mut kept = std::mem::take(order).into_iter();
        while kept.len() + added.len() > 0 {
            order.extend(if random.random_range(0..kept.len() + added.len()) < added.len() {
                added.pop()
            } else {
                kept.next()
            });
        }
    }
}

impl Species for Wholes {
    type Chromosome = Whole;

    fn random(&self, random: &mut Random) -> Whole {
        let splits = self.0.draw_all(random);
        let order = orders::random_order(&self.0.shop, &splits, random);
        (splits, order)
    }

    fn cross(&self, a: &mut Whole, b: &mut Whole, random: &mut Random) {
        cross_at(a, b, splits::any_part(&self.0, random));
    }

    fn mutate(&self, whole: &mut Whole, strikes: &dyn Fn(usize, &mut Random) -> bool, random: &mut Random) {
        if strikes(splits::gene_count(&whole.0), random) {
            let part = splits::any_part(&self.0, random);
            self.resplit(whole, part, &self.0.draw(part, random), random);
        }
        orders::mutate(&mut whole.1, strikes, random);
    }
}

impl Optimizer for Integrated {
    fn optimize_watched(&self, task: &Task, progress: &mut dyn FnMut(&Sample)) -> Result<Outcome, OptimizeError> {
        self.genetics.check()?;
        let (mut log, crew, bound) = (Log::new(progress), Crew::new(task.threads)?, task.lower_bound());
        let decoders = crew.tools(|| Decoder::new(task.simulator()));
        let score = |decoder: &mut Decoder, (splits, order): &Whole| decoder.score(splits, order, task.objective);
        let ((splits, order), stop) =
            evolve(&Wholes(Space::new(task)), self.genetics, task, &mut log, one_run_each(&crew, &decoders, score));
        Ok(log.finish(task.objective, Decoder::new(task.simulator()).schedule(&splits, &order), bound, stop))
    }
}
