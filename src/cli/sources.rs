//! Finds the .nfe files that a command's arguments name.

use super::output::{Status, display_path, report};
use crate::diagnostic::Code;
use std::io;
use std::path::{Path, PathBuf};

/// Files stand for themselves, folders for the .nfe files anywhere below them, in order of name.
/// What cannot be listed is reported, and shows in the status.
pub(super) fn source_files(arguments: &[PathBuf]) -> (Vec<PathBuf>, Status) {
    let (mut files, mut status) = (Vec::new(), Status::Success);
    for argument in arguments {
        if argument == Path::new("-") || !argument.is_dir() {
            files.push(argument.clone());
            continue;
        }
        let before = files.len();
        if let Err((folder, error)) = collect(argument, &mut files) {
            let message = format!("cannot list `{}`: {}", display_path(&folder), error.kind());
            status = report(Code::Unreadable, &message, None);
        } else if files.len() == before {
            let message = format!("there is no .nfe file in `{}`", display_path(argument));
            status = report(Code::Usage, &message, Some("a file of any other name can be given by itself"));
        }
    }
    (files, status)
}

/// The same files, leaving out without a word what cannot be listed.
pub(super) fn quiet_source_files(arguments: &[PathBuf]) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for argument in arguments {
        if collect(argument, &mut files).is_err() {
            files.push(argument.clone());
        }
    }
    files
}

/// Hidden entries are left out, and links to folders, which could lead in a circle.
fn collect(folder: &Path, files: &mut Vec<PathBuf>) -> Result<(), (PathBuf, io::Error)> {
    let listing = folder.read_dir().and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let mut entries = listing.map_err(|error| (folder.to_owned(), error))?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(|entry| entry.file_name());
    for entry in entries {
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            collect(&path, files)?;
        } else if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("nfe")) && !path.is_dir() {
            files.push(path);
        }
    }
    Ok(())
}
