//! Circuits of AND gates and latches in Biere's AIGER format, as text and in binary.
//!
//! This file has the circuit and writes it, and `reader` reads it.

mod reader;

pub(crate) use reader::load;
#[cfg(any(test, fuzzing))]
pub(crate) use reader::read;

use std::io::{self, Write};
use std::ops::Not;

/// A node or its negation. Node 0 is false; the inputs follow, then the latches, and then the gates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Literal(u32);

impl Literal {
    pub const FALSE: Literal = Literal(0);
    pub const TRUE: Literal = Literal(1);

    #[inline]
    pub fn of(node: usize) -> Literal {
        Literal(2 * node as u32)
    }

    #[inline]
    pub fn node(self) -> usize {
        self.0 as usize / 2
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn negated_if(self, negate: bool) -> Literal {
        Literal(self.0 ^ u32::from(negate))
    }

    /// What this becomes if each node becomes its entry of `nodes`.
    pub fn through(self, nodes: &[Literal]) -> Literal {
        nodes[self.node()].negated_if(self.is_negated())
    }
}

impl Not for Literal {
    type Output = Literal;

    #[inline]
    fn not(self) -> Literal {
        self.negated_if(true)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Circuit {
    /// Their names, of which any may be empty.
    pub inputs: Vec<String>,
    pub latches: Vec<Latch>,
    pub outputs: Vec<(String, Literal)>,
    /// Each reads only earlier nodes, the later of the two first.
    pub gates: Vec<[Literal; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Latch {
    pub next: Literal,
    pub start: bool,
}

impl Circuit {
    pub fn first_gate(&self) -> usize {
        1 + self.inputs.len() + self.latches.len()
    }
}

/// A name as the symbol table holds it: on one line, and with no space at either end.
pub(crate) fn symbol(name: &str) -> String {
    name.replace(char::is_control, " ").trim().to_owned()
}

pub(crate) fn write(circuit: &Circuit, is_binary: bool, out: &mut dyn Write) -> io::Result<()> {
    let Circuit { inputs, latches, outputs, gates } = circuit;
    let counts = [circuit.first_gate() - 1 + gates.len(), inputs.len(), latches.len(), outputs.len(), gates.len()];
    writeln!(out, "{} {}", if is_binary { "aig" } else { "aag" }, counts.map(|count| count.to_string()).join(" "))?;
    if !is_binary {
        (1..=inputs.len()).try_for_each(|node| writeln!(out, "{}", 2 * node))?;
    }
    for (node, Latch { next, start }) in (1 + inputs.len()..).zip(latches) {
        let own = if is_binary { String::new() } else { format!("{} ", 2 * node) };
        writeln!(out, "{own}{}{}", next.0, if *start { " 1" } else { "" })?;
    }
    outputs.iter().try_for_each(|(_, literal)| writeln!(out, "{}", literal.0))?;
    for (own, &[Literal(left), Literal(right)]) in (circuit.first_gate()..).map(|node| 2 * node as u32).zip(gates) {
        if is_binary {
            [own - left, left - right].into_iter().try_for_each(|difference| write_packed(difference, out))?;
        } else {
            writeln!(out, "{own} {left} {right}")?;
        }
    }
    let named_inputs = inputs.iter().enumerate().map(|(position, name)| ('i', position, symbol(name)));
    let named_outputs = outputs.iter().enumerate().map(|(position, (name, _))| ('o', position, symbol(name)));
    let mut named = named_inputs.chain(named_outputs).filter(|(.., name)| !name.is_empty());
    named.try_for_each(|(kind, position, name)| writeln!(out, "{kind}{position} {name}"))
}

/// Seven bits to a byte, the lowest first. The eighth says that more follow.
fn write_packed(mut number: u32, out: &mut dyn Write) -> io::Result<()> {
    while number >= 0x80 {
        out.write_all(&[number as u8 | 0x80])?;
        number >>= 7;
    }
    out.write_all(&[number as u8])
}

#[cfg(test)]
mod tests;
