//! What `--stats` says about a source file.

use super::output::{printable, to_stderr};
use crate::analysis::{Snapshot, render};
use crate::check::core::ItemId;
use crate::engine::Stats;
use crate::eval::{Route, Work};

pub(super) fn backend_names(work: &Work) -> Vec<&'static str> {
    let name = |route: &Route| match route {
        Route::Explicit => "explicit",
        Route::Oracle => "oracle",
        Route::Symbolic => "symbolic",
    };
    work.routes.iter().map(name).collect()
}

/// The declarations that some arena has worked for.
pub(super) fn solved_items(snapshot: &Snapshot) -> impl Iterator<Item = (ItemId, Work)> {
    snapshot.program().item_ids().map(|item| (item, snapshot.work(item))).filter(|(_, work)| !work.routes.is_empty())
}

pub(super) fn report(snapshot: &Snapshot) {
    for (item, work) in solved_items(snapshot) {
        let Stats { calls, attractors, evaluations, symbolic_operations, peak_sets, .. } = work.stats;
        let size = if work.size > 0 { format!(", size {}", work.size) } else { String::new() };
        let symbolic = match work.routes.contains(&Route::Symbolic) {
            true => format!(", symbolic operations {symbolic_operations}, peak sets {peak_sets}"),
            false => String::new(),
        };
        to_stderr(&format!(
            "{}: backend {}{size}, calls {calls}, attractors {attractors}, evaluations {evaluations}{symbolic}, {:.3} s",
            printable(&render::excerpt(snapshot.source(snapshot.heading(item)), 40)),
            backend_names(&work).join(" and "),
            work.time.as_secs_f64(),
        ));
    }
}
