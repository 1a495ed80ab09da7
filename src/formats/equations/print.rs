//! Equations as text, in the notation of one language or another.

use super::{Actions, Equations, Node, NodeId};
use crate::formats::names::Names;
use rustc_hash::FxHashMap;
use std::io::{self, Write};

/// Deeper terms get an equation of their own, which spares both readers and their parsers.
const MAX_DEPTH: u32 = 32;
const WIDTH: usize = 100;

/// Each pair is for `false` or disjunction, then for `true` or conjunction.
pub(crate) struct Notation<'a> {
    pub constants: [&'a str; 2],
    pub operators: [&'a str; 2],
    /// What stands before the sign, between the name and the body, and after the body.
    pub frame: [&'a str; 3],
    pub relations: FxHashMap<&'a Actions, String>,
}

pub(crate) struct Printer<'a> {
    system: &'a Equations,
    notation: Notation<'a>,
    names: Names<'a>,
    variables: Vec<String>,
    /// How many nodes have each node as an operand.
    uses: Vec<u32>,
    /// Terms that are shared or lie deep, in the order in which they were named.
    parts: Vec<NodeId>,
    part_names: FxHashMap<NodeId, String>,
}

/// Names the variables of `system`, keeping as many of their names as `names` allows.
pub(crate) fn name_variables(system: &Equations, names: &mut Names) -> Vec<String> {
    names.all(system.equations.iter().map(|equation| equation.name.as_str()), "Repeat")
}

impl<'a> Printer<'a> {
    pub fn new(system: &'a Equations, notation: Notation<'a>, names: Names<'a>, variables: Vec<String>) -> Self {
        let mut uses = vec![0; system.nodes.len()];
        for &operand in system.nodes.iter().flat_map(Node::operands) {
            uses[operand as usize] += 1;
        }
        Printer { system, notation, names, variables, uses, parts: Vec::new(), part_names: FxHashMap::default() }
    }

    /// The text of the root. Call it before [`Self::equations`], which writes the parts that it names.
    pub fn root(&mut self) -> String {
        let mut text = String::new();
        self.term(self.system.root, 0, &mut text);
        text
    }

    pub fn equations(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let mut greatest = false;
        for (index, equation) in self.system.equations.iter().enumerate() {
            greatest = equation.is_greatest();
            self.equation(greatest, &self.variables[index].clone(), equation.body, out)?;
        }
        // Every cycle through a part also passes an equation further out, so its sign does not matter.
        let mut written = 0;
        while let Some(&part) = self.parts.get(written) {
            self.equation(greatest, &self.part_names[&part].clone(), part, out)?;
            written += 1;
        }
        Ok(())
    }

    fn equation(&mut self, greatest: bool, name: &str, body: NodeId, out: &mut dyn Write) -> io::Result<()> {
        let [before, between, after] = self.notation.frame;
        let mut text = format!("{before}{} {name}{between}", if greatest { "nu" } else { "mu" });
        self.term(body, 0, &mut text);
        writeln!(out, "{text}{after}")
    }

    fn term(&mut self, id: NodeId, depth: u32, text: &mut String) {
        match self.system.node(id) {
            Node::Constant(value) => text.push_str(self.notation.constants[usize::from(*value)]),
            Node::Variable(equation) => text.push_str(&self.variables[*equation as usize]),
            _ if depth > MAX_DEPTH || depth > 0 && self.uses[id as usize] > 1 => {
                text.push_str(self.part_names.entry(id).or_insert_with(|| {
                    self.parts.push(id);
                    self.names.fresh("Part")
                }));
            }
            Node::Modal { all, actions, operand } => {
                let (open, close) = if *all { ("[", "] ") } else { ("<", "> ") };
                text.extend([open, &self.notation.relations[actions], close]);
                self.term(*operand, depth + 1, text);
            }
            Node::Junction { all, operands } => {
                text.push_str(if depth > 0 { "(" } else { "" });
                for (index, &operand) in operands.iter().enumerate() {
                    if index > 0 {
                        let full = text.len() > WIDTH && !text.as_bytes()[text.len() - WIDTH..].contains(&b'\n');
                        text.extend([
                            if full { "\n    " } else { " " },
                            self.notation.operators[usize::from(*all)],
                            " ",
                        ]);
                    }
                    self.term(operand, depth + 1, text);
                }
                text.push_str(if depth > 0 { ")" } else { "" });
            }
        }
    }
}
