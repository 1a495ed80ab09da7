//! What the solves of a document have left for its later versions.

use crate::analysis::{Baseline, Snapshot};
use crate::explorer::Exploration;
use std::sync::Arc;

/// A solved version of a document.
#[derive(Clone)]
pub(in crate::lsp) struct Solution {
    pub snapshot: Snapshot,
    pub version: Option<i32>,
    /// What its results are compared with.
    pub baseline: Arc<Baseline>,
}

#[derive(Default)]
pub(in crate::lsp) struct History {
    /// The last whose solve has ended. Its results are shown as stale until there are newer ones.
    pub stale: Option<Snapshot>,
    pub latest: Option<Solution>,
    /// An earlier one, for as long as mistakes keep the latest from having all its models and systems.
    pub kept: Option<Solution>,
    /// For the next version.
    pub baseline: Arc<Baseline>,
    /// How often results have come.
    pub count: u64,
    /// The last page of the explorer, with its number.
    pub explored: Option<(u64, Arc<Exploration>)>,
}

impl History {
    pub fn add(&mut self, solution: Solution) {
        let earlier = self.kept.take().or(self.latest.take());
        self.kept = earlier.filter(|earlier| solution.snapshot.has_lost(&earlier.snapshot));
        self.compare_next_with(&solution);
        if !solution.snapshot.is_partial() {
            self.stale = Some(solution.snapshot.clone());
        }
        self.latest = Some(solution);
        self.count += 1;
    }

    /// To be repeated once the games are solved.
    pub fn compare_next_with(&mut self, solution: &Solution) {
        self.baseline = Arc::new(solution.baseline.after(&solution.snapshot));
    }
}
