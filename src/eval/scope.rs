//! The values of locals, and the reuse of results whose locals have not changed.

use crate::ir::{LocalId, Node, NodeId};
use crate::value::Value;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(crate) struct Scope {
    slots: Vec<Slot>,
    clock: u64,
}

#[derive(Clone, Default)]
struct Slot {
    /// `None` while the local is *open*: it has many values at once, which a lowering keeps track of.
    value: Option<Value>,
    changed: u64,
}

impl Scope {
    #[inline]
    pub fn get(&self, local: LocalId) -> Option<&Value> {
        self.slots.get(local.index())?.value.as_ref()
    }

    #[inline]
    pub fn bind(&mut self, local: LocalId, value: Value) {
        if !self.get(local).is_some_and(|old| old.is_identical(&value)) {
            self.put(local, Some(value));
        }
    }

    pub fn open(&mut self, local: LocalId) {
        self.put(local, None);
    }

    #[inline]
    fn put(&mut self, local: LocalId, value: Option<Value>) {
        if self.slots.len() <= local.index() {
            self.slots.resize(local.index() + 1, Slot::default());
        }
        self.clock += 1;
        self.slots[local.index()] = Slot { value, changed: self.clock };
    }

    pub fn is_open(&self, node: &Node) -> bool {
        node.free.iter().any(|&local| self.get(local).is_none())
    }
}

pub(crate) struct Memo<T>(FxHashMap<NodeId, (u64, T)>);

impl<T> Memo<T> {
    pub fn new() -> Self {
        Memo(FxHashMap::default())
    }

    pub fn get(&self, id: NodeId, node: &Node, scope: &Scope) -> Option<&T> {
        let (time, result) = self.0.get(&id)?;
        node.free
            .iter()
            .all(|local| scope.slots.get(local.index()).is_some_and(|slot| slot.changed <= *time))
            .then_some(result)
    }

    pub fn insert(&mut self, id: NodeId, result: T, scope: &Scope) {
        self.0.insert(id, (scope.clock, result));
    }
}
