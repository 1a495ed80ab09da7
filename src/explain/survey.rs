//! What some reasons ask of a run that has come to one state: which steps it could take next, and what for.

use super::levels::LevelId;
use super::{Claim, Explainer, Hop, Reason, Subject, claims_in};
use crate::ir::{ItemId, LocalId, Type};
use crate::runtime::deeper;
use crate::value::{Evaluated, Value};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// Claims that may rest on each other in a circle.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Circle {
    Level(LevelId),
    Game(ItemId),
}

/// A ranked level inside another, such as one constraint of fairness, with the keys if it is a map.
pub(super) type Goal = (LevelId, Vec<Value>);

/// The reasons that a run is following.
#[derive(Clone)]
pub(super) struct Thread {
    pub circle: Option<Circle>,
    pub reasons: Vec<Reason>,
}

pub(super) struct Move {
    pub step: Rc<Hop>,
    pub towards: Option<Goal>,
    /// The claim that this step settles, which reaches its goal.
    pub settles: Option<(Goal, Claim)>,
}

/// Of the claims of a thread's circle that need no step.
#[derive(Default)]
pub(super) struct Survey {
    pub claims: Vec<Claim>,
    pub moves: Vec<Move>,
    /// The goals that are reached without a step.
    pub settled: Vec<(Goal, Claim)>,
    /// The claims that they rest on outside the circle.
    pub others: Vec<Claim>,
    /// No single path does justice to them.
    pub branches: bool,
}

impl Survey {
    pub fn is_backward(&self) -> bool {
        self.moves.first().is_some_and(|first| first.step.is_backward == Some(true))
    }
}

/// A state with its type.
pub(super) type State<'s> = (&'s Value, &'s Type);

impl Explainer<'_, '_> {
    pub(super) fn circle(&self, claim: &Claim) -> Option<Circle> {
        match claim.subject {
            Subject::Variable(level, _) => self.levels[level].root.map(Circle::Level),
            Subject::Region(game, _) => Some(Circle::Game(game)),
            Subject::Term(_) | Subject::Bound(_) => None,
        }
    }

    /// Whether a claim is about the state, or about a row that begins with it.
    pub(super) fn is_at(&self, claim: &Claim, (state, ty): State) -> bool {
        self.element(claim).is_some_and(|(element, own)| match own.same_shape(ty) {
            true => element == state,
            false => own.columns().len() > 1 && own.columns()[0].same_shape(ty) && element.parts()[0] == *state,
        })
    }

    fn goal(&self, claim: &Claim) -> Option<Goal> {
        let Subject::Variable(level, _) = claim.subject else { return None };
        let is_inner = self.levels[level].root != Some(level);
        (is_inner && self.is_ranked(level, claim.holds))
            .then(|| (level, claim.place[..claim.place.len().saturating_sub(1)].to_vec()))
    }

    pub(super) fn thread(&self, claim: &Claim) -> Thread {
        Thread { circle: self.circle(claim), reasons: vec![Reason::Claim(claim.clone())] }
    }

    pub(super) fn survey(&mut self, thread: &Thread, state: State) -> Evaluated<Survey> {
        let mut survey = Survey::default();
        self.look(&thread.reasons, None, (thread.circle, state), &mut survey)?;
        let mut moves: Vec<Move> = Vec::new();
        for next in std::mem::take(&mut survey.moves) {
            let turns = moves
                .first()
                .is_some_and(|first| (first.step.is_backward == Some(true)) != (next.step.is_backward == Some(true)));
            survey.branches |= next.step.is_one_of_many || turns;
            match moves.iter_mut().find(|known| known.towards == next.towards) {
                Some(known) if known.step.to == next.step.to => {
                    Rc::make_mut(&mut known.step).then.extend(next.step.then.iter().cloned())
                }
                Some(_) => survey.branches = true,
                None => moves.push(next),
            }
        }
        Ok(Survey { moves, ..survey })
    }

    /// `owner` is the claim that has these reasons.
    fn look(
        &mut self,
        reasons: &[Reason],
        owner: Option<&Claim>,
        setting @ (circle, state): (Option<Circle>, State),
        survey: &mut Survey,
    ) -> Evaluated<()> {
        let goal = owner.and_then(|owner| self.goal(owner));
        let is_last = goal.is_some() && claims_in(reasons).into_iter().all(|claim| self.goal(claim) != goal);
        let mut settled = goal.clone().zip(owner.cloned()).filter(|_| is_last);
        for reason in reasons {
            if let Reason::Hop(step) = reason {
                let towards =
                    goal.clone().or_else(|| claims_in(&step.then).into_iter().find_map(|claim| self.goal(claim)));
                survey.moves.push(Move { step: step.clone(), towards, settles: settled.take() });
            }
        }
        survey.settled.extend(settled);
        for reason in reasons {
            match reason {
                Reason::More => survey.branches = true,
                Reason::Claim(claim) if circle.is_none() || self.circle(claim) != circle => {
                    survey.others.push(claim.clone())
                }
                Reason::Claim(claim) if !self.is_at(claim, state) => survey.branches = true,
                Reason::Claim(claim) if !survey.claims.contains(claim) => {
                    survey.claims.push(claim.clone());
                    match self.reasons(claim)? {
                        Some(inner) => deeper(|| self.look(&inner, Some(claim), setting, survey))?,
                        None => survey.branches = true,
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The claims on variables that some reasons rest on at a state, however indirectly, each with its survey.
    pub(super) fn all_surveys(&mut self, reasons: &[Reason], state: State) -> Evaluated<Vec<(Claim, Survey)>> {
        let direct = |reasons: &[Reason]| -> Vec<Claim> {
            reasons
                .iter()
                .rev()
                .filter_map(|reason| if let Reason::Claim(claim) = reason { Some(claim.clone()) } else { None })
                .collect()
        };
        let (mut pending, mut seen, mut surveys) = (direct(reasons), FxHashSet::default(), Vec::new());
        while let Some(claim) = pending.pop() {
            match claim.subject {
                _ if !seen.insert(claim.clone()) => {}
                Subject::Term(term) if self.terms[term].is_deep => {
                    pending.extend(direct(&self.reasons(&claim)?.unwrap_or_default()))
                }
                Subject::Variable(..) if self.is_at(&claim, state) => {
                    let survey = self.survey(&self.thread(&claim), state)?;
                    pending.extend(survey.others.iter().rev().cloned());
                    surveys.push((claim, survey));
                }
                _ => {}
            }
        }
        Ok(surveys)
    }

    /// The variable whose ranks say how long a run through an element is, and whether that is the part before it.
    pub(super) fn measure(
        &mut self,
        reasons: &[Reason],
        element: &Value,
        ty: &Type,
    ) -> Evaluated<Option<(LevelId, LocalId, bool)>> {
        let surveys = self.all_surveys(reasons, (element, ty))?;
        let ranked = surveys.iter().filter_map(|(claim, survey)| match claim.subject {
            Subject::Variable(level, variable) if self.is_ranked(level, claim.holds) && !self.is_opaque(level) => self
                .element(claim)
                .filter(|(_, own)| own.same(ty) && claim.place.len() == 1)
                .map(|_| (level, variable, survey)),
            _ => None,
        });
        // An element that is a start already has no step behind it, and cannot be bettered.
        let best = ranked.min_by_key(|(.., survey)| (!survey.is_backward(), !survey.moves.is_empty()));
        Ok(best
            .filter(|(.., survey)| !survey.moves.is_empty())
            .map(|(level, variable, survey)| (level, variable, survey.is_backward())))
    }
}
