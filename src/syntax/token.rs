//! The kinds of token, each with all its spellings.

use crate::diagnostic::Span;
use logos::Logos;

/// Words that begin a declaration.
pub(crate) const DECLARATION_KEYWORDS: [(&str, Kind); 8] = [
    ("let", Kind::Let),
    ("domain", Kind::Domain),
    ("lattice", Kind::Lattice),
    ("system", Kind::System),
    ("assert", Kind::Assert),
    ("show", Kind::Show),
    ("graph", Kind::Graph),
    ("game", Kind::Game),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
    /// No other token stands before it on its line.
    pub starts_line: bool,
    /// An error has been reported here, and `kind` is a guess at what was meant.
    pub faulty: bool,
    /// A `mu` or `nu` that opens an equation rather than a local fixpoint.
    pub starts_equation: bool,
    /// For an opening bracket, the index of the one that closes it.
    pub partner: Option<u32>,
}

/// Besides the documented spellings, these take the look-alikes that come with text pasted from a paper.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(crate) enum Kind {
    #[token("domain")] Domain,
    #[token("lattice")] Lattice,
    #[token("let")] Let,
    #[token("system")] System,
    #[token("assert")] Assert,
    #[token("show")] Show,
    #[token("graph")] Graph,
    #[token("game")] Game,
    /// The name `concurrent` before `game`.
    Concurrent,
    /// The name `import` before a library or a path, where a declaration can start.
    Import,
    /// A `let` within an expression.
    LocalLet,

    #[token("mu")] #[token("μ")] #[token("\u{b5}")] #[token("𝜇")] Mu,
    #[token("nu")] #[token("ν")] #[token("𝜈")] Nu,
    #[token("forall")] #[token("∀")] Forall,
    #[token("exists")] #[token("∃")] Exists,
    #[token("fn")] Fn,
    #[token("join")] Join,
    #[token("meet")] Meet,
    #[token("where")] Where,
    #[token("if")] If,
    #[token("then")] Then,
    #[token("else")] Else,
    #[token("match")] Match,
    #[token("iff")] #[token("⇔")] #[token("⟺")] Iff,
    #[token("implies")] #[token("⇒")] #[token("⟹")] Implies,
    #[token("or")] #[token("∨")] Or,
    #[token("and")] #[token("∧")] And,
    #[token("not")] Not,
    #[token("in")] #[token("∈")] In,
    #[token("notin")] #[token("∉")] #[token("∈\u{338}")] NotIn,
    #[token("true")] True,
    #[token("false")] False,
    #[token("top")] #[token("⊤")] Top,
    #[token("bot")] #[token("⊥")] Bot,
    #[token("∅")] EmptySet,

    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token(",")] Comma,
    #[token(":")] Colon,
    #[token(";")] Semicolon,
    #[token(".")] Dot,
    #[token("..")] DotDot,
    #[token("=")] Assign,
    #[regex("[-−–‐‑]>|→|⟶")] Arrow,
    #[token("_", priority = 3)] Underscore,
    #[token("==")] Eq,
    #[token("!=")] #[token("≠")] #[token("=\u{338}")] Ne,
    #[token("<")] #[token("⟨")] #[token("\u{2329}")] #[token("\u{3008}")] Lt,
    #[token(">")] #[token("⟩")] #[token("\u{232a}")] #[token("\u{3009}")] Gt,
    #[token("<=")] #[token("≤")] #[token("⩽")] #[token("⊆")] Le,
    #[token(">=")] #[token("≥")] #[token("⩾")] #[token("⊇")] Ge,
    #[token("|")] #[token("∪")] #[token("\u{2223}")] Pipe,
    #[token("&")] #[token("∩")] Ampersand,
    #[token("+")] Plus,
    #[regex("[-−–‐‑∖]")] Minus,
    #[token("*")] #[token("\u{2217}")] Star,
    #[token("/")] Slash,
    #[token("%")] Percent,
    #[token("!")] #[token("¬")] Bang,

    /// Only the ASCII start of a name: Unicode classes would make the automaton huge.
    #[regex("[a-zA-Z_][a-zA-Z0-9_]*", priority = 1)] Name,
    #[regex("[0-9]+")] Number,
    #[regex("[\"“”„]")] Text,

    // The lexer leaves none of the next five among the tokens.
    #[regex(r"[ \t\x0b\x0c]+")] Space,
    #[regex(r"[\r\n][ \t\r\n]*")] LineBreak,
    #[token("//")] LineComment,
    #[token("/*")] BlockComment,
    /// A spelling from another language.
    #[regex(r"&&|\|\||=>|<=>|==>|<==>|<->|===|!==|:=|\.\.\.|\.\.=|/\\|\\/|\\|~|#|↔|↦|⊔|⊓|…")] Foreign,

    /// Text that is no token. It has been reported.
    Bad,
    /// What stands after the last token.
    End,
}

impl Kind {
    pub fn starts_declaration(self) -> bool {
        use Kind::*;
        matches!(self, Domain | Lattice | Let | System | Assert | Show | Graph | Game | Concurrent | Import)
    }

    pub fn is_binder(self) -> bool {
        use Kind::*;
        matches!(self, Mu | Nu | Forall | Exists | Fn | Join | Meet)
    }

    pub fn is_constant(self) -> bool {
        matches!(self, Kind::True | Kind::False | Kind::Top | Kind::Bot)
    }

    pub fn is_keyword(self) -> bool {
        use Kind::*;
        self.starts_declaration()
            || self.is_binder()
            || self.is_constant()
            || matches!(self, LocalLet | Where | If | Then | Else | Match | Iff | Implies | Or | And | Not | In | NotIn)
    }

    /// Whether it can name an element, a vertex or a move.
    pub fn is_element(self) -> bool {
        matches!(self, Kind::Name | Kind::Number | Kind::Text | Kind::Top | Kind::Bot)
    }

    pub fn ends_operand(self) -> bool {
        use Kind::*;
        self.is_element() || matches!(self, True | False | EmptySet | Underscore | CloseParen | CloseBrace)
    }

    /// The bracket that closes this one.
    pub fn closer(self) -> Option<Kind> {
        match self {
            Kind::OpenParen => Some(Kind::CloseParen),
            Kind::OpenBrace => Some(Kind::CloseBrace),
            Kind::OpenBracket => Some(Kind::CloseBracket),
            _ => None,
        }
    }

    pub fn is_closer(self) -> bool {
        matches!(self, Kind::CloseParen | Kind::CloseBrace | Kind::CloseBracket)
    }
}
