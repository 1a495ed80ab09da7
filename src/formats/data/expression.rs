//! Data expressions and action formulas with their names resolved.

use super::{Arithmetic, Labels, SortId, Sorts, Value};
use crate::formats::equations::Actions;
use std::sync::Arc;

pub(crate) type ExprId = u32;
/// Each binding of a variable has its own, so none hides another. Maps do not recurse, so their variables have one too.
pub(crate) type Slot = u32;

#[derive(Clone, Debug, Default)]
pub(crate) struct Data {
    pub sorts: Sorts,
    pub variables: Vec<Variable>,
    pub expressions: Vec<Expr>,
    pub functions: Vec<Function>,
    pub labels: Labels,
    /// The first variable of a quantifier that ranges over an open sort, if only in a field, and that sort.
    pub first_open_quantifier: Option<(Slot, SortId)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub name: String,
    /// `None` where its value says what it is.
    pub sort: Option<SortId>,
    pub line: u32,
    /// The fixpoint that it is a parameter of.
    pub equation: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub op: Op,
    pub operands: Vec<ExprId>,
    /// No alias, and `None` if only the value can tell. Any sort of numbers stands for all three.
    pub sort: Option<SortId>,
    /// Ascending.
    pub free: Vec<Slot>,
    /// In the formula. What comes from a specification has the line of its first use.
    pub line: u32,
}

#[derive(Clone, Debug)]
pub(crate) enum Op {
    Constant(Value),
    Variable(Slot),
    Construct(Arc<str>),
    /// An index into the functions.
    Call(u32),
    Arithmetic(Arithmetic),
    /// The absolute value.
    Magnitude,
    /// The operand, if it is of this sort.
    Convert(SortId),
    Equal,
    /// In the order of this sort.
    Less(SortId),
    If,
    Not,
    Junction {
        all: bool,
    },
    Quantifier {
        all: bool,
        variable: Slot,
    },
    /// The first operand, with these variables for the others.
    Where(Vec<Slot>),
    /// Whether the label is made of the operands, which are `Construct`s, in any order.
    Action,
    /// Whether the label is one of these, by its text.
    Listed(Actions),
}

/// A map, a projection or a recogniser, with all others of its name and arity.
#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub name: String,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub patterns: Vec<Pattern>,
    pub condition: Option<ExprId>,
    pub result: ExprId,
}

#[derive(Clone, Debug)]
pub(crate) enum Pattern {
    Any,
    /// Any value of the variable's sort.
    Bind(Slot),
    Equal(ExprId),
    Construct(Arc<str>, Vec<Pattern>),
}

impl std::ops::Index<ExprId> for Data {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.expressions[id as usize]
    }
}

impl Data {
    pub fn add(&mut self, op: Op, operands: Vec<ExprId>, sort: Option<SortId>, line: u32) -> ExprId {
        let mut free: Vec<Slot> = operands.iter().flat_map(|&operand| &self[operand].free).copied().collect();
        free.sort_unstable();
        free.dedup();
        match &op {
            Op::Variable(slot) => free.push(*slot),
            Op::Quantifier { variable, .. } => free.retain(|slot| slot != variable),
            Op::Where(bound) => free.retain(|slot| !bound.contains(slot)),
            _ => {}
        }
        self.expressions.push(Expr { op, operands, sort: sort.map(|sort| self.sorts.resolved(sort)), free, line });
        self.expressions.len() as ExprId - 1
    }

    pub fn variable(&self, slot: Slot) -> &Variable {
        &self.variables[slot as usize]
    }

    /// Of a parameter or the variable of a quantifier, which always have one.
    pub fn sort_of(&self, slot: Slot) -> SortId {
        self.sorts.resolved(self.variable(slot).sort.unwrap_or(SortId::BOOL))
    }
}
