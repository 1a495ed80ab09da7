//! Diagnostics for sides that are not monotone.

use super::{Snapshot, render};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Obligation, Type};
use crate::value::{Value, Witness};

impl Snapshot {
    /// Without a witness, the side could be shown neither monotone nor not.
    pub(super) fn describe_violation(&self, obligation: &Obligation, witness: Option<&Witness>) -> Diagnostic {
        let program = self.program();
        let blamed =
            witness.and_then(|witness| obligation.suspects.iter().find(|suspect| suspect.variable == witness.variable));
        let suspect = blamed.unwrap_or(&obligation.suspects[0]);
        let (side, variable) = (&program[obligation.defines], &program[suspect.variable].name);
        let mut diagnostic = match witness {
            Some(witness) => {
                let message = format!("the side of `{}` is not monotone in `{variable}`", side.name);
                let mut diagnostic = Diagnostic::new(Code::NotMonotone, suspect.span, message);
                diagnostic.notes = self.describe_witness(witness, &side.ty);
                diagnostic.hint(match suspect.negative {
                    true => format!("`{variable}` must stand under an even number of negations; to negate its solution, solve it in an earlier system"),
                    false => format!("a larger `{variable}` must never give a smaller result, or there may be no fixpoint"),
                })
            }
            None => Diagnostic::new(
                Code::MonotonicityUnknown,
                suspect.span,
                format!("cannot tell whether the side of `{}` is monotone in `{variable}`", side.name),
            )
            .note("polarity does not show it, and there are more cases than the budget for trying them allows")
            .hint(format!(
                "rewrite the side so that `{variable}` stands under an even number of negations, and in no condition"
            )),
        };
        diagnostic.related = suspect.trail.clone();
        diagnostic.label(if suspect.negative { "occurs negatively here" } else { "occurs here" })
    }

    fn describe_witness(&self, witness: &Witness, result: &Type) -> Vec<String> {
        const CONTEXT_SHOWN: usize = 6;
        let program = self.program();
        let variable = &program[witness.variable];
        let [low, high] = [0, 1]
            .map(|n| (render::brief(&witness.arguments[n], &variable.ty), render::brief(&witness.results[n], result)));
        let mut notes = vec![
            format!("with `{} = {}` it gives `{}`", variable.name, low.0, low.1),
            format!(
                "with the larger `{} = {}` it gives `{}`{}",
                variable.name,
                high.0,
                high.1,
                loss(&witness.results, result)
            ),
        ];
        if low.0 == high.0 || low.0.contains('…') {
            let [lower, upper] = &witness.arguments;
            let (path, upper, lower, ty) = first_excess(upper, lower, &variable.ty);
            notes.push(match (upper, lower) {
                (Value::Set(_), _) => {
                    format!("the larger `{}{path}` adds `{}`", variable.name, surplus(upper, lower, ty))
                }
                _ => format!(
                    "`{}{path}` rises from `{}` to `{}`",
                    variable.name,
                    render::brief(lower, ty),
                    render::brief(upper, ty)
                ),
            });
        }
        let context = witness.context.iter().take(CONTEXT_SHOWN);
        let context: Vec<_> = context
            .map(|(local, value)| format!("`{} = {}`", program[*local].name, render::brief(value, &program[*local].ty)))
            .collect();
        if !context.is_empty() {
            notes.push(format!("both times {}", context.join(", ")));
        }
        notes
    }
}

fn loss([before, after]: &[Value; 2], ty: &Type) -> String {
    let (path, before, after, ty) = first_excess(before, after, ty);
    match before {
        Value::Set(_) if path.is_empty() => format!(", which loses `{}`", surplus(before, after, ty)),
        Value::Set(_) => format!(", which at `{path}` loses `{}`", surplus(before, after, ty)),
        _ if path.is_empty() => format!(", which is not above `{}`", render::brief(before, ty)),
        _ => format!(
            ", which at `{path}` has `{}` in place of `{}`",
            render::brief(after, ty),
            render::brief(before, ty)
        ),
    }
}

fn surplus(a: &Value, b: &Value, ty: &Type) -> String {
    let element = ty.element().unwrap_or(ty);
    a.set()
        .iter()
        .find(|&index| !b.set().contains(index))
        .map(|index| render::brief(&Value::at(index, element), element))
        .unwrap_or_default()
}

/// The way to the first innermost part where `a` is not below `b`, as in `(v).x`, and both values there.
fn first_excess<'v>(a: &'v Value, b: &'v Value, ty: &'v Type) -> (String, &'v Value, &'v Value, &'v Type) {
    let (Value::Parts(left), Value::Parts(right)) = (a, b) else { return (String::new(), a, b, ty) };
    let position = (0..left.len()).find(|&n| !left[n].is_below(&right[n], ty.part(n))).unwrap_or(0);
    let (rest, a, b, inner) = first_excess(&left[position], &right[position], ty.part(position));
    (render::accessor(ty, position) + &rest, a, b, inner)
}
