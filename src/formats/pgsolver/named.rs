//! A game with the names that its file gives the vertices.

use super::label;
use crate::game::ParityGame;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct NamedGame {
    pub game: ParityGame,
    pub start: u32,
    /// Ascending. Empty when each vertex is its own id.
    pub(super) ids: Vec<u64>,
    pub(super) labels: Labels,
}

/// All labels in one text, since a string each would cost more than reading the game.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Labels {
    bytes: Vec<u8>,
    /// Where each vertex's label ends. Stops after the last vertex that has one.
    ends: Vec<usize>,
}

impl Labels {
    /// Vertices must come in ascending order.
    #[inline]
    pub fn set(&mut self, vertex: u32, label: &[u8]) {
        if !label.is_empty() {
            self.ends.resize(vertex as usize, self.bytes.len());
            self.bytes.extend_from_slice(label);
            self.ends.push(self.bytes.len());
        }
    }

    /// Adds the labels of the vertices from `first` on.
    pub fn append(&mut self, first: u32, later: Labels) {
        if !later.ends.is_empty() {
            self.ends.resize(first as usize, self.bytes.len());
            self.ends.extend(later.ends.iter().map(|end| self.bytes.len() + end));
            self.bytes.extend(later.bytes);
        }
    }

    pub fn get(&self, vertex: u32) -> &[u8] {
        let start = vertex.checked_sub(1).and_then(|previous| self.ends.get(previous as usize)).copied();
        self.ends.get(vertex as usize).map_or(&[], |&end| &self.bytes[start.unwrap_or(0)..end])
    }
}

impl NamedGame {
    /// Each vertex is its own id, and has no label.
    pub fn new(game: ParityGame, start: u32) -> Self {
        NamedGame { game, start, ids: Vec::new(), labels: Labels::default() }
    }

    /// Labels the first vertices, in order. An empty label is none.
    pub fn with_labels(mut self, labels: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.labels = Labels::default();
        (0..).zip(labels).for_each(|(vertex, label)| self.labels.set(vertex, label.as_ref().as_bytes()));
        self
    }

    /// `ids` has one ascending entry for each vertex.
    pub fn with_ids(mut self, ids: Vec<u64>) -> Self {
        debug_assert!(ids.len() == self.game.len() && ids.is_sorted_by(|a, b| a < b));
        self.ids = if ids.last().is_some_and(|&last| last >= ids.len() as u64) { ids } else { Vec::new() };
        self
    }

    /// If nfe wrote this game with its ids in its labels, gives the vertices those ids again.
    pub fn with_ids_from_labels(self) -> Self {
        let parts: Option<Vec<_>> = self.game.vertices().map(|vertex| label::split_id(self.label(vertex)?)).collect();
        let (ids, labels): (Vec<u64>, Vec<String>) =
            parts.into_iter().flatten().map(|(id, label)| (id, label.to_owned())).unzip();
        let has_gaps = ids.last().is_some_and(|&last| last >= ids.len() as u64);
        if self.ids.is_empty() && has_gaps && ids.is_sorted_by(|a, b| a < b) {
            self.with_ids(ids).with_labels(labels)
        } else {
            self
        }
    }

    #[inline]
    pub fn id(&self, vertex: u32) -> u64 {
        self.ids.get(vertex as usize).copied().unwrap_or(vertex.into())
    }

    /// The vertex with this id.
    #[inline]
    pub fn vertex(&self, id: u64) -> Option<u32> {
        match self.ids.is_empty() {
            true => (id < self.game.len() as u64).then_some(id as u32),
            false => self.ids.binary_search(&id).ok().map(|vertex| vertex as u32),
        }
    }

    pub fn label(&self, vertex: u32) -> Option<&str> {
        str::from_utf8(self.labels.get(vertex)).ok().filter(|label| !label.is_empty())
    }
}
