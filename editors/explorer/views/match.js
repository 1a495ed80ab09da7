// Play a concurrent game against the ranked strategy.

import { at, html } from "../dom.js";
import { PLAYERS, TONES, standingWords } from "../picture.js";
import { state, update } from "../state.js";
import { button, chip, code, edgeKey, facts, key, notice, ok, remark, section, slider } from "../widgets.js";
import { currentSample, mixture, percent, weightOf } from "./chance.js";
import { BOTH, opponent, winningRule } from "./regions.js";
import { standingTone } from "./table.js";

/** @import { Concurrent, Player } from "../data" */
/** @import { Child, Scene, View } from "../view" */
/** @typedef {{from: number, own: number, other: number, to: number, epsilon: number}} Played */

const ROUNDS_SHOWN = 12;

/** @param {number[]} chances They add up to 1. */
function draw(chances) {
  let rest = Math.random();
  const drawn = chances.findIndex((chance) => (rest -= chance) < 0);
  return drawn < 0 ? chances.findLastIndex((chance) => chance > 0) : drawn;
}

class Match {
  /**
   * Replays the remembered rounds, as far as an edit has left them possible.
   * @param {Scene} scene
   * @param {Concurrent} game
   */
  constructor(scene, game) {
    const vertexNamed = (/** @type {string | undefined} */ name) =>
      scene.picture.vertices.findIndex((vertex) => vertex.name === name);
    const start = vertexNamed(state.moves[0]);
    this.scene = scene;
    this.game = game;
    this.start = start < 0 ? scene.selected : start;
    /** The user's. */
    this.side = state.side ?? opponent(at(game.states, this.start).standing?.[0] ?? 0);
    this.computer = opponent(this.side);
    /** @type {number} */
    this.here = this.start;
    /** @type {Played[]} */
    this.played = [];
    for (const round of start < 0 ? [] : state.rounds) {
      const { moves } = at(game.states, this.here);
      const [own, other, to] = [
        moves[this.side].indexOf(round.own),
        moves[this.computer].indexOf(round.other),
        vertexNamed(round.to),
      ];
      if (own < 0 || other < 0 || !this.cell(this.here, own, other).includes(to)) {
        break;
      }
      this.played.push({ from: this.here, own, other, to, epsilon: round.epsilon });
      this.here = to;
    }
  }

  get epsilon() {
    return at(this.game.epsilons, state.epsilon);
  }

  /** @type {(from: number, own: number, other: number) => (number | null)[]} */
  cell(from, own, other) {
    const { cells, moves } = at(this.game.states, from);
    return at(cells, this.side === 0 ? own * moves[1].length + other : other * moves[1].length + own);
  }

  /** The weights of the computer's moves, as powers of ε. Without a ranking they are even. @param {number} vertex */
  powers(vertex) {
    const { standing, ranking, moves } = at(this.game.states, vertex);
    const ranked = standing?.[0] === this.computer ? ok(ranking)?.powers : undefined;
    return ok(this.game.chances[this.computer])?.powers[vertex] ?? ranked ?? moves[this.computer].map(() => 0);
  }

  /** Whether the page has all of the table, so that the draws are the game's own. */
  get isKnown() {
    const { cells, moves, move_counts } = at(this.game.states, this.here);
    return !cells.flat().includes(null) && BOTH.every((player) => moves[player].length === move_counts[player]);
  }

  get isOver() {
    return at(this.game.states, this.here)
      .cells.flat()
      .every((next) => next === this.here);
  }

  /** @type {(start: number, rounds: number, side?: Player, more?: import("../state.js").Round) => void} */
  keep(start, rounds, side = this.side, more) {
    const moves = [at(this.scene.picture.vertices, start).name];
    update({ side, moves, rounds: [...state.rounds.slice(0, rounds), ...(more ? [more] : [])] });
  }

  /** @param {number} own */
  play(own) {
    const { moves } = at(this.game.states, this.here);
    const other = draw(mixture(this.powers(this.here), this.epsilon));
    const cell = this.cell(this.here, own, other);
    const to = at(this.scene.picture.vertices, cell[draw(cell.map(() => 1 / cell.length))] ?? this.here).name;
    const round = { own: at(moves[this.side], own), other: at(moves[this.computer], other), to, epsilon: this.epsilon };
    state.vertex = to;
    this.keep(this.start, this.played.length, this.side, round);
  }
}

/**
 * What the computer's way of playing is worth from here.
 * @param {Match} match
 */
function promise({ game, here, computer }) {
  const { standing, ranking } = at(game.states, here);
  const [name, chances] = [PLAYERS[computer], ok(game.chances[computer])];
  if (standing?.[0] !== computer || !ok(ranking)) {
    const reason =
      ranking && "Err" in ranking && standing?.[0] === computer ? ranking.Err : `${name} does not win from here`;
    return notice(
      `There is no ranking, because ${reason}. ${name} mixes its moves evenly, which is no claim about its best play.`,
    );
  }
  if (standing[1] === "sure") {
    return remark(`This is a finished strategy: ${name} wins every play from here.`);
  }
  if (!chances) {
    return notice(
      "This ranking is no finished strategy. To win, ε may have to shrink during the play and differ between states, which takes infinite memory. Here it stays where you put it, so you may win in the long run.",
    );
  }
  const chance = percent(at(currentSample(chances).chances, here));
  return standing[1] === "almost"
    ? remark(`This is a finished strategy: ${name} wins from here with probability 1, whatever you do.`)
    : notice(
        `With this ε, ${name} wins from here with at least ${chance} whatever you do. A smaller ε above 0 gets nearer to 100%, but no strategy gets there.`,
      );
}

/** @param {Match} match */
function nextRound(match) {
  const { game, here, side, computer, epsilon } = match;
  const { moves } = at(game.states, here);
  const { short, priority } = at(match.scene.picture.vertices, here);
  if (match.isOver) {
    const hasWon = Number(BigInt(priority ?? 0) % 2n) === side;
    return html(
      "p",
      {},
      html("b", {}, hasWon ? "You win. " : "You lose. "),
      "The play stays at ",
      code(short),
      ` for ever, with priority ${priority ?? 0}.`,
    );
  }
  if (!match.isKnown) {
    return notice("The play ends at ", code(short), ", whose table has more moves or successors than the page holds.");
  }
  const powers = match.powers(here);
  const shares = mixture(powers, epsilon);
  const mixed = moves[computer].map((move, own) => {
    const power = powers[own] ?? null;
    return html(
      "span",
      { class: "chip" },
      `${move}: ${power === null ? "never" : `${weightOf(power)} · ${percent(at(shares, own))}`}`,
    );
  });
  const text = `ε = ${epsilon}`;
  const setEpsilon = (/** @type {number} */ next) => {
    update({ epsilon: next });
  };
  const choices = moves[side].map((move, own) => button(code(move), match.play.bind(match, own), { kind: "primary" }));
  return [
    html("p", {}, html("b", {}, "Your move "), "at ", code(short), ` (${standingWords(at(game.states, here))}).`),
    facts(
      ["You pick", html("span", { class: "actions" }, choices)],
      [`${PLAYERS[computer]} draws`, html("span", { class: "chips" }, mixed)],
      [text, slider({ label: "ε", text, count: game.epsilons.length, index: state.epsilon }, setEpsilon)],
    ),
    promise(match),
  ];
}

/** The latest first. @param {Match} match */
function roundList(match) {
  const { scene, game, side, computer, played } = match;
  const entries = played.map(({ from, own, other, to, epsilon }, round) => {
    const { moves } = at(game.states, from);
    const [share, outcomes] = [at(mixture(match.powers(from), epsilon), other), match.cell(from, own, other).length];
    return html(
      "li",
      { value: round + 1 },
      [
        "you ",
        code(at(moves[side], own)),
        `, ${PLAYERS[computer]} `,
        code(at(moves[computer], other)),
        ` (${percent(share)}) → `,
      ],
      chip(scene, to, standingTone(at(game.states, to))),
      html(
        "span",
        { class: "muted" },
        outcomes > 1 && ` by chance, 1 in ${outcomes};`,
        ` priority ${at(scene.picture.vertices, to).priority ?? 0}`,
      ),
    );
  });
  return html("ol", { class: "rounds", "aria-live": "polite" }, entries.slice(-ROUNDS_SHOWN).toReversed());
}

/**
 * @param {Scene} scene
 * @param {Concurrent} game
 * @returns {View}
 */
export function matchView(scene, game) {
  const match = new Match(scene, game);
  const { start, here, played, side, computer } = match;
  const sideButton = (/** @type {Player} */ player) =>
    button(PLAYERS[player], match.keep.bind(match, start, 0, player, undefined), { pressed: player === side });
  const restart = (/** @type {number} */ vertex, /** @type {number} */ rounds) =>
    match.keep.bind(match, vertex, rounds, side, undefined);
  const nameOf = (/** @type {number} */ vertex) => code(at(scene.picture.vertices, vertex).short);
  const actions = html(
    "p",
    { class: "actions" },
    button("Undo", restart(start, played.length - 1), { disabled: played.length === 0 }),
    button(["Again from ", nameOf(start)], restart(start, 0), { disabled: played.length === 0 }),
    scene.selected !== start && button(["Start at ", nameOf(scene.selected)], restart(scene.selected, 0)),
  );
  return {
    panel: [
      section(["You play", html("span", { class: "switch" }, BOTH.map(sideButton))], nextRound(match)),
      section("The play so far", actions, roundList(match)),
      remark(
        winningRule(scene.picture),
        ` ${PLAYERS[computer]} draws without seeing your move, and chance picks uniformly among a cell’s successors.`,
      ),
    ],
    legend: [key("first", "the token"), key("member", "visited"), edgeKey("strong", "played")],
    vertex: (vertex) =>
      vertex === here
        ? { tone: "first", tag: "here" }
        : { tone: played.some(({ from }) => from === vertex) ? "member" : "" },
    edge: (edge) =>
      played.some(({ from, to }) => from === edge.from && to === edge.to) ? `strong ${TONES[side]}` : "",
  };
}
