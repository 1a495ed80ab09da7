//! The values of a file's equations, constants and claims.

use super::data::{Outcome, Text};
use super::limits::{CHANGES_SHOWN, cut_to};
use super::source::{line_in_file, line_of};
use crate::analysis::{Baseline, Lines, Snapshot, render};
use crate::ir::{ItemId, ItemKind, Type};
use crate::value::Answer;

const MAX_RESULTS: usize = 1000;
/// About how many characters a value gets until it is opened.
pub(super) const IN_PLACE: usize = 140;
const TITLE_CHARS: usize = 200;

/// Each as an item and a position in it, ascending. Of another tool's file, only what that file asks.
pub(super) fn all(snapshot: &Snapshot) -> Vec<(ItemId, usize)> {
    let count = |item: ItemId| match &snapshot.program()[item].kind {
        ItemKind::Show(_) => 1,
        _ if snapshot.foreign().is_some() => 0,
        ItemKind::System(system) => system.equations.len(),
        ItemKind::Constant(body) => usize::from(!snapshot.is_literal(*body) && !snapshot.program()[item].is_imported),
        ItemKind::Assert(_) => 1,
        _ => 0,
    };
    snapshot
        .used_items()
        .flat_map(|item| (0..count(item)).map(move |position| (item, position)))
        .take(MAX_RESULTS)
        .collect()
}

pub(super) fn describe(
    snapshot: &Snapshot,
    (item, position): (ItemId, usize),
    lines: &Lines,
    baseline: &Baseline,
) -> Outcome {
    let ((name, span), value) = (snapshot.value_names(item)[position], snapshot.values(item).get(position).copied());
    let is_assertion = matches!(snapshot.program()[item].kind, ItemKind::Assert(_));
    let (title, line) = match snapshot.foreign().and_then(|foreign| Some((foreign, foreign.asked(item)?))) {
        Some((foreign, asked)) => (&*asked.text, line_in_file(snapshot, foreign.own.start + asked.offset)),
        None => (name, line_of(snapshot, lines, span.start)),
    };
    let change = value.and_then(|(answer, ty)| baseline.change(name, answer, ty));
    Outcome {
        title: render::excerpt(title, TITLE_CHARS),
        line,
        is_assertion,
        value: value.map(|(answer, ty)| text(answer, ty, IN_PLACE)),
        change: change.map(|change| change.summary(CHANGES_SHOWN)),
    }
}

/// In about `room` characters.
pub(super) fn text(answer: &Answer, ty: &Type, room: usize) -> Text {
    let (whole, is_cut) = render::within(answer, ty, room);
    let text = cut_to(&whole, 2 * room);
    Text { is_cut: is_cut || text != whole, text }
}
