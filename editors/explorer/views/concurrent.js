// The first tab of a concurrent game: how each state is won, and the selected state's table with its ranking.

import { at, html } from "../dom.js";
import { MODE_WORDS, PLAYERS, TONES, standingWords } from "../picture.js";
import { key, notice, ok, remark } from "../widgets.js";
import { chanceSection, currentSample, mixture, percent, weightOf } from "./chance.js";
import { BOTH, opponent, regionOf, winningRule } from "./regions.js";
import { moveTable, solvedLights, standingTone, whyHere } from "./table.js";
import { vertexSection } from "./vertex.js";

/** @import { Chances, Concurrent, Player, State } from "../data" */
/** @import { Scene, View } from "../view" */
/** @typedef {{player: Player, chances: Chances}} Reaching */

/**
 * What stands beside each player's moves: the ranking, and at the slider's ε the mixture and the best reply.
 * @param {Scene} scene
 * @param {State} state
 * @param {Reaching | undefined} reaching
 * @returns {(player: Player, move: number) => string | undefined}
 */
function annotations({ selected }, { standing, ranking, move_counts }, reaching) {
  const weights = ok(ranking)?.weights ?? [];
  const ranked = reaching && reaching.player === standing?.[0] && standing[1] !== "sure" ? reaching.chances : undefined;
  const shares = ranked && mixture(at(ranked.powers, selected), currentSample(ranked).epsilon);
  return (player, move) => {
    if (move_counts[player] === 1) {
      return undefined;
    }
    if (player !== standing?.[0]) {
      return ranked && standing?.[1] === "limit" && currentSample(ranked).replies[selected] === move
        ? "best reply"
        : undefined;
    }
    const power = ranked?.powers[selected]?.[move] ?? null;
    return shares && power !== null ? `${weightOf(power)} · ${percent(at(shares, move))}` : weights[move];
  };
}

/** @param {Player} player */
function modeKeys(player) {
  const keys = Object.entries(MODE_WORDS).map(([mode, word]) => key(`${TONES[player]} ${mode}`, word));
  return html("span", { class: "keys" }, html("b", {}, PLAYERS[player]), keys);
}

/**
 * @param {Scene} scene
 * @param {Concurrent} game
 * @returns {View}
 */
export function concurrentView(scene, { states, chances }) {
  const state = at(states, scene.selected);
  const { standing, ranking } = state;
  const favoured = standing?.[0] ?? 0;
  const player = chances[favoured] ? favoured : opponent(favoured);
  const computed = chances[player];
  const [known, ranked] = [ok(computed), ok(ranking)];
  const reaching = known && { player, chances: known };
  const hasChoice = standing !== null && state.move_counts[standing[0]] > 1;
  const meaning = standing ? state.meaning : "each player can keep the other’s chance of winning away from 1";
  const verdict = html(
    "p",
    {},
    html("span", { class: `chip standing ${standingTone(state)}` }, standingWords(state)),
    ` ${meaning}.`,
  );
  return {
    panel: [
      vertexSection(
        scene,
        verdict,
        moveTable(scene, { annotation: annotations(scene, state, reaching) }),
        ranking && "Err" in ranking && notice(`The moves are not ranked, because ${ranking.Err}.`),
        hasChoice && ranked && reaching?.player !== favoured && remark(ranked.caveat),
      ),
      whyHere(scene, [regionOf(scene.model, favoured)], { lights: solvedLights(scene.model) }),
      reaching && chanceSection(scene, reaching.chances, player, standing?.[0] === player),
      computed && "Err" in computed && notice(`There is no ε slider, because ${computed.Err}.`),
      !computed && remark(winningRule(scene.picture), " There is no ε slider, since this is not a reachability game."),
    ],
    legend: [BOTH.map(modeKeys), states.some((each) => !each.standing) && key("neither", "neither")],
    vertex(vertex) {
      const chance = reaching && percent(at(currentSample(reaching.chances).chances, vertex));
      return {
        tone: standingTone(at(states, vertex)),
        tag: chance,
        says: chance && `${PLAYERS[player]}’s chance ${chance}`,
      };
    },
  };
}
