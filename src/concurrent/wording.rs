//! Standings and rankings in words.

use super::{Mode, Ranking};

/// The strongest mode in which a player wins a state, as a word and a sentence about it.
pub(crate) fn standing(mode: Option<Mode>) -> (&'static str, &'static str) {
    match mode {
        Some(Mode::Sure) => ("sure", "some strategy wins every possible play"),
        Some(Mode::Almost) => ("almost", "some strategy wins with probability 1, but none wins every play"),
        Some(Mode::Limit) => ("limit only", "strategies win with probability as close to 1 as you like, but never 1"),
        None => ("none", "the opponent can keep the chance of winning away from 1"),
    }
}

impl Ranking {
    /// Which ε occur in some weight, the smallest first.
    fn used_levels(&self) -> Vec<usize> {
        let all = || self.moves.iter().filter_map(|ranked| ranked.ranks.as_ref());
        let levels = all().map(Vec::len).max().unwrap_or(0);
        (0..levels).filter(|&level| all().any(|ranks| ranks[level] > 0)).collect()
    }

    /// What to do with each move, such as `weight 1`, `weight ε²`, `weight ε₁·ε₂`, `play` or `never`.
    pub fn weights(&self) -> Vec<String> {
        let used = self.used_levels();
        let weight = |ranks: &[u32]| {
            let factors = (1..).zip(&used).filter(|(_, level)| ranks[**level] > 0).map(|(number, &level)| {
                let index =
                    if used.len() > 1 { in_digits(number, "₀₁₂₃₄₅₆₇₈₉") } else { String::new() };
                let power = if ranks[level] > 1 {
                    in_digits(ranks[level], "⁰¹²³⁴⁵⁶⁷⁸⁹")
                } else {
                    String::new()
                };
                format!("ε{index}{power}")
            });
            let product = factors.collect::<Vec<_>>().join("·");
            format!("weight {}", if product.is_empty() { "1" } else { &product })
        };
        let words = self.moves.iter().map(|ranked| match &ranked.ranks {
            None => "never".to_owned(),
            Some(_) if self.mode == Mode::Sure => "play".to_owned(),
            Some(ranks) => weight(ranks),
        });
        words.collect()
    }

    /// Such as `hide: weight 1, run: weight ε`. `name` spells, and escapes, the name with that index.
    pub fn describe(&self, name: impl Fn(u32) -> String) -> String {
        let parts =
            self.moves.iter().zip(self.weights()).map(|(ranked, does)| format!("{}: {does}", name(ranked.name)));
        parts.collect::<Vec<_>>().join(", ")
    }

    /// What the ranking is and is not, in plain text.
    pub fn caveat(&self) -> &'static str {
        match (self.mode, self.used_levels().len()) {
            (Mode::Sure, _) => "Playing any move marked \"play\", here and at every later state, wins every play.",
            (_, 0) => {
                "Mix the moves in proportion to their weights. This explains the win here; it is not a finished \
                 strategy, since other states may need an ε that shrinks during the play."
            }
            (_, 1) => {
                "Mix the moves in proportion to their weights, for a small ε. This explains the win; it is not a \
                 finished strategy. To reach a goal, a fixed ε for each state wins with a chance that tends to 1 as \
                 the ε shrink; in general they must shrink during the play, which takes infinite memory."
            }
            _ => {
                "Mix the moves in proportion to their weights, where each ε is small and ε₁ is far smaller than ε₂, \
                 and so on. This explains the win; it is not a finished strategy, since the ε must in general \
                 shrink during the play, which takes infinite memory."
            }
        }
    }
}

fn in_digits(number: u32, digits: &str) -> String {
    number.to_string().bytes().filter_map(|digit| digits.chars().nth(usize::from(digit - b'0'))).collect()
}
