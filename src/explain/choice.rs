//! Which counterexample to take: one that the shortest run leads to.

use super::terms::{Meaning, TermId};
use super::{Explainer, Reason};
use crate::ir::{Comparison, Fold, Given, ItemId, ItemKind, NodeId, Op, Query, Type};
use crate::value::{Answer, Evaluated, Question, Set, Value, Wanted};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Choices {
    /// Otherwise the least one is taken.
    wants_nearest: bool,
    /// The member that was taken for a comparison, or the row for a quantifier.
    made: FxHashMap<TermId, Option<Value>>,
    surpluses: FxHashMap<TermId, [Option<Answer>; 2]>,
    /// The runs that were found on the way, by their last states.
    paths: FxHashMap<(ItemId, Value), Vec<Value>>,
}

impl Choices {
    pub fn new(wants_nearest: bool) -> Choices {
        Choices { wants_nearest, ..Choices::default() }
    }
}

impl Explainer<'_, '_> {
    /// The model with starts that has this element for a vertex.
    pub(super) fn model_of(&self, element: &Value, ty: &Type) -> Option<ItemId> {
        if let Type::Vertex(space) = ty {
            return Some(space.item);
        }
        // A bare state counts only if the claim has to do with the model, and if it is more than a number.
        let is_vertex = |item: &ItemId| match &self.program[*item].kind {
            ItemKind::Model(model) => match &model.given {
                Given::Listed(_) => model.vertex.same(ty),
                Given::Rules(rules) => {
                    let is_used = self.program[self.item].explores.contains(item);
                    is_used && ty.columns().len() > 1 && rules.space.state.same(ty) && rules.space.has(element)
                }
                Given::Sets(_) => false,
            },
            _ => false,
        };
        self.program.item_ids().rfind(is_vertex)
    }

    /// The model that has both parts of a pair for vertices.
    pub(super) fn model_of_pair(&self, pair: &Value, ty: &Type) -> Option<ItemId> {
        let [from, to] = ty.columns() else { return None };
        self.model_of(&pair.parts()[0], from)
            .filter(|&model| from.same(to) && self.program.model(model).vertex.same(from))
    }

    fn path_into(&mut self, model: ItemId, goal: Answer, element: &Type) -> Evaluated<Vec<Value>> {
        let states = self.solver.ask(model, Question::Path(model, goal, Type::set(element.clone())))?;
        let path: Vec<Value> = states.iter().filter_map(|state| state.as_listed().cloned()).collect();
        self.choices.paths.extend(path.last().map(|last| ((model, last.clone()), path.clone())));
        Ok(path)
    }

    /// A shortest run from a start to a vertex; none if it is not reachable.
    pub(super) fn path_to(&mut self, model: ItemId, state: &Value) -> Evaluated<Vec<Value>> {
        let vertex = &self.program.model(model).vertex;
        if let Some(known) = self.choices.paths.get(&(model, state.clone())) {
            return Ok(known.clone());
        } else if self.program.model(model).rules().is_some()
            && self.query(model, Query::Starts)?.contains(state, vertex)
        {
            return Ok(vec![state.clone()]);
        }
        let goal = match vertex.size().and_then(|size| Some((state.index(vertex)?, size))) {
            Some((index, size)) => Answer::Listed(Set::new(vec![index], size).into()),
            None => Answer::singleton(state, vertex),
        };
        self.path_into(model, goal, vertex)
    }

    /// The one of some `candidates` to take for a term, given the least of them and how to get the reasons for any.
    pub(super) fn nearest(
        &mut self,
        term: TermId,
        least: Value,
        ty: &Type,
        candidates: impl FnOnce(&mut Self) -> Evaluated<Answer>,
        reasons: impl FnOnce(&mut Self, &Value, &mut Vec<Reason>) -> Evaluated<()>,
    ) -> Evaluated<Value> {
        if let Some(Some(made)) = self.choices.made.get(&term) {
            return Ok(made.clone());
        } else if !self.choices.wants_nearest || self.here.is_some() {
            return Ok(least);
        }
        if let Some(model) = self.model_of_pair(&least, ty).filter(|_| !self.terms[term].is_deep) {
            let (edges, vertex) = (candidates(self)?, ty.part(0));
            let Some(from) = self.path_into(model, edges.clone(), ty)?.pop() else { return Ok(least) };
            let to = edges.image(&from, [vertex; 2]).members(vertex).next();
            return Ok(to.map_or(least, |to| Value::Parts([from, to].into())));
        }
        let (mut found, model) = (Vec::new(), self.model_of(&least, ty));
        if self.terms[term].is_deep {
            reasons(self, &least, &mut found)?;
        }
        let measure = self.measure(&found, &least, ty)?;
        if measure.is_none() && model.is_none() {
            return Ok(least);
        }
        let (mut candidates, mut nearest) = (candidates(self)?, None);
        if let Some(model) = model.filter(|_| measure.is_none_or(|(.., is_backward)| !is_backward)) {
            let mut path = self.path_into(model, candidates.clone(), ty)?;
            // Of several starts, the one with the shortest way onwards is best.
            if path.len() == 1 && measure.is_some() && matches!(ty, Type::Vertex(_)) {
                let set = Type::set(ty.clone());
                let others =
                    self.query(model, Query::Starts).and_then(|starts| self.minus(&candidates, &starts, &set))?;
                candidates = self.minus(&candidates, &others, &set)?;
            } else {
                nearest = path.pop();
            }
        }
        if let (None, Some((level, variable, _))) = (&nearest, measure) {
            nearest = self.lowest(level, variable, &candidates)?;
        }
        Ok(self.choices.made.entry(term).insert_entry(nearest).get().clone().unwrap_or(least))
    }

    /// A row that decides a static quantifier, if any does.
    pub(super) fn witness(&mut self, term: TermId, fold: &Fold) -> Evaluated<Option<Value>> {
        if let Some(made) = self.choices.made.get(&term) {
            return Ok(made.clone());
        }
        let (program, conditions) = (self.program, self.deciding(fold));
        let mut row = self.listed_rows(term, conditions.clone(), 1)?.pop();
        let widest = (0..fold.locals.len()).rev().max_by(|&a, &b| {
            let [a, b] = [a, b].map(|position| program[fold.locals[position]].ty.information());
            a.total_cmp(&b)
        });
        if let (Some(first), Some(position)) = (row.clone(), widest) {
            let (local, holds) = (fold.locals[position], fold.lattice_op == crate::ir::LatticeOp::Join);
            let least = if fold.locals.len() > 1 { first.parts()[position].clone() } else { first.clone() };
            let column = |explainer: &mut Self| {
                Ok(explainer.rows(term, conditions.clone(), &[], Wanted::Column(local))?.remove(0))
            };
            let reasons = |explainer: &mut Self, _: &Value, found: &mut Vec<Reason>| {
                explainer.instance(term, fold, &first, &[], holds, found).map(drop)
            };
            let nearest = self.nearest(term, least.clone(), &program[local].ty, column, reasons)?;
            if fold.locals.len() == 1 {
                row = Some(nearest);
            } else if nearest != least {
                let rows = self.rows(term, conditions, &[(local, Meaning::Value(nearest))], Wanted::First(1))?;
                row = rows.first().and_then(|row| row.as_listed().cloned());
            }
        }
        Ok(self.choices.made.entry(term).insert_entry(row).get().clone())
    }

    /// The sides, if the term says that two sets are equal or that one includes the other.
    pub(super) fn compared_sets(&self, term: TermId) -> Option<[NodeId; 2]> {
        match *self.op(term) {
            Op::Compare(Comparison::Equal | Comparison::AtMost, a, b) if self.terms[term].is_deep => {
                self.program[a].ty.element().map(|_| [a, b])
            }
            _ => None,
        }
    }

    /// For each of two sets that a term compares, what it has that the other lacks. For `<=`, only the first counts.
    pub(super) fn surplus(&mut self, term: TermId, sides: [NodeId; 2]) -> Evaluated<[Option<Answer>; 2]> {
        if let Some(known) = self.choices.surpluses.get(&term) {
            return Ok(known.clone());
        }
        let ([a, b], ty) = (sides.map(|side| self.child(term, side)), &self.program[sides[0]].ty);
        let (a, b, is_inclusion) =
            (self.answer(a)?, self.answer(b)?, matches!(self.op(term), Op::Compare(Comparison::AtMost, ..)));
        let mut only = |a: &Answer, b: &Answer| {
            let surplus =
                if a.count().bits() == 0 || b.count().bits() == 0 { a.clone() } else { self.minus(a, b, ty)? };
            Evaluated::Ok(Some(surplus).filter(|surplus| surplus.count().bits() > 0))
        };
        let both = [only(&a, &b)?, if is_inclusion { None } else { only(&b, &a)? }];
        Ok(self.choices.surpluses.entry(term).or_insert(both).clone())
    }
}
