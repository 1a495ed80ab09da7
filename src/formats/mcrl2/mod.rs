//! The data-free part of mCRL2's text formats: modal formulas (.mcf) and Boolean equation systems.
//!
//! `lexer` and `parser` read both, with `paths` for what stands inside a modality. `lower` turns the terms into
//! equations, and `write` prints a Boolean system.

mod lexer;
mod lower;
mod parser;
mod paths;
mod write;

pub(crate) use write::write_bes;

use super::equations::{Equation, Equations, Node, has_action};
use super::{Format, InputError, excerpt};
use crate::budget::Budget;
use crate::diagnostic::Code;
use lexer::Kind;
use lower::Lowering;
use parser::{CutBinder, Parser, Reach};
use rustc_hash::FxHashMap;

const SECTIONS: [&str; 7] = ["sort", "cons", "act", "map", "var", "eqn", "glob"];
/// Only so many binders get a warning each.
const MAX_WARNINGS: usize = 20;

/// Reads a formula about a model with these labels, and gives any warnings.
///
/// Binders reach as far as they do in mCRL2. A formula that mCRL2 would then refuse was written for another reader,
/// and its binders reach as far as they can.
pub(crate) fn read_formula(
    text: &str,
    labels: &[String],
    budget: &Budget,
) -> Result<(Equations, Vec<InputError>), InputError> {
    let nil_is_action = text.contains("nil") && labels.iter().any(|label| has_action(label, "nil"));
    let parser = |reach| {
        let mut parser = Parser::new(text, true, budget);
        (parser.reach, parser.nil_is_action) = (reach, nil_is_action);
        parser
    };
    let mut near = parser(Reach::Near);
    let (formula, reach) = match whole_formula(&mut near) {
        Err(error) if matches!(error.code, Code::UnknownName | Code::NotMonotone) && !near.cut_binders.is_empty() => {
            (whole_formula(&mut parser(Reach::Far))?, Reach::Far)
        }
        read => (read?, Reach::Near),
    };
    let mut warnings: Vec<_> =
        near.cut_binders.iter().take(MAX_WARNINGS).map(|cut| reach_warning(cut, reach)).collect();
    warnings.extend(formula.actions.warnings(labels));
    Ok((formula, warnings))
}

fn reach_warning(CutBinder { name, operator }: &CutBinder, reach: Reach) -> InputError {
    let binder = format!("the fixpoint of `{}`", excerpt(name.text.as_bytes()));
    let place = format!("the `{}` on line {}", operator.text, operator.line);
    let message = match reach {
        Reach::Near => format!("{binder} ends before {place}, as in mCRL2, though other tools let it go on"),
        Reach::Far => format!("{binder} goes on past {place}; mCRL2 ends it there, and then refuses the formula"),
    };
    InputError::new(Code::SuspiciousInput, Some(name.line), message)
        .hint("put brackets around the whole fixpoint, as in `[a] (mu X. f && g)` or `[a] (mu X. f) && g`")
}

/// A bare formula, or `form f;` among declarations.
fn whole_formula(parser: &mut Parser) -> Result<Equations, InputError> {
    let declared = skip_declarations(parser, "form")?;
    if declared {
        parser.expect("form")?;
    }
    let wrapped = declared || parser.eat("form");
    let formula = parser.formula()?;
    if wrapped {
        parser.expect(";")?;
        skip_declarations(parser, "form")?;
    }
    if parser.token.kind != Kind::End {
        return Err(parser.unexpected("an operator or the end of the formula"));
    }
    let mut lowering = Lowering::new(parser);
    lowering.system.root = lowering.lower(formula)?;
    Ok(lowering.system)
}

/// Passes over the declarations before the keyword `until`, and says whether there were any.
fn skip_declarations(parser: &mut Parser, until: &str) -> Result<bool, InputError> {
    if !SECTIONS.iter().any(|section| parser.token.is(section)) {
        return Ok(false);
    }
    let (mut closed, mut in_actions) = (false, false);
    while !parser.token.is(until) && parser.token.kind != Kind::End {
        parser.budget.spend(1)?;
        // These could give a value to an action's argument. A BES has no place for data, so it cannot depend on them.
        if until == "form" && SECTIONS[3..].iter().any(|section| parser.token.is(section)) {
            return Err(parser.beyond(&format!("a data specification (`{}`)", parser.token.text)));
        }
        if SECTIONS.iter().any(|section| parser.token.is(section)) {
            in_actions = parser.token.is("act");
        }
        parser.nil_is_action |= in_actions && parser.token.is("nil");
        closed = parser.advance().is(";");
    }
    if closed { Ok(true) } else { Err(parser.unexpected("`;`")) }
}

/// Reads `pbes`, its equations and `init X;`.
pub(super) fn read_bes(text: &str, budget: &Budget) -> Result<Equations, InputError> {
    let mut parser = Parser::new(text, false, budget);
    skip_declarations(&mut parser, "pbes")?;
    // mCRL2 once had a grammar of its own for these, which began with `bes`.
    if !parser.eat("bes") {
        parser.expect("pbes")?;
    }
    let mut written: Vec<(bool, lexer::Token, parser::Id)> = Vec::new();
    let mut defined = FxHashMap::default();
    while written.is_empty() || !parser.eat("init") {
        if !parser.token.is("mu") && !parser.token.is("nu") {
            return Err(parser.unexpected(if written.is_empty() { "`mu` or `nu`" } else { "`mu`, `nu` or `init`" }));
        }
        let greatest = parser.advance().is("nu");
        let name = parser.variable()?;
        if let Some(first) = defined.insert(name.text, written.len() as u32) {
            let message = format!("`{}` has a second equation here", excerpt(name.text.as_bytes()));
            let hint = format!("its first is on line {}", written[first as usize].1.line);
            return Err(InputError::new(Code::DuplicateName, Some(name.line), message).hint(hint));
        }
        parser.expect("=")?;
        written.push((greatest, name, parser.formula()?));
        parser.expect(";")?;
    }
    let initial = parser.variable()?;
    parser.expect(";")?;
    if parser.token.kind != Kind::End {
        return Err(parser.unexpected("the end of the file after `init`"));
    }

    let mut lowering = Lowering::new(&parser);
    lowering.defined = Some(defined);
    let mut rank = 0;
    for (greatest, name, body) in written {
        rank = Equation::rank_inside(rank, greatest);
        let body = lowering.lower(body)?;
        lowering.system.equations.push(Equation { name: name.text.to_owned(), rank, body });
    }
    let initial = lowering.resolve(&initial, None, false)?;
    lowering.system.root = lowering.system.add(Node::Variable(initial));
    Ok(lowering.system)
}

/// What a text that starts with declarations goes on to, if it is a BES or a formula.
pub(super) fn format_after_declarations(text: &str) -> Option<Format> {
    let mut lexer = lexer::Lexer::new(text, false);
    let mut tokens = std::iter::repeat_with(|| lexer.token()).take_while(|token| token.kind != Kind::End);
    tokens.find_map(|token| token.is("pbes").then_some(Format::Bes).or(token.is("form").then_some(Format::Formula)))
}

#[cfg(test)]
mod tests;
