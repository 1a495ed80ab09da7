//! The interpreter's operations on sets.

use super::interpreter::Interpreter;
use super::walk::Walk;
use crate::ir::{LatticeOp, LocalId, Member, NodeId, Op, Type};
use crate::value::{Evaluated, Fault, Set, Value, listed_size, too_many_elements, universe};
use num_bigint::BigInt;
use std::sync::Arc;

/// A range in a set may have this many elements.
const MAX_RUN: u64 = 1 << 32;

impl Interpreter<'_> {
    pub fn set(&mut self, id: NodeId) -> Evaluated<Arc<Set>> {
        let set = self.value(id)?.set().clone();
        self.spend(set.weight())?;
        Ok(set)
    }

    /// The number of the tuple that a binder's variables form.
    pub fn bound_index(&self, locals: &[LocalId]) -> u64 {
        locals.iter().fold(0, |index, &local| {
            let ty = &self.program[local].ty;
            index * ty.size().unwrap_or(0) + self.scope.get(local).and_then(|value| value.index(ty)).unwrap_or(0)
        })
    }

    /// The place of `key` among the values of `map`.
    pub fn key(&mut self, map: NodeId, key: NodeId) -> Evaluated<usize> {
        let ty = self.program[map].ty.key().unwrap_or(&Type::Error);
        Ok(self.index(key, ty)?.expect("a key fits its map") as usize)
    }

    /// Like `Value::index`, without building tuples.
    pub fn index(&mut self, id: NodeId, ty: &Type) -> Evaluated<Option<u64>> {
        let (Op::Tuple(components), Type::Product(_)) = (&self.program[id].op, ty) else {
            return Ok(self.whole(id)?.index(ty));
        };
        let mut whole = Some(0);
        for (&component, ty) in components.iter().zip(ty.columns()) {
            let own = self.index(component, ty)?;
            whole = whole.zip(own).zip(ty.size()).map(|((whole, own), size)| whole * size + own);
        }
        Ok(whole)
    }

    pub(super) fn count(&mut self, set: NodeId) -> Evaluated<BigInt> {
        match (&self.program[set].op, self.program[set].ty.element().and_then(Type::exact_size)) {
            (Op::Top, Some(size)) => Ok(size.into()),
            _ => Ok(self.set(set)?.len().into()),
        }
    }

    pub(super) fn comprehension(&mut self, id: NodeId, locals: &[LocalId], condition: NodeId) -> Evaluated<Set> {
        let (universe, mut elements) = (universe(&self.program[id].ty)?, Vec::new());
        if let [local] = *locals
            && let Some(found) = self.environment.select(self, local, &[(condition, true)])?
        {
            return Ok(found);
        }
        let mut walk = Walk::new(self, id)?;
        while walk.advance(self)? {
            if self.truth(condition)? {
                elements.push(self.bound_index(locals));
            }
        }
        Ok(Set::new(elements, universe))
    }

    pub(super) fn set_literal(&mut self, id: NodeId, members: &[Member]) -> Evaluated<Set> {
        if members.is_empty() {
            return Ok(Set::EMPTY);
        }
        let ty = &self.program[id].ty;
        let (universe, element) = (universe(ty)?, ty.element().unwrap_or(ty));
        let mut elements = Vec::with_capacity(members.len());
        for member in members {
            match *member {
                Member::One(one) => elements.extend(self.index(one, element)?),
                Member::Between(low, high) => {
                    let (low, high) = (self.value(low)?, self.value(high)?);
                    if low.is_below(&high, &Type::Int) {
                        let index = |end: Value| end.index(element).ok_or(Fault::OutOfRange(id, end));
                        let (low, high) = (index(low)?, index(high)?);
                        if high - low >= MAX_RUN {
                            return Err(too_many_elements(element).into());
                        }
                        self.budget.reserve((high - low) * 8)?;
                        self.spend(high - low)?;
                        elements.extend(low..=high);
                    }
                }
            }
        }
        Ok(Set::new(elements, universe))
    }

    pub(super) fn modal(
        &mut self,
        lattice_op: LatticeOp,
        relation: NodeId,
        operand: NodeId,
        ty: &Type,
    ) -> Evaluated<Set> {
        let width = universe(&self.program[operand].ty)?;
        let (rows, targets) = (self.set(relation)?, self.set(operand)?);
        // A box fails where some successor is outside.
        let sought = lattice_op == LatticeOp::Join;
        let mut sources = Vec::new();
        for row in rows.iter() {
            self.spend(1)?;
            if sources.last() != Some(&(row / width)) && targets.contains(row % width) == sought {
                sources.push(row / width);
            }
        }
        let sources = Set::new(sources, universe(ty)?);
        Ok(if sought { sources } else { sources.complement(ty.element().unwrap_or(ty), self.budget)? })
    }

    pub(super) fn force(&mut self, owned: NodeId, edges: NodeId, target: NodeId, ty: &Type) -> Evaluated<Set> {
        let owned = self.set(owned)?;
        let (mut chosen, mut forced) =
            (self.modal(LatticeOp::Join, edges, target, ty)?, self.modal(LatticeOp::Meet, edges, target, ty)?);
        chosen.keep(&owned);
        forced.remove(&owned);
        forced.add(&chosen);
        Ok(forced)
    }
}

/// Maps the number of a pair to that of its converse, which is in a set of type `turned`.
pub(crate) fn converse_index(turned: &Type) -> Evaluated<impl Fn(u64) -> u64 + use<>> {
    let columns = turned.element().unwrap_or(turned).columns();
    let (seconds, firsts) = (listed_size(&columns[0])?, listed_size(&columns[1])?);
    Ok(move |pair| pair % seconds * firsts + pair / seconds)
}
