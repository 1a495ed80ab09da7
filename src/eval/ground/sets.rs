//! Operations on sets that depend on a system's variables.

use super::Grounder;
use super::term::Term;
use crate::check::Type;
use crate::check::core::{Comparison, Lean, Member, NodeId, Op};
use crate::eval::circuit::{Circuit, Wire};
use crate::eval::failure::{Evaluated, unsuited};
use crate::eval::interpreter::converse_index;
use crate::eval::value::{Value, size_of, universe};
use crate::eval::walk::Walk;

impl Grounder<'_, '_> {
    /// The number of possible elements of a set of type `ty`, once there is room for a wire each.
    pub(super) fn elements_of(&mut self, ty: &Type) -> Evaluated<u64> {
        let size = universe(ty)?;
        self.make_room(size).map(|()| size)
    }

    pub(super) fn each_element(
        &mut self,
        ty: &Type,
        mut member: impl FnMut(&mut Circuit, u64) -> Wire,
    ) -> Evaluated<Term> {
        let size = self.elements_of(ty)?;
        let mut wires = Vec::with_capacity(size as usize);
        for index in 0..size {
            self.interpreter.budget.spend(2)?;
            wires.push(member(&mut self.circuit, index));
        }
        Ok(wires.into())
    }

    /// The elements of `ty` that a node can be, each with the condition for it.
    pub(super) fn possibilities(&mut self, id: NodeId, ty: &Type) -> Evaluated<Vec<(usize, Wire)>> {
        let (term, size) = (self.term(id)?, size_of(ty)?);
        if let Term::Known(value) = &term {
            return Ok(value.index(ty).map(|index| (index as usize, Wire::TRUE)).into_iter().collect());
        }
        self.make_room(size)?;
        let mut cases = Vec::new();
        for index in 0..size {
            self.make_room(1)?;
            match self.compare(Comparison::Equal, &term, &Term::Known(Value::at(index, ty)), ty)? {
                Wire::FALSE => {}
                condition => cases.push((index as usize, condition)),
            }
        }
        Ok(cases)
    }

    pub(super) fn set_operation(&mut self, id: NodeId) -> Evaluated<Term> {
        let program = self.interpreter.program;
        let ty = &program[id].ty;
        match &program[id].op {
            Op::In(element, set) if !self.is_open(*element) => {
                let (index, set) = (self.interpreter.member_index(*element, *set)?, self.term(*set)?);
                Ok(index.map_or(Wire::FALSE, |index| set.has(index)).into())
            }
            Op::In(element, set) => {
                let (cases, set) =
                    (self.possibilities(*element, program[*set].ty.element().unwrap_or(ty))?, self.term(*set)?);
                let present = |(index, condition): (usize, Wire)| {
                    self.circuit.logic2(Lean::Meet, condition, set.has(index as u64))
                };
                let mut cases = cases.into_iter().map(present).collect();
                Ok(self.circuit.logic(Lean::Join, &mut cases).into())
            }
            Op::Set(members) => {
                let mut wires = vec![Wire::FALSE; self.elements_of(ty)? as usize];
                for member in members {
                    let Member::One(one) = member else { return unsuited() };
                    for (index, condition) in self.possibilities(*one, ty.element().unwrap_or(ty))? {
                        wires[index] = self.circuit.logic2(Lean::Join, wires[index], condition);
                    }
                }
                Ok(wires.into())
            }
            Op::Comprehension(locals, condition) => {
                let mut wires = vec![Wire::FALSE; self.elements_of(ty)? as usize];
                let mut walk = Walk::new(self.interpreter, id)?;
                while walk.advance(self.interpreter)? {
                    wires[self.interpreter.bound_index(locals) as usize] = self.truth(*condition)?;
                }
                Ok(wires.into())
            }
            Op::Not(operand, _) => {
                let set = self.term(*operand)?;
                self.each_element(ty, |_, index| !set.has(index))
            }
            Op::Count(operand) => {
                let (set, size) = (self.term(*operand)?, self.elements_of(&program[*operand].ty)?);
                self.count((0..size).map(|index| set.has(index)).collect())
            }
            Op::Converse(relation) => {
                let (set, original) = (self.term(*relation)?, converse_index(&program[*relation].ty)?);
                self.each_element(ty, |_, index| set.has(original(index)))
            }
            &Op::Modal { lean, relation, operand } => self.modal(relation, operand, ty, |_| lean),
            &Op::Force { owned, edges, target } => {
                let owned = self.interpreter.set(owned)?;
                self.modal(edges, target, ty, |vertex| if owned.contains(vertex) { Lean::Join } else { Lean::Meet })
            }
            _ => unsuited(),
        }
    }

    /// At each source, the join or meet over its successors.
    fn modal(
        &mut self,
        relation: NodeId,
        operand: NodeId,
        ty: &Type,
        lean_at: impl Fn(u64) -> Lean,
    ) -> Evaluated<Term> {
        let program = self.interpreter.program;
        let (rows, targets, width) = (self.term(relation)?, self.term(operand)?, universe(&program[operand].ty)?);
        let mut operands = Vec::new();
        let Term::Known(known) = &rows else {
            self.elements_of(&program[relation].ty)?;
            return self.each_element(ty, |circuit, source| {
                let lean = lean_at(source);
                operands.extend((0..width).map(|target| {
                    let edge = rows.has(source * width + target);
                    circuit.logic2(lean.dual(), if lean == Lean::Join { edge } else { !edge }, targets.has(target))
                }));
                circuit.logic(lean, &mut operands)
            });
        };
        self.make_room(known.set().len())?;
        let mut rows = known.set().iter().peekable();
        self.each_element(ty, |circuit, source| {
            let base = source * width;
            operands.extend(
                std::iter::from_fn(|| rows.next_if(|row| row - base < width)).map(|row| targets.has(row - base)),
            );
            circuit.logic(lean_at(source), &mut operands)
        })
    }
}
