//! The join or meet of many values, one at a time.

use super::listed::Value;
use super::set::Set;
use crate::ir::{LatticeOp, Type};
use std::sync::Arc;

pub(crate) struct Accumulator<'t> {
    lattice_op: LatticeOp,
    ty: &'t Type,
    /// For a meet, of all that was taken in.
    pub value: Option<Value>,
    /// Elements that are yet to be joined in: merging each small set into a long list would be quadratic.
    waiting: Vec<u64>,
}

impl<'t> Accumulator<'t> {
    pub fn new(lattice_op: LatticeOp, ty: &'t Type) -> Self {
        Accumulator { lattice_op, ty, value: None, waiting: Vec::new() }
    }

    /// Gives the work that it took.
    pub fn take_in(&mut self, next: Value) -> u64 {
        let weight = next.weight();
        match (&mut self.value, &next) {
            (None, _) => self.value = Some(next),
            (Some(so_far), Value::Set(set))
                if self.lattice_op == LatticeOp::Join && matches!(**set, Set::Sparse(_)) =>
            {
                self.waiting.extend(set.iter());
                if self.waiting.len() as u64 >= so_far.weight() {
                    self.merge();
                }
            }
            (Some(so_far), _) => so_far.combine(self.lattice_op, &next, self.ty),
        }
        weight
    }

    fn merge(&mut self) {
        if let (Some(Value::Set(set)), false) = (&mut self.value, self.waiting.is_empty()) {
            let universe = self.ty.element().and_then(Type::size).unwrap_or(u64::MAX);
            Arc::make_mut(set).add(&Set::new(std::mem::take(&mut self.waiting), universe));
        }
    }

    pub fn finish(mut self) -> Option<Value> {
        self.merge();
        self.value
    }
}
