//! Values that may depend on open locals.

use super::Algebra;
use super::fault::Cause;
use super::walk::Lowering;
use crate::value::{Evaluated, Value};
use std::ops::Deref;
use std::rc::Rc;

pub(super) enum Term<A: Algebra> {
    /// It has no fault in it.
    Known(Value),
    /// Never a constant.
    Bit(A::Bit),
    Number(A::Number),
    Set(A::Set),
    Table(A::Table),
    /// The components of a tuple, or the entries of a map.
    Parts(Shared<[Term<A>]>),
    /// A fault where one of the causes holds, and elsewhere the term, which is not itself `Faulty`.
    Faulty(Shared<(Term<A>, Vec<Cause<A>>)>),
}

/// Equal only to its own clones, so that comparing terms is cheap.
pub(super) struct Shared<T: ?Sized> {
    inner: Rc<T>,
}

impl<T> Shared<T> {
    pub fn new(value: T) -> Self {
        Shared { inner: Rc::new(value) }
    }
}

impl<T: ?Sized> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Shared { inner: self.inner.clone() }
    }
}

impl<T: ?Sized> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.inner, &other.inner)
    }
}

impl<T: ?Sized> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.inner
    }
}

impl<A: Algebra> Clone for Term<A> {
    fn clone(&self) -> Self {
        match self {
            Term::Known(value) => Term::Known(value.clone()),
            Term::Bit(bit) => Term::Bit(bit.clone()),
            Term::Number(number) => Term::Number(number.clone()),
            Term::Set(set) => Term::Set(set.clone()),
            Term::Table(table) => Term::Table(table.clone()),
            Term::Parts(parts) => Term::Parts(parts.clone()),
            Term::Faulty(faulty) => Term::Faulty(faulty.clone()),
        }
    }
}

impl<A: Algebra> FromIterator<Term<A>> for Term<A> {
    fn from_iter<I: IntoIterator<Item = Term<A>>>(parts: I) -> Self {
        Term::Parts(Shared { inner: parts.into_iter().collect() })
    }
}

impl<A: Algebra> Term<A> {
    pub fn integer(number: i64) -> Self {
        Term::Known(Value::Scalar(number))
    }

    pub fn truth(truth: bool) -> Self {
        Term::Known(truth.into())
    }

    pub fn of_number(number: A::Number) -> Self {
        let (low, high) = A::bounds(&number);
        if low == high { Term::Known(low) } else { Term::Number(number) }
    }

    pub fn as_truth(&self) -> Option<bool> {
        if let Term::Known(value) = self { Some(value.is_true()) } else { None }
    }

    /// Whether it is a map that has to be read through the algebra.
    pub fn is_table(&self) -> bool {
        matches!(self, Term::Table(_) | Term::Known(Value::Family(_)))
    }

    /// The value, if no part of it is open or a fault.
    pub fn as_value(&self) -> Option<Value> {
        match self {
            Term::Known(value) => Some(value.clone()),
            Term::Parts(parts) => parts.iter().map(Term::as_value).collect::<Option<_>>().map(Value::Parts),
            _ => None,
        }
    }

    /// A component of a tuple, or an entry of a map that is no table.
    pub fn part(&self, position: usize) -> Self {
        match self {
            Term::Parts(parts) => parts[position].clone(),
            Term::Known(value) => Term::Known(value.parts()[position].clone()),
            Term::Faulty(faulty) => faulty.0.part(position).with_faults(faulty.1.clone()),
            _ => unreachable!("the checker made this a tuple or a map"),
        }
    }

    /// Equal, and cheaply known to be so.
    pub fn is_identical(&self, other: &Self) -> bool {
        match (self, other) {
            (Term::Known(a), Term::Known(b)) => a.is_identical(b),
            (Term::Bit(a), Term::Bit(b)) => a == b,
            (Term::Number(a), Term::Number(b)) => a == b,
            (Term::Set(a), Term::Set(b)) => a == b,
            (Term::Table(a), Term::Table(b)) => a == b,
            (Term::Parts(a), Term::Parts(b)) => a == b,
            _ => false,
        }
    }
}

impl<A: Algebra> Lowering<'_, '_, A> {
    pub(super) fn of_bit(&self, bit: A::Bit) -> Term<A> {
        self.algebra.as_constant(&bit).map_or(Term::Bit(bit), Term::truth)
    }

    pub(super) fn bit(&self, term: &Term<A>) -> A::Bit {
        match term {
            Term::Bit(bit) => bit.clone(),
            Term::Known(value) => self.algebra.constant(value.is_true()),
            _ => unreachable!("the checker made this a truth value, and its faults are taken off"),
        }
    }

    pub(super) fn number(&mut self, term: &Term<A>) -> Evaluated<A::Number> {
        match term {
            Term::Number(number) => Ok(number.clone()),
            Term::Known(value) => self.algebra.number(value),
            _ => unreachable!("the checker made this a number or an element, and its faults are taken off"),
        }
    }
}
