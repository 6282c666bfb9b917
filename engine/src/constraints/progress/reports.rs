//! From counts for each step to portions.

use rustc_hash::FxHashMap;

use super::portion::{Commitment, Portion, Standing};
use crate::model::outline::{Outline, StepRef};
use crate::model::problem::Place;
use crate::model::review::Review;
use crate::model::spec::ProgressSpec;
use crate::model::time::Time;

/// A row that names a step of the shop.
#[derive(Clone, Copy)]
pub struct Report<'a> {
    pub row: usize,
    pub step: StepRef,
    pub spec: &'a ProgressSpec,
    pub at: Option<Time>,
}

impl Report<'_> {
    pub fn place(&self) -> Place {
        Place::default().item("progress", self.row)
    }
}

/// The commitment of each row that has running pieces.
pub type Seats = FxHashMap<usize, Commitment>;

/// Sorted by part, step and count.
pub fn read<'a>(review: &mut Review<'_>, outline: &Outline<'a>) -> Vec<Report<'a>> {
    let now = outline.spec.now_time();
    let mut reports = Vec::new();
    for (row, spec) in outline.spec.progress.iter().enumerate() {
        let place = Place::default().item("progress", row);
        let Some(step) = outline.locate(review, &place, &spec.product, &spec.part, spec.step) else { continue };
        if let Some(at) = spec.at {
            review.moment(|| place.clone(), "at", at);
        }
        let at = spec.at.map(|at| outline.spec.time(at));
        if at.is_some_and(|at| at > now) {
            review.report(
                place.field("at"),
                "`at` lies after `now`",
                "report pieces that are still to finish as `running`",
            );
        }
        if let Some(left) = spec.left {
            review.duration(|| place.clone(), "left", left);
            if spec.running == 0 {
                review.report(
                    place.field("left"),
                    "`left` is given, but nothing is `running`",
                    "say how many pieces are running",
                );
            }
        }
        reports.push(Report { row, step, spec, at });
    }
    reports.sort_by_key(|report| (report.step, report.spec.done, report.at));
    reports
}

/// What is known of one step.
#[derive(Clone, Copy, Default)]
struct Count<'r, 'a> {
    reports: &'r [Report<'a>],
    done: u64,
    running: u64,
}

impl<'r, 'a> Count<'r, 'a> {
    /// The report with the highest count of finished pieces.
    fn latest(&self) -> Option<&'r Report<'a>> {
        self.reports.last().filter(|report| report.spec.done.is_some())
    }

    fn started(&self) -> u64 {
        self.done + self.running
    }
}

pub fn divide(
    review: &mut Review<'_>,
    outline: &Outline<'_>,
    reports: &[Report<'_>],
    seats: &Seats,
    standing: &mut Standing,
) {
    let by_part: FxHashMap<usize, &[Report<'_>]> =
        reports.chunk_by(|a, b| a.step.part == b.step.part).map(|reports| (reports[0].step.part, reports)).collect();
    // A subassembly comes before its components, so it is known by then what it has used of them.
    for (part, listed) in outline.parts.iter().enumerate() {
        let reports = by_part.get(&part).copied().unwrap_or_default();
        let mut used = 0;
        if let Some((parent, portions)) =
            listed.parent.and_then(|parent| Some((parent, standing.portions.get(&parent)?)))
        {
            let whole = outline.parts[parent].spec.quantity;
            let unstarted: u32 =
                portions.iter().filter(|portion| !portion.has_started()).map(|portion| portion.quantity).sum();
            if unstarted == 0 {
                refuse_running(review, outline, reports, parent);
                standing.portions.insert(part, Vec::new());
                continue;
            }
            used = (u64::from(whole - unstarted) * u64::from(listed.spec.quantity)).div_ceil(whole.into());
        }
        if !listed.spec.route.is_empty() && (used > 0 || !reports.is_empty()) {
            let counts = counts(review, outline, part, reports, used);
            standing.portions.insert(part, portions(review, outline, part, &counts, seats));
        }
    }
}

fn refuse_running(review: &mut Review<'_>, outline: &Outline<'_>, reports: &[Report<'_>], parent: usize) {
    for report in reports.iter().filter(|report| report.spec.running > 0) {
        let cause = format!(
            "{} is running, but all of {}, which it goes into, has begun",
            outline.name(report.step.part),
            outline.name(parent)
        );
        review.report(
            report.place().field("running"),
            cause,
            "report these pieces as `done`, or correct the subassembly's row",
        );
    }
}

/// Fills in the steps that have no report from those after them. `used` pieces have gone into the
/// subassembly, and so must be finished, unless the reports say otherwise.
fn counts<'r, 'a>(
    review: &mut Review<'_>,
    outline: &Outline<'_>,
    part: usize,
    reports: &'r [Report<'a>],
    used: u64,
) -> Vec<Count<'r, 'a>> {
    let spec = outline.parts[part].spec;
    let mut counts = vec![Count::default(); spec.route.len()];
    for reports in reports.chunk_by(|a, b| a.step == b.step) {
        check_repeats(review, outline, reports);
        let running = reports.iter().map(|report| u64::from(report.spec.running)).sum();
        counts[reports[0].step.position] = Count { reports, done: 0, running };
    }
    let mut finished = used;
    let mut running_later = 0;
    for count in counts.iter().rev() {
        let stated = count.latest().and_then(|report| report.spec.done).map_or(u64::MAX, u64::from);
        finished = finished.min(stated.saturating_sub(running_later));
        running_later += count.running;
    }
    let mut needed = finished.min(u64::from(spec.quantity).saturating_sub(running_later));

    let mut later: Option<&Report<'_>> = None;
    for count in counts.iter_mut().rev() {
        count.done = count.latest().and_then(|report| report.spec.done).map_or(needed, u64::from);
        match (count.latest(), later) {
            (Some(report), Some(later)) if count.done < needed => {
                let (name, step, later_step) = (outline.name(part), report.spec.step, later.spec.step);
                let cause = format!(
                    "{name} has {} pieces done at step {step}, but {needed} have reached step {later_step} or gone past it",
                    count.done
                );
                review.report(
                    report.place().field("done"),
                    &cause,
                    "raise this count, or leave it out so that it follows from the later step",
                );
                review.report(later.place(), cause, "if this row is the wrong one, lower its count");
                count.done = needed;
            }
            (None, Some(later)) if needed > 0 => review.note_kind("implied", later.place().field("step"), || {
                let cause = format!(
                    "{} is reported at step {} but not at every step before it, which is taken to be done as well",
                    outline.name(part),
                    later.spec.step
                );
                (cause, "if it is not, report the earlier step".to_owned())
            }),
            _ => {}
        }
        needed = count.started();
        later = count.reports.last().or(later);
    }
    counts
}

/// Two counts for one step are a history only if their times say so.
fn check_repeats(review: &mut Review<'_>, outline: &Outline<'_>, reports: &[Report<'_>]) {
    for pair in reports.windows(2) {
        let (Some(fewer), Some(more)) = (pair[0].spec.done, pair[1].spec.done) else { continue };
        let is_history = pair[0].at.is_some_and(|first| pair[1].at.is_none_or(|second| first <= second));
        if fewer != more && !is_history {
            let cause = format!(
                "step {} of {} is reported with both {fewer} and {more} pieces done",
                pair[0].spec.step,
                outline.name(pair[0].step.part)
            );
            for report in pair {
                review.report(
                    report.place().field("done"),
                    &cause,
                    "give the total in one row, or say `at` what time each count was reached",
                );
            }
        }
    }
}

/// Numbers the pieces from the most advanced, and cuts them wherever their standing changes.
fn portions(
    review: &mut Review<'_>,
    outline: &Outline<'_>,
    part: usize,
    counts: &[Count<'_, '_>],
    seats: &Seats,
) -> Vec<Portion> {
    let spec = outline.parts[part].spec;
    let quantity = u64::from(spec.quantity);
    if counts[0].started() > quantity
        && let Some(report) = counts.iter().find_map(|count| count.reports.last())
    {
        review.note_with(report.place(), || {
            let cause = format!(
                "{} has {} pieces reported, of which only its {quantity} are planned with",
                outline.name(part),
                counts[0].started()
            );
            (cause, "if more are wanted, raise the quantity".to_owned())
        });
    }
    let now = outline.spec.now_time();
    let mut portions: Vec<Portion> = Vec::new();
    let mut counted = 0;
    // How many pieces lie between those counted so far and this number.
    let mut up_to = |number: u64| {
        let pieces = number.min(quantity).saturating_sub(counted);
        counted += pieces;
        pieces as u32
    };
    for (position, count) in counts.iter().enumerate().rev() {
        let step = &spec.route[position];
        let has_arrived = |since: Option<Time>| since.is_none_or(|since| since + step.transfer <= now);
        let first_here = portions.len();
        let stated = count.reports.iter().filter_map(|report| Some((u64::from(report.spec.done?), report.at)));
        for (done, since) in stated.chain([(count.done, None)]) {
            let pieces = up_to(done);
            // Once pieces have arrived, only a `max_wait` can still tell them apart.
            let is_alike = |earlier: &Portion| {
                earlier.since == since || has_arrived(earlier.since) && has_arrived(since) && step.max_wait.is_none()
            };
            match portions[first_here..].last_mut() {
                _ if pieces == 0 => {}
                Some(earlier) if is_alike(earlier) => {
                    *earlier = Portion::waiting(earlier.quantity + pieces, position + 1, since)
                }
                _ => portions.push(Portion::waiting(pieces, position + 1, since)),
            }
        }
        let mut started = count.done;
        for report in count.reports {
            let Some(&commitment) = seats.get(&report.row) else { continue };
            started += u64::from(report.spec.running);
            let pieces = up_to(started);
            if pieces > 0 {
                portions.push(Portion { commitments: vec![commitment], ..Portion::waiting(pieces, position, None) });
            }
        }
    }
    let unstarted = up_to(quantity);
    if unstarted > 0 {
        portions.push(Portion::waiting(unstarted, 0, None));
    }
    portions
}
