//! Solutions beside the text: inlay hints and code lenses. What predates an edit is always marked stale.

use super::standing::known_region;
use crate::analysis::Snapshot;
use crate::analysis::render::{self, counted};
use crate::diagnostic::{Code, Severity, Span};
use crate::game::{ParityGame, Player};
use crate::ir::{ItemId, ItemKind, ModelItem, Type};
use crate::value::Answer;
use rustc_hash::FxHashMap;
use std::time::Duration;

/// About how many characters a value gets in a hint, and in its tooltip.
const IN_HINT: usize = 48;
const IN_TOOLTIP: usize = 1_000;
const MAX_HINTS: usize = 2_000;

#[derive(Clone, Copy)]
pub(crate) struct Results<'a> {
    pub snapshot: &'a Snapshot,
    /// The last solved version of the file.
    pub earlier: Option<&'a Snapshot>,
    pub is_solving: bool,
}

impl<'a> Results<'a> {
    /// What stands in for results, for as long as the current text is not solved.
    fn stale(&self) -> Option<&'a Snapshot> {
        self.earlier.filter(|_| !self.snapshot.is_solved())
    }

    /// The earlier values, by what they are the values of.
    pub(super) fn stale_values(&self) -> FxHashMap<&'a str, (&'a Answer, &'a Type)> {
        let of = |snapshot: &'a Snapshot| {
            let items = snapshot.used_items();
            items
                .flat_map(|item| subjects(snapshot, item).into_iter().map(|(key, _)| key).zip(snapshot.values(item)))
                .collect()
        };
        self.stale().map(of).unwrap_or_default()
    }
}

/// What an item has values for, and where. A name identifies it across edits; where there is none, its text does.
fn subjects(snapshot: &Snapshot, item: ItemId) -> Vec<(&str, Span)> {
    let program = snapshot.program();
    let item = &program[item];
    match &item.kind {
        ItemKind::System(system) => {
            system.equations.iter().map(|e| (program[e.variable].name.as_str(), e.span)).collect()
        }
        _ => vec![(item.name.as_deref().unwrap_or(snapshot.source(item.span)), item.span)],
    }
}

pub(crate) struct Hint {
    pub offset: u32,
    pub label: String,
    pub tooltip: Option<String>,
}

pub(crate) fn hints(results: Results, range: Span) -> Vec<Hint> {
    let (snapshot, stale) = (results.snapshot, results.stale_values());
    let program = snapshot.program();
    let mut hints = Vec::new();
    for item in snapshot
        .own_items()
        .filter(|&item| program[item].span.start <= range.end && range.start <= program[item].span.end)
    {
        let values = snapshot.values(item);
        let subjects =
            subjects(snapshot, item).into_iter().enumerate().filter(|(_, (_, span))| range.touches(span.end));
        for (position, (key, span)) in subjects.take(MAX_HINTS.saturating_sub(hints.len())) {
            let current = values.get(position).copied();
            let Some((answer, ty)) = current.or_else(|| stale.get(key).copied()) else { continue };
            let (label, tooltip) = match program[item].kind {
                ItemKind::System(_) | ItemKind::Show(_) => {
                    let (short, long) =
                        (render::abridged(answer, ty, IN_HINT), render::abridged(answer, ty, IN_TOOLTIP));
                    (
                        format!("{} {short}", if current.is_some() { "=" } else { "stale:" }),
                        (long != short).then_some(long),
                    )
                }
                // The diagnostic of a failed assertion does not outlive an edit.
                ItemKind::Assert(_) if current.is_none() && !answer.is_true() => ("stale: failed".into(), None),
                _ => continue,
            };
            hints.push(Hint { offset: span.end, label, tooltip });
        }
    }
    hints
}

pub(crate) struct Lens {
    pub offset: u32,
    pub title: String,
}

pub(crate) fn lenses(results: Results) -> Vec<Lens> {
    let (snapshot, program) = (results.snapshot, results.snapshot.program());
    let lens = |item| {
        let mut facts = size(snapshot, item)?;
        match outcome(snapshot, item) {
            Some(outcome) => facts.extend(outcome),
            None if !snapshot.is_sound(item) || snapshot.has_failed(item) => facts.push("has errors".into()),
            None if results.is_solving => facts.push("solving…".into()),
            None if results.stale().is_some() => facts.push("stale: solve again".into()),
            None => facts.push("not solved".into()),
        }
        Some(Lens { offset: program[item].span.start, title: facts.join(" · ") })
    };
    snapshot.own_items().filter_map(lens).collect()
}

/// What is known of a system or a game without solving it.
fn size(snapshot: &Snapshot, item: ItemId) -> Option<Vec<String>> {
    match &snapshot.program()[item].kind {
        ItemKind::System(system) => {
            let depth = (!snapshot.program()[item].broken).then(|| format!("depth {}", system.depth.value));
            Some(depth.into_iter().chain([counted(system.equations.len(), "equation")]).collect())
        }
        ItemKind::Model(model) if !model.is_graph() || model.rules().is_some() => Some(model_size(model)),
        _ => None,
    }
}

pub(super) fn model_size(model: &ModelItem) -> Vec<String> {
    let census = model.rules().map(|rules| rules.space.census.get());
    if let Some(None) = census {
        return vec!["by rules".into()];
    }
    let size = census.flatten().map(|census| census.states.clone()).or(model.vertex.size().map(Into::into));
    let vertices = size.map(|count| match count {
        _ if model.is_concurrent() || census.is_some() => counted(count, "state"),
        _ if count == 1u8.into() => "1 vertex".into(),
        _ => format!("{count} vertices"),
    });
    let edges = model.listed().and_then(|listed| {
        listed.as_graph().map(|lts| lts.transitions.len()).or(listed.as_game().map(ParityGame::edge_count))
    });
    let edges = edges.map(Into::into).or(census.flatten().map(|census| census.edges.clone()));
    let priorities = match model.priorities().len() {
        0 => None,
        1 => Some("1 priority".into()),
        count => Some(format!("{count} priorities")),
    };
    vertices.into_iter().chain(edges.map(|count| counted(count, "edge"))).chain(priorities).collect()
}

fn outcome(snapshot: &Snapshot, item: ItemId) -> Option<Vec<String>> {
    let work = snapshot.work(item);
    let mut facts = Vec::new();
    if let ItemKind::Model(model) = &snapshot.program()[item].kind
        && model.is_graph()
    {
        model.rules()?.space.census.get().filter(|_| snapshot.is_solved())?;
    } else if let ItemKind::Model(model) = &snapshot.program()[item].kind {
        let [even, odd] =
            [Player::Even, Player::Odd].map(|player| known_region(snapshot, item, player).map(|won| won.count()));
        facts.push(format!(
            "Even wins {}, Odd {}{}",
            even?,
            odd?,
            if model.is_concurrent() { " in the limit" } else { "" }
        ));
    } else if snapshot.values(item).is_empty() {
        return None;
    } else if work.size > 0 {
        facts.push(format!("size {}", work.size));
    }
    facts.extend(render::route(&work));
    facts.push(duration(work.time));
    Some(facts)
}

pub(crate) fn duration(time: Duration) -> String {
    match time.as_secs_f64() * 1e3 {
        ms @ ..10.0 => format!("{:.1} ms", ms.max(0.1)),
        ms @ ..1e3 => format!("{ms:.0} ms"),
        ms => format!("{:.1} s", ms / 1e3),
    }
}

/// "2 errors" or "1 failed assertion"; `None` if all is well.
pub(crate) fn error_summary(snapshot: &Snapshot) -> Option<String> {
    let errors = || snapshot.diagnostics().iter().filter(|diagnostic| diagnostic.severity() == Severity::Error);
    let noun = if errors().all(|error| error.code == Code::AssertionFailed) { "failed assertion" } else { "error" };
    snapshot.has_errors().then(|| counted(errors().count(), noun))
}
