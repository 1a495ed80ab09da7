//! The listing route: every element is spelt out. It is also the interpreter's environment on the other route.

use super::games::{listed_region, read_off};
use super::store::{Store, Work};
use super::system::listing_settings;
use crate::budget::Budget;
use crate::engine::Backend;
use crate::eval::{Environment, Interpreter, Walk};
use crate::ir::{ItemId, LatticeOp, LocalId, NodeId, Op, Query, RankedEquation, stages};
use crate::runtime::lock;
use crate::value::{Accumulator, Answer, Evaluated, Failure, Need, Question, Set, Value, catch_fault};
use std::cell::RefCell;
use std::sync::Arc;

pub(super) struct Listing<'a> {
    pub store: &'a Store,
    pub budget: &'a Budget,
    pub work: RefCell<Work>,
}

impl<'a> Listing<'a> {
    pub fn new(store: &'a Store, budget: &'a Budget) -> Self {
        Listing { store, budget, work: RefCell::default() }
    }

    /// The given locals are bound already.
    pub fn answer(&self, interpreter: &mut Interpreter, question: &Question) -> Evaluated<Vec<Answer>> {
        let program = &self.store.program;
        question.spaces(program).into_iter().try_for_each(|model| self.list_vertices(model))?;
        let value = match question {
            Question::Explore(item) => {
                return Ok(self.explore(program.rules(*item))?.into_iter().map(Answer::Listed).collect());
            }
            Question::Region(item, query) if !query.needs_solving() => return Ok(vec![self.query(*item, query)?]),
            Question::Value(node, _) => match interpreter.value(*node)? {
                family @ Value::Family(_) => family,
                value => interpreter.require_whole(value, &program[*node].ty)?,
            },
            Question::Witness(node, _) => witness(interpreter, *node)?,
            Question::System(item) if self.store.is_on_demand(*item) => {
                return self.solve_beside_families(interpreter, *item);
            }
            Question::System(item) => {
                let equations = &program.system(*item).equations;
                stages(program, equations).iter().try_for_each(|stage| self.solve_stage(interpreter, stage))?;
                return Ok(equations
                    .iter()
                    .filter_map(|equation| interpreter.scope.get(equation.variable))
                    .map(|value| value.clone().into())
                    .collect());
            }
            Question::Region(item, query) => {
                let is_listed = self.store.settings.backend != Backend::Symbolic;
                let settings =
                    if is_listed { self.store.settings.clone() } else { listing_settings(&self.store.settings) };
                return Ok(vec![listed_region(self, *item, query, &settings)?]);
            }
            Question::Sieve { keep, remove, ty } => {
                let union = |sets: &[Answer]| {
                    let mut all = Accumulator::new(LatticeOp::Join, ty);
                    sets.iter().try_for_each(|set| {
                        Evaluated::Ok(self.budget.spend(all.take_in(set.listed(ty, self.budget)?))?)
                    })?;
                    Evaluated::Ok(all.finish().unwrap_or(Set::EMPTY.into()))
                };
                let kept = keep.as_deref().map_or_else(|| Ok(Value::unit(LatticeOp::Meet, ty, self.budget)?), union)?;
                let mut kept = Set::clone(kept.set());
                kept.remove(union(remove)?.set());
                kept.into()
            }
        };
        Ok(vec![value.into()])
    }
}

fn witness(interpreter: &mut Interpreter, quantifier: NodeId) -> Evaluated<Value> {
    let Op::Fold(fold) = &interpreter.program[quantifier].op else { unreachable!("only a quantifier has a witness") };
    let mut walk = Walk::new(interpreter, quantifier)?;
    while walk.advance(interpreter)?
        && catch_fault(interpreter.instance_of(fold))? != Ok(fold.lattice_op == LatticeOp::Join)
    {}
    let values: Arc<[Value]> = fold.locals.iter().filter_map(|&local| interpreter.scope.get(local).cloned()).collect();
    Ok(if let [only] = &*values { only.clone() } else { Value::Parts(values) })
}

impl Environment for Listing<'_> {
    fn item(&self, item: ItemId, position: usize) -> Evaluated<Answer> {
        Ok(self.store.answers(item)?[position].clone())
    }

    fn enter(&self, function: ItemId) -> Evaluated<()> {
        if self.store.is_refused(function) { Err(Failure::Upstream.into()) } else { Ok(()) }
    }

    fn query(&self, model: ItemId, query: &Query) -> Evaluated<Answer> {
        if let Some(rules) = self
            .store
            .program
            .model(model)
            .rules()
            .filter(|_| !query.needs_solving() && self.store.query(model, query).is_none())
        {
            self.store.answers(model)?;
            let answer = Answer::Listed(self.ask_rules(rules, query)?);
            lock(&self.store.queries).insert((model, query.clone()), answer);
        }
        read_off(self.store, model, query, self.budget)?
            .ok_or_else(|| Failure::Needs(Need::Query(model, query.clone())).into())
    }

    fn fixpoint(&self, interpreter: &mut Interpreter, equation: RankedEquation) -> Evaluated<Value> {
        self.solve_stage(interpreter, &[equation])?;
        Ok(interpreter.scope.get(equation.variable).expect("solving binds the variable").clone())
    }

    fn select(
        &self,
        interpreter: &mut Interpreter,
        local: LocalId,
        condition: &[(NodeId, bool)],
    ) -> Evaluated<Option<Set>> {
        self.select_vertices(interpreter, local, condition)
    }

    fn instance(&self, (item, position): (ItemId, usize), key: &Value) -> Evaluated<Value> {
        self.solve_instance(item, position, key)
    }
}
