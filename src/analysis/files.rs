//! The files that `load` names, kept between checks for as long as they do not change.

use crate::budget::Budget;
use crate::check::Loader;
use crate::diagnostic::Code;
use crate::formats::{self, InputError, LoadedGame};
use crate::game::Lts;
use crate::runtime::lock;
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

type Shelf<T> = Mutex<FxHashMap<PathBuf, (Stamp, Arc<T>)>>;

/// When a file was last changed, and how long it is.
pub(crate) type Stamp = (SystemTime, u64);

/// `None` if the file is not there.
pub(crate) fn stamp(path: &Path) -> Option<Stamp> {
    stamp_from(&path.metadata().ok()?)
}

fn stamp_from(metadata: &Metadata) -> Option<Stamp> {
    Some((metadata.modified().ok()?, metadata.len()))
}

pub(super) struct Files<'a> {
    /// `None` for a text that has not been saved anywhere.
    pub folder: Option<&'a Path>,
    pub cache: &'a FileCache,
    pub budget: &'a Budget,
    pub asked: RefCell<Vec<PathBuf>>,
}

impl Files<'_> {
    fn load<T>(
        &self,
        shelf: &Shelf<T>,
        path: &str,
        read: fn(&Path, &Budget) -> Result<T, InputError>,
    ) -> Result<Arc<T>, InputError> {
        if self.folder.is_none() && Path::new(path).is_relative() {
            let error = InputError::new(Code::Unreadable, None, "this text is in no folder yet");
            return Err(error.hint("save it first, or give the whole path"));
        }
        let path = self.resolve(path);
        self.asked.borrow_mut().push(path.clone());
        let metadata = std::fs::metadata(&path).ok();
        // Reading a pipe or a device may never end.
        if metadata.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Err(InputError::new(Code::Unreadable, None, "this is not a regular file")
                .hint("name the file that holds the model"));
        }
        let stamp = metadata.as_ref().and_then(stamp_from);
        let settled = stamp.filter(|(modified, _)| modified.elapsed().is_ok_and(|age| age > SETTLING_TIME));
        let shelf = || lock(shelf);
        if let Some((_, kept)) = shelf().get(&path).filter(|(kept, _)| Some(*kept) == stamp) {
            return Ok(kept.clone());
        }
        self.budget.announce(format!("reading {}", path.file_name().unwrap_or_default().to_string_lossy()));
        let content = Arc::new(read(&path, self.budget)?);
        if let Some(stamp) = settled {
            let mut shelf = shelf();
            if shelf.len() >= KEPT_FILES {
                shelf.retain(|_, (_, kept)| Arc::strong_count(kept) > 1);
            }
            shelf.insert(path, (stamp, content.clone()));
        }
        Ok(content)
    }
}

impl Loader for Files<'_> {
    fn resolve(&self, path: &str) -> PathBuf {
        // A bare `-` would be taken for standard input.
        let here = Path::new(if path == "-" { "." } else { "" });
        self.folder.filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(here).join(path)
    }

    fn game(&self, path: &str) -> Result<Arc<LoadedGame>, InputError> {
        self.load(&self.cache.games, path, formats::load_game)
    }

    fn graph(&self, path: &str) -> Result<Arc<Lts>, InputError> {
        self.load(&self.cache.graphs, path, formats::load_graph)
    }
}
