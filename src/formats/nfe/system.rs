//! Boolean systems and modal formulas as `system` declarations.

use super::listing::{MODEL, write_graph};
use crate::formats::equations::{ActionNames, Actions, Equations, Node, Notation, Printer, name_variables};
use crate::formats::names::Names;
use crate::game::Lts;
use crate::syntax::ast::Atom;
use crate::syntax::is_plain_name;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::io::{self, Write};

/// With more labels than this that the formula does not name, they get a relation of their own.
const MAX_OTHERS_IN_LINE: usize = 3;
const TERMS_PER_LINE: usize = 4;

pub(crate) fn write_boolean(system: &Equations, out: &mut dyn Write) -> io::Result<()> {
    let notation = Notation {
        constants: ["false", "true"],
        operators: ["or", "and"],
        frame: ["  ", ": bool = ", ""],
        relations: FxHashMap::default(),
    };
    let is_allowed = |name: &str| is_plain_name(name) && !["bool", "int"].contains(&name);
    let mut names = Names::new(&is_allowed);
    let variables = name_variables(system, &mut names);
    let mut printer = Printer::new(system, notation, names, variables);
    let initial = printer.root();
    writeln!(out, "system {{")?;
    printer.equations(out)?;
    writeln!(out, "}}\n\nshow {initial}")
}

/// The model, a relation for each set of actions, the fixpoints as a system, and the formula's states as `Holds`.
pub(crate) fn write_formula(model: &Lts, formula: &Equations, out: &mut dyn Write) -> io::Result<()> {
    write_graph(model, &[], out)?;
    let reserved = [MODEL, "Holds", "Formula", "edges", "initial", "bool", "int"];
    let is_allowed = |name: &str| is_plain_name(name) && !reserved.contains(&name);
    let mut names = Names::new(&is_allowed);
    let variables = name_variables(formula, &mut names);
    let relations = write_relations(model, formula, &mut names, out)?;
    let notation = Notation { constants: ["{}", MODEL], operators: ["|", "&"], frame: ["  ", " = ", ""], relations };
    let mut printer = Printer::new(formula, notation, names, variables);
    let root = printer.root();
    let mut equations = Vec::new();
    printer.equations(&mut equations)?;
    if !equations.is_empty() {
        writeln!(out, "\nsystem Formula over {MODEL} {{\n{}}}", String::from_utf8_lossy(&equations))?;
    }
    writeln!(out, "\n/// The states that satisfy the formula.\nlet Holds: set {MODEL} = {root}")?;
    writeln!(out, "\nshow initial({MODEL}) in Holds")
}

fn write_relations<'a>(
    model: &Lts,
    formula: &'a Equations,
    names: &mut Names,
    out: &mut dyn Write,
) -> io::Result<FxHashMap<&'a Actions, String>> {
    let mut edges_of: BTreeMap<u32, Vec<String>> = BTreeMap::new();
    for (label, action) in model.labels.iter().zip(formula.actions.classify(&model.labels)) {
        edges_of.entry(action).or_default().push(format!("edges({MODEL}, {})", quoted(label)));
    }
    let mut relations = FxHashMap::default();
    for node in &formula.nodes {
        let Node::Modal { actions, .. } = node else { continue };
        if relations.contains_key(actions) {
            continue;
        }
        if relations.is_empty() {
            writeln!(out)?;
        }
        let terms = match (actions.except, actions.listed.is_empty()) {
            (true, true) => vec![format!("edges({MODEL})")],
            (false, _) => actions.listed.iter().filter_map(|action| edges_of.get(action)).flatten().cloned().collect(),
            // Two labels may join the same states, so a complement cannot be a difference of relations.
            (true, false) => {
                if let Some(others) = edges_of.get_mut(&ActionNames::OTHER).filter(|o| o.len() > MAX_OTHERS_IN_LINE) {
                    let name = names.fresh("other");
                    writeln!(out, "/// The steps whose labels the formula does not name.")?;
                    write_relation(&name, others, out)?;
                    *others = vec![name];
                }
                edges_of.iter().filter(|(action, _)| actions.contains(**action)).flat_map(|(_, e)| e).cloned().collect()
            }
        };
        let name = names.fresh(&wish(actions, &formula.actions));
        write_relation(&name, &terms, out)?;
        relations.insert(actions, name);
    }
    Ok(relations)
}

/// `label` between quotes, even if it is a name.
pub(crate) fn quoted(label: &str) -> String {
    if is_plain_name(label) { format!("\"{label}\"") } else { Atom::Text(label.to_owned()).to_string() }
}

fn write_relation(name: &str, terms: &[String], out: &mut dyn Write) -> io::Result<()> {
    if terms.is_empty() {
        return writeln!(out, "let {name}: set ({MODEL}, {MODEL}) = {{}}");
    }
    let lines: Vec<String> = terms.chunks(TERMS_PER_LINE).map(|line| line.join(" | ")).collect();
    writeln!(out, "let {name} = {}", lines.join("\n  | "))
}

fn wish(actions: &Actions, names: &ActionNames) -> String {
    let listed: Vec<&str> = actions.listed.iter().take(3).map(|&action| names.spelling(action)).collect();
    match (actions.except, listed.is_empty()) {
        (true, true) => "any".into(),
        (false, true) => "none".into(),
        (true, false) => format!("not_{}", listed.join("_nor_")),
        (false, false) => listed.join("_or_"),
    }
}
