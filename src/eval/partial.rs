//! The operators whose result may not depend on a fault in an operand. `lower::fault` follows the same rule.

use super::interpreter::Interpreter;
use crate::ir::{Comparison, LatticeOp, NodeId, Pattern, Type};
use crate::value::{Evaluated, Failure, Fault, Value, catch_fault, listed_size, too_many_elements};
use std::sync::Arc;

/// A truth value in Kleene's logic.
type Truth = Result<bool, Fault>;

/// The `or` or `and` of some truth values. One that decides it outweighs any fault.
fn kleene(lattice_op: LatticeOp, operands: impl Iterator<Item = Truth>) -> Truth {
    let (decisive, mut result) = (lattice_op == LatticeOp::Join, Ok(lattice_op == LatticeOp::Meet));
    for operand in operands {
        if operand == Ok(decisive) {
            return operand;
        }
        result = result.and(operand);
    }
    result
}

/// Whether `test` holds for each pair of scalars or sets that the two values have in the same place.
fn partwise(a: &Value, b: &Value, ty: &Type, test: fn(&Value, &Value, &Type) -> bool) -> Truth {
    match (a, b) {
        (Value::Fault(fault), _) | (_, Value::Fault(fault)) => Err(Fault::clone(fault)),
        (Value::Parts(a), Value::Parts(b)) => {
            kleene(LatticeOp::Meet, (0..a.len()).map(|n| partwise(&a[n], &b[n], ty.part(n), test)))
        }
        _ => Ok(test(a, b, ty)),
    }
}

pub(crate) fn matches(pattern: &Pattern, value: &Value) -> Truth {
    match (pattern, value) {
        (Pattern::Any, _) => Ok(true),
        (Pattern::Either(options), _) => kleene(LatticeOp::Join, options.iter().map(|option| matches(option, value))),
        (Pattern::Tuple(parts), Value::Parts(values)) => {
            kleene(LatticeOp::Meet, parts.iter().zip(&**values).map(|(part, value)| matches(part, value)))
        }
        (Pattern::Tuple(parts), _) => kleene(LatticeOp::Meet, parts.iter().map(|part| matches(part, value))),
        (Pattern::Between(..), Value::Fault(fault)) => Err(Fault::clone(fault)),
        (Pattern::Between(low, high), _) => {
            Ok(matches!(value, Value::Scalar(number) if (low..=high).contains(&number)))
        }
    }
}

/// The first family in a value of `ty`, as the refusal to list it.
fn refuse_family(value: &Value, ty: &Type) -> Evaluated<()> {
    match value {
        Value::Family(_) => Err(too_many_elements(ty.key().unwrap_or(ty)).into()),
        Value::Parts(parts) => (0..parts.len()).try_for_each(|n| refuse_family(&parts[n], ty.part(n))),
        _ => Ok(()),
    }
}

impl Interpreter<'_> {
    /// The value of a node, with a fault kept for whatever reads it.
    #[inline]
    pub fn deferred(&mut self, id: NodeId) -> Evaluated<Value> {
        let outcome = self.value(id);
        self.defer(outcome)
    }

    #[inline]
    pub fn defer(&mut self, outcome: Evaluated<Value>) -> Evaluated<Value> {
        Ok(catch_fault(outcome)?.unwrap_or_else(|fault| {
            self.has_gaps = true;
            Value::Fault(Arc::new(fault))
        }))
    }

    /// The value of a node, with no family in it.
    pub(super) fn listed(&mut self, id: NodeId) -> Evaluated<Value> {
        let value = self.value(id)?;
        if self.has_gaps {
            refuse_family(&value, &self.program[id].ty)?;
        }
        Ok(value)
    }

    /// The value of a node, with no gap in it.
    pub fn whole(&mut self, id: NodeId) -> Evaluated<Value> {
        let value = self.value(id)?;
        self.require_whole(value, &self.program[id].ty)
    }

    pub fn require_whole(&self, value: Value, ty: &Type) -> Evaluated<Value> {
        match self.has_gaps.then(|| value.gap()).flatten() {
            Some(gap) => gap.clone().force().and_then(|_| refuse_family(&value, ty)).and(Ok(value)),
            None => Ok(value),
        }
    }

    /// The `or` or `and` of the truth values that `next` gives.
    #[inline]
    pub(super) fn decide(
        &mut self,
        lattice_op: LatticeOp,
        mut next: impl FnMut(&mut Self) -> Option<Evaluated<bool>>,
    ) -> Evaluated<bool> {
        let (decisive, mut first_fault) = (lattice_op == LatticeOp::Join, None);
        while let Some(operand) = next(self) {
            match operand {
                Ok(truth) if truth == decisive => return Ok(decisive),
                Ok(_) => {}
                Err(failure) if matches!(*failure, Failure::Fault(_)) => drop(first_fault.get_or_insert(failure)),
                Err(failure) => return Err(failure),
            }
        }
        first_fault.map_or(Ok(!decisive), Err)
    }

    pub(super) fn compare(&mut self, comparison: Comparison, left: NodeId, right: NodeId) -> Evaluated<bool> {
        let (a, b, ty) = (self.listed(left)?, self.listed(right)?, &self.program[left].ty);
        self.spend(a.weight())?;
        let equal = || if self.has_gaps { partwise(&a, &b, ty, |a, b, _| a == b) } else { Ok(a == b) };
        let at_most = || if self.has_gaps { partwise(&a, &b, ty, Value::is_below) } else { Ok(a.is_below(&b, ty)) };
        Ok(match comparison {
            Comparison::Equal => equal()?,
            Comparison::AtMost => at_most()?,
            Comparison::Below => kleene(LatticeOp::Meet, [at_most(), equal().map(|equal| !equal)].into_iter())?,
        })
    }

    /// The value of branches that `fault` chooses among, which there is only if they all have the same.
    pub(super) fn unanimous(&mut self, branches: &[NodeId], fault: Fault) -> Evaluated<Value> {
        let mut agreed = None;
        for &branch in branches {
            match catch_fault(self.whole(branch))? {
                Ok(value) if agreed.as_ref().is_none_or(|agreed| *agreed == value) => agreed = Some(value),
                _ => return Err(fault.into()),
            }
        }
        Ok(agreed.ok_or(fault)?)
    }

    pub(super) fn match_arms(&mut self, subject: NodeId, arms: &[(Pattern, NodeId)]) -> Evaluated<Value> {
        let subject = self.deferred(subject)?;
        let (mut candidates, mut first_fault) = (Vec::new(), None);
        for (position, (pattern, arm)) in arms.iter().enumerate() {
            self.spend(1)?;
            // What no other arm takes, the last one does.
            match (if position + 1 == arms.len() { Ok(true) } else { matches(pattern, &subject) }, first_fault.take()) {
                (Ok(true), None) => return self.value(*arm),
                (Ok(true), Some(fault)) => return self.unanimous(&[&candidates[..], &[*arm]].concat(), fault),
                (Ok(false), earlier) => first_fault = earlier,
                (Err(fault), earlier) => {
                    candidates.push(*arm);
                    first_fault = earlier.or(Some(fault));
                }
            }
        }
        unreachable!("a `match` has an arm")
    }

    /// `element in set`. With a fault in the element, it is false if the rest of it matches no member.
    pub(super) fn member(&mut self, element: NodeId, set: NodeId) -> Evaluated<bool> {
        let ty = self.program[set].ty.element().unwrap_or(&Type::Error);
        listed_size(ty)?;
        let (index, set) = (catch_fault(self.index(element, ty))?, self.value(set)?);
        let fault = match index {
            Ok(index) => return Ok(index.is_some_and(|index| set.set().contains(index))),
            Err(fault) => fault,
        };
        let partial = self.deferred(element)?;
        for member in set.set().iter() {
            self.spend(8)?;
            if partwise(&partial, &Value::at(member, ty), ty, |a, b, _| a == b) != Ok(false) {
                return Err(fault.into());
            }
        }
        Ok(false)
    }

    /// The value as one of the type of the node `id`.
    pub(super) fn fit(&mut self, id: NodeId, value: Value) -> Evaluated<Value> {
        fn mark(value: &Value, ty: &Type, fault: &Value) -> Value {
            match value {
                _ if value.fits(ty) || matches!(value, Value::Fault(_)) => value.clone(),
                _ if matches!(ty, Type::Vertex(_)) => value.gap().unwrap_or(fault).clone(),
                Value::Parts(parts) => {
                    Value::Parts((0..parts.len()).map(|n| mark(&parts[n], ty.part(n), fault)).collect())
                }
                _ => fault.clone(),
            }
        }
        let ty = &self.program[id].ty;
        if value.fits(ty) {
            return Ok(value);
        }
        let fault = self.defer(Err(Fault::OutOfRange(id, value.clone()).into()))?;
        mark(&value, ty, &fault).force()
    }
}
