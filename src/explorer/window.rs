//! The part of a model that is drawn: all of a small one, and of a large one what lies nearest to a chosen vertex.

use super::data::Bits;
use super::limits::{MAX_EDGES, MAX_VERTICES, NEIGHBOURHOOD};
use super::subject::Subject;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// Each step outwards reads every edge of the model, so a large model gets fewer of them.
const EDGES_READ: usize = 1 << 26;
/// A neighbourhood stops growing at this many edges.
const NEIGHBOURHOOD_EDGES: usize = 4 * NEIGHBOURHOOD;

pub(super) struct Window {
    /// Ascending. The page knows a vertex by its place here.
    pub vertices: Vec<u32>,
    pub centre: usize,
    /// Distinct and ascending, between places.
    pub edges: Vec<(usize, usize)>,
    /// For each place, its distinct successors outside.
    pub beyond: Vec<usize>,
    pub is_whole: bool,
}

impl Window {
    pub fn around(subject: &Subject, centre: u32) -> Window {
        if subject.len <= MAX_VERTICES {
            let whole = Window::of(subject, (0..subject.len as u32).collect(), centre);
            if whole.edges.len() <= MAX_EDGES {
                return whole;
            }
        }
        let mut nearest = nearest(subject, centre);
        let window = Window::of(subject, nearest.clone(), centre);
        let distance: FxHashMap<u32, usize> = nearest.iter().copied().zip(0..).collect();
        let farther_end = |&(a, b): &(usize, usize)| distance[&window.vertices[a]].max(distance[&window.vertices[b]]);
        let mut ends: Vec<usize> = window.edges.iter().map(farther_end).collect();
        ends.sort_unstable();
        let Some(&kept) = ends.get(NEIGHBOURHOOD_EDGES) else { return window };
        nearest.truncate(kept);
        Window::of(subject, nearest, centre)
    }

    fn of(subject: &Subject, mut vertices: Vec<u32>, centre: u32) -> Window {
        vertices.sort_unstable();
        let place = |vertex| vertices.binary_search(&vertex).ok();
        let (mut edges, mut outside) = (BTreeSet::new(), FxHashSet::default());
        subject.for_each_edge(|from, to| match place(from).map(|from| (from, place(to))) {
            Some((from, Some(to))) => _ = edges.insert((from, to)),
            Some((from, None)) => _ = outside.insert((from, to)),
            None => {}
        });
        let mut beyond = vec![0; vertices.len()];
        outside.into_iter().for_each(|(from, _)| beyond[from] += 1);
        let (centre, is_whole) = (place(centre).unwrap_or(0), vertices.len() == subject.len);
        Window { vertices, centre, edges: edges.into_iter().collect(), beyond, is_whole }
    }

    pub fn place(&self, vertex: u32) -> Option<usize> {
        self.vertices.binary_search(&vertex).ok()
    }

    /// The places of those that are drawn, ascending.
    pub fn places(&self, vertices: &[u32]) -> Vec<usize> {
        let mut places: Vec<usize> = vertices.iter().filter_map(|&vertex| self.place(vertex)).collect();
        places.sort_unstable();
        places
    }

    pub fn bits(&self, holds: impl Fn(u32) -> bool) -> Bits {
        bits(&self.vertices, holds)
    }

    pub fn bits_of(&self, vertices: &[u32]) -> Bits {
        let drawn: FxHashSet<u32> = vertices.iter().copied().filter(|&vertex| self.place(vertex).is_some()).collect();
        self.bits(|vertex| drawn.contains(&vertex))
    }
}

pub(super) fn bits<T: Copy>(all: &[T], holds: impl Fn(T) -> bool) -> Bits {
    let digit = |four: &[T]| four.iter().rev().fold(0, |digit, &one| digit << 1 | u32::from(holds(one)));
    all.chunks(4).filter_map(|four| char::from_digit(digit(four), 16)).collect()
}

/// Breadth first along edges either way, successors before predecessors.
fn nearest(subject: &Subject, centre: u32) -> Vec<u32> {
    let (mut found, mut done, mut read) = (vec![centre], 0, 0);
    while done < found.len() && found.len() < NEIGHBOURHOOD && read < EDGES_READ {
        let mut frontier = found[done..].to_vec();
        frontier.sort_unstable();
        let (mut successors, mut predecessors) = (Vec::new(), Vec::new());
        subject.for_each_edge(|from, to| {
            read += 1;
            for (near, far, list) in [(from, to, &mut successors), (to, from, &mut predecessors)] {
                let is_near = list.len() < NEIGHBOURHOOD && frontier.binary_search(&near).is_ok();
                if is_near && !found.contains(&far) && !list.contains(&far) {
                    list.push(far);
                }
            }
        });
        done = found.len();
        predecessors.retain(|vertex| !successors.contains(vertex));
        found.extend(successors.into_iter().chain(predecessors).take(NEIGHBOURHOOD - done));
    }
    found
}
