//! Finds what makes an assertion false.

use super::Explainer;
use crate::ir::{Comparison, ItemId, LatticeOp, LocalId, NodeId, Op, Type};
use crate::runtime::deeper;
use crate::solve::Solver;
use crate::value::{Answer, Evaluated, Failure, Question, Value, catch_fault};

pub(crate) struct Refutation {
    /// The smallest part of the assertion that is to blame.
    pub culprit: NodeId,
    /// The counterexample to each quantifier on the way there.
    pub bindings: Vec<(LocalId, Value)>,
    pub finding: Finding,
}

#[derive(Clone)]
pub(crate) enum Finding {
    Nothing,
    /// Two sets, and for each what it has that the other lacks and should not.
    Sets {
        sides: [NodeId; 2],
        surplus: [Option<Answer>; 2],
    },
    Values {
        sides: [NodeId; 2],
        values: [Answer; 2],
    },
    Membership {
        value: Value,
        set: NodeId,
        present: bool,
    },
}

impl Finding {
    pub fn is_membership(&self) -> bool {
        matches!(self, Finding::Membership { .. })
    }
}

/// Why a claim of `item` without locals is false.
pub(crate) fn refute(solver: &mut Solver, item: ItemId, claim: NodeId) -> Evaluated<Refutation> {
    let mut explainer = Explainer::new(solver, item);
    let (culprit, finding) = explainer.blame(claim, true)?;
    Ok(Refutation { culprit, bindings: explainer.bindings_since(0), finding })
}

impl Explainer<'_, '_> {
    pub(super) fn bindings_since(&self, known: usize) -> Vec<(LocalId, Value)> {
        self.given[known..].iter().filter_map(|(local, answer)| Some((*local, answer.as_listed()?.clone()))).collect()
    }

    pub(super) fn give_row(&mut self, locals: &[LocalId], row: Value) {
        let parts = if locals.len() > 1 { row.parts().to_vec() } else { vec![row] };
        self.given.extend(locals.iter().copied().zip(parts.into_iter().map(Answer::Listed)));
    }

    /// `claim` should have the value `expected`, and has not. Counterexamples on the way become given values.
    pub(super) fn blame(&mut self, claim: NodeId, expected: bool) -> Evaluated<(NodeId, Finding)> {
        let program = self.program;
        let all_must_agree = |lattice_op: LatticeOp| (lattice_op == LatticeOp::Meet) == expected;
        let descend = |explainer: &mut Self, part, expected| deeper(|| explainer.blame(part, expected));
        let finding = match &program[claim].op {
            Op::Not(operand, _) => return descend(self, *operand, !expected),
            Op::Combine(lattice_op, operands) if all_must_agree(*lattice_op) => {
                for &operand in operands {
                    if catch_fault(self.holds(operand))? == Ok(!expected) {
                        return descend(self, operand, expected);
                    }
                }
                Finding::Nothing
            }
            // The conclusion of an implication.
            Op::Combine(LatticeOp::Join, operands)
                if let [premise, conclusion] = operands[..]
                    && let Op::Not(..) = program[premise].op =>
            {
                return descend(self, conclusion, expected);
            }
            Op::Fold(fold) if all_must_agree(fold.lattice_op) => {
                let row = self.solver.ask_one(self.item, Question::Witness(claim, self.given.clone()))?;
                self.give_row(&fold.locals, row.as_listed().ok_or(Failure::Upstream)?.clone());
                return descend(self, fold.body, expected);
            }
            &Op::Compare(comparison, a, b) => {
                let mut surplus = [None, None];
                if expected && matches!(program[a].ty, Type::Set(_)) {
                    surplus[0] = self.surplus(a, b)?;
                    surplus[1] = if comparison == Comparison::Equal { self.surplus(b, a)? } else { None };
                }
                match surplus {
                    [None, None] => Finding::Values { sides: [a, b], values: [self.answer(a)?, self.answer(b)?] },
                    _ => Finding::Sets { sides: [a, b], surplus },
                }
            }
            &Op::In(element, set) => {
                let value = self.answer(element)?.listed(&program[element].ty, self.solver.budget)?;
                Finding::Membership { value, set, present: !expected }
            }
            _ => Finding::Nothing,
        };
        Ok((claim, finding))
    }

    fn holds(&mut self, claim: NodeId) -> Evaluated<bool> {
        Ok(self.answer(claim)?.is_true())
    }

    /// The elements of the set `a` that `b` lacks, if any.
    fn surplus(&mut self, a: NodeId, b: NodeId) -> Evaluated<Option<Answer>> {
        let (keep, remove, ty) = (Some(vec![self.answer(a)?]), vec![self.answer(b)?], self.program[a].ty.clone());
        let surplus = self.solver.ask_one(self.item, Question::Sieve { keep, remove, ty })?;
        Ok(Some(surplus).filter(|surplus| surplus.count().bits() > 0))
    }
}
