// Both players' attractor decompositions as nested boxes. Choosing a box shows its sets on the picture.

import { at, html } from "../dom.js";
import { PLAYERS, TONES } from "../picture.js";
import { state, update } from "../state.js";
import { button, chips, isPartial, key, notice, remark, section } from "../widgets.js";
import { BOTH, ownerKeys } from "./regions.js";

/** @import { Game, Part, Player } from "../data" */
/** @import { Child, Look, Scene, View } from "../view" */

/** Deeper boxes have no room to be indented. */
const MAX_INDENTS = 7;

/** @type {(parts: Part[], parent: number) => number[]} */
const partsIn = (parts, parent) => [...parts.keys()].filter((index) => at(parts, index).parent === parent);

/** The vertices of a node's set. @type {(parts: Part[], index: number) => number[]} */
const setOf = (parts, index) => [
  ...at(parts, index).top,
  ...partsIn(parts, index).flatMap((child) => [...setOf(parts, child), ...at(parts, child).attracted]),
];

/** Such as `S1.2`; the root has no name. @type {(parts: Part[], index: number) => string} */
const partName = (parts, index) => {
  const { parent } = at(parts, index);
  if (parent === null) {
    return "";
  }
  const above = partName(parts, parent);
  return `${above ? `${above}.` : "S"}${partsIn(parts, parent).indexOf(index) + 1}`.replace(/^.{6,}(.{12})$/, "S…$1");
};

/**
 * How a node divides its set.
 * @param {Part[]} parts
 * @param {number} index
 * @param {Player} player
 * @returns {[number, Look][]}
 */
function division(parts, index, player) {
  /** @type {(vertices: number[], mode: string, tag: string) => [number, Look][]} */
  const looks = (vertices, mode, tag) =>
    vertices.map((vertex) => [
      vertex,
      { tone: `${TONES[player]} ${mode}`, tag: index === 0 ? `${PLAYERS[player]} ${tag}` : tag },
    ]);
  return [
    ...looks(parts[index]?.top ?? [], "sure", "A"),
    ...partsIn(parts, index).flatMap((child) => [
      ...looks(setOf(parts, child), "almost", partName(parts, child)),
      ...looks(at(parts, child).attracted, "limit", `→${partName(parts, child)}`),
    ]),
  ];
}

/**
 * @param {Scene} scene
 * @param {Game} game
 * @returns {View}
 */
export function decompositionView(scene, game) {
  if ("Err" in game.decompositions) {
    return {
      panel: notice(`The decomposition is not shown, because ${game.decompositions.Err}.`),
      legend: ownerKeys(),
    };
  }
  const both = game.decompositions.Ok;
  const chosen = state.part && state.part[1] < both[state.part[0]].length ? state.part : null;
  /** @type {(player: Player, index: number, depth: number) => Child} */
  const box = (player, index, depth) => {
    const parts = both[player];
    const { top, attracted, priority } = at(parts, index);
    const pressed = chosen?.[0] === player && chosen[1] === index;
    const toggle = () => {
      update({ part: pressed ? null : [player, index] });
    };
    /** @type {(title: string, vertices: number[]) => Child} */
    const row = (title, vertices) =>
      vertices.length > 0 && html("p", {}, html("span", { class: "role" }, title), chips(scene, vertices));
    const name = partName(parts, index);
    const title = [
      html("b", {}, name || "Whole region"),
      ` priorities ${scene.picture.min_parity ? "≥" : "≤"} ${priority}`,
    ];
    const inner = partsIn(parts, index).map((child) => box(player, child, depth + 1));
    const own = [button(title, toggle, { pressed, kind: "heading" }), row("A", top)];
    return [
      html("div", { class: `part ${TONES[player]} ${pressed ? "chosen" : ""}` }, own, depth < MAX_INDENTS && inner),
      depth >= MAX_INDENTS && inner,
      row(`→${name}`, attracted),
    ];
  };
  const looks = new Map(
    chosen
      ? division(both[chosen[0]], chosen[1], chosen[0])
      : BOTH.flatMap((player) => division(both[player], 0, player)),
  );
  const tone = TONES[chosen?.[0] ?? 0];
  return {
    panel: [
      BOTH.map((player) =>
        section(
          `${PLAYERS[player]}’s decomposition`,
          both[player].length > 0 ? box(player, 0, 0) : remark("No vertex here."),
        ),
      ),
      remark(
        "In a box, A is the attractor to its priority. Each S that follows is a trap for the opponent in what is left, " +
          "and is decomposed in turn; →S is what it attracts. Choose a box to see it on the picture.",
        isPartial(scene.picture) && " Only the boxes with drawn vertices are shown and numbered.",
      ),
    ],
    legend: [
      ownerKeys(),
      key(`${tone} sure`, "A: attractor"),
      key(`${tone} almost`, "S: trap"),
      key(`${tone} limit`, "→S: attracted"),
    ],
    vertex: (vertex) => looks.get(vertex) ?? { tone: "faint" },
    edge: ({ from, to }) => (looks.has(from) && looks.has(to) ? "" : "faint"),
  };
}
