//! Evaluates the core on listed values.

use super::accumulator::Accumulator;
use super::failure::{Evaluated, Failure};
use super::guard::Plan;
use super::held::Held;
use super::results::{Results, Work};
use super::scope::{Memo, Scope};
use super::set::{Set, too_many_elements};
use super::symbolic::Workspace;
use super::value::{Value, part_count, size_of, universe};
use super::walk::Walk;
use crate::budget::{Budget, Stop};
use crate::check::core::{
    Arithmetic, Comparison, Fold, ItemId, Lean, LocalId, Member, NodeId, Op, Pattern, Program, deeper,
};
use crate::check::{MAX_INTEGER_BITS, Type};
use crate::engine::Settings;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

pub(crate) struct Interpreter<'a> {
    pub(super) program: &'a Program,
    pub(super) results: &'a Results,
    pub(super) settings: &'a Settings,
    pub budget: &'a Budget,
    pub(super) scope: Scope<Value>,
    /// Values for the free locals of the nodes that `held` is asked for.
    pub(super) given: Vec<(LocalId, Held)>,
    pub(super) workspace: Option<Rc<Workspace>>,
    pub(super) plans: FxHashMap<NodeId, Rc<Plan>>,
    /// For each graph, the places of the transitions with each label.
    pub(super) transitions_by_label: FxHashMap<ItemId, Vec<Vec<u32>>>,
    /// What the item being evaluated has cost so far.
    pub(super) work: Work,
    /// All that was spent: a measure of effort that does not depend on the machine.
    pub(super) steps: u64,
    memo: Memo<Value>,
}

impl<'a> Interpreter<'a> {
    pub fn new(program: &'a Program, results: &'a Results, settings: &'a Settings, budget: &'a Budget) -> Self {
        let (scope, memo) = (Scope::new(program), Memo::new());
        Interpreter {
            program,
            results,
            settings,
            budget,
            scope,
            given: Vec::new(),
            workspace: None,
            plans: Default::default(),
            transitions_by_label: Default::default(),
            work: Work::default(),
            steps: 0,
            memo,
        }
    }

    #[inline]
    pub(super) fn spend(&mut self, steps: u64) -> Result<(), Stop> {
        self.steps = self.steps.saturating_add(steps);
        self.budget.spend(steps)
    }

    pub(super) fn truth(&mut self, id: NodeId) -> Evaluated<bool> {
        Ok(self.value(id)?.is_true())
    }

    pub(super) fn set(&mut self, id: NodeId) -> Evaluated<Arc<Set>> {
        let set = self.value(id)?.set().clone();
        self.spend(set.weight())?;
        Ok(set)
    }

    /// The value of a node whose locals all have values.
    pub(super) fn value(&mut self, id: NodeId) -> Evaluated<Value> {
        let node = &self.program[id];
        match &node.op {
            Op::Local(local) => return self.scope.get(*local).cloned().ok_or_else(|| Failure::Skipped.into()),
            Op::Bool(truth) => return Ok((*truth).into()),
            Op::Element(position) => return Ok(Value::Scalar((*position).into())),
            Op::Int(number) => return Ok(i64::try_from(number).map_or_else(|_| number.clone().into(), Value::Scalar)),
            _ => self.spend(2)?,
        }
        if !self.results.remembered.contains(id.index()) {
            return deeper(|| self.compute(id));
        }
        if let Some(value) = self.memo.get(id, node, &self.scope) {
            return Ok(value.clone());
        }
        let value = deeper(|| self.compute(id))?;
        self.memo.insert(id, value.clone(), &self.scope);
        Ok(value)
    }

    fn compute(&mut self, id: NodeId) -> Evaluated<Value> {
        let program = self.program;
        let ty = &program[id].ty;
        Ok(match &program[id].op {
            Op::Local(_) | Op::Bool(_) | Op::Element(_) | Op::Int(_) => self.value(id)?,
            Op::Error => return Err(Failure::Skipped.into()),
            Op::Top => Value::unit(Lean::Meet, ty, self.budget)?,
            Op::Bot => Value::unit(Lean::Join, ty, self.budget)?,
            Op::Constant(item) => self.item_value(*item, 0)?.listed(ty, self.budget)?,
            Op::Solution(item, equation) => self.item_value(*item, *equation)?.listed(ty, self.budget)?,
            Op::Query(item, query) => self.query(*item, query)?.listed(ty, self.budget)?,
            Op::Priority(item, priority) => {
                let priority = self.value(*priority)?.number();
                self.vertices_of_priority(*item, priority.try_into().ok())?.into()
            }
            Op::Call(function, arguments) => self.call(*function, arguments)?,
            Op::Tuple(components) => {
                Value::Parts(components.iter().map(|&part| self.value(part)).collect::<Evaluated<_>>()?)
            }
            Op::Field(tuple, position) => self.value(*tuple)?.parts()[*position].clone(),
            Op::Set(members) => self.set_literal(id, members)?.into(),
            Op::Comprehension(locals, condition) => {
                let (universe, mut elements) = (universe(ty)?, Vec::new());
                let mut walk = Walk::new(self, id)?;
                while walk.advance(self)? {
                    if self.truth(*condition)? {
                        elements.push(self.bound_index(locals));
                    }
                }
                Set::new(elements, universe).into()
            }
            Op::Lambda(_, body) => {
                let mut values = Vec::with_capacity(part_count(ty, self.budget)?);
                let mut walk = Walk::new(self, id)?;
                while walk.advance(self)? {
                    values.push(self.value(*body)?);
                }
                Value::Parts(values.into())
            }
            Op::Apply(map, key) => {
                let (values, key) = (self.value(*map)?, self.key(*map, *key)?);
                values.parts()[key].clone()
            }
            Op::Combine(lean, operands) => self.combine(*lean, operands, ty)?,
            Op::Fold(fold) => self.fold(id, fold)?,
            Op::Not(operand, _) if matches!(ty, Type::Bool) => (!self.truth(*operand)?).into(),
            Op::Not(operand, _) => self.set(*operand)?.complement(universe(ty)?, self.budget)?.into(),
            Op::Compare(comparison, left, right) => {
                let (a, b, ty) = (self.value(*left)?, self.value(*right)?, &program[*left].ty);
                self.spend(a.weight())?;
                Value::from(match comparison {
                    Comparison::Equal => a == b,
                    Comparison::AtMost => a.is_below(&b, ty),
                    Comparison::Below => a != b && a.is_below(&b, ty),
                })
            }
            Op::In(element, set) => {
                let index = self.member_index(*element, *set)?;
                let set = self.value(*set)?;
                index.is_some_and(|index| set.set().contains(index)).into()
            }
            Op::Arithmetic(first, rest) => {
                let mut result = self.value(*first)?;
                for &(op, operand) in rest {
                    let right = self.value(operand)?;
                    result = self.arithmetic(op, &result, &right, operand)?;
                }
                result
            }
            Op::Fit(operand) => match self.value(*operand)? {
                value if value.fits(ty) => value,
                value => return Err(Failure::OutOfRange(id, value).into()),
            },
            Op::Clamp(operand) => {
                let number = self.value(*operand)?.saturated();
                Value::Scalar(if let Type::Range(range) = ty { number.clamp(range.low, range.high) } else { number })
            }
            Op::Count(set) => BigInt::from(self.set(*set)?.len()).into(),
            Op::Converse(relation) => {
                let turn = converse_index(ty)?;
                Set::new(self.set(*relation)?.iter().map(turn).collect(), universe(ty)?).into()
            }
            Op::Modal { lean, relation, operand } => self.modal(*lean, *relation, *operand, ty)?.into(),
            Op::Force { owned, edges, target } => {
                let owned = self.set(*owned)?;
                let (mut chosen, mut forced) =
                    (self.modal(Lean::Join, *edges, *target, ty)?, self.modal(Lean::Meet, *edges, *target, ty)?);
                chosen.keep(&owned);
                forced.remove(&owned);
                forced.add(&chosen);
                forced.into()
            }
            Op::If(condition, then, otherwise) => {
                let branch = if self.truth(*condition)? { then } else { otherwise };
                self.value(*branch)?
            }
            Op::Match(subject, arms) => {
                let arm = self.matching_arm(*subject, arms)?;
                self.value(arm)?
            }
            &Op::Fixpoint(sign, variable, body) => self.solve_local(sign, variable, body)?,
        })
    }

    /// The number of the tuple that a binder's variables form.
    pub(super) fn bound_index(&self, locals: &[LocalId]) -> u64 {
        locals.iter().fold(0, |index, &local| {
            let ty = &self.program[local].ty;
            index * ty.size().unwrap_or(0) + self.scope.get(local).and_then(|value| value.index(ty)).unwrap_or(0)
        })
    }

    /// The number of `element` among those that `set` can hold.
    pub(super) fn member_index(&mut self, element: NodeId, set: NodeId) -> Evaluated<Option<u64>> {
        let ty = self.program[set].ty.element().unwrap_or(&Type::Error);
        size_of(ty)?;
        self.index(element, ty)
    }

    /// The place of `key` among the values of `map`.
    pub(super) fn key(&mut self, map: NodeId, key: NodeId) -> Evaluated<usize> {
        let Type::Map(ty) = &self.program[map].ty else { return Err(Failure::Skipped.into()) };
        Ok(self.index(key, &ty.key)?.ok_or(Failure::Skipped)? as usize)
    }

    /// Like `Value::index`, without building tuples.
    fn index(&mut self, id: NodeId, ty: &Type) -> Evaluated<Option<u64>> {
        let Op::Tuple(components) = &self.program[id].op else { return Ok(self.value(id)?.index(ty)) };
        let mut whole = Some(0);
        for (&component, ty) in components.iter().zip(ty.columns()) {
            let own = self.index(component, ty)?;
            whole = whole.zip(own).zip(ty.size()).map(|((whole, own), size)| whole * size + own);
        }
        Ok(whole)
    }

    pub(super) fn matching_arm(&mut self, subject: NodeId, arms: &[(Pattern, NodeId)]) -> Evaluated<NodeId> {
        let subject = self.value(subject)?;
        let position = arms.iter().position(|(pattern, _)| matches(pattern, &subject)).ok_or(Failure::Skipped)?;
        self.spend(position as u64)?;
        Ok(arms[position].1)
    }

    fn call(&mut self, function: ItemId, arguments: &[NodeId]) -> Evaluated<Value> {
        self.require_sound(function)?;
        let (parameters, body) = self.program.function(function);
        let values: Vec<Value> = arguments.iter().map(|&argument| self.value(argument)).collect::<Evaluated<_>>()?;
        parameters.iter().zip(values).for_each(|(&parameter, value)| self.scope.bind(parameter, value));
        self.value(body)
    }

    fn set_literal(&mut self, id: NodeId, members: &[Member]) -> Evaluated<Set> {
        if members.is_empty() {
            return Ok(Set::EMPTY);
        }
        let ty = &self.program[id].ty;
        let (universe, element) = (universe(ty)?, ty.element().unwrap_or(ty));
        let mut elements = Vec::with_capacity(members.len());
        for member in members {
            match *member {
                Member::One(one) => elements.extend(self.index(one, element)?),
                Member::Between(low, high) => {
                    let (low, high) = (self.value(low)?, self.value(high)?);
                    if low.is_below(&high, &Type::Int) {
                        let index = |end: Value| end.index(element).ok_or(Failure::OutOfRange(id, end));
                        let (low, high) = (index(low)?, index(high)?);
                        if high - low >= 1 << 32 {
                            return Err(too_many_elements().into());
                        }
                        self.budget.reserve((high - low) * 8)?;
                        self.spend(high - low)?;
                        elements.extend(low..=high);
                    }
                }
            }
        }
        Ok(Set::new(elements, universe))
    }

    fn combine(&mut self, lean: Lean, operands: &[NodeId], ty: &Type) -> Evaluated<Value> {
        if let Type::Bool = ty {
            let decisive = lean == Lean::Join;
            for &operand in operands {
                if self.truth(operand)? == decisive {
                    return Ok(decisive.into());
                }
            }
            return Ok((!decisive).into());
        }
        let mut result = Accumulator::new(lean, ty, Some(self.value(operands[0])?));
        for &operand in &operands[1..] {
            let weight = match (&mut result.value, &self.program[operand].op) {
                // A difference needs no complement, which might be far too large.
                (Some(Value::Set(set)), Op::Not(removed, _)) if lean == Lean::Meet => {
                    Arc::make_mut(set).remove(&*self.set(*removed)?);
                    set.weight()
                }
                _ => result.take_in(self.value(operand)?),
            };
            self.spend(weight)?;
        }
        result.finish().ok_or_else(|| Failure::Skipped.into())
    }

    fn fold(&mut self, id: NodeId, fold: &Fold) -> Evaluated<Value> {
        let ty = &self.program[id].ty;
        let mut result = Accumulator::new(fold.lean, ty, fold.start.map(|start| self.value(start)).transpose()?);
        let mut walk = Walk::new(self, id)?;
        while walk.advance(self)? {
            if !fold.filter.map_or(Ok(true), |filter| self.truth(filter))? {
                continue;
            }
            let next = self.value(fold.body)?;
            if matches!(ty, Type::Bool) && !self.program[id].fallible && next.is_true() == (fold.lean == Lean::Join) {
                return Ok(next);
            }
            self.spend(result.take_in(next))?;
        }
        result.finish().ok_or_else(|| Failure::EmptyFold(id).into())
    }

    pub(super) fn arithmetic(&mut self, op: Arithmetic, a: &Value, b: &Value, right: NodeId) -> Evaluated<Value> {
        if let (Value::Scalar(a), Value::Scalar(b)) = (a, b)
            && let Some(result) = op.apply_small(*a, *b)
        {
            return Ok(Value::Scalar(result));
        }
        let result = op.apply(&a.number(), &b.number()).ok_or(Failure::DivisionByZero(right))?;
        if result.bits() > MAX_INTEGER_BITS {
            return Err(Stop::too_large(
                format!("a number can have at most {MAX_INTEGER_BITS} bits"),
                "reduce it on the way, with `%` or `clamp`",
            )
            .into());
        }
        self.spend(result.bits())?;
        Ok(result.into())
    }

    fn modal(&mut self, lean: Lean, relation: NodeId, operand: NodeId, ty: &Type) -> Evaluated<Set> {
        let width = universe(&self.program[operand].ty)?;
        let (rows, targets) = (self.set(relation)?, self.set(operand)?);
        // A box fails where some successor is outside.
        let sought = lean == Lean::Join;
        let mut sources = Vec::new();
        for row in rows.iter() {
            self.spend(1)?;
            if sources.last() != Some(&(row / width)) && targets.contains(row % width) == sought {
                sources.push(row / width);
            }
        }
        let sources = Set::new(sources, universe(ty)?);
        Ok(if sought { sources } else { sources.complement(universe(ty)?, self.budget)? })
    }
}

/// Maps the number of a pair to that of its converse, which is in a set of type `turned`.
pub(super) fn converse_index(turned: &Type) -> Evaluated<impl Fn(u64) -> u64 + use<>> {
    let columns = turned.element().unwrap_or(turned).columns();
    let (seconds, firsts) = (size_of(&columns[0])?, size_of(&columns[1])?);
    Ok(move |pair| pair % seconds * firsts + pair / seconds)
}

pub(super) fn matches(pattern: &Pattern, value: &Value) -> bool {
    match pattern {
        Pattern::Any => true,
        Pattern::Between(low, high) => matches!(value, Value::Scalar(number) if (low..=high).contains(&number)),
        Pattern::Tuple(parts) => parts.iter().zip(value.parts()).all(|(part, value)| matches(part, value)),
        Pattern::Either(options) => options.iter().any(|option| matches(option, value)),
    }
}
