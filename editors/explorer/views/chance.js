// The ε slider of a reachability game, with the curve of the ranked strategy's worst-case winning chance.

import { at, html, svg } from "../dom.js";
import { PLAYERS, TONES } from "../picture.js";
import { state, update } from "../state.js";
import { chips, code, remark, section, slider } from "../widgets.js";

/** @import { Chances, Player } from "../data" */
/** @import { Scene } from "../view" */

const CURVE = { width: 320, height: 92, top: 8, bottom: 84, inset: 8 };

/**
 * Never rounded to 0% or 100%, since the difference is the whole point.
 * @param {number} chance
 */
export function percent(chance) {
  if (chance === 0 || chance === 1) {
    return `${chance * 100}%`;
  }
  const gap = Math.min(chance, 1 - chance);
  if (gap < 1e-5) {
    return chance < 0.5 ? "<0.001%" : ">99.999%";
  }
  return `${(chance * 100).toFixed(gap < 1e-4 ? 3 : gap < 9e-4 ? 2 : 1)}%`;
}

/** @param {Chances} chances */
export const currentSample = ({ samples }) => at(samples, Math.min(state.epsilon, samples.length - 1));

/** @param {number} power */
export function weightOf(power) {
  const exponent = String(power).replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹".charAt(Number(digit)));
  return `weight ${power === 0 ? "1" : power === 1 ? "ε" : `ε${exponent}`}`;
}

/**
 * The probability of each move whose weight is that power of ε.
 * @param {(number | null)[]} powers
 * @param {number} epsilon
 */
export function mixture(powers, epsilon) {
  const least = Math.min(...powers.filter((power) => power !== null));
  const floor = epsilon > 0 ? Number.MIN_VALUE : 0;
  const weights = powers.map((power) => (power === null ? 0 : Math.max(epsilon ** (power - least), floor)));
  const total = weights.reduce((sum, weight) => sum + weight);
  const most = weights.filter((weight) => weight > 0).length > 1 ? 1 - Number.EPSILON : 1;
  return weights.map((weight) => (weight > 0 ? Math.min(Math.max(weight / total, floor), most) : 0));
}

/**
 * @param {number[]} values One for each stop of the slider. The last, for ε = 0, is not joined to the others.
 * @param {number} current
 */
function curve(values, current) {
  const { width, height, top, bottom, inset } = CURVE;
  const x = (/** @type {number} */ stop) => inset + (stop * (width - 2 * inset)) / (values.length - 1);
  const y = (/** @type {number} */ chance) => bottom - chance * (bottom - top);
  const line = values.slice(0, -1).map((chance, stop) => `${x(stop)} ${y(chance)}`);
  /** @type {(stop: number, kind: string, r: number) => Element} */
  const dot = (stop, kind, r) => svg("circle", { class: kind, cx: x(stop), cy: y(at(values, stop)), r });
  return svg(
    "svg",
    { class: "curve", viewBox: `0 0 ${width} ${height}`, "aria-hidden": "true" },
    [0, 0.5, 1].map((chance) => svg("path", { class: "grid", d: `M${inset} ${y(chance)}H${width - inset}` })),
    svg("path", { class: "area", d: `M${inset} ${bottom}L${line.join("L")}V${bottom}Z` }),
    svg("path", { class: "trace", d: `M${line.join("L")}` }),
    svg("text", { x: inset + 2, y: top + 14 }, "100%"),
    svg("text", { x: inset + 2, y: bottom - 4 }, "0%"),
    svg("path", { class: "cursor", d: `M${x(current)} ${y(at(values, current))}V${height}` }),
    dot(values.length - 1, "apart", 3),
    dot(current, "now", 5),
  );
}

/**
 * @param {Scene} scene
 * @param {Chances} chances
 * @param {Player} player
 * @param {boolean} isRanked Whether the player wins the selected state.
 */
export function chanceSection(scene, chances, player, isRanked) {
  const { selected, picture } = scene;
  const sample = currentSample(chances);
  const index = chances.samples.indexOf(sample);
  const [epsilon, chance] = [`ε = ${sample.epsilon}`, percent(at(sample.chances, selected))];
  const move = (/** @type {number} */ next) => {
    update({ epsilon: next });
  };
  const stop = (/** @type {number} */ share) =>
    at(chances.samples, Math.round(share * (chances.samples.length - 1))).epsilon;
  const ticks = [`ε = ${stop(0)}`, `${stop(0.5)}`, `${stop(1)}`];
  const plot = html(
    "div",
    { class: `chance ${TONES[player]}` },
    html(
      "p",
      { class: "readout" },
      html("output", {}, chance),
      html("span", {}, "from ", code(at(picture.vertices, selected).short), ` at ${epsilon}`),
    ),
    curve(
      chances.samples.map((each) => at(each.chances, selected)),
      index,
    ),
    slider({ label: "ε", text: `${epsilon}, chance ${chance}`, count: chances.samples.length, index }, move),
    html(
      "p",
      { class: "scale", "aria-hidden": "true" },
      ticks.map((tick) => html("span", {}, tick)),
    ),
  );
  return section(
    `${PLAYERS[player]}’s worst-case winning chance`,
    plot,
    remark(
      "The chance of reaching ",
      chips(scene, chances.goal),
      " with the ranked strategy, against the best replies. Chance picks uniformly among a cell’s successors",
      isRanked ? "." : `, and so does ${PLAYERS[player]} among the moves of a state like this, which has no ranking.`,
    ),
  );
}
