//! Spans cut out of a line of time.

use crate::model::time::{Span, Time};

/// Sorts the spans, drops the empty ones and joins those that touch.
pub fn merge(mut spans: Vec<Span>) -> Vec<Span> {
    spans.retain(|span| span.from < span.to);
    spans.sort_unstable();
    spans.dedup_by(|next, kept| {
        let touches = next.from <= kept.to;
        if touches {
            kept.to = kept.to.max(next.to);
        }
        touches
    });
    spans
}

/// The parts of `span` that none of the merged `others` covers.
pub fn uncovered(span: Span, others: &[Span]) -> Vec<Span> {
    let mut rest = Vec::new();
    let mut from = span.from;
    for other in others {
        rest.push(Span { from, to: other.from.min(span.to) });
        from = from.max(other.to);
    }
    rest.push(Span { from, to: span.to });
    merge(rest)
}

/// Closed spans, and the map between the line that they lie on and its open time.
#[derive(Clone, Debug, Default)]
pub struct Gaps(Vec<Gap>);

#[derive(Clone, Copy, Debug)]
struct Gap {
    from: Time,
    to: Time,
    open_before: Time,
}

impl Gaps {
    pub fn new(spans: Vec<Span>) -> Gaps {
        let mut closed = Time::ZERO;
        let gap = |Span { from, to }| {
            let open_before = from - closed;
            closed += to - from;
            Gap { from, to, open_before }
        };
        Gaps(merge(spans).into_iter().map(gap).collect())
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn spans(&self) -> impl DoubleEndedIterator<Item = Span> + '_ {
        self.0.iter().map(|gap| Span { from: gap.from, to: gap.to })
    }

    #[inline]
    pub fn open_before(&self, time: Time) -> Time {
        match self.0[..self.0.partition_point(|gap| gap.from <= time)].last() {
            Some(gap) => gap.open_before + (time - gap.to).max(Time::ZERO),
            None => time,
        }
    }

    /// The open instant that has `open` open time before it.
    #[inline]
    pub fn instant(&self, open: Time) -> Time {
        match self.0[..self.0.partition_point(|gap| gap.open_before <= open)].last() {
            Some(gap) => gap.to + (open - gap.open_before),
            None => open,
        }
    }

    /// Where the first gap after `time` begins.
    #[inline]
    pub fn next_after(&self, time: Time) -> Option<Time> {
        self.0.get(self.0.partition_point(|gap| gap.from <= time)).map(|gap| gap.from)
    }
}
