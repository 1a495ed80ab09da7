//! A source text with all that is known about it.
//!
//! `passes` makes one, by a check and then a solve, and `rounds` solves so that an editor gets the quick results first.
//! `foreign` makes one for another tool's file. This file reads it.

mod foreign;
mod passes;
mod rounds;

pub(crate) use foreign::{Choices, Foreign, Language};

use super::files::{FileCache, Held};
use crate::analysis::{Buffers, Override, Sources, identity};
use crate::budget::{Budget, Stop};
use crate::check::index::Index;
use crate::concurrent::Mode;
use crate::diagnostic::{Code, Diagnostic, Severity, Span};
use crate::engine::{Player, Settings};
use crate::explain::Run;
use crate::formats::{InputError, input};
use crate::ir::{ItemId, ItemKind, ModelKind, NodeId, Program, Query, Type};
use crate::runtime::lock;
use crate::solve::{Solver, Store, Work};
use crate::syntax::ast::{self, DeclarationKind};
use crate::value::{Answer, Evaluated, Failure};
use ropey::Rope;
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// Where a text stands, and how to solve it.
#[derive(Clone, Default)]
pub(crate) struct Context {
    /// What `load` paths are relative to; `None` for a text that is not saved anywhere.
    pub folder: Option<PathBuf>,
    /// The file itself, so that an import of it is seen to be one.
    pub path: Option<PathBuf>,
    pub overrides: Vec<Override>,
    pub buffers: Arc<Buffers>,
    pub settings: Settings,
    pub files: Arc<FileCache>,
    /// What every `load` finds, whatever its path.
    pub held: Option<Held>,
    /// Whether solutions will be written out whole, so that a family needs all its instances.
    pub wants_whole_values: bool,
    /// Whether a failed assertion gets all of its trace, however long that is or takes.
    pub wants_whole_traces: bool,
}

impl Context {
    /// The text of a source: as the editor has it, or else from the disk.
    pub fn read(&self, path: &Path, budget: &Budget) -> Result<String, InputError> {
        self.buffer(path).map_or_else(|| input::read_source(path, budget).map(|file| file.text), |text| Ok(text.into()))
    }

    /// The same for another tool's file.
    pub(super) fn read_foreign(&self, path: &Path, budget: &Budget) -> Result<Vec<u8>, InputError> {
        self.buffer(path).map_or_else(|| input::read(path, budget), |text| input::clean(text.bytes().collect(), budget))
    }

    pub(super) fn buffer(&self, path: &Path) -> Option<Rope> {
        lock(&self.buffers).get(&identity(path)).cloned()
    }

    /// The same for another file.
    pub fn at(&self, path: &Path) -> Context {
        Context { folder: Some(path.parent().unwrap_or(path).to_owned()), path: Some(path.to_owned()), ..self.clone() }
    }
}

/// Cheap to clone. Checking and solving need a stack of `syntax::STACK_SIZE`.
#[derive(Clone)]
pub(crate) struct Snapshot {
    checked: Arc<Checked>,
    /// In order of position.
    diagnostics: Arc<Vec<Diagnostic>>,
    stop: Option<Stop>,
    solved: bool,
    /// The solve goes on, and has finished only some items.
    is_partial: bool,
}

struct Checked {
    sources: Sources,
    index: Index,
    loaded: Vec<PathBuf>,
    /// Filled as values are asked for.
    store: Arc<Store>,
    /// What parsing and checking took.
    time: Duration,
    /// Those that break assertions.
    runs: Mutex<FxHashMap<ItemId, Arc<Run>>>,
    wants_whole_traces: bool,
    foreign: Option<Foreign>,
}

impl Snapshot {
    /// Of the main file.
    pub fn text(&self) -> &str {
        self.checked.sources.main()
    }

    pub fn sources(&self) -> &Sources {
        &self.checked.sources
    }

    /// From whichever file the span lies in.
    pub fn source(&self, span: Span) -> &str {
        &self.checked.sources.text[span.range()]
    }

    /// Of the main file.
    pub fn tree(&self) -> &ast::File {
        &self.checked.sources.tree
    }

    pub fn declaration(&self, item: ItemId) -> &ast::Declaration {
        let Sources { imported, tree, .. } = self.sources();
        imported.get(item.index()).unwrap_or_else(|| &tree.declarations[item.index() - imported.len()])
    }

    /// Those of the main file, which may end early if the check was stopped.
    pub fn own_items(&self) -> impl DoubleEndedIterator<Item = ItemId> + use<> {
        (self.sources().imported.len() as u32..self.program().items.len() as u32).map(ItemId)
    }

    /// Those, and before them the imported ones that have been evaluated.
    pub fn used_items(&self) -> impl Iterator<Item = ItemId> {
        self.program()
            .item_ids()
            .filter(|&item| !self.program()[item].is_imported || self.checked.store.get(item).is_some())
    }

    pub fn program(&self) -> &Program {
        &self.checked.store.program
    }

    pub fn index(&self) -> &Index {
        &self.checked.index
    }

    pub fn settings(&self) -> &Settings {
        &self.checked.store.settings
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub fn errors(&self) -> impl DoubleEndedIterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.severity() == Severity::Error)
    }

    pub fn has_errors(&self) -> bool {
        self.errors().next().is_some()
    }

    /// Whether the text itself is wrong, which a failed assertion or a limit does not show.
    pub fn has_mistakes(&self) -> bool {
        self.errors().any(|error| !matches!(error.code, Code::AssertionFailed | Code::Limit))
    }

    /// Every file that `load` or `import` names, whether or not it could be read.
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

    /// Whether more results are to come.
    pub fn is_partial(&self) -> bool {
        self.is_partial
    }

    /// For another tool's file, whose main text nfe has written.
    pub fn foreign(&self) -> Option<&Foreign> {
        self.checked.foreign.as_ref()
    }

    /// Whether the item has no error of its own.
    pub fn is_sound(&self, item: ItemId) -> bool {
        !self.checked.store.is_refused(item)
    }

    /// Whether evaluating the item has ended in an error.
    pub fn has_failed(&self, item: ItemId) -> bool {
        self.checked.store.get(item).is_some_and(Result::is_err)
    }

    pub fn item_named(&self, name: &str) -> Option<ItemId> {
        self.program().item_ids().rfind(|&item| self.program()[item].name.as_deref() == Some(name))
    }

    /// The first line of a declaration, up to its block.
    pub fn heading(&self, item: ItemId) -> Span {
        let span = self.program()[item].span;
        let has_block = matches!(self.program()[item].kind, ItemKind::System(_) | ItemKind::Model(_));
        let line =
            self.source(span).split(|c| c == '\n' || c == '\r' || has_block && c == '{').next().unwrap_or_default();
        let line = if has_block {
            line.split(" from ").next().unwrap_or(line).trim_end().trim_end_matches(" with")
        } else {
            line
        };
        Span { end: span.start + line.trim_end().len() as u32, ..span }
    }

    /// What to call an item: its heading, or the property of another tool that it stands for.
    pub fn title(&self, item: ItemId) -> &str {
        let property = self.foreign().and_then(|foreign| foreign.asked(item));
        property.map_or_else(|| self.source(self.heading(item)), |property| &property.text)
    }

    /// What follows `assert` or `show`.
    pub fn expression_span(&self, item: ItemId) -> Span {
        match &self.declaration(item).kind {
            DeclarationKind::Assert(expression) | DeclarationKind::Show(expression) => expression.span,
            _ => self.program()[item].span,
        }
    }

    /// With their types: a system's solution, equation by equation, or the value of a constant, `assert` or `show`.
    /// Empty unless the snapshot is solved and the item has a value.
    pub fn values(&self, item: ItemId) -> Vec<(&Answer, &Type)> {
        let program = self.program();
        let values = self.checked.store.get(item).filter(|_| self.solved).and_then(|outcome| outcome.as_deref().ok());
        let types: Vec<&Type> = match &program[item].kind {
            ItemKind::System(system) => {
                system.equations.iter().map(|equation| &program[equation.variable].ty).collect()
            }
            ItemKind::Model(_) => Vec::new(),
            _ => program[item].roots().into_iter().map(|root| &program[root].ty).collect(),
        };
        values.unwrap_or_default().iter().zip(types).collect()
    }

    /// What each of the `values` is called, and where it is written. A name identifies it across edits; where there is
    /// none, its text does.
    pub fn value_names(&self, item: ItemId) -> Vec<(&str, Span)> {
        let (program, item) = (self.program(), &self.program()[item]);
        match &item.kind {
            ItemKind::System(system) => {
                system.equations.iter().map(|e| (program[e.variable].name.as_str(), e.span)).collect()
            }
            _ => vec![(item.name.as_deref().unwrap_or(self.source(item.span)), item.span)],
        }
    }

    /// The winning regions of a game, each as it is written: Even's before Odd's, and the smaller before the larger.
    pub fn regions(&self, item: ItemId) -> Vec<(String, Query)> {
        let ItemKind::Model(model) = &self.program()[item].kind else { return Vec::new() };
        let of = |player| match model.kind {
            ModelKind::Graph { .. } => Vec::new(),
            ModelKind::TurnBased => vec![(self.call("win", item, player), Query::Win(player))],
            ModelKind::Concurrent { .. } => {
                Mode::ALL.map(|mode| (self.call(mode.name(), item, player), Query::Region(player, mode))).into()
            }
        };
        Player::BOTH.into_iter().flat_map(of).collect()
    }

    /// Such as `win(G, even)`.
    pub fn call(&self, function: &str, game: ItemId, player: Player) -> String {
        let name = self.program()[game].name.as_deref().unwrap_or_default();
        format!("{function}({name}, {})", player.to_string().to_lowercase())
    }

    /// The answer to a query about a model, if it has been computed.
    pub fn known(&self, item: ItemId, query: &Query) -> Option<Answer> {
        self.checked.store.query(item, query)
    }

    /// The run that breaks a failed assertion, if the reason is a path.
    pub fn run(&self, item: ItemId) -> Option<Arc<Run>> {
        lock(&self.checked.runs).get(&item).cloned()
    }

    pub(super) fn keep_run(&self, item: ItemId, run: Run) {
        lock(&self.checked.runs).insert(item, Arc::new(run));
    }

    pub(super) fn wants_whole_traces(&self) -> bool {
        self.checked.wants_whole_traces
    }

    /// What the item has cost so far.
    pub fn work(&self, item: ItemId) -> Work {
        self.checked.store.work(item)
    }

    /// What parsing and checking took, loaded files included.
    pub fn checking_time(&self) -> Duration {
        self.checked.time
    }

    /// For values on demand: `query`, `listed_game` and the like.
    pub fn solver<'s>(&'s self, budget: &'s Budget) -> Solver<'s> {
        Solver::new(&self.checked.store, budget)
    }

    /// The declaration that an expression from the index stands in.
    pub fn item_of(&self, node: NodeId) -> Evaluated<ItemId> {
        let (program, span) = (self.program(), self.program()[node].span);
        Ok(program.item_ids().find(|&item| program[item].span.covers(span)).ok_or(Failure::Upstream)?)
    }

    /// The value of an expression from the index, if it is closed or mentions only its own system's variables.
    pub fn value_of(&self, node: NodeId, budget: &Budget) -> Evaluated<Answer> {
        self.solver(budget).subexpression(self.item_of(node)?, node)
    }
}
