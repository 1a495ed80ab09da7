// The run that breaks an assertion, step by step: the state, what has just changed, and all steps as a list.

import { at, html } from "../dom.js";
import { state, update } from "../state.js";
import {
  button,
  code,
  counted,
  edgeKey,
  key,
  lineLink,
  notice,
  remark,
  section,
  stepper,
  tools,
  withCode,
} from "../widgets.js";

/** @import { Trace } from "../data" */
/** @import { Scene, View } from "../view" */

/** @param {{line: number}} trace */
export const traceName = ({ line }) => `Trace, line ${line}`;

/** @param {Trace} trace */
const stepsTaken = ({ moments }) => Math.min(state.step, moments.length - 1);

/** @param {number} step */
const goToMoment = (step) => {
  update({ step });
};

/**
 * @param {[place: string, value: string][]} now
 * @param {[place: string, value: string][] | undefined} before
 */
export function stateTable(now, before) {
  const rows = now.map(([place, value], index) => {
    const old = before?.[index]?.[1];
    const hasChanged = old !== undefined && old !== value;
    return html(
      "tr",
      { class: hasChanged ? "changed" : "" },
      html("th", { scope: "row" }, code(place || "state")),
      html("td", {}, code(value), hasChanged && html("span", { class: "muted" }, " was ", code(old))),
    );
  });
  return html("table", { class: "state", "aria-label": "The state" }, html("tbody", {}, rows));
}

/** @param {Trace} trace */
function stepList(trace) {
  const entries = trace.moments.map(({ label, changes }, taken) =>
    html(
      "li",
      { class: trace.cycle !== null && taken > trace.cycle ? "looping" : "" },
      button(
        [html("b", {}, taken === 0 ? "start" : `${taken}. ${label ?? ""}`), " ", changes],
        goToMoment.bind(null, taken),
        { pressed: taken === stepsTaken(trace) },
      ),
    ),
  );
  return html("ol", { class: "trace" }, entries);
}

/** @param {Trace} trace */
export function tracePanel(trace) {
  const { moments, cycle, omitted, invariant } = trace;
  const taken = stepsTaken(trace);
  const { label, changes, notes } = at(moments, taken);
  const last = moments.length - 1 + omitted;
  /** @type {(moment: Trace["moments"][number]) => [string, string][]} */
  const placesAt = ({ values }) => trace.places.map((place, index) => [place, at(values, index)]);
  const place = [
    taken === 0
      ? "The run starts here."
      : [`After step ${taken}`, label !== null && [", ", code(label)], ": ", code(changes), "."],
    cycle === taken && " The loop begins here.",
    taken === last && (cycle === null ? " It ends here." : " The run is back where the loop began."),
  ];
  return [
    section(
      [html("span", {}, code(trace.claim)), tools(lineLink(trace.line))],
      omitted > 0 && notice(`The page has no room for ${counted(omitted, "more step", "more steps")}.`),
      stepper(taken, moments.length, goToMoment, `${taken} of ${last}`),
      html(
        "div",
        { class: "narration", "aria-live": "polite" },
        html("p", {}, place),
        notes.map((note) => html("p", {}, withCode(note))),
      ),
      stateTable(placesAt(at(moments, taken)), taken > 0 ? placesAt(at(moments, taken - 1)) : undefined),
    ),
    section("Steps", stepList(trace)),
    cycle !== null &&
      remark(`The steps from ${cycle + 1} on repeat for ever`, invariant !== null && ["; ", withCode(invariant)], "."),
  ];
}

/**
 * @param {Scene} scene
 * @param {Trace} trace
 * @returns {View}
 */
export function traceView({ picture }, trace) {
  const taken = stepsTaken(trace);
  const names = trace.moments.map(({ vertex }) => vertex);
  const nameOf = (/** @type {number} */ vertex) => at(picture.vertices, vertex).name;
  return {
    panel: tracePanel(trace),
    legend: [key("first", "now"), key("member", "on the run"), edgeKey("strong", "its steps so far")],
    vertex(vertex) {
      if (nameOf(vertex) === names[taken]) {
        return { tone: "first", tag: "now", says: "where the run is" };
      }
      return names.includes(nameOf(vertex)) ? { tone: "member", says: "on the run" } : { tone: "faint" };
    },
    edge({ from, to }) {
      const step = names.findIndex((name, own) => name === nameOf(to) && names[own - 1] === nameOf(from));
      return step < 0 ? "faint" : step <= taken ? "strong" : "";
    },
  };
}
