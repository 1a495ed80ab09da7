//! A decision diagram as plain data, which outlives its manager and can be shared between threads.

use super::{Bdd, Bdds, Variable};
use crate::budget::{Budget, Stop};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

/// A set of rows of bits. The diagram may test the bits in any order.
pub(crate) struct Diagram {
    /// False, true, and then each node after its children.
    nodes: Vec<Node>,
    root: u32,
    width: usize,
    count: BigUint,
}

#[derive(Clone, Copy, Default)]
struct Node {
    bit: u32,
    children: [u32; 2],
}

impl Diagram {
    /// `set` must test no variables but `bits`.
    pub fn export(bdds: &Bdds, set: &Bdd, bits: &[Variable]) -> Result<Diagram, Stop> {
        let positions: FxHashMap<Variable, u32> = bits.iter().copied().zip(0..).collect();
        #[expect(clippy::mutable_key_type, reason = "a diagram hashes by its node, which never changes")]
        let mut numbers: FxHashMap<Bdd, u32> =
            [(bdds.constant(false), 0), (bdds.constant(true), 1)].into_iter().collect();
        let mut nodes = vec![Node::default(); 2];
        // Each node's share of all rows, times their number.
        let mut counts = vec![BigUint::ZERO, BigUint::from(1u8) << bits.len()];
        let mut pending = vec![set.clone()];
        while let Some(next) = pending.last().cloned() {
            bdds.budget().spend(16)?;
            match bdds.split(&next).filter(|_| !numbers.contains_key(&next)) {
                None => drop(pending.pop()),
                Some((variable, children)) => match children.each_ref().map(|child| numbers.get(child).copied()) {
                    [Some(low), Some(high)] => {
                        numbers.insert(next, nodes.len() as u32);
                        nodes.push(Node { bit: positions[&variable], children: [low, high] });
                        counts.push((&counts[low as usize] + &counts[high as usize]) >> 1);
                    }
                    _ => pending.extend(children),
                },
            }
        }
        let root = numbers[set];
        Ok(Diagram { nodes, root, width: bits.len(), count: counts.swap_remove(root as usize) })
    }

    pub fn of_row(row: &[bool]) -> Diagram {
        let mut nodes = vec![Node::default(); 2];
        for (bit, &is_set) in row.iter().enumerate().rev() {
            let rest = nodes.len() as u32 - 1;
            nodes.push(Node { bit: bit as u32, children: if is_set { [0, rest] } else { [rest, 0] } });
        }
        Diagram { root: nodes.len() as u32 - 1, nodes, width: row.len(), count: 1u8.into() }
    }

    pub fn import(&self, bdds: &Bdds, bits: &[Variable]) -> Result<Bdd, Stop> {
        let mut built = vec![bdds.constant(false), bdds.constant(true)];
        for Node { bit, children: [low, high] } in &self.nodes[2..] {
            built.push(bdds.ite(bdds.variable(bits[*bit as usize]), &built[*high as usize], &built[*low as usize])?);
        }
        Ok(built.swap_remove(self.root as usize))
    }

    /// The rows that begin with `prefix`, without it.
    pub fn under(&self, prefix: &[bool]) -> Diagram {
        let width = self.width - prefix.len();
        let (mut nodes, mut counts) = (vec![Node::default(); 2], vec![BigUint::ZERO, BigUint::from(1u8) << width]);
        let skip = |mut at: u32| {
            while at > 1
                && let Some(&value) = prefix.get(self.nodes[at as usize].bit as usize)
            {
                at = self.nodes[at as usize].children[usize::from(value)];
            }
            at
        };
        let (mut numbers, mut pending) = (FxHashMap::from_iter([(0, 0), (1, 1)]), vec![skip(self.root)]);
        while let Some(&at) = pending.last() {
            let Node { bit, children } = self.nodes[at as usize];
            match children.map(skip).map(|child| numbers.get(&child).copied()) {
                _ if numbers.contains_key(&at) => drop(pending.pop()),
                // Going through the rows relies on every node having some.
                [Some(low), Some(high)] if low == high => drop(numbers.insert(at, low)),
                [Some(low), Some(high)] => {
                    numbers.insert(at, nodes.len() as u32);
                    nodes.push(Node { bit: bit - prefix.len() as u32, children: [low, high] });
                    counts.push((&counts[low as usize] + &counts[high as usize]) >> 1);
                }
                _ => pending.extend(children.map(skip)),
            }
        }
        let root = numbers[&skip(self.root)];
        Diagram { nodes, root, width, count: counts.swap_remove(root as usize) }
    }

    pub fn count(&self) -> &BigUint {
        &self.count
    }

    pub fn contains(&self, row: &[bool]) -> bool {
        let mut at = self.root;
        while at > 1 {
            let node = self.nodes[at as usize];
            at = node.children[usize::from(row[node.bit as usize])];
        }
        at == 1
    }

    /// Visits every row, in no particular order.
    pub fn each_row(&self, budget: &Budget, mut visit: impl FnMut(&[bool])) -> Result<(), Stop> {
        let mut row = vec![false; self.width];
        // A node, the number of bits decided above it, and the last of those.
        let mut pending = vec![(self.root, 0, None)];
        let mut path: Vec<usize> = Vec::new();
        let mut decided = vec![false; self.width];
        while let Some((at, depth, decision)) = pending.pop() {
            path.drain(depth..).for_each(|bit| decided[bit] = false);
            if let Some((bit, value)) = decision {
                (row[bit], decided[bit]) = (value, true);
                path.push(bit);
            }
            let node = self.nodes[at as usize];
            budget.spend(if at == 1 { self.width as u64 } else { 1 })?;
            // Below the last node, the bits that the path skipped take both values.
            match (at, (at == 1).then(|| decided.iter().position(|decided| !decided)).flatten()) {
                (0, _) => {}
                (1, None) => visit(&row),
                (1, Some(bit)) => pending.extend([false, true].map(|value| (1, path.len(), Some((bit, value))))),
                _ => pending
                    .extend([false, true].map(|value| {
                        (node.children[usize::from(value)], path.len(), Some((node.bit as usize, value)))
                    })),
            }
        }
        Ok(())
    }

    /// The rows in lexicographic order, each found only when it is asked for.
    pub fn rows(&self) -> impl Iterator<Item = Vec<bool>> {
        let mut search = Search { diagram: self, visited: vec![0; self.nodes.len()], round: 0 };
        let first = search.least_with(Vec::new());
        std::iter::successors(first, move |row| {
            (0..row.len())
                .rev()
                .filter(|&bit| !row[bit])
                .find_map(|bit| search.least_with([&row[..bit], &[true]].concat()))
        })
    }
}

struct Search<'d> {
    diagram: &'d Diagram,
    visited: Vec<u64>,
    round: u64,
}

impl Search<'_> {
    /// The least row that begins with `prefix`.
    fn least_with(&mut self, prefix: Vec<bool>) -> Option<Vec<bool>> {
        let mut row = self.any_with(&prefix)?;
        for bit in prefix.len()..row.len() {
            if row[bit]
                && let Some(smaller) = self.any_with(&[&row[..bit], &[false]].concat())
            {
                row = smaller;
            }
        }
        Some(row)
    }

    fn any_with(&mut self, prefix: &[bool]) -> Option<Vec<bool>> {
        self.round += 1;
        // Each node on the way, and how many of its children have been tried.
        let mut path = vec![(self.diagram.root, 0)];
        while let Some((at, tried)) = path.last_mut().filter(|(at, _)| *at != 1) {
            let (node, value) = (self.diagram.nodes[*at as usize], *tried);
            if *at == 0 || value == 2 {
                path.pop();
                continue;
            }
            *tried += 1;
            let child = node.children[value];
            let allowed = prefix.get(node.bit as usize).is_none_or(|&fixed| fixed == (value == 1));
            if allowed && std::mem::replace(&mut self.visited[child as usize], self.round) != self.round {
                path.push((child, 0));
            }
        }
        path.pop()?;
        let mut row = prefix.to_vec();
        row.resize(self.diagram.width, false);
        path.into_iter().for_each(|(at, tried)| row[self.diagram.nodes[at as usize].bit as usize] = tried == 2);
        Some(row)
    }
}
