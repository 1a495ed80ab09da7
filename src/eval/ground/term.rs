//! Values that may depend on a system's variables, and the operations that go through their structure.

use super::Grounder;
use super::scalar::Scalar;
use crate::check::Type;
use crate::check::core::{Comparison, Lean, Pattern};
use crate::eval::circuit::{Circuit, Wire};
use crate::eval::failure::{Evaluated, unsuited};
use crate::eval::interpreter::matches;
use crate::eval::leaves::Scale;
use crate::eval::scope::Identical;
use crate::eval::value::{Value, part_count, part_type};
use std::rc::Rc;

#[derive(Clone)]
pub(super) enum Term {
    Known(Value),
    /// Never a constant.
    Bit(Wire),
    Scalar(Scalar),
    /// For each possible element, whether it is in.
    Set(Rc<Vec<Wire>>),
    Parts(Rc<[Term]>),
}

impl From<Wire> for Term {
    fn from(wire: Wire) -> Term {
        match wire {
            Wire::FALSE | Wire::TRUE => Term::Known((wire == Wire::TRUE).into()),
            _ => Term::Bit(wire),
        }
    }
}

impl From<Vec<Wire>> for Term {
    fn from(wires: Vec<Wire>) -> Term {
        Term::Set(Rc::new(wires))
    }
}

impl Term {
    pub fn bit(&self) -> Wire {
        match self {
            Term::Bit(wire) => *wire,
            Term::Known(value) => Wire::constant(value.is_true()),
            _ => unreachable!("the checker made this a truth value"),
        }
    }

    pub fn part(&self, position: usize) -> Term {
        match self {
            Term::Parts(parts) => parts[position].clone(),
            Term::Known(value) => Term::Known(value.parts()[position].clone()),
            _ => unreachable!("the checker made this a tuple or a map"),
        }
    }

    /// Whether a set has the element with that number.
    #[inline]
    pub fn has(&self, index: u64) -> Wire {
        match self {
            Term::Set(wires) => wires[index as usize],
            Term::Known(value) => Wire::constant(value.set().contains(index)),
            _ => unreachable!("the checker made this a set"),
        }
    }

    pub fn is_identical(&self, other: &Term) -> bool {
        match (self, other) {
            (Term::Known(a), Term::Known(b)) => a.is_identical(b),
            (Term::Bit(a), Term::Bit(b)) => a == b,
            (Term::Scalar(a), Term::Scalar(b)) => a.wire == b.wire,
            (Term::Set(a), Term::Set(b)) => Rc::ptr_eq(a, b),
            (Term::Parts(a), Term::Parts(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl Grounder<'_, '_> {
    fn each_part(
        &mut self,
        ty: &Type,
        mut part: impl FnMut(&mut Self, usize, &Type) -> Evaluated<Term>,
    ) -> Evaluated<Term> {
        let count = part_count(ty, self.interpreter.budget)?;
        self.make_room(count as u64)?;
        Ok(Term::Parts(
            (0..count).map(|position| part(self, position, part_type(ty, position))).collect::<Evaluated<_>>()?,
        ))
    }

    /// A term made of new inputs, one for each leaf in order.
    pub(super) fn unknown(&mut self, ty: &Type) -> Evaluated<Term> {
        match ty {
            Type::Bool => Ok(Term::Bit(self.circuit.input(Circuit::BIT))),
            Type::Set(_) => self.each_element(ty, |circuit, _| circuit.input(Circuit::BIT)),
            Type::Product(_) | Type::Map(_) => self.each_part(ty, |grounder, _, ty| grounder.unknown(ty)),
            _ => {
                let ((low, high), scale) = (Scale::of(ty).bounds(), self.circuit.scale(Scale::of(ty)));
                Scalar::new(self.circuit.input(scale), low.into(), high.into(), false).map(Term::Scalar)
            }
        }
    }

    /// Appends a wire for each leaf.
    pub(super) fn push_wires(&mut self, term: &Term, ty: &Type, wires: &mut Vec<Wire>) -> Evaluated<()> {
        match ty {
            Type::Bool => wires.push(term.bit()),
            Type::Set(_) => wires.extend((0..self.elements_of(ty)?).map(|index| term.has(index))),
            Type::Product(_) | Type::Map(_) => {
                for position in 0..part_count(ty, self.interpreter.budget)? {
                    self.push_wires(&term.part(position), part_type(ty, position), wires)?;
                }
            }
            _ => wires.push(self.scalar(term)?.wire),
        }
        Ok(())
    }

    pub(super) fn combine(&mut self, lean: Lean, terms: &[Term], ty: &Type) -> Evaluated<Term> {
        match (terms, ty) {
            ([], _) => unsuited(),
            ([only], _) => Ok(only.clone()),
            (_, Type::Bool) => Ok(self.circuit.logic(lean, &mut terms.iter().map(Term::bit).collect()).into()),
            (_, Type::Set(_)) => {
                let size = self.elements_of(ty)?;
                self.make_room(size.saturating_mul(terms.len() as u64))?;
                let mut operands = Vec::new();
                self.each_element(ty, |circuit, index| {
                    operands.extend(terms.iter().map(|term| term.has(index)));
                    circuit.logic(lean, &mut operands)
                })
            }
            (_, Type::Product(_) | Type::Map(_)) => self.each_part(ty, |grounder, position, ty| {
                grounder.combine(lean, &terms.iter().map(|term| term.part(position)).collect::<Vec<_>>(), ty)
            }),
            _ => self.combine_scalars(lean, terms, ty),
        }
    }

    pub(super) fn select(&mut self, condition: Wire, a: &Term, b: &Term, ty: &Type) -> Evaluated<Term> {
        match ty {
            _ if a.is_identical(b) || condition == Wire::TRUE => Ok(a.clone()),
            Type::Bool => Ok(self.circuit.choose(condition, a.bit(), b.bit()).into()),
            Type::Set(_) => {
                self.each_element(ty, |circuit, index| circuit.choose(condition, a.has(index), b.has(index)))
            }
            Type::Product(_) | Type::Map(_) => self.each_part(ty, |grounder, position, ty| {
                grounder.select(condition, &a.part(position), &b.part(position), ty)
            }),
            _ => self.select_scalar(condition, a, b, ty),
        }
    }

    pub(super) fn compare(&mut self, comparison: Comparison, a: &Term, b: &Term, ty: &Type) -> Evaluated<Wire> {
        if comparison == Comparison::Below {
            let (at_most, at_least) =
                (self.compare(Comparison::AtMost, a, b, ty)?, self.compare(Comparison::AtMost, b, a, ty)?);
            return Ok(if ty.is_number() { !at_least } else { self.circuit.logic2(Lean::Meet, at_most, !at_least) });
        }
        let equal = comparison == Comparison::Equal;
        let bits = |circuit: &mut Circuit, a: Wire, b: Wire| circuit.choose(a, b, if equal { !b } else { Wire::TRUE });
        let mut conditions = match (a, b, ty) {
            (Term::Known(a), Term::Known(b), _) => {
                return Ok(Wire::constant(if equal { a == b } else { a.is_below(b, ty) }));
            }
            (_, _, Type::Bool) => return Ok(bits(&mut self.circuit, a.bit(), b.bit())),
            (_, _, Type::Set(_)) => {
                (0..self.elements_of(ty)?).map(|index| bits(&mut self.circuit, a.has(index), b.has(index))).collect()
            }
            (_, _, Type::Product(_) | Type::Map(_)) => (0..part_count(ty, self.interpreter.budget)?)
                .map(|position| self.compare(comparison, &a.part(position), &b.part(position), part_type(ty, position)))
                .collect::<Evaluated<_>>()?,
            _ => return self.compare_scalars(equal, a, b, ty),
        };
        Ok(self.circuit.logic(Lean::Meet, &mut conditions))
    }

    pub(super) fn matches(&mut self, pattern: &Pattern, term: &Term, ty: &Type) -> Evaluated<Wire> {
        let known = |number: &i64| Term::Known(Value::Scalar(*number));
        let (lean, conditions): (Lean, Evaluated<Vec<Wire>>) = match (pattern, term) {
            (_, Term::Known(value)) => return Ok(Wire::constant(matches(pattern, value))),
            (Pattern::Any, _) => return Ok(Wire::TRUE),
            (Pattern::Between(low, high), _) if low == high => {
                return self.compare(Comparison::Equal, term, &known(low), ty);
            }
            (Pattern::Between(low, high), _) => {
                let bounds = [(&known(low), term), (term, &known(high))];
                (Lean::Meet, bounds.into_iter().map(|(a, b)| self.compare(Comparison::AtMost, a, b, ty)).collect())
            }
            (Pattern::Tuple(parts), _) => (
                Lean::Meet,
                parts.iter().enumerate().map(|(n, part)| self.matches(part, &term.part(n), part_type(ty, n))).collect(),
            ),
            (Pattern::Either(options), _) => {
                (Lean::Join, options.iter().map(|option| self.matches(option, term, ty)).collect())
            }
        };
        Ok(self.circuit.logic(lean, &mut conditions?))
    }

    pub(super) fn fit(&mut self, term: Term, ty: &Type) -> Evaluated<Term> {
        match (&term, ty) {
            (Term::Known(value), _) if !value.fits(ty) => unsuited(),
            (Term::Scalar(scalar), Type::Range(range)) => self.fit_scalar(*scalar, range.low, range.high),
            (Term::Parts(_), Type::Product(_)) => {
                self.each_part(ty, |grounder, position, ty| grounder.fit(term.part(position), ty))
            }
            _ => Ok(term),
        }
    }
}
