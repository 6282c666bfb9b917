//! A machine's changeover times, by the setup classes before and after.

/// A square table of up to this many classes stays in the cache.
const MOST_TABULATED: usize = 64;

#[derive(Debug, Default)]
pub(crate) struct Changeovers {
    /// In order.
    entries: Vec<((u32, u32), i64)>,
    /// One more than the highest class in any entry.
    classes: usize,
    /// Every pair, if there are few classes. -1 where there is no entry.
    table: Vec<i64>,
}

impl FromIterator<((u32, u32), i64)> for Changeovers {
    fn from_iter<I: IntoIterator<Item = ((u32, u32), i64)>>(entries: I) -> Changeovers {
        let mut entries: Vec<_> = entries.into_iter().collect();
        entries.sort_unstable();
        let classes = entries.iter().map(|&((from, to), _)| from.max(to) as usize + 1).max().unwrap_or(0);
        let mut table = Vec::new();
        if classes <= MOST_TABULATED {
            table.resize(classes * classes, -1);
            entries.iter().for_each(|&((from, to), time)| table[from as usize * classes + to as usize] = time);
        }
        Changeovers { entries, classes, table }
    }
}

impl Changeovers {
    #[inline]
    pub fn between(&self, from: u32, to: u32) -> Option<i64> {
        if from.max(to) as usize >= self.classes {
            return None;
        }
        match self.table.get(from as usize * self.classes + to as usize) {
            Some(&time) => (time >= 0).then_some(time),
            None => self
                .entries
                .binary_search_by_key(&(from, to), |&(pair, _)| pair)
                .ok()
                .map(|index| self.entries[index].1),
        }
    }

    /// Each entry's later class and its time.
    pub fn targets(&self) -> impl Iterator<Item = (u32, i64)> + '_ {
        self.entries.iter().map(|&((_, to), time)| (to, time))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn few_classes_and_many_give_the_same_answers() {
        for highest in [2, 500] {
            let changeovers: Changeovers = [((highest, 0), 7), ((0, 1), 0)].into_iter().collect();
            let pairs = [(highest, 0), (0, 1), (1, 0), (0, u32::MAX)];
            assert_eq!(pairs.map(|(from, to)| changeovers.between(from, to)), [Some(7), Some(0), None, None]);
        }
    }
}
