//! Ordered trees, walked without ever being built.
//!
//! This file has the universal families, whose children the `ruler` sequence orders. `ordered` is a tree that is
//! written out, and `implicit` counts, lists and compares trees that are too large for that.

mod implicit;
mod ordered;
mod ruler;

pub(crate) use implicit::{ImplicitTree, MAX_NODES};
pub use ordered::{OrderedTree, ParseTreeError};

use super::{Size, TreeFamily};
use ruler::Ruler;

/// A tree of a family, or a subtree of a given one. A family's height is not stored: it follows from the priority.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Tree<'a> {
    Complete(Size),
    Parys(Size),
    /// Its shape depends only on the binary length of the number of vertices.
    Succinct {
        bits: u32,
    },
    /// For Strahler numbers up to `k` and fewer than 2^(`t` + 1) leaves.
    Strahler {
        k: u32,
        t: u32,
    },
    /// Brackets, as [`OrderedTree`] holds them.
    Given(ordered::Subtree<'a>),
}

impl<'a> Tree<'a> {
    /// The tree of `family` that embeds every tree of its height with at most `leaves` leaves.
    pub fn universal(family: TreeFamily, leaves: Size) -> Tree<'a> {
        match family {
            TreeFamily::Complete => Tree::Complete(leaves),
            TreeFamily::Parys => Tree::Parys(leaves),
            TreeFamily::Auto | TreeFamily::Succinct => Tree::Succinct { bits: leaves.bits() },
            TreeFamily::Strahler => Tree::strahler(u32::MAX, leaves),
        }
    }

    pub fn strahler(k: u32, leaves: Size) -> Tree<'a> {
        let t = leaves.bits().saturating_sub(1);
        Tree::Strahler { k: k.min(t + 1), t }
    }

    /// The smallest tree of the family that does as well as this one on a subgame of `size` vertices.
    #[inline]
    pub fn fit(self, size: Size) -> Tree<'a> {
        match self {
            Tree::Complete(n) => Tree::Complete(n.min(size)),
            Tree::Parys(n) => Tree::Parys(n.min(size)),
            Tree::Succinct { bits } => Tree::Succinct { bits: bits.min(size.bits()) },
            Tree::Strahler { k, t } => Tree::strahler(k, size.min(Size::with_bits(t + 1))),
            Tree::Given(_) => self,
        }
    }

    #[inline]
    pub fn children(self, height: u32) -> Children<'a> {
        let parent = match self {
            Tree::Strahler { k, t } => Tree::Strahler { k: k.min(height.saturating_add(1)), t },
            _ => self,
        };
        Children { parent, height, taken: 0, ruler: Ruler::default(), mark: 0, given: None }
    }
}

/// A place among the children of a tree.
#[derive(Clone, Debug)]
pub(crate) struct Children<'a> {
    parent: Tree<'a>,
    /// 0 once there are no more children.
    height: u32,
    taken: u64,
    ruler: Ruler,
    mark: u32,
    given: Option<ordered::Subtree<'a>>,
}

impl<'a> Children<'a> {
    /// The index of the child returned last.
    pub fn index(&self) -> u64 {
        self.taken.saturating_sub(1)
    }

    /// The next child that is universal for more than the one returned last, or for a given tree, not embedded in it.
    pub fn next_larger(&mut self) -> Option<Tree<'a>> {
        if self.height == 1 {
            self.height = 0;
        }
        self.step(true)
    }

    #[inline]
    fn step(&mut self, larger: bool) -> Option<Tree<'a>> {
        let child = if self.height == 0 { None } else { self.following(larger) };
        if child.is_none() {
            self.height = 0;
        }
        child
    }

    #[inline]
    fn following(&mut self, larger: bool) -> Option<Tree<'a>> {
        let index = self.taken;
        self.taken = index.saturating_add(1);
        match self.parent {
            Tree::Complete(n) => (!larger && index < n.saturated()).then_some(self.parent),
            Tree::Parys(n) => {
                // Capped so that the index can pass the middle child of a tree for 2^64 vertices or more.
                let side = n.half().saturated().min(u64::MAX / 2);
                if index == side || (larger && index < side) {
                    self.taken = side + 1;
                    return Some(self.parent);
                }
                (!larger && index <= 2 * side).then_some(Tree::Parys(n.half()))
            }
            Tree::Succinct { bits } => {
                let mark = self.next_mark(larger);
                (mark < bits).then_some(Tree::Succinct { bits: mark + 1 })
            }
            Tree::Strahler { k: 1, .. } => (index == 0).then_some(self.parent),
            Tree::Strahler { k, t } => match self.next_mark(larger) {
                mark if mark <= t => Some(Tree::Strahler { k: k - 1, t: mark }),
                mark => (mark == t + 1 && k <= self.height).then_some(self.parent),
            },
            Tree::Given(parent) => {
                let last = self.given;
                let mut child = parent.child_after(last)?;
                while larger && last.is_some_and(|last| last.embeds(child)) {
                    child = parent.child_after(Some(child))?;
                    self.taken += 1;
                }
                self.given = Some(child);
                Some(Tree::Given(child))
            }
        }
    }

    #[inline]
    fn next_mark(&mut self, larger: bool) -> u32 {
        self.mark = self.ruler.advance(if larger { self.mark + 1 } else { 0 });
        self.taken = self.ruler.position();
        self.mark
    }
}

impl<'a> Iterator for Children<'a> {
    type Item = Tree<'a>;

    #[inline]
    fn next(&mut self) -> Option<Tree<'a>> {
        self.step(false)
    }
}

#[cfg(test)]
mod tests;
