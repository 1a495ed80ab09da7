//! Completion of the path after `load` and `import`.

use super::completion::{Candidate, CandidateKind, Completions, MAX_CANDIDATES};
use crate::analysis::Context;
use crate::diagnostic::Span;
use crate::formats::Format;
use crate::syntax::lex;
use crate::syntax::token::Kind;

/// `None` unless the cursor is between the quotes of such a path.
pub(crate) fn complete_path(text: &str, offset: u32, context: &Context) -> Option<Completions> {
    let tokens = lex(text).tokens;
    let at = tokens.iter().position(|token| token.span.start < offset && offset <= token.span.end)?;
    let (span, word) = (tokens[at].span, |back: usize| Some(&text[tokens[at.checked_sub(back)?].span.range()]));
    let inside = text[span.range()].strip_prefix('"')?;
    let end = span.end - u32::from(inside.ends_with('"'));
    let declared = tokens[..at].iter().rev().take(5).find(|token| matches!(token.kind, Kind::Graph | Kind::Game));
    let formats: &[Format] = match (word(1)?, declared.map(|token| token.kind)) {
        _ if offset > end => return None,
        ("import", _) => &[Format::Nfe],
        ("load", Some(Kind::Graph)) => &[Format::Aut, Format::Prism],
        ("load", _) if word(5) == Some("concurrent") || word(6) == Some("concurrent") => &[Format::Prism],
        ("load", _) => &[Format::PgSolver, Format::Bes, Format::Hoa, Format::Prism],
        _ => return None,
    };

    let typed = &text[span.start as usize + 1..offset as usize];
    let (folder, begun) = typed.split_at(typed.rfind('/').map_or(0, |slash| slash + 1));
    let entries = std::fs::read_dir(context.folder.as_ref()?.join(folder)).ok()?.flatten();
    let candidate = |entry: std::fs::DirEntry| {
        let (path, name) = (entry.path(), entry.file_name().into_string().ok()?);
        let is_hidden = name.starts_with('.') && !begun.starts_with('.');
        let is_offered =
            !is_hidden && name.to_lowercase().contains(&begun.to_lowercase()) && !name.contains(['"', '\\', '\n']);
        match Format::of_name(&path) {
            _ if !is_offered || Some(&path) == context.path.as_ref() => None,
            _ if path.is_dir() => Some(Candidate::new(format!("{name}/"), CandidateKind::Folder)),
            format => formats.contains(&format?).then(|| Candidate::new(name, CandidateKind::File)),
        }
    };
    let mut candidates: Vec<Candidate> = entries.filter_map(candidate).take(MAX_CANDIDATES).collect();
    candidates.sort_by_cached_key(|candidate| (candidate.kind == CandidateKind::Folder, candidate.label.clone()));
    let rest = &text[offset as usize..end as usize];
    let end =
        if end < span.end { offset + rest.find('/').map_or(rest.len(), |slash| slash + 1) as u32 } else { offset };
    // What is offered depends on what has been typed.
    Some(Completions { replaced: Span { start: offset - begun.len() as u32, end }, candidates, is_cut: true })
}
