// The outlines of vertices and the curves of edges, from the points that nfe has laid out.

import { at } from "./dom.js";

/** @import { Edge, Picture, Point, Vertex } from "./data" */

const ARROW_LENGTH = 9;
const ARROW_HALF_WIDTH = 3.8;
const CORNER = 22;
/** As in src/explorer/layout. */
const LOOP_REACH = 30;

/**
 * Even's vertices are round, and Odd's square.
 * @param {Vertex} vertex
 */
export function cornerRadius({ owner, size }) {
  return owner === null ? 11 : owner === 0 ? size[1] / 2 : 0;
}

/** @type {(from: Point, to: Point, share: number) => Point} */
const between = ([ax, ay], [bx, by], share) => [ax + (bx - ax) * share, ay + (by - ay) * share];

/** @type {(from: Point, to: Point, distance: number) => Point} */
const towards = (from, to, distance) =>
  between(from, to, distance / (Math.hypot(to[0] - from[0], to[1] - from[1]) || 1));

/** @type {(...points: Point[]) => string} */
const spell = (...points) => points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join(" ");

/**
 * Where the line from `inside` to `outside` leaves the vertex.
 * @param {Vertex} vertex
 * @param {Point} inside
 * @param {Point} outside
 */
function border(vertex, inside, outside) {
  const radius = cornerRadius(vertex);
  /** @type {(point: Point, axis: 0 | 1) => number} */
  const excess = (point, axis) => Math.max(Math.abs(point[axis] - vertex.at[axis]) - vertex.size[axis] / 2 + radius, 0);
  for (let round = 0; round < 14; round++) {
    const middle = between(inside, outside, 0.5);
    [inside, outside] =
      Math.hypot(excess(middle, 0), excess(middle, 1)) <= radius + 1.5 ? [middle, outside] : [inside, middle];
  }
  return outside;
}

/** @type {(from: Point, tip: Point) => string} */
export function arrowhead(from, tip) {
  const [x, y] = towards(tip, from, ARROW_LENGTH);
  const [dx, dy] = between([0, 0], [tip[0] - x, tip[1] - y], ARROW_HALF_WIDTH / ARROW_LENGTH);
  return `M${spell(tip, [x - dy, y + dx], [x + dy, y - dx])}Z`;
}

/** @param {Vertex} vertex */
function loop(vertex) {
  const [x, y] = [vertex.at[0] + vertex.size[0] / 2, vertex.at[1]];
  const [up, down] = /** @type {[Point, Point]} */ ([-1, 1].map((side) => [x + LOOP_REACH * 1.25, y + 22 * side]));
  const [start, tip] = [border(vertex, [x - 14, y + 4], down), border(vertex, [x - 14, y - 4], up)];
  return { line: `M${spell(start)}C${spell(down, up, towards(tip, up, ARROW_LENGTH - 1))}`, head: arrowhead(up, tip) };
}

/**
 * A B-spline from the first point to the last, which passes near those between and never swings out past them.
 * @param {Point[]} points
 */
function smooth(points) {
  const last = points.length - 1;
  /** @type {(index: number) => Point} */
  const knot = (index) => {
    const own = at(points, index);
    return index === 0 || index === last
      ? own
      : between(own, between(at(points, index - 1), at(points, index + 1), 0.5), 1 / 3);
  };
  const curves = points.slice(1).map((to, index) => {
    const from = at(points, index);
    return `C${spell(between(from, to, 1 / 3), between(from, to, 2 / 3), knot(index + 1))}`;
  });
  return `M${spell(knot(0))}${curves.join("")}`;
}

/**
 * Straight lines with round corners, which keep within the room that src/explorer/layout/detour.rs leaves.
 * @param {Point[]} points
 */
function rounded(points) {
  const corners = points.slice(1, -1).map((corner, index) => {
    /** @type {(next: Point) => Point} */
    const leg = (next) =>
      towards(corner, next, Math.min(CORNER, Math.hypot(next[0] - corner[0], next[1] - corner[1]) / 2));
    return `L${spell(leg(at(points, index)))}Q${spell(corner, leg(at(points, index + 2)))}`;
  });
  return `M${spell(at(points, 0))}${corners.join("")}L${spell(at(points, points.length - 1))}`;
}

/**
 * The paths of an edge's line and of its head.
 * @param {Picture} picture
 * @param {Edge} edge
 */
export function edgePaths({ vertices, crowded }, { from, to, via, is_tight }) {
  const [source, target] = [at(vertices, from), at(vertices, to)];
  if (from === to) {
    return loop(source);
  }
  /** In layers, an edge meets a wide vertex on the side that it comes from. @type {(vertex: Vertex, next: Point) => Point} */
  const meet = (vertex, next) => {
    const room = crowded || is_tight ? 0 : Math.max(vertex.size[0] / 2 - 26, 0);
    return border(
      vertex,
      [vertex.at[0] + room * Math.tanh((next[0] - vertex.at[0]) / (1.6 * room || 1)), vertex.at[1]],
      next,
    );
  };
  const last = via.at(-1) ?? source.at;
  const [start, tip] = [meet(source, via[0] ?? target.at), meet(target, last)];
  const end = towards(tip, last, ARROW_LENGTH - 1);
  return { line: (is_tight ? rounded : smooth)([start, ...via, end]), head: arrowhead(last, tip) };
}

/**
 * The vertex that an arrow key leads to, if any lies that way.
 * @param {Vertex[]} vertices
 * @param {number} from
 * @param {Point} direction
 */
export function neighbour(vertices, from, [right, down]) {
  const [x, y] = at(vertices, from).at;
  const costs = vertices.map((vertex) => {
    const [dx, dy] = [vertex.at[0] - x, vertex.at[1] - y];
    const ahead = dx * right + dy * down;
    return ahead > 0 ? ahead + 2 * Math.abs(dx * down - dy * right) : Infinity;
  });
  const least = Math.min(...costs);
  return least < Infinity ? costs.indexOf(least) : undefined;
}
