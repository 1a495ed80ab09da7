//! The runs that break assertions, state by state.

use super::data::{Moment, Trace};
use super::limits::cut_to;
use super::source::line_of;
use crate::analysis::{Lines, Snapshot, render, trace};
use crate::explorer::picture::distinct_name;
use crate::ir::{ItemId, ItemKind, Type};
use crate::value::Value;

const MAX_MOMENTS: usize = 1000;
/// A map with more keys is one row.
const MAX_ROWS_OF_MAP: usize = 12;
pub(super) const MAX_CHARS: usize = 400;

/// The fields and entries of a state, each as the way to it and its value.
pub(super) fn places(state: &Value, ty: &Type) -> Vec<[String; 2]> {
    fn collect(value: &Value, ty: &Type, way: String, found: &mut Vec<[String; 2]>) {
        match value {
            Value::Parts(parts) if ty.plain().key().is_none() || parts.len() <= MAX_ROWS_OF_MAP => (0..parts.len())
                .for_each(|n| collect(&parts[n], ty.part(n), way.clone() + &render::accessor(ty, n), found)),
            _ => {
                found.push([way.trim_start_matches('.'), &trace::state(value, ty)].map(|text| cut_to(text, MAX_CHARS)))
            }
        }
    }
    let mut found = Vec::new();
    collect(state, ty, String::new(), &mut found);
    found
}

/// As a picture has it.
pub(super) fn vertex_name(state: &Value, ty: &Type) -> String {
    distinct_name(render::literal(state, ty), ty.size().and_then(|_| state.index(ty)).unwrap_or(0))
}

/// `subjects` are those of the page's models, and `room` is in bytes.
pub(super) fn describe(
    snapshot: &Snapshot,
    item: ItemId,
    subjects: &[ItemId],
    lines: &Lines,
    room: &mut usize,
) -> Option<Trace> {
    let (program, run) = (snapshot.program(), snapshot.run(item).filter(|run| run.is_worth_showing())?);
    let (ty, count) = (&run.trace.ty, run.trace.labels.len() + 1);
    let moment = |taken: usize| {
        let (state, last) = (run.trace.after(taken), taken.checked_sub(1));
        let moment = Moment {
            vertex: vertex_name(state, ty),
            label: last
                .and_then(|last| run.trace.labels[last].as_ref())
                .map(|label| cut_to(&trace::label(label), MAX_CHARS)),
            changes: last
                .map_or(String::new(), |last| cut_to(&trace::changes(&run.trace.states[last], state, ty), MAX_CHARS)),
            values: places(state, ty).into_iter().map(|[_, value]| value).collect(),
            notes: snapshot
                .run_notes(&run, taken)
                .iter()
                .map(|note| cut_to(note.trim_start_matches([' ', '-']), MAX_CHARS))
                .collect(),
        };
        *room = room.checked_sub(super::html::json(&moment).len())?;
        Some(moment)
    };
    let moments: Vec<Moment> = (0..count.min(MAX_MOMENTS)).map_while(moment).collect();
    let has_states = |&subject: &ItemId| match &program[subject].kind {
        ItemKind::Model(model) => model.vertex.same(ty),
        _ => program[subject]
            .roots()
            .first()
            .and_then(|&body| program[body].ty.element())
            .is_some_and(|pair| pair.columns()[0].same(ty)),
    };
    Some(Trace {
        line: line_of(snapshot, lines, program[item].span.start),
        claim: render::excerpt(snapshot.source(snapshot.expression_span(item)), MAX_CHARS),
        model: subjects.iter().position(has_states),
        places: places(&run.trace.states[0], ty).into_iter().map(|[way, _]| way).collect(),
        omitted: count - moments.len(),
        cycle: run.trace.cycle,
        invariant: snapshot.invariant(&run).map(|invariant| cut_to(&invariant, MAX_CHARS)),
        moments: Some(moments).filter(|moments| !moments.is_empty())?,
    })
}
