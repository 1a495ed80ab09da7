//! Puts vertices as far apart as they are in the graph, by the stochastic gradient descent of Zheng, Pawar and Goodman
//! ("Graph Drawing by Stochastic Gradient Descent").

use super::{Layout, Link, Route};
use crate::explorer::data::Point;

const ROUNDS: i32 = 30;
const LAST_RATE: f32 = 0.1;
const EDGE_LENGTH: f32 = 50.0;
/// Width by height.
const WINDOW_SHAPE: f32 = 1.1;
/// The least space between two vertices.
const GAP: f32 = 28.0;
/// How far the middle of an edge bows out, to keep clear of its opposite.
const BOW: f32 = 10.0;

pub(super) fn arrange(sizes: &[Point], links: &[Link]) -> Layout {
    let count = sizes.len() as f32;
    // The more edges a vertex has, the longer they must be for its neighbours to fit around it.
    let spread = (0.75 * links.len() as f32 / count).sqrt().clamp(1.0, 2.2);
    let unit = [0, 1].map(|axis| spread * (sizes.iter().map(|size| size[axis]).sum::<f32>() / count + EDGE_LENGTH));
    let flat = lay_flat(descend(sizes.len(), links));
    let [lying, upright] =
        [0, 1].map(|long| flat.iter().map(|at| [at[long] * unit[0], at[1 - long] * unit[1]]).collect::<Vec<_>>());
    let centres = separate(if window_for(&lying) <= window_for(&upright) { &lying } else { &upright }, sizes);
    let has_opposite = |link: &Link| links.iter().any(|other| (other.to, other.from) == (link.from, link.to));
    let routes = links.iter().map(|link| route(link, has_opposite(link), &centres)).collect();
    Layout { routes, centres, crowded: true }
}

/// The height of the window that shows all the points.
fn window_for(points: &[Point]) -> f32 {
    let extent = |axis: usize| {
        let values = || points.iter().map(|point| point[axis]);
        values().fold(f32::MIN, f32::max) - values().fold(f32::MAX, f32::min)
    };
    extent(1).max(extent(0) / WINDOW_SHAPE)
}

/// Opposite edges each keep to their own side.
fn route(link: &Link, has_opposite: bool, centres: &[Point]) -> Route {
    if link.from == link.to {
        return Route::default();
    }
    let ([ax, ay], [bx, by]) = (centres[link.from], centres[link.to]);
    let length = (bx - ax).hypot(by - ay);
    let middle =
        |aside: f32| [(ax + bx) / 2.0 + (by - ay) * aside / length, (ay + by) / 2.0 - (bx - ax) * aside / length];
    let bow = if has_opposite { BOW } else { 0.0 };
    // The curve gets two thirds of the way to the point that guides it.
    Route { via: has_opposite.then(|| middle(1.5 * bow)).into_iter().collect(), is_tight: false, label_at: middle(bow) }
}

/// Every pair with its distance along edges either way. Unconnected parts are a little farther than all else.
fn distances(count: usize, links: &[Link]) -> Vec<(usize, usize, f32)> {
    let mut neighbours = vec![Vec::new(); count];
    for link in links {
        neighbours[link.from].push(link.to);
        neighbours[link.to].push(link.from);
    }
    let mut pairs = Vec::new();
    for source in 0..count {
        let (mut distance, mut queue) = (vec![None; count], std::collections::VecDeque::from([(source, 0u16)]));
        while let Some((vertex, steps)) = queue.pop_front() {
            if distance[vertex].is_none() {
                distance[vertex] = Some(steps);
                queue.extend(neighbours[vertex].iter().map(|&next| (next, steps + 1)));
            }
        }
        pairs.extend((0..source).map(|other| (source, other, distance[other])));
    }
    let far = f32::from(pairs.iter().filter_map(|pair| pair.2).max().unwrap_or(0)) / 2.0 + 2.0;
    pairs.into_iter().map(|(a, b, distance)| (a, b, distance.map_or(far, f32::from))).collect()
}

fn descend(count: usize, links: &[Link]) -> Vec<Point> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut points: Vec<Point> = (0..count).map(|_| [random.f32(), random.f32()]).collect();
    let mut pairs = distances(count, links);
    let first_rate = pairs.iter().map(|pair| pair.2 * pair.2).fold(1.0, f32::max);
    let decay = (LAST_RATE / first_rate).powf(1.0 / (ROUNDS - 1) as f32);
    for round in 0..ROUNDS {
        let rate = first_rate * decay.powi(round);
        random.shuffle(&mut pairs);
        for &(a, b, distance) in &pairs {
            let (dx, dy) = (points[a][0] - points[b][0], points[a][1] - points[b][1]);
            let apart = (dx * dx + dy * dy).sqrt().max(1e-4);
            let pull = (rate / (distance * distance)).min(1.0) * (apart - distance) / (2.0 * apart);
            points[a] = [points[a][0] - pull * dx, points[a][1] - pull * dy];
            points[b] = [points[b][0] + pull * dx, points[b][1] + pull * dy];
        }
    }
    points
}

/// Turns the drawing so that its longest extent is horizontal.
fn lay_flat(points: Vec<Point>) -> Vec<Point> {
    let mean = [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f32>() / points.len() as f32);
    let moment = |a: usize, b: usize| points.iter().map(|p| (p[a] - mean[a]) * (p[b] - mean[b])).sum::<f32>();
    let (sin, cos) = ((2.0 * moment(0, 1)).atan2(moment(0, 0) - moment(1, 1)) / 2.0).sin_cos();
    points.iter().map(|&[x, y]| [x * cos + y * sin, y * cos - x * sin]).collect()
}

/// Gives each vertex in turn the first free place on a spiral around the one it wants.
fn separate(wanted: &[Point], sizes: &[Point]) -> Vec<Point> {
    const GOLDEN_ANGLE: f32 = 2.399_963;
    let mut centres: Vec<Point> = Vec::new();
    for (&[x, y], size) in wanted.iter().zip(sizes) {
        let is_free = |at: &Point| {
            let apart =
                |other: &Point, its: &Point, n: usize| (at[n] - other[n]).abs() >= (size[n] + its[n]) / 2.0 + GAP;
            centres.iter().zip(sizes).all(|(other, its)| apart(other, its, 0) || apart(other, its, 1))
        };
        let mut spiral = (0u32..).map(|step| {
            let (radius, (sin, cos)) = (12.0 * (step as f32).sqrt(), (step as f32 * GOLDEN_ANGLE).sin_cos());
            [x + radius * cos, y + radius * sin]
        });
        let free = spiral.find(is_free);
        centres.extend(free);
    }
    centres
}
