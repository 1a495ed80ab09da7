//! The names of a run's steps: a model's rule or label, or else the narrowest named relation that has the step.

use super::terms::TermId;
use super::{Claim, Explainer, Hop, Reason, Subject};
use crate::ir::{ItemId, NodeId, Op, Query, Type};
use crate::runtime::deeper;
use crate::value::{Evaluated, Label, Value, if_possible};
use std::rc::Rc;
use std::sync::Arc;

/// What the relation of a step tells of it.
#[derive(Default)]
struct Clues {
    /// An instance of a rule, or the moves of a concurrent game.
    exact: Option<Label>,
    /// Rules or labels, one of which makes the step.
    among: Option<Arc<[u32]>>,
    /// With how deep it lay in the relation.
    named: Option<(usize, Label)>,
}

impl Explainer<'_, '_> {
    /// For each step, up to the first that is no edge of the model.
    pub(super) fn labels(
        &mut self,
        model: Option<ItemId>,
        states: &[Value],
        steps: &[Option<Rc<Hop>>],
    ) -> Evaluated<Vec<Option<Label>>> {
        let mut all = Vec::with_capacity(steps.len());
        for (step, ends) in steps.iter().zip(states.windows(2)) {
            let mut clues = Clues::default();
            if let Some((relation, row)) = step.as_ref().and_then(|step| step.along.clone()) {
                if_possible(self.gather(&[Reason::Row(relation, row)], 0, ends, &mut clues))?;
            }
            all.push(clues);
        }
        let Some(model) = model else {
            return Ok(all.into_iter().map(|clues| clues.exact.or(clues.named.map(|named| named.1))).collect());
        };
        let open = all.iter().zip(states.windows(2)).filter(|(clues, _)| clues.exact.is_none());
        let open: Vec<_> = open.map(|(clues, ends)| (&ends[0], &ends[1], clues.among.clone())).collect();
        let mut found = self.solver.name_steps(model, &open)?.into_iter();
        Ok(all.into_iter().map_while(|clues| clues.exact.map(Some).or_else(|| found.next()?)).collect())
    }

    fn gather(&mut self, reasons: &[Reason], depth: usize, ends: &[Value], clues: &mut Clues) -> Evaluated<()> {
        let is_alone = super::claims_in(reasons).len() == 1;
        for reason in reasons {
            let inner = match reason {
                Reason::Row(relation, row) => {
                    let mut found = Vec::new();
                    self.show(*relation, std::slice::from_ref(row), true, &mut found)?;
                    found.into()
                }
                Reason::Claim(claim @ Claim { subject: Subject::Term(term), place, holds: true }) => {
                    // A condition names the step only if it is all that there is to it.
                    if !place.is_empty()
                        || is_alone
                            && depth < 2 + clues.named.as_ref().map_or(0, |named| named.0)
                            && matches!(self.op(*term), Op::Call(..))
                    {
                        self.note(*term, place, depth, ends, clues)?;
                    }
                    if place.is_empty() { continue } else { self.reasons(claim)?.unwrap_or_default() }
                }
                _ => continue,
            };
            deeper(|| self.gather(&inner, depth + 1, ends, clues))?;
        }
        Ok(())
    }

    fn note(
        &mut self,
        term: TermId,
        place: &[Value],
        depth: usize,
        ends: &[Value],
        clues: &mut Clues,
    ) -> Evaluated<()> {
        let program = self.program;
        let (item, mut arguments) = match self.op(term) {
            Op::Query(model, query) => {
                let (row, model) = (place[0].parts(), program.model(*model));
                match (query, model.rules(), model.moves()) {
                    (Query::Labelled(labels), ..) => clues.among = Some(labels.clone()),
                    (Query::Instances(rule), Some(rules), _) => {
                        clues.exact = Some(Label::of_rule(program, rules, *rule, row[2].parts().iter().cloned()))
                    }
                    (Query::Edges, _, Some(moves)) => {
                        clues.exact = Some(Label {
                            name: String::new(),
                            arguments: row[1..].iter().cloned().zip(moves.clone()).collect(),
                        })
                    }
                    _ => {}
                }
                return Ok(());
            }
            &Op::Constant(item) => (item, Vec::new()),
            Op::Call(function, arguments) => {
                let is_element = |&&node: &&NodeId| !matches!(program[node].ty, Type::Set(_) | Type::Map(_));
                let values = arguments
                    .iter()
                    .filter(is_element)
                    .map(|&node| Ok((self.value(term, node)?, program[node].ty.clone())));
                (*function, values.collect::<Evaluated<Vec<_>>>()?)
            }
            _ => return Ok(()),
        };
        match (place, self.type_of(term).key()) {
            // The first two states among the arguments of a condition are the step's own.
            ([], _) => {
                for end in ends {
                    let Some(position) = arguments.iter().position(|argument| argument.0 == *end) else {
                        return Ok(());
                    };
                    arguments.remove(position);
                }
            }
            ([key, _], Some(ty)) => arguments.push((key.clone(), ty.clone())),
            _ => {}
        }
        let is_narrower = clues.named.as_ref().is_none_or(|(known, label)| {
            *known < depth && (!place.is_empty() || label.arguments.is_empty() && *known <= 1)
        });
        if is_narrower {
            clues.named = Some((depth, Label { name: program[item].name.clone().unwrap_or_default(), arguments }));
        }
        Ok(())
    }
}
