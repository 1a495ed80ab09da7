//! What a route can be asked. Each question has a list of answers.

use super::answer::Answer;
use crate::ir::{ItemId, LocalId, NodeId, Program, Query, RankedEquation, Type};
use crate::value::Ranks;
use std::sync::{Arc, OnceLock};

#[derive(Clone)]
pub(crate) enum Question {
    /// The value of a node, with these for its free locals.
    Value(NodeId, Assignment),
    /// Values of a binder's variables.
    Rows(Search),
    /// The solution of each of these equations, which are in the order of their variables.
    Stage(Arc<[RankedEquation]>, Assignment),
    /// No answers, but the ranks of those of the equations that have the highest priority.
    Ranks(Arc<[RankedEquation]>, Assignment, Arc<OnceLock<Ranks>>),
    /// The states of a shortest run of a model into a set of this type, with the least state wherever there is a choice.
    /// None if the set has no reachable state. A set of pairs of vertices stands for their first parts.
    Path(ItemId, Answer, Type),
    /// The solution of each equation.
    System(ItemId),
    /// Fills the space of a model by rules. The answers are none, or else the states of a shortest run to one where the
    /// rules fail.
    Explore(ItemId),
    /// A winning region: Even's in a turn-based game, or any in a concurrent one. Or a strategy. Of a model by rules, any of its sets.
    Region(ItemId, Query),
    /// The elements of the sets in `keep`, or of the whole domain, that are in none of `remove`.
    Sieve { keep: Option<Vec<Answer>>, remove: Vec<Answer>, ty: Type },
}

pub(crate) type Assignment = Vec<(LocalId, Answer)>;

/// The rows of values of a binder's variables for which some conditions have given truth values.
#[derive(Clone)]
pub(crate) struct Search {
    pub binder: NodeId,
    /// They must follow from what decides the binder, since its guards are used.
    pub conditions: Vec<(NodeId, bool)>,
    /// For the locals of the conditions. A variable of the binder that is among them has only that value.
    pub given: Assignment,
    pub wanted: Wanted,
}

#[derive(Clone, Copy)]
pub(crate) enum Wanted {
    /// An answer for each of the first rows.
    First(usize),
    /// The set of the values that this variable has in any row.
    Column(LocalId),
}

impl Question {
    pub fn given(&self) -> &[(LocalId, Answer)] {
        match self {
            Question::Value(_, given)
            | Question::Rows(Search { given, .. })
            | Question::Stage(_, given)
            | Question::Ranks(_, given, _) => given,
            _ => &[],
        }
    }

    /// The expressions that have to be evaluated.
    pub fn roots(&self, program: &Program) -> Vec<NodeId> {
        match self {
            Question::Value(node, _) | Question::Rows(Search { binder: node, .. }) => vec![*node],
            Question::Stage(equations, _) | Question::Ranks(equations, ..) => {
                equations.iter().map(|equation| equation.body).collect()
            }
            Question::System(item) | Question::Explore(item) => program[*item].roots(),
            Question::Region(..) | Question::Path(..) | Question::Sieve { .. } => Vec::new(),
        }
    }

    /// The models by rules whose vertices a route needs before it can start.
    pub fn spaces(&self, program: &Program) -> Vec<ItemId> {
        let mut spaces = program.spaces(self.roots(program));
        match self {
            Question::Region(item, _) | Question::Path(item, ..) => {
                program.model(*item).vertex.each_space(&mut |space| spaces.push(space.item))
            }
            Question::Sieve { ty, .. } => ty.each_space(&mut |space| spaces.push(space.item)),
            _ => {}
        }
        spaces
    }
}
