//! Whose moves a set of (state, move) holds.
//!
//! In a listed game both players' moves have one type, and may have the same names. So the expressions that pass moves
//! to each other are grouped, and a group is a player's if it meets `moves(G, player)` or that place of a cell
//! `(s, a, b)`. This only decides where a set is drawn: one that meets both or neither is drawn on both.

use super::data::Shape;
use crate::engine::components;
use crate::ir::{ItemId, ItemKind, LocalId, NodeId, Op, Program, Query, Type};

pub(super) struct Movers {
    vertex: Type,
    moves: [Type; 2],
    /// Of each node, and then of each local.
    groups: Vec<u32>,
    /// For each group, whether it meets Even's moves, and Odd's.
    meets: Vec<[bool; 2]>,
}

/// What stands for the value at `position` of an item.
fn holder(program: &Program, item: ItemId, position: usize) -> Option<u32> {
    match &program[item].kind {
        ItemKind::System(system) => Some(local(program, system.equations[position].variable)),
        _ => program[item].roots().first().map(|root| root.0),
    }
}

fn local(program: &Program, local: LocalId) -> u32 {
    program.nodes.len() as u32 + local.0
}

impl Movers {
    pub fn new(program: &Program, vertex: &Type, moves: &[Type; 2]) -> Movers {
        let type_of = |holder: u32| match (holder as usize).checked_sub(program.nodes.len()) {
            Some(local) => &program.locals[local].ty,
            None => &program[NodeId(holder)].ty,
        };
        let carries_a_move = |holder: u32| match type_of(holder).element().unwrap_or(type_of(holder)) {
            element if let [state, own] = element.columns() => state.same(vertex) && own.same(&moves[0]),
            element => element.same(&moves[0]),
        };
        let (mut links, mut marks) = (Vec::new(), Vec::new());
        let mut link = |a: u32, b: u32| {
            if carries_a_move(a) && carries_a_move(b) {
                links.extend([(a, b), (b, a)]);
            }
        };
        for (node, own) in program.nodes.iter().zip(0..) {
            let children = node.op.children();
            let bound: Vec<u32> = node.op.bound().iter().map(|&bound| local(program, bound)).collect();
            match &node.op {
                &Op::Local(variable) => link(own, local(program, variable)),
                &Op::Constant(item) => holder(program, item, 0).into_iter().for_each(|value| link(own, value)),
                &Op::Solution(item, position) => {
                    holder(program, item, position).into_iter().for_each(|value| link(own, value))
                }
                Op::Call(function, arguments) => {
                    let (parameters, body) = program.function(*function);
                    parameters
                        .iter()
                        .zip(arguments)
                        .for_each(|(&parameter, argument)| link(local(program, parameter), argument.0));
                    link(own, body.0);
                }
                Op::Let(binding) => {
                    [(bound[0], binding.value.0), (own, binding.body.0)].into_iter().for_each(|(a, b)| link(a, b))
                }
                Op::In(element, set) => link(element.0, set.0),
                &Op::Query(_, Query::Moves(player)) => marks.push((own, player as usize)),
                Op::Tuple(parts) if parts.len() > 2 => marks.extend([(parts[1].0, 0), (parts[2].0, 1)]),
                Op::Comprehension(..) if bound.len() > 2 => marks.extend([(bound[1], 0), (bound[2], 1)]),
                Op::Fold(_) => children.iter().for_each(|child| link(own, child.0)),
                _ => children.iter().map(|child| child.0).chain(bound).for_each(|part| link(own, part)),
            }
        }
        for item in &program.items {
            if let ItemKind::System(system) = &item.kind {
                system.equations.iter().for_each(|equation| link(local(program, equation.variable), equation.body.0));
            }
        }
        let groups = components(program.nodes.len() + program.locals.len(), &links);
        let mut meets = vec![[false; 2]; groups.len()];
        marks.into_iter().for_each(|(holder, player)| meets[groups[holder as usize] as usize][player] = true);
        Movers { vertex: vertex.clone(), moves: moves.clone(), groups, meets }
    }

    /// Of the value at `position` of an item, which is a set of `element`. `None` if those are no states with moves.
    pub fn shape(&self, program: &Program, item: ItemId, position: usize, element: &Type) -> Option<Shape> {
        let [state, own] = element.columns() else { return None };
        let players = match self.moves.each_ref().map(|moves| state.same(&self.vertex) && own.same(moves)) {
            [false, false] => return None,
            [true, true] => self.meets[self.groups[holder(program, item, position)? as usize] as usize],
            by_type => by_type,
        };
        Some(match players {
            [true, false] => Shape::Rows,
            [false, true] => Shape::Columns,
            _ => Shape::Moves,
        })
    }
}
