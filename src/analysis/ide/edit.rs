//! Changes to a text.

use crate::diagnostic::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Edit {
    pub span: Span,
    pub text: String,
}

/// `edits` are in order and do not overlap.
pub(super) fn apply(text: &str, edits: &[Edit]) -> String {
    let (mut result, mut copied) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        result.push_str(&text[copied..edit.span.start as usize]);
        result.push_str(&edit.text);
        copied = edit.span.end as usize;
    }
    result + &text[copied..]
}

/// The edits between two texts that differ only in white space. Small edits leave cursors and folds in place.
pub(crate) fn white_space_edits(old: &str, new: &str) -> Vec<Edit> {
    let blank = |text: &str| text.len() - text.trim_start_matches(crate::syntax::is_space).len();
    let (mut edits, mut old_at, mut new_at) = (Vec::new(), 0, 0);
    loop {
        let (old_end, new_end) = (old_at + blank(&old[old_at..]), new_at + blank(&new[new_at..]));
        if old[old_at..old_end] != new[new_at..new_end] {
            edits.push(Edit { span: Span::new(old_at, old_end), text: new[new_at..new_end].to_owned() });
        }
        match (old[old_end..].chars().next(), new[new_end..].chars().next()) {
            (None, None) => return edits,
            (Some(a), Some(b)) if a == b => (old_at, new_at) = (old_end + a.len_utf8(), new_end + a.len_utf8()),
            _ => return vec![Edit { span: Span::new(0, old.len()), text: new.to_owned() }],
        }
    }
}

/// The line end that a text uses.
pub(super) fn line_end(text: &str) -> &'static str {
    ["\r\n", "\n", "\r"].into_iter().find(|end| text.contains(end)).unwrap_or("\n")
}
