//! From terms to equations: negations move to the leaves and vanish, and `*` and `+` become fixpoints.

use super::check::Checker;
use super::lexer::Token;
use super::parser::{Id, Parser};
use super::paths::Path;
use super::states::Term;
use crate::diagnostic::Code;
use crate::formats::data::{Attached, ExprId, Parameterised, Slot};
use crate::formats::equations::{Actions, Equation, Node, NodeId};
use crate::formats::{InputError, quoted};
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

pub(super) struct Lowering<'p, 'a> {
    terms: &'p [Term<'a>],
    paths: &'p [Path],
    /// Of each binder.
    parameters: &'p [Vec<Slot>],
    checker: &'p mut Checker<'a>,
    pub result: Parameterised,
    /// The equations of a BES by name; `None` in a formula.
    pub defined: Option<FxHashMap<&'a str, u32>>,
    /// For each binder, its equation and whether it stands negated.
    binders: Vec<(u32, bool)>,
    /// Each with its node and the rank of the enclosing equation.
    tasks: Vec<(Task, NodeId, u32)>,
}

impl<'p, 'a> Lowering<'p, 'a> {
    pub fn new(parser: &'p mut Parser<'a>) -> Self {
        let Parser { terms, paths, binders: parameters, checker, actions, .. } = parser;
        let mut result = Parameterised::default();
        result.skeleton.actions = std::mem::take(actions);
        let binders = vec![(0, false); parameters.len()];
        Lowering { terms, paths, parameters, checker, result, defined: None, binders, tasks: Vec::new() }
    }

    pub fn finish(mut self, root: NodeId) -> Parameterised {
        self.result.skeleton.root = root;
        Parameterised { data: std::mem::take(&mut self.checker.data), ..self.result }
    }

    pub fn lower(&mut self, term: Id) -> Result<NodeId, InputError> {
        let root = self.schedule(Task::Term { term, negated: false }, 0);
        while let Some((task, id, rank)) = self.tasks.pop() {
            self.checker.budget.spend(1)?;
            let first_new = self.tasks.len();
            self.result.skeleton.nodes[id as usize] = match task {
                Task::Term { term, negated } => self.term(id, term, negated, rank)?,
                Task::Path { path, all, then } => self.path(id, path, all, then, rank),
            };
            // Equations and errors should come in the order of the text.
            self.tasks[first_new..].reverse();
        }
        Ok(root)
    }

    fn allot(&mut self) -> NodeId {
        self.result.skeleton.add(Node::Constant(false))
    }

    fn schedule(&mut self, task: Task, rank: u32) -> NodeId {
        let id = self.allot();
        self.tasks.push((task, id, rank));
        id
    }

    fn equation(&mut self, name: &str, rank: u32, body: NodeId) -> Node {
        self.result.skeleton.equations.push(Equation { name: name.to_owned(), rank, body });
        Node::Variable(self.result.skeleton.equations.len() as u32 - 1)
    }

    fn term(&mut self, id: NodeId, mut term: Id, mut negated: bool, rank: u32) -> Result<Node, InputError> {
        let mut arguments: &[ExprId] = &[];
        loop {
            return Ok(match &self.terms[term as usize] {
                Term::Not(operand) => {
                    (term, negated) = (*operand, !negated);
                    continue;
                }
                Term::Constant(value) => Node::Constant(*value != negated),
                Term::Applied(operand, own) => {
                    (term, arguments) = (*operand, own);
                    continue;
                }
                Term::Test(test) => {
                    self.result.attached.insert(id, Attached::Test(*test));
                    Node::Constant(!negated)
                }
                &Term::Quantifier { all, variable, body } => {
                    self.result.attached.insert(id, Attached::Bind(variable));
                    let operands = vec![self.schedule(Task::Term { term: body, negated }, rank)];
                    Node::Junction { all: all != negated, operands }
                }
                Term::Variable { name, binder } => {
                    let equation = self.resolve(name, *binder, negated)?;
                    if arguments.len() != self.result.parameters_of(equation).len() {
                        return Err(self.wrong_arity(name, equation, arguments.len()));
                    }
                    self.pass(id, equation, arguments)?;
                    Node::Variable(equation)
                }
                Term::Junction { all, operands } => {
                    let operands = operands.iter().map(|&term| self.schedule(Task::Term { term, negated }, rank));
                    Node::Junction { all: *all != negated, operands: operands.collect() }
                }
                Term::Modal { all, path, operand } => {
                    let then = self.allot();
                    let node = self.path(id, *path, *all != negated, then, rank);
                    self.tasks.push((Task::Term { term: *operand, negated }, then, rank));
                    node
                }
                Term::Fixpoint { greatest, name, binder, body } => {
                    let rank = Equation::rank_inside(rank, *greatest != negated);
                    let equation = self.result.skeleton.equations.len() as u32;
                    self.binders[*binder as usize] = (equation, negated);
                    if !arguments.is_empty() {
                        self.result.parameters.insert(equation, self.parameters[*binder as usize].clone());
                        self.pass(id, equation, arguments)?;
                    }
                    let body = self.schedule(Task::Term { term: *body, negated }, rank);
                    self.equation(name, rank, body)
                }
            });
        }
    }

    /// What follows a choice is shared, not copied, and `R+` reads `R` once, so the result is linear.
    fn path(&mut self, id: NodeId, mut path: Id, all: bool, mut then: NodeId, rank: u32) -> Node {
        loop {
            return match &self.paths[path as usize] {
                Path::Step(actions) => Node::Modal { all, actions: actions.clone(), operand: then },
                Path::Matching(formula) => {
                    self.result.attached.insert(id, Attached::Steps(*formula));
                    Node::Modal { all, actions: Actions::constant(true), operand: then }
                }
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
                    let again = self.result.skeleton.add(Node::Variable(self.result.skeleton.equations.len() as u32));
                    let body = if optional {
                        let once_more = self.schedule(Task::Path { path, all, then: again }, rank);
                        self.result.skeleton.add(Node::Junction { all, operands: vec![then, once_more] })
                    } else {
                        let then = self.result.skeleton.add(Node::Junction { all, operands: vec![then, again] });
                        self.schedule(Task::Path { path, all, then }, rank)
                    };
                    self.equation("", rank, body)
                }
            };
        }
    }

    /// Gives the node `id` its arguments, one for each parameter of `equation`.
    fn pass(&mut self, id: NodeId, equation: u32, arguments: &[ExprId]) -> Result<(), InputError> {
        if arguments.is_empty() {
            return Ok(());
        }
        for (&argument, &parameter) in arguments.iter().zip(self.result.parameters_of(equation)) {
            let data = &self.checker.data;
            self.checker.agree(argument, data.sort_of(parameter), data[argument].line.into())?;
        }
        self.result.attached.insert(id, Attached::Arguments(arguments.into()));
        Ok(())
    }

    fn wrong_arity(&self, name: &Token, equation: u32, given: usize) -> InputError {
        let parameter = |&slot: &Slot| self.checker.data.variable(slot).name.as_str();
        let parameters: Vec<&str> = self.result.parameters_of(equation).iter().map(parameter).collect();
        let (count, ending) = (parameters.len(), if parameters.len() == 1 { "" } else { "s" });
        let message = format!("{} has {count} parameter{ending}, and is given {given} here", quoted(name.text));
        let declared = if count == 0 { name.text.into() } else { format!("{}({})", name.text, parameters.join(", ")) };
        InputError::new(Code::TypeMismatch, Some(name.line), message).hint(format!("write {}", quoted(&declared)))
    }

    fn resolve(&self, name: &Token, binder: Option<u32>, negated: bool) -> Result<u32, InputError> {
        let shown = || quoted(name.text);
        let found = match &self.defined {
            Some(defined) => defined.get(name.text).map(|&equation| (equation, false)),
            None => binder.map(|binder| self.binders[binder as usize]),
        };
        let error = |code, message: String, hint: &str| Err(InputError::new(code, Some(name.line), message).hint(hint));
        match found {
            Some((equation, binder_negated)) if binder_negated == negated => Ok(equation),
            Some(_) => error(
                Code::NotMonotone,
                format!("{} occurs under an odd number of negations, so its fixpoint is not monotone", shown()),
                "the left side of `=>` counts as a negation",
            ),
            None if self.checker.data.variables.iter().any(|variable| variable.name == name.text) => error(
                Code::UnknownName,
                format!("{} is data, and stands here for a formula", shown()),
                "a condition on data belongs in `val`, as in `val(b)` or `val(n == 0)`",
            ),
            None if self.defined.is_some() => {
                error(Code::UnknownName, format!("{} has no equation", shown()), "check its spelling, or add one")
            }
            None => error(
                Code::UnknownName,
                format!("{} is not bound by any `mu` or `nu` around it", shown()),
                "there are no state propositions; to say that action `a` is possible, write `<a> true`",
            ),
        }
    }
}
