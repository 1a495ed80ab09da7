//! The state of a check: what is built so far and the names in scope.

use super::core::{Arithmetic, ItemId, Local, LocalId, Member, Node, NodeId, Op, Program};
use super::enumeration::Enumeration;
use super::index::{Definition, DefinitionId, DefinitionKind, Index};
use super::polarity::Summaries;
use super::types::{Field, Type};
use super::{Loader, limits};
use crate::budget::{Budget, Stop};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::syntax::ast::{self, Name};
use num_bigint::BigInt;
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(super) struct Checker<'a> {
    pub program: Program,
    pub index: Index,
    pub diagnostics: Vec<Diagnostic>,
    pub file: &'a ast::File,
    pub source: &'a str,
    pub loader: &'a dyn Loader,
    pub budget: &'a Budget,
    /// Set once the budget has run out, which ends the check.
    pub stop: Option<Stop>,
    pub globals: FxHashMap<String, DefinitionId>,
    /// Innermost last. A system's variables are among the globals.
    pub bound: Vec<DefinitionId>,
    /// The definitions of fields, by their span.
    pub fields: FxHashMap<Span, DefinitionId>,
    /// Every type whose elements can be named bare.
    pub enumerations: Vec<Arc<Enumeration>>,
    /// The first variable of the system being checked.
    pub open_system: Option<LocalId>,
    /// `set D` inside a system `over D`.
    pub default_type: Option<Type>,
    /// The types found for variables without annotation, by the span of their name.
    pub inferred: FxHashMap<Span, Option<Type>>,
    /// The `let` constants that are numbers or truth values known without solving.
    pub constants: FxHashMap<ItemId, BigInt>,
    /// For each loaded graph, its labels by what they stand for.
    pub actions: FxHashMap<ItemId, FxHashMap<String, Vec<u32>>>,
    /// How often the type of a set of numbers has been guessed, and the constants whose types rest on that.
    pub guesses: u64,
    pub guessed: rustc_hash::FxHashSet<ItemId>,
    pub summaries: Summaries,
    /// Expressions that the current declaration may still try, as inference retries some.
    pub fuel: u64,
    /// Suggestions cost a search of all names, so only the first few errors get one.
    pub suggestions_left: u32,
}

/// How much of everything there was before an attempt.
pub(super) struct Mark([usize; 9]);

impl Checker<'_> {
    pub fn current_item(&self) -> ItemId {
        ItemId(self.program.items.len() as u32)
    }

    pub fn ty(&self, node: NodeId) -> Type {
        self.program[node].ty.clone()
    }

    pub fn text(&self, span: Span) -> &str {
        &self.source[span.range()]
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    /// Reports, and gives the node that stands for the faulty expression.
    pub fn fail(&mut self, diagnostic: Diagnostic) -> NodeId {
        let span = diagnostic.span;
        self.report(diagnostic);
        self.error_node(span)
    }

    pub fn error_node(&mut self, span: Span) -> NodeId {
        self.node(Op::Error, Type::Error, span)
    }

    pub fn node(&mut self, mut op: Op, ty: Type, span: Span) -> NodeId {
        let mut free = if let Op::Local(local) = op { vec![local] } else { Vec::new() };
        let (mut expansion, mut fallible) = (1u32, self.can_fail(&op, &ty));
        let mut faulty = ty.is_error() || op.bound().iter().any(|&local| self.program[local].ty.is_error());
        for child in op.children() {
            let child = &self.program[child];
            free.extend(child.free.iter().filter(|local| !op.bound().contains(local)));
            expansion = expansion.saturating_add(child.expansion);
            faulty |= matches!(child.op, Op::Error);
            fallible |= child.fallible && !child.free.is_empty();
        }
        if let Op::Call(function, _) = op {
            let body = &self.program[self.program.function(function).1];
            expansion = expansion.saturating_add(body.expansion);
            faulty |= matches!(body.op, Op::Error);
            fallible |= body.fallible;
        }
        if !faulty && let Some(refusal) = limits::refuse_node(expansion, &ty, span) {
            return self.fail(refusal);
        }
        if faulty {
            (op, free, expansion) = (Op::Error, Vec::new(), 1);
        }
        free.sort_unstable();
        free.dedup();
        self.program.nodes.push(Node { op, ty, span, free, expansion, fallible });
        NodeId(self.program.nodes.len() as u32 - 1)
    }

    /// Whether the operation itself has values that it is an error on.
    fn can_fail(&self, op: &Op, ty: &Type) -> bool {
        let is_sure = |id: &NodeId| self.program[*id].free.is_empty();
        let may_be_zero =
            |id: &NodeId| !is_sure(id) && !matches!(&self.program[*id].ty, Type::Range(range) if range.low > 0);
        match op {
            Op::Fit(operand) => !self.program[*operand].ty.within(ty),
            Op::Arithmetic(_, rest) => rest
                .iter()
                .any(|(op, operand)| matches!(op, Arithmetic::Divide | Arithmetic::Remainder) && may_be_zero(operand)),
            Op::Set(members) => members
                .iter()
                .any(|member| matches!(member, Member::Between(low, high) if !is_sure(low) || !is_sure(high))),
            Op::Fold(fold) => fold.start.is_none(),
            _ => false,
        }
    }

    pub fn local(&mut self, name: &str, ty: Type, span: Span) -> LocalId {
        self.program.locals.push(Local { name: name.to_owned(), ty, span });
        LocalId(self.program.locals.len() as u32 - 1)
    }

    /// Records a definition that is usable from its name to the end of the file.
    pub fn define(&mut self, name: String, kind: DefinitionKind, span: Span, ty: Type) -> DefinitionId {
        let scope = Span::new(span.end as usize, self.source.len());
        self.index.definitions.push(Definition { name, kind, span, item: self.current_item(), scope, ty, doc: None });
        DefinitionId(self.index.definitions.len() as u32 - 1)
    }

    pub fn definition_mut(&mut self, id: DefinitionId) -> &mut Definition {
        &mut self.index.definitions[id.0 as usize]
    }

    pub fn define_global(&mut self, name: &Name, kind: DefinitionKind, ty: Type, doc: &Option<String>) -> DefinitionId {
        let id = self.define(name.text.clone(), kind, name.span, ty);
        self.definition_mut(id).doc = doc.clone();
        if matches!(kind, DefinitionKind::Domain | DefinitionKind::Model) && name.text == "bool" {
            let message = "`bool` is the name of a built-in type";
            self.report(Diagnostic::new(Code::DuplicateName, name.span, message).hint("choose another name"));
        }
        match self.globals.get(&name.text) {
            Some(&first) => self.report_duplicate(&name.text, name.span, self.index[first].span),
            None => drop(self.globals.insert(name.text.clone(), id)),
        }
        id
    }

    pub fn report_duplicate(&mut self, name: &str, span: Span, first: Span) {
        let diagnostic = Diagnostic::new(Code::DuplicateName, span, format!("`{name}` is declared twice"));
        self.report(
            diagnostic
                .label("declared again here")
                .related(first, "first declared here")
                .hint("rename or remove one of them"),
        );
    }

    /// What a name means here, elements aside.
    pub fn lookup(&self, name: &str) -> Option<DefinitionId> {
        let bound = self.bound.iter().rev().find(|&&id| self.index[id].name == name);
        bound.or_else(|| self.globals.get(name)).copied()
    }

    pub fn refer(&mut self, span: Span, definition: DefinitionId) {
        self.index.references.push((span, definition));
    }

    pub fn refer_to_element(&mut self, span: Span, enumeration: &Enumeration, position: u32) {
        if let Some(definition) = enumeration.definition(position).filter(|&id| self.index[id].span != span) {
            self.refer(span, definition);
        }
    }

    pub fn refer_to_field(&mut self, span: Span, field: &Field) {
        // A type can outlive the attempt that defined its fields.
        let defined =
            |id: &DefinitionId| self.index.definitions.get(id.0 as usize).is_some_and(|d| d.span == field.span);
        if let Some(definition) = self.fields.get(&field.span).copied().filter(defined) {
            self.refer(span, definition);
        }
    }

    pub fn mark(&self) -> Mark {
        let Index { definitions, references, builtins, expressions, expectations } = &self.index;
        Mark([
            self.program.nodes.len(),
            self.program.locals.len(),
            self.diagnostics.len(),
            self.bound.len(),
            definitions.len(),
            references.len(),
            builtins.len(),
            expressions.len(),
            expectations.len(),
        ])
    }

    /// Forgets everything since `mark`, but for the types that were inferred.
    pub fn roll_back(&mut self, mark: Mark) {
        self.program.nodes.truncate(mark.0[0]);
        self.program.locals.truncate(mark.0[1]);
        self.diagnostics.truncate(mark.0[2]);
        self.bound.truncate(mark.0[3]);
        self.forget_indexed(&mark);
    }

    /// Takes out of the index what has been put there since the mark.
    pub fn forget_indexed(&mut self, Mark(lengths): &Mark) {
        self.index.definitions.truncate(lengths[4]);
        self.index.references.truncate(lengths[5]);
        self.index.builtins.truncate(lengths[6]);
        self.index.expressions.truncate(lengths[7]);
        self.index.expectations.truncate(lengths[8]);
    }

    /// Accounts for work; false once the check has to end.
    pub fn spend(&mut self, steps: u64) -> bool {
        if self.stop.is_none() {
            self.stop = self.budget.spend(steps).err();
        }
        self.stop.is_none()
    }
}
