//! Whatever can be drawn, vertex by vertex: a graph, a game, or a relation that a system works on.

use super::limits::{Allowance, MAX_LISTED_EDGES, MAX_LISTED_VERTICES};
use crate::analysis::{Snapshot, render, trace};
use crate::budget::Budget;
use crate::concurrent::ConcurrentGame;
use crate::formats::NamedGame;
use crate::game::{Lts, ParityGame, Transition};
use crate::ir::{ItemId, ItemKind, Query, Type};
use crate::model::Model;
use crate::syntax::ast::Atom;
use crate::value::{Answer, Evaluated, Failure, Value};
use fixedbitset::FixedBitSet;
use num_bigint::BigUint;
use std::borrow::Cow;

pub(super) struct Subject<'a> {
    pub item: ItemId,
    pub name: &'a str,
    pub vertex: &'a Type,
    pub len: usize,
    pub initial: Option<u32>,
    pub loaded: Option<&'a NamedGame>,
    pub structure: Structure<'a>,
}

pub(super) enum Structure<'a> {
    Graph(Cow<'a, Lts>),
    /// With its priorities as declared.
    Game {
        game: Cow<'a, ParityGame>,
        min_parity: bool,
    },
    Concurrent {
        game: &'a ConcurrentGame,
        model: &'a dyn Model,
        min_parity: bool,
        moves: &'a [Type; 2],
    },
}

/// Every model, and every constant relation on a domain that a system has sets of and no model draws.
pub(super) fn candidates(snapshot: &Snapshot) -> Vec<ItemId> {
    let program = snapshot.program();
    let (mut drawn, mut wanted) = (Vec::<&Type>::new(), Vec::<&Type>::new());
    for item in snapshot.used_items().map(|item| &program[item]) {
        let (list, types) = match &item.kind {
            ItemKind::Model(model) => (&mut drawn, vec![&model.vertex]),
            ItemKind::System(system) => {
                (&mut wanted, system.equations.iter().filter_map(|e| program[e.variable].ty.element()).collect())
            }
            _ => continue,
        };
        for ty in types {
            if list.len() < 256 && !list.iter().any(|known| known.same(ty)) {
                list.push(ty);
            }
        }
    }
    wanted.retain(|ty| !drawn.iter().any(|known| known.same(ty)));
    let is_subject = |&item: &ItemId| match &program[item].kind {
        ItemKind::Model(_) => true,
        ItemKind::Constant(body) => related(&program[*body].ty).is_some_and(|ty| wanted.iter().any(|w| w.same(ty))),
        _ => false,
    };
    snapshot.used_items().filter(is_subject).collect()
}

/// The `D` of `set (D, D)`.
fn related(ty: &Type) -> Option<&Type> {
    match ty.element()?.columns() {
        [from, to] if from.same(to) => Some(from),
        _ => None,
    }
}

impl<'a> Subject<'a> {
    /// One of the `candidates`, or why it cannot be drawn.
    pub fn of(snapshot: &'a Snapshot, item: ItemId, allowance: &Allowance<'a>) -> Result<Self, String> {
        let program = snapshot.program();
        let explain = |failure: Box<Failure>| allowance.explain_failure(*failure);
        let (model, vertex) = match &program[item].kind {
            ItemKind::Model(model) => (Some(model), Some(&model.vertex)),
            ItemKind::Constant(body) => (None, related(&program[*body].ty)),
            _ => (None, None),
        };
        let vertex = vertex.filter(|_| snapshot.is_sound(item)).ok_or_else(|| explain(Failure::Upstream.into()))?;
        let mut solver = snapshot.solver(allowance.whole);
        let mut listed = None;
        if let Some(model) = model {
            if let Some(rules) = model.rules() {
                solver.item(item).map_err(explain)?;
                require_few_vertices(vertex)?;
                rules.space.census.get().map_or(Ok(()), |census| require_few_edges(&census.edges))?;
            }
            listed = solver.listed_model(item, &trace::label).map_err(explain)?;
        }
        let structure = match model {
            _ if let Some(lts) = listed.and_then(Model::as_graph) => Structure::Graph(Cow::Borrowed(lts)),
            Some(declared)
                if let Some((model, moves)) = listed.zip(declared.moves())
                    && let Some(game) = model.as_concurrent() =>
            {
                Structure::Concurrent { game, model, min_parity: declared.min_parity, moves }
            }
            Some(model) => {
                if listed.is_none() {
                    require_few_vertices(vertex)?;
                    require_few_edges(&solver.query(item, &Query::Edges).map_err(explain)?.count())?;
                }
                Structure::Game { game: solver.listed_game(item).map_err(explain)?, min_parity: model.min_parity }
            }
            None => {
                require_few_vertices(vertex)?;
                let pairs = &solver.item(item).map_err(explain)?[0];
                require_few_edges(&pairs.count())?;
                program[item].spaces.iter().try_for_each(|&model| solver.list_vertices(model)).map_err(explain)?;
                Structure::Graph(Cow::Owned(graph_of(pairs, vertex, allowance.whole).map_err(explain)?))
            }
        };
        Ok(Subject {
            item,
            name: program[item].name.as_deref().unwrap_or_default(),
            vertex,
            len: vertex.size().filter(|&size| size > 0).ok_or("it has no vertices")? as usize,
            initial: listed.map_or(Ok(None), |_| snapshot.initial_vertex(item, allowance.whole)).map_err(explain)?,
            loaded: listed.and_then(Model::as_loaded_game),
            structure,
        })
    }

    /// The initial vertex; failing that, the first that has edges out and none in, or the first with edges out.
    pub fn start(&self) -> u32 {
        self.initial.unwrap_or_else(|| {
            let (mut left, mut entered) = (FixedBitSet::with_capacity(self.len), FixedBitSet::with_capacity(self.len));
            self.for_each_edge(|from, to| {
                left.insert(from as usize);
                entered.insert(to as usize);
            });
            left.difference(&entered).next().or(left.minimum()).unwrap_or(0) as u32
        })
    }

    /// As it is written in source.
    pub fn name_of(&self, vertex: u32) -> String {
        render::literal(&Value::at(vertex.into(), self.vertex), self.vertex)
    }

    /// The vertex that is written `text` or `Model.text`. Spaces in a tuple, and quotes, may be left out.
    pub fn vertex_named(&self, text: &str, budget: &Budget) -> Option<u32> {
        let text = text.strip_prefix(self.name).and_then(|rest| rest.strip_prefix('.')).unwrap_or(text).trim();
        if let Type::Enum(names) = self.vertex {
            let number = text.parse().ok().and_then(|number| names.position(&Atom::Number(number)));
            let found = number.or_else(|| names.position(&Atom::Text(text.to_owned())));
            let quoted = text.strip_prefix('"').and_then(|text| text.strip_suffix('"'));
            let written = || names.listed().iter().position(|atom| atom.to_string() == text).map(|at| at as u32);
            return found.or_else(written).or_else(|| names.position(&Atom::Text(quoted?.to_owned())));
        }
        let wanted = text.replace(' ', "");
        let mut vertices = (0..self.len as u32).take_while(|_| budget.spend(16).is_ok());
        vertices.find(|&vertex| self.name_of(vertex).chars().filter(|&c| c != ' ').eq(wanted.chars()))
    }

    /// Every edge, perhaps more than once.
    pub fn for_each_edge(&self, mut visit: impl FnMut(u32, u32)) {
        match &self.structure {
            Structure::Graph(lts) => lts.transitions.iter().for_each(|edge| visit(edge.source, edge.target)),
            Structure::Game { game, .. } => {
                game.vertices().for_each(|from| game.successors(from).iter().for_each(|&to| visit(from, to)));
            }
            Structure::Concurrent { game, .. } => {
                for (state, from) in game.states.iter().zip(0..) {
                    state.cells.iter().flatten().for_each(|&to| visit(from, to));
                }
            }
        }
    }
}

fn require_few_vertices(vertex: &Type) -> Result<(), String> {
    let count = match vertex.exact_size().and_then(|size| u64::try_from(size).ok()) {
        Some(size) if size <= MAX_LISTED_VERTICES => return Ok(()),
        Some(size) => size.to_string(),
        None => "at least 2^64".to_owned(),
    };
    Err(format!("it has {count} vertices, and the explorer lists at most {MAX_LISTED_VERTICES} to draw from"))
}

fn require_few_edges(count: &BigUint) -> Result<(), String> {
    match count {
        count if *count <= MAX_LISTED_EDGES.into() => Ok(()),
        count => Err(format!("it has {count} edges, and the explorer lists at most {MAX_LISTED_EDGES} to draw from")),
    }
}

fn graph_of(pairs: &Answer, vertex: &Type, budget: &Budget) -> Evaluated<Lts> {
    let states = vertex.size().unwrap_or(0);
    let pairs = pairs.listed(&Type::set(Type::tuple(vec![vertex.clone(); 2])), budget)?;
    let edge = |pair| Transition { source: (pair / states) as u32, label: 0, target: (pair % states) as u32 };
    let transitions = pairs.set().iter().map(edge).collect();
    Ok(Lts { states: states as u32, initial: 0, labels: vec![String::new()], transitions })
}
