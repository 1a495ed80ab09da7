//! Solves later declarations on spare threads, while the caller works through all of them in order.
//!
//! Only the caller reports anything. It finds the answers in the store, and does itself whatever a helper has not
//! finished. So helpers change when a result comes, and never what it is.

use super::{Solver, Store};
use crate::budget::Budget;
use crate::ir::ItemId;
use crate::runtime::{WORKER_STACK, lock};
use std::collections::BTreeSet;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

/// A helper has to make its own BDDs, so it stays out of files that take less than this.
const HEAD_START: Duration = Duration::from_millis(30);
/// How long a helper sleeps before it asks for a spare thread again.
const NAP: Duration = Duration::from_millis(10);
/// How many of the open declarations are looked at for one that is ready.
const HORIZON: usize = 256;

pub(crate) struct Ahead<'a> {
    store: &'a Arc<Store>,
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    /// Those that nobody has begun.
    open: BTreeSet<ItemId>,
    begun: BTreeSet<ItemId>,
    is_over: bool,
}

/// Ends the helpers, even after a panic.
struct Dismissal<'a>(&'a Ahead<'a>, Vec<Budget>);

impl Drop for Dismissal<'_> {
    fn drop(&mut self) {
        self.1.iter().for_each(Budget::cancel);
        lock(&self.0.state).is_over = true;
        self.0.changed.notify_all();
    }
}

impl<'a> Ahead<'a> {
    /// Runs `in_order`, which calls `reach` before each declaration, beside helpers that solve the `wanted` ones.
    pub fn of<T>(store: &'a Arc<Store>, wanted: &[ItemId], budget: &Budget, in_order: impl FnOnce(&Ahead) -> T) -> T {
        let state = State { open: wanted.iter().copied().collect(), begun: BTreeSet::new(), is_over: false };
        let ahead = &Ahead { store, state: Mutex::new(state), changed: Condvar::new() };
        let helpers = if wanted.len() > 1 { budget.threads().min(wanted.len()) - 1 } else { 0 };
        std::thread::scope(|scope| {
            let dismissal = Dismissal(ahead, (0..helpers).map(|_| budget.ahead()).collect());
            for budget in dismissal.1.clone() {
                let helper = std::thread::Builder::new().stack_size(WORKER_STACK);
                // Without it, there is more left for the caller.
                let _ = helper.spawn_scoped(scope, move || ahead.help(&budget));
            }
            in_order(ahead)
        })
    }

    /// Keeps helpers from `item`. If one is at it already, this solves others in the meantime.
    pub fn reach(&self, item: ItemId, solver: &mut Solver) {
        let mut state = lock(&self.state);
        state.begun.retain(|&earlier| earlier >= item);
        if state.open.remove(&item) {
            state.begun.insert(item);
            return;
        }
        drop(state);
        while lock(&self.state).begun.contains(&item) && self.solve_next(solver) {}
    }

    fn help(&self, budget: &Budget) {
        let (mut solver, mut pause) = (Solver::new(self.store, budget), HEAD_START);
        loop {
            let waited = self.changed.wait_timeout_while(lock(&self.state), pause, |state| !state.is_over);
            if waited.unwrap_or_else(PoisonError::into_inner).0.open.is_empty() || budget.poll().is_err() {
                return;
            }
            if let Some(_working) = budget.spare_thread() {
                while self.solve_next(&mut solver) {}
            }
            pause = NAP;
        }
    }

    /// Solves the first open declaration that needs no unfinished one. Returns whether there was one, and time for it.
    fn solve_next(&self, solver: &mut Solver) -> bool {
        let (program, mut state) = (&self.store.program, lock(&self.state));
        let is_ready = |&item: &ItemId| {
            let needs = program.mentioned(program[item].roots()).chain(program[item].explores.iter().copied());
            needs.filter(|&need| need != item).all(|need| {
                self.store.get(need).is_some() || !state.open.contains(&need) && !state.begun.contains(&need)
            })
        };
        let Some(item) = state.open.iter().copied().take(HORIZON).find(is_ready) else { return false };
        state.open.remove(&item);
        state.begun.insert(item);
        drop(state);
        let is_stopped = solver.item(item).is_err_and(|failure| failure.is_fatal());
        lock(&self.state).begun.remove(&item);
        !is_stopped
    }
}
