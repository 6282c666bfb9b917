//! A machine's calendar as a table, which converts between wall time and open time without a division.

use lotstream_engine::{Machine, Time};

/// A calendar with more gaps than this is taken to stay open after them.
const MOST_GAPS: usize = 20_000;

/// A stretch of open time.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Shift {
    wall_start: Time,
    wall_end: Time,
    open_start: Time,
    open_end: Time,
}

/// For each bucket of time, the first shift that ends in it or later.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Index {
    bucket_bits: u32,
    first_shifts: Vec<u32>,
}

impl Index {
    /// The last of the `ends` is never reached.
    fn new(ends: &[Time]) -> Index {
        let last_finite = ends.iter().rev().nth(1).map_or(0, |end| end.ticks());
        let bucket_bits = (last_finite / (4 * ends.len() as i64)).max(1).ilog2() + 1;
        let first_shift = |bucket: i64| ends.partition_point(|end| end.ticks() < bucket << bucket_bits) as u32;
        Index { bucket_bits, first_shifts: (0..=(last_finite >> bucket_bits) + 1).map(first_shift).collect() }
    }

    #[inline]
    fn first_shift(&self, time: Time) -> usize {
        let bucket = (time.ticks().max(0) >> self.bucket_bits) as usize;
        self.first_shifts[bucket.min(self.first_shifts.len() - 1)] as usize
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct OpenClock {
    shifts: Vec<Shift>,
    by_wall: Index,
    by_open: Index,
}

impl OpenClock {
    /// Exact up to the horizon, and always open after it.
    pub fn of(machine: &Machine, horizon: Time) -> OpenClock {
        OpenClock::with_gaps(machine.closed().take_while(|&(from, _)| from < horizon).take(MOST_GAPS))
    }

    fn with_gaps(gaps: impl Iterator<Item = (Time, Time)>) -> OpenClock {
        let mut shifts = Vec::new();
        let mut wall_start = Time::ZERO;
        let mut open_start = Time::ZERO;
        for (from, to) in gaps {
            let open_end = open_start + (from - wall_start);
            shifts.push(Shift { wall_start, wall_end: from, open_start, open_end });
            wall_start = to;
            open_start = open_end;
        }
        shifts.push(Shift { wall_start, wall_end: Time::NEVER, open_start, open_end: Time::NEVER });
        let index = |end: fn(&Shift) -> Time| Index::new(&shifts.iter().map(end).collect::<Vec<Time>>());
        OpenClock { by_wall: index(|shift| shift.wall_end), by_open: index(|shift| shift.open_end), shifts }
    }

    pub fn never_closes(&self) -> bool {
        self.shifts.len() == 1
    }

    /// The open time before a wall time.
    #[inline]
    pub fn open(&self, wall: Time) -> Time {
        let mut index = self.by_wall.first_shift(wall);
        while self.shifts[index].wall_end < wall {
            index += 1;
        }
        let shift = &self.shifts[index];
        shift.open_start + (wall - shift.wall_start).max(Time::ZERO)
    }

    /// The first wall time with so much open time before it: when work ends.
    #[inline]
    pub fn earliest_wall(&self, open: Time) -> Time {
        let mut index = self.by_open.first_shift(open);
        while self.shifts[index].open_end < open {
            index += 1;
        }
        let shift = &self.shifts[index];
        shift.wall_start + (open - shift.open_start)
    }

    /// The last such wall time: when work starts.
    #[inline]
    pub fn latest_wall(&self, open: Time) -> Time {
        let tick = Time::from_ticks(1);
        self.earliest_wall(open + tick) - tick
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_counting_the_open_ticks() {
        let gaps = [(0, 3), (10, 25), (26, 27), (90, 200)];
        let at = Time::from_ticks;
        let clock = OpenClock::with_gaps(gaps.into_iter().map(|(from, to)| (at(from), at(to))));
        let mut open = 0;
        for wall in 0..600 {
            assert_eq!(clock.open(at(wall)), at(open));
            if !gaps.iter().any(|&(from, to)| (from..to).contains(&wall)) {
                assert_eq!(clock.latest_wall(at(open)), at(wall));
                open += 1;
                assert_eq!(clock.earliest_wall(at(open)), at(wall + 1));
            }
        }
    }
}
