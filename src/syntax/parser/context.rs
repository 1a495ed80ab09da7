//! The parser's state: the tokens to look ahead in, and the errors so far.

use crate::diagnostic::{Code, Diagnostic, Span};
use crate::syntax::lexer::Lexed;
use crate::syntax::token::{Kind, Token};

/// What the enclosing construct has claimed, up to the next bracket.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Claim {
    Nothing,
    /// `>` ends a modality's relation.
    Angle,
    /// `.` ends a binder's type.
    Dot,
}

/// Positions are indices of tokens.
pub(super) struct Context<'s> {
    pub text: &'s str,
    pub tokens: &'s [Token],
    comments: &'s [Span],
    pub diagnostics: Vec<Diagnostic>,
    /// Errors of the parser, reported or not.
    pub faults: usize,
    /// Errors before this position would only follow from the last one.
    quiet_until: usize,
    pub claim: Claim,
    pub depth: u32,
    /// The greatest depth within the operand being read.
    pub deepest: u32,
}

impl<'s> Context<'s> {
    pub fn new(text: &'s str, lexed: &'s Lexed) -> Self {
        Context {
            text,
            tokens: &lexed.tokens,
            comments: &lexed.comments,
            diagnostics: lexed.diagnostics.clone(),
            faults: 0,
            quiet_until: 0,
            claim: Claim::Nothing,
            depth: 0,
            deepest: 0,
        }
    }

    pub fn kind(&self, at: usize) -> Kind {
        self.tokens.get(at).map_or(Kind::End, |token| token.kind)
    }

    pub fn span(&self, at: usize) -> Span {
        self.tokens.get(at).map_or(Span::new(self.text.len(), self.text.len()), |token| token.span)
    }

    pub fn source(&self, at: usize) -> &'s str {
        &self.text[self.span(at).range()]
    }

    pub fn is_word(&self, at: usize, word: &str) -> bool {
        self.kind(at) == Kind::Name && self.source(at) == word
    }

    pub fn starts_line(&self, at: usize) -> bool {
        self.tokens.get(at).is_none_or(|token| token.starts_line)
    }

    pub fn starts_equation(&self, at: usize) -> bool {
        self.tokens.get(at).is_some_and(|token| token.starts_equation)
    }

    pub fn partner(&self, at: usize) -> Option<usize> {
        Some(self.tokens.get(at)?.partner? as usize)
    }

    /// The position after a token or, if it opens a bracket, after all that the bracket holds.
    pub fn after_group(&self, at: usize) -> usize {
        self.partner(at).unwrap_or(at) + 1
    }

    /// Whether nothing stands between this token and the one before.
    pub fn is_joined(&self, at: usize) -> bool {
        at > 0 && self.span(at - 1).end == self.span(at).start
    }

    pub fn ends_declaration(&self, at: usize) -> bool {
        self.kind(at) == Kind::End || self.kind(at).starts_declaration()
    }

    /// No expression goes on past this position.
    pub fn is_boundary(&self, at: usize) -> bool {
        self.ends_declaration(at) || self.starts_equation(at)
    }

    /// The empty span just after the previous token.
    pub fn gap(&self, at: usize) -> Span {
        let end = if at == 0 { self.span(0).start } else { self.span(at - 1).end };
        Span { start: end, end }
    }

    /// The text that a run of tokens covers.
    pub fn extent(&self, tokens: std::ops::Range<usize>) -> Span {
        if tokens.is_empty() { self.gap(tokens.start) } else { self.span(tokens.start).to(self.span(tokens.end - 1)) }
    }

    /// The `///` lines before a token.
    pub fn doc(&self, at: usize) -> Option<String> {
        let from = if at == 0 { 0 } else { self.span(at - 1).end };
        let first = self.comments.partition_point(|comment| comment.start < from);
        let before = self.comments[first..].iter().take_while(|comment| comment.end <= self.span(at).start);
        let lines = before.filter_map(|comment| self.text[comment.range()].strip_prefix("///"));
        let lines: Vec<_> =
            lines.filter(|line| !line.starts_with('/')).map(|line| line.strip_prefix(' ').unwrap_or(line)).collect();
        (!lines.is_empty()).then(|| lines.join("\n"))
    }

    /// Reports an error found at a position, unless an earlier one explains it.
    pub fn report(&mut self, at: usize, error: Diagnostic) {
        let is_faulty = |at: usize| self.tokens.get(at).is_some_and(|token| token.faulty);
        let after_lost_text = at > 0 && is_faulty(at - 1) && self.kind(at - 1) == Kind::Text;
        if at >= self.quiet_until && !is_faulty(at) && !after_lost_text {
            self.diagnostics.push(error);
        }
        self.faults += 1;
        self.keep_quiet_through(at);
    }

    /// Reports an error in something that was read to its end, so that the parser has not lost its way.
    pub fn reject(&mut self, error: Diagnostic) {
        self.diagnostics.push(error);
        self.faults += 1;
    }

    pub fn keep_quiet_through(&mut self, at: usize) {
        self.quiet_until = self.quiet_until.max(at + 1);
    }

    pub fn expected(&mut self, at: usize, what: &str) {
        self.report(at, self.expectation(at, what));
    }

    /// "expected .., found ..". What is missing at the end of a line is shown there, not on the next.
    pub fn expectation(&self, at: usize, what: &str) -> Diagnostic {
        let message = format!("expected {what}, found {}", self.describe(at));
        if at > 0 && self.starts_line(at) && (self.is_boundary(at) || self.kind(at).is_closer()) {
            Diagnostic::new(Code::Syntax, self.span(at - 1), message).label(format!("expected {what} after this"))
        } else {
            Diagnostic::new(Code::Syntax, self.span(at), message).label(format!("expected {what}"))
        }
    }

    pub fn describe(&self, at: usize) -> String {
        match self.kind(at) {
            Kind::End => "the end of the text".into(),
            Kind::Text => "a quoted text".into(),
            _ if self.starts_equation(at) => "the next equation".into(),
            kind if kind.is_keyword() && self.source(at).is_ascii() => format!("the keyword `{}`", self.source(at)),
            _ => format!("`{}`", self.source(at).chars().take(40).collect::<String>()),
        }
    }
}
