//! Equation systems without negation, over truth values or over the states of a model.
//!
//! Both Boolean equation systems and modal formulas are read into this form.

mod actions;
mod of_game;
mod outgoing;
mod print;
mod product;

pub(crate) use actions::key as action_key;
pub(super) use actions::{ActionNames, Actions, has_action};
pub(super) use outgoing::Outgoing;
pub(super) use print::{Notation, Printer, name_variables};

pub(super) type NodeId = u32;

/// Nodes live in one list and may be shared, so no walk over them needs to recurse.
#[derive(Clone, Debug, Default)]
pub(crate) struct Equations {
    pub(super) nodes: Vec<Node>,
    /// An equation comes before those nested in it.
    pub(super) equations: Vec<Equation>,
    /// What is asked about.
    pub(super) root: NodeId,
    pub(super) actions: ActionNames,
}

#[derive(Clone, Debug)]
pub(super) struct Equation {
    /// Not always unique, and empty where a `*` or `+` gave rise to the equation.
    pub name: String,
    /// Even for `nu`. Of two equations on a cycle, the outer one's is never the larger.
    pub rank: u32,
    pub body: NodeId,
}

#[derive(Clone, Debug)]
pub(super) enum Node {
    Constant(bool),
    /// An index into the equations.
    Variable(u32),
    /// A conjunction if `all`, or else a disjunction.
    Junction {
        all: bool,
        operands: Vec<NodeId>,
    },
    /// A box if `all`, or else a diamond.
    Modal {
        all: bool,
        actions: Actions,
        operand: NodeId,
    },
}

impl Equation {
    pub fn is_greatest(&self) -> bool {
        self.rank.is_multiple_of(2)
    }

    /// The least rank for that sign inside an equation of rank `outer`.
    pub fn rank_inside(outer: u32, greatest: bool) -> u32 {
        outer + u32::from(greatest != outer.is_multiple_of(2))
    }
}

impl Equations {
    pub(super) fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() as NodeId - 1
    }

    /// Of each equation's vertices in a game.
    pub(super) fn priorities(&self) -> Vec<u32> {
        let ranks = self.equations.iter().map(|equation| equation.rank);
        let top = ranks.clone().max().unwrap_or(0).next_multiple_of(2);
        ranks.map(|rank| top - rank).collect()
    }

    pub(super) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }
}

impl Node {
    /// Whether it is a conjunction or a box, where Odd chooses.
    pub fn is_universal(&self) -> bool {
        matches!(self, Node::Junction { all: true, .. } | Node::Modal { all: true, .. })
    }

    pub fn operands(&self) -> &[NodeId] {
        match self {
            Node::Constant(_) | Node::Variable(_) => &[],
            Node::Junction { operands, .. } => operands,
            Node::Modal { operand, .. } => std::slice::from_ref(operand),
        }
    }
}
