//! The lines of the source, and its errors, as the page shows them.

use super::data::Problem;
use super::limits::cut_to;
use crate::analysis::{Lines, Snapshot};
use crate::diagnostic::Span;
use std::collections::BTreeSet;

/// Past these, only the lines that something on the page points at are kept.
const FIRST_LINES: u32 = 1000;
const MAX_LINES: usize = 4000;
const MAX_LINE_CHARS: usize = 200;
const MAX_PROBLEMS: usize = 50;
const MAX_MESSAGE_CHARS: usize = 600;

pub(super) fn excerpt(lines: &Lines, pointed_at: impl Iterator<Item = u32>) -> Vec<(u32, String)> {
    let wanted: BTreeSet<u32> = (1..=FIRST_LINES).chain(pointed_at.filter(|&line| line > 0)).collect();
    let line = |number: u32| Some((number, cut_to(lines.get(number)?.trim_end(), MAX_LINE_CHARS)));
    wanted.into_iter().map_while(line).take(MAX_LINES).collect()
}

/// What lies in an imported file is shown at its `import`. What nfe has written for another tool's file has no line.
pub(super) fn line_of(snapshot: &Snapshot, lines: &Lines, offset: u32) -> u32 {
    let (sources, span) = (snapshot.sources(), Span { start: offset, end: offset });
    match snapshot.foreign() {
        Some(_) => 0,
        None => lines.number(if sources.is_in_main(span) { offset } else { sources.locate(span).0.via.start }),
    }
}

pub(super) fn lines_of(snapshot: &Snapshot, lines: &Lines, span: Span) -> [u32; 2] {
    [span.start, span.end].map(|offset| line_of(snapshot, lines, offset))
}

/// In another tool's file, the line of an offset among the sources.
pub(super) fn line_in_file(snapshot: &Snapshot, offset: u32) -> u32 {
    let own = snapshot.foreign().map(|foreign| foreign.own).filter(|own| own.touches(offset));
    own.map_or(0, |own| Lines::new(snapshot.source(own)).number(offset - own.start))
}

pub(super) fn problems(snapshot: &Snapshot) -> Vec<Problem> {
    let lines = Lines::new(snapshot.text());
    let problems = snapshot.errors().take(MAX_PROBLEMS).map(|error| Problem {
        line: match snapshot.foreign() {
            Some(_) => line_in_file(snapshot, error.span.start),
            None => lines.number(snapshot.sources().anchor(error).start),
        },
        message: cut_to(&error.message, MAX_MESSAGE_CHARS),
        hint: error.hint.as_deref().map(|hint| cut_to(hint, MAX_MESSAGE_CHARS)),
    });
    problems.collect()
}
