//! A lattice value as a row of scalars, its *leaves*, and leaves as cells of the oracle arena.
//!
//! A set has a leaf per element, and tuples and maps join their parts' leaves. A truth value or a range is one cell,
//! and a declared lattice has a cell for each join-irreducible element.

use super::failure::{Evaluated, Failure};
use super::set::{Set, too_many_elements};
use super::value::{Value, part_type};
use crate::budget::Budget;
use crate::check::core::Lean;
use crate::check::{Enumeration, Lattice, Type};
use crate::engine::{self, Cell, Oracle, Settings, Stats};
use std::sync::Arc;

/// A variable with more leaves than this is refused.
const MAX_LEAVES: u64 = 1 << 28;

/// The values of one leaf, and their order.
#[derive(Clone, Debug)]
pub(super) enum Scale {
    Chain(i64, i64),
    Order(Arc<Enumeration>),
}

impl Scale {
    pub const BIT: Scale = Scale::Chain(0, 1);

    /// Of a type that is one scalar. Elements without an order are taken as a chain.
    pub fn of(ty: &Type) -> Scale {
        match ty {
            Type::Range(range) => Scale::Chain(range.low, range.high),
            Type::Enum(domain) if domain.lattice.is_some() => Scale::Order(domain.clone()),
            Type::Enum(domain) => Scale::Chain(0, i64::from(domain.len()) - 1),
            Type::Int => Scale::Chain(i64::MIN, i64::MAX),
            _ => Scale::BIT,
        }
    }

    pub fn lattice(&self) -> Option<&Lattice> {
        if let Scale::Order(domain) = self { domain.lattice.as_ref() } else { None }
    }

    /// The numbers that stand for its values, both ends included.
    pub fn bounds(&self) -> (i64, i64) {
        match self {
            Scale::Chain(low, high) => (*low, *high),
            Scale::Order(domain) => (0, i64::from(domain.len()) - 1),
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
        let next = matches!(self, Scale::Chain(_, high) if value < *high).then(|| value + 1);
        self.lattice()
            .into_iter()
            .flat_map(move |lattice| lattice.covers(value as u32))
            .map(|&cover| cover.into())
            .chain(next)
    }
}

impl PartialEq for Scale {
    fn eq(&self, other: &Scale) -> bool {
        match (self, other) {
            (Scale::Order(a), Scale::Order(b)) => Arc::ptr_eq(a, b),
            (Scale::Chain(..), Scale::Chain(..)) => self.bounds() == other.bounds(),
            _ => false,
        }
    }
}

pub(super) fn leaf_count(ty: &Type) -> Evaluated<usize> {
    let count = match ty {
        Type::Set(element) => element.size(),
        Type::Map(map) => map.key.size().and_then(|keys| keys.checked_mul(leaf_count(&map.value).ok()? as u64)),
        Type::Product(product) => {
            product.components.iter().map(|ty| leaf_count(ty).ok().map(|count| count as u64)).sum()
        }
        _ => Some(1),
    };
    Ok(count.filter(|&count| count <= MAX_LEAVES).ok_or_else(too_many_elements)? as usize)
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
        while let Some(rest) = leaf_count(part_type(ty, position)).ok().and_then(|count| leaf.checked_sub(count)) {
            (position, leaf) = (position + 1, rest);
        }
        way.push((ty, position));
        ty = part_type(ty, position);
    }
    (way, ty, leaf as u64)
}

/// Appends the scale of each leaf. `leaf_count` must have passed, here and below.
pub(super) fn push_scales(ty: &Type, scales: &mut Vec<Scale>) {
    match ty {
        Type::Set(element) => scales.resize(scales.len() + element.size().unwrap_or(0) as usize, Scale::BIT),
        Type::Map(_) | Type::Product(_) => {
            (0..parts_of(ty)).for_each(|position| push_scales(part_type(ty, position), scales))
        }
        _ => scales.push(Scale::of(ty)),
    }
}

pub(super) fn push_leaves(value: &Value, ty: &Type, leaves: &mut Vec<i64>) {
    match (value, ty) {
        (Value::Set(set), Type::Set(element)) => {
            let start = leaves.len();
            leaves.resize(start + element.size().unwrap_or(0) as usize, 0);
            set.iter().for_each(|index| leaves[start + index as usize] = 1);
        }
        (Value::Parts(parts), _) => {
            parts.iter().enumerate().for_each(|(position, part)| push_leaves(part, part_type(ty, position), leaves))
        }
        _ => leaves.push(value.saturated()),
    }
}

/// Takes the leaves of one value from `leaves`.
pub(super) fn assemble(ty: &Type, leaves: &mut impl Iterator<Item = i64>) -> Value {
    match ty {
        Type::Set(element) => {
            let size = element.size().unwrap_or(0) as usize;
            let mut bits = fixedbitset::FixedBitSet::with_capacity(size);
            (0..size).zip(leaves).filter(|(_, leaf)| *leaf == 1).for_each(|(index, _)| bits.insert(index));
            Set::Dense(bits).into()
        }
        Type::Map(_) | Type::Product(_) => {
            Value::Parts((0..parts_of(ty)).map(|position| assemble(part_type(ty, position), leaves)).collect())
        }
        _ => Value::Scalar(leaves.next().unwrap_or(0)),
    }
}

/// A monotone function from leaves to leaves. Its arguments start at their bottoms.
pub(super) trait LeafFunction {
    fn set(&mut self, leaf: u32, value: i64);

    /// Pushes every result the first time, and later at least those that changed.
    fn evaluate(&mut self, results: &mut Vec<(u32, i64)>) -> Evaluated<()>;
}

/// Solves the system whose leaves have these scales and priorities, on the oracle arena.
pub(super) fn solve(
    function: &mut dyn LeafFunction,
    scales: &[Scale],
    priorities: &[u32],
    (settings, stats, budget): (&Settings, &mut Stats, &Budget),
) -> Evaluated<Vec<i64>> {
    let (mut oracle, cells) = Cells::new(function, scales, priorities, budget)?;
    (0..)
        .zip(engine::solve_system(&cells, &mut oracle, settings, stats, budget)?)
        .for_each(|(cell, value)| oracle.set(cell, value));
    // The algorithm may not have needed the sides at the solution, but they must have values there.
    oracle.evaluate(&mut Vec::new())?;
    Ok((0..scales.len()).map(|leaf| oracle.argument(leaf)).collect())
}

/// A function on leaves as one on cells.
pub(super) struct Cells<'f> {
    function: &'f mut dyn LeafFunction,
    scales: &'f [Scale],
    /// The leaf of each cell.
    pub owners: Vec<u32>,
    pub first_cell: Vec<u32>,
    arguments: Vec<u64>,
    results: Vec<u64>,
    scratch: Vec<(u32, i64)>,
}

impl<'f> Cells<'f> {
    pub fn new(
        function: &'f mut dyn LeafFunction,
        scales: &'f [Scale],
        priorities: &[u32],
        budget: &Budget,
    ) -> Evaluated<(Self, Vec<Cell>)> {
        let (mut cells, mut owners, mut first_cell) = (Vec::new(), Vec::new(), Vec::new());
        for ((scale, &priority), leaf) in scales.iter().zip(priorities).zip(0..) {
            first_cell.push(cells.len() as u32);
            let (count, height) = scale
                .lattice()
                .map_or((1, scale.top().abs_diff(scale.bottom())), |lattice| (lattice.irreducibles.len(), 1));
            cells.resize(cells.len() + count, Cell { height, priority });
            owners.resize(cells.len(), leaf);
            budget.spend(count as u64)?;
        }
        let (arguments, results) = (vec![0; cells.len()], vec![0; cells.len()]);
        Ok((Cells { function, scales, owners, first_cell, arguments, results, scratch: Vec::new() }, cells))
    }

    /// A set of join-irreducibles is read back as its join.
    fn argument(&self, leaf: usize) -> i64 {
        let (scale, cells) = (&self.scales[leaf], &self.arguments[self.first_cell[leaf] as usize..]);
        let Some(lattice) = scale.lattice() else { return scale.bottom().wrapping_add_unsigned(cells[0]) };
        let present = lattice.irreducibles.iter().zip(cells).filter(|(_, cell)| **cell == 1);
        present.fold(lattice.bot, |join, (&irreducible, _)| lattice.combine(Lean::Join, join, irreducible)).into()
    }
}

impl Oracle for Cells<'_> {
    type Error = Box<Failure>;

    fn set(&mut self, cell: u32, value: u64) {
        self.arguments[cell as usize] = value;
        let leaf = self.owners[cell as usize];
        self.function.set(leaf, self.argument(leaf as usize));
    }

    fn evaluate(&mut self, changed: &mut Vec<(u32, u64)>) -> Evaluated<()> {
        self.function.evaluate(&mut self.scratch)?;
        for (leaf, value) in self.scratch.drain(..) {
            let (scale, first) = (&self.scales[leaf as usize], self.first_cell[leaf as usize]);
            let mut report = |cell: u32, height: u64| {
                if std::mem::replace(&mut self.results[cell as usize], height) != height {
                    changed.push((cell, height));
                }
            };
            match scale.lattice() {
                None => report(first, value.abs_diff(scale.bottom())),
                Some(lattice) => (first..)
                    .zip(&lattice.irreducibles)
                    .for_each(|(cell, &j)| report(cell, lattice.below(j, value as u32).into())),
            }
        }
        Ok(())
    }
}
