//! A tree that is written out, in bracket notation.

use super::Tree;
use std::fmt;
use std::str::FromStr;

/// An ordered tree: a sequence of ordered trees.
///
/// It is written in brackets. `[]` is a leaf, and `[[][[][]]]` has two children, of which the second has two leaves.
/// Parsing also takes `()`, `<>` and `⟨⟩`, and ignores commas and white space.
///
/// ```
/// let tree: nfe::OrderedTree = "⟨⟨⟩, ⟨⟨⟩, ⟨⟩⟩⟩".parse()?;
/// assert_eq!(tree.to_string(), "[[][[][]]]");
/// assert_eq!((tree.leaves(), tree.height(), tree.strahler_number()), (3, 2, 2));
/// assert!(tree.embeds(&"[[[]]]".parse()?));
/// # Ok::<(), nfe::ParseTreeError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct OrderedTree {
    /// The number of nodes in each node's subtree, in preorder. Flat, so that no depth overflows the stack.
    sizes: Vec<usize>,
}

/// A node with all that is below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Subtree<'a>(&'a [usize]);

impl<'a> Subtree<'a> {
    /// Tells the nodes of one tree apart.
    pub(super) fn address(self) -> usize {
        self.0.as_ptr().addr()
    }

    pub(super) fn child_after(self, previous: Option<Subtree<'a>>) -> Option<Subtree<'a>> {
        let start = match previous {
            None => 1,
            Some(child) => (child.address() - self.address()) / size_of::<usize>() + child.0.len(),
        };
        self.0.get(start).map(|&size| Subtree(&self.0[start..start + size]))
    }

    /// Greedy, which is optimal for ordered trees: each child goes into the first one left that embeds it.
    pub(super) fn embeds(self, small: Subtree<'_>) -> bool {
        // For each open pair of nodes, the children of both that are still unmatched.
        let mut open = vec![(&self.0[1..], &small.0[1..])];
        loop {
            let Some(&(hosts, guests)) = open.last() else { return true };
            if !guests.is_empty() && hosts.len() >= guests.len() {
                open.push((&hosts[1..hosts[0]], &guests[1..guests[0]]));
                continue;
            }
            let matched = guests.is_empty();
            open.pop();
            let Some((hosts, guests)) = open.last_mut() else { return matched };
            *hosts = &hosts[hosts[0]..];
            if matched {
                *guests = &guests[guests[0]..];
            }
        }
    }
}

impl OrderedTree {
    /// The tree with these children; none makes a leaf.
    pub fn new(children: impl IntoIterator<Item = OrderedTree>) -> OrderedTree {
        let mut sizes = vec![0];
        children.into_iter().for_each(|child| sizes.extend(child.sizes));
        sizes[0] = sizes.len();
        OrderedTree { sizes }
    }

    /// The tree whose nodes have these depths in preorder, starting with the root's 0.
    pub(crate) fn from_depths(depths: impl IntoIterator<Item = usize>) -> OrderedTree {
        let (mut sizes, mut open) = (Vec::new(), Vec::new());
        for depth in depths {
            open.drain(depth..).for_each(|node: usize| sizes[node] = sizes.len() - node);
            open.push(sizes.len());
            sizes.push(0);
        }
        open.into_iter().for_each(|node| sizes[node] = sizes.len() - node);
        OrderedTree { sizes }
    }

    /// The depth of each node, in preorder.
    pub(crate) fn depths(&self) -> impl Iterator<Item = usize> {
        let mut ends = Vec::new();
        self.sizes.iter().enumerate().map(move |(node, size)| {
            while ends.pop_if(|end| *end <= node).is_some() {}
            ends.push(node + size);
            ends.len() - 1
        })
    }

    pub(crate) fn root(&self) -> Tree<'_> {
        Tree::Given(Subtree(&self.sizes))
    }

    /// The number of leaves.
    pub fn leaves(&self) -> usize {
        self.sizes.iter().filter(|&&size| size == 1).count()
    }

    /// The number of edges on a longest path from the root.
    pub fn height(&self) -> usize {
        self.depths().max().unwrap_or(0)
    }

    /// 1 for a leaf; otherwise the largest number of a child, plus one if two children have it.
    pub fn strahler_number(&self) -> u32 {
        let mut numbers = vec![1; self.sizes.len()];
        for node in (0..self.sizes.len()).rev() {
            let (mut child, mut largest) = (node + 1, 0);
            while child < node + self.sizes[node] {
                numbers[node] = numbers[node].max(numbers[child] + u32::from(numbers[child] == largest));
                largest = largest.max(numbers[child]);
                child += self.sizes[child];
            }
        }
        numbers[0]
    }

    /// Whether `other` is this tree with some subtrees cut off.
    pub fn embeds(&self, other: &OrderedTree) -> bool {
        Subtree(&self.sizes).embeds(Subtree(&other.sizes))
    }
}

impl fmt::Display for OrderedTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut open = 0;
        for depth in self.depths() {
            (depth..open).try_for_each(|_| f.write_str("]"))?;
            f.write_str("[")?;
            open = depth + 1;
        }
        (0..open).try_for_each(|_| f.write_str("]"))
    }
}

/// Why a text is not a tree in bracket notation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseTreeError(String);

impl fmt::Display for ParseTreeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ParseTreeError {}

impl FromStr for OrderedTree {
    type Err = ParseTreeError;

    fn from_str(text: &str) -> Result<OrderedTree, ParseTreeError> {
        const BRACKETS: [(char, char); 4] = [('[', ']'), ('(', ')'), ('<', '>'), ('⟨', '⟩')];
        let (mut depths, mut closers) = (Vec::new(), Vec::new());
        for (c, place) in text.chars().zip(1..).filter(|(c, _)| !c.is_whitespace() && *c != ',') {
            let fault = |what: &str| ParseTreeError(format!("`{}` at character {place} {what}", c.escape_debug()));
            if let Some(&(_, closer)) = BRACKETS.iter().find(|pair| pair.0 == c) {
                if closers.is_empty() && !depths.is_empty() {
                    return Err(fault("starts a second tree; put both in one pair of brackets"));
                }
                depths.push(closers.len());
                closers.push(closer);
            } else if !BRACKETS.iter().any(|pair| pair.1 == c) {
                return Err(fault("is not a bracket"));
            } else if closers.pop() != Some(c) {
                return Err(fault("has no opening bracket to match"));
            }
        }
        match closers.last() {
            Some(closer) => Err(ParseTreeError(format!("the tree ends where `{closer}` is needed"))),
            None if depths.is_empty() => Err(ParseTreeError("there is no tree; a leaf is written `[]`".into())),
            None => Ok(OrderedTree::from_depths(depths)),
        }
    }
}
