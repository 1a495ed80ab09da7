//! The listing route: every element is spelt out. It is also the interpreter's environment on the other route.

use super::games::{listed_region, read_off};
use super::store::{Store, Work};
use super::system::listing_settings;
use crate::budget::Budget;
use crate::engine::Backend;
use crate::eval::{Environment, Interpreter, Walk};
use crate::ir::{ItemId, LatticeOp, LocalId, NodeId, Query, RankedEquation, stages};
use crate::runtime::lock;
use crate::value::{
    Accumulator, Answer, Evaluated, Failure, Need, Question, Search, Set, Value, Wanted, catch_fault, listed_size,
};
use std::cell::RefCell;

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
            Question::Rows(search) => return rows(interpreter, search),
            Question::Stage(equations, _) => {
                self.solve_stage(interpreter, equations)?;
                return Ok(bound(interpreter, equations.iter().map(|equation| equation.variable)));
            }
            Question::Ranks(equations, _, found) => {
                let _ = found.set(self.ranks(interpreter, equations)?);
                return Ok(Vec::new());
            }
            Question::Path(item, goal, ty) => {
                return Ok(self.path(*item, goal, ty)?.into_iter().map(Answer::Listed).collect());
            }
            Question::System(item) if self.store.is_on_demand(*item) => {
                return self.solve_beside_families(interpreter, *item);
            }
            Question::System(item) => {
                let equations = &program.system(*item).equations;
                stages(program, equations).iter().try_for_each(|stage| self.solve_stage(interpreter, stage))?;
                return Ok(bound(interpreter, equations.iter().map(|equation| equation.variable)));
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

fn bound(interpreter: &Interpreter, locals: impl Iterator<Item = LocalId>) -> Vec<Answer> {
    locals.filter_map(|local| interpreter.scope.get(local)).map(|value| value.clone().into()).collect()
}

/// As for `Question::Rows`.
pub(super) fn rows(
    interpreter: &mut Interpreter,
    Search { binder, conditions, given, wanted }: &Search,
) -> Evaluated<Vec<Answer>> {
    let (program, is_given) = (interpreter.program, |local: &LocalId| given.iter().any(|(own, _)| own == local));
    let locals = program[*binder].op.bound();
    // No guard may read what is left of an earlier question.
    program[*binder].free.iter().filter(|local| !is_given(local)).for_each(|&local| interpreter.scope.open(local));
    if let (&[local], Wanted::Column(_)) = (locals, wanted)
        && let Some(found) = interpreter.environment.select(interpreter, local, conditions)?
    {
        return Ok(vec![Answer::Listed(found.into())]);
    }
    let ranging: Vec<LocalId> = locals.iter().copied().filter(|local| !is_given(local)).collect();
    let mut walk =
        if ranging.len() == locals.len() { Walk::new(interpreter, *binder)? } else { Walk::unguarded(&ranging) };
    let (mut rows, mut column) = (Vec::new(), Vec::new());
    'rows: while !matches!(wanted, Wanted::First(count) if rows.len() == *count) && walk.advance(interpreter)? {
        for &(condition, truth) in conditions {
            if catch_fault(interpreter.truth(condition))? != Ok(truth) {
                continue 'rows;
            }
        }
        match (wanted, bound(interpreter, locals.iter().copied())) {
            (Wanted::Column(local), _) => column.push(interpreter.bound_index(&[*local])),
            (_, mut values) => rows.push(if values.len() == 1 { values.remove(0) } else { Answer::of_parts(values) }),
        }
    }
    let Wanted::Column(local) = wanted else { return Ok(rows) };
    Ok(vec![Answer::Listed(Set::new(column, listed_size(&program[*local].ty)?).into())])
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
