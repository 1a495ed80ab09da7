//! A function on leaves as one on the cells of the oracle arena.
//!
//! A truth value or a range is one cell, and a declared lattice has a cell for each join-irreducible element.

use crate::budget::Budget;
use crate::engine::{self, Cell, Oracle, Settings, Stats};
use crate::ir::LatticeOp;
use crate::value::{Evaluated, Failure, Leaf, LeafFunction, LeafOrder};

/// Solves the system whose leaves have these orders and priorities, on the oracle arena.
pub(crate) fn solve_leaves(
    function: &mut dyn LeafFunction,
    orders: &[LeafOrder],
    priorities: &[u32],
    (settings, stats, budget): (&Settings, &mut Stats, &Budget),
) -> Evaluated<Vec<i64>> {
    let (mut oracle, cells) = Cells::new(function, orders, priorities, budget)?;
    (0..)
        .zip(engine::solve_system(&cells, &mut oracle, settings, stats, budget)?)
        .for_each(|(cell, value)| oracle.set(cell, value));
    // The algorithm may not have needed the sides at the solution, but they must have values there.
    oracle.evaluate(&mut Vec::new())?;
    Ok((0..orders.len()).map(|leaf| oracle.argument(Leaf(leaf as u32))).collect())
}

/// A function on leaves as one on cells.
pub(crate) struct Cells<'f> {
    function: &'f mut dyn LeafFunction,
    orders: &'f [LeafOrder],
    /// The leaf of each cell.
    pub owners: Vec<Leaf>,
    pub first_cell: Vec<u32>,
    arguments: Vec<u64>,
    results: Vec<u64>,
    scratch: Vec<(Leaf, i64)>,
}

impl<'f> Cells<'f> {
    pub fn new(
        function: &'f mut dyn LeafFunction,
        orders: &'f [LeafOrder],
        priorities: &[u32],
        budget: &Budget,
    ) -> Evaluated<(Self, Vec<Cell>)> {
        let (mut cells, mut owners, mut first_cell) = (Vec::new(), Vec::new(), Vec::new());
        for ((order, &priority), leaf) in orders.iter().zip(priorities).zip(0..) {
            first_cell.push(cells.len() as u32);
            let (count, height) = order
                .lattice()
                .map_or((1, order.top().abs_diff(order.bottom())), |lattice| (lattice.irreducibles.len(), 1));
            cells.resize(cells.len() + count, Cell { height, priority });
            owners.resize(cells.len(), Leaf(leaf));
            budget.spend(count as u64)?;
        }
        let (arguments, results) = (vec![0; cells.len()], vec![0; cells.len()]);
        Ok((Cells { function, orders, owners, first_cell, arguments, results, scratch: Vec::new() }, cells))
    }

    /// A set of join-irreducibles is read back as its join.
    fn argument(&self, leaf: Leaf) -> i64 {
        let (order, cells) = (&self.orders[leaf.index()], &self.arguments[self.first_cell[leaf.index()] as usize..]);
        let Some(lattice) = order.lattice() else { return order.bottom().wrapping_add_unsigned(cells[0]) };
        let present = lattice.irreducibles.iter().zip(cells).filter(|(_, cell)| **cell == 1);
        present.fold(lattice.bot, |join, (&irreducible, _)| lattice.combine(LatticeOp::Join, join, irreducible)).into()
    }
}

impl Oracle for Cells<'_> {
    type Error = Box<Failure>;

    fn set(&mut self, cell: u32, value: u64) {
        self.arguments[cell as usize] = value;
        let leaf = self.owners[cell as usize];
        self.function.set(leaf, self.argument(leaf));
    }

    fn evaluate(&mut self, changed: &mut Vec<(u32, u64)>) -> Evaluated<()> {
        self.function.evaluate(&mut self.scratch)?;
        for (leaf, value) in self.scratch.drain(..) {
            let (order, first) = (&self.orders[leaf.index()], self.first_cell[leaf.index()]);
            let mut report = |cell: u32, height: u64| {
                if std::mem::replace(&mut self.results[cell as usize], height) != height {
                    changed.push((cell, height));
                }
            };
            match order.lattice() {
                None => report(first, value.abs_diff(order.bottom())),
                Some(lattice) => (first..)
                    .zip(&lattice.irreducibles)
                    .for_each(|(cell, &j)| report(cell, lattice.below(j, value as u32).into())),
            }
        }
        Ok(())
    }
}
