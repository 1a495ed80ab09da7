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
            _ if old == new => {}
            (Value::Parts(old), Value::Parts(new)) => (0..new.len()).for_each(|n| {
                collect(&old[n], &new[n], ty.part(n), &(place.to_owned() + &render::accessor(ty, n)), found)
            }),
            _ if place.is_empty() => found.push(state(new, ty)),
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

/// A line for the start, and one for each step.
pub(crate) fn lines(Trace { ty, states, labels }: &Trace) -> Vec<String> {
    let steps = states.windows(2).zip(labels).zip(1..).map(|((pair, name), number)| {
        let name = name.as_ref().map_or(String::new(), |name| label(name) + ": ");
        format!("{number:>4}. {name}{}", changes(&pair[0], &pair[1], ty))
    });
    [format!("start {}", state(&states[0], ty))].into_iter().chain(steps).collect()
}
