//! What is wrong with a file of another tool.

use crate::budget::Stop;
use crate::diagnostic::Code;

/// An error or, by its code, a warning. The caller knows the file's name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct InputError {
    pub code: Code,
    /// Counted from 1; `None` when the fault is the whole file's.
    pub line: Option<u64>,
    pub message: String,
    pub hint: Option<String>,
}

impl InputError {
    pub fn new(code: Code, line: Option<u64>, message: impl Into<String>) -> Self {
        InputError { code, line, message: message.into(), hint: None }
    }

    pub fn malformed(line: u64, message: impl Into<String>) -> Self {
        InputError::new(Code::Malformed, Some(line), message)
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }
}

impl From<Stop> for InputError {
    fn from(stop: Stop) -> Self {
        InputError { code: Code::Limit, line: None, message: stop.to_string(), hint: stop.advice() }
    }
}

/// The start of `text`, short enough to quote in a message.
pub(super) fn excerpt(text: &[u8]) -> String {
    const MAX_CHARACTERS: usize = 40;
    let start = String::from_utf8_lossy(&text[..text.len().min(4 * (MAX_CHARACTERS + 1))]);
    let line = start.lines().next().unwrap_or("");
    match line.char_indices().nth(MAX_CHARACTERS) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line.to_owned(),
    }
}

/// The same between backticks.
pub(super) fn quoted(text: &str) -> String {
    format!("`{}`", excerpt(text.as_bytes()))
}
