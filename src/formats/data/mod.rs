//! Equations with data, and the game of those of their instances that the start reaches.
//!
//! A quantifier over an infinite sort is split into single values and *symbols*, each of which stands for a whole class
//! of the others. Evaluation says what holds for every member, or has a *doubt*. An answer is given only if it is the same
//! however the doubts fall, so the way of splitting decides whether there is an answer, and never what it is.
//!
//! | file | its job |
//! |---|---|
//! | `sort`, `expression`, `labels` | what the reader makes of declarations, of data expressions and of a model's labels |
//! | `value`, `number`, `doubt` | values and symbols; arithmetic on them; why something is not known |
//! | `evaluate`, `compare` | the value of an expression; comparisons, which give hints where to split a symbol |
//! | `cases` | splitting a quantifier's sort |
//! | `claims`, `moves` | what can be seen of a subformula in one state; the moves from a position of the game |
//! | `explore`, `refine`, `decide` | listing the positions; what to change for the next time; going on until the answer is certain |
//! | `counterexample`, `unfold` | a play that refutes a formula; the instances as equations without data |

mod cases;
mod claims;
mod compare;
mod counterexample;
mod decide;
mod doubt;
mod evaluate;
mod explore;
mod expression;
mod labels;
mod moves;
mod number;
mod refine;
mod sort;
mod unfold;
mod value;

pub(super) use doubt::DECLARE_IT;
pub(super) use expression::{Data, Expr, ExprId, Function, Op, Pattern, Rule, Slot, Variable};
pub(super) use labels::Labels;
pub(super) use number::Arithmetic;
pub(super) use sort::{Constructor, Sort, SortId, Sorts};
pub(super) use value::Value;

use super::equations::{Equations, NodeId};
use rustc_hash::FxHashMap;

/// A formula or a system that may have data.
#[derive(Clone, Debug, Default)]
pub(crate) struct Parameterised {
    /// All that is left without the data.
    pub(super) skeleton: Equations,
    pub(super) attached: FxHashMap<NodeId, Attached>,
    /// Of each equation that has some.
    pub(super) parameters: FxHashMap<u32, Vec<Slot>>,
    pub(super) data: Data,
}

/// What data adds to a node of the skeleton.
#[derive(Clone, Debug)]
pub(super) enum Attached {
    /// A constant has its value where this holds, and otherwise the other one.
    Test(ExprId),
    /// A junction of one operand is a quantifier.
    Bind(Slot),
    /// A modality takes the steps whose label meets this.
    Steps(ExprId),
    Arguments(Vec<ExprId>),
}

impl Parameterised {
    pub fn has_data(&self) -> bool {
        !self.attached.is_empty()
    }

    pub(super) fn parameters_of(&self, equation: u32) -> &[Slot] {
        self.parameters.get(&equation).map_or(&[], Vec::as_slice)
    }
}

#[cfg(test)]
mod tests;
