//! Places vertices and routes edges. The result depends on the input alone, so an edit elsewhere moves nothing.
//!
//! `layered` draws a graph in rows, and `stress` by the distances between its vertices. `detour` then takes edges
//! around the vertices in their way.

mod detour;
mod layered;
mod stress;

use super::data::Point;

/// How far a loop reaches from the right side of its vertex. The page's script draws it so.
const LOOP_REACH: f32 = 30.0;
const LOOP_LABEL_GAP: f32 = 6.0;

/// No two have the same ends in the same order.
pub(super) struct Link {
    pub from: usize,
    pub to: usize,
    /// The size of its label.
    pub label: Point,
}

#[derive(Clone, Default)]
pub(super) struct Route {
    /// Between the centres of its ends. A loop has none.
    pub via: Vec<Point>,
    /// The line has to keep close to them.
    pub is_tight: bool,
    pub label_at: Point,
}

pub(super) struct Layout {
    pub centres: Vec<Point>,
    pub routes: Vec<Route>,
    /// No room was made for labels.
    pub crowded: bool,
}

/// In layers below `first` where that stays readable, and otherwise by distances in the graph.
pub(super) fn arrange(sizes: &[Point], links: &[Link], first: usize) -> Layout {
    let mut layout = layered::arrange(sizes, links, first).unwrap_or_else(|| stress::arrange(sizes, links));
    detour::avoid_vertices(&mut layout, sizes, links);
    for (link, route) in links.iter().zip(&mut layout.routes).filter(|(link, _)| link.from == link.to) {
        let [x, y] = layout.centres[link.from];
        route.label_at = [x + (sizes[link.from][0] + link.label[0]) / 2.0 + LOOP_REACH + LOOP_LABEL_GAP, y];
    }
    let routed = layout.routes.iter_mut().flat_map(|route| route.via.iter_mut().chain([&mut route.label_at]));
    routed.chain(&mut layout.centres).for_each(|point| *point = point.map(f32::round));
    layout
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn vertices_never_overlap_and_always_land_in_the_same_place() {
        let mut random = fastrand::Rng::with_seed(8);
        for round in 0..150 {
            let count = random.usize(1..if round % 15 == 0 { 120 } else { 16 });
            let sizes: Vec<Point> = (0..count).map(|_| [random.u8(40..200).into(), 40.0]).collect();
            let ends: BTreeSet<_> =
                (0..random.usize(..3 * count)).map(|_| (random.usize(..count), random.usize(..count))).collect();
            let links: Vec<Link> = ends.into_iter().map(|(from, to)| Link { from, to, label: [30.0, 14.0] }).collect();
            let centres = arrange(&sizes, &links, 0).centres;
            assert_eq!(centres, arrange(&sizes, &links, 0).centres, "round {round}");
            for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let apart = |n: usize| (centres[a][n] - centres[b][n]).abs() > (sizes[a][n] + sizes[b][n]) / 2.0;
                assert!(apart(0) || apart(1), "round {round}: {a} and {b} overlap");
            }
        }
    }
}
