//! What stands inside a modality: regular formulas over action formulas.
//!
//! A parenthesis may open either kind, so one grammar reads both, and the operators on actions check their operands.

use super::lexer::Kind;
use super::parser::{Condition, Id, Parser, Precedence};
use crate::formats::InputError;
use crate::formats::data::{ExprId, Op};
use crate::formats::equations::Actions;

pub(super) enum Path {
    Step(Actions),
    /// A step whose label meets an action formula with data.
    Matching(ExprId),
    /// The empty sequence.
    Nil {
        line: u64,
    },
    Sequence(Vec<Id>),
    Choice(Vec<Id>),
    /// `R*` if `optional`, or else `R+`.
    Repeat {
        optional: bool,
        body: Id,
    },
}

impl Parser<'_> {
    pub fn path(&mut self) -> Result<Id, InputError> {
        self.choice().map(|path| self.keep(path))
    }

    fn keep(&mut self, path: Path) -> Id {
        self.paths.push(path);
        self.paths.len() as Id - 1
    }

    fn combine(&mut self, mut parts: Vec<Path>, join: fn(Vec<Id>) -> Path) -> Path {
        if parts.len() == 1 { parts.remove(0) } else { join(parts.into_iter().map(|part| self.keep(part)).collect()) }
    }

    fn choice(&mut self) -> Result<Path, InputError> {
        self.list("+", Self::sequence).map(|parts| self.combine(parts, Path::Choice))
    }

    fn sequence(&mut self) -> Result<Path, InputError> {
        self.list(".", Self::repetition).map(|parts| self.combine(parts, Path::Sequence))
    }

    fn repetition(&mut self) -> Result<Path, InputError> {
        let mut path = self.action_chain(Precedence::Implication, Precedence::Implication)?;
        while self.token.is("*") || self.token.is("+") && !self.operand_follows() {
            let star = self.advance().is("*");
            path = match path {
                Path::Repeat { optional, body } => Path::Repeat { optional: optional || star, body },
                path => Path::Repeat { optional: star, body: self.keep(path) },
            };
        }
        Ok(path)
    }

    fn operand_follows(&self) -> bool {
        let next = self.peek();
        matches!(next.kind, Kind::Word | Kind::Quoted) || next.is("(") || next.is("!")
    }

    pub fn single_action(&mut self, text: &str, line: u64) -> Actions {
        Actions { except: false, listed: vec![self.actions.mention(text, line)] }
    }

    /// `path` as one step, which an `operator` on actions needs it to be.
    fn step_of(&mut self, path: Path, operator: &str) -> Result<Path, InputError> {
        match path {
            // No sequence can stand here, so the action is meant.
            Path::Nil { line } => Ok(Path::Step(self.single_action("nil", line))),
            Path::Step(_) | Path::Matching(_) => Ok(path),
            _ => {
                let message = format!("`{operator}` applies to actions here, not to a path with `.`, `+` or `*`");
                let hint = "combine whole modalities instead, as in `<a.b> true && !<c*> true`";
                Err(InputError::malformed(self.token.line, message).hint(hint))
            }
        }
    }

    fn formula_of(&mut self, step: Path) -> ExprId {
        let actions = match step {
            Path::Matching(formula) => return formula,
            Path::Step(actions) => actions,
            _ => Actions::constant(false),
        };
        self.checker.test(Op::Listed(actions), Vec::new(), self.token.line)
    }

    /// Operators of this `level` and tighter ones. `before` is the operator that the first operand comes after.
    fn action_chain(&mut self, level: Precedence, before: Precedence) -> Result<Path, InputError> {
        let Some((operator, tighter)) = level.operator() else { return self.action_negation(before) };
        let first = self.action_chain(tighter, before)?;
        if !self.token.is(operator) {
            return Ok(first);
        }
        let mut steps = vec![self.step_of(first, operator)?];
        while self.eat(operator) {
            steps.push(self.action_chain(tighter, level).and_then(|path| self.step_of(path, operator))?);
        }
        if steps.iter().any(|step| matches!(step, Path::Matching(_))) {
            let operands = steps.into_iter().map(|step| self.formula_of(step)).collect();
            return Ok(Path::Matching(self.checker.connect(operator, operands, self.token.line)));
        }
        let set = |step| if let Path::Step(actions) = step { Some(actions) } else { None };
        let mut sets: Vec<Actions> = steps.into_iter().filter_map(set).collect();
        self.budget.spend(sets.iter().map(|set| 1 + set.listed.len() as u64).sum())?;
        let conclusion = sets.pop_if(|_| level == Precedence::Implication);
        Ok(Path::Step(match level {
            Precedence::Disjunction => Actions::union(sets),
            Precedence::Conjunction => Actions::union(sets.into_iter().map(Actions::complement)).complement(),
            _ => Actions::union(sets.into_iter().map(Actions::complement).chain(conclusion)),
        }))
    }

    fn action_negation(&mut self, before: Precedence) -> Result<Path, InputError> {
        let negations = std::iter::from_fn(|| self.eat("!").then_some(())).count();
        if negations == 0 {
            return self.action_atom(before);
        }
        Ok(match self.action_atom(Precedence::Prefix).and_then(|atom| self.step_of(atom, "!"))? {
            Path::Step(actions) if negations % 2 == 1 => Path::Step(actions.complement()),
            Path::Matching(formula) if negations % 2 == 1 => Path::Matching(self.checker.not(formula, self.token.line)),
            step => step,
        })
    }

    fn action_atom(&mut self, before: Precedence) -> Result<Path, InputError> {
        self.budget.spend(1)?;
        match self.condition()? {
            Some(Condition::Constant(all)) => Ok(Path::Step(Actions::constant(all))),
            Some(Condition::Test(test)) => Ok(Path::Matching(test)),
            None if self.eat("(") => {
                let inner = self.nested(Self::choice)?;
                self.expect(")").map(|()| inner)
            }
            None if self.token.is("forall") || self.token.is("exists") => self.action_quantifier(before),
            None => self.multi_action(),
        }
    }

    fn action_quantifier(&mut self, before: Precedence) -> Result<Path, InputError> {
        let (keyword, variables) = (self.token, self.bound_variables()?);
        let slots = self.checker.enter_quantified(&variables)?;
        let loosest = self.reach.loosest(before, Precedence::Implication);
        let body = self.nested(|parser| parser.action_chain(loosest, loosest))?;
        if self.at_connective() {
            self.cut_quantifier(&variables);
        }
        let body = self.step_of(body, keyword.text).map(|step| self.formula_of(step))?;
        Ok(Path::Matching(self.checker.quantify(keyword.is("forall"), &slots, body, keyword.line)))
    }
}
