//! Answers what a page asks after it has been made. A page without an editor gets the likeliest answers beforehand.

use super::approximants::Tree;
use super::canvas::Canvas;
use super::data::{Computed, Question, Reply, Shape};
use super::limits::Allowance;
use super::results::{self, IN_PLACE};
use super::sets::Set;
use super::walk::Walker;
use crate::analysis::{Context, Snapshot};
use crate::budget::Budget;
use crate::ir::{ItemId, ItemKind};
use crate::value::{Answer, Failure};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// About how many characters an opened value has, when it is asked for and when it is prepared.
const OPENED_CHARS: [usize; 2] = [1 << 20, 1 << 15];
/// How many of each are prepared.
const PREPARED_LEVELS: usize = 300;
const PREPARED_WHYS: usize = 150;
const PREPARED_STATIONS: usize = 50;

/// What a page's numbers stand for.
pub(crate) struct Exploration {
    pub(super) snapshot: Snapshot,
    pub(super) models: Vec<Explored>,
    pub(super) systems: Vec<Tree>,
    pub(super) results: Vec<(ItemId, usize)>,
}

pub(super) struct Explored {
    pub item: ItemId,
    pub canvas: Option<Canvas>,
    pub is_whole: bool,
    pub sets: Vec<Set>,
}

/// For a question that no page of this exploration asks.
const UNKNOWN: &str = "the page is out of date";

pub(super) fn is_walkable(snapshot: &Snapshot, item: ItemId) -> bool {
    snapshot.is_sound(item)
        && matches!(&snapshot.program()[item].kind, ItemKind::Model(model) if model.listed().is_none())
}

impl Exploration {
    /// The reply as JSON. `context` is that of the snapshot's file.
    pub fn answer(&self, question: &Question, context: &Context, budget: &Budget) -> serde_json::Value {
        serde_json::json!(self.reply(question, Some(context), (budget, &Allowance::new(budget))))
    }

    /// There is no `context` for a reply that is prepared.
    fn reply(
        &self,
        question: &Question,
        context: Option<&Context>,
        (budget, allowance): (&Budget, &Allowance),
    ) -> Computed<Reply> {
        let (snapshot, room) = (&self.snapshot, OPENED_CHARS[usize::from(context.is_none())]);
        let explain = |failure: Box<Failure>| allowance.explain_failure(*failure);
        Ok(match *question {
            Question::Level(system, ref path) => {
                let canvases: Vec<_> = self.models.iter().map(|model| model.canvas.as_ref()).collect();
                let level = self
                    .systems
                    .get(system)
                    .and_then(|tree| tree.level(snapshot, path, &canvases, (budget, allowance)));
                Reply::Level(level.ok_or(UNKNOWN)?)
            }
            Question::StepValue(system, ref path, position) => {
                let (value, ty) =
                    self.systems.get(system).and_then(|tree| tree.value(snapshot, path, position)).ok_or(UNKNOWN)?;
                Reply::Text(results::text(&Answer::Listed(value), ty, room))
            }
            Question::Value(result) => {
                let value =
                    self.results.get(result).and_then(|&(item, position)| snapshot.values(item).get(position).copied());
                Reply::Text(value.map(|(answer, ty)| results::text(answer, ty, room)).ok_or(UNKNOWN)?)
            }
            Question::Why(model, set, place) => {
                let model = self.models.get(model).ok_or(UNKNOWN)?;
                let (set, canvas) = model.sets.get(set).zip(model.canvas.as_ref()).ok_or(UNKNOWN)?;
                let element = canvas.elements(set.shape).get(place).copied().flatten().ok_or(UNKNOWN)?;
                Reply::Why(set.why(snapshot, element, budget).map_err(explain)?)
            }
            Question::Walk(model, ref from, ref choices) => {
                let model = self.models.get(model).filter(|model| is_walkable(snapshot, model.item)).ok_or(UNKNOWN)?;
                let mut walker = Walker::new(snapshot, model.item, budget);
                let start = match context.filter(|_| !from.is_empty()) {
                    Some(context) => walker.vertex_written(from, context)?,
                    None => walker.start().map_err(explain)?,
                };
                Reply::Walk(walker.station(start, choices).map_err(explain)?.ok_or(UNKNOWN)?)
            }
        })
    }
}

/// The replies that a page carries.
pub(super) struct Prepared<'a> {
    pub exploration: &'a Exploration,
    pub allowance: &'a Allowance<'a>,
    /// In bytes.
    pub room: usize,
    pub replies: Vec<(Question, Computed<Reply>)>,
}

impl Prepared<'_> {
    /// The outermost level of each system.
    pub fn add_first_levels(&mut self) {
        for (system, tree) in self.exploration.systems.iter().enumerate() {
            if tree.height(&self.exploration.snapshot) > 0 {
                self.allowance.extra(|budget| self.add(Question::Level(system, Vec::new()), budget).map(drop));
            }
        }
    }

    /// For a page that has nobody to ask.
    pub fn add_the_likeliest(&mut self) {
        for add in [Self::add_values, Self::add_stations, Self::add_levels, Self::add_whys] {
            self.allowance.extra(|budget| add(self, budget));
        }
    }

    /// `None` once there is no time or room left.
    fn add(&mut self, question: Question, budget: &Budget) -> Option<&Computed<Reply>> {
        budget.poll().ok()?;
        let entry = (question.clone(), self.exploration.reply(&question, None, (budget, self.allowance)));
        self.room = self.room.checked_sub(super::html::json(&entry).len())?;
        Some(&self.replies.push_mut(entry).1)
    }

    fn add_values(&mut self, budget: &Budget) -> Option<()> {
        let Exploration { snapshot, results, .. } = self.exploration;
        for (result, &(item, position)) in results.iter().enumerate() {
            if snapshot
                .values(item)
                .get(position)
                .is_some_and(|(answer, ty)| results::text(answer, ty, IN_PLACE).is_cut)
            {
                self.add(Question::Value(result), budget)?;
            }
        }
        Some(())
    }

    /// Breadth first.
    fn add_stations(&mut self, budget: &Budget) -> Option<()> {
        let Exploration { snapshot, models, .. } = self.exploration;
        let walkable = (0..models.len()).filter(|&model| is_walkable(snapshot, models[model].item));
        let mut queue: VecDeque<(usize, Vec<usize>)> = walkable.map(|model| (model, Vec::new())).collect();
        for _ in 0..PREPARED_STATIONS {
            let (model, choices) = queue.pop_front()?;
            if let Ok(Reply::Walk(station)) = self.add(Question::Walk(model, String::new(), choices.clone()), budget)? {
                queue.extend((0..station.ways.len()).map(|choice| (model, [&choices[..], &[choice]].concat())));
            }
        }
        Some(())
    }

    /// Those first whose ways leave the fixpoints least often, and of them the outermost.
    fn add_levels(&mut self, budget: &Budget) -> Option<()> {
        let (Exploration { snapshot, systems, .. }, mut waiting) = (self.exploration, BinaryHeap::new());
        let inside = |detours: usize, system: usize, path: &[usize], steps: usize| {
            let steps = if path.len() + 1 < systems[system].height(snapshot) { steps } else { 0 };
            let entry =
                |step| Reverse((detours + usize::from(step + 1 < steps), path.len(), system, [path, &[step]].concat()));
            (0..steps).map(entry).collect::<Vec<_>>()
        };
        for entry in &self.replies {
            if let (Question::Level(system, path), Ok(Reply::Level(level))) = entry {
                waiting.extend(inside(0, *system, path, level.steps.len()));
            }
        }
        for _ in 0..PREPARED_LEVELS {
            let Reverse((detours, _, system, path)) = waiting.pop()?;
            if let Ok(Reply::Level(level)) = self.add(Question::Level(system, path.clone()), budget)? {
                waiting.extend(inside(detours, system, &path, level.steps.len()));
            }
        }
        Some(())
    }

    /// Those of the first vertices and moves first, in each set. In a model too large to draw whole, each would take long.
    fn add_whys(&mut self, budget: &Budget) -> Option<()> {
        let mut all = Vec::new();
        for (number, model) in self.exploration.models.iter().enumerate().filter(|(_, model)| model.is_whole) {
            for (own, (set, canvas)) in model.sets.iter().zip(model.canvas.iter().cycle()).enumerate() {
                let places =
                    canvas.elements(set.shape).into_iter().enumerate().filter(|(_, element)| element.is_some());
                let rank = |order: usize| if set.shape == Shape::Vertices { order } else { order + 2 };
                all.extend(
                    places.take(PREPARED_WHYS).enumerate().map(|(order, (place, _))| (rank(order), number, own, place)),
                );
            }
        }
        all.sort_unstable();
        all.into_iter()
            .take(PREPARED_WHYS)
            .try_for_each(|(_, model, set, place)| self.add(Question::Why(model, set, place), budget).map(drop))
    }
}
