//! Numbers and named elements that depend on a system's variables.

use super::Grounder;
use super::term::Term;
use crate::check::Type;
use crate::check::core::{Arithmetic, Lean};
use crate::eval::circuit::{Circuit, FAULT, Gate, ScaleId, Wire};
use crate::eval::failure::{Evaluated, unsuited};
use crate::eval::leaves::Scale;
use crate::eval::value::Value;

/// A wire with bounds on what it can carry, so that arithmetic is known never to overflow.
#[derive(Clone, Copy)]
pub(super) struct Scalar {
    pub wire: Wire,
    low: i64,
    high: i64,
    /// It can also carry `FAULT`.
    fallible: bool,
}

impl Scalar {
    pub fn new(wire: Wire, low: i128, high: i128, fallible: bool) -> Evaluated<Scalar> {
        match (i64::try_from(low), i64::try_from(high)) {
            (Ok(low), Ok(high)) if low > FAULT => Ok(Scalar { wire, low, high, fallible }),
            _ => unsuited(),
        }
    }

    fn constant(self) -> Option<i64> {
        (self.low == self.high && !self.fallible).then_some(self.low)
    }
}

impl Grounder<'_, '_> {
    pub(super) fn scalar(&mut self, term: &Term) -> Evaluated<Scalar> {
        match *term {
            Term::Scalar(scalar) => Ok(scalar),
            Term::Known(Value::Scalar(number)) => {
                Scalar::new(self.circuit.constant(number), number.into(), number.into(), false)
            }
            _ => unsuited(),
        }
    }

    /// The order of a scalar type, and its lattice if it is a declared one.
    fn order(&mut self, ty: &Type) -> (ScaleId, Option<Scale>) {
        match Scale::of(ty) {
            Scale::Chain(..) => (Circuit::NUMBERS, None),
            order => (self.circuit.scale(order.clone()), Some(order)),
        }
    }

    pub(super) fn combine_scalars(&mut self, lean: Lean, terms: &[Term], ty: &Type) -> Evaluated<Term> {
        let (scale, lattice) = self.order(ty);
        let mut scalars: Vec<Scalar> = terms.iter().map(|term| self.scalar(term)).collect::<Evaluated<_>>()?;
        let pick = if lean == Lean::Join { i64::max } else { i64::min };
        let bounds = scalars.iter().map(|s| (s.low, s.high)).reduce(|a, b| (pick(a.0, b.0), pick(a.1, b.1)));
        let (low, high) = lattice.as_ref().map(Scale::bounds).or(bounds).unwrap_or_default();
        let unit = match &lattice {
            Some(lattice) => {
                if lean == Lean::Join {
                    lattice.bottom()
                } else {
                    lattice.top()
                }
            }
            None => {
                if lean == Lean::Join {
                    low
                } else {
                    high
                }
            }
        };
        // A constant that cannot be the result alone is dropped.
        let idle = |scalar: &Scalar| {
            scalar.constant().is_some_and(|value| value == unit || lattice.is_none() && pick(value, unit) == unit)
        };
        let others_reach_unit = lattice.is_some()
            || scalars.iter().any(|s| !idle(s) && unit == if lean == Lean::Join { s.low } else { s.high });
        if others_reach_unit {
            scalars.retain(|scalar| !idle(scalar));
        }
        match scalars[..] {
            [] => Ok(Term::Known(Value::Scalar(unit))),
            [only] => Ok(Term::Scalar(only)),
            _ => {
                let wire = self.circuit.shared_gate(
                    Gate::Combine(lean, scale),
                    &scalars.iter().map(|scalar| scalar.wire).collect::<Vec<_>>(),
                );
                Ok(Term::Scalar(Scalar { wire, low, high, fallible: scalars.iter().any(|scalar| scalar.fallible) }))
            }
        }
    }

    /// Whether `a <= b` whatever the variables are.
    fn surely_below(a: Scalar, b: Scalar, lattice: Option<&Scale>) -> bool {
        match (lattice, a.constant(), b.constant()) {
            (None, ..) => a.high <= b.low,
            (Some(lattice), Some(a), Some(b)) => lattice.below(a, b),
            (Some(lattice), a, b) => a == Some(lattice.bottom()) || b == Some(lattice.top()),
        }
    }

    pub(super) fn select_scalar(&mut self, condition: Wire, a: &Term, b: &Term, ty: &Type) -> Evaluated<Term> {
        let ((scale, lattice), a, b) = (self.order(ty), self.scalar(a)?, self.scalar(b)?);
        let (rising, operands) = match Self::surely_below(a, b, lattice.as_ref()) {
            true => (true, [!condition, b.wire, a.wire]),
            false => (Self::surely_below(b, a, lattice.as_ref()), [condition, a.wire, b.wire]),
        };
        let wire = self.circuit.gate(Gate::Select { scale, rising }, &operands);
        Ok(Term::Scalar(Scalar {
            wire,
            low: a.low.min(b.low),
            high: a.high.max(b.high),
            fallible: a.fallible || b.fallible,
        }))
    }

    pub(super) fn compare_scalars(&mut self, equal: bool, a: &Term, b: &Term, ty: &Type) -> Evaluated<Wire> {
        let ((scale, lattice), a, b) = (self.order(ty), self.scalar(a)?, self.scalar(b)?);
        if a.fallible || b.fallible {
            return unsuited();
        }
        let mut at_most = |a: Scalar, b: Scalar| match Self::surely_below(a, b, lattice.as_ref()) {
            true => Wire::TRUE,
            false if lattice.is_none() && a.low > b.high => Wire::FALSE,
            false => self.circuit.gate(Gate::AtMost(scale), &[a.wire, b.wire]),
        };
        // Equality with an extreme is an inequality, which has a polarity.
        Ok(match (Self::surely_below(a, b, lattice.as_ref()), Self::surely_below(b, a, lattice.as_ref())) {
            (true, _) if equal => at_most(b, a),
            (false, false) if equal => self.circuit.gate(Gate::Equal, &[a.wire, b.wire]),
            _ => at_most(a, b),
        })
    }

    pub(super) fn arithmetic(&mut self, op: Arithmetic, a: &Term, b: &Term) -> Evaluated<Term> {
        let (a, b) = (self.scalar(a)?, self.scalar(b)?);
        let corners = |apply: fn(i128, i128) -> i128| {
            let results = [(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)]
                .map(|(a, b)| apply(a.into(), b.into()));
            results.into_iter().fold((i128::MAX, i128::MIN), |(low, high), result| (low.min(result), high.max(result)))
        };
        let never_falls_with = |factor: Scalar, other: Scalar| factor.constant().is_some() || other.low >= 0;
        let ((low, high), rising) = match op {
            Arithmetic::Add => (corners(|a, b| a + b), true),
            Arithmetic::Subtract => (corners(|a, b| a - b), true),
            Arithmetic::Multiply => (corners(|a, b| a * b), never_falls_with(a, b) && never_falls_with(b, a)),
            _ if b.low <= 0 && 0 <= b.high => return unsuited(),
            Arithmetic::Divide => (corners(i128::div_euclid), b.constant().is_some_and(|divisor| divisor > 0)),
            Arithmetic::Remainder => ((0, i128::from(b.low.abs().max(b.high.abs())) - 1), false),
        };
        let wire = self.circuit.shared_gate(Gate::Arithmetic { op, rising }, &[a.wire, b.wire]);
        Scalar::new(wire, low, high, a.fallible || b.fallible).map(Term::Scalar)
    }

    pub(super) fn clamp(&mut self, term: Term, ty: &Type) -> Evaluated<Term> {
        let (low, high) = Scale::of(ty).bounds();
        if let Term::Known(value) = term {
            return Ok(Term::Known(Value::Scalar(value.saturated().clamp(low, high))));
        }
        let capped = self.combine_scalars(Lean::Meet, &[term, Term::Known(Value::Scalar(high))], ty)?;
        self.combine_scalars(Lean::Join, &[capped, Term::Known(Value::Scalar(low))], ty)
    }

    pub(super) fn fit_scalar(&mut self, scalar: Scalar, low: i64, high: i64) -> Evaluated<Term> {
        if low <= scalar.low && scalar.high <= high {
            return Ok(Term::Scalar(scalar));
        }
        let scale = self.circuit.scale(Scale::Chain(low, high));
        Scalar::new(self.circuit.gate(Gate::Fit(scale), &[scalar.wire]), low.into(), high.into(), true)
            .map(Term::Scalar)
    }

    pub(super) fn count(&mut self, mut members: Vec<Wire>) -> Evaluated<Term> {
        members.retain(|&wire| wire != Wire::FALSE);
        let certain = members.iter().filter(|&&wire| wire == Wire::TRUE).count();
        Scalar::new(self.circuit.gate(Gate::Count, &members), certain as i128, members.len() as i128, false)
            .map(Term::Scalar)
    }
}
