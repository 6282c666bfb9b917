//! The marks on a time axis.

use lotstream_engine::{Shop, Time};

use crate::words::round_step;

const HOUR: i64 = 3600;
const DAY: i64 = 24 * HOUR;
const STEPS: [i64; 14] =
    [1, 10, 60, 300, 900, HOUR / 2, HOUR, 2 * HOUR, 4 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, 7 * DAY];

/// At most so many marks from `now` up to `horizon`: round numbers, or round times of day where there is a clock.
pub(super) fn marks(shop: &Shop, horizon: Time, most: usize) -> Vec<(Time, String)> {
    let most = most.max(1) as f64;
    let origin = shop.now();
    let length = (horizon - origin).as_f64();
    let Some(clock) = shop.clock().filter(|clock| clock.date(horizon).is_some()) else {
        let step = Time::from_f64(round_step(length / most)).ticks().max(1);
        return ((origin.ticks() + step - 1) / step..=horizon.ticks() / step)
            .map(|index| Time::from_ticks(index * step))
            .map(|time| (time, time.to_string()))
            .collect();
    };
    let least = (length * clock.unit().seconds() as f64 / most).ceil() as i64;
    let step = STEPS.into_iter().find(|&step| step >= least).unwrap_or((least / (7 * DAY) + 1) * 7 * DAY);
    let first = clock.date(origin).unwrap_or(clock.start());
    let midnight = first.start_of_day();
    let dates = (0..).map_while(|index| midnight.checked_add(jiff::SignedDuration::from_secs(index * step)).ok());
    let mark = |date: jiff::civil::DateTime| {
        let format = match step {
            _ if step > 14 * DAY => "%Y-%m-%d",
            _ if date == date.start_of_day() => "%a %-d %b",
            60.. => "%H:%M",
            _ => "%H:%M:%S",
        };
        (clock.time(date), date.strftime(format).to_string())
    };
    dates.skip_while(|&date| date < first).map(mark).take_while(|&(time, _)| time <= horizon).collect()
}
