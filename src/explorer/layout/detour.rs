//! Takes an edge around the vertices that it would pass behind, where it would seem to start or end.
//!
//! The way around is the shortest among the corners of those vertices. If it meets others, it is found again with them.

use super::{Layout, Link};
use crate::explorer::data::Point;

/// How near an edge may come to a vertex.
const CLEARANCE: f32 = 6.0;
/// How far from the vertex a detour turns. Edges differ in that so as not to merge, and all fit between two vertices.
const TURNS: [f32; 3] = [8.0, 13.0, 18.0];
/// An edge that has to pass more vertices keeps the way around the first of them.
const MAX_OBSTACLES: usize = 24;

#[derive(Clone, Copy)]
struct Obstacle {
    centre: Point,
    size: Point,
}

impl Obstacle {
    fn corners(self, margin: f32) -> [Point; 4] {
        let reach = self.size.map(|side| side / 2.0 + margin);
        [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
            .map(|[x, y]| [self.centre[0] + x * reach[0], self.centre[1] + y * reach[1]])
    }

    fn blocks(self, from: Point, to: Point) -> bool {
        let (mut enters, mut leaves) = (0.0f32, 1.0f32);
        for axis in [0, 1] {
            let (reach, start, step) =
                (self.size[axis] / 2.0 + CLEARANCE, from[axis] - self.centre[axis], to[axis] - from[axis]);
            if start.min(start + step) >= reach || start.max(start + step) <= -reach {
                return false;
            } else if step != 0.0 {
                let (a, b) = ((-reach - start) / step, (reach - start) / step);
                (enters, leaves) = (enters.max(a.min(b)), leaves.min(a.max(b)));
            }
        }
        enters < leaves
    }
}

pub(super) fn avoid_vertices(layout: &mut Layout, sizes: &[Point], links: &[Link]) {
    let vertices: Vec<Obstacle> =
        layout.centres.iter().zip(sizes).map(|(&centre, &size)| Obstacle { centre, size }).collect();
    for (number, (link, route)) in
        links.iter().zip(&mut layout.routes).enumerate().filter(|(_, (link, _))| link.from != link.to)
    {
        let others: Vec<Obstacle> = (0..vertices.len())
            .filter(|&other| other != link.from && other != link.to)
            .map(|other| vertices[other])
            .collect();
        let ends = [link.from, link.to].map(|end| vertices[end].centre);
        let mut points = [&ends[..1], &route.via, &ends[1..]].concat();
        if first_in_the_way(&points, &others).is_none() {
            continue;
        }
        // In layers the waypoints have room made for them, and for a label.
        points = if layout.crowded { ends.into() } else { points };
        let legs = points.windows(2).flat_map(|leg| way_around(leg[0], leg[1], &others, TURNS[number % TURNS.len()]));
        route.via = legs.collect();
        route.via.pop();
        route.is_tight = true;
        if layout.crowded {
            route.label_at = middle_of_longest_leg(&[&ends[..1], &route.via, &ends[1..]].concat());
        }
    }
}

fn first_in_the_way(points: &[Point], obstacles: &[Obstacle]) -> Option<usize> {
    points.windows(2).find_map(|leg| obstacles.iter().position(|obstacle| obstacle.blocks(leg[0], leg[1])))
}

fn distance([ax, ay]: Point, [bx, by]: Point) -> f32 {
    (bx - ax).hypot(by - ay)
}

fn middle_of_longest_leg(points: &[Point]) -> Point {
    let longest = points.windows(2).max_by(|a, b| distance(a[0], a[1]).total_cmp(&distance(b[0], b[1])));
    longest.map_or(points[0], |leg| [0, 1].map(|axis| leg[0][axis].midpoint(leg[1][axis])))
}

/// The points after `from`, up to `to`.
fn way_around(from: Point, to: Point, obstacles: &[Obstacle], turn: f32) -> Vec<Point> {
    let (mut way, mut met) = (vec![from, to], Vec::new());
    while let Some(next) = first_in_the_way(&way, obstacles).filter(|_| met.len() < MAX_OBSTACLES) {
        met.push(obstacles[next]);
        let Some(around) = shortest(from, to, &met, turn) else { break };
        way = around;
    }
    way.split_off(1)
}

/// A*, over the corners of the obstacles.
fn shortest(from: Point, to: Point, obstacles: &[Obstacle], turn: f32) -> Option<Vec<Point>> {
    let points: Vec<Point> =
        [from, to].into_iter().chain(obstacles.iter().flat_map(|obstacle| obstacle.corners(turn))).collect();
    let (mut costs, mut before) = (vec![f32::INFINITY; points.len()], vec![0; points.len()]);
    let (mut open, mut here): (Vec<usize>, _) = ((1..points.len()).collect(), 0);
    let ahead: Vec<f32> = points.iter().map(|&point| distance(point, to)).collect();
    costs[0] = 0.0;
    while here != 1 {
        for &next in &open {
            let cost = costs[here] + distance(points[here], points[next]);
            if cost < costs[next] && !obstacles.iter().any(|obstacle| obstacle.blocks(points[here], points[next])) {
                (costs[next], before[next]) = (cost, here);
            }
        }
        let promise = |place: usize| costs[open[place]] + ahead[open[place]];
        let best = (0..open.len())
            .min_by(|&a, &b| promise(a).total_cmp(&promise(b)))
            .filter(|&best| promise(best).is_finite())?;
        here = open.swap_remove(best);
    }
    let mut way: Vec<Point> =
        std::iter::successors(Some(1), |&at| (at != 0).then(|| before[at])).map(|at| points[at]).collect();
    way.reverse();
    Some(way)
}

#[cfg(test)]
mod tests {
    use super::super::arrange;
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn no_edge_passes_through_a_vertex_that_is_not_one_of_its_ends() {
        let mut random = fastrand::Rng::with_seed(3);
        for round in 0..40 {
            let count = random.usize(2..if round % 4 == 0 { 60 } else { 14 });
            let sizes: Vec<Point> = (0..count).map(|_| [random.u8(40..200).into(), 40.0]).collect();
            let ends: BTreeSet<_> = (0..2 * count).map(|_| (random.usize(..count), random.usize(..count))).collect();
            let links: Vec<Link> = ends.into_iter().map(|(from, to)| Link { from, to, label: [30.0, 14.0] }).collect();
            let Layout { centres, routes, .. } = arrange(&sizes, &links, 0);
            for (&Link { from, to, .. }, route) in links.iter().zip(routes) {
                for leg in [&[centres[from]], &route.via[..], &[centres[to]]].concat().windows(2) {
                    for share in (0..40).map(|step| step as f32 / 40.0) {
                        let offset =
                            |vertex: usize, n: usize| leg[0][n] + share * (leg[1][n] - leg[0][n]) - centres[vertex][n];
                        let holds_it =
                            |&vertex: &usize| [0, 1].iter().all(|&n| offset(vertex, n).abs() < sizes[vertex][n] / 2.0);
                        let crossed = (0..count).filter(|vertex| ![from, to].contains(vertex)).find(holds_it);
                        assert_eq!(crossed, None, "round {round}, from {from} to {to}");
                    }
                }
            }
        }
    }
}
