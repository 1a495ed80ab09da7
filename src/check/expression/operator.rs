//! Prefix, infix and modal operators.

use super::{Elaborated, NeedsContext, Want, bare};
use crate::check::checker::Checker;
use crate::check::inference::is_made_up;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ir::{Arithmetic, Comparison, LatticeOp, Negation, NodeId, Op, Type};
use crate::syntax::ast::{Expr, ExprKind, InfixOp, Link, PrefixOp, SetItem};

/// `x in {a, b}` with up to this many members is read as `x == a or x == b`.
const SPELT_OUT_MEMBERS: usize = 16;

impl Checker<'_> {
    pub fn negate(&mut self, operand: NodeId, at: Span, spelling: &'static str, span: Span) -> NodeId {
        self.node(Op::Not(operand, Negation { span: at, spelling }), self.ty(operand), span)
    }

    pub fn prefix(&mut self, op: PrefixOp, op_span: Span, operand: &Expr, span: Span, want: Want) -> Elaborated {
        if op == PrefixOp::Negate {
            if let ExprKind::Number(number) = &bare(operand).kind {
                return self.number(-number, span, want);
            }
            let zero = self.node(Op::Int(0.into()), Type::Int, op_span);
            let operand = self.check(operand, &Type::Int);
            return Ok(self.node(Op::Arithmetic(zero, vec![(Arithmetic::Subtract, operand)]), Type::Int, span));
        }
        let spelling = if op == PrefixOp::Not { "`not`" } else { "`!`" };
        let operand = match self.attempt(operand, want) {
            Err(_) if op == PrefixOp::Not && matches!(want, Want::Guess) => self.check(operand, &Type::Bool),
            other => other?,
        };
        let operand = self.as_state(operand);
        Ok(match self.ty(operand) {
            ty if is_made_up(&ty) && ty.element().is_some() => self.cannot_infer(NeedsContext {
                span: self.program[operand].span,
                hint: "a complement needs the domain of the numbers: say it, as in `let S: set Level = {1, 2}`".into(),
            }),
            Type::Bool | Type::Set(_) | Type::Error => self.negate(operand, op_span, spelling, span),
            ty => self.fail(
                Diagnostic::new(
                    Code::TypeMismatch,
                    span,
                    format!("{spelling} takes a truth value or a set, not `{ty}`"),
                )
                .hint("`!` and `¬` bind tightly: to negate a comparison, put it in parentheses"),
            ),
        })
    }

    pub fn chain(&mut self, first: &Expr, rest: &[Link], span: Span, want: Want) -> Elaborated {
        let Some(link) = rest.first() else { return self.elaborate(first, want) };
        let operands: Vec<&Expr> = [first].into_iter().chain(rest.iter().map(|link| &link.operand)).collect();
        Ok(match link.op {
            InfixOp::Iff | InfixOp::Implies | InfixOp::Or | InfixOp::And => self.logic(&operands, rest, span),
            InfixOp::In | InfixOp::NotIn => {
                let member = self.membership(first, &link.operand, span);
                if link.op == InfixOp::In { member } else { self.negate(member, link.op_span, "`notin`", span) }
            }
            InfixOp::Eq | InfixOp::Ne | InfixOp::Lt | InfixOp::Le | InfixOp::Gt | InfixOp::Ge => {
                self.comparison(first, link, span)
            }
            InfixOp::Join | InfixOp::Meet => {
                let (lattice_op, spelling) =
                    if link.op == InfixOp::Join { (LatticeOp::Join, "`|`") } else { (LatticeOp::Meet, "`&`") };
                let operands = flattened(operands, link.op);
                if operands.iter().all(|operand| is_numeral(operand)) && !matches!(want, Want::Infer) {
                    let message = format!(
                        "between numbers, {spelling} gives the {}",
                        if lattice_op == LatticeOp::Join { "larger" } else { "smaller" }
                    );
                    self.report(
                        Diagnostic::new(Code::SuspiciousInput, span, message)
                            .hint("for one value or another, write `x in {1, 2}`"),
                    );
                }
                let (nodes, ty) = self.peers(&operands, want)?;
                let ty = self.require_order(ty.plain().clone(), link.op_span, spelling);
                let nodes = nodes.into_iter().map(|node| self.as_state(node)).collect();
                self.node(Op::Combine(lattice_op, nodes), ty, span)
            }
            _ => return self.arithmetic_or_difference(&operands, rest, span, want),
        })
    }

    fn logic(&mut self, operands: &[&Expr], links: &[Link], span: Span) -> NodeId {
        let (mark, mut nodes) = (self.mark(), Vec::new());
        nodes.extend(operands.iter().map(|operand| self.bounded_by(operand, &Type::Bool)));
        let set = nodes.iter().map(|&node| self.ty(node)).find(|ty| ty.element().is_some());
        if let Some(set) = set.filter(|_| matches!(links[0].op, InfixOp::And | InfixOp::Or)) {
            // A literal among the operands is no error if it is read as such a set.
            self.roll_back(mark);
            nodes = operands.iter().map(|operand| self.hinted(operand, &set)).collect();
            if self.reports_logic_on_sets(&nodes, links) {
                return self.error_node(span);
            }
        }
        nodes.iter_mut().for_each(|node| *node = self.coerce(*node, &Type::Bool));
        match links[0].op {
            InfixOp::And => return self.node(Op::Combine(LatticeOp::Meet, nodes), Type::Bool, span),
            InfixOp::Iff => return self.equivalence(&nodes, span),
            InfixOp::Implies => {
                for (node, link) in nodes.iter_mut().zip(links) {
                    *node = self.negate(*node, link.op_span, "the left side of `implies`", self.program[*node].span);
                }
            }
            _ => {}
        }
        self.node(Op::Combine(LatticeOp::Join, nodes), Type::Bool, span)
    }

    /// Blames the operator, and not its operands, where `and` or `or` stands for `&` or `|`.
    fn reports_logic_on_sets(&mut self, nodes: &[NodeId], links: &[Link]) -> bool {
        let (ours, name) = if links[0].op == InfixOp::And { ("&", "intersection") } else { ("|", "union") };
        let mark = self.mark();
        for (pair, &Link { op_span, .. }) in nodes.windows(2).zip(links) {
            let written = self.text(op_span);
            // Whoever doubles the sign thinks of it as binding tightly, as in `X && Y == Z`.
            let is_sign = written.starts_with(['&', '|', '/', '\\']);
            let sets = pair.iter().filter(|&&node| self.program[node].ty.element().is_some()).count();
            if sets == 2 || sets == 1 && is_sign {
                let error = Diagnostic::new(Code::TypeMismatch, op_span, format!("`{written}` does not combine sets"));
                self.report(error.hint(format!("their {name} is `{ours}`")).fix(
                    format!("Write `{ours}`"),
                    op_span,
                    ours,
                ));
            }
        }
        self.has_failed(&mark)
    }

    /// `iff` is associative, so a long chain becomes a shallow tree.
    fn equivalence(&mut self, nodes: &[NodeId], span: Span) -> NodeId {
        if let [only] = nodes {
            return *only;
        }
        let (left, right) = nodes.split_at(nodes.len() / 2);
        let op = Op::Compare(Comparison::Equal, self.equivalence(left, span), self.equivalence(right, span));
        self.node(op, Type::Bool, span)
    }

    fn comparison(&mut self, left: &Expr, link: &Link, span: Span) -> NodeId {
        let sides = [left, &link.operand];
        let (nodes, ty) = match self.peers(&sides, Want::Guess) {
            Ok(found) => found,
            Err(unknown) => return self.give_up(&sides, unknown),
        };
        let (a, b, ty) = (self.as_state(nodes[0]), self.as_state(nodes[1]), ty.plain().clone());
        let op = match link.op {
            InfixOp::Lt => Op::Compare(Comparison::Below, a, b),
            InfixOp::Le => Op::Compare(Comparison::AtMost, a, b),
            InfixOp::Gt => Op::Compare(Comparison::Below, b, a),
            InfixOp::Ge => Op::Compare(Comparison::AtMost, b, a),
            _ => {
                let equal = self.node(Op::Compare(Comparison::Equal, a, b), Type::Bool, span);
                return if link.op == InfixOp::Eq { equal } else { self.negate(equal, link.op_span, "`!=`", span) };
            }
        };
        let purpose = format!("`{}`", self.text(link.op_span));
        let op = if self.require_order(ty, link.op_span, &purpose).is_error() { Op::Error } else { op };
        self.node(op, Type::Bool, span)
    }

    fn membership(&mut self, element: &Expr, set: &Expr, span: Span) -> NodeId {
        if let ExprKind::Set(items) = &bare(set).kind
            && let Some(spelt_out) = self.membership_in_literal(element, items, span)
        {
            return spelt_out;
        }
        let set = match self.attempt(set, Want::Infer) {
            Ok(set) => set,
            Err(_) => {
                let mark = self.mark();
                let own = self.elaborate(element, Want::Infer).map(|element| self.ty(element));
                self.roll_back(mark);
                match own {
                    Ok(ty) if ty.is_finite() && ty.element().is_none() => self.set_for(set, ty),
                    _ => self.infer(set),
                }
            }
        };
        let set = self.as_state(set);
        let ty = self.element_type_of(set, "the right side of `in`");
        let element = self.attempt(element, Want::Infer).unwrap_or_else(|_| self.hinted_as(element, &ty, true));
        self.cover(element, &ty);
        let element = self.require_shape(element, &ty);
        self.node(if ty.is_error() { Op::Error } else { Op::In(element, set) }, Type::Bool, span)
    }

    /// The right side of `in`, with the type of the left for its context.
    fn set_for(&mut self, set: &Expr, element: Type) -> NodeId {
        let (mark, ty) = (self.mark(), Type::set(element));
        let outer = self.inference.suggested.replace(ty.clone());
        let node = self.check(set, &ty);
        self.inference.suggested = outer;
        // A named set of numbers may hold some that the left side cannot be, as it could if it were written here.
        if !self.has_failed(&mark) || !matches!(bare(set).kind, ExprKind::Name(_)) {
            return node;
        }
        self.roll_back(mark);
        self.infer(set)
    }

    /// Comparing member by member keeps `t in {s - 1, s + 1}` exact at the ends of a range.
    fn membership_in_literal(&mut self, element: &Expr, items: &[SetItem], span: Span) -> Option<NodeId> {
        let mut exprs = vec![element];
        for item in items {
            match item {
                SetItem::One(one) => exprs.push(one),
                SetItem::Range(low, high) => exprs.extend([low, high]),
            }
        }
        let mark = self.mark();
        let has_range = exprs.len() > items.len() + 1;
        let usable = |(_, ty): &(_, Type)| {
            (items.len() <= SPELT_OUT_MEMBERS || !ty.is_finite()) && (!has_range || ty.plain().is_number())
        };
        let Some((nodes, _)) = self.peers(&exprs, Want::Guess).ok().filter(usable) else {
            self.roll_back(mark);
            return None;
        };
        let nodes: Vec<NodeId> = nodes.into_iter().map(|node| self.as_state(node)).collect();
        let (element, mut rest) = (nodes[0], &nodes[1..]);
        let mut cases = Vec::new();
        for item in items {
            let (op, used) = match item {
                SetItem::One(_) => (Op::Compare(Comparison::Equal, element, rest[0]), 1),
                SetItem::Range(..) => {
                    let bounds = [(rest[0], element), (element, rest[1])];
                    let bounds =
                        bounds.map(|(a, b)| self.node(Op::Compare(Comparison::AtMost, a, b), Type::Bool, span));
                    (Op::Combine(LatticeOp::Meet, bounds.into()), 2)
                }
            };
            cases.push(self.node(op, Type::Bool, span));
            rest = &rest[used..];
        }
        let op = match self.program[element].op {
            Op::Error => Op::Error,
            _ if cases.is_empty() => Op::Bool(false),
            _ => Op::Combine(LatticeOp::Join, cases),
        };
        Some(self.node(op, Type::Bool, span))
    }

    /// The type of the elements of a node that must be a set because it is `role`.
    pub fn element_type_of(&mut self, set: NodeId, role: &str) -> Type {
        match self.ty(set) {
            Type::Set(element) => (*element).clone(),
            Type::Error => Type::Error,
            ty => self.bad_type(Diagnostic::new(
                Code::TypeMismatch,
                self.program[set].span,
                format!("{role} must be a set, not `{ty}`"),
            )),
        }
    }

    fn arithmetic_or_difference(&mut self, operands: &[&Expr], links: &[Link], span: Span, want: Want) -> Elaborated {
        let may_be_sets = links.iter().all(|link| link.op == InfixOp::Sub)
            && want.ty().is_none_or(|ty| matches!(ty, Type::Set(_) | Type::Error))
            && !operands.iter().any(|operand| is_numeral(operand));
        let mut nodes: Vec<NodeId> = match may_be_sets {
            true => self.shaped_alike(operands, want)?.0,
            false => operands.iter().map(|operand| self.hinted(operand, &Type::Int)).collect(),
        };
        nodes.iter_mut().for_each(|node| *node = self.as_state(*node));
        if may_be_sets && let Some(ty) = nodes.iter().map(|&node| self.ty(node)).find(|ty| ty.element().is_some()) {
            for (node, link) in nodes[1..].iter_mut().zip(links) {
                *node = self.require_shape(*node, &ty);
                *node = self.negate(*node, link.op_span, "the right side of `-`", self.program[*node].span);
            }
            nodes[0] = self.require_shape(nodes[0], &ty);
            return Ok(self.node(Op::Combine(LatticeOp::Meet, nodes), ty, span));
        }
        if may_be_sets && nodes.iter().all(|&node| self.program[node].ty.is_error()) {
            return Ok(self.error_node(span));
        }
        nodes.iter_mut().for_each(|node| *node = self.require_shape(*node, &Type::Int));
        let operator = |link: &Link| match link.op {
            InfixOp::Add => Arithmetic::Add,
            InfixOp::Sub => Arithmetic::Subtract,
            InfixOp::Mul => Arithmetic::Multiply,
            InfixOp::Div => Arithmetic::Divide,
            _ => Arithmetic::Remainder,
        };
        let rest = links.iter().map(operator).zip(nodes[1..].iter().copied()).collect();
        Ok(self.node(Op::Arithmetic(nodes[0], rest), Type::Int, span))
    }

    pub fn modal(&mut self, all: bool, relation: &Expr, operand: &Expr, span: Span, want: Want) -> NodeId {
        let lattice_op = if all { LatticeOp::Meet } else { LatticeOp::Join };
        let result = want.ty().and_then(Type::element);
        let mut known = self.attempt(operand, Want::Infer).ok();
        let relation = match self.attempt(relation, Want::Infer) {
            Ok(relation) => relation,
            Err(_) => {
                let mark = self.mark();
                let width = self
                    .elaborate(relation, Want::Guess)
                    .ok()
                    .and_then(|guess| Some(self.program[guess].ty.element()?.columns().len()));
                self.roll_back(mark);
                let target = known.and_then(|operand| self.program[operand].ty.element());
                match (result.or(target), target.or(result)) {
                    (Some(from), Some(to)) if width.is_none_or(|width| width == 2) => {
                        self.check(relation, &Type::set(Type::tuple(vec![from.clone(), to.clone()])))
                    }
                    _ => self.infer(relation),
                }
            }
        };
        let Some(columns) = self.relation_columns(relation) else {
            known.get_or_insert_with(|| self.hinted(operand, &Type::Error));
            return self.error_node(span);
        };
        let last = columns.len() - 1;
        let fits = |split: &usize, side: &[Type], ty: Option<&Type>| {
            ty.is_some_and(|ty| *split > 0 && Type::row(side).same(ty))
        };
        let split = match known {
            Some(operand) => (1..=last).rev().find(|s| fits(s, &columns[*s..], self.program[operand].ty.element())),
            None => (1..=last).rev().find(|s| fits(s, &columns[..*s], result)),
        };
        let (kept, contracted) = columns.split_at(split.unwrap_or(last));
        let expected = Type::set(Type::row(contracted));
        let operand = known.unwrap_or_else(|| self.hinted(operand, &expected));
        let operand = self.coerce(operand, &expected);
        let ty = self.set_type(Type::row(kept), span);
        self.node(Op::Modal { lattice_op, relation, operand }, ty, span)
    }

    /// The column types of a node that must be a set of tuples.
    pub fn relation_columns(&mut self, relation: NodeId) -> Option<Vec<Type>> {
        match self.ty(relation) {
            Type::Set(row) if row.columns().len() > 1 => Some(row.columns().to_vec()),
            Type::Error => None,
            ty => {
                let diagnostic = Diagnostic::new(
                    Code::TypeMismatch,
                    self.program[relation].span,
                    format!("expected a relation, found `{ty}`"),
                );
                self.report(
                    diagnostic.hint("a relation is a set of tuples, such as `edges(G)` or a `set (Node, Node)`"),
                );
                None
            }
        }
    }
}

fn is_numeral(expr: &Expr) -> bool {
    matches!(bare(expr).kind, ExprKind::Number(_))
}

/// The operands of a chain of `op`, with those of the chains in brackets: all of them are each other's context.
fn flattened(mut pending: Vec<&Expr>, op: InfixOp) -> Vec<&Expr> {
    let mut operands = Vec::new();
    pending.reverse();
    while let Some(next) = pending.pop() {
        match &bare(next).kind {
            ExprKind::Chain { first, rest } if rest.first().is_some_and(|link| link.op == op) => {
                pending.extend(rest.iter().rev().map(|link| &link.operand).chain([&**first]));
            }
            _ => operands.push(next),
        }
    }
    operands
}
