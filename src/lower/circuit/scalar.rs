//! Gates for numbers and named elements.

use super::{Circuit, Gate, OrderId, Wire};
use crate::ir::{Arithmetic, LatticeOp, Type};
use crate::value::{Evaluated, LeafOrder, unsuited};

/// A wire with bounds on what it can carry, so that arithmetic is known never to overflow.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::lower) struct Scalar {
    pub wire: Wire,
    pub low: i64,
    pub high: i64,
}

pub(super) fn too_wide<T>() -> Evaluated<T> {
    unsuited("a number that depends on a variable may need more than 64 bits")
}

impl Scalar {
    fn constant(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    /// Whether it is at most `other`, whatever the variables are.
    fn is_surely_below(self, other: Scalar, ty: &Type) -> bool {
        match (ty.lattice(), self.constant(), other.constant()) {
            (None, ..) => self.high <= other.low,
            (Some(lattice), Some(a), Some(b)) => lattice.below(a as u32, b as u32),
            (Some(lattice), a, b) => a == Some(lattice.bot.into()) || b == Some(lattice.top.into()),
        }
    }
}

impl Circuit {
    pub(super) fn number(&mut self, number: i64) -> Scalar {
        Scalar { wire: self.constant(number), low: number, high: number }
    }

    fn order_of(&mut self, ty: &Type) -> OrderId {
        if ty.lattice().is_some() { self.order(LeafOrder::of(ty)) } else { Circuit::NUMBERS }
    }

    pub(super) fn combine(&mut self, lattice_op: LatticeOp, mut scalars: Vec<Scalar>, ty: &Type) -> Scalar {
        let is_join = lattice_op == LatticeOp::Join;
        let pick = if is_join { i64::max } else { i64::min };
        let (low, high) = match ty.lattice() {
            Some(_) => LeafOrder::of(ty).bounds(),
            None => scalars
                .iter()
                .map(|scalar| (scalar.low, scalar.high))
                .reduce(|a, b| (pick(a.0, b.0), pick(a.1, b.1)))
                .unwrap_or_default(),
        };
        // The operand with the best guarantee makes all those idle that can never beat it.
        let anchor = *scalars
            .iter()
            .max_by_key(|scalar| if is_join { i128::from(scalar.low) } else { -i128::from(scalar.high) })
            .unwrap_or(&scalars[0]);
        let is_idle = |scalar: &Scalar| {
            if is_join { scalar.is_surely_below(anchor, ty) } else { anchor.is_surely_below(*scalar, ty) }
        };
        scalars.retain(|scalar| *scalar == anchor || !is_idle(scalar));
        scalars.dedup();
        if let [only] = scalars[..] {
            return only;
        }
        let (order, wires): (_, Vec<Wire>) = (self.order_of(ty), scalars.iter().map(|scalar| scalar.wire).collect());
        Scalar { wire: self.shared_gate(Gate::Combine(lattice_op, order), &wires), low, high }
    }

    pub(super) fn select(&mut self, condition: Wire, a: Scalar, b: Scalar, ty: &Type) -> Scalar {
        let (rising, operands) = match a.is_surely_below(b, ty) {
            true => (true, [!condition, b.wire, a.wire]),
            false => (b.is_surely_below(a, ty), [condition, a.wire, b.wire]),
        };
        let order = self.order_of(ty);
        Scalar {
            wire: self.gate(Gate::Select { order, rising }, &operands),
            low: a.low.min(b.low),
            high: a.high.max(b.high),
        }
    }

    pub(super) fn compare(&mut self, is_equality: bool, a: Scalar, b: Scalar, ty: &Type) -> Wire {
        let order = self.order_of(ty);
        let mut at_most = |a: Scalar, b: Scalar| match a.is_surely_below(b, ty) {
            true => Wire::TRUE,
            false if ty.lattice().is_none() && a.low > b.high => Wire::FALSE,
            false => self.gate(Gate::AtMost(order), &[a.wire, b.wire]),
        };
        // Equality with an extreme is an inequality, which has a polarity.
        match (a.is_surely_below(b, ty), b.is_surely_below(a, ty)) {
            (true, _) if is_equality => at_most(b, a),
            (false, false) if is_equality => self.gate(Gate::Equal, &[a.wire, b.wire]),
            _ => at_most(a, b),
        }
    }

    pub(super) fn arithmetic(&mut self, op: Arithmetic, a: Scalar, b: Scalar) -> Evaluated<Scalar> {
        let corners = |apply: fn(i128, i128) -> i128| {
            let results = [(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)]
                .map(|(a, b)| apply(a.into(), b.into()));
            results.into_iter().fold((i128::MAX, i128::MIN), |(low, high), result| (low.min(result), high.max(result)))
        };
        let magnitude = |scalar: Scalar| i128::from(scalar.low).abs().max(i128::from(scalar.high).abs());
        let never_falls_with = |factor: Scalar, other: Scalar| factor.constant().is_some() || other.low >= 0;
        let ((low, high), rising) = match op {
            Arithmetic::Add => (corners(|a, b| a + b), true),
            Arithmetic::Subtract => (corners(|a, b| a - b), true),
            Arithmetic::Multiply => (corners(|a, b| a * b), never_falls_with(a, b) && never_falls_with(b, a)),
            Arithmetic::Divide if b.low <= 0 && 0 <= b.high => ((-magnitude(a), magnitude(a)), false),
            Arithmetic::Divide => (corners(i128::div_euclid), b.constant().is_some_and(|divisor| divisor > 0)),
            Arithmetic::Remainder => ((0, magnitude(b) - 1), false),
        };
        let (Ok(low), Ok(high)) = (low.try_into(), high.try_into()) else { return too_wide() };
        self.widest = self.widest.max(i64::unsigned_abs(low)).max(i64::unsigned_abs(high));
        Ok(Scalar { wire: self.shared_gate(Gate::Arithmetic { op, rising }, &[a.wire, b.wire]), low, high })
    }

    pub(super) fn fit(&mut self, scalar: Scalar, low: i64, high: i64) -> Scalar {
        if low <= scalar.low && scalar.high <= high {
            return scalar;
        }
        let range = self.order(LeafOrder::Chain(low, high));
        Scalar {
            wire: self.gate(Gate::Fit(range), &[scalar.wire]),
            low: scalar.low.clamp(low, high),
            high: scalar.high.clamp(low, high),
        }
    }

    pub(super) fn count(&mut self, mut members: Vec<Wire>) -> Scalar {
        members.retain(|&wire| wire != Wire::FALSE);
        let certain = members.iter().filter(|&&wire| wire == Wire::TRUE).count();
        Scalar { wire: self.gate(Gate::Count, &members), low: certain as i64, high: members.len() as i64 }
    }
}
