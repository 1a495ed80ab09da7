//! The run that an argument amounts to: a way from a start to the element that it is about, and then on from there.

use super::leg::Leg;
use super::levels::Level;
use super::statement::Statement;
use super::survey::{State, Thread};
use super::{Claim, Explainer, Hop, Reason, Subject};
use crate::ir::{ItemId, Op, Query, Type};
use crate::runtime::deeper;
use crate::value::{Evaluated, Trace, Value};
use rustc_hash::FxHashSet;
use std::rc::Rc;

const MAX_REMARKS: usize = 8;

pub(crate) struct Run {
    pub trace: Trace,
    /// What matters at a state, by its place in the trace, and how far each remark is indented under others.
    pub remarks: Vec<(usize, usize, Statement)>,
    /// The goals that are reached on the loop, by the number of the step that reaches each.
    pub goals: Vec<(usize, Statement)>,
    /// What holds all along the loop.
    pub invariants: Vec<Statement>,
    /// The claims on the loop, among which is the fixpoint or the priority that decides it.
    pub deciders: Vec<Statement>,
    /// Whether the states are those of a model.
    pub has_model: bool,
    /// The reasons go on from its end, but along more than one path.
    pub branches: bool,
}

impl Run {
    fn new(trace: Trace, has_model: bool) -> Run {
        let (remarks, goals, invariants, deciders) = Default::default();
        Run { trace, remarks, goals, invariants, deciders, has_model, branches: false }
    }
    /// One element alone says no more than the claim does, unless it is the start of a model.
    pub fn is_worth_showing(&self) -> bool {
        self.has_model || !self.trace.labels.is_empty()
    }
}

/// What there is to say at a state that a leg has led to, and where to go on.
#[derive(Default)]
struct Outlook {
    remarks: Vec<(usize, Claim)>,
    /// Each with whether it leads to a fixpoint.
    threads: Vec<(Thread, bool)>,
    branches: bool,
    has_fixpoint: bool,
    seen: FxHashSet<Claim>,
}

impl Explainer<'_, '_> {
    pub(super) fn run(&mut self, root: &Claim) -> Evaluated<Option<Run>> {
        let Some(reasons) = self.reasons(root)? else { return Ok(None) };
        let mut subjects = Vec::new();
        self.subjects(&reasons, &mut FxHashSet::default(), &mut subjects)?;
        let weight = subjects.iter().map(|subject| subject.2).max();
        subjects.retain(|subject| Some(subject.2) == weight);
        let Some((pivot, ty, _)) =
            subjects.first().filter(|first| subjects.iter().all(|other| other.0 == first.0)).cloned()
        else {
            return Ok(None);
        };

        if let Some(model) = self.model_of_pair(&pivot, &ty) {
            return if weight == Some(2) { Ok(None) } else { self.run_along(model, &pivot, &reasons) };
        }

        let (mut states, mut steps) = (vec![pivot.clone()], Vec::new());
        let behind = self.all_surveys(&reasons, (&pivot, &ty))?.into_iter().find(|(_, survey)| survey.is_backward());
        if let Some(leg) = behind.map(|(claim, _)| self.follow(self.thread(&claim), (&pivot, &ty))).transpose()? {
            let stem = leg.steps.iter().filter(|_| !leg.branches && leg.cycle.is_none());
            (states, steps) = (
                stem.clone().rev().map(|step| step.to.clone()).chain(states).collect(),
                stem.rev().cloned().map(Some).collect(),
            );
        }
        let model = self.model_of(&pivot, &ty).filter(|&model| self.program.model(model).vertex.same_shape(&ty));
        if let Some(model) = model {
            let mut path = self.path_to(model, &states[0])?;
            if path.pop().is_none() {
                return Ok(None);
            }
            (steps, states) =
                (path.iter().map(|_| None).chain(steps).collect(), path.into_iter().chain(states).collect());
        }

        let mut others: Vec<Claim> = super::claims_in(&reasons).into_iter().cloned().collect();
        let (mut remarks, mut has_fixpoint, mut looping) = (Vec::new(), false, None);
        let branches = loop {
            let (at, state, mut outlook) = (states.len() - 1, states[states.len() - 1].clone(), Outlook::default());
            self.look_out(&others, 0, (&state, &ty), &mut outlook)?;
            remarks.extend(outlook.remarks.into_iter().take(MAX_REMARKS).map(|(indent, claim)| (at, indent, claim)));
            has_fixpoint |= outlook.has_fixpoint;
            let weight = outlook.threads.iter().map(|thread| thread.1).max();
            outlook.threads.retain(|thread| Some(thread.1) == weight);
            let [(thread, _)] = &outlook.threads[..] else { break outlook.branches || weight.is_some() };
            let mut leg = self.follow(thread.clone(), (&state, &ty))?;
            if leg.branches {
                break true;
            }
            states.extend(leg.steps.iter().map(|step| step.to.clone()));
            steps.extend(leg.steps.iter().cloned().map(Some));
            if let Some(first) = leg.cycle {
                looping = Some((at, first, leg));
                break false;
            }
            others = leg.surveys.pop().unwrap_or_default().others;
        };
        if steps.is_empty() && (branches || model.is_none() && !has_fixpoint) {
            return Ok(None);
        }

        // A step that is no edge of the model ends the trace.
        let labels = self.labels(model, &states, &steps)?;
        let looping = looping.filter(|_| labels.len() == steps.len());
        if labels.is_empty() && !steps.is_empty() {
            return Ok(None);
        }
        states.truncate(labels.len() + usize::from(looping.is_none()));
        remarks.retain(|remark| remark.0 < states.len());
        let remarks = remarks
            .iter()
            .map(|(at, indent, claim)| Ok((*at, *indent, self.statement(claim)?)))
            .collect::<Evaluated<_>>()?;
        let mut run = Run { remarks, branches, ..Run::new(Trace { ty, states, labels, cycle: None }, model.is_some()) };
        looping.map_or(Ok(()), |(at, first, leg)| self.close(&mut run, at, first, &leg))?;
        Ok(Some(run))
    }

    /// The run that ends with an edge, if the pair is one.
    fn run_along(&mut self, model: ItemId, pair: &Value, reasons: &[Reason]) -> Evaluated<Option<Run>> {
        let [from, to] = pair.parts() else { return Ok(None) };
        let mut states = self.path_to(model, from)?;
        let along = super::claims_in(reasons).into_iter().find_map(|claim| match claim.subject {
            Subject::Term(relation) if claim.holds && *claim.place == [pair.clone()] => Some((relation, pair.clone())),
            _ => None,
        });
        let last = Hop { to: to.clone(), along, is_backward: Some(false), is_one_of_many: false, then: Vec::new() };
        let steps: Vec<_> = states.iter().skip(1).map(|_| None).chain([Some(Rc::new(last))]).collect();
        states.push(to.clone());
        let (labels, ty) = (self.labels(Some(model), &states, &steps)?, self.program.model(model).vertex.clone());
        Ok((labels.len() == steps.len()).then(|| Run::new(Trace { ty, states, labels, cycle: None }, true)))
    }

    /// The elements that the reasons for a truth value are about. Those that lead to a fixpoint weigh most.
    fn subjects(
        &mut self,
        reasons: &[Reason],
        seen: &mut FxHashSet<Claim>,
        found: &mut Vec<(Value, Type, u8)>,
    ) -> Evaluated<()> {
        for reason in reasons {
            match reason {
                Reason::Picked(value, ty)
                    if self.model_of(value, ty).or_else(|| self.model_of_pair(value, ty)).is_some() =>
                {
                    found.push((value.clone(), ty.clone(), 1))
                }
                Reason::Claim(claim) if let Some((value, ty)) = self.element(claim) => {
                    let is_deep = !matches!(claim.subject, Subject::Term(term) if !self.terms[term].is_deep);
                    found.push((
                        value.clone(),
                        ty.clone(),
                        if is_deep { 2 } else { u8::from(self.model_of(value, ty).is_some()) },
                    ));
                }
                Reason::Claim(claim) if seen.insert(claim.clone()) && !matches!(claim.subject, Subject::Bound(_)) => {
                    let inner = self.reasons(claim)?.unwrap_or_default();
                    deeper(|| self.subjects(&inner, seen, found))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn look_out(&mut self, claims: &[Claim], indent: usize, state: State, outlook: &mut Outlook) -> Evaluated<()> {
        for claim in claims {
            let (is_at, has_element) = (self.is_at(claim, state), self.element(claim).is_some());
            match claim.subject {
                _ if !outlook.seen.insert(claim.clone()) => {}
                Subject::Term(term) => {
                    let reasons =
                        if is_at || !has_element { self.reasons(claim)?.unwrap_or_default() } else { Rc::from([]) };
                    let (steps, others): (Vec<Reason>, Vec<_>) =
                        reasons.iter().cloned().partition(|reason| matches!(reason, Reason::Hop(_) | Reason::More));
                    // What only compares whole sets has been said, and the insides of a library would not help.
                    let is_whole = !has_element
                        && others.iter().any(|reason| matches!(reason, Reason::Picked(value, _) if value == state.0));
                    let is_said = !is_whole && (!self.is_generic(term) || matches!(*reasons, [Reason::Stuck]));
                    outlook.remarks.extend(is_said.then(|| (indent, claim.clone())));
                    outlook.branches |= matches!(self.op(term), Op::Query(_, Query::Region(..)));
                    let is_oriented =
                        steps.iter().all(|reason| !matches!(reason, Reason::Hop(step) if step.is_backward.is_none()));
                    if !steps.is_empty() && is_oriented && is_at {
                        self.offer(Thread { circle: None, reasons: steps }, self.terms[term].is_deep, state, outlook)?;
                    }
                    let inner: Vec<Claim> = super::claims_in(&others).into_iter().cloned().collect();
                    // Nor would the one condition that a call stands for.
                    let is_plain = !self.terms[term].is_deep && has_element && matches!(self.op(term), Op::Call(..));
                    if !is_plain || !matches!(&inner[..], [only] if only.place.is_empty()) {
                        deeper(|| self.look_out(&inner, indent + usize::from(is_said), state, outlook))?;
                    }
                }
                Subject::Variable(level, _) if self.is_opaque(level) => outlook.branches = true,
                Subject::Variable(..) | Subject::Region(..) if is_at => {
                    let has_name =
                        |level: &Level| level.system.is_some() || level.owner.is_some_and(|owner| owner.is_whole);
                    let is_declared =
                        matches!(claim.subject, Subject::Variable(level, _) if has_name(&self.levels[level]));
                    outlook.remarks.extend(is_declared.then(|| (indent, claim.clone())));
                    outlook.has_fixpoint = true;
                    if let Some(others) = self.offer(self.thread(claim), true, state, outlook)? {
                        deeper(|| self.look_out(&others, indent + usize::from(is_declared), state, outlook))?;
                    }
                }
                _ => outlook.branches = true,
            }
        }
        Ok(())
    }

    /// Notes a thread if it leads on. If it takes no step, this gives what it rests on.
    fn offer(
        &mut self,
        thread: Thread,
        is_deep: bool,
        state: State,
        outlook: &mut Outlook,
    ) -> Evaluated<Option<Vec<Claim>>> {
        let survey = self.homing_at(state.0, |explainer| explainer.survey(&thread, state))?;
        outlook.branches |= survey.branches;
        if !survey.branches && !survey.moves.is_empty() && !survey.is_backward() {
            outlook.threads.push((thread, is_deep));
        }
        Ok((survey.moves.is_empty() && !survey.branches).then_some(survey.others))
    }

    /// Adds the loop of a leg that began at the state `at`, and whose own step `first` is the first on the loop.
    fn close(&mut self, run: &mut Run, at: usize, first: usize, leg: &Leg) -> Evaluated<()> {
        let (surveys, length) = (&leg.surveys[first..], leg.steps.len() - first);
        // The loop begins as early as it can.
        let (trace, mut start) = (&mut run.trace, at + first);
        while start > 0
            && trace.states.last() == Some(&trace.states[start - 1])
            && trace.labels.last() == Some(&trace.labels[start - 1])
        {
            (_, _, start) = (trace.states.pop(), trace.labels.pop(), start - 1);
        }
        trace.cycle = Some(start);
        let on_loop = |place: usize| if place < start { place } else { start + (place - start) % length };
        run.remarks.iter_mut().for_each(|remark| remark.0 = on_loop(remark.0));
        let mut seen = FxHashSet::default();
        for (offset, reached) in leg.reached[first..].iter().enumerate() {
            for (_, claim, by_step) in reached.iter().filter(|(goal, ..)| seen.insert(goal.clone())) {
                let place = at + first + offset;
                let step = if *by_step { on_loop(place) } else { on_loop(place + length - 1) };
                run.goals.push((step, self.statement(claim)?));
            }
        }
        let is_same = |a: &Claim, b: &Claim| {
            (a.subject, a.holds) == (b.subject, b.holds)
                && a.place.split_last().map(|place| place.1) == b.place.split_last().map(|place| place.1)
        };
        let mut invariants: Vec<&Claim> = Vec::new();
        for claim in &surveys[0].others {
            let is_generic = matches!(claim.subject, Subject::Term(term) if self.is_generic(term));
            let is_everywhere = surveys.iter().all(|survey| survey.others.iter().any(|other| is_same(other, claim)));
            if !is_generic && is_everywhere && !invariants.iter().any(|known| is_same(known, claim)) {
                invariants.push(claim);
            }
        }
        run.invariants = invariants.into_iter().map(|claim| self.statement(claim)).collect::<Evaluated<_>>()?;
        let mut subjects = FxHashSet::default();
        let deciding = surveys
            .iter()
            .flat_map(|survey| &survey.claims)
            .filter(|claim| matches!(claim.subject, Subject::Region(..)) || subjects.insert(claim.subject));
        run.deciders = deciding.map(|claim| self.statement(claim)).collect::<Evaluated<_>>()?;
        Ok(())
    }
}
