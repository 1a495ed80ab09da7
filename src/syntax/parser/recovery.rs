//! Combinators that look ahead, and that report a mistake and go on.

use super::context::{Claim, Context};
use super::terminal::token;
use super::{Extra, Input, Rule, Tokens};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::runtime::deeper;
use crate::syntax::MAX_NESTING;
use crate::syntax::token::Kind;
use chumsky::input::MapExtra;
use chumsky::prelude::*;

/// A test of the tokens from a position on.
pub(super) type Test = fn(&Context, usize) -> bool;

pub(super) fn position(input: &Input) -> usize {
    *input.cursor().inner()
}

pub(super) fn skip_to(input: &mut Input, to: usize) {
    for _ in position(input)..to {
        input.skip();
    }
}

/// The text that a rule has read.
pub(super) fn extent<'s>(extra: &mut MapExtra<'s, '_, Tokens<'s>, Extra<'s>>) -> Span {
    let tokens = extra.span().into_range();
    extra.state().extent(tokens)
}

/// A rule from a function that gives the position after what it read, or `None` if it does not apply.
pub(super) fn attempt<'s, O: 's>(read: impl Fn(&mut Context<'s>, usize) -> Option<(usize, O)> + 's) -> Rule<'s, O> {
    custom(move |input: &mut Input<'s, '_>| {
        let at = position(input);
        let (end, output) = read(input.state(), at).ok_or_else(EmptyErr::default)?;
        skip_to(input, end);
        Ok(output)
    })
    .boxed()
}

/// Like [`attempt`], but it always applies.
pub(super) fn action<'s, O: 's>(read: impl Fn(&mut Context<'s>, usize) -> (usize, O) + 's) -> Rule<'s, O> {
    attempt(move |context, at| Some(read(context, at)))
}

/// Reads nothing, and applies where the test holds.
pub(super) fn ahead<'s>(test: Test) -> Rule<'s, ()> {
    attempt(move |context, at| test(context, at).then_some((at, ())))
}

/// Where `rule` does not apply, reports that `what` is missing and makes it up.
pub(super) fn required<'s, O: 's>(rule: Rule<'s, O>, what: &'static str, made_up: fn(Span) -> O) -> Rule<'s, O> {
    let missing = action(move |context, at| {
        context.expected(at, what);
        (at + usize::from(context.kind(at) == Kind::Bad), made_up(context.gap(at)))
    });
    rule.recover_with(via_parser(missing)).boxed()
}

/// `Some` where `rule` applies; elsewhere reports that `what` is missing.
pub(super) fn wanted<'s, O: 's>(rule: Rule<'s, O>, what: &'static str) -> Rule<'s, Option<O>> {
    required(rule.map(Some).boxed(), what, |_| None)
}

/// A token that must come. One of `mistaken` in its place is reported and taken for it.
pub(super) fn expect<'s>(
    kind: Kind,
    spelling: &'static str,
    mistaken: &'static [Kind],
    hint: &'static str,
) -> Rule<'s, ()> {
    action(move |context, at| {
        if context.kind(at) == kind {
            return (at + 1, ());
        }
        let mut error = context.expectation(at, &format!("`{spelling}`")).hint(hint);
        let replaced = mistaken.contains(&context.kind(at));
        if replaced {
            error = error.fix(format!("Write `{spelling}`"), context.span(at), spelling);
        }
        context.report(at, error);
        (at + usize::from(replaced), ())
    })
}

/// Runs a rule while a token is claimed, or no longer claimed, by what encloses it.
pub(super) fn claiming<'s, O: 's>(claim: Claim, rule: Rule<'s, O>) -> Rule<'s, O> {
    custom(move |input: &mut Input<'s, '_>| {
        let outer = std::mem::replace(&mut input.state().claim, claim);
        let output = input.parse(&rule);
        input.state().claim = outer;
        output
    })
    .boxed()
}

/// One more level of nesting. Past the limit, the rest of the equation or declaration is left unread.
pub(super) fn nested<'s, O: 's>(rule: Rule<'s, O>, made_up: fn(Span) -> O) -> Rule<'s, O> {
    custom(move |input: &mut Input<'s, '_>| {
        if input.state().depth >= MAX_NESTING {
            return Ok(made_up(too_deep(input)));
        }
        let context = input.state();
        context.depth += 1;
        context.deepest = context.deepest.max(context.depth);
        // Unoptimised, one level takes more stack than chumsky keeps in reserve.
        let output = deeper(|| input.parse(&rule));
        input.state().depth -= 1;
        output
    })
    .boxed()
}

pub(super) fn too_deep(input: &mut Input) -> Span {
    let at = position(input);
    let context = input.state();
    let end = (at..).find(|&end| context.is_boundary(end)).unwrap_or(at);
    let error =
        Diagnostic::new(Code::Limit, context.span(at), format!("this is nested more than {MAX_NESTING} levels deep"));
    context.report(at, error.hint("name some of the inner parts with `let`, or make them equations of their own"));
    context.keep_quiet_through(end);
    let skipped = context.extent(at..end);
    skip_to(input, end);
    skipped
}

fn closing_spelling(opener: Kind) -> &'static str {
    match opener {
        Kind::OpenParen => ")",
        Kind::OpenBracket => "]",
        _ => "}",
    }
}

/// Reports that the bracket at `opener` should have been closed by `at`.
pub(super) fn unclosed(context: &mut Context, opener: usize, at: usize) {
    let closer = closing_spelling(context.kind(opener));
    let mut error = context.expectation(at, &format!("`{closer}`"));
    error = error.related(context.span(opener), format!("this `{}` is never closed", context.source(opener)));
    if context.is_boundary(at) || context.kind(at).is_closer() {
        error = error.fix(format!("Add `{closer}`"), context.gap(at), closer);
    }
    context.report(at, error);
}

/// `inside` between a pair of brackets.
pub(super) fn bracketed<'s, O: 's>(open: Kind, inside: Rule<'s, O>) -> Rule<'s, O> {
    let (opening, inside) = (token(open), claiming(Claim::Nothing, inside));
    custom(move |input: &mut Input<'s, '_>| {
        let opener = position(input);
        input.parse(&opening)?;
        let output = input.parse(&inside)?;
        let at = position(input);
        let context = input.state();
        let end = match context.partner(opener) {
            _ if Some(context.kind(at)) == open.closer() && context.partner(opener).is_none_or(|end| end <= at) => {
                at + 1
            }
            Some(closer) if closer > at => {
                context.expected(at, &format!("`{}`", closing_spelling(open)));
                closer + 1
            }
            _ => {
                unclosed(context, opener, at);
                at
            }
        };
        skip_to(input, end);
        Ok(output)
    })
    .boxed()
}

/// Items with commas between them, straight after an opening bracket. `item` need not apply, and must read something.
pub(super) fn comma_list<'s, O: 's>(item: Rule<'s, O>, what: &'static str) -> Rule<'s, Vec<O>> {
    let item = item.or_not();
    custom(move |input: &mut Input<'s, '_>| {
        let opener = position(input) - 1;
        let closer = input.state().partner(opener);
        let is_over = |context: &Context, at: usize| match closer {
            Some(closer) => at >= closer,
            None => context.is_boundary(at) || context.kind(at).is_closer(),
        };
        let mut items = Vec::new();
        loop {
            let start = position(input);
            if is_over(input.state(), start) {
                return Ok(items);
            }
            items.extend(input.parse(&item)?);
            let at = position(input);
            let context = input.state();
            if at == start {
                context.expected(at, what);
            }
            if context.kind(at) == Kind::Comma {
                input.skip();
                continue;
            }
            if closer.is_none() || is_over(context, at) {
                return Ok(items);
            }
            let mut error = context.expectation(at, &format!("`,` or `{}`", closing_spelling(context.kind(opener))));
            if at > start && context.kind(at).is_element() {
                error = error.fix("Add `,`", context.gap(at), ",");
            }
            context.report(at, error);
            if at == start || !context.kind(at).is_element() {
                let mut next = at;
                while !is_over(context, next) && context.kind(next) != Kind::Comma {
                    next = context.after_group(next);
                }
                let end = next + usize::from(context.kind(next) == Kind::Comma);
                skip_to(input, end);
            }
        }
    })
    .boxed()
}

/// The braces of a system, graph or game, and the items between them.
pub(super) struct Block {
    /// Where an item starts, beyond doubt. Reading goes on there after a mistake.
    pub starts_item: Test,
    /// Where the block has ended, if its `}` is missing.
    pub is_over: Test,
    pub what: &'static str,
    pub hint: &'static str,
}

impl Block {
    /// `item` gives `None` for one that it has reported and cannot make up.
    pub fn of<'s, O: 's>(self, item: Rule<'s, Option<O>>) -> Rule<'s, Vec<O>> {
        let item = item.or_not();
        custom(move |input: &mut Input<'s, '_>| {
            let start = position(input);
            let (first, opener) = self.open(input.state(), start);
            skip_to(input, first);
            let mut items = Vec::new();
            loop {
                let at = position(input);
                let context = input.state();
                // A `}` before a further equation closes a set whose `{` is missing.
                if context.kind(at) == Kind::CloseBrace && !context.starts_equation(at + 1) {
                    input.skip();
                    return Ok(items);
                }
                if context.ends_declaration(at) || (self.is_over)(context, at) {
                    if let Some(opener) = opener {
                        unclosed(context, opener, at);
                    }
                    return Ok(items);
                }
                items.extend(input.parse(&item)?.flatten());
                if position(input) == at {
                    let next = self.pass_mistake(input.state(), at);
                    skip_to(input, next);
                }
            }
        })
        .boxed()
    }

    /// The position of the first item, and of the `{` if there is one.
    fn open(&self, context: &mut Context, at: usize) -> (usize, Option<usize>) {
        let found = |at| context.kind(at) == Kind::OpenBrace || context.is_boundary(at) || context.starts_line(at);
        let next = (at..).find(|&at| found(at)).unwrap_or(at);
        if context.kind(at) != Kind::OpenBrace {
            context.expected(at, "`{`");
        }
        if context.kind(next) == Kind::OpenBrace { (next + 1, Some(next)) } else { (next, None) }
    }

    fn pass_mistake(&self, context: &mut Context, at: usize) -> usize {
        let error = match context.kind(at) {
            kind if kind.is_closer() => stray_closer(context, at),
            _ if context.starts_line(at) || context.kind(at - 1) == Kind::OpenBrace => {
                context.expectation(at, self.what).hint(self.hint)
            }
            _ => leftover(context, at, self.what),
        };
        context.report(at, error);
        let mut next = context.after_group(at);
        let resumes = |at| (self.starts_item)(context, at) || (self.is_over)(context, at);
        while !(context.ends_declaration(next) || context.kind(next) == Kind::CloseBrace || resumes(next)) {
            next = context.after_group(next);
        }
        if context.kind(next) == Kind::CloseBrace || context.ends_declaration(next) {
            context.keep_quiet_through(next);
        }
        next
    }
}

fn stray_closer(context: &Context, at: usize) -> Diagnostic {
    let (closer, span) = (context.source(at), context.span(at));
    Diagnostic::new(Code::Syntax, span, format!("this `{closer}` closes nothing")).fix(
        format!("Remove `{closer}`"),
        span,
        "",
    )
}

/// The error for a token that follows something complete, where `what` could have started.
pub(super) fn leftover(context: &Context, at: usize, what: &str) -> Diagnostic {
    let error = context.expectation(at, what);
    match context.kind(at) {
        kind if kind.is_closer() => stray_closer(context, at),
        Kind::Comma => error.hint("no comma is needed here").fix("Remove `,`", context.span(at), ""),
        Kind::Dot => error.hint("a field is read as `p.x`, with no space around the dot"),
        Kind::DotDot => error.hint("a range of numbers is a set, so it stands in braces: `{0..5}`"),
        Kind::Arrow => error.hint("implication is `implies`, and each edge of a graph takes a line of its own"),
        Kind::OpenBracket => error.hint("a map is read as `m(v)`; before `[r] X`, an operator is missing"),
        Kind::Not if context.kind(at + 1) == Kind::In => {
            error.hint("write `notin` as one word").fix("Write `notin`", context.extent(at..at + 2), "notin")
        }
        kind if kind.is_element() || kind.is_constant() => error.hint("is an operator or a comma missing before it?"),
        _ => error,
    }
}
