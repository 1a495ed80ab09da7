//! Where every name is defined and used, and what every expression became: the editor's view of a file.

use crate::diagnostic::Span;
use crate::ir::{DefinitionId, ItemId, LocalId, NodeId, Type};

#[derive(Default)]
pub(crate) struct Index {
    pub definitions: Vec<Definition>,
    /// Every use of a name, without the definition itself.
    pub references: Vec<(Span, DefinitionId)>,
    /// Every use of a built-in function's name.
    pub builtins: Vec<(Span, &'static super::Builtin)>,
    /// Every expression as written, inner ones first.
    pub expressions: Vec<(Span, NodeId)>,
    /// The type that the context asks of a name or of a missing expression.
    pub expectations: Vec<(Span, Type)>,
}

pub(crate) struct Definition {
    /// As it is written in source, quoted if need be.
    pub name: String,
    pub kind: DefinitionKind,
    /// Of the name.
    pub span: Span,
    /// The declaration it belongs to.
    pub item: ItemId,
    /// Where the name can be used.
    pub scope: Span,
    /// Of a value, its type; of a function, its result's; of a domain or model, its elements'.
    pub ty: Type,
    pub doc: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DefinitionKind {
    /// A domain or a lattice.
    Domain,
    Model,
    Constant,
    Function,
    System,
    /// The variable of this equation of the system.
    Equation(usize),
    TypeParameter,
    Parameter(LocalId),
    Bound(LocalId),
    /// The element, vertex or move at this position of its type.
    Element(u32),
    EdgeLabel,
    Field,
    /// Its declaration could not be read.
    Broken,
}

impl std::ops::Index<DefinitionId> for Index {
    type Output = Definition;

    fn index(&self, id: DefinitionId) -> &Definition {
        &self.definitions[id.0 as usize]
    }
}

/// How long each list of an index is.
pub(super) struct Extent {
    pub definitions: usize,
    references: usize,
    builtins: usize,
    expressions: usize,
    expectations: usize,
}

impl Index {
    pub(super) fn extent(&self) -> Extent {
        Extent {
            definitions: self.definitions.len(),
            references: self.references.len(),
            builtins: self.builtins.len(),
            expressions: self.expressions.len(),
            expectations: self.expectations.len(),
        }
    }

    pub(super) fn truncate(&mut self, to: &Extent) {
        self.definitions.truncate(to.definitions);
        self.references.truncate(to.references);
        self.builtins.truncate(to.builtins);
        self.expressions.truncate(to.expressions);
        self.expectations.truncate(to.expectations);
    }

    /// The name under a cursor, defined or used there.
    pub fn name_at(&self, offset: u32) -> Option<(Span, DefinitionId)> {
        let defined = self.definitions.iter().zip(0..).map(|(definition, id)| (definition.span, DefinitionId(id)));
        let names = defined.chain(self.references.iter().copied());
        names.filter(|(span, _)| span.start < span.end && span.touches(offset)).max_by_key(|(span, _)| span.start)
    }

    /// The smallest expression that holds the character at `offset`.
    pub fn expression_at(&self, offset: u32) -> Option<(Span, NodeId)> {
        let around = self.expressions.iter().filter(|(span, _)| span.start <= offset && offset < span.end);
        around.min_by_key(|(span, _)| span.end - span.start).copied()
    }
}
