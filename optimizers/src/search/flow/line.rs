//! A flow shop in which no lot overtakes another, and iterated greedy on it (Ruiz and Stützle).

use lotstream_engine::Time;
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::random::Random;
use crate::search::allowance::Allowance;

/// The lots that one round takes out and puts back.
const TAKEN: usize = 4;
/// In mean operations.
const TEMPERATURE: f64 = 0.04;

/// One step of one lot.
#[derive(Clone, Copy)]
pub(super) struct Stage {
    pub length: Time,
    /// From its end until the next step may start. It is negative where sublots go ahead.
    pub lag: Time,
}

pub(super) struct Line {
    pub machines: usize,
    /// Lot by lot.
    pub stages: Vec<Stage>,
}

#[derive(Clone)]
pub(super) struct Permutation {
    pub lots: Vec<usize>,
    pub makespan: Time,
}

impl Line {
    fn stages_of(&self, lot: usize) -> &[Stage] {
        &self.stages[lot * self.machines..][..self.machines]
    }

    fn lots(&self) -> usize {
        self.stages.len() / self.machines
    }
}

/// A permutation with Taillard's tables, by which one pass prices every place for another lot.
struct Inserter<'a> {
    line: &'a Line,
    lots: Vec<usize>,
    /// Row `n` has the times at which the machines are done with the first `n` lots.
    heads: Vec<Time>,
    /// Row `n` has, for each machine, the time from the start of the last `n` lots to the end.
    tails: Vec<Time>,
    /// How many lots at either end have their rows up to date.
    known_heads: usize,
    known_tails: usize,
}

impl<'a> Inserter<'a> {
    fn new(line: &'a Line) -> Inserter<'a> {
        let table = vec![Time::ZERO; line.stages.len() + line.machines];
        Inserter { line, lots: Vec::new(), heads: table.clone(), tails: table, known_heads: 0, known_tails: 0 }
    }

    fn load(&mut self, lots: &[usize]) {
        self.lots.clear();
        self.lots.extend(lots);
        self.known_heads = 0;
        self.known_tails = 0;
    }

    fn remove(&mut self, position: usize) -> usize {
        self.known_heads = self.known_heads.min(position);
        self.known_tails = self.known_tails.min(self.lots.len() - 1 - position);
        self.lots.remove(position)
    }

    fn update(&mut self) {
        let width = self.line.machines;
        let count = self.lots.len();
        for row in self.known_heads..count {
            let (before, own) = self.heads[row * width..][..2 * width].split_at_mut(width);
            let mut ready = Time::ZERO;
            for ((end, &free), stage) in own.iter_mut().zip(&*before).zip(self.line.stages_of(self.lots[row])) {
                *end = ready.max(free) + stage.length;
                ready = *end + stage.lag;
            }
        }
        for row in self.known_tails..count {
            let (after, own) = self.tails[row * width..][..2 * width].split_at_mut(width);
            let stages = self.line.stages_of(self.lots[count - 1 - row]);
            let mut by_route = Time::ZERO;
            for ((tail, &by_machine), stage) in own.iter_mut().zip(&*after).zip(stages).rev() {
                *tail = (by_route + stage.lag).max(by_machine) + stage.length;
                by_route = *tail;
            }
        }
        self.known_heads = count;
        self.known_tails = count;
    }

    /// Puts a lot in one of its best places, and returns the makespan.
    fn insert(&mut self, lot: usize, random: &mut Random) -> Time {
        self.update();
        let width = self.line.machines;
        let count = self.lots.len();
        let mut least = Time::NEVER;
        let mut best = 0;
        let mut ties = 0;
        for position in 0..=count {
            let heads = &self.heads[position * width..][..width];
            let tails = &self.tails[(count - position) * width..][..width];
            let mut ready = Time::ZERO;
            let mut makespan = Time::ZERO;
            for ((&free, &tail), stage) in heads.iter().zip(tails).zip(self.line.stages_of(lot)) {
                let end = ready.max(free) + stage.length;
                makespan = makespan.max(end + tail);
                ready = end + stage.lag;
            }
            if makespan <= least {
                ties = if makespan < least { 1 } else { ties + 1 };
                least = makespan;
                if random.random_range(0..ties) == 0 {
                    best = position;
                }
            }
        }
        self.lots.insert(best, lot);
        self.known_heads = best;
        self.known_tails = count - best;
        least
    }

    /// Moves each lot to its best place until none gains.
    fn descend(&mut self, mut makespan: Time, allowance: &mut Allowance<'_>, random: &mut Random) -> Time {
        let mut turns = self.lots.clone();
        turns.shuffle(random);
        let mut since_gain = 0;
        for &lot in turns.iter().cycle() {
            if since_gain == turns.len() || !allowance.allows(self.line.stages.len()) {
                break;
            }
            let position = self.lots.iter().position(|&other| other == lot).expect("no lot leaves for good");
            self.remove(position);
            let moved = self.insert(lot, random);
            since_gain = if moved < makespan { 0 } else { since_gain + 1 };
            makespan = moved;
        }
        makespan
    }
}

/// Inserts the lots one by one, the longest first (Nawaz, Enscore and Ham). `None` if the allowance ends before that.
pub(super) fn construct(line: &Line, allowance: &mut Allowance<'_>, random: &mut Random) -> Option<Permutation> {
    let mut lots: Vec<usize> = (0..line.lots()).collect();
    lots.sort_by_cached_key(|&lot| {
        std::cmp::Reverse(line.stages_of(lot).iter().map(|stage| stage.length).sum::<Time>())
    });
    let mut inserter = Inserter::new(line);
    let mut makespan = Time::ZERO;
    for lot in lots {
        makespan = allowance.allows(line.stages.len()).then(|| inserter.insert(lot, random))?;
    }
    Some(Permutation { lots: inserter.lots, makespan })
}

/// Goes on from `present` until the allowance ends, and returns the best on its way.
pub(super) fn search(
    line: &Line,
    present: &mut Permutation,
    allowance: &mut Allowance<'_>,
    random: &mut Random,
) -> Permutation {
    let mean = line.stages.iter().map(|stage| stage.length.as_f64()).sum::<f64>() / line.stages.len() as f64;
    let mut inserter = Inserter::new(line);
    let mut best = present.clone();
    while allowance.allows(TAKEN * line.stages.len()) {
        inserter.load(&present.lots);
        let mut take = |_| inserter.remove(random.random_range(0..inserter.lots.len()));
        let taken: Vec<usize> = (0..TAKEN.min(line.lots())).map(&mut take).collect();
        let mut makespan = present.makespan;
        for lot in taken {
            makespan = inserter.insert(lot, random);
        }
        makespan = inserter.descend(makespan, allowance, random);
        if (makespan - present.makespan).as_f64() <= -TEMPERATURE * mean * libm::log(random.random()) {
            *present = Permutation { lots: inserter.lots.clone(), makespan };
            if makespan < best.makespan {
                best = present.clone();
            }
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::seeded;

    fn makespan(line: &Line, lots: &[usize]) -> Time {
        let mut free = vec![Time::ZERO; line.machines];
        for &lot in lots {
            let mut ready = Time::ZERO;
            for (free, stage) in free.iter_mut().zip(line.stages_of(lot)) {
                *free = ready.max(*free) + stage.length;
                ready = *free + stage.lag;
            }
        }
        free[line.machines - 1]
    }

    #[test]
    fn an_insertion_finds_what_trying_every_place_finds() {
        let random = &mut seeded(1);
        let mut stage = |index: usize| Stage {
            length: random.random_range(5..30).into(),
            lag: if index % 4 == 3 { 0 } else { random.random_range(-4..5) }.into(),
        };
        let line = Line { machines: 4, stages: (0..36).map(&mut stage).collect() };
        let mut inserter = Inserter::new(&line);
        inserter.load(&Vec::from_iter(0..9));
        for _ in 0..200 {
            let lot = inserter.remove(random.random_range(0..9));
            let at =
                |place: usize| makespan(&line, &[&inserter.lots[..place], &[lot], &inserter.lots[place..]].concat());
            let least = (0..9).map(at).min().unwrap();
            assert_eq!(inserter.insert(lot, random), least);
            assert_eq!(makespan(&line, &inserter.lots), least);
        }
    }
}
