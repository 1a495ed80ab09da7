//! Binders that go through their values one by one, and what they share with those that take all at once.

use super::Algebra;
use super::term::Term;
use super::walk::{Lowering, decides};
use crate::eval::Walk;
use crate::ir::{Fold, LatticeOp, NodeId, Op, Type};
use crate::lower::Arithmetic;
use crate::lower::fault::Cause;
use crate::value::{Evaluated, Fault, part_count};

impl<A: Algebra> Lowering<'_, '_, A> {
    pub(super) fn binder(&mut self, id: NodeId) -> Evaluated<Term<A>> {
        if let Some(term) = A::binder(self, id)? {
            return Ok(term);
        }
        let (node, mut walk) = (&self.program[id], A::walk(self, id)?);
        match &node.op {
            Op::Fold(fold) if matches!(node.ty, Type::Bool) => self.quantifier(fold, walk),
            Op::Fold(fold) => self.fold(id, fold, walk),
            &Op::Sum(_, filter, body) => {
                let (mut total, mut faults) = (self.number(&Term::integer(0))?, Vec::new());
                while walk.advance(self.interpreter)? {
                    let summand = self.summand(filter, body, &mut faults).and_then(|summand| self.number(&summand))?;
                    total = self.algebra.arithmetic(Arithmetic::Add, &total, &summand)?;
                }
                Ok(Term::of_number(total).with_faults(faults))
            }
            Op::Lambda(_, body) => {
                let mut entries = Vec::with_capacity(part_count(&node.ty, self.interpreter.budget)?);
                while walk.advance(self.interpreter)? {
                    entries.push(self.term(*body)?);
                }
                Ok(entries.into_iter().collect())
            }
            _ => unreachable!("only the algebra can make a set"),
        }
    }

    /// The operands of which a quantifier's instance is the `and`, for `exists`, or the `or`.
    pub(super) fn conditions(&mut self, fold: &Fold, body: &[NodeId]) -> Evaluated<Vec<Term<A>>> {
        let (mut terms, guards) = (Vec::with_capacity(body.len() + 1), self.frame.guards.len());
        if let Some(filter) = fold.filter {
            let term = self.term(filter)?;
            self.assume(filter, &term, true)?;
            terms.push(if fold.lattice_op == LatticeOp::Join { term } else { self.negate(term)? });
        }
        for &operand in body {
            if terms.last().is_none_or(|last| !decides(fold.lattice_op.dual(), last, &Type::Bool)) {
                let term = if operand == fold.body {
                    self.term(operand)
                } else {
                    self.below(fold.body, |lowering| lowering.term(operand))
                }?;
                self.assume(operand, &term, fold.lattice_op == LatticeOp::Join)?;
                terms.push(term);
            }
        }
        self.frame.guards.truncate(guards);
        Ok(terms)
    }

    /// The body of a sum where its filter holds, and 0 elsewhere. The faults of both are added to `faults`.
    pub(super) fn summand(&mut self, filter: NodeId, body: NodeId, faults: &mut Vec<Cause<A>>) -> Evaluated<Term<A>> {
        let (guards, condition) = (self.frame.guards.len(), self.term(filter)?);
        self.assume(filter, &condition, true)?;
        let (condition, causes) = condition.split();
        faults.extend(causes);
        let term = if condition.as_truth() == Some(false) { Term::integer(0) } else { self.term(body)? };
        self.frame.guards.truncate(guards);
        let (summand, causes) = self.select(&self.bit(&condition), &term, &Term::integer(0), &Type::Int)?.split();
        faults.extend(causes);
        Ok(summand)
    }

    fn quantifier(&mut self, fold: &Fold, mut walk: Walk) -> Evaluated<Term<A>> {
        let mut instances = Vec::new();
        while instances.last().is_none_or(|last| !decides(fold.lattice_op, last, &Type::Bool))
            && walk.advance(self.interpreter)?
        {
            let instance = match fold.filter {
                Some(_) => {
                    self.conditions(fold, &[fold.body]).and_then(|both| self.logic(fold.lattice_op.dual(), both))?
                }
                None => self.term(fold.body)?,
            };
            if !decides(fold.lattice_op.dual(), &instance, &Type::Bool) {
                instances.push(instance);
            }
        }
        // From the last, since a conjunction of BDDs is cheapest from the bottom up.
        instances.reverse();
        self.logic(fold.lattice_op, instances)
    }

    fn fold(&mut self, id: NodeId, fold: &Fold, mut walk: Walk) -> Evaluated<Term<A>> {
        let (ty, is_exact) = (&self.program[id].ty, fold.starts_from_empty(self.program));
        // Starting from the result over nothing keeps a circuit plainly monotone. If it clips, so will what uses it.
        let start = fold.empty.filter(|_| is_exact || fold.capped && self.is_dynamic(id));
        let start = start.map(|empty| self.exact(empty)).transpose()?;
        self.frame.doubts.inexact |= start.is_some() && !is_exact;
        let (mut terms, mut faults): (Vec<_>, _) = (start.iter().cloned().collect(), Vec::new());
        let mut any = self.algebra.constant(start.is_some());
        while walk.advance(self.interpreter)? {
            let (filter, causes) = fold.filter.map_or(Ok(Term::truth(true)), |filter| self.term(filter))?.split();
            faults.extend(causes);
            if filter.as_truth() == Some(false) {
                continue;
            }
            let (chosen, body) = (self.bit(&filter), self.term(fold.body)?);
            if filter.as_truth().is_some() && self.algebra.as_constant(&any) == Some(true) {
                terms.push(body);
            } else if let Some(start) = &start {
                let beyond = self.combine(fold.lattice_op, vec![body, start.clone()], ty)?;
                terms.push(self.select(&chosen, &beyond, start, ty)?);
            } else if terms.is_empty() {
                let blank = self.unit(LatticeOp::Join, ty)?;
                terms.push(if self.may_be_faulty(&body) { self.select(&chosen, &body, &blank, ty)? } else { body });
                any = chosen;
            } else {
                let so_far = self.combine(fold.lattice_op, std::mem::take(&mut terms), ty)?;
                let both = self.combine(fold.lattice_op, vec![so_far.clone(), body.clone()], ty)?;
                let next = self.select(&any, &both, &body, ty)?;
                terms.push(self.select(&chosen, &next, &so_far, ty)?);
                any = self.algebra.logic(LatticeOp::Join, vec![any, chosen])?;
            }
        }
        let result =
            if terms.is_empty() { self.unit(LatticeOp::Join, ty)? } else { self.combine(fold.lattice_op, terms, ty)? };
        Ok(self.or_empty(id, fold, &any, result)?.with_faults(faults))
    }

    /// `result` where the fold `id` ranges over `any` element, and elsewhere what it is over none.
    pub(super) fn or_empty(&mut self, id: NodeId, fold: &Fold, any: &A::Bit, result: Term<A>) -> Evaluated<Term<A>> {
        let ty = &self.program[id].ty;
        let empty = match fold.empty {
            _ if self.algebra.as_constant(any) == Some(true) => return Ok(result),
            Some(empty) => self.exact(empty)?,
            // As the range fills, the result can only have come from beyond every number.
            None if self.frame.bias.is_some() && fold.filter.is_some_and(|filter| self.is_dynamic(filter)) => {
                self.frame.doubts.inexact = true;
                self.extreme(fold.lattice_op.dual(), ty)?
            }
            None => self.faulty(Fault::EmptyFold(id), ty)?,
        };
        self.select(any, &result, &empty, ty)
    }
}
