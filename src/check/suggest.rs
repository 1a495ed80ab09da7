//! Errors for unknown names, with the nearest known one.

use super::BUILTINS;
use super::checker::Checker;
use super::index::{Definition, DefinitionKind};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ir::{Enumeration, Type};
use crate::syntax::ast::{Atom, DeclarationKind, Name};

/// Longer names are not compared letter by letter.
const LONGEST_COMPARED: usize = 200;

fn nearest(name: &str, candidates: impl Iterator<Item = String>) -> Option<String> {
    let length = name.chars().count();
    let allowed = if length < 2 { 0 } else { (length / 3).max(1) };
    let lower = name.to_lowercase();
    candidates
        .filter(|candidate| length <= LONGEST_COMPARED && candidate.chars().count().abs_diff(length) <= allowed)
        .filter(|candidate| candidate != name)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

impl Checker<'_> {
    /// Adds "did you mean" and its fix, or else the hint `otherwise`.
    pub(super) fn with_suggestion(
        &mut self,
        diagnostic: Diagnostic,
        name: &str,
        candidates: impl FnOnce(&Self) -> Vec<String>,
        otherwise: impl Into<String>,
    ) -> Diagnostic {
        self.suggestions_left = self.suggestions_left.saturating_sub(1);
        let span = diagnostic.span;
        match (self.suggestions_left > 0).then(|| nearest(name, candidates(self).into_iter())).flatten() {
            Some(known) => {
                diagnostic.hint(format!("did you mean `{known}`?")).fix(format!("Change to `{known}`"), span, known)
            }
            None => diagnostic.hint(otherwise),
        }
    }

    pub(super) fn unknown_value(&mut self, atom: &Atom, span: Span, expected: Option<&Type>) -> Diagnostic {
        if let Some(diagnostic) = self.declared_too_late(&atom.to_string(), span) {
            return diagnostic;
        }
        let is_label = |d: &&Definition| d.kind == DefinitionKind::EdgeLabel && d.name == atom.to_string();
        let label = (self.suggestions_left > 0).then(|| self.index.definitions.iter().find(is_label)).flatten();
        let unknown = Diagnostic::new(Code::UnknownName, span, format!("unknown name `{atom}`"));
        match (label, atom.to_string().as_str()) {
            (Some(label), _) => {
                let edges = format!("edges({}, {atom})", label.ty);
                return unknown.hint(format!("the edges with that label are `{edges}`")).fix(
                    format!("Change to `{edges}`"),
                    span,
                    edges,
                );
            }
            (_, "min" | "max") => return unknown.hint("the smaller of two numbers is `a & b`, and the larger `a | b`"),
            (_, name) if let Some(library) = crate::syntax::library::declaring(name) => {
                return unknown.hint(format!("the library `{library}` has it: write `import {library}` above"));
            }
            _ => {}
        }
        let candidates = |checker: &Self| {
            let in_scope = checker.bound.iter().copied().chain(checker.names.all_definitions());
            let mut names: Vec<String> = in_scope.map(|id| checker.index[id].name.clone()).collect();
            let enumerations = match expected {
                Some(Type::Enum(enumeration)) => vec![enumeration],
                _ => checker.names.all_enumerations().collect(),
            };
            names.extend(enumerations.iter().flat_map(|enumeration| enumeration.listed()).map(Atom::to_string));
            names.extend(BUILTINS.iter().map(|builtin| builtin.name).chain(["true", "false"]).map(String::from));
            names
        };
        let (message, otherwise) = match expected {
            Some(Type::Enum(domain)) => {
                (format!("`{atom}` is not an element of `{}`", domain.name), elements_hint(domain))
            }
            _ => (format!("unknown name `{atom}`"), "declare it above, with `let` or in a domain".to_owned()),
        };
        self.with_suggestion(
            Diagnostic::new(Code::UnknownName, span, message),
            &atom.to_string(),
            candidates,
            otherwise,
        )
    }

    pub(super) fn unknown_type(&mut self, name: &Name) -> Diagnostic {
        if let Some(diagnostic) = self.declared_too_late(&name.text, name.span) {
            return diagnostic;
        }
        let candidates = |checker: &Self| {
            let definitions = checker.names.all_definitions().map(|id| &checker.index[id]);
            let types = definitions.filter(|d| matches!(d.kind, DefinitionKind::Domain | DefinitionKind::Model));
            types.map(|definition| definition.name.clone()).chain(["bool".into(), "int".into()]).collect()
        };
        let diagnostic = Diagnostic::new(Code::UnknownName, name.span, format!("unknown type `{}`", name.text));
        let otherwise = format!("declare it above, as in `domain {} = {{a, b}}`", name.text);
        self.with_suggestion(diagnostic, &name.text, candidates, otherwise)
    }

    /// `noun` is "an element", "a vertex" and so on.
    pub(super) fn unknown_element(&mut self, atom: &Atom, span: Span, domain: &Enumeration, noun: &str) -> Diagnostic {
        let diagnostic =
            Diagnostic::new(Code::UnknownName, span, format!("`{atom}` is not {noun} of `{}`", domain.name));
        // Numbers that differ in a digit have nothing to do with each other.
        let named = domain.listed().iter().filter(|known| matches!(known, Atom::Text(_)));
        self.with_suggestion(
            diagnostic,
            &atom.to_string(),
            |_| named.map(Atom::to_string).collect(),
            elements_hint(domain),
        )
    }

    fn declared_too_late(&self, name: &str, span: Span) -> Option<Diagnostic> {
        let end = self.units.get(self.finished.len() + 1).map_or(self.declarations.len(), |next| next.first);
        let remaining = self.declarations[self.current_item().index()..end].iter();
        let (distance, later) = remaining
            .take(if self.suggestions_left > 0 { usize::MAX } else { 1 })
            .enumerate()
            .find_map(|(distance, declaration)| {
                Some((distance, declared_names(&declaration.kind).into_iter().find(|n| n.text == name)?))
            })?;
        Some(if distance == 0 {
            Diagnostic::new(Code::UnknownName, span, format!("`{name}` is used in its own declaration"))
                .hint("only `mu` and `nu` are recursive: write an equation in a `system`")
        } else {
            Diagnostic::new(Code::UnknownName, span, format!("`{name}` is used before it is declared"))
                .related(later.span, "declared here")
                .hint("move the declaration above its first use")
        })
    }
}

fn elements_hint(domain: &Enumeration) -> String {
    const SHOWN: u32 = 8;
    let shown: Vec<_> = (0..domain.len().min(SHOWN)).map(|position| format!("`{}`", domain.atom(position))).collect();
    match domain.len() {
        0 => format!("`{}` has none", domain.name),
        1..=SHOWN => format!("`{}` has {}", domain.name, shown.join(", ")),
        count => format!("`{}` has {} and {} more", domain.name, shown.join(", "), count - SHOWN),
    }
}

fn declared_names(kind: &DeclarationKind) -> Vec<&Name> {
    use DeclarationKind::*;
    match kind {
        Enumeration { name, .. } | Domain { name, .. } | Lattice { name, .. } | Let { name, .. } => vec![name],
        Graph { name, .. } | Game { name, .. } | GameOver { name, .. } => vec![name],
        ConcurrentGame { name, .. } | Load { name, .. } | Rules { name, .. } => vec![name],
        System { name, equations, .. } => name.iter().chain(equations.iter().map(|e| &e.variable.name)).collect(),
        Error { name } => name.iter().collect(),
        Assert(_) | Show(_) | Import { .. } => Vec::new(),
    }
}
