//! Work on several threads. All who share a budget draw on one allowance, so nested work never runs more than that.
//!
//! No result may depend on how many threads a piece of work gets. A pool would not do: work under a budget may pause
//! for its turn in a race, and a small input should start no thread at all.

use super::Budget;
use crate::runtime::lock;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

/// The address space that a thread takes beside its data: stacks, and the heaps that the allocator sets aside for it.
const SPACE_PER_THREAD: u64 = 1 << 30;

#[derive(Debug)]
pub(super) struct Threads {
    asked: Option<usize>,
    /// Asking the system takes a while, so that is put off until some work is large.
    allowed: OnceLock<usize>,
    working: AtomicIsize,
}

impl Threads {
    pub fn new(asked: Option<usize>) -> Arc<Threads> {
        Arc::new(Threads { asked, allowed: OnceLock::new(), working: AtomicIsize::new(1) })
    }
}

/// Undoes a change to the number of working threads when it is dropped.
pub(crate) struct Shift<'a>(&'a Threads, isize);

impl Drop for Shift<'_> {
    fn drop(&mut self) {
        self.0.working.fetch_sub(self.1, Relaxed);
    }
}

pub(crate) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// What `ulimit -v` allows, in bytes.
fn address_space() -> Option<u64> {
    #[cfg(all(unix, not(target_os = "openbsd")))]
    return rustix::process::getrlimit(rustix::process::Resource::As).current;
    #[cfg(not(all(unix, not(target_os = "openbsd"))))]
    return None;
}

impl Budget {
    /// Allows this many threads to work at once, or one for each core.
    pub fn with_threads(self, allowed: Option<usize>) -> Self {
        Budget { threads: Threads::new(allowed), ..self }
    }

    pub fn threads(&self) -> usize {
        *self.threads.allowed.get_or_init(|| {
            // Each may reserve room for BDDs up to the memory limit, and must not take what one alone would have had.
            let each = self.memory_limit().unwrap_or(u64::MAX).saturating_add(SPACE_PER_THREAD);
            let fitting = address_space().map_or(u64::MAX, |bytes| (bytes / each).max(1));
            (self.threads.asked.unwrap_or_else(cores) as u64).min(fitting) as usize
        })
    }

    /// The length of the pieces that give each thread one of `total`, unless they would be shorter than `least`.
    pub fn share(&self, total: usize, least: usize) -> usize {
        let pieces = if total < 2 * least { 1 } else { self.threads().min(total / least) };
        total.div_ceil(pieces).max(1)
    }

    /// Leave for one more thread to work, if the allowance has room.
    pub fn spare_thread(&self) -> Option<Shift<'_>> {
        let allowed = self.threads() as isize;
        let one_more = |working| (working < allowed).then_some(working + 1);
        self.threads.working.fetch_update(Relaxed, Relaxed, one_more).ok().map(|_| Shift(&self.threads, 1))
    }

    /// Lets another thread work in the place of this one, which is about to wait.
    pub fn step_aside(&self) -> Shift<'_> {
        self.threads.working.fetch_sub(1, Relaxed);
        Shift(&self.threads, -1)
    }

    /// The results of `work` on each part, in order. This thread takes part, with as many others as can be spared.
    pub fn map<P: Send, R: Send>(
        &self,
        parts: impl IntoIterator<Item = P>,
        work: impl Fn(P, &Budget) -> R + Sync,
    ) -> Vec<R> {
        let parts: Vec<P> = parts.into_iter().collect();
        let spared: Vec<Shift> = (1..parts.len()).map_while(|_| self.spare_thread()).collect();
        if spared.is_empty() {
            return parts.into_iter().map(|part| work(part, self)).collect();
        }
        let open = Mutex::new(parts.into_iter().enumerate());
        let take_part = || {
            let (budget, next) = (self.clone(), || lock(&open).next());
            std::iter::from_fn(next).map(|(place, part)| (place, work(part, &budget))).collect::<Vec<_>>()
        };
        let mut results = std::thread::scope(|scope| {
            // Where no thread can be started, the others do its share.
            let start = |_| std::thread::Builder::new().spawn_scoped(scope, take_part).ok();
            let helpers: Vec<_> = spared.iter().filter_map(start).collect();
            let mut results = take_part();
            for helper in helpers {
                results.extend(helper.join().unwrap_or_else(|panic| resume_unwind(panic)));
            }
            results
        });
        results.sort_unstable_by_key(|&(place, _)| place);
        results.into_iter().map(|(_, result)| result).collect()
    }

    /// As `map`, with the error of the first part that has one.
    pub fn try_map<P: Send, R: Send, E: Send>(
        &self,
        parts: impl IntoIterator<Item = P>,
        work: impl Fn(P, &Budget) -> Result<R, E> + Sync,
    ) -> Result<Vec<R>, E> {
        self.map(parts, work).into_iter().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Barrier;
    use std::thread::current;

    #[test]
    fn results_keep_their_order_and_nested_work_stays_within_the_allowance() {
        let (budget, all_three) = (Budget::unlimited().with_threads(Some(3)), Barrier::new(3));
        let results = budget.map(0..3, |outer, budget| {
            all_three.wait();
            let own = current().id();
            let inner = budget.map(0..4, |inner, _| (4 * outer + inner, current().id() == own));
            all_three.wait();
            inner
        });
        assert_eq!(results.concat(), (0..12).map(|number| (number, true)).collect::<Vec<_>>());
        assert_eq!([(); 3].map(|()| budget.spare_thread()).map(|spared| spared.is_some()), [true, true, false]);
    }
}
