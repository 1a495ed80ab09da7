//! One version of a document, from its check to its solution. The next edit retires it.
//!
//! `solving` runs the solve and reports on it, and `history` keeps its results for later versions.

mod history;
mod solving;

pub(super) use history::{History, Solution};

use super::convert::Converter;
use super::inputs::Inputs;
use super::peer::{Peer, State};
use super::worker;
use crate::analysis::{Baseline, Choices, Context, Language, Snapshot, identity};
use crate::budget::{Budget, Stop};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::lsp::imports::{Findings, file_url};
use crate::runtime::lock;
use std::path::Path;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant, SystemTime};
use tokio::sync::watch;
use tokio::time::{sleep, timeout};
use tower_lsp::lsp_types::{self as lsp, ProgressToken, Url};

/// A solve that ends sooner is shown in one step: no progress, and no diagnostics of the check alone.
const QUICK_SOLVE: Duration = Duration::from_millis(150);
/// How long the check of a retired revision may go on for a request that waits on it.
const GRACE: Duration = Duration::from_millis(250);

/// What the revisions of one document share.
pub(super) struct Shared {
    pub peer: Peer,
    pub context: Context,
    /// `None` for a .nfe file.
    pub language: Option<Language>,
    pub choices: Mutex<Choices>,
    pub history: Mutex<History>,
    /// The identities of the files that the last check has read.
    pub imports: Mutex<Vec<PathBuf>>,
    /// The imported files that show errors on this document's behalf.
    pub marked: Mutex<Vec<Url>>,
    /// One check at a time, so that a burst of edits skips the versions between.
    pub turn: tokio::sync::Mutex<()>,
}

impl Shared {
    pub fn check(&self, text: String, budget: &Budget) -> Snapshot {
        #[cfg(test)]
        assert!(!text.contains(crate::lsp::tests::PANIC_TRIGGER), "provoked");
        let Some(language) = self.language else { return Snapshot::check(text, &self.context, budget) };
        let choices = lock(&self.choices).clone();
        Snapshot::of_foreign(text, language, &choices, &self.context, budget)
    }

    /// Shows errors in the imported files, and takes back the earlier ones. A file that is open shows its own.
    pub async fn mark_imports(&self, found: Vec<(PathBuf, Vec<lsp::Diagnostic>)>) {
        let is_closed = |path: &Path| !lock(&self.context.buffers).contains_key(&identity(path));
        let found: Vec<_> = found.into_iter().filter_map(|(path, errors)| Some((file_url(&path)?, errors))).collect();
        let mut mended =
            std::mem::replace(&mut *lock(&self.marked), found.iter().map(|(uri, _)| uri.clone()).collect());
        mended.retain(|uri| found.iter().all(|(other, _)| other != uri));
        for (uri, errors) in mended.into_iter().map(|uri| (uri, Vec::new())).chain(found) {
            if uri.to_file_path().is_ok_and(|path| is_closed(&path)) {
                self.peer.client.publish_diagnostics(uri, errors, None).await;
            }
        }
    }
}

#[derive(Clone)]
pub(super) struct Analysis {
    checked: Snapshot,
    /// Solved, if that has been done.
    best: Snapshot,
    pub inputs: Arc<Inputs>,
}

enum Stage {
    Checking,
    Analysed(Analysis),
    /// The check was cancelled, or it panicked.
    Abandoned,
}

#[derive(Clone)]
pub(super) struct Solve {
    budget: Budget,
    pub token: ProgressToken,
    start: Instant,
}

pub(super) struct Revision {
    pub shared: Arc<Shared>,
    pub converter: Converter,
    /// The results of the solve before this text.
    pub baseline: Arc<Baseline>,
    check_budget: Budget,
    stage: watch::Sender<Stage>,
    solve: watch::Sender<Option<Solve>>,
    /// Someone has asked for this text to be solved.
    pub wants_solving: AtomicBool,
    /// The user has, with the command.
    pub was_requested: AtomicBool,
    retired: AtomicBool,
}

impl Revision {
    /// Starts checking the converter's text.
    pub fn start(shared: Arc<Shared>, converter: Converter, check_budget: Budget) -> Arc<Self> {
        let (stage, solve) = (watch::Sender::new(Stage::Checking), watch::Sender::new(None));
        let baseline = lock(&shared.history).baseline.clone();
        let revision = Arc::new(Revision {
            shared,
            baseline,
            converter,
            check_budget,
            stage,
            solve,
            wants_solving: false.into(),
            was_requested: false.into(),
            retired: false.into(),
        });
        tokio::spawn(revision.clone().check());
        revision
    }

    pub fn retire(&self) {
        self.retired.store(true, Relaxed);
        self.cancel_solve();
        let budget = self.check_budget.clone();
        if self.stage.receiver_count() == 0 {
            budget.cancel();
        } else {
            tokio::spawn(async move {
                sleep(GRACE).await;
                budget.cancel();
            });
        }
    }

    pub fn is_retired(&self) -> bool {
        self.retired.load(Relaxed)
    }

    pub fn analysis(&self) -> Option<Analysis> {
        if let Stage::Analysed(analysis) = &*self.stage.borrow() { Some(analysis.clone()) } else { None }
    }

    pub fn solution(&self, snapshot: Snapshot) -> Solution {
        Solution { snapshot, version: self.converter.version, baseline: self.baseline.clone() }
    }

    /// Whether the check was cut short, or a file that it read has changed since.
    pub fn needs_new_check(&self) -> bool {
        match &*self.stage.borrow() {
            Stage::Checking => false,
            Stage::Analysed(analysis) => analysis.inputs.have_changed() || analysis.checked.stop().is_some(),
            Stage::Abandoned => true,
        }
    }

    /// Waits for the check, and for a solve that has run for less than `patience`.
    pub async fn snapshot(&self, patience: Duration) -> Option<Snapshot> {
        self.stage.subscribe().wait_for(|stage| !matches!(stage, Stage::Checking)).await.ok()?;
        if let Some(left) = self.running_solve().and_then(|solve| patience.checked_sub(solve.start.elapsed())) {
            let _ = timeout(left, self.solve.subscribe().wait_for(Option::is_none)).await;
        }
        Some(self.analysis()?.best)
    }

    pub fn running_solve(&self) -> Option<Solve> {
        self.solve.borrow().clone()
    }

    /// Ends the solve, and the check if the solve still waits for it, as it does while a large file loads.
    pub fn stop(&self) {
        if self.running_solve().is_some() && self.analysis().is_none() {
            self.check_budget.cancel();
        }
        self.cancel_solve();
    }

    pub fn cancel_solve(&self) {
        if let Some(solve) = self.running_solve() {
            solve.budget.cancel();
        }
    }

    async fn check(self: Arc<Self>) {
        let turn = self.shared.turn.lock().await;
        let this = self.clone();
        let checked = worker::run(move || {
            let is_cancelled = || this.check_budget.poll() == Err(Stop::Cancelled);
            let start = SystemTime::now();
            let checked =
                (!is_cancelled()).then(|| this.shared.check(this.converter.text.contents(), &this.check_budget));
            let checked = checked.filter(|_| !is_cancelled())?;
            *lock(&this.shared.imports) = checked.loaded_files().iter().map(|path| identity(path)).collect();
            let inputs = Arc::new(Inputs::read_since(checked.loaded_files(), start));
            Some((this.converter.findings(&checked), Analysis { best: checked.clone(), checked, inputs }))
        });
        let checked = checked.await;
        drop(turn);
        let (diagnostics, analysis) = match checked {
            Ok(Some(checked)) => checked,
            abandoned => {
                self.stage.send_replace(Stage::Abandoned);
                if let Err(panic) = abandoned {
                    self.report_panic(&panic).await;
                }
                return;
            }
        };
        let errors = self.converter.error_summary(&analysis.checked);
        self.stage.send_replace(Stage::Analysed(analysis));
        if self.running_solve().is_none() {
            let stale = if lock(&self.shared.history).latest.is_some() { "results are stale" } else { "not solved" };
            self.status(
                if errors.is_some() { State::Failed } else { State::Stale },
                errors.as_deref().unwrap_or(stale),
            )
            .await;
        } else if timeout(QUICK_SOLVE, self.solve.subscribe().wait_for(Option::is_none)).await.is_ok() {
            return;
        }
        // Should a solve have ended meanwhile, these diagnostics would replace better ones.
        if self.analysis().is_some_and(|analysis| !analysis.best.is_solved()) {
            self.publish(diagnostics).await;
            self.refresh();
        }
    }

    async fn report_panic(&self, panic: &str) {
        let mut diagnostics =
            self.analysis().map(|analysis| self.converter.findings(&analysis.best)).unwrap_or_default();
        let error = Diagnostic::new(Code::Internal, Span::default(), format!("nfe failed on this file: {panic}"));
        let error = error.hint("this is a bug in nfe; please report it with the file");
        diagnostics.own.push(self.converter.placed(&error, lsp::Range::default(), std::iter::empty()));
        self.publish(diagnostics).await;
        self.status(State::Failed, "internal error").await;
    }

    async fn publish(&self, Findings { own, imported }: Findings) {
        if !self.is_retired() {
            let Converter { uri, version, .. } = &self.converter;
            self.shared.mark_imports(imported).await;
            self.shared.peer.client.publish_diagnostics(uri.clone(), own, *version).await;
        }
    }

    async fn status(&self, state: State, message: &str) {
        if !self.is_retired() {
            let results = lock(&self.shared.history).count;
            self.shared.peer.status(&self.converter.uri, state, message, results).await;
        }
    }

    fn refresh(&self) {
        if !self.is_retired() {
            self.shared.peer.refresh();
        }
    }
}
