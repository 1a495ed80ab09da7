//! What each token is, for colouring.

use super::standing::games;
use crate::analysis::Snapshot;
use crate::check::index::DefinitionKind;
use crate::concurrent::Mode;
use crate::diagnostic::Span;
use crate::game::Player;
use crate::ir::{Enumeration, Op, Query, Type};
use crate::syntax::lex;
use crate::syntax::token::Kind;
use crate::value::Value;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Keyword,
    Operator,
    Comment,
    Text,
    Number,
    Type,
    System,
    Function,
    Variable,
    Parameter,
    Element,
    Label,
    Field,
}

#[derive(Clone, Copy)]
pub(crate) struct Highlight {
    pub span: Span,
    pub class: Class,
    pub is_definition: bool,
    pub is_builtin: bool,
    /// Of a vertex. Never stale.
    pub winner: Option<Player>,
    /// The strongest in which the winner wins a state of a concurrent game.
    pub mode: Option<Mode>,
}

impl Highlight {
    fn new(span: Span, class: Class) -> Self {
        Highlight { span, class, is_definition: false, is_builtin: false, winner: None, mode: None }
    }
}

/// The tokens that touch `range`, in order. Without `all`, only those that a grammar cannot tell.
pub(crate) fn highlight(snapshot: &Snapshot, range: Span, all: bool) -> Vec<Highlight> {
    let is_wanted = |span: &Span| span.start < range.end && range.start < span.end;
    let names = names(snapshot, &is_wanted);
    let lexed = lex(snapshot.text());
    let tokens = lexed.tokens.iter().filter(|token| is_wanted(&token.span)).filter_map(|token| {
        let span = token.span;
        let class = match token.kind {
            _ if let Some(name) = names.get(&span.end) => return Some(Highlight { span, ..*name }),
            _ if !all => return None,
            Kind::Name => match snapshot.source(span) {
                "bool" | "int" => return Some(Highlight { is_builtin: true, ..Highlight::new(span, Class::Type) }),
                "set" | "move" | "over" | "min" | "load" | "even" | "odd" | "edges" | "priority" | "rule" | "from"
                | "next" | "with" | "sum" => Class::Keyword,
                _ => return None,
            },
            Kind::Text => Class::Text,
            Kind::Number => Class::Number,
            kind if kind.is_keyword() || kind == Kind::EmptySet => Class::Keyword,
            Kind::Comma | Kind::Colon | Kind::Semicolon | Kind::Dot | Kind::Underscore | Kind::Bad => return None,
            kind if kind.is_closer() || kind.closer().is_some() => return None,
            _ => Class::Operator,
        };
        Some(Highlight::new(span, class))
    });
    let comments =
        lexed.comments.iter().filter(|span| all && is_wanted(span)).map(|&span| Highlight::new(span, Class::Comment));
    let mut highlights: Vec<_> = tokens.chain(comments).collect();
    highlights.sort_by_key(|highlight| highlight.span);
    highlights
}

/// By the end of each name, which `G.a` and `-1` share with their last token.
fn names(snapshot: &Snapshot, is_wanted: &dyn Fn(&Span) -> bool) -> FxHashMap<u32, Highlight> {
    let (index, program) = (snapshot.index(), snapshot.program());
    let mut regions: FxHashMap<*const Enumeration, _> = FxHashMap::default();
    // Several games may be played over one domain, but each listed game has vertices of its own.
    for (item, model) in games(snapshot).filter(|(_, model)| model.listed().is_some()) {
        if let Type::Enum(vertices) = &model.vertex {
            let known = |(_, query)| Some((snapshot.known(item, &query).filter(|_| snapshot.is_solved())?, query));
            // Until the smaller regions are known, a larger one does not tell the mode.
            let all: Option<Vec<_>> = snapshot.regions(item).into_iter().map(known).collect();
            regions.insert(Arc::as_ptr(vertices), all.unwrap_or_default());
        }
    }
    let element = |span, ty: &Type, position: u32| {
        let regions = if let Type::Enum(domain) = ty { regions.get(&Arc::as_ptr(domain)) } else { None };
        let found =
            regions.into_iter().flatten().find(|(region, _)| region.contains(&Value::Scalar(position.into()), ty));
        let (winner, mode) = match found {
            Some(&(_, Query::Win(player))) => (Some(player), None),
            Some(&(_, Query::Region(player, mode))) => (Some(player), Some(mode)),
            _ => (None, None),
        };
        Highlight { winner, mode, ..Highlight::new(span, Class::Element) }
    };

    let mut names = FxHashMap::default();
    // The vertices of a loaded game are defined nowhere in the text.
    for &(span, node) in index.expressions.iter().filter(|(span, _)| is_wanted(span)) {
        if let Op::Element(position) = program[node].op
            && matches!(&program[node].ty, Type::Enum(domain) if domain.first_definition.is_none())
            && program[node].span == span
            && !snapshot.source(span).ends_with(')')
        {
            names.insert(span.end, element(span, &program[node].ty, position));
        }
    }
    let uses = index.references.iter().map(|&(span, id)| (span, &index[id]));
    for (span, definition) in uses.chain(index.definitions.iter().map(|definition| (definition.span, definition))) {
        if !is_wanted(&span) || span.start == span.end {
            continue;
        }
        let plain = |class| Highlight::new(span, class);
        let highlight = match definition.kind {
            DefinitionKind::Element(position) => element(span, &definition.ty, position),
            DefinitionKind::Domain | DefinitionKind::Model | DefinitionKind::TypeParameter => plain(Class::Type),
            DefinitionKind::System => plain(Class::System),
            DefinitionKind::Function => plain(Class::Function),
            DefinitionKind::Constant | DefinitionKind::Equation(_) | DefinitionKind::Broken => plain(Class::Variable),
            DefinitionKind::Parameter(_) | DefinitionKind::Bound(_) => plain(Class::Parameter),
            DefinitionKind::EdgeLabel => plain(Class::Label),
            DefinitionKind::Field => plain(Class::Field),
        };
        names.insert(span.end, Highlight { is_definition: span == definition.span, ..highlight });
    }
    let builtins =
        index.builtins.iter().map(|&(span, _)| Highlight { is_builtin: true, ..Highlight::new(span, Class::Function) });
    names.extend(builtins.map(|builtin| (builtin.span.end, builtin)));
    names
}
