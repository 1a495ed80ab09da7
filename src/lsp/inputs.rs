//! Notices when the files that a document loads have changed.

use crate::analysis::{Stamp, stamp};
use std::path::PathBuf;
use std::time::SystemTime;

pub(super) struct Inputs(Vec<(PathBuf, Option<Stamp>)>);

impl Inputs {
    /// `paths` were read some time after `start`. One that was written since then counts as changed already.
    pub fn read_since(paths: &[PathBuf], start: SystemTime) -> Self {
        let settled = |(modified, _): &Stamp| !(start..=SystemTime::now()).contains(modified);
        Inputs(paths.iter().map(|path| (path.clone(), stamp(path).filter(settled))).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn have_changed(&self) -> bool {
        self.0.iter().any(|(path, known)| stamp(path) != *known)
    }
}
