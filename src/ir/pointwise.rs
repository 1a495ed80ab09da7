//! Monotonicity of sides such as `(P - X) | X`, by a truth table. It holds for each element, so size plays no part.

use super::op::{LatticeOp, Op};
use super::program::{NodeId, Program};

const MAX_ATOMS: usize = 10;
const MAX_OPERATORS: u32 = 1 << 12;

/// `role` says of a part below the joins, meets and complements whether it varies at all, or `None` if it may fall.
pub(super) fn is_monotone(program: &Program, side: NodeId, role: impl Fn(NodeId) -> Option<bool>) -> bool {
    let mut atoms: Vec<NodeId> = Vec::new();
    let mut pending = vec![side];
    while let Some(id) = pending.pop().filter(|_| atoms.len() <= MAX_ATOMS) {
        match &program[id].op {
            op @ (Op::Combine(..) | Op::Not(..))
                if is_boolean(program, id) && program[id].expansion <= MAX_OPERATORS =>
            {
                pending.extend(op.children())
            }
            _ if atoms.iter().any(|&atom| is_same(program, atom, id)) => {}
            _ => atoms.push(id),
        }
    }
    let varying = atoms.iter().map(|&atom| role(atom)).collect::<Option<Vec<bool>>>();
    let Some(varying) = varying.filter(|_| atoms.len() <= MAX_ATOMS) else { return false };
    let table: Vec<bool> = (0..1 << atoms.len()).map(|row| evaluate(program, side, &atoms, row)).collect();
    (0..table.len()).all(|row| !table[row] || (0..atoms.len()).all(|atom| !varying[atom] || table[row | 1 << atom]))
}

fn is_boolean(program: &Program, id: NodeId) -> bool {
    matches!(program[id].ty, super::Type::Bool | super::Type::Set(_))
}

fn is_same(program: &Program, a: NodeId, b: NodeId) -> bool {
    match (&program[a].op, &program[b].op) {
        (Op::Local(a), Op::Local(b)) => a == b,
        (Op::Constant(a), Op::Constant(b)) => a == b,
        (
            Op::Modal { lattice_op, relation, operand },
            Op::Modal { lattice_op: other_op, relation: other_relation, operand: other_operand },
        ) => {
            lattice_op == other_op
                && is_same(program, *relation, *other_relation)
                && is_same(program, *operand, *other_operand)
        }
        _ => a == b,
    }
}

fn evaluate(program: &Program, id: NodeId, atoms: &[NodeId], row: usize) -> bool {
    let of = |operand: &NodeId| evaluate(program, *operand, atoms, row);
    match (atoms.iter().position(|&atom| is_same(program, atom, id)), &program[id].op) {
        (Some(atom), _) => row >> atom & 1 == 1,
        (_, Op::Combine(LatticeOp::Join, operands)) => operands.iter().any(of),
        (_, Op::Combine(LatticeOp::Meet, operands)) => operands.iter().all(of),
        (_, op) => !op.children().iter().any(of),
    }
}
