//! A type whose elements have names: a listed domain, a lattice, or the vertices, moves or labels of a model.

use super::lattice::Lattice;
use crate::formats::pgsolver::NamedGame;
use crate::syntax::ast::Atom;
use rustc_hash::FxHashMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// A place among the definitions that the checker has indexed for the editor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct DefinitionId(pub u32);

pub(crate) struct Enumeration {
    pub name: String,
    pub elements: Elements,
    pub lattice: Option<Lattice>,
    /// Element `i` is definition `first_definition + i`. Loaded elements have none.
    pub first_definition: Option<DefinitionId>,
}

pub(crate) enum Elements {
    Listed(AtomList),
    /// The numbers below this one.
    Counted(u32),
    /// A vertex goes by its number, and by its label if no other has the same.
    Loaded {
        game: Arc<NamedGame>,
        labels: OnceLock<FxHashMap<String, Option<u32>>>,
    },
}

/// Distinct atoms in the order they were first met.
#[derive(Default)]
pub(crate) struct AtomList {
    atoms: Vec<Atom>,
    positions: FxHashMap<Atom, u32>,
}

impl AtomList {
    /// The atom's position, and whether it is new.
    pub fn insert(&mut self, atom: &Atom) -> (u32, bool) {
        if let Some(position) = self.position(atom) {
            return (position, false);
        }
        let position = self.atoms.len() as u32;
        self.atoms.push(atom.clone());
        self.positions.insert(atom.clone(), position);
        (position, true)
    }

    pub fn position(&self, atom: &Atom) -> Option<u32> {
        self.positions.get(atom).copied()
    }

    pub fn atoms(&self) -> &[Atom] {
        &self.atoms
    }
}

impl Enumeration {
    pub fn len(&self) -> u32 {
        match &self.elements {
            Elements::Listed(list) => list.atoms.len() as u32,
            Elements::Counted(count) => *count,
            Elements::Loaded { game, .. } => game.game.len() as u32,
        }
    }

    pub fn atom(&self, position: u32) -> Atom {
        match &self.elements {
            Elements::Listed(list) => list.atoms[position as usize].clone(),
            Elements::Counted(_) => Atom::Number(position.into()),
            Elements::Loaded { game, .. } => {
                let id = game.id(position);
                i64::try_from(id).map_or_else(|_| Atom::Text(id.to_string()), Atom::Number)
            }
        }
    }

    pub fn position(&self, atom: &Atom) -> Option<u32> {
        match (&self.elements, atom) {
            (Elements::Listed(list), _) => list.position(atom),
            (Elements::Counted(count), Atom::Number(number)) => u32::try_from(*number).ok().filter(|n| n < count),
            (Elements::Counted(_), Atom::Text(_)) => None,
            (Elements::Loaded { game, .. }, Atom::Number(number)) => game.vertex((*number).try_into().ok()?),
            (Elements::Loaded { game, labels }, Atom::Text(text)) => {
                let beyond_numbers = text.parse::<u64>().ok().filter(|&id| i64::try_from(id).is_err());
                match beyond_numbers {
                    Some(id) => game.vertex(id),
                    None => *labels.get_or_init(|| unique_labels(game)).get(text)?,
                }
            }
        }
    }

    /// The elements that are written in the source.
    pub fn listed(&self) -> &[Atom] {
        if let Elements::Listed(list) = &self.elements { &list.atoms } else { &[] }
    }

    pub fn definition(&self, position: u32) -> Option<DefinitionId> {
        self.first_definition.map(|first| DefinitionId(first.0 + position))
    }
}

fn unique_labels(game: &NamedGame) -> FxHashMap<String, Option<u32>> {
    let mut labels = FxHashMap::default();
    for vertex in 0..game.game.len() as u32 {
        if let Some(label) = game.label(vertex) {
            labels.entry(label.to_owned()).and_modify(|known| *known = None).or_insert(Some(vertex));
        }
    }
    labels
}

impl fmt::Debug for Enumeration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}
