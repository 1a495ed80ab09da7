// All values of the file, and the counts of a model that is too large to draw.

import { html } from "../dom.js";
import { page } from "../page.js";
import { state, update } from "../state.js";
import { button, code, facts, lineLink, notice, replied, section } from "../widgets.js";

/** @import { Model, Outcome, Questions, Text } from "../data" */
/** @import { Child, View } from "../view" */

/**
 * A value that opens if it is long.
 * @template {"Value" | "StepValue"} Kind
 * @param {Text} value
 * @param {Kind} kind
 * @param {Questions[Kind][0]} about
 * @returns {Child}
 */
export function openable({ text, is_cut }, kind, about) {
  const name = JSON.stringify([kind, about]);
  const isOpen = is_cut && state.opened === name;
  const toggle = button(isOpen ? "close" : "open", update.bind(null, { opened: isOpen ? "" : name }), { kind: "link" });
  const whole = (/** @type {Text} */ reply) => html("code", { class: "whole", tabindex: 0 }, reply.text);
  return isOpen ? [toggle, replied(kind, about, whole)] : [code(text), is_cut && [" ", toggle]];
}

/** @type {(change: string | null | undefined) => Child} */
export const changeMark = (change) =>
  change && [" ", html("code", { class: "changed-since", title: "Since the last solve" }, change)];

/**
 * @param {Outcome} result
 * @param {number} index
 */
function resultEntry({ title, line, is_assertion, value, change }, index) {
  const holds = value?.text === "true";
  const verdict = html("b", { class: holds ? "holds" : "fails" }, holds ? "✓ holds" : "✕ fails");
  return html(
    "li",
    {},
    html("p", { class: "subject" }, code(title), lineLink(line)),
    html(
      "div",
      {},
      value
        ? is_assertion
          ? verdict
          : openable(value, "Value", index)
        : html("span", { class: "muted" }, "not solved"),
      changeMark(change),
    ),
  );
}

/**
 * @param {Model} [model]
 * @returns {View}
 */
export function resultsView(model) {
  /** @type {(count: [string, string]) => [Child, Child]} */
  const row = ([what, count]) => [what.includes("(") ? code(what) : what, count.replace(/\B(?=(\d{3})+$)/g, ",")];
  return {
    panel: [
      model?.refusal && notice(`${model.name} is not drawn, because ${model.refusal}.`),
      model && model.counts.length > 0 && section("Counts", facts(...model.counts.map(row))),
      page.results.length > 0 && section("Results", html("ul", { class: "results" }, page.results.map(resultEntry))),
    ],
  };
}
