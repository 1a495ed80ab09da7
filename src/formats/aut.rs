//! Aldebaran files: `des (initial, transitions, states)`, then one `(from, label, to)` a line.

use super::{InputError, excerpt};
use crate::budget::{Budget, Stop};
use crate::diagnostic::Code;
use crate::game::{Lts, Transition};
use rustc_hash::FxHashMap;
use std::io::{self, Write};

/// States that no transition can mention cost memory but no text, so only the header vouches for them.
const MAX_ISOLATED_STATES: u64 = 1 << 22;
const SHORTEST_LINE: usize = "(0,a,0)".len();
const HEADER_HINT: &str = "an .aut file starts with `des (initial state, transitions, states)`";
const LINE_HINT: &str = "each line is `(from, \"label\", to)`";

pub(crate) fn read(text: &[u8], budget: &Budget) -> Result<Lts, InputError> {
    let mut lines = lines(text);
    let (header_line, header) = lines.next().unwrap_or((1, b""));
    let [initial, announced, states] = read_header(header).map_err(|fault| fault.at(header_line))?;
    if initial >= states {
        let message = match states {
            0 => "the header announces no states, but there must be an initial one".into(),
            _ => format!("the initial state is {initial}, but the states are 0 to {}", states - 1),
        };
        return Err(InputError::malformed(header_line, message).hint(HEADER_HINT));
    }

    let expected = announced.min((text.len() / SHORTEST_LINE) as u64);
    budget.reserve(expected * size_of::<Transition>() as u64)?;
    let mut transitions = Vec::with_capacity(expected as usize);
    let mut labels = Vec::new();
    let mut label_ids = FxHashMap::default();
    let mut last_line = header_line;
    for (line, content) in lines {
        budget.spend(1)?;
        let (source, label, target) = read_transition(content).map_err(|fault| fault.at(line))?;
        if source.max(target) >= states {
            let message = format!("there is no state {}: the states are 0 to {}", source.max(target), states - 1);
            return Err(InputError::malformed(line, message).hint(HEADER_HINT));
        }
        if transitions.len() as u64 == announced {
            let message = format!("this is one transition more than the {announced} that the header announces");
            return Err(InputError::malformed(line, message).hint(HEADER_HINT));
        }
        let label = *label_ids.entry(label).or_insert_with(|| {
            labels.push(String::from_utf8_lossy(label).into_owned());
            labels.len() as u32 - 1
        });
        // Too many states are refused below, before these numbers are used.
        transitions.push(Transition { source: source as u32, label, target: target as u32 });
        last_line = line;
    }
    if (transitions.len() as u64) < announced {
        let message = format!("the file ends after {} of the header's {announced} transitions", transitions.len());
        return Err(InputError::malformed(last_line, message).hint("it may be cut short; if not, mend the header"));
    }
    if states > 2 * announced + MAX_ISOLATED_STATES {
        let what = format!("{states} states for {announced} transitions leave over {MAX_ISOLATED_STATES} isolated");
        return Err(InputError { line: Some(header_line), ..Stop::too_large(what, HEADER_HINT).into() });
    }
    Ok(Lts { states: states as u32, initial: initial as u32, labels, transitions })
}

/// Writes labels as they are, since the format has no escapes; see [`can_write`].
pub(crate) fn write(lts: &Lts, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "des ({},{},{})", lts.initial, lts.transitions.len(), lts.states)?;
    for Transition { source, label, target } in &lts.transitions {
        writeln!(out, "({source},\"{}\",{target})", lts.labels[*label as usize])?;
    }
    Ok(())
}

/// Whether the label would be read back the same.
pub(crate) fn can_write(label: &str) -> bool {
    !label.is_empty() && !label.contains(['\n', '\r', '\0'])
}

/// The lines that are not blank, trimmed and numbered.
fn lines(text: &[u8]) -> impl Iterator<Item = (u64, &[u8])> {
    let mut start = 0;
    let all = memchr::memchr_iter(b'\n', text).chain([text.len()]).map(move |end| {
        let line = &text[start..end];
        start = end + 1;
        line.trim_ascii()
    });
    (1..).zip(all).filter(|(_, line)| !line.is_empty())
}

enum Fault<'a> {
    Expected { what: &'static str, found: &'a [u8], hint: &'static str },
    Probabilistic,
    SeveralOnOneLine,
}

impl Fault<'_> {
    #[cold]
    fn at(self, line: u64) -> InputError {
        match self {
            Fault::Expected { what, found: b"", hint } => {
                InputError::malformed(line, format!("expected {what}, but the line ends")).hint(hint)
            }
            Fault::Expected { what, found, hint } => {
                InputError::malformed(line, format!("expected {what}, found `{}`", excerpt(found))).hint(hint)
            }
            Fault::Probabilistic => {
                let message = "this is a probabilistic .aut file: valid for mCRL2, but nfe reads no probabilities";
                InputError::new(Code::Unsupported, Some(line), message).hint(
                    "for winning with probability 1, write a `concurrent game` whose rows have several successors",
                )
            }
            Fault::SeveralOnOneLine => {
                InputError::malformed(line, "this line holds more than one transition").hint(LINE_HINT)
            }
        }
    }
}

struct Cursor<'a> {
    rest: &'a [u8],
    hint: &'static str,
}

impl<'a> Cursor<'a> {
    fn expected(&self, what: &'static str) -> Fault<'a> {
        Fault::Expected { what, found: self.rest, hint: self.hint }
    }

    #[inline]
    fn take(&mut self, token: &[u8], what: &'static str) -> Result<(), Fault<'a>> {
        self.rest = self.rest.strip_prefix(token).ok_or_else(|| self.expected(what))?.trim_ascii_start();
        Ok(())
    }

    #[inline]
    fn number(&mut self, what: &'static str) -> Result<u64, Fault<'a>> {
        let digits = self.rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
        if digits == 0 || digits > 19 {
            return Err(self.expected(if digits == 0 { what } else { "a number of at most 19 digits" }));
        }
        let value = self.rest[..digits].iter().fold(0, |value, digit| value * 10 + u64::from(digit - b'0'));
        self.rest = self.rest[digits..].trim_ascii_start();
        if self.rest.first().is_some_and(u8::is_ascii_digit) && self.rest.contains(&b'/') {
            return Err(Fault::Probabilistic);
        }
        Ok(value)
    }

    #[inline]
    fn close(mut self) -> Result<(), Fault<'a>> {
        self.take(b")", "`)`")?;
        if self.rest.is_empty() { Ok(()) } else { Err(self.expected("the end of the line")) }
    }
}

fn read_header(line: &[u8]) -> Result<[u64; 3], Fault<'_>> {
    let mut cursor = Cursor { rest: line, hint: HEADER_HINT };
    cursor.take(b"des", "`des`")?;
    cursor.take(b"(", "`(`")?;
    let initial = cursor.number("the initial state")?;
    cursor.take(b",", "`,`")?;
    let transitions = cursor.number("the number of transitions")?;
    cursor.take(b",", "`,`")?;
    let states = cursor.number("the number of states")?;
    cursor.close()?;
    Ok([initial, transitions, states])
}

/// The label is all between the first comma and the last, so it may hold commas and quotes.
#[inline]
fn read_transition(line: &[u8]) -> Result<(u64, &[u8], u64), Fault<'_>> {
    let mut cursor = Cursor { rest: line, hint: LINE_HINT };
    cursor.take(b"(", "`(`")?;
    let source = cursor.number("a state")?;
    cursor.take(b",", "`,`")?;
    let comma = cursor.rest.iter().rposition(|&byte| byte == b',');
    let comma = comma.ok_or_else(|| cursor.expected("a label, `,` and a state"))?;
    let (label, suspect) = match cursor.rest[..comma].trim_ascii_end() {
        b"" | b"\"\"" => return Err(cursor.expected("a label that is not empty")),
        [b'"', label @ .., b'"'] => (label, b'"'),
        [b'"', ..] | [.., b'"'] => return Err(cursor.expected("a label between two quotes, `,` and a state")),
        label => (label, b')'),
    };
    if label.contains(&suspect) && spans_two_transitions(label) {
        return Err(Fault::SeveralOnOneLine);
    }
    cursor.rest = cursor.rest[comma + 1..].trim_ascii_start();
    let target = cursor.number("a state")?;
    cursor.close()?;
    Ok((source, label, target))
}

/// Whether a supposed label holds the `,1) (2,` of a lost line end.
fn spans_two_transitions(label: &[u8]) -> bool {
    let joint = |rest: &[u8]| -> Option<()> {
        let mut cursor = Cursor { rest: rest.trim_ascii_start(), hint: LINE_HINT };
        cursor.number("").ok()?;
        cursor.take(b")", "").ok()?;
        cursor.take(b"(", "").ok()?;
        cursor.number("").ok().filter(|_| cursor.rest.is_empty()).map(drop)
    };
    label.split(|&byte| byte == b',').skip(1).any(|part| joint(part).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Lts, InputError> {
        read(text.as_bytes(), &Budget::unlimited())
    }

    #[test]
    fn labels_keep_spaces_commas_and_quotes() {
        let lts =
            parse("des(1,4,2)   \r\n\n( 0 , \"c2(d1, true)\" , 1 )\n(1, a b ,0)\n(1,f(1,2),1)\n(0,\"a \"q\"\",0)");
        let lts = lts.unwrap();
        assert_eq!(lts.labels, ["c2(d1, true)", "a b", "f(1,2)", "a \"q\""]);
        assert_eq!((lts.initial, lts.transitions[1]), (1, Transition { source: 1, label: 1, target: 0 }));
        let mut written = Vec::new();
        write(&lts, &mut written).unwrap();
        assert_eq!(read(&written, &Budget::unlimited()), Ok(lts));
    }

    #[test]
    fn faults_have_their_line_and_kind() {
        for (text, code, line, words) in [
            ("", Code::Malformed, 1, "expected `des`"),
            ("des (0,0,0)", Code::Malformed, 1, "no states"),
            ("des (2,0,2)", Code::Malformed, 1, "initial state is 2"),
            ("des (0,1,2)\n(0,a,2)", Code::Malformed, 2, "no state 2"),
            ("des (0,2,2)\n(0,a,1)\n", Code::Malformed, 2, "ends after 1"),
            ("des (0,1,2)\n(0,a,1)\n(1,a,0)", Code::Malformed, 3, "one transition more"),
            ("des (0,1,2)\n(0,\"a\",1", Code::Malformed, 2, "expected `)`"),
            ("des (0,1,2)\n(0,\"a,1)", Code::Malformed, 2, "two quotes"),
            ("des (0,1,2)\n(0,\"\",1)", Code::Malformed, 2, "not empty"),
            ("des (0,1,2)\n(0,\"a\",1) (1,\"b\",0)", Code::Malformed, 2, "more than one"),
            ("des (0,9999999999999999999,2)", Code::Malformed, 1, "ends after 0"),
            ("des (0,1,2)\n(0,\"a\",0 1/2 1)", Code::Unsupported, 2, "probabilistic"),
            ("des (0 1/2 1,0,2)", Code::Unsupported, 1, "probabilistic"),
            ("des (0,1,4294967297)\n(0,a,4294967296)", Code::Limit, 1, "isolated"),
        ] {
            let error = parse(text).unwrap_err();
            assert_eq!((error.code, error.line), (code, Some(line)), "{text}");
            assert!(error.message.contains(words), "{text}: {}", error.message);
        }
    }
}
