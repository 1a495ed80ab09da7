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
/// The same where diagrams have little to gain: listed names, and products of variables.
const UNSTRUCTURED: f64 = (1u64 << 31) as f64;
/// A listed domain with more names than this is taken to have no structure.
const FEW_NAMES: u32 = 256;

fn threshold(ty: &Type) -> f64 {
    fn is_structured(ty: &Type) -> bool {
        match ty {
            Type::Enum(domain) => domain.len() <= FEW_NAMES,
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

/// Whether a set of all elements of `ty` is too large.
fn has_many_elements(ty: &Type) -> bool {
    ty.size().is_none_or(|size| size as f64 > threshold(ty))
}

/// The nodes and items that are too large, or use something that is.
pub(in crate::eval) struct Large {
    nodes: FixedBitSet,
    items: FixedBitSet,
}

impl Large {
    pub fn of(program: &Program) -> Large {
        let mut large = Large {
            nodes: FixedBitSet::with_capacity(program.nodes.len()),
            items: FixedBitSet::with_capacity(program.items.len()),
        };
        // For each node, the elements that one evaluation tries, and how many are too many.
        let mut efforts: Vec<(f64, f64)> = Vec::with_capacity(program.nodes.len());
        for item in program.item_ids() {
            let roots = program[item].roots();
            for id in efforts.len()..roots.iter().map(|root| root.index() + 1).max().unwrap_or(0) {
                let effort = large.effort(program, NodeId(id as u32), &efforts);
                efforts.push(effort);
            }
            let own = match &program[item].kind {
                ItemKind::System(system) => {
                    system.equations.iter().filter_map(|e| program[e.variable].ty.element()).any(has_many_elements)
                }
                ItemKind::Model(model) => {
                    matches!(model.structure, Structure::Sets(_)) && has_many_elements(&model.vertex)
                }
                _ => false,
            };
            large.items.set(
                item.index(),
                own || roots.iter().any(|&root| large.has_node(root) || is_large_complement(program, root)),
            );
        }
        large
    }

    pub fn has_node(&self, id: NodeId) -> bool {
        self.nodes.contains(id.index())
    }

    pub fn has_item(&self, item: ItemId) -> bool {
        self.items.contains(item.index())
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_clear()
    }

    fn effort(&mut self, program: &Program, id: NodeId, efforts: &[(f64, f64)]) -> (f64, f64) {
        let node = &program[id];
        let callee = if let Op::Call(function, _) = node.op { Some(program.function(function).1) } else { None };
        let children: Vec<NodeId> = node.op.children().into_iter().chain(callee).collect();
        let repeated = children.iter().filter(|&&child| !program[child].free.is_empty());
        let (mut tried, mut limit) = repeated.fold((1f64, STRUCTURED), |(tried, limit), child| {
            (tried.max(efforts[child.index()].0), limit.max(efforts[child.index()].1))
        });
        let is_full = match &node.op {
            Op::Comprehension(locals, _) | Op::Lambda(locals, _) => {
                (tried, limit) = binder_effort(program, id, locals, tried, limit);
                false
            }
            Op::Fold(fold) => {
                (tried, limit) = binder_effort(program, id, &fold.locals, tried, limit);
                false
            }
            Op::Arithmetic(first, rest) => {
                let varies = |id: &NodeId| !program[*id].free.is_empty();
                let is_product = rest
                    .iter()
                    .any(|(op, operand)| !matches!(op, Arithmetic::Add | Arithmetic::Subtract) && varies(operand));
                limit = if is_product && varies(first) { UNSTRUCTURED } else { limit };
                false
            }
            Op::Set(members) => members.iter().any(|member| matches!(member, Member::Between(..))),
            op => matches!(op, Op::Top | Op::Fixpoint(..) | Op::Modal { lean: Lean::Meet, .. }),
        };
        // A difference takes no complement.
        let spared = if matches!(node.op, Op::Combine(Lean::Meet, _)) { 1 } else { children.len() };
        let is_large = tried > limit
            || node
                .ty
                .element()
                .is_some_and(|element| element.size().is_none() || is_full && has_many_elements(element))
            || node
                .op
                .item()
                .is_some_and(|item| self.has_item(item) && !matches!(node.ty, Type::Bool | Type::Int | Type::Range(_)))
            || children.iter().any(|&child| self.has_node(child))
            || children.iter().take(spared).any(|&child| is_large_complement(program, child));
        self.nodes.set(id.index(), is_large);
        (tried, limit)
    }
}

fn binder_effort(
    program: &Program,
    id: NodeId,
    locals: &[crate::check::core::LocalId],
    tried: f64,
    limit: f64,
) -> (f64, f64) {
    let row = Type::row(&locals.iter().map(|&local| program[local].ty.clone()).collect::<Vec<_>>());
    let blind = Plan::of(program, id).blind;
    let is_one_range = locals.iter().any(
        |&local| matches!(&program[local].ty, ty @ Type::Range(_) if ty.size().map(|size| size as f64) == Some(blind)),
    );
    (
        tried * blind,
        limit.max(if is_one_range && tried == 1.0 {
            ONE_RANGE
        } else if row.is_number() {
            STRUCTURED
        } else {
            threshold(&row)
        }),
    )
}

pub(super) fn is_large_complement(program: &Program, id: NodeId) -> bool {
    matches!(program[id].op, Op::Not(..)) && program[id].ty.element().is_some_and(has_many_elements)
}
