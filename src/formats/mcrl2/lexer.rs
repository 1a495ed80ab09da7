//! The words that mCRL2's formulas and equation systems share.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A name or a keyword.
    Word,
    Number,
    /// A label between quotes, which the token's text leaves out. Its escapes are kept.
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

    /// The text without its escapes. Backslashes are escapes only in a label that holds a quote.
    pub fn unescaped(&self) -> String {
        if !self.text.contains('"') {
            return self.text.to_owned();
        }
        self.text.split(r"\\").map(|part| part.replace(r#"\""#, "\"")).collect::<Vec<_>>().join(r"\")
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
    /// Whether `@` goes on with a name, as it does in a BES. In a formula it stands for time.
    names_have_values: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, names_have_values: bool) -> Self {
        Lexer { rest: text, line: 1, names_have_values }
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
            '"' if let Some(end) = label_length(&self.rest[1..]) => {
                let text = &self.rest[1..1 + end];
                self.rest = &self.rest[end + 2..];
                return Token { kind: Kind::Quoted, text, line };
            }
            // Or each escaped quote of an unclosed label would open another, in quadratic time.
            '\\' if self.rest[1..].starts_with(['"', '\\']) => (Kind::Symbol, 2),
            '0'..='9' => (Kind::Number, run(|c| c.is_ascii_digit())),
            _ if first.is_alphabetic() || first == '_' => {
                let length = run(|c| c.is_alphanumeric() || c == '_' || c == '\'');
                let has_values = self.names_have_values && self.rest[length..].starts_with('@');
                (Kind::Word, length + if has_values { values_length(&self.rest[length..]) } else { 0 })
            }
            _ if self.rest.get(..2).is_some_and(is_pair) => (Kind::Symbol, 2),
            _ => (Kind::Symbol, first.len_utf8()),
        };
        let (text, rest) = self.rest.split_at(length);
        self.rest = rest;
        Token { kind, text, line }
    }

    fn skip_blanks(&mut self) {
        loop {
            let length = match self.rest.as_bytes() {
                [b'%', ..] | [b'/', b'/', ..] => self.rest.find('\n').unwrap_or(self.rest.len()),
                [byte, ..] if byte.is_ascii_whitespace() => {
                    self.line += u64::from(*byte == b'\n');
                    1
                }
                _ => return,
            };
            self.rest = &self.rest[length..];
        }
    }
}

fn is_pair(text: &str) -> bool {
    matches!(text, "&&" | "||" | "=>" | "==" | "!=" | "<=" | ">=" | "->" | "|>" | "<|")
}

pub(super) fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut lexer = Lexer::new(text, false);
    std::iter::repeat_with(move || lexer.token()).take_while(|token| token.kind != Kind::End)
}

/// Where the label ends that `text` starts with, after its opening quote.
///
/// `\"` is an escape if the label then ends where an action can, so that `<"C:\"> <"b"> true` has two labels.
fn label_length(text: &str) -> Option<usize> {
    let first = text.find(['"', '\n']).filter(|&end| text[end..].starts_with('"'))?;
    let mut end = 0;
    loop {
        match text.as_bytes()[end..] {
            [b'\\', b'"' | b'\\', ..] => end += 2,
            [b'"', ..] => break,
            [b'\n', ..] | [] => return Some(first),
            _ => end += 1,
        }
    }
    let next = text[end + 1..].trim_start().chars().next();
    Some(if next.is_none_or(|next| ">]().,+*|&=%/⟩∧∨⇒→·∗".contains(next)) { end } else { first })
}

/// How far the values reach that `pbesinst` puts after a variable's name, as in `X@-1@[d1, d2]@pair(a, true)`.
fn values_length(text: &str) -> usize {
    let mut depth = 0usize;
    let end = text.find(|character| match character {
        '(' | '[' | '{' => {
            depth += 1;
            false
        }
        ')' | ']' | '}' if depth > 0 => {
            depth -= 1;
            false
        }
        ';' | '\n' | '%' => true,
        _ => depth == 0 && ")=&|∧∨⇒→".contains(character),
    });
    text[..end.unwrap_or(text.len())].trim_end().len()
}
