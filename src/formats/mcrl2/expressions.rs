//! The syntax of data expressions and sorts. It covers more than nfe can use, so that any specification can be read.

use super::lexer::{Kind, Token};
use super::parser::{Id, Parser};
use crate::formats::InputError;
use crate::formats::data::{Sort, SortId};
use crate::formats::nesting::nested;

/// Binary operators, loosest first.
const LEVELS: [&[&str]; 11] = [
    &["=>"],
    &["||"],
    &["&&"],
    &["==", "!="],
    &["<", "<=", ">=", ">", "in"],
    &["|>"],
    &["<|"],
    &["++"],
    &["+", "-"],
    &["/", "div", "mod"],
    &["*", "."],
];
/// Chains of the first so many levels are one node.
const LOGICAL: usize = 3;
const RESERVED: [&str; 18] = [
    "sort", "cons", "map", "var", "eqn", "act", "glob", "proc", "init", "pbes", "form", "whr", "end", "div", "mod",
    "in", "struct", "val",
];

#[derive(Clone)]
pub(super) struct Syntax<'a> {
    pub form: Form<'a>,
    pub operands: Vec<Id>,
    pub line: u64,
}

#[derive(Clone)]
pub(super) enum Form<'a> {
    Number(&'a str),
    /// With its arguments, if it has any.
    Name(&'a str),
    Operator(&'a str),
    Quantifier {
        all: bool,
        variables: Vec<(Token<'a>, SortId)>,
    },
    /// The first operand, with these names for the others.
    Where(Vec<Token<'a>>),
    /// With what it needs, such as "lists".
    Beyond(&'static str),
}

impl<'a> Parser<'a> {
    fn syntax(&mut self, form: Form<'a>, operands: Vec<Id>, line: u64) -> Id {
        let syntax = &mut self.checker.declared.syntax;
        syntax.push(Syntax { form, operands, line });
        syntax.len() as Id - 1
    }

    pub fn name(&mut self, wanted: &str) -> Result<Token<'a>, InputError> {
        let is_name = self.token.kind == Kind::Word && !RESERVED.contains(&self.token.text);
        if is_name { Ok(self.advance()) } else { Err(self.unexpected_in_data(wanted)) }
    }

    pub fn unexpected_in_data(&self, wanted: &str) -> InputError {
        let error = self.unexpected(wanted);
        let hint = "data looks like `forall n: Nat, d: D. val(n < 3 && d != d1)`, or `sort D = struct d1 | d2;`";
        if self.token.kind == Kind::End { error } else { error.hint(hint) }
    }

    pub fn expect_in_data(&mut self, text: &str) -> Result<(), InputError> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected_in_data(&format!("`{text}`"))) }
    }

    pub fn expression(&mut self) -> Result<Id, InputError> {
        let mut expression = self.operators(0, 0)?;
        while self.token.is("whr") {
            let line = self.advance().line;
            let (names, values): (Vec<_>, Vec<_>) =
                self.nested(|own| own.list(",", Self::assignment))?.into_iter().unzip();
            self.expect_in_data("end")?;
            expression = self.syntax(Form::Where(names), [vec![expression], values].concat(), line);
        }
        Ok(expression)
    }

    fn assignment(&mut self) -> Result<(Token<'a>, Id), InputError> {
        let name = self.name("a name")?;
        self.expect_in_data("=")?;
        Ok((name, self.expression()?))
    }

    /// Expressions between brackets, if a bracket opens here.
    pub fn arguments(&mut self) -> Result<Vec<Id>, InputError> {
        if !self.eat("(") || self.eat(")") {
            return Ok(Vec::new());
        }
        let arguments = self.nested(|own| own.list(",", Self::expression))?;
        self.expect_in_data(")").map(|()| arguments)
    }

    /// The operator that stands here, and its level. `++` is two words, since it is two operators in a path.
    fn operator(&self) -> Option<(&'a str, usize)> {
        let text = if self.token.is("+") && self.peek().is("+") { "++" } else { self.token.text };
        let level = LEVELS.iter().position(|level| level.contains(&text));
        level.filter(|_| self.token.kind != Kind::Quoted).map(|level| (text, level))
    }

    /// Operators of the level `loosest` and tighter ones. `before` is the level of the one before the first operand.
    fn operators(&mut self, loosest: usize, before: usize) -> Result<Id, InputError> {
        let mut left = self.operand(before)?;
        while let Some((operator, level)) = self.operator().filter(|&(_, level)| level >= loosest) {
            let (line, mut operands) = (self.token.line, vec![left]);
            while operands.len() == 1 || level < LOGICAL && self.token.is(operator) {
                self.budget.spend(1)?;
                self.advance();
                if operator == "++" {
                    self.advance();
                }
                operands.push(self.operators(level + 1, level)?);
            }
            left = self.syntax(Form::Operator(operator), operands, line);
        }
        Ok(left)
    }

    pub fn operand(&mut self, before: usize) -> Result<Id, InputError> {
        let Token { kind, text, line } = self.token;
        let mut operand = match (kind, text) {
            (Kind::Symbol, "!" | "-" | "#") => {
                self.advance();
                let operand = self.nested(|own| own.operand(LEVELS.len()))?;
                return Ok(self.syntax(Form::Operator(text), vec![operand], line));
            }
            (Kind::Word, "forall" | "exists" | "lambda") => {
                let variables = self.bound_variables()?;
                let level = self.reach.loosest(before, 0);
                let body = self.nested(|own| own.operators(level, level))?;
                if self.operator().is_some() {
                    self.cut_quantifier(&variables);
                }
                let quantifier = Form::Quantifier { all: text == "forall", variables };
                let form = if text == "lambda" { Form::Beyond("functions as values") } else { quantifier };
                return Ok(self.syntax(form, vec![body], line));
            }
            (Kind::Symbol, "(") => {
                self.advance();
                let inner = self.nested(Self::expression)?;
                self.expect_in_data(")").map(|()| inner)?
            }
            (Kind::Symbol, "[" | "{") => {
                self.skip_brackets()?;
                self.syntax(Form::Beyond(if text == "[" { "lists" } else { "sets or bags" }), Vec::new(), line)
            }
            (Kind::Number, _) => {
                self.advance();
                self.syntax(Form::Number(text), Vec::new(), line)
            }
            _ => {
                self.name("a data expression")?;
                let arguments = self.arguments()?;
                self.syntax(Form::Name(text), arguments, line)
            }
        };
        while self.token.is("(") || self.token.is("[") {
            self.skip_brackets()?;
            operand = self.syntax(Form::Beyond("functions as values"), vec![operand], line);
        }
        Ok(operand)
    }

    fn skip_brackets(&mut self) -> Result<(), InputError> {
        let mut depth = 0;
        loop {
            self.budget.spend(1)?;
            match (self.token.kind, self.token.text) {
                (Kind::End, _) | (Kind::Symbol, ";") => return Err(self.unexpected_in_data("a closing bracket")),
                (Kind::Symbol, "(" | "[" | "{") => depth += 1,
                (Kind::Symbol, ")" | "]" | "}") => depth -= 1,
                _ => {}
            }
            self.advance();
            if depth == 0 {
                return Ok(());
            }
        }
    }

    /// From a quantifier's keyword to its dot.
    pub fn bound_variables(&mut self) -> Result<Vec<(Token<'a>, SortId)>, InputError> {
        self.advance();
        let variables = self.typed_names()?;
        nested(variables.len() as u32, self.token.line, || Ok(()))?;
        self.expect_in_data(".").map(|()| variables)
    }

    /// Such as `m, n: Nat, b: Bool`.
    pub fn typed_names(&mut self) -> Result<Vec<(Token<'a>, SortId)>, InputError> {
        let groups = self.list(",", |own| {
            let names = own.list(",", |own| own.name("a name"))?;
            own.expect_in_data(":")?;
            own.sort().map(|sort| names.into_iter().map(move |name| (name, sort)))
        })?;
        Ok(groups.into_iter().flatten().collect())
    }

    pub fn sort(&mut self) -> Result<SortId, InputError> {
        let parameters = self.list("#", Self::simple_sort)?;
        if let (&[only], false) = (&parameters[..], self.token.is("->")) {
            return Ok(only);
        }
        self.expect_in_data("->")?;
        self.nested(Self::sort).map(|result| self.function_sort(parameters, result))
    }

    fn simple_sort(&mut self) -> Result<SortId, InputError> {
        if self.eat("(") {
            let inner = self.nested(Self::sort)?;
            return self.expect_in_data(")").map(|()| inner);
        } else if self.token.is("struct") {
            let own = self.checker.data.sorts.add("struct", Sort::Struct(Vec::new()));
            self.checker.data.sorts[own] = self.nested(|parser| parser.structure(own))?;
            return Ok(own);
        }
        let name = self.name("a sort")?.text;
        let needs = match name {
            "List" => "lists",
            "Set" | "FSet" | "Bag" | "FBag" => "sets or bags",
            _ => return Ok(self.checker.data.sorts.named(name)),
        };
        self.expect_in_data("(")?;
        self.nested(Self::sort)?;
        self.expect_in_data(")")?;
        Ok(self.checker.data.sorts.add(name, Sort::Beyond(needs)))
    }
}
