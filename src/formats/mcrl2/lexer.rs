//! The words that mCRL2's formulas and equation systems share.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A name or a keyword.
    Word,
    Number,
    /// A label between quotes, which the token's text leaves out.
    Quoted,
    Symbol,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    /// In its ASCII spelling.
    pub text: &'a str,
    pub line: u64,
}

impl Token<'_> {
    pub fn is(&self, text: &str) -> bool {
        self.kind != Kind::Quoted && self.text == text
    }
}

/// What papers print, and what mCRL2 calls it.
const SPELLINGS: [(char, Kind, &str); 16] = [
    ('μ', Kind::Word, "mu"),
    ('µ', Kind::Word, "mu"),
    ('ν', Kind::Word, "nu"),
    ('⊤', Kind::Word, "true"),
    ('⊥', Kind::Word, "false"),
    ('∀', Kind::Word, "forall"),
    ('∃', Kind::Word, "exists"),
    ('∧', Kind::Symbol, "&&"),
    ('∨', Kind::Symbol, "||"),
    ('¬', Kind::Symbol, "!"),
    ('⇒', Kind::Symbol, "=>"),
    ('→', Kind::Symbol, "=>"),
    ('⟨', Kind::Symbol, "<"),
    ('⟩', Kind::Symbol, ">"),
    ('·', Kind::Symbol, "."),
    ('∗', Kind::Symbol, "*"),
];

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    rest: &'a str,
    line: u64,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Lexer { rest: text, line: 1 }
    }

    /// Any character that starts nothing else is a symbol, for the parser to complain about.
    pub fn token(&mut self) -> Token<'a> {
        let previous_line = self.line;
        self.skip_blanks();
        let line = self.line;
        let Some(first) = self.rest.chars().next() else {
            return Token { kind: Kind::End, text: "", line: previous_line };
        };
        let run = |belongs: fn(char) -> bool| self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len());
        let spelling = if first.is_ascii() { None } else { SPELLINGS.iter().find(|spelling| spelling.0 == first) };
        let (kind, length) = match first {
            _ if let Some(&(_, kind, text)) = spelling => {
                self.rest = &self.rest[first.len_utf8()..];
                return Token { kind, text, line };
            }
            '"' if let Some(end) = self.rest[1..].find(['"', '\n'])
                && self.rest[1 + end..].starts_with('"') =>
            {
                let text = &self.rest[1..1 + end];
                self.rest = &self.rest[end + 2..];
                return Token { kind: Kind::Quoted, text, line };
            }
            '0'..='9' => (Kind::Number, run(|c| c.is_ascii_digit())),
            _ if first.is_alphabetic() || first == '_' => {
                (Kind::Word, run(|c| c.is_alphanumeric() || c == '_' || c == '\''))
            }
            _ if ["&&", "||", "=>"].iter().any(|symbol| self.rest.starts_with(symbol)) => (Kind::Symbol, 2),
            _ => (Kind::Symbol, first.len_utf8()),
        };
        let (text, rest) = self.rest.split_at(length);
        self.rest = rest;
        Token { kind, text, line }
    }

    fn skip_blanks(&mut self) {
        loop {
            let length = match self.rest.as_bytes().first() {
                Some(b'%') => self.rest.find('\n').unwrap_or(self.rest.len()),
                Some(byte) if byte.is_ascii_whitespace() => {
                    self.line += u64::from(*byte == b'\n');
                    1
                }
                _ => return,
            };
            self.rest = &self.rest[length..];
        }
    }
}
