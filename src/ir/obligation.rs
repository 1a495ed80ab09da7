//! The sides that polarity cannot show monotone. They are decided later, by meaning.

use super::op::Op;
use super::pointwise;
use super::polarity::{Polarity, occurrences};
use super::program::{Item, ItemKind, LocalId, NodeId, Program};
use crate::diagnostic::{Related, Span};
use std::ops::Range;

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

pub(crate) fn obligations(program: &Program, item: &Item) -> Vec<Obligation> {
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
        let suspects = suspects(program, side, &targets);
        let role =
            |part| self::suspects(program, part, &targets).is_empty().then(|| program[part].free.iter().any(is_target));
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
fn suspects(program: &Program, side: NodeId, targets: &Range<u32>) -> Vec<Suspect> {
    let (mut suspects, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
    let mut note = |variable, span, polarity, trail: &[Related]| {
        if polarity != Polarity::Positive && seen.insert(variable) {
            suspects.push(Suspect { variable, span, negative: polarity == Polarity::Negative, trail: trail.to_vec() });
        }
    };
    occurrences(program, side, targets, Polarity::Positive, &mut Vec::new(), &mut note);
    suspects
}

impl Program {
    /// Whether this side is monotone by meaning only, if at all.
    pub fn needs_proof(&self, side: NodeId) -> bool {
        self.sides_by_meaning.contains(&side)
    }
}
