//! The open documents, and when each is checked and solved.
//!
//! Nothing here waits: handlers run concurrently, so an edit has to be in place before its handler first yields.

use super::convert::Converter;
use super::peer::Peer;
use super::position::Text;
use super::revision::{Revision, Shared};
use super::settings::{Configuration, Settings, Source, When};
use super::uri::{self, Origin};
use super::worker;
use crate::analysis::{Buffers, Choices, Context, Language, identity};
use crate::budget::Budget;
use crate::runtime::lock;
use serde_json::Value;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::time::Duration;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Url};

/// The pause in typing after which `onType` solves.
const PAUSE: Duration = Duration::from_millis(150);
/// Loaded files are polled, since not every client can watch files, or those outside its workspace.
const POLL_INTERVAL: Duration = Duration::from_millis(400);

pub(super) struct Documents {
    pub peer: Peer,
    configuration: Mutex<Configuration>,
    held: Mutex<Held>,
    /// Where an untitled buffer's `load` looks, and where the files are that may import a document.
    pub workspace: Option<PathBuf>,
    buffers: Arc<Buffers>,
    open: Mutex<HashMap<Url, Arc<Revision>>>,
    /// Of what is worked out for the explorer.
    side_work: Mutex<Vec<Budget>>,
}

/// While settings are on their way, they may yet say not to solve, or set other limits.
#[derive(Default)]
struct Held {
    holds: usize,
    /// The documents that would have been solved meanwhile.
    waiting: HashSet<Url>,
}

/// Keeps documents from being solved unasked, until it is dropped.
pub(super) struct Hold(Arc<Documents>);

impl Drop for Hold {
    fn drop(&mut self) {
        let waiting = {
            let mut held = lock(&self.0.held);
            held.holds -= 1;
            std::mem::take(&mut held.waiting)
        };
        waiting.iter().for_each(|uri| self.0.save(uri));
    }
}

impl Documents {
    pub fn start(peer: Peer, workspace: Option<PathBuf>) -> Arc<Self> {
        let documents = Arc::new(Documents {
            peer,
            workspace,
            configuration: Mutex::default(),
            held: Mutex::default(),
            buffers: Arc::default(),
            open: Mutex::default(),
            side_work: Mutex::default(),
        });
        let polled = documents.clone();
        tokio::spawn(async move {
            loop {
                tokio::time::sleep(POLL_INTERVAL).await;
                polled.follow_loaded_files().await;
            }
        });
        documents
    }

    pub fn settings(&self) -> Settings {
        lock(&self.configuration).settings
    }

    pub fn hold_solving(self: &Arc<Self>) -> Hold {
        lock(&self.held).holds += 1;
        Hold(self.clone())
    }

    /// The document that was opened under this spelling or, failing that, under another.
    pub fn get(&self, uri: &Url) -> Option<Arc<Revision>> {
        let open = lock(&self.open);
        let respelt = || open.iter().find(|(other, _)| uri::normal(other) == uri::normal(uri)).map(|(_, found)| found);
        open.get(uri).or_else(respelt).cloned()
    }

    pub fn all(&self) -> Vec<Arc<Revision>> {
        lock(&self.open).values().cloned().collect()
    }

    fn replace(&self, shared: Arc<Shared>, converter: Converter) -> Arc<Revision> {
        if let Some(path) = &shared.context.path {
            lock(&self.buffers).insert(identity(path), converter.text.rope());
        }
        let revision = Revision::start(shared, converter, self.settings().budget());
        if let Some(old) = lock(&self.open).insert(revision.converter.uri.clone(), revision.clone()) {
            old.retire();
            // Freeing a large snapshot takes milliseconds.
            tokio::task::spawn_blocking(|| drop(old));
        }
        revision
    }

    pub fn open(&self, TextDocumentItem { uri, version, text, language_id }: TextDocumentItem) {
        let context = Context { buffers: self.buffers.clone(), ..Context::default() };
        let (context, is_elsewhere) = match Origin::of(&uri) {
            Origin::Disk(path) => (context.at(&path), false),
            Origin::Unsaved => (Context { folder: self.workspace.clone(), ..context }, false),
            Origin::Elsewhere(folder) => (Context { folder, ..context }, true),
        };
        let shared = Shared {
            peer: self.peer.clone(),
            context,
            imports: Mutex::default(),
            marked: Mutex::default(),
            language: Language::of(&language_id, Path::new(&uri::file_name(&uri))),
            choices: Mutex::default(),
            history: Mutex::default(),
            turn: Default::default(),
        };
        let converter = Converter {
            uri,
            is_elsewhere,
            version: Some(version),
            text: Text::new(&text),
            client: self.peer.abilities.clone(),
        };
        self.solve_unasked(&self.replace(Arc::new(shared), converter));
    }

    pub fn change(self: &Arc<Self>, uri: &Url, version: i32, changes: &[TextDocumentContentChangeEvent]) {
        let Some(old) = self.get(uri) else { return };
        let mut converter = Converter { version: Some(version), ..old.converter.clone() };
        changes.iter().for_each(|change| converter.text.apply(change));
        self.solve_after_pause(&self.replace(old.shared.clone(), converter));
        self.importers(&old).iter().for_each(|importer| self.solve_after_pause(&self.renew(importer)));
    }

    /// The open documents that import this one, or one that does.
    fn importers(&self, imported: &Revision) -> Vec<Arc<Revision>> {
        let Some(path) = imported.shared.context.path.as_deref().map(identity) else { return Vec::new() };
        let imports_it = |other: &Arc<Revision>| {
            !Arc::ptr_eq(&other.shared, &imported.shared) && lock(&other.shared.imports).contains(&path)
        };
        self.all().into_iter().filter(imports_it).collect()
    }

    /// Checks the same text again.
    fn renew(&self, revision: &Revision) -> Arc<Revision> {
        self.replace(revision.shared.clone(), revision.converter.clone())
    }

    fn solve_after_pause(self: &Arc<Self>, revision: &Arc<Revision>) {
        // An untitled buffer is never saved.
        if self.settings().solve == When::Typed || uri::normal(&revision.converter.uri).scheme() == "untitled" {
            let (documents, revision) = (self.clone(), Arc::downgrade(revision));
            tokio::spawn(async move {
                tokio::time::sleep(PAUSE).await;
                if let Some(revision) = revision.upgrade().filter(|revision| !revision.wants_solving.load(Relaxed)) {
                    documents.solve_unasked(&revision);
                }
            });
        }
    }

    pub fn save(&self, uri: &Url) {
        if let Some(revision) = self.up_to_date(uri) {
            self.solve_unasked(&revision);
            let importers =
                self.importers(&revision).into_iter().filter_map(|importer| self.up_to_date(&importer.converter.uri));
            importers.for_each(|importer| self.solve_unasked(&importer));
        }
    }

    pub fn solve(&self, uri: &Url) -> Option<()> {
        let revision = self.up_to_date(uri)?;
        revision.was_requested.store(true, Relaxed);
        revision.solve(self.settings().budget());
        Some(())
    }

    /// Checks another tool's file again, with another model or other constants.
    pub fn choose(&self, uri: &Url, Choices { model, constants }: Choices) -> Option<()> {
        let revision = self.get(uri)?;
        let mut choices = lock(&revision.shared.choices);
        *choices = Choices { model: model.or(choices.model.take()), constants: constants.or(choices.constants.take()) };
        self.renew(&revision);
        Some(())
    }

    /// A budget like that of a solve, which `stop` ends too.
    pub fn stoppable_budget(&self) -> Budget {
        let mut all = lock(&self.side_work);
        all.retain(|budget| !budget.is_cancelled());
        all.push_mut(self.settings().budget()).clone()
    }

    pub fn stop(&self) {
        self.all().iter().for_each(|revision| revision.stop());
        lock(&self.side_work).drain(..).for_each(|budget| budget.cancel());
    }

    pub fn close(&self, uri: &Url) {
        let Some(revision) = lock(&self.open).remove(uri) else { return };
        revision.retire();
        revision.shared.context.path.iter().for_each(|path| _ = lock(&self.buffers).remove(&identity(path)));
        // They now read the file from the disk, and have to show its errors.
        self.importers(&revision).iter().for_each(|importer| self.solve_unasked(&self.renew(importer)));
        tokio::spawn(async move { revision.shared.mark_imports(Vec::new()).await });
    }

    /// Takes over new settings, for solves that are under way too. Returns what is wrong with them.
    pub fn configure(&self, source: Source, given: Value) -> Vec<String> {
        let before = self.settings();
        let complaints = lock(&self.configuration).set(source, given);
        if self.settings() != before {
            for revision in self.all().iter().filter(|revision| revision.running_solve().is_some()) {
                revision.cancel_solve();
                if revision.was_requested.load(Relaxed) {
                    revision.solve(self.settings().budget());
                } else {
                    self.solve_unasked(revision);
                }
            }
        }
        complaints
    }

    fn solve_unasked(&self, revision: &Arc<Revision>) {
        // Another tool's file may be open only to be read, so it is not solved until that has been asked for once.
        if revision.shared.language.is_some() && lock(&revision.shared.history).latest.is_none() {
            return;
        }
        let mut held = lock(&self.held);
        if held.holds > 0 {
            held.waiting.insert(revision.converter.uri.clone());
        } else if self.settings().solve != When::Requested {
            revision.solve(self.settings().budget());
        }
    }

    /// The document's revision; a new one if its check no longer holds.
    fn up_to_date(&self, uri: &Url) -> Option<Arc<Revision>> {
        let revision = self.get(uri)?;
        let is_outdated = revision.needs_new_check();
        Some(if is_outdated { self.renew(&revision) } else { revision })
    }

    pub async fn follow_loaded_files(&self) {
        for revision in self.all() {
            let Some(inputs) = revision.analysis().map(|analysis| analysis.inputs).filter(|inputs| !inputs.is_empty())
            else {
                continue;
            };
            if worker::run(move || inputs.have_changed()).await == Ok(true) && !revision.is_retired() {
                let renewed = self.renew(&revision);
                if revision.wants_solving.load(Relaxed) {
                    self.solve_unasked(&renewed);
                }
            }
        }
    }
}
