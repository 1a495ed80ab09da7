//! Computes each item and each query once, when it is first needed.

use super::estimate::Estimates;
use super::family::on_demand;
use super::listing::Listing;
use super::plan::Plan;
use super::store::{Arena, Store, Work};
use super::symbolic::Workspace;
use crate::budget::Budget;
use crate::eval::{Interpreter, Plans, Scope};
use crate::ir::{ItemId, ItemKind, LocalId, NodeId, Program};
use crate::runtime::deeper;
use crate::solve::listing::rows;
use crate::value::{Answer, Evaluated, Failure, Need, Question, Search, if_possible};
use std::sync::{Arc, Mutex};
use std::time::Instant;

pub(crate) struct Solver<'a> {
    pub store: &'a Arc<Store>,
    pub program: &'a Program,
    pub budget: &'a Budget,
    pub(super) estimates: Estimates,
    pub(super) workspace: Arc<Mutex<Workspace>>,
    scope: Scope,
    /// Kept from one call of `directly` for the next, since a guard may have sorted a relation.
    plans: Plans,
}

impl<'a> Solver<'a> {
    pub fn new(store: &'a Arc<Store>, budget: &'a Budget) -> Self {
        Solver {
            store,
            program: &store.program,
            budget,
            estimates: Default::default(),
            workspace: Default::default(),
            scope: Scope::default(),
            plans: Plans::default(),
        }
    }

    /// One that goes on with this one's BDD manager and variable orders.
    pub fn with_budget<'b>(&self, budget: &'b Budget) -> Solver<'b>
    where
        'a: 'b,
    {
        let mut solver = Solver { workspace: self.workspace.clone(), ..Solver::new(self.store, budget) };
        solver.estimates.is_warm = self.estimates.is_warm;
        solver
    }

    /// Evaluates an item. A failure is kept with the item, and is only passed on as such if it is fatal.
    pub fn item(&mut self, item: ItemId) -> Evaluated<&'a [Answer]> {
        if self.store.get(item).is_none() && !self.store.is_refused(item) {
            let _claim = self.store.claim((item, None), self.budget)?;
            match self.store.get(item).is_none().then(|| deeper(|| self.compute(item))) {
                Some(Err(failure)) if failure.is_fatal() => return Err(failure),
                Some(outcome) => drop(self.store.answers[item.index()].set(outcome)),
                None => {}
            }
        }
        self.store.answers(item)
    }

    fn compute(&mut self, item: ItemId) -> Evaluated<Vec<Answer>> {
        let roots = self.program[item].roots();
        if !self.program[item].explores.is_empty() {
            self.prepare(roots.clone())?;
            self.decide_after_exploring(item)?;
        }
        match &self.program[item].kind {
            ItemKind::Model(model) if let Some(rules) = model.rules() => self.explore(item, rules).map(|()| Vec::new()),
            ItemKind::Type => Ok(Vec::new()),
            ItemKind::Function { .. } => self.prepare(roots).map(|()| Vec::new()),
            ItemKind::Constant(_) | ItemKind::Assert(_) | ItemKind::Show(_) => {
                Ok(vec![self.value(item, roots[0], &[])?])
            }
            ItemKind::System(_) => {
                let solution = self.ask(item, Question::System(item))?;
                Ok(if self.store.is_on_demand(item) { on_demand(self.program, item, solution) } else { solution })
            }
            ItemKind::Model(_) => {
                let clauses =
                    roots.iter().map(|&clause| self.value(item, clause, &[])).collect::<Evaluated<Vec<_>>>()?;
                self.require_one_priority_each(item, &clauses).map(|()| clauses)
            }
        }
    }

    /// Evaluates the items that these expressions name, so that their sizes are known.
    pub(super) fn prepare(&mut self, roots: Vec<NodeId>) -> Evaluated<()> {
        let (spaces, activity) = (self.program.spaces(roots.clone()), self.budget.announced());
        self.program.mentioned(roots).chain(spaces).try_for_each(|needed| if_possible(self.item(needed)).map(drop))?;
        self.budget.announce(activity);
        Ok(())
    }

    /// The value of a node, with `given` for its locals. The work is charged to `item`.
    pub fn value(&mut self, item: ItemId, node: NodeId, given: &[(LocalId, Answer)]) -> Evaluated<Answer> {
        let given = given.iter().filter(|(local, _)| self.program[node].mentions(*local)).cloned().collect();
        self.ask_one(item, Question::Value(node, given))
    }

    /// The value of a node of `item` that mentions no locals but the item's own equations.
    pub fn subexpression(&mut self, item: ItemId, node: NodeId) -> Evaluated<Answer> {
        let program = self.program;
        if self.store.is_refused(item) {
            return Err(Failure::Upstream.into());
        }
        let solution = |&local: &LocalId| {
            Ok((local, self.item(item)?[program[item].equation_of(local).ok_or(Failure::Upstream)?].clone()))
        };
        let given = program[node].free.iter().map(solution).collect::<Evaluated<Vec<_>>>()?;
        self.value(item, node, &given)
    }

    pub fn ask_one(&mut self, item: ItemId, question: Question) -> Evaluated<Answer> {
        Ok(self.ask(item, question)?.swap_remove(0))
    }

    pub fn ask(&mut self, item: ItemId, question: Question) -> Evaluated<Vec<Answer>> {
        self.prepare(question.roots(self.program))?;
        // A model that could not be explored has no vertices to ask about.
        question.spaces(self.program).into_iter().try_for_each(|model| self.item(model).map(drop))?;
        self.retrying(|solver| {
            let (start, plan) = (Instant::now(), Plan::of(solver.store, item, &question, &mut solver.estimates));
            let (answers, work) = solver.race(item, &question, plan);
            solver.estimates.is_warm |= work.arenas.contains(&Arena::Symbolic);
            solver.store.charge(item, Work { time: start.elapsed(), ..work });
            answers
        })
    }

    /// Runs `attempt` again after each thing that it turns out to need.
    pub(super) fn retrying<T>(&mut self, mut attempt: impl FnMut(&mut Self) -> Evaluated<T>) -> Evaluated<T> {
        loop {
            match attempt(self).map_err(|failure| *failure) {
                Err(Failure::Needs(Need::Item(item))) => drop(if_possible(self.item(item))?),
                Err(Failure::Needs(Need::Query(item, query))) => drop(self.query(item, &query)?),
                outcome => return outcome.map_err(Box::new),
            }
        }
    }

    /// Runs `work` on listed values, with `given` for locals. The models that `item` needs are listed if they can be.
    pub fn listing<T>(
        &mut self,
        item: ItemId,
        given: &[(LocalId, Answer)],
        work: impl FnMut(&mut Interpreter) -> Evaluated<T>,
    ) -> Evaluated<T> {
        for &model in self.program[item].explores.iter().filter(|&&model| model != item) {
            if_possible(self.list_vertices(model))?;
        }
        self.directly(given, work)
    }

    /// The same without listing any model, and without the planner.
    pub fn directly<T>(
        &mut self,
        given: &[(LocalId, Answer)],
        mut work: impl FnMut(&mut Interpreter) -> Evaluated<T>,
    ) -> Evaluated<T> {
        let mut plans = std::mem::take(&mut self.plans);
        let mut planned = |interpreter: &mut Interpreter, _: &Listing| {
            std::mem::swap(&mut interpreter.plans, &mut plans);
            let outcome = work(interpreter);
            std::mem::swap(&mut interpreter.plans, &mut plans);
            outcome
        };
        let outcome = self.retrying(|solver| solver.interpret(solver.budget, given, &mut planned).0);
        self.plans = plans;
        outcome
    }

    /// As for `Question::Rows`, where that is known to be quick to list.
    pub fn rows_directly(&mut self, search: &Search) -> Evaluated<Vec<Answer>> {
        self.directly(&search.given, |interpreter| rows(interpreter, search))
    }

    /// Gives the vertices of a model by rules their numbers.
    pub fn list_vertices(&mut self, model: ItemId) -> Evaluated<()> {
        self.item(model)?;
        self.retrying(|solver| Listing::new(solver.store, solver.budget).list_vertices(model))
    }

    pub(super) fn interpret<T>(
        &mut self,
        budget: &Budget,
        given: &[(LocalId, Answer)],
        work: impl FnOnce(&mut Interpreter, &Listing) -> Evaluated<T>,
    ) -> (Evaluated<T>, Work) {
        let listing = Listing::new(self.store, budget);
        let mut interpreter = Interpreter::new(self.program, &listing, budget, std::mem::take(&mut self.scope));

        let bound = given.iter().try_for_each(|(local, answer)| {
            let mut spaces = Vec::new();
            self.program[*local]
                .ty
                .each_space(&mut |space| spaces.extend(answer.as_listed().is_none().then_some(space.item)));
            spaces.into_iter().try_for_each(|model| listing.list_vertices(model))?;
            interpreter.list(answer, &self.program[*local].ty).map(|value| interpreter.scope.bind(*local, value))
        });
        let outcome = bound.and_then(|()| work(&mut interpreter, &listing));
        self.scope = interpreter.scope;
        (outcome, listing.work.take())
    }

    /// Whether the item is a constant that is quick to list and needs nothing solved.
    pub fn is_cheap_constant(&mut self, item: ItemId) -> bool {
        matches!(self.program[item].kind, ItemKind::Constant(body) if self.program[item].explores.is_empty() && self.estimates.is_cheap(self.store, body))
    }
}
