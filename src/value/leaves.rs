//! A lattice value as a row of scalars, its *leaves*.
//!
//! A set has a leaf per element, and tuples and maps join their parts' leaves.

use super::failure::Evaluated;
use super::listed::Value;
use super::set::{Set, too_many_elements};
use crate::ir::{Enumeration, Lattice, Type};
use std::sync::Arc;

/// A variable with more leaves than this is refused.
const MAX_LEAVES: u64 = 1 << 28;

/// The values of one leaf, and their order.
#[derive(Clone, Debug)]
pub(crate) enum LeafOrder {
    Chain(i64, i64),
    Order(Arc<Enumeration>),
}

impl LeafOrder {
    pub const BIT: LeafOrder = LeafOrder::Chain(0, 1);

    /// Of a type that is one scalar. Elements without an order are taken as a chain.
    pub fn of(ty: &Type) -> LeafOrder {
        match ty.plain() {
            Type::Range(range) => LeafOrder::Chain(range.low, range.high),
            Type::Enum(domain) if domain.lattice.is_some() => LeafOrder::Order(domain.clone()),
            Type::Enum(domain) => LeafOrder::Chain(0, i64::from(domain.len()) - 1),
            Type::Int => LeafOrder::Chain(i64::MIN, i64::MAX),
            _ => LeafOrder::BIT,
        }
    }

    pub fn lattice(&self) -> Option<&Lattice> {
        if let LeafOrder::Order(domain) = self { domain.lattice.as_ref() } else { None }
    }

    /// The numbers that stand for its values, both ends included.
    pub fn bounds(&self) -> (i64, i64) {
        match self {
            LeafOrder::Chain(low, high) => (*low, *high),
            LeafOrder::Order(domain) => (0, i64::from(domain.len()) - 1),
        }
    }

    pub fn size(&self) -> u64 {
        self.bounds().1.abs_diff(self.bounds().0).saturating_add(1)
    }

    pub fn bottom(&self) -> i64 {
        self.lattice().map_or(self.bounds().0, |lattice| lattice.bot.into())
    }

    pub fn top(&self) -> i64 {
        self.lattice().map_or(self.bounds().1, |lattice| lattice.top.into())
    }

    pub fn below(&self, a: i64, b: i64) -> bool {
        self.lattice().map_or(a <= b, |lattice| lattice.below(a as u32, b as u32))
    }

    /// The values directly above `value`.
    pub fn covers(&self, value: i64) -> impl Iterator<Item = i64> {
        let next = matches!(self, LeafOrder::Chain(_, high) if value < *high).then(|| value + 1);
        self.lattice()
            .into_iter()
            .flat_map(move |lattice| lattice.covers(value as u32))
            .map(|&cover| cover.into())
            .chain(next)
    }
}

impl PartialEq for LeafOrder {
    fn eq(&self, other: &LeafOrder) -> bool {
        match (self, other) {
            (LeafOrder::Order(a), LeafOrder::Order(b)) => Arc::ptr_eq(a, b),
            (LeafOrder::Chain(..), LeafOrder::Chain(..)) => self.bounds() == other.bounds(),
            _ => false,
        }
    }
}

pub(crate) fn leaf_count(ty: &Type) -> Evaluated<usize> {
    let count = match ty.plain() {
        Type::Set(element) => element.size(),
        Type::Map(map) => {
            map.key.size().zip(Some(leaf_count(&map.value)? as u64)).and_then(|(keys, each)| keys.checked_mul(each))
        }
        Type::Product(product) => Some(product.components.iter().map(leaf_count).sum::<Evaluated<usize>>()? as u64),
        _ => Some(1),
    };
    Ok(count
        .filter(|&count| count <= MAX_LEAVES)
        .ok_or_else(|| too_many_elements(ty.element().or(ty.key()).unwrap_or(ty)))? as usize)
}

/// The number of parts of a tuple or map whose leaves have been counted.
fn parts_of(ty: &Type) -> usize {
    if let Type::Map(map) = ty { map.key.size().unwrap_or(0) as usize } else { ty.columns().len() }
}

/// The tuples and maps on the way to a leaf, each with the part taken; the type reached; and in a set, the element.
pub(crate) fn locate_leaf(mut ty: &Type, mut leaf: usize) -> (Vec<(&Type, usize)>, &Type, u64) {
    let mut way = Vec::new();
    while matches!(ty, Type::Map(_) | Type::Product(_)) {
        let mut position = 0;
        while let Some(rest) = leaf_count(ty.part(position)).ok().and_then(|count| leaf.checked_sub(count)) {
            (position, leaf) = (position + 1, rest);
        }
        way.push((ty, position));
        ty = ty.part(position);
    }
    (way, ty, leaf as u64)
}

/// Appends the order of each leaf. `leaf_count` must have passed, here and below.
pub(crate) fn push_orders(ty: &Type, orders: &mut Vec<LeafOrder>) {
    match ty {
        Type::Set(element) => orders.resize(orders.len() + element.size().unwrap_or(0) as usize, LeafOrder::BIT),
        Type::Map(_) | Type::Product(_) => {
            (0..parts_of(ty)).for_each(|position| push_orders(ty.part(position), orders))
        }
        _ => orders.push(LeafOrder::of(ty)),
    }
}

pub(crate) fn push_leaves(value: &Value, ty: &Type, leaves: &mut Vec<i64>) {
    match (value, ty) {
        (Value::Set(set), Type::Set(element)) => {
            let start = leaves.len();
            leaves.resize(start + element.size().unwrap_or(0) as usize, 0);
            set.iter().for_each(|index| leaves[start + index as usize] = 1);
        }
        (Value::Parts(parts), _) => {
            parts.iter().enumerate().for_each(|(position, part)| push_leaves(part, ty.part(position), leaves))
        }
        _ => leaves.push(value.saturated()),
    }
}

/// Takes the leaves of one value from `leaves`.
pub(crate) fn assemble(ty: &Type, leaves: &mut impl Iterator<Item = i64>) -> Value {
    match ty {
        Type::Set(element) => {
            let size = element.size().unwrap_or(0) as usize;
            let mut bits = fixedbitset::FixedBitSet::with_capacity(size);
            (0..size).zip(leaves).filter(|(_, leaf)| *leaf == 1).for_each(|(index, _)| bits.insert(index));
            Set::Dense(bits).into()
        }
        Type::Map(_) | Type::Product(_) => {
            Value::Parts((0..parts_of(ty)).map(|position| assemble(ty.part(position), leaves)).collect())
        }
        _ => Value::Scalar(leaves.next().unwrap_or(0)),
    }
}

/// A place among the leaves of all variables of a system, which is not that of its cell.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Leaf(pub u32);

impl Leaf {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A monotone function from leaves to leaves. Its arguments start at their bottoms.
pub(crate) trait LeafFunction {
    fn set(&mut self, leaf: Leaf, value: i64);

    /// Pushes every result the first time, and later at least those that changed.
    fn evaluate(&mut self, results: &mut Vec<(Leaf, i64)>) -> Evaluated<()>;
}
