//! The order of the variables, which is chosen once and decides how large the diagrams get.
//!
//! Each bit of an element has a *place*, named by the fields and map keys that lead to it. A place has several
//! variables side by side, its *tracks*, so the same bit of the current and of the next state are neighbours.
//! Plain fields come first and then the maps, entry by entry. Wide numbers that the program relates to each other are
//! interleaved from their highest bit.

use super::encoding::{parts, scalar_width, width};
use crate::check::Type;
use crate::check::core::{NodeId, Op, Program, deeper};
use crate::engine::symbolic::{MAX_VARIABLES, Variable};
use crate::eval::value::part_type;
use rustc_hash::FxHashMap;

/// From this many bits on, keeping two related numbers apart costs more than interleaving them.
const WIDE: u32 = 6;
/// A map of wide numbers with at most this many keys is laid out like a record.
const FEW_KEYS: usize = 8;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Place {
    keys: Vec<u32>,
    path: String,
    /// The innermost field.
    field: String,
    wide: bool,
    bit: u32,
}

pub(super) struct Layout {
    ranks: FxHashMap<Place, u32>,
    tracks: u32,
}

fn places(ty: &Type, at: &Place, all: &mut Vec<Place>) {
    let Some(count) = parts(ty) else {
        let bits = scalar_width(ty);
        return all.extend((0..bits).rev().map(|bit| Place { wide: bits >= WIDE, bit, ..at.clone() }));
    };
    for position in 0..count {
        let (mut inner, part) = (at.clone(), part_type(ty, position));
        match ty {
            Type::Map(_) if count <= FEW_KEYS && part.is_number() && scalar_width(part) >= WIDE => {
                inner.path += &format!("({position})")
            }
            Type::Map(_) => inner.keys.push(position as u32),
            _ => {
                if let Some(field) = field_name(ty, position) {
                    inner.path = format!("{}.{field}", at.path);
                    inner.field = field;
                }
            }
        }
        places(part, &inner, all);
    }
}

/// The components of a tuple that is no declared domain have no names: they are columns, and share their places.
fn field_name(ty: &Type, position: usize) -> Option<String> {
    let Type::Product(product) = ty else { return None };
    let is_relation = product.components.iter().all(|column| parts(column).is_some());
    let numbered = product.name.as_ref().filter(|_| !is_relation).map(|_| position.to_string());
    product.fields.as_ref().map(|fields| fields[position].name.clone()).or(numbered)
}

fn places_of(ty: &Type) -> Option<Vec<Place>> {
    let mut all = Vec::with_capacity(width(ty)? as usize);
    places(ty, &Place::default(), &mut all);
    Some(all)
}

impl Layout {
    /// `None` if that takes too many variables.
    pub fn of(program: &Program) -> Option<Layout> {
        let mut met: FxHashMap<Place, usize> = FxHashMap::default();
        let mut fields = Classes::default();
        let mut by_type: FxHashMap<String, u32> = FxHashMap::default();
        // The tracks that one element of the type takes.
        let mut tracks_for = |ty: &Type| {
            *by_type.entry(ty.to_string()).or_insert_with(|| {
                let mut uses: FxHashMap<Place, u32> = FxHashMap::default();
                for place in places_of(ty).unwrap_or_default() {
                    let next = met.len();
                    met.entry(place.clone()).or_insert(next);
                    *uses.entry(place).or_default() += 1;
                }
                uses.into_values().max().unwrap_or(0)
            })
        };
        let mut needs: Vec<u32> = Vec::with_capacity(program.nodes.len());
        for node in &program.nodes {
            let bound: u32 = node.op.bound().iter().map(|&local| tracks_for(&program[local].ty)).sum();
            let callee = if let Op::Call(function, _) = node.op { Some(program.function(function).1) } else { None };
            let inner =
                node.op.children().into_iter().chain(callee).map(|child| needs[child.index()]).max().unwrap_or(0);
            needs.push(bound.saturating_add(inner).max(node.ty.element().map_or(0, &mut tracks_for)));
            if matches!(node.op, Op::Compare(..) | Op::Arithmetic(..) | Op::Call(..) | Op::Tuple(_))
                && !node.free.is_empty()
            {
                let mut related = Vec::new();
                node.op.children().into_iter().for_each(|child| numeric_fields(program, child, 4, &mut related));
                related.windows(2).for_each(|pair| fields.unite(&pair[0], &pair[1]));
            }
        }
        let tracks = program
            .locals
            .iter()
            .filter_map(|local| local.ty.element())
            .map(tracks_for)
            .chain(needs)
            .max()
            .unwrap_or(0);
        if met.len().saturating_mul(tracks as usize) > MAX_VARIABLES {
            return None;
        }
        let mut places: Vec<(Place, usize)> = met.into_iter().collect();
        places.sort_by_key(|(_, met)| *met);
        // A group stands where its first place was met, and within it higher bits come first.
        let mut groups = FxHashMap::default();
        let mut keyed: Vec<_> = (places.into_iter())
            .map(|(place, met)| {
                let group = if place.wide { fields.leader(&place.field) } else { place.path.clone() };
                let first = *groups.entry((place.wide, group)).or_insert(met);
                ((place.keys.clone(), place.wide, first, std::cmp::Reverse(place.bit), met), place)
            })
            .collect();
        keyed.sort_by(|a, b| a.0.cmp(&b.0));
        Some(Layout { ranks: keyed.into_iter().map(|(_, place)| place).zip(0..).collect(), tracks })
    }

    pub fn variables(&self) -> usize {
        self.ranks.len() * self.tracks as usize
    }

    /// The first track of each bit of `ty`.
    pub fn first_tracks(&self, ty: &Type) -> Option<Vec<Variable>> {
        places_of(ty)?.iter().map(|place| Some(self.ranks.get(place)? * self.tracks)).collect()
    }

    /// Takes the lowest track of each bit that is not yet `taken`.
    pub fn take(&self, first_tracks: &[Variable], taken: &mut fixedbitset::FixedBitSet) -> Option<Vec<Variable>> {
        first_tracks
            .iter()
            .map(|&first| (first..first + self.tracks).find(|&track| !taken.put(track as usize)))
            .collect()
    }
}

/// The fields that a number is computed from; a plain variable is the field "".
fn numeric_fields(program: &Program, id: NodeId, reach: u32, found: &mut Vec<String>) {
    match &program[id].op {
        _ if !program[id].ty.is_number() || program[id].free.is_empty() || reach == 0 => {}
        Op::Local(_) => found.push(String::new()),
        Op::Field(record, position) => found.push(field_name(&program[*record].ty, *position).unwrap_or_default()),
        Op::Apply(map, _) => found.push(match program[*map].op {
            Op::Field(record, position) => field_name(&program[record].ty, position).unwrap_or_default(),
            _ => String::new(),
        }),
        op => op.children().into_iter().for_each(|child| deeper(|| numeric_fields(program, child, reach - 1, found))),
    }
}

/// Union-find on names.
#[derive(Default)]
struct Classes(FxHashMap<String, String>);

impl Classes {
    fn leader(&self, name: &str) -> String {
        std::iter::successors(Some(name), |name| self.0.get(*name).map(String::as_str))
            .last()
            .unwrap_or(name)
            .to_owned()
    }

    fn unite(&mut self, a: &str, b: &str) {
        let (a, b) = (self.leader(a), self.leader(b));
        if a != b {
            self.0.insert(a, b);
        }
    }
}
