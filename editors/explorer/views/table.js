// The selected state's table, with the sets of moves that light its rows and columns.

import { at, html } from "../dom.js";
import { PLAYERS, TONES, standingWords } from "../picture.js";
import { state, update } from "../state.js";
import { button, chip, code, has, notice, ok, remark } from "../widgets.js";
import { BOTH } from "./regions.js";
import { askWhy, whySection } from "./why.js";

/** @import { Model, NamedSet, Player, State } from "../data" */
/** @import { Child, Light, Scene } from "../view" */
/** @typedef {(player: Player, move: number) => string | undefined} Annotation */

/** @param {State} own */
export const standingTone = ({ standing }) => (standing ? `${TONES[standing[0]]} ${standing[1]}` : "neither");

/** @param {Scene} scene */
const statesOf = ({ model }) => ok(model.concurrent)?.states ?? [];

/** The place in `Bits` of a move of the selected state. @type {(scene: Scene, player: Player, move: number) => number} */
function placeOfMove(scene, player, move) {
  const earlier = statesOf(scene).slice(0, scene.selected);
  const start = earlier.reduce((sum, { moves }) => sum + moves[0].length + moves[1].length, 0);
  return start + player * at(statesOf(scene), scene.selected).moves[0].length + move;
}

/** @type {<T extends {shape: string}>(sets: T[], player: Player) => T[]} */
const ofPlayer = (sets, player) =>
  sets.filter(({ shape }) => shape === "moves" || shape === (player === 0 ? "rows" : "columns"));

/** The one that the user has chosen, or else the innermost. @type {<T extends {shape: string, name: string}>(sets: T[], player: Player) => T | undefined} */
const litSet = (sets, player) =>
  ofPlayer(sets, player).find(({ name }) => name === state.lit[player]) ?? ofPlayer(sets, player).at(-1);

/**
 * The solved sets of moves, with what has changed since the last solve.
 * @param {Model} model
 * @returns {Light[]}
 */
export const solvedLights = ({ sets }) =>
  sets.map(({ name, shape, members, change }) => ({
    name,
    shape,
    members,
    entered: (place) => has(change?.entered ?? "", place),
    left: (place) => has(change?.left ?? "", place),
  }));

/** @type {(lights: Light[], player: Player, place: number) => Child} */
const memberships = (lights, player, place) =>
  ofPlayer(lights, player).map(({ name, members, entered, left }) => {
    const [tone, sign] = entered(place) ? ["first", "+"] : left(place) ? ["gone", "−"] : ["member", ""];
    return (has(members, place) || left(place)) && html("span", { class: `chip small ${tone}` }, sign + name);
  });

/** @param {Light[]} lights */
function lightSwitches(lights) {
  const switches = BOTH.filter((player) => ofPlayer(lights, player).length > 0).map((player) => {
    const choice = (/** @type {Light} */ { name }) => {
      const lit = /** @type {[string, string]} */ (state.lit.with(player, name));
      return button(name, update.bind(null, { lit }), { pressed: name === litSet(lights, player)?.name });
    };
    const label = player === 0 ? "Light the rows in" : "the columns in";
    return html(
      "span",
      { class: "switch", role: "group", "aria-label": label },
      label,
      ofPlayer(lights, player).map(choice),
    );
  });
  return switches.length > 0 && html("p", { class: "lights" }, switches);
}

/**
 * @param {Scene} scene
 * @param {{annotation?: Annotation, lights?: Light[]}} extras
 */
export function moveTable(scene, { annotation = () => undefined, lights = [] }) {
  const states = statesOf(scene);
  const { moves, move_counts, cells } = at(states, scene.selected);
  const [rows, columns] = moves;
  /** @type {(player: Player, move: number) => boolean} */
  const isLit = (player, move) => has(litSet(lights, player)?.members ?? "", placeOfMove(scene, player, move));
  /** @type {(why: {row?: number, column?: number}, about: string) => Element} */
  const whyButton = (why, about) => {
    const pressed = state.why !== null && state.why.row === why.row && state.why.column === why.column;
    return button("?", askWhy.bind(null, why), { label: `Why: ${about}`, kind: "why", pressed });
  };
  /** @type {(player: Player, move: number) => Element} */
  const heading = (player, move) =>
    html(
      "th",
      { scope: player === 0 ? "row" : "col", class: isLit(player, move) && "lit" },
      code(at(moves[player], move)),
      whyButton(player === 0 ? { row: move } : { column: move }, at(moves[player], move)),
      html("small", {}, annotation(player, move)),
      html("span", { class: "chips" }, memberships(lights, player, placeOfMove(scene, player, move))),
    );
  /** @type {(row: number, column: number) => Element} */
  const cell = (row, column) => {
    const successors = at(cells, row * columns.length + column).map((next) =>
      next === null
        ? html("span", { class: "muted", title: "More successors" }, "…")
        : chip(scene, next, standingTone(at(states, next))),
    );
    const isUnplayed = annotation(0, row) === "never" || annotation(1, column) === "never";
    const kinds = [isUnplayed && "unplayed", isLit(0, row) && "lit-row", isLit(1, column) && "lit-column"];
    const why = whyButton({ row, column }, `${at(rows, row)}, ${at(columns, column)}`);
    return html("td", { class: kinds.filter(Boolean).join(" ") }, html("span", { class: "chips" }, successors, why));
  };
  const table = html(
    "table",
    { class: "moves", "aria-label": "Even picks a row, and Odd a column" },
    html(
      "tr",
      {},
      html("td", { class: "corner" }, "Even ↓  Odd →"),
      columns.map((_, column) => heading(1, column)),
    ),
    rows.map((_, row) =>
      html(
        "tr",
        {},
        heading(0, row),
        columns.map((_, column) => cell(row, column)),
      ),
    ),
  );
  const isCut = rows.length < move_counts[0] || columns.length < move_counts[1];
  return [
    html("div", { class: "scrolls", tabindex: -1 }, table),
    lightSwitches(lights),
    isCut && notice(`These are the first ${rows.length} × ${columns.length} of ${move_counts.join(" × ")} moves.`),
  ];
}

/**
 * Where the moves lead, and what the ranking makes of the winner's.
 * @param {Scene} scene
 * @param {[number | undefined, number | undefined]} chosen
 */
function movesInWords(scene, chosen) {
  const states = statesOf(scene);
  const { moves, cells, standing, ranking } = at(states, scene.selected);
  const [row, column] = chosen;
  const isMeant = (/** @type {number} */ cell) =>
    (row ?? Math.floor(cell / moves[1].length)) === Math.floor(cell / moves[1].length) &&
    (column ?? cell % moves[1].length) === cell % moves[1].length;
  const targets = [...new Set(cells.filter((_, cell) => isMeant(cell)).flat())].map((next, place) => [
    place > 0 && ", ",
    next === null ? "others" : [code(at(scene.picture.vertices, next).short), ` (${standingWords(at(states, next))})`],
  ]);
  const played = BOTH.flatMap((player) => (chosen[player] === undefined ? [] : [at(moves[player], chosen[player])]));
  const weight = standing && ok(ranking)?.weights[chosen[standing[0]] ?? -1];
  return html(
    "p",
    {},
    [code(played.join(", ")), " can lead to ", targets, ". "],
    weight && [
      `${PLAYERS[standing[0]]}’s ranking has `,
      code(at(moves[standing[0]], chosen[standing[0]] ?? 0)),
      ` as: ${weight}.`,
    ],
  );
}

/**
 * The answer to the user's "why?". For the vertex it is about `sets`, and for moves about the sets that are lit.
 * @param {Scene} scene
 * @param {(NamedSet | undefined)[]} sets
 * @param {{lights?: Light[], lead?: Child}} [extras]
 */
export function whyHere(scene, sets, { lights = [], lead } = {}) {
  const { model, selected } = scene;
  const moves = statesOf(scene)[selected]?.moves ?? [[], []];
  // An edit may have taken the move away.
  const [row, column] = [state.why?.row, state.why?.column].map((move, player) =>
    moves[player]?.[move ?? -1] === undefined ? undefined : move,
  );
  /** @type {[NamedSet | undefined, number][]} */
  const ofMoves = BOTH.flatMap((player) => {
    const [move, set] = [[row, column][player], model.sets.find(({ name }) => name === litSet(lights, player)?.name)];
    return move !== undefined && set
      ? [/** @type {[NamedSet, number]} */ ([set, placeOfMove(scene, player, move)])]
      : [];
  });
  const ofVertex = sets.map((set) => /** @type {[NamedSet | undefined, number]} */ ([set, selected]));
  const words = (row ?? column) !== undefined && movesInWords(scene, [row, column]);
  return state.why && whySection(model, ofMoves.length > 0 ? ofMoves : ofVertex, [words, lead && remark(lead)]);
}
