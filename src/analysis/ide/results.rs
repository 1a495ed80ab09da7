//! Solutions beside the text: inlay hints and code lenses. What predates an edit is always marked stale.

use super::expand;
use super::standing::known_region;
use crate::analysis::render::{self, counted};
use crate::analysis::{Baseline, Foreign, Snapshot};
use crate::concurrent::Mode;
use crate::diagnostic::{Code, Span};
use crate::game::{ParityGame, Player};
use crate::ir::{ItemId, ItemKind, ModelItem, Query, Type};
use crate::value::Answer;
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// About how many characters a value gets in a hint, and in its tooltip.
const IN_HINT: usize = 48;
const BESIDE_CHANGE: usize = 16;
const IN_TOOLTIP: usize = 1_000;
/// How many differences to the solve before each spells out.
const CHANGES_IN_HINT: usize = 4;
const CHANGES_IN_TOOLTIP: usize = 60;
const MAX_HINTS: usize = 2_000;
const MAX_OTHER_MODELS: usize = 4;

#[derive(Clone, Copy)]
pub(crate) struct Results<'a> {
    pub snapshot: &'a Snapshot,
    /// The last solved version of the file.
    pub earlier: Option<&'a Snapshot>,
    /// What the results were before the last edit.
    pub baseline: &'a Baseline,
    pub is_solving: bool,
}

impl<'a> Results<'a> {
    /// What stands in for results, for as long as the current text is not solved.
    fn stale(&self) -> Option<&'a Snapshot> {
        self.earlier.filter(|_| !self.snapshot.is_solved() || self.snapshot.is_partial())
    }

    /// The earlier values, by what they are the values of.
    pub(super) fn stale_values(&self) -> FxHashMap<&'a str, (&'a Answer, &'a Type)> {
        let of = |snapshot: &'a Snapshot| {
            let items = snapshot.used_items();
            items
                .flat_map(|item| snapshot.value_names(item).into_iter().map(|(key, _)| key).zip(snapshot.values(item)))
                .collect()
        };
        self.stale().map(of).unwrap_or_default()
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
            snapshot.value_names(item).into_iter().enumerate().filter(|(_, (_, span))| range.touches(span.end));
        for (position, (key, span)) in subjects.take(MAX_HINTS.saturating_sub(hints.len())) {
            let current = values.get(position).copied();
            let Some((answer, ty)) = current.or_else(|| stale.get(key).copied()) else { continue };
            let has_changes = match program[item].kind {
                ItemKind::Constant(body) => !snapshot.is_literal(body),
                ref other => matches!(other, ItemKind::System(_) | ItemKind::Show(_)),
            };
            let change = current.filter(|_| has_changes).and_then(|_| results.baseline.change(key, answer, ty));
            let label = match program[item].kind {
                ItemKind::System(_) | ItemKind::Show(_) => {
                    let room = if change.is_some() { BESIDE_CHANGE } else { IN_HINT };
                    let [short, long] = [room, IN_TOOLTIP].map(|room| render::abridged(answer, ty, room));
                    let label = format!("{} {short}", if current.is_some() { "=" } else { "stale:" });
                    Some((label, (long != short).then_some(long)))
                }
                ItemKind::Assert(_) => match (current.is_some(), answer.is_true()) {
                    (true, true) => Some(("✓".into(), Some("This assertion holds.".into()))),
                    // The diagnostic of a failed assertion does not outlive an edit.
                    (false, false) => Some(("stale: failed".into(), None)),
                    _ => None,
                },
                _ => None,
            };
            let change = change.map(|change| {
                let name = if let ItemKind::Show(_) = program[item].kind { String::new() } else { format!("{key}: ") };
                let tooltip = format!("Since the solve before: {}", change.summary(CHANGES_IN_TOOLTIP));
                (name + &change.summary(CHANGES_IN_HINT), Some(tooltip))
            });
            hints.extend(label.into_iter().chain(change).map(|(label, tooltip)| Hint {
                offset: span.end,
                label,
                tooltip,
            }));
        }
    }
    hints
}

pub(crate) struct Lens {
    pub offset: u32,
    pub title: String,
    pub click: Click,
}

pub(crate) enum Click {
    Solve,
    /// Solves a formula or properties on this model.
    SolveOn(PathBuf),
    /// Expands the game with this name into the region that this function gives.
    Expand(String, &'static str),
}

pub(crate) fn lenses(results: Results) -> Vec<Lens> {
    let (snapshot, program) = (results.snapshot, results.snapshot.program());
    let of_item = |item: ItemId| {
        let (offset, goals) = (program[item].span.start, expand::goals(snapshot, item));
        let summary = size(snapshot, item).map(|facts| summary(results, item, facts));
        let has_several = goals.len() > 1;
        let expansions = goals.into_iter().enumerate().map(move |(place, goal)| Lens {
            offset,
            title: match place {
                0 if has_several => format!("Expand into equations: {}", goal.function()),
                0 => "Expand into equations".into(),
                _ => goal.function().into(),
            },
            click: Click::Expand(program[item].name.clone().unwrap_or_default(), goal.function()),
        });
        // The summary is long, and would push the others out of a narrow editor.
        expansions.chain(summary.map(|title| Lens { offset, title, click: Click::Solve }))
    };
    snapshot.own_items().flat_map(of_item).collect()
}

/// For another tool's file: the answer to each question, the model, and the other models that it could be about.
pub(crate) fn foreign_lenses(results: Results, foreign: &Foreign, models: Vec<PathBuf>) -> Vec<Lens> {
    let (snapshot, program) = (results.snapshot, results.snapshot.program());
    let file_name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let on = foreign.model.as_deref().map_or(String::new(), |model| format!(" on {}", file_name(model)));
    let answers = foreign.questions.iter().map(|asked| {
        let title = match snapshot.values(asked.item).first() {
            Some((answer, ty)) => format!("{}{on}", render::abridged(answer, ty, IN_HINT)),
            None if results.is_solving => "solving…".into(),
            None => format!("Solve{on}"),
        };
        Lens { offset: asked.offset, title, click: Click::Solve }
    });
    let model = snapshot.own_items().find(|&item| matches!(program[item].kind, ItemKind::Model(_)));
    let model = model.filter(|_| foreign.questions.is_empty()).map(|item| {
        let facts = model_size(program.model(item));
        let is_whole = program.model(item).is_graph() && program.model(item).rules().is_none();
        Lens {
            offset: 0,
            title: if is_whole { facts.join(" · ") } else { summary(results, item, facts) },
            click: Click::Solve,
        }
    });
    let others = models.into_iter().filter(|other| Some(other) != foreign.model.as_ref()).take(MAX_OTHER_MODELS);
    let others = others.map(|other| Lens {
        offset: 0,
        title: format!("Solve on {}", file_name(&other)),
        click: Click::SolveOn(other),
    });
    answers.chain(model).chain(others).collect()
}

fn summary(results: Results, item: ItemId, mut facts: Vec<String>) -> String {
    let snapshot = results.snapshot;
    match outcome(results, item) {
        Some(outcome) => facts.extend(outcome),
        None if !snapshot.is_sound(item) || snapshot.has_failed(item) => facts.push("has errors".into()),
        None if results.is_solving => facts.push("solving…".into()),
        None if results.stale().is_some() => facts.push("stale: solve again".into()),
        None => facts.push("not solved".into()),
    }
    facts.join(" · ")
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

fn outcome(Results { snapshot, baseline, .. }: Results, item: ItemId) -> Option<Vec<String>> {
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
        let change = |(name, query): (String, _)| {
            let change = baseline.change(&name, &snapshot.known(item, &query)?, &Type::set(model.vertex.clone()))?;
            Some(format!("{name}: {}", change.summary(CHANGES_IN_HINT)))
        };
        // The larger regions say the most.
        let mut regions = snapshot.regions(item);
        regions.sort_by_key(|(_, query)| !matches!(query, Query::Win(_) | Query::Region(_, Mode::Limit)));
        facts.extend(regions.into_iter().find_map(change));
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
    let noun =
        if snapshot.errors().all(|error| error.code == Code::AssertionFailed) { "failed assertion" } else { "error" };
    snapshot.has_errors().then(|| counted(snapshot.errors().count(), noun))
}
