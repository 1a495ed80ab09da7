//! Rules for single tokens: names, elements and numbers.

use super::Rule;
use super::context::Context;
use super::recovery::attempt;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::syntax::ast::{Atom, Element, Name};
use crate::syntax::outline::keyword_as_name;
use crate::syntax::spelling::{name_of, text_of};
use crate::syntax::token::Kind;

pub(super) fn token<'s>(kind: Kind) -> Rule<'s, Span> {
    attempt(move |context, at| (context.kind(at) == kind).then(|| (at + 1, context.span(at))))
}

/// A name that means something in this place only, such as `over`.
pub(super) fn word<'s>(word: &'static str) -> Rule<'s, ()> {
    attempt(move |context, at| context.is_word(at, word).then_some((at + 1, ())))
}

pub(super) fn name_at(context: &Context, at: usize) -> Name {
    Name { text: name_of(context.source(at)), span: context.span(at) }
}

pub(super) fn name<'s>() -> Rule<'s, Name> {
    attempt(|context, at| (context.kind(at) == Kind::Name).then(|| (at + 1, name_at(context, at))))
}

pub(super) fn starts_field(context: &Context, at: usize) -> bool {
    matches!(context.kind(at), Kind::Name | Kind::Top | Kind::Bot) && context.kind(at + 1) == Kind::Colon
}

/// `x:` in a record or its type.
pub(super) fn field_name<'s>() -> Rule<'s, Name> {
    attempt(|context, at| starts_field(context, at).then(|| (at + 2, name_at(context, at))))
}

/// The position after the element that starts here, if one does.
pub(super) fn after_element(context: &Context, at: usize) -> Option<usize> {
    match context.kind(at) {
        Kind::Minus if context.kind(at + 1) == Kind::Number => Some(at + 2),
        kind => (kind.is_element() || kind.is_constant()).then_some(at + 1),
    }
}

pub(super) fn element_at(context: &mut Context, at: usize) -> Option<(usize, Element)> {
    let end = after_element(context, at)?;
    let (source, span) = (context.source(end - 1), context.extent(at..end));
    let atom = match context.kind(at) {
        Kind::Name => Atom::Text(name_of(source)),
        Kind::Text => Atom::Text(text_of(source)),
        Kind::Top => Atom::Text("top".into()),
        Kind::Bot => Atom::Text("bot".into()),
        Kind::True | Kind::False => {
            context.reject(keyword_as_name(source, span));
            Atom::Text(source.into())
        }
        kind => {
            let signed = source.parse::<i128>().ok().map(|n| if kind == Kind::Minus { -n } else { n });
            Atom::Number(signed.and_then(|n| i64::try_from(n).ok()).unwrap_or_else(|| {
                let error = Diagnostic::new(Code::OutOfRange, span, "this number is too large to name an element");
                context.reject(error.hint("such a number has at most 64 bits; a quoted text may be of any length"));
                0
            }))
        }
    };
    Some((end, Element { atom, span }))
}

pub(super) fn element<'s>() -> Rule<'s, Element> {
    attempt(element_at)
}

pub(super) fn priority<'s>() -> Rule<'s, u64> {
    attempt(|context, at| {
        let negative = context.kind(at) == Kind::Minus;
        let end = at + 1 + usize::from(negative);
        (context.kind(end - 1) == Kind::Number).then(|| {
            let priority = context.source(at).parse().unwrap_or_else(|_| {
                let message = format!("a priority is a number from 0 to {}", u64::MAX);
                context.reject(Diagnostic::new(Code::OutOfRange, context.extent(at..end), message));
                0
            });
            (end, priority)
        })
    })
}
