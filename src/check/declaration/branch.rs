//! Takes a set of states apart into its members, so that the set is never built: there may be 2^500 states.

use crate::check::checker::Checker;
use crate::diagnostic::Span;
use crate::ir::{Comparison, Copier, LatticeOp, LocalId, Member, NodeId, Op, Pattern, Type};
use crate::runtime::deeper;

/// The states `value`, for all values of `locals` that meet the condition.
pub(super) struct Branch {
    pub locals: Vec<LocalId>,
    pub condition: NodeId,
    pub value: NodeId,
}

/// Makes the choice among some of its cases, each given by its place and what it yields.
type Choice<'c> = &'c dyn Fn(Vec<(usize, NodeId)>) -> Op;

impl Checker<'_> {
    pub(super) fn truth(&mut self, truth: bool, span: Span) -> NodeId {
        self.node(Op::Bool(truth), Type::Bool, span)
    }

    pub(super) fn logic_of(&mut self, lattice_op: LatticeOp, mut operands: Vec<NodeId>, span: Span) -> NodeId {
        let unit = lattice_op == LatticeOp::Meet;
        operands.retain(|&operand| !matches!(self.program[operand].op, Op::Bool(truth) if truth == unit));
        match operands[..] {
            [] => self.truth(unit, span),
            [only] => only,
            _ => self.node(Op::Combine(lattice_op, operands), Type::Bool, span),
        }
    }

    pub(super) fn single(&mut self, value: NodeId) -> Branch {
        Branch { locals: Vec::new(), condition: self.truth(true, self.program[value].span), value }
    }

    /// `set` is a set of `state`s.
    pub(super) fn branches(&mut self, set: NodeId, state: &Type) -> Vec<Branch> {
        let span = self.program[set].span;
        let of = |checker: &mut Self, part: NodeId| deeper(|| checker.branches(part, state));
        match self.program[set].op.clone() {
            _ if !self.spend(8) => Vec::new(),
            Op::Bot => Vec::new(),
            Op::Set(members) => (members.into_iter())
                .map(|member| match member {
                    Member::One(one) => self.single(one),
                    between => {
                        let run = self.node(Op::Set(vec![between]), self.ty(set), span);
                        self.any_member(run, state)
                    }
                })
                .collect(),
            Op::Comprehension(locals, condition) => {
                let parts: Vec<NodeId> = locals.iter().map(|&local| self.mention(local, span)).collect();
                let value =
                    if let [only] = parts[..] { only } else { self.node(Op::Tuple(parts), state.clone(), span) };
                vec![Branch { locals, condition, value }]
            }
            Op::Combine(LatticeOp::Join, operands) => {
                operands.into_iter().flat_map(|operand| of(self, operand)).collect()
            }
            Op::Combine(LatticeOp::Meet, mut operands) => {
                let is_literal =
                    |&operand: &NodeId| !matches!(self.program[operand].op, Op::Comprehension(..) | Op::Not(..));
                let source = operands.remove(operands.iter().position(is_literal).unwrap_or(0));
                let mut branches = of(self, source);
                for branch in &mut branches {
                    let tests = operands.iter().map(|&other| self.membership_of(branch.value, other));
                    let all = [branch.condition].into_iter().chain(tests).collect();
                    branch.condition = self.logic_of(LatticeOp::Meet, all, span);
                }
                branches
            }
            Op::Fold(fold) if fold.lattice_op == LatticeOp::Join => {
                let mut branches = of(self, fold.body);
                for branch in &mut branches {
                    branch.locals.splice(..0, fold.locals.iter().copied());
                    branch.condition = self.logic_of(
                        LatticeOp::Meet,
                        fold.filter.into_iter().chain([branch.condition]).collect(),
                        span,
                    );
                }
                branches
            }
            Op::Let(binding) => {
                let mut branches = of(self, binding.body);
                for part in branches.iter_mut().flat_map(|branch| [&mut branch.condition, &mut branch.value]) {
                    if self.program[*part].mentions(binding.local) {
                        *part = self.binding(binding.local, binding.value, *part, self.program[*part].span);
                    }
                }
                branches
            }
            Op::If(condition, then, otherwise) => {
                let cases = vec![of(self, then), of(self, otherwise)];
                self.chosen(cases, state, span, &|cases| Op::If(condition, cases[0].1, cases[1].1))
            }
            Op::Match(subject, arms) => {
                let cases = arms.iter().map(|arm| of(self, arm.1)).collect();
                let arm =
                    |(place, node): (usize, NodeId)| (arms.get(place).map_or(Pattern::Any, |arm| arm.0.clone()), node);
                self.chosen(cases, state, span, &|cases| Op::Match(subject, cases.into_iter().map(arm).collect()))
            }
            Op::Call(function, arguments) => {
                let inlined = self.instance(function, &[], arguments, span);
                of(self, inlined)
            }
            // A set that can be listed is computed once, and looked up.
            Op::Constant(item) if state.size().is_none() && !self.program[item].broken => {
                let body = self.program[item].roots()[0];
                let copy = Copier::new(&mut self.program, &[]).node(body).unwrap_or_else(|refusal| self.fail(*refusal));
                of(self, copy)
            }
            _ => vec![self.any_member(set, state)],
        }
    }

    fn any_member(&mut self, set: NodeId, state: &Type) -> Branch {
        let span = self.program[set].span;
        let local = self.local("_", state.clone(), span);
        let value = self.mention(local, span);
        Branch { locals: vec![local], condition: self.membership_of(value, set), value }
    }

    /// `value in set`, without the set if it is written out.
    fn membership_of(&mut self, value: NodeId, set: NodeId) -> NodeId {
        let span = self.program[set].span;
        match self.program[set].op.clone() {
            Op::Top => self.truth(true, span),
            Op::Not(other, _) => {
                let is_in = deeper(|| self.membership_of(value, other));
                self.negate(is_in, span, "`!`", span)
            }
            Op::Comprehension(locals, condition) if locals.len() == 1 => {
                self.binding(locals[0], value, condition, span)
            }
            Op::Set(members) if members.iter().all(|member| matches!(member, Member::One(_))) => {
                let equal = |one| self.node(Op::Compare(Comparison::Equal, value, one), Type::Bool, span);
                let cases = Op::Set(members).children().into_iter().map(equal).collect();
                self.logic_of(LatticeOp::Join, cases, span)
            }
            _ => self.node(Op::In(value, set), Type::Bool, span),
        }
    }

    /// The branches of an `if` or a `match`. The n-th members of all cases share one, so a long table stays linear.
    fn chosen(&mut self, cases: Vec<Vec<Branch>>, state: &Type, span: Span, choice: Choice) -> Vec<Branch> {
        let (count, never) = (cases.len(), self.truth(false, span));
        let (mut shared, mut apart): (Vec<Vec<(usize, Branch)>>, _) = (Vec::new(), Vec::new());
        for (place, case) in cases.into_iter().enumerate() {
            let (plain, ranging): (Vec<_>, Vec<_>) = case.into_iter().partition(|branch| branch.locals.is_empty());
            shared.resize_with(shared.len().max(plain.len()), Vec::new);
            shared.iter_mut().zip(plain).for_each(|(group, branch)| group.push((place, branch)));
            apart.extend(ranging.into_iter().map(|branch| vec![(place, branch)]));
        }
        let merge = |mut group: Vec<(usize, Branch)>| {
            let mut conditions: Vec<_> = (0..count).map(|place| (place, never)).collect();
            group.iter().for_each(|(place, branch)| conditions[*place].1 = branch.condition);
            let condition = self.node(choice(conditions), Type::Bool, span);
            // The value is read only where the condition holds, so the other cases need none.
            let value = match &group[..] {
                [(_, only)] => only.value,
                _ => self.node(
                    choice(group.iter().map(|(place, branch)| (*place, branch.value)).collect()),
                    state.clone(),
                    span,
                ),
            };
            Branch { locals: group.swap_remove(0).1.locals, condition, value }
        };
        shared.into_iter().chain(apart).map(merge).collect()
    }
}
