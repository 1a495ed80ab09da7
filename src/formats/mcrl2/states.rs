//! State formulas. The right-hand sides of a system are those without modalities and fixpoints.

use super::lexer::{Kind, Token};
use super::parser::{Condition, CutBinder, Id, KEYWORDS, Parser, Precedence};
use crate::diagnostic::Code;
use crate::formats::data::{ExprId, Slot, SortId};
use crate::formats::{InputError, quoted};
use rustc_hash::FxHashSet;

pub(super) enum Term<'a> {
    Constant(bool),
    /// `binder` is the nearest fixpoint of that name, counted in the order of the text.
    Variable {
        name: Token<'a>,
        binder: Option<u32>,
    },
    /// A variable or a fixpoint, with the values of its parameters.
    Applied(Id, Vec<ExprId>),
    Test(ExprId),
    Quantifier {
        all: bool,
        variable: Slot,
        body: Id,
    },
    Not(Id),
    Junction {
        all: bool,
        operands: Vec<Id>,
    },
    Modal {
        all: bool,
        path: Id,
        operand: Id,
    },
    Fixpoint {
        greatest: bool,
        name: &'a str,
        binder: u32,
        body: Id,
    },
}

impl<'a> Parser<'a> {
    pub fn variable(&mut self) -> Result<Token<'a>, InputError> {
        if self.token.kind != Kind::Word || KEYWORDS.contains(&self.token.text) {
            return Err(self.unexpected("the name of a variable"));
        }
        Ok(self.advance())
    }

    /// A variable with its arguments.
    pub fn instance(&mut self) -> Result<Id, InputError> {
        let name = self.variable()?;
        let binder = self.scopes.get(name.text).and_then(|binders| binders.last().copied());
        let variable = self.add(Term::Variable { name, binder });
        // That it is not bound says more than whatever is wrong with the arguments.
        let arguments = self.arguments().map(|own| if self.modal && binder.is_none() { Vec::new() } else { own })?;
        self.checker.check_all(&arguments).map(|arguments| self.applied(variable, arguments))
    }

    fn applied(&mut self, term: Id, arguments: Vec<ExprId>) -> Id {
        if arguments.is_empty() { term } else { self.add(Term::Applied(term, arguments)) }
    }

    /// Brings the parameters of the fixpoint `name` into scope. In a formula, also gives their initial values.
    pub fn parameters(&mut self, name: Token<'a>) -> Result<(Vec<Slot>, Vec<ExprId>), InputError> {
        if !self.token.is("(") || self.modal && !self.parameter_follows() {
            return Ok(Default::default());
        }
        self.advance();
        if self.eat(")") {
            return Ok(Default::default());
        }
        let (mut declared, mut initial) = (Vec::new(), Vec::new());
        while declared.is_empty() || self.eat(",") {
            declared.extend(self.typed_names()?);
            if self.modal {
                if declared.len() > initial.len() + 1 || !self.eat("=") {
                    let message =
                        format!("the parameter {} has no initial value", quoted(declared[initial.len()].0.text));
                    let hint = "give each its own, as in `mu X(m: Nat = 0, n: Nat = 0).`";
                    return Err(InputError::malformed(self.token.line, message).hint(hint));
                }
                initial.push(self.expression().and_then(|value| self.checker.check(value))?);
            }
        }
        self.expect_in_data(")")?;
        let (mut slots, mut names) = (Vec::new(), FxHashSet::default());
        for (own, sort) in declared {
            if !names.insert(own.text) {
                let message = format!("{} has two parameters named {}", quoted(name.text), quoted(own.text));
                return Err(InputError::new(Code::DuplicateName, Some(own.line), message).hint("rename one of them"));
            }
            let slot = self.checker.enter(own.text, Some(sort), own.line)?;
            self.checker.data.variables[slot as usize].equation = Some(name.text.to_owned());
            slots.push(slot);
        }
        Ok((slots, initial))
    }

    /// Tells `mu X(n: Nat = 0).` from `mu X(f)`, which only lacks its dot.
    fn parameter_follows(&self) -> bool {
        let mut ahead = self.lexer.clone();
        ahead.token().is(")") || matches!(ahead.token().text, ":" | ",")
    }

    fn add(&mut self, term: Term<'a>) -> Id {
        self.terms.push(term);
        self.terms.len() as Id - 1
    }

    fn junction(&mut self, all: bool, operands: Vec<Id>) -> Id {
        if let [only] = *operands { only } else { self.add(Term::Junction { all, operands }) }
    }

    pub fn formula(&mut self) -> Result<Id, InputError> {
        let formula = self.chain(Precedence::Implication, Precedence::Implication)?;
        if self.modal && (self.token.is("+") || self.token.is("*")) {
            return Err(self.beyond("arithmetic on quantities"));
        }
        Ok(formula)
    }

    /// Operators of this `level` and tighter ones. `before` is the operator that the first operand comes after.
    fn chain(&mut self, level: Precedence, before: Precedence) -> Result<Id, InputError> {
        let Some((operator, tighter)) = level.operator() else { return self.prefixed(before) };
        let mut operands = vec![self.chain(tighter, before)?];
        while self.eat(operator) {
            operands.push(self.chain(tighter, level)?);
        }
        if level == Precedence::Implication {
            for index in 0..operands.len() - 1 {
                operands[index] = self.add(Term::Not(operands[index]));
            }
        }
        Ok(self.junction(level == Precedence::Conjunction, operands))
    }

    /// A run of prefixes is no nesting, since a trace written as `<a><b>..` can be long.
    fn prefixed(&mut self, before: Precedence) -> Result<Id, InputError> {
        let mut prefixes = Vec::new();
        loop {
            self.budget.spend(1)?;
            if self.eat("!") {
                prefixes.push(None);
            } else if self.modal && (self.token.is("[") || self.token.is("<")) {
                let all = self.advance().is("[");
                prefixes.push(Some((all, self.path()?)));
                self.expect(if all { "]" } else { ">" })?;
            } else {
                break;
            }
        }
        let atom = self.atom(if prefixes.is_empty() { before } else { Precedence::Prefix })?;
        Ok(prefixes.into_iter().rev().fold(atom, |operand, prefix| match prefix {
            None => self.add(Term::Not(operand)),
            Some((all, path)) => self.add(Term::Modal { all, path, operand }),
        }))
    }

    fn atom(&mut self, before: Precedence) -> Result<Id, InputError> {
        match self.condition()? {
            Some(Condition::Constant(value)) => return Ok(self.add(Term::Constant(value))),
            Some(Condition::Test(test)) => return Ok(self.add(Term::Test(test))),
            None => {}
        }
        if self.eat("(") {
            let inner = self.nested(Self::formula)?;
            return self.expect(")").map(|()| inner);
        }
        let bound = self.scopes.get(self.token.text).and_then(|binders| binders.last().copied());
        match (self.token.kind, self.token.text) {
            (Kind::Word, "mu" | "nu") if self.modal => self.fixpoint(before),
            (Kind::Word, "forall" | "exists") => self.quantifier(before),
            (Kind::Word, "delay" | "yaled") if self.modal && bound.is_none() => Err(self.beyond("time")),
            (Kind::Word, "inf" | "sup" | "sum") if self.modal && bound.is_none() => Err(self.beyond("quantities")),
            (Kind::Number, _) if self.modal => Err(self.beyond("quantities")),
            // A system may leave out the `val` around a variable or a function's value.
            (Kind::Word, text)
                if !self.modal
                    && self.checker.is_computed(text)
                    && (self.checker.variable(text).is_some() != self.peek().is("(")) =>
            {
                let test = self.operand(0).and_then(|test| self.checker.check_as(test, SortId::BOOL))?;
                Ok(self.add(Term::Test(test)))
            }
            (Kind::Word, text) if !KEYWORDS.contains(&text) => self.instance(),
            _ => Err(self.unexpected("a formula")),
        }
    }

    fn body(&mut self, before: Precedence) -> Result<Id, InputError> {
        let loosest = self.reach.loosest(before, Precedence::Implication);
        self.nested(|parser| parser.chain(loosest, loosest))
    }

    fn quantifier(&mut self, before: Precedence) -> Result<Id, InputError> {
        let all = self.token.is("forall");
        let variables = self.bound_variables()?;
        let slots = self.checker.enter_quantified(&variables)?;
        let body = self.body(before)?;
        if self.at_connective() {
            self.cut_quantifier(&variables);
        }
        self.checker.leave(&slots);
        Ok(slots.into_iter().rev().fold(body, |body, variable| self.add(Term::Quantifier { all, variable, body })))
    }

    fn fixpoint(&mut self, before: Precedence) -> Result<Id, InputError> {
        let greatest = self.advance().is("nu");
        let variable = self.variable()?;
        let (name, (parameters, initial)) = (variable.text, self.parameters(variable)?);
        if !self.eat(".") {
            return Err(self.unexpected("`.`").hint("a dot follows the variable, as in `mu X. (f)`"));
        }
        let binder = self.binders.len() as u32;
        self.binders.push(parameters.clone());
        self.scopes.entry(name).or_default().push(binder);
        let body = self.body(before)?;
        if self.at_connective() {
            self.cut_binders.push(CutBinder { kind: "fixpoint of", name: variable, operator: self.token });
            let in_scope = |&slot| self.checker.scopes.get_key_value(self.checker.data.variable(slot).name.as_str());
            self.cut_variables.extend(parameters.iter().filter_map(in_scope).map(|(name, _)| *name));
        }
        self.scopes.entry(name).or_default().pop();
        self.checker.leave(&parameters);
        let fixpoint = self.add(Term::Fixpoint { greatest, name, binder, body });
        Ok(self.applied(fixpoint, initial))
    }
}
