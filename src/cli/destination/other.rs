//! Systems where the standard library shows neither descriptors nor links nor owners.

use std::fs::File;
use std::io;
use std::path::Path;

pub fn open_descriptor(_: &Path) -> Option<io::Result<File>> {
    None
}

pub fn make_alike(new: &File, old: &File) -> io::Result<bool> {
    new.set_permissions(old.metadata()?.permissions()).map(|()| true)
}

pub fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}
