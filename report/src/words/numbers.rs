//! Numbers and lists.

/// A statistic, with at most so many decimals and no trailing zeros.
pub fn number(value: f64, decimals: usize) -> String {
    let text = format!("{:.decimals$}", value + 0.0);
    let text = if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0" } else { text }.to_owned()
}

/// With about four digits that matter.
pub(crate) fn rounded(value: f64) -> String {
    number(value, (3.0 - value.abs().log10().floor()).clamp(0.0, 6.0) as usize)
}

pub(crate) fn percent(share: f64) -> String {
    format!("{:.1}%", 100.0 * share + 0.0)
}

/// Says 0% and 100% only where they are true.
pub(crate) fn whole_percent(share: f64) -> String {
    match 100.0 * share {
        share if share > 0.0 && share < 0.5 => "<1%".to_owned(),
        share if (99.5..99.999).contains(&share) => ">99%".to_owned(),
        share => format!("{:.0}%", share + 0.0),
    }
}

/// `a, b and c`, or `None` for no items.
pub(crate) fn list(items: impl Iterator<Item = String>) -> Option<String> {
    let mut items: Vec<String> = items.collect();
    let last = items.pop()?;
    Some(if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) })
}

/// `1 part` or `3 parts`.
pub fn count(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `5 + 5 + 6`, or `12 × 5 + 6` where that is shorter.
pub(crate) fn sizes(sizes: &[u32]) -> String {
    let run = |run: &[u32]| {
        if run.len() > 3 {
            format!("{} × {}", run.len(), run[0])
        } else {
            vec![run[0].to_string(); run.len()].join(" + ")
        }
    };
    sizes.chunk_by(|a, b| a == b).map(run).collect::<Vec<_>>().join(" + ")
}

/// The least of 1, 2 or 5 times a power of ten that is no less than this.
pub(crate) fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.max(1e-6).log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power).find(|&step| step >= least).unwrap_or(10.0 * power)
}
