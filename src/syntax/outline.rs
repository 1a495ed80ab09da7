//! What a token's neighbours make of it: where declarations and equations start, and which brackets pair up.
//!
//! Knowing this beforehand lets the parser choose without backtracking, and tells it how far a mistake reaches.

use super::token::{DECLARATION_KEYWORDS, Kind, Token};
use crate::diagnostic::{Code, Diagnostic};

/// How many unclosed brackets a closing one may pass in search of its partner.
const UNCLOSED_REACH: usize = 8;

/// A `let` is local if it stands where an operand is due and a `;` ends its value. Any other `;` is dropped.
fn pair_semicolons(tokens: &mut Vec<Token>, diagnostics: &mut Vec<Diagnostic>) {
    let (mut waiting, mut kept): (Vec<usize>, usize) = (Vec::new(), 0);
    for at in 0..tokens.len() {
        let token = tokens[at];
        match token.kind {
            Kind::Let if kept > 0 && !tokens[kept - 1].kind.ends_operand() => waiting.push(kept),
            kind if kind.starts_declaration() => waiting.clear(),
            Kind::Semicolon if let Some(start) = waiting.pop() => tokens[start].kind = Kind::LocalLet,
            Kind::Semicolon => {
                let error = Diagnostic::new(Code::Syntax, token.span, "this `;` ends no local `let`");
                let hint = "declarations, equations and lines of a game need nothing between them";
                diagnostics.push(error.hint(hint).fix("Remove `;`", token.span, ""));
                tokens.get_mut(at + 1).into_iter().for_each(|next| next.starts_line |= token.starts_line);
                continue;
            }
            _ => {}
        }
        tokens[kept] = token;
        kept += 1;
    }
    tokens.truncate(kept);
}

pub(super) fn refine(text: &str, tokens: &mut Vec<Token>, diagnostics: &mut Vec<Diagnostic>) {
    pair_semicolons(tokens, diagnostics);
    let mut open: Vec<usize> = Vec::new();
    let mut in_system = false;
    for at in 0..tokens.len() {
        let place = Place { text, tokens, at, nested: !open.is_empty() };
        let (kind, error) = place.true_kind();
        let starts_equation = in_system && matches!(kind, Kind::Mu | Kind::Nu) && place.is_before_definition();
        let token = &mut tokens[at];
        (token.kind, token.starts_equation) = (kind, starts_equation);
        token.faulty |= error.is_some();
        diagnostics.extend(error);

        if kind.starts_declaration() {
            in_system = kind == Kind::System;
            open.clear();
        } else if starts_equation {
            open.truncate(1);
        } else if kind.closer().is_some() {
            open.push(at);
        } else if kind.is_closer() {
            let closes = |&opener: &usize| tokens[opener].kind.closer() == Some(kind);
            if let Some(passed) = open.iter().rev().take(UNCLOSED_REACH).position(closes) {
                let depth = open.len() - 1 - passed;
                tokens[open[depth]].partner = Some(at as u32);
                open.truncate(depth);
            }
        }
    }
}

struct Place<'a> {
    text: &'a str,
    tokens: &'a [Token],
    at: usize,
    /// Inside brackets.
    nested: bool,
}

impl Place<'_> {
    fn token(&self, offset: isize) -> Option<&Token> {
        self.tokens.get(self.at.checked_add_signed(offset)?)
    }

    fn kind(&self, offset: isize) -> Kind {
        self.token(offset).map_or(Kind::End, |token| token.kind)
    }

    fn source(&self, offset: isize) -> &str {
        self.token(offset).map_or("", |token| &self.text[token.span.range()])
    }

    fn starts_line(&self, offset: isize) -> bool {
        self.token(offset).is_none_or(|token| token.starts_line)
    }

    fn true_kind(&self) -> (Kind, Option<Diagnostic>) {
        let Token { kind, span, faulty, .. } = self.tokens[self.at];
        if kind == Kind::Name {
            let before_game = self.kind(1) == Kind::Game && (self.starts_line(0) || !self.starts_line(1));
            if before_game && self.source(0) == "concurrent" {
                return (Kind::Concurrent, None);
            }
            if self.starts_import() {
                return (Kind::Import, None);
            }
            if let Some((keyword, kind)) = self.misspelt_keyword() {
                let message = format!("expected a declaration, found `{}`", self.source(0));
                let error = Diagnostic::new(Code::Syntax, span, message).hint(format!("did you mean `{keyword}`?"));
                return (kind, Some(error.fix(format!("Write `{keyword}`"), span, keyword)));
            }
        } else if kind.is_keyword() && !faulty {
            if self.kind(-1) == Kind::Minus && self.kind(1) == Kind::Arrow {
                // Any keyword may label an edge.
                return (Kind::Name, None);
            }
            if self.is_meant_as_name() {
                return (Kind::Name, Some(keyword_as_name(self.source(0), span)));
            }
        }
        (kind, None)
    }

    /// `import` is a name too, as in `game G over import min {`.
    fn starts_import(&self) -> bool {
        let has_target = matches!(self.kind(1), Kind::Name | Kind::Text)
            && !self.starts_line(1)
            && (self.starts_line(2) || !matches!(self.kind(2), Kind::OpenBrace | Kind::Game));
        let names_type = matches!(self.source(-1), "over" | "set" | "move") && !self.starts_line(0);
        self.source(0) == "import"
            && has_target
            && !self.nested
            && !names_type
            && (self.at == 0 || self.kind(-1).ends_operand())
    }

    /// The keyword that a name resembles, where nothing but a declaration can stand.
    fn misspelt_keyword(&self) -> Option<(&'static str, Kind)> {
        let after_declaration =
            self.at == 0 || (self.kind(-1).ends_operand() && !matches!(self.source(-1), "over" | "set" | "move"));
        if self.nested || !self.starts_line(0) || !after_declaration || self.starts_line(1) {
            return None;
        }
        let word = self.source(0).to_lowercase();
        let resembles = |keyword: &str| {
            word.len().abs_diff(keyword.len()) <= 2 && strsim::osa_distance(&word, keyword) <= keyword.len() / 3
        };
        let mut keywords = DECLARATION_KEYWORDS.into_iter().chain([("concurrent", Kind::Concurrent)]);
        keywords.find(|(keyword, _)| resembles(keyword))
    }

    /// Whether a keyword stands where only a name makes sense. No correct file has one.
    fn is_meant_as_name(&self) -> bool {
        use Kind::*;
        let (before, kind, after) = (self.kind(-1), self.kind(0), self.kind(1));
        let same_line = !self.starts_line(0);
        let names_what_follows =
            before.is_binder() || matches!(before, Let | LocalLet | Domain | Lattice | System | Graph | Game);
        if names_what_follows && same_line {
            return after != Name || self.starts_line(1) || matches!(self.source(1), "over" | "min");
        }
        if kind.is_constant() || self.at == 0 || (kind.is_binder() && matches!(after, Assign | Colon) && !same_line) {
            return false;
        }
        if before.ends_operand() || before == Concurrent {
            return self.nested && !same_line && matches!(after, Colon | Arrow | Comma);
        }
        after.is_closer()
            || matches!(after, Comma | Colon | Arrow | Eq | Ne | Le | Ge | Pipe | Ampersand)
            || (kind.starts_declaration() && same_line && self.starts_line(1))
    }

    /// Whether `=` comes before the `.` of a local fixpoint. The search ends at the next keyword, so it is linear.
    fn is_before_definition(&self) -> bool {
        let mut kinds = self.tokens[self.at + 1..].iter().map(|token| token.kind);
        kinds.find(|&kind| matches!(kind, Kind::Assign | Kind::Dot) || kind.is_keyword()) == Some(Kind::Assign)
    }
}

pub(super) fn keyword_as_name(keyword: &str, span: crate::diagnostic::Span) -> Diagnostic {
    Diagnostic::new(Code::Syntax, span, format!("`{keyword}` is a keyword, so it cannot be a name"))
        .hint(format!("choose another name; an element, vertex or move may also be quoted: `\"{keyword}\"`"))
}
