//! How the value of an objective or a metric is worded.

use lotstream_engine::{Objective, Shop};

use crate::words::{number, span, span_at_least};

/// A planner, whose shop has a clock and due dates, reads times in days. Everyone else gets the shop's own unit.
#[derive(Clone, Copy)]
pub(crate) struct Measure<'a> {
    in_days: Option<&'a Shop>,
}

impl<'a> Measure<'a> {
    pub fn of_time(shop: &'a Shop) -> Measure<'a> {
        Measure { in_days: Some(shop).filter(|shop| shop.clock().is_some() && shop.has_due_dates()) }
    }

    pub fn of(shop: &'a Shop, objective: Objective) -> Measure<'a> {
        if objective == Objective::Late { Measure { in_days: None } } else { Measure::of_time(shop) }
    }

    pub fn is_in_days(self) -> bool {
        self.in_days.is_some()
    }

    /// A plain number gets at most so many decimals.
    pub fn show(self, value: f64, decimals: usize) -> String {
        self.in_days.map_or_else(|| number(value, decimals), |shop| span(shop, value))
    }

    /// What is promised as a least is never rounded up.
    pub fn show_least(self, value: f64, decimals: usize) -> String {
        self.in_days.map_or_else(|| number(rounded_down(value, decimals), decimals), |shop| span_at_least(shop, value))
    }
}

pub(super) fn rounded_down(value: f64, decimals: usize) -> f64 {
    let scale = 10_f64.powi(decimals as i32);
    // The slack is for errors of floating point.
    (value * scale + 1e-3).floor() / scale
}
