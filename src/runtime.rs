//! Locks and stack growth, as every layer uses them.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Of a thread for BDDs. Walks over expressions grow the stack themselves, so this is for those over types and patterns.
pub(crate) const WORKER_STACK: usize = 32 << 20;

/// Takes a lock even if a thread panicked with it: nothing here is left half changed under one.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes room on the stack for one more level of a walk whose depth the input decides.
#[inline]
pub(crate) fn deeper<T>(walk: impl FnOnce() -> T) -> T {
    with_stack(512 << 10, walk)
}

/// Runs `work` with at least `bytes` of stack.
#[inline]
pub(crate) fn with_stack<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(bytes, bytes + (8 << 20), work)
}
