//! Diagnostics as workflow commands, which GitHub Actions shows beside the source.

use super::Report;
use crate::analysis::Lines;
use crate::cli::output::{Status, display_path, printable, to_stdout};
use crate::diagnostic::{Code, Severity};
use std::io::{self, Write};

pub(super) fn annotate(report: &Report) -> Result<(), Status> {
    let file = escape(&display_path(&report.path)).replace(':', "%3A").replace(',', "%2C");
    let command = |out: &mut dyn Write, code: Code, place: String, lines: Vec<String>| -> io::Result<()> {
        let level = if code.severity() == Severity::Error { "error" } else { "warning" };
        writeln!(out, "::{level} file={file}{place},title={}::{}", code.name(), escape(&printable(&lines.join("\n"))))
    };
    let help = |hint: &Option<String>| hint.as_ref().map(|hint| format!("help: {hint}"));
    to_stdout(|out| {
        for remark in &report.remarks {
            let place = remark.line.map_or(String::new(), |line| format!(",line={line}"));
            command(out, remark.code, place, [remark.message.clone()].into_iter().chain(help(&remark.hint)).collect())?;
        }
        let Some(snapshot) = &report.snapshot else { return Ok(()) };
        let lines = Lines::new(snapshot.text());
        for diagnostic in snapshot.diagnostics().iter().filter(|diagnostic| diagnostic.code != Code::Show) {
            let (start, end) = (lines.position(diagnostic.span.start), lines.position(diagnostic.span.end));
            // Columns are only understood within one line.
            let columns = if start.line == end.line {
                format!(",col={},endColumn={}", start.column, end.column)
            } else {
                String::new()
            };
            let notes = diagnostic.notes.iter().map(|note| format!("note: {note}"));
            let text = [diagnostic.message.clone()].into_iter().chain(notes).chain(help(&diagnostic.hint)).collect();
            command(out, diagnostic.code, format!(",line={},endLine={}{columns}", start.line, end.line), text)?;
        }
        Ok(())
    })
}

fn escape(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}
