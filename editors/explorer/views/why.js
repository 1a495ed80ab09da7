// Answers "why?" for a vertex or a move: the argument for its being in a set, or not.

import { html } from "../dom.js";
import { page } from "../page.js";
import { state, update } from "../state.js";
import { button, code, remark, replied, section, tools, withCode } from "../widgets.js";

/** @import { Model, NamedSet, Why } from "../data" */
/** @import { Child } from "../view" */

/** What the panel last scrolled to, so that it does so once for each question. */
let shownWhy = "";

/** @param {{row?: number, column?: number}} why */
export function askWhy(why) {
  shownWhy = "";
  update({ why });
}

export const whyLink = () => button("why?", askWhy.bind(null, {}), { kind: "link" });

/** @param {Why} why */
function argument({ claim, lines }) {
  return [
    html("h3", {}, code(claim)),
    lines.length === 0 && remark("That follows from its definition alone."),
    html(
      "div",
      { class: "argument" },
      lines.map((line) => html("p", { class: /^ *\d+\. /.test(line) && "numbered" }, withCode(line.trimStart()))),
    ),
    lines.some((line) => line.includes("`--full`")) && remark(code(`nfe explain ${page.title} '${claim}' --full`)),
  ];
}

/**
 * @param {Model} model
 * @param {[set: NamedSet | undefined, place: number][]} claims Each place is that of a vertex or a move in `Bits`.
 * @param {Child} [lead]
 */
export function whySection(model, claims, lead) {
  const index = page.models.indexOf(model);
  const close = button("close", update.bind(null, { why: null }), { kind: "link" });
  const reasons = claims.map(
    ([set, place]) => set && replied("Why", [index, model.sets.indexOf(set), place], argument),
  );
  const element = section(["Why", tools(close)], lead, reasons);
  element.id = "why";
  return element;
}

/** The answer may lie below the edge of the panel. */
export function showTheWhy() {
  const element = document.getElementById("why");
  const asked = element && !element.querySelector(".pending") ? JSON.stringify([state.vertex, state.why]) : "";
  if (asked !== shownWhy) {
    element?.scrollIntoView({ block: "nearest" });
  }
  shownWhy = asked;
}
