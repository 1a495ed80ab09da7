// Play a turn-based game against the computed strategy.

import { at, html } from "../dom.js";
import { editor } from "../host.js";
import { PLAYERS, TONES } from "../picture.js";
import { state, update } from "../state.js";
import { button, chip, code, counted, edgeKey, key, remark, section } from "../widgets.js";
import { BOTH, opponent, ownerKeys, winner, winningRule } from "./regions.js";
import { centreOn, successorsOf } from "./vertex.js";

/** @import { Game, Picture, Player } from "../data" */
/** @import { Child, Scene, View } from "../view" */

/**
 * Plays the user's moves and the computer's, until a vertex repeats or someone has to stop.
 * @param {Picture} picture
 * @param {Game} game
 * @param {Player} side The user's.
 * @param {number[]} moves The start, then the user's moves. Those that an edit has made illegal are dropped.
 */
function replay(picture, game, side, moves) {
  const path = moves.slice(0, 1);
  for (let taken = 1; ;) {
    const here = at(path, path.length - 1);
    const cycleStart = path.indexOf(here);
    if (cycleStart < path.length - 1) {
      return { path, taken, cycleStart };
    }
    const { owner } = at(picture.vertices, here);
    const options = successorsOf(picture, here);
    // Where it loses anyway, the computer puts off the end of the play.
    const hopeful = () => options.find((option) => !path.includes(option)) ?? options[0];
    const next =
      owner === side
        ? options.find((option) => option === moves[taken])
        : winner(game, here) === owner
          ? game.strategy[here]
          : hopeful();
    if (next === undefined || next === null) {
      return { path, taken, cycleStart: undefined };
    }
    taken += Number(owner === side);
    path.push(next);
  }
}

/**
 * @param {Picture} picture
 * @param {number[]} cycle
 */
function decidingPriority({ vertices, min_parity }, cycle) {
  const priorities = cycle.map((vertex) => BigInt(at(vertices, vertex).priority ?? 0));
  return priorities.reduce((best, next) => (next < best === min_parity ? next : best));
}

/**
 * @param {Scene} scene
 * @param {Game} game
 * @returns {View}
 */
export function playView(scene, game) {
  const { picture, model } = scene;
  const nameOf = (/** @type {number} */ vertex) => at(picture.vertices, vertex).name;
  const known = state.moves.map((name) => picture.vertices.findIndex((vertex) => vertex.name === name));
  const moves = (known[0] ?? -1) < 0 ? [scene.selected] : known;
  const side = state.side ?? winner(game, at(moves, 0));
  const { path, taken, cycleStart } = replay(picture, game, side, moves);
  const here = at(path, path.length - 1);
  const { owner, beyond, short } = at(picture.vertices, here);
  const options = cycleStart === undefined && owner === side ? successorsOf(picture, here) : [];
  const setMoves = (/** @type {number[]} */ next) => {
    update({ side, moves: next.map(nameOf) });
  };
  const extended = (/** @type {number} */ vertex) => [...moves.slice(0, taken), vertex];
  const outcome = (/** @type {Player} */ victor) => html("b", {}, victor === side ? "You win. " : "You lose. ");
  const name = (/** @type {number} */ vertex) => code(at(picture.vertices, vertex).short);

  /** @returns {Child} */
  const status = () => {
    if (cycleStart !== undefined) {
      const priority = decidingPriority(picture, path.slice(cycleStart));
      const extreme = picture.min_parity ? "lowest" : "highest";
      return [
        outcome(priority % 2n === 0n ? 0 : 1),
        "The play is back at ",
        code(short),
        `. If it repeats this cycle for ever, its ${extreme} priority is ${priority.toString()}.`,
      ];
    }
    if (options.length > 0) {
      const mistake = path.findIndex((vertex) => winner(game, vertex) !== side);
      const lost =
        mistake > 0 ? ["The move to ", name(at(path, mistake)), " gave the win away."] : "You cannot win from here.";
      return [html("b", {}, "Your move "), "at ", code(short), ". ", mistake < 0 ? "You can win from here." : lost];
    }
    if (beyond > 0) {
      return ["The play leaves the drawn part at ", code(short), `, from where ${PLAYERS[winner(game, here)]} wins.`];
    }
    return [outcome(winner(game, here)), `${PLAYERS[opponent(winner(game, here))]} cannot move at `, code(short), "."];
  };
  const sideButton = (/** @type {Player} */ player) =>
    button(PLAYERS[player], update.bind(null, { side: player, moves: moves.slice(0, 1).map(nameOf) }), {
      pressed: player === side,
    });
  const goOn = () => {
    setMoves([here]);
    centreOn(model, nameOf(here));
  };
  const isOpen = cycleStart === undefined && beyond > 0;
  const played = new Set(path.slice(1).map((to, step) => `${at(path, step)} ${to}`));
  return {
    panel: [
      section(
        ["You play", html("span", { class: "switch" }, BOTH.map(sideButton))],
        html("div", { class: "narration", "aria-live": "polite" }, html("p", {}, status())),
        html(
          "p",
          { class: "actions" },
          options.map((option) =>
            button(["→ ", name(option)], setMoves.bind(null, extended(option)), { kind: "primary" }),
          ),
          isOpen &&
            options.length > 0 &&
            html("span", { class: "muted" }, `${counted(beyond, "move leads", "moves lead")} out of the picture`),
          isOpen && editor && here !== picture.centre && button("Centre here and go on", goOn),
        ),
      ),
      section(
        "The play so far",
        html(
          "p",
          { class: "chips trail" },
          path.map((vertex, step) => [
            step > 0 && "→",
            chip(scene, vertex, step >= (cycleStart ?? Infinity) ? "member" : ""),
          ]),
        ),
        html(
          "p",
          { class: "actions" },
          button("Undo", setMoves.bind(null, moves.slice(0, taken - 1)), { disabled: taken < 2 }),
          button(["Start at ", name(scene.selected)], setMoves.bind(null, [scene.selected])),
        ),
      ),
      remark(
        winningRule(picture),
        " Move by choosing a marked vertex. The computer follows its winning strategy wherever it has one, and a play ends at its first cycle.",
      ),
    ],
    legend: [ownerKeys(), key("first", "the token"), key("gone option", "your options"), edgeKey("strong", "played")],
    vertex(vertex) {
      if (vertex === here) {
        return { tone: "first", tag: options.includes(vertex) ? "stay?" : "here" };
      }
      return options.includes(vertex)
        ? { tone: "gone option", tag: "go?" }
        : { tone: path.includes(vertex) ? "member" : "" };
    },
    edge: ({ from, to }) =>
      played.has(`${from} ${to}`) ? `strong ${TONES[at(picture.vertices, from).owner ?? 0]}` : "",
    pick(vertex) {
      // A click elsewhere only selects, so the play must keep its start.
      setMoves(options.includes(vertex) ? extended(vertex) : moves);
      return options.includes(vertex);
    },
  };
}
