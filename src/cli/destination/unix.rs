//! Descriptors, hard links, owners and extended attributes.

use std::fs::File;
use std::io;
use std::os::fd::{BorrowedFd, RawFd};
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::Path;
use xattr::FileExt;

/// The descriptor that `/dev/fd/N` names. Opening that path would lose its position, and that it appends.
pub fn open_descriptor(path: &Path) -> Option<io::Result<File>> {
    let number: RawFd = path.file_name()?.to_str()?.parse().ok()?;
    let folder = super::folder_of(path).canonicalize().ok()?;
    let is_own =
        ["/dev/fd", "/proc/self/fd"].iter().any(|own| Path::new(own).canonicalize().is_ok_and(|own| own == folder));
    path.symlink_metadata().ok().filter(|_| is_own)?;
    // SAFETY: the system has just listed the descriptor as open, and it is only duplicated.
    Some(unsafe { BorrowedFd::borrow_raw(number) }.try_clone_to_owned().map(File::from))
}

/// Gives `new` the owner, permissions and attributes of `old`, and says whether it can then take its place.
pub fn make_alike(new: &File, old: &File) -> io::Result<bool> {
    let (wanted, given) = (old.metadata()?, new.metadata()?);
    if wanted.nlink() != 1 {
        return Ok(false);
    }
    if (wanted.uid(), wanted.gid()) != (given.uid(), given.gid()) {
        fchown(new, Some(wanted.uid()), Some(wanted.gid()))?;
    }
    // Access lists are among the attributes, and a new file may have inherited one. Not every file system has any.
    for name in [old, new].into_iter().filter_map(|file| file.list_xattr().ok()).flatten().collect::<Vec<_>>() {
        match old.get_xattr(&name)? {
            value if value == new.get_xattr(&name)? => {}
            Some(value) => new.set_xattr(&name, &value)?,
            None => new.remove_xattr(&name)?,
        }
    }
    new.set_permissions(wanted.permissions()).map(|()| true)
}

pub fn is_same_file(one: &Path, other: &Path) -> bool {
    let identity = |path: &Path| path.metadata().ok().map(|metadata| (metadata.dev(), metadata.ino()));
    identity(one).is_some() && identity(one) == identity(other)
}
