//! Sets of labels, and when a formula's action and a model's label are the same.

use crate::diagnostic::Code;
use crate::formats::input::straighten;
use crate::formats::{InputError, excerpt};
use rustc_hash::{FxHashMap, FxHashSet};

/// Only so many unknown actions get a warning each, with a suggestion.
const MAX_WARNINGS: usize = 20;

/// The labels of some of a formula's actions or, if `except`, all other labels.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Actions {
    pub except: bool,
    /// Ascending indices into [`ActionNames`].
    pub listed: Vec<u32>,
}

impl Actions {
    pub fn constant(all: bool) -> Actions {
        Actions { except: all, listed: Vec::new() }
    }

    pub fn complement(self) -> Actions {
        Actions { except: !self.except, ..self }
    }

    pub fn union(sets: impl IntoIterator<Item = Actions>) -> Actions {
        let mut listed = Vec::new();
        let mut left_out: Option<Vec<u32>> = None;
        for mut set in sets {
            if !set.except {
                listed.append(&mut set.listed);
                continue;
            }
            if let Some(so_far) = &left_out {
                set.listed.retain(|action| so_far.binary_search(action).is_ok());
            }
            left_out = Some(set.listed);
        }
        listed.sort_unstable();
        listed.dedup();
        match left_out {
            None => Actions { except: false, listed },
            Some(mut left_out) => {
                left_out.retain(|action| listed.binary_search(action).is_err());
                Actions { except: true, listed: left_out }
            }
        }
    }

    pub fn contains(&self, action: u32) -> bool {
        self.listed.binary_search(&action).is_ok() != self.except
    }
}

/// The multi-actions that a formula names.
#[derive(Clone, Debug, Default)]
pub(crate) struct ActionNames {
    by_key: FxHashMap<String, u32>,
    /// The first spelling of each, and its line.
    mentions: Vec<(String, u64)>,
}

impl ActionNames {
    /// Stands for every label that the formula does not name.
    pub const OTHER: u32 = u32::MAX;

    pub fn mention(&mut self, text: &str, line: u64) -> u32 {
        *self.by_key.entry(key(text)).or_insert_with(|| {
            self.mentions.push((text.to_owned(), line));
            self.mentions.len() as u32 - 1
        })
    }

    pub fn spelling(&self, action: u32) -> &str {
        &self.mentions[action as usize].0
    }

    /// For each label, the action that matches it, or [`Self::OTHER`].
    pub fn classify(&self, labels: &[String]) -> Vec<u32> {
        labels.iter().map(|label| self.by_key.get(&key(label)).copied().unwrap_or(Self::OTHER)).collect()
    }

    /// Warns of the actions that match none of `labels`.
    pub fn warnings(&self, labels: &[String]) -> Vec<InputError> {
        let known: FxHashSet<u32> = self.classify(labels).into_iter().collect();
        let mut unknown = (0..).zip(&self.mentions).filter(|(action, _)| !known.contains(action)).map(|(_, m)| m);
        let warning = |line: u64, message: String| InputError::new(Code::UnknownAction, Some(line), message);
        let mut warnings = Vec::new();
        for (text, line) in unknown.by_ref().take(MAX_WARNINGS) {
            let message = format!("the action `{}` never occurs in the model", excerpt(text.as_bytes()));
            warnings.push(warning(*line, message).hint(advice(text, labels)));
        }
        if let Some((_, line)) = unknown.next() {
            warnings.push(warning(*line, format!("{} more actions never occur in the model", 1 + unknown.count())));
        }
        warnings
    }
}

fn advice(action: &str, labels: &[String]) -> String {
    const MAX_COMPARED: usize = 10_000;
    let has = |label: &str| labels.iter().any(|other| other == label);
    let name = |text: &str| text.split(['(', '|', ' ']).next().unwrap_or("").to_owned();
    let shown = |label: &String| excerpt(label.as_bytes());
    let (own_name, short) = (name(action), excerpt(action.as_bytes()));
    let compared = || labels.iter().take(MAX_COMPARED);
    if action == "tau" && has("i") || action == "i" && has("tau") {
        "`tau` and `i` are different actions here, and the model has the other one".into()
    } else if let Some(label) = compared().find(|label| name(label) == own_name) {
        let has_names = action.contains('(') && action[own_name.len()..].contains(char::is_alphabetic);
        let maps = if has_names { "; a map gets its value from `--spec`" } else { "" };
        format!("an action must match a whole label, arguments included, such as `{}`{maps}", shown(label))
    } else if let Some(label) = compared().find(|label| strsim::normalized_levenshtein(&shown(label), &short) > 0.6) {
        format!("did you mean `{}`?", shown(label))
    } else {
        "it matches no transition; check its spelling".into()
    }
}

/// Whether one of the label's parts is the action `name`, with or without arguments.
pub(crate) fn has_action(label: &str, name: &str) -> bool {
    label.split('|').any(|part| part.split('(').next().is_some_and(|own| own.trim() == name))
}

/// A multi-action without its optional spaces and with its parts sorted, so that `b | a(1, 2)` is `a(1,2)|b`.
pub(crate) fn key(label: &str) -> String {
    let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '\'';
    let mut parts = Vec::new();
    let (mut part, mut spaces, mut depth) = (String::new(), String::new(), 0i64);
    for character in label.chars().map(straighten) {
        if character.is_whitespace() {
            spaces.push(character);
            continue;
        }
        if is_word(character) && part.ends_with(is_word) {
            part.push_str(&spaces);
        }
        spaces.clear();
        depth += i64::from(character == '(') - i64::from(character == ')');
        if character == '|' && depth == 0 { parts.push(std::mem::take(&mut part)) } else { part.push(character) }
    }
    parts.push(part);
    // `tau` is the empty multi-action.
    parts.retain(|part| part != "tau");
    parts.sort_unstable();
    if parts.is_empty() { "tau".into() } else { parts.join("|") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_order_and_optional_spaces_are_ignored() {
        assert_eq!(key(" b | a(1, f(x | y)) "), key("a(1,f(x|y))|b"));
        assert_eq!(key("tau|a"), key("a"));
        for (one, other) in [("a b", "ab"), ("a|a", "a"), ("a(1)", "a"), ("i", "tau"), ("f(a|b)", "f(b|a)")] {
            assert_ne!(key(one), key(other));
        }
    }
}
