//! One action of a formula. It is compared with labels as text, unless its arguments have to be computed.

use super::check::Checked;
use super::expressions::{Form, Syntax};
use super::lexer::Kind;
use super::operators::is_operation;
use super::parser::{Id, Parser};
use super::paths::Path;
use crate::diagnostic::Code;
use crate::formats::data::{ExprId, Op};
use crate::formats::{InputError, quoted};

/// What the arguments of an action have, least telling first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Arguments {
    Literals,
    /// Such as `1 + 1`, which may be data, or the text of a label.
    Operations,
    Variables,
}

impl Parser<'_> {
    /// One action, or several with `|` between them.
    pub fn multi_action(&mut self) -> Checked<Path> {
        let (start, kind, line) = (self.place(), self.token.kind, self.token.line);
        let (mut text, mut arguments) = (String::new(), Arguments::Literals);
        loop {
            self.action_text(&mut text, &mut arguments)?;
            if !self.eat("|") {
                break;
            }
            text.push('|');
        }
        if arguments == Arguments::Variables
            || arguments == Arguments::Operations && !self.checker.labels()?.has_text(&text)
        {
            let (end, scopes, warnings) = (self.place(), self.checker.scopes.clone(), self.checker.warnings.len());
            self.go_to(start);
            match self.data_action() {
                Err(error) if arguments == Arguments::Operations && error.line.is_some() => {
                    self.checker.scopes = scopes;
                    self.checker.warnings.truncate(warnings);
                    self.go_to(end);
                }
                action => return action.map(Path::Matching),
            }
        }
        let is_empty = kind == Kind::Word && text == "nil" && !self.nil_is_action;
        Ok(if is_empty { Path::Nil { line } } else { Path::Step(self.single_action(&text, line)) })
    }

    /// Adds a name with its arguments to `text`.
    fn action_text(&mut self, text: &mut String, arguments: &mut Arguments) -> Checked<()> {
        if !matches!(self.token.kind, Kind::Word | Kind::Quoted) {
            return Err(self.unexpected("an action"));
        }
        let name = self.advance();
        if name.kind == Kind::Quoted && self.token.kind != Kind::Symbol && self.token.kind != Kind::End {
            return Err(self.unexpected("an operator or a bracket").hint("inside a label, a quote is written `\\\"`"));
        }
        text.push_str(&name.unescaped());
        let (mut depth, mut after_word) = (0usize, false);
        while depth > 0 || self.token.is("(") {
            self.budget.spend(1)?;
            let (token, is_word) = (self.token, matches!(self.token.kind, Kind::Word | Kind::Number));
            let own = match (token.kind, token.text) {
                (Kind::End, _) => return Err(self.unexpected("`)`")),
                (Kind::Word, word) if self.checker.is_computed(word) || self.is_cut_off(word)? => Arguments::Variables,
                (Kind::Word, word) if is_operation(word) => Arguments::Operations,
                (Kind::Symbol, "-") if text.ends_with(['(', ',']) && self.peek().kind == Kind::Number => {
                    Arguments::Literals
                }
                (Kind::Symbol, symbol) if !"(),".contains(symbol) => Arguments::Operations,
                _ => Arguments::Literals,
            };
            *arguments = own.max(*arguments);
            match token.kind {
                Kind::Quoted => text.extend(["\"", token.text, "\""]),
                _ => text.extend([if is_word && after_word { " " } else { "" }, token.text]),
            }
            after_word = is_word;
            depth = depth + usize::from(token.is("(")) - usize::from(token.is(")"));
            self.advance();
            if depth == 0 {
                break;
            }
        }
        Ok(())
    }

    /// Whether `name` is that of a variable whose binder would reach here in another tool's reading, and of nothing else.
    fn is_cut_off(&mut self, name: &str) -> Checked<bool> {
        Ok(self.cut_variables.contains(name)
            && !self.checker.declared.names.contains_key(name)
            && !self.checker.labels()?.has_constructor(name, 0))
    }

    fn data_action(&mut self) -> Checked {
        let line = self.token.line;
        let parts = self.list("|", Self::part)?.into_iter().flatten().collect();
        Ok(self.checker.test(Op::Action, parts, line))
    }

    /// `None` for `tau`, which adds nothing to a multi-action.
    fn part(&mut self) -> Checked<Option<ExprId>> {
        if self.token.kind == Kind::Quoted {
            return Err(self.unexpected("the name of an action").hint("a quoted label cannot be given data"));
        }
        let name = self.advance();
        let arguments =
            self.arguments()?.into_iter().map(|own| self.argument(own)).collect::<Checked<Vec<ExprId>>>()?;
        if name.is("tau") && arguments.is_empty() {
            return Ok(None);
        } else if !self.checker.labels()?.has_action(name.text, arguments.len()) {
            let shape = if arguments.is_empty() {
                String::new()
            } else {
                format!("({})", vec!["_"; arguments.len()].join(", "))
            };
            let message = format!("the action {} never occurs in the model", quoted(&format!("{}{shape}", name.text)));
            let hint = "it matches no transition; check its spelling and the number of its arguments";
            self.checker.warnings.push(InputError::new(Code::UnknownAction, Some(name.line), message).hint(hint));
        }
        Ok(Some(self.checker.add(Op::Construct(name.text.into()), arguments, None, name.line)))
    }

    /// A constant that nothing declares and no label has matches nothing, as in an action without variables.
    fn argument(&mut self, id: Id) -> Checked {
        let Syntax { form, operands, line } = self.checker.declared.syntax[id as usize].clone();
        match (self.checker.check(id), form) {
            (Err(error), Form::Name(name))
                if error.code == Code::UnknownName
                    && operands.is_empty()
                    && !(self.checker.is_complete || self.checker.is_computed(name) || self.is_cut_off(name)?) =>
            {
                self.checker.warnings.push(InputError { code: Code::UnknownAction, ..error });
                Ok(self.checker.construct(name, Vec::new(), None, line))
            }
            (checked, _) => checked,
        }
    }
}
