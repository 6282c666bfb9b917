//! The machines' queues. A rule's [`Ranking`] decides how they are kept, never what is chosen.
//!
//! Under a fixed ranking a queue is a heap, and under a changing one a list that is ranked whole at
//! each decision. In between, a long queue is kept in groups whose members move together: each group
//! is a heap, and only its first member is ranked anew, when something may have changed it. Where that
//! is not possible but the rule has [`Bounds`](crate::Bounds), a long queue is a [tree](super::tree).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use priority_queue::PriorityQueue;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::ranking::{Entry, Ranker};
use super::tree::Trees;
use crate::model::ids::{GroupId, Id, JobId, MachineId, StepId, SublotId, Table};
use crate::shop::features::{Feature, Features};
use crate::shop::splits::Splits;
use crate::shop::tables::Shop;
use crate::simulator::state::State;
use crate::simulator::views::rule::{Ranking, Rule};

/// Up to this length, ranking a whole queue is cheaper than keeping it in groups.
const SHORT: usize = 16;
/// The same for a tree.
const SHORT_FOR_A_TREE: usize = 32;
/// With more sublots in a job, following its starts would cost a tree more than it saves.
const MOST_SUBLOTS_FOLLOWED: usize = 32;

/// The features under which a start changes the setup of only its own step and of the one before it
/// on the machine, as [`Ranking::BySetup`] assumes.
const SEPARATE_SETUPS: Features = Features::of(&[
    Feature::Setups,
    Feature::Subassemblies,
    Feature::PerSublotKitting,
    Feature::Alternatives,
    Feature::Transfers,
    Feature::Calendars,
    Feature::DueDates,
    Feature::Arrivals,
    Feature::Chance,
    Feature::PartReleases,
    Feature::Supplies,
    Feature::SizeLimits,
]);

/// Whether a long queue whose order keeps changing is spared a look at each of its operations.
pub fn can_be_bounded(shop: &Shop, splits: &Splits, rule: &dyn Rule) -> bool {
    let is_small = |product| splits.sublots_in_a_job(product) <= MOST_SUBLOTS_FOLLOWED;
    rule.bounds().is_some_and(|bounds| !bounds.follow_product() || shop.products().iter().all(is_small))
}

#[derive(Default)]
struct Queue {
    /// Under a fixed ranking.
    ranked: BinaryHeap<Entry>,
    /// Under a changing ranking, under a grouped one while the queue is short, and under any while it has had no second member.
    listed: Vec<SublotId>,
    /// Under a grouped ranking, from when the queue grows long until it is empty: each group's first.
    heads: PriorityQueue<GroupId, Entry, FxBuildHasher>,
    /// The groups whose entry in `heads` is out of date.
    stale: Vec<GroupId>,
    /// Ranked by setup: the step that the machine is set up for.
    set_up_for: StepId,
}

impl Queue {
    /// Many operations never meet another in their queue, so the first is ranked only when a second comes.
    #[inline(always)]
    fn rank_once(&mut self, sublot: SublotId, entry: impl Fn(SublotId) -> Entry) {
        if self.ranked.is_empty() {
            let Some(first) = self.listed.pop() else { return self.listed.push(sublot) };
            self.ranked.push(entry(first));
        }
        self.ranked.push(entry(sublot));
    }
}

/// What the members of a group have in common, besides their machine: a job, a step or a next machine.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct GroupKey {
    machine: MachineId,
    shared: u32,
}

#[derive(Default)]
struct Group {
    key: GroupKey,
    stale: bool,
    members: BinaryHeap<Entry>,
}

impl Group {
    fn head(&self, ranker: Ranker<'_>) -> Entry {
        let Reverse((_, first)) = self.members.peek().expect("a group is removed with its last member");
        ranker.entry(first.sublot())
    }
}

pub(super) struct Queues {
    ranking: Ranking,
    /// Ranked by product, with one sublot in each: while it waits, its priority cannot change.
    alone: bool,
    queues: Table<MachineId, Queue>,
    groups: Table<GroupId, Group>,
    spare_groups: Vec<GroupId>,
    group_by_key: FxHashMap<GroupKey, GroupId>,
    groups_of_job: Table<JobId, Vec<GroupId>>,
    /// Under a changing ranking: whether long queues become trees.
    has_trees: bool,
    trees: Trees,
}

impl Default for Queues {
    fn default() -> Queues {
        Queues {
            ranking: Ranking::Changing,
            alone: false,
            queues: Table::default(),
            groups: Table::default(),
            spare_groups: Vec::new(),
            group_by_key: FxHashMap::default(),
            groups_of_job: Table::default(),
            has_trees: false,
            trees: Trees::default(),
        }
    }
}

impl Queues {
    /// The queues must be empty, as a finished run leaves them.
    pub fn prepare(&mut self, state: &State, rule: &dyn Rule) {
        let ranking = rule.ranking(&state.shop);
        self.alone = ranking == Ranking::ByProduct && state.has_one_sublot_in_each_job();
        let is_entangled = ranking == Ranking::BySetup && !state.shop.tables().features.within(SEPARATE_SETUPS);
        // Groups give up only their first, and a coupled shop may pass over that one.
        let is_grouped = !self.alone && ranking != Ranking::Fixed;
        self.ranking =
            if is_entangled || is_grouped && state.shop.tables().is_coupled() { Ranking::Changing } else { ranking };
        self.queues.resize_with(state.backlogs.len(), Queue::default);
        self.has_trees = self.ranking == Ranking::Changing && can_be_bounded(&state.shop, &state.splits, rule);
        if self.has_trees {
            self.trees.prepare(self.queues.len(), rule.bounds().is_some_and(|bounds| bounds.follow_product()));
        }
    }

    #[inline(always)]
    pub fn push(&mut self, ranker: Ranker<'_>, machine: MachineId, sublot: SublotId) {
        let queue = &mut self.queues[machine];
        match self.ranking {
            _ if self.alone => queue.rank_once(sublot, |sublot| ranker.entry(sublot)),
            Ranking::Fixed => queue.rank_once(sublot, |sublot| ranker.fixed_entry(sublot)),
            Ranking::Changing if self.has_trees => self.push_to_list_or_tree(ranker, machine, sublot),
            Ranking::Changing => queue.listed.push(sublot),
            _ if queue.heads.is_empty() && queue.listed.len() < SHORT => queue.listed.push(sublot),
            _ => {
                while let Some(listed) = self.queues[machine].listed.pop() {
                    self.join_group(ranker, machine, listed);
                }
                self.join_group(ranker, machine, sublot);
            }
        }
    }

    fn push_to_list_or_tree(&mut self, ranker: Ranker<'_>, machine: MachineId, sublot: SublotId) {
        let listed = &mut self.queues[machine].listed;
        listed.push(sublot);
        if listed.len() > SHORT_FOR_A_TREE || !self.trees.is_empty(machine) {
            listed.drain(..).for_each(|sublot| self.trees.insert(ranker, machine, sublot));
        }
    }

    /// Takes the operation that the rule ranks first from a queue that is not empty.
    #[inline(always)]
    pub fn pop(&mut self, ranker: Ranker<'_>, machine: MachineId) -> SublotId {
        if ranker.state.has_long_priorities.get() {
            self.list_all();
        }
        let queue = &mut self.queues[machine];
        if let Some(&Reverse((_, ticket))) = queue.ranked.peek() {
            queue.ranked.pop();
            return ticket.sublot();
        }
        let sublot = match queue.listed[..] {
            [] if self.has_trees => self.trees.pop(ranker, machine),
            [] => self.pop_grouped(ranker, machine),
            [only] => {
                queue.listed.clear();
                only
            }
            _ => queue.listed.swap_remove(ranker.first(&queue.listed)),
        };
        let started = &ranker.state.layout.sublots[sublot];
        match self.ranking {
            Ranking::ByProduct if !self.group_by_key.is_empty() => {
                for index in 0..self.groups_of_job.get(started.job.index()).map_or(0, Vec::len) {
                    self.mark_stale(self.groups_of_job[started.job][index]);
                }
            }
            Ranking::BySetup => {
                let previous = std::mem::replace(&mut self.queues[machine].set_up_for, started.step);
                for step in [previous, started.step] {
                    if let Some(&group) = self.group_by_key.get(&GroupKey { machine, shared: step.index() as u32 }) {
                        self.mark_stale(group);
                    }
                }
            }
            Ranking::Changing => self.note_start(started.job),
            _ => {}
        }
        sublot
    }

    /// Is told of each job that starts an operation. [`pop`](Self::pop) does that itself.
    #[inline]
    pub fn note_start(&mut self, job: JobId) {
        if self.has_trees {
            self.trees.note_start(job);
        }
    }

    /// In a coupled shop: the operation that the rule ranks first in a queue that is not empty.
    pub fn first(&mut self, ranker: Ranker<'_>, machine: MachineId) -> SublotId {
        if ranker.state.has_long_priorities.get() {
            self.list_all();
        }
        let queue = &self.queues[machine];
        match queue.ranked.peek() {
            Some(Reverse((_, ticket))) => ticket.sublot(),
            None if queue.listed.is_empty() => self.trees.first(ranker, machine),
            None => queue.listed[ranker.first(&queue.listed)],
        }
    }

    /// In a coupled shop: takes these sublots, which must be sorted, from a queue.
    pub fn remove(&mut self, machine: MachineId, sublots: &[SublotId]) {
        let queue = &mut self.queues[machine];
        let stays = |sublot: &SublotId| sublots.binary_search(sublot).is_err();
        if queue.ranked.peek().is_some_and(|&Reverse((_, first))| sublots == [first.sublot()]) {
            queue.ranked.pop();
        } else if self.has_trees && !self.trees.is_empty(machine) {
            sublots.iter().for_each(|&sublot| self.trees.remove(sublot));
        } else if !sublots.is_empty() {
            queue.ranked.retain(|Reverse((_, ticket))| stays(&ticket.sublot()));
            queue.listed.retain(stays);
        }
    }

    /// The sublots that wait for a machine, in no order.
    pub fn waiting(&self, machine: MachineId) -> impl Iterator<Item = SublotId> + '_ {
        let queue = &self.queues[machine];
        let grouped = queue.heads.iter().flat_map(|(&group, _)| &self.groups[group].members);
        let in_heaps = queue.ranked.iter().chain(grouped).map(|Reverse((_, ticket))| ticket.sublot());
        in_heaps.chain(queue.listed.iter().chain(self.trees.members(machine)).copied())
    }

    /// Turns every queue into a list, as heaps hold only the first two keys of a priority.
    #[cold]
    fn list_all(&mut self) {
        if self.ranking != Ranking::Changing {
            let listed = |machine| Queue { listed: self.waiting(machine).collect(), ..Queue::default() };
            *self = Queues { queues: self.queues.ids().map(listed).collect(), ..Queues::default() };
        }
    }

    fn mark_stale(&mut self, id: GroupId) {
        let group = &mut self.groups[id];
        if !group.stale {
            group.stale = true;
            self.queues[group.key.machine].stale.push(id);
        }
    }

    fn group_key(&self, ranker: Ranker<'_>, machine: MachineId, sublot: SublotId) -> GroupKey {
        let row = &ranker.state.layout.sublots[sublot];
        let shared = match (self.ranking, ranker.candidate(sublot).next_step()) {
            (Ranking::ByProduct, _) => row.job.index(),
            (Ranking::BySetup, _) => row.step.index(),
            (_, None) => u32::MAX as usize,
            (_, Some(next)) if next.choices.len() == 1 => next.machine.index(),
            // With alternatives, only those of the same step are sure to move together.
            (_, Some(_)) => self.queues.len() + row.step.index(),
        };
        GroupKey { machine, shared: shared as u32 }
    }

    fn join_group(&mut self, ranker: Ranker<'_>, machine: MachineId, sublot: SublotId) {
        let key = self.group_key(ranker, machine, sublot);
        let entry = ranker.fixed_entry(sublot);
        let id = *self.group_by_key.entry(key).or_insert_with(|| {
            let id = self.spare_groups.pop().unwrap_or_else(|| self.groups.add(Group::default()));
            self.groups[id].key = key;
            self.queues[machine].heads.push(id, entry);
            if self.ranking == Ranking::ByProduct {
                let jobs = ranker.state.layout.jobs.len().max(self.groups_of_job.len());
                self.groups_of_job.resize_with(jobs, Vec::new);
                self.groups_of_job[ranker.state.layout.sublots[sublot].job].push(id);
            }
            id
        });
        self.groups[id].members.push(entry);
        if self.ranking != Ranking::ByNextMachine {
            self.mark_stale(id);
        }
    }

    fn pop_grouped(&mut self, ranker: Ranker<'_>, machine: MachineId) -> SublotId {
        let queue = &mut self.queues[machine];
        let first = if self.ranking == Ranking::ByNextMachine {
            // Any event can change any of these groups, but there are few of them.
            queue.heads.iter().map(|(&id, _)| id).max_by_key(|&id| self.groups[id].head(ranker))
        } else {
            for id in queue.stale.drain(..) {
                self.groups[id].stale = false;
                queue.heads.change_priority(&id, self.groups[id].head(ranker));
            }
            queue.heads.peek().map(|(&id, _)| id)
        };
        if ranker.state.has_long_priorities.get() {
            self.list_all();
            let listed = &mut self.queues[machine].listed;
            return listed.swap_remove(ranker.first(listed));
        }
        let id = first.expect("only a queue with work in it is asked");
        let group = &mut self.groups[id];
        let Reverse((_, ticket)) = group.members.pop().expect("a group is removed with its last member");
        let sublot = ticket.sublot();
        if group.members.is_empty() {
            queue.heads.remove(&id);
            self.group_by_key.remove(&group.key);
            self.spare_groups.push(id);
            if self.ranking == Ranking::ByProduct {
                self.groups_of_job[ranker.state.layout.sublots[sublot].job].retain(|&other| other != id);
            }
        }
        sublot
    }
}
