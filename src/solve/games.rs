//! What graphs and games are asked.

use super::listing::Listing;
use super::solver::Solver;
use super::store::{Arena, Store};
use crate::budget::Budget;
use crate::engine::{Backend, Settings, Stats};
use crate::game::{GameBuilder, MAX_EDGES, MAX_VERTICES, ParityGame, Player};
use crate::ir::{ItemId, ModelItem, Query, SetGame, Type};
use crate::model::{Edge, Model};
use crate::runtime::lock;
use crate::value::{Answer, Evaluated, Failure, Label, Question, Set, Value, listed_size, too_many_elements};
use crate::{concurrent, game};
use num_bigint::BigUint;
use std::borrow::Cow;

impl<'a> Solver<'a> {
    pub fn query(&mut self, item: ItemId, query: &Query) -> Evaluated<Answer> {
        let (clauses, model) = (self.item(item)?, self.program.model(item));
        let _claim =
            query.needs_solving().then(|| self.store.claim((item, Some(query.clone())), self.budget)).transpose()?;
        if let Some(known) = read_off(self.store, item, query, self.budget)? {
            return Ok(known);
        }
        // Each route keeps its own form of these.
        if model.rules().is_some() && !query.needs_solving() {
            return self.ask_one(item, Question::Region(item, query.clone()));
        }
        let ty = Type::set(model.vertex.clone());
        let mut other_half = |half: Query| {
            Evaluated::Ok(Question::Sieve { keep: None, remove: vec![self.query(item, &half)?], ty: ty.clone() })
        };
        let question = match (query, model.sets()) {
            (Query::Win(Player::Odd), _) => other_half(Query::Win(Player::Even))?,
            (Query::Owned(_), _) => other_half(Query::Owned(Player::Even))?,
            // Priority 0 is what the other clauses leave.
            (Query::Priority(0), Some(game)) => {
                Question::Sieve { keep: None, remove: having(game, clauses, |other| other != 0), ty }
            }
            (&Query::Priority(priority), Some(game)) => {
                Question::Sieve { keep: Some(having(game, clauses, |other| other == priority)), remove: Vec::new(), ty }
            }
            (_, game) => {
                for priority in game.map(|_| model.priorities()).unwrap_or_default() {
                    self.query(item, &Query::Priority(priority))?;
                }
                Question::Region(item, query.clone())
            }
        };
        self.budget.announce(format!("solving {}", self.program[item].name.as_deref().unwrap_or_default()));
        let answer = self.sieve_or_ask(item, question)?;
        lock(&self.store.queries).insert((item, query.clone()), answer.clone());
        Ok(answer)
    }

    /// Takes an answer that was found on the way to something else, unless there is one.
    pub fn learn(&self, item: ItemId, query: Query, answer: Answer) {
        lock(&self.store.queries).entry((item, query)).or_insert(answer);
    }

    fn sieve_or_ask(&mut self, item: ItemId, question: Question) -> Evaluated<Answer> {
        match &question {
            Question::Sieve { keep: Some(keep), remove, .. } if keep.len() == 1 && remove.is_empty() => {
                Ok(keep[0].clone())
            }
            _ => self.ask_one(item, question),
        }
    }

    /// Checks what only evaluation can: that no vertex of a game given by sets has two priorities.
    pub(super) fn require_one_priority_each(&mut self, item: ItemId, clauses: &[Answer]) -> Evaluated<()> {
        let model = self.program.model(item);
        let Some(game) = model.sets() else { return Ok(()) };
        let (sets, ty) = (&clauses[2..], Type::set(model.vertex.clone()));
        let mut sieve =
            |keep, remove| self.sieve_or_ask(item, Question::Sieve { keep: Some(keep), remove, ty: ty.clone() });
        let apart = model
            .priorities()
            .into_iter()
            .map(|priority| Ok(sieve(having(game, clauses, |other| other == priority), Vec::new())?.count()));
        if apart.sum::<Evaluated<BigUint>>()? == sieve(sets.to_vec(), Vec::new())?.count() {
            return Ok(());
        }
        for (first, second) in (0..sets.len()).flat_map(|second| (0..second).map(move |first| (first, second))) {
            if game.priorities[first].priority != game.priorities[second].priority {
                let only_second = sieve(vec![sets[second].clone()], vec![sets[first].clone()])?;
                if let Some(vertex) =
                    sieve(vec![sets[second].clone()], vec![only_second])?.members(&model.vertex).next()
                {
                    return Err(Failure::Overlap { clauses: [first, second], vertex }.into());
                }
            }
        }
        Ok(())
    }

    /// A model that is listed, loaded or given by rules, vertex by vertex. `name` gives the text of a rule's label.
    pub fn listed_model(&mut self, item: ItemId, name: &dyn Fn(&Label) -> String) -> Evaluated<Option<&'a dyn Model>> {
        self.item(item)?;
        self.retrying(|solver| Listing::new(solver.store, solver.budget).model(item, name))
    }

    /// A turn-based game vertex by vertex, with its priorities as declared.
    pub fn listed_game(&mut self, item: ItemId) -> Evaluated<Cow<'a, ParityGame>> {
        self.item(item)?;
        self.retrying(|solver| list_game(&Listing::new(solver.store, solver.budget), item))
    }

    /// A turn-based game as the solver takes it.
    pub fn max_parity_game(&mut self, item: ItemId) -> Evaluated<Cow<'a, ParityGame>> {
        self.listed_game(item).map(|game| max_parity(self.program.model(item), game))
    }
}

/// The sets of the priority clauses that pass `test`.
fn having(game: &SetGame, clauses: &[Answer], test: impl Fn(u64) -> bool) -> Vec<Answer> {
    game.priorities
        .iter()
        .zip(&clauses[2..])
        .filter(|(clause, _)| test(clause.priority))
        .map(|(_, set)| set.clone())
        .collect()
}

/// The answer to a query, if it is known or takes no more than a pass over a listed model.
pub(super) fn read_off(store: &Store, item: ItemId, query: &Query, budget: &Budget) -> Evaluated<Option<Answer>> {
    let (clauses, declared) = (store.answers(item)?, store.program.model(item));
    let set = match (query, declared.listed()) {
        _ if let Some(known) = store.query(item, query) => return Ok(Some(known)),
        _ if declared.rules().is_some() => return Ok(None),
        (Query::Initial, None) => {
            // The first vertex has the number 0, which vertices by rules have only once they are listed.
            declared.vertex.has_vertices().then(|| listed_size(&declared.vertex)).transpose()?;
            return Ok(Some(Answer::Listed(Value::at(0, &declared.vertex))));
        }
        (Query::Owned(Player::Even), None) => return Ok(Some(clauses[0].clone())),
        (Query::Edges, None) => return Ok(Some(clauses[1].clone())),
        (_, Some(model)) if let Some(set) = rows(declared, model, query)? => set,
        _ => return Ok(None),
    };
    budget.spend(set.weight())?;
    Ok(Some(lock(&store.queries).entry((item, query.clone())).or_insert(Answer::Listed(set.into())).clone()))
}

fn rows(declared: &ModelItem, model: &dyn Model, query: &Query) -> Evaluated<Option<Set>> {
    let (size, names) = (u64::from(model.len()), declared.moves().and_then(|moves| moves[0].size()).unwrap_or(1));
    let edges = || (size * names).checked_pow(2).ok_or_else(|| too_many_elements(&declared.vertex));
    let (mut rows, vertices) = (Vec::new(), 0..model.len());
    let mut add = |Edge { source, moves, target }: Edge| {
        let cell = moves.iter().flatten().fold(u64::from(source), |cell, &name| cell * names + u64::from(name));
        rows.push(cell * size + u64::from(target));
    };
    let universe = match query {
        Query::Edges => edges().inspect(|_| model.for_each_edge(&mut add))?,
        Query::Labelled(labels) => {
            edges().inspect(|_| labels.iter().for_each(|&label| model.for_each_edge_labelled(label, &mut add)))?
        }
        Query::Owned(player) => {
            rows.extend(vertices.filter(|&vertex| model.owner(vertex) == Some(*player)).map(u64::from));
            size
        }
        Query::Priority(priority) => {
            rows.extend(vertices.filter(|&vertex| model.priority(vertex) == Some(*priority)).map(u64::from));
            size
        }
        Query::Moves(player) => {
            rows.extend(vertices.flat_map(|state| {
                model.moves(state, *player).iter().map(move |&name| u64::from(state) * names + u64::from(name))
            }));
            size * names
        }
        Query::Win(_)
        | Query::Strategy(_)
        | Query::Region(..)
        | Query::Instances(_)
        | Query::Starts
        | Query::Initial => return Ok(None),
    };
    Ok(Some(Set::new(rows, universe)))
}

impl<'s> Listing<'s> {
    /// `None` for a game given by sets.
    fn model(&self, item: ItemId, name: &dyn Fn(&Label) -> String) -> Evaluated<Option<&'s dyn Model>> {
        let (model, known) = (self.store.program.model(item), &self.store.models[item.index()]);
        if let Some(rules) = model.rules().filter(|_| known.get().is_none()) {
            self.list_vertices(item)?;
            let listed = self.list_model(rules, name)?;
            known.get_or_init(|| listed);
        }
        Ok(model.listed().or(known.get().map(|model| &**model)))
    }

    /// The same for a game, whose edges have no labels.
    fn game(&self, item: ItemId) -> Evaluated<Option<&'s dyn Model>> {
        self.model(item, &|_| String::new())
    }
}

fn list_game<'s>(listing: &Listing<'s>, item: ItemId) -> Evaluated<Cow<'s, ParityGame>> {
    let Listing { store, budget, .. } = *listing;
    let (clauses, model) = (store.answers(item)?, store.program.model(item));
    let Some(game) = model.sets() else {
        return Ok(Cow::Borrowed(listing.game(item)?.and_then(Model::as_game).ok_or(Failure::Upstream)?));
    };
    store.program[item].spaces.iter().try_for_each(|&model| listing.list_vertices(model))?;
    let size =
        model.vertex.size().filter(|&size| size <= MAX_VERTICES as u64 && clauses[1].count() <= MAX_EDGES.into());
    let size = size.ok_or_else(|| too_many_elements(&model.vertex))?;
    budget.reserve(size * 32)?;
    let sets = clauses
        .iter()
        .zip(game.clauses())
        .map(|(set, node)| set.listed(&store.program[node].ty, budget))
        .collect::<Evaluated<Vec<_>>>()?;
    let mut priorities = vec![0; size as usize];
    for (clause, set) in game.priorities.iter().zip(&sets[2..]) {
        set.set().iter().for_each(|vertex| priorities[vertex as usize] = clause.priority);
    }
    let (even, mut edges, mut builder) = (sets[0].set(), sets[1].set().iter().peekable(), GameBuilder::new());
    for (vertex, priority) in (0..).zip(priorities) {
        let successors =
            std::iter::from_fn(|| edges.next_if(|edge| edge / size == vertex)).map(|edge| (edge % size) as u32);
        builder.add_vertex(if even.contains(vertex) { Player::Even } else { Player::Odd }, priority, successors);
        budget.spend(4)?;
    }
    Ok(Cow::Owned(builder.build()))
}

fn max_parity<'g>(model: &ModelItem, game: Cow<'g, ParityGame>) -> Cow<'g, ParityGame> {
    if model.min_parity { Cow::Owned(game.into_owned().into_max_parity_from_min()) } else { game }
}

/// Solves a game vertex by vertex, on the arena that `settings` ask for.
pub(super) fn listed_region(listing: &Listing, item: ItemId, query: &Query, settings: &Settings) -> Evaluated<Answer> {
    let (model, budget, mut stats) = (listing.store.program.model(item), listing.budget, Stats::default());
    let (size, turn_based) =
        (listed_size(&model.vertex)?, || list_game(listing, item).map(|game| max_parity(model, game)));
    let won = match (query, listing.game(item)?.and_then(Model::as_concurrent)) {
        (Query::Region(player, mode), Some(game)) => {
            concurrent::region(game, *player, *mode, settings, &mut stats, budget).map(Set::Dense)
        }
        (Query::Strategy(player), _) => game::solve(&*turn_based()?, settings, &mut stats, budget).map(|solution| {
            let own = (0..size as u32).filter(|&vertex| solution.winner(vertex) == *player);
            let moves = own.filter_map(|vertex| Some(u64::from(vertex) * size + u64::from(solution.strategy(vertex)?)));
            Set::new(moves.collect(), size * size)
        }),
        _ => game::winners(&*turn_based()?, settings, &mut stats, budget).map(Set::Dense),
    };
    let arena = match settings.backend {
        Backend::Symbolic => Arena::Symbolic,
        _ if stats.evaluations > 0 => Arena::Oracle,
        _ => Arena::Explicit,
    };
    listing.work.borrow_mut().solved(arena, size as usize, stats);
    Ok(Answer::Listed(won?.into()))
}
