//! What `--stats` says about a source file.

use super::output::{printable, to_stderr};
use crate::analysis::{Snapshot, render};
use crate::engine::Stats;
use crate::ir::{Census, ItemId, ItemKind};
use crate::solve::{Arena, Work};
use std::time::Duration;

/// A declaration that no arena worked for gets a line of its own from this time on.
const NOTABLE: Duration = Duration::from_millis(5);

/// What exploring has found, if the item is a model by rules.
pub(super) fn census(snapshot: &Snapshot, item: ItemId) -> Option<&Census> {
    let ItemKind::Model(model) = &snapshot.program()[item].kind else { return None };
    model.rules()?.space.census.get()
}

fn is_notable(snapshot: &Snapshot, item: ItemId, work: &Work) -> bool {
    census(snapshot, item).is_some() || !work.arenas.is_empty() || work.has_listed && work.time >= NOTABLE
}

/// The declarations that some arena has worked for, and after them the others that took a notable time.
pub(super) fn worked_items(snapshot: &Snapshot) -> Vec<(ItemId, Work)> {
    let mut all: Vec<_> = snapshot.program().item_ids().map(|item| (item, snapshot.work(item))).collect();
    all.retain(|(item, work)| is_notable(snapshot, *item, work));
    all.sort_by_key(|(_, work)| work.arenas.is_empty());
    all
}

pub(super) fn report(snapshot: &Snapshot) {
    let (mut others, mut total) = (Duration::ZERO, snapshot.checking_time());
    for (item, work) in snapshot.program().item_ids().map(|item| (item, snapshot.work(item))) {
        total += work.time;
        if !is_notable(snapshot, item, &work) {
            others += work.time;
            continue;
        }
        let route = render::route(&work).unwrap_or_default();
        let Stats { calls, attractors, evaluations, symbolic_operations, peak_sets, .. } = work.stats;
        let mut facts = vec![format!("backend {route}")];
        facts.extend(
            census(snapshot, item).map(|Census { states, edges, .. }| format!("states {states}, edges {edges}")),
        );
        facts.extend((work.size > 0).then(|| format!("size {}", work.size)));
        facts.extend(
            (!work.arenas.is_empty())
                .then(|| format!("calls {calls}, attractors {attractors}, evaluations {evaluations}")),
        );
        facts.extend(
            work.arenas
                .contains(&Arena::Symbolic)
                .then(|| format!("symbolic operations {symbolic_operations}, peak sets {peak_sets}")),
        );
        let heading = render::excerpt(snapshot.source(snapshot.heading(item)), 40);
        to_stderr(&printable(&format!("{heading}: {}, {:.3} s", facts.join(", "), work.time.as_secs_f64())));
    }
    let [checking, others, total] = [snapshot.checking_time(), others, total].map(|time| time.as_secs_f64());
    to_stderr(&format!("checking {checking:.3} s, other declarations {others:.3} s, in all {total:.3} s"));
}
