//! Sorts, as far as they are declared.

use super::Value;
use crate::runtime::deeper;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SortId(u32);

impl SortId {
    pub const BOOL: SortId = SortId(0);
    pub const POS: SortId = SortId(1);
    pub const NAT: SortId = SortId(2);
    pub const INT: SortId = SortId(3);
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Sort {
    Bool,
    Number {
        least: Option<i64>,
    },
    Struct(Vec<Constructor>),
    /// Nothing says what its values are. These are the ones that the labels and the formula show.
    Open {
        is_declared: bool,
        members: BTreeSet<Value>,
    },
    Alias(SortId),
    Function(Vec<SortId>, SortId),
    /// One that nfe does not read, with what it needs, such as "lists".
    Beyond(&'static str),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Constructor {
    pub name: Arc<str>,
    pub fields: Vec<SortId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Sorts {
    sorts: Vec<(String, Sort)>,
    by_name: FxHashMap<String, SortId>,
    /// Every cycle of fields that a quantifier reaches passes one of these.
    recursive: FxHashSet<SortId>,
}

impl Default for Sorts {
    fn default() -> Self {
        let mut sorts = Sorts { sorts: Vec::new(), by_name: FxHashMap::default(), recursive: FxHashSet::default() };
        let number = |least| Sort::Number { least };
        let built_in = [Sort::Bool, number(Some(1)), number(Some(0)), number(None), Sort::Beyond("real numbers")];
        for (name, sort) in ["Bool", "Pos", "Nat", "Int", "Real"].into_iter().zip(built_in) {
            let id = sorts.named(name);
            sorts[id] = sort;
        }
        sorts
    }
}

impl std::ops::Index<SortId> for Sorts {
    type Output = Sort;

    fn index(&self, id: SortId) -> &Sort {
        &self.sorts[id.0 as usize].1
    }
}

impl std::ops::IndexMut<SortId> for Sorts {
    fn index_mut(&mut self, id: SortId) -> &mut Sort {
        &mut self.sorts[id.0 as usize].1
    }
}

impl Sorts {
    pub fn add(&mut self, description: &str, sort: Sort) -> SortId {
        self.sorts.push((description.to_owned(), sort));
        SortId(self.sorts.len() as u32 - 1)
    }

    /// It is open until it is declared, which may come after its use.
    pub fn named(&mut self, name: &str) -> SortId {
        self.by_name.get(name).copied().unwrap_or_else(|| {
            let id = self.add(name, Sort::Open { is_declared: false, members: BTreeSet::new() });
            self.by_name.insert(name.to_owned(), id);
            id
        })
    }

    pub fn name(&self, id: SortId) -> &str {
        &self.sorts[id.0 as usize].0
    }

    pub fn ids(&self) -> impl Iterator<Item = SortId> + use<> {
        (0..self.sorts.len() as u32).map(SortId)
    }

    /// What an alias stands for. Aliases have no cycles.
    pub fn resolved(&self, mut id: SortId) -> SortId {
        while let Sort::Alias(next) = self[id] {
            id = next;
        }
        id
    }

    pub fn is_recursive(&self, id: SortId) -> bool {
        self.recursive.contains(&id)
    }

    pub fn constructors(&self, id: SortId) -> &[Constructor] {
        if let Sort::Struct(constructors) = &self[self.resolved(id)] { constructors } else { &[] }
    }

    /// The constructor of `id` that `value` is made with, and its place among them.
    pub fn constructor_of(&self, value: &Value, id: SortId) -> Option<(usize, &Constructor)> {
        self.constructors(id).iter().enumerate().find(|(_, own)| value.is_made_with(&own.name, own.fields.len()))
    }

    /// `id` and the sorts of its fields at any depth, each after its fields unless they are recursive.
    pub fn parts(&mut self, id: SortId) -> Vec<SortId> {
        let mut parts = Vec::new();
        self.visit(id, &mut FxHashMap::default(), &mut parts);
        parts
    }

    fn visit(&mut self, id: SortId, is_finished: &mut FxHashMap<SortId, bool>, parts: &mut Vec<SortId>) {
        let id = self.resolved(id);
        match is_finished.get(&id) {
            Some(true) => {}
            Some(false) => _ = self.recursive.insert(id),
            None => {
                is_finished.insert(id, false);
                let fields: Vec<SortId> = self.constructors(id).iter().flat_map(|own| own.fields.clone()).collect();
                fields.into_iter().for_each(|field| deeper(|| self.visit(field, is_finished, parts)));
                is_finished.insert(id, true);
                parts.push(id);
            }
        }
    }

    /// Some value of `id`, unless it has none.
    pub fn example(&mut self, id: SortId) -> Option<Value> {
        let (parts, mut examples) = (self.parts(id), FxHashMap::<SortId, Value>::default());
        loop {
            let before = examples.len();
            for &part in &parts {
                let example = match &self[part] {
                    _ if examples.contains_key(&part) => None,
                    Sort::Bool => Some(Value::Bool(false)),
                    Sort::Number { least } => Some(Value::Number(least.unwrap_or(0))),
                    Sort::Struct(constructors) => constructors.iter().find_map(|Constructor { name, fields }| {
                        let fields = fields.iter().map(|&field| examples.get(&self.resolved(field)).cloned());
                        Some(Value::term(name.clone(), fields.collect::<Option<_>>()?))
                    }),
                    _ => Some(self.nameless(part)),
                };
                examples.extend(example.map(|example| (part, example)));
            }
            if examples.len() == before {
                return examples.remove(&self.resolved(id));
            }
        }
    }

    /// The value that an open sort has even if none is seen, since no sort is empty.
    pub fn nameless(&self, id: SortId) -> Value {
        Value::term(format!("some {}", self.name(id)).into(), Vec::new())
    }

    /// Notes that `value` stands where one of `id` belongs, which tells of the open sorts in it.
    pub fn witness(&mut self, value: &Value, id: SortId) {
        let id = self.resolved(id);
        if let Sort::Open { members, .. } = &mut self[id] {
            members.extend(value.is_single().then(|| value.clone()));
        } else if let Some((_, constructor)) = self.constructor_of(value, id) {
            let fields = constructor.fields.clone();
            value.arguments().iter().zip(fields).for_each(|(argument, field)| self.witness(argument, field));
        }
    }
}
