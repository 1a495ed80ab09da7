//! Polarity: whether a node rises or falls with each of its operands, also through calls.

use super::op::{Arithmetic, Comparison, LatticeOp, Op};
use super::program::{ItemId, LocalId, NodeId, Program};
use super::types::Type;
use crate::diagnostic::{Related, Span};
use crate::ir::Let;
use crate::runtime::deeper;
use num_traits::Signed;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// Longer trails through functions are cut, since calls can double them at every level.
const MAX_TRAIL: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Polarity {
    Positive,
    Negative,
    Mixed,
}

impl Polarity {
    pub fn then(self, inner: Polarity) -> Polarity {
        match (self, inner) {
            (Polarity::Mixed, _) | (_, Polarity::Mixed) => Polarity::Mixed,
            _ if self == inner => Polarity::Positive,
            _ => Polarity::Negative,
        }
    }
}

/// How a node's value follows one of its children, and the places that make it so.
#[derive(Clone)]
pub(crate) struct Variance {
    pub polarity: Polarity,
    trail: Vec<Related>,
}

const SAME: Variance = Variance { polarity: Polarity::Positive, trail: Vec::new() };

fn flipped(span: Span, by: &str) -> Variance {
    Variance { polarity: Polarity::Negative, trail: vec![Related { span, message: format!("negated by {by}") }] }
}

fn mixed(span: Span, what: &str) -> Variance {
    Variance { polarity: Polarity::Mixed, trail: vec![Related { span, message: format!("{what} can go either way") }] }
}

/// For each function, how its result follows each parameter that it uses.
#[derive(Default)]
pub(crate) struct Summaries {
    parameters: FxHashMap<LocalId, Variance>,
    /// The functions with a fixpoint in them.
    pub with_fixpoint: rustc_hash::FxHashSet<ItemId>,
}

impl Program {
    /// How `body` follows each of these consecutive locals that it uses.
    fn variances_in(&self, parameters: &[LocalId], body: NodeId) -> FxHashMap<LocalId, Variance> {
        let mut found: FxHashMap<LocalId, Variance> = FxHashMap::default();
        let targets = parameters[0].0..parameters[0].0 + parameters.len() as u32;
        let mut note = |local, _, polarity, trail: &[Related]| {
            let trail = || trail[..trail.len().min(MAX_TRAIL)].to_vec();
            let known = found.entry(local).or_insert_with(|| Variance { polarity, trail: trail() });
            if known.polarity != polarity {
                if known.polarity == Polarity::Positive {
                    known.trail = trail();
                }
                known.polarity = Polarity::Mixed;
            }
        };
        occurrences(self, body, &targets, Polarity::Positive, &mut Vec::new(), &mut note);
        found
    }

    /// `let local = value; body`
    pub fn binding(&self, local: LocalId, value: NodeId, body: NodeId) -> Op {
        Op::Let(Box::new(Let { local, value, body, variance: self.variances_in(&[local], body).remove(&local) }))
    }

    /// Notes how the next item, a function, follows its parameters.
    pub fn summarise(&mut self, parameters: &[LocalId], body: NodeId) {
        self.summaries.parameters.extend(self.variances_in(parameters, body));
        let has_fixpoint = |op: &Op| {
            matches!(op, Op::Fixpoint(..))
                || matches!(op, Op::Call(callee, _) if self.summaries.with_fixpoint.contains(callee))
        };
        if self.descendants(vec![body]).any(|node| has_fixpoint(&self[node].op)) {
            self.summaries.with_fixpoint.insert(ItemId(self.items.len() as u32));
        }
    }

    /// How `parent` follows one of its operands, or the body of the function that it calls.
    pub fn polarity(&self, parent: NodeId, child: NodeId) -> Polarity {
        if self.callee(parent) == Some(child) {
            return Polarity::Positive;
        }
        let places = variances(self, parent).into_iter().filter(|(operand, _)| *operand == child);
        places
            .map(|(_, variance)| variance.polarity)
            .reduce(|a, b| if a == b { a } else { Polarity::Mixed })
            .unwrap_or(Polarity::Mixed)
    }
}

type Visitor<'v> = dyn FnMut(LocalId, Span, Polarity, &[Related]) + 'v;

/// Visits each occurrence of the locals `targets`.
pub(crate) fn occurrences(
    program: &Program,
    id: NodeId,
    targets: &Range<u32>,
    polarity: Polarity,
    trail: &mut Vec<Related>,
    visit: &mut Visitor,
) {
    let node = &program[id];
    if !node.free.iter().any(|local| targets.contains(&local.0)) {
        return;
    }
    if let Op::Local(local) = node.op {
        return visit(local, node.span, polarity, trail);
    }
    for (child, variance) in variances(program, id) {
        let length = trail.len();
        trail.extend(variance.trail);
        deeper(|| occurrences(program, child, targets, polarity.then(variance.polarity), trail, visit));
        trail.truncate(length);
    }
}

/// The children that the node's value depends on.
#[deny(clippy::wildcard_enum_match_arm)]
pub(crate) fn variances(program: &Program, id: NodeId) -> Vec<(NodeId, Variance)> {
    let node = &program[id];
    let span = |child: &NodeId| program[*child].span;
    match &node.op {
        Op::Not(operand, negation) => vec![(*operand, flipped(negation.span, negation.spelling))],
        Op::Compare(Comparison::Equal, a, b) => {
            let side = |other: &NodeId| match extreme(program, *other, &program[if other == a { *b } else { *a }].ty) {
                Some(LatticeOp::Join) => SAME,
                Some(LatticeOp::Meet) => flipped(node.span, "being compared with the least value"),
                None => mixed(node.span, "an equality"),
            };
            vec![(*a, side(b)), (*b, side(a))]
        }
        Op::Compare(Comparison::AtMost | Comparison::Below, smaller, larger) => {
            vec![(*smaller, flipped(node.span, "being the smaller side of this comparison")), (*larger, SAME)]
        }
        Op::In(element, set) => vec![(*element, mixed(node.span, "the left side of `in`")), (*set, SAME)],
        Op::Apply(map, key) => vec![(*map, SAME), (*key, mixed(node.span, "reading a map at a changing key"))],
        Op::Set(_) | Op::Priority(..) => node
            .op
            .children()
            .into_iter()
            .map(|child| (child, mixed(node.span, "a set of changing elements")))
            .collect(),
        Op::Modal { lattice_op: LatticeOp::Meet, relation, operand } => {
            vec![(*relation, flipped(span(relation), "being the relation of `[ ]`")), (*operand, SAME)]
        }
        Op::Fold(fold) => {
            let filter = fold.filter.map(|filter| match fold.lattice_op {
                _ if !fold.grows_with_its_range(program) => (filter, mixed(span(&filter), "a range that may be empty")),
                LatticeOp::Join => (filter, SAME),
                LatticeOp::Meet => (filter, flipped(span(&filter), "being the `where` of a `meet` or `forall`")),
            });
            filter.into_iter().chain([(fold.body, SAME)]).collect()
        }
        Op::If(condition, then, otherwise) => {
            let variance = match (extreme(program, *then, &node.ty), extreme(program, *otherwise, &node.ty)) {
                (Some(LatticeOp::Join), _) | (_, Some(LatticeOp::Meet)) => SAME,
                (Some(LatticeOp::Meet), _) | (_, Some(LatticeOp::Join)) => {
                    flipped(span(condition), "choosing the smaller branch")
                }
                _ => mixed(span(condition), "the condition of an `if`"),
            };
            vec![(*condition, variance), (*then, SAME), (*otherwise, SAME)]
        }
        Op::Match(subject, arms) => [(*subject, mixed(span(subject), "a `match`"))]
            .into_iter()
            .chain(arms.iter().map(|arm| (arm.1, SAME)))
            .collect(),
        Op::Arithmetic(first, rest) => arithmetic(program, *first, rest, node.span),
        Op::Fit(state) if node.ty.has_vertices() => vec![(*state, mixed(node.span, "taking a state for a vertex"))],
        Op::Sum(_, filter, body) => {
            let variance = match sign(program, *body) {
                Polarity::Positive => SAME,
                Polarity::Negative => flipped(span(filter), "being the `where` of a sum of negative numbers"),
                Polarity::Mixed => mixed(span(filter), "the `where` of a sum whose terms have no known sign"),
            };
            vec![(*filter, variance), (*body, SAME)]
        }
        Op::Let(binding) => {
            let value = binding.variance.clone().map(|variance| (binding.value, variance));
            value.into_iter().chain([(binding.body, SAME)]).collect()
        }
        Op::Call(function, arguments) => (program.function(*function).0.iter().zip(arguments))
            .filter_map(|(parameter, &argument)| {
                let mut variance = program.summaries.parameters.get(parameter)?.clone();
                if !variance.trail.is_empty() {
                    let (function, parameter) = (program[*function].name.as_deref()?, &program[*parameter].name);
                    variance.trail.insert(
                        0,
                        Related { span: node.span, message: format!("passed to `{function}` as `{parameter}`") },
                    );
                }
                Some((argument, variance))
            })
            .collect(),
        Op::Modal { lattice_op: LatticeOp::Join, .. }
        | Op::Force { .. }
        | Op::Fixpoint(..)
        | Op::Combine(..)
        | Op::Tuple(_)
        | Op::Field(..)
        | Op::Comprehension(..)
        | Op::Lambda(..)
        | Op::Fit(_)
        | Op::Clamp(_)
        | Op::Count(_)
        | Op::Converse(_) => node.op.children().into_iter().map(|child| (child, SAME)).collect(),
        Op::Bool(_) | Op::Int(_) | Op::Element(_) | Op::Top | Op::Bot | Op::Error => Vec::new(),
        Op::Local(_) | Op::Constant(_) | Op::Solution(..) | Op::Query(..) => Vec::new(),
    }
}

/// `Join` if the node is plainly the greatest value of `ty`, and `Meet` if the least.
fn extreme(program: &Program, id: NodeId, ty: &Type) -> Option<LatticeOp> {
    let node = &program[id];
    match (&node.op, ty) {
        (Op::Top | Op::Bool(true), _) if node.ty.same(ty) => Some(LatticeOp::Join),
        (Op::Bot | Op::Bool(false), _) if node.ty.same(ty) => Some(LatticeOp::Meet),
        (Op::Set(members), _) if members.is_empty() => Some(LatticeOp::Meet),
        (Op::Int(number), Type::Range(range)) if *number == range.high.into() => Some(LatticeOp::Join),
        (Op::Int(number), Type::Range(range)) if *number == range.low.into() => Some(LatticeOp::Meet),
        _ => None,
    }
}

/// `Positive` if the number is never below zero, and `Negative` if never above.
fn sign(program: &Program, id: NodeId) -> Polarity {
    match (&program[id].op, &program[id].ty) {
        (Op::Int(number), _) if number.is_negative() => Polarity::Negative,
        (Op::Int(_) | Op::Count(_), _) => Polarity::Positive,
        (_, Type::Range(range)) if range.low >= 0 => Polarity::Positive,
        (_, Type::Range(range)) if range.high <= 0 => Polarity::Negative,
        (Op::Constant(item), _) => {
            program[*item].roots().first().map_or(Polarity::Mixed, |&body| deeper(|| sign(program, body)))
        }
        _ => Polarity::Mixed,
    }
}

fn arithmetic(program: &Program, first: NodeId, rest: &[(Arithmetic, NodeId)], span: Span) -> Vec<(NodeId, Variance)> {
    // How each link passes on what is left of it, and how it follows its own operand.
    let mut left_sign = sign(program, first);
    let mut links = vec![(first, Polarity::Positive, Polarity::Positive)];
    for &(op, operand) in rest {
        let own_sign = sign(program, operand);
        let (passes, follows, result_sign) = match op {
            Arithmetic::Add => (Polarity::Positive, Polarity::Positive, Polarity::Mixed),
            Arithmetic::Subtract => (Polarity::Positive, Polarity::Negative, Polarity::Mixed),
            Arithmetic::Multiply => (own_sign, left_sign, left_sign.then(own_sign)),
            Arithmetic::Divide => (own_sign, Polarity::Mixed, left_sign.then(own_sign)),
            Arithmetic::Remainder => (Polarity::Mixed, Polarity::Mixed, Polarity::Positive),
        };
        left_sign = result_sign;
        links.push((operand, passes, follows));
    }
    let mut outer = Polarity::Positive;
    let mut variances = Vec::new();
    for (operand, passes, follows) in links.into_iter().rev() {
        variances.push((
            operand,
            match outer.then(follows) {
                Polarity::Positive => SAME,
                Polarity::Negative => flipped(span, "this arithmetic"),
                Polarity::Mixed => mixed(span, "this arithmetic"),
            },
        ));
        outer = outer.then(passes);
    }
    variances.reverse();
    variances
}
