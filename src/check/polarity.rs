//! Monotonicity by polarity. What this cannot show is left as an obligation, to be decided by meaning.

use super::core::{Arithmetic, Comparison, Item, ItemId, ItemKind, Lean, LocalId, NodeId, Op, Program, deeper};
use super::pointwise;
use super::types::Type;
use crate::diagnostic::{Related, Span};
use num_traits::Signed;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// Longer trails through functions are cut, since calls can double them at every level.
const MAX_TRAIL: usize = 16;

/// A side in which a fixpoint variable occurs other than positively.
pub(crate) struct Obligation {
    pub side: NodeId,
    /// The variable that the side defines.
    pub defines: LocalId,
    /// The side must be monotone in these: its own variable, or those of its system that it mentions.
    pub variables: Vec<LocalId>,
    /// One for each variable that has any.
    pub suspects: Vec<Suspect>,
}

pub(crate) struct Suspect {
    pub variable: LocalId,
    pub span: Span,
    /// Under an odd number of negations, rather than in a place of no fixed polarity.
    pub negative: bool,
    /// The negations and other operators on the way to it.
    pub trail: Vec<Related>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Polarity {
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
pub(super) struct Variance {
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
pub(super) struct Summaries {
    parameters: FxHashMap<LocalId, Variance>,
    /// The functions with a fixpoint in them.
    pub with_fixpoint: rustc_hash::FxHashSet<ItemId>,
}

impl Summaries {
    pub fn add(&mut self, program: &Program, function: ItemId, parameters: &[LocalId], body: NodeId) {
        let mut found: FxHashMap<LocalId, Variance> = FxHashMap::default();
        let targets = parameters[0].0..parameters[0].0 + parameters.len() as u32;
        occurrences(
            program,
            self,
            body,
            &targets,
            Polarity::Positive,
            &mut Vec::new(),
            &mut |local, _, polarity, trail| {
                let trail = || trail[..trail.len().min(MAX_TRAIL)].to_vec();
                let known = found.entry(local).or_insert_with(|| Variance { polarity, trail: trail() });
                if known.polarity != polarity {
                    if known.polarity == Polarity::Positive {
                        known.trail = trail();
                    }
                    known.polarity = Polarity::Mixed;
                }
            },
        );
        self.parameters.extend(found);
        let has_fixpoint = |op: &Op| {
            matches!(op, Op::Fixpoint(..)) || matches!(op, Op::Call(callee, _) if self.with_fixpoint.contains(callee))
        };
        if program.descendants(vec![body]).any(|node| has_fixpoint(&program[node].op)) {
            self.with_fixpoint.insert(function);
        }
    }
}

pub(super) fn obligations(program: &Program, summaries: &Summaries, item: &Item) -> Vec<Obligation> {
    let mut sides = Vec::new();
    for node in program.descendants(item.roots()) {
        if let Op::Fixpoint(_, variable, body) = program[node].op {
            sides.push((body, variable, variable.0..variable.0 + 1));
        }
    }
    sides.sort_by_key(|(body, ..)| *body);
    sides.dedup();
    if let ItemKind::System(system) = &item.kind
        && let Some(first) = system.equations.first()
    {
        let all = first.variable.0..first.variable.0 + system.equations.len() as u32;
        sides.extend(system.equations.iter().map(|equation| (equation.body, equation.variable, all.clone())));
    }
    let obligation = |(side, defines, targets): (NodeId, LocalId, Range<u32>)| {
        let is_target = |local: &LocalId| targets.contains(&local.0);
        let suspects = suspects(program, summaries, side, &targets);
        let role = |part| {
            self::suspects(program, summaries, part, &targets)
                .is_empty()
                .then(|| program[part].free.iter().any(is_target))
        };
        let is_open = !suspects.is_empty() && !pointwise::is_monotone(program, side, role);
        is_open.then(|| Obligation {
            side,
            defines,
            variables: program[side].free.iter().copied().filter(is_target).collect(),
            suspects,
        })
    };
    sides.into_iter().filter_map(obligation).collect()
}

/// The first occurrence of each of `targets` that is not positive.
fn suspects(program: &Program, summaries: &Summaries, side: NodeId, targets: &Range<u32>) -> Vec<Suspect> {
    let (mut suspects, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
    let mut note = |variable, span, polarity, trail: &[Related]| {
        if polarity != Polarity::Positive && seen.insert(variable) {
            suspects.push(Suspect { variable, span, negative: polarity == Polarity::Negative, trail: trail.to_vec() });
        }
    };
    occurrences(program, summaries, side, targets, Polarity::Positive, &mut Vec::new(), &mut note);
    suspects
}

type Visitor<'v> = dyn FnMut(LocalId, Span, Polarity, &[Related]) + 'v;

/// Visits each occurrence of the locals `targets`.
fn occurrences(
    program: &Program,
    summaries: &Summaries,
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
    for (child, variance) in variances(program, summaries, id) {
        let length = trail.len();
        trail.extend(variance.trail);
        deeper(|| occurrences(program, summaries, child, targets, polarity.then(variance.polarity), trail, visit));
        trail.truncate(length);
    }
}

/// The children that the node's value depends on.
pub(super) fn variances(program: &Program, summaries: &Summaries, id: NodeId) -> Vec<(NodeId, Variance)> {
    let node = &program[id];
    let span = |child: &NodeId| program[*child].span;
    match &node.op {
        Op::Not(operand, negation) => vec![(*operand, flipped(negation.span, negation.spelling))],
        Op::Compare(Comparison::Equal, a, b) => {
            let side = |other: &NodeId| match extreme(program, *other, &program[if other == a { *b } else { *a }].ty) {
                Some(Lean::Join) => SAME,
                Some(Lean::Meet) => flipped(node.span, "being compared with the least value"),
                None => mixed(node.span, "an equality"),
            };
            vec![(*a, side(b)), (*b, side(a))]
        }
        Op::Compare(_, smaller, larger) => {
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
        Op::Modal { lean: Lean::Meet, relation, operand } => {
            vec![(*relation, flipped(span(relation), "being the relation of `[ ]`")), (*operand, SAME)]
        }
        Op::Fold(fold) => {
            let filter = fold.filter.map(|filter| match fold.lean {
                Lean::Join => (filter, SAME),
                Lean::Meet => (filter, flipped(span(&filter), "being the `where` of a `meet` or `forall`")),
            });
            filter.into_iter().chain([(fold.body, SAME)]).collect()
        }
        Op::If(condition, then, otherwise) => {
            let variance = match (extreme(program, *then, &node.ty), extreme(program, *otherwise, &node.ty)) {
                (Some(Lean::Join), _) | (_, Some(Lean::Meet)) => SAME,
                (Some(Lean::Meet), _) | (_, Some(Lean::Join)) => {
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
        Op::Call(function, arguments) => (program.function(*function).0.iter().zip(arguments))
            .filter_map(|(parameter, &argument)| {
                let mut variance = summaries.parameters.get(parameter)?.clone();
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
        op => op.children().into_iter().map(|child| (child, SAME)).collect(),
    }
}

/// `Join` if the node is plainly the greatest value of `ty`, and `Meet` if the least.
fn extreme(program: &Program, id: NodeId, ty: &Type) -> Option<Lean> {
    let node = &program[id];
    match (&node.op, ty) {
        (Op::Top | Op::Bool(true), _) if node.ty.same(ty) => Some(Lean::Join),
        (Op::Bot | Op::Bool(false), _) if node.ty.same(ty) => Some(Lean::Meet),
        (Op::Set(members), _) if members.is_empty() => Some(Lean::Meet),
        (Op::Int(number), Type::Range(range)) if *number == range.high.into() => Some(Lean::Join),
        (Op::Int(number), Type::Range(range)) if *number == range.low.into() => Some(Lean::Meet),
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
