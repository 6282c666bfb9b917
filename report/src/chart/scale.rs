//! Axes with round marks.

use crate::words::{number, round_step};

/// Maps values onto pixels.
pub(super) struct Scale {
    low: f64,
    high: f64,
    pub marks: Vec<(f64, String)>,
}

impl Scale {
    pub fn linear(values: impl Iterator<Item = f64>) -> Scale {
        let (low, high) =
            values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)));
        let (low, high) = if high > low {
            (low, high)
        } else if low.is_finite() {
            (low - 1.0, low + 1.0)
        } else {
            (0.0, 1.0)
        };
        let step = round_step((high - low) / 5.0);
        let first = (low / step).floor();
        let last = (high / step).ceil();
        let marks = (0..=(last - first) as i32)
            .map(|index| (first + f64::from(index)) * step)
            .map(|value| (value, number(value, 6)))
            .collect();
        Scale { low: first * step, high: last * step, marks }
    }

    /// For values that are already logarithms.
    pub fn decades(values: impl Iterator<Item = f64>) -> Scale {
        let Scale { low, high, .. } = Scale::linear(values);
        let high = high.ceil().max(low.floor() + 1.0);
        let low = low.floor().max(0.0);
        let name = |power: i32| {
            format!("{}{}", 10_i32.pow(power as u32 % 3), ["", "k", "M", "G", "T", "P", "E"][power as usize / 3])
        };
        Scale { low, high, marks: (low as i32..=high as i32).map(|power| (f64::from(power), name(power))).collect() }
    }

    /// Names at 0, 1, 2 and so on.
    pub fn categories(names: &[String]) -> Scale {
        let marks = (0..).map(f64::from).zip(names.iter().cloned()).collect();
        Scale { low: -0.5, high: names.len() as f64 - 0.5, marks }
    }

    pub fn marked(low: f64, high: f64, marks: Vec<(f64, String)>) -> Scale {
        Scale { low, high, marks }
    }

    pub fn at(&self, value: f64, from: f64, to: f64) -> f64 {
        from + (value - self.low) / (self.high - self.low) * (to - from)
    }
}
