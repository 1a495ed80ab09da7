//! Warnings for names that nothing uses.

use super::checker::Checker;
use super::index::DefinitionKind;
use crate::diagnostic::{Code, Diagnostic, Severity, Span};
use crate::ir::{ItemKind, Op};

impl Checker<'_> {
    pub(super) fn warn_of_unused_names(&mut self) {
        // A use may hide in text that could not be read or resolved.
        let faulty = self.diagnostics.iter().any(|diagnostic| diagnostic.severity() == Severity::Error);
        if faulty || self.stop.is_some() || self.declarations.iter().any(|declaration| declaration.damaged) {
            return;
        }
        let mut used = vec![false; self.index.definitions.len()];
        let mut element_used = vec![false; self.program.items.len()];
        for &(_, id) in &self.index.references {
            used[id.0 as usize] = true;
            element_used[self.index[id].item.index()] |= matches!(self.index[id].kind, DefinitionKind::Element(_));
        }
        // The variables of `fn` and of a comprehension give the result its shape, mentioned or not.
        let mut shapes = vec![false; self.program.locals.len()];
        for node in self.program.nodes.iter().filter(|node| matches!(node.op, Op::Lambda(..) | Op::Comprehension(..))) {
            node.op.bound().iter().for_each(|local| shapes[local.index()] = true);
        }
        // What a file without claims documents, it offers to those that import it.
        let has_claims =
            self.program.items.iter().any(|item| matches!(item.kind, ItemKind::Assert(_) | ItemKind::Show(_)));
        for (definition, used) in self.index.definitions.iter().zip(used) {
            let noun = match definition.kind {
                _ if used || definition.name.starts_with('_') => continue,
                _ if self.program[definition.item].is_imported || !has_claims && definition.doc.is_some() => continue,
                DefinitionKind::Domain if !element_used[definition.item.index()] => "domain",
                DefinitionKind::Constant => "constant",
                DefinitionKind::Function => "function",
                DefinitionKind::Parameter(_) => "parameter",
                DefinitionKind::Bound(local) if !shapes[local.index()] => "variable",
                _ => continue,
            };
            let name = &definition.name;
            let start = Span { start: definition.span.start, end: definition.span.start };
            self.diagnostics.push(
                Diagnostic::new(Code::Unused, definition.span, format!("the {noun} `{name}` is never used"))
                    .hint(format!("if that is meant, call it `_{name}`"))
                    .fix(format!("Rename to `_{name}`"), start, "_"),
            );
        }
    }
}
