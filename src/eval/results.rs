//! What has been computed for each item of a program. Each is computed once, when it is first needed.

use super::failure::{Evaluated, Failure};
use super::held::Held;
use super::interpreter::Interpreter;
use super::scope::worth_remembering;
use super::symbolic::Large;
use crate::check::core::{ItemId, ItemKind, LocalId, NodeId, Program, Query};
use crate::engine::Stats;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

pub(crate) struct Results {
    /// A system has one value per equation, a function or a model none, and any other item one.
    values: Vec<OnceLock<Evaluated<Vec<Held>>>>,
    refused: Vec<AtomicBool>,
    queries: Mutex<FxHashMap<(ItemId, Query), Held>>,
    work: Mutex<FxHashMap<ItemId, Work>>,
    pub(super) remembered: FixedBitSet,
    pub(super) large: OnceLock<Large>,
}

/// Which arena a fixpoint was solved on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Route {
    Explicit,
    Oracle,
    Symbolic,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Work {
    pub routes: BTreeSet<Route>,
    pub stats: Stats,
    /// The vertices of the games, or the cells of the systems, that were solved.
    pub size: u64,
    pub time: Duration,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Results {
    pub fn new(program: &Program) -> Results {
        Results {
            values: program.items.iter().map(|_| OnceLock::new()).collect(),
            refused: program.items.iter().map(|item| AtomicBool::new(item.broken)).collect(),
            queries: Mutex::default(),
            work: Mutex::default(),
            remembered: worth_remembering(program),
            large: OnceLock::new(),
        }
    }

    /// Keeps an item, and all that needs it, from being evaluated.
    pub fn refuse(&self, item: ItemId) {
        self.refused[item.index()].store(true, Relaxed);
    }

    pub fn is_refused(&self, item: ItemId) -> bool {
        self.refused[item.index()].load(Relaxed)
    }

    pub fn get(&self, item: ItemId) -> Option<&Evaluated<Vec<Held>>> {
        self.values[item.index()].get()
    }

    pub fn query(&self, item: ItemId, query: &Query) -> Option<Held> {
        lock(&self.queries).get(&(item, query.clone())).cloned()
    }

    pub(super) fn keep_query(&self, item: ItemId, query: Query, answer: Held) {
        lock(&self.queries).insert((item, query), answer);
    }

    pub fn work(&self, item: ItemId) -> Work {
        lock(&self.work).get(&item).cloned().unwrap_or_default()
    }
}

impl<'a> Interpreter<'a> {
    pub(super) fn require_sound(&self, item: ItemId) -> Evaluated<()> {
        if self.results.is_refused(item) { Err(Failure::Skipped.into()) } else { Ok(()) }
    }

    /// Evaluates an item. A failure is kept with the item, and is `Skipped` here unless it is fatal.
    pub fn item(&mut self, item: ItemId) -> Evaluated<&'a [Held]> {
        self.require_sound(item)?;
        let slot = &self.results.values[item.index()];
        let outcome = match slot.get() {
            Some(outcome) => outcome,
            None => match self.charged_to(item, |interpreter| interpreter.compute_item(item)) {
                Err(failure) if failure.is_fatal() => return Err(failure),
                outcome => slot.get_or_init(|| outcome),
            },
        };
        outcome.as_deref().map_err(|_| Failure::Skipped.into())
    }

    pub(super) fn item_value(&mut self, item: ItemId, position: usize) -> Evaluated<&'a Held> {
        Ok(&self.item(item)?[position])
    }

    fn compute_item(&mut self, item: ItemId) -> Evaluated<Vec<Held>> {
        match &self.program[item].kind {
            ItemKind::Type | ItemKind::Function { .. } => Ok(Vec::new()),
            ItemKind::Constant(body) | ItemKind::Assert(body) | ItemKind::Show(body) => Ok(vec![self.held(*body)?]),
            ItemKind::System(system) => match self.symbolic_solution(item, &system.equations)? {
                Some(solution) => Ok(solution),
                None => Ok(self.solve_system(&system.equations)?.into_iter().map(Held::Listed).collect()),
            },
            ItemKind::Model(model) => {
                self.symbolic_validation(item)?.map_or_else(|| self.validate(model), Ok).map(|()| Vec::new())
            }
        }
    }

    /// The value of a node that mentions no locals but the given ones, from whichever back end suits it.
    pub(super) fn held(&mut self, node: NodeId) -> Evaluated<Held> {
        match self.symbolic_value(node)? {
            Some(held) => Ok(held),
            None => self.list_given().and_then(|()| self.value(node)).map(Held::Listed),
        }
    }

    pub(super) fn list_given(&mut self) -> Evaluated<()> {
        for (local, held) in &self.given {
            self.scope.bind(*local, held.listed(&self.program[*local].ty, self.budget)?);
        }
        Ok(())
    }

    /// The value of a node of `item` that mentions no locals but the item's own equations.
    pub fn subexpression(&mut self, item: ItemId, node: NodeId) -> Evaluated<Held> {
        self.require_sound(item)?;
        let program = self.program;
        let solution = |&local: &LocalId| {
            Ok((local, self.item_value(item, program[item].equation_of(local).ok_or(Failure::Skipped)?)?.clone()))
        };
        self.given = program[node].free.iter().map(solution).collect::<Evaluated<_>>()?;
        let held = self.held(node);
        self.given.clear();
        held
    }

    /// Runs `job`, and adds what it costs to the item's account.
    pub(super) fn charged_to<T>(&mut self, item: ItemId, job: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.work, self.results.work(item));
        let (start, given) = (Instant::now(), std::mem::take(&mut self.given));
        let result = job(self);
        self.given = given;
        self.work.time += start.elapsed();
        lock(&self.results.work).insert(item, std::mem::replace(&mut self.work, outer));
        result
    }
}
