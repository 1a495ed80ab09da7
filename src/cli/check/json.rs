//! The report of `--format json`. `docs/commands.md` describes it, and its fields are a promise.

use super::Report;
use crate::analysis::{Lines, Snapshot, render};
use crate::budget::Budget;
use crate::cli::json::{Encoded, integer, trace};
use crate::cli::output::{Status, to_stdout};
use crate::cli::stats;
use crate::diagnostic::{Code, Diagnostic, Severity, Span};
use crate::formats::InputError;
use crate::ir::{Census, ItemId, ItemKind, Type};
use crate::value::Answer;
use serde::Serialize;
use serde_json::{Value as Json, json};

/// A set that was never listed is written whole only up to this size; a larger one gives a sample.
const MAX_UNLISTED: u64 = 1 << 20;
/// A set is always written whole if its domain has at most this many elements, whichever route it took.
const MAX_SMALL_DOMAIN: u64 = 1 << 24;
const SAMPLE: usize = 100;

#[derive(Serialize)]
struct Document<'r> {
    version: u32,
    status: u8,
    files: Vec<File<'r>>,
}

#[derive(Default, Serialize)]
struct File<'r> {
    path: String,
    status: u8,
    diagnostics: Vec<Json>,
    systems: Vec<System<'r>>,
    shows: Vec<Valued<'r>>,
    assertions: Vec<Json>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<Vec<Json>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    checking_seconds: Option<f64>,
}

#[derive(Serialize)]
struct System<'r> {
    name: Option<&'r str>,
    range: Json,
    depth: u32,
    chain: Vec<Json>,
    variables: Vec<Valued<'r>>,
}

/// Some fields, followed by a value that is written as it is produced.
#[derive(Serialize)]
struct Valued<'r> {
    #[serde(flatten)]
    about: Json,
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<Json>,
    value: Option<Encoded<'r>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sample: Option<Encoded<'r>>,
}

impl<'r> Valued<'r> {
    fn new(about: Json, result: Option<(&Answer, &'r Type)>) -> Self {
        let count = result.filter(|(_, ty)| ty.element().is_some()).map(|(set, _)| set.count());
        let is_small =
            |ty: &Type| ty.element().and_then(Type::exact_size).is_some_and(|size| size <= MAX_SMALL_DOMAIN.into());
        let too_large = result.is_some_and(|(answer, ty)| !is_small(ty) && !answer.is_printable(ty, MAX_UNLISTED));
        let prepared = |answer: &Answer, ty| {
            if too_large { answer.clone() } else { answer.for_printing(ty, &Budget::unlimited()) }
        };
        let encoded = |limit| result.map(|(answer, ty)| Encoded { answer: prepared(answer, ty), ty, limit });
        let (value, sample) = if too_large { (None, encoded(SAMPLE)) } else { (encoded(usize::MAX), None) };
        Valued { about, count: count.map(|count| integer(&count.into())), value, sample }
    }
}

pub(super) fn print(reports: &[Report], status: Status, with_stats: bool) -> Result<(), Status> {
    let document = Document {
        version: 1,
        status: status as u8,
        files: reports.iter().map(|report| file(report, with_stats)).collect(),
    };
    to_stdout(|out| {
        serde_json::to_writer(&mut *out, &document)?;
        writeln!(out)
    })
}

fn file(report: &Report, with_stats: bool) -> File<'_> {
    let (path, status) = (report.path.to_string_lossy().into_owned(), report.status() as u8);
    let mut file = File { path, status, diagnostics: report.remarks.iter().map(remark).collect(), ..File::default() };
    let Some(snapshot) = &report.snapshot else { return file };
    let (program, lines) = (snapshot.program(), Places { snapshot, own: Lines::new(snapshot.text()) });
    file.diagnostics.extend(
        snapshot
            .diagnostics()
            .iter()
            .filter(|d| d.code != Code::Show)
            .map(|d| diagnostic(d, &|span| range(span, &lines))),
    );
    for item in snapshot.own_items() {
        let (span, value) = (snapshot.expression_span(item), || snapshot.values(item).pop());
        let about = || json!({ "expression": snapshot.source(span), "range": range(span, &lines) });
        match &program[item].kind {
            ItemKind::System(_) if snapshot.is_sound(item) => file.systems.push(system(snapshot, item, &lines)),
            ItemKind::Show(shown) if snapshot.is_sound(item) => {
                file.shows.push(Valued::new(with(about(), "type", program[*shown].ty.to_string()), value()));
            }
            ItemKind::Assert(_) => {
                let assertion = with(about(), "holds", value().map(|(holds, _)| holds.is_true()));
                file.assertions.push(with(assertion, "trace", snapshot.run(item).map(|run| trace(&run.trace))))
            }
            _ => {}
        }
    }
    let work = stats::worked_items(snapshot).into_iter().map(|(item, work)| {
        let mut entry = json!({
            "name": program[item].name,
            "range": range(program[item].span, &lines),
            "backends": work.backends(),
        "reasons": work.reasons(),
            "calls": work.stats.calls,
            "attractors": work.stats.attractors,
            "evaluations": work.stats.evaluations,
            "symbolic_operations": work.stats.symbolic_operations,
            "peak_sets": work.stats.peak_sets,
            "seconds": work.time.as_secs_f64(), });
        if let Some(Census { states, edges, .. }) = stats::census(snapshot, item) {
            [entry["states"], entry["edges"]] = [states, edges].map(|count| integer(&count.clone().into()));
        }
        entry
    });
    let checking_seconds = with_stats.then(|| snapshot.checking_time().as_secs_f64());
    File { stats: with_stats.then(|| work.collect()), checking_seconds, ..file }
}

fn with(mut object: Json, field: &str, value: impl Into<Json>) -> Json {
    object[field] = value.into();
    object
}

fn system<'r>(snapshot: &'r Snapshot, item: ItemId, lines: &Places) -> System<'r> {
    let (program, values) = (snapshot.program(), snapshot.values(item));
    let system = program.system(item);
    let fixpoint =
        |sign, variable: crate::ir::LocalId| json!({ "name": program[variable].name, "sign": render::keyword(sign) });
    let variables = system.equations.iter().enumerate().map(|(position, equation)| {
        let about = with(fixpoint(equation.sign, equation.variable), "type", program[equation.variable].ty.to_string());
        Valued::new(about, values.get(position).copied())
    });
    System {
        name: program[item].name.as_deref(),
        range: range(program[item].span, lines),
        depth: system.depth.value,
        chain: system.depth.chain.iter().map(|&(sign, variable)| fixpoint(sign, variable)).collect(),
        variables: variables.collect(),
    }
}

struct Places<'s> {
    snapshot: &'s Snapshot,
    /// Of the main file.
    own: Lines<'s>,
}

/// A range in another file than the main one has that file's `path`.
fn range(span: Span, Places { snapshot, own }: &Places) -> Json {
    let (part, span) = snapshot.sources().locate(span);
    let within = |lines: &Lines| json!({ "start": lines.position(span.start), "end": lines.position(span.end) });
    match part.origin.name() {
        Some(path) => with(within(&Lines::new(snapshot.source(part.span))), "path", path.to_string_lossy()),
        None => within(own),
    }
}

fn diagnostic(diagnostic: &Diagnostic, range: &dyn Fn(Span) -> Json) -> Json {
    let related =
        diagnostic.related.iter().map(|related| json!({ "message": related.message, "range": range(related.span) }));
    json!({
        "code": diagnostic.code.name(),
        "severity": if diagnostic.severity() == Severity::Error { "error" } else { "warning" },
        "message": diagnostic.message,
        "range": range(diagnostic.span),
        "related": related.collect::<Vec<_>>(),
        "notes": diagnostic.notes,
        "hint": diagnostic.hint,
    })
}

/// A remark on a file as a whole stands at the start of its line, or of the file.
fn remark(remark: &InputError) -> Json {
    let plain =
        Diagnostic { hint: remark.hint.clone(), ..Diagnostic::new(remark.code, Span::default(), &remark.message) };
    let place = json!({ "line": remark.line.unwrap_or(1), "column": 1 });
    diagnostic(&plain, &|_| json!({ "start": place, "end": place }))
}
