//! The one budget that every long loop polls: cancellation, deadline, memory and progress. It also hands out `threads`.

mod threads;

pub(crate) use threads::cores;

use crate::runtime::{WORKER_STACK, lock};
use std::alloc::{GlobalAlloc, Layout, System};
use std::fmt;
use std::panic::resume_unwind;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use threads::Threads;

/// Steps between two looks at the clock. A step is roughly one edge or one element.
const STEPS_PER_LOOK: u64 = 1 << 13;
/// Asking the system for the memory in use is slow, so it happens at most this often.
const MEMORY_INTERVAL: Duration = Duration::from_millis(25);
/// Allocations below this size are left to the periodic look.
const LARGE_ALLOCATION: u64 = 1 << 24;

/// Why work ended before it had an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The work was cancelled.
    Cancelled,
    /// The time limit ran out.
    Timeout(Duration),
    /// The memory limit, in bytes, was reached.
    Memory(u64),
    /// Something is larger than nfe can hold.
    #[non_exhaustive]
    TooLarge {
        /// What is too large, as a sentence without a full stop.
        what: String,
        /// What the user can do about it.
        advice: String,
    },
}

impl Stop {
    pub(crate) fn too_large(what: impl Into<String>, advice: impl Into<String>) -> Self {
        Stop::TooLarge { what: what.into(), advice: advice.into() }
    }

    pub(crate) fn advice(&self) -> Option<String> {
        match self {
            Stop::Cancelled => None,
            Stop::Timeout(_) => Some("allow more time with `--timeout`, or the setting `nfe.timeout`".into()),
            Stop::Memory(_) => Some("allow more with `--max-memory`, or the setting `nfe.maxMemory`".into()),
            Stop::TooLarge { advice, .. } => Some(advice.clone()),
        }
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Stop::Cancelled => f.write_str("cancelled"),
            Stop::Timeout(limit) => write!(f, "the time limit of {} s was reached", limit.as_secs_f64()),
            Stop::Memory(limit) => write!(f, "the memory limit of {} MiB was reached", limit >> 20),
            Stop::TooLarge { what, .. } => f.write_str(what),
        }
    }
}

impl std::error::Error for Stop {}

/// Limits on one piece of work. Clones share the cancellation flag and the progress text.
#[derive(Debug)]
pub(crate) struct Budget {
    shared: Arc<Shared>,
    /// Since the last look. Each clone counts its own, so that threads do not contend.
    steps: AtomicU64,
    /// From `within`, as time since the start.
    own_deadline: Option<Duration>,
    pace: Option<Arc<dyn Pace>>,
    threads: Arc<Threads>,
}

/// Makes work take turns with other work.
pub(crate) trait Pace: fmt::Debug + Send + Sync {
    /// Whether the work may go on now. If not, this waits a moment first. An error ends the work.
    fn has_turn(&self) -> Result<bool, Stop>;
}

impl Clone for Budget {
    fn clone(&self) -> Self {
        Budget {
            shared: self.shared.clone(),
            steps: AtomicU64::new(0),
            own_deadline: self.own_deadline,
            pace: self.pace.clone(),
            threads: self.threads.clone(),
        }
    }
}

#[derive(Debug)]
struct Shared {
    start: Instant,
    time: Option<Duration>,
    memory: Option<u64>,
    cancelled: AtomicBool,
    /// For work that is done ahead of need: that of the work which it gives way to.
    main: Option<Arc<Shared>>,
    next_memory_look_ms: AtomicU64,
    activity: Mutex<String>,
    /// How far each of the two routes has got with that activity, in states and in words.
    headway: Mutex<[Option<(f64, String)>; 2]>,
}

impl Shared {
    fn new(start: Instant, time: Option<Duration>, memory: Option<u64>, main: Option<Arc<Shared>>) -> Arc<Shared> {
        Arc::new(Shared {
            start,
            time,
            memory,
            cancelled: AtomicBool::new(false),
            main,
            next_memory_look_ms: AtomicU64::new(MEMORY_INTERVAL.as_millis() as u64),
            activity: Mutex::default(),
            headway: Mutex::default(),
        })
    }

    fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed) || self.main.as_ref().is_some_and(|main| main.is_cancelled())
    }
}

impl Budget {
    /// A budget for one thread, whose clock starts now. `memory` bounds the whole process, in bytes.
    pub fn new(time: Option<Duration>, memory: Option<u64>) -> Self {
        Budget {
            shared: Shared::new(Instant::now(), time, memory, None),
            steps: AtomicU64::new(0),
            own_deadline: None,
            pace: None,
            threads: Threads::new(Some(1)),
        }
    }

    /// For work that is done ahead of need. It reports its own progress, and can be cancelled alone. At half of the
    /// memory limit it cancels itself, so that it is never the reason why the main work runs out.
    pub fn ahead(&self) -> Self {
        let Shared { start, time, memory, .. } = *self.shared;
        Budget { shared: Shared::new(start, time, memory, Some(self.shared.clone())), ..self.clone() }
    }

    pub fn unlimited() -> Self {
        Budget::new(None, None)
    }

    /// A clone that also runs out once `time` has passed from now.
    pub fn within(&self, time: Duration) -> Self {
        let end = self.elapsed().saturating_add(time);
        Budget { own_deadline: Some(self.own_deadline.map_or(end, |earlier| earlier.min(end))), ..self.clone() }
    }

    /// A clone whose work pauses whenever it is not its turn.
    pub fn paced(&self, pace: Arc<dyn Pace>) -> Self {
        Budget { pace: Some(pace), ..self.clone() }
    }

    /// Runs work that may not poll for a long time, as in one operation on BDDs, on a thread that a stop leaves behind.
    pub fn abandonable<T: Send + 'static>(&self, work: impl FnOnce(&Budget) -> T + Send + 'static) -> Result<T, Stop> {
        let (budget, (sender, outcome)) = (self.clone(), mpsc::channel());
        let worker = std::thread::Builder::new().stack_size(WORKER_STACK).spawn(move || sender.send(work(&budget)));
        let worker = worker.map_err(|error| {
            Stop::too_large(format!("no thread could be started: {error}"), "allow the process more threads")
        })?;
        loop {
            match outcome.recv_timeout(MEMORY_INTERVAL) {
                Ok(result) => return Ok(result),
                // The work can free memory by itself, so that limit is left to it.
                Err(RecvTimeoutError::Timeout) => self.look().or_else(|stop| match stop {
                    Stop::Memory(_) => Ok(()),
                    stop => Err(stop),
                })?,
                Err(RecvTimeoutError::Disconnected) => {
                    resume_unwind(worker.join().expect_err("only a panic drops the sender unused"))
                }
            }
        }
    }

    pub fn cancel(&self) {
        self.shared.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.shared.is_cancelled()
    }

    /// Accounts for `steps` small units of work. Cheap enough for inner loops.
    #[inline]
    pub fn spend(&self, steps: u64) -> Result<(), Stop> {
        // A lost update between threads only delays the next look.
        let total = self.steps.load(Relaxed).saturating_add(steps);
        if total < STEPS_PER_LOOK {
            self.steps.store(total, Relaxed);
            return Ok(());
        }
        self.poll()
    }

    /// Looks at every limit now.
    #[cold]
    pub fn poll(&self) -> Result<(), Stop> {
        loop {
            self.look()?;
            if self.pace.as_ref().map_or(Ok(true), |pace| pace.has_turn())? {
                self.steps.store(0, Relaxed);
                return Ok(());
            }
        }
    }

    fn look(&self) -> Result<(), Stop> {
        let shared = &*self.shared;
        if shared.is_cancelled() {
            return Err(Stop::Cancelled);
        }
        let elapsed = self.elapsed();
        if let Some(limit) = shared.time.into_iter().chain(self.own_deadline).find(|&limit| elapsed >= limit) {
            return Err(Stop::Timeout(limit));
        }
        if elapsed.as_millis() as u64 >= shared.next_memory_look_ms.load(Relaxed) {
            self.room_for(0)?;
            shared.next_memory_look_ms.store((elapsed + MEMORY_INTERVAL).as_millis() as u64, Relaxed);
        }
        Ok(())
    }

    /// Call before an allocation whose size the input decides.
    pub fn reserve(&self, bytes: u64) -> Result<(), Stop> {
        if bytes < LARGE_ALLOCATION { Ok(()) } else { self.room_for(bytes) }
    }

    fn room_for(&self, bytes: u64) -> Result<(), Stop> {
        let Some(limit) = self.shared.memory else { return Ok(()) };
        let used = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64);
        if self.shared.main.is_some() && used.saturating_add(bytes) > limit / 2 {
            self.cancel();
            return Err(Stop::Cancelled);
        }
        if used.saturating_add(bytes) > limit { Err(Stop::Memory(limit)) } else { Ok(()) }
    }

    pub fn memory_limit(&self) -> Option<u64> {
        self.shared.memory
    }

    pub fn elapsed(&self) -> Duration {
        self.shared.start.elapsed()
    }

    /// Says what is being done, such as "solving Buchi", for whoever shows progress.
    pub fn announce(&self, activity: impl Into<String>) {
        *lock(&self.shared.activity) = activity.into();
        *lock(&self.shared.headway) = Default::default();
    }

    pub fn announced(&self) -> String {
        lock(&self.shared.activity).clone()
    }

    /// Says how far the activity has got, on listed values or on BDDs.
    pub fn report_headway(&self, is_symbolic: bool, states: f64, headway: String) {
        lock(&self.shared.headway)[usize::from(is_symbolic)] = Some((states, headway));
    }

    /// The states that listing and BDDs have found, once both have said.
    pub fn states_found(&self) -> Option<[f64; 2]> {
        let [listed, symbolic] = &*lock(&self.shared.headway);
        Some([listed.as_ref()?.0, symbolic.as_ref()?.0])
    }

    /// The activity with its headway on each route that has reported some.
    pub fn headway(&self) -> Vec<String> {
        let activity = self.announced();
        lock(&self.shared.headway).iter().flatten().map(|(_, headway)| format!("{activity}: {headway}")).collect()
    }

    pub fn activity(&self) -> String {
        self.headway().into_iter().next().unwrap_or_else(|| self.announced())
    }
}

/// Whether the system would give the process this much more address space.
pub(crate) fn system_grants(bytes: u64) -> bool {
    let Some(layout) = usize::try_from(bytes).ok().and_then(|bytes| Layout::array::<u8>(bytes.max(1)).ok()) else {
        return false;
    };
    // SAFETY: the layout is not empty, and what is granted goes back untouched with the same layout.
    unsafe {
        NonNull::new(std::hint::black_box(System.alloc(layout)))
            .map(|memory| System.dealloc(memory.as_ptr(), layout))
            .is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clone_cancels_the_original() {
        let budget = Budget::unlimited();
        budget.clone().cancel();
        assert_eq!(budget.spend(STEPS_PER_LOOK), Err(Stop::Cancelled));
    }

    #[test]
    fn a_deadline_in_the_past_stops_work() {
        let budget = Budget::new(Some(Duration::ZERO), None);
        assert_eq!(budget.poll(), Err(Stop::Timeout(Duration::ZERO)));
    }

    #[test]
    fn a_shorter_budget_runs_out_alone() {
        let budget = Budget::unlimited();
        assert!(matches!(budget.within(Duration::ZERO).within(Duration::MAX).clone().poll(), Err(Stop::Timeout(_))));
        assert_eq!(budget.poll(), Ok(()));
    }

    #[test]
    fn a_stop_leaves_work_behind_that_never_polls() {
        let (_keeps_it_waiting, never) = mpsc::channel::<()>();
        let work = move |budget: &Budget| {
            budget.cancel();
            never.recv()
        };
        assert_eq!(Budget::unlimited().abandonable(work), Err(Stop::Cancelled));
        assert_eq!(Budget::unlimited().abandonable(|_| 7), Ok(7));
    }

    #[test]
    fn work_ahead_gives_way_and_ends_with_the_main_work() {
        let main = Budget::new(None, Some(1 << 40));
        let [greedy, modest] = [main.ahead(), main.ahead()];
        assert_eq!((greedy.reserve(3 << 38), main.reserve(3 << 38)), (Err(Stop::Cancelled), Ok(())));
        assert_eq!((greedy.poll(), modest.poll()), (Err(Stop::Cancelled), Ok(())));
        main.cancel();
        assert_eq!(modest.poll(), Err(Stop::Cancelled));
    }

    #[test]
    fn an_allocation_past_the_limit_is_refused_beforehand() {
        let budget = Budget::new(None, Some(1 << 40));
        assert_eq!(budget.reserve(1 << 41), Err(Stop::Memory(1 << 40)));
        assert_eq!(budget.reserve(1 << 30), Ok(()));
    }
}
