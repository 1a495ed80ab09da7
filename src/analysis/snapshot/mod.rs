//! A source text with all that is known about it.

mod passes;

use super::files::FileCache;
use crate::budget::{Budget, Stop};
use crate::check::Type;
use crate::check::core::{ItemId, ItemKind, NodeId, Program, Query};
use crate::check::index::Index;
use crate::diagnostic::{Diagnostic, Severity, Span};
use crate::engine::Settings;
use crate::eval::{Evaluated, Failure, Held, Interpreter, Results, Work};
use crate::syntax::ast::{self, DeclarationKind};
use std::path::PathBuf;
use std::sync::Arc;

/// Where a text stands, and how to solve it.
#[derive(Clone, Default)]
pub(crate) struct Context {
    /// What `load` paths are relative to; `None` for a text that is not saved anywhere.
    pub folder: Option<PathBuf>,
    pub settings: Settings,
    pub files: Arc<FileCache>,
}

/// Cheap to clone. Checking and solving need a stack of `syntax::STACK_SIZE`.
#[derive(Clone)]
pub(crate) struct Snapshot {
    checked: Arc<Checked>,
    /// In order of position.
    diagnostics: Arc<Vec<Diagnostic>>,
    stop: Option<Stop>,
    solved: bool,
}

struct Checked {
    text: Arc<str>,
    tree: ast::File,
    program: Program,
    index: Index,
    loaded: Vec<PathBuf>,
    settings: Settings,
    /// Filled as values are asked for. A value never changes once it is there.
    results: Results,
}

impl Snapshot {
    pub fn text(&self) -> &Arc<str> {
        &self.checked.text
    }

    pub fn source(&self, span: Span) -> &str {
        &self.checked.text[span.range()]
    }

    /// Declaration `n` is item `n` of the program, which may end early if the check was stopped.
    pub fn tree(&self) -> &ast::File {
        &self.checked.tree
    }

    pub fn program(&self) -> &Program {
        &self.checked.program
    }

    pub fn index(&self) -> &Index {
        &self.checked.index
    }

    pub fn settings(&self) -> &Settings {
        &self.checked.settings
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity() == Severity::Error)
    }

    /// Every file that `load` names, whether or not it could be read.
    pub fn loaded_files(&self) -> &[PathBuf] {
        &self.checked.loaded
    }

    /// Why checking or solving ended early. All but `Cancelled` is among the diagnostics too.
    pub fn stop(&self) -> Option<&Stop> {
        self.stop.as_ref()
    }

    pub fn is_solved(&self) -> bool {
        self.solved
    }

    /// Whether the item has no error of its own.
    pub fn is_sound(&self, item: ItemId) -> bool {
        !self.checked.results.is_refused(item)
    }

    pub fn item_named(&self, name: &str) -> Option<ItemId> {
        self.program().item_ids().find(|&item| self.program()[item].name.as_deref() == Some(name))
    }

    /// The first line of a declaration, up to its block.
    pub fn heading(&self, item: ItemId) -> Span {
        let span = self.program()[item].span;
        let has_block = matches!(self.program()[item].kind, ItemKind::System(_) | ItemKind::Model(_));
        let line =
            self.source(span).split(|c| c == '\n' || c == '\r' || has_block && c == '{').next().unwrap_or_default();
        Span { end: span.start + line.trim_end().len() as u32, ..span }
    }

    /// What follows `assert` or `show`.
    pub fn expression_span(&self, item: ItemId) -> Span {
        match &self.tree().declarations[item.index()].kind {
            DeclarationKind::Assert(expression) | DeclarationKind::Show(expression) => expression.span,
            _ => self.program()[item].span,
        }
    }

    /// With their types: a system's solution, equation by equation, or the value of a constant, `assert` or `show`.
    /// Empty unless the snapshot is solved and the item has a value.
    pub fn values(&self, item: ItemId) -> Vec<(&Held, &Type)> {
        let program = self.program();
        let values = self.checked.results.get(item).filter(|_| self.solved).and_then(|outcome| outcome.as_deref().ok());
        let types: Vec<&Type> = match &program[item].kind {
            ItemKind::System(system) => {
                system.equations.iter().map(|equation| &program[equation.variable].ty).collect()
            }
            _ => program[item].roots().into_iter().map(|root| &program[root].ty).collect(),
        };
        values.unwrap_or_default().iter().zip(types).collect()
    }

    /// The answer to a query about a model, if it has been computed.
    pub fn known(&self, item: ItemId, query: &Query) -> Option<Held> {
        self.checked.results.query(item, query)
    }

    /// What the item has cost so far.
    pub fn work(&self, item: ItemId) -> Work {
        self.checked.results.work(item)
    }

    /// For values on demand: `query`, `subexpression`, `listed_game` and the like.
    pub fn interpreter<'s>(&'s self, budget: &'s Budget) -> Interpreter<'s> {
        Interpreter::new(&self.checked.program, &self.checked.results, &self.checked.settings, budget)
    }

    /// The value of an expression from the index, if it is closed or mentions only its own system's variables.
    pub fn value_of(&self, node: NodeId, budget: &Budget) -> Evaluated<Held> {
        let (program, span) = (self.program(), self.program()[node].span);
        let item = program.item_ids().find(|&item| program[item].span.covers(span));
        let item = item.ok_or(Failure::Skipped)?;
        self.promptly(budget, move |snapshot, budget| snapshot.interpreter(budget).subexpression(item, node))
    }
}
