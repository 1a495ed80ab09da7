//! Faults that hold under a condition, by the rule that `eval::partial` follows for known values.
//!
//! A solver needs sides without faults. So where a dynamic node has a faulty operand, a *stand-in* takes its place:
//! the least value or the greatest, whichever moves the side the way of the frame's [`Bias`]. The two biases bound all
//! that the fault could stand for, and the system is a fault unless they give one solution.

use super::Algebra;
use super::fixpoint::Bias;
use super::term::{Shared, Term};
use super::walk::Lowering;
use crate::ir::{Comparison, LatticeOp, NodeId, Polarity, Type};
use crate::value::{Evaluated, Fault, LeafOrder, Value};
use std::sync::Arc;

/// More causes than this are merged where they blame the same node.
const MAX_CAUSES: usize = 16;
/// The stand-in for a number without a range. It leaves room for a sum in 64 bits.
const FAR: i64 = 1 << 61;

pub(super) struct Cause<A: Algebra> {
    pub when: A::Bit,
    pub fault: Fault,
    /// The number that is out of range, for the message.
    pub value: Option<Term<A>>,
}

impl<A: Algebra> Clone for Cause<A> {
    fn clone(&self) -> Self {
        Cause { when: self.when.clone(), fault: self.fault.clone(), value: self.value.clone() }
    }
}

impl<A: Algebra> Term<A> {
    #[inline]
    pub fn with_faults(self, mut causes: Vec<Cause<A>>) -> Self {
        if causes.is_empty() {
            return self;
        }
        let (term, own) = self.split();
        causes.extend(own);
        Term::Faulty(Shared::new((term, causes)))
    }

    /// The term, and the faults that it has as a whole.
    #[inline]
    pub fn split(self) -> (Self, Vec<Cause<A>>) {
        if let Term::Faulty(faulty) = self { (*faulty).clone() } else { (self, Vec::new()) }
    }
}

pub(super) fn take_faults<A: Algebra>(terms: &mut [Term<A>]) -> Vec<Cause<A>> {
    let mut faults = Vec::new();
    for term in terms.iter_mut().filter(|term| matches!(term, Term::Faulty(_))) {
        let (value, causes) = term.clone().split();
        *term = value;
        faults.extend(causes);
    }
    faults
}

impl<A: Algebra> Lowering<'_, '_, A> {
    pub(super) fn cause(&mut self, when: A::Bit, fault: Fault, value: Option<&Term<A>>) -> Option<Cause<A>> {
        let is_possible = self.algebra.as_constant(&when) != Some(false);
        self.has_faults |= is_possible;
        is_possible.then(|| Cause { when, fault, value: value.cloned() })
    }

    /// A value of `ty` that is a fault throughout.
    pub(super) fn faulty(&mut self, fault: Fault, ty: &Type) -> Evaluated<Term<A>> {
        let cause = self.cause(self.algebra.constant(true), fault, None);
        Ok(self.unit(LatticeOp::Join, ty)?.with_faults(cause.into_iter().collect()))
    }

    /// The term for a value from the interpreter.
    #[inline]
    pub(super) fn known(&mut self, value: Value, ty: &Type) -> Evaluated<Term<A>> {
        match &value {
            Value::Fault(fault) => self.faulty(Fault::clone(fault), ty),
            Value::Parts(parts) if self.interpreter.has_gaps && value.gap().is_some() => {
                parts.iter().enumerate().map(|(position, part)| self.known(part.clone(), ty.part(position))).collect()
            }
            _ => Ok(Term::Known(value)),
        }
    }

    pub(super) fn may_be_faulty(&self, term: &Term<A>) -> bool {
        self.has_faults
            && match term {
                Term::Parts(parts) => parts.iter().any(|part| self.may_be_faulty(part)),
                _ => matches!(term, Term::Faulty(_) | Term::Table(_)),
            }
    }

    /// The term without any of its faults, which are added to `faults`.
    #[inline]
    pub(super) fn strip(&mut self, term: Term<A>, ty: &Type, faults: &mut Vec<Cause<A>>) -> Evaluated<Term<A>> {
        if !self.may_be_faulty(&term) {
            return Ok(term);
        }
        let ((term, own), ty) = (term.split(), ty.plain());
        faults.extend(own);
        match (&term, ty) {
            (Term::Parts(_), _) => {
                self.partwise(&[term], ty, |lowering, mut parts, ty| lowering.strip(parts.remove(0), ty, faults))
            }
            (Term::Table(_), Type::Map(map)) => {
                let anywhere = A::quantify(self, LatticeOp::Meet, &map.key, &mut |lowering, key| {
                    let (entry, mut causes) = (lowering.entry(&term, &key, ty)?, Vec::new());
                    lowering.strip(entry, &map.value, &mut causes).map(|_| Term::truth(true).with_faults(causes))
                })?;
                faults.extend(anywhere.split().1);
                self.partwise(&[term], ty, |lowering, mut parts, ty| {
                    lowering.strip(parts.remove(0), ty, &mut Vec::new())
                })
            }
            _ => Ok(term),
        }
    }

    pub(super) fn only_where(&mut self, causes: Vec<Cause<A>>, condition: &A::Bit) -> Evaluated<Vec<Cause<A>>> {
        let (mut kept, is_crowded): (Vec<Cause<A>>, _) = (Vec::new(), causes.len() > MAX_CAUSES);
        let site = |fault: &Fault| {
            if let Fault::OutOfRange(node, _) = fault { Fault::EmptyFold(*node) } else { fault.clone() }
        };
        for cause in causes {
            let when = self.algebra.logic(LatticeOp::Meet, vec![cause.when.clone(), condition.clone()])?;
            match kept.iter_mut().find(|earlier| is_crowded && site(&earlier.fault) == site(&cause.fault)) {
                _ if self.algebra.as_constant(&when) == Some(false) => {}
                Some(earlier) => {
                    earlier.when = self.algebra.logic(LatticeOp::Join, vec![earlier.when.clone(), when])?
                }
                None => kept.push(Cause { when, ..cause }),
            }
        }
        Ok(kept)
    }

    pub(super) fn anywhere(&mut self, causes: &[Cause<A>]) -> Evaluated<A::Bit> {
        self.algebra.logic(LatticeOp::Join, causes.iter().map(|cause| cause.when.clone()).collect())
    }

    /// Where a truth value is `truth` and no fault.
    pub(super) fn surely(&mut self, term: Term<A>, truth: bool) -> Evaluated<A::Bit> {
        let (term, causes) = term.split();
        let value = if truth { self.bit(&term) } else { self.algebra.not(&self.bit(&term))? };
        let sound = self.anywhere(&causes).and_then(|faulty| self.algebra.not(&faulty))?;
        self.algebra.logic(LatticeOp::Meet, vec![value, sound])
    }

    pub(super) fn negate(&mut self, term: Term<A>) -> Evaluated<Term<A>> {
        let (term, faults) = term.split();
        let negated = self.algebra.not(&self.bit(&term))?;
        Ok(self.of_bit(negated).with_faults(faults))
    }

    /// `or` and `and`. An operand that decides outweighs any fault.
    pub(super) fn logic(&mut self, lattice_op: LatticeOp, mut terms: Vec<Term<A>>) -> Evaluated<Term<A>> {
        if !terms.iter().any(|term| matches!(term, Term::Faulty(_))) {
            let bits = terms.iter().map(|term| self.bit(term)).collect();
            return self.algebra.logic(lattice_op, bits).map(|bit| self.of_bit(bit));
        }
        let decisive = terms
            .iter()
            .map(|term| self.surely(term.clone(), lattice_op == LatticeOp::Join))
            .collect::<Evaluated<_>>()?;
        let decided = self.algebra.logic(LatticeOp::Join, decisive)?;
        self.decided_or_faulty(lattice_op, decided, take_faults(&mut terms))
    }

    /// An `or` or `and` that some operand has `decided`, and that is a fault elsewhere if one of `causes` holds.
    pub(super) fn decided_or_faulty(
        &mut self,
        lattice_op: LatticeOp,
        decided: A::Bit,
        causes: Vec<Cause<A>>,
    ) -> Evaluated<Term<A>> {
        let undecided = self.algebra.not(&decided)?;
        let faults = self.only_where(causes, &undecided)?;
        Ok(self.of_bit(if lattice_op == LatticeOp::Join { decided } else { undecided }).with_faults(faults))
    }

    /// The choice that the node `id` makes. A fault in the condition counts where the branches differ.
    pub(super) fn branch(
        &mut self,
        id: NodeId,
        condition: Term<A>,
        then: &Term<A>,
        otherwise: &Term<A>,
    ) -> Evaluated<Term<A>> {
        let (ty, (condition, causes)) = (&self.program[id].ty, condition.split());
        let chosen = self.select(&self.bit(&condition), then, otherwise, ty)?;
        let Some(first) = causes.first() else { return Ok(chosen) };
        if let Some(towards) = self.leaning(None).filter(|_| ty.unordered_part().is_none()) {
            self.frame.doubts.stand_in.get_or_insert_with(|| first.fault.clone());
            let (bound, faulty) =
                (self.combine(towards, vec![then.clone(), otherwise.clone()], ty)?, self.anywhere(&causes)?);
            return self.select(&faulty, &bound, &chosen, ty);
        }
        let agree = self.compare(Comparison::Equal, then, otherwise, ty).and_then(|equal| self.surely(equal, true))?;
        let differ = self.algebra.not(&agree)?;
        Ok(chosen.with_faults(self.only_where(causes, &differ)?))
    }

    /// `term`, a part of `whole`, as a value of `ty`, for the `Op::Fit` at `id`.
    pub(super) fn fit(&mut self, id: NodeId, whole: &Term<A>, term: &Term<A>, ty: &Type) -> Evaluated<Term<A>> {
        let (term, faults) = term.clone().split();
        let fitted = match (ty, &term) {
            (_, Term::Known(value)) if value.fits(ty) => term,
            (Type::Vertex(space), _) => {
                let (mut causes, vertices) = (Vec::new(), Type::set(ty.clone()));
                let state =
                    self.fit(id, whole, &term, &space.state).and_then(|state| self.strip(state, ty, &mut causes))?;
                let all = self.unit(LatticeOp::Meet, &vertices)?;
                let outside = self.member(&state, &all, &vertices).and_then(|inside| self.negate(inside))?;
                let fault = Fault::OutOfRange(id, whole.as_value().unwrap_or(Value::Fault(Arc::new(Fault::Upstream))));
                causes.extend(self.cause(self.bit(&outside), fault, Some(whole)));
                state.with_faults(causes)
            }
            (Type::Product(_), _) => {
                self.partwise(&[term], ty, |lowering, parts, ty| lowering.fit(id, whole, &parts[0], ty))?
            }
            // A number that moves with the variables can only stand for the end that it has passed.
            (Type::Range(range), _)
                if self.is_dynamic(id) && (self.frame.bias.is_some() || matches!(term, Term::Number(_))) =>
            {
                let number = self.number(&term)?;
                let (low, high) = A::bounds(&number);
                self.frame.doubts.inexact |= !low.fits(ty) || !high.fits(ty);
                Term::of_number(self.algebra.fit(&number, range.low, range.high, true)?)
            }
            (Type::Range(_), _) => self.narrow(id, whole, &term, ty)?,
            _ => term,
        };
        Ok(fitted.with_faults(faults))
    }

    /// A number as a member of `range`, and a fault of the node `id` where it is none.
    pub(super) fn narrow(&mut self, id: NodeId, whole: &Term<A>, number: &Term<A>, range: &Type) -> Evaluated<Term<A>> {
        let (low, high) = LeafOrder::of(range).bounds();
        let outside =
            self.between(number, &Term::integer(low), &Term::integer(high)).and_then(|inside| self.negate(inside))?;
        let fault = Fault::OutOfRange(id, whole.as_value().unwrap_or(Value::Fault(Arc::new(Fault::Upstream))));
        let cause = self.cause(self.bit(&outside), fault, Some(whole));
        let fitted = match outside.as_truth() {
            Some(true) => Term::integer(low),
            _ => self
                .number(number)
                .and_then(|number| self.algebra.fit(&number, low, high, false))
                .map(Term::of_number)?,
        };
        Ok(fitted.with_faults(cause.into_iter().collect()))
    }

    /// How the side that is being lowered follows the innermost dynamic node, or that node's `operand`.
    pub(super) fn polarity(&self, operand: Option<NodeId>) -> Polarity {
        let path = &self.frame.path;
        let steps = path.iter().zip(path.iter().skip(1).chain(&operand));
        steps.fold(Polarity::Positive, |outer, (&parent, &child)| outer.then(self.program.polarity(parent, child)))
    }

    /// Which way the same node has to move to follow the bias, if there is one.
    fn leaning(&self, operand: Option<NodeId>) -> Option<LatticeOp> {
        let towards = if self.frame.bias? == Bias::High { LatticeOp::Join } else { LatticeOp::Meet };
        match self.polarity(operand) {
            Polarity::Positive => Some(towards),
            Polarity::Negative => Some(towards.dual()),
            Polarity::Mixed => None,
        }
    }

    /// Notes that the operands to come matter only where `term`, which is of the node `id`, has this truth value.
    #[inline]
    pub(super) fn assume(&mut self, id: NodeId, term: &Term<A>, truth: bool) -> Evaluated<()> {
        if let Term::Bit(bit) = term
            && A::HAS_PARAMETERS
            && self.frame.bias.is_some()
            && !self.is_dynamic(id)
        {
            let guard = if truth { bit.clone() } else { self.algebra.not(bit)? };
            self.frame.guards.push(guard);
        }
        Ok(())
    }

    /// The term of the operand `id`, or of one entry of it, with stand-ins for its faults.
    pub(super) fn stand_in(&mut self, id: NodeId, term: Term<A>, ty: &Type) -> Evaluated<Term<A>> {
        // The parts of a dynamic term have been here before.
        if self.frame.bias.is_none()
            || !matches!(term, Term::Faulty(_)) && (self.is_dynamic(id) || !self.may_be_faulty(&term))
        {
            return Ok(term);
        }
        self.replace_faults(term, ty, self.leaning(Some(id)))
    }

    /// Drops the faults that the guards rule out, which saves a second solution, and replaces the others if it can.
    fn replace_faults(&mut self, term: Term<A>, ty: &Type, towards: Option<LatticeOp>) -> Evaluated<Term<A>> {
        let (mut term, mut causes) = term.split();
        if self.may_be_faulty(&term) {
            term = self.partwise(&[term], ty, |lowering, mut parts, ty| {
                lowering.replace_faults(parts.remove(0), ty, towards)
            })?;
        }
        if !causes.is_empty() && !self.frame.guards.is_empty() {
            let reached = [self.anywhere(&causes)?].into_iter().chain(self.frame.guards.iter().cloned()).collect();
            let reached = self.algebra.logic(LatticeOp::Meet, reached)?;
            if self.algebra.as_constant(&reached) == Some(false) {
                causes.clear();
                self.frame.dropped += 1;
            }
        }
        let (Some(first), Some(towards), None) = (causes.first(), towards, ty.unordered_part()) else {
            return Ok(term.with_faults(causes));
        };
        self.frame.doubts.stand_in.get_or_insert_with(|| first.fault.clone());
        let (extreme, faulty) = (self.extreme(towards, ty)?, self.anywhere(&causes)?);
        self.select(&faulty, &extreme, &term, ty)
    }

    /// The greatest value for a join, and the least for a meet.
    pub(super) fn extreme(&mut self, towards: LatticeOp, ty: &Type) -> Evaluated<Term<A>> {
        match ty {
            Type::Int => Ok(Term::integer(if towards == LatticeOp::Join { FAR } else { -FAR })),
            Type::Product(_) => ty.columns().iter().map(|ty| self.extreme(towards, ty)).collect(),
            _ => self.unit(towards.dual(), ty),
        }
    }
}
