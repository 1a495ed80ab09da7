//! What nfe keeps in a label because other tools' readers have no room for it: quotes, and ids with gaps.

/// Oink and mCRL2 end a label at its first quote, whatever stands before it.
const ESCAPES: [(&str, u8); 2] = [(r"\x22", b'"'), (r"\x5c", b'\\')];
const ID_MARK: &str = "id=";

fn escape_at(text: &[u8]) -> Option<(&'static str, u8)> {
    ESCAPES.into_iter().find(|(escape, _)| text.starts_with(escape.as_bytes()))
}

/// Appends `label` without quotes or line ends. A backslash stays as it is unless it would start an escape.
pub(super) fn encode(label: &str, out: &mut Vec<u8>) {
    let [(quote, _), (backslash, _)] = ESCAPES;
    for (at, character) in label.char_indices() {
        out.extend_from_slice(match character {
            '"' => quote.as_bytes(),
            '\\' if escape_at(&label.as_bytes()[at..]).is_some() => backslash.as_bytes(),
            _ if character.is_control() => b" ",
            _ => &label.as_bytes()[at..at + character.len_utf8()],
        });
    }
}

pub(super) fn decode(mut text: &[u8]) -> Vec<u8> {
    let mut label = Vec::with_capacity(text.len());
    while let Some(&first) = text.first() {
        let (length, byte) = escape_at(text).map_or((1, first), |(escape, byte)| (escape.len(), byte));
        label.push(byte);
        text = &text[length..];
    }
    label
}

/// The label of a vertex that is written under another id than its own.
pub(super) fn with_id(id: u64, label: Option<&str>) -> String {
    label.map_or_else(|| format!("{ID_MARK}{id}"), |label| format!("{ID_MARK}{id} {label}"))
}

/// Undoes [`with_id`]. An empty label is none.
pub(super) fn split_id(label: &str) -> Option<(u64, &str)> {
    let rest = label.strip_prefix(ID_MARK)?;
    let (digits, own) = rest.split_once(' ').unwrap_or((rest, ""));
    let id = digits.parse().ok()?;
    (with_id(id, Some(own).filter(|own| !own.is_empty())) == label).then_some((id, own))
}

#[cfg(test)]
mod tests {
    use crate::budget::Budget;
    use crate::formats::pgsolver::{read, write};

    #[test]
    fn any_label_is_written_without_a_quote_and_read_back() {
        let mut rng = fastrand::Rng::with_seed(1);
        let game = read(b"0 0 0 0;", &Budget::unlimited()).unwrap();
        for _ in 0..2000 {
            let pieces = ["\"", "\\", "x22", "x5c", ";", "%", " ", "é"];
            let label: String = (0..rng.u8(1..7)).map(|_| rng.choice(pieces).unwrap()).collect();
            let mut text = Vec::new();
            write(&game.clone().with_labels([&label]), &mut text).unwrap();
            assert_eq!(text.iter().filter(|&&byte| byte == b'"').count(), 2, "{label}");
            assert_eq!(read(&text, &Budget::unlimited()).unwrap().label(0), Some(&*label));
        }
    }
}
