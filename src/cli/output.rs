//! Exit statuses, and safe writing to the terminal and to files.

use super::destination;
use crate::analysis::{Part, Sources};
use crate::budget::Stop;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::formats::{InputError, Packing};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use std::borrow::Cow;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Success = 0,
    CheckFailed = 1,
    BadInput = 2,
    LimitReached = 3,
}

/// `Err` ends a command early; what went wrong has been printed.
pub(super) type Outcome = Result<Status, Status>;

impl Status {
    pub fn of(code: Code) -> Status {
        match code {
            _ if code.severity() != Severity::Error => Status::Success,
            Code::AssertionFailed | Code::DepthExceeded | Code::WrongSolution => Status::CheckFailed,
            Code::Limit => Status::LimitReached,
            _ => Status::BadInput,
        }
    }

    /// Wrong input outranks a limit, and a limit outranks a failed check.
    pub fn worst(self, other: Status) -> Status {
        let order = [Status::BadInput, Status::LimitReached, Status::CheckFailed];
        order.into_iter().find(|&status| status == self || status == other).unwrap_or(Status::Success)
    }
}

/// Spells out control characters, so that users' text cannot drive the terminal.
pub(super) fn printable(text: &str) -> Cow<'_, str> {
    let unsafe_char = |c: char| c.is_control() && c != '\n' && c != '\t';
    if !text.contains(unsafe_char) {
        return Cow::Borrowed(text);
    }
    let mut safe = String::new();
    for c in text.chars() {
        if unsafe_char(c) { safe.extend(c.escape_unicode()) } else { safe.push(c) }
    }
    Cow::Owned(safe)
}

/// Writes results to standard output. A closed pipe is no error: the reader has seen enough.
pub(super) fn to_stdout(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Status> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(report(Code::Unreadable, &format!("cannot write the output: {error}"), None))
        }
        written => {
            STDOUT_CLOSED.fetch_or(written.is_err(), Relaxed);
            Ok(())
        }
    }
}

static STDOUT_CLOSED: AtomicBool = AtomicBool::new(false);

/// Whether the reader of standard output has gone.
pub(super) fn stdout_is_closed() -> bool {
    STDOUT_CLOSED.load(Relaxed)
}

/// Writes a line to standard error, in colour only on a terminal.
pub(super) fn to_stderr(line: &str) {
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(anstream::stderr().lock(), "{line}");
}

/// Writes a file, compressed if its name says so. `-` is standard output.
pub(super) fn write_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Status> {
    match Packing::of_name(path) {
        Some(packing) => write_plain_file(path, |out| packing.pack(out, write)),
        None => write_plain_file(path, write),
    }
}

/// Writes a file as it is, whatever its name. `-` is standard output.
pub(super) fn write_plain_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Status> {
    if path == Path::new("-") {
        return to_stdout(write);
    }
    destination::write(path, write).or_else(|error| {
        let hint = match error.kind() {
            io::ErrorKind::BrokenPipe => return Ok(()),
            io::ErrorKind::PermissionDenied => "allow writing to the file, or to its folder if it is new",
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => "make room, or write somewhere else",
            _ => "check that the folder exists and that you may write there",
        };
        Err(report(Code::Unreadable, &format!("cannot write `{}`: {error}", path.display()), Some(hint)))
    })
}

fn title(code: Code, message: &str) -> Group<'static> {
    let level = match code.severity() {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Info => Level::INFO,
    };
    Group::with_title(level.primary_title(printable(message).into_owned()).id(code.name()))
}

fn emit<'a>(group: Group<'a>, hint: Option<&'a str>) {
    let group = group.elements(hint.map(|hint| Level::HELP.message(printable(hint))));
    to_stderr(&Renderer::styled().render(&[group]));
}

/// Reports something that has no place in a file.
pub(super) fn report(code: Code, message: &str, hint: Option<&str>) -> Status {
    emit(title(code, message), hint);
    Status::of(code)
}

pub(super) fn report_stop(stop: Stop) -> Status {
    report(Code::Limit, &stop.to_string(), stop.advice().as_deref())
}

/// Reports an error or a warning about the file at `path`.
pub(super) fn report_input(path: &Path, error: &InputError) -> Status {
    let mut origin = Origin::path(display_path(path));
    if let Some(line) = error.line {
        origin = origin.line(line as usize);
    }
    emit(title(error.code, &error.message).element(origin), error.hint.as_deref());
    Status::of(error.code)
}

pub(super) fn display_path(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".into() } else { printable(&path.to_string_lossy()).into_owned() }
}

/// Reports a diagnostic with the lines that it points at. `path` is that of the main file.
pub(super) fn report_diagnostic(path: &Path, sources: &Sources, diagnostic: &Diagnostic) -> Status {
    let primary = (AnnotationKind::Primary, diagnostic.span, diagnostic.label.as_deref());
    let related =
        diagnostic.related.iter().map(|related| (AnnotationKind::Context, related.span, Some(&*related.message)));
    let mut files: Vec<(&Part, Vec<_>)> = Vec::new();
    for (kind, span, label) in [primary].into_iter().chain(related) {
        let (part, span) = sources.locate(span);
        let annotation = kind.span(span.range()).label(label);
        match files.iter_mut().find(|(known, _)| std::ptr::eq(*known, part)) {
            Some((_, annotations)) => annotations.push(annotation),
            None => files.push((part, vec![annotation])),
        }
    }
    let snippets = files.into_iter().map(|(part, annotations)| {
        let name = display_path(part.origin.name().as_deref().unwrap_or(path));
        Snippet::source(renderable(&sources.text[part.span.range()])).path(name).annotations(annotations)
    });
    let notes = diagnostic.notes.iter().map(|note| Level::NOTE.message(printable(note)));
    emit(title(diagnostic.code, &diagnostic.message).elements(snippets).elements(notes), diagnostic.hint.as_deref());
    to_stderr("");
    Status::of(diagnostic.code)
}

fn renderable(source: &str) -> Cow<'_, str> {
    // The renderer knows only two of the three line ends.
    let lone_return = memchr::memchr_iter(b'\r', source.as_bytes()).any(|at| !source[at..].starts_with("\r\n"));
    let source =
        if lone_return { Cow::Owned(source.replace("\r\n", " \n").replace('\r', "\n")) } else { source.into() };
    // It also lets the C1 controls through. Their stand-in has the same length.
    let is_c1 = |c: char| ('\u{80}'..='\u{9f}').contains(&c);
    if source.contains(is_c1) { Cow::Owned(source.replace(is_c1, "¿")) } else { source }
}
