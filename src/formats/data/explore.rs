//! Lists the positions that the start reaches, as a game with doubtful moves.

use super::cases::{Lessons, Split};
use super::claims::Claims;
use super::doubt::{Cause, Doubt};
use super::evaluate::Evaluator;
use super::moves::{Move, Mover, Position, Purpose, Valuations};
use super::value::listed;
use super::{Parameterised, Slot, Value};
use crate::budget::{Budget, Stop};
use crate::game::{GameBuilder, Lts, ParityGame, Player};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// A parameter may at first take this many values beside one for each label.
const FIRST_ALLOWANCE: usize = 64;

pub(super) struct Explorer<'a> {
    pub claims: Claims<'a>,
    pub evaluator: Evaluator<'a>,
    pub budget: &'a Budget,
    initial: u32,
    purpose: Purpose,
    valuations: Valuations,
    /// Of each vertex. The start is the first.
    pub positions: Vec<Position>,
    pub vertices: FxHashMap<Position, u32>,
    /// For each parameter, the values that it has had in any exploration.
    pub taken: Vec<FxHashSet<Value>>,
    /// How many those may be.
    pub allowance: usize,
    /// No instance is expanded beyond so many positions.
    pub max_positions: usize,
}

pub(super) struct Exploration {
    /// With the moves that are sure.
    pub game: ParityGame,
    /// The others, in the order of their sources.
    pub doubtful: Vec<Doubtful>,
    /// The old ones, and what this one adds.
    pub lessons: Lessons,
    pub has_learnt: bool,
    /// The variables that more samples may help with.
    pub to_sample: BTreeSet<Slot>,
}

pub(super) struct Doubtful {
    pub source: u32,
    pub target: u32,
    pub doubt: Doubt,
}

impl<'a> Explorer<'a> {
    pub fn new(formula: &'a Parameterised, model: &Lts, purpose: Purpose, budget: &'a Budget) -> Result<Self, Stop> {
        Ok(Explorer {
            claims: Claims::new(formula, model, budget)?,
            evaluator: Evaluator::new(&formula.data, formula.skeleton.actions.classify(&model.labels), budget),
            budget,
            initial: model.initial,
            purpose,
            valuations: Valuations::default(),
            positions: Vec::new(),
            vertices: FxHashMap::default(),
            taken: vec![FxHashSet::default(); formula.data.variables.len()],
            allowance: FIRST_ALLOWANCE + model.labels.len(),
            max_positions: usize::MAX,
        })
    }

    /// `None` if it would take more work than `limit`.
    pub fn explore_within(&mut self, limit: Option<u64>) -> Result<Option<Exploration>, Stop> {
        self.evaluator.work_limit = limit.unwrap_or(u64::MAX);
        let exploration = self.explore();
        let is_over_limit = self.evaluator.work > std::mem::replace(&mut self.evaluator.work_limit, u64::MAX);
        if is_over_limit { Ok(None) } else { exploration.map(Some) }
    }

    fn explore(&mut self) -> Result<Exploration, Stop> {
        let Explorer { claims, evaluator, positions, vertices, .. } = self;
        (self.valuations, evaluator.work) = (Valuations::default(), 0);
        positions.clear();
        vertices.clear();
        let mut mover = Mover::new(claims, &mut self.valuations, self.purpose);
        let mut vertex = |position, positions: &mut Vec<Position>| {
            *vertices.entry(position).or_insert_with(|| (positions.len() as u32, positions.push(position)).0)
        };
        vertex(mover.start(evaluator, self.initial)?, positions);
        let priorities = claims.formula.skeleton.priorities();
        let (mut builder, mut doubtful, mut successors) = (GameBuilder::new(), Vec::new(), Vec::new());
        let (mut lessons, mut has_learnt, mut to_sample) = (evaluator.lessons.clone(), false, BTreeSet::new());
        while let Some(&position) = positions.get(builder.len()) {
            let (source, equation) = (builder.len() as u32, claims.equation(position.claim));
            if let Some(truth) = position.as_constant() {
                builder.add_vertex(Player::Even, u64::from(!truth), [source]);
                continue;
            }
            mover.enter(evaluator, position);
            let parameters = equation.map_or(&[][..], |equation| claims.formula.parameters_of(equation));
            let is_beyond = |&&slot: &&Slot| {
                let (taken, value) = (&mut self.taken[slot as usize], &evaluator.values[slot as usize]);
                !(taken.contains(value) || taken.len() < self.allowance && taken.insert(value.clone()))
            };
            let beyond = match builder.len() < self.max_positions {
                true => parameters.iter().find(is_beyond),
                false => parameters.iter().max_by_key(|&&slot| self.taken[slot as usize].len()),
            };
            if let Some(&slot) = beyond {
                let doubt = Some(Doubt { cause: Cause::Growing(slot), line: 0 });
                let unexplored = Move { to: Position::constant(true), step: None, doubt, chosen: Vec::new() };
                (mover.all, mover.moves) = (false, vec![unexplored]);
            } else {
                mover.find(evaluator, position)?;
            }
            for &Move { to, doubt, .. } in &mover.moves {
                let target = vertex(to, positions);
                match doubt {
                    Some(doubt) => doubtful.push(Doubtful { source, target, doubt }),
                    None => successors.push(target),
                }
            }
            if successors.len() < mover.moves.len() {
                for hint in evaluator.hints.drain(..) {
                    to_sample.extend(matches!(hint.split, Split::Closer).then_some(hint.origin));
                    has_learnt |= lessons.entry(hint.origin).or_default().learn(hint.split);
                }
            }
            if successors.is_empty() {
                successors.push(vertex(Position::constant(mover.all), positions));
            }
            let priority = equation.map_or(0, |equation| priorities[equation as usize]);
            builder.add_vertex(
                if mover.all { Player::Odd } else { Player::Even },
                priority.into(),
                successors.drain(..),
            );
            evaluator.spend(4 + mover.moves.len() as u64)?;
            builder.unfinished().check_size()?;
        }
        Ok(Exploration { game: builder.build(), doubtful, lessons, has_learnt, to_sample })
    }

    /// The moves of a vertex of the last exploration again, and whether they are Odd's.
    pub fn moves(&mut self, vertex: u32, purpose: Purpose) -> Result<(Vec<Move>, bool), Stop> {
        let position = self.positions[vertex as usize];
        let mut mover = Mover::new(&self.claims, &mut self.valuations, purpose);
        mover.enter(&mut self.evaluator, position);
        mover.find(&mut self.evaluator, position)?;
        Ok((mover.moves, mover.all))
    }

    /// Such as `X(1, true)`, for the vertex of an equation that has a name.
    pub fn name(&self, vertex: u32) -> String {
        let position = self.positions[vertex as usize];
        let Some(equation) = self.claims.equation(position.claim) else { return String::new() };
        let name = &self.claims.formula.skeleton.equations[equation as usize].name;
        match &self.valuations.listed[position.valuation as usize][..] {
            values if values.is_empty() || name.is_empty() => name.clone(),
            values => format!("{name}({})", listed(values)),
        }
    }

    /// The parameter that has had the most values, with their number, if the labels cannot account for them.
    pub fn fastest_growing(&self) -> Option<(Slot, usize)> {
        let counts = (0..self.taken.len()).rev().map(|slot| (slot as Slot, self.taken[slot].len()));
        let usual = FIRST_ALLOWANCE / 4 + self.evaluator.listed_as.len();
        counts.max_by_key(|&(_, count)| count).filter(|&(_, count)| count > usual)
    }
}

impl Exploration {
    pub fn doubtful_from(&self, source: u32) -> &[Doubtful] {
        let from = &self.doubtful[self.doubtful.partition_point(|own| own.source < source)..];
        &from[..from.partition_point(|own| own.source == source)]
    }

    /// The game in which every doubt falls in favour of `player`.
    pub fn favouring(&self, player: Player) -> ParityGame {
        let (game, mut builder) = (&self.game, GameBuilder::new());
        for vertex in game.vertices() {
            let granted = if game.owner(vertex) == player { self.doubtful_from(vertex) } else { &[] };
            let successors = game.successors(vertex).iter().copied().chain(granted.iter().map(|own| own.target));
            builder.add_vertex(game.owner(vertex), game.priority(vertex), successors);
        }
        builder.build()
    }
}
