// A walk through a model from its start, rule by rule. It needs no picture, and so works at any size.

import { html } from "../dom.js";
import { page } from "../page.js";
import { PLAYERS, TONES } from "../picture.js";
import { ask, isLive } from "../questions.js";
import { state, update } from "../state.js";
import { button, key, notice, ok, remark, replied, section } from "../widgets.js";
import { stateTable } from "./trace.js";

/** @import { Model, Station } from "../data" */
/** @import { Scene, View } from "../view" */

/** @param {number[]} walk */
const walkTo = (walk) => {
  update({ walk });
};

/** @param {Station["ways"][number]} way */
const wayText = ({ label, changes }) => [label !== null && [html("b", {}, label), " "], changes];

/** @param {Station} station */
function waysOn({ ways, has_more_ways }) {
  const entries = ways.map((way, choice) => {
    const winner = way.winner !== null && [
      " ",
      html("span", { class: `chip small ${TONES[way.winner]}` }, `${PLAYERS[way.winner]} wins`),
    ];
    return html("li", {}, button([wayText(way), winner], walkTo.bind(null, [...state.walk, choice])));
  });
  return section(
    "Ways on",
    ways.length === 0 ? remark("There are none.") : html("ol", { class: "trace ways" }, entries),
    has_more_ways && notice(`These are the first ${ways.length}.`),
  );
}

function startField() {
  const onkeydown = (/** @type {KeyboardEvent & {target: HTMLInputElement}} */ { key, target }) => {
    if (key === "Enter") {
      update({ from: target.value.trim(), walk: [] });
    }
  };
  const label = "Start at another vertex";
  return html("input", {
    type: "text",
    value: state.from,
    placeholder: `${label}, as an expression`,
    "aria-label": label,
    onkeydown,
  });
}

/**
 * @param {Model} model
 * @param {Scene} [scene]
 * @returns {View}
 */
export function walkView(model, scene) {
  const { from, walk } = state;
  const index = page.models.indexOf(model);
  const stations = [...walk, 0].map((_, taken) => ok(ask("Walk", [index, from, walk.slice(0, taken)])));
  const steps = stations.map((_, taken) => {
    const way = stations[taken - 1]?.ways[walk[taken - 1] ?? -1];
    const text = taken === 0 ? html("b", {}, "start") : [`${taken}. `, way && wayText(way)];
    return html("li", {}, button(text, walkTo.bind(null, walk.slice(0, taken)), { pressed: taken === walk.length }));
  });
  /** @param {Station} station */
  const here = (station) => [
    section(
      walk.length === 0 ? "At the start" : `After step ${walk.length}`,
      station.facts.length > 0 && html("p", {}, station.facts.join(" · ")),
      stateTable(station.places, stations.at(-2)?.places),
    ),
    waysOn(station),
  ];
  const names = stations.map((station) => station?.name);
  return {
    panel: [
      replied("Walk", [index, from, walk], here),
      section("The walk so far", html("ol", { class: "trace" }, steps), isLive && startField()),
    ],
    legend: [key("first", "now"), key("member", "on the walk")],
    vertex(vertex) {
      const taken = names.lastIndexOf(scene?.picture.vertices[vertex]?.name);
      return taken === walk.length ? { tone: "first", tag: "now" } : { tone: taken < 0 ? "" : "member" };
    },
  };
}
