//! Types for sets of numbers that have no context, such as `let Goal = {1, 2}`.
//!
//! Such a constant is read again wherever its use has a type. Where none has, the guess is kept and gets a warning. A
//! domain that was made up gives no complement, and gets the warning only once something ranges over it.

use crate::check::checker::Checker;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ir::{ItemId, NodeId, Op, Range, Type};
use crate::syntax::ast::{Atom, DeclarationKind, Expr, Name};
use num_traits::ToPrimitive;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

#[derive(Clone)]
pub(in crate::check) struct Guess {
    /// Of the numbers, or of the name of their constant.
    span: Span,
    is_constant: bool,
    /// The type of the set.
    ty: Type,
    /// An answer may depend on it.
    matters: bool,
}

#[derive(Default)]
pub(in crate::check) struct Guesses {
    /// Those that the current declaration rests on.
    pub live: Vec<Guess>,
    /// Those of each constant that is read again for its uses.
    constants: FxHashMap<ItemId, Vec<Guess>>,
    reported: FxHashSet<Span>,
}

impl Guess {
    fn new(span: Span, ty: Type, is_constant: bool) -> Guess {
        let matters = ty.element().is_some_and(|element| !element.columns().iter().all(is_made_up));
        Guess { span, is_constant, ty, matters }
    }

    pub(super) fn widened_to(self, ty: &Type) -> Guess {
        let wider = widest(&self.ty, ty);
        if wider.same(ty) { Guess::new(self.span, ty.clone(), self.is_constant) } else { self }
    }

    /// Whether `ty` is made of a domain that this guess chose.
    fn gave(&self, ty: &Type) -> bool {
        let own = self.ty.element().unwrap_or(&self.ty).columns();
        ty.element().unwrap_or(ty).columns().iter().any(|column| own.iter().any(|own| own.same(column)))
    }
}

impl Guesses {
    pub fn has_constant(&self, item: ItemId) -> bool {
        self.constants.contains_key(&item)
    }

    /// Notes a use of a constant that gives it no type.
    pub fn adopt(&mut self, constant: ItemId) {
        self.live.extend(self.constants[&constant].iter().cloned());
    }

    /// Notes that something ranges over all of `ty`.
    pub fn rely_on(&mut self, ty: &Type) {
        self.live.iter_mut().filter(|guess| is_made_up(ty) && guess.gave(ty)).for_each(|guess| guess.matters = true);
    }

    /// The guesses that a variable of type `ty` would rest on.
    pub(super) fn behind(&self, ty: &Type) -> Vec<Guess> {
        self.live.iter().filter(|guess| guess.gave(ty)).map(|guess| Guess { matters: true, ..guess.clone() }).collect()
    }
}

fn made_up(low: i64, high: i64) -> Type {
    Type::Range(Arc::new(Range { low, high, name: None, made_up: true }))
}

/// Whether some range in it was never written.
pub(in crate::check) fn is_made_up(ty: &Type) -> bool {
    match ty {
        Type::Range(range) => range.made_up,
        Type::Set(element) => is_made_up(element),
        Type::Product(product) => product.components.iter().any(is_made_up),
        _ => false,
    }
}

/// A type for two guesses at once; the first, if they differ in more than their ranges.
pub(in crate::check) fn widest(a: &Type, b: &Type) -> Type {
    match (a, b) {
        (Type::Range(_), Type::Range(_)) if a.within(b) && (!b.within(a) || is_made_up(a)) => b.clone(),
        (Type::Range(x), Type::Range(y)) if !b.within(a) => made_up(x.low.min(y.low), x.high.max(y.high)),
        (Type::Set(a), Type::Set(b)) => Type::set(widest(a, b)),
        (Type::Product(x), Type::Product(y)) if !a.same(b) && x.components.len() == y.components.len() => {
            Type::product(x.components.iter().zip(&y.components).map(|(a, b)| widest(a, b)).collect(), x.fields.clone())
        }
        _ => a.clone(),
    }
}

impl Checker<'_> {
    /// The type of the elements of the set at `span`, which are these constants of type `ty`.
    pub fn guess_numbers(&mut self, nodes: &[NodeId], ty: &Type, span: Span) -> Option<(Type, Guess)> {
        self.domain_of_rows(nodes, ty).map(|element| (element.clone(), Guess::new(span, Type::set(element), false)))
    }

    /// Keeps the guesses of a `let` without a type for its uses, which may do without them.
    pub fn defer_guesses(&mut self, name: &Name, declaration: Span, body: &Expr, ty: &Type) {
        if self.guesses.live.is_empty() {
            return;
        }
        let without_context = std::mem::take(&mut self.guesses.live);
        // A guess that remains even in a context is one that no use can do without.
        self.guesses.live = self.trial(|checker| {
            checker.check(body, ty);
            checker.guesses.live.clone()
        });
        let remaining: FxHashSet<Span> = self.guesses.live.iter().map(|guess| guess.span).collect();
        if without_context.iter().all(|guess| remaining.contains(&guess.span)) {
            return;
        }
        let (own, mut guesses): (Vec<_>, Vec<_>) =
            without_context.into_iter().partition(|guess| declaration.covers(guess.span));
        if let Some(first) = own.first() {
            // An annotation settles it only if the constant is made of those numbers.
            guesses.extend(if first.gave(ty) { vec![Guess::new(name.span, ty.clone(), true)] } else { own });
        }
        guesses.sort_by_key(|guess| guess.span);
        guesses.dedup_by_key(|guess| guess.span);
        self.guesses.constants.insert(self.current_item(), guesses);
    }

    /// Warns of the guesses that the current declaration rests on.
    pub fn report_guesses(&mut self, is_broken: bool) {
        for Guess { span, is_constant, ty, matters } in std::mem::take(&mut self.guesses.live) {
            let Some(element) = ty.element().filter(|_| matters && !is_broken && self.guesses.reported.insert(span))
            else {
                continue;
            };
            let why = if is_made_up(element) { "the least range" } else { "the only declared domain" };
            let message = format!("the domain of these numbers is guessed to be `{element}`, {why} that has them");
            let (at, written) = match is_constant {
                true => (Span { start: span.end, ..span }, format!(": {ty}")),
                false => (span, format!("{{ n: {element} | n in {} }}", self.text(span))),
            };
            let hint = format!("another declaration could change that, so write it down, as in `let S: {ty} = ...`");
            self.report(Diagnostic::new(Code::GuessedDomain, span, message).hint(hint).fix(
                format!("Give it the type `{ty}`"),
                at,
                written,
            ));
        }
    }

    /// Columns without a declared domain share the range that holds them all.
    fn domain_of_rows(&mut self, nodes: &[NodeId], ty: &Type) -> Option<Type> {
        let guess = self.domain_of_numbers(nodes, ty)?;
        let Some(shared) = guess
            .columns()
            .iter()
            .filter(|column| column.is_number() && is_made_up(column))
            .cloned()
            .reduce(|a, b| widest(&a, &b))
        else {
            return Some(guess);
        };
        let Type::Product(product) = &guess else { return Some(guess) };
        let column = |own: &Type| if own.is_number() && is_made_up(own) { shared.clone() } else { own.clone() };
        Some(Type::product(product.components.iter().map(column).collect(), product.fields.clone()))
    }

    /// The one declared domain that holds these constants, or else the smallest range that does.
    fn domain_of_numbers(&mut self, nodes: &[NodeId], ty: &Type) -> Option<Type> {
        if ty.is_finite() {
            return Some(ty.clone());
        }
        if let Type::Product(product) = ty {
            let column = |position: usize| {
                let component = |node: &NodeId| {
                    if let Op::Tuple(all) = &self.program[*node].op { Some(all[position]) } else { None }
                };
                let components = nodes.iter().map(component).collect::<Option<Vec<_>>>()?;
                self.domain_of_numbers(&components, &product.components[position])
            };
            return Some(Type::product(
                (0..product.components.len()).map(column).collect::<Option<_>>()?,
                product.fields.clone(),
            ));
        }
        let numbers: Vec<i64> = nodes.iter().map(|&node| self.constant(node)?.to_i64()).collect::<Option<_>>()?;
        let hull = made_up(*numbers.iter().min()?, *numbers.iter().max()?);
        let mut holders = self.declared_domains().filter(|domain| match domain {
            Type::Enum(domain) => numbers.iter().all(|&number| domain.position(&Atom::Number(number)).is_some()),
            _ => matches!(domain, Type::Range(_)) && hull.within(domain),
        });
        let only = holders.next().filter(|first| holders.all(|other| other.same(first))).cloned();
        Some(only.unwrap_or(hull))
    }

    /// The body of a constant whose type was guessed, read as a value of `ty`.
    pub fn read_again(&mut self, constant: ItemId, ty: &Type) -> Option<NodeId> {
        let declaration = self.declarations[constant.index()];
        let DeclarationKind::Let { body, .. } = &declaration.kind else { return None };
        let mark = self.mark();
        let node = self.in_scope_of(constant, |checker| checker.check(body, ty));
        self.index.truncate(&mark.index);
        Some(node)
    }
}
