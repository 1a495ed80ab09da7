//! Circuits as an algebra. A set is a wire for each possible element, and only dynamic nodes are lowered at all.

use super::demand::Demand;
use super::scalar::{Scalar, too_wide};
use super::{Circuit, Wire};
use crate::eval::{Walk, converse_index};
use crate::ir::{Arithmetic, Comparison, LatticeOp, MAX_KEYS, NodeId, Op, Type};
use crate::lower::fault::take_faults;
use crate::lower::term::{Shared, Term};
use crate::lower::walk::Lowering;
use crate::lower::{Algebra, Modal, Sources, Visit};
use crate::value::{Answer, Evaluated, Value, leaf_count, listed_size, too_many_elements, universe, unsuited};
use std::ops::Range;

pub(in crate::lower) struct Circuits {
    pub circuit: Circuit,
    /// On the circuit's size.
    pub(super) limit: u64,
    pub(super) demand: Demand,
    /// The circuit is to be run on every state of a model.
    pub(super) is_for_states: bool,
}

type Wires = Term<Circuits>;

/// For each state, looking an element up is quicker than comparing it with more candidates than this.
const MAX_COMPARED: u64 = 1 << 10;

impl Wires {
    /// Whether a set has the element with that number.
    #[inline]
    pub(super) fn has(&self, index: u64) -> Wire {
        match self {
            Term::Set(wires) => wires[index as usize],
            Term::Known(value) => Wire::constant(value.set().contains(index)),
            _ => unreachable!("the checker made this a set"),
        }
    }

    fn of_wires(wires: Vec<Wire>) -> Wires {
        Term::Set(Shared::new(wires))
    }
}

impl<'i, 'a> Lowering<'i, 'a, Circuits> {
    /// The number of possible elements of a set of type `ty`, once there is room for a wire each.
    pub(super) fn elements_of(&mut self, ty: &Type) -> Evaluated<u64> {
        let size = universe(ty)?;
        self.make_room(size).map(|()| size)
    }

    pub(super) fn each_element(
        &mut self,
        ty: &Type,
        mut member: impl FnMut(&mut Circuit, u64) -> Wire,
    ) -> Evaluated<Wires> {
        let size = self.elements_of(ty)?;
        let mut wires = Vec::with_capacity(size as usize);
        for index in 0..size {
            self.interpreter.budget.spend(2)?;
            wires.push(member(&mut self.algebra.circuit, index));
        }
        Ok(Term::of_wires(wires))
    }

    fn each_value(&mut self, ty: &Type, visit: Visit<'_, 'i, 'a, Circuits>) -> Evaluated<Vec<Wires>> {
        let size = listed_size(ty)?;
        if self.algebra.is_for_states && (ty.has_vertices() || size > MAX_COMPARED) {
            return unsuited(format!("it looks something up among the values of `{ty}`"));
        }
        self.make_room(size)?;
        (0..size).map(|index| self.make_room(1).and_then(|()| visit(self, Term::Known(Value::at(index, ty))))).collect()
    }
}

impl Algebra for Circuits {
    type Bit = Wire;
    type Number = Scalar;
    type Set = Shared<Vec<Wire>>;
    /// The variable of this equation, whose instances are grounded on demand.
    type Table = usize;
    /// Its inputs.
    type Unknown = Range<usize>;

    const HAS_PARAMETERS: bool = false;

    fn constant(&self, truth: bool) -> Wire {
        Wire::constant(truth)
    }

    fn as_constant(&self, wire: &Wire) -> Option<bool> {
        (wire.gate() == Wire::FALSE.gate()).then_some(*wire == Wire::TRUE)
    }

    fn not(&mut self, wire: &Wire) -> Evaluated<Wire> {
        Ok(!*wire)
    }

    fn logic(&mut self, lattice_op: LatticeOp, mut wires: Vec<Wire>) -> Evaluated<Wire> {
        Ok(self.circuit.logic(lattice_op, &mut wires))
    }

    fn choose(&mut self, condition: &Wire, then: &Wire, otherwise: &Wire) -> Evaluated<Wire> {
        Ok(self.circuit.choose(*condition, *then, *otherwise))
    }

    fn number(&mut self, value: &Value) -> Evaluated<Scalar> {
        let Value::Scalar(number) = *value else { return too_wide() };
        Ok(self.circuit.number(number))
    }

    fn bounds(number: &Scalar) -> (Value, Value) {
        (Value::Scalar(number.low), Value::Scalar(number.high))
    }

    fn arithmetic(&mut self, op: Arithmetic, a: &Scalar, b: &Scalar) -> Evaluated<Scalar> {
        self.circuit.arithmetic(op, *a, *b)
    }

    fn compare(&mut self, is_equality: bool, a: &Scalar, b: &Scalar, ty: &Type) -> Evaluated<Wire> {
        Ok(self.circuit.compare(is_equality, *a, *b, ty))
    }

    fn combine(&mut self, lattice_op: LatticeOp, numbers: Vec<Scalar>, ty: &Type) -> Evaluated<Scalar> {
        Ok(self.circuit.combine(lattice_op, numbers, ty))
    }

    fn select(&mut self, condition: &Wire, [a, b]: [&Scalar; 2], ty: &Type) -> Evaluated<Scalar> {
        Ok(self.circuit.select(*condition, *a, *b, ty))
    }

    fn fit(&mut self, number: &Scalar, low: i64, high: i64, _: bool) -> Evaluated<Scalar> {
        Ok(self.circuit.fit(*number, low, high))
    }

    #[inline]
    fn delegates(lowering: &Lowering<Self>, id: NodeId) -> bool {
        !lowering.interpreter.scope.is_open(&lowering.program[id])
    }

    #[inline]
    fn build(lowering: &mut Lowering<Self>, id: NodeId) -> Evaluated<Wires> {
        lowering.build(id)
    }

    fn import(lowering: &mut Lowering<Self>, answer: &Answer, ty: &Type) -> Evaluated<Wires> {
        lowering.interpreter.list(answer, ty).map(Term::Known)
    }

    fn complement(lowering: &mut Lowering<Self>, set: &Wires, ty: &Type) -> Evaluated<Wires> {
        lowering.each_element(ty, |_, index| !set.has(index))
    }

    fn combine_sets(
        lowering: &mut Lowering<Self>,
        lattice_op: LatticeOp,
        sets: &[Wires],
        ty: &Type,
    ) -> Evaluated<Wires> {
        let (size, mut operands) = (lowering.elements_of(ty)?, Vec::new());
        lowering.make_room(size.saturating_mul(sets.len() as u64))?;
        lowering.each_element(ty, |circuit, index| {
            operands.extend(sets.iter().map(|set| set.has(index)));
            circuit.logic(lattice_op, &mut operands)
        })
    }

    fn select_set(lowering: &mut Lowering<Self>, condition: &Wire, [a, b]: [&Wires; 2], ty: &Type) -> Evaluated<Wires> {
        lowering.each_element(ty, |circuit, index| circuit.choose(*condition, a.has(index), b.has(index)))
    }

    fn compare_sets(
        lowering: &mut Lowering<Self>,
        is_equality: bool,
        [a, b]: [&Wires; 2],
        ty: &Type,
    ) -> Evaluated<Wire> {
        let (size, circuit) = (lowering.elements_of(ty)?, &mut lowering.algebra.circuit);
        let agrees =
            |index| circuit.choose(a.has(index), b.has(index), if is_equality { !b.has(index) } else { Wire::TRUE });
        let mut conditions = (0..size).map(agrees).collect();
        Ok(circuit.logic(LatticeOp::Meet, &mut conditions))
    }

    fn member(_: &mut Lowering<Self>, element: &Wires, set: &Wires, ty: &Type) -> Evaluated<Option<Wire>> {
        listed_size(ty)?;
        Ok(element.as_value().map(|value| value.index(ty).map_or(Wire::FALSE, |index| set.has(index))))
    }

    fn count(lowering: &mut Lowering<Self>, set: &Wires, node: NodeId) -> Evaluated<Scalar> {
        let size = lowering.elements_of(&lowering.program[node].ty)?;
        Ok(lowering.algebra.circuit.count((0..size).map(|index| set.has(index)).collect()))
    }

    fn converse(lowering: &mut Lowering<Self>, relation: &Wires, turned: &Type) -> Evaluated<Wires> {
        let row = turned.element().unwrap_or(turned).columns().iter().rev().cloned().collect();
        let original = converse_index(&Type::set(Type::tuple(row)))?;
        lowering.each_element(turned, |_, index| relation.has(original(index)))
    }

    fn modal(lowering: &mut Lowering<Self>, modal: Modal<Self>) -> Evaluated<Wires> {
        let Modal { existential, relation, operand, types: [rows, targets, sources] } = modal;
        let op_at = |source| match &existential {
            Sources::All => LatticeOp::Join,
            Sources::Owned(owned) if owned.has(source) == Wire::TRUE => LatticeOp::Join,
            _ => LatticeOp::Meet,
        };
        let (width, mut operands) = (universe(targets)?, Vec::new());
        let Term::Known(known) = &relation else {
            lowering.elements_of(rows)?;
            return lowering.each_element(sources, |circuit, source| {
                let lattice_op = op_at(source);
                operands.extend((0..width).map(|target| {
                    let edge = relation.has(source * width + target);
                    circuit.logic2(
                        lattice_op.dual(),
                        if lattice_op == LatticeOp::Join { edge } else { !edge },
                        operand.has(target),
                    )
                }));
                circuit.logic(lattice_op, &mut operands)
            });
        };
        lowering.make_room(known.set().len())?;
        let mut rows = known.set().iter().peekable();
        lowering.each_element(sources, |circuit, source| {
            let base = source * width;
            operands.extend(
                std::iter::from_fn(|| rows.next_if(|row| row - base < width)).map(|row| operand.has(row - base)),
            );
            circuit.logic(op_at(source), &mut operands)
        })
    }

    fn entry(lowering: &mut Lowering<Self>, map: &Wires, key: &Wires, ty: &Type) -> Evaluated<Wires> {
        if let (Term::Table(equation), Some(key)) = (map, key.as_value()) {
            return lowering.instance((*equation, Some(key)));
        }
        let keys = ty.key().unwrap_or(ty);
        if map.is_table() {
            return Err(too_many_elements(keys).into());
        }
        let is_key = lowering
            .each_value(keys, &mut |lowering, candidate| lowering.compare(Comparison::Equal, key, &candidate, keys))?;
        let mut cases = is_key.iter().enumerate().rev().filter(|(_, is_key)| is_key.as_truth() != Some(false));
        let last = map.part(cases.next().map_or(0, |(position, _)| position));
        cases.try_fold(last, |rest, (position, is_key)| {
            lowering.select(&lowering.bit(is_key), &map.part(position), &rest, ty.part(0))
        })
    }

    fn quantify<'i, 'a>(
        lowering: &mut Lowering<'i, 'a, Self>,
        lattice_op: LatticeOp,
        ty: &Type,
        body: Visit<'_, 'i, 'a, Self>,
    ) -> Evaluated<Wires> {
        lowering.each_value(ty, body).and_then(|instances| lowering.logic(lattice_op, instances))
    }

    fn set_of<'i, 'a>(
        lowering: &mut Lowering<'i, 'a, Self>,
        ty: &Type,
        holds: Visit<'_, 'i, 'a, Self>,
    ) -> Evaluated<Wires> {
        let mut members = lowering.each_value(ty.element().unwrap_or(ty), holds)?;
        let faults = take_faults(&mut members);
        Ok(Term::of_wires(members.iter().map(|member| lowering.bit(member)).collect()).with_faults(faults))
    }

    fn map_of<'i, 'a>(
        lowering: &mut Lowering<'i, 'a, Self>,
        ty: &Type,
        entry: Visit<'_, 'i, 'a, Self>,
    ) -> Evaluated<Wires> {
        let keys = ty.key().unwrap_or(ty);
        if ty.has_more_keys_than(MAX_KEYS) {
            return Err(too_many_elements(keys).into());
        }
        Ok(lowering.each_value(keys, entry)?.into_iter().collect())
    }

    fn binder(lowering: &mut Lowering<Self>, id: NodeId) -> Evaluated<Option<Wires>> {
        let node = &lowering.program[id];
        let Op::Comprehension(locals, condition) = &node.op else { return Ok(None) };
        let (mut wires, mut faults) = (vec![Wire::FALSE; lowering.elements_of(&node.ty)? as usize], Vec::new());
        let mut walk = Walk::new(lowering.interpreter, id)?;
        while walk.advance(lowering.interpreter)? {
            let (holds, causes) = lowering.term(*condition)?.split();
            wires[lowering.interpreter.bound_index(locals) as usize] = lowering.bit(&holds);
            faults.extend(causes);
            lowering.make_room(0)?;
        }
        Ok(Some(Term::of_wires(wires).with_faults(faults)))
    }

    fn walk(lowering: &mut Lowering<Self>, binder: NodeId) -> Evaluated<Walk> {
        lowering.make_room(0)?;
        Walk::new(lowering.interpreter, binder)
    }

    fn unknown(lowering: &mut Lowering<Self>, ty: &Type, _: Option<NodeId>) -> Evaluated<(Wires, Range<usize>)> {
        let first = lowering.algebra.circuit.inputs.len();
        lowering.make_room(leaf_count(ty)? as u64)?;
        Ok((lowering.inputs(ty)?, first..lowering.algebra.circuit.inputs.len()))
    }

    fn define(lowering: &mut Lowering<Self>, block: usize, side: &Wires, ty: &Type) -> Evaluated<()> {
        let mut wires = Vec::new();
        lowering.push_wires(side, ty, &mut wires)?;
        let inputs = &mut lowering.algebra.circuit.inputs[lowering.frame.blocks[block].unknown.clone()];
        inputs.iter_mut().zip(wires).for_each(|(input, wire)| input.definition = wire);
        Ok(())
    }
}
