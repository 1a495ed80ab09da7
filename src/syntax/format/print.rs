//! Lays tokens and comments out in lines, by a plan.
//!
//! A line's layout depends only on the lines above it and on the breaks that stay, so a second run changes nothing.

use super::plan::{Break, Gap, Plan, Region, Shape};
use crate::diagnostic::Span;
use crate::syntax::Lexed;
use crate::syntax::token::Token;
use unicode_width::UnicodeWidthStr;

const INDENT: usize = 2;
/// Deeper nesting is not indented further, or the output would grow quadratically.
const MAX_INDENT: usize = 40;
/// The comment after a longer line does not push its neighbours' comments out.
const MAX_COMMENT_COLUMN: usize = 72;

pub(super) fn print(text: &str, lexed: &Lexed, Plan { gaps, regions }: Plan, columns: usize) -> String {
    let mut printer = Printer {
        text,
        columns,
        tokens: &lexed.tokens,
        comments: &lexed.comments,
        gaps,
        lines: Vec::new(),
        open: Vec::new(),
        indent: 0,
        written: 0,
    };
    printer.settle_breaks();
    let mut regions = regions.into_iter().peekable();
    for at in 0..lexed.tokens.len() {
        let starts_line = printer.token(at);
        while let Some(region) = regions.next_if(|region| region.first == at) {
            let stays_flush = region.shape == Shape::Flush && starts_line;
            printer.open.push(OpenRegion { region, indent: printer.indent, stays_flush });
        }
    }
    printer.comments_before(text.len() as u32, 0, true);
    let line_end = match text.find(['\n', '\r']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    };
    join_lines(&printer.lines, line_end)
}

#[derive(Default)]
struct Line<'a> {
    code: String,
    /// A `//` comment after the code.
    remark: Option<&'a str>,
}

struct OpenRegion {
    region: Region,
    /// Of the line on which it starts.
    indent: usize,
    stays_flush: bool,
}

struct Printer<'a> {
    text: &'a str,
    /// Where lines wrap.
    columns: usize,
    tokens: &'a [Token],
    /// Those not yet written.
    comments: &'a [Span],
    gaps: Vec<Gap>,
    lines: Vec<Line<'a>>,
    open: Vec<OpenRegion>,
    /// Of the current line.
    indent: usize,
    /// The end of what has been written, in the source.
    written: u32,
}

impl Printer<'_> {
    /// Leaves `Always` exactly where a line starts, but for wrapping.
    fn settle_breaks(&mut self) {
        let mut comments = self.comments.iter().peekable();
        for (token, gap) in self.tokens.iter().zip(&mut self.gaps) {
            let after_comment = std::iter::from_fn(|| comments.next_if(|c| c.start < token.span.start)).count() > 0;
            if token.starts_line && (gap.line_break == Break::Kept || after_comment) {
                gap.line_break = Break::Always;
            }
        }
    }

    fn line_breaks_before(&self, offset: u32) -> usize {
        let space = &self.text[self.written as usize..offset as usize];
        space.matches(['\n', '\r']).count() - space.matches("\r\n").count()
    }

    fn new_line(&mut self, indent: usize, after_blank: bool) {
        if after_blank && !self.lines.is_empty() {
            self.lines.push(Line::default());
        }
        self.lines.push(Line { code: " ".repeat(indent), remark: None });
    }

    fn write(&mut self, spaces: usize, span: Span) {
        if let Some(line) = self.lines.last_mut() {
            line.code.extend(std::iter::repeat_n(' ', spaces));
            line.code.push_str(&self.text[span.range()]);
        }
        self.written = span.end;
    }

    /// Returns whether any of the comments started a line.
    fn comments_before(&mut self, offset: u32, indent: usize, mut blank_allowed: bool) -> bool {
        let mut on_own_line = false;
        while let Some((&comment, rest)) = self.comments.split_first().filter(|(first, _)| first.start < offset) {
            self.comments = rest;
            let (breaks, source) = (self.line_breaks_before(comment.start), &self.text[comment.range()]);
            if breaks > 0 || self.lines.is_empty() {
                self.new_line(indent, breaks > 1 && blank_allowed);
                self.write(0, comment);
                (on_own_line, blank_allowed) = (true, true);
            } else if let Some(line) = self.lines.last_mut().filter(|_| source.starts_with("//")) {
                line.remark = Some(source);
                self.written = comment.end;
            } else {
                self.write(1, comment);
            }
        }
        on_own_line
    }

    /// Writes a token and the comments before it. Returns whether it starts a line.
    fn token(&mut self, at: usize) -> bool {
        let Token { span, kind, .. } = self.tokens[at];
        while self.open.last().is_some_and(|open| open.region.last < at) {
            self.open.pop();
        }
        let (outer, inner) = self.open.last().map_or((0, 0), |open| {
            (open.indent, if open.stays_flush { open.indent } else { (open.indent + INDENT).min(MAX_INDENT) })
        });
        let closer = at.checked_sub(1).and_then(|before| self.tokens[before].partner);
        let has_comment = self.comments.first().is_some_and(|comment| comment.start < span.start);
        let after_own_line = self.comments_before(span.start, inner, closer.is_none());
        if self.gaps[at].line_break != Break::Always {
            let spaces = if has_comment { 1 } else { self.gaps[at].spaces.into() };
            self.write(spaces, span);
            return false;
        }

        if let Some(closer) = closer {
            self.gaps[closer as usize].line_break = Break::Always;
        }
        self.indent = if kind.is_closer() { outer } else { inner };
        let breaks = self.line_breaks_before(span.start);
        if after_own_line && breaks == 0 {
            self.write(1, span);
        } else {
            self.new_line(self.indent, breaks > 1 && !kind.is_closer() && (closer.is_none() || after_own_line));
            self.write(0, span);
        }
        while let Some(wrap) = self.place_to_wrap(at) {
            self.gaps[wrap].line_break = Break::Always;
        }
        true
    }

    fn width(&self, at: usize) -> usize {
        self.text[self.tokens[at].span.range()].width()
    }

    /// The tokens after `start` on its line, each with the column at which it ends.
    fn rest_of_line(&self, start: usize, indent: usize) -> impl Iterator<Item = (usize, usize)> {
        let tokens = (start + 1..self.tokens.len()).take_while(|&at| self.gaps[at].line_break != Break::Always);
        tokens.scan(indent + self.width(start), |column, at| {
            *column += usize::from(self.gaps[at].spaces) + self.width(at);
            Some((at, *column))
        })
    }

    /// If the line is too long: the last of its outermost places that still fit, or else the first place at all.
    fn place_to_wrap(&self, start: usize) -> Option<usize> {
        let overflow =
            |start, indent| self.rest_of_line(start, indent).find(|&(_, end)| end > self.columns).map(|(at, _)| at);
        let too_far = overflow(start, self.indent)?;
        let places = || {
            self.rest_of_line(start, self.indent).filter_map(|(at, _)| {
                let wrap = self.gaps[at].wrap?;
                (!wrap.if_enough || overflow(at, self.indent + INDENT).is_none()).then_some((at, wrap.rank))
            })
        };
        let best =
            places().take_while(|&(at, _)| at <= too_far).min_by_key(|&(at, rank)| (rank, std::cmp::Reverse(at)));
        best.or_else(|| places().next()).map(|(at, _)| at)
    }
}

/// Remarks on neighbouring lines start in one column.
fn join_lines(lines: &[Line], line_end: &str) -> String {
    let mut text = String::new();
    for run in lines.chunk_by(|a, b| a.remark.is_some() && b.remark.is_some()) {
        let widths = run.iter().filter(|line| line.remark.is_some()).map(|line| line.code.width());
        let column = widths.filter(|&width| width <= MAX_COMMENT_COLUMN).max().unwrap_or(0);
        for line in run {
            text.push_str(&line.code);
            if let Some(remark) = line.remark {
                text.extend(std::iter::repeat_n(' ', 1 + column.saturating_sub(line.code.width())));
                text.push_str(remark);
            }
            text.push_str(line_end);
        }
    }
    text
}
