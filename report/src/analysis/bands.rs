//! Orders sorted into a few bands by how late they are, for colouring.

use lotstream_engine::{Job, Schedule, Shop, Time};

use crate::words::{round_step, span};

/// Each with the colour of a label on it. The late ones darken in order, so they read without colour vision too.
const NO_DUE_DATE: (&str, &str) = ("#c4c8cc", "#111");
const ON_TIME: (&str, &str) = ("#6ba3cf", "#111");
const LATE: [(&str, &str); 4] = [("#fdd27a", "#111"), ("#f8923c", "#111"), ("#d7301f", "#fff"), ("#750b16", "#fff")];

const HOUR: f64 = 3600.0;
const DAY: f64 = 24.0 * HOUR;
/// Round lengths of time, in seconds.
const ROUND_LIMITS: [f64; 9] =
    [HOUR / 4.0, HOUR, 4.0 * HOUR, DAY, 3.0 * DAY, 7.0 * DAY, 14.0 * DAY, 28.0 * DAY, 91.0 * DAY];

pub(crate) struct Band {
    pub name: String,
    pub colours: (&'static str, &'static str),
    pub is_late: bool,
    /// How many jobs fall into it.
    pub jobs: usize,
}

pub(crate) struct Bands {
    /// On time, then later and later, and last the jobs that do not count.
    pub all: Vec<Band>,
    /// The greatest lateness in each band, for all but the last two.
    limits: Vec<Time>,
}

impl Bands {
    pub fn new(schedule: &Schedule) -> Bands {
        let shop = schedule.shop();
        let band = |name: String, colours, is_late| Band { name, colours, is_late, jobs: 0 };
        let late_limits = late_limits(schedule);
        let mut all = vec![band("on time".to_owned(), ON_TIME, false)];
        let names = late_names(shop, &late_limits);
        let colours = &LATE[LATE.len() - names.len()..];
        all.extend(names.into_iter().zip(colours).map(|(name, &colours)| band(name, colours, true)));
        let rest = if shop.spec().warmup > 0 { "warm-up, or no due date" } else { "no due date" };
        all.push(band(rest.to_owned(), NO_DUE_DATE, false));

        let mut bands = Bands { all, limits: [vec![Time::ZERO], late_limits].concat() };
        for job in schedule.jobs() {
            let index = bands.index_of(job);
            bands.all[index].jobs += 1;
        }
        bands
    }

    pub fn index_of(&self, job: &Job) -> usize {
        let lateness = job.lateness().filter(|_| !job.warmup);
        lateness.map_or(self.all.len() - 1, |by| self.limits.partition_point(|&limit| limit < by))
    }

    pub fn of(&self, job: &Job) -> &Band {
        &self.all[self.index_of(job)]
    }

    /// Those that have any job, each with its index.
    pub fn used(&self) -> impl Iterator<Item = (usize, &Band)> {
        self.all.iter().enumerate().filter(|(_, band)| band.jobs > 0)
    }
}

fn late_names(shop: &Shop, limits: &[Time]) -> Vec<String> {
    let limits: Vec<String> = limits.iter().map(|limit| span(shop, limit.as_f64())).collect();
    let Some((first, last)) = limits.first().zip(limits.last()) else { return vec!["late".to_owned()] };
    let mut names = vec![format!("up to {first} late")];
    names.extend(limits.windows(2).map(|pair| format!("{} to {} late", without_unit_of(&pair[0], &pair[1]), pair[1])));
    names.push(format!("over {last} late"));
    names
}

/// `1` for `1 day` before `3 days`, and `4 h` before `1 day`.
fn without_unit_of<'a>(length: &'a str, next: &str) -> &'a str {
    length.split_once(' ').filter(|(_, unit)| next.contains(unit)).map_or(length, |(amount, _)| amount)
}

/// The last few round lengths that lie well below the worst lateness, which leaves the darkest band some width.
fn late_limits(schedule: &Schedule) -> Vec<Time> {
    let worst = schedule.jobs().iter().filter(|job| !job.warmup).filter_map(Job::lateness).max();
    let worst = worst.unwrap_or_default().as_f64();
    let mut limits = match schedule.shop().clock() {
        Some(clock) => ROUND_LIMITS.map(|seconds| seconds / clock.unit().seconds() as f64).to_vec(),
        None => [1.0, 2.0, 5.0].map(|factor| factor * round_step(worst / 15.0)).to_vec(),
    };
    limits.retain(|&limit| limit * 1.5 < worst);
    let first = limits.len().saturating_sub(LATE.len() - 1);
    limits[first..].iter().map(|&limit| Time::from_f64(limit)).collect()
}
