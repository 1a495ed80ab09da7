//! What a route can be asked. Each question has a list of answers.

use super::answer::Answer;
use crate::ir::{ItemId, LocalId, NodeId, Program, Query, Type};

#[derive(Clone)]
pub(crate) enum Question {
    /// The value of a node, with these for its free locals.
    Value(NodeId, Assignment),
    /// The least values of a quantifier's variables that decide it, as one row. There must be some.
    Witness(NodeId, Assignment),
    /// The solution of each equation.
    System(ItemId),
    /// A winning region: Even's in a turn-based game, or any in a concurrent one.
    Region(ItemId, Query),
    /// The elements of the sets in `keep`, or of the whole domain, that are in none of `remove`.
    Sieve { keep: Option<Vec<Answer>>, remove: Vec<Answer>, ty: Type },
}

pub(crate) type Assignment = Vec<(LocalId, Answer)>;

impl Question {
    pub fn given(&self) -> &[(LocalId, Answer)] {
        if let Question::Value(_, given) | Question::Witness(_, given) = self { given } else { &[] }
    }

    /// The expressions that have to be evaluated.
    pub fn roots(&self, program: &Program) -> Vec<NodeId> {
        match self {
            Question::Value(node, _) | Question::Witness(node, _) => vec![*node],
            Question::System(item) => program[*item].roots(),
            Question::Region(..) | Question::Sieve { .. } => Vec::new(),
        }
    }
}
