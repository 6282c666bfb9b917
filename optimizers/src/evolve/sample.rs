//! Decisions that a good rule really met, on which a formula can be tried without a simulation.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use lotstream_engine::{Candidate, Priority, Rule, Time};
use lotstream_rules::Formula;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::draws::{Draws, Set};
use super::judge::Judge;
use super::terminals::Terminal;
use super::tree::{BLOCK, Block, Tree};
use crate::random::{Random, seeded};

const DECISIONS: usize = 3000;
/// Of a long queue, so many that the rule ranks first are kept, and so many others at random.
const FIRST_RANKED: usize = 5;
const OTHERS: usize = 3;
/// It takes draws until it has enough decisions and has seen a few shops, and at most so many.
const MOST_DRAWS: usize = 40;
const SHOPS: usize = 4;

/// One waiting operation.
struct Row {
    /// Its place in file order, which breaks ties.
    sublot: usize,
    priority: f64,
    values: Vec<f32>,
}

/// A rule that passes on another's priorities, and keeps a fair sample of the decisions.
struct Spy<'a> {
    rule: &'a dyn Rule,
    variables: Vec<Formula>,
    notes: Mutex<Notes>,
}

struct Notes {
    decisions: Vec<Vec<Row>>,
    seen: usize,
    /// The time, the queue's length and the machine of the decision under way, and where it is kept if it is.
    present: Option<(Time, u32, usize)>,
    kept_at: Option<usize>,
    random: Random,
}

impl Notes {
    /// Reservoir sampling: each decision so far is as likely to be kept as any other.
    fn begin_decision(&mut self) {
        self.seen += 1;
        let place = if self.seen <= DECISIONS { self.seen - 1 } else { self.random.random_range(0..self.seen) };
        self.kept_at = (place < DECISIONS).then_some(place);
        self.decisions.resize_with(self.seen.min(DECISIONS), Vec::new);
        self.decisions.get_mut(place).into_iter().for_each(Vec::clear);
    }
}

impl Rule for Spy<'_> {
    fn priority(&self, candidate: &Candidate<'_>) -> Priority {
        let priority = self.rule.priority(candidate);
        let notes = &mut *self.notes.lock().unwrap_or_else(PoisonError::into_inner);
        let decision = Some((candidate.now(), candidate.queue_length(), candidate.machine().units().start));
        if std::mem::replace(&mut notes.present, decision) != decision {
            notes.begin_decision();
        }
        if let Some(place) = notes.kept_at {
            let values = self.variables.iter().map(|variable| variable.priority(candidate).value() as f32).collect();
            notes.decisions[place].push(Row { sublot: candidate.turn().sublot(), priority: priority.value(), values });
        }
        priority
    }
}

/// The values of all candidates for terminals, before it is known which are of use.
pub(super) struct Recording {
    /// For each candidate, a value for each row.
    pub columns: Vec<Vec<f32>>,
    decisions: Vec<Range<usize>>,
}

impl Recording {
    pub fn new(names: &[&str], rule: &dyn Rule, judge: &mut Judge, draws: &mut Draws<'_>, seed: u64) -> Recording {
        let variables = names.iter().map(|name| Formula::new(name).expect("each is a formula")).collect();
        let notes = Notes { decisions: Vec::new(), seen: 0, present: None, kept_at: None, random: seeded(seed) };
        let mut spy = Spy { rule, variables, notes: Mutex::new(notes) };
        for taken in 1..=MOST_DRAWS {
            judge.show(&draws.take(Set::Training, 1)[0], &spy);
            let seen = spy.notes.get_mut().unwrap_or_else(PoisonError::into_inner).seen;
            if seen >= DECISIONS && taken >= SHOPS.min(draws.seen.len()) {
                break;
            }
        }
        let Notes { mut decisions, mut random, .. } = spy.notes.into_inner().unwrap_or_else(PoisonError::into_inner);
        // Breeding takes the first rows for all.
        decisions.shuffle(&mut random);
        let mut recording = Recording { columns: vec![Vec::new(); names.len()], decisions: Vec::new() };
        decisions.into_iter().for_each(|rows| recording.add(rows, &mut random));
        recording
    }

    fn add(&mut self, mut rows: Vec<Row>, random: &mut Random) {
        // A shop with resources may ask for a priority several times.
        rows.sort_by_key(|row| row.sublot);
        rows.dedup_by_key(|row| row.sublot);
        if rows.len() > FIRST_RANKED + OTHERS {
            rows.sort_by(|a, b| a.priority.total_cmp(&b.priority));
            rows[FIRST_RANKED..].shuffle(random);
            rows.truncate(FIRST_RANKED + OTHERS);
            rows.sort_by_key(|row| row.sublot);
        }
        if rows.len() > 1 {
            let first = self.columns[0].len();
            self.decisions.push(first..first + rows.len());
            for (index, column) in self.columns.iter_mut().enumerate() {
                column.extend(rows.iter().map(|row| row.values[index]));
            }
        }
    }
}

/// For each decision, the row that a formula chooses.
pub(super) type Choices = Vec<u32>;

/// The share of the decisions in which two formulas differ.
pub(super) fn distance(one: &Choices, other: &Choices) -> f64 {
    one.iter().zip(other).filter(|(one, other)| one != other).count() as f64 / one.len().max(1) as f64
}

pub(super) struct Sample {
    /// For each block of rows, a column for each terminal. The last block is filled up with the first rows.
    blocks: Vec<Vec<Block>>,
    decisions: Vec<Range<usize>>,
    pub rows: usize,
}

impl Sample {
    pub fn new(recording: Recording, terminals: &[Terminal]) -> Sample {
        let rows = recording.columns[0].len();
        let column = |block: usize, terminal: &Terminal| -> Block {
            let values = &recording.columns[terminal.candidate];
            let value = |row: usize| values.get((block * BLOCK + row) % rows.max(1)).copied().unwrap_or(1.0);
            std::array::from_fn(|row| value(row).min(terminal.cap.unwrap_or(f32::MAX)))
        };
        let block = |block: usize| terminals.iter().map(|terminal| column(block, terminal)).collect();
        Sample { blocks: (0..rows.div_ceil(BLOCK).max(1)).map(block).collect(), decisions: recording.decisions, rows }
    }

    pub fn value(&self, terminal: usize, row: usize) -> f32 {
        self.blocks[row / BLOCK][terminal][row % BLOCK]
    }

    /// A formula's values on the first few rows, sorted.
    pub fn glimpse(&self, tree: &Tree) -> Block {
        let mut values = [0.0; BLOCK];
        tree.evaluate(&self.blocks[0], &mut values);
        values.sort_unstable_by(f32::total_cmp);
        values
    }

    /// `None` for a formula that is infinite or has no value somewhere, which is a poor thing to rely on.
    pub fn choices(&self, tree: &Tree) -> Option<Choices> {
        let mut blocks = vec![[0.0; BLOCK]; self.blocks.len()];
        for (values, columns) in blocks.iter_mut().zip(&self.blocks) {
            tree.evaluate(columns, values);
            values.iter().fold(true, |are_finite, value| are_finite & value.is_finite()).then_some(())?;
        }
        let values = blocks.as_flattened();
        let first = |rows: &Range<usize>| {
            let mut first = rows.start;
            let mut least = f32::INFINITY;
            for (row, &value) in rows.clone().zip(&values[rows.clone()]) {
                first = std::hint::select_unpredictable(value < least, row, first);
                least = least.min(value);
            }
            first as u32
        };
        Some(self.decisions.iter().map(first).collect())
    }
}
