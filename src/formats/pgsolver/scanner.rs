//! The tokens of PGSolver files, read from bytes. Lines are only counted once something is wrong.

use super::label;
use crate::diagnostic::Code;
use crate::formats::{InputError, excerpt, input};
use std::borrow::Cow;

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    bytes: &'a [u8],
    pub at: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Scanner { bytes, at: 0 }
    }

    #[inline]
    fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    /// Skips white space and `%` comments, and returns the byte after them.
    #[inline(always)]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.bytes.get(self.at)? {
                byte @ b'&'.. => return Some(byte),
                b' ' | b'\t'..=b'\r' => self.at += 1,
                b'%' => self.at += self.rest_of_line(),
                byte => return Some(byte),
            }
        }
    }

    #[cold]
    fn rest_of_line(self) -> usize {
        memchr::memchr(b'\n', self.rest()).unwrap_or(self.rest().len())
    }

    /// Whether a line has ended since the last token. Call it after [`Self::peek`].
    pub fn starts_line(self) -> bool {
        self.bytes[..self.at].iter().rev().take_while(|byte| byte.is_ascii_whitespace()).any(|&byte| byte == b'\n')
    }

    #[inline(always)]
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.bytes.get(self.at) == Some(&byte) || self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.peek();
        let after = self.rest().strip_prefix(word.as_bytes());
        let found = after.is_some_and(|after| !after.first().is_some_and(u8::is_ascii_alphabetic));
        self.at += if found { word.len() } else { 0 };
        found
    }

    /// A number of up to seven digits that starts right here, converted eight bytes at a time.
    #[inline(always)]
    pub fn short_number(&mut self) -> Option<u32> {
        const ONES: u64 = u64::MAX / 255;
        let digits = u64::from_le_bytes(*self.bytes.get(self.at..)?.first_chunk()?) ^ (ONES * b'0' as u64);
        let others = (digits.wrapping_add(ONES * 0x76) | digits) & (ONES * 0x80);
        let length = others.trailing_zeros() / 8;
        if length == 0 || length == 8 {
            return None;
        }
        self.at += length as usize;
        let digits = digits << (64 - 8 * length);
        let pairs = (digits.wrapping_mul(10) + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
        Some((fours.wrapping_mul(10_000) + (fours >> 32)) as u32)
    }

    /// `what` names the number for an error, as in "a priority".
    #[inline(always)]
    pub fn number(&mut self, what: &str) -> Result<u64, InputError> {
        self.peek();
        if let Some(number) = self.short_number() {
            return Ok(number.into());
        }
        let (number, at) = self.long_number(what)?;
        self.at = at;
        Ok(number)
    }

    #[inline(never)]
    fn long_number(self, what: &str) -> Result<(u64, usize), InputError> {
        let digits = &self.rest()[..self.rest().iter().take_while(|byte| byte.is_ascii_digit()).count()];
        if digits.is_empty() {
            let negative = self.rest().starts_with(b"-");
            return Err(if negative {
                self.expected(what).hint("numbers here are 0 or more")
            } else {
                self.expected(what)
            });
        }
        let add_digit = |number: u64, digit: &u8| number.checked_mul(10)?.checked_add((digit - b'0').into());
        let number = digits.iter().try_fold(0, add_digit).ok_or_else(|| {
            self.error(format!("`{}` is too large for {what}", excerpt(digits))).hint("numbers must be below 2^64")
        })?;
        Ok((number, self.at + digits.len()))
    }

    /// A quoted label, if one comes next.
    ///
    /// Spot escapes with a backslash and the other tools do not, so `\"` is an escape only when the line has another
    /// quote to close the label with. What nfe writes is undone by [`label::decode`].
    #[inline]
    pub fn label(&mut self) -> Result<Option<Cow<'a, [u8]>>, InputError> {
        if !self.eat(b'"') {
            return Ok(None);
        }
        let text = self.rest();
        let (label, length) = match memchr::memchr3(b'"', b'\n', b'\\', text) {
            Some(end) if text[end] == b'"' => (Cow::Borrowed(&text[..end]), end),
            _ => self.label_with_backslashes().map(|(label, length)| (Cow::Owned(label), length))?,
        };
        self.at += length + 1;
        Ok(Some(label))
    }

    #[cold]
    fn label_with_backslashes(self) -> Result<(Vec<u8>, usize), InputError> {
        let text = self.rest();
        let (mut unescaped, mut escaped_quote, mut at) = (Vec::new(), None, 0);
        while let Some(&byte) = text.get(at).filter(|&&byte| byte != b'\n') {
            if byte == b'"' {
                return Ok((if escaped_quote.is_some() { unescaped } else { label::decode(&text[..at]) }, at));
            }
            if byte == b'\\' && matches!(text.get(at + 1), Some(b'"' | b'\\')) {
                at += 1;
                escaped_quote = escaped_quote.or((text[at] == b'"').then_some(at));
            }
            unescaped.push(text[at]);
            at += 1;
        }
        let label = escaped_quote.map(|end| (label::decode(&text[..end]), end));
        label.ok_or_else(|| self.error("this label is never closed").hint("end it with `\"` on the same line"))
    }

    #[inline(always)]
    pub fn semicolon(&mut self, what: &str) -> Result<(), InputError> {
        if self.eat(b';') { Ok(()) } else { Err(self.missing_semicolon(what)) }
    }

    /// Ends a line of the header, whose semicolon may be left out.
    pub fn end_of_header(&mut self, what: &str) -> Result<(), InputError> {
        if self.eat(b';') || self.starts_line() { Ok(()) } else { Err(self.missing_semicolon(what)) }
    }

    /// Points at the line that lacks the semicolon, not at the one that follows.
    #[cold]
    pub fn missing_semicolon(self, what: &str) -> InputError {
        InputError { line: Some(self.line_of_last_token()), ..self.expected(what) }
    }

    fn line_of_last_token(self) -> u64 {
        Scanner { at: self.bytes[..self.at].trim_ascii_end().len(), ..self }.line()
    }

    #[cold]
    pub fn expected(mut self, what: &str) -> InputError {
        if self.peek().is_none() {
            let message = format!("the file ends where {what} should be");
            return InputError::malformed(self.line_of_last_token(), message).hint("it may have been cut short");
        }
        let word = self.rest().split(u8::is_ascii_whitespace).next().unwrap_or_default();
        self.error(format!("expected {what}, found `{}`", excerpt(word)))
    }

    #[cold]
    pub fn error(self, message: impl Into<String>) -> InputError {
        InputError::new(Code::Malformed, Some(self.line()), message)
    }

    pub fn line(self) -> u64 {
        input::line_at(self.bytes, self.at)
    }
}
