//! Goes through an expression for one element, and collects what decides it.

use super::levels::Extent;
use super::steps::MAX_CASES;
use super::terms::{Meaning, TermId, meaning, spread};
use super::{Claim, Explainer, Reason, Subject};
use crate::ir::{Comparison, LatticeOp, Member, NodeId, Op, Query, Type};
use crate::runtime::deeper;
use crate::value::{Evaluated, Value, catch_fault};

/// Of a true inclusion, this many elements are explained.
const SAMPLE: usize = 3;

impl Explainer<'_, '_> {
    /// Whether the term can be shown to have `holds` at the place. If so, the reasons are added to `found`.
    pub(super) fn show(
        &mut self,
        term: TermId,
        place: &[Value],
        holds: bool,
        found: &mut Vec<Reason>,
    ) -> Evaluated<bool> {
        self.solver.budget.spend(64)?;
        let (before, claim) = (found.len(), || Claim { subject: Subject::Term(term), place: place.into(), holds });
        let outcome = deeper(|| match self.op(term) {
            _ if !self.is_named(term, place, holds) => self.enter(term, place, holds, found),
            Op::Call(..) | Op::Let(_) | Op::Modal { .. } | Op::Force { .. }
                if self.terms[term].is_deep || !place.is_empty() =>
            {
                found.push(Reason::Claim(claim()));
                Ok(self.reasons(&claim())?.is_some())
            }
            _ => {
                found.push(Reason::Claim(claim()));
                self.is(term, place, holds)
            }
        });
        // A fault shows nothing, and something else must decide.
        let is_shown = catch_fault(outcome)? == Ok(true);
        found.truncate(if is_shown { usize::MAX } else { before });
        Ok(is_shown)
    }

    fn show_part(
        &mut self,
        parent: TermId,
        node: NodeId,
        place: &[Value],
        holds: bool,
        found: &mut Vec<Reason>,
    ) -> Evaluated<bool> {
        let part = self.child(parent, node);
        self.show(part, place, holds, found)
    }

    pub(super) fn is(&mut self, term: TermId, place: &[Value], holds: bool) -> Evaluated<bool> {
        if let Some(sides) = self.compared_sets(term) {
            return Ok(self.surplus(term, sides)?.iter().all(Option::is_none) == holds);
        }
        let answer = self.answer(term)?;
        Ok(self.has(&answer, self.type_of(term), place)? == holds)
    }

    /// Whether the term gets a claim of its own, rather than passing on the reasons of its parts.
    fn is_named(&self, term: TermId, place: &[Value], holds: bool) -> bool {
        let (node, is_deep) = (&self.program[self.terms[term].node], self.terms[term].is_deep);
        self.is_static(term)
            && match &node.op {
                // The claim on the variable goes by its name.
                _ if is_deep && self.stands_for_fixpoint(self.terms[term].node) => false,
                Op::Constant(_)
                | Op::Query(..)
                | Op::Priority(..)
                | Op::Compare(..)
                | Op::Modal { .. }
                | Op::Force { .. } => true,
                Op::Call(..) | Op::Let(_) => self.is_call(term),
                Op::Field(..) | Op::Apply(..) => place.is_empty() && !is_deep,
                // It would take a reason for each of its instances.
                Op::Fold(fold) => place.is_empty() && !is_deep && (fold.lattice_op == LatticeOp::Meet) == holds,
                _ => false,
            }
    }

    fn stands_for_fixpoint(&self, node: NodeId) -> bool {
        let definition = |&node: &NodeId| match &self.program[node].op {
            Op::Let(binding) => Some(binding.body),
            Op::Constant(item) | Op::Call(item, _) => self.program[*item].roots().pop(),
            _ => None,
        };
        std::iter::successors(Some(node), definition)
            .last()
            .is_some_and(|last| matches!(self.program[last].op, Op::Fixpoint(..)))
    }

    /// Whether the user wrote it as a call. One of a generic function is a `let` around a copy of the body.
    pub(super) fn is_call(&self, term: TermId) -> bool {
        let (program, node) = (self.program, &self.program[self.terms[term].node]);
        let is_call = match &node.op {
            Op::Let(binding) => !node.span.covers(program[binding.local].span),
            op => matches!(op, Op::Call(..)),
        };
        is_call && !self.is_generic(term)
    }

    /// As `show`, where the term itself is what has to be explained.
    pub(super) fn open(
        &mut self,
        term: TermId,
        place: &[Value],
        holds: bool,
        found: &mut Vec<Reason>,
    ) -> Evaluated<bool> {
        match self.op(term) {
            &Op::Query(game, Query::Win(player)) => {
                let subject = Subject::Region(game, if holds { player } else { player.opponent() });
                found.push(Reason::Claim(Claim { subject, place: place.into(), holds: true }));
            }
            &Op::Compare(comparison, a, b) => self.comparison(term, comparison, [a, b], holds, found)?,
            Op::Query(..) | Op::Priority(..) => {}
            Op::Field(..) | Op::Apply(..) | Op::Fold(_) if self.is_named(term, place, holds) => {}
            _ => return self.enter(term, place, holds, found),
        }
        Ok(true)
    }

    fn enter(&mut self, term: TermId, place: &[Value], holds: bool, found: &mut Vec<Reason>) -> Evaluated<bool> {
        let program = self.program;
        let led_by = |first: Value| [&[first], place].concat();
        match self.op(term) {
            &Op::Bool(truth) => Ok(truth == holds),
            op @ (Op::Top | Op::Bot) => Ok(matches!(op, Op::Top) == holds),
            &Op::Local(local)
                if let Some(&Meaning::Variable(level, extent)) = meaning(&self.terms[term].scope, local) =>
            {
                self.show_variable(level, extent, local, place, holds, found)
            }
            &Op::Solution(item, position) => {
                let level = self.system_level(item)?;
                self.show_variable(
                    level,
                    Extent::Solved,
                    program.system(item).equations[position].variable,
                    place,
                    holds,
                    found,
                )
            }
            &Op::Fixpoint(_, variable, _) => {
                let level = self.local_level(term);
                self.show_variable(level, Extent::Solved, variable, place, holds, found)
            }
            &Op::Not(operand, _) => self.show_part(term, operand, place, !holds, found),
            &Op::Fit(operand) if self.terms[term].is_deep => self.show_part(term, operand, place, holds, found),
            Op::Combine(lattice_op, operands) => {
                self.combination(term, (*lattice_op == LatticeOp::Join) == holds, operands, place, holds, found)
            }
            Op::Fold(fold) => self.fold(term, fold, place, holds, found),
            &Op::In(element, set) => self.membership(term, element, set, holds, found),
            &Op::Modal { lattice_op, relation, operand } => {
                self.modal(term, lattice_op, [relation, operand], &place[0], holds, found)
            }
            &Op::Force { owned, edges, target } => {
                let owned = self.child(term, owned);
                let lattice_op = if self.is(owned, place, true)? { LatticeOp::Join } else { LatticeOp::Meet };
                self.modal(term, lattice_op, [edges, target], &place[0], holds, found)
            }
            &Op::Converse(relation) => self.show_part(
                term,
                relation,
                &[Value::Parts(place[0].parts().iter().rev().cloned().collect())],
                holds,
                found,
            ),
            &Op::Field(tuple, position) => {
                self.show_part(term, tuple, &led_by(Value::Scalar(position as i64)), holds, found)
            }
            &Op::Apply(map, key) => {
                let key = self.value(term, key)?;
                let (map, is_entry) = (self.child(term, map), place.is_empty());
                let place = led_by(key.clone());
                self.arriving(
                    term,
                    is_entry.then_some((self.op(term).children()[1], key)),
                    found,
                    |explainer, found| explainer.show(map, &place, holds, found),
                )
            }
            Op::Tuple(components) => {
                self.show_part(term, components[place[0].saturated() as usize], &place[1..], holds, found)
            }
            Op::Comprehension(locals, body) | Op::Lambda(locals, body) => {
                let mut row = spread(locals, &place[0]);
                let outer = self.here.clone();
                if let ((first, Meaning::Value(value)), []) = (row[0].clone(), &place[1..]) {
                    (row[0].1, self.here) = (Meaning::Here(value.clone()), Some((value, program[first].ty.clone())));
                }
                let body = self.under(term, *body, &row);
                let shown = self.show(body, &place[1..], holds, found);
                self.here = outer;
                shown
            }
            Op::Set(members)
                if members.len() <= MAX_CASES && members.iter().all(|member| matches!(member, Member::One(_))) =>
            {
                let members = self.op(term).children().into_iter().map(|member| self.value(term, member));
                Ok(members.collect::<Evaluated<Vec<_>>>()?.contains(&place[0]) == holds)
            }
            op => {
                let span = program[self.terms[term].node].span;
                let Some(mut inner) = self.unfold(term)? else {
                    return self.require_static(term).and_then(|()| self.is(term, place, holds));
                };
                while matches!((op, self.op(inner)), (Op::Let(_), Op::Let(_)))
                    && program[self.terms[inner].node].span == span
                {
                    inner = self.unfold(inner)?.unwrap_or(inner);
                }
                if let &Op::If(condition, ..) = op
                    && let condition = self.child(term, condition)
                    && (place.is_empty() || self.terms[condition].is_deep)
                {
                    self.is(condition, &[], true).and_then(|truth| self.show(condition, &[], truth, found))?;
                }
                self.show(inner, place, holds, found)
            }
        }
    }

    fn combination(
        &mut self,
        term: TermId,
        one_is_enough: bool,
        operands: &[NodeId],
        place: &[Value],
        holds: bool,
        found: &mut Vec<Reason>,
    ) -> Evaluated<bool> {
        let mut parts: Vec<TermId> = operands.iter().map(|&operand| self.child(term, operand)).collect();
        // What needs nothing solved is the plainer reason, and what is static ends the argument sooner.
        if one_is_enough {
            parts.sort_by_key(|&part| (!self.is_static(part), self.terms[part].is_deep));
        }
        let (before, dynamic) = (found.len(), parts.iter().filter(|&&part| !self.is_static(part)).count());
        for part in parts {
            if self.show(part, place, holds, found)? == one_is_enough {
                let is_name = matches!(self.op(part), Op::Local(_) | Op::Constant(_));
                if one_is_enough && dynamic > 0 && !place.is_empty() && !is_name {
                    found.insert(before, Reason::By(self.terms[part].node));
                }
                return Ok(one_is_enough);
            }
        }
        if dynamic > 1 {
            let own = found.split_off(before);
            found.extend(own.into_iter().filter(|reason| !matches!(reason, Reason::By(_))));
        }
        if self.here.is_some() {
            self.orient(&mut found[before..]);
        }
        Ok(!one_is_enough)
    }

    /// The reasons for the truth value of a static comparison.
    fn comparison(
        &mut self,
        term: TermId,
        comparison: Comparison,
        sides: [NodeId; 2],
        holds: bool,
        found: &mut Vec<Reason>,
    ) -> Evaluated<()> {
        let ([a, b], ty) = (sides.map(|side| self.child(term, side)), &self.program[sides[0]].ty);
        if let Type::Bool = ty {
            return [a, b].into_iter().try_for_each(|side| {
                self.is(side, &[], true).and_then(|truth| self.show(side, &[], truth, found)).map(drop)
            });
        }
        let Type::Set(element) = ty else { return self.compare_numbers([a, b], found) };
        let both = |explainer: &mut Self, member: &Value, truths: [Option<bool>; 2], found: &mut Vec<Reason>| {
            let mut sides = [a, b].into_iter().zip(truths).filter_map(|(side, truth)| Some((side, truth?)));
            sides.try_for_each(|(side, truth)| {
                explainer.show(side, std::slice::from_ref(member), truth, found).map(drop)
            })
        };
        let [mine, theirs] = self.surplus(term, sides)?;
        // That one set is below another is shown by what only the other has.
        let (is_mine, is_unequal) = (mine.is_some(), theirs.is_some());
        if let Some(surplus) = mine.or(theirs) {
            let truths = [Some(is_mine), Some(!is_mine)];
            let first = surplus.members(element).next().expect("a surplus is not empty");
            let member = self.nearest(
                term,
                first,
                element,
                |_| Ok(surplus.clone()),
                |explainer, member, found| both(explainer, member, truths, found),
            )?;
            found.push(Reason::Picked(member.clone(), Type::clone(element)));
            both(self, &member, truths, found)?;
        }
        if !is_mine && (holds || !is_unequal) && self.terms[term].is_deep {
            let members = self.answer(a)?;
            for member in members.members(element).take(SAMPLE) {
                both(self, &member, [(comparison == Comparison::Equal).then_some(true), Some(true)], found)?;
            }
            // What the sets lack may matter too.
            let is_all =
                members.count() <= SAMPLE.into() && holds && comparison != Comparison::Equal && !self.terms[a].is_deep;
            found.extend((!is_all).then_some(Reason::More));
        }
        Ok(())
    }
}
