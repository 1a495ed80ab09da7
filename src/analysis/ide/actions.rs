//! Quick fixes and rewrites.

use super::edit::Edit;
use super::expand;
use super::respell::respell;
use crate::analysis::{Snapshot, render};
use crate::diagnostic::{Diagnostic, Span};
use crate::ir::{ItemId, ItemKind, Type};
use crate::syntax::ast::{DeclarationKind, Expr, ExprKind, InfixOp, PrefixOp};

/// A longer value makes no assertion that anyone would read.
const LONGEST_LITERAL: usize = 20_000;

pub(crate) struct Action<'a> {
    pub title: String,
    pub kind: ActionKind<'a>,
    pub edits: Vec<Edit>,
}

pub(crate) enum ActionKind<'a> {
    Fix(&'a Diagnostic),
    Rewrite,
    WholeFile,
}

/// What can be done at a cursor or a selection and, with `whole_file`, to the file.
pub(crate) fn actions(snapshot: &Snapshot, range: Span, whole_file: bool) -> Vec<Action<'_>> {
    let meets = |span: Span| span.start <= range.end && range.start <= span.end;
    let fixes = snapshot
        .diagnostics()
        .iter()
        .filter(|diagnostic| meets(diagnostic.span) && snapshot.sources().is_in_main(diagnostic.span))
        .filter_map(|diagnostic| {
            let fix = diagnostic.fix.clone()?;
            Some(Action {
                title: fix.title,
                kind: ActionKind::Fix(diagnostic),
                edits: vec![Edit { span: fix.span, text: fix.replacement }],
            })
        });
    let mut actions: Vec<_> = fixes.collect();

    let program = snapshot.program();
    if let Some(item) = snapshot.own_items().find(|&item| meets(program[item].span) && snapshot.is_sound(item)) {
        match &program[item].kind {
            ItemKind::Show(_) => actions.extend(assert_shown(snapshot, item)),
            ItemKind::Model(_) => actions.extend(expansions(snapshot, item)),
            _ => {}
        }
    }

    let is_selection = range.start < range.end;
    if is_selection || whole_file {
        let (ascii, symbolic) =
            respell(snapshot, if is_selection { range } else { Span::new(0, snapshot.text().len()) });
        for (edits, spelling) in
            [(symbolic, "mathematical"), (ascii, "ASCII")].into_iter().filter(|(edits, _)| !edits.is_empty())
        {
            let (what, kind) =
                if is_selection { ("selection", ActionKind::Rewrite) } else { ("file", ActionKind::WholeFile) };
            actions.push(Action { title: format!("Convert the {what} to {spelling} spelling"), kind, edits });
        }
    }
    actions
}

/// Whether an operator written after the expression would become part of it, or bind tighter than it does.
fn reaches_right(expr: &Expr) -> bool {
    use InfixOp::*;
    match &expr.kind {
        ExprKind::Fixpoint { .. } | ExprKind::Binder { .. } | ExprKind::If { .. } | ExprKind::Let { .. } => true,
        ExprKind::Prefix { op, operand, .. } => *op == PrefixOp::Not || reaches_right(operand),
        ExprKind::Modal { operand, .. } => reaches_right(operand),
        ExprKind::Chain { rest, .. } => rest.last().is_none_or(|last| {
            !matches!(last.op, Join | Meet | Add | Sub | Mul | Div | Rem) || reaches_right(&last.operand)
        }),
        _ => false,
    }
}

fn assert_shown(snapshot: &Snapshot, item: ItemId) -> Option<Action<'static>> {
    let declaration = snapshot.declaration(item);
    let DeclarationKind::Show(shown) = &declaration.kind else { return None };
    let &(answer, ty) = snapshot.values(item).first()?;
    if ty.is_family() || render::abridged(answer, ty, 2 * LONGEST_LITERAL).len() > LONGEST_LITERAL {
        return None;
    }
    let (open, close) = if reaches_right(shown) { ("(", ")") } else { ("", "") };
    let (before, after) = match ty {
        Type::Bool if answer.is_true() => (String::new(), String::new()),
        Type::Bool => (format!("not {open}"), close.to_owned()),
        _ => (open.to_owned(), format!("{close} == {}", render::whole(answer, ty))),
    };
    let between = &snapshot.source(Span { end: shown.span.start, ..declaration.span })["show".len()..];
    let text = format!(
        "assert{}{before}{}{after}",
        if between.is_empty() { " " } else { between },
        snapshot.source(shown.span)
    );
    Some(Action {
        title: "Turn into an assertion of its value".into(),
        kind: ActionKind::Rewrite,
        edits: vec![Edit { span: declaration.span, text }],
    })
}

fn expansions(snapshot: &Snapshot, item: ItemId) -> impl Iterator<Item = Action<'_>> {
    expand::goals(snapshot, item).into_iter().map(move |goal| {
        let name = snapshot.program()[item].name.as_deref().unwrap_or_default();
        let title = format!("Expand into equations: {}({name}, even)", goal.function());
        Action { title, kind: ActionKind::Rewrite, edits: vec![expand::edit(snapshot, item, goal)] }
    })
}
