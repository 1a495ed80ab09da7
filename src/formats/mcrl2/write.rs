//! Boolean systems in mCRL2's syntax.

use super::parser::is_variable_name;
use crate::formats::equations::{Equations, Notation, Printer, name_variables};
use crate::formats::names::Names;
use std::io::{self, Write};

/// `system` has no modalities, and its root is a variable.
pub(crate) fn write_bes(system: &Equations, out: &mut dyn Write) -> io::Result<()> {
    let notation = Notation {
        constants: ["false", "true"],
        operators: ["||", "&&"],
        frame: ["  ", " = ", ";"],
        relations: Default::default(),
    };
    let mut names = Names::new(&is_variable_name);
    let variables = name_variables(system, &mut names);
    let mut printer = Printer::new(system, notation, names, variables);
    let initial = printer.root();
    writeln!(out, "pbes")?;
    printer.equations(out)?;
    writeln!(out, "init {initial};")
}
