//! Hovers and documentation as Markdown or plain text. What users wrote never turns into markup.

use crate::analysis::ide::Block;
use tower_lsp::lsp_types::{Documentation, MarkupContent, MarkupKind};
use unicode_width::UnicodeWidthStr;

pub(super) fn render(blocks: &[Block], markdown: bool) -> MarkupContent {
    let (kind, one): (_, fn(&Block) -> String) =
        if markdown { (MarkupKind::Markdown, as_markdown) } else { (MarkupKind::PlainText, as_text) };
    MarkupContent { kind, value: blocks.iter().map(one).collect::<Vec<_>>().join("\n\n") }
}

pub(super) fn documentation(doc: String, markdown: bool) -> Documentation {
    if markdown { Documentation::MarkupContent(render(&[Block::Prose(doc)], true)) } else { Documentation::String(doc) }
}

fn as_text(block: &Block) -> String {
    match block {
        Block::Code(text) | Block::Prose(text) => text.clone(),
        Block::Emphasis(verdict, meaning) => format!("{verdict} ({meaning})"),
        Block::Lines(lines) => lines.join("\n"),
        Block::Table(rows) => {
            let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
            let pad =
                |(column, cell): (usize, &String)| format!("{cell}{}", " ".repeat(width(column) + 2 - cell.width()));
            let line = |row: &Vec<String>| row.iter().enumerate().map(pad).collect::<String>().trim_end().to_owned();
            rows.iter().map(line).collect::<Vec<_>>().join("\n")
        }
    }
}

fn as_markdown(block: &Block) -> String {
    match block {
        Block::Code(code) => {
            let longest_run = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
            let fence = "`".repeat(longest_run.max(2) + 1);
            format!("{fence}nfe\n{code}\n{fence}")
        }
        Block::Emphasis(verdict, meaning) => format!("**{}** ({})", escape(verdict), inline(meaning)),
        Block::Prose(text) => text.split("\n\n").map(inline).collect::<Vec<_>>().join("\n\n"),
        Block::Lines(lines) => lines.iter().map(|line| inline(line)).collect::<Vec<_>>().join("  \n"),
        Block::Table(rows) => {
            let line = |row: &Vec<String>| {
                format!("| {} |", row.iter().map(|cell| escape(cell)).collect::<Vec<_>>().join(" | "))
            };
            let mut lines: Vec<_> = rows.iter().map(line).collect();
            lines.insert(1, format!("|{}", ":--|".repeat(rows[0].len())));
            lines.join("\n")
        }
    }
}

/// One paragraph, in which only backticks keep their meaning.
fn inline(text: &str) -> String {
    let text = text.trim().replace(['\n', '\r'], " ");
    let parts: Vec<&str> = text.split('`').collect();
    if parts.len().is_multiple_of(2) || parts[1..].iter().rev().skip(1).any(|part| part.is_empty()) {
        return escape(&text);
    }
    let shown = |(index, part): (usize, &&str)| if index % 2 == 0 { escape(part) } else { format!("`{part}`") };
    parts.iter().enumerate().map(shown).collect()
}

fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        let opens_list = matches!(c, '-' | '+' | '.' | ')' | '#') && text[..at].bytes().all(|b| b.is_ascii_digit());
        // Renderers make links of `https://..`, `www.` and addresses.
        let makes_link = c == '@' || text[at..].starts_with("://") || (c == '.' && text[..at].ends_with("www"));
        if opens_list || makes_link || "\\`*_[]<>&|~$".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_users_wrote_stays_text() {
        let markdown = |block| render(&[block], true).value;
        assert_eq!(markdown(Block::Prose("# ![a](https://b) <i> `x_1`".into())), r"\# !\[a\](https\://b) \<i\> `x_1`");
        assert_eq!(markdown(Block::Prose("``*a*` `".into())), r"\`\`\*a\*\` \`");
        assert_eq!(markdown(Block::Code("\"```\"".into())), "````nfe\n\"```\"\n````");
        assert_eq!(markdown(Block::Table(vec![vec!["k".into()], vec!["a|b".into()]])), "| k |\n|:--|\n| a\\|b |");
    }
}
