//! Writes to whatever a path names, and changes nothing about it but its content.
//!
//! | the path leads to | what happens |
//! |---|---|
//! | an open descriptor, a device or a pipe | it is written to, from where it stands |
//! | nothing, or an ordinary file | a whole new file takes the place in one step |
//! | a file that a new one cannot stand in for | it is overwritten, once the whole content is ready |

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "other.rs")]
mod platform;

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// Where Linux gives up too.
const MAX_LINKS: usize = 40;

pub(super) fn write(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    // Links are followed one by one, since the last may dangle and one on the way may name a descriptor.
    let mut target = path.to_owned();
    for _ in 0..MAX_LINKS {
        if let Some(stream) = platform::open_descriptor(&target) {
            return fill(&stream?, content);
        }
        let Ok(next) = fs::read_link(&target) else { break };
        target = folder_of(&target).join(next);
    }
    let existing = match OpenOptions::new().write(true).open(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            // The library's own message would name the draft.
            let new = draft_beside(&target).map_err(|error| match error.kind() {
                ErrorKind::NotFound => io::Error::new(ErrorKind::NotFound, "there is no such folder"),
                kind => kind.into(),
            })?;
            fill(new.as_file(), content)?;
            return Ok(new.persist(target).map(drop)?);
        }
        opened => opened?,
    };
    let metadata = existing.metadata()?;
    if !metadata.is_file() {
        return fill(&existing, content);
    }
    // The system would let root write, but the mark still says what the file's owner wants.
    if metadata.permissions().readonly() {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
    }
    replace(existing, target, content)
}

fn replace(old: File, target: PathBuf, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let stand_in = draft_beside(&target).ok().filter(|new| platform::make_alike(new.as_file(), &old).unwrap_or(false));
    let Some(new) = stand_in else {
        let draft = tempfile::tempfile_in(folder_of(&target)).or_else(|_| tempfile::tempfile())?;
        fill(&draft, content)?;
        return overwrite(&old, &draft);
    };
    fill(new.as_file(), content)?;
    // A file that is a mount point, as a container's may be, cannot be renamed over.
    new.persist(target).map(drop).or_else(|failure| overwrite(&old, failure.file.as_file()))
}

/// What goes past the old end is written first, so that a full disk leaves the old content whole.
fn overwrite(mut old: &File, mut draft: &File) -> io::Result<()> {
    let (old_length, new_length) = (old.metadata()?.len(), draft.metadata()?.len());
    old.seek(SeekFrom::Start(old_length))?;
    draft.seek(SeekFrom::Start(old_length))?;
    if let Err(error) = io::copy(&mut draft, &mut old) {
        return old.set_len(old_length).and(Err(error));
    }
    old.rewind()?;
    draft.rewind()?;
    io::copy(&mut draft.take(old_length), &mut old)?;
    old.set_len(new_length)
}

fn fill(file: &File, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, file);
    content(&mut out).and_then(|()| out.flush())
}

/// An empty file with the permissions that any new file would get.
fn draft_beside(target: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().make_in(folder_of(target), |path| File::create_new(path))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether writing to `output` would change the ordinary file `input`, under whichever name.
pub(super) fn would_overwrite(input: &Path, output: &Path) -> bool {
    [input, output].iter().all(|&path| path != Path::new("-") && path.is_file())
        && platform::is_same_file(input, output)
}
