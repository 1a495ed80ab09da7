//! The tokens of HOA, and the Boolean conditions that guards and acceptance share.

use super::bdd::{Bdd, Bdds, FALSE, TRUE};
use crate::formats::nesting::nested;
use crate::formats::{InputError, excerpt};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A name with its colon, such as `States:`.
    Header,
    /// Also an alias, and `--BODY--` and its like.
    Word,
    Number,
    /// With its quotes and escapes.
    Text,
    Symbol,
    End,
}

/// A place in the text, cheap to copy so that a header item can be read again later.
#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    rest: &'a str,
    pub kind: Kind,
    pub text: &'a str,
    pub line: u64,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Result<Self, InputError> {
        let mut lexer = Lexer { rest: text, kind: Kind::End, text: "", line: 1 };
        lexer.advance().map(|_| lexer)
    }

    /// Moves on, and gives the text of the token left behind.
    pub fn advance(&mut self) -> Result<&'a str, InputError> {
        let (left, previous_line) = (self.text, self.line);
        self.line += line_ends(left);
        self.skip_blanks()?;
        let bytes = self.rest.as_bytes();
        let run = |belongs: fn(&u8) -> bool| 1 + bytes[1..].iter().take_while(|byte| belongs(byte)).count();
        let (kind, length) = match bytes.first() {
            None => {
                self.line = previous_line;
                (Kind::End, 0)
            }
            Some(b'0'..=b'9') => (Kind::Number, run(u8::is_ascii_digit)),
            Some(b'"') => (Kind::Text, self.text_length()?),
            Some(b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'@' | b'-') => {
                let length = run(|byte| byte.is_ascii_alphanumeric() || b"_-.".contains(byte));
                if bytes.get(length) == Some(&b':') { (Kind::Header, length + 1) } else { (Kind::Word, length) }
            }
            Some(_) => (Kind::Symbol, self.rest.chars().next().map_or(0, char::len_utf8)),
        };
        (self.text, self.rest) = self.rest.split_at(length);
        self.kind = kind;
        if self.text == "--ABORT--" {
            let error = InputError::malformed(self.line, "the tool that wrote this automaton gave up (`--ABORT--`)");
            return Err(error.hint("make the file again"));
        }
        Ok(left)
    }

    fn unclosed(&self, what: &str) -> InputError {
        InputError::malformed(self.line, format!("this {what} is never closed")).hint("the file may be cut short")
    }

    fn text_length(&self) -> Result<usize, InputError> {
        let mut length = 1;
        loop {
            match self.rest.as_bytes().get(length) {
                None => return Err(self.unclosed("text")),
                Some(b'"') => return Ok(length + 1),
                Some(b'\\') => length += 2,
                Some(_) => length += 1,
            }
        }
    }

    fn skip_blanks(&mut self) -> Result<(), InputError> {
        let bytes = self.rest.as_bytes();
        let (mut at, mut depth, mut line) = (0, 0usize, self.line);
        loop {
            match bytes[at..] {
                [b'/', b'*', ..] => (at, depth) = (at + 2, depth + 1),
                [b'*', b'/', ..] if depth > 0 => (at, depth) = (at + 2, depth - 1),
                [byte, ..] if depth > 0 || byte.is_ascii_whitespace() => {
                    line += u64::from(byte == b'\n');
                    at += 1;
                }
                [] if depth > 0 => return Err(self.unclosed("comment")),
                _ => break,
            }
            if depth == 0 {
                self.line = line;
            }
        }
        self.rest = &self.rest[at..];
        Ok(())
    }

    pub fn eat(&mut self, text: &str) -> Result<bool, InputError> {
        if self.text == text { self.advance().map(|_| true) } else { Ok(false) }
    }

    pub fn expect(&mut self, text: &str) -> Result<(), InputError> {
        if self.eat(text)? { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    pub fn unexpected(&self, wanted: &str) -> InputError {
        let (found, hint) = match self.kind {
            Kind::End => ("but the file ends".into(), "it may be cut short: an automaton ends with `--END--`"),
            _ => (
                format!("found `{}`", excerpt(self.text.as_bytes())),
                "HOA has header items, `--BODY--`, each `State: q` with its edges `[guard] target {colour}`, `--END--`",
            ),
        };
        InputError::malformed(self.line, format!("expected {wanted}, {found}")).hint(hint)
    }

    pub fn number(&mut self, wanted: &str) -> Result<u32, InputError> {
        match self.text.parse() {
            Ok(number) if self.kind == Kind::Number => self.advance().map(|_| number),
            _ if self.kind == Kind::Number => Err(self.unexpected(&format!("{wanted} below 2^32"))),
            _ => Err(self.unexpected(wanted)),
        }
    }

    /// A number below `count`, which the header `item` states.
    pub fn index(&mut self, what: &str, count: u32, item: &str) -> Result<u32, InputError> {
        let line = self.line;
        let index = self.number(&format!("a {what}"))?;
        if index >= count {
            let message = format!("there is no {what} {index}: `{item}` announces {count}");
            return Err(InputError::malformed(line, message).hint("they are counted from 0"));
        }
        Ok(index)
    }

    pub fn optional_text(&mut self) -> Result<Option<String>, InputError> {
        if self.kind != Kind::Text {
            return Ok(None);
        }
        let quoted = self.advance()?;
        let mut characters = quoted[1..quoted.len() - 1].chars();
        let unescaped = std::iter::from_fn(|| match characters.next()? {
            '\\' => characters.next().map(|c| match c {
                'n' => '\n',
                't' => '\t',
                c => c,
            }),
            plain => Some(plain),
        });
        Ok(Some(unescaped.collect()))
    }
}

fn line_ends(text: &str) -> u64 {
    text.bytes().filter(|&byte| byte == b'\n').count() as u64
}

type ReadAtom<'r, 'a> = dyn FnMut(&mut Lexer<'a>, &mut Bdds) -> Result<Bdd, InputError> + 'r;

/// Reads `t`, `f`, `!`, `&`, `|` and parentheses around whatever `atom` reads.
pub(super) fn condition<'a>(
    lexer: &mut Lexer<'a>,
    bdds: &mut Bdds,
    depth: u32,
    atom: &mut ReadAtom<'_, 'a>,
) -> Result<Bdd, InputError> {
    let (mut terms, mut factors) = (Vec::new(), Vec::new());
    loop {
        let mut negated = false;
        while lexer.eat("!")? {
            negated = !negated;
        }
        let factor = match lexer.text {
            "t" => lexer.advance().map(|_| TRUE)?,
            "f" => lexer.advance().map(|_| FALSE)?,
            "(" => {
                lexer.advance()?;
                let inner = nested(depth + 1, lexer.line, || condition(lexer, bdds, depth + 1, atom))?;
                lexer.expect(")").map(|()| inner)?
            }
            _ => atom(lexer, bdds)?,
        };
        factors.push(if negated { bdds.not(factor)? } else { factor });
        if lexer.eat("&")? {
            continue;
        }
        terms.push(bdds.join(true, &factors)?);
        factors.clear();
        if !lexer.eat("|")? {
            return Ok(bdds.join(false, &terms)?);
        }
    }
}
