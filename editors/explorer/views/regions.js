// The first tab of a graph, and of a turn-based game: who wins where, and by which moves.

import { at } from "../dom.js";
import { PLAYERS, TONES } from "../picture.js";
import { state } from "../state.js";
import {
  chip,
  chips,
  counted,
  edgeKey,
  has,
  isPartial,
  key,
  notice,
  remark,
  section,
  verticesWhere,
} from "../widgets.js";
import { successorsOf, vertexFacts } from "./vertex.js";
import { whySection } from "./why.js";

/** @import { Game, Model, NamedSet, Picture, Player } from "../data" */
/** @import { Scene, View } from "../view" */

export const BOTH = /** @type {Player[]} */ ([0, 1]);

/** @type {(player: Player) => Player} */
export const opponent = (player) => (player === 0 ? 1 : 0);

/** @type {(game: Game, vertex: number) => Player} */
export const winner = (game, vertex) => (has(game.won_by_even, vertex) ? 0 : 1);

/** A player's largest winning region. @type {(model: Model, player: Player) => NamedSet | undefined} */
export const regionOf = ({ sets }, player) =>
  sets.find(({ name, built_in }) => built_in && /^(limit|win)\(/.test(name) && name.endsWith(`, ${TONES[player]})`));

export const ownerKeys = () => [key("", "Even moves", 8), key("", "Odd moves", 0)];

/** @param {Picture} picture */
export function winningRule({ min_parity }) {
  return `Even wins a play if the ${min_parity ? "lowest" : "highest"} priority seen infinitely often is even.`;
}

/**
 * @param {Scene} scene
 * @returns {View}
 */
export function graphView(scene) {
  const solved = scene.model.game ?? scene.model.concurrent;
  return {
    panel: [
      solved && "Err" in solved && notice(`The winners are not shown, because ${solved.Err}.`),
      vertexFacts(scene),
      state.why &&
        whySection(scene.model, [[scene.model.sets.find(({ shape }) => shape === "vertices"), scene.selected]]),
    ],
    legend: scene.model.game && ownerKeys(),
  };
}

/**
 * @param {Scene} scene
 * @param {Game} game
 * @returns {View}
 */
export function regionsView(scene, game) {
  const { picture, selected } = scene;
  const tone = (/** @type {number} */ vertex) => TONES[winner(game, vertex)];
  const { owner, beyond } = at(picture.vertices, selected);
  const move = game.strategy[selected] ?? null;
  const isStuck = beyond === 0 && successorsOf(picture, selected).length === 0;
  const why = isStuck
    ? "none: who cannot move loses"
    : owner === winner(game, selected)
      ? "to a vertex that is not drawn"
      : "none: every move loses";
  /** @type {(player: Player) => Element} */
  const region = (player) =>
    section(
      `${PLAYERS[player]} wins ${counted(game.wins[player])}${isPartial(picture) ? "; drawn here:" : ""}`,
      chips(
        scene,
        verticesWhere(picture, (vertex) => winner(game, vertex) === player),
        tone,
      ),
    );
  return {
    panel: [
      vertexFacts(scene, tone, [
        ["Winner", PLAYERS[winner(game, selected)]],
        ["Winning move", move === null ? why : chip(scene, move, tone(move))],
      ]),
      state.why && whySection(scene.model, [[regionOf(scene.model, winner(game, selected)), selected]]),
      BOTH.map(region),
      remark(winningRule(picture), " The circled numbers are the priorities."),
    ],
    legend: [ownerKeys(), key("even", "Even wins"), key("odd", "Odd wins"), edgeKey("strong", "winning move")],
    vertex: (vertex) => ({ tone: tone(vertex), says: `${PLAYERS[winner(game, vertex)]} wins` }),
    edge: ({ from, to }) => (game.strategy[from] === to ? `strong ${tone(from)}` : ""),
  };
}
