//! mCRL2's text formats: modal formulas (.mcf), equation systems, and the data of a specification.
//!
//! | file | its job |
//! |---|---|
//! | `lexer`, `parser` | words; the place in the text |
//! | `states` | state formulas, and the right-hand sides of a system |
//! | `paths`, `actions` | what stands inside a modality |
//! | `declarations`, `expressions` | the syntax of data |
//! | `check`, `operators`, `functions` | its names and sorts; what is built in; what is declared |
//! | `lower`, `write` | from terms to equations; printing a Boolean system |

mod actions;
mod check;
mod declarations;
mod expressions;
mod functions;
mod lexer;
mod lower;
mod operators;
mod parser;
mod paths;
mod states;
mod write;

pub(crate) use write::write_bes;

use super::data::{DECLARE_IT, Data, Parameterised, Sort, Value};
use super::equations::{Equation, has_action};
use super::{Format, InputError, quoted};
use crate::budget::Budget;
use crate::diagnostic::Code;
use check::{Checked, Checker};
use declarations::SECTIONS;
use lexer::Kind;
use lower::Lowering;
use parser::{CutBinder, Parser, Reach};
use rustc_hash::{FxHashMap, FxHashSet};

/// Only so many binders get a warning each, and so many actions with data.
const MAX_WARNINGS: usize = 20;

type Read = Checked<(Parameterised, Vec<InputError>)>;

/// The sorts and maps of a .mcrl2 file.
pub(crate) struct Specification<'a>(Checker<'a>);

impl<'a> Specification<'a> {
    pub fn read(text: &'a str, budget: &'a Budget) -> Checked<Self> {
        let mut parser = Parser::new(text, true, Checker::new(budget));
        parser.declarations(true)?;
        Ok(Specification(Checker { is_complete: true, ..parser.checker }))
    }
}

/// Reads a formula about a model with these labels, or about any model, and gives any warnings.
pub(crate) fn read_formula<'a>(
    text: &'a str,
    labels: Option<&'a [String]>,
    specification: Option<Specification<'a>>,
    budget: &'a Budget,
) -> Read {
    let checker = specification.map_or_else(|| Checker::new(budget), |specification| specification.0);
    let (has_model, labels) = (labels.is_some(), labels.unwrap_or_default());
    let checker = with_declarations(text, true, Checker { unread_labels: labels, has_model, ..checker })?;
    let nil_is_action = text.contains("nil") && labels.iter().any(|label| has_action(label, "nil"));
    let (formula, mut warnings) = with_either_reach(text, true, &checker, |parser| {
        parser.nil_is_action = nil_is_action;
        whole_formula(parser)
    })?;
    warnings.extend(formula.skeleton.actions.warnings(labels));
    Ok((formula, warnings))
}

/// Reads `pbes`, its equations and `init X;`.
pub(super) fn read_system(text: &str, budget: &Budget) -> Read {
    let checker = with_declarations(text, false, Checker { is_complete: true, ..Checker::new(budget) })?;
    with_either_reach(text, false, &checker, whole_system)
}

/// Adds those of the file itself. They are read first, since they may follow the formula.
fn with_declarations<'a>(text: &'a str, modal: bool, checker: Checker<'a>) -> Checked<Checker<'a>> {
    let mut parser = Parser::new(text, true, checker);
    if SECTIONS.iter().chain(&["form"]).any(|section| parser.token.is(section)) {
        let has_maps = || modal && lexer::tokens(text).any(|token| token.is("map"));
        match parser.declarations(false) {
            // A map may give a value to what would pass for the text of a label.
            Err(error) if error.code == Code::Limit || has_maps() => return Err(error),
            read => parser.checker.flaw = read.err(),
        }
    }
    parser.give_up_on_own_equalities();
    Ok(parser.checker)
}

/// Binders reach as far as they do in mCRL2. A text that mCRL2 would then refuse was written for another reader, and
/// its binders reach as far as they can.
fn with_either_reach<'a>(
    text: &'a str,
    modal: bool,
    checker: &Checker<'a>,
    read: impl Fn(&mut Parser<'a>) -> Checked<Parameterised>,
) -> Read {
    let mut near = Parser::new(text, modal, checker.clone());
    let (mut equations, reach, mut about_data) = match read(&mut near) {
        Err(error) if matches!(error.code, Code::UnknownName | Code::NotMonotone) && !near.cut_binders.is_empty() => {
            let mut far = Parser::new(text, modal, checker.clone());
            far.reach = Reach::Far;
            (read(&mut far)?, Reach::Far, far.checker.warnings)
        }
        read => (read?, Reach::Near, near.checker.warnings),
    };
    equations.data.populate_open_sorts(checker.budget)?;
    refuse_mixed_sorts(&equations.data)?;
    let mut said = FxHashSet::default();
    about_data.retain(|warning| said.len() < MAX_WARNINGS && said.insert(warning.message.clone()));
    let cuts = near.cut_binders.iter().take(MAX_WARNINGS).map(|cut| reach_warning(cut, reach));
    Ok((equations, cuts.chain(about_data).collect()))
}

fn reach_warning(CutBinder { kind, name, operator }: &CutBinder, reach: Reach) -> InputError {
    let binder = format!("the {kind} {}", quoted(name.text));
    let place = format!("the `{}` on line {}", operator.text, operator.line);
    let message = match reach {
        Reach::Near => format!("{binder} ends before {place}, as in mCRL2, though other tools let it go on"),
        Reach::Far => format!("{binder} goes on past {place}; mCRL2 ends it there, and then refuses the formula"),
    };
    InputError::new(Code::SuspiciousInput, Some(name.line), message)
        .hint("put brackets around the binder and its body, as in `[a] (mu X. f && g)` or `[a] (mu X. f) && g`")
}

/// Where an action is overloaded, the labels do not tell which of its arguments are of an undeclared sort.
fn refuse_mixed_sorts(data: &Data) -> Checked<()> {
    for variable in &data.variables {
        let Some(sort) = variable.sort.map(|sort| data.sorts.resolved(sort)) else { continue };
        if let Sort::Open { members, .. } = &data.sorts[sort]
            && let Some((first, last)) = members.first().zip(members.last())
            && std::mem::discriminant::<Value>(first) != std::mem::discriminant(last)
        {
            let [sort, first, last] = [data.sorts.name(sort), &first.to_string(), &last.to_string()].map(quoted);
            let message =
                format!("both {first} and {last} stand where a {sort} belongs, and that sort is not declared");
            return Err(InputError::new(Code::UnknownName, Some(variable.line.into()), message).hint(DECLARE_IT));
        }
    }
    Ok(())
}

/// A bare formula, or `form f;` among declarations.
fn whole_formula(parser: &mut Parser) -> Checked<Parameterised> {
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
    lowering.lower(formula).map(|root| lowering.finish(root))
}

/// Passes over the declarations before the keyword `until`, and says whether there were any.
fn skip_declarations(parser: &mut Parser, until: &str) -> Checked<bool> {
    if !SECTIONS.iter().any(|section| parser.token.is(section)) {
        return Ok(false);
    }
    let (mut closed, mut in_actions) = (false, false);
    while !parser.token.is(until) && parser.token.kind != Kind::End {
        parser.budget.spend(1)?;
        if SECTIONS.iter().any(|section| parser.token.is(section)) {
            in_actions = parser.token.is("act");
        }
        parser.nil_is_action |= in_actions && parser.token.is("nil");
        closed = parser.advance().is(";");
    }
    if closed { Ok(true) } else { Err(parser.unexpected("`;`")) }
}

fn whole_system(parser: &mut Parser) -> Checked<Parameterised> {
    skip_declarations(parser, "pbes")?;
    // mCRL2 once had a grammar of its own for these, which began with `bes`.
    if !parser.eat("bes") {
        parser.expect("pbes")?;
    }
    let mut written: Vec<(bool, lexer::Token, parser::Id)> = Vec::new();
    let (mut defined, mut parameters) = (FxHashMap::default(), FxHashMap::default());
    while written.is_empty() || !parser.eat("init") {
        if !parser.token.is("mu") && !parser.token.is("nu") {
            return Err(parser.unexpected(if written.is_empty() { "`mu` or `nu`" } else { "`mu`, `nu` or `init`" }));
        }
        let greatest = parser.advance().is("nu");
        let name = parser.variable()?;
        if let Some(first) = defined.insert(name.text, written.len() as u32) {
            let message = format!("{} has a second equation here", quoted(name.text));
            let hint = format!("its first is on line {}", written[first as usize].1.line);
            return Err(InputError::new(Code::DuplicateName, Some(name.line), message).hint(hint));
        }
        let (own, _) = parser.parameters(name)?;
        parser.expect("=")?;
        written.push((greatest, name, parser.formula()?));
        parser.expect(";")?;
        parser.checker.leave(&own);
        if !own.is_empty() {
            parameters.insert(written.len() as u32 - 1, own);
        }
    }
    let initial = parser.instance()?;
    parser.expect(";")?;
    if parser.token.kind != Kind::End {
        return Err(parser.unexpected("the end of the file after `init`"));
    }

    let mut lowering = Lowering::new(parser);
    (lowering.defined, lowering.result.parameters) = (Some(defined), parameters);
    let mut rank = 0;
    for (greatest, name, body) in written {
        rank = Equation::rank_inside(rank, greatest);
        let body = lowering.lower(body)?;
        lowering.result.skeleton.equations.push(Equation { name: name.text.to_owned(), rank, body });
    }
    lowering.lower(initial).map(|root| lowering.finish(root))
}

/// What a text that starts with declarations goes on to, if it is a BES or a formula.
pub(super) fn format_after_declarations(text: &str) -> Option<Format> {
    let mut tokens = lexer::tokens(text);
    tokens.find_map(|token| token.is("pbes").then_some(Format::Bes).or(token.is("form").then_some(Format::Formula)))
}

#[cfg(test)]
mod tests;
