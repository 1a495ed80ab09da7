//! The operators. Each fact about one is a `match` without a wildcard, so a new operator cannot be forgotten.

#![deny(clippy::wildcard_enum_match_arm)]

use super::program::{ItemId, LocalId, NodeId, Program};
use crate::concurrent::Mode;
use crate::diagnostic::Span;
use crate::game::Player;
use crate::ir::Variance;
use crate::syntax::ast::Sign;
use num_bigint::BigInt;
use std::sync::Arc;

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
    Let(Box<Let>),
    Tuple(Vec<NodeId>),
    Field(NodeId, usize),
    Set(Vec<Member>),
    Comprehension(Vec<LocalId>, NodeId),
    /// With several locals, the key is their tuple.
    Lambda(Vec<LocalId>, NodeId),
    Apply(NodeId, NodeId),
    /// `|` and `or`, or `&` and `and`.
    Combine(LatticeOp, Vec<NodeId>),
    /// `join` and `exists`, or `meet` and `forall`.
    Fold(Box<Fold>),
    /// Of the last operand, over the values of the locals that meet the first.
    Sum(Vec<LocalId>, NodeId, NodeId),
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
        lattice_op: LatticeOp,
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
pub(crate) enum LatticeOp {
    Join,
    Meet,
}

impl LatticeOp {
    pub fn dual(self) -> LatticeOp {
        if self == LatticeOp::Join { LatticeOp::Meet } else { LatticeOp::Join }
    }
}

#[derive(Clone)]
pub(crate) struct Fold {
    pub lattice_op: LatticeOp,
    pub locals: Vec<LocalId>,
    pub filter: Option<NodeId>,
    pub body: NodeId,
    /// The result over no elements. `int` has no such value, and then none is an error.
    pub empty: Option<NodeId>,
    /// Whatever uses the result first fits or clamps it into the type of `empty`.
    pub capped: bool,
}

impl Fold {
    /// Whether every value of the body leaves `empty` behind, as is so unless it may lie outside that one's range.
    pub fn starts_from_empty(&self, program: &Program) -> bool {
        self.empty.is_some_and(|empty| program[self.body].ty.within(&program[empty].ty))
    }

    /// Whether further elements can only raise a join, or lower a meet.
    pub fn grows_with_its_range(&self, program: &Program) -> bool {
        self.empty.is_none() || self.capped || self.starts_from_empty(program)
    }
}

/// `let local = value; body`. A fault in the value counts only where it is read.
#[derive(Clone)]
pub(crate) struct Let {
    pub local: LocalId,
    pub value: NodeId,
    pub body: NodeId,
    /// How the body follows the local, if it does at all.
    pub(super) variance: Option<Variance>,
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
    /// The edges of one rule, with its arguments as a third column.
    Instances(u32),
    /// Of a model by rules.
    Starts,
    /// No set, but the first of the starts.
    Initial,
    Owned(Player),
    /// As declared.
    Priority(u64),
    Moves(Player),
    Win(Player),
    /// A winning move for each vertex that the player owns and wins.
    Strategy(Player),
    Region(Player, Mode),
}

impl Query {
    pub fn needs_solving(&self) -> bool {
        matches!(self, Query::Win(_) | Query::Strategy(_) | Query::Region(..))
    }
}

/// The operators that bind no variable and name no item.
macro_rules! self_contained {
    () => {
        Op::Bool(_)
            | Op::Int(_)
            | Op::Element(_)
            | Op::Top
            | Op::Bot
            | Op::Error
            | Op::Local(_)
            | Op::Tuple(_)
            | Op::Field(..)
            | Op::Apply(..)
            | Op::If(..)
            | Op::Match(..)
            | Op::Combine(..)
            | Op::Not(..)
            | Op::Compare(..)
            | Op::Arithmetic(..)
            | Op::Fit(_)
            | Op::Clamp(_)
            | Op::Set(_)
            | Op::In(..)
            | Op::Count(_)
            | Op::Converse(_)
            | Op::Modal { .. }
            | Op::Force { .. }
    };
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
            Op::Let(binding) => vec![binding.value, binding.body],
            Op::Sum(_, filter, body) => vec![*filter, *body],
            Op::Apply(a, b) | Op::Compare(_, a, b) | Op::In(a, b) => vec![*a, *b],
            Op::Modal { relation, operand, .. } => vec![*relation, *operand],
            Op::Force { owned, edges, target } => vec![*owned, *edges, *target],
            Op::If(condition, then, otherwise) => vec![*condition, *then, *otherwise],
            Op::Fold(fold) => fold.filter.into_iter().chain([fold.body]).chain(fold.empty).collect(),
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

    /// The locals that it names or binds, and its children, for making a copy.
    pub(super) fn parts_mut(&mut self) -> (&mut [LocalId], Vec<&mut NodeId>) {
        use std::slice::from_mut;
        let children = match self {
            Op::Local(local) => return (from_mut(local), Vec::new()),
            Op::Comprehension(locals, a) | Op::Lambda(locals, a) => return (locals, vec![a]),
            Op::Sum(locals, filter, body) => return (locals, vec![filter, body]),
            Op::Fixpoint(_, local, body) => return (from_mut(local), vec![body]),
            Op::Let(binding) => return (from_mut(&mut binding.local), vec![&mut binding.value, &mut binding.body]),
            Op::Fold(fold) => {
                let Fold { locals, filter, body, empty, .. } = &mut **fold;
                return (locals, filter.iter_mut().chain([body]).chain(empty).collect());
            }
            Op::Bool(_) | Op::Int(_) | Op::Element(_) | Op::Top | Op::Bot | Op::Error => Vec::new(),
            Op::Constant(_) | Op::Solution(..) | Op::Query(..) => Vec::new(),
            Op::Call(_, children) | Op::Tuple(children) | Op::Combine(_, children) => children.iter_mut().collect(),
            Op::Priority(_, a)
            | Op::Field(a, _)
            | Op::Not(a, _)
            | Op::Fit(a)
            | Op::Clamp(a)
            | Op::Count(a)
            | Op::Converse(a) => vec![a],
            Op::Apply(a, b) | Op::Compare(_, a, b) | Op::In(a, b) | Op::Modal { relation: a, operand: b, .. } => {
                vec![a, b]
            }
            Op::If(a, b, c) | Op::Force { owned: a, edges: b, target: c } => vec![a, b, c],
            Op::Arithmetic(first, rest) => [first].into_iter().chain(rest.iter_mut().map(|link| &mut link.1)).collect(),
            Op::Match(subject, arms) => [subject].into_iter().chain(arms.iter_mut().map(|arm| &mut arm.1)).collect(),
            Op::Set(members) => (members.iter_mut())
                .flat_map(|member| match member {
                    Member::One(a) => vec![a],
                    Member::Between(a, b) => vec![a, b],
                })
                .collect(),
        };
        (&mut [], children)
    }

    /// The locals that this node takes through all values of their types.
    pub fn ranging(&self) -> &[LocalId] {
        if matches!(self, Op::Let(_) | Op::Fixpoint(..)) { &[] } else { self.bound() }
    }

    /// The locals that this node binds in its children.
    pub fn bound(&self) -> &[LocalId] {
        match self {
            Op::Comprehension(locals, _) | Op::Lambda(locals, _) | Op::Sum(locals, ..) => locals,
            Op::Let(binding) => std::slice::from_ref(&binding.local),
            Op::Fold(fold) => &fold.locals,
            Op::Fixpoint(_, local, _) => std::slice::from_ref(local),
            Op::Constant(_)
            | Op::Solution(..)
            | Op::Query(..)
            | Op::Priority(..)
            | Op::Call(..)
            | self_contained!() => &[],
        }
    }

    /// The earlier item that this node takes its meaning from.
    pub fn item(&self) -> Option<ItemId> {
        match *self {
            Op::Constant(item) | Op::Solution(item, _) | Op::Query(item, _) => Some(item),
            Op::Priority(item, _) | Op::Call(item, _) => Some(item),
            Op::Comprehension(..)
            | Op::Lambda(..)
            | Op::Fold(_)
            | Op::Sum(..)
            | Op::Let(_)
            | Op::Fixpoint(..)
            | self_contained!() => None,
        }
    }
}
