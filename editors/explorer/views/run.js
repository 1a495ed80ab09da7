// The universal algorithm's run, step by step: the subgame, the attractor and the place in both trees.

import { at, html, svg } from "../dom.js";
import { PLAYERS, TONES } from "../picture.js";
import { state, update } from "../state.js";
import { counted, facts, has, key, notice, remark, section, stepper } from "../widgets.js";
import { BOTH, opponent, ownerKeys } from "./regions.js";

/** @import { Game, Player, RunStep } from "../data" */
/** @import { View } from "../view" */
/** @typedef {{firstStep: number, children: Map<number, Branch>}} Branch */

const TREE = { width: 150, height: 130, margin: 11 };
/** A tree with more nodes is drawn only along the current path. */
const MAX_TREE_NODES = 60;
const MAX_TREE_DEPTH = 40;

/** @param {RunStep} step */
function runNarration({ kind, depth, player, priority, sizes: [subgame, attractor, target] }) {
  const [own, other] = [PLAYERS[player], PLAYERS[opponent(player)]];
  switch (kind) {
    case "call":
      return `${depth === 0 ? "The first" : "A"} call starts on ${counted(subgame)}. Priority ${priority} makes it ${own}’s.`;
    case "descend":
      return `For the next child in ${other}’s tree, ${own}’s attractor to priority ${priority} is set aside. That leaves ${subgame > 0 ? `${counted(subgame)} for a call below` : "nothing"}.`;
    case "remove":
      return target === 0
        ? `${other} got nothing below, so nothing is removed.`
        : `${other} got ${counted(target)} below. ${other}’s attractor to that, ${counted(attractor)}, is removed.`;
    case "return":
      return `The ${depth === 0 ? "first " : ""}call ends, and gives ${own} the ${counted(subgame)} left.`;
  }
}

/**
 * The part of a player's tree that the run visits.
 * @param {RunStep[]} steps
 * @param {Player} player
 */
function visitedTree(steps, player) {
  /** @type {Branch} */
  const root = { firstStep: 0, children: new Map() };
  let size = 1;
  steps.forEach(({ places }, firstStep) => {
    places[player].slice(0, MAX_TREE_DEPTH).reduce((branch, child) => {
      /** @type {Branch} */
      const next = branch.children.get(child) ?? { firstStep, children: new Map() };
      size += Number(!branch.children.has(child));
      branch.children.set(child, next);
      return next;
    }, root);
  });
  return { root, size };
}

/**
 * @param {RunStep[]} steps
 * @param {number} index
 * @param {Player} player
 */
function treeFigure(steps, index, player) {
  const { root, size } = visitedTree(steps, player);
  const place = at(steps, index).places[player];
  /** @typedef {{column: number, depth: number, child: number | null, kind: string, below: Spot[]}} Spot */
  /** @type {Spot[]} */
  const spots = [];
  let leaves = 0;
  /** @type {(branch: Branch, depth: number, child: number | null, onPath: boolean) => Spot} */
  const visit = (branch, depth, child, onPath) => {
    const children = onPath || size <= MAX_TREE_NODES ? [...branch.children].sort(([a], [b]) => a - b) : [];
    const below = children.map(([own, next]) => visit(next, depth + 1, own, onPath && place[depth] === own));
    const column = below.length > 0 ? (at(below, 0).column + at(below, below.length - 1).column) / 2 : leaves++;
    const kind = onPath ? (depth === place.length ? "here" : "path") : branch.firstStep <= index ? "past" : "future";
    spots.push({ column, depth, child, kind, below });
    return at(spots, spots.length - 1);
  };
  visit(root, 0, null, true);
  const deepest = Math.max(...spots.map(({ depth }) => depth), 1);
  const [across, down] = [Math.min(TREE.width / leaves, 34), Math.min((TREE.height - 2 * TREE.margin) / deepest, 36)];
  const x = (/** @type {Spot} */ { column }) => TREE.width / 2 + (column - (leaves - 1) / 2) * across;
  const y = (/** @type {Spot} */ { depth }) => TREE.margin + depth * down;
  const radius = Math.min(8, 0.42 * across, 0.38 * down);
  const drawing = svg(
    "svg",
    { viewBox: `0 0 ${TREE.width} ${2 * TREE.margin + deepest * down}`, "aria-hidden": "true" },
    spots.map((spot) =>
      spot.below.map((next) => svg("path", { class: next.kind, d: `M${x(spot)} ${y(spot)}L${x(next)} ${y(next)}` })),
    ),
    spots.map((spot) => [
      svg("circle", { class: spot.kind, cx: x(spot), cy: y(spot), r: radius }),
      radius > 6 &&
        spot.child !== null &&
        svg("text", { class: spot.kind, x: x(spot), y: y(spot) }, String(spot.child + 1)),
    ]),
  );
  const path = place
    .slice(-8)
    .map((child) => child + 1)
    .join(".");
  const where = place.length === 0 ? "at the root" : `at ${place.length > 8 ? "…" : ""}${path}`;
  return html(
    "figure",
    { class: `tree ${TONES[player]}` },
    html("figcaption", {}, html("b", {}, `${PLAYERS[player]}’s`), ` ${where}`),
    drawing,
  );
}

/**
 * @param {Game} game
 * @returns {View}
 */
export function runView({ run: { steps, cut, trees, pruned } }) {
  const index = Math.min(state.runStep, steps.length - 1);
  const step = steps[index];
  if (!step) {
    return {
      panel: notice(`There are no steps, because ${cut ?? "dead ends settle the whole game"}.`),
      legend: ownerKeys(),
    };
  }
  const go = (/** @type {number} */ runStep) => {
    update({ runStep });
  };
  const attracting = step.kind === "remove" ? opponent(step.player) : step.player;
  const tone = TONES[attracting];
  const isResult = step.kind === "return";
  const inPlay = (/** @type {number} */ vertex) => has(step.subgame, vertex) || has(step.attractor, vertex);
  return {
    panel: [
      section(
        "The universal algorithm",
        cut !== null && notice(`Only the first ${steps.length} steps are shown, because ${cut}.`),
        stepper(index, steps.length, go),
        html("div", { class: "narration", "aria-live": "polite" }, html("p", {}, runNarration(step))),
        facts(
          ["Call", `${PLAYERS[step.player]}’s, for priority ${step.priority}, at depth ${step.depth}`],
          ["Subgame", counted(step.sizes[0])],
          ["Attractor", counted(step.sizes[1])],
        ),
      ),
      section(
        "Place in the trees",
        html(
          "div",
          { class: "trees" },
          BOTH.map((player) => treeFigure(steps, index, player)),
        ),
      ),
      remark(
        `These are the nodes of the ${trees} universal trees that the ${pruned ? "pruned" : "plain"} run visits, each with its number among its siblings. `,
        "Dead ends and their attractors are settled before the run.",
      ),
    ],
    legend: [
      ownerKeys(),
      isResult
        ? key(tone, `given to ${PLAYERS[attracting]}`)
        : [
            key("member", "subgame"),
            key(`${tone} sure`, "target"),
            key(`${tone} limit`, `${PLAYERS[attracting]}’s attractor`),
          ],
      key("faint", "outside"),
    ],
    vertex(vertex) {
      if (has(step.attractor, vertex)) {
        return has(step.target, vertex)
          ? { tone: `${tone} sure`, tag: "target" }
          : { tone: `${tone} limit`, tag: "attr" };
      }
      return inPlay(vertex) ? { tone: isResult ? tone : "member", says: "in the subgame" } : { tone: "faint" };
    },
    edge: ({ from, to }) => (inPlay(from) && inPlay(to) ? "" : "faint"),
  };
}
