//! The plans that breed. They must keep a distance from each other that shrinks to nothing as the
//! budget runs out, so that the search does not settle before it must.

use std::sync::Arc;

use rand::RngExt;

use super::decoder::Timetable;
use super::model::{BothWays, Direction, OperationId};
use crate::random::Random;

/// The distance that members keep at first, as a share of that between unrelated ones.
const DIVERSITY: f64 = 0.3;
/// A mate is the nearest of so many. The children of unlike parents are seldom any good.
const MATES_SEEN: usize = 6;

pub(super) struct Member {
    pub timetable: Timetable,
    pub orders: BothWays<Vec<OperationId>>,
    /// Each start as a share of the makespan. Bytes make the many distances cheap.
    starts: Vec<u8>,
}

impl Member {
    pub fn new(timetable: Timetable) -> Member {
        let scale = f64::from(u8::MAX) / timetable.makespan.ticks() as f64;
        let starts = timetable.slots.iter().map(|slot| (slot.start.ticks() as f64 * scale) as u8).collect();
        let mut orders = BothWays::default();
        for direction in [Direction::Forward, Direction::Backward] {
            orders[direction] = timetable.order(direction);
        }
        Member { timetable, orders, starts }
    }

    fn distance(&self, other: &Member) -> u32 {
        self.starts.iter().zip(&other.starts).map(|(&a, &b)| (i32::from(a) - i32::from(b)).unsigned_abs()).sum()
    }
}

#[derive(Clone)]
pub(super) struct Population {
    /// Those that survived the last selection, the best first.
    members: Vec<Arc<Member>>,
    /// Those that have joined since.
    newcomers: Vec<Arc<Member>>,
    size: usize,
    /// The mean distance between the first members, which are unrelated.
    spread: Option<f64>,
}

impl Population {
    pub fn new(size: usize) -> Population {
        Population { members: Vec::new(), newcomers: Vec::new(), size, spread: None }
    }

    /// `progress` is the share of the stage that is done.
    pub fn add(&mut self, member: Member, progress: f64) {
        self.newcomers.push(Arc::new(member));
        if self.newcomers.len() >= self.size {
            self.select(progress);
        }
    }

    /// Takes in all that is new in copies of it that went their own ways.
    pub fn merge(&mut self, copies: Vec<Population>, progress: f64) {
        let known: Vec<_> = self.members.iter().chain(&self.newcomers).cloned().collect();
        for copy in copies {
            self.spread = self.spread.or(copy.spread);
            let is_new = |member: &Arc<Member>| !known.iter().any(|other| Arc::ptr_eq(member, other));
            self.newcomers.extend(copy.members.into_iter().chain(copy.newcomers).filter(is_new));
        }
        if self.spread.is_some() || self.newcomers.len() >= self.size {
            self.select(progress);
        }
    }

    /// The better of two members, and a mate for it. `None` until the first members have been selected.
    pub fn parents(&self, random: &mut Random) -> Option<(&Member, &Member)> {
        let count = self.members.len();
        if count == 0 {
            return None;
        }
        let first = random.random_range(0..count).min(random.random_range(0..count));
        let others = (0..MATES_SEEN).map(|_| (first + random.random_range(1..count.max(2))) % count);
        let mate = others.min_by_key(|&other| self.members[first].distance(&self.members[other]))?;
        Some((&self.members[first], &self.members[mate]))
    }

    /// Keeps the best, and then each next best that is far enough from all kept so far. If those are
    /// too few, the farthest of the others fill up.
    fn select(&mut self, progress: f64) {
        // Among equals the newest wins, so that the population drifts.
        let mut candidates: Vec<_> = self.newcomers.drain(..).rev().chain(self.members.drain(..)).collect();
        let spread = *self.spread.get_or_insert_with(|| {
            let total: f64 = candidates.windows(2).map(|pair| f64::from(pair[0].distance(&pair[1]))).sum();
            total / candidates.len() as f64
        });
        let least_distance = (DIVERSITY * spread * (1.0 - progress)) as u32;
        candidates.sort_by_key(|member| member.timetable.makespan);
        let mut too_near = Vec::new();
        for candidate in candidates {
            if self.members.len() == self.size {
                return;
            }
            let mut distances = self.members.iter().map(|member| member.distance(&candidate));
            match distances.find(|&distance| distance <= least_distance) {
                None => self.members.push(candidate),
                Some(distance) => too_near.push((distance, candidate)),
            }
        }
        too_near.sort_by_key(|&(distance, _)| distance);
        let missing = self.size - self.members.len();
        self.members.extend(too_near.into_iter().rev().take(missing).map(|(_, member)| member));
    }
}
