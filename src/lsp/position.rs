//! Between byte offsets and the protocol's lines and UTF-16 columns.

use crate::diagnostic::Span;
use ropey::Rope;
use tower_lsp::lsp_types::{Position, Range, TextDocumentContentChangeEvent};

/// A document's text. Lines end in `\n`, `\r\n` or `\r`. Clones are cheap.
#[derive(Clone)]
pub(super) struct Text(Rope);

impl Text {
    pub fn new(text: &str) -> Self {
        Text(Rope::from_str(text))
    }

    pub fn rope(&self) -> Rope {
        self.0.clone()
    }

    pub fn contents(&self) -> String {
        String::from(&self.0)
    }

    pub fn apply(&mut self, change: &TextDocumentContentChangeEvent) {
        let Some(range) = change.range else { return *self = Text::new(&change.text) };
        let (start, end) = (self.char_at(range.start), self.char_at(range.end));
        self.0.remove(start.min(end)..start.max(end));
        self.0.insert(start.min(end), &change.text);
    }

    /// A column past the end of its line means that end, and a line past the last means the end of the text.
    fn char_at(&self, position: Position) -> usize {
        let Some(line) = self.0.get_line(position.line as usize) else { return self.0.len_chars() };
        let line_end = line.chars_at(line.len_chars()).reversed().take_while(|c| matches!(c, '\n' | '\r')).count();
        let column = (position.character as usize).min(line.len_utf16_cu() - line_end);
        self.0.line_to_char(position.line as usize) + line.utf16_cu_to_char(column)
    }

    pub fn offset(&self, position: Position) -> u32 {
        self.0.char_to_byte(self.char_at(position)) as u32
    }

    pub fn span(&self, range: Range) -> Span {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        Span { start: start.min(end), end: start.max(end) }
    }

    pub fn position(&self, offset: u32) -> Position {
        let at = self.0.byte_to_char((offset as usize).min(self.0.len_bytes()));
        let line = self.0.char_to_line(at);
        let column = self.0.char_to_utf16_cu(at) - self.0.char_to_utf16_cu(self.0.line_to_char(line));
        Position::new(line as u32, column as u32)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every place that a cursor can be, found by walking the text.
    fn places(text: &str) -> Vec<(usize, Position)> {
        let (mut places, mut position) = (Vec::new(), Position::new(0, 0));
        for (offset, c) in text.char_indices() {
            if c == '\n' && text[..offset].ends_with('\r') {
                continue;
            }
            places.push((offset, position));
            position = match c {
                '\n' | '\r' => Position::new(position.line + 1, 0),
                _ => Position::new(position.line, position.character + c.len_utf16() as u32),
            };
        }
        places.push((text.len(), position));
        places
    }

    #[test]
    fn edits_and_positions_agree_with_a_plain_string() {
        let mut random = fastrand::Rng::with_seed(5);
        let pieces = ["a", "μ", "𝜇", "\n", "\r", "\r\n", "\u{2028}", "\u{c}"];
        let (mut text, mut expected) = (Text::new(""), String::new());
        for _ in 0..500 {
            let places = places(&expected);
            for &(offset, position) in &places {
                assert_eq!((text.position(offset as u32), text.offset(position)), (position, offset as u32));
            }
            let first = random.usize(..places.len());
            let (start, end) = (places[first], places[(first + random.usize(..4)).min(places.len() - 1)]);
            let new: String = (0..random.usize(..4)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            expected.replace_range(start.0..end.0, &new);
            text.apply(&TextDocumentContentChangeEvent {
                range: Some(Range::new(start.1, end.1)),
                range_length: None,
                text: new,
            });
            assert_eq!(text.contents(), expected);
        }
    }

    #[test]
    fn positions_outside_the_text_are_pulled_in() {
        let text = Text::new("ab\r\n𝜇");
        assert_eq!([(0, 9), (1, 1), (1, 9), (7, 0)].map(|(l, c)| text.offset(Position::new(l, c))), [2, 4, 8, 8]);
    }
}
