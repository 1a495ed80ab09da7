//! The shape of a file: its symbols, and what can be folded.

use crate::analysis::render::keyword;
use crate::diagnostic::Span;
use crate::syntax::ast::{Declaration, DeclarationKind, Element, File, ModelKeyword, Name, RuleLineKind};
use crate::syntax::lex;
use crate::syntax::token::Kind;

/// An outline with more entries below one declaration is of no use, and slow to show.
const MAX_CHILDREN: usize = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SymbolKind {
    Domain,
    Model,
    System,
    Constant,
    Function,
    Variable,
    Element,
}

pub(crate) struct Symbol {
    pub name: String,
    pub detail: &'static str,
    pub kind: SymbolKind,
    pub span: Span,
    pub name_span: Span,
    pub children: Vec<Symbol>,
}

pub(crate) fn symbols(file: &File) -> Vec<Symbol> {
    file.declarations.iter().filter_map(symbol).collect()
}

fn symbol(declaration: &Declaration) -> Option<Symbol> {
    use DeclarationKind::*;
    let span = declaration.span;
    let named = |name: &Name, detail, kind, children| Symbol {
        name: name.text.clone(),
        detail,
        kind,
        span,
        name_span: name.span,
        children,
    };
    Some(match &declaration.kind {
        Enumeration { name, elements } => {
            named(name, "domain", SymbolKind::Domain, members(elements.iter().map(|e| (e, e.span))))
        }
        Domain { name, .. } => named(name, "domain", SymbolKind::Domain, Vec::new()),
        Lattice { name, .. } => named(name, "lattice", SymbolKind::Domain, Vec::new()),
        Let { name, parameters, .. } if parameters.is_empty() => named(name, "let", SymbolKind::Constant, Vec::new()),
        Let { name, .. } => named(name, "let", SymbolKind::Function, Vec::new()),
        System { name, equations, .. } => {
            let variables = equations.iter().take(MAX_CHILDREN).map(|equation| Symbol {
                span: equation.span,
                ..named(&equation.variable.name, keyword(equation.sign), SymbolKind::Variable, Vec::new())
            });
            let nameless = Name { text: "system".into(), span: Span { end: span.start, ..span } };
            named(name.as_ref().unwrap_or(&nameless), "system", SymbolKind::System, variables.collect())
        }
        Graph { name, .. } => named(name, "graph", SymbolKind::Model, Vec::new()),
        Game { name, vertices, .. } => {
            named(name, "game", SymbolKind::Model, members(vertices.iter().map(|v| (&v.vertex, v.span))))
        }
        GameOver { name, .. } => named(name, "game", SymbolKind::Model, Vec::new()),
        ConcurrentGame { name, states, .. } => {
            named(name, "concurrent game", SymbolKind::Model, members(states.iter().map(|s| (&s.state, s.span))))
        }
        Rules { name, model } => {
            let rules = model.lines.iter().take(MAX_CHILDREN).filter_map(|line| match &line.kind {
                RuleLineKind::Rule { name, .. } => {
                    Some(Symbol { span: line.span, ..named(name, "rule", SymbolKind::Function, Vec::new()) })
                }
                _ => None,
            });
            let keyword = match model.kind {
                ModelKeyword::Graph => "graph",
                ModelKeyword::Game => "game",
                ModelKeyword::ConcurrentGame => "concurrent game",
            };
            named(name, keyword, SymbolKind::Model, rules.collect())
        }
        Load { name, .. } => named(name, "load", SymbolKind::Model, Vec::new()),
        Error { name } => named(name.as_ref()?, "", SymbolKind::Constant, Vec::new()),
        Assert(_) | Show(_) | Import { .. } => return None,
    })
}

fn members<'a>(elements: impl Iterator<Item = (&'a Element, Span)>) -> Vec<Symbol> {
    let member = |(element, span): (&Element, Span)| Symbol {
        name: element.atom.to_string(),
        detail: "",
        kind: SymbolKind::Element,
        span,
        name_span: element.span,
        children: Vec::new(),
    };
    elements.take(MAX_CHILDREN).map(member).collect()
}

pub(crate) struct Fold {
    pub span: Span,
    pub is_comment: bool,
}

/// Declarations, equations, brackets and runs of comments that cover several lines, outermost first.
/// A closing bracket on a line of its own is left out, so that it stays in sight.
pub(crate) fn folds(text: &str, file: &File) -> Vec<Fold> {
    let lexed = lex(text);
    let tokens = &lexed.tokens;
    let first_token = |span: Span| tokens.partition_point(|token| token.span.start < span.start);
    let extent = |span: Span| (first_token(span), tokens.partition_point(|token| token.span.end < span.end));
    let mut runs: Vec<(usize, usize)> = Vec::new();
    for declaration in &file.declarations {
        runs.push(extent(declaration.span));
        if let DeclarationKind::System { equations, .. } = &declaration.kind {
            runs.extend(equations.iter().map(|equation| extent(equation.span)));
        }
    }
    let brackets = tokens.iter().enumerate().filter(|(_, token)| token.kind != Kind::OpenBracket);
    runs.extend(brackets.filter_map(|(first, token)| Some((first, token.partner? as usize))));

    let code = runs.into_iter().filter_map(|(first, last)| {
        let last = last - usize::from(tokens.get(last)?.kind.is_closer() && tokens[last].starts_line && last > first);
        let is_split = tokens.get(first + 1..=last)?.iter().any(|token| token.starts_line);
        is_split.then(|| Fold { span: tokens[first].span.to(tokens[last].span), is_comment: false })
    });
    let on_next_line = |a: &Span, b: &Span| {
        matches!(text[a.end as usize..b.start as usize].trim_matches([' ', '\t']), "\n" | "\r\n" | "\r")
    };
    let comments = lexed.comments.chunk_by(on_next_line).map(|run| run[0].to(run[run.len() - 1]));
    let comments = comments.filter(|span| text[span.range()].contains(['\n', '\r']));
    let mut folds: Vec<_> = code.chain(comments.map(|span| Fold { span, is_comment: true })).collect();
    folds.sort_by_key(|fold| (fold.span.start, std::cmp::Reverse(fold.span.end)));
    folds
}
