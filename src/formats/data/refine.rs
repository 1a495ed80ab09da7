//! What changes from one exploration to the next, and how much work a try that may lead nowhere is worth.

use super::explore::{Exploration, Explorer};

/// A parameter may take one value for so many bytes of the memory limit.
const BYTES_PER_VALUE: u64 = 8192;
const DEFAULT_MEMORY: u64 = 8 << 30;
/// The game may grow to so many positions for each of those values, or to so many times its first size.
const POSITIONS_PER_VALUE: usize = 4;
const MAX_GROWTH: usize = 16;
/// By this factor the allowance of values and the number of samples grow.
const GROWTH: usize = 8;
const MAX_SAMPLES: usize = 4096;
/// So often symbols are split whatever it costs, and so often in all.
const SURE_SPLITS: usize = 4;
const MAX_SPLITS: usize = 64;
/// A try may always take this much work, which is about a second's.
const LEAST_LIMIT: u64 = 1 << 24;

#[derive(Default)]
pub(super) struct Refinement {
    splits: usize,
    /// Whether parameters have been allowed more values, which may be all that there are new hints about.
    has_grown: bool,
    /// That of the last exploration that had no limit.
    sure_work: u64,
    /// For the next one.
    pub work_limit: Option<u64>,
}

impl Refinement {
    fn limit_next(&mut self, explorer: &Explorer, is_try: bool) {
        if self.work_limit.is_none() {
            self.sure_work = explorer.evaluator.work;
        }
        self.work_limit = is_try.then(|| LEAST_LIMIT.max(self.sure_work.saturating_mul(2 * GROWTH as u64)));
    }

    /// Takes up what `exploration` has taught, and says whether there was anything.
    pub fn split_further(&mut self, explorer: &mut Explorer, exploration: Exploration) -> bool {
        let Exploration { mut lessons, has_learnt, to_sample, .. } = exploration;
        let mut is_finer = has_learnt && self.splits < MAX_SPLITS;
        let mut is_try = self.work_limit.is_some() || self.has_grown || self.splits >= SURE_SPLITS;
        for slot in if is_finer { Default::default() } else { to_sample } {
            let samples = &mut lessons.entry(slot).or_default().samples;
            if *samples < MAX_SAMPLES {
                is_try |= *samples > 0;
                (*samples, is_finer) = (GROWTH * (*samples).max(1), true);
            }
        }
        if is_finer {
            self.splits += 1;
            self.limit_next(explorer, is_try);
            explorer.evaluator.lessons = lessons;
        }
        is_finer
    }

    /// Says whether the limits have room for that.
    pub fn allow_more_values(&mut self, explorer: &mut Explorer, has_unbounded_symbol: bool) -> bool {
        let most = (explorer.budget.memory_limit().unwrap_or(DEFAULT_MEMORY) / BYTES_PER_VALUE) as usize;
        if explorer.allowance >= most || explorer.positions.len() > explorer.max_positions {
            return false;
        } else if !std::mem::replace(&mut self.has_grown, true) {
            explorer.max_positions = (POSITIONS_PER_VALUE * most).max(MAX_GROWTH * explorer.positions.len());
        }
        // A parameter that is compared with a symbol may grow only because of that.
        self.limit_next(explorer, has_unbounded_symbol);
        explorer.allowance = most.min(explorer.allowance.saturating_mul(GROWTH));
        true
    }
}
