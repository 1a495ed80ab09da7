//! Checks on the arguments of the commands that turn one file into another.

use super::output::{Status, report};
use crate::analysis::Snapshot;
use crate::diagnostic::Code;
use crate::ir::{ItemId, ItemKind};
use std::path::Path;

const MAX_LISTED: usize = 10;

/// The declaration called `name`, or the only one that `suits`. `how` says where a name goes on the command line.
pub(super) fn declaration(
    snapshot: &Snapshot,
    name: Option<&str>,
    suits: impl Fn(&ItemKind) -> bool,
    noun: &str,
    how: &str,
) -> Result<ItemId, Status> {
    let program = snapshot.program();
    let mut suitable: Vec<ItemId> = program.item_ids().filter(|&item| suits(&program[item].kind)).collect();
    if name.is_none() && suitable.iter().any(|&item| !program[item].is_imported) {
        suitable.retain(|&item| !program[item].is_imported);
    }
    let message = match (name, &suitable[..]) {
        (_, []) => {
            let hint = "`nfe check` evaluates what it does declare";
            return Err(report(Code::Usage, &format!("the file declares no {noun}"), Some(hint)));
        }
        (None, [only]) => return Ok(*only),
        (None, _) => format!("the file declares more than one {noun}"),
        (Some(name), _) => match snapshot.item_named(name).filter(|item| suitable.contains(item)) {
            Some(item) => return Ok(item),
            None => format!("the file declares no {noun} called `{name}`"),
        },
    };
    let names = suitable.iter().filter_map(|&item| program[item].name.as_ref()).take(MAX_LISTED);
    let hint = match names.map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ") {
        names if names.is_empty() => format!("give one a name in the file, and put that {how}"),
        names => format!("put one of these {how}: {names}"),
    };
    Err(report(Code::Usage, &message, Some(&hint)))
}

pub(super) fn refuse_overwriting(input: &Path, output: &Path) -> Result<(), Status> {
    if super::destination::would_overwrite(input, output) {
        return Err(report(Code::Usage, "the output would replace the input", Some("choose another name with `-o`")));
    }
    Ok(())
}
