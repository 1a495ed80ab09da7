//! Following one thread of reasons, step by step, to its end or into a loop.
//!
//! The reasons are followed for as long as they name one next state. Where an outer fixpoint asks for several inner
//! goals, as under fairness, the run heads for the one that has waited longest. It ends in a loop once it is back at an
//! earlier claim, and has since reached every goal that was asked of it.

use super::survey::{Goal, State, Survey, Thread};
use super::{Claim, Explainer, Hop, Subject};
use crate::value::{Evaluated, Value, unsuited};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Steps that no rank bounds may go on for this long, or for a few times as long as a small type has states.
const MAX_WANDERING: u64 = 10_000;
const MAX_SMALL_TYPE: u64 = 1 << 22;

/// A part of a run that follows one thread.
#[derive(Default)]
pub(super) struct Leg {
    pub steps: Vec<Rc<Hop>>,
    /// Of each state that a step leaves, and of the last unless there is a loop.
    pub surveys: Vec<Survey>,
    /// The goals that each of those states, or the step out of it, reaches.
    pub reached: Vec<Vec<(Goal, Claim, bool)>>,
    pub cycle: Option<usize>,
    pub branches: bool,
}

impl Leg {
    /// Closes the loop, without the steps that stay in a state only for a goal that is not needed there.
    fn drop_idle_steps(&mut self, cycle: usize, start: &Value) {
        let mut times = FxHashMap::<Goal, usize>::default();
        self.reached[cycle..].iter().flatten().for_each(|(goal, ..)| *times.entry(goal.clone()).or_default() += 1);
        let is_idle = |at: usize| {
            let (state, reached) = (at.checked_sub(1).map_or(start, |last| &self.steps[last].to), &self.reached[at]);
            let offers_next = self
                .surveys
                .get(at + 1)
                .is_some_and(|next| next.claims.iter().all(|claim| self.surveys[at].claims.contains(claim)));
            let is_idle = self.steps[at].to == *state
                && offers_next
                && (at < cycle || reached.iter().all(|(goal, ..)| times[goal] > 1));
            reached
                .iter()
                .filter(|_| is_idle && at >= cycle)
                .for_each(|(goal, ..)| *times.entry(goal.clone()).or_default() -= 1);
            is_idle
        };
        let idle: Vec<bool> = (0..self.steps.len()).map(is_idle).collect();
        fn thin<T>(list: &mut Vec<T>, idle: &[bool]) {
            let mut idle = idle.iter();
            list.retain(|_| idle.next() != Some(&true));
        }
        thin(&mut self.steps, &idle);
        thin(&mut self.surveys, &idle);
        thin(&mut self.reached, &idle);
        self.cycle = Some(idle[..cycle].iter().filter(|&&is_idle| !is_idle).count());
    }
}

impl Explainer<'_, '_> {
    pub(super) fn homing_at<T>(&mut self, state: &Value, work: impl FnOnce(&mut Self) -> T) -> T {
        self.homing = Some((state.clone(), FxHashSet::from_iter([state.clone()])));
        let result = work(self);
        self.homing = None;
        result
    }

    pub(super) fn follow(&mut self, thread: Thread, state: State) -> Evaluated<Leg> {
        self.homing_at(state.0, |explainer| explainer.walk(thread, state))
    }

    fn walk(&mut self, mut thread: Thread, (first, ty): State) -> Evaluated<Leg> {
        let (mut leg, mut state) = (Leg::default(), first.clone());
        let (mut visits, mut last_reached) =
            (FxHashMap::<Claim, Vec<usize>>::default(), FxHashMap::<Goal, usize>::default());
        let (mut wandered, limit) =
            (0, ty.size().filter(|&size| size <= MAX_SMALL_TYPE).map_or(0, |size| 4 * size) + MAX_WANDERING);
        loop {
            let now = leg.steps.len();
            let survey = self.survey(&thread, (&state, ty))?;
            // Nothing that follows from a ranked root can come round again.
            let may_loop = survey.claims.iter().any(|claim| !matches!(claim.subject, Subject::Variable(level, _) if self.levels[level].root == Some(level) && self.is_ranked(level, claim.holds)));
            if let Some(claim) = survey.claims.first().filter(|_| may_loop) {
                let earlier = visits.entry(claim.clone()).or_default();
                let is_fair = |&since: &usize| {
                    let mut asked = leg.surveys[since..]
                        .iter()
                        .flat_map(|survey| &survey.moves)
                        .filter_map(|next| next.towards.as_ref());
                    asked.all(|goal| last_reached.get(goal).is_some_and(|&time| time >= since))
                };
                if let Some(since) = earlier.iter().rev().copied().find(is_fair) {
                    leg.drop_idle_steps(since, first);
                    return Ok(leg);
                }
                earlier.push(now);
                wandered += 1;
                self.homing.iter_mut().for_each(|(_, seen)| _ = seen.insert(state.clone()));
            } else if let Some((home, seen)) = &mut self.homing {
                (*home, *seen) = (state.clone(), FxHashSet::default());
            }
            if wandered > limit {
                return unsuited(format!("no loop closes within {limit} steps"));
            }
            let mut reached: Vec<_> =
                survey.settled.iter().map(|(goal, claim)| (goal.clone(), claim.clone(), false)).collect();
            last_reached.extend(reached.iter().map(|(goal, ..)| (goal.clone(), now)));
            let waiting = |next: &&super::survey::Move| {
                next.towards.as_ref().map_or((true, None), |goal| (false, last_reached.get(goal).copied()))
            };
            let next = survey.moves.iter().min_by_key(waiting);
            let step = next.map(|next| next.step.clone());
            reached.extend(next.and_then(|next| next.settles.clone()).map(|(goal, claim)| (goal, claim, true)));
            last_reached.extend(reached.iter().map(|(goal, ..)| (goal.clone(), now)));
            leg.branches = survey.branches
                || leg
                    .surveys
                    .first()
                    .is_some_and(|first| step.is_some() && first.is_backward() != survey.is_backward());
            leg.surveys.push(survey);
            leg.reached.push(reached);
            let Some(step) = step.filter(|_| !leg.branches) else { return Ok(leg) };
            (state, thread.reasons) = (step.to.clone(), step.then.clone());
            leg.steps.push(step);
        }
    }
}
