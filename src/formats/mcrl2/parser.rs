//! The parser's place in the text and what it has read, with what state and action formulas have in common.

use super::check::{Checker, beyond};
use super::lexer::{Kind, Lexer, Token};
use super::paths::Path;
use super::states::Term;
use crate::budget::Budget;
use crate::formats::data::{ExprId, Op, Slot, SortId, Value};
use crate::formats::equations::ActionNames;
use crate::formats::nesting::nested;
use crate::formats::{InputError, excerpt};
use rustc_hash::{FxHashMap, FxHashSet};

/// An index into the parser's terms or paths.
pub(super) type Id = u32;

pub(super) enum Condition {
    Constant(bool),
    Test(ExprId),
}

pub(super) const KEYWORDS: [&str; 7] = ["true", "false", "mu", "nu", "init", "pbes", "form"];

/// Loosest first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Precedence {
    Implication,
    Disjunction,
    Conjunction,
    Prefix,
}

impl Precedence {
    /// Its operator and the next tighter level, unless it is that of prefixes.
    pub fn operator(self) -> Option<(&'static str, Precedence)> {
        match self {
            Precedence::Implication => Some(("=>", Precedence::Disjunction)),
            Precedence::Disjunction => Some(("||", Precedence::Conjunction)),
            Precedence::Conjunction => Some(("&&", Precedence::Prefix)),
            Precedence::Prefix => None,
        }
    }
}

/// Where the body of a fixpoint or a quantifier ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// As in mCRL2: at the first operator that is looser than the one before the binder.
    Near,
    /// As in most papers: at the bracket that closes around the binder.
    Far,
}

impl Reach {
    /// The loosest level in the body of a binder that comes after an operator of the level `before`.
    pub fn loosest<T>(self, before: T, loosest_of_all: T) -> T {
        if self == Reach::Near { before } else { loosest_of_all }
    }
}

/// The binder of the variable `name`, which ends at `operator` and would go on under [`Reach::Far`].
pub(super) struct CutBinder<'a> {
    /// To stand between "the" and the name.
    pub kind: &'static str,
    pub name: Token<'a>,
    pub operator: Token<'a>,
}

pub(super) struct Parser<'a> {
    pub lexer: Lexer<'a>,
    pub token: Token<'a>,
    pub terms: Vec<Term<'a>>,
    pub paths: Vec<Path>,
    pub actions: ActionNames,
    /// Whether this is a formula rather than a BES.
    pub modal: bool,
    pub reach: Reach,
    pub cut_binders: Vec<CutBinder<'a>>,
    /// The data variables of those.
    pub cut_variables: FxHashSet<&'a str>,
    /// Otherwise `nil` is the empty sequence.
    pub nil_is_action: bool,
    /// The fixpoints of each name that are open.
    pub scopes: FxHashMap<&'a str, Vec<u32>>,
    /// The parameters of each fixpoint.
    pub binders: Vec<Vec<Slot>>,
    pub checker: Checker<'a>,
    depth: u32,
    pub budget: &'a Budget,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, modal: bool, checker: Checker<'a>) -> Self {
        let mut lexer = Lexer::new(text, !modal);
        let token = lexer.token();
        Parser {
            lexer,
            token,
            terms: Vec::new(),
            paths: Vec::new(),
            actions: ActionNames::default(),
            modal,
            reach: Reach::Near,
            cut_binders: Vec::new(),
            nil_is_action: false,
            scopes: FxHashMap::default(),
            cut_variables: FxHashSet::default(),
            binders: Vec::new(),
            depth: 0,
            budget: checker.budget,
            checker,
        }
    }

    pub fn advance(&mut self) -> Token<'a> {
        std::mem::replace(&mut self.token, self.lexer.token())
    }

    pub fn peek(&self) -> Token<'a> {
        self.lexer.clone().token()
    }

    pub fn place(&self) -> (Lexer<'a>, Token<'a>) {
        (self.lexer.clone(), self.token)
    }

    pub fn go_to(&mut self, place: (Lexer<'a>, Token<'a>)) {
        (self.lexer, self.token) = place;
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.token.is(text);
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<(), InputError> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    pub fn unexpected(&self, wanted: &str) -> InputError {
        let Token { kind, text, line } = self.token;
        if kind == Kind::End {
            let error = InputError::malformed(line, format!("expected {wanted}, but the file ends"));
            return error.hint("it may be cut short, or a bracket may be left open");
        }
        let hint = match text {
            _ if kind == Kind::Quoted => "a quoted label belongs between `<` and `>`, or `[` and `]`",
            "@" if self.modal => return self.beyond("time (`@`)"),
            "&" | "and" => "conjunction is written `&&`",
            "|" | "or" => "disjunction is written `||`",
            "-" | "->" | "~" => "negation is written `!`, and implication `=>`",
            "==" | "!=" | "<=" | ">=" => "a condition on data belongs in `val`, as in `val(n == 0)`",
            "/" | "#" => "a comment starts with `%` or `//`, and ends with its line",
            "\"" => "a quoted label ends on the line where it starts",
            ";" if self.modal => "a formula has no semicolon, unless it is written `form f;`",
            _ if self.modal => "a formula looks like `nu X. [a . b*] X && <true> true`",
            _ => "a system looks like `pbes nu X = X && Y; mu Y = X || Y; init X;`",
        };
        InputError::malformed(line, format!("expected {wanted}, found `{}`", excerpt(text.as_bytes()))).hint(hint)
    }

    /// The rest of the file is not looked at, and may be wrong too.
    pub fn beyond(&self, feature: &str) -> InputError {
        beyond(&format!("this formula uses {feature}"), self.token.line)
    }

    /// `true`, `false` or `val(..)`, if one stands here.
    pub fn condition(&mut self) -> Result<Option<Condition>, InputError> {
        if self.token.is("true") || self.token.is("false") {
            return Ok(Some(Condition::Constant(self.advance().is("true"))));
        } else if !(self.token.is("val") && self.peek().is("(")) {
            return Ok(None);
        }
        let line = self.advance().line;
        self.advance();
        if (self.token.is("true") || self.token.is("false")) && self.peek().is(")") {
            let value = self.advance().is("true");
            return self.expect(")").map(|()| Some(Condition::Constant(value)));
        }
        let expression = self.nested(Self::expression)?;
        self.expect_in_data(")")?;
        let expression = self.checker.check(expression)?;
        if self.modal && !self.checker.fits(expression, SortId::BOOL) && self.checker.fits(expression, SortId::INT) {
            return Err(beyond("this formula uses quantities (`val` of a number)", line));
        }
        self.checker.agree(expression, SortId::BOOL, line)?;
        Ok(Some(match self.checker.data[expression].op {
            Op::Constant(Value::Bool(value)) => Condition::Constant(value),
            _ => Condition::Test(expression),
        }))
    }

    pub fn at_connective(&self) -> bool {
        ["&&", "||", "=>"].iter().any(|operator| self.token.is(operator))
    }

    /// Notes that a quantifier ends at the operator that stands here.
    pub fn cut_quantifier(&mut self, variables: &[(Token<'a>, SortId)]) {
        self.cut_variables.extend(variables.iter().map(|(name, _)| name.text));
        self.cut_binders.push(CutBinder { kind: "quantifier over", name: variables[0].0, operator: self.token });
    }

    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T, InputError>) -> Result<T, InputError> {
        self.depth += 1;
        let result = nested(self.depth, self.token.line, || parse(self));
        self.depth -= 1;
        result
    }

    /// One or more of `item`, with `separator` between them.
    pub fn list<T>(
        &mut self,
        separator: &str,
        item: fn(&mut Self) -> Result<T, InputError>,
    ) -> Result<Vec<T>, InputError> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        self.budget.spend(1)?;
        Ok(items)
    }
}

/// Whether mCRL2 takes `name` for a variable.
pub(super) fn is_variable_name(name: &str) -> bool {
    const RESERVED: &str = "val forall exists sort cons map var eqn glob act proc struct lambda whr end div mod in if \
                            sum inf sup delay yaled tau delta nil allow block comm hide rename dist \
                            pres condeq condsm eqinf eqninf Bool Pos Nat Int Real List Set Bag FSet FBag";
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '\'')
        && !KEYWORDS.contains(&name)
        && !RESERVED.split(' ').any(|word| word == name)
}
