//! From ASCII to mathematical spelling and back.

use super::Edit;
use crate::analysis::Snapshot;
use crate::diagnostic::Span;
use crate::ir::Type;
use crate::syntax::ast::{Expr, ExprKind, InfixOp, PrefixOp};
use crate::syntax::lex;
use crate::syntax::token::Kind;
use crate::syntax::walk::Node;
use rustc_hash::{FxHashMap, FxHashSet};

/// ASCII, and the symbol that can always replace it.
fn spellings(kind: Kind) -> Option<(&'static str, Option<&'static str>)> {
    Some(match kind {
        Kind::Mu => ("mu", Some("μ")),
        Kind::Nu => ("nu", Some("ν")),
        Kind::Forall => ("forall", Some("∀")),
        Kind::Exists => ("exists", Some("∃")),
        Kind::Iff => ("iff", Some("⇔")),
        Kind::Implies => ("implies", Some("⇒")),
        Kind::Or => ("or", Some("∨")),
        Kind::And => ("and", Some("∧")),
        Kind::In => ("in", Some("∈")),
        Kind::NotIn => ("notin", Some("∉")),
        Kind::Top => ("top", Some("⊤")),
        Kind::Bot => ("bot", Some("⊥")),
        Kind::Ne => ("!=", Some("≠")),
        Kind::Le => ("<=", Some("≤")),
        Kind::Ge => (">=", Some("≥")),
        Kind::Arrow => ("->", Some("→")),
        Kind::EmptySet => ("{}", None),
        Kind::Lt => ("<", None),
        Kind::Gt => (">", None),
        Kind::Pipe => ("|", None),
        Kind::Ampersand => ("&", None),
        Kind::Minus => ("-", None),
        Kind::Bang => ("!", None),
        _ => return None,
    })
}

/// The spellings that depend on an operator's place or type, by the operator's offset.
#[derive(Default)]
struct Roles {
    symbols: FxHashMap<u32, &'static str>,
    /// Where `¬` has to become `not`.
    logical: FxHashSet<u32>,
    empty_sets: Vec<Span>,
}

fn roles(snapshot: &Snapshot, range: Span) -> Roles {
    let types: FxHashMap<Span, &Type> =
        snapshot.index().expressions.iter().map(|&(span, node)| (span, &snapshot.program()[node].ty)).collect();
    let is_set = |expr: &Expr| matches!(types.get(&expr.span), Some(Type::Set(_)));
    let tests_elements =
        |expr: &Expr| matches!(&expr.kind, ExprKind::Chain { rest, .. } if rest[0].negation_takes_it_in());
    let mut roles = Roles::default();
    // Here a `¬` would reach further than `!` does.
    let mut tests = FxHashSet::default();
    // Here `not` would reach further than `¬` does.
    let mut tight = FxHashSet::default();
    let mut visit = |node| {
        let Node::Expr(expr) = node else { return };
        match &expr.kind {
            ExprKind::Chain { first, rest } => {
                tests.extend(tests_elements(expr).then_some(expr.span.start));
                if !matches!(rest[0].op, InfixOp::Iff | InfixOp::Implies | InfixOp::Or | InfixOp::And) {
                    tight.extend(rest.iter().map(|link| link.operand.span.start).chain([first.span.start]));
                }
                for link in rest.iter().filter(|link| is_set(first) || is_set(&link.operand)) {
                    let symbol = match link.op {
                        InfixOp::Join => "∪",
                        InfixOp::Meet => "∩",
                        InfixOp::Sub => "∖",
                        InfixOp::Le => "⊆",
                        InfixOp::Ge => "⊇",
                        _ => continue,
                    };
                    roles.symbols.insert(link.op_span.start, symbol);
                }
            }
            ExprKind::Prefix { op: PrefixOp::Not, op_span, operand } => {
                roles.logical.insert(op_span.start);
                if tests_elements(operand) || !matches!(operand.kind, ExprKind::Chain { .. } | ExprKind::Prefix { .. })
                {
                    roles.symbols.insert(op_span.start, "¬");
                }
            }
            ExprKind::Prefix { op: PrefixOp::Complement, op_span, operand } => {
                if !tests.contains(&op_span.start) {
                    roles.symbols.insert(op_span.start, "¬");
                }
                if tight.contains(&op_span.start) {
                    tight.insert(operand.span.start);
                } else if matches!(types.get(&expr.span), Some(Type::Bool)) {
                    roles.logical.insert(op_span.start);
                }
            }
            ExprKind::Modal { all: false, relation, .. }
                if snapshot.text()[relation.span.end as usize..].starts_with('>') =>
            {
                roles.symbols.extend([(expr.span.start, "⟨"), (relation.span.end, "⟩")]);
            }
            ExprKind::Set(_) if &snapshot.text()[expr.span.range()] == "{}" => roles.empty_sets.push(expr.span),
            _ => {}
        }
    };
    let overlaps = |node: &Node| node.span().start <= range.end && range.start <= node.span().end;
    snapshot.tree().nodes().filter(overlaps).for_each(|node| node.walk(&mut visit));
    roles
}

/// The edits that give `range` ASCII spelling, and those that give it mathematical spelling.
pub(super) fn respell(snapshot: &Snapshot, range: Span) -> (Vec<Edit>, Vec<Edit>) {
    let text = snapshot.text();
    let is_inside = |span: &Span| range.covers(*span);
    let roles = roles(snapshot, range);
    let tokens = lex(text).tokens;
    let mut ascii = Vec::new();
    let mut symbolic: Vec<_> =
        roles.empty_sets.into_iter().filter(is_inside).map(|span| Edit { span, text: "∅".into() }).collect();
    for (at, token) in tokens.iter().enumerate().filter(|(_, token)| is_inside(&token.span) && !token.faulty) {
        let (span, kind) = (token.span, token.kind);
        let (plain, symbol) = match spellings(kind) {
            _ if roles.logical.contains(&span.start) => ("not", None),
            Some(spellings) => spellings,
            None => continue,
        };
        if text[span.range()].is_ascii() {
            // `-label→` would be neither one spelling nor the other.
            let ends_label = kind == Kind::Arrow
                && at >= 2
                && tokens[at - 1].span.end == span.start
                && tokens[at - 2].kind == Kind::Minus;
            let symbol = roles.symbols.get(&span.start).copied().or(symbol).filter(|_| !ends_label);
            symbolic.extend(symbol.map(|symbol| Edit { span, text: symbol.into() }));
            continue;
        }
        // A word needs room where a symbol did not.
        let is_word = plain.starts_with(char::is_alphabetic);
        let follows_word = text[..span.start as usize].ends_with(|c: char| !c.is_whitespace() && !"([{<⟨!".contains(c));
        let padded = ascii.last().is_some_and(|last: &Edit| last.span.end == span.start && last.text.ends_with(' '));
        let leads_word = text[span.end as usize..].starts_with(|c: char| !c.is_whitespace() && !")]},:>⟩".contains(c));
        let space = |needed: bool| if is_word && needed { " " } else { "" };
        ascii.push(Edit { span, text: format!("{}{plain}{}", space(follows_word && !padded), space(leads_word)) });
    }
    symbolic.sort_by_key(|edit| edit.span);
    (ascii, symbolic)
}
