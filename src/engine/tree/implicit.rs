//! Whole trees as objects of study: counting, listing, embedding and interleaving, for trees too large to build.

use super::{OrderedTree, Tree};
use crate::budget::{Budget, Stop};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

/// The most nodes of a tree that is written out.
pub(crate) const MAX_NODES: usize = 1 << 24;

/// A tree of a family, with its height, or a given tree.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ImplicitTree<'a> {
    pub root: Tree<'a>,
    pub height: u32,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Census {
    pub leaves: BigUint,
    pub nodes: BigUint,
    pub height: usize,
    pub strahler_number: u32,
}

impl<'a> From<&'a OrderedTree> for ImplicitTree<'a> {
    fn from(tree: &'a OrderedTree) -> Self {
        ImplicitTree { root: tree.root(), height: u32::MAX }
    }
}

impl<'a> ImplicitTree<'a> {
    /// Counts level by level, with equal subtrees taken together.
    pub fn census(self, budget: &Budget) -> Result<Census, Stop> {
        if let Tree::Given(_) = self.root {
            let tree = self.build(budget)?;
            let (leaves, nodes) = (tree.leaves().into(), tree.depths().count().into());
            return Ok(Census { leaves, nodes, height: tree.height(), strahler_number: tree.strahler_number() });
        }
        let mut level = FxHashMap::from_iter([(self.root, BigUint::from(1u32))]);
        let (mut nodes, mut kinds) = (BigUint::from(1u32), Vec::new());
        for height in (1..=self.height).rev() {
            let mut next = FxHashMap::<Tree<'a>, BigUint>::default();
            for (&tree, count) in &level {
                for (child, copies) in kinds_of_children(tree, height) {
                    budget.spend(8 + count.bits() / 64)?;
                    *next.entry(child).or_default() += count * copies;
                }
            }
            nodes += next.values().sum::<BigUint>();
            kinds.push(std::mem::replace(&mut level, next).into_keys().collect::<Vec<_>>());
        }
        let mut numbers: FxHashMap<Tree<'a>, u32> = level.keys().map(|&leaf| (leaf, 1)).collect();
        for (height, trees) in (1..).zip(kinds.into_iter().rev()) {
            budget.spend(64 * trees.len() as u64)?;
            let number = |tree| {
                let children = kinds_of_children(tree, height);
                let largest = children.iter().map(|(child, _)| numbers[child]).max().unwrap_or(1);
                let copies = children.iter().filter(|(child, _)| numbers[child] == largest).map(|(_, copies)| copies);
                largest + u32::from(copies.sum::<u128>() > 1)
            };
            numbers = trees.into_iter().map(|tree| (tree, number(tree))).collect();
        }
        Ok(Census {
            leaves: level.values().sum(),
            nodes,
            height: self.height as usize,
            strahler_number: numbers[&self.root],
        })
    }

    pub fn build(self, budget: &Budget) -> Result<OrderedTree, Stop> {
        self.unfold(None, budget)
    }

    /// `⟨T1, .., Tk⟩ ⋈ T = ⟨T ⋈ T1, .., T ⋈ Tk⟩`: the tree of calls when nothing is pruned.
    pub fn interleave(self, other: ImplicitTree<'a>, budget: &Budget) -> Result<OrderedTree, Stop> {
        self.unfold(Some(other), budget)
    }

    fn unfold(self, waiting: Option<ImplicitTree<'a>>, budget: &Budget) -> Result<OrderedTree, Stop> {
        let mut depths = vec![0];
        let mut path = vec![(self.root.children(self.height), self.height, waiting)];
        while let Some((children, height, waiting)) = path.last_mut() {
            let Some(root) = children.next() else {
                path.pop();
                continue;
            };
            let child = ImplicitTree { root, height: *height - 1 };
            let (next, waiting) = waiting.map_or((child, None), |other| (other, Some(child)));
            if depths.len() == MAX_NODES {
                let what = format!("the tree has more than {MAX_NODES} nodes, too many to write out");
                return Err(Stop::too_large(what, "`nfe tree count` measures a tree of a family without building it"));
            }
            depths.push(path.len());
            path.push((next.root.children(next.height), next.height, waiting));
            budget.spend(1)?;
        }
        Ok(OrderedTree::from_depths(depths))
    }

    /// Whether `guest` is this tree with some subtrees cut off.
    pub fn embeds(self, guest: &OrderedTree, budget: &Budget) -> Result<bool, Stop> {
        struct Pair<'h, 'g> {
            host: Tree<'h>,
            hosts: super::Children<'h>,
            guests: super::Children<'g>,
            /// The guest's child that needs a place now.
            unplaced: Option<Tree<'g>>,
        }
        let pair = |host: Tree<'a>, height: u32, guest| {
            let mut guests = Tree::children(guest, u32::MAX);
            Pair { host, hosts: host.children(height), unplaced: guests.next(), guests }
        };
        let identity = |guest: Tree<'_>| if let Tree::Given(subtree) = guest { subtree.address() } else { 0 };
        // A family has few different subtrees, so remembering the answers keeps the search polynomial.
        let mut known = FxHashMap::<(Tree<'a>, usize), bool>::default();
        let remembers = !matches!(self.root, Tree::Given(_));
        let mut path = vec![pair(self.root, self.height, guest.root())];
        let mut fitted = None;
        loop {
            budget.spend(4)?;
            let height = self.height - (path.len() as u32 - 1);
            let top = path.last_mut().expect("the loop returns when the root is done");
            if fitted == Some(true) {
                top.unplaced = top.guests.next();
            }
            let next = top.unplaced.and_then(|guest| {
                Some((
                    if fitted == Some(false) && remembers { top.hosts.next_larger() } else { top.hosts.next() }?,
                    guest,
                ))
            });
            if let Some((host, guest)) = next {
                fitted = if remembers { known.get(&(host, identity(guest))).copied() } else { None };
                if fitted.is_none() {
                    path.push(pair(host, height - 1, guest));
                }
                continue;
            }
            let (host, answer) = (top.host, top.unplaced.is_none());
            path.pop();
            let Some(parent) = path.last() else { return Ok(answer) };
            if let Some(guest) = parent.unplaced.filter(|_| remembers) {
                known.insert((host, identity(guest)), answer);
            }
            fitted = Some(answer);
        }
    }
}

/// The different children of a family's tree, each with its number of copies.
fn kinds_of_children(tree: Tree<'_>, height: u32) -> Vec<(Tree<'_>, u128)> {
    let mut children = tree.children(height);
    let kinds = children.next().into_iter().chain(std::iter::from_fn(|| children.step(true)));
    match tree {
        Tree::Complete(n) => vec![(tree, n.saturated().into())],
        Tree::Parys(n) => {
            kinds.map(|kind| (kind, if kind == tree { 1 } else { 2 * u128::from(n.half().saturated()) })).collect()
        }
        // A ruler has its largest mark once, and each smaller one twice as often.
        _ => kinds.collect::<Vec<_>>().into_iter().rev().zip(0..).map(|(kind, below)| (kind, 1 << below)).collect(),
    }
}
