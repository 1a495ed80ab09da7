//! State formulas. The right-hand sides of a BES are those without modalities and binders.

use super::lexer::{Kind, Lexer, Token};
use super::paths::Path;
use crate::budget::Budget;
use crate::diagnostic::Code;
use crate::formats::equations::ActionNames;
use crate::formats::nesting::nested;
use crate::formats::{InputError, excerpt};
use rustc_hash::FxHashMap;

/// An index into the parser's terms or paths.
pub(super) type Id = u32;

pub(super) enum Term<'a> {
    Constant(bool),
    /// `binder` is the nearest fixpoint of that name, counted in the order of the text.
    Variable {
        name: Token<'a>,
        binder: Option<u32>,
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

const KEYWORDS: [&str; 7] = ["true", "false", "mu", "nu", "init", "pbes", "form"];

/// Loosest first.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Precedence {
    Implication,
    Disjunction,
    Conjunction,
    Prefix,
}

/// Where the body of `mu X.` or `nu X.` ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// As in mCRL2: at the first operator that is looser than the one before the binder.
    Near,
    /// As in most papers: at the bracket that closes around the binder.
    Far,
}

/// The binder of the variable `name`, which ends at `operator` and would go on under [`Reach::Far`].
pub(super) struct CutBinder<'a> {
    pub name: Token<'a>,
    pub operator: Token<'a>,
}

pub(super) struct Parser<'a> {
    lexer: Lexer<'a>,
    pub token: Token<'a>,
    pub terms: Vec<Term<'a>>,
    pub paths: Vec<Path>,
    pub actions: ActionNames,
    /// Whether this is a formula rather than a BES.
    modal: bool,
    pub reach: Reach,
    pub cut_binders: Vec<CutBinder<'a>>,
    /// Otherwise `nil` is the empty sequence.
    pub nil_is_action: bool,
    scopes: FxHashMap<&'a str, Vec<u32>>,
    pub binders: u32,
    depth: u32,
    pub budget: &'a Budget,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, modal: bool, budget: &'a Budget) -> Self {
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
            binders: 0,
            depth: 0,
            budget,
        }
    }

    pub fn advance(&mut self) -> Token<'a> {
        std::mem::replace(&mut self.token, self.lexer.token())
    }

    pub fn peek(&self) -> Token<'a> {
        self.lexer.clone().token()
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
            "-" | "~" => "negation is written `!`, and implication `=>`",
            "/" | "#" => "a comment starts with `%` or `//`, and ends with its line",
            "\"" => "a quoted label ends on the line where it starts",
            ";" if self.modal => "a formula has no semicolon, unless it is written `form f;`",
            _ if self.modal => "a formula looks like `nu X. [a . b*] X && <true> true`",
            _ => "a system looks like `pbes nu X = X && Y; mu Y = X || Y; init X;`",
        };
        InputError::malformed(line, format!("expected {wanted}, found `{}`", excerpt(text.as_bytes()))).hint(hint)
    }

    /// For what mCRL2 has beyond its data-free part. The rest of the file is not looked at, and may be wrong too.
    pub fn beyond(&self, feature: &str) -> InputError {
        let (kind, hint) = match self.modal {
            true => ("formula", "write out the cases with `&&` and `||`, or use the finite domains of a .nfe file"),
            false => {
                ("system", "mCRL2's `pbesinst` turns a PBES into a data-free one, and `pbespp` writes that as text")
            }
        };
        let message = format!("this {kind} uses {feature}, and nfe reads only the data-free part of mCRL2");
        InputError::new(Code::Unsupported, Some(self.token.line), message).hint(hint)
    }

    /// Refuses quantifiers and data expressions, which state and action formulas share.
    pub fn refuse_data(&self) -> Result<(), InputError> {
        match self.token.text {
            "forall" | "exists" if self.token.kind == Kind::Word => {
                Err(self.beyond(&format!("a quantifier over data (`{}`)", self.token.text)))
            }
            _ => Ok(()),
        }
    }

    /// `true`, `false`, or either inside `val(..)`.
    pub fn constant(&mut self) -> Result<Option<bool>, InputError> {
        let wrapped = self.token.is("val") && self.peek().is("(");
        if wrapped {
            self.advance();
            self.advance();
        }
        let value = [false, true].into_iter().find(|&value| self.eat(if value { "true" } else { "false" }));
        if wrapped && !(value.is_some() && self.eat(")")) {
            return Err(self.beyond("a data expression (`val`)"));
        }
        Ok(value)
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

    /// A variable's name, which must have no parameters.
    pub fn variable(&mut self) -> Result<Token<'a>, InputError> {
        if self.token.kind != Kind::Word || KEYWORDS.contains(&self.token.text) {
            return Err(self.unexpected("the name of a variable"));
        }
        let name = self.advance();
        if self.token.is("(") && self.peek().is(")") {
            self.advance();
            self.advance();
        } else if self.token.is("(") && (!self.modal || self.declaration_follows()) {
            return Err(self.beyond(&format!("a variable with parameters (`{}`)", excerpt(name.text.as_bytes()))));
        }
        Ok(name)
    }

    /// Tells `mu X(n: Nat = 0).` from `mu X(f)`, which only lacks its dot.
    fn declaration_follows(&self) -> bool {
        let mut ahead = self.lexer.clone();
        ahead.token().kind == Kind::Word && matches!(ahead.token().text, ":" | ",")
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
        let (operator, tighter) = match level {
            Precedence::Implication => ("=>", Precedence::Disjunction),
            Precedence::Disjunction => ("||", Precedence::Conjunction),
            Precedence::Conjunction => ("&&", Precedence::Prefix),
            Precedence::Prefix => return self.prefixed(before),
        };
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
        self.refuse_data()?;
        if let Some(value) = self.constant()? {
            return Ok(self.add(Term::Constant(value)));
        }
        if self.eat("(") {
            let inner = self.nested(Self::formula)?;
            return self.expect(")").map(|()| inner);
        }
        let bound = self.scopes.get(self.token.text).and_then(|binders| binders.last().copied());
        match (self.token.kind, self.token.text) {
            (Kind::Word, "mu" | "nu") if self.modal => self.fixpoint(before),
            (Kind::Word, "delay" | "yaled") if self.modal && bound.is_none() => Err(self.beyond("time")),
            (Kind::Word, "inf" | "sup" | "sum") if self.modal && bound.is_none() => Err(self.beyond("quantities")),
            (Kind::Number, _) if self.modal => Err(self.beyond("quantities")),
            (Kind::Word, text) if !KEYWORDS.contains(&text) => {
                let name = self.variable()?;
                Ok(self.add(Term::Variable { name, binder: bound }))
            }
            _ => Err(self.unexpected("a formula")),
        }
    }

    fn fixpoint(&mut self, before: Precedence) -> Result<Id, InputError> {
        let greatest = self.advance().is("nu");
        let variable = self.variable()?;
        let name = variable.text;
        if !self.eat(".") {
            return Err(self.unexpected("`.`").hint("a dot follows the variable, as in `mu X. (f)`"));
        }
        let binder = self.binders;
        self.binders += 1;
        self.scopes.entry(name).or_default().push(binder);
        let loosest = if self.reach == Reach::Near { before } else { Precedence::Implication };
        let body = self.nested(|parser| parser.chain(loosest, loosest))?;
        if ["&&", "||", "=>"].iter().any(|operator| self.token.is(operator)) {
            self.cut_binders.push(CutBinder { name: variable, operator: self.token });
        }
        self.scopes.entry(name).or_default().pop();
        Ok(self.add(Term::Fixpoint { greatest, name, binder, body }))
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
