//! The sets that graphs and games have.

use super::failure::{Evaluated, Failure};
use super::held::Held;
use super::interpreter::Interpreter;
use super::results::Route;
use super::set::{Set, too_many_elements};
use super::value::{Value, size_of};
use crate::check::core::{ItemId, Query};
use crate::check::model::{Model, Structure};
use crate::concurrent::{self, ConcurrentGame};
use crate::engine::{Backend, Settings};
use crate::game::{self, GameBuilder, MAX_EDGES, MAX_VERTICES, ParityGame, Player};
use std::borrow::Cow;

impl<'a> Interpreter<'a> {
    pub fn query(&mut self, item: ItemId, query: &Query) -> Evaluated<Held> {
        self.item(item)?;
        if let Some(known) = self.results.query(item, query) {
            return Ok(known);
        }
        let answer = self.charged_to(item, |interpreter| interpreter.answer(item, query))?;
        self.results.keep_query(item, query.clone(), answer.clone());
        Ok(answer)
    }

    fn answer(&mut self, item: ItemId, query: &Query) -> Evaluated<Held> {
        let model = self.program.model(item);
        let size = size_of(&model.vertex)?;
        let pair = |from: u32, to: u32| u64::from(from) * size + u64::from(to);
        let set = match (query, &model.structure, model.listed_game()) {
            (Query::Win(Player::Odd), ..) => self.other_half(item, &Query::Win(Player::Even), size)?,
            (Query::Owned(Player::Odd), ..) => self.other_half(item, &Query::Owned(Player::Even), size)?,
            (Query::Win(_), ..) => {
                let game = self.max_parity_game(item)?;
                let settings = self.listed_settings(item, game.len());
                Set::Dense(game::winners(&game, &settings, &mut self.work.stats, self.budget)?)
            }
            (Query::Owned(_), Structure::Sets(game), _) => return self.held(game.even),
            (_, Structure::Sets(game), _) => return self.held(game.edges),
            (Query::Owned(player), _, Some(game)) => {
                Set::new(game.vertices().filter(|&v| game.owner(v) == *player).map(u64::from).collect(), size)
            }
            (_, _, Some(game)) => Set::new(
                game.vertices().flat_map(|v| game.successors(v).iter().map(move |&w| pair(v, w))).collect(),
                size * size,
            ),
            (_, Structure::Graph { lts, .. }, _) => {
                let wanted =
                    |label: &u32| if let Query::Labelled(labels) = query { labels.contains(label) } else { true };
                Set::new(
                    lts.transitions.iter().filter(|t| wanted(&t.label)).map(|t| pair(t.source, t.target)).collect(),
                    size * size,
                )
            }
            (Query::Region(player, mode), Structure::Concurrent { game, .. }, _) => {
                let settings = self.listed_settings(item, game.states.len());
                Set::Dense(concurrent::region(game, *player, *mode, &settings, &mut self.work.stats, self.budget)?)
            }
            (_, Structure::Concurrent { game, moves, .. }, _) => concurrent_relation(game, moves.len().into(), query)?,
            _ => return Err(Failure::Skipped.into()),
        };
        self.spend(set.weight())?;
        Ok(Held::Listed(set.into()))
    }

    fn other_half(&mut self, item: ItemId, half: &Query, size: u64) -> Evaluated<Set> {
        let known = match self.results.query(item, half) {
            Some(known) => known,
            None => self.answer(item, half)?,
        };
        self.results.keep_query(item, half.clone(), known.clone());
        let vertices = crate::check::Type::set(self.program.model(item).vertex.clone());
        Ok(known.listed(&vertices, self.budget)?.set().complement(size, self.budget)?)
    }

    /// Notes that a game of `size` vertices is about to be solved without decision diagrams.
    fn listed_settings(&mut self, item: ItemId, size: usize) -> Settings {
        self.budget.announce(format!("solving {}", self.program[item].name.as_deref().unwrap_or_default()));
        let on_oracle = self.settings.backend == Backend::Oracle;
        self.work.routes.insert(if on_oracle { Route::Oracle } else { Route::Explicit });
        self.work.size = size as u64;
        Settings { backend: if on_oracle { Backend::Oracle } else { Backend::Auto }, ..self.settings.clone() }
    }

    pub(super) fn vertices_of_priority(&mut self, item: ItemId, priority: Option<u64>) -> Evaluated<Set> {
        self.item(item)?;
        let model = self.program.model(item);
        let size = size_of(&model.vertex)?;
        let having = |declared: &dyn Fn(u64) -> u64| {
            Set::new((0..size).filter(|&v| Some(declared(v)) == priority).collect(), size)
        };
        self.spend(size)?;
        Ok(match (&model.structure, model.listed_game()) {
            (Structure::Concurrent { declared, .. }, _) => having(&|vertex| declared[vertex as usize]),
            (_, Some(game)) => having(&|vertex| game.priority(vertex as u32)),
            (Structure::Sets(game), _) => {
                // Priority 0 is what the other clauses leave.
                let rest = priority == Some(0);
                let mut vertices = Set::EMPTY;
                for clause in game.priorities.iter().filter(|clause| (Some(clause.priority) == priority) != rest) {
                    vertices.add(&*self.set(clause.vertices)?);
                }
                if rest { vertices.complement(size, self.budget)? } else { vertices }
            }
            _ => Set::EMPTY,
        })
    }

    /// Checks what only evaluation can: that no vertex of a game given by sets has two priorities.
    pub(super) fn validate(&mut self, model: &Model) -> Evaluated<()> {
        let Structure::Sets(game) = &model.structure else { return Ok(()) };
        let sets = game.priorities.iter().map(|clause| self.set(clause.vertices)).collect::<Evaluated<Vec<_>>>()?;
        let mut seen = Set::EMPTY;
        for (second, set) in sets.iter().enumerate() {
            for vertex in set.iter().filter(|&vertex| seen.contains(vertex)) {
                self.spend(second as u64)?;
                let clashes = |&first: &usize| {
                    sets[first].contains(vertex) && game.priorities[first].priority != game.priorities[second].priority
                };
                if let Some(first) = (0..second).find(clashes) {
                    return Err(Failure::Overlap {
                        clauses: [first, second],
                        vertex: Value::at(vertex, &model.vertex),
                    }
                    .into());
                }
            }
            seen.add(set);
        }
        Ok(())
    }

    /// A turn-based game vertex by vertex, with its priorities as declared.
    pub fn listed_game(&mut self, item: ItemId) -> Evaluated<Cow<'a, ParityGame>> {
        self.item(item)?;
        let model = self.program.model(item);
        let Structure::Sets(game) = &model.structure else {
            return Ok(Cow::Borrowed(model.listed_game().ok_or(Failure::Skipped)?));
        };
        let size = model.vertex.size().filter(|&size| size <= MAX_VERTICES as u64).ok_or_else(too_many_elements)?;
        self.budget.reserve(size * 32)?;
        let mut priorities = vec![0; size as usize];
        for clause in &game.priorities {
            self.set(clause.vertices)?.iter().for_each(|vertex| priorities[vertex as usize] = clause.priority);
        }
        let even = self.set(game.even)?;
        let edges = self.query(item, &Query::Edges)?.listed(&self.program[game.edges].ty, self.budget)?;
        if edges.set().len() > MAX_EDGES as u64 {
            return Err(too_many_elements().into());
        }
        let mut edges = edges.set().iter().peekable();
        let mut builder = GameBuilder::new();
        for (vertex, priority) in (0..).zip(priorities) {
            let successors =
                std::iter::from_fn(|| edges.next_if(|edge| edge / size == vertex)).map(|edge| (edge % size) as u32);
            builder.add_vertex(if even.contains(vertex) { Player::Even } else { Player::Odd }, priority, successors);
            self.spend(4)?;
        }
        Ok(Cow::Owned(builder.build()))
    }

    /// A turn-based game as the solver takes it.
    pub fn max_parity_game(&mut self, item: ItemId) -> Evaluated<Cow<'a, ParityGame>> {
        let game = self.listed_game(item)?;
        Ok(if self.program.model(item).min_parity {
            Cow::Owned(game.into_owned().into_max_parity_from_min())
        } else {
            game
        })
    }
}

/// `moves(C, player)` or `edges(C)`, where there are `names` names of moves.
fn concurrent_relation(game: &ConcurrentGame, names: u64, query: &Query) -> Evaluated<Set> {
    let size = game.states.len() as u64;
    let states = (0u64..).zip(&game.states);
    if let Query::Moves(player) = query {
        let pairs = states.flat_map(|(s, state)| state.moves(*player).iter().map(move |&a| s * names + u64::from(a)));
        return Ok(Set::new(pairs.collect(), size * names));
    }
    let universe = (size * names).checked_pow(2).ok_or_else(too_many_elements)?;
    let mut rows = Vec::new();
    for (s, state) in states {
        let pairs = state
            .rows
            .iter()
            .flat_map(|&a| state.columns.iter().map(move |&b| (s * names + u64::from(a)) * names + u64::from(b)));
        for (cell, successors) in pairs.zip(&state.cells) {
            rows.extend(successors.iter().map(|&next| cell * size + u64::from(next)));
        }
    }
    Ok(Set::new(rows, universe))
}
