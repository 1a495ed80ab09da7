//! The sets that graphs and games have.

use super::failure::{Evaluated, Failure};
use super::held::Held;
use super::interpreter::Interpreter;
use super::results::Route;
use super::set::{Set, too_many_elements};
use super::value::{Value, size_of};
use crate::budget::{Budget, Stop};
use crate::check::Type;
use crate::check::core::{ItemId, Query};
use crate::check::model::{Model, Structure};
use crate::concurrent::{self, ConcurrentGame};
use crate::engine::{Backend, Settings, Stats};
use crate::game::{self, GameBuilder, MAX_EDGES, MAX_VERTICES, ParityGame, Player};
use fixedbitset::FixedBitSet;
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
        match (query, &model.structure) {
            (Query::Win(Player::Odd), _) => self.other_half(item, Query::Win(Player::Even)),
            (Query::Owned(Player::Odd), _) => self.other_half(item, Query::Owned(Player::Even)),
            (Query::Win(_), _) if let Some(won) = self.symbolic_winners(item)? => Ok(won),
            (Query::Owned(_), Structure::Sets(game)) => self.held(game.even),
            (Query::Edges, Structure::Sets(game)) => self.held(game.edges),
            _ => self.listed_answer(item, query).map(|set| Held::Listed(set.into())),
        }
    }

    fn listed_answer(&mut self, item: ItemId, query: &Query) -> Evaluated<Set> {
        let model = self.program.model(item);
        let size = size_of(&model.vertex)?;
        let pair = |from: u32, to: u32| u64::from(from) * size + u64::from(to);
        let set = match (query, &model.structure, model.listed_game()) {
            (Query::Win(_), ..) => {
                let game = self.max_parity_game(item)?;
                self.solve_listed(item, game.len(), |settings, stats, budget| {
                    game::winners(&game, settings, stats, budget)
                })?
            }
            (Query::Owned(player), _, Some(game)) => {
                Set::new(game.vertices().filter(|&v| game.owner(v) == *player).map(u64::from).collect(), size)
            }
            (_, _, Some(game)) => Set::new(
                game.vertices().flat_map(|v| game.successors(v).iter().map(move |&w| pair(v, w))).collect(),
                size * size,
            ),
            (Query::Labelled(labels), Structure::Graph { lts, .. }, _) => {
                let by_label = self.transitions_by_label.entry(item).or_insert_with(|| {
                    let mut by_label = vec![Vec::new(); lts.labels.len()];
                    lts.transitions
                        .iter()
                        .zip(0..)
                        .for_each(|(transition, place)| by_label[transition.label as usize].push(place));
                    by_label
                });
                let transitions = labels
                    .iter()
                    .flat_map(|&label| &by_label[label as usize])
                    .map(|&place| lts.transitions[place as usize]);
                Set::new(transitions.map(|t| pair(t.source, t.target)).collect(), size * size)
            }
            (_, Structure::Graph { lts, .. }, _) => {
                Set::new(lts.transitions.iter().map(|t| pair(t.source, t.target)).collect(), size * size)
            }
            (Query::Region(player, mode), Structure::Concurrent { game, .. }, _) => {
                self.solve_listed(item, game.states.len(), |settings, stats, budget| {
                    concurrent::region(game, *player, *mode, settings, stats, budget)
                })?
            }
            (_, Structure::Concurrent { game, moves, .. }, _) => concurrent_relation(game, moves.len().into(), query)?,
            _ => return Err(Failure::Skipped.into()),
        };
        self.spend(set.weight())?;
        Ok(set)
    }

    fn other_half(&mut self, item: ItemId, half: Query) -> Evaluated<Held> {
        let known = self.results.query(item, &half).map_or_else(|| self.answer(item, &half), Ok)?;
        self.results.keep_query(item, half, known.clone());
        if let Some(rest) = self.symbolic_complement(item, &known)? {
            return Ok(rest);
        }
        let vertex = &self.program.model(item).vertex;
        let known = known.listed(&Type::set(vertex.clone()), self.budget)?;
        Ok(Held::Listed(known.set().complement(size_of(vertex)?, self.budget)?.into()))
    }

    /// Solves a listed game of `size` vertices, and notes which arena did it.
    fn solve_listed(
        &mut self,
        item: ItemId,
        size: usize,
        solve: impl FnOnce(&Settings, &mut Stats, &Budget) -> Result<FixedBitSet, Stop>,
    ) -> Evaluated<Set> {
        self.budget.announce(format!("solving {}", self.program[item].name.as_deref().unwrap_or_default()));
        let mut stats = Stats::default();
        let won = solve(self.settings, &mut stats, self.budget);
        self.work.routes.insert(match self.settings.backend {
            Backend::Symbolic => Route::Symbolic,
            _ if stats.evaluations > 0 => Route::Oracle,
            _ => Route::Explicit,
        });
        self.work.size = size as u64;
        self.work.stats += stats;
        Ok(Set::Dense(won?))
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
