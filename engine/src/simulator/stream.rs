//! Keeps only the jobs that are in the shop, or are about to arrive.
//!
//! The event loop is the usual one. It runs in stretches, between which complete jobs are counted and
//! the next arrivals take over their rows. Ties and draws go by a job's number in file order and not by its
//! row, so the run is the one that has all jobs laid out.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use slotmap::{SlotMap, new_key_type};

use super::run::Run;
use super::state::State;
use crate::model::ids::{Id, Ids, JobId, KitId, NeedId, ProductId, Table};
use crate::model::time::Time;
use crate::schedule::metrics::Metrics;

/// A stretch takes in at least so many jobs, and as many as are live. So looking through those costs little for each.
const LEAST_INTAKE: usize = 32;

new_key_type! { struct LiveKey; }

/// The rows of one job, which any later arrival of its product can use again.
#[derive(Clone, Copy)]
struct Rows {
    job: JobId,
    kits: Ids<KitId>,
    needs: Ids<NeedId>,
}

struct LiveJob {
    rows: Rows,
    is_warmup: bool,
}

/// The arrivals of one product.
struct Source {
    releases: Box<dyn Iterator<Item = Time>>,
    /// The file-order number of the next arrival's first sublot.
    next_sublot: u32,
    spare_rows: Vec<Rows>,
}

pub(super) struct Stream {
    sources: Table<ProductId, Source>,
    /// Each product's next arrival: when, and its number in file order.
    upcoming: BinaryHeap<Reverse<(Time, JobId, ProductId)>>,
    live: SlotMap<LiveKey, LiveJob>,
    warmup_left: u32,
    pub metrics: Metrics,
}

impl Stream {
    /// The state must have no jobs.
    pub fn new(state: &State) -> Stream {
        let mut sources = Table::default();
        let mut upcoming = BinaryHeap::new();
        let mut next_sublot = 0;
        for (id, product) in state.shop.tables().products.entries() {
            let mut releases = product.releases(id, state.drawing.then_some(state.chance));
            upcoming.extend(releases.next().map(|release| Reverse((release, product.jobs.start, id))));
            sources.push(Source { releases: Box::new(releases), next_sublot, spare_rows: Vec::new() });
            next_sublot += (product.jobs.len() * state.splits.sublots_in_a_job(product)) as u32;
        }
        let warmup_left = state.shop.spec().warmup;
        Stream { sources, upcoming, live: SlotMap::with_key(), warmup_left, metrics: Metrics::default() }
    }

    /// Lays out the next arrivals. Returns when the first one after them comes, or [`Time::NEVER`].
    pub fn take_in(&mut self, state: &mut State) -> Time {
        state.jobs_by_release.clear();
        let intake = self.live.len().max(LEAST_INTAKE);
        let mut latest = Time::NEVER;
        while let Some(&Reverse((release, number, product))) = self.upcoming.peek() {
            // An instant is never cut in two.
            if state.jobs_by_release.len() >= intake && release > latest {
                return release;
            }
            latest = release;
            self.upcoming.pop();
            let source = &mut self.sources[product];
            self.upcoming.extend(source.releases.next().map(|next| Reverse((next, number.plus(1), product))));
            let rows = source.spare_rows.pop().unwrap_or_else(|| new_rows(state, product));
            source.next_sublot = renumber(state, rows.job, number, source.next_sublot);
            prepare(state, rows, release);
            self.live.insert(LiveJob { rows, is_warmup: self.warmup_left > 0 });
            self.warmup_left = self.warmup_left.saturating_sub(1);
        }
        Time::NEVER
    }

    /// Counts the jobs whose kit is complete, and frees their rows.
    pub fn let_go(&mut self, state: &mut State) {
        self.live.retain(|_, &mut LiveJob { rows, is_warmup }| {
            if state.layout.kits[rows.kits.start].missing > 0 {
                return true;
            }
            state.assemble_jobs(alone(rows.job));
            let job = &state.layout.jobs[rows.job];
            self.metrics.add_job(job.completion(), Run { state }.mean_kit_wait(job), is_warmup);
            self.metrics.add_setups(if is_warmup { Time::ZERO } else { job.setup_time });
            self.sources[job.product].spare_rows.push(rows);
            false
        });
    }
}

fn alone(job: JobId) -> Ids<JobId> {
    Ids::new(job, job.plus(1))
}

/// A job's own kit is the first of its kits.
fn new_rows(state: &mut State, product: ProductId) -> Rows {
    let first_kit = state.layout.kits.next_id();
    let first_need = state.layout.needs.next_id();
    let job = state.add_job(product);
    state.cut_lots(alone(job));
    Rows { job, kits: state.layout.kits.ids_from(first_kit), needs: state.layout.needs.ids_from(first_need) }
}

/// Returns the number after its last sublot's.
fn renumber(state: &mut State, job: JobId, number: JobId, mut next_sublot: u32) -> u32 {
    let job = &state.layout.jobs[job];
    state.layout.lots[job.lots].iter_mut().for_each(|lot| lot.job_number = number.index() as u32);
    for sublot in &mut state.layout.sublots[job.sublots] {
        sublot.number = next_sublot;
        next_sublot += 1;
    }
    next_sublot
}

fn prepare(state: &mut State, rows: Rows, release: Time) {
    state.draw_routes(rows.job);
    state.release_at(rows.job, release);
    state.reset_sublots(state.layout.jobs[rows.job].sublots);
    state.empty_kits(rows.kits, rows.needs);
    state.layout.jobs[rows.job].reset();
    state.layout.jobs[rows.job].setup_time = Time::ZERO;
    state.jobs_by_release.push(rows.job);
}
