//! Distinct names for the text that nfe writes.

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) struct Names<'a> {
    is_allowed: &'a dyn Fn(&str) -> bool,
    taken: FxHashSet<String>,
    /// The last number tried after each stem, so that many clashes still take linear time.
    counters: FxHashMap<String, u64>,
}

impl<'a> Names<'a> {
    /// `is_allowed` must accept all but finitely many ASCII names.
    pub fn new(is_allowed: &'a dyn Fn(&str) -> bool) -> Self {
        Names { is_allowed, taken: FxHashSet::default(), counters: FxHashMap::default() }
    }

    fn claim(&mut self, name: &str) -> bool {
        (self.is_allowed)(name) && self.taken.insert(name.to_owned())
    }

    /// `wish` itself if it is allowed and free, or else something like it.
    pub fn fresh(&mut self, wish: &str) -> String {
        const MAX_STEM: usize = 40;
        if self.claim(wish) {
            return wish.to_owned();
        }
        let words = wish.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        let mut stem = words.collect::<Vec<_>>().join("_");
        stem.truncate(MAX_STEM);
        if !stem.starts_with(|c: char| c.is_ascii_alphabetic()) {
            stem.insert(0, 'X');
        }
        let mut name = stem.clone();
        while !self.claim(&name) {
            let counter = self.counters.entry(stem.clone()).or_insert(1);
            *counter += 1;
            name = format!("{stem}_{counter}");
        }
        name
    }

    /// A name for each wish. Those that can be kept are, before the others are mended; an empty wish is for `blank`.
    pub fn all<'w>(&mut self, wishes: impl Iterator<Item = &'w str> + Clone, blank: &str) -> Vec<String> {
        let kept: Vec<bool> = wishes.clone().map(|wish| self.claim(wish)).collect();
        let name = |(wish, kept): (&str, bool)| match wish {
            _ if kept => wish.to_owned(),
            "" => self.fresh(blank),
            _ => self.fresh(wish),
        };
        wishes.zip(kept).map(name).collect()
    }
}
