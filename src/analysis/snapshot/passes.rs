//! How a snapshot is made: the check, and the pass that solves.

use super::{Checked, Context, Snapshot};
use crate::analysis::files::{Files, UnitFiles};
use crate::analysis::sources::MAX_SOURCE_BYTES;
use crate::analysis::{Origin, Sources, render};
use crate::budget::{Budget, Stop};
use crate::check;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ir::{Item, ItemId, ItemKind};
use crate::solve::{Ahead, Monotonicity, Solver, Store};
use crate::value::{Evaluated, Failure};
use rustc_hash::FxHashSet;
use std::sync::Arc;
use std::time::Instant;

/// What is done for each item in turn.
type Job<'j> = &'j dyn Fn(&Snapshot, &mut Solver, ItemId, &mut Vec<Diagnostic>) -> Evaluated<()>;

impl Snapshot {
    /// Parses and checks. It solves only what deciding monotonicity needs.
    pub fn check(text: impl Into<String>, context: &Context, budget: &Budget) -> Snapshot {
        Snapshot::check_with(text.into(), None, context, budget, |_| Vec::new())
    }

    /// Checks `text` followed by a line `show expression`, whose item is the last.
    pub fn check_expression(text: &str, expression: &str, context: &Context, budget: &Budget) -> Snapshot {
        Snapshot::check_with(text.to_owned(), Some(expression), context, budget, |_| Vec::new())
    }

    /// `prepare` may add to the sources before they are checked, and gives what is wrong with that.
    pub(in crate::analysis) fn check_with(
        text: String,
        expression: Option<&str>,
        context: &Context,
        budget: &Budget,
        prepare: impl FnOnce(&mut Sources) -> Vec<Diagnostic>,
    ) -> Snapshot {
        budget.announce("checking");
        let start = Instant::now();
        let fits = text.len() <= MAX_SOURCE_BYTES;
        let files = Files { context, budget, asked: Default::default() };
        let (mut sources, mut diagnostics) =
            Sources::gather(if fits { text } else { String::new() }, expression, &context.overrides, &files);
        diagnostics.extend(prepare(&mut sources));
        let check = |sources: &Sources| {
            let declarations = sources.imported.iter().chain(&sources.tree.declarations).collect();
            let all = check::Files { source: &sources.text, declarations, units: &sources.units };
            check::check(all, &UnitFiles(&files, &sources.folders), budget)
        };
        let mut checked = check(&sources);
        if !checked.wanted.is_empty() {
            diagnostics.extend(sources.translate(checked.wanted, budget));
            checked = check(&sources);
        }
        let check::Checked { program, index, diagnostics: found, stop, .. } = checked;
        // The checker knows the types, so its fix for a token is better than the lexer's.
        let mended: FxHashSet<Span> = found.iter().filter_map(|found| Some(found.fix.as_ref()?.span)).collect();
        diagnostics.retain(|earlier| earlier.fix.as_ref().is_none_or(|fix| !mended.contains(&fix.span)));
        // A name may be used only in a value that `-D` has replaced, or in a file that could not be read.
        let may_hide_uses = !sources.replaced.is_empty() || !diagnostics.is_empty();
        diagnostics.extend(found.into_iter().filter(|found| found.code != Code::Unused || !may_hide_uses));
        let shows_family = |item: &Item| matches!(item.kind, ItemKind::Show(shown) if program[shown].ty.holds_family());
        let is_whole =
            context.wants_whole_values || expression.is_some() && program.items.last().is_some_and(shows_family);
        let store = Store::new(program, context.settings.clone(), is_whole);
        let (runs, wants_whole_traces) = (Default::default(), context.wants_whole_traces);
        let checked = Checked {
            sources,
            index,
            loaded: files.asked.take(),
            store,
            time: start.elapsed(),
            runs,
            wants_whole_traces,
            foreign: None,
        };
        let mut snapshot = Snapshot {
            checked: Arc::new(checked),
            diagnostics: Arc::default(),
            stop: None,
            solved: false,
            is_partial: false,
        };
        let too_long = (!fits).then(|| {
            Stop::too_large(
                "a source file can have at most 1 GiB",
                "keep large models in files of their own, and `load` them",
            )
        });
        // A loaded file that ran out of budget has said so itself.
        let stop = too_long.or(stop).or_else(|| budget.poll().err().filter(|stop| *stop == Stop::Cancelled));
        // With a wrong `-D`, every result would be for another model than was meant.
        let is_in_argument = |span| matches!(snapshot.sources().locate(span).0.origin, Origin::Argument(_));
        if diagnostics.iter().any(|diagnostic| diagnostic.code == Code::Usage && is_in_argument(diagnostic.span)) {
            snapshot.program().item_ids().for_each(|item| snapshot.checked.store.refuse(item));
        }
        let has_obligations = snapshot.program().items.iter().any(|item| !item.obligations.is_empty());
        match stop {
            Some(stop) => {
                // No side has been shown monotone by meaning yet.
                snapshot.program().item_ids().for_each(|item| snapshot.checked.store.refuse(item));
                snapshot.give_up(stop, snapshot.program().item_ids().last(), budget, &mut diagnostics);
            }
            None if has_obligations => snapshot.each_item(budget, &mut diagnostics, &Snapshot::decide_monotonicity),
            None => {}
        }
        snapshot.with_diagnostics(diagnostics)
    }

    /// Evaluates everything that has no error: failed assertions and shown values become diagnostics.
    pub fn solve(&self, budget: &Budget) -> Snapshot {
        let is_due = self.stop.is_none() && !self.solved;
        let own: Vec<ItemId> =
            self.program().item_ids().filter(|&item| is_due && !self.program()[item].is_imported).collect();
        Ahead::of(&self.checked.store, &own, budget, |ahead| {
            self.evaluate(budget, &|snapshot, solver, item, diagnostics| {
                if snapshot.program()[item].is_imported {
                    return Ok(());
                }
                ahead.reach(item, solver);
                snapshot.solve_item(solver, item, diagnostics)
            })
        })
    }

    /// Evaluates the constants that are quick to list and need nothing solved, for the sake of their faults.
    pub fn fold_constants(&self, budget: &Budget) -> Snapshot {
        let fold: Job = &|_, solver, item, _| {
            if !solver.program[item].is_imported && solver.is_cheap_constant(item) {
                solver.item(item).map(drop)
            } else {
                Ok(())
            }
        };
        Snapshot { solved: false, ..self.evaluate(budget, fold) }
    }

    /// Evaluates one item and what it needs.
    pub fn solve_only(&self, wanted: ItemId, budget: &Budget) -> Snapshot {
        let solved = self.evaluate(budget, &|snapshot, solver, item, diagnostics| match item == wanted {
            true => snapshot.solve_item(solver, item, diagnostics),
            false => Ok(()),
        });
        // If it has a value, it does not depend on whatever else has failed.
        if solved.values(wanted).is_empty() {
            solved
        } else {
            Snapshot { diagnostics: self.diagnostics.clone(), ..solved }
        }
    }

    fn evaluate(&self, budget: &Budget, job: Job) -> Snapshot {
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
        let mut solver = self.solver(budget);
        for item in self.own_items() {
            for (_, query) in self.regions(item) {
                match solver.query(item, &query).map_err(|failure| (failure.is_fatal(), *failure)) {
                    Err((true, Failure::Stop(stop))) => return Err(stop),
                    Err(_) => break,
                    Ok(_) => {}
                }
            }
        }
        Ok(())
    }

    fn each_item(&mut self, budget: &Budget, diagnostics: &mut Vec<Diagnostic>, job: Job) {
        let mut solver = self.solver(budget);
        let stopped = self.program().item_ids().find_map(|item| {
            let outcome = job(self, &mut solver, item, diagnostics);
            Some((self.report_or_stop(item, outcome, diagnostics)?, item))
        });
        if let Some((stop, item)) = stopped {
            self.give_up(stop, Some(item), budget, diagnostics);
        }
    }

    /// Reports a failure of the item's own, and gives a stop that ends all work.
    pub(super) fn report_or_stop(
        &self,
        item: ItemId,
        outcome: Evaluated<()>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Stop> {
        let failure = outcome.err()?;
        match &*failure {
            Failure::Stop(stop) if failure.is_fatal() => return Some(stop.clone()),
            failure => diagnostics.extend(self.describe_failure(item, failure)),
        }
        None
    }

    pub(super) fn give_up(
        &mut self,
        stop: Stop,
        at: Option<ItemId>,
        budget: &Budget,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        if !self.solved {
            self.program().item_ids().filter(|&item| Some(item) >= at).for_each(|item| self.checked.store.refuse(item));
        }
        if stop != Stop::Cancelled {
            let diagnostic =
                crate::analysis::failure::describe_stop(&stop, at.map_or(Span::default(), |item| self.heading(item)));
            diagnostics.push(Diagnostic {
                notes: budget.headway().into_iter().map(|headway| format!("it was {headway}")).collect(),
                ..diagnostic
            });
        }
        self.stop = Some(stop);
    }

    /// Adds the failures that evaluation has met on its way.
    pub(in crate::analysis) fn with_diagnostics(self, mut diagnostics: Vec<Diagnostic>) -> Snapshot {
        for item in self.program().item_ids() {
            if let Some(Err(failure)) = self.checked.store.get(item) {
                diagnostics.extend(self.describe_failure(item, failure));
            }
            diagnostics.extend(self.describe_notice(item));
        }
        diagnostics = diagnostics.into_iter().filter_map(|diagnostic| self.sources().retold(diagnostic)).collect();
        diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        diagnostics.dedup();
        Snapshot { diagnostics: Arc::new(diagnostics), ..self }
    }

    fn decide_monotonicity(
        &self,
        solver: &mut Solver,
        item: ItemId,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Evaluated<()> {
        let program = self.program();
        let mut unsound: Vec<Span> = Vec::new();
        // Those that need a model explored wait until the item is solved.
        for obligation in program[item].obligations.iter().filter(|_| program[item].explores.is_empty()) {
            let span = program[obligation.side].span;
            // Evaluating this side would solve an inner fixpoint that has no meaning.
            if unsound.iter().any(|inner| span.covers(*inner)) {
                continue;
            }
            match solver.decide(item, obligation) {
                Ok(Monotonicity::Monotone) => continue,
                Ok(Monotonicity::Violated(witness)) => {
                    diagnostics.push(self.describe_violation(obligation, Some(&witness)))
                }
                Ok(Monotonicity::Undecided) => diagnostics.push(self.describe_violation(obligation, None)),
                Err(failure) if failure.is_fatal() => return Err(failure),

                Err(failure) => diagnostics.extend(self.describe_failure(item, &failure)),
            }
            self.checked.store.refuse(item);
            unsound.truncate(16);
            unsound.insert(0, span);
        }
        Ok(())
    }

    pub(super) fn announce(&self, item: ItemId, budget: &Budget) {
        budget.announce(format!("solving {}", render::excerpt(self.title(item), 60)));
    }

    pub(super) fn solve_item(
        &self,
        solver: &mut Solver,
        item: ItemId,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Evaluated<()> {
        self.announce(item, solver.budget);
        match (&self.program()[item].kind, solver.item(item)?) {
            (ItemKind::Assert(claim), [holds]) if !holds.is_true() => {
                diagnostics.push(self.describe_refutation(solver, item, *claim))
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
