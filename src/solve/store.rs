//! What has been computed for each item of a program, and what it cost. An answer never changes once it is here.

use super::symbolic::Groups;
use crate::budget::{Budget, Stop};
use crate::engine::{Settings, Stats};
use crate::ir::{ItemId, MAX_KEYS, NodeFacts, Program, Query};
use crate::model::Model;
use crate::runtime::lock;
use crate::value::{Answer, Evaluated, Failure, Fault, Need};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, OnceLock};
use std::time::Duration;

pub(crate) struct Store {
    pub program: Program,
    pub settings: Settings,
    /// Whether a family that can be written out is solved for all its keys.
    wants_whole_families: bool,
    /// A system has an answer for each equation, a game given by sets for each clause, and an expression one.
    pub(super) answers: Vec<OnceLock<Evaluated<Vec<Answer>>>>,
    pub(super) queries: Mutex<FxHashMap<(ItemId, Query), Answer>>,
    /// The models by rules that have been listed whole.
    pub(super) models: Vec<OnceLock<Arc<dyn Model>>>,
    pub(super) groups: OnceLock<Groups>,
    facts: OnceLock<NodeFacts>,
    refused: Vec<AtomicBool>,
    work: Mutex<FxHashMap<ItemId, Work>>,
    /// What some thread is computing.
    claimed: Mutex<FxHashSet<Task>>,
    released: Condvar,
}

/// An item, or a query about it.
type Task = (ItemId, Option<Query>);

pub(super) struct Claim<'a>(&'a Store, Task);

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        lock(&self.0.claimed).remove(&self.1);
        self.0.released.notify_all();
    }
}

/// What `--backend` names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Arena {
    Explicit,
    Oracle,
    Symbolic,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Work {
    /// Those that have solved something or made BDDs.
    pub arenas: BTreeSet<Arena>,
    /// Whether anything was listed.
    pub has_listed: bool,
    /// Why the planner took its route for the question that took longest, and how long that was.
    pub(super) choice: Option<(Duration, String)>,
    /// Why anything fell back on another way.
    pub(super) fallbacks: Vec<String>,
    pub stats: Stats,
    /// The vertices of the games, or the cells of the systems, that were solved.
    pub size: u64,
    /// That of routes which lost a race included.
    pub time: Duration,
}

impl Work {
    pub(super) fn note(&mut self, reason: String) {
        if !self.fallbacks.contains(&reason) {
            self.fallbacks.push(reason);
        }
    }

    pub fn reasons(&self) -> Vec<&str> {
        self.choice.iter().map(|(_, reason)| reason).chain(&self.fallbacks).map(String::as_str).collect()
    }

    pub(super) fn solved(&mut self, arena: Arena, size: usize, stats: Stats) {
        self.arenas.insert(arena);
        self.size += size as u64;
        self.stats += stats;
    }

    pub(super) fn add(&mut self, more: Work) {
        self.arenas.extend(more.arenas);
        self.has_listed |= more.has_listed;
        self.choice = self.choice.take().max(more.choice);
        more.fallbacks.into_iter().for_each(|reason| self.note(reason));
        self.stats += more.stats;
        self.size += more.size;
        self.time += more.time;
    }

    /// As `--backend` spells them. What was listed without a fixpoint counts as explicit.
    pub fn backends(&self) -> Vec<&'static str> {
        let name = |arena: &Arena| match arena {
            Arena::Explicit => "explicit",
            Arena::Oracle => "oracle",
            Arena::Symbolic => "symbolic",
        };
        self.arenas
            .iter()
            .chain((self.arenas.is_empty() && self.has_listed).then_some(&Arena::Explicit))
            .map(name)
            .collect()
    }
}

impl Store {
    pub fn new(program: Program, settings: Settings, wants_whole_families: bool) -> Arc<Store> {
        Arc::new(Store {
            answers: program.items.iter().map(|_| OnceLock::new()).collect(),
            refused: program.items.iter().map(|item| AtomicBool::new(item.broken)).collect(),
            queries: Mutex::default(),
            models: program.items.iter().map(|_| OnceLock::new()).collect(),
            groups: OnceLock::new(),
            facts: OnceLock::new(),
            work: Mutex::default(),
            claimed: Mutex::default(),
            released: Condvar::new(),
            program,
            settings,
            wants_whole_families,
        })
    }

    pub fn facts(&self) -> &NodeFacts {
        self.facts.get_or_init(|| NodeFacts::new(&self.program))
    }

    /// Whether the system has a family whose instances are solved as they are read.
    pub(super) fn is_on_demand(&self, system: ItemId) -> bool {
        let mut types =
            self.program.system(system).equations.iter().map(|equation| &self.program[equation.variable].ty);
        types.any(|ty| ty.is_family() && (!self.wants_whole_families || ty.has_more_keys_than(MAX_KEYS)))
    }

    /// Waits until no other thread is at the task, and keeps them from it. No task needs itself, so waits form no cycle.
    pub(super) fn claim(&self, task: Task, budget: &Budget) -> Result<Claim<'_>, Stop> {
        let mut waiting = None;
        loop {
            let mut claimed = lock(&self.claimed);
            if claimed.insert(task.clone()) {
                return Ok(Claim(self, task));
            }
            waiting.get_or_insert_with(|| budget.step_aside());
            drop(self.released.wait_timeout(claimed, Duration::from_millis(5)));
            budget.poll()?;
        }
    }

    /// Keeps an item, and all that needs it, from being evaluated.
    pub fn refuse(&self, item: ItemId) {
        self.refused[item.index()].store(true, Relaxed);
    }

    pub fn is_refused(&self, item: ItemId) -> bool {
        self.refused[item.index()].load(Relaxed)
    }

    pub fn get(&self, item: ItemId) -> Option<&Evaluated<Vec<Answer>>> {
        self.answers[item.index()].get()
    }

    /// The answers of an item as other items see them: its failure is its own to report.
    pub(super) fn answers(&self, item: ItemId) -> Evaluated<&[Answer]> {
        match self.get(item) {
            _ if self.is_refused(item) => Err(Failure::Upstream.into()),
            Some(Ok(answers)) => Ok(answers),
            Some(Err(failure)) if matches!(**failure, Failure::Fault(_)) => Err(Fault::Upstream.into()),
            Some(Err(_)) => Err(Failure::Upstream.into()),
            None => Err(Failure::Needs(Need::Item(item)).into()),
        }
    }

    pub fn query(&self, item: ItemId, query: &Query) -> Option<Answer> {
        lock(&self.queries).get(&(item, query.clone())).cloned()
    }

    pub fn work(&self, item: ItemId) -> Work {
        lock(&self.work).get(&item).cloned().unwrap_or_default()
    }

    pub(super) fn charge(&self, item: ItemId, work: Work) {
        lock(&self.work).entry(item).or_default().add(work);
    }
}
