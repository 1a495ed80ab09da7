//! From terms to equations: negations move to the leaves and vanish, and `*` and `+` become fixpoints.

use super::lexer::Token;
use super::parser::{Id, Parser, Term};
use super::paths::Path;
use crate::diagnostic::Code;
use crate::formats::equations::{Equation, Equations, Node, NodeId};
use crate::formats::{InputError, excerpt};
use rustc_hash::FxHashMap;

/// Work that is still to do. Its node has been allotted, so that others can already refer to it.
enum Task {
    Term {
        term: Id,
        negated: bool,
    },
    /// `[path] then` if `all`, or else `<path> then`.
    Path {
        path: Id,
        all: bool,
        then: NodeId,
    },
}

pub(super) struct Lowering<'a> {
    parser: &'a Parser<'a>,
    pub system: Equations,
    /// The equations of a BES by name; `None` in a formula.
    pub defined: Option<FxHashMap<&'a str, u32>>,
    /// For each binder, its equation and whether it stands negated.
    binders: Vec<(u32, bool)>,
    /// Each with its node and the rank of the enclosing equation.
    tasks: Vec<(Task, NodeId, u32)>,
}

impl<'a> Lowering<'a> {
    pub fn new(parser: &'a Parser<'a>) -> Self {
        let system = Equations { actions: parser.actions.clone(), ..Equations::default() };
        let binders = vec![(0, false); parser.binders as usize];
        Lowering { parser, system, defined: None, binders, tasks: Vec::new() }
    }

    pub fn lower(&mut self, term: Id) -> Result<NodeId, InputError> {
        let root = self.schedule(Task::Term { term, negated: false }, 0);
        while let Some((task, id, rank)) = self.tasks.pop() {
            self.parser.budget.spend(1)?;
            let first_new = self.tasks.len();
            self.system.nodes[id as usize] = match task {
                Task::Term { term, negated } => self.term(term, negated, rank)?,
                Task::Path { path, all, then } => self.path(path, all, then, rank),
            };
            // Equations and errors should come in the order of the text.
            self.tasks[first_new..].reverse();
        }
        Ok(root)
    }

    fn allot(&mut self) -> NodeId {
        self.system.add(Node::Constant(false))
    }

    fn schedule(&mut self, task: Task, rank: u32) -> NodeId {
        let id = self.allot();
        self.tasks.push((task, id, rank));
        id
    }

    fn equation(&mut self, name: &str, rank: u32, body: NodeId) -> Node {
        self.system.equations.push(Equation { name: name.to_owned(), rank, body });
        Node::Variable(self.system.equations.len() as u32 - 1)
    }

    fn term(&mut self, mut term: Id, mut negated: bool, rank: u32) -> Result<Node, InputError> {
        loop {
            return Ok(match &self.parser.terms[term as usize] {
                Term::Not(operand) => {
                    (term, negated) = (*operand, !negated);
                    continue;
                }
                Term::Constant(value) => Node::Constant(*value != negated),
                Term::Variable { name, binder } => Node::Variable(self.resolve(name, *binder, negated)?),
                Term::Junction { all, operands } => {
                    let operands = operands.iter().map(|&term| self.schedule(Task::Term { term, negated }, rank));
                    Node::Junction { all: *all != negated, operands: operands.collect() }
                }
                Term::Modal { all, path, operand } => {
                    let then = self.allot();
                    let node = self.path(*path, *all != negated, then, rank);
                    self.tasks.push((Task::Term { term: *operand, negated }, then, rank));
                    node
                }
                Term::Fixpoint { greatest, name, binder, body } => {
                    let rank = Equation::rank_inside(rank, *greatest != negated);
                    self.binders[*binder as usize] = (self.system.equations.len() as u32, negated);
                    let body = self.schedule(Task::Term { term: *body, negated }, rank);
                    self.equation(name, rank, body)
                }
            });
        }
    }

    /// What follows a choice is shared, not copied, and `R+` reads `R` once, so the result is linear.
    fn path(&mut self, mut path: Id, all: bool, mut then: NodeId, rank: u32) -> Node {
        loop {
            return match &self.parser.paths[path as usize] {
                Path::Step(actions) => Node::Modal { all, actions: actions.clone(), operand: then },
                Path::Nil { .. } => Node::Junction { all, operands: vec![then] },
                Path::Choice(parts) => {
                    let operands = parts.iter().map(|&path| self.schedule(Task::Path { path, all, then }, rank));
                    Node::Junction { all, operands: operands.collect() }
                }
                Path::Sequence(parts) => {
                    let rests: Vec<NodeId> = parts[1..].iter().map(|_| self.allot()).chain([then]).collect();
                    for (&path, pair) in parts[1..].iter().zip(rests.windows(2)) {
                        self.tasks.push((Task::Path { path, all, then: pair[1] }, pair[0], rank));
                    }
                    (path, then) = (parts[0], rests[0]);
                    continue;
                }
                &Path::Repeat { optional, body: path } => {
                    let rank = Equation::rank_inside(rank, all);
                    let again = self.system.add(Node::Variable(self.system.equations.len() as u32));
                    let body = if optional {
                        let once_more = self.schedule(Task::Path { path, all, then: again }, rank);
                        self.system.add(Node::Junction { all, operands: vec![then, once_more] })
                    } else {
                        let then = self.system.add(Node::Junction { all, operands: vec![then, again] });
                        self.schedule(Task::Path { path, all, then }, rank)
                    };
                    self.equation("", rank, body)
                }
            };
        }
    }

    pub fn resolve(&self, name: &Token, binder: Option<u32>, negated: bool) -> Result<u32, InputError> {
        let shown = || excerpt(name.text.as_bytes());
        let found = match &self.defined {
            Some(defined) => defined.get(name.text).map(|&equation| (equation, false)),
            None => binder.map(|binder| self.binders[binder as usize]),
        };
        let error = |code, message: String, hint: &str| Err(InputError::new(code, Some(name.line), message).hint(hint));
        match found {
            Some((equation, binder_negated)) if binder_negated == negated => Ok(equation),
            Some(_) => error(
                Code::NotMonotone,
                format!("`{}` occurs under an odd number of negations, so its fixpoint is not monotone", shown()),
                "the left side of `=>` counts as a negation",
            ),
            None if self.defined.is_some() => {
                error(Code::UnknownName, format!("`{}` has no equation", shown()), "check its spelling, or add one")
            }
            None => error(
                Code::UnknownName,
                format!("`{}` is not bound by any `mu` or `nu` around it", shown()),
                "there are no state propositions; to say that action `a` is possible, write `<a> true`",
            ),
        }
    }
}
