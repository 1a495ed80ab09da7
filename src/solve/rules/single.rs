//! The rules in single states: the steps of a run, what goes wrong at its end, and the ways on from a state. The
//! interpreter does that, whichever route has explored the model.

use super::stepper::each_firing;
use crate::eval::Interpreter;
use crate::ir::{Clause, Flaw, ItemId, Role, Rules};
use crate::solve::Solver;
use crate::value::{Evaluated, Failure, Label, Mishap, Question, Trace, Value, catch_fault, if_possible};

/// The instance of a rule that the clause's parameters stand for now.
fn label(interpreter: &Interpreter, rules: &Rules, clause: &Clause) -> Option<Label> {
    let rule = match clause.role {
        Role::Step(rule) => rule,
        Role::Check(Flaw::NoSuccessor) => 0,
        _ => return None,
    };
    let arguments = clause.parameters.iter().filter_map(|&local| interpreter.scope.get(local).cloned());
    Some(Label::of_rule(interpreter.program, rules, rule, arguments))
}

/// The first instance that makes this step, of the rules `among` if they are given.
pub(in crate::solve) fn step_between(
    interpreter: &mut Interpreter,
    rules: &Rules,
    [from, to]: [&Value; 2],
    among: Option<&[u32]>,
) -> Evaluated<Option<Label>> {
    interpreter.scope.bind(rules.state, from.clone());
    let mut found = None;
    for clause in
        rules.having(|role| matches!(role, Role::Step(rule) if among.is_none_or(|among| among.contains(&rule))))
    {
        if_possible(each_firing(interpreter, clause, |interpreter, successor| {
            if found.is_none() && successor.as_ref() == Some(to) {
                found = label(interpreter, rules, clause);
            }
            Ok(())
        }))?;
        if found.is_some() {
            break;
        }
    }
    Ok(found)
}

/// Every instance that can fire in a state, and where it leads.
pub(in crate::solve) fn steps_from(
    interpreter: &mut Interpreter,
    rules: &Rules,
    from: &Value,
) -> Evaluated<Vec<(Option<Label>, Value)>> {
    interpreter.scope.bind(rules.state, from.clone());
    let mut steps = Vec::new();
    for clause in rules.having(|role| matches!(role, Role::Step(_))) {
        if_possible(each_firing(interpreter, clause, |interpreter, successor| {
            steps.extend(successor.map(|successor| (label(interpreter, rules, clause), successor)));
            Ok(())
        }))?;
    }
    Ok(steps)
}

fn mishap(interpreter: &mut Interpreter, rules: &Rules, state: &Value) -> Evaluated<Mishap> {
    interpreter.scope.bind(rules.state, state.clone());
    for clause in rules.having(|role| role != Role::Start) {
        let mut flawed = None;
        let outcome = each_firing(interpreter, clause, |interpreter, _| {
            if let Role::Check(flaw) = clause.role {
                flawed.get_or_insert_with(|| Mishap::Flaw(flaw, clause.span, label(interpreter, rules, clause)));
            }
            Ok(())
        });
        match (if_possible(catch_fault(outcome))?, flawed) {
            (Some(Err(fault)), _) => return Ok(Mishap::Fault(fault, label(interpreter, rules, clause))),
            (_, Some(flaw)) => return Ok(flaw),
            _ => {}
        }
    }
    Ok(Mishap::Unknown)
}

impl Solver<'_> {
    /// The first `limit` firings in a state, of the clauses whose roles are `wanted`: each one's label and value. Starts need
    /// no state. The model itself is not explored.
    pub fn firings(
        &mut self,
        rules: &Rules,
        state: Option<&Value>,
        wanted: impl Fn(Role) -> bool,
        limit: usize,
    ) -> Evaluated<Vec<(Option<Label>, Option<Value>)>> {
        let clauses = rules.having(wanted);
        self.listing(rules.space.item, &[], |interpreter| {
            state.iter().for_each(|&state| interpreter.scope.bind(rules.state, state.clone()));
            let mut found = Vec::new();
            let outcome = clauses.iter().try_for_each(|clause| {
                each_firing(interpreter, clause, |interpreter, value| {
                    let firing = (label(interpreter, rules, clause), value);
                    found.extend((!found.contains(&firing)).then_some(firing));
                    // Any failure ends the walk.
                    if found.len() < limit { Ok(()) } else { Err(Failure::Upstream.into()) }
                })
            });
            if found.len() < limit { outcome.map(|()| found) } else { Ok(found) }
        })
    }

    /// Fills the space of a model by rules, or fails with the run to a state where its rules do.
    pub(in crate::solve) fn explore(&mut self, item: ItemId, rules: &Rules) -> Evaluated<()> {
        self.prepare(self.program[item].roots())?;
        self.budget.announce(format!("exploring {}", rules.space.name));
        let run = self.ask(item, Question::Explore(item))?;
        self.budget.announce(format!("solving {}", rules.space.name));
        let states: Vec<Value> = run.iter().filter_map(|state| state.as_listed().cloned()).collect();
        let Some(last) = states.last() else {
            let has_start = rules.space.census.get().is_some_and(|census| census.states.bits() > 0);
            return if has_start { Ok(()) } else { Err(Failure::NoStart.into()) };
        };
        let (labels, mishap) = self.listing(item, &[], |interpreter| {
            let labels = states
                .windows(2)
                .map(|pair| step_between(interpreter, rules, [&pair[0], &pair[1]], None))
                .collect::<Evaluated<_>>()?;
            Ok((labels, mishap(interpreter, rules, last)?))
        })?;
        Err(Failure::Run(Box::new(Trace { ty: rules.space.state.clone(), states, labels, cycle: None }), mishap).into())
    }
}
