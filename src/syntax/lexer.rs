//! Cuts text into tokens and comments, and says what was probably meant where it cannot.

use super::spelling::{self, is_name_part, is_name_start, is_prime};
use super::token::{Kind, Token};
use crate::diagnostic::{Code, Diagnostic, Span};
use logos::{Lexer, Logos};

/// Reading a number takes quadratic time.
const MAX_DIGITS: usize = 10_000;

#[derive(Debug, Default)]
pub(crate) struct Lexed {
    pub tokens: Vec<Token>,
    pub comments: Vec<Span>,
    pub diagnostics: Vec<Diagnostic>,
}

/// The tokens of a whole file.
pub(crate) fn lex(text: &str) -> Lexed {
    lex_from(text, 0)
}

pub(super) fn lex_from(text: &str, start: usize) -> Lexed {
    let mut lexed = scan(text, start);
    super::outline::refine(text, &mut lexed.tokens, &mut lexed.diagnostics);
    lexed
}

/// Tokens as their own characters make them, whatever their neighbours.
pub(super) fn scan(text: &str, start: usize) -> Lexed {
    let mut lexed = Lexed::default();
    if u32::try_from(text.len()).is_err() {
        let error = Diagnostic::new(Code::Limit, Span::default(), "the file is larger than 4 GiB");
        lexed.diagnostics.push(error.hint("keep large games and graphs in files of their own, and `load` them"));
        return lexed;
    }
    let mut lexer = Kind::lexer(text);
    lexer.bump(start);
    let mut scanner = Scanner { lexer, lexed, starts_line: true };
    while let Some(first_guess) = scanner.lexer.next() {
        let errors = scanner.lexed.diagnostics.len();
        let Some(kind) = scanner.complete(first_guess.unwrap_or(Kind::Bad)) else { continue };
        scanner.lexed.tokens.push(Token {
            kind,
            span: scanner.span(),
            starts_line: std::mem::take(&mut scanner.starts_line),
            faulty: scanner.lexed.diagnostics.len() > errors,
            starts_equation: false,
            partner: None,
        });
    }
    scanner.lexed
}

struct Scanner<'s> {
    lexer: Lexer<'s, Kind>,
    lexed: Lexed,
    starts_line: bool,
}

impl<'s> Scanner<'s> {
    fn span(&self) -> Span {
        Span::new(self.lexer.span().start, self.lexer.span().end)
    }

    fn rest_of_line(&self) -> &'s str {
        let rest = self.lexer.remainder();
        &rest[..memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len())]
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> bool {
        let rest = self.lexer.remainder();
        let length = rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        self.lexer.bump(length);
        length > 0
    }

    fn take_rest_of_name(&mut self) -> bool {
        self.take_while(is_name_part) | self.take_while(is_prime)
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.lexed.diagnostics.push(diagnostic);
    }

    /// Reads the rest of a token whose start the automaton has found. `None` is white space.
    fn complete(&mut self, kind: Kind) -> Option<Kind> {
        match kind {
            Kind::Space => None,
            Kind::LineBreak => {
                self.starts_line = true;
                None
            }
            Kind::LineComment => self.line_comment(),
            Kind::BlockComment => self.block_comment(),
            Kind::Text => Some(self.text()),
            Kind::Number => Some(self.number()),
            Kind::Foreign => self.foreign(),
            Kind::Bad => self.other(),
            Kind::Mu | Kind::Nu if self.begins_greek_word() => {
                self.take_rest_of_name();
                Some(Kind::Name)
            }
            _ => {
                let is_word = self.lexer.slice().starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
                Some(if is_word && self.take_rest_of_name() { Kind::Name } else { kind })
            }
        }
    }

    /// `μX` and `μα` are binders, but `μέλι` is a name.
    fn begins_greek_word(&self) -> bool {
        let letters = self.lexer.remainder().chars().filter(|&c| !unicode_normalization::char::is_combining_mark(c));
        let is_greek = |c: &char| ('\u{386}'..='\u{3ce}').contains(c);
        matches!(self.lexer.slice(), "μ" | "ν") && letters.take(2).filter(is_greek).count() == 2
    }

    fn line_comment(&mut self) -> Option<Kind> {
        self.lexer.bump(self.rest_of_line().trim_end().len());
        self.lexed.comments.push(self.span());
        None
    }

    fn block_comment(&mut self) -> Option<Kind> {
        let rest = self.lexer.remainder();
        let Some(length) = rest.find("*/") else {
            let error = Diagnostic::new(Code::Unterminated, self.span(), "this comment never ends");
            self.report(error.hint("close it with `*/`"));
            self.lexer.bump(rest.len());
            return Some(Kind::Bad);
        };
        self.starts_line |= rest[..length].contains(['\n', '\r']);
        self.lexer.bump(length + 2);
        self.lexed.comments.push(self.span());
        None
    }

    fn text(&mut self) -> Kind {
        let rest = self.lexer.remainder();
        let start = self.lexer.span().end;
        // Between straight quotes a curly one is an ordinary character.
        let opened_straight = self.lexer.slice() == "\"";
        let mut position = 0;
        while let Some(c) = rest[position..].chars().next().filter(|c| !matches!(c, '\n' | '\r')) {
            if c == '"' || (!opened_straight && matches!(c, '“' | '”')) {
                self.lexer.bump(position + c.len_utf8());
                return Kind::Text;
            }
            if c != '\\' {
                position += c.len_utf8();
            } else if let Some((_, length)) = spelling::read_escape(&rest[position..]) {
                position += length;
            } else {
                let span = Span::new(start + position, start + position + 1);
                let error = Diagnostic::new(Code::Syntax, span, "this `\\` starts no known escape");
                self.report(
                    error.hint(r#"the escapes are `\"`, `\\`, `\n`, `\t`, `\r` and `\u{e9}`; in a path, write `/`"#),
                );
                position += 1;
            }
        }
        if let Some(curly) = rest[..position].find(['“', '”']) {
            self.lexer.bump(curly + '”'.len_utf8());
            return Kind::Text;
        }
        self.lexer.bump(position);
        let error = Diagnostic::new(Code::Unterminated, self.span(), "this text has no closing quote");
        self.report(error.hint("end it with `\"` on the same line"));
        Kind::Text
    }

    fn number(&mut self) -> Kind {
        if self.take_while(|c| is_name_part(c) && !matches!(c, 'μ' | 'ν')) {
            let word = self.lexer.slice();
            let error = Diagnostic::new(Code::Syntax, self.span(), "a name cannot start with a digit");
            self.report(
                error.hint(format!("numbers are plain decimal digits; to name an element, write `\"{word}\"`")),
            );
            return Kind::Bad;
        }
        if self.lexer.slice().len() > MAX_DIGITS {
            self.report(Diagnostic::new(Code::Limit, self.span(), format!("a number has at most {MAX_DIGITS} digits")));
            return Kind::Bad;
        }
        Kind::Number
    }

    /// Reports a habit from another language and goes on as if our spelling stood there.
    fn foreign(&mut self) -> Option<Kind> {
        let (found, span) = (self.lexer.slice(), self.span());
        let error = Diagnostic::new(Code::Syntax, span, format!("`{found}` is not part of the language"));
        let (ours, kind, hint) = match found {
            "#" => {
                self.report(error.hint("a comment starts with `//`").fix("Write `//`", span, "//"));
                return self.line_comment();
            }
            "&&" | "/\\" => ("and", Kind::And, "write `and` for truth values, `&` for sets"),
            "||" | "\\/" => ("or", Kind::Or, "write `or` for truth values, `|` for sets"),
            "=>" if self.follows_pattern() => ("->", Kind::Arrow, "a case is written `pattern -> value`"),
            "=>" | "==>" => ("implies", Kind::Implies, "write `implies` or `⇒`; \"at least\" is `>=`"),
            "<=>" | "<==>" | "<->" | "↔" => ("iff", Kind::Iff, "write `iff` or `⇔`"),
            "===" => ("==", Kind::Eq, "equality is `==`"),
            "!==" => ("!=", Kind::Ne, "inequality is `!=`"),
            ":=" => ("=", Kind::Assign, "a definition is written with `=`"),
            "..." | "..=" | "…" => ("..", Kind::DotDot, "a range is written `0..5`, and includes both ends"),
            "\\" => ("-", Kind::Minus, "set difference is `-` or `∖`"),
            "~" => ("!", Kind::Bang, "the complement of a set is `!X`, and negation is `not p`"),
            "↦" => ("->", Kind::Arrow, "write `->` or `→`"),
            "⊔" => ("|", Kind::Pipe, "the join of any lattice is `|`"),
            _ => ("&", Kind::Ampersand, "the meet of any lattice is `&`"),
        };
        // A word must not run into its neighbours.
        let pad = |neighbour: Option<char>| {
            if kind.is_keyword() && neighbour.is_some_and(|c| !c.is_whitespace()) { " " } else { "" }
        };
        let before = pad(self.lexer.source()[..span.start as usize].chars().next_back());
        let after = pad(self.lexer.remainder().chars().next());
        self.report(error.hint(hint).fix(format!("Write `{ours}`"), span, format!("{before}{ours}{after}")));
        Some(kind)
    }

    /// Whether the last token stands alone at the start of a case: after `{` or `,`.
    fn follows_pattern(&self) -> bool {
        matches!(self.lexed.tokens[..], [.., Token { kind: Kind::OpenBrace | Kind::Comma, .. }, _])
    }

    /// A character that the automaton does not know: a letter, a space or a mistake.
    fn other(&mut self) -> Option<Kind> {
        let c = self.lexer.slice().chars().next()?;
        if spelling::is_space(c) {
            return None;
        }
        if is_name_start(c) {
            self.take_rest_of_name();
            return Some(Kind::Name);
        }
        self.take_while(|next| next == c);
        let shown = if spelling::is_invisible(c) { format!("U+{:04X}", c as u32) } else { format!("`{c}`") };
        let mut error =
            Diagnostic::new(Code::BadCharacter, self.span(), format!("the character {shown} means nothing here"));
        error.hint = hint_for_character(c).map(str::to_owned);
        if matches!(c, '\'' | '‘') {
            // The closing quote would pass for a prime, so the whole text is taken along.
            self.take_while(|c| is_name_part(c) || c == ' ');
            self.take_while(is_prime);
        }
        self.report(error);
        Some(Kind::Bad)
    }
}

fn hint_for_character(c: char) -> Option<&'static str> {
    Some(match c {
        '\'' | '‘' | '’' | '`' => "a text stands between double quotes, as in `\"any text\"`",
        '⊂' | '⊊' => "write `⊆` or `<=` for inclusion, and `<` for strict inclusion",
        '⊃' | '⊋' => "write `⊇` or `>=` for inclusion, and `>` for strict inclusion",
        '⊑' | '⊒' => "the order of any lattice is written `<=` and `>=`",
        '×' | '·' => "a product of types is written `(A, B)`, and of numbers `a * b`",
        '◇' | '◊' | '⋄' | '□' | '◻' => "a modality names its relation: `<r> X` or `[r] X`",
        '?' => "a choice is written `if p then a else b`",
        '—' => "write `-`",
        '\0' => "this is not a text file, or it is in an encoding such as UTF-16 without a byte-order mark",
        '\u{fffd}' => "a character was lost when the file was converted; type it again and save as UTF-8",
        _ if spelling::is_invisible(c) => "it is invisible; delete it",
        _ => return None,
    })
}
