//! The operations that go through tuples and maps, down to what the algebra does.

use super::Algebra;
use super::fault::take_faults;
use super::term::Term;
use super::walk::Lowering;
use crate::ir::{Comparison, LatticeOp, Pattern, Type};
use crate::value::{Evaluated, Set, Value, part_count};

/// A map of one value with more keys than this is made as a table, if the algebra has those.
const MAX_REPEATED: u64 = 1 << 13;

impl<A: Algebra> Lowering<'_, '_, A> {
    /// The least value for a join, and the greatest for a meet.
    pub(super) fn unit(&mut self, lattice_op: LatticeOp, ty: &Type) -> Evaluated<Term<A>> {
        let ty = ty.plain();
        match ty {
            Type::Set(_) if lattice_op == LatticeOp::Meet => A::complement(self, &Term::Known(Set::EMPTY.into()), ty),
            Type::Product(_) => ty.columns().iter().map(|ty| self.unit(lattice_op, ty)).collect(),
            Type::Map(map)
                if map.value.has_collection()
                    || map.key.has_vertices()
                    || map.key.size().is_none_or(|keys| keys > MAX_REPEATED) =>
            {
                A::map_of(self, ty, &mut |lowering, _| lowering.unit(lattice_op, &map.value))
            }
            _ => Ok(Term::Known(Value::unit(lattice_op, ty, self.interpreter.budget)?)),
        }
    }

    /// The entry of a map of type `ty`, at a key without faults.
    pub(super) fn entry(&mut self, map: &Term<A>, key: &Term<A>, ty: &Type) -> Evaluated<Term<A>> {
        match (map, key.as_value()) {
            (Term::Faulty(faulty), _) => Ok(self.entry(&faulty.0, key, ty)?.with_faults(faulty.1.clone())),
            (Term::Known(values), Some(key)) => {
                let entry = self.interpreter.read(values, &key, ty);
                self.interpreter.defer(entry).and_then(|value| self.known(value, ty.part(0)))
            }
            (Term::Parts(parts), Some(key)) if let Some(place) = key.index(ty.key().unwrap_or(ty)) => {
                Ok(parts[place as usize].clone())
            }
            _ => A::entry(self, map, key, ty),
        }
    }

    /// A tuple or map of type `ty`, each of whose parts is made from the same parts of `terms`.
    pub(super) fn partwise(
        &mut self,
        terms: &[Term<A>],
        ty: &Type,
        mut part: impl FnMut(&mut Self, Vec<Term<A>>, &Type) -> Evaluated<Term<A>>,
    ) -> Evaluated<Term<A>> {
        let ty = ty.plain();
        if terms.iter().any(Term::is_table) {
            return A::map_of(self, ty, &mut |lowering, key| {
                let entries = terms.iter().map(|term| lowering.entry(term, &key, ty)).collect::<Evaluated<_>>()?;
                part(lowering, entries, ty.part(0))
            });
        }
        let count = part_count(ty, self.interpreter.budget)?;
        self.interpreter.spend(count as u64)?;
        (0..count)
            .map(|position| part(self, terms.iter().map(|term| term.part(position)).collect(), ty.part(position)))
            .collect()
    }

    /// The join or meet of one or more terms.
    pub(super) fn combine(&mut self, lattice_op: LatticeOp, mut terms: Vec<Term<A>>, ty: &Type) -> Evaluated<Term<A>> {
        if let Type::Bool = ty {
            return self.logic(lattice_op, terms);
        } else if terms.len() == 1 {
            return Ok(terms.remove(0));
        }
        let faults = take_faults(&mut terms);
        let combined = match (ty, &terms[..]) {
            (Type::Set(_), _) => A::combine_sets(self, lattice_op, &terms, ty)?,
            (Type::Product(_) | Type::Map(_), _) => {
                self.partwise(&terms, ty, |lowering, parts, ty| lowering.combine(lattice_op, parts, ty))?
            }
            (_, [Term::Known(a), Term::Known(b)]) => {
                let mut value = a.clone();
                value.combine(lattice_op, b, ty);
                Term::Known(value)
            }
            _ => {
                let numbers = terms.iter().map(|term| self.number(term)).collect::<Evaluated<_>>()?;
                Term::of_number(self.algebra.combine(lattice_op, numbers, ty)?)
            }
        };
        Ok(combined.with_faults(faults))
    }

    pub(super) fn select(
        &mut self,
        condition: &A::Bit,
        then: &Term<A>,
        otherwise: &Term<A>,
        ty: &Type,
    ) -> Evaluated<Term<A>> {
        if let Some(truth) = self.algebra.as_constant(condition).or(then.is_identical(otherwise).then_some(true)) {
            return Ok(if truth { then } else { otherwise }.clone());
        }
        let ((a, own), (b, others)) = (then.clone().split(), otherwise.clone().split());
        let mut faults = self.only_where(own, condition)?;
        if !others.is_empty() {
            let elsewhere = self.algebra.not(condition)?;
            faults.extend(self.only_where(others, &elsewhere)?);
        }
        let ty = ty.plain();
        let chosen = match ty {
            Type::Bool => self.algebra.choose(condition, &self.bit(&a), &self.bit(&b)).map(|bit| self.of_bit(bit))?,
            Type::Set(_) => A::select_set(self, condition, [&a, &b], ty)?,
            Type::Product(_) | Type::Map(_) => {
                self.partwise(&[a, b], ty, |lowering, parts, ty| lowering.select(condition, &parts[0], &parts[1], ty))?
            }
            _ => {
                let (a, b) = (self.number(&a)?, self.number(&b)?);
                Term::of_number(self.algebra.select(condition, [&a, &b], ty)?)
            }
        };
        Ok(chosen.with_faults(faults))
    }

    pub(super) fn compare(
        &mut self,
        comparison: Comparison,
        a: &Term<A>,
        b: &Term<A>,
        ty: &Type,
    ) -> Evaluated<Term<A>> {
        let ty = ty.plain();
        if comparison == Comparison::Below {
            // Unlike "not equal", "not at least" has a polarity.
            let at_least = self.compare(Comparison::AtMost, b, a, ty).and_then(|at_least| self.negate(at_least))?;
            if ty.is_number() {
                return Ok(at_least);
            }
            let at_most = self.compare(Comparison::AtMost, a, b, ty)?;
            return self.logic(LatticeOp::Meet, vec![at_most, at_least]);
        }
        let (is_equality, (a, mut faults), (b, more)) =
            (comparison == Comparison::Equal, a.clone().split(), b.clone().split());
        faults.extend(more);
        let verdict = match (ty, &a, &b) {
            (Type::Map(map), ..) if a.is_table() || b.is_table() => {
                A::quantify(self, LatticeOp::Meet, &map.key, &mut |lowering, key| {
                    let (a, b) = (lowering.entry(&a, &key, ty)?, lowering.entry(&b, &key, ty)?);
                    lowering.compare(comparison, &a, &b, &map.value)
                })?
            }
            (Type::Product(_) | Type::Map(_), ..) => {
                let count = part_count(ty, self.interpreter.budget)?;
                self.interpreter.spend(count as u64)?;
                // From the last, since a conjunction of BDDs is cheapest from the bottom up.
                let parts = (0..count).rev().map(|n| self.compare(comparison, &a.part(n), &b.part(n), ty.part(n)));
                parts.collect::<Evaluated<_>>().and_then(|parts| self.logic(LatticeOp::Meet, parts))?
            }
            (_, Term::Known(a), Term::Known(b)) => Term::truth(if is_equality { a == b } else { a.is_below(b, ty) }),
            (Type::Bool, ..) => {
                let (a, b) = (self.bit(&a), self.bit(&b));
                let if_false = if is_equality { self.algebra.not(&b)? } else { self.algebra.constant(true) };
                self.algebra.choose(&a, &b, &if_false).map(|bit| self.of_bit(bit))?
            }
            (Type::Set(_), ..) => A::compare_sets(self, is_equality, [&a, &b], ty).map(|bit| self.of_bit(bit))?,
            _ => {
                let (a, b) = (self.number(&a)?, self.number(&b)?);
                self.algebra.compare(is_equality, &a, &b, ty).map(|bit| self.of_bit(bit))?
            }
        };
        Ok(verdict.with_faults(faults))
    }

    pub(super) fn between(&mut self, number: &Term<A>, low: &Term<A>, high: &Term<A>) -> Evaluated<Term<A>> {
        let bounds = [(low, number), (number, high)].map(|(a, b)| self.compare(Comparison::AtMost, a, b, &Type::Int));
        self.logic(LatticeOp::Meet, bounds.into_iter().collect::<Evaluated<_>>()?)
    }

    /// `element in set`, for a set of type `ty` without faults.
    pub(super) fn member(&mut self, element: &Term<A>, set: &Term<A>, ty: &Type) -> Evaluated<Term<A>> {
        let members = ty.element().unwrap_or(ty);
        if !self.may_be_faulty(element)
            && let Some(bit) = A::member(self, element, set, members)?
        {
            return Ok(self.of_bit(bit));
        }
        A::quantify(self, LatticeOp::Join, members, &mut |lowering, candidate| {
            let is_member = A::member(lowering, &candidate, set, members)?.expect("a bound variable can be looked up");
            let both =
                vec![lowering.compare(Comparison::Equal, element, &candidate, members)?, lowering.of_bit(is_member)];
            lowering.logic(LatticeOp::Meet, both)
        })
    }

    pub(super) fn matches(&mut self, pattern: &Pattern, term: &Term<A>, ty: &Type) -> Evaluated<Term<A>> {
        let (lattice_op, conditions): (_, Evaluated<_>) = match *pattern {
            Pattern::Any => return Ok(Term::truth(true)),
            Pattern::Between(low, high) if low == high => {
                return self.compare(Comparison::Equal, term, &Term::integer(low), ty);
            }
            Pattern::Between(low, high) => return self.between(term, &Term::integer(low), &Term::integer(high)),
            Pattern::Tuple(ref parts) => (
                LatticeOp::Meet,
                parts.iter().enumerate().map(|(n, part)| self.matches(part, &term.part(n), ty.part(n))).collect(),
            ),
            Pattern::Either(ref options) => {
                (LatticeOp::Join, options.iter().map(|option| self.matches(option, term, ty)).collect())
            }
        };
        self.logic(lattice_op, conditions?)
    }
}
