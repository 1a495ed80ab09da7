//! Renaming. The renamed text is checked afresh, and refused unless every name still means what it did.

use super::navigation::{name_at, occurrences, written};
use super::{Edit, apply};
use crate::analysis::ide::Sighting;
use crate::analysis::{Buffers, Context, Origin, Snapshot, identity};
use crate::budget::Budget;
use crate::check::index::DefinitionKind;
use crate::diagnostic::{Code, Span};
use crate::ir::DefinitionId;
use crate::runtime::lock;
use crate::syntax::ast::{Atom, DeclarationKind};
use crate::syntax::{self, is_plain_name};
use std::sync::Arc;

/// The name under the cursor, or why there is nothing to rename.
pub(crate) fn renamable(snapshot: &Snapshot, offset: u32) -> Result<(Span, DefinitionId), String> {
    match name_at(snapshot, offset) {
        Some((_, id)) if let Origin::Library(name) = snapshot.sources().locate(snapshot.index()[id].span).0.origin => {
            Err(format!("This name belongs to the library `{name}`, so it cannot be renamed."))
        }
        Some((_, id)) if snapshot.sources().locate(snapshot.index()[id].span).0.origin == Origin::Translation => {
            Err("This name belongs to a PRISM model, so it cannot be renamed here.".into())
        }
        Some((span, id)) if written(&snapshot.index()[id]).is_some() => Ok((span, id)),
        Some(_) => Err("This name is implied, so it cannot be renamed.".into()),
        None => Err("Only a name that is declared in this file or in an imported one can be renamed.".into()),
    }
}

/// The edits for each file that sees the name.
pub(crate) fn rename(sightings: &[Sighting], new_name: &str, budget: &Budget) -> Result<Vec<Vec<Edit>>, String> {
    let old = &sightings[0].snapshot.index()[sightings[0].definition];
    let new_name = spelling(old.kind, new_name.trim())?;
    let edits_of = |Sighting { snapshot, definition, .. }: &Sighting| {
        occurrences(snapshot, *definition).into_iter().map(|span| edit(snapshot.text(), span, &new_name)).collect()
    };
    let edits: Vec<Vec<Edit>> = sightings.iter().map(edits_of).collect();
    let texts: Vec<String> =
        sightings.iter().zip(&edits).map(|(sighting, edits)| apply(sighting.snapshot.text(), edits)).collect();
    let mut buffers = lock(&sightings[0].context.buffers).clone();
    buffers.extend(
        sightings
            .iter()
            .zip(&texts)
            .filter_map(|(sighting, text)| Some((identity(sighting.context.path.as_ref()?), text.as_str().into()))),
    );
    let buffers = Arc::new(Buffers::new(buffers));
    for (Sighting { context, snapshot, .. }, text) in sightings.iter().zip(texts) {
        let renamed = Snapshot::check(text, &Context { buffers: buffers.clone(), ..context.clone() }, budget);
        require_same_meaning(snapshot, &renamed, &old.name, &new_name)?;
    }
    Ok(edits)
}

fn require_same_meaning(snapshot: &Snapshot, renamed: &Snapshot, old_name: &str, new_name: &str) -> Result<(), String> {
    let count = |snapshot: &Snapshot, code| snapshot.diagnostics().iter().filter(|other| other.code == code).count();
    if count(renamed, Code::DuplicateName) > count(snapshot, Code::DuplicateName) {
        return Err(format!("`{new_name}` is already declared."));
    }
    if meanings(renamed) != meanings(snapshot) {
        return Err(format!(
            "Renaming `{old_name}` to `{new_name}` would capture a name: it would come to mean something else."
        ));
    }
    let errors = |snapshot: &Snapshot| snapshot.errors().count();
    if errors(renamed) > errors(snapshot) {
        return Err(format!("Renaming to `{new_name}` would cause an error."));
    }
    Ok(())
}

/// An element may be a name, a number or a text; a new name that is none of these is put in quotes.
fn spelling(kind: DefinitionKind, name: &str) -> Result<String, String> {
    if is_plain_name(name) {
        return Ok(name.to_owned());
    }
    if name.is_empty() || !matches!(kind, DefinitionKind::Element(_) | DefinitionKind::EdgeLabel) {
        return Err(format!(
            "`{name}` is not a name: one has letters, digits and `_`, starts with no digit, and is no keyword."
        ));
    }
    let (file, errors) = syntax::parse(&format!("domain D = {{{name}}}"));
    let atom = match &file.declarations[..] {
        [only]
            if errors.is_empty()
                && let DeclarationKind::Enumeration { elements, .. } = &only.kind
                && elements.len() == 1 =>
        {
            elements[0].atom.clone()
        }
        _ => Atom::Text(name.to_owned()),
    };
    Ok(atom.to_string())
}

/// In `in"a"` the quote was all that kept two words apart.
fn edit(text: &str, span: Span, name: &str) -> Edit {
    let pad = |neighbour: Option<char>| {
        if neighbour.is_some_and(|c| c.is_ascii_alphanumeric() || c == '_') { " " } else { "" }
    };
    let (before, after) = (text[..span.start as usize].chars().next_back(), text[span.end as usize..].chars().next());
    Edit { span, text: format!("{}{name}{}", pad(before), pad(after)) }
}

/// What each name of the text refers to, in order; `None` is a built-in function.
fn meanings(snapshot: &Snapshot) -> (usize, Vec<Option<DefinitionId>>) {
    let index = snapshot.index();
    let references = index.references.iter().map(|&(span, id)| (span, Some(id)));
    let mut names: Vec<_> = references.chain(index.builtins.iter().map(|&(span, _)| (span, None))).collect();
    names.sort_unstable();
    names.dedup();
    (index.definitions.len(), names.into_iter().map(|(_, meaning)| meaning).collect())
}
