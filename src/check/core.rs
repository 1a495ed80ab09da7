//! The typed core: every name resolved, every node typed, and sugar gone.
//!
//! A node with an ill-typed part is `Op::Error` as a whole, so whatever else is here can be evaluated.

use super::depth::Depth;
use super::model::Model;
use super::polarity::Obligation;
use super::types::Type;
use crate::concurrent::Mode;
use crate::diagnostic::Span;
use crate::game::Player;
use crate::syntax::ast::Sign;
use num_bigint::BigInt;
use std::ops::Index;
use std::sync::Arc;

macro_rules! ids {
    ($($id:ident indexes $field:ident: $target:ty;)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $id(pub u32);

        impl $id {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Index<$id> for Program {
            type Output = $target;

            fn index(&self, id: $id) -> &$target {
                &self.$field[id.index()]
            }
        }
    )*};
}

ids! {
    NodeId indexes nodes: Node;
    LocalId indexes locals: Local;
    ItemId indexes items: Item;
}

/// A node's children come before it, and an item mentions only earlier items.
#[derive(Default)]
pub(crate) struct Program {
    pub nodes: Vec<Node>,
    pub locals: Vec<Local>,
    /// One per declaration, in order.
    pub items: Vec<Item>,
}

/// A parameter, a bound variable, or an equation's variable as its own system sees it.
///
/// Functions do not recurse, so each local has one value at a time.
pub(crate) struct Local {
    pub name: String,
    pub ty: Type,
    pub span: Span,
}

pub(crate) struct Item {
    pub name: Option<String>,
    pub kind: ItemKind,
    pub span: Span,
    /// It has an error and is never evaluated.
    pub broken: bool,
    /// Sides that polarity could not show monotone, inner ones first.
    pub obligations: Vec<Obligation>,
}

pub(crate) enum ItemKind {
    /// A domain, a lattice, or something too broken to tell.
    Type,
    Constant(NodeId),
    Function {
        parameters: Vec<LocalId>,
        body: NodeId,
    },
    System(System),
    Assert(NodeId),
    Show(NodeId),
    Model(Model),
}

pub(crate) struct System {
    /// Outermost first. Their variables are consecutive locals.
    pub equations: Vec<Equation>,
    pub depth: Depth,
}

#[derive(Clone, Copy)]
pub(crate) struct Equation {
    pub sign: Sign,
    pub variable: LocalId,
    pub body: NodeId,
    pub span: Span,
}

pub(crate) struct Node {
    pub op: Op,
    pub ty: Type,
    pub span: Span,
    /// The locals it mentions and does not bind, ascending.
    pub free: Vec<LocalId>,
    /// Its size with every call written out.
    pub expansion: u32,
    /// For some values of its locals it may be an error, so those values must not be skipped.
    pub fallible: bool,
}

#[derive(Clone)]
pub(crate) enum Op {
    Bool(bool),
    Int(BigInt),
    Element(u32),
    Top,
    Bot,
    Local(LocalId),
    Constant(ItemId),
    /// The solution of a system's equation, after the system.
    Solution(ItemId, usize),
    Query(ItemId, Query),
    /// The vertices whose declared priority is the operand.
    Priority(ItemId, NodeId),
    Call(ItemId, Vec<NodeId>),
    Tuple(Vec<NodeId>),
    Field(NodeId, usize),
    Set(Vec<Member>),
    Comprehension(Vec<LocalId>, NodeId),
    /// With several locals, the key is their tuple.
    Lambda(Vec<LocalId>, NodeId),
    Apply(NodeId, NodeId),
    /// `|` and `or`, or `&` and `and`. Truth values are taken left to right until one decides.
    Combine(Lean, Vec<NodeId>),
    /// `join` and `exists`, or `meet` and `forall`.
    Fold(Box<Fold>),
    /// Of a truth value or a set.
    Not(NodeId, Negation),
    /// The operands have the same shape, but their numbers may have different bounds.
    Compare(Comparison, NodeId, NodeId),
    /// False if the element is outside the set's domain.
    In(NodeId, NodeId),
    Arithmetic(NodeId, Vec<(Arithmetic, NodeId)>),
    /// The operand, which it is an error not to find in this node's type.
    Fit(NodeId),
    Clamp(NodeId),
    Count(NodeId),
    Converse(NodeId),
    /// `<relation> operand` leans to join, `[relation] operand` to meet.
    Modal {
        lean: Lean,
        relation: NodeId,
        operand: NodeId,
    },
    /// `cpre`: `<edges> target` on `owned`, and `[edges] target` elsewhere. Only `target` mentions locals.
    Force {
        owned: NodeId,
        edges: NodeId,
        target: NodeId,
    },
    If(NodeId, NodeId, NodeId),
    /// Some arm always matches.
    Match(NodeId, Vec<(Pattern, NodeId)>),
    Fixpoint(Sign, LocalId, NodeId),
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Lean {
    Join,
    Meet,
}

impl Lean {
    pub fn dual(self) -> Lean {
        if self == Lean::Join { Lean::Meet } else { Lean::Join }
    }
}

#[derive(Clone)]
pub(crate) struct Fold {
    pub lean: Lean,
    pub locals: Vec<LocalId>,
    pub filter: Option<NodeId>,
    pub body: NodeId,
    /// The result over no elements. `int` has no such value, and then none is an error.
    pub start: Option<NodeId>,
}

/// Where a negation was written and how, such as "`!`" or "the left side of `implies`".
#[derive(Clone, Copy)]
pub(crate) struct Negation {
    pub span: Span,
    pub spelling: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    AtMost,
    Below,
}

/// Division and remainder are Euclidean: the remainder is never negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Arithmetic {
    /// `None` for a division by zero.
    pub fn apply(self, a: &BigInt, b: &BigInt) -> Option<BigInt> {
        use num_traits::CheckedEuclid;
        match self {
            Arithmetic::Add => Some(a + b),
            Arithmetic::Subtract => Some(a - b),
            Arithmetic::Multiply => Some(a * b),
            Arithmetic::Divide => a.checked_div_euclid(b),
            Arithmetic::Remainder => a.checked_rem_euclid(b),
        }
    }

    /// `None` also if the result does not fit.
    pub fn apply_small(self, a: i64, b: i64) -> Option<i64> {
        match self {
            Arithmetic::Add => a.checked_add(b),
            Arithmetic::Subtract => a.checked_sub(b),
            Arithmetic::Multiply => a.checked_mul(b),
            Arithmetic::Divide => a.checked_div_euclid(b),
            Arithmetic::Remainder => a.checked_rem_euclid(b),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Member {
    One(NodeId),
    /// Two integers; empty if the second is smaller.
    Between(NodeId, NodeId),
}

#[derive(Clone, Debug)]
pub(crate) enum Pattern {
    Any,
    /// Both ends included. A truth value is 0 or 1, and a named element is its position.
    Between(i64, i64),
    Tuple(Vec<Pattern>),
    Either(Vec<Pattern>),
}

/// A set that a graph or game has.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Query {
    Edges,
    /// The edges that carry one of these labels.
    Labelled(Arc<[u32]>),
    Owned(Player),
    Moves(Player),
    Win(Player),
    Region(Player, Mode),
}

impl Op {
    pub fn children(&self) -> Vec<NodeId> {
        match self {
            Op::Bool(_) | Op::Int(_) | Op::Element(_) | Op::Top | Op::Bot | Op::Error => Vec::new(),
            Op::Local(_) | Op::Constant(_) | Op::Solution(..) | Op::Query(..) => Vec::new(),
            Op::Call(_, children) | Op::Tuple(children) | Op::Combine(_, children) => children.clone(),
            Op::Priority(_, a) | Op::Field(a, _) | Op::Comprehension(_, a) | Op::Lambda(_, a) => vec![*a],
            Op::Not(a, _) | Op::Fit(a) | Op::Clamp(a) | Op::Count(a) | Op::Converse(a) => vec![*a],
            Op::Fixpoint(_, _, body) => vec![*body],
            Op::Apply(a, b) | Op::Compare(_, a, b) | Op::In(a, b) => vec![*a, *b],
            Op::Modal { relation, operand, .. } => vec![*relation, *operand],
            Op::Force { owned, edges, target } => vec![*owned, *edges, *target],
            Op::If(condition, then, otherwise) => vec![*condition, *then, *otherwise],
            Op::Fold(fold) => fold.filter.into_iter().chain([fold.body]).chain(fold.start).collect(),
            Op::Arithmetic(first, rest) => [*first].into_iter().chain(rest.iter().map(|link| link.1)).collect(),
            Op::Match(subject, arms) => [*subject].into_iter().chain(arms.iter().map(|arm| arm.1)).collect(),
            Op::Set(members) => members
                .iter()
                .flat_map(|member| match *member {
                    Member::One(a) => [Some(a), None],
                    Member::Between(a, b) => [Some(a), Some(b)],
                })
                .flatten()
                .collect(),
        }
    }

    /// The locals that this node binds in its children.
    pub fn bound(&self) -> &[LocalId] {
        match self {
            Op::Comprehension(locals, _) | Op::Lambda(locals, _) => locals,
            Op::Fold(fold) => &fold.locals,
            Op::Fixpoint(_, local, _) => std::slice::from_ref(local),
            _ => &[],
        }
    }

    /// The earlier item that this node takes its meaning from.
    pub fn item(&self) -> Option<ItemId> {
        match *self {
            Op::Constant(item) | Op::Solution(item, _) | Op::Query(item, _) => Some(item),
            Op::Priority(item, _) | Op::Call(item, _) => Some(item),
            _ => None,
        }
    }
}

impl Node {
    pub fn mentions(&self, local: LocalId) -> bool {
        self.free.binary_search(&local).is_ok()
    }
}

impl Program {
    pub fn item_ids(&self) -> impl Iterator<Item = ItemId> + use<> {
        (0..self.items.len() as u32).map(ItemId)
    }

    /// `roots` and all nodes below them, without entering calls.
    pub fn descendants(&self, mut roots: Vec<NodeId>) -> impl Iterator<Item = NodeId> {
        std::iter::from_fn(move || roots.pop().inspect(|&node| roots.extend(self[node].op.children())))
    }

    /// The parameters and body of what `Op::Call` names.
    pub fn function(&self, item: ItemId) -> (&[LocalId], NodeId) {
        match &self[item].kind {
            ItemKind::Function { parameters, body } => (parameters, *body),
            _ => unreachable!("only functions are called"),
        }
    }

    /// What `Op::Query` and `Op::Priority` name.
    pub fn model(&self, item: ItemId) -> &Model {
        match &self[item].kind {
            ItemKind::Model(model) => model,
            _ => unreachable!("only models are queried"),
        }
    }

    /// What `Op::Solution` names.
    pub fn system(&self, item: ItemId) -> &System {
        match &self[item].kind {
            ItemKind::System(system) => system,
            _ => unreachable!("only systems have solutions"),
        }
    }
}

impl Item {
    /// The place among this system's equations of the one for `variable`.
    pub fn equation_of(&self, variable: LocalId) -> Option<usize> {
        let ItemKind::System(system) = &self.kind else { return None };
        system.equations.binary_search_by_key(&variable, |equation| equation.variable).ok()
    }

    /// The expressions that it consists of.
    pub fn roots(&self) -> Vec<NodeId> {
        match &self.kind {
            ItemKind::Type => Vec::new(),
            ItemKind::Constant(body) | ItemKind::Function { body, .. } => vec![*body],
            ItemKind::Assert(body) | ItemKind::Show(body) => vec![*body],
            ItemKind::System(system) => system.equations.iter().map(|equation| equation.body).collect(),
            ItemKind::Model(model) => model.roots(),
        }
    }
}

/// Makes room on the stack for one more level of a walk over the core, whose calls nest without limit.
pub(crate) fn deeper<T>(walk: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, walk)
}
