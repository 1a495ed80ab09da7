//! Solves a file so that no slow declaration holds back a quick one.
//!
//! A round works through the declarations for a moment. The one that it is at when that has passed is put off, with all
//! that need it. Once only those are left, the first of them gets all the time it takes.

use super::Snapshot;
use crate::budget::{Budget, Stop};
use crate::diagnostic::Diagnostic;
use crate::ir::ItemId;
use std::collections::BTreeSet;
use std::time::Duration;

/// What a round takes, and so the most that is lost by putting a declaration off.
const ROUND: Duration = Duration::from_millis(200);

struct Agenda<'a> {
    budget: &'a Budget,
    diagnostics: Vec<Diagnostic>,
    pending: BTreeSet<ItemId>,
    /// Those that a round has ended at.
    slow: BTreeSet<ItemId>,
}

impl Snapshot {
    /// As `solve`. Whenever a round leaves work to do, `report` gets the results so far.
    pub fn solve_in_rounds(&self, budget: &Budget, mut report: impl FnMut(Snapshot)) -> Snapshot {
        if self.stop.is_some() || self.solved {
            return self.clone();
        }
        let mut solved = Snapshot { solved: true, ..self.clone() };
        let (diagnostics, pending) = (self.diagnostics.to_vec(), self.own_items().collect());
        let mut agenda = Agenda { budget, diagnostics, pending, slow: BTreeSet::new() };
        loop {
            match solved.round(&mut agenda) {
                Err((stop, item)) => break solved.give_up(stop, Some(item), budget, &mut agenda.diagnostics),
                Ok(()) if agenda.pending.is_empty() => break,
                Ok(()) => {
                    report(Snapshot { is_partial: true, ..solved.clone() }.with_diagnostics(agenda.diagnostics.clone()))
                }
            }
        }
        solved.with_diagnostics(agenda.diagnostics)
    }

    fn round(&self, agenda: &mut Agenda) -> Result<(), (Stop, ItemId)> {
        let (promising, whole) = (self.promising(agenda), agenda.budget);
        let (items, budget) = match promising.is_empty() {
            true => (agenda.pending.first().copied().into_iter().collect(), whole.clone()),
            false => (promising, whole.within(ROUND)),
        };
        // A failed assertion's trace has a time limit of its own.
        let mut reporter = self.solver(whole);
        let mut solver = reporter.with_budget(&budget);
        for item in items {
            self.announce(item, whole);
            let outcome = match solver.item(item) {
                Err(failure) if failure.is_fatal() && budget.poll().is_err() && whole.poll().is_ok() => {
                    agenda.slow.insert(item);
                    break;
                }
                outcome => outcome.and_then(|_| self.solve_item(&mut reporter, item, &mut agenda.diagnostics)),
            };
            self.report_or_stop(item, outcome, &mut agenda.diagnostics).map_or(Ok(()), |stop| Err((stop, item)))?;
            agenda.pending.remove(&item);
        }
        Ok(())
    }

    /// The pending items that are not known to be slow, and need none that is.
    fn promising(&self, agenda: &Agenda) -> Vec<ItemId> {
        let (program, mut waiting) = (self.program(), BTreeSet::new());
        let is_promising = |&item: &ItemId| {
            let mut needs = program.mentioned(program[item].roots()).chain(program[item].explores.iter().copied());
            let has_to_wait =
                agenda.slow.contains(&item) || !waiting.is_empty() && needs.any(|need| waiting.contains(&need));
            waiting.extend(has_to_wait.then_some(item));
            !has_to_wait
        };
        agenda.pending.iter().copied().filter(is_promising).collect()
    }
}
