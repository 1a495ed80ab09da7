//! Lines and columns as people count them: from 1, in characters, with any line end.

use crate::diagnostic::Span;

pub(crate) struct Lines<'t> {
    text: &'t str,
    starts: Vec<usize>,
}

#[derive(Clone, Copy, serde::Serialize)]
pub(crate) struct Position {
    pub line: usize,
    pub column: usize,
}

impl<'t> Lines<'t> {
    pub fn new(text: &'t str) -> Self {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&end| !bytes[end..].starts_with(b"\r\n"));
        Lines { text, starts: [0].into_iter().chain(ends.map(|end| end + 1)).collect() }
    }

    pub fn number(&self, offset: u32) -> u32 {
        self.starts.partition_point(|&start| start <= offset as usize) as u32
    }

    pub fn position(&self, offset: u32) -> Position {
        let line = self.number(offset) as usize;
        Position { line, column: self.text[self.starts[line - 1]..offset as usize].chars().count() + 1 }
    }

    /// Without the white space around it. A line past the end is the last that has any text.
    pub fn span(&self, number: u64) -> Span {
        let last = self.number(self.text.trim_end().len() as u32);
        let number = number.clamp(1, last.into()) as u32;
        let line = self.get(number).unwrap_or_default();
        let start = self.starts[number as usize - 1] + line.trim_end().len() - line.trim().len();
        Span::new(start, start + line.trim().len())
    }

    /// With its line end.
    pub fn get(&self, number: u32) -> Option<&'t str> {
        let start = *self.starts.get(number as usize - 1)?;
        Some(&self.text[start..self.starts.get(number as usize).copied().unwrap_or(self.text.len())])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_characters_after_any_line_end() {
        let text = "a\r\nb\rc\nμ X";
        let Position { line, column } = Lines::new(text).position(text.find('X').unwrap() as u32);
        assert_eq!((line, column), (4, 3));
    }
}
