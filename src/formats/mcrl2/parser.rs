//! State formulas. The right-hand sides of a BES are those without modalities and fixpoints.

use super::check::{Checker, beyond, quoted};
use super::lexer::{Kind, Lexer, Token};
use super::paths::Path;
use crate::budget::Budget;
use crate::diagnostic::Code;
use crate::formats::data::{ExprId, Op, Slot, SortId, Value};
use crate::formats::equations::ActionNames;
use crate::formats::nesting::nested;
use crate::formats::{InputError, excerpt};
use rustc_hash::{FxHashMap, FxHashSet};

/// An index into the parser's terms or paths.
pub(super) type Id = u32;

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

pub(super) enum Condition {
    Constant(bool),
    Test(ExprId),
}

const KEYWORDS: [&str; 7] = ["true", "false", "mu", "nu", "init", "pbes", "form"];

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
    lexer: Lexer<'a>,
    pub token: Token<'a>,
    pub terms: Vec<Term<'a>>,
    pub paths: Vec<Path>,
    pub actions: ActionNames,
    /// Whether this is a formula rather than a BES.
    modal: bool,
    pub reach: Reach,
    pub cut_binders: Vec<CutBinder<'a>>,
    /// The data variables of those.
    pub cut_variables: FxHashSet<&'a str>,
    /// Otherwise `nil` is the empty sequence.
    pub nil_is_action: bool,
    scopes: FxHashMap<&'a str, Vec<u32>>,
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
            return Ok(Some(Condition::Constant((self.advance().is("true"), self.advance()).0)));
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
