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
    /// Fills the space of a model by rules. The answers are none, or else the states of a shortest run to one where the
    /// rules fail.
    Explore(ItemId),
    /// A winning region: Even's in a turn-based game, or any in a concurrent one. Of a model by rules, any of its sets.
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
            Question::System(item) | Question::Explore(item) => program[*item].roots(),
            Question::Region(..) | Question::Sieve { .. } => Vec::new(),
        }
    }

    /// The models by rules whose vertices a route needs before it can start.
    pub fn spaces(&self, program: &Program) -> Vec<ItemId> {
        let mut spaces = program.spaces(self.roots(program));
        match self {
            Question::Region(item, _) => program.model(*item).vertex.each_space(&mut |space| spaces.push(space.item)),
            Question::Sieve { ty, .. } => ty.each_space(&mut |space| spaces.push(space.item)),
            _ => {}
        }
        spaces
    }
}
