//! The walk over the core.

use super::fixpoint::Frame;
use super::term::Term;
use super::{Algebra, Modal, Sources};
use crate::eval::{Interpreter, Memo};
use crate::ir::{
    Arithmetic, Comparison, ItemId, LatticeOp, Let, LocalId, Member, NodeId, Op, Program, Query, RankedEquation, Type,
};
use crate::runtime::deeper;
use crate::value::{Answer, Evaluated, Fault, LeafOrder, Set, Value, catch_fault};
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

pub(super) struct Lowering<'i, 'a, A: Algebra> {
    /// Its scope has the locals that are known.
    pub interpreter: &'i mut Interpreter<'a>,
    pub program: &'a Program,
    pub algebra: A,
    /// The system that is being lowered.
    pub frame: Frame<A>,
    /// Whether any fault has been met. Until then, no term has to be searched for one.
    pub has_faults: bool,
    open: FxHashMap<LocalId, (Term<A>, Dependence)>,
    memo: Memo<Term<A>>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Dependence {
    pub dynamic: bool,
    pub parametric: bool,
}

impl<'i, 'a, A: Algebra> Lowering<'i, 'a, A> {
    pub fn new(interpreter: &'i mut Interpreter<'a>, algebra: A) -> Self {
        let (program, frame) = (interpreter.program, Frame::new(None));
        Lowering {
            interpreter,
            program,
            algebra,
            frame,
            has_faults: false,
            open: Default::default(),
            memo: Memo::new(),
        }
    }

    pub fn bind(&mut self, local: LocalId, term: Term<A>, dependence: Dependence) {
        let scope = &mut self.interpreter.scope;
        let is_same = |(old, how): &(Term<A>, Dependence)| old.is_identical(&term) && *how == dependence;
        match &term {
            // What is dynamic stays so even if it is known, or it would depend on the algebra which faults are.
            Term::Known(value) if !dependence.dynamic => scope.bind(local, value.clone()),
            _ if scope.get(local).is_none() && self.open.get(&local).is_some_and(is_same) => {}
            _ => {
                scope.open(local);
                self.open.insert(local, (term, dependence));
            }
        }
    }

    pub fn dependence(&self, id: NodeId) -> Dependence {
        self.open_locals(id).fold(Dependence::default(), |all, (_, how)| Dependence {
            dynamic: all.dynamic || how.dynamic,
            parametric: all.parametric || how.parametric,
        })
    }

    pub fn is_dynamic(&self, id: NodeId) -> bool {
        self.open_locals(id).any(|(_, how)| how.dynamic)
    }

    pub fn is_table(&self, local: LocalId) -> bool {
        self.open.get(&local).is_some_and(|(term, _)| term.is_table())
    }

    pub fn open_locals(&self, id: NodeId) -> impl Iterator<Item = &(Term<A>, Dependence)> {
        let open = self.program[id].free.iter().filter(|&&local| self.interpreter.scope.get(local).is_none());
        open.filter_map(|local| self.open.get(local))
    }

    pub fn local(&mut self, local: LocalId) -> Evaluated<Term<A>> {
        match self.interpreter.scope.get(local) {
            Some(value) => self.known(value.clone(), &self.program[local].ty),
            None => Ok(self.open[&local].0.clone()),
        }
    }

    /// The term of an operand. While a system is lowered, its faults give way to stand-ins.
    #[inline]
    pub fn term(&mut self, id: NodeId) -> Evaluated<Term<A>> {
        let term = self.exact(id)?;
        if self.has_faults { self.stand_in(id, term, &self.program[id].ty) } else { Ok(term) }
    }

    pub fn exact(&mut self, id: NodeId) -> Evaluated<Term<A>> {
        let node = &self.program[id];
        if A::delegates(self, id) {
            return self.interpreter.deferred(id).and_then(|value| self.known(value, &node.ty));
        } else if let Op::Local(local) = node.op {
            return self.local(local);
        } else if let Some(term) = node.reused.then(|| self.memo.get(id, node, &self.interpreter.scope)).flatten() {
            return Ok(term.clone());
        }
        self.interpreter.spend(4)?;
        let (guards, dropped) = (self.frame.guards.len(), self.frame.dropped);
        let term = if self.is_dynamic(id) {
            self.below(id, |lowering| A::build(lowering, id))?
        } else {
            let bias = self.frame.bias.take();
            let term = deeper(|| A::build(self, id));
            self.frame.bias = bias;
            term?
        };
        self.frame.guards.truncate(guards);
        if node.reused && self.frame.dropped == dropped {
            self.memo.insert(id, term.clone(), &self.interpreter.scope);
        }
        Ok(term)
    }

    /// Runs `work` on the operands of a dynamic node.
    pub fn below<T>(&mut self, id: NodeId, work: impl FnOnce(&mut Self) -> T) -> T {
        self.frame.path.push(id);
        let result = deeper(|| work(self));
        self.frame.path.pop();
        result
    }

    /// An operation that is a fault wherever any part of an operand is.
    fn strictly<const N: usize>(
        &mut self,
        operands: [NodeId; N],
        operation: impl FnOnce(&mut Self, [Term<A>; N]) -> Evaluated<Term<A>>,
    ) -> Evaluated<Term<A>> {
        let (mut terms, mut faults) = (std::array::from_fn(|_| Term::truth(false)), Vec::new());
        for (term, operand) in terms.iter_mut().zip(operands) {
            *term = self.term(operand).and_then(|term| self.strip(term, &self.program[operand].ty, &mut faults))?;
        }
        Ok(operation(self, terms)?.with_faults(faults))
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn build(&mut self, id: NodeId) -> Evaluated<Term<A>> {
        let (program, environment) = (self.program, self.interpreter.environment);
        let ty = &program[id].ty;
        let type_of = |node: &NodeId| &program[*node].ty;
        match &program[id].op {
            Op::Bool(_) | Op::Int(_) | Op::Element(_) | Op::Error => self.interpreter.value(id).map(Term::Known),
            Op::Top => self.unit(LatticeOp::Meet, ty),
            Op::Bot => self.unit(LatticeOp::Join, ty),
            Op::Local(local) => self.local(*local),
            Op::Constant(item) => self.import(environment.item(*item, 0), ty),
            Op::Solution(item, equation) => self.import(environment.item(*item, *equation), ty),
            Op::Query(item, query) => self.query(*item, query, ty),
            Op::Priority(item, number) => {
                self.strictly([*number], |lowering, [number]| lowering.priority(*item, &number, ty))
            }
            Op::Call(function, arguments) => self.enter(*function, arguments).and_then(|body| self.term(body)),
            Op::Let(binding) => self.enter_let(binding).and_then(|body| self.term(body)),
            Op::Tuple(components) => components.iter().map(|&part| self.term(part)).collect(),
            Op::Field(tuple, position) => Ok(self.term(*tuple)?.part(*position)),
            Op::Set(members) => self.set_literal(id, members),
            Op::Comprehension(..) | Op::Lambda(..) | Op::Fold(_) | Op::Sum(..) => self.binder(id),
            Op::Apply(map, key) => self.apply(*map, *key),
            Op::Combine(lattice_op, operands) => {
                let mut terms = Vec::with_capacity(operands.len());
                for &operand in operands {
                    let term = self.term(operand)?;
                    self.assume(operand, &term, *lattice_op == LatticeOp::Meet)?;
                    if decides(*lattice_op, terms.push_mut(term), ty) {
                        break;
                    }
                }
                self.combine(*lattice_op, terms, ty)
            }
            Op::Not(operand, _) if matches!(ty, Type::Bool) => self.term(*operand).and_then(|term| self.negate(term)),
            Op::Not(operand, _) => self.strictly([*operand], |lowering, [set]| A::complement(lowering, &set, ty)),
            Op::Compare(comparison, left, right) => {
                let (a, b) = (self.term(*left)?, self.term(*right)?);
                self.compare(*comparison, &a, &b, type_of(left))
            }
            Op::In(element, set) => {
                let element = self.term(*element)?;
                self.strictly([*set], |lowering, [members]| lowering.member(&element, &members, type_of(set)))
            }
            Op::Arithmetic(first, rest) => {
                rest.iter().try_fold(self.term(*first)?, |left, &(op, right)| self.arithmetic(left, op, right))
            }
            Op::Fit(operand) if matches!(type_of(operand), Type::Vertex(_)) && type_of(operand).within(ty) => {
                self.term(*operand)
            }
            Op::Fit(operand) => self.term(*operand).and_then(|term| self.fit(id, &term, &term, ty)),
            Op::Clamp(operand) => self.strictly([*operand], |lowering, [number]| lowering.clamp(number, ty)),
            Op::Count(set) => {
                self.strictly([*set], |lowering, [members]| A::count(lowering, &members, *set).map(Term::of_number))
            }
            Op::Converse(relation) => self.strictly([*relation], |lowering, [pairs]| A::converse(lowering, &pairs, ty)),
            Op::Modal { lattice_op, relation, operand } => {
                let types = [type_of(relation), type_of(operand), ty];
                let existential = if *lattice_op == LatticeOp::Join { Sources::All } else { Sources::None };
                self.strictly([*relation, *operand], |lowering, [relation, operand]| {
                    A::modal(lowering, Modal { existential, relation, operand, types })
                })
            }
            Op::Force { owned, edges, target } => {
                let types = [type_of(edges), ty, ty];
                self.strictly([*owned, *edges, *target], |lowering, [owned, relation, operand]| {
                    A::modal(lowering, Modal { existential: Sources::Owned(owned), relation, operand, types })
                })
            }
            Op::If(condition, then, otherwise) => {
                let (test, condition) = (*condition, self.term(*condition)?);
                self.first_of(id, test, &[*then, *otherwise], |_, _| Ok(condition.clone()))
            }
            Op::Match(subject, arms) => {
                let (term, values): (_, Vec<_>) = (self.term(*subject)?, arms.iter().map(|arm| arm.1).collect());
                self.first_of(id, *subject, &values, |lowering, arm| {
                    lowering.matches(&arms[arm].0, &term, type_of(subject))
                })
            }
            &Op::Fixpoint(_, variable, body) if !program[body].mentions(variable) => self.term(body),
            &Op::Fixpoint(sign, variable, body) => self.inner_equation(id, RankedEquation::local(sign, variable, body)),
        }
    }

    pub fn query(&mut self, model: ItemId, query: &Query, ty: &Type) -> Evaluated<Term<A>> {
        let answer = A::query(self, model, query);
        self.import(answer, ty)
    }

    fn import(&mut self, answer: Evaluated<Answer>, ty: &Type) -> Evaluated<Term<A>> {
        match catch_fault(answer)? {
            Ok(answer) => A::import(self, &answer, ty),
            Err(fault) => self.faulty(fault, ty),
        }
    }

    /// Binds a function's parameters, and gives its body.
    pub fn enter(&mut self, function: ItemId, arguments: &[NodeId]) -> Evaluated<NodeId> {
        self.interpreter.environment.enter(function)?;
        let (parameters, body) = self.program.function(function);
        let given = arguments.iter().map(|&argument| self.argument(argument)).collect::<Evaluated<Vec<_>>>()?;
        parameters.iter().zip(given).for_each(|(&parameter, (term, how))| self.bind(parameter, term, how));
        Ok(body)
    }

    fn enter_let(&mut self, binding: &Let) -> Evaluated<NodeId> {
        let (term, how) = self.argument(binding.value)?;
        self.bind(binding.local, term, how);
        Ok(binding.body)
    }

    /// A fault in a static argument waits for the place where its name is used.
    fn argument(&mut self, id: NodeId) -> Evaluated<(Term<A>, Dependence)> {
        Ok(match self.dependence(id) {
            how if A::delegates(self, id) => (Term::Known(self.interpreter.deferred(id)?), how),
            how if how.dynamic => (self.term(id)?, how),
            how => (self.exact(id)?, how),
        })
    }

    fn apply(&mut self, map: NodeId, key: NodeId) -> Evaluated<Term<A>> {
        let (ty, mut faults) = (&self.program[map].ty, Vec::new());
        let key = self.term(key).and_then(|term| self.strip(term, &self.program[key].ty, &mut faults))?;
        let entry = match ty.is_family().then(|| key.as_value()).flatten() {
            Some(key) => self.entry_of(map, &key)?,
            None => self.term(map).and_then(|map| self.entry(&map, &key, ty))?,
        };
        Ok(entry.with_faults(faults))
    }

    /// One entry of a family, without the others.
    pub fn entry_of(&mut self, map: NodeId, key: &Value) -> Evaluated<Term<A>> {
        let (node, is_dynamic) = (&self.program[map], self.is_dynamic(map));
        let entry = if A::delegates(self, map) {
            let entry = self.interpreter.entry(map, key);
            self.interpreter.defer(entry).and_then(|value| self.known(value, node.ty.part(0)))?
        } else {
            self.below(map, |lowering| match &node.op {
                Op::Lambda(locals, body) if is_dynamic => {
                    lowering.interpreter.bind_row(locals, key);
                    lowering.term(*body)
                }
                Op::Call(function, arguments) if is_dynamic => {
                    lowering.enter(*function, arguments).and_then(|body| lowering.entry_of(body, key))
                }
                Op::Let(binding) if is_dynamic => {
                    lowering.enter_let(binding).and_then(|body| lowering.entry_of(body, key))
                }
                &Op::If(condition, then, otherwise)
                    if is_dynamic && let Some(truth) = lowering.term(condition)?.as_truth() =>
                {
                    lowering.entry_of(if truth { then } else { otherwise }, key)
                }
                Op::Combine(lattice_op, operands) if is_dynamic => {
                    let entries =
                        operands.iter().map(|&operand| lowering.entry_of(operand, key)).collect::<Evaluated<_>>()?;
                    lowering.combine(*lattice_op, entries, node.ty.part(0))
                }
                _ => {
                    lowering.frame.path.pop();
                    let whole = lowering.exact(map);
                    lowering.frame.path.push(map);
                    lowering.entry(&whole?, &Term::Known(key.clone()), &node.ty)
                }
            })?
        };
        self.stand_in(map, entry, node.ty.part(0))
    }

    fn priority(&mut self, game: ItemId, number: &Term<A>, ty: &Type) -> Evaluated<Term<A>> {
        let mut vertices = Term::Known(Set::EMPTY.into());
        for priority in self.program.model(game).priorities() {
            let is_it =
                self.compare(Comparison::Equal, number, &Term::Known(BigInt::from(priority).into()), &Type::Int)?;
            if is_it.as_truth() != Some(false) {
                let having = self.query(game, &Query::Priority(priority), ty)?;
                vertices = self.select(&self.bit(&is_it), &having, &vertices, ty)?;
            }
        }
        Ok(vertices)
    }

    /// The first of `values` whose condition holds. The last one takes what is left. All conditions are on `subject`.
    fn first_of(
        &mut self,
        id: NodeId,
        subject: NodeId,
        values: &[NodeId],
        condition: impl Fn(&mut Self, usize) -> Evaluated<Term<A>>,
    ) -> Evaluated<Term<A>> {
        let (mut cases, mut last) = (Vec::new(), values[values.len() - 1]);
        for (position, &value) in values[..values.len() - 1].iter().enumerate() {
            let condition = condition(self, position)?;
            match condition.as_truth() {
                Some(false) => {}
                None => {
                    let guards = self.frame.guards.len();
                    self.assume(subject, &condition, true)?;
                    let term = self.term(value)?;
                    self.frame.guards.truncate(guards);
                    self.assume(subject, &condition, false)?;
                    cases.push((condition, term));
                }
                Some(true) => {
                    last = value;
                    break;
                }
            }
        }
        let last = self.term(last)?;
        cases.into_iter().rev().try_fold(last, |rest, (condition, term)| self.branch(id, condition, &term, &rest))
    }

    fn set_literal(&mut self, id: NodeId, members: &[Member]) -> Evaluated<Term<A>> {
        let ty = &self.program[id].ty;
        let (element, mut faults) = (ty.element().unwrap_or(ty), Vec::new());
        let mut runs = Vec::with_capacity(members.len());
        for member in members {
            let mut whole =
                |node: NodeId| self.term(node).and_then(|term| self.strip(term, &self.program[node].ty, &mut faults));
            let (low, high) = match *member {
                Member::One(one) => (whole(one)?, None),
                Member::Between(low, high) => (whole(low)?, Some(whole(high)?)),
            };
            if let Some(high) = &high {
                let is_inhabited = self.compare(Comparison::AtMost, &low, high, &Type::Int)?;
                for end in [&low, high] {
                    let causes = self.narrow(id, end, end, element)?.split().1;
                    faults.extend(self.only_where(causes, &self.bit(&is_inhabited))?);
                }
            }
            runs.push((low, high));
        }
        let set = A::set_of(self, ty, &mut |lowering, candidate| {
            let is_in = |(low, high): &(Term<A>, Option<Term<A>>)| match high {
                Some(high) => lowering.between(&candidate, low, high),
                None => lowering.compare(Comparison::Equal, &candidate, low, element),
            };
            let cases = runs.iter().map(is_in).collect::<Evaluated<_>>()?;
            lowering.logic(LatticeOp::Join, cases)
        })?;
        Ok(set.with_faults(faults))
    }

    fn arithmetic(&mut self, left: Term<A>, op: Arithmetic, operand: NodeId) -> Evaluated<Term<A>> {
        let ((left, mut faults), (right, more)) = (left.split(), self.term(operand)?.split());
        faults.extend(more);
        if matches!(op, Arithmetic::Divide | Arithmetic::Remainder) {
            let is_zero = self.compare(Comparison::Equal, &right, &Term::integer(0), &Type::Int)?;
            if self.is_dynamic(operand) && is_zero.as_truth().is_none() {
                // Such a side was shown monotone by meaning, which includes that no result depends on this.
                self.frame.doubts.inexact = true;
            } else {
                faults.extend(self.cause(self.bit(&is_zero), Fault::DivisionByZero(operand), None));
            }
            if is_zero.as_truth() == Some(true) {
                return Ok(left.with_faults(faults));
            }
        }
        let result = match (&left, &right) {
            (Term::Known(a), Term::Known(b)) => Term::Known(self.interpreter.arithmetic(op, a, b, operand)?),
            _ => {
                let (a, b) = (self.number(&left)?, self.number(&right)?);
                Term::of_number(self.algebra.arithmetic(op, &a, &b)?)
            }
        };
        Ok(result.with_faults(faults))
    }

    fn clamp(&mut self, number: Term<A>, range: &Type) -> Evaluated<Term<A>> {
        let (low, high) = LeafOrder::of(range).bounds();
        let capped = self.combine(LatticeOp::Meet, vec![number, Term::integer(high)], &Type::Int)?;
        self.combine(LatticeOp::Join, vec![capped, Term::integer(low)], &Type::Int)
    }
}

/// Whether `term` is the truth value that settles an `or` or an `and`.
pub(super) fn decides<A: Algebra>(lattice_op: LatticeOp, term: &Term<A>, ty: &Type) -> bool {
    matches!(ty, Type::Bool) && term.as_truth() == Some(lattice_op == LatticeOp::Join)
}
