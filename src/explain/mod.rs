//! Why a claim has its truth value: an argument, and the run of the model that it amounts to.
//!
//! A [`Claim`] says that one element is in some set, or is not. `reasons` finds the claims that it rests on by going
//! through the expression for that element alone, and `steps` does so where the way leads on to other elements. Both
//! see expressions as `terms`, which know what their locals stand for. At a fixpoint variable, `levels` keeps the
//! reasons from going round in a circle that proves nothing. Only those two ask the solver for whole values, so the rest
//! is the same on every back end.
//!
//! `choice` picks the counterexample that is nearest to a start, and `refutation` the part of a claim that decides it.
//! An `argument` has all that a claim rests on, as `statement`s. A `run` follows it where it is a single path, and gives
//! the steps their `names`. Variables that are numbers get `bounds` for claims, which are found by `descent`.

mod argument;
mod bounds;
mod choice;
mod descent;
mod leg;
mod levels;
mod names;
mod reasons;
mod refutation;
mod run;
mod statement;
mod steps;
mod survey;
mod terms;

pub(crate) use argument::{Argument, Step};
pub(crate) use bounds::Bound;
pub(crate) use refutation::{Finding, Refutation};
pub(crate) use run::Run;
pub(crate) use statement::{About, Statement};
pub(crate) use terms::Owner;

use crate::engine::Player;
use crate::ir::{ItemId, ItemKind, LocalId, NodeFacts, NodeId, Program, Query, Type};
use crate::solve::Solver;
use crate::value::{Answer, Evaluated, Failure, Value};
use levels::{Extent, LevelId, Levels};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use terms::{TermId, Terms};

pub(crate) struct Account {
    pub refutation: Refutation,
    pub run: Option<Run>,
    /// Why the run is missing or ends early, if that is not for the shape of the claim.
    pub obstacle: Option<String>,
    pub argument: Argument,
    /// Whether the claim rests on any fixpoint or game.
    pub is_deep: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Claim {
    subject: Subject,
    /// The keys and the positions of fields that lead to a set or a truth value, and for a set the element.
    place: Rc<[Value]>,
    holds: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    Term(TermId),
    Variable(LevelId, LocalId),
    /// The region of the game's winner there.
    Region(ItemId, Player),
    /// One of `Explainer::bounds`.
    Bound(usize),
}

#[derive(Clone)]
enum Reason {
    Claim(Claim),
    Hop(Rc<Hop>),
    /// The operand that was enough.
    By(NodeId),
    /// A row of a relation that was used, and that is no step.
    Row(TermId, Value),
    /// The value that was picked for a quantifier's variable.
    Picked(Value, Type),
    /// There is no step to take.
    Stuck,
    /// There are further reasons, too many to give.
    More,
}

/// A move to another element of the same type.
#[derive(Clone)]
struct Hop {
    to: Value,
    /// The relation, and its row that makes the step.
    along: Option<(TermId, Value)>,
    /// Whether it goes against the edges, if anything shows which way they point.
    is_backward: Option<bool>,
    is_one_of_many: bool,
    then: Vec<Reason>,
}

struct Explainer<'s, 'a> {
    solver: &'s mut Solver<'a>,
    program: &'a Program,
    facts: &'a NodeFacts,
    /// The declaration of the claim, which is charged with the work.
    item: ItemId,
    terms: Terms,
    levels: Levels,
    /// The reasons for each claim that has been looked into; `None` if it is false, or was not followed up.
    because: FxHashMap<Claim, Option<Rc<[Reason]>>>,
    bounds: Vec<Bound>,
    queries: FxHashMap<(ItemId, Query), Answer>,
    choices: choice::Choices,
    /// The element whose membership is at stake, inside a comprehension.
    here: Option<(Value, Type)>,
    /// The elements of a run since it may have begun to loop, and the first of them. Steps lead back there if they can.
    homing: Option<(Value, FxHashSet<Value>)>,
}

/// Why a claim of `item` without locals is `holds`. Up to `steps` claims of the argument are followed up.
pub(crate) fn explain(
    solver: &mut Solver,
    item: ItemId,
    claim: NodeId,
    holds: bool,
    steps: usize,
) -> Evaluated<Account> {
    let mut explainer = Explainer::new(solver, item, true);
    let term = explainer.closed(claim);
    let root = Claim { subject: Subject::Term(term), place: Rc::default(), holds };
    explainer.consistently(|explainer| {
        let (run, obstacle) = match explainer.run(&root) {
            Err(ref failure) if let Some(reason) = failure.obstacle() => (None, Some(reason.to_owned())),
            outcome => (outcome?, None),
        };
        let (refutation, argument) = (explainer.refutation(term, !holds)?, explainer.argument(&root, steps)?);
        Ok(Account { refutation, run, obstacle, argument, is_deep: explainer.terms[term].is_deep })
    })
}

/// A set of an item that an element can be asked about, without a claim in the text.
#[derive(Clone, Copy)]
pub(crate) enum Solved {
    /// The solution of the equation at this position, or else the item's value.
    Value(usize),
    /// Of a turn-based game.
    Region(Player),
}

/// Why it is `holds` that the set has the element.
pub(crate) fn argue(
    solver: &mut Solver,
    (item, set): (ItemId, Solved),
    element: &Value,
    holds: bool,
    steps: usize,
) -> Evaluated<Argument> {
    let (program, mut explainer) = (solver.program, Explainer::new(solver, item, true));
    let (subject, holds) = match (set, &program[item].kind) {
        (Solved::Region(player), _) => (Subject::Region(item, if holds { player } else { player.opponent() }), true),
        (Solved::Value(position), ItemKind::System(system)) => {
            let (level, variable) = (explainer.system_level(item)?, system.equations[position].variable);
            (Subject::Variable(explainer.home(level, Extent::Solved, variable).0, variable), holds)
        }
        (Solved::Value(_), _) => (Subject::Term(explainer.closed(program[item].roots()[0])), holds),
    };
    let root = Claim { subject, place: [element.clone()].into(), holds };
    explainer.consistently(|explainer| explainer.argument(&root, steps))
}

/// The part of a false claim that decides it, with the least counterexamples.
pub(crate) fn refute(solver: &mut Solver, item: ItemId, claim: NodeId) -> Evaluated<Refutation> {
    let mut explainer = Explainer::new(solver, item, false);
    let term = explainer.closed(claim);
    explainer.refutation(term, true)
}

impl<'s, 'a> Explainer<'s, 'a> {
    fn new(solver: &'s mut Solver<'a>, item: ItemId, wants_nearest: bool) -> Self {
        let (levels, because, bounds, queries, here, homing) = Default::default();
        let (program, choices) = (solver.program, choice::Choices::new(wants_nearest));
        Explainer {
            program,
            facts: solver.store.facts(),
            solver,
            item,
            terms: Terms::default(),
            levels,
            because,
            bounds,
            queries,
            choices,
            here,
            homing,
        }
    }

    /// Tries again for as long as an attempt finds more systems that cannot be followed element by element.
    fn consistently<T>(&mut self, attempt: impl Fn(&mut Self) -> Evaluated<T>) -> Evaluated<T> {
        loop {
            let opaque = self.levels.opaque.len();
            let outcome = attempt(self);
            if self.levels.opaque.len() == opaque || outcome.as_ref().is_err_and(|failure| failure.is_fatal()) {
                return outcome;
            }
            // The reasons of one system must all come from one method, or they might form a circle.
            self.because.clear();
        }
    }

    fn query(&mut self, model: ItemId, query: Query) -> Evaluated<Answer> {
        let key = (model, query);
        if let Some(known) = self.queries.get(&key) {
            return Ok(known.clone());
        }
        let answer = self.solver.query(model, &key.1)?;
        Ok(self.queries.entry(key).or_insert(answer).clone())
    }

    /// The reasons for a claim that is true.
    fn reasons(&mut self, claim: &Claim) -> Evaluated<Option<Rc<[Reason]>>> {
        if let Some(known) = self.because.get(claim) {
            return Ok(known.clone());
        }
        let (outer, mut found) = (self.here.take(), Vec::new());
        let shown = match claim.subject {
            Subject::Term(term) => self.open(term, &claim.place, claim.holds, &mut found),
            Subject::Variable(level, variable) => self.open_variable(level, variable, claim, &mut found),
            Subject::Region(game, winner) => self.moves(game, winner, &claim.place[0], &mut found),
            Subject::Bound(_) => Ok(false),
        };
        self.here = outer;
        let reasons = match shown {
            // The claim does not depend on the fault, but the way to its reasons does.
            Err(failure) if matches!(*failure, Failure::Fault(_)) => None,
            shown => shown?.then(|| found.into()),
        };
        Ok(self.because.entry(claim.clone()).or_insert(reasons).clone())
    }
}

/// The type of the part that some keys and positions of fields lead to.
fn type_at<'t>(whole: &'t Type, way: &[Value]) -> &'t Type {
    way.iter().fold(whole, |ty, part| ty.part(if ty.key().is_some() { 0 } else { part.saturated() as usize }))
}

/// The claims among some reasons, behind steps or not.
fn claims_in(reasons: &[Reason]) -> Vec<&Claim> {
    fn of(reason: &Reason) -> Vec<&Claim> {
        match reason {
            Reason::Claim(claim) => vec![claim],
            Reason::Hop(step) => claims_in(&step.then),
            _ => Vec::new(),
        }
    }
    reasons.iter().flat_map(of).collect()
}
