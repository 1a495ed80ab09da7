//! A run as text: its first state whole, and then what each step changes.

use super::render;
use crate::ir::Type;
use crate::value::{Label, Set, Trace, Value};

/// As it is written in `edges(M, take(1))`. A pair of moves is `(send, burst)`.
pub(crate) fn label(Label { name, arguments }: &Label) -> String {
    let arguments: Vec<String> = arguments.iter().map(|(value, ty)| state(value, ty)).collect();
    if arguments.is_empty() { name.clone() } else { format!("{name}({})", arguments.join(", ")) }
}

/// A whole value as a literal, in which the keys of a map that share its commonest entry stand as `_`.
pub(crate) fn state(value: &Value, ty: &Type) -> String {
    match (value, ty.plain()) {
        (Value::Parts(parts), Type::Product(product)) => {
            let name = |position: usize| {
                product.fields.as_ref().map_or(String::new(), |fields| format!("{}: ", fields[position].name))
            };
            let parts: Vec<String> = (0..parts.len()).map(|n| name(n) + &state(&parts[n], ty.part(n))).collect();
            format!("({})", parts.join(", "))
        }
        (Value::Parts(entries), Type::Map(map)) => {
            let mut counts = rustc_hash::FxHashMap::<&Value, usize>::default();
            entries.iter().for_each(|entry| *counts.entry(entry).or_default() += 1);
            let usual = entries
                .iter()
                .rev()
                .max_by_key(|entry| counts[entry])
                .filter(|usual| counts[usual] > 2 || counts.len() == 1);
            let own = (0..).zip(entries.iter()).filter(|(_, entry)| Some(*entry) != usual);
            let cases = own
                .map(|(key, entry)| (state(&Value::at(key, &map.key), &map.key), entry))
                .chain(usual.map(|usual| ("_".to_owned(), usual)));
            format!(
                "{{{}}}",
                cases
                    .map(|(key, entry)| format!("{key} -> {}", state(entry, &map.value)))
                    .collect::<Vec<_>>()
                    .join(", ")
            )
        }
        _ => render::literal(value, ty),
    }
}

/// The places where `new` differs from `old`, as in a `with`. A set says what it gains and loses.
pub(crate) fn changes(old: &Value, new: &Value, ty: &Type) -> String {
    fn collect(old: &Value, new: &Value, ty: &Type, place: &str, found: &mut Vec<String>) {
        match (old, new) {
            _ if place.is_empty() && !matches!(new, Value::Parts(_)) => found.push(state(new, ty)),
            _ if old == new => {}
            (Value::Parts(old), Value::Parts(new)) => (0..new.len()).for_each(|n| {
                collect(&old[n], &new[n], ty.part(n), &(place.to_owned() + &render::accessor(ty, n)), found)
            }),

            (Value::Set(old), Value::Set(new)) => {
                for (verb, more, fewer) in [("gains", new, old), ("loses", old, new)] {
                    let mut difference = Set::clone(more);
                    difference.remove(fewer);
                    let place = place.trim_start_matches('.');
                    found.extend(
                        (difference.len() > 0)
                            .then(|| format!("{place} {verb} {}", render::literal(&difference.into(), ty))),
                    );
                }
            }
            _ => found.push(format!("{} = {}", place.trim_start_matches('.'), state(new, ty))),
        }
    }
    let mut found = Vec::new();
    collect(old, new, ty, "", &mut found);
    if found.is_empty() { "no change".to_owned() } else { found.join(", ") }
}

/// For a message: as `state` if that is short, and else cut.
pub(crate) fn brief(value: &Value, ty: &Type) -> String {
    let is_state = matches!(ty.plain(), Type::Product(_)) && value.weight() < 1 << 12 && value.gap().is_none();
    if is_state { render::excerpt(&state(value, ty), 2 * render::IN_MESSAGE) } else { render::brief(value, ty) }
}

/// The name of a step, if it has one, and what it changes.
pub(crate) fn step(name: Option<&Label>, old: &Value, new: &Value, ty: &Type) -> String {
    name.map_or(String::new(), |name| label(name) + ": ") + &changes(old, new, ty)
}

/// A line for the start, one for each step, and one for the state where the loop begins or the run ends.
///
/// `notes` gives what to say after a number of steps.
pub(crate) fn lines(
    trace @ Trace { ty, states, labels, cycle }: &Trace,
    notes: impl Fn(usize) -> Vec<String>,
) -> Vec<String> {
    let mut lines = vec![format!("start {}", state(&states[0], ty))];
    for taken in 0..=labels.len() {
        if let Some(last) = taken.checked_sub(1) {
            lines.push(format!("{taken:>4}. {}", step(labels[last].as_ref(), &states[last], trace.after(taken), ty)));
        }
        let is_compound = taken > 0 && matches!(states[0], Value::Parts(_));
        if cycle.is_none() && taken == labels.len() && is_compound {
            lines.push(format!("  end {}", state(&states[taken], ty)));
        }
        lines.extend(notes(taken).into_iter().map(|note| format!("      {note}")));
        if *cycle == Some(taken) {
            lines.push(format!(
                " loop {}",
                if is_compound { format!("for ever from {}", state(&states[taken], ty)) } else { "for ever".into() }
            ));
        }
    }
    lines
}

/// No more than a screen of lines, unless all are wanted.
pub(crate) fn abridged(mut lines: Vec<String>, is_whole: bool) -> Vec<String> {
    const KEPT: [usize; 2] = [16, 30];
    if !is_whole && lines.len() > KEPT[0] + KEPT[1] + 4 {
        let gap = KEPT[0]..lines.len() - KEPT[1];
        let is_step = |line: &&String| line.trim_start().starts_with(|c: char| c.is_ascii_digit());
        let count = render::counted(lines[gap.clone()].iter().filter(is_step).count(), "more step");
        let looping = lines[gap.clone()].iter().find(|line| line.starts_with(" loop ")).cloned();
        let notice = format!(
            "      … {count}{}; `--full` prints all",
            if looping.is_some() { ", among which the loop begins" } else { "" }
        );
        lines.splice(gap, [notice].into_iter().chain(looping));
    }
    lines
}
