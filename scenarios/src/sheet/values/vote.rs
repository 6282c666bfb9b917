//! What one cell leaves open, such as `1,500` or `03/04/2027`, the others settle.

/// What all cells that can be read in only one way agree on.
pub(super) struct Vote<T> {
    seen: Option<T>,
    pub split: bool,
}

impl<T: Copy + PartialEq> Vote<T> {
    pub fn new() -> Vote<T> {
        Vote { seen: None, split: false }
    }

    pub fn cast<V>(&mut self, readings: [(T, Option<V>); 2]) {
        if let [(way, Some(_)), (_, None)] | [(_, None), (way, Some(_))] = readings {
            self.split |= self.seen.replace(way).is_some_and(|seen| seen != way);
        }
    }

    /// The only reading, or the one that the vote chose. `Err` if there are two and no verdict.
    pub fn choose<V: PartialEq>(&self, readings: [(T, Option<V>); 2]) -> Result<Option<V>, ()> {
        match readings {
            [(way, Some(first)), (_, Some(second))] if first != second => {
                self.seen.filter(|_| !self.split).map(|seen| Some(if seen == way { first } else { second })).ok_or(())
            }
            [(_, first), (_, second)] => Ok(first.or(second)),
        }
    }
}
