//! The files that `import` and `load` name. Loaded ones are kept between checks for as long as they do not change.

use crate::analysis::Context;
use crate::budget::Budget;
use crate::check::Loader;
use crate::diagnostic::Code;
use crate::formats::{self, Format, InputError, Loaded, LoadedGame};
use crate::game::Lts;
use crate::runtime::lock;
use ropey::Rope;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, SystemTime};

/// Clocks of file systems can be this coarse, so a file this new could change again unnoticed.
const SETTLING_TIME: Duration = Duration::from_secs(2);
/// Past this many files of a kind, those that no snapshot uses are forgotten.
const KEPT_FILES: usize = 8;

#[derive(Default)]
pub(crate) struct FileCache {
    games: Shelf<LoadedGame>,
    graphs: Shelf<Lts>,
}

type Shelf<T> = Mutex<FxHashMap<PathBuf, (Stamp, Loaded<Arc<T>>)>>;

type Reader<T> = fn(&Path, Vec<u8>, &Budget) -> Result<Loaded<Arc<T>>, InputError>;

/// A model that has been read already.
#[derive(Clone)]
pub(crate) enum Held {
    Game(Arc<LoadedGame>),
    Graph(Arc<Lts>),
}

/// When a file was last changed, and how long it is.
pub(crate) type Stamp = (SystemTime, u64);

/// `None` if the file is not there.
pub(crate) fn stamp(path: &Path) -> Option<Stamp> {
    stamp_from(&path.metadata().ok()?)
}

fn stamp_from(metadata: &Metadata) -> Option<Stamp> {
    Some((metadata.modified().ok()?, metadata.len()))
}

/// The same for all paths of a file, as far as the file exists.
pub(crate) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.to_owned())
}

/// The texts that an editor holds, by the identities of their files. `import` and `load` read them in place of the disk.
pub(crate) type Buffers = Mutex<FxHashMap<PathBuf, Rope>>;

pub(super) struct Files<'a> {
    pub context: &'a Context,
    pub budget: &'a Budget,
    pub asked: RefCell<Vec<PathBuf>>,
}

impl Files<'_> {
    pub fn resolve(folder: Option<&Path>, path: &str) -> PathBuf {
        // A bare `-` would be taken for standard input.
        let here = Path::new(if path == "-" { "." } else { "" });
        folder.filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(here).join(path)
    }

    /// `folder` is `None` for a text that has not been saved anywhere.
    fn find(&self, folder: Option<&Path>, path: &str) -> Result<(PathBuf, Option<Stamp>), InputError> {
        if folder.is_none() && Path::new(path).is_relative() {
            let error = InputError::new(Code::Unreadable, None, "this text is in no folder yet");
            return Err(error.hint("save it first, or give the whole path"));
        }
        let path = Files::resolve(folder, path);
        self.asked.borrow_mut().push(path.clone());
        let metadata = std::fs::metadata(&path).ok();
        // Reading a pipe or a device may never end.
        if metadata.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Err(InputError::new(Code::Unreadable, None, "this is not a regular file")
                .hint("name the file that holds the model"));
        }
        Ok((path, metadata.as_ref().and_then(stamp_from)))
    }

    pub fn source(&self, folder: Option<&Path>, path: &str) -> Result<String, InputError> {
        let (path, _) = self.find(folder, path)?;
        let text = self.context.read(&path, self.budget)?;
        match Format::of(&path, text.as_bytes()) {
            Ok(format) if format != Format::Nfe => {
                Err(InputError::new(Code::Usage, None, format!("this is {}, not a .nfe file", format.noun()))
                    .hint("read it with `graph M = load \"...\"` or `game G = load \"...\"`"))
            }
            _ => Ok(text),
        }
    }

    fn load<T>(
        &self,
        shelf: &Shelf<T>,
        folder: Option<&Path>,
        path: &str,
        read: Reader<T>,
    ) -> Result<Loaded<Arc<T>>, InputError> {
        let (path, stamp) = self.find(folder, path)?;
        // The stamp says nothing of what the editor holds.
        let stamp = stamp.filter(|_| self.context.buffer(&path).is_none());
        let settled = stamp.filter(|(modified, _)| modified.elapsed().is_ok_and(|age| age > SETTLING_TIME));
        let shelf = || lock(shelf);
        if let Some((_, kept)) = shelf().get(&path).filter(|(kept, _)| Some(*kept) == stamp) {
            return Ok(kept.clone());
        }
        self.budget.announce(format!("reading {}", path.file_name().unwrap_or_default().to_string_lossy()));
        let content = read(&path, self.context.read_foreign(&path, self.budget)?, self.budget)?;
        if let Some(stamp) = settled {
            let mut shelf = shelf();
            if shelf.len() >= KEPT_FILES {
                shelf.retain(|_, (_, kept)| matches!(kept, Loaded::Listed(kept) if Arc::strong_count(kept) > 1));
            }
            shelf.insert(path, (stamp, content.clone()));
        }
        Ok(content)
    }
}

/// The files, and the folder of each unit.
pub(super) struct UnitFiles<'a>(pub &'a Files<'a>, pub &'a [Option<PathBuf>]);

impl Loader for UnitFiles<'_> {
    fn resolve(&self, unit: usize, path: &str) -> PathBuf {
        Files::resolve(self.1[unit].as_deref(), path)
    }

    fn game(&self, unit: usize, path: &str) -> Result<Loaded<Arc<LoadedGame>>, InputError> {
        match &self.0.context.held {
            Some(Held::Game(game)) => Ok(Loaded::Listed(game.clone())),
            _ => self.0.load(&self.0.context.files.games, self.1[unit].as_deref(), path, formats::load_game),
        }
    }

    fn prism(&self, unit: usize, path: &str) -> Result<Arc<str>, InputError> {
        let (path, _) = self.0.find(self.1[unit].as_deref(), path)?;
        formats::load_prism(&path, self.0.context.read_foreign(&path, self.0.budget)?)
    }

    fn graph(&self, unit: usize, path: &str) -> Result<Loaded<Arc<Lts>>, InputError> {
        match &self.0.context.held {
            Some(Held::Graph(graph)) => Ok(Loaded::Listed(graph.clone())),
            _ => self.0.load(&self.0.context.files.graphs, self.1[unit].as_deref(), path, formats::load_graph),
        }
    }
}
