//! A file's results and diagnostics, for people.

use super::Report;
use crate::analysis::{Snapshot, render};
use crate::cli::output::{Status, display_path, printable, report_diagnostic, report_input, to_stderr, to_stdout};
use crate::diagnostic::Code;
use crate::ir::{ItemId, ItemKind, Type};
use crate::value::Answer;
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

/// About how many characters of a set are printed.
const SET_ROOM: usize = 200;
const TABLE_ROWS: usize = 40;
/// Diagnostics printed for one file; rendering each takes a pass over the source.
const MAX_DIAGNOSTICS: usize = 200;

pub(super) fn print(
    report: &Report,
    with_name: bool,
    diagnose: fn(&Report) -> Result<(), Status>,
) -> Result<(), Status> {
    if let Some(snapshot) = &report.snapshot {
        to_stdout(|out| {
            if with_name {
                writeln!(out, "== {}", display_path(&report.path))?;
            }
            results(snapshot, out)
        })?;
    }
    diagnose(report)
}

pub(super) fn print_diagnostics(report: &Report) -> Result<(), Status> {
    report.remarks.iter().for_each(|remark| _ = report_input(&report.path, remark));
    let Some(snapshot) = &report.snapshot else { return Ok(()) };
    let mut diagnostics: Vec<_> =
        snapshot.diagnostics().iter().filter(|diagnostic| diagnostic.code != Code::Show).collect();
    let left_out = diagnostics.len().saturating_sub(MAX_DIAGNOSTICS);
    if left_out > 0 {
        diagnostics.sort_by_key(|diagnostic| diagnostic.severity());
    }
    diagnostics
        .iter()
        .take(MAX_DIAGNOSTICS)
        .for_each(|diagnostic| _ = report_diagnostic(&report.path, snapshot.sources(), diagnostic));
    if left_out > 0 {
        to_stderr(&format!("and {}; `--format json` has them all", render::counted(left_out, "more diagnostic")));
    }
    Ok(())
}

fn results(snapshot: &Snapshot, out: &mut dyn Write) -> io::Result<()> {
    let (mut held, mut failed, mut skipped) = (0, 0, 0);
    for item in snapshot.own_items() {
        match (&snapshot.program()[item].kind, &snapshot.values(item)[..]) {
            (ItemKind::System(_), values) if snapshot.is_sound(item) => system(snapshot, item, values, out)?,
            (ItemKind::Show(_), [(value, ty)]) => {
                binding(
                    &format!(
                        "show {}",
                        printable(&render::excerpt(snapshot.source(snapshot.expression_span(item)), 60))
                    ),
                    value,
                    ty,
                    out,
                )?;
            }
            (ItemKind::Assert(_), [(value, _)]) if value.is_true() => held += 1,
            (ItemKind::Assert(_), [_]) => failed += 1,
            (ItemKind::Assert(_), _) => skipped += 1,
            _ => {}
        }
    }
    let parts =
        [(held, "passed"), (failed, "failed"), (skipped, "not run")].into_iter().filter(|(count, _)| *count > 0);
    let parts: Vec<_> = parts.map(|(count, what)| format!("{count} {what}")).collect();
    if parts.is_empty() { Ok(()) } else { writeln!(out, "assertions: {}", parts.join(", ")) }
}

fn system(snapshot: &Snapshot, item: ItemId, values: &[(&Answer, &Type)], out: &mut dyn Write) -> io::Result<()> {
    let (program, system) = (snapshot.program(), snapshot.program().system(item));
    let name = program[item].name.as_ref().map_or(String::new(), |name| format!(" {name}"));
    let chain = if system.depth.value > 1 { format!(" ({})", snapshot.depth_chain(item)) } else { String::new() };
    writeln!(out, "system{name}: depth {}{chain}", system.depth.value)?;
    for (equation, (value, ty)) in system.equations.iter().zip(values) {
        binding(&format!("  {} {}", render::keyword(equation.sign), program[equation.variable].name), value, ty, out)?;
    }
    Ok(())
}

fn binding(subject: &str, value: &Answer, ty: &Type, out: &mut dyn Write) -> io::Result<()> {
    let Some((rows, is_cut)) = render::table(value, ty, TABLE_ROWS) else {
        return writeln!(out, "{subject} = {}", render::abridged(value, ty, SET_ROOM));
    };
    writeln!(out, "{subject} =")?;
    let width = rows.iter().map(|[key, _]| key.width()).max().unwrap_or(0);
    for [key, value] in &rows {
        writeln!(out, "    {key}{} -> {value}", " ".repeat(width - key.width()))?;
    }
    let manner = if matches!(value, Answer::OnDemand(_)) { ", solved as they are needed" } else { "" };
    if is_cut { writeln!(out, "    … ({}{manner})", render::keys(ty)) } else { Ok(()) }
}
