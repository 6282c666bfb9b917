//! How much of every pool is in use over time.
//!
//! All pools are packed into a few words, so that one addition tests them all. A pool's field starts at
//! the largest value that it can hold less the pool's capacity. A use above the capacity then carries
//! into the guard bit above the field.

use std::hint::select_unpredictable;

use lotstream_engine::Time;
use lotstream_engine::internal::{Amount, Table};

use super::model::{Model, Phase, PoolId};

lotstream_engine::ids! {
    /// A span of time in which no use changes.
    SegmentId,
}

impl SegmentId {
    pub const FIRST: SegmentId = SegmentId(0);
    /// It begins at the end of time.
    const LAST: SegmentId = SegmentId(1);
}

/// Later than any plan, and yet safe to add a length to.
const END_OF_TIME: Time = Time::from_ticks(i64::MAX / 2);

/// Where a pool's use is kept.
#[derive(Clone, Copy)]
struct Field {
    word: usize,
    shift: u32,
    bits: u32,
    /// The amount that counts as 1.
    step: i64,
    capacity: u64,
}

pub(super) struct Packing {
    fields: Table<PoolId, Field>,
}

impl Packing {
    pub fn new(model: &Model) -> Packing {
        let mut steps: Table<PoolId, i64> = model.capacities.iter().map(|capacity| capacity.0).collect();
        for phase in model.modes.iter().flat_map(|mode| mode.setup.iter().chain([&mode.run])) {
            for &(pool, Amount(amount)) in &phase.holds {
                steps[pool] = greatest_common_divisor(steps[pool], amount);
            }
        }
        let mut fields = Table::default();
        let mut word = 0;
        let mut shift = 0;
        for (pool, &step) in steps.entries() {
            let capacity = (model.capacities[pool].0 / step) as u64;
            let bits = capacity.ilog2() + 1;
            if shift + bits >= u64::BITS {
                word += 1;
                shift = 0;
            }
            fields.push(Field { word, shift, bits, step, capacity });
            shift += bits + 1;
        }
        Packing { fields }
    }

    pub fn words(&self) -> usize {
        self.fields.last().map_or(0, |field| field.word + 1)
    }

    pub fn demand<const WORDS: usize>(&self, phase: &Phase) -> Demand<WORDS> {
        let mut amounts = [0; WORDS];
        for &(pool, Amount(amount)) in &phase.holds {
            let field = self.fields[pool];
            amounts[field.word] += ((amount / field.step) as u64) << field.shift;
        }
        Demand { length: phase.length, amounts }
    }
}

fn greatest_common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

/// A phase with its amounts packed.
#[derive(Clone, Copy)]
pub(super) struct Demand<const WORDS: usize> {
    pub length: Time,
    amounts: [u64; WORDS],
}

#[derive(Clone, Copy)]
struct Segment<const WORDS: usize> {
    from: Time,
    next: SegmentId,
    used: [u64; WORDS],
}

/// An instant, with the segment that it lies in.
#[derive(Clone, Copy, Default)]
pub(super) struct Point {
    pub time: Time,
    pub segment: SegmentId,
}

/// The segments are a linked list, so that an operation can look for its gap from where its predecessor ended.
pub(super) struct Profile<const WORDS: usize> {
    segments: Table<SegmentId, Segment<WORDS>>,
    unused: [u64; WORDS],
    guards: [u64; WORDS],
}

impl<const WORDS: usize> Profile<WORDS> {
    pub fn new(packing: &Packing) -> Profile<WORDS> {
        let mut profile = Profile { segments: Table::default(), unused: [0; WORDS], guards: [0; WORDS] };
        for field in packing.fields.iter() {
            let guard = 1 << field.bits;
            profile.unused[field.word] |= (guard - 1 - field.capacity) << field.shift;
            profile.guards[field.word] |= guard << field.shift;
        }
        profile
    }

    pub fn clear(&mut self) {
        self.segments.clear();
        let segment = |from: Time| Segment { from, next: SegmentId::LAST, used: self.unused };
        self.segments.extend([Time::ZERO, END_OF_TIME].map(segment));
    }

    pub fn len(&self) -> usize {
        self.segments.len()
    }

    /// In the order of time.
    pub fn segments(&self) -> impl Iterator<Item = SegmentId> + '_ {
        let next = |&id: &SegmentId| Some(self.segments[id].next).filter(|&next| next != SegmentId::LAST);
        std::iter::successors(Some(SegmentId::FIRST), next)
    }

    /// The point at a time that is not before the segment.
    #[inline(always)]
    pub fn locate(&self, mut segment: SegmentId, time: Time) -> Point {
        loop {
            let next = self.segments[segment].next;
            if self.segments[next].from > time {
                return Point { time, segment };
            }
            segment = next;
        }
    }

    /// The first point from `start` on at which a demand fits for its whole length.
    #[inline(always)]
    pub fn first_gap(&self, mut start: Point, demand: &Demand<WORDS>) -> Point {
        let mut segment = &self.segments[start.segment];
        loop {
            let carries = |word: usize| segment.used[word].wrapping_add(demand.amounts[word]) & self.guards[word];
            let is_full = (0..WORDS).fold(0, |all, word| all | carries(word)) != 0;
            let next = &self.segments[segment.next];
            start.time = select_unpredictable(is_full, next.from, start.time);
            start.segment = select_unpredictable(is_full, segment.next, start.segment);
            if next.from >= start.time + demand.length {
                return start;
            }
            segment = next;
        }
    }

    /// The first point from `start` on at which two demands fit, the one right behind the other.
    pub fn first_double_gap(&self, mut start: Point, first: &Demand<WORDS>, second: &Demand<WORDS>) -> Point {
        loop {
            start = self.first_gap(start, first);
            let between = self.locate(start.segment, start.time + first.length);
            let gap = self.first_gap(between, second);
            if gap.time == between.time {
                return start;
            }
            start = self.locate(start.segment, gap.time - first.length);
        }
    }

    /// Takes a demand from `start` on, and returns its end, at which a segment now begins.
    #[inline(always)]
    pub fn take(&mut self, start: Point, demand: &Demand<WORDS>) -> Point {
        let end = start.time + demand.length;
        let mut id = start.segment;
        if self.segments[id].from < start.time {
            id = self.cut(id, start.time);
        }
        loop {
            let mut next = self.segments[id].next;
            let next_from = self.segments[next].from;
            if next_from > end {
                next = self.cut(id, end);
            }
            self.segments[id].used.iter_mut().zip(demand.amounts).for_each(|(used, amount)| *used += amount);
            if next_from >= end {
                return Point { time: end, segment: next };
            }
            id = next;
        }
    }

    /// Returns the later part.
    #[inline(always)]
    fn cut(&mut self, id: SegmentId, from: Time) -> SegmentId {
        let later = self.segments.add(Segment { from, ..self.segments[id] });
        self.segments[id].next = later;
        later
    }
}
