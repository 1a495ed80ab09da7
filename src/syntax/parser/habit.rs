//! Ways of writing that come from other languages. Each gets one error that says what to write here, in place of the
//! several that the parser and the checker would give.

use super::context::Context;
use super::expression::missing;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::syntax::ast::{DeclarationKind, File};
use crate::syntax::token::Kind::{self, *};

/// Looks only where there is a syntax error, so no correct file is ever affected.
pub(super) fn explain(context: &Context, file: &mut File, errors: &mut Vec<Diagnostic>) {
    let (mut start, mut declared) = (0, End);
    while start < context.tokens.len() && !errors.is_empty() {
        let continues = context.starts_equation(start) || start > 0 && context.kind(start - 1) == Concurrent;
        declared = if continues { declared } else { context.kind(start) };
        let end = (start + 1..).find(|&at| context.is_boundary(at)).unwrap_or(start);
        let part = context.extent(start..end);
        let has_rules = super::rules::heading(context, start).is_some();
        let is_within = |error: &Diagnostic| part.start <= error.span.start && error.span.start <= part.end;
        if errors.iter().any(is_within)
            && let Some((at, (message, hint))) =
                (start..end).find_map(|at| Some((at, habit(context, at, if has_rules { Let } else { declared })?)))
        {
            errors.retain(|error| !is_within(error));
            errors.push(Diagnostic::new(Code::Syntax, context.span(at), message).hint(hint));
            forget(file, part, context.kind(at) == Let);
        }
        start = end;
    }
    errors.sort_by_key(|error| error.span.start);
}

fn habit(context: &Context, at: usize, declared: Kind) -> Option<(&'static str, &'static str)> {
    let kinds: [Kind; 5] = std::array::from_fn(|offset| context.kind(at + offset));
    let before = at.checked_sub(1).map_or(End, |before| context.kind(before));
    let on_one_line = |tokens: usize| (1..tokens).all(|offset| !context.starts_line(at + offset));
    let is_block = matches!(declared, Graph | Concurrent | Lattice);
    Some(match kinds {
        [Let, ..] if before == Assign && !context.starts_line(at) => {
            ("this local `let` has no `;`", "write `let x = value; body`")
        }
        [Lt, Gt, ..] | [OpenBracket, CloseBracket, ..] => {
            ("a modality needs a relation", "write `<edges(G)> X` or `[edges(G)] X`")
        }
        [OpenBracket, _, Comma, ..] => {
            ("there are no lists", "an array is a map, such as `{0 -> true, 1 -> false, _ -> true}`")
        }
        [OpenBrace, Name, In, ..] | [Forall | Exists | Join | Meet | Fn, Name, In, ..] => (
            "a variable ranges over a type",
            "write `{ x: Node | x in S and ... }`, or `forall x: Node where x in S. ...`",
        ),
        [Pipe, Name, Colon, ..] if !is_block => {
            ("a comprehension begins with its variables", "write `{ y: Level | exists x: Level. y == x + 1 }`")
        }
        [OpenBrace, Name, Colon, Number | True | False, Comma | CloseBrace] if !is_block => {
            ("braces with `:` begin a comprehension", "a map is `{a -> 1, b -> 2}`, and a record `(x: 1, y: true)`")
        }
        [Arrow, _, Arrow, ..] if declared == Graph && on_one_line(3) => {
            ("edges cannot be chained", "give each source its own line: `a -> b`, then `b -> c`")
        }
        [Arrow, _, Colon, Number, Dot | Slash] if declared == Concurrent && on_one_line(4) => (
            "a game states no probabilities",
            "list the possible successors, as in `-> a, b`; their chances never change a winning region",
        ),
        [Mu | Nu, Name, OpenParen, ..] => {
            ("a fixpoint variable has no parameters", "make it a map: `mu X: Level -> set Node = fn n. ...`")
        }
        [Name, Assign, ..] if declared == Game && context.is_word(at, "priority") => {
            ("a priority clause needs its number", "write `priority 1 = { p: Pos | ... }` for each priority")
        }
        [In | NotIn, Number | Name, DotDot, ..] => {
            ("a range of numbers is a set, so it stands in braces", "write `x in {1..3}`")
        }
        [Comma, Number, DotDot, ..] if in_clamp(context, at) => {
            ("`clamp` takes the name of a range", "declare one, as in `domain Level = 0..15`")
        }
        [Name, Name, Assign, ..] if context.is_word(at, "with") => {
            ("the changes of a `with` stand in braces", "write `s with { x = 1, m(k) = 2 }`")
        }

        _ => return None,
    })
}

fn in_clamp(context: &Context, at: usize) -> bool {
    let opener = (at.saturating_sub(100)..at)
        .rev()
        .find(|&open| context.kind(open) == OpenParen && context.after_group(open) > at);
    opener.is_some_and(|opener| opener > 0 && context.is_word(opener - 1, "clamp"))
}

/// Drops what was made of the text in `part`, which can only be a misreading.
fn forget(file: &mut File, part: Span, whole: bool) {
    let overlaps = |span: Span| span.start < part.end && part.start < span.end;
    for declaration in file.declarations.iter_mut().filter(|declaration| overlaps(declaration.span)) {
        declaration.damaged = true;
        let bodies = match &mut declaration.kind {
            kind if whole => {
                *kind = DeclarationKind::Error { name: None };
                continue;
            }
            DeclarationKind::Let { body, .. } | DeclarationKind::Assert(body) | DeclarationKind::Show(body) => {
                vec![body]
            }
            DeclarationKind::System { equations, .. } => equations
                .iter_mut()
                .filter(|equation| overlaps(equation.span))
                .map(|equation| &mut equation.body)
                .collect(),
            DeclarationKind::GameOver { clauses, .. } => clauses.iter_mut().map(|clause| &mut clause.value).collect(),
            DeclarationKind::ConcurrentGame { name, .. } | DeclarationKind::Rules { name, .. } => {
                declaration.kind = DeclarationKind::Error { name: Some(name.clone()) };
                continue;
            }
            _ => Vec::new(),
        };
        bodies.into_iter().for_each(|body| *body = missing(body.span));
    }
}
