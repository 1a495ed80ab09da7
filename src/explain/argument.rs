//! All that a claim rests on, breadth first. It is one player's strategy in the game that decides the claim.

use super::levels::{Extent, LevelId};
use super::statement::Statement;
use super::terms::{Meaning, Scope};
use super::{Claim, Explainer, Reason, Subject, claims_in};
use crate::engine::components;
use crate::ir::{NodeId, Op};
use crate::runtime::deeper;
use crate::value::Evaluated;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// For each claim that may be followed up, this many may be met.
const CLAIMS_PER_STEP: usize = 16;

/// Step 0 is the claim to be explained.
#[derive(Default)]
pub(crate) struct Argument {
    pub steps: Vec<Step>,
    /// Why some step was not followed up, if not for the limit on their number.
    pub obstacle: Option<String>,
}

pub(crate) struct Step {
    pub statement: Statement,
    /// `None` if it was not followed up.
    pub because: Option<Vec<usize>>,
    /// It rests on more than those.
    pub has_more: bool,
}

/// A claim but for the extents of the variables further out: the rest of its scope has the nodes of dynamic arguments.
type Fact = (Claim, Vec<Result<Meaning, NodeId>>);
/// Outermost first.
type Extents = Vec<Extent>;

fn has_more(reasons: &[Reason]) -> bool {
    reasons
        .iter()
        .any(|reason| matches!(reason, Reason::More) || matches!(reason, Reason::Hop(step) if has_more(&step.then)))
}

impl Explainer<'_, '_> {
    /// Up to `limit` claims with reasons are followed up.
    pub(super) fn argument(&mut self, root: &Claim, limit: usize) -> Evaluated<Argument> {
        let (mut strongest, mut obstacle) = (FxHashMap::default(), None);
        if limit == 0 {
            return Ok(Argument::default());
        }
        // An inner variable may be met under several approximants of an outer one. The reasons for the least serve for all.
        for (claim, _) in self
            .reached(root, limit, &FxHashMap::default(), &mut obstacle)?
            .into_iter()
            .filter(|(_, because)| because.is_some())
        {
            let (fact, extents) = self.fact(&claim);
            if strongest.get(&fact).is_none_or(|(known, _)| extents < *known) {
                strongest.insert(fact, (extents, claim));
            }
        }
        let mut steps = Vec::new();
        for (claim, because) in self.reached(root, limit, &strongest, &mut obstacle)? {
            let has_more = because.is_some() && self.reasons(&claim)?.as_deref().is_some_and(has_more);
            steps.push(Step { statement: self.statement(&claim)?, because, has_more });
        }
        Ok(Argument { steps, obstacle })
    }

    /// The claims in the order they are met, each with the places of those that it rests on.
    fn reached(
        &mut self,
        root: &Claim,
        limit: usize,
        strongest: &FxHashMap<Fact, (Extents, Claim)>,
        obstacle: &mut Option<String>,
    ) -> Evaluated<Vec<(Claim, Option<Vec<usize>>)>> {
        let (mut claims, mut numbers, mut followed) =
            (vec![(root.clone(), None)], FxHashMap::from_iter([(root.clone(), 0)]), 0);
        for number in 0.. {
            let Some(claim) = claims.get(number).map(|(claim, _)| claim.clone()) else { break };
            let has_room = followed < limit && claims.len() / CLAIMS_PER_STEP < limit;
            let is_plain = matches!(claim.subject, Subject::Term(term) if !self.terms[term].is_deep && matches!(self.op(term), Op::Compare(..) | Op::In(..) | Op::Query(..)));
            let reasons = match (has_room || is_plain).then(|| self.reasons(&claim)) {
                Some(Err(ref failure)) if let Some(reason) = failure.obstacle() => {
                    obstacle.get_or_insert_with(|| reason.to_owned());
                    None
                }
                reasons => reasons.transpose()?.flatten(),
            };
            let Some(reasons) = reasons else { continue };
            let mut supports = Vec::new();
            for support in claims_in(&reasons) {
                let support = strongest.get(&self.fact(support).0).map_or(support, |(_, claim)| claim);
                let place = *numbers.entry(support.clone()).or_insert_with(|| {
                    claims.push((support.clone(), None));
                    claims.len() - 1
                });
                supports.extend((!supports.contains(&place)).then_some(place));
            }
            followed += usize::from(!supports.is_empty());
            claims[number].1 = Some(supports);
        }
        Ok(claims)
    }

    fn fact(&self, claim: &Claim) -> (Fact, Extents) {
        let (mut outline, mut extents) = (Vec::new(), BTreeMap::new());
        let subject = match claim.subject {
            Subject::Variable(id, variable) if let Some(root) = self.levels[id].root.filter(|&root| root != id) => {
                self.outline(&self.levels[id].scope, &mut FxHashSet::default(), &mut outline, &mut extents);
                Subject::Variable(root, variable)
            }
            subject => subject,
        };
        ((Claim { subject, ..claim.clone() }, outline), extents.into_values().collect())
    }

    fn outline(
        &self,
        scope: &Scope,
        seen: &mut FxHashSet<LevelId>,
        outline: &mut Vec<Result<Meaning, NodeId>>,
        extents: &mut BTreeMap<u32, Extent>,
    ) {
        for (_, meaning) in scope.iter() {
            match *meaning {
                Meaning::Variable(level, extent) if seen.insert(level) => {
                    extents.insert(self.levels[level].depth, extent);
                    deeper(|| self.outline(&self.levels[level].scope, seen, outline, extents));
                }
                Meaning::Variable(..) => {}
                Meaning::Term(term) if !self.is_static(term) => {
                    outline.push(Err(self.terms[term].node));
                    deeper(|| self.outline(&self.terms[term].scope, seen, outline, extents));
                }
                _ => outline.push(Ok(meaning.clone())),
            }
        }
    }
}

impl Argument {
    pub fn is_complete(&self) -> bool {
        self.steps.iter().all(|step| step.because.is_some() && !step.has_more)
    }

    pub fn supports(&self, step: usize) -> &[usize] {
        self.steps[step].because.as_deref().unwrap_or_default()
    }

    /// Steps that each rest on the next, and the last on the first: a shortest such loop through the first step on any.
    pub fn cycle(&self) -> Vec<usize> {
        let steps = 0..self.steps.len();
        let edges: Vec<(u32, u32)> = steps
            .clone()
            .flat_map(|from| self.supports(from).iter().map(move |&to| (from as u32, to as u32)))
            .collect();
        let component = components(self.steps.len(), &edges);
        let on_loop = |&step: &usize| self.supports(step).iter().any(|&next| component[next] == component[step]);
        let Some(first) = steps.into_iter().find(on_loop) else { return Vec::new() };
        let (mut before, mut queue) = (FxHashMap::default(), std::collections::VecDeque::from([first]));
        while let Some(step) = queue.pop_front().filter(|_| !before.contains_key(&first)) {
            for &next in self.supports(step) {
                queue.extend((!before.contains_key(&next)).then_some(next));
                before.entry(next).or_insert(step);
            }
        }
        let mut cycle: Vec<usize> =
            std::iter::successors(Some(before[&first]), |step| (*step != first).then(|| before[step])).collect();
        cycle.reverse();
        cycle
    }
}
