//! What can be said of a model without a picture: its counts, and a walk from vertex to vertex that lists nothing else.

use super::data::{Station, Way};
use super::limits::{Allowance, cut_to};
use super::traces::{MAX_CHARS, places, vertex_name};
use crate::analysis::{Context, Snapshot, trace};
use crate::budget::Budget;
use crate::concurrent;
use crate::game::Player;
use crate::ir::{ItemId, LatticeOp, ModelItem, Query, Role, Type};
use crate::solve::Solver;
use crate::value::{Evaluated, Failure, Label, Value};

const MAX_WAYS: usize = 100;

/// Its sizes and those of its regions, each with what it counts, as far as they are known or quick to find.
pub(super) fn counts(snapshot: &Snapshot, item: ItemId, allowance: &Allowance) -> Vec<[String; 2]> {
    let model = snapshot.program().model(item);
    let census = model.rules().and_then(|rules| rules.space.census.get());
    let count = |query: &Query| {
        allowance.extra(|budget| snapshot.solver(budget).query(item, query).ok().map(|set| set.count()))
    };
    let vertices = census.map(|census| census.states.clone()).or_else(|| model.vertex.exact_size());
    let edges = census.map(|census| census.edges.clone()).or_else(|| model.sets().and_then(|_| count(&Query::Edges)));
    let sizes = [("vertices", vertices), ("edges", edges)]
        .into_iter()
        .filter_map(|(noun, size)| Some((noun.to_owned(), size?)));
    let regions = snapshot.regions(item).into_iter().map_while(|(name, query)| Some((name, count(&query)?)));
    sizes.chain(regions).map(|(what, count)| [what, cut_to(&count.to_string(), MAX_CHARS)]).collect()
}

/// Of a model by rules or by sets.
pub(super) struct Walker<'a> {
    snapshot: &'a Snapshot,
    item: ItemId,
    model: &'a ModelItem,
    solver: Solver<'a>,
}

impl<'a> Walker<'a> {
    pub fn new(snapshot: &'a Snapshot, item: ItemId, budget: &'a Budget) -> Self {
        Walker { snapshot, item, model: snapshot.program().model(item), solver: snapshot.solver(budget) }
    }

    /// The first start. A game by sets has none, and gets a vertex that has a move: its first, its last, or any.
    pub fn start(&mut self) -> Evaluated<Value> {
        let (vertex, budget) = (&self.model.vertex, self.solver.budget);
        if let Some(rules) = self.model.rules() {
            let first = self.solver.firings(rules, None, |role| role == Role::Start, 1)?.pop();
            return Ok(first.and_then(|(_, start)| start).ok_or(Failure::NoStart)?);
        }
        let extremes = [Value::unit(LatticeOp::Join, vertex, budget)?, Value::unit(LatticeOp::Meet, vertex, budget)?];
        for extreme in &extremes {
            if extreme.fits(vertex) && !self.ways(extreme)?.is_empty() {
                return Ok(extreme.clone());
            }
        }
        let edge = self.solver.query(self.item, &Query::Edges)?.members(&Type::tuple(vec![vertex.clone(); 2])).next();
        Ok(edge.map_or_else(|| extremes[0].clone(), |edge| edge.parts()[0].clone()))
    }

    /// The vertex that an expression stands for at the end of the file, or what is wrong with that.
    pub fn vertex_written(&self, text: &str, context: &Context) -> Result<Value, String> {
        let (name, budget) =
            (self.snapshot.program()[self.item].name.as_deref().unwrap_or_default(), self.solver.budget);
        let checked = Snapshot::check_expression(
            self.snapshot.text(),
            &format!("(let v: {name} = {text}\n; v)"),
            context,
            budget,
        );
        let item = checked.own_items().next_back().ok_or("solving was stopped")?;
        let solved = checked.solve_only(item, budget);
        let error = || {
            solved
                .errors()
                .next_back()
                .map_or("solving was stopped".into(), |error| format!("that is no vertex: {}", error.message))
        };
        let value = solved.values(item).first().and_then(|(answer, ty)| answer.listed(ty, budget).ok());
        value.filter(|value| value.gap().is_none()).ok_or_else(error)
    }

    /// `None` if one of the choices is not among the ways on.
    pub fn station(&mut self, mut here: Value, choices: &[usize]) -> Evaluated<Option<Station>> {
        for &choice in choices {
            let Some((_, next)) = self.ways(&here)?.into_iter().nth(choice) else { return Ok(None) };
            here = next;
        }
        let (ty, ways) = (&self.model.vertex, self.ways(&here)?);
        let way = |(label, next): &(Option<Label>, Value)| Way {
            label: label.as_ref().map(|label| cut_to(&trace::label(label), MAX_CHARS)),
            changes: cut_to(&trace::changes(&here, next, ty), MAX_CHARS),
            winner: self.standing(next).map(|(player, _)| player as usize),
        };
        let (has_more_ways, ways) = (ways.len() > MAX_WAYS, ways.iter().take(MAX_WAYS).map(way).collect());
        let name = vertex_name(&here, ty);
        Ok(Some(Station { name, places: places(&here, ty), facts: self.facts(&here)?, ways, has_more_ways }))
    }

    /// One more than are shown, if there are that many.
    fn ways(&mut self, from: &Value) -> Evaluated<Vec<(Option<Label>, Value)>> {
        let vertex = &self.model.vertex;
        let Some(rules) = self.model.rules() else {
            let successors = self.solver.query(self.item, &Query::Edges)?.image(from, [vertex; 2]);
            return Ok(successors.members(vertex).take(MAX_WAYS + 1).map(|to| (None, to)).collect());
        };
        let steps = self.solver.firings(rules, Some(from), |role| matches!(role, Role::Step(_)), MAX_WAYS + 1)?;
        Ok(steps.into_iter().filter_map(|(label, to)| Some((label, to?))).collect())
    }

    /// Who wins there and how, if that has been worked out.
    fn standing(&self, vertex: &Value) -> Option<(Player, String)> {
        let has_it = |query: &Query| Some(self.snapshot.known(self.item, query)?.contains(vertex, &self.model.vertex));
        for (_, query) in self.snapshot.regions(self.item) {
            match (has_it(&query)?, query) {
                (true, Query::Win(player)) => return Some((player, format!("{player} wins"))),
                (true, Query::Region(player, mode)) => {
                    return Some((player, format!("{player}: {}", concurrent::standing(Some(mode)).0)));
                }
                _ => {}
            }
        }
        None
    }

    fn facts(&mut self, vertex: &Value) -> Evaluated<Vec<String>> {
        let (is_evens, priority) = match self.model.rules() {
            _ if self.model.is_graph() => return Ok(Vec::new()),
            Some(rules) => {
                let mut fired = |wanted| {
                    self.solver.firings(rules, Some(vertex), |role| role == wanted, 1).map(|mut all| all.pop())
                };
                (
                    fired(Role::Even)?.is_some(),
                    fired(Role::Priority)?.and_then(|(_, value)| value).map(|value| value.saturated() as u64),
                )
            }
            None => {
                let mut has_it =
                    |query| Evaluated::Ok(self.solver.query(self.item, &query)?.contains(vertex, &self.model.vertex));
                let mut priority = None;
                for declared in self.model.priorities().into_iter().filter(|&declared| declared > 0) {
                    priority = has_it(Query::Priority(declared))?.then_some(declared).or(priority);
                }
                (has_it(Query::Owned(Player::Even))?, priority)
            }
        };
        let owner =
            self.model.is_turn_based().then(|| format!("{} moves", if is_evens { Player::Even } else { Player::Odd }));
        let facts = owner.into_iter().chain([format!("priority {}", priority.unwrap_or(0))]);
        Ok(facts.chain(self.standing(vertex).map(|(_, words)| words)).collect())
    }
}
