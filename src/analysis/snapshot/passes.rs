//! How a snapshot is made: the check, and the pass that solves.

use super::{Checked, Context, Snapshot};
use crate::analysis::files::Files;
use crate::analysis::render;
use crate::budget::{Budget, Stop};
use crate::check;
use crate::check::core::{ItemId, ItemKind, Query};
use crate::check::model::Structure;
use crate::concurrent::Mode;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::engine::Player;
use crate::eval::{Evaluated, Failure, Interpreter, Results, Verdict};
use crate::syntax;
use crate::syntax::ast::{Declaration, DeclarationKind};
use std::sync::Arc;

/// Positions are 32 bits.
const MAX_SOURCE_BYTES: usize = 1 << 30;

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

    /// Works out who wins every game, for `known`, whether or not the file asks.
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
    pub(in crate::analysis) fn promptly<T: Send + 'static>(
        &self,
        budget: &Budget,
        work: impl Fn(&Snapshot, &Budget) -> T + Clone + Send + 'static,
    ) -> T {
        if !self.interpreter(budget).may_be_symbolic() {
            return work(self, budget);
        }
        let snapshot = self.clone();
        crate::analysis::patience::within(budget, move |budget| work(&snapshot, budget))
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
            diagnostics.push(crate::analysis::failure::describe_stop(
                &stop,
                at.map_or(Span::default(), |item| self.heading(item)),
            ));
        }
        self.stop = Some(stop);
    }

    /// Adds the failures that evaluation has met on its way.
    pub(in crate::analysis) fn with_diagnostics(self, mut diagnostics: Vec<Diagnostic>) -> Snapshot {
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
            if unsound.iter().any(|inner| span.covers(*inner)) {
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
        interpreter.budget.announce(format!("solving {}", render::excerpt(self.source(self.heading(item)), 60)));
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
}
