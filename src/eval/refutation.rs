//! Finds what makes an assertion false.

use super::failure::Evaluated;
use super::held::Held;
use super::interpreter::Interpreter;
use super::value::Value;
use super::walk::Walk;
use crate::check::Type;
use crate::check::core::{Comparison, Lean, LocalId, NodeId, Op, deeper};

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
        surplus: [Option<Held>; 2],
    },
    Values {
        sides: [NodeId; 2],
        values: [Held; 2],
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

impl Interpreter<'_> {
    /// Why a claim without locals is false.
    pub fn refute(&mut self, claim: NodeId) -> Evaluated<Refutation> {
        let blamed = self.blame(claim, true);
        let bindings =
            self.given.drain(..).filter_map(|(local, held)| Some((local, held.as_listed()?.clone()))).collect();
        blamed.map(|(culprit, finding)| Refutation { culprit, bindings, finding })
    }

    /// `claim` should have the value `expected`, and has not. Counterexamples on the way become given values.
    pub(super) fn blame(&mut self, claim: NodeId, expected: bool) -> Evaluated<(NodeId, Finding)> {
        let program = self.program;
        let all_must_agree = |lean: Lean| (lean == Lean::Meet) == expected;
        let descend = |interpreter: &mut Self, part, expected| deeper(|| interpreter.blame(part, expected));
        let finding = match &program[claim].op {
            Op::Not(operand, _) => return descend(self, *operand, !expected),
            Op::Combine(lean, operands) if all_must_agree(*lean) => {
                for &operand in operands {
                    if self.holds(operand)? != expected {
                        return descend(self, operand, expected);
                    }
                }
                Finding::Nothing
            }
            // The conclusion of an implication.
            Op::Combine(Lean::Join, operands) if matches!(operands[..], [premise, _] if matches!(program[premise].op, Op::Not(..))) =>
            {
                return descend(self, operands[1], expected);
            }
            Op::Fold(fold) if all_must_agree(fold.lean) => match self.counterexample(claim, expected)? {
                Some(values) => {
                    self.given.extend(fold.locals.iter().copied().zip(values.into_iter().map(Held::Listed)));
                    return descend(self, fold.body, expected);
                }
                None => Finding::Nothing,
            },
            &Op::Compare(comparison, a, b) => {
                let mut surplus = [None, None];
                if expected && matches!(program[a].ty, Type::Set(_)) {
                    surplus[0] = self.surplus(a, b)?;
                    surplus[1] = if comparison == Comparison::Equal { self.surplus(b, a)? } else { None };
                }
                match surplus {
                    [None, None] => Finding::Values { sides: [a, b], values: [self.held(a)?, self.held(b)?] },
                    _ => Finding::Sets { sides: [a, b], surplus },
                }
            }
            &Op::In(element, set) => {
                let value = self.held(element)?.listed(&program[element].ty, self.budget)?;
                Finding::Membership { value, set, present: !expected }
            }
            _ => Finding::Nothing,
        };
        Ok((claim, finding))
    }

    fn holds(&mut self, claim: NodeId) -> Evaluated<bool> {
        Ok(self.held(claim)?.is_true())
    }

    /// The elements of the set `a` that `b` lacks, if any.
    fn surplus(&mut self, a: NodeId, b: NodeId) -> Evaluated<Option<Held>> {
        let surplus = match self.symbolic_difference(a, b)? {
            Some(surplus) => surplus,
            None => {
                self.list_given()?;
                let mut surplus = (*self.set(a)?).clone();
                surplus.remove(&*self.set(b)?);
                Held::Listed(surplus.into())
            }
        };
        Ok(Some(surplus).filter(|surplus| surplus.count().bits() > 0))
    }

    /// Values for a quantifier's variables at which its body is not `expected`.
    fn counterexample(&mut self, quantifier: NodeId, expected: bool) -> Evaluated<Option<Vec<Value>>> {
        let Op::Fold(fold) = &self.program[quantifier].op else { return Ok(None) };
        if let Some(values) = self.symbolic_counterexample(quantifier, fold)? {
            return Ok(Some(values));
        }
        self.list_given()?;
        let mut walk = Walk::new(self, quantifier)?;
        while walk.advance(self)? {
            if fold.filter.map_or(Ok(true), |filter| self.truth(filter))? && self.truth(fold.body)? != expected {
                return Ok(fold.locals.iter().map(|&local| self.scope.get(local).cloned()).collect());
            }
        }
        Ok(None)
    }
}
