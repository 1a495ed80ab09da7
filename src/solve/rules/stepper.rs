//! Fires clauses in batches of packed states: by a circuit where they compile to one, and else by the interpreter.

use crate::eval::{Interpreter, Scope, Walk};
use crate::ir::{Clause, Role, Rules};
use crate::lower::circuit::{Compiled, Firing, Firings, compile_clauses};
use crate::model::Rows;
use crate::solve::listing::Listing;
use crate::value::{Evaluated, Value, catch_fault, listed_size, pack, unpack};
use std::ops::Range;

pub(super) struct Stepper<'s> {
    rules: &'s Rules,
    pub clauses: Vec<&'s Clause>,
    compiled: Compiled,
    /// The places of the clauses that the circuit lacks.
    interpreted: Vec<usize>,
    interpreter: Interpreter<'s>,
}

/// Visits each firing of a clause, with its variables bound and with its value. The state must be bound.
pub(super) fn each_firing(
    interpreter: &mut Interpreter,
    clause: &Clause,
    mut visit: impl FnMut(&mut Interpreter, Option<Value>) -> Evaluated<()>,
) -> Evaluated<()> {
    let mut walk = Walk::through(interpreter, clause.binder)?;
    while walk.advance(interpreter)? {
        if interpreter.truth(clause.condition)? {
            let value = clause.value.map(|value| interpreter.whole(value)).transpose()?;
            visit(interpreter, value)?;
        }
    }
    Ok(())
}

/// Appends the row of a state.
pub(super) fn push_state(rows: &mut Rows, rules: &Rules, state: &Value) {
    pack(state, &rules.space.state, rows.push_blank()).expect("a clause's value fits the state's type");
}

impl<'s> Stepper<'s> {
    pub fn new(listing: &'s Listing, rules: &'s Rules, clauses: Vec<&'s Clause>) -> Evaluated<Self> {
        let program = &listing.store.program;
        // The clauses may call a function that the question is in the middle of, so they get a scope of their own.
        let mut interpreter = Interpreter::new(program, listing, listing.budget, Scope::default());
        clauses.iter().try_for_each(|clause| listed_size(&program.row_type(&clause.parameters)).map(drop))?;
        let (compiled, refused) = compile_clauses(&mut interpreter, rules.state, &clauses)?;
        for (place, reason) in &refused {
            let line = match clauses[*place].role {
                Role::Step(rule) if rule < rules.labels.len() => format!("the rule `{}`", rules.labels.atom(rule)),
                _ => "a line".to_owned(),
            };
            listing.work.borrow_mut().note(format!("{line} of `{}` is interpreted, since {reason}", rules.space.name));
        }
        let interpreted = refused.into_iter().map(|(place, _)| place).collect();
        Ok(Stepper { rules, clauses, compiled, interpreted, interpreter })
    }

    /// These numbers of states, cut into batches.
    pub fn batches(&self, numbers: Range<usize>) -> impl Iterator<Item = Range<usize>> + use<> {
        let (size, end) = (self.compiled.batch(), numbers.end);
        numbers.step_by(size).map(move |start| start..end.min(start + size))
    }

    /// The circuit, if it has all clauses. Unlike the interpreter, another thread can have a copy.
    pub fn whole_circuit(&self) -> Option<&Compiled> {
        self.interpreted.is_empty().then_some(&self.compiled)
    }

    /// Replaces `firings` with those in a batch of states.
    pub fn fire(&mut self, states: &[u64], firings: &mut Firings) -> Evaluated<()> {
        let Stepper { rules, clauses, compiled, interpreted, interpreter } = self;
        let words = firings.values.words;
        compiled.fire(states, firings);
        interpreter.spend(compiled.cost() * (states.len() / words) as u64 + firings.list.len() as u64)?;
        for (state, row) in (0..).zip(states.chunks_exact(words)).take_while(|_| !interpreted.is_empty()) {
            interpreter.scope.bind(rules.state, unpack(&rules.space.state, row));
            for &place in &*interpreted {
                let clause = clauses[place];
                let outcome = each_firing(interpreter, clause, |interpreter, value| {
                    firings.list.push(Firing {
                        state,
                        clause: place as u32,
                        instance: interpreter.bound_index(&clause.parameters),
                    });
                    match (value, clause.role) {
                        (Some(priority), Role::Priority) => firings
                            .values
                            .all
                            .extend([priority.saturated() as u64].into_iter().chain(std::iter::repeat(0)).take(words)),
                        (Some(successor), _) => push_state(&mut firings.values, rules, &successor),
                        (None, _) => firings.values.all.extend_from_slice(row),
                    }
                    Ok(())
                });
                firings.faulty.extend(catch_fault(outcome)?.is_err().then_some(state));
            }
        }
        Ok(())
    }
}

/// Drops the firings that lead nowhere, so that their states need not be looked up.
pub(super) fn keep_steps(clauses: &[&Clause], Firings { list, values, .. }: &mut Firings) {
    let mut kept = 0;
    let is_step = |clause: &Clause| matches!(clause.role, Role::Step(_));
    if clauses.iter().all(|clause| is_step(clause)) {
        return;
    }
    let mut start = 0;
    while let Some(&Firing { clause, .. }) = list.get(start) {
        let end = start + list[start..].iter().take_while(|firing| firing.clause == clause).count();
        if is_step(clauses[clause as usize]) {
            list.copy_within(start..end, kept);
            values.all.copy_within(start * values.words..end * values.words, kept * values.words);
            kept += end - start;
        }
        start = end;
    }
    list.truncate(kept);
    values.all.truncate(kept * values.words);
}

/// Takes the priorities out of the firings, and gives each with its state. All that is left has a state for its value.
pub(super) fn take_priorities(
    clauses: &[&Clause],
    firings: &mut Firings,
    states: &[u64],
    mut visit: impl FnMut(u32, u64),
) {
    let Some(clause) = clauses.iter().position(|clause| clause.role == Role::Priority) else { return };
    let (Firings { list, values, .. }, clause) = (firings, clause as u32);
    for (firing, row) in
        list.iter().zip(values.all.chunks_exact_mut(values.words)).filter(|(firing, _)| firing.clause == clause)
    {
        visit(firing.state, row[0]);
        row.copy_from_slice(&states[firing.state as usize * row.len()..][..row.len()]);
    }
}

/// Sorts entries by the state of a batch that they belong to, and drops the repeated ones of each.
#[derive(Default)]
pub(super) struct ByState<T> {
    entries: Vec<T>,
    ends: Vec<usize>,
}

impl<T: Copy + Default + Ord> ByState<T> {
    /// Visits the first `count` states in order, each with its entries in order.
    pub fn sort(
        &mut self,
        count: usize,
        all: impl Iterator<Item = (u32, T)> + Clone,
        mut visit: impl FnMut(usize, &[T]),
    ) {
        self.ends.clear();
        self.ends.resize(count + 1, 0);
        all.clone().for_each(|(state, _)| self.ends[state as usize + 1] += 1);
        (0..count).for_each(|state| self.ends[state + 1] += self.ends[state]);
        self.entries.resize(self.ends[count], T::default());
        for (state, entry) in all {
            self.entries[self.ends[state as usize]] = entry;
            self.ends[state as usize] += 1;
        }
        let mut start = 0;
        for (state, &end) in self.ends[..count].iter().enumerate() {
            let own = &mut self.entries[std::mem::replace(&mut start, end)..end];
            own.sort_unstable();
            let mut kept = own.len().min(1);
            for at in 1..own.len() {
                own[kept] = own[at];
                kept += usize::from(own[kept] != own[kept - 1]);
            }
            visit(state, &own[..kept]);
        }
    }
}
