//! Notices when the files that a document loads have changed.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// When a file was last changed and how long it is; `None` if it is not there.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

pub(super) struct Inputs(Vec<(PathBuf, Stamp)>);

impl Inputs {
    /// `paths` were read some time after `start`. One that was written since then counts as changed already.
    pub fn read_since(paths: &[PathBuf], start: SystemTime) -> Self {
        let settled = |(modified, _): &(SystemTime, u64)| !(start..=SystemTime::now()).contains(modified);
        Inputs(paths.iter().map(|path| (path.clone(), stamp(path).filter(settled))).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn have_changed(&self) -> bool {
        self.0.iter().any(|(path, known)| stamp(path) != *known)
    }
}
