//! A source text with all that is known about it.

use super::files::{FileCache, Files};
use super::render;
use crate::budget::{Budget, Stop};
use crate::check::core::{ItemId, ItemKind, NodeId, Program, Query};
use crate::check::index::Index;
use crate::check::model::Structure;
use crate::check::{self, Type};
use crate::concurrent::Mode;
use crate::diagnostic::{Code, Diagnostic, Related, Severity, Span};
use crate::engine::{Player, Settings};
use crate::eval::{Evaluated, Failure, Held, Interpreter, Results, Verdict, Work};
use crate::syntax;
use crate::syntax::ast::{self, Declaration, DeclarationKind};
use std::path::PathBuf;
use std::sync::Arc;

/// Positions are 32 bits.
const MAX_SOURCE_BYTES: usize = 1 << 30;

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

/// What is done for each item in turn.
trait Job: Fn(&Snapshot, &mut Interpreter, ItemId, &mut Vec<Diagnostic>) -> Evaluated<()> + Clone + Send + 'static {}

impl<F: Fn(&Snapshot, &mut Interpreter, ItemId, &mut Vec<Diagnostic>) -> Evaluated<()> + Clone + Send + 'static> Job
    for F
{
}

impl Snapshot {
    /// Parses and checks. It solves only what deciding monotonicity needs.
    pub fn check(text: impl Into<Arc<str>>, context: &Context, budget: &Budget) -> Snapshot {
        Snapshot::check_with(text.into(), None, context, budget)
    }

    /// Checks `text` followed by a line `show expression`, whose item is the last.
    pub fn check_expression(text: &str, expression: &str, context: &Context, budget: &Budget) -> Snapshot {
        Snapshot::check_with(format!("{text}\n{expression}").into(), Some(text.len()), context, budget)
    }

    fn check_with(text: Arc<str>, file_end: Option<usize>, context: &Context, budget: &Budget) -> Snapshot {
        budget.announce("checking");
        let fits = text.len() <= MAX_SOURCE_BYTES;
        let (mut tree, mut diagnostics) =
            syntax::parse(if fits { &text[..file_end.unwrap_or(text.len())] } else { "" });
        if let Some(end) = file_end.filter(|_| fits) {
            let (expression, errors) = syntax::parse_expression(&text, end + 1);
            let (span, damaged) = (Span::new(end + 1, text.len()), !errors.is_empty());
            tree.declarations.push(Declaration { kind: DeclarationKind::Show(expression), span, doc: None, damaged });
            diagnostics.extend(errors);
        }
        let files =
            Files { folder: context.folder.as_deref(), cache: &context.files, budget, asked: Default::default() };
        let check::Checked { program, index, diagnostics: found, stop } = check::check(&tree, &text, &files, budget);
        diagnostics.extend(found);
        let results = Results::new(&program);
        let checked = Checked {
            text,
            tree,
            program,
            index,
            loaded: files.asked.take(),
            settings: context.settings.clone(),
            results,
        };
        let mut snapshot =
            Snapshot { checked: Arc::new(checked), diagnostics: Arc::default(), stop: None, solved: false };
        let too_long = (!fits).then(|| {
            Stop::too_large(
                "a source file can have at most 1 GiB",
                "keep large models in files of their own, and `load` them",
            )
        });
        // A loaded file that ran out of budget has said so itself.
        let stop = too_long.or(stop).or_else(|| budget.poll().err().filter(|stop| *stop == Stop::Cancelled));
        let has_obligations = snapshot.program().items.iter().any(|item| !item.obligations.is_empty());
        match stop {
            Some(stop) => {
                // No side has been shown monotone by meaning yet.
                snapshot.program().item_ids().for_each(|item| snapshot.checked.results.refuse(item));
                snapshot.give_up(stop, snapshot.program().item_ids().last(), &mut diagnostics);
            }
            None if has_obligations => snapshot.each_item(budget, &mut diagnostics, Snapshot::decide_monotonicity),
            None => {}
        }
        snapshot.with_diagnostics(diagnostics)
    }

    /// Evaluates everything that has no error: failed assertions and shown values become diagnostics.
    pub fn solve(&self, budget: &Budget) -> Snapshot {
        self.evaluate(budget, Snapshot::solve_item)
    }

    /// Evaluates one item and what it needs.
    pub fn solve_only(&self, wanted: ItemId, budget: &Budget) -> Snapshot {
        self.evaluate(budget, move |snapshot, interpreter, item, diagnostics| match item == wanted {
            true => snapshot.solve_item(interpreter, item, diagnostics),
            false => Ok(()),
        })
    }

    fn evaluate(&self, budget: &Budget, job: impl Job) -> Snapshot {
        // A check that was cut short has not shown every side monotone.
        if self.stop.is_some() || self.solved {
            return self.clone();
        }
        let (mut snapshot, mut diagnostics) = (Snapshot { solved: true, ..self.clone() }, self.diagnostics.to_vec());
        snapshot.each_item(budget, &mut diagnostics, job);
        snapshot.with_diagnostics(diagnostics)
    }

    /// Works out who wins every game, for `winners` and `region`, whether or not the file asks.
    pub fn solve_games(&self, budget: &Budget) -> Result<(), Stop> {
        self.promptly(budget, Snapshot::ask_for_regions)
    }

    fn ask_for_regions(&self, budget: &Budget) -> Result<(), Stop> {
        let mut interpreter = self.interpreter(budget);
        for item in self.program().item_ids() {
            let ItemKind::Model(model) = &self.program()[item].kind else { continue };
            let modes = [Mode::Sure, Mode::Almost, Mode::Limit];
            let queries = Player::BOTH.into_iter().flat_map(|player| match model.structure {
                Structure::Graph { .. } => Vec::new(),
                Structure::Concurrent { .. } => modes.map(|mode| Query::Region(player, mode)).into(),
                _ => vec![Query::Win(player)],
            });
            for query in queries {
                match interpreter.query(item, &query).map_err(|failure| (failure.is_fatal(), *failure)) {
                    Err((true, Failure::Stop(stop))) => return Err(stop),
                    Err(_) => break,
                    Ok(_) => {}
                }
            }
        }
        Ok(())
    }

    /// Runs `work`, on a thread that can be left behind if decision diagrams may be involved.
    pub(super) fn promptly<T: Send + 'static>(
        &self,
        budget: &Budget,
        work: impl Fn(&Snapshot, &Budget) -> T + Clone + Send + 'static,
    ) -> T {
        if !self.interpreter(budget).may_be_symbolic() {
            return work(self, budget);
        }
        let snapshot = self.clone();
        super::patience::within(budget, move |budget| work(&snapshot, budget))
    }

    fn each_item(&mut self, budget: &Budget, diagnostics: &mut Vec<Diagnostic>, job: impl Job) {
        let (found, stopped) = self.promptly(budget, move |snapshot, budget| {
            let (mut interpreter, mut found) = (snapshot.interpreter(budget), Vec::new());
            for item in snapshot.program().item_ids() {
                match job(snapshot, &mut interpreter, item, &mut found)
                    .map_err(|failure| (failure.is_fatal(), *failure))
                {
                    Err((true, Failure::Stop(stop))) => return (found, Some((stop, item))),
                    Err((_, failure)) => found.extend(snapshot.describe_failure(item, &failure)),
                    Ok(()) => {}
                }
            }
            (found, None)
        });
        diagnostics.extend(found);
        if let Some((stop, item)) = stopped {
            self.give_up(stop, Some(item), diagnostics);
        }
    }

    fn give_up(&mut self, stop: Stop, at: Option<ItemId>, diagnostics: &mut Vec<Diagnostic>) {
        if !self.solved {
            self.program()
                .item_ids()
                .filter(|&item| Some(item) >= at)
                .for_each(|item| self.checked.results.refuse(item));
        }
        if stop != Stop::Cancelled {
            diagnostics
                .push(super::failure::describe_stop(&stop, at.map_or(Span::default(), |item| self.heading(item))));
        }
        self.stop = Some(stop);
    }

    /// Adds the failures that evaluation has met on its way.
    fn with_diagnostics(self, mut diagnostics: Vec<Diagnostic>) -> Snapshot {
        for item in self.program().item_ids() {
            if let Some(Err(failure)) = self.checked.results.get(item) {
                diagnostics.extend(self.describe_failure(item, failure));
            }
        }
        diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        diagnostics.dedup();
        Snapshot { diagnostics: Arc::new(diagnostics), ..self }
    }

    fn decide_monotonicity(
        &self,
        interpreter: &mut Interpreter,
        item: ItemId,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Evaluated<()> {
        let program = self.program();
        let mut unsound: Vec<Span> = Vec::new();
        for obligation in &program[item].obligations {
            let span = program[obligation.side].span;
            // Evaluating this side would solve an inner fixpoint that has no meaning.
            if unsound.iter().any(|inner| span.to(*inner) == span) {
                continue;
            }
            match interpreter.decide(obligation) {
                Ok(Verdict::Monotone) => continue,
                Ok(Verdict::Violated(witness)) => diagnostics.push(self.describe_violation(obligation, Some(&witness))),
                Ok(Verdict::Undecided) => diagnostics.push(self.describe_violation(obligation, None)),
                Err(failure) if failure.is_fatal() => return Err(failure),
                Err(failure) if matches!(*failure, Failure::Stop(_)) => {
                    diagnostics.push(self.describe_violation(obligation, None))
                }
                Err(failure) => diagnostics.extend(self.describe_failure(item, &failure)),
            }
            self.checked.results.refuse(item);
            unsound.truncate(16);
            unsound.insert(0, span);
        }
        Ok(())
    }

    fn solve_item(
        &self,
        interpreter: &mut Interpreter,
        item: ItemId,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Evaluated<()> {
        interpreter.announce(|| format!("solving {}", render::excerpt(self.source(self.heading(item)), 60)));
        match (&self.program()[item].kind, interpreter.item(item)?) {
            (ItemKind::Assert(claim), [holds]) if !holds.is_true() => {
                diagnostics.push(self.describe_refutation(interpreter, item, *claim))
            }
            (ItemKind::Show(shown), [value]) => {
                let message = render::abridged(value, &self.program()[*shown].ty, 3 * render::IN_MESSAGE);
                diagnostics.push(Diagnostic::new(Code::Show, self.expression_span(item), message));
            }
            _ => {}
        }
        Ok(())
    }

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
        let item = program.item_ids().find(|&item| program[item].span.to(span) == program[item].span);
        let item = item.ok_or(Failure::Skipped)?;
        self.promptly(budget, move |snapshot, budget| snapshot.interpreter(budget).subexpression(item, node))
    }

    /// The fixpoints that give a system its depth, as in "nu X > mu Y".
    pub fn depth_chain(&self, system: ItemId) -> String {
        const SHOWN: usize = 8;
        let chain = &self.program().system(system).depth.chain;
        let links = chain
            .iter()
            .take(SHOWN)
            .map(|&(sign, local)| format!("{} {}", render::keyword(sign), self.program()[local].name));
        links.chain((chain.len() > SHOWN).then(|| "…".to_owned())).collect::<Vec<_>>().join(" > ")
    }

    /// The same, with an error for each system that is deeper than `limit`.
    pub fn with_max_depth(&self, limit: u32) -> Snapshot {
        let program = self.program();
        let mut diagnostics = self.diagnostics.to_vec();
        for item in program.item_ids().filter(|&item| self.is_sound(item)) {
            let ItemKind::System(system) = &program[item].kind else { continue };
            if system.depth.value > limit {
                let name = program[item].name.as_ref().map_or("this system".to_owned(), |name| format!("`{name}`"));
                let message =
                    format!("{name} has alternation depth {}, more than the {limit} allowed", system.depth.value);
                let mut diagnostic = Diagnostic::new(Code::DepthExceeded, self.heading(item), message)
                    .note(format!("each of these depends on the one before, and back: {}", self.depth_chain(item)))
                    .hint("break one of these dependencies, or raise `--max-depth`");
                diagnostic.related.extend(system.depth.chain.iter().zip(1..=16).map(|(&(sign, local), depth)| {
                    Related {
                        span: program[local].span,
                        message: format!("depth {depth}: `{}`", render::keyword(sign)),
                    }
                }));
                diagnostics.push(diagnostic);
            }
        }
        self.clone().with_diagnostics(diagnostics)
    }
}
