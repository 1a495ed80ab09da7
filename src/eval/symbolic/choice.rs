//! What `--backend auto` takes to be too large to list.

use crate::check::Type;
use crate::check::core::{Arithmetic, ItemId, ItemKind, Lean, Member, NodeId, Op, Program};
use crate::check::model::Structure;
use crate::eval::guard::Plan;
use fixedbitset::FixedBitSet;

/// Elements tried, or held as bits, past which a model with structure goes to decision diagrams.
const STRUCTURED: f64 = (1u64 << 21) as f64;
/// The same for one plain range: a long chain takes a diagram as many steps as it has elements.
const ONE_RANGE: f64 = (1u64 << 24) as f64;
/// The same where diagrams have little to gain: listed data, large maps and products of variables.
const UNSTRUCTURED: f64 = (1u64 << 28) as f64;
/// A domain or set that lists more than this is taken to have no structure.
const FEW: usize = 256;

fn threshold(ty: &Type) -> f64 {
    fn is_structured(ty: &Type) -> bool {
        match ty {
            Type::Enum(domain) => domain.len() as usize <= FEW,
            Type::Product(product) => product.components.iter().all(is_structured),
            Type::Map(map) => is_structured(&map.value),
            _ => true,
        }
    }
    match ty {
        Type::Range(_) => ONE_RANGE,
        _ if is_structured(ty) => STRUCTURED,
        _ => UNSTRUCTURED,
    }
}

#[derive(Clone, Copy)]
struct Effort {
    /// The elements that one evaluation tries.
    tried: f64,
    /// How many are too many.
    limit: f64,
}

impl Effort {
    const NONE: Effort = Effort { tried: 1.0, limit: STRUCTURED };

    /// Whether a bit for each element of `ty` is too much.
    fn cannot_hold(self, ty: &Type) -> bool {
        ty.size().is_none_or(|size| size as f64 > threshold(ty).max(self.limit))
    }
}

/// The nodes and items that are too large, or use something that is.
pub(in crate::eval) struct Large {
    nodes: FixedBitSet,
    items: FixedBitSet,
    efforts: Vec<Effort>,
    item_limits: Vec<f64>,
}

impl Large {
    pub fn of(program: &Program) -> Large {
        let (nodes, items) =
            (FixedBitSet::with_capacity(program.nodes.len()), FixedBitSet::with_capacity(program.items.len()));
        let mut large =
            Large { nodes, items, efforts: Vec::with_capacity(program.nodes.len()), item_limits: Vec::new() };
        for item in program.item_ids() {
            let roots = program[item].roots();
            let end = roots.iter().map(|root| root.0 + 1).max().unwrap_or(0);
            (large.efforts.len() as u32..end).for_each(|id| large.add(program, NodeId(id)));
            let lacks_structure = roots.iter().any(|root| large.efforts[root.index()].limit == UNSTRUCTURED);
            let limit = if lacks_structure { UNSTRUCTURED } else { STRUCTURED };
            let cannot_hold = |ty| Effort { limit, ..Effort::NONE }.cannot_hold(ty);
            let own = match &program[item].kind {
                ItemKind::System(system) => {
                    system.equations.iter().filter_map(|e| program[e.variable].ty.element()).any(cannot_hold)
                }
                ItemKind::Model(model) => matches!(model.structure, Structure::Sets(_)) && cannot_hold(&model.vertex),
                _ => false,
            };
            large.items.set(item.index(), own || roots.iter().any(|&root| large.has_node(program, root)));
            large.item_limits.push(limit);
        }
        large
    }

    pub fn has_node(&self, program: &Program, id: NodeId) -> bool {
        let node = &program[id];
        let is_large_complement = |effort: &Effort| {
            matches!(node.op, Op::Not(..)) && node.ty.element().is_some_and(|ty| effort.cannot_hold(ty))
        };
        self.nodes.contains(id.index()) || self.efforts.get(id.index()).is_some_and(is_large_complement)
    }

    pub fn has_item(&self, item: ItemId) -> bool {
        self.items.contains(item.index())
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_clear()
    }

    fn add(&mut self, program: &Program, id: NodeId) {
        let node = &program[id];
        let callee = if let Op::Call(function, _) = node.op { Some(program.function(function).1) } else { None };
        let children: Vec<NodeId> = node.op.children().into_iter().chain(callee).collect();
        let varies = |id: &NodeId| !program[*id].free.is_empty();
        let mut effort =
            Effort { limit: node.op.item().map_or(STRUCTURED, |item| self.item_limits[item.index()]), ..Effort::NONE };
        for child in &children {
            let Effort { tried, limit } = self.efforts[child.index()];
            // What mentions no local is evaluated once.
            effort = Effort {
                tried: effort.tried.max(if varies(child) { tried } else { 1.0 }),
                limit: effort.limit.max(limit),
            };
        }
        let lacks_structure = match &node.op {
            Op::Lambda(..) => matches!(&node.ty, Type::Map(map) if map.key.size().is_none_or(|keys| keys > FEW as u64)),

            Op::Arithmetic(first, rest) => {
                varies(first)
                    && rest
                        .iter()
                        .any(|(op, operand)| !matches!(op, Arithmetic::Add | Arithmetic::Subtract) && varies(operand))
            }
            Op::Set(members) => members.len() > FEW,
            _ => false,
        };
        if lacks_structure {
            effort.limit = UNSTRUCTURED;
        }
        if matches!(node.op, Op::Comprehension(..) | Op::Lambda(..) | Op::Fold(_)) {
            effort = binder_effort(program, id, effort);
        }
        let is_full = match &node.op {
            Op::Set(members) => members.iter().any(|member| matches!(member, Member::Between(..))),
            op => matches!(op, Op::Top | Op::Fixpoint(..) | Op::Modal { lean: Lean::Meet, .. }),
        };
        // A difference takes no complement.
        let taken_whole = if matches!(node.op, Op::Combine(Lean::Meet, _)) { &children[..1] } else { &children };
        let is_large = effort.tried > effort.limit
            || node
                .ty
                .element()
                .is_some_and(|element| element.size().is_none() || is_full && effort.cannot_hold(element))
            || node
                .op
                .item()
                .is_some_and(|item| self.has_item(item) && !matches!(node.ty, Type::Bool | Type::Int | Type::Range(_)))
            || children.iter().any(|child| self.nodes.contains(child.index()))
            || taken_whole.iter().any(|&child| self.has_node(program, child));
        self.nodes.set(id.index(), is_large);
        self.efforts.push(effort);
    }
}

fn binder_effort(program: &Program, id: NodeId, inside: Effort) -> Effort {
    let types: Vec<Type> = program[id].op.bound().iter().map(|&local| program[local].ty.clone()).collect();
    let blind = Plan::of(program, id).blind;
    let is_one_range = inside.tried == 1.0
        && types.iter().any(|ty| ty.is_number() && ty.size().map(|size| size as f64) == Some(blind));
    let limit = threshold(&Type::tuple(types)).max(if is_one_range { ONE_RANGE } else { STRUCTURED });
    Effort { tried: inside.tried * blind, limit: inside.limit.max(limit) }
}
