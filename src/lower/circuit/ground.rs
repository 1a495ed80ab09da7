//! Grounding: the lowering of a system's sides to a circuit, with an input for each leaf of each variable.

use super::algebra::Circuits;
use super::reach::Reach;
use super::scalar::Scalar;
use super::{Circuit, Wire};
use crate::eval::Interpreter;
use crate::ir::{LocalId, NodeId, RankedEquation, Type};
use crate::lower::Algebra;
use crate::lower::fixpoint::{Bias, Doubts, Frame};
use crate::lower::term::Term;
use crate::lower::walk::{Dependence, Lowering};
use crate::value::{Evaluated, LeafOrder, part_count, too_many_elements, unsuited};
use std::ops::Range;

/// Gates and operands in one circuit, unless the memory limit asks for fewer.
const MAX_CIRCUIT: u64 = 1 << 29;
/// What a gate or operand costs in all, through to the solved game.
const BYTES_PER_WIRE: u64 = 32;

pub(crate) struct Grounded {
    pub circuit: Circuit,
    pub reach: Reach,
    /// For each input.
    pub priorities: Vec<u32>,
    /// The system's own variables first.
    pub blocks: Vec<Leaves>,
    pub doubts: Doubts,
}

/// The inputs of one variable, of one instance of a family, or of one local fixpoint.
#[derive(Clone)]
pub(crate) struct Leaves {
    pub equation: RankedEquation,
    pub inputs: Range<usize>,
}

pub(crate) fn ground_system(
    interpreter: &mut Interpreter,
    equations: &[RankedEquation],
    bias: Bias,
) -> Evaluated<Grounded> {
    let mut lowering = Circuits::lowering(interpreter);
    let frame = lowering.system(equations, bias, false)?;
    lowering.finish(frame)
}

/// The leaves of `side`, a value of `ty`, in a circuit whose first inputs are the leaves of `locals`.
pub(crate) fn ground_side(
    interpreter: &mut Interpreter,
    locals: &[LocalId],
    side: NodeId,
    ty: &Type,
) -> Evaluated<(Circuit, Vec<Wire>)> {
    let (mut lowering, mut outputs) = (Circuits::lowering(interpreter), Vec::new());
    for &local in locals {
        let ty = &lowering.program[local].ty;
        let (term, _) = Circuits::unknown(&mut lowering, ty, None)?;
        lowering.bind(local, term, Dependence { dynamic: true, parametric: false });
    }
    let term = lowering.term(side).and_then(|term| lowering.without_faults(term, ty))?;
    lowering.push_wires(&term, ty, &mut outputs)?;
    Ok((lowering.algebra.circuit, outputs))
}

impl Circuits {
    pub(super) fn lowering<'i, 'a>(interpreter: &'i mut Interpreter<'a>) -> Lowering<'i, 'a, Circuits> {
        let limit =
            interpreter.budget.memory_limit().map_or(MAX_CIRCUIT, |bytes| MAX_CIRCUIT.min(bytes / BYTES_PER_WIRE));
        Lowering::new(
            interpreter,
            Circuits { circuit: Circuit::new(), limit, demand: Default::default(), is_for_states: false },
        )
    }
}

impl Lowering<'_, '_, Circuits> {
    pub(super) fn finish(self, frame: Frame<Circuits>) -> Evaluated<Grounded> {
        let (circuit, budget) = (self.algebra.circuit, self.interpreter.budget);
        let mut priorities = Vec::with_capacity(circuit.inputs.len());
        frame
            .blocks
            .iter()
            .zip(frame.priorities())
            .for_each(|(block, priority)| priorities.resize(block.unknown.end, priority));
        let own = frame.blocks.iter().filter(|block| block.depth.is_none()).flat_map(|block| block.unknown.clone());
        let mut reach = Reach::new(&circuit, own, budget)?;
        if !reach.is_regular(&circuit) {
            // The sides are monotone, but local fixpoints may only join them as equations if they stay so.
            if frame.blocks.iter().any(|block| block.depth.is_some()) && !circuit.is_monotone(&reach, budget)? {
                return unsuited("a local fixpoint is monotone only together with what surrounds it");
            }
            reach.forget_polarities();
        }
        (0..priorities.len()).for_each(|input| priorities[input] ^= u32::from(reach.flips_input(&circuit, input)));
        let blocks =
            frame.blocks.into_iter().map(|block| Leaves { equation: block.equation, inputs: block.unknown }).collect();
        Ok(Grounded { circuit, reach, priorities, blocks, doubts: frame.doubts })
    }

    /// Accounts for `wires` that are about to be made.
    #[inline]
    pub(super) fn make_room(&mut self, wires: u64) -> Evaluated<()> {
        if wires.saturating_add(self.algebra.circuit.size() as u64) > self.algebra.limit {
            return unsuited(format!("the circuit would have more than {} wires", self.algebra.limit));
        }
        Ok(self.interpreter.spend(wires + 1)?)
    }

    /// A term made of new inputs, one for each leaf in order.
    pub(super) fn inputs(&mut self, ty: &Type) -> Evaluated<Term<Circuits>> {
        let ty = ty.plain();
        match ty {
            Type::Bool => Ok(Term::Bit(self.algebra.circuit.input(Circuit::BIT))),
            Type::Set(_) => self.each_element(ty, |circuit, _| circuit.input(Circuit::BIT)),
            Type::Product(_) | Type::Map(_) => {
                (0..part_count(ty, self.interpreter.budget)?).map(|position| self.inputs(ty.part(position))).collect()
            }
            _ => {
                let (circuit, (low, high)) = (&mut self.algebra.circuit, LeafOrder::of(ty).bounds());
                let order = circuit.order(LeafOrder::of(ty));
                self.interpreter.spend(4)?;
                Ok(Term::Number(Scalar { wire: circuit.input(order), low, high }))
            }
        }
    }

    /// Appends a wire for each leaf.
    pub(super) fn push_wires(&mut self, term: &Term<Circuits>, ty: &Type, wires: &mut Vec<Wire>) -> Evaluated<()> {
        let ty = ty.plain();
        match ty {
            Type::Bool => wires.push(self.bit(term)),
            Type::Set(_) => wires.extend((0..self.elements_of(ty)?).map(|index| term.has(index))),
            Type::Map(map) if term.is_table() => return Err(too_many_elements(&map.key).into()),
            Type::Product(_) | Type::Map(_) => {
                for position in 0..part_count(ty, self.interpreter.budget)? {
                    self.push_wires(&term.part(position), ty.part(position), wires)?;
                }
            }
            _ => wires.push(self.number(term)?.wire),
        }
        Ok(())
    }
}
