//! A declared order, checked to be a lattice. Elements are positions in the declaration.

use super::op::LatticeOp;
use fixedbitset::FixedBitSet;

/// The tables are quadratic in this.
pub(crate) const MAX_ELEMENTS: usize = 1024;

pub(crate) struct Lattice {
    /// For each element, those at or above it.
    above: Vec<FixedBitSet>,
    joins: Vec<u16>,
    meets: Vec<u16>,
    covers: Vec<Vec<u32>>,
    pub top: u32,
    pub bot: u32,
    /// The elements with exactly one element directly below: every element is the join of those below it.
    pub irreducibles: Vec<u32>,
}

#[derive(Debug, PartialEq)]
pub(crate) enum LatticeFlaw {
    /// Each is declared below the other.
    Cycle(u32, u32),
    /// `closest` are the pair's minimal upper bounds for a join, or maximal lower bounds for a meet.
    Missing { join: bool, pair: (u32, u32), closest: Vec<u32> },
}

impl Lattice {
    /// The order that the strict inequalities `below` generate on `size` elements, at least one.
    pub fn new(size: usize, below: &[(u32, u32)]) -> Result<Lattice, LatticeFlaw> {
        let above = closure(size, below.iter().copied());
        if let Some(&(a, b)) = below.iter().find(|&&(a, b)| above[b as usize].contains(a as usize)) {
            return Err(LatticeFlaw::Cycle(a, b));
        }
        let under = closure(size, below.iter().map(|&(a, b)| (b, a)));
        let joins = bounds(&above, true)?;
        let meets = bounds(&under, false)?;
        let extreme = |table: &[u16]| (0..size).fold(0, |best, next| table[best * size + next] as usize) as u32;
        let covers: Vec<Vec<u32>> = (0..size)
            .map(|a| {
                above[a].ones().filter(|&b| above[a].intersection_count(&under[b]) == 2).map(|b| b as u32).collect()
            })
            .collect();
        let mut covered = vec![0; size];
        covers.iter().flatten().for_each(|&b| covered[b as usize] += 1);
        let irreducibles = (0..size as u32).filter(|&a| covered[a as usize] == 1).collect();
        Ok(Lattice { top: extreme(&joins), bot: extreme(&meets), above, joins, meets, covers, irreducibles })
    }

    pub fn below(&self, a: u32, b: u32) -> bool {
        self.above[a as usize].contains(b as usize)
    }

    pub fn combine(&self, lattice_op: LatticeOp, a: u32, b: u32) -> u32 {
        let table = if lattice_op == LatticeOp::Join { &self.joins } else { &self.meets };
        table[a as usize * self.above.len() + b as usize].into()
    }

    /// The elements directly above `a`.
    pub fn covers(&self, a: u32) -> &[u32] {
        &self.covers[a as usize]
    }
}

/// For each element, what it reaches by zero or more of `steps`.
fn closure(size: usize, steps: impl Iterator<Item = (u32, u32)>) -> Vec<FixedBitSet> {
    let mut reach = vec![FixedBitSet::with_capacity(size); size];
    for (from, to) in steps.chain((0..size as u32).map(|a| (a, a))) {
        reach[from as usize].insert(to as usize);
    }
    for middle in 0..size {
        let onward = reach[middle].clone();
        reach.iter_mut().filter(|set| set.contains(middle)).for_each(|set| set.union_with(&onward));
    }
    reach
}

/// The closest common bound of each pair, given what lies at or `beyond` each element.
fn bounds(beyond: &[FixedBitSet], join: bool) -> Result<Vec<u16>, LatticeFlaw> {
    let size = beyond.len();
    let by_cone: rustc_hash::FxHashMap<&FixedBitSet, usize> = beyond.iter().zip(0..).collect();
    let mut table = vec![0; size * size];
    for a in 0..size {
        for b in a..size {
            let common = &beyond[a] & &beyond[b];
            let Some(&bound) = by_cone.get(&common) else {
                let is_closest = |c: &usize| common.ones().all(|d| d == *c || !beyond[d].contains(*c));
                let closest = common.ones().filter(is_closest).map(|c| c as u32).collect();
                return Err(LatticeFlaw::Missing { join, pair: (a as u32, b as u32), closest });
            };
            table[a * size + b] = bound as u16;
            table[b * size + a] = bound as u16;
        }
    }
    Ok(table)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pentagon_has_three_irreducibles() {
        let pentagon = Lattice::new(5, &[(0, 1), (1, 2), (2, 4), (0, 3), (3, 4)]).unwrap();
        assert_eq!((pentagon.bot, pentagon.top), (0, 4));
        assert_eq!(pentagon.irreducibles, [1, 2, 3]);
        assert_eq!((pentagon.combine(LatticeOp::Join, 1, 3), pentagon.combine(LatticeOp::Meet, 2, 3)), (4, 0));
    }

    #[test]
    fn a_butterfly_has_two_closest_upper_bounds() {
        let flaw = Lattice::new(4, &[(0, 2), (0, 3), (1, 2), (1, 3)]).err();
        assert_eq!(flaw, Some(LatticeFlaw::Missing { join: true, pair: (0, 1), closest: vec![2, 3] }));
    }
}
