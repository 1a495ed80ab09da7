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
        element: NodeId,
        value: Value,
        set: NodeId,
        present: bool,
    },
}

impl Interpreter<'_> {
    /// Why a claim without locals is false.
    pub fn refute(&mut self, claim: NodeId) -> Evaluated<Refutation> {
        let mut bindings = Vec::new();
        let (culprit, finding) = self.blame(claim, true, &mut bindings)?;
        Ok(Refutation { culprit, bindings, finding })
    }

    /// `claim` should have the value `expected`, and has not.
    fn blame(
        &mut self,
        claim: NodeId,
        expected: bool,
        bindings: &mut Vec<(LocalId, Value)>,
    ) -> Evaluated<(NodeId, Finding)> {
        let program = self.program;
        let all_must_agree = |lean: Lean| (lean == Lean::Meet) == expected;
        let mut descend =
            |interpreter: &mut Self, part, expected| deeper(|| interpreter.blame(part, expected, bindings));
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
                    bindings.extend(fold.locals.iter().copied().zip(values));
                    return deeper(|| self.blame(fold.body, expected, bindings));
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
                Finding::Membership { element, value, set, present: !expected }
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
        let mut surplus = (*self.set(a)?).clone();
        surplus.remove(&*self.set(b)?);
        Ok((surplus.len() > 0).then(|| Held::Listed(surplus.into())))
    }

    /// Values for a quantifier's variables at which its body is not `expected`. They stay bound.
    fn counterexample(&mut self, quantifier: NodeId, expected: bool) -> Evaluated<Option<Vec<Value>>> {
        let Op::Fold(fold) = &self.program[quantifier].op else { return Ok(None) };
        let mut walk = Walk::new(self, quantifier)?;
        while walk.advance(self)? {
            if fold.filter.map_or(Ok(true), |filter| self.truth(filter))? && self.truth(fold.body)? != expected {
                return Ok(fold.locals.iter().map(|&local| self.scope.get(local).cloned()).collect());
            }
        }
        Ok(None)
    }
}
