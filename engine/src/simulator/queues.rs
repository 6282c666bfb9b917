//! The machines' queues. A rule's [`Ranking`] decides how they are kept, never what is chosen.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use priority_queue::PriorityQueue;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Candidate;
use super::state::{NONE, State};
use crate::{Ranking, Rule};

/// Up to this length, ranking a whole queue is cheaper than keeping it in groups.
const SHORT: usize = 16;

/// A priority's key and the sublot, reversed so that the standard heap gives the lowest.
type Entry = Reverse<(Key, u32)>;

/// Unaligned, which takes an entry from 32 bytes to 20 and keeps more of a long queue in the cache.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(Rust, packed(4))]
struct Key(u128);

#[derive(Default)]
struct Queue {
    /// Under a fixed ranking.
    ranked: BinaryHeap<Entry>,
    /// Under a changing ranking, and under a grouped one while the queue is short.
    listed: Vec<u32>,
    /// Under a grouped ranking, from when the queue grows long until it is empty: each group's first.
    heads: PriorityQueue<u32, Entry, FxBuildHasher>,
    /// The groups whose entry in `heads` is out of date.
    stale: Vec<u32>,
    /// Ranked by setup: the step that the machine is set up for.
    set_up_for: u32,
}

#[derive(Default)]
struct Group {
    machine: u32,
    key: u32,
    stale: bool,
    members: BinaryHeap<Entry>,
}

pub(super) struct Queues {
    ranking: Ranking,
    /// Ranked by product, with one sublot in each: while it waits, its priority cannot change.
    alone: bool,
    queues: Vec<Queue>,
    groups: Vec<Group>,
    spare_groups: Vec<u32>,
    group_by_key: FxHashMap<(u32, u32), u32>,
    groups_of_job: Vec<Vec<u32>>,
}

impl Default for Queues {
    fn default() -> Queues {
        Queues {
            ranking: Ranking::Changing,
            alone: false,
            queues: Vec::new(),
            groups: Vec::new(),
            spare_groups: Vec::new(),
            group_by_key: FxHashMap::default(),
            groups_of_job: Vec::new(),
        }
    }
}

#[inline(always)]
fn rank(state: &State, rule: &dyn Rule, sublot: u32) -> Entry {
    Reverse((Key(rule.priority(&Candidate { state, index: sublot }).key()), sublot))
}

#[inline(always)]
fn rank_for_good(state: &State, rule: &dyn Rule, sublot: u32) -> Entry {
    Reverse((Key(rule.fixed_priority(&Candidate { state, index: sublot }).key()), sublot))
}

impl Queues {
    /// A finished run leaves every queue empty, so only a run that a panic cut short needs clearing.
    pub fn prepare(&mut self, state: &State, ranking: Ranking, clean: bool) {
        if !clean {
            *self = Queues::default();
        }
        self.alone = ranking == Ranking::ByProduct && state.sublots.len() == state.jobs.len();
        // Where steps share setups or units differ, one start can change the setup of any step.
        let entangled = ranking == Ranking::BySetup && (state.shop.features().families || state.shop.features().groups);
        self.ranking = if entangled { Ranking::Changing } else { ranking };
        self.queues.resize_with(state.backlogs.len(), Queue::default);
        if self.ranking == Ranking::ByProduct && !self.alone {
            self.groups_of_job.resize_with(state.jobs.len(), Vec::new);
        }
    }

    #[inline(always)]
    pub fn push(&mut self, state: &State, rule: &dyn Rule, machine: u32, sublot: u32) {
        let queue = &mut self.queues[machine as usize];
        match self.ranking {
            _ if self.alone => queue.ranked.push(rank(state, rule, sublot)),
            Ranking::Fixed => queue.ranked.push(rank_for_good(state, rule, sublot)),
            Ranking::Changing => queue.listed.push(sublot),
            _ if queue.heads.is_empty() && queue.listed.len() < SHORT => queue.listed.push(sublot),
            _ => {
                while let Some(listed) = self.queues[machine as usize].listed.pop() {
                    self.join_group(state, rule, machine, listed);
                }
                self.join_group(state, rule, machine, sublot);
            }
        }
    }

    /// Takes the operation that the rule ranks first from a queue that is not empty.
    #[inline(always)]
    pub fn pop(&mut self, state: &State, rule: &dyn Rule, machine: u32) -> u32 {
        let queue = &mut self.queues[machine as usize];
        let sublot = match queue.ranked.pop() {
            Some(Reverse((_, sublot))) => return sublot,
            None if queue.listed.is_empty() => self.pop_grouped(state, rule, machine),
            None => queue.listed.swap_remove(first_listed(state, rule, &queue.listed)),
        };
        let started = &state.sublots[sublot as usize];
        match self.ranking {
            Ranking::ByProduct if !self.group_by_key.is_empty() => {
                for index in 0..self.groups_of_job[started.job as usize].len() {
                    self.mark_stale(self.groups_of_job[started.job as usize][index]);
                }
            }
            Ranking::BySetup => {
                for step in
                    [std::mem::replace(&mut self.queues[machine as usize].set_up_for, started.step), started.step]
                {
                    if let Some(&id) = self.group_by_key.get(&(machine, step)) {
                        self.mark_stale(id);
                    }
                }
            }
            _ => {}
        }
        sublot
    }

    /// The sublots that wait for a machine, in no order.
    pub fn waiting(&self, machine: u32) -> impl Iterator<Item = u32> + '_ {
        let queue = &self.queues[machine as usize];
        let grouped = queue.heads.iter().flat_map(|(&group, _)| &self.groups[group as usize].members);
        queue.ranked.iter().chain(grouped).map(|entry| entry.0.1).chain(queue.listed.iter().copied())
    }

    fn mark_stale(&mut self, id: u32) {
        let group = &mut self.groups[id as usize];
        if !std::mem::replace(&mut group.stale, true) {
            self.queues[group.machine as usize].stale.push(id);
        }
    }

    fn group_key(&self, state: &State, sublot: u32) -> u32 {
        let row = &state.sublots[sublot as usize];
        match (self.ranking, Candidate { state, index: sublot }.next_step()) {
            (Ranking::ByProduct, _) => row.job,
            (Ranking::BySetup, _) => row.step,
            (_, None) => NONE,
            (_, Some(next)) if next.choice_count == 1 => next.machine,
            (_, Some(_)) => state.backlogs.len() as u32 + row.step,
        }
    }

    fn join_group(&mut self, state: &State, rule: &dyn Rule, machine: u32, sublot: u32) {
        let key = self.group_key(state, sublot);
        let entry = rank_for_good(state, rule, sublot);
        let id = *self.group_by_key.entry((machine, key)).or_insert_with(|| {
            let id = self.spare_groups.pop().unwrap_or_else(|| {
                self.groups.push(Group::default());
                self.groups.len() as u32 - 1
            });
            (self.groups[id as usize].machine, self.groups[id as usize].key) = (machine, key);
            self.queues[machine as usize].heads.push(id, entry);
            if self.ranking == Ranking::ByProduct {
                self.groups_of_job[key as usize].push(id);
            }
            id
        });
        self.groups[id as usize].members.push(entry);
        if self.ranking != Ranking::ByNextMachine {
            self.mark_stale(id);
        }
    }

    fn pop_grouped(&mut self, state: &State, rule: &dyn Rule, machine: u32) -> u32 {
        const NOT_EMPTY: &str = "a group is removed with its last member";
        let queue = &mut self.queues[machine as usize];
        let rank_head = |group: &Group| rank(state, rule, group.members.peek().expect(NOT_EMPTY).0.1);
        let first = if self.ranking != Ranking::ByNextMachine {
            for id in queue.stale.drain(..) {
                self.groups[id as usize].stale = false;
                queue.heads.change_priority(&id, rank_head(&self.groups[id as usize]));
            }
            queue.heads.peek().map(|(&id, _)| id)
        } else {
            queue.heads.iter().map(|(&id, _)| id).max_by_key(|&id| rank_head(&self.groups[id as usize]))
        };
        let id = first.expect("only a queue with work in it is asked");
        let group = &mut self.groups[id as usize];
        let sublot = group.members.pop().expect(NOT_EMPTY).0.1;
        if group.members.is_empty() {
            queue.heads.remove(&id);
            self.group_by_key.remove(&(machine, group.key));
            self.spare_groups.push(id);
            if self.ranking == Ranking::ByProduct {
                self.groups_of_job[group.key as usize].retain(|&other| other != id);
            }
        }
        sublot
    }
}

/// The position of the sublot that the rule ranks first.
#[inline]
fn first_listed(state: &State, rule: &dyn Rule, listed: &[u32]) -> usize {
    if listed.len() == 1 {
        return 0;
    }
    let candidate = |index| Candidate { state, index };
    let (mut first, mut least) = (0, rank(state, rule, listed[0]).0.0);
    for (position, &sublot) in listed.iter().enumerate().skip(1) {
        let key = rank(state, rule, sublot).0.0;
        let wins_tie = || {
            rule.break_tie(&candidate(sublot), &candidate(listed[first])).then(sublot.cmp(&listed[first]))
                == Ordering::Less
        };
        if key < least || key == least && wins_tie() {
            (first, least) = (position, key);
        }
    }
    first
}
