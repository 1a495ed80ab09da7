//! The values of locals, and the reuse of results whose locals have not changed.

use crate::check::Type;
use crate::check::core::{LocalId, Node, NodeId, Op, Program};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

pub(super) trait Identical: Clone {
    /// Equal, and cheaply known to be so.
    fn is_identical(&self, other: &Self) -> bool;
}

pub(super) struct Scope<V> {
    slots: Vec<Slot<V>>,
    clock: u64,
}

#[derive(Clone)]
struct Slot<V> {
    /// `None` while the local is *open*: a system is being grounded, and the value depends on its solution.
    value: Option<V>,
    changed: u64,
}

impl<V: Identical> Scope<V> {
    pub fn new(program: &Program) -> Self {
        Scope { slots: vec![Slot { value: None, changed: 0 }; program.locals.len()], clock: 0 }
    }

    pub fn get(&self, local: LocalId) -> Option<&V> {
        self.slots[local.index()].value.as_ref()
    }

    #[inline]
    pub fn bind(&mut self, local: LocalId, value: V) {
        if !self.get(local).is_some_and(|old| old.is_identical(&value)) {
            self.put(local, Some(value));
        }
    }

    pub fn open(&mut self, local: LocalId) {
        self.put(local, None);
    }

    #[inline]
    fn put(&mut self, local: LocalId, value: Option<V>) {
        self.clock += 1;
        self.slots[local.index()] = Slot { value, changed: self.clock };
    }

    pub fn is_open(&self, node: &Node) -> bool {
        node.free.iter().any(|&local| self.get(local).is_none())
    }
}

pub(super) struct Memo<T>(FxHashMap<NodeId, (u64, T)>);

impl<T> Memo<T> {
    pub fn new() -> Self {
        Memo(FxHashMap::default())
    }

    pub fn get<V>(&self, id: NodeId, node: &Node, scope: &Scope<V>) -> Option<&T> {
        let (time, result) = self.0.get(&id)?;
        node.free.iter().all(|local| scope.slots[local.index()].changed <= *time).then_some(result)
    }

    pub fn insert<V>(&mut self, id: NodeId, result: T, scope: &Scope<V>) {
        self.0.insert(id, (scope.clock, result));
    }
}

/// The costly nodes that can be reached again with their locals unchanged, such as `<r> X` in `{ s | s in <r> X }`.
pub(super) fn worth_remembering(program: &Program) -> FixedBitSet {
    let mut costly = FixedBitSet::with_capacity(program.nodes.len());
    let mut remembered = costly.clone();
    for (id, node) in program.nodes.iter().enumerate() {
        let children = node.op.children();
        let is_large = |node: &Node| matches!(node.ty, Type::Set(_) | Type::Map(_));
        let own_cost = match node.op {
            Op::Local(_) => false,
            Op::In(..) | Op::Apply(..) | Op::Field(..) => false,
            Op::Call(..) | Op::Fold(_) | Op::Fixpoint(..) | Op::Top | Op::Bot if !children.is_empty() => true,
            _ => is_large(node) || children.iter().any(|&child| is_large(&program[child])),
        };
        costly.set(id, own_cost || children.iter().any(|child| costly.contains(child.index())));
        let mut reached_again: Vec<NodeId> = children;
        reached_again.retain(|&child| program[child].free.len() < node.free.len() + node.op.bound().len());
        if let Op::Call(function, _) = node.op {
            reached_again.push(program.function(function).1);
        }
        remembered.extend(reached_again.into_iter().map(NodeId::index).filter(|&child| costly.contains(child)));
    }
    remembered
}
