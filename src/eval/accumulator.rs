//! The join or meet of many values, one at a time.

use super::set::Set;
use super::value::Value;
use crate::check::Type;
use crate::check::core::Lean;
use std::sync::Arc;

pub(super) struct Accumulator<'t> {
    lean: Lean,
    ty: &'t Type,
    /// For a meet, of all that was taken in.
    pub value: Option<Value>,
    /// Elements that are yet to be joined in: merging each small set into a long list would be quadratic.
    waiting: Vec<u64>,
}

impl<'t> Accumulator<'t> {
    pub fn new(lean: Lean, ty: &'t Type, start: Option<Value>) -> Self {
        Accumulator { lean, ty, value: start, waiting: Vec::new() }
    }

    /// Gives the work that it took.
    pub fn take_in(&mut self, next: Value) -> u64 {
        let weight = next.weight();
        match (&mut self.value, &next) {
            (None, _) => self.value = Some(next),
            (Some(so_far), Value::Set(set)) if self.lean == Lean::Join && matches!(**set, Set::Sparse(_)) => {
                self.waiting.extend(set.iter());
                if self.waiting.len() as u64 >= so_far.weight() {
                    self.merge();
                }
            }
            (Some(so_far), _) => so_far.combine(self.lean, &next, self.ty),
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
