//! Solves a revision, and keeps the client told of how it goes.

use super::{Analysis, QUICK_SOLVE, Revision, Solve, Stage};
use crate::analysis::{Snapshot, ide};
use crate::budget::{Budget, Stop};
use crate::lsp::peer::State;
use crate::lsp::worker;
use crate::runtime::lock;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};
use tokio::sync::watch;
use tokio::time::timeout;
use tower_lsp::lsp_types::{self as lsp, ProgressToken, WorkDoneProgress};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);

impl Revision {
    /// Starts solving, unless that is under way. What an earlier solve of this text found is not computed again.
    pub fn solve(self: &Arc<Self>, budget: Budget) {
        static SOLVES: AtomicU64 = AtomicU64::new(0);
        self.wants_solving.store(true, Relaxed);
        if self.is_retired() || self.running_solve().is_some_and(|solve| solve.budget.poll() != Err(Stop::Cancelled)) {
            return;
        }
        let token = ProgressToken::String(format!("nfe/{}", SOLVES.fetch_add(1, Relaxed)));
        let solve = Solve { budget, token, start: Instant::now() };
        self.solve.send_replace(Some(solve.clone()));
        tokio::spawn(self.clone().attend(solve));
    }

    /// A solve that was stopped may already have a successor.
    fn is_latest(&self, solve: &Solve) -> bool {
        self.running_solve().is_some_and(|running| running.token == solve.token)
    }

    async fn attend(self: Arc<Self>, solve: Solve) {
        let mut work = std::pin::pin!(self.work(&solve));
        let outcome = match timeout(QUICK_SOLVE, &mut work).await {
            Ok(outcome) => outcome,
            Err(_) => self.with_progress(&solve, work).await,
        };
        if !self.is_latest(&solve) {
            return;
        }
        self.solve.send_replace(None);
        self.refresh();
        let solved = match outcome {
            Ok(Some(solved)) => solved,
            Ok(None) if solve.budget.poll() == Err(Stop::Cancelled) => {
                return self.status(State::Stopped, "stopped").await;
            }
            Ok(None) => return,
            Err(panic) => return self.report_panic(&panic).await,
        };
        let (state, message) = match (solved.stop(), self.converter.error_summary(&solved)) {
            (Some(Stop::Cancelled), _) => (State::Stopped, "stopped".into()),
            (Some(_), _) => (State::Stopped, "stopped at a limit".into()),
            (None, Some(errors)) => (State::Failed, errors),
            (None, None) => (State::Solved, format!("solved in {}", ide::duration(solve.start.elapsed()))),
        };
        self.status(state, &message).await;
    }

    /// Solves and publishes what the file asks for, as the results come, and only then the games that are wanted just for their colours.
    async fn work(&self, solve: &Solve) -> Result<Option<Snapshot>, String> {
        self.snapshot(Duration::ZERO).await;
        let Some(analysis) = self.analysis() else { return Ok(None) };
        let (checked, converter, budget) = (analysis.checked.clone(), self.converter.clone(), solve.budget.clone());
        let (sender, mut reports) = watch::channel(None);
        let mut solving = std::pin::pin!(worker::run(move || {
            let report = |partial: Snapshot| drop(sender.send_replace(Some((converter.findings(&partial), partial))));
            let solved = checked.solve_in_rounds(&budget, report);
            (converter.findings(&solved), solved)
        }));
        let solution = loop {
            let (results, is_last) = tokio::select! {
                biased;
                solved = &mut solving => (Some(solved?), true),
                Ok(()) = reports.changed() => (reports.borrow_and_update().clone(), false),
            };
            let Some((diagnostics, snapshot)) = results.filter(|_| !self.is_retired() && self.is_latest(solve)) else {
                return Ok(None);
            };
            self.stage.send_replace(Stage::Analysed(Analysis { best: snapshot.clone(), ..analysis.clone() }));
            let solution = self.solution(snapshot);
            lock(&self.shared.history).add(solution.clone());
            self.publish(diagnostics).await;
            if is_last {
                break solution;
            }
            self.refresh();
        };

        let solved = solution.snapshot.clone();
        if solved.stop().is_none() {
            let (snapshot, budget) = (solved.clone(), solve.budget.clone());
            let mut games = std::pin::pin!(worker::run(move || snapshot.solve_games(&budget).is_ok()));
            if let Ok(outcome) = timeout(QUICK_SOLVE, &mut games).await {
                outcome?;
            } else {
                self.refresh();
                games.await?;
            }
            if !self.is_retired() {
                lock(&self.shared.history).compare_next_with(&solution);
            }
        }
        Ok(Some(solved))
    }

    async fn with_progress<T>(&self, solve: &Solve, work: impl Future<Output = T>) -> T {
        let peer = self.shared.peer.clone();
        let (activity, mut activities) = watch::channel(String::new());
        if peer.abilities.progress && !peer.abilities.status {
            let token = solve.token.clone();
            tokio::spawn(async move {
                if peer.begin_progress(&token).await {
                    while activities.changed().await.is_ok() {
                        let report = lsp::WorkDoneProgressReport {
                            message: Some(activities.borrow().clone()),
                            ..Default::default()
                        };
                        peer.progress(&token, WorkDoneProgress::Report(report)).await;
                    }
                    peer.progress(&token, WorkDoneProgress::End(Default::default())).await;
                }
            });
        }
        let mut work = std::pin::pin!(work);
        loop {
            let budget = if self.analysis().is_none() { &self.check_budget } else { &solve.budget };
            let doing = Some(budget.activity()).filter(|doing| !doing.is_empty()).unwrap_or("solving".into());
            let message = format!("{doing} ({} s)", solve.start.elapsed().as_secs());
            if *activity.borrow() != message {
                self.status(State::Solving, &message).await;
                activity.send_replace(message);
            }
            if let Ok(outcome) = timeout(PROGRESS_INTERVAL, &mut work).await {
                return outcome;
            }
        }
    }
}
