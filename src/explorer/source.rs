//! The lines of the source, and its errors, as the page shows them.

use super::data::Problem;
use super::limits::cut_to;
use crate::analysis::Snapshot;
use crate::diagnostic::Severity;
use std::collections::BTreeSet;

/// Past these, only the lines that something on the page points at are kept.
const FIRST_LINES: u32 = 1000;
const MAX_LINES: usize = 4000;
const MAX_LINE_CHARS: usize = 200;
const MAX_PROBLEMS: usize = 50;
const MAX_MESSAGE_CHARS: usize = 600;

pub(super) struct Lines<'a> {
    text: &'a str,
    starts: Vec<u32>,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        let ends = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).filter(|&at| !text[at..].starts_with("\r\n"));
        Lines { text, starts: [0].into_iter().chain(ends.map(|at| at as u32 + 1)).collect() }
    }

    pub fn number(&self, offset: u32) -> u32 {
        self.starts.partition_point(|&start| start <= offset) as u32
    }

    pub fn excerpt(&self, pointed_at: impl Iterator<Item = u32>) -> Vec<(u32, String)> {
        let wanted: BTreeSet<u32> = (1..=FIRST_LINES).chain(pointed_at).collect();
        let line = |number: u32| {
            let start = *self.starts.get(number as usize - 1)? as usize;
            let end = self.starts.get(number as usize).map_or(self.text.len(), |&end| end as usize);
            Some((number, cut_to(self.text[start..end].trim_end(), MAX_LINE_CHARS)))
        };
        wanted.into_iter().map_while(line).take(MAX_LINES).collect()
    }
}

pub(super) fn problems(snapshot: &Snapshot, lines: &Lines) -> Vec<Problem> {
    let errors = snapshot.diagnostics().iter().filter(|diagnostic| diagnostic.severity() == Severity::Error);
    let problems = errors.take(MAX_PROBLEMS).map(|error| Problem {
        line: lines.number(error.span.start),
        message: cut_to(&error.message, MAX_MESSAGE_CHARS),
        hint: error.hint.as_deref().map(|hint| cut_to(hint, MAX_MESSAGE_CHARS)),
    });
    problems.collect()
}
