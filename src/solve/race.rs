//! Runs the routes in the turns that a plan gives them, until one has the answer.
//!
//! Listing runs on the caller's thread. BDDs get their own, which can be left behind: a single operation on them
//! cannot be stopped. A route waits for its turn where it polls its budget, so the two share one core's worth of time.

use super::listing::Listing;
use super::plan::{Grounds, Plan, Route};
use super::solver::Solver;
use super::store::Work;
use super::symbolic::answer_symbolically;
use crate::budget::{Budget, Pace, Stop};
use crate::ir::ItemId;
use crate::runtime::{WORKER_STACK, lock};
use crate::value::{Answer, Evaluated, Failure, Fault, Question, unsuited};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Condvar, Mutex};
use std::time::{Duration, Instant};

/// How long a waiting route sleeps before it looks at the clock and its budget again.
const NAP: Duration = Duration::from_millis(2);
/// Listing polls this often before BDDs are first started, so that a small question is listed however slow the machine
/// is.
const MIN_POLLS: u32 = 16;

type Finish = (Evaluated<Vec<Answer>>, Work);

struct Race {
    plan: Plan,
    start: Instant,
    budget: Budget,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    is_over: bool,
    /// The route that is left when the other has dropped out.
    alone: Option<Route>,
    /// How many more polls listing is granted, whatever the time.
    free_polls: u32,
    /// Starts the BDD route; `None` once it has.
    launch: Option<Box<dyn FnOnce() + Send>>,
    symbolic: Option<std::thread::Result<Finish>>,
}

struct Runner(Arc<Race>, Route);

impl std::fmt::Debug for Runner {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.1.fmt(f)
    }
}

impl Pace for Runner {
    fn has_turn(&self) -> Result<bool, Stop> {
        let (Runner(race, route), mut state) = (self, lock(&self.0.state));
        state.free_polls = state.free_polls.saturating_sub(1);
        let is_early = state.free_polls > 0;
        match state
            .alone
            .or(is_early.then_some(Route::Listing))
            .unwrap_or_else(|| race.plan.turn(race.start.elapsed(), race.budget.states_found()))
        {
            _ if state.is_over => return Err(Stop::Cancelled),
            turn if turn == *route => return Ok(true),
            _ => race.wait(state),
        }
        Ok(false)
    }
}

impl Race {
    /// Lets the other route run for a moment, which may be its first.
    fn wait(&self, mut state: std::sync::MutexGuard<State>) {
        match state.launch.take() {
            Some(launch) => {
                drop(state);
                launch();
            }
            None => drop(self.changed.wait_timeout(state, NAP)),
        }
    }

    /// Notes why `winner` gave the answer, which may be that the other route dropped out.
    fn justify(&self, winner: Route, drop_out: Option<String>, work: &mut Work) {
        let elapsed = self.start.elapsed();
        match drop_out {
            Some(reason) => work.fallbacks.insert(0, reason),
            None => work.choice = self.plan.reason(winner, elapsed).map(|reason| (elapsed, reason)),
        }
    }

    fn update(&self, change: impl FnOnce(&mut State)) {
        change(&mut lock(&self.state));
        self.changed.notify_all();
    }
}

/// Why a route has dropped out, if it has rather than settled the question.
fn obstacle(outcome: &Evaluated<Vec<Answer>>) -> Option<String> {
    match &**outcome.as_ref().err()? {
        Failure::Stop(stop @ Stop::Memory(_)) => Some(stop.to_string()),
        failure => failure.obstacle().map(str::to_owned),
    }
}

fn suspicion(outcome: &Evaluated<Vec<Answer>>) -> Option<Fault> {
    if let Failure::Unsuited { suspicion, .. } = &**outcome.as_ref().err()? { suspicion.clone() } else { None }
}

impl Solver<'_> {
    pub(super) fn race(&mut self, item: ItemId, question: &Question, plan: Plan) -> Finish {
        let free_polls = if plan.favourite == Route::Listing && !self.estimates.is_warm { MIN_POLLS } else { 0 };
        let state = Mutex::new(State { free_polls, ..State::default() });
        let race =
            Arc::new(Race { plan, start: Instant::now(), budget: self.budget.clone(), state, changed: Condvar::new() });
        lock(&race.state).launch = Some(self.launcher(&race, item, question));
        let finish = self.run(&race, question);
        race.update(|state| (state.is_over, state.launch) = (true, None));
        finish
    }

    fn launcher(&self, race: &Arc<Race>, item: ItemId, question: &Question) -> Box<dyn FnOnce() + Send> {
        let (race, store, workspace, question) =
            (race.clone(), self.store.clone(), self.workspace.clone(), question.clone());
        let budget = self.budget.paced(Arc::new(Runner(race.clone(), Route::Symbolic)));
        let report = |race: &Race, finish: std::thread::Result<Finish>| {
            race.update(|state| {
                match &finish {
                    Ok((answers, _)) if obstacle(answers).is_some() => state.alone = Some(Route::Listing),
                    _ => state.is_over = true,
                }
                state.symbolic = Some(finish);
            });
        };
        Box::new(move || {
            let own = race.clone();
            let work = move || {
                let listing = Listing::new(&store, &budget);
                let answers =
                    catch_unwind(AssertUnwindSafe(|| answer_symbolically(&listing, &workspace, item, &question)));
                report(&own, answers.map(|answers| (answers, listing.work.take())));
            };
            if let Err(error) = std::thread::Builder::new().stack_size(WORKER_STACK).spawn(work) {
                report(&race, Ok((unsuited(format!("no thread could be started for them: {error}")), Work::default())));
            }
        })
    }

    fn run(&mut self, race: &Arc<Race>, question: &Question) -> Finish {
        let (plan, budget) = (race.plan, self.budget.paced(Arc::new(Runner(race.clone(), Route::Listing))));
        let (listed, mut work) = match budget.poll() {
            Ok(()) => {
                self.interpret(&budget, question.given(), |interpreter, listing| listing.answer(interpreter, question))
            }
            Err(stop) => (Err(stop.into()), Work::default()),
        };
        let is_beaten = matches!(&listed, Err(failure) if matches!(**failure, Failure::Stop(Stop::Cancelled)))
            && lock(&race.state).is_over;
        let may_hand_over = matches!(plan.grounds, Grounds::Estimated { .. } | Grounds::Unexplored { .. })
            || plan.favourite == Route::Symbolic
            || suspicion(&listed).is_some();
        if !is_beaten && (obstacle(&listed).is_none() || !may_hand_over) {
            let symbolic =
                lock(&race.state).symbolic.take().and_then(Result::ok).and_then(|(answers, _)| obstacle(&answers));
            race.justify(Route::Listing, symbolic.map(|obstacle| format!("BDDs do not apply: {obstacle}")), &mut work);
            work.has_listed = true;
            return (listed, work);
        }

        race.update(|state| state.alone = Some(Route::Symbolic));
        let (symbolic, mut work) = loop {
            let mut state = lock(&race.state);
            match (state.symbolic.take(), self.budget.poll()) {
                (Some(finish), _) => break finish.unwrap_or_else(|panic| resume_unwind(panic)),
                // The BDD route looks after memory itself, and what listing held may take a while to go back.
                (None, Ok(()) | Err(Stop::Memory(_))) => race.wait(state),
                (None, Err(stop)) => return (Err(stop.into()), work),
            }
        };
        let Some(reason) = obstacle(&symbolic) else {
            let reason = obstacle(&listed).map(|obstacle| format!("listing does not apply: {obstacle}"));
            race.justify(Route::Symbolic, reason, &mut work);
            return (symbolic, work);
        };
        let failure = match (suspicion(&listed).or(suspicion(&symbolic)), symbolic, listed) {
            (Some(fault), ..) => fault.into(),
            (_, Err(failure), _) if matches!(*failure, Failure::Stop(_)) => failure,
            (_, _, Err(ref failure)) if let Failure::Stop(Stop::TooLarge { what, .. }) = &**failure => {
                Stop::too_large(what, format!("use smaller domains; BDDs do not apply either, since {reason}")).into()
            }
            (_, _, listed) => return (listed, work),
        };
        (Err(failure), work)
    }
}
