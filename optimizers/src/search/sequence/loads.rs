//! A model of machine loads that judges a sequence of whole jobs.
//!
//! Every machine works off the jobs in the order of the sequence and is never idle. A job is complete when
//! the last of its machines has got through it, plus the way from there to the finished product. Moving
//! a job past another then changes only those two, so one walk along the sequence prices every place.

use lotstream_engine::internal::{Id, JobId, JobRow, Table};
use lotstream_engine::{Simulator, Time};
use rand::RngExt;

use super::demands::{Assumptions, Demand, Reader, StationId};
use crate::random::Random;
use crate::search::clock::OpenClock;
use crate::search::cost::{Cost, Costs};

struct Job {
    demands: Vec<Demand>,
    /// When it could be complete in an empty shop.
    earliest: f32,
    cost: Cost,
}

impl Job {
    /// With so much more work ahead of it on each machine.
    #[inline]
    fn completion(&self, added: &Table<StationId, f32>) -> f32 {
        let later = |latest: f32, time: f32| if time > latest { time } else { latest };
        self.demands.iter().map(|demand| demand.reach + added[demand.station]).fold(self.earliest, later)
    }

    #[inline]
    fn cost_at(&self, completion: f32) -> f64 {
        self.cost.at(Time::from_ticks(completion as i64))
    }
}

pub(super) struct LoadModel {
    jobs: Table<JobId, Job>,
    pub sequence: Vec<JobId>,
    /// The cost of each job where it stands.
    present: Table<JobId, f64>,
    /// The load of the job that is being moved, and of those that it has passed. Zero between moves.
    moved: Table<StationId, f32>,
    passed: Table<StationId, f32>,
    /// Wall time for each tick of the model's.
    pub slowdown: f64,
}

impl LoadModel {
    pub fn new(simulator: &Simulator, costs: &Costs, assumptions: Assumptions, sequence: Vec<JobId>) -> LoadModel {
        let shop = simulator.shop().tables();
        let reader = Reader::new(shop, assumptions);
        let rows = &simulator.layout().jobs;
        let job = |row: &JobRow| {
            let (demands, earliest) = reader.job(row);
            Job { demands, earliest, cost: Cost::default() }
        };
        let mut jobs: Table<JobId, Job> = rows.iter().map(job).collect();

        let mut totals = Table::filled(0.0, shop.machines.len() + shop.resources.len());
        for demand in jobs.iter().flat_map(|job| &job.demands) {
            totals[demand.station] += demand.work;
        }
        let busiest = totals
            .ids()
            .take(shop.machines.len())
            .max_by(|&a, &b| f32::total_cmp(&totals[a], &totals[b]))
            .unwrap_or_default();
        let now = simulator.shop().now();
        let last_release = rows.iter().map(|job| job.release).fold(now, Time::max);
        let horizon = last_release + Time::from_ticks((4.0 * totals[busiest]) as i64).min(Time::MAX);
        // Nights and weekends bunch the due dates up, which only a real calendar shows.
        let clock = OpenClock::of(&shop.machines.as_slice()[busiest.index()], horizon);
        let slowdown = shop.machines.as_slice()[busiest.index()].slowdown();
        let since_now = |time: Time| clock.open(time) - clock.open(now);
        for (id, job) in rows.ids().zip(jobs.iter_mut()) {
            for demand in &mut job.demands {
                demand.work /= slowdown as f32;
                demand.tail /= slowdown as f32;
            }
            job.earliest = since_now(rows[id].release.max(now)).ticks() as f32 + job.earliest / slowdown as f32;
            let cost = costs.of_job[id];
            job.cost = Cost { due: since_now(cost.due), penalty: cost.penalty / slowdown, ..cost };
        }
        totals.fill(0.0);
        let present = Table::filled(0.0, jobs.len());
        let mut model = LoadModel { jobs, sequence, present, moved: totals.clone(), passed: totals, slowdown };
        model.add_up();
        model
    }

    /// Works out every job's reach anew, which also clears the rounding errors of the moves.
    pub fn add_up(&mut self) {
        for &id in &self.sequence {
            let job = &mut self.jobs[id];
            for demand in &mut job.demands {
                self.passed[demand.station] += demand.work;
                demand.reach = self.passed[demand.station] + demand.tail;
            }
            self.present[id] = job.cost_at(job.completion(&self.moved));
        }
        self.passed.fill(0.0);
    }

    /// Sorts the jobs by when they are due or, once that has passed, by their work for each unit of weight.
    pub fn sort_by_urgency(&mut self) {
        let work = |job: &Job| job.demands.iter().map(|demand| f64::from(demand.work)).sum::<f64>();
        let mut by_ratio = self.sequence.clone();
        let ratio = |id: JobId| work(&self.jobs[id]) / self.jobs[id].cost.urgency().max(f64::MIN_POSITIVE);
        by_ratio.sort_by(|&a, &b| ratio(a).total_cmp(&ratio(b)));
        self.sequence = by_ratio;
        self.add_up();
        // No job needs to be complete before it is due, so those that would be make way.
        let wanted = |id: JobId| (self.jobs[id].completion(&self.moved) as i64).max(self.jobs[id].cost.due.ticks());
        let mut sequence = self.sequence.clone();
        sequence.sort_by_cached_key(|&id| wanted(id));
        self.sequence = sequence;
        self.add_up();
    }

    /// For each job, the wall time by which the shop has got through it, if all work takes as long as the busiest machine's.
    pub fn targets(&self) -> Table<JobId, f64> {
        let mut targets = Table::filled(0.0, self.jobs.len());
        let mut loads = self.passed.clone();
        let mut total = 0.0;
        for &id in &self.sequence {
            for demand in &self.jobs[id].demands {
                loads[demand.station] += demand.work;
                total += f64::from(demand.work);
            }
            targets[id] = total;
        }
        let longest = f64::from(loads.iter().copied().fold(0.0, f32::max));
        let scale = self.slowdown * longest / total.max(1.0) / Time::from(1).ticks() as f64;
        targets.iter().map(|target| target * scale).collect()
    }

    /// Takes a random job to the best place within so many, in one direction, after noise at this
    /// temperature. Returns how many places it has tried.
    pub fn move_a_job(&mut self, reach: usize, temperature: f64, random: &mut Random) -> usize {
        let from = random.random_range(0..self.sequence.len());
        let forward = random.random();
        let room = if forward { self.sequence.len() - 1 - from } else { from };
        let at = |distance: usize| if forward { from + distance } else { from - distance };
        let id = self.sequence[from];
        // Those that it passes going forward have its work no longer ahead of them, and it has theirs.
        let sign = if forward { 1.0 } else { -1.0 };
        for demand in &self.jobs[id].demands {
            self.moved[demand.station] = -sign * demand.work;
        }

        let mut best_distance = 0;
        let mut least = -temperature * libm::log(random.random::<f64>());
        let mut change_of_others = 0.0;
        let job = &self.jobs[id];
        for distance in 1..=reach.min(room) {
            let other_id = self.sequence[at(distance)];
            let other = &self.jobs[other_id];
            change_of_others += other.cost_at(other.completion(&self.moved)) - self.present[other_id];
            for demand in &other.demands {
                self.passed[demand.station] += sign * demand.work;
            }
            // Going back, it can gain no more than all that it costs. Going forward, it gains nothing.
            let least_own_change = if forward { 0.0 } else { job.cost_at(job.earliest) - self.present[id] };
            if change_of_others + least_own_change >= least {
                if forward {
                    continue;
                }
                break;
            }
            let change = change_of_others + job.cost_at(job.completion(&self.passed)) - self.present[id];
            if change < least {
                least = change;
                best_distance = distance;
            }
        }
        self.passed.fill(0.0);
        self.carry_out(from, at(best_distance), sign);
        reach.min(room) + 1
    }

    /// `moved` must hold the change that the job makes to those that it passes.
    fn carry_out(&mut self, from: usize, to: usize, sign: f32) {
        let id = self.sequence[from];
        let others = if to > from { from + 1..to + 1 } else { to..from };
        for &other_id in &self.sequence[others] {
            let other = &mut self.jobs[other_id];
            self.present[other_id] = other.cost_at(other.completion(&self.moved));
            for demand in &mut other.demands {
                demand.reach += self.moved[demand.station];
                self.passed[demand.station] += sign * demand.work;
            }
        }
        let job = &mut self.jobs[id];
        self.present[id] = job.cost_at(job.completion(&self.passed));
        for demand in &mut job.demands {
            demand.reach += self.passed[demand.station];
        }
        self.passed.fill(0.0);
        self.moved.fill(0.0);
        if to > from { self.sequence[from..=to].rotate_left(1) } else { self.sequence[to..=from].rotate_right(1) }
    }
}
