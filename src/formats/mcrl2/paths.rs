//! What stands inside a modality: regular formulas over action formulas.
//!
//! A parenthesis may open either kind, so one grammar reads both, and the operators on actions check their operands.

use super::lexer::{Kind, Token};
use super::parser::{Id, Parser};
use crate::formats::InputError;
use crate::formats::equations::Actions;

pub(super) enum Path {
    Step(Actions),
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
        let mut path = self.action_implication()?;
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

    fn single_action(&mut self, text: &str, line: u64) -> Actions {
        Actions { except: false, listed: vec![self.actions.mention(text, line)] }
    }

    fn actions_of(&mut self, path: Path, operator: &str) -> Result<Actions, InputError> {
        // No sequence can stand here, so the action is meant.
        if let Path::Nil { line } = path {
            return Ok(self.single_action("nil", line));
        }
        let Path::Step(actions) = path else {
            let message = format!("`{operator}` applies to actions here, not to a path with `.`, `+` or `*`");
            let hint = "combine whole modalities instead, as in `<a.b> true && !<c*> true`";
            return Err(InputError::malformed(self.token.line, message).hint(hint));
        };
        Ok(actions)
    }

    /// Reads `item`s between `operator`s, and lets `join` combine them if there are several.
    fn action_chain(
        &mut self,
        operator: &str,
        item: fn(&mut Self) -> Result<Path, InputError>,
        join: fn(Vec<Actions>) -> Actions,
    ) -> Result<Path, InputError> {
        let mut parts = self.list(operator, item)?;
        if parts.len() == 1 {
            return Ok(parts.remove(0));
        }
        let sets: Vec<_> = parts.into_iter().map(|part| self.actions_of(part, operator)).collect::<Result<_, _>>()?;
        self.budget.spend(sets.iter().map(|set| set.listed.len() as u64).sum())?;
        Ok(Path::Step(join(sets)))
    }

    fn action_implication(&mut self) -> Result<Path, InputError> {
        self.action_chain("=>", Self::action_disjunction, |mut premises| {
            let conclusion = premises.pop();
            Actions::union(premises.into_iter().map(Actions::complement).chain(conclusion))
        })
    }

    fn action_disjunction(&mut self) -> Result<Path, InputError> {
        self.action_chain("||", Self::action_conjunction, Actions::union)
    }

    fn action_conjunction(&mut self) -> Result<Path, InputError> {
        self.action_chain("&&", Self::action_negation, |sets| {
            Actions::union(sets.into_iter().map(Actions::complement)).complement()
        })
    }

    fn action_negation(&mut self) -> Result<Path, InputError> {
        let negations = std::iter::from_fn(|| self.eat("!").then_some(())).count();
        let atom = self.action_atom()?;
        if negations == 0 {
            return Ok(atom);
        }
        let actions = self.actions_of(atom, "!")?;
        Ok(Path::Step(if negations % 2 == 1 { actions.complement() } else { actions }))
    }

    fn action_atom(&mut self) -> Result<Path, InputError> {
        self.refuse_data()?;
        if let Some(all) = self.constant()? {
            return Ok(Path::Step(Actions::constant(all)));
        }
        if self.eat("(") {
            let inner = self.nested(Self::choice)?;
            return self.expect(")").map(|()| inner);
        }
        let Token { kind, line, .. } = self.token;
        let text = self.list("|", Self::action)?.join("|");
        let is_empty = kind == Kind::Word && text == "nil" && !self.nil_is_action;
        Ok(if is_empty { Path::Nil { line } } else { Path::Step(self.single_action(&text, line)) })
    }

    /// A name with its arguments, which are kept as text.
    fn action(&mut self) -> Result<String, InputError> {
        if !matches!(self.token.kind, Kind::Word | Kind::Quoted) {
            return Err(self.unexpected("an action"));
        }
        let name = self.advance();
        if name.kind == Kind::Quoted && self.token.kind != Kind::Symbol && self.token.kind != Kind::End {
            return Err(self.unexpected("an operator or a bracket").hint("inside a label, a quote is written `\\\"`"));
        }
        let mut text = name.unescaped();
        let (mut depth, mut after_word) = (0usize, false);
        while depth > 0 || self.token.is("(") {
            self.budget.spend(1)?;
            let is_word = matches!(self.token.kind, Kind::Word | Kind::Number);
            match self.token.kind {
                Kind::End => return Err(self.unexpected("`)`")),
                Kind::Quoted => text.extend(["\"", self.token.text, "\""]),
                _ => text.extend([if is_word && after_word { " " } else { "" }, self.token.text]),
            }
            after_word = is_word;
            depth = depth + usize::from(self.token.is("(")) - usize::from(self.token.is(")"));
            self.advance();
            if depth == 0 {
                break;
            }
        }
        Ok(text)
    }
}
